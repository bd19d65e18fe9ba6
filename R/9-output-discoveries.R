#' Print, summarise and tabulate discoveries
#'
#' The printout gives the guarantee and the strongest discoveries, or all the tests of a family of
#' 40 or fewer. The summary adds the counts at other levels.
#'
#' For a whole family of 1,000 tests or more, the summary gives the `inflation`. This is the median
#' of the chi-squared values that correspond to the p-values, divided by 0.455, which is the median
#' for null tests. A value well above 1 means either many real effects or confounding, and the
#' inflation cannot tell which.
#'
#' After two-sided BH on independent tests, the summary also bounds the directional FDR: the
#' expected share of discoveries that are null or have the wrong sign. It is at most \eqn{\alpha},
#' and at most \eqn{\alpha / 2} when no effect is exactly zero. The bound needs p-values that are
#' twice the one-sided ones, so it is not given for exact tests on counts, or for F tests.
#'
#' @param x,object A result of [discover()] or of one of its relatives.
#' @param n,digits The most rows to print, and the significant digits.
#' @param conf.int,conf.level,method Whether to add `conf.low` and `conf.high`, and of what kind.
#'   They are those of [confint()][confint.selinf_discoveries], and missing where a test was not
#'   rejected.
#' @param exponentiate Whether to give the estimates and the limits as ratios. `se` stays that of
#'   the log.
#' @param ... Passed on by `subset()` and `head()`. It must be empty for `summary()`. `tidy()`
#'   ignores it with a warning, and the other functions ignore it silently.
#' @return `as.data.frame()` and `tidy()` give a row for each test, in input order: `id`;
#'   `estimate`, `se` and `df` where there were any; `p`, `log_p`, `p_adjusted`, `log_p_adjusted`
#'   and `rejected`; then your own columns. If one of your columns has one of these names, it gets
#'   the suffix `_input`. `subset()`, `x[rows, columns]` and `head()` work on that table, and a
#'   subset remembers the family that it came from.
#'
#'   `glance()` gives one row about the whole result, with the [`status`][selinf-guarantees] of its
#'   guarantee. For [discover_families()] it adds `n_families`, `n_selected` and the
#'   `guarantee_by_level`. `summary()` gives a list with those fields, and:
#'
#'   * `checks`, a row for each `check` that ran, with its `basis`, its `outcome` and any `detail`.
#'     The basis is `"stated"` by you or by the source, `"derived"` by arithmetic, or `"tested"`.
#'     The outcome is `"passed"`, `"set n"`, `"warned"`, `"conditional"` or `"withheld"`;
#'   * `n_limit`, the largest family size at which `all` of the discoveries would still stand, and
#'     the largest at which `any` would. It is given for the methods of [p_adjust()], without
#'     weights or groups, and is `Inf` beyond 1e15;
#'   * `directional_bound` and `inflation`. These and `n_limit` are `NA` where they do not apply.
#'
#'   For intervals, posteriors and other tables of results, `glance()` gives their number of `rows`,
#'   the `guarantee` and its `status`.
#'
#'   `format()` gives the main columns as text, in which no p-value is rounded to 0. In knitr, a
#'   result prints as a Markdown table. dplyr's verbs act on the table.
#'
#'   `as.matrix()` gives a row for each feature and a column for each contrast or group, as limma's
#'   `decideTests()` does. An entry is 0 where the test was not rejected. Otherwise it is 1 or -1
#'   for an effect above or below its null value, and 1 for a test that has no sign.
#' @references Benjamini Y, Yekutieli D (2005). False discovery rate-adjusted multiple confidence
#'   intervals for selected parameters. *Journal of the American Statistical Association* 100,
#'   71-81.
#' @seealso [augment()][augment.selinf_discoveries], [methods_text()],
#'   [plot()][plot.selinf_discoveries], [confint()][confint.selinf_discoveries]
#' @examples
#' hits <- discover(prostate)
#' summary(hits)
#' glance(hits)
#' subset(hits, rejected, c(id, estimate, p_adjusted))
#' @name selinf_discoveries
NULL

weighting_names <- c(
  weights = " with prior weights",
  importance = " with importance weights",
  covariate = " with learnt weights"
)

covariate_tally <- function(x) {
  if (!is.null(x[["n_unweighted"]])) {
    name <- if (is.null(x$covariate_name)) "the covariate" else quoted(x$covariate_name)
    tally <- 'Without weights from %s, %s finds %s. `plot(x, "strata")` checks the covariate.'
    sprintf(tally, name, x$method, counted(x$n_unweighted))
  }
}

joint_note <- function(x) {
  if (!is.null(x[["critical"]])) {
    error <- max(x$error, na.rm = TRUE)
    bound <- if (error > 0) {
      sprintf("The adjusted p-values are simulated, to within %s.", rounded(rounded_up(error, 1)))
    }
    c(
      if (!method_of(x)$steps_down) {
        sprintf(
          "Critical value of the statistics: %s",
          rounded(if (x$alternative == "less") -x$critical else x$critical, 4)
        )
      },
      bound
    )
  }
}

tests_counted <- function(x) {
  noun <- if (has_regions(x)) "region" else "test"
  family_counted(x$n, x[["facts"]], if (method_of(x)$filters) "feature" else noun)
}

# `style` is passed to guarantee_text().
headline <- function(x, style = "printout") {
  method <- paste0(
    by_method(method_of(x), x$method),
    if (!is.null(x$lambda)) sprintf(" (lambda = %s)", number_text(x$lambda)),
    weighting_names[x$weighting]
  )
  found <- if (!is.null(x[["loci"]])) {
    loci_found(x)
  } else if (has_families(x)) {
    families_found(x)
  } else {
    paste(counted(x$n_rejected, "discovery", "discoveries"), "among", tests_counted(x))
  }
  rule <- if (is.null(x[["threshold"]])) {
    sprintf("%s at %s", method, number_text(x$alpha))
  } else {
    sprintf("at the threshold p <= %s", number_text(x$threshold))
  }
  c(
    paste0(found, ", ", rule),
    loci_notes(x),
    stage_notes(x),
    if (method_of(x)$filters) replication_claim(x),
    paste("Guarantee:", guarantee_text(guarantee_of(x), style)),
    if (!has_families(x)) guarantee_footnotes(x),
    if (style == "printout") bunching_note(x),
    if (!is.na(x$cutoff) && is.null(x[["threshold"]])) {
      sprintf("Cut-off: p <= %s", rounded(x$cutoff))
    },
    if (method_of(x)$filters) replication_notes(x),
    joint_note(x),
    covariate_tally(x),
    group_tally(x[["groups"]]),
    if (!method_of(x)$filters) provenance(x, lists_all = style == "field")
  )
}

group_tally <- function(groups) {
  if (is.null(groups)) {
    return(NULL)
  }
  if (nrow(groups) > 8) {
    found <- counted(sum(groups$n_rejected > 0))
    return(sprintf(
      "%s of %s have discoveries: see `$groups`.",
      found,
      counted(nrow(groups), "group")
    ))
  }
  labels <- quoted(id_text(groups$group))
  each <- sprintf("%s of %s in %s", counted(groups$n_rejected), counted(groups$n), labels)
  paste0("Discoveries: ", listed(each, "and"), ".")
}

# Results for shards and clumps keep only the rows that were discovered.
has_all_rows <- function(x) is.null(x[["shards"]]) && !has_clumps(x)

# A family of this many tests or fewer is printed whole.
small_family <- 40

#' @rdname selinf_discoveries
#' @export
print.selinf_discoveries <- function(x, ..., n = 10, digits = 3) {
  say(headline(x))
  if (has_families(x)) {
    print_families(x, check_row_count(n), digits)
  }
  if (!is.null(x[["graph"]])) {
    print_graph_tests(x, if (missing(n)) small_family else n, digits)
    return(invisible(x))
  }
  table <- x$table
  is_small <- count_present(table$p) <= small_family && nrow(table) <= 2 * small_family
  if (is_small && has_all_rows(x) && (missing(n) || check_row_count(n) >= nrow(table))) {
    shown <- shown_tests(x, seq_len(nrow(table)), digits)
    shown$rejected <- ifelse(table$rejected %in% TRUE, "*", "")
    print_rows(shown, Inf, digits)
    return(invisible(x))
  }
  hits <- which(table$rejected)
  strongest <- utils::head(by_strength(x, hits), check_row_count(n))
  print_rows(shown_tests(x, strongest, digits), n, digits, length(hits), "subset(x, rejected)")
  invisible(x)
}

# Resampled p-values tie at their floor, and then the statistic decides.
by_strength <- function(x, rows) {
  statistic <- if (!is.null(x[["resamples"]])) {
    abs(x$table$statistic[rows])
  } else {
    numeric(length(rows))
  }
  rows[order(x$table$log_p[rows], -statistic)]
}

shown_tests <- function(x, rows, digits, effects = c("estimate", "se")) {
  inner <- x[["stages"]]$columns
  keys <- union(if (!identical(inner, "id")) x$grouped_by, c(inner[-1], key_columns(x$table)))
  is_filtered <- method_of(x)$filters
  names <- intersect(
    c(
      "id",
      keys,
      if (has_clumps(x)) c(place_roles, "size"),
      if (has_regions(x)) c("size", "lead"),
      if (has_correlations(x)) c("r", "n") else effects,
      if (is_filtered) shown_study_columns(x)
    ),
    names(x$table)
  )
  table <- table_rows(x$table[c(names, "log_p", "log_p_adjusted")], rows)
  shown <- table[names[names == "id" | !vapply(table[names], function(x) all(is.na(x)), NA)]]
  shown$p <- format_log_p(table$log_p, digits)
  if (method_of(x)$any_level || is_filtered || has_families(x)) {
    shown$p_adjusted <- format_log_p(table$log_p_adjusted, digits)
  }
  shown
}

#' @rdname selinf_discoveries
#' @export
format.selinf_discoveries <- function(x, ..., digits = 3) {
  effects <- c("estimate", "se", "odds_ratio")
  shown <- shown_tests(x, seq_len(nrow(x$table)), digits, effects)
  numbers <- names(shown) %in% c(effects, "r") & vapply(shown, is.double, NA)
  shown[numbers] <- lapply(shown[numbers], formatC, digits = digits, format = "g", width = 1)
  shown$rejected <- x$table$rejected
  shown
}

#' @rdname selinf_discoveries
#' @export
summary.selinf_discoveries <- function(object, ...) {
  check_no_dots(...)
  table <- object$table
  method <- method_of(object)
  facts <- facts_of(object)
  levels <- sort(unique(c(0.001, 0.01, 0.05, 0.1, 0.2, object$alpha)))
  # The discoveries alone cannot say what a larger level would find.
  if (!has_all_rows(object)) {
    levels <- levels[levels <= object$alpha]
  }
  counts <- level_counts(
    levels,
    unadjusted = if (has_all_rows(object)) table$p,
    adjusted = if (method$any_level) table$p_adjusted
  )
  found <- which(table$rejected)
  signs <- sign(result_signs(object, facts)[found] %||% numeric())
  structure(
    class = "selinf_discoveries_summary",
    c(
      as.list(glance(object)),
      list(
        headline = headline(object, "field"),
        counts = counts,
        directional_bound = directional_bound(method, object$alpha, facts, object$weighting),
        n_positive = sum(signs > 0, na.rm = TRUE),
        n_negative = sum(signs < 0, na.rm = TRUE),
        inflation = inflation_of(object),
        checks = checks_table(facts),
        n_limit = object[["n_limit"]] %||% size_limits(object),
        printout = headline(object),
        has_nulls = !is.null(null_values(table)) &&
          any(nulls_of(new_family(table, facts)) != 0, na.rm = TRUE)
      )
    )
  )
}

#' @export
print.selinf_discoveries_summary <- function(x, ...) {
  say(
    x[["printout"]] %||% saved_printout(x$headline, x$alternative),
    if (x$n_positive + x$n_negative > 0) {
      signs <- "Signs: %s positive, %s negative."
      against_null <- "Against their null values: %s above, %s below."
      sprintf(
        if (isTRUE(x[["has_nulls"]])) against_null else signs,
        counted(x$n_positive),
        counted(x$n_negative)
      )
    },
    if (!is.na(x$directional_bound)) {
      directional_sentence(x$directional_bound, x$alpha, x$alternative)
    },
    inflation_text(x[["inflation"]])
  )
  cat("\nP-values at or below each level:\n")
  print(x$counts, row.names = FALSE)
  invisible(x)
}

#' @rdname selinf_discoveries
#' @export
as.data.frame.selinf_discoveries <- function(x, ...) for_caller(x$table, sys.function(sys.parent()))

# nolint start: object_name_linter. These are broom's names.
#' @rdname selinf_discoveries
#' @export
tidy.selinf_discoveries <- function(
  x,
  ...,
  conf.int = FALSE,
  conf.level = 1 - x$alpha,
  method = NULL,
  exponentiate = FALSE
) {
  # nolint end
  warn_of_dots(...)
  table <- owned_table(x$table)
  if (check_flag(conf.int, "conf.int")) {
    intervals <- confint(x, level = check_proportion(conf.level, "conf.level"), method = method)
    at <- match(seq_len(nrow(table)), which(table$rejected))
    limits <- list(conf.low = intervals$lower[at], conf.high = intervals$upper[at])
    taken <- names(table) %in% names(limits)
    names(table)[taken] <- paste0(names(table)[taken], "_input")
    table[names(limits)] <- limits
  }
  on_scale <- reporting_scale(exponentiate, facts_of(x))
  if (conf.int && has_correlations(x)) {
    table$estimate <- owned(table$r)
  }
  if (exponentiate) {
    effects <- intersect(c("estimate", "conf.low"[conf.int], "conf.high"[conf.int]), names(table))
    table[effects] <- lapply(table[effects], on_scale)
  }
  table
}

#' @rdname selinf_discoveries
#' @export
glance.selinf_discoveries <- function(x, ...) {
  fields <- c("method", "alpha", "n", "n_rejected", "n_missing", "cutoff", "alternative")
  new_table(c(
    unclass(x)[fields],
    list(guarantee = x$guarantee[1], status = guarantee_of(x)$status),
    families_glance(x)
  ))
}

#' @rdname selinf_discoveries
#' @export
subset.selinf_discoveries <- function(x, ...) {
  # The condition names columns and the caller's variables, so it has to be evaluated there.
  arguments <- c(list(x$table), eval(substitute(alist(...))))
  part_of_table(x, do.call(subset.data.frame, arguments, envir = parent.frame()))
}

# With a single index, the result is indexed as the list of fields that it is.
#' @export
`[.selinf_discoveries` <- function(x, ..., drop) {
  if (...length() != 2) {
    return(NextMethod())
  }
  part_of_table(x, if (missing(drop)) x$table[...] else x$table[..., drop = drop])
}

part_of_table <- function(x, rows) {
  point_to_bounds(x, rows)
  rows <- if (is.data.frame(rows)) owned_table(rows) else owned(rows)
  if (is.data.frame(rows) && holds_tests(rows)) {
    handed_out(new_family(x$table, facts_of(x)), rows)
  } else {
    rows
  }
}

#' @rdname selinf_discoveries
#' @importFrom utils head
#' @export
head.selinf_discoveries <- function(x, ...) utils::head(x$table, ...)

# The FDR is a share of all the discoveries, so it does not hold for a subset of them.
point_to_bounds <- function(x, rows) {
  if (!is.data.frame(rows) || method_of(x)$error_rate != "FDR" || !is.null(x[["by"]])) {
    return()
  }
  are_found <- rows[["rejected"]] %||% (rows[["id"]] %in% x$table$id[which(x$table$rejected)])
  if (length(are_found) > 0 && isTRUE(all(are_found)) && nrow(rows) < x$n_rejected) {
    problem <- "These are %s of %s, and the FDR does not carry over to them."
    found <- counted(x$n_rejected, "discovery", "discoveries")
    advice <- "`true_discoveries(x, set)` bounds the true ones in any set."
    class <- c("selinf_message_subset", "selinf_message")
    rlang::inform(c(sprintf(problem, counted(nrow(rows)), found), i = advice), class = class)
  }
}
