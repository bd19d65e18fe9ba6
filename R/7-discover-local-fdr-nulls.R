# The four nulls of Efron (2010, chapters 6 and 7). Each is a list of its `estimates` and their
# `errors`, `f0` scaled to the total of f, and the derivatives of the estimates and of log(p0 f0)
# with respect to the bin counts. `tabled_errors` are the ones that go into `fp0`.

scaled_to <- function(shape, f) shape * sum(f) / sum(shape)

normal_shape <- function(density, delta, sigma) {
  log_shape <- -((density$x - delta) / sigma)^2 / 2
  scaled_to(exp(log_shape - max(log_shape)), density$f)
}

new_null <- function(estimates, derivatives, f0, log_derivative, errors, tabled_errors = errors) {
  list(
    estimates = estimates,
    errors = stats::setNames(errors, names(estimates)),
    tabled_errors = unname(tabled_errors),
    derivatives = derivatives,
    f0 = f0,
    log_derivative = log_derivative
  )
}

central_bins <- function(density, sorted, pct0) {
  pct0 <- check_numbers(pct0, "pct0", function(x) x >= 0 & x <= 1, "lie between 0 and 1")
  if (length(pct0) == 1) {
    pct0 <- c(pct0, 1 - pct0)
  }
  if (length(pct0) != 2 || pct0[1] >= pct0[2]) {
    stop_argument("pct0", "a share below 0.5, or two increasing shares", pct0)
  }
  ends <- sorted_quantiles(sorted, pct0)
  central <- density$x > ends[1] & density$x < ends[2]
  if (sum(central) < 3) {
    stop_selinf(
      "null_fit",
      sprintf(
        "Only %s of the histogram lie in its centre, too few to fit a null.",
        counted(sum(central), "bin")
      ),
      "Extreme values stretch the range. Leave them out of the fit with `pct`, or raise `bre`."
    )
  }
  central
}

theoretical_null <- function(density, central) {
  f0 <- normal_shape(density, 0, 1)
  p0 <- sum(density$f[central]) / sum(f0[central])
  log_p0 <- colMeans(density$influence[central, , drop = FALSE])
  derivatives <- rbind(0, 0, p0 * (log_p0 - 1 / density$n))
  log_derivative <- matrix(log_p0, length(f0), length(f0), byrow = TRUE)
  new_null(
    c(delta = 0, sigma = 1, p0 = p0),
    derivatives,
    f0,
    log_derivative,
    count_errors(derivatives, density)
  )
}

# A parabola through the centre of log(f), or two half parabolas that meet at its mode.
matched_null <- function(density, central, split) {
  offset <- density$x - density$mode
  basis <- if (split) cbind(1, offset^2, pmax(offset, 0)^2) else cbind(1, offset, offset^2)
  decomposed <- qr(basis[central, ])
  if (decomposed$rank < 3) {
    return(NULL)
  }
  b <- unname(qr.coef(decomposed, log(density$f[central])))
  d_b <- unname(qr.coef(decomposed, density$influence[central, ]))
  curvature <- if (split) rbind(c(0, 1, 0), c(0, 1, 1)) else rbind(c(0, 0, 1))
  if (any(curvature %*% b >= 0)) {
    return(NULL)
  }
  sigma <- drop(-2 * curvature %*% b)^-0.5
  d_sigma <- sigma^3 * curvature %*% d_b
  shift <- if (split) 0 else b[2] * sigma^2
  d_shift <- if (split) 0 else sigma^2 * (d_b[2, ] + 2 * shift * d_b[3, ])
  null_counts <- exp(drop(basis %*% b))
  p0 <- sum(null_counts) / sum(density$f)
  d_log <- basis %*% d_b
  d_p0 <- (drop(null_counts %*% d_log) - p0) / density$n
  estimates <- c(
    delta = density$mode + shift,
    sigma = sigma[1],
    p0 = p0,
    sigright = if (split) sigma[2]
  )
  errors <- count_errors(rbind(d_shift, d_sigma[1, ], d_p0, if (split) d_sigma[2, ]), density)
  if (split) {
    errors[1] <- NA
  }
  derivatives <- uncentred_derivatives(estimates, d_b, density$n)
  new_null(
    estimates,
    derivatives,
    null_counts / p0,
    d_log,
    errors,
    count_errors(derivatives, density)
  )
}

# The convention behind locfdr's `fp0` and `pds.`: the derivatives for a parabola in z itself, which
# are exact when the mode is at 0 and the null is not split.
uncentred_derivatives <- function(estimates, d_b, n) {
  delta <- estimates[["delta"]]
  sigma <- estimates[["sigma"]]
  by_coefficients <- rbind(
    sigma^2 * c(0, 1, 2 * delta),
    c(0, 0, sigma^3),
    estimates[["p0"]] * c(1, delta, delta^2 + sigma^2)
  )
  by_coefficients %*% d_b - c(0, 0, estimates[["p0"]] / n)
}

likelihood_null <- function(density, sorted, start) {
  n <- density$n
  width <- if (n > 5e5) 1 else 4.3 * exp(-0.26 * log10(n))
  fit_within <- function(start) native(rs_truncated_normal(sorted, start[[1]], width * start[[2]]))
  start <- start %||% fit_within(c(sorted_quantiles(sorted, 0.5), robust_sd(sorted)))
  fit <- if (!is.null(start)) fit_within(start)
  if (is.null(fit)) {
    return(NULL)
  }
  moments <- fit$moments[-1] / fit$moments[1]
  p0 <- fit$inside / n / fit$moments[1]
  # Each value inside the window moves the fit through (u, u^2), its sufficient statistics in
  # standard units.
  covariance <- matrix(moments[c(2, 3, 3, 4)], 2) - tcrossprod(moments[1:2])
  by_statistics <- fit$sigma * solve(covariance) / fit$inside
  log_mass <- c(moments[1], moments[2] - 1) / fit$sigma
  response <- rbind(by_statistics, -p0 * log_mass %*% by_statistics)
  variances <- fit$inside *
    diag(response %*% covariance %*% t(response)) +
    c(0, 0, p0^2 * (1 / fit$inside - 1 / n))

  u <- (density$x - fit$delta) / fit$sigma
  # locfdr's convention: the window is put in standard units, but is compared with midpoints that
  # are not standardised.
  window <- (start[[1]] + c(-1, 1) * width * start[[2]] - fit$delta) / fit$sigma
  inside <- density$x >= window[1] & density$x <= window[2]
  derivatives <- response %*% rbind(inside * (u - moments[1]), inside * (u^2 - moments[2]))
  derivatives[3, ] <- derivatives[3, ] + p0 * inside * (1 / fit$inside - 1 / n)
  log_derivative <- cbind(u / fit$sigma, (u^2 - 1) / fit$sigma, 1 / p0) %*% derivatives
  estimates <- c(delta = fit$delta, sigma = fit$sigma, p0 = p0)
  new_null(
    estimates,
    derivatives,
    normal_shape(density, fit$delta, fit$sigma),
    log_derivative,
    sqrt(variances)
  )
}

# The local fdr at the midpoints. Near the centre it is 1 by assumption, whatever the fitted curves
# do, and it is also 1 in the bins marked `flat`.
fdr_under <- function(null, density, centre, flat) {
  x <- density$x
  fdr <- pmin(null$estimates[["p0"]] * null$f0 / density$f, 1)
  ones <- x[fdr == 1]
  fdr[x >= min(ones, centre) & x <= max(ones, centre)] <- 1
  replace(fdr, flat, 1)
}
