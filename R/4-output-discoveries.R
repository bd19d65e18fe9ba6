#' Print, summarise and tabulate discoveries
#'
#' The printout gives the guarantee and the strongest discoveries. The summary adds the counts at
#' other levels.
#'
#' After two-sided BH on independent tests, the summary also bounds the directional FDR: the
#' expected share of discoveries that are null or have the wrong sign. It is at most \eqn{\alpha},
#' and at most \eqn{\alpha / 2} when no effect is exactly zero. That needs p-values which are twice
#' the one-sided ones, so it is not given for exact tests on counts, or for F tests.
#'
#' @param x,object A result of [discover()] or of one of its relatives.
#' @param n,digits The most rows to print, and the significant digits.
#' @param ... Passed on by `subset()` and `head()`. It must be empty for `summary()`, and the rest
#'   ignore it.
#' @return `as.data.frame()` and `tidy()` give a row for each test, in input order: `id`;
#'   `estimate`, `se` and `df` where there were any; `p`, `log_p`, `p_adjusted`, `log_p_adjusted`
#'   and `rejected`; then your own columns. One of yours whose name is taken gets the suffix
#'   `_input`. `subset()` and `head()` work on that table, and a subset remembers its family.
#'
#'   `glance()` gives one row about the whole result. `summary()` gives a list, with
#'   `directional_bound`.
#' @references Benjamini Y, Yekutieli D (2005). False discovery rate-adjusted multiple confidence
#'   intervals for selected parameters. *Journal of the American Statistical Association* 100,
#'   71-81.
#' @seealso [plot()][plot.selinf_discoveries], [confint()][confint.selinf_discoveries]
#' @examples
#' hits <- discover(prostate)
#' summary(hits)
#' glance(hits)
#' subset(hits, rejected, c(id, estimate, p_adjusted))
#' @name selinf_discoveries
NULL

headline <- function(x) {
  method <- paste0(
    x$method,
    if (!is.null(x$lambda)) sprintf(" (lambda = %s)", format(x$lambda)),
    if (!is.null(x$weighting)) {
      sprintf(" with %s", if (x$weighting == "weights") "prior weights" else "importance weights")
    }
  )
  found <- counted(x$n_rejected, "discovery", "discoveries")
  c(
    sprintf(
      "%s among %s, by %s at %s",
      found,
      family_counted(x$n, x[["facts"]], "test"),
      method,
      format(x$alpha)
    ),
    paste("Guarantee:", x$guarantee[1]),
    x$guarantee[-1],
    if (!is.na(x$cutoff)) sprintf("Cut-off: p <= %s", rounded(x$cutoff)),
    provenance(x)
  )
}

#' @rdname selinf_discoveries
#' @export
print.selinf_discoveries <- function(x, ..., n = 10, digits = 3) {
  say(headline(x))
  table <- x$table
  hits <- which(table$rejected)
  strongest <- utils::head(
    hits[order(table$log_p[hits])],
    if (is.numeric(n) && isTRUE(n >= 0)) n else 0
  )
  shown <- table[
    strongest,
    intersect(c("id", x$grouped_by, "estimate", "se"), names(table)),
    drop = FALSE
  ]
  shown$p <- format_log_p(table$log_p[strongest], digits)
  if (!anyNA(table$p_adjusted[strongest])) {
    shown$p_adjusted <- format_log_p(table$log_p_adjusted[strongest], digits)
  }
  print_rows(shown, n, digits, length(hits), "subset(x, rejected)")
  invisible(x)
}

#' @rdname selinf_discoveries
#' @export
summary.selinf_discoveries <- function(object, ...) {
  check_no_dots(...)
  table <- object$table
  method <- method_of(object)
  facts <- facts_of(object)
  levels <- sort(unique(c(0.001, 0.01, 0.05, 0.1, 0.2, object$alpha)))
  # Shards keep only their discoveries, so they cannot say what a larger level would find.
  if (!is.null(object$shards)) {
    levels <- levels[levels <= object$alpha]
  }
  counts <- level_counts(
    levels,
    unadjusted = if (is.null(object$shards)) table$p,
    adjusted = if (method$any_level) table$p_adjusted
  )
  signs <- sign(table[["estimate"]][which(table$rejected)] %||% numeric())
  structure(
    class = "selinf_discoveries_summary",
    c(
      as.list(glance(object)),
      list(
        headline = headline(object),
        counts = counts,
        directional_bound = directional_bound(method, object$alpha, facts, object$weighting),
        n_positive = sum(signs > 0, na.rm = TRUE),
        n_negative = sum(signs < 0, na.rm = TRUE)
      )
    )
  )
}

#' @export
print.selinf_discoveries_summary <- function(x, ...) {
  say(
    x$headline,
    if (x$n_positive + x$n_negative > 0) {
      sprintf("Signs: %s positive, %s negative.", counted(x$n_positive), counted(x$n_negative))
    },
    if (!is.na(x$directional_bound)) {
      directional_guarantee(x$directional_bound, x$alpha, x$alternative)
    }
  )
  cat("\nP-values at or below each level:\n")
  print(x$counts, row.names = FALSE)
  invisible(x)
}

#' @rdname selinf_discoveries
#' @export
as.data.frame.selinf_discoveries <- function(x, ...) x$table

#' @rdname selinf_discoveries
#' @export
tidy.selinf_discoveries <- function(x, ...) x$table

#' @rdname selinf_discoveries
#' @export
glance.selinf_discoveries <- function(x, ...) {
  fields <- c("method", "alpha", "n", "n_rejected", "n_missing", "cutoff", "alternative")
  new_table(c(unclass(x)[fields], list(guarantee = x$guarantee[1])))
}

#' @rdname selinf_discoveries
#' @export
subset.selinf_discoveries <- function(x, ...) {
  # The condition names columns and the caller's variables, so it has to be evaluated there.
  call <- match.call()
  call[[1]] <- subset.data.frame
  call$x <- x$table
  rows <- eval(call, parent.frame())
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
