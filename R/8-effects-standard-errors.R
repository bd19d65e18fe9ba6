#' Standard errors from p-values
#'
#' edgeR's tables and many published studies give an estimate and its p-value, but no standard
#' error. This function finds the standard error for which a test of `estimate / se` gives that
#' p-value: \eqn{se = |estimate| / q}, where \eqn{q} is the normal or t quantile at \eqn{1 - p / 2}.
#'
#' The result is exact if the p-value is the unadjusted, two-sided one of a Wald or t test of no
#' effect. For a likelihood-ratio, score or quasi-likelihood test of one coefficient, such as
#' edgeR's tests, it is an approximation. The approximation is good where the estimate is about
#' normal, and poor for low counts and rare variants. The method is not valid for adjusted or
#' one-sided p-values, for tests of several coefficients or against a margin, for shrunken
#' estimates, or for p-values that stop at a floor, as those from permutations do. Give ratios as
#' their logs.
#'
#' An estimate of 0, or a p-value of 0 or 1, says nothing of the standard error. The result is then
#' missing, with a warning. Near those values, rounding has a large effect.
#'
#' @param estimate The estimates.
#' @param p Their p-values. Text such as `"1e-400"` keeps its value.
#' @param df The degrees of freedom: one value for all the tests, or one for each.
#' @param ... Must be empty.
#' @inheritParams discover
#' @return Standard errors, with the names of `estimate`.
#' @references Altman DG, Bland JM (2011). How to obtain the confidence interval from a P value.
#'   *BMJ* 343, d2090.
#' @seealso [se_from_ci()]
#' @examples
#' se_from_p(log(1.37), 1e-48)
#' se_from_p(0.21, 412.3, scale = "neg_log10")
#' @export
se_from_p <- function(estimate, p, df = Inf, ..., scale = "p") {
  check_no_dots(...)
  estimate <- as_numbers(estimate, "estimate")
  if (missing(p)) {
    stop_required("p")
  }
  p <- paired_with(without_wrapping(p, "p"), names(estimate), "p")
  log_p <- bare(p_and_log(p, check_scale(scale), "p")$log_p)
  if (length(log_p) != length(estimate)) {
    stop_length("p", length(log_p), length(estimate))
  }
  df <- for_each_test(df, names(estimate), length(estimate), "df")
  refuse_first(df <= 0, df, "df", "be positive", "degrees_of_freedom")
  se <- abs(estimate) / native(rs_t_quantiles(log_p - log(2), df))
  useless <- which(estimate == 0 | is.infinite(estimate) | log_p == 0 | is.infinite(log_p))
  if (length(useless) > 0) {
    warn_missing_rows(useless, "an estimate that is 0 or infinite, or a p-value of 0 or 1")
  }
  replace(se, c(useless, which(is.nan(se))), NA)
}

#' Standard errors from published intervals
#'
#' Papers often give an estimate with its confidence interval, but no standard error. This function
#' recovers the standard error as \eqn{se = (upper - lower) / (2 z)}, where \eqn{z} is the normal
#' quantile at \eqn{(1 + level) / 2}. The result is only as exact as the printed limits.
#'
#' @param lower,upper The limits of the intervals.
#' @param level Their confidence level.
#' @param ratio Whether they are intervals for ratios. The result is then the standard error of the
#'   log.
#' @return Standard errors, with the names of `lower`.
#' @references Altman DG, Bland JM (2011). How to obtain the P value from a confidence interval.
#'   *BMJ* 343, d2304.
#' @seealso [se_from_p()]
#' @examples
#' se_from_ci(1.12, 1.22, ratio = TRUE)
#' @export
se_from_ci <- function(lower, upper, level = 0.95, ratio = FALSE) {
  lower <- as_numbers(lower, "lower")
  upper <- bare(paired_with(as_numbers(upper, "upper"), names(lower), "upper"))
  if (length(upper) != length(lower)) {
    stop_length("upper", length(upper), length(lower))
  }
  z <- stats::qnorm((1 - check_proportion(level, "level")) / 2, lower.tail = FALSE)
  refuse_first(upper < bare(lower), upper, "upper", "not be below `lower`")
  if (!check_flag(ratio, "ratio")) {
    return((upper - lower) / (2 * z))
  }
  refuse_first(lower <= 0, lower, "lower", "be positive for a ratio")
  (log(upper) - log(lower)) / (2 * z)
}
