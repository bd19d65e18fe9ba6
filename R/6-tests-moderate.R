#' Moderated t statistics
#'
#' With few samples, each feature's variance is too noisy to use alone. This fits a prior to all the
#' variances, with scale \eqn{s_0^2} and \eqn{d_0} degrees of freedom, and replaces a variance
#' \eqn{s^2} on \eqn{d} degrees of freedom by
#' \deqn{\tilde s^2 = (d_0 s_0^2 + d s^2) / (d_0 + d).}
#' If the true variances follow that prior, the moderated statistic has a t distribution on
#' \eqn{d_0 + d} degrees of freedom under the null. As in limma, `df` is capped at the sum of all
#' the rows' degrees of freedom. The F tests of [row_tests()] are moderated in the same way.
#'
#' The prior is fitted by the moments of the log variances (Smyth 2004), and the results equal those
#' of `limma::eBayes(legacy = TRUE)` to 1e-6. That is limma's default too, except that from version
#' 3.62 it uses another estimator where the rows' degrees of freedom differ.
#'
#' @param x A table with `estimate`, `se` and a finite `df`, such as [row_tests()] gives, or a limma
#'   fit: see [selinf-tables]. The rows must share a design, unless a column `se_unscaled` gives the
#'   standard error that each row would have if its variance were 1. A standard error of 0 is
#'   allowed.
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
  family <- unmoderated_family(x, columns)
  table <- family$table
  df <- table[["df"]] %||% rep(Inf, nrow(table))
  advice <- c(
    "Moderation is for variances estimated from few samples.",
    "Give their degrees of freedom in a column `df`."
  )
  refuse_first(is.infinite(df), df, "df", "be finite", "degrees_of_freedom", advice)
  moderated <- if (is_analysis_of_variance(table)) {
    moderated_f_tests(table, alternative)
  } else {
    sides <- c(stats::na.omit(family$facts$alternative), "two.sided")
    moderated_t_tests(table, alternative %||% sides[1])
  }
  used <- c(roles, test_columns, verdict_columns, "se_unscaled", names(moderated$columns))
  own <- as.list(table)[!names(table) %in% used]
  table <- with_own_columns(c(list(id = table$id), moderated$columns), own)
  lasting <- c("size", "size_basis", "coverage", "estimates", "dependence", "model", "doubts")
  facts <- do.call(changed_facts, c(list(NULL), family$facts[c(lasting, "averages")]))
  facts$doubts <- with_effect(facts$doubts, setdiff(doubt_effects, "notes"))
  is_signed <- !is.na(moderated$alternative)
  tests_table(new_family(
    table,
    facts,
    alternative = moderated$alternative,
    directional = is_signed
  ))
}

is_analysis_of_variance <- function(table) all(square_columns %in% names(table))

# The prior's `variance` and `df`, and each row's `posterior` variance on its `total_df`.
moderated_variances <- function(variance, df) {
  fit <- native(rs_moderate(variance, df))
  if (isTRUE(stats::median(variance, na.rm = TRUE) == 0)) {
    problem <- "Most of the variances are exactly 0, so their prior is unreliable."
    warn_selinf("zero_variances", problem, "Drop the constant rows.")
  }
  c(fit, list(total_df = pmin(df + fit$df, sum(df, na.rm = TRUE))))
}

moderated_t_tests <- function(table, alternative) {
  unscaled <- bare(as_numbers(table[["se_unscaled"]] %||% 1, "se_unscaled"))
  refuse_first(unscaled <= 0, unscaled, "se_unscaled", "be positive")
  variance <- replace((table$se / unscaled)^2, is.infinite(table$se), NA)
  fit <- moderated_variances(variance, table[["df"]] %||% numeric())
  rows <- list(
    estimate = table$estimate,
    se = replace(unscaled * sqrt(fit$posterior), is.infinite(table$se), Inf),
    df = fit$total_df
  )
  alternative <- check_alternative(alternative)
  prior <- list(
    se_prior = rep_len(unscaled * sqrt(fit$variance), nrow(table)),
    df_prior = rep(fit$df, nrow(table))
  )
  tests <- wald_tests(usable_estimates(rows), alternative)[test_columns]
  list(columns = c(tests, prior), alternative = alternative)
}

moderated_f_tests <- function(table, alternative) {
  check_test_alternative(alternative %||% "two.sided", is_joint = TRUE)
  squares <- lapply(stats::setNames(nm = square_columns), function(name) {
    values <- bare(as_numbers(table[[name]], name))
    refuse_negative(values, name, "value")
    values
  })
  refuse_first(!squares$df_group %in% c(1:1000, NA), squares$df_group, "df_group", "be 1 to 1,000")
  fit <- moderated_variances(squares$ms_error, table$df)
  statistic <- squares$ms_group / fit$posterior
  log_p <- native(rs_f_tails(statistic, squares$df_group, fit$total_df))
  none <- rep(NA_real_, nrow(table))
  tests <- list(estimate = none, se = none, df = fit$total_df, statistic = statistic, z = none)
  squares$ms_error <- fit$posterior
  columns <- c(tests, list(p = exp(log_p)), squares, list(df_prior = rep(fit$df, nrow(table))))
  columns$log_p <- if (has_tiny(columns$p)) log_p
  list(columns = columns, alternative = NA_character_)
}

unmoderated_family <- function(x, columns) {
  if (!is_table(x)) {
    stop_argument("x", "a table of estimates with their `se` and `df`", x)
  }
  if (inherits(x, "MArrayLM")) {
    x <- unmoderated_limma_table(x, "x")
  }
  family <- source_family(x, columns, NULL, "x", need_p = FALSE)
  if (!is_analysis_of_variance(family$table)) {
    require_standard_errors(family$table, "x")
  }
  if (is_moderated(family)) {
    advice <- "Pass it to `discover()` or `sabayes()` as it is."
    stop_selinf("argument", "`x` is already moderated.", advice)
  }
  if (is.null(family$table[["p"]])) family else with_size(with_test_facts(family))
}
