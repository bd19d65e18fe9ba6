#' Q-values
#'
#' A q-value of 0.05 says that if you report this test and all stronger ones, about 5% of them will
#' be false.
#'
#' This function replaces `qvalue::qvalue()`, and has the same arguments and fields. The q-value of
#' a test estimates the false discovery rate of reporting it and all stronger tests:
#' \deqn{q_{(i)} = \hat\pi_0 \min_{j \ge i} m p_{(j)} / j.}
#' That is the BH-adjusted p-value times the estimated share of true nulls. The local fdr estimates
#' the chance that this one test is null: \eqn{\hat\pi_0} times the null density, divided by a
#' kernel estimate of the density.
#'
#' Both are estimates, good in large families with weak dependence. They have no proven guarantee in
#' a finite family. For a guarantee, use `discover(p, "STS")` or `"BKY"`. Both estimates need every
#' test, and there is a warning if the family looks partial, or if a spike of p-values at 1 hides
#' `pi0`.
#'
#' @section Differences from qvalue:
#' `pi0` and the q-values agree with qvalue 2.30 to 1e-8, and `lfdr` to 1e-3, apart from the
#' following differences.
#' * Where the estimate of `pi0` fails or is absurd, it falls back on 1 with a warning: see
#'   [estimate_pi0()].
#' * `lfdr` is the same on every version of R. The `lfdr` of qvalue changed with [density()] in R
#'   4.4, by about 1e-3.
#' * Rounding noise above 1 is set to 1, and tables, text and log p-values are accepted.
#' * With `pfdr = TRUE`, p-values near 0 get the limit of the formula, where qvalue loses digits or
#'   gives `NaN`.
#' * `significant` keeps a place for a missing p-value, where qvalue drops it.
#' * The local fdr of a single p-value is `pi0`. The local fdr is never negative. Where the smoothed
#'   density dips below zero, it keeps its previous value if `monotone = TRUE`, and otherwise uses
#'   the kernel density of an isolated value.
#'
#' @inheritParams estimate_pi0
#' @param fdr.level A level in (0, 1\] at which to call tests `significant`.
#' @param pfdr Whether to estimate the positive FDR, which divides by \eqn{1 - (1 - p)^m}.
#' @param lfdr.out Whether to estimate the local fdr.
#' @param pi0 The share of true nulls, if you do not want it estimated.
#' @param lambda The grid for estimating `pi0`: one value, or at least four.
#' @param pi0.method `"smoother"` or `"bootstrap"`.
#' @param smooth.df,smooth.log.pi0 The degrees of freedom of the smoother, and whether it works on
#'   logs.
#' @param trunc,monotone Whether the local fdr is capped at 1, and whether it may never fall as p
#'   rises.
#' @param transf The scale of the density: `"probit"` or `"logit"`.
#' @param adj A multiplier for the bandwidth of the density.
#' @param eps How far from 0 and 1 the p-values are kept for the density.
#' @return A `selinf_q_values`: a list with `call`, `pi0`, `qvalues`, `pvalues`, `lfdr`,
#'   `pi0.lambda`, `lambda` and `pi0.smooth`, and with `fdr.level` also `significant`. Whatever the
#'   `scale`, they are plain probabilities. See [selinf_two_groups] for its table, summary and
#'   plots.
#' @inherit estimate_pi0 references
#' @examples
#' q <- q_value(prostate, fdr.level = 0.1)
#' q
#' plot(q)
#' @export
q_value <- function(
  # nolint start: object_name_linter.
  p,
  fdr.level = NULL,
  pfdr = FALSE,
  lfdr.out = TRUE,
  pi0 = NULL,
  ...,
  lambda = seq(0.05, 0.95, 0.05),
  pi0.method = "smoother",
  smooth.df = 3,
  smooth.log.pi0 = FALSE,
  # nolint end
  trunc = TRUE,
  monotone = TRUE,
  transf = "probit",
  adj = 1.5,
  eps = 1e-8,
  columns = NULL,
  scale = NULL
) {
  check_no_dots(...)
  level <- if (!is.null(fdr.level)) check_share(fdr.level, "fdr.level")
  on_grid <- Filter(function(method) method$estimator == "grid", pi0_methods)
  method <- check_method(pi0.method, on_grid, "pi0.method")
  density <- density_settings(transf, monotone, adj, eps, trunc)
  family <- as_whole_family(as_family(p, columns, scale, "p"))
  values <- family$table$p
  m <- count_present(values)
  if (is.null(pi0)) {
    on_logs <- check_flag(smooth.log.pi0, "smooth.log.pi0")
    fit <- pi0_of_family(family, lambda, method, "discoveries", smooth.df, on_logs)
  } else {
    fit <- list(pi0 = check_share(pi0, "pi0"))
    warn_about(family$facts, "discoveries")
  }
  keeps_shape <- !is_table(p) && !is.data.frame(p)
  shaped <- function(values) if (keeps_shape) shaped_like(values, p) else values
  nulls <- nulls_per_test(fit$pi0, family$facts, m)
  lfdr <- if (check_flag(lfdr.out, "lfdr.out")) shaped(local_fdr_of_p(values, m, nulls, density))
  q <- shaped(q_values_of(values, "p", nulls, check_flag(pfdr, "pfdr")))
  result <- c(
    list(
      call = recorded_call(match.call()),
      pi0 = fit$pi0,
      qvalues = q,
      pvalues = shaped(values),
      lfdr = lfdr
    ),
    list(pi0.lambda = fit$pi0.lambda, lambda = fit$lambda, pi0.smooth = fit$pi0.smooth),
    if (!is.null(level)) list(fdr.level = level, significant = q <= level),
    list(pfdr = pfdr),
    input_record(family, m)
  )
  structure(result, class = "selinf_q_values")
}

check_share <- function(x, arg) {
  check_number(x, arg, function(x) x > 0 && x <= 1, "a number in (0, 1]")
}

density_settings <- function(transf, monotone, adj, eps, trunc) {
  list(
    transform = check_choice(transf, c("probit", "logit"), "transf"),
    monotone = check_flag(monotone, "monotone"),
    adjustment = check_number(
      adj,
      "adj",
      function(x) x >= 1e-3 && x <= 1e3,
      "between 0.001 and 1000"
    ),
    margin = check_number(
      eps,
      "eps",
      function(x) x >= 1e-16 && x < 0.5,
      "at least 1e-16 and below 0.5"
    ),
    cap = if (check_flag(trunc, "trunc")) 1 else Inf
  )
}

# The number of nulls in the whole family, divided by the number of tests that are present. It can
# exceed 1 if those tests are a small part of the family.
nulls_per_test <- function(pi0, facts, present) {
  pi0 * max(facts[["size"]] / present, 1, na.rm = TRUE)
}

q_values_of <- function(p, scale, nulls, positive) {
  q <- native(rs_q_values(p, scale, nulls, positive))
  if (nulls > 1) pmin(q, if (scale == "p") 1 else 0) else q
}

# R 4.4 moved the kernel's grid. A result must not depend on the version of R that made it.
density_on_any_r <- function(...) {
  if (getRversion() >= "4.4") stats::density(..., old.coords = TRUE) else stats::density(...)
}

local_fdr_of_p <- function(p, present, pi0, settings) {
  if (present < 2) {
    return(p * 0 + min(pi0, 1))
  }
  binned <- native(rs_bin_transformed(p, settings$transform, settings$margin, settings$adjustment))
  beyond <- function(bandwidths) {
    c(binned$low, binned$high) + c(-1, 1) * bandwidths * binned$bandwidth
  }
  # The points are the ones that density() bins to, so it gives what it would for the values
  # themselves.
  density <- density_on_any_r(
    seq(beyond(7)[1], beyond(7)[2], length.out = length(binned$shares)),
    bw = binned$bandwidth,
    weights = binned$shares,
    from = beyond(3)[1],
    to = beyond(3)[2]
  )
  ends <- c(binned$low, binned$high) + c(-1, 1) * min(binned$bandwidth, 1e-3)
  fit <- list(
    ends = ends,
    least = binned$low,
    sparsest = stats::dnorm(0) / (present * binned$bandwidth),
    density = stats::predict(
      stats::smooth.spline(density$x, density$y),
      seq(ends[1], ends[2], length.out = 2^14)
    )$y
  )
  native(rs_density_ratio(
    p,
    settings$transform,
    settings$margin,
    fit,
    pi0,
    settings$cap,
    settings$monotone
  ))
}

# Under do.call(), the call would hold the function's own code.
recorded_call <- function(call) {
  if (is.function(call[[1]])) {
    call[[1]] <- quote(selinf)
  }
  call
}


# The fields that say what a result was computed from.
input_record <- function(family, present) {
  c(list(table = family$table, n_missing = nrow(family$table) - present), family_fields(family))
}
