# The histogram of the z-values, and Lindsey's fit of their density.

histogram_breaks <- function(sorted, bre, pct) {
  bre <- check_numbers(bre, "bre")
  pct <- check_numbers(pct, "pct")
  count <- if (length(bre) == 1) {
    check_whole(bre, "bre", 10, 2000)
  } else {
    check_whole(length(bre), "length(bre)", 10, 2000)
  }
  ends <- histogram_ends(sorted, bre, pct)
  breaks <- seq(ends[1], ends[2], length.out = count)
  if (length(bre) > 1 && !isTRUE(all.equal(sort(bre), breaks))) {
    warn_selinf(
      "breaks",
      "`bre` is not equally spaced.",
      "As many equally spaced breaks over its range were used."
    )
  }
  breaks
}

histogram_ends <- function(sorted, bre, pct) {
  if (length(pct) > 2 || (length(pct) == 1 && abs(pct) >= 0.5)) {
    stop_argument("pct", "a share below 0.5, or a range", pct)
  }
  centre <- sorted_quantiles(sorted, 0.5)
  ends <- if (length(bre) > 1) {
    range(bre)
  } else if (length(pct) == 2) {
    pct
  } else if (pct > 0) {
    sorted_quantiles(sorted, c(pct, 1 - pct))
  } else {
    sorted[c(1, length(sorted))] - pct * (sorted[c(1, length(sorted))] - centre)
  }
  if (!(ends[1] < centre && centre < ends[2] && is.finite(diff(ends)))) {
    stop_selinf(
      "argument",
      sprintf("The range that `bre` or `pct` gives must contain the median, %s.", rounded(centre))
    )
  }
  ends
}

# Bins are closed on the right, with hist()'s allowance for rounding. The end bins take what lies
# beyond.
histogram_counts <- function(sorted, breaks) {
  inner <- breaks[-c(1, length(breaks))] + 1e-7 * (breaks[2] - breaks[1])
  diff(c(0, findInterval(inner, sorted), length(sorted)))
}

# A Poisson regression of the counts. `influence` is the derivative of log(f) with respect to the
# counts.
fit_density <- function(sorted, breaks, df, type, trimmed) {
  x <- (breaks[-1] + breaks[-length(breaks)]) / 2
  df <- check_whole(df, "df", 2, min(length(x) - 4, if (type == 1) 20 else 100))
  counts <- histogram_counts(sorted, breaks)
  y <- counts
  ends <- c(1, length(x))
  if (trimmed) {
    y[ends] <- pmin(y[ends], 1)
  }
  failed <- function(condition) {
    stop_selinf(
      "density_fit",
      "No smooth density could be fitted to the histogram.",
      "Try a lower `df`, or leave extreme values out of the fit with `pct`."
    )
  }
  basis <- cbind(1, if (type == 0) splines::ns(x, df = df) else stats::poly(x, df))
  fit <- tryCatch(
    suppressWarnings(stats::glm.fit(basis, y, family = stats::poisson())),
    error = failed
  )
  f <- unname(fit$fitted.values)
  inverse <- tryCatch(chol2inv(chol(crossprod(basis, f * basis))), error = failed)
  misfit <- sum(((y - f)^2 / (f + 1))[-ends]) / (length(x) - 2 - df)
  if (misfit > 1.5 || !fit$converged) {
    warn_selinf(
      "density_fit",
      sprintf(
        "The density fits the histogram poorly (misfit %s, where 1 is usual).",
        rounded(misfit, 2)
      ),
      "Look at `plot()` of the result, and try a higher `df`."
    )
  }
  list(
    x = x,
    breaks = breaks,
    counts = counts,
    y = y,
    f = f,
    mode = x[which.max(f)],
    n = length(sorted),
    influence = basis %*% tcrossprod(inverse, basis)
  )
}

# Delta-method standard errors. Each row of `derivatives` holds one quantity's derivatives with
# respect to the counts.
count_errors <- function(derivatives, density) {
  sqrt(pmax(drop(derivatives^2 %*% density$f) - drop(derivatives %*% density$f)^2 / density$n, 0))
}

# Refuses sorted values that cannot be a large family of z-values.
check_z_shape <- function(sorted) {
  n <- length(sorted)
  if (n < 30) {
    stop_selinf(
      "too_few",
      sprintf("A density cannot be fitted to %s.", counted(n, "z-value")),
      c(
        "`local_fdr()` needs at least 30, and works well from about 1000.",
        "Use `discover()` for a small family."
      )
    )
  }
  centre <- sorted_quantiles(sorted, 0.5)
  spread <- robust_sd(sorted)
  middle <- sorted[round(seq(1, n, length.out = min(n, 1000)))]
  ties <- rle(middle)
  degenerate <- !isTRUE(spread >= max(1e-8 * abs(centre), 1e-100) & spread <= 1e100)
  if (degenerate || max(ties$lengths) > 0.2 * length(middle)) {
    stop_selinf(
      "null_fit",
      sprintf(
        "The z-values are not continuous around their centre: about %s%% of them equal %s.",
        round(100 * max(ties$lengths) / length(middle)),
        rounded(ties$values[which.max(ties$lengths)])
      ),
      c(
        "The null must be close to normal.",
        "Drop the features that could not be tested, or use `discover()`."
      )
    )
  }
  if ((sorted[1] >= 0 || sorted[n] <= 0) && abs(centre) < 3 * spread) {
    stop_selinf(
      "unsigned",
      "The values are unsigned: they all lie on one side of zero.",
      "`local_fdr()` needs signed z-values. Restore the signs, or give p-values to `q_value()`."
    )
  }
  if (n < 200) {
    warn_selinf(
      "too_few",
      sprintf("%s are too few for a reliable density.", counted(n, "z-value")),
      "Prefer `discover()`."
    )
  }
}
