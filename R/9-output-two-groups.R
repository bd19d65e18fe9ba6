#' Print, summarise and plot q-values and local fdr
#'
#' The plots for [q_value()]:
#' * `"pi0"`: \eqn{W(\lambda) / (m (1 - \lambda))} against \eqn{\lambda}, with the smoother and the
#'   estimate. Here \eqn{W(\lambda)} is the number of the \eqn{m} p-values above \eqn{\lambda}.
#' * `"histogram"`: the p-values, with a line at the height of the estimated nulls. `hist()` draws
#'   it too.
#' * `"schweder"`: the number of p-values above \eqn{p}, against \eqn{1 - p}. The null tests form a
#'   line whose slope is their number.
#' * `"fdr"`: the q-value and the local fdr against the p-value.
#'
#' The plots for [local_fdr()]:
#' * `"histogram"`: the z-values with the fitted and the null density, the estimated non-null
#'   counts, and triangles where the fdr reaches 0.2.
#' * `"fdr"`: the local fdr and the two tail-area Fdr curves.
#' * `"power"`: the share of the non-null tests whose fdr is below each level.
#'
#' @param x,object A result of [q_value()] or [local_fdr()].
#' @param which The plot.
#' @param rng A range of q-values, as in the qvalue package. It gives four panels. One shows the
#'   estimate of pi0. The others show the p-value, the number of discoveries and the expected number
#'   of false discoveries at each cut-off in the range.
#' @param cuts,digits The levels at which to count, and the significant digits of pi0.
#' @param ... Graphical parameters for `plot()`. It must be empty for `summary()`, and is otherwise
#'   ignored.
#' @return `as.data.frame()` and `tidy()` give the input's table, a row for each test, with
#'   `q_value`, `log_q_value` and `lfdr`, or with `z` and `fdr`. `summary()` counts the tests at or
#'   below several levels. These are estimates, with no proven guarantee.
#' @inherit plot.selinf_discoveries references
#' @examples
#' q <- q_value(prostate)
#' summary(q)
#' plot(q, "schweder")
#'
#' fit <- local_fdr(prostate, nulltype = "theoretical")
#' plot(fit, "fdr")
#' head(as.data.frame(fit))
#' @name selinf_two_groups
NULL

# The input's table, with some results after its standard columns.
with_results <- function(table, results) {
  columns <- as.list(table)
  standard <- names(columns) %in% c(roles, "z")
  results <- lapply(without_nulls(results), bare)
  owned_table(with_own_columns(c(columns[standard], results), columns[!standard]))
}

q_value_header <- function(x, digits = NULL) {
  level <- x$fdr.level %||% 0.05
  c(
    sprintf(
      "Q-values for %s, with pi0 = %s: %s at or below %s",
      counted(nrow(x$table) - x$n_missing, "test"),
      rounded(x$pi0, check_digits(digits)),
      counted(sum(x$qvalues <= level, na.rm = TRUE)),
      number_text(level)
    ),
    estimate_caveat(if (x$pfdr) "positive FDR" else "FDR", x[["facts"]]),
    "pi0 is the estimated share of tests with no real effect.",
    provenance(x)
  )
}

#' @rdname selinf_two_groups
#' @export
print.selinf_q_values <- function(x, ...) {
  say(q_value_header(x))
  invisible(x)
}

#' @rdname selinf_two_groups
#' @export
summary.selinf_q_values <- function(
  object,
  ...,
  cuts = c(1e-4, 0.001, 0.01, 0.025, 0.05, 0.1),
  digits = NULL
) {
  check_no_dots(...)
  counts <- level_counts(
    check_numbers(cuts, "cuts"),
    p = object$pvalues,
    q_value = object$qvalues,
    lfdr = object$lfdr
  )
  new_report(counts, NULL, c(q_value_header(object, digits), "Tests at or below each level:"))
}

#' @rdname selinf_two_groups
#' @export
as.data.frame.selinf_q_values <- function(x, ...) {
  nulls <- nulls_per_test(x$pi0, x[["facts"]], nrow(x$table) - x$n_missing)
  q <- on_both_scales(x$table, function(p, scale) {
    list(adjusted = if (scale == "p") bare(x$qvalues) else q_values_of(p, scale, nulls, x$pfdr))
  })
  results <- list(
    q_value = q$adjusted,
    log_q_value = q$log_adjusted,
    lfdr = x$lfdr,
    significant = x$significant
  )
  with_results(x$table, results)
}

#' @rdname selinf_two_groups
#' @export
tidy.selinf_q_values <- function(x, ...) tidy_as_it_is(x, ...)

local_fdr_header <- function(x) {
  null <- x[["null"]]
  errors <- ifelse(is.na(null["se", ]) | null["se", ] == 0, "", sprintf(" (se %.3f)", null["se", ]))
  names <- if (x$nulltype == "split") {
    c("delta", "left sigma", "p0", "right sigma")
  } else {
    colnames(null)
  }
  z <- x$table[["z"]][which(x$fdr <= 0.2)]
  reached <- x$z.2[!is.na(x$z.2)]
  c(
    sprintf(
      "Local fdr for %s, under the %s null",
      counted(nrow(x$table) - x$n_missing, "z-value"),
      null_labels[[x$nulltype]]
    ),
    paste0(
      "Null: ",
      paste0(names, sprintf(" = %.3f", null["estimate", ]), errors, collapse = ", "),
      "."
    ),
    "These are the mean and the SD of the z-values with no real effect, and their share.",
    sprintf(
      "fdr <= 0.2 for %s on the left and %s on the right%s.",
      counted(sum(z < null[1, "delta"])),
      counted(sum(z > null[1, "delta"])),
      if (length(reached) > 0) {
        paste(", beyond z =", listed(sprintf("%.2f", reached), "and"))
      } else {
        ""
      }
    ),
    estimate_caveat("local fdr", x[["facts"]]),
    provenance(x)
  )
}

#' @rdname selinf_two_groups
#' @export
print.selinf_local_fdr <- function(x, ...) {
  say(local_fdr_header(x))
  invisible(x)
}

#' @rdname selinf_two_groups
#' @export
summary.selinf_local_fdr <- function(object, ...) {
  check_no_dots(...)
  power <- sprintf(
    "Efdr, the mean fdr of the non-null tests, is %.2f. Above 0.4, power is low.",
    chosen_efdr(object)
  )
  counts <- level_counts(c(0.01, 0.05, 0.1, 0.2, 0.5), fdr = object$fdr)
  new_report(counts, NULL, c(local_fdr_header(object), power, "Tests at or below each level:"))
}

chosen_efdr <- function(x) x$Efdr[[if (x$nulltype == "theoretical") "Efdrtheo" else "Efdr"]]

#' @rdname selinf_two_groups
#' @export
as.data.frame.selinf_local_fdr <- function(x, ...) with_results(x$table, list(fdr = x$fdr))

#' @rdname selinf_two_groups
#' @export
tidy.selinf_local_fdr <- function(x, ...) tidy_as_it_is(x, ...)

null_labels <- c(
  theoretical = "theoretical",
  mle = "maximum-likelihood",
  central = "central-matching",
  split = "split-normal"
)

# An estimate is printed with a caveat instead of a guarantee. If even the estimate cannot be
# trusted, the line says that the guarantee is withheld.
estimate_caveat <- function(error_rate, facts) {
  guarantee <- estimate_guarantee(error_rate, current_facts(facts))
  if (guarantee$status == "withheld") {
    guarantee_line(guarantee)
  } else {
    guarantee_text(guarantee, "printout")
  }
}
