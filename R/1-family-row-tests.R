#' A test for each row of a matrix
#'
#' Compares two groups of columns in each row, or one group with zero. The p-values are those of
#' [t.test()] and [wilcox.test()]. The t tests are exact for normal data, and Wilcoxon's for any
#' continuous data.
#'
#' For a t statistic with distribution function \eqn{F}, the z-value is \eqn{\Phi^{-1}(F(t))}. It is
#' computed from the log of the tail, so it stays accurate where the p-value underflows. For
#' Wilcoxon's test, it is the signed normal value with the same two-sided p-value.
#'
#' Wilcoxon's p-value is exact for groups under 50 without ties or zeros, and otherwise uses the
#' normal approximation with a continuity correction. Its `estimate` is the Hodges-Lehmann shift,
#' and it has no `se`.
#'
#' On groups of very unequal size, Welch's test, and any test of rows with many ties, can give tiny
#' p-values far too often. Then it warns, and later results have no guarantee.
#'
#' A row that is constant, has an infinite value, or has too few values gets no test, with one
#' warning for all such rows. A constant row keeps its estimate and an `se` of 0, from which
#' [moderate()] can make a test.
#'
#' @param x A numeric matrix, data frame or file, with a row for each feature and a column for each
#'   sample. Missing values are left out of their row. A vector is one row.
#' @param group The group of each column, with two distinct values. Without it, each row is tested
#'   against zero.
#' @param test `"t"` (a pooled variance), `"welch"` or `"wilcoxon"`.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`, for the second group against the
#'   first.
#' @return A data frame for [discover()], with the columns `id`, `estimate` (the second level of
#'   `group` minus the first), `se`, `df`, `statistic`, `z` and `p`. Where missing values give
#'   pooled t tests different sample sizes, `se_unscaled` follows: the standard error at a variance
#'   of 1, which [moderate()] needs.
#' @references Efron B, Hastie T (2016). *Computer Age Statistical Inference*, chapter 15. Cambridge
#'   University Press.
#' @examples
#' set.seed(1)
#' expression <- matrix(rnorm(1000 * 20), 1000)
#' group <- rep(c("control", "treated"), each = 10)
#' expression[1:20, group == "treated"] <- expression[1:20, group == "treated"] + 2.5
#' discover(row_tests(expression, group))
#' @export
row_tests <- function(x, group = NULL, test = "t", alternative = "two.sided") {
  test <- check_method(test, row_test_methods, "test")
  alternative <- check_alternative(alternative)
  x <- as_number_matrix(x, "x")
  samples <- if (is.null(group)) {
    list(integer(), seq_len(ncol(x)))
  } else {
    two_groups(paired_with(group, colnames(x), "group"), ncol(x))
  }
  tests <- native(rs_row_tests(x, nrow(x), samples[[1]], samples[[2]], test$name, alternative))
  if (anyNA(tests$p)) {
    warn_missing_rows(which(is.na(tests$p)), "no variation, an infinite value, or too few values")
  }
  table <- c(list(id = rownames(x) %||% seq_len(nrow(x))), tests[test_columns])
  one_variance <- !test$ranks && (test$pools || is.null(group))
  if (one_variance && length(unique(stats::na.omit(tests$se_unscaled))) > 1) {
    table$se_unscaled <- tests$se_unscaled
  }
  family <- new_family(new_table(table), alternative = alternative)
  if (!is.null(group)) {
    family <- with_approximation_checked(family, x, samples, test)
    warn_about(family$facts, "discoveries")
  }
  tests_table(family)
}

test_columns <- c("estimate", "se", "df", "statistic", "z", "p")

two_groups <- function(group, samples) {
  group <- as_groups(group, samples, "group")
  if (nlevels(group) != 2) {
    stop_selinf(
      "groups",
      sprintf("`group` must have two distinct values, not %s.", counted(nlevels(group))),
      "Leave it out for a one-sample test. `pairwise_tests()` compares more groups."
    )
  }
  unname(split(seq_len(samples), group))
}
