#' Decide which findings to report
#'
#' Runs a multiple testing procedure, and returns its discoveries together with what it promises
#' about them. A test is rejected when its adjusted p-value is at most `alpha`. The default, BH,
#' rejects up to the last rank \eqn{i} with \eqn{p_{(i)} \le i \alpha / n}, and keeps the false
#' discovery rate at or below `alpha` for independent or positively dependent tests. [p_adjust()]
#' describes the other methods.
#'
#' Where the input contradicts the guarantee, as a table of only the top rows does, the function
#' warns and prints no guarantee: see [selinf-guarantees]. [selinf-terms] explains the error rates.
#'
#' The guarantee is about single tests, which are the rows of the table. To report the loci of a
#' genetic study, use [discover_loci()].
#'
#' @section Within groups:
#' With `by`, the procedure runs in each group on its own, as limma's `decideTests()` does by
#' default. The guarantee then holds for each group, and not for their discoveries pooled. Without
#' `by`, all the rows are one family, even if the table is grouped or holds several contrasts.
#' [discover_families()] is for reporting only the groups that found something.
#'
#' With `by`, `n` is the size of each group: one number for all, or one for each group.
#' [confint()][ci_adjust] and [sabayes()] use each group's own counts and cut-off.
#'
#' @section A fixed threshold:
#' `threshold = 5e-8` rejects every p-value at or below it. That makes at most `n * threshold` false
#' findings on average, under any dependence. There are no adjusted p-values, and `alpha` only sets
#' the level of later intervals.
#'
#' @param x P-values, a table, a file's path or several, a fitted model or an earlier result: see
#'   [selinf-tables].
#' @param method A method of [p_adjust()]. For a table from [fisher_tests()] or [binomial_tests()],
#'   also a method of [p_discrete_adjust()], `"HSU"` or `"AHSU"`. For estimates with a covariance,
#'   also `"mvt"` or `"mvt_sd"`: see [selinf-correlated].
#' @param alpha The error level.
#' @param columns Names the columns that hold `id`, `estimate`, `se`, `df`, `p` or `log_p`, where
#'   they are not recognised: `c(p = "P_BOLT_LMM")`.
#' @param scale How the p-values are written: `"p"`, `"log"`, `"log10"` or `"neg_log10"`. The
#'   default is `"p"`, or what the name of a recognised column implies.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`. For a fit, or a table with no
#'   p-values, it chooses the test. For p-values that you give, it only records which alternative
#'   they were computed for.
#' @param null The value that each effect is tested against, such as a margin of non-inferiority:
#'   one number, or one for each test. It is on the scale of the estimates, so give the log of a
#'   ratio. The p-values are then those of `(estimate - null) / se`.
#' @param vcov,cluster The covariance of the estimates, as a matrix or a function of the fit, or the
#'   subjects' clusters. Either sets the standard errors: see [selinf-correlated].
#' @param tarone For discrete tests: see [p_discrete_adjust()].
#' @param terms The coefficients of a fit to test, by name or position. Negative positions drop
#'   them, so `terms = -1` leaves out an intercept.
#' @param by The group of each test, or the names of the columns that hold it.
#' @param threshold A fixed p-value at which to reject, in place of a `method`.
#' @param covariate,folds What to learn weights from, and any blocks of correlated tests: a value
#'   for each test, or the name of a column. See [covariates].
#' @inheritParams p_adjust
#' @return A `selinf_discoveries`, with the fields
#'   * `method`, `alpha`, `n` and `n_rejected`;
#'   * `alternative`, which is `NA` where it is not known;
#'   * `cutoff`, the critical p-value at rank `max(n_rejected, 1)`. It is `NA` where there is no
#'     single cut-off, as with weights. If a p-value equals the cut-off to within rounding, go by
#'     the column `rejected`;
#'   * `guarantee`, the promise in words;
#'   * `facts`, what is known about the family, such as its `size`, whether that size was stated,
#'     counted, inferred or is a bound (`size_basis`), and whether the table is the whole family
#'     (`coverage`);
#'   * with `by`, `groups`: the `n`, `n_rejected` and `cutoff` of each `group`.
#'
#'   `$` also gives the table's standard columns, as in `hits$rejected`.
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
#' discover(lm(mpg ~ wt + hp + qsec, mtcars), "holm", terms = -1)
#' discover(prostate, threshold = 1e-5)
#' discover(prostate, by = rep(c("first", "second"), length.out = nrow(prostate)))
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
  tarone = NULL,
  terms = NULL,
  by = NULL,
  threshold = NULL,
  covariate = NULL,
  folds = NULL,
  vcov = NULL,
  cluster = NULL,
  null = NULL
) {
  check_no_dots(...)
  alpha <- check_proportion(alpha, "alpha")
  if (missing(x)) {
    stop_required("x")
  }
  source <- list(
    x = x,
    columns = columns,
    scale = scale,
    terms = terms,
    vcov = vcov,
    cluster = cluster,
    null = null,
    alternative = alternative
  )
  read <- tested_family(source, is_needed = is_one_of(method, names(joint_methods)))
  family <- read$family
  if (is.null(threshold)) {
    method <- check_discovery_method(method, is_discrete(family), tarone)
  } else {
    others <- list(method = if (!missing(method)) method, weights = weights, tarone = tarone)
    threshold <- check_threshold(
      threshold,
      c(others, list(importance = importance, lambda = lambda))
    )
    method <- threshold_method
  }
  if (method$is_joint) {
    is_all <- isTRUE(check_family_size(n) == count_present(family$table$p))
    check_joint_settings(method, list(n = if (!is_all) n, by = by, covariate = covariate))
    family <- if (is_all) family else as_whole_family(family, remedy = remedy_for_estimates)
  }
  procedure <- new_procedure(method, NULL, lambda)
  procedure <- with_weights(procedure, weights, importance, rescale, family$table$id)
  if (!is.null(covariate) && !is.null(tarone)) {
    stop_selinf("argument", "Give `covariate` or `tarone`, not both.")
  }
  procedure <- with_covariate(procedure, covariate, folds, family)
  procedure <- c(procedure, list(tarone = tarone, threshold = threshold, joint = read$joint))
  run <- function(table) {
    family$table <- table
    if (is.null(by)) {
      discover_in(with_size(family, n), procedure, alpha)
    } else {
      discover_by(family, by, n, procedure, alpha)
    }
  }
  found <- run(family$table)
  rejections <- function(table) run(table)$result$table$rejected
  checked <- with_harmless_zeros_allowed(found$family, found$result$table$rejected, rejections)
  if (!is.null(read$joint)) {
    found$result$joint <- read$joint
  }
  result <- with_guarantee(found$result, checked)
  if (!is.null(found$notes)) {
    result$notes <- c(result$notes, found$notes)
  }
  result
}

is_discrete <- function(family) is.list(.subset2(family$table, "support"))

# Runs a procedure on a family whose size is known. Returns the `result`, and the `family` with any
# doubts about the settings. Any `notes` are about this result alone.
discover_in <- function(family, procedure, alpha) {
  procedure[["n"]] <- family$facts$size
  if (!is.null(procedure[["weights"]] %||% procedure[["covariate"]])) {
    family <- with_checks(family, "procedure", procedure)
  }
  run <- if (!is.null(procedure$threshold)) {
    discover_at_threshold
  } else if (!is.null(procedure[["covariate"]])) {
    discover_learnt
  } else if (procedure$method$is_joint) {
    discover_joint
  } else if (is_discrete(family)) {
    return(discover_discrete(family, procedure, alpha))
  } else {
    discover_stepwise
  }
  list(result = run(family, procedure, alpha), family = family)
}

# One of the `offered` methods, or a `threshold` in its place.
plain_procedure <- function(method, has_method, threshold, offered, lambda = NULL) {
  if (is.null(threshold)) {
    return(new_procedure(check_method(method, offered), NULL, lambda))
  }
  threshold <- check_threshold(threshold, list(method = if (has_method) method, lambda = lambda))
  c(new_procedure(threshold_method, NULL), list(threshold = threshold))
}

check_threshold <- function(threshold, others) {
  given <- names(without_nulls(others))
  if (length(given) > 0) {
    stop_selinf("argument", sprintf("Give `threshold` or `%s`, not both.", given[1]))
  }
  check_proportion(threshold, "threshold")
}

discover_at_threshold <- function(family, procedure, alpha) {
  none <- rep(NA_real_, nrow(family$table))
  result <- new_discoveries(
    family,
    list(adjusted = none, log_adjusted = none),
    procedure$method$name,
    alpha,
    procedure[["n"]],
    list(threshold = procedure$threshold),
    rejected = at_most(family$table$p, procedure$threshold)
  )
  result$cutoff <- procedure$threshold
  result
}

discrete_advice <- paste(
  "The discrete methods and `tarone` need a table",
  "from `fisher_tests()` or `binomial_tests()`."
)

check_discovery_method <- function(method, discrete, tarone) {
  if (!discrete && !is.null(tarone)) {
    problem <- "`x` has no supports, which list the p-values each test could give."
    stop_selinf("argument", problem, discrete_advice)
  }
  offered <- c(stepwise_methods, joint_methods, if (discrete) discrete_methods)
  check_method(
    method,
    offered,
    advice = discrete_advice[is_one_of(method, names(discrete_methods))]
  )
}

discover_stepwise <- function(family, procedure, alpha) {
  adjusted <- if (is.null(procedure$weighting)) {
    run_unweighted(procedure, family$table, alpha)
  } else {
    on_both_scales(family$table, function(p, scale) run_procedure(procedure, p, scale, "x"))
  }
  settings <- list(
    lambda = if (!is.na(procedure$lambda)) procedure$lambda,
    weighting = procedure$weighting,
    weights = adjusted$weights
  )
  result <- new_discoveries(
    family,
    adjusted,
    procedure$method$formula,
    alpha,
    procedure[["n"]],
    settings
  )
  if (is.null(procedure$weighting)) {
    result$effective_size <- adjusted$effective_size
    result$cutoff <- cutoff_of(unclass(result))
  }
  result
}
