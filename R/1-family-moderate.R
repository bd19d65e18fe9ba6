#' Moderated t statistics
#'
#' With few samples, each feature's variance is too noisy to use alone. This fits a prior to all the
#' variances, with scale \eqn{s_0^2} and \eqn{d_0} degrees of freedom, and replaces a variance
#' \eqn{s^2} on \eqn{d} degrees of freedom by
#' \deqn{\tilde s^2 = (d_0 s_0^2 + d s^2) / (d_0 + d).}
#' If the true variances follow that prior, the moderated statistic has a t distribution on
#' \eqn{d_0 + d} degrees of freedom under the null. The results equal those of `limma::eBayes()`
#' with its defaults, to 1e-6. As there, `df` is capped at the sum of all the rows' degrees of
#' freedom.
#'
#' @param x A table with `estimate`, `se` and a finite `df`, such as [row_tests()] gives, or a limma
#'   fit: see [selinf-tables]. The rows must share a design, unless a column `se_unscaled` gives
#'   each one's standard error at a variance of 1. A standard error of 0 is allowed.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`. The default is that of the table's own
#'   p-values.
#' @inheritParams discover
#' @return The table, with moderated `se`, `df`, `statistic`, `z` and `p`, and with the prior in
#'   `se_prior` and `df_prior`.
#' @references Smyth GK (2004). Linear models and empirical Bayes methods for assessing differential
#'   expression in microarray experiments. *Statistical Applications in Genetics and Molecular
#'   Biology* 3, article 3.
#' @examples
#' head(moderate(swirl))
#' @export
moderate <- function(x, ..., alternative = NULL, columns = NULL) {
  check_no_dots(...)
  if (missing(x)) {
    stop_required("x")
  }
  if (!is_table(x)) {
    stop_argument("x", "a table of estimates with their `se` and `df`", x)
  }
  plain <- if (inherits(x, "MArrayLM")) {
    limma_table(x, "x", moderated = FALSE)
  } else {
    as_plain_table(x, "x")
  }
  tests <- standard_columns(plain, columns, NULL, "x", need_p = FALSE)
  require_standard_errors(tests$table, "x")
  if (!is.null(tests$table[["p"]])) {
    tests <- complete_tests(tests)
  }
  table <- tests$table
  if (!is.null(table[["df_prior"]]) || identical(tests$source, "limma")) {
    stop_selinf(
      "argument",
      "`x` is already moderated.",
      "Pass it to `discover()` or `sabayes()` as it is."
    )
  }
  df <- table[["df"]] %||% rep(Inf, nrow(table))
  advice <- "Moderation is for variances estimated from few samples. Give their degrees of freedom in a column `df`."
  refuse_first(is.infinite(df), df, "df", "be finite", "degrees_of_freedom", advice)
  unscaled <- bare(as_numbers(table[["se_unscaled"]] %||% 1, "se_unscaled"))
  refuse_first(unscaled <= 0, unscaled, "se_unscaled", "be positive")
  variance <- replace((table$se / unscaled)^2, is.infinite(table$se), NA)
  fit <- native(rs_moderate(variance, df))
  if (isTRUE(stats::median(variance, na.rm = TRUE) == 0)) {
    warn_selinf(
      "zero_variances",
      "Most of the variances are exactly 0, so their prior is unreliable.",
      "Drop the constant rows."
    )
  }
  rows <- list(
    estimate = table$estimate,
    se = unscaled * sqrt(fit$posterior),
    df = pmin(df + fit$df, sum(df, na.rm = TRUE))
  )
  rows$se[is.infinite(table$se)] <- Inf
  alternative <- check_alternative(
    alternative %||% c(stats::na.omit(tests$alternative), "two.sided")[1]
  )
  moderated <- c(
    list(id = table$id),
    wald_tests(usable_estimates(rows), alternative)[test_columns],
    list(
      se_prior = rep_len(unscaled * sqrt(fit$variance), nrow(table)),
      df_prior = rep(fit$df, nrow(table))
    )
  )
  own <- as.list(table)[!names(table) %in% c(roles, test_columns, "se_unscaled")]
  structure(with_own_columns(moderated, own), alternative = alternative)
}
