#' Decide which findings to report
#'
#' Runs a multiple testing procedure, and returns its discoveries together with what it promises
#' about them. A test is rejected when its adjusted p-value is at most `alpha`. The default, BH,
#' rejects up to the last rank \eqn{i} with \eqn{p_{(i)} \le i \alpha / n}, and keeps the false
#' discovery rate at or below `alpha` for independent or positively dependent tests. [p_adjust()]
#' describes the other methods.
#'
#' It warns about input that would silently void the guarantee: p-values that look thresholded when
#' `n` is not given, permutation p-values of exactly 0, and a symmetric matrix, which counts each
#' test twice.
#'
#' @param x P-values, a table or a fitted model: see [selinf-tables].
#' @param method A method of [p_adjust()]. For a table from [fisher_tests()] or [binomial_tests()],
#'   also a method of [p_discrete_adjust()], `"HSU"` or `"AHSU"`.
#' @param alpha The error level.
#' @param columns Names the columns that hold `id`, `estimate`, `se`, `df`, `p` or `log_p`, where
#'   they are not recognised: `c(p = "P_BOLT_LMM")`.
#' @param scale How the p-values are written: `"p"`, `"log"`, `"log10"` or `"neg_log10"`. The
#'   default is `"p"`, or what the name of a recognised column implies.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`, for p-values whose table does not show
#'   it.
#' @param tarone For discrete tests: see [p_discrete_adjust()].
#' @inheritParams p_adjust
#' @return A `selinf_discoveries`, with the fields
#'   * `method`, `alpha`, `n` and `n_rejected`;
#'   * `alternative`, which is `NA` where it is not known;
#'   * `cutoff`, the critical p-value at rank `max(n_rejected, 1)`. It is `NA` where there is no
#'     single one, as with weights. At a rounding boundary, the column `rejected` decides;
#'   * `guarantee`, the promise in words.
#'
#'   See [selinf_discoveries] for its table, summary and plots, and
#'   [confint()][confint.selinf_discoveries] and [sabayes()] for effect sizes.
#' @references Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and
#' powerful approach to multiple testing. *Journal of the Royal Statistical Society B* 57, 289-300.
#'
#' Benjamini Y, Heller R, Yekutieli D (2009). Selective inference in complex research.
#' *Philosophical Transactions of the Royal Society A* 367, 4255-4271.
#' @examples
#' hits <- discover(prostate, alpha = 0.1)
#' hits
#' summary(hits)
#'
#' discover(mouse_strains, "BKY")
#' @export
discover <- function(
  x,
  method = "BH",
  alpha = 0.05,
  n = NULL,
  ...,
  columns = NULL,
  scale = NULL,
  weights = NULL,
  importance = NULL,
  rescale = NULL,
  lambda = NULL,
  alternative = NULL,
  tarone = NULL
) {
  check_no_dots(...)
  alpha <- check_proportion(alpha, "alpha")
  tests <- with_alternative(as_tests(x, columns, scale), alternative)
  discrete <- is.list(tests$table[["support"]])
  needs_supports <- "The discrete methods and `tarone` need a table from `fisher_tests()` or `binomial_tests()`."
  if (!discrete && !is.null(tarone)) {
    stop_selinf("argument", "`x` has no supports.", needs_supports)
  }
  choices <- c(stepwise_names, if (discrete) discrete_methods$method)
  method <- check_choice(
    method,
    choices,
    "method",
    if (is_one_of(method, discrete_methods$method)) needs_supports
  )
  size <- family_size(n, count_present(tests$table$p))
  procedure <- new_procedure(method, size, lambda, weights, importance, rescale)
  if (is.null(n)) {
    warn_if_thresholded(tests$table$p, always = identical(tests$source, "MatrixEQTL"))
  }
  if (discrete) {
    return(discover_discrete(tests, procedure, alpha, tarone))
  }
  warn_if_zeros_on_grid(tests$table$p, tests$table$log_p)
  if (is.null(tests$columns)) {
    warn_if_symmetric(x)
  }
  discover_stepwise(tests, procedure, alpha)
}

with_alternative <- function(tests, alternative) {
  if (is.null(alternative)) {
    return(tests)
  }
  alternative <- check_alternative(alternative)
  if (tests$wald && alternative != tests$alternative) {
    problem <- sprintf(
      "`alternative` is %s, but the p-values are those of %s.",
      quoted(alternative),
      quoted(tests$alternative)
    )
    stop_selinf("argument", problem, "It describes the p-values, and does not change them.")
  }
  tests$alternative <- alternative
  tests
}

discover_stepwise <- function(tests, procedure, alpha) {
  adjusted <- on_both_scales(tests$table, function(p, scale) {
    run_procedure(procedure, p, scale, "x")
  })
  error_rate <- if (identical(procedure$weighting, "importance")) "Weighted FDR"
  guarantee <- guarantee_of(procedure$method, alpha, error_rate = error_rate)
  result <- new_discoveries(
    tests,
    adjusted,
    procedure$method,
    alpha,
    procedure[["n"]],
    guarantee,
    lambda = if (!is.na(procedure$lambda)) procedure$lambda,
    weighting = procedure$weighting,
    weights = adjusted$weights
  )
  if (is.null(procedure$weighting)) {
    result$effective_size <- native(rs_effective_size(
      tests$table$p,
      procedure$method,
      procedure[["n"]],
      procedure$lambda,
      procedure$at_most_lambda,
      alpha
    ))
    result$cutoff <- critical_values(result, max(result$n_rejected, 1))
    # An adaptive level can be so high that even the tests which `n` adds are rejected.
    if (
      procedure$method %in%
        c("ABH", "BKY") &&
        result$n_rejected > 0 &&
        critical_values(result, result$n) == 1
    ) {
      result$cutoff <- 1
    }
  }
  result
}

# Plain arithmetic gives the bits of p_adjust(). The log scale takes over for values that it cannot
# hold.
on_both_scales <- function(table, adjust) {
  result <- adjust(table$p, "p")
  result$log_adjusted <- native(rs_p_values(result$adjusted, "p", NULL, TRUE))$log_p
  if (has_tiny(table$p)) {
    lost <- which(table$p < tiny)
    result$log_adjusted[lost] <- adjust(table$log_p, "log")$adjusted[lost]
    lost <- lost[table$p[lost] < .Machine$double.xmin]
    result$adjusted[lost] <- exp(result$log_adjusted[lost])
  }
  result
}

critical_values <- function(x, ranks) {
  if (x$method %in% swept_methods) {
    return(discrete_critical_values(x, ranks))
  }
  size <- x$n - x$n_filtered %||% 0
  method <- sub("midp", "", x$method, fixed = TRUE)
  native(rs_critical_values(
    as.double(ranks),
    method,
    size,
    x$lambda %||% NaN,
    x$effective_size %||% size,
    x$alpha
  ))
}

# `added` holds columns that a procedure puts after `rejected`, and `...` further fields.
new_discoveries <- function(
  tests,
  adjusted,
  method,
  alpha,
  n,
  guarantee,
  ...,
  rejected = adjusted$adjusted <= alpha,
  added = list()
) {
  columns <- as.list(tests$table)
  standard <- names(columns) %in% roles
  verdict <- list(
    p_adjusted = adjusted$adjusted,
    log_p_adjusted = adjusted$log_adjusted,
    rejected = rejected
  )
  result <- list(
    method = method,
    alpha = alpha,
    n = n,
    n_rejected = sum(rejected, na.rm = TRUE),
    n_missing = length(rejected) - count_present(columns[["p"]]),
    alternative = tests$alternative,
    cutoff = NA_real_,
    guarantee = guarantee,
    table = with_own_columns(c(columns[standard], verdict, added), columns[!standard]),
    wald = tests$wald,
    source = tests$source,
    columns = tests$columns,
    notes = tests$notes,
    format_version = format_version
  )
  structure(c(result, list(...)), class = "selinf_discoveries")
}

discovered_rows <- function(x) table_rows(x$table, which(x$table$rejected))
