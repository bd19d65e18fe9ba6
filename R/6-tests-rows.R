#' A test for each row of a matrix
#'
#' Compares groups of columns in each row, or one group with zero. The p-values are those of
#' [t.test()], [wilcox.test()], [lm()] and [anova()]. The t and F tests are exact for normal data,
#' and Wilcoxon's for any continuous data.
#'
#' | Design | Each row's test is that of |
#' |---|---|
#' | `group` | `t.test()` or `wilcox.test()` |
#' | `block`, with one sample of each group in each | The same, with `paired = TRUE` |
#' | `covariates`, or larger blocks | `group` in `lm(y ~ block + covariates + group)` |
#' | `test = "F"` | The group's row in `anova()` of that model |
#'
#' For a t statistic with distribution function \eqn{F}, the z-value is \eqn{\Phi^{-1}(F(t))}. It is
#' computed from the log of the tail, so it stays accurate where the p-value underflows. For
#' Wilcoxon's test, it is the signed normal value with the same two-sided p-value.
#'
#' Wilcoxon's p-value is exact for groups under 50 without ties or zeros, and otherwise uses the
#' normal approximation with a continuity correction. Its `estimate` is the Hodges-Lehmann shift,
#' and it has no `se`. On sparse counts that shift is often 0, so the size and the sign of an effect
#' are better read from `auc`: the chance that a value of the second group exceeds one of the first,
#' with ties counted as half. For one group or for pairs, it is the share of the ranks that belong
#' to positive values. Either way, 0.5 means no effect.
#'
#' On groups of very unequal size, Welch's test, and any test of rows with many ties, can give tiny
#' p-values far too often. In that case `row_tests()` warns, and results that are based on these
#' tests have no guarantee.
#'
#' A row that is constant, has an infinite value, or has too few values gets no test, with one
#' warning for all such rows. A constant row keeps its estimate and an `se` of 0, from which
#' [moderate()] can make a test.
#'
#' A sample whose block or covariate is missing, or that has no partner, is left out with a warning.
#' Among the block and the covariates, the factor with the most levels adds almost nothing to the
#' running time. The rest of the model may have 1,000 columns. For a row with missing values, the
#' time grows with the square of the number of those columns.
#'
#' @param x A row for each feature and a column for each sample: a numeric matrix, data frame or
#'   file, a `SummarizedExperiment`, an `ExpressionSet`, a sparse matrix, which stays sparse, or a
#'   `DelayedArray`, which is read by blocks. Missing values are left out of their row. A vector is
#'   one row.
#' @param group The group of each column, with two distinct values, or any number for the F test.
#'   Without it, each row is tested against zero. For a `SummarizedExperiment` or an
#'   `ExpressionSet`, it may name a column of the table of samples, as `block` and `covariates` may.
#' @param test `"t"` (a pooled variance), `"welch"`, `"wilcoxon"` or `"F"`.
#' @param block The pair, subject or batch of each column.
#' @param covariates A data frame with a row for each column of `x`, for the t and F tests. Text and
#'   factors enter as factors.
#' @param assay For a `SummarizedExperiment` or an `ExpressionSet`, the name or position of the
#'   assay, by default the first.
#' @param ... Must be empty.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`, for the second group against the
#'   first.
#' @return A data frame for [discover()], with the columns `id`, `estimate` (the second level of
#'   `group` minus the first), `se`, `df`, `statistic`, `z` and `p`. Where missing values give
#'   pooled t tests different sample sizes, there is also `se_unscaled`, the standard error at a
#'   variance of 1, which [moderate()] needs. An F test has no estimate, and adds `df_group` and the
#'   mean squares `ms_group` and `ms_error`. If the p-value of an F or rank test is too small to
#'   store, `log_p` is added. Wilcoxon's test adds `auc`.
#' @references Efron B, Hastie T (2016). *Computer Age Statistical Inference*, chapter 15. Cambridge
#'   University Press.
#' @examples
#' set.seed(1)
#' expression <- matrix(rnorm(1000 * 20), 1000)
#' group <- rep(c("control", "treated"), each = 10)
#' expression[1:20, group == "treated"] <- expression[1:20, group == "treated"] + 2.5
#' discover(row_tests(expression, group))
#'
#' age <- runif(20, 20, 70)
#' head(row_tests(expression, group, covariates = data.frame(age)), 3)
#' head(row_tests(expression, group, block = rep(1:10, 2)), 3)
#' @export
row_tests <- function(
  x,
  group = NULL,
  test = "t",
  alternative = "two.sided",
  ...,
  block = NULL,
  covariates = NULL,
  assay = NULL
) {
  check_no_dots(...)
  test <- check_method(test, row_test_methods, "test")
  alternative <- check_test_alternative(alternative, test$joint)
  features <- as_features(x, assay)
  family <- row_family(
    features,
    row_design(features, group, block, covariates, test),
    test,
    alternative
  )
  warn_about(family$facts, "discoveries")
  tests_table(family)
}

row_family <- function(features, design, test, alternative) {
  for (note in design$notes) {
    warn_selinf("missing_samples", doubt_text(note, "says"))
  }
  x <- features$values
  tests <- by_row_blocks(x, function(parts) run_row_tests(parts, design, test, alternative))
  if (anyNA(tests$p)) {
    warn_missing_rows(which(is.na(tests$p)), "no variation, an infinite value, or too few values")
  }
  id <- rownames(x) %||% seq_len(nrow(x))
  family <- new_family(
    new_table(c(list(id = id), tests[reported_columns(tests, design, test)])),
    alternative = if (test$joint) NA_character_ else alternative,
    directional = !test$joint,
    doubts = c(doubt_list(features$note), design$notes),
    averages = list(id = id, average = tests$average)
  )
  if (design$paired || is_one_sample(design)) {
    return(family)
  }
  se_unscaled <- if (is.null(design$model)) tests$se_unscaled
  with_approximation_checked(family, x, smallest_and_rest(design$groups), test, se_unscaled)
}

# Pairs are tested as one sample of differences.
is_one_sample <- function(design) {
  is.null(design$model) && (design$paired || length(design$groups[[1]]) == 0)
}

check_test_alternative <- function(alternative, is_joint) {
  alternative <- check_alternative(alternative)
  if (is_joint && alternative != "two.sided") {
    stop_selinf("argument", "An F test has no direction, so it takes no `alternative`.")
  }
  alternative
}

run_row_tests <- function(parts, design, test, alternative) {
  groups <- design$groups
  found <- if (is.null(design$model)) {
    rs_row_tests(parts, groups[[1]], groups[[2]], design$paired, test$name, alternative)
  } else {
    rs_linear_tests(parts, design$model, test$joint, alternative)
  }
  # The core checks the pattern of a sparse matrix, whose slots anyone can change.
  if (identical(found[["kind"]], "internal") && !is.null(parts$starts)) {
    stop_selinf("argument", "`x` is not a valid sparse matrix.", "`validObject(x)` says why.")
  }
  c(native(found)$tests, found[-1])
}

test_columns <- c("estimate", "se", "df", "statistic", "z", "p")
square_columns <- c("df_group", "ms_group", "ms_error")

# A t test needs no column `log_p`, since the log can be worked out again from its estimate.
reported_columns <- function(tests, design, test) {
  one_variance <- !test$ranks && (test$pools || is_one_sample(design))
  unscaled <- extent_of(tests$se_unscaled)
  c(
    test_columns,
    if (one_variance && unscaled$least < unscaled$greatest) "se_unscaled",
    if (test$joint) square_columns,
    if ((test$joint || test$ranks) && has_tiny(tests$p)) "log_p",
    if (test$ranks) "auc"
  )
}

smallest_and_rest <- function(groups) {
  groups <- if (length(groups) > 2) groups[lengths(groups) > 0] else groups
  smallest <- which.min(lengths(groups))
  if (length(groups) == 2) groups else list(groups[[smallest]], unlist(groups[-smallest]))
}
