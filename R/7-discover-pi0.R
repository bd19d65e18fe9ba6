#' Estimate the share of true nulls
#'
#' What share of the tests have no real effect? This can be estimated even where few of the real
#' effects are strong enough to be picked out.
#'
#' Null p-values are uniform and the others are mostly small, so the height of the histogram near 1
#' estimates the share \eqn{\pi_0} of true nulls. With \eqn{m} tests and \eqn{W(\lambda)} p-values
#' above \eqn{\lambda}:
#'
#' | Method | Estimate |
#' |---|---|
#' | `storey` | \eqn{W(\lambda) / (m (1 - \lambda))} |
#' | `smoother` | Storey's on a grid, smoothed by a spline and read at the largest \eqn{\lambda} |
#' | `bootstrap` | Storey's at the grid's \eqn{\lambda} with the least estimated squared error |
#' | `STS` | \eqn{(1 + W(\lambda)) / (m (1 - \lambda))} |
#' | `lowest_slope` | \eqn{m_0 / m}, from the ABH procedure of [p_adjust()] |
#' | `two_stage` | \eqn{(1 + a)(m - r) / m}, where BH at \eqn{a / (1 + a)} rejects \eqn{r} |
#'
#' All are capped at 1. They are estimates, with no guarantee of their own, and all are noisy under
#' dependence. The smoother and the bootstrap are those of the qvalue package.
#'
#' @section When the estimate cannot be trusted:
#' The smoother and the bootstrap rest on the largest p-values. They fall back on 1, which is always
#' safe, with a warning that gives the reason, when
#' * no p-value reaches the largest `lambda`, as is common in small families;
#' * the estimate is not positive;
#' * there are over three times as many p-values above 0.5 as the estimated nulls would give, and
#'   chance cannot explain the excess; or
#' * the histogram drops above 0.95 to under a quarter of its height just below, and chance cannot
#'   explain the drop.
#'
#' The last two mean that the p-values were truncated or are not valid. Storey's estimate falls back
#' on 1 when it is 0.
#'
#' @inheritParams discover
#' @param p P-values, a table or a fitted model: see [selinf-tables]. They must be the whole family.
#' @param method One of the estimators below.
#' @param lambda One value for `storey` and `STS`, by default 0.5. At least four for `smoother` and
#'   `bootstrap`, by default 0.05 to 0.95 in steps of 0.05.
#' @param alpha The level for `two_stage`.
#' @return A number between 0 and 1.
#' @references Storey JD, Tibshirani R (2003). Statistical significance for genomewide studies.
#'   *PNAS* 100, 9440-9445.
#'
#'   Storey JD, Taylor JE, Siegmund D (2004). Strong control, conservative point estimation and
#'   simultaneous conservative consistency of false discovery rates: a unified approach. *Journal of
#'   the Royal Statistical Society B* 66, 187-205.
#' @examples
#' estimate_pi0(prostate)
#' estimate_pi0(mouse_strains, "lowest_slope")
#' @export
estimate_pi0 <- function(
  p,
  method = "smoother",
  ...,
  lambda = NULL,
  alpha = 0.05,
  columns = NULL,
  scale = NULL
) {
  check_no_dots(...)
  method <- check_method(method, pi0_methods)
  alpha <- check_proportion(alpha, "alpha")
  family <- as_whole_family(as_family(p, columns, scale, "p"))
  p <- family$table$p
  m <- count_present(p)
  if (method$estimator == "grid") {
    return(pi0_of_family(family, lambda %||% seq(0.05, 0.95, 0.05), method, "share_of_nulls")$pi0)
  }
  nulls <- count_nulls(p, m, method, check_pi0_lambda(lambda, method), alpha)
  warn_about(family$facts, "share_of_nulls")
  if (m == 0 || is_known_part(family$facts)) {
    return(1)
  }
  if (method$estimator == "count") {
    warn_if_spike_at_one(p, m)
  }
  if (method$estimator == "count" && nulls == 0) {
    if (family$facts$coverage == "part") 1 else fall_back("no p-value is above `lambda`")
  } else {
    min(nulls / m, 1)
  }
}

check_pi0_lambda <- function(lambda, method) {
  if (is.null(lambda)) {
    return(method$lambda)
  }
  if (!takes_lambda(method)) {
    stop_selinf("argument", sprintf("`lambda` is not used by %s.", quoted(method$name)))
  }
  check_number(lambda, "lambda", function(x) x >= 0 && x < 1, "a number in [0, 1)")
}

count_nulls <- function(p, m, method, lambda, alpha) {
  if (method$estimator == "slope") {
    return(native(rs_lowest_slope(p, m)))
  }
  nulls <- effective_size(list(method = method, n = m, lambda = lambda), p, alpha)
  # The core's count has the 1 that STS adds.
  if (method$estimator == "count") nulls - (1 - method$added) / (1 - lambda) else nulls
}

# A part of a family cannot show how many nulls the rest holds, and setting pi0 to 1 does not make
# up for the missing tests.
pi0_of_family <- function(family, lambda, method, claim, ...) {
  p <- family$table$p
  if (family$facts$coverage == "whole") {
    warn_about(family$facts, claim)
    return(pi0_over_grid(p, count_present(p), lambda, method, ...))
  }
  fit <- suppressWarnings(pi0_over_grid(p, count_present(p), lambda, method, ...))
  if (is_known_part(family$facts)) {
    fit$pi0 <- 1
  }
  warn_about(family$facts, claim, if (fit$pi0 == 1) "pi0_fallback")
  fit
}

# Tests that could not have been significant, as on genes without counts, pile up at exactly 1.
warn_if_spike_at_one <- function(p, m, counts = native(rs_count_at_least(p, c(0.9, 1)))) {
  ones <- counts[2]
  if (ones >= max(10, 0.05 * m) && ones > counts[1] - ones) {
    warn_selinf(
      "spike_at_one",
      sprintf(
        "%.0f%% of the p-values are exactly 1, so the share of nulls cannot be estimated well.",
        100 * ones / m
      ),
      c(
        "The estimate is too high, which is safe but loses power.",
        "Drop the features that could not be tested, by a rule that ignores the groups."
      )
    )
  }
}

fall_back <- function(reason) {
  warn_selinf(
    "pi0_fallback",
    sprintf("pi0 could not be estimated, because %s.", reason),
    c(
      "It was set to 1, which makes q-values those of BH. That is safe if the family is whole.",
      "Look at the histogram of the p-values."
    )
  )
  1
}

# The fields that qvalue::pi0est() returns, for the `m` p-values that are present.
pi0_over_grid <- function(p, m, lambda, method, df = 3, on_logs = FALSE) {
  lambda <- check_lambda_grid(lambda)
  thresholds <- sort(unique(c(lambda, 0.5, 0.75, 0.9, 0.95, 1)))
  counts <- native(rs_count_at_least(p, thresholds))
  at_least <- function(values) counts[match(values, thresholds)]
  above <- at_least(lambda)
  raw <- above / (m * (1 - lambda))
  fit <- list(pi0 = 1, pi0.lambda = raw, lambda = lambda, pi0.smooth = NULL)
  if (m == 0) {
    return(fit)
  }
  if (above[length(above)] == 0) {
    reason <- sprintf(
      "none of the %s reaches lambda = %s",
      counted(m, "p-value"),
      number_text(max(lambda))
    )
    return(replace(fit, "pi0", fall_back(reason)))
  }
  warn_if_spike_at_one(p, m, at_least(c(0.9, 1)))
  if (length(lambda) == 1) {
    return(replace(fit, "pi0", min(raw, 1)))
  }
  if (method$smooths) {
    fit$pi0.smooth <- smoothed_pi0(lambda, raw, df, on_logs)
    estimate <- fit$pi0.smooth[length(lambda)]
  } else {
    error <- above / (m * (1 - lambda))^2 * (1 - above / m) + (raw - stats::quantile(raw, 0.1))^2
    estimate <- min(raw[error == min(error)])
  }
  doubt <- doubt_about_pi0(estimate * m, at_least(c(0.5, 0.75, 0.95)), max(lambda) > 0.9)
  replace(fit, "pi0", if (is.null(doubt)) min(estimate, 1) else fall_back(doubt))
}

check_lambda_grid <- function(lambda) {
  lambda <- check_numbers(lambda, "lambda", function(x) x >= 0 & x < 1, "lie in [0, 1)")
  lambda <- sort(unique(lambda))
  if (length(lambda) %in% 2:3 || length(lambda) > 1e4) {
    stop_argument("lambda", "one value, or from 4 to 10,000", lambda)
  }
  lambda
}

smoothed_pi0 <- function(lambda, raw, df, on_logs) {
  must <- "above 1, and at most the number of lambdas"
  df <- check_number(df, "smooth.df", function(x) x > 1 && x <= length(lambda), must)
  spline <- stats::smooth.spline(lambda, if (on_logs) log(raw) else raw, df = df)
  smooth <- stats::predict(spline, lambda)$y
  if (on_logs) exp(smooth) else smooth
}

# `above` holds the numbers of p-values that are at least 0.5, 0.75 and 0.95.
doubt_about_pi0 <- function(nulls, above, reads_the_top) {
  if (nulls <= 0) {
    return("the estimate is not positive")
  }
  if (
    above[1] > 3 * nulls / 2 && stats::ppois(above[1] - 1, nulls / 2, lower.tail = FALSE) < 1e-4
  ) {
    return(sprintf(
      "the %s above 0.5 are far too many for the %s that it implies; they may be truncated",
      counted(above[1], "p-value"),
      counted(round(nulls), "null")
    ))
  }
  if (
    reads_the_top &&
      above[3] < (above[2] - above[3]) / 16 &&
      stats::pbinom(above[3], above[2], 0.2) < 1e-6
  ) {
    return("p-values above 0.95 are far rarer than those just below; they may be truncated")
  }
  NULL
}
