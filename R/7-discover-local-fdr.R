null_types <- c("theoretical", "mle", "central", "split")

#' Local false discovery rates from z-values
#'
#' Estimates, for each test, the chance that it has no real effect. It needs a few hundred tests or
#' more, with their signs.
#'
#' This function replaces `locfdr::locfdr()`, and has the same arguments and fields. In the
#' two-groups model a share \eqn{p_0} of the z-values comes from the null density \eqn{f_0}, and the
#' z-values as a whole have the density \eqn{f}. The local fdr is the chance that a test with a
#' given z-value is null:
#' \deqn{fdr(z) = p_0 f_0(z) / f(z).}
#'
#' \eqn{f} is a Poisson regression of the histogram on a spline or a polynomial. \eqn{f_0} is the
#' standard normal, or a normal fitted to the centre of the histogram, which allows for correlation
#' and for unmodelled covariates. The results are estimates with no proven guarantee. They assume
#' many tests, about 90% or more of them null.
#'
#' @section Differences from locfdr:
#' `fdr` and `fp0` agree with locfdr 1.1-8 to 1e-4, apart from the following differences.
#' * Nothing is plotted unless you ask.
#' * Unless you set `bre` or `pct`, values over 10 robust standard deviations from the median are
#'   left out of the fit, because a single one could wreck it. Infinite values are always left out.
#'   The fdr of a value that is left out is that of the nearest bin, or the expected number of null
#'   values so far from the centre if that is less.
#' * Missing values stay missing. Unsigned values, heavily tied values and fewer than 30 values are
#'   errors.
#' * A null that does not fit, as with two central bumps or a `p0` well above 1, gets a warning or
#'   an error that says so.
#' * If a null that you did not choose cannot be fitted, it is `NA` in `fp0`.
#' * `z.2` is the crossing of 0.2 nearest the centre, which matters only where the fdr crosses it
#'   more than once.
#'
#' The standard errors all assume independent z-values, so they are lower bounds. `fp0`, `lfdrse`
#' and the `sw` results keep two of locfdr's approximations. For central matching they take the mode
#' to be at 0 and the null not to be split. For maximum likelihood, the bins that influence the fit
#' are chosen as if the null were standard normal. The field `null`, which is what is printed, has
#' the delta-method errors without these approximations.
#'
#' @param zz Signed z-values, or a table or fitted model: see [selinf-tables]. A table's column `z`
#'   is used if it has one. Otherwise z comes from the p-values and the signs of the estimates.
#' @param bre The number of breaks in the histogram, from 10 to 2000, or the equally spaced breaks
#'   themselves.
#' @param df The degrees of freedom of the density.
#' @param pct The share of each tail to leave out when fitting the density, or the range of z to
#'   fit.
#' @param pct0 The share of each tail to leave out of the centre, where the null is matched, or the
#'   centre's two quantiles.
#' @param nulltype 0 or `"theoretical"`: the standard normal. 1 or `"mle"`: a normal fitted by
#'   maximum likelihood. 2 or `"central"`: a normal by central matching. 3 or `"split"`: the same,
#'   with a scale for each side.
#' @param type 0 for a natural spline, 1 for a polynomial.
#' @param plot 0 for no plot, 1 for the histogram, 2 to add the fdr curves, 3 to add the power curve
#'   instead, 4 for all.
#' @param mult Multiples of the sample size. `Efdr` is projected for studies that many times as
#'   large.
#' @param mlests A centre and a scale for the window of the maximum-likelihood fit.
#' @param main The title of the histogram.
#' @param sw 2 or 3 to return the derivatives described below instead.
#' @inheritParams discover
#' @return A `selinf_local_fdr` (see [selinf_two_groups] for its table, summary and plots), with the
#'   fields
#'   * `fdr`, for each z-value;
#'   * `fp0`: delta, sigma and p0 under each null, with standard errors; `null`: the same for the
#'     chosen null;
#'   * `Efdr`, the mean fdr of the non-null tests, overall and on each side. Above 0.4 it signals
#'     low power;
#'   * `cdf1`, the distribution of the fdr among the non-null tests, and `mult`, the ratio of the
#'     projected `Efdr` to the present one;
#'   * `mat`, with a row for each bin: the midpoint, the fdr, the left and right tail-area Fdr, the
#'     densities, the count, the standard error of log fdr, and the estimated non-null count;
#'   * `z.2`, where the fdr falls to 0.2 on each side, and `call`.
#'
#'   With `sw = 2`, a list of the estimates `pds`, the midpoints `x`, the density `f`, the
#'   derivatives `pds.` of the estimates with respect to the bin counts, and their errors `stdev`.
#'   With `sw = 3`, the derivatives of log fdr with respect to the counts.
#' @references Efron B (2007). Size, power and false discovery rates. *Annals of Statistics* 35,
#'   1351-1377.
#'
#'   Efron B (2010). *Large-Scale Inference*, chapters 5 to 7. Cambridge University Press.
#' @examples
#' fit <- local_fdr(prostate$z)
#' fit
#' plot(fit)
#' @export
local_fdr <- function(
  zz,
  bre = 120,
  df = 7,
  pct = 0,
  pct0 = 1 / 4,
  nulltype = 1,
  type = 0,
  plot = 0,
  mult = NULL,
  mlests = NULL,
  main = " ",
  sw = 0,
  ...,
  columns = NULL
) {
  check_no_dots(...)
  nulltype <- check_null_type(nulltype, sw)
  panels <- check_whole(if (is.logical(plot)) as.integer(plot) else plot, "plot", 0, 4)
  check_local_fdr_settings(mult, mlests)
  family <- as_z_values(zz, columns, "zz")
  z <- family$table[["z"]]
  sorted <- native(rs_sorted(z))
  present <- length(sorted)
  check_z_shape(sorted)
  warn_about(family$facts, "discoveries")
  kept <- fitted_range(sorted, robust = missing(bre) && missing(pct))
  outliers <- present - (diff(kept) + 1)
  if (outliers > 0) {
    sorted <- sorted[kept[1]:kept[2]]
  }

  breaks <- histogram_breaks(sorted, bre, pct)
  is_trimmed <- length(pct) == 2 || pct > 0
  density <- fit_density(sorted, breaks, df, check_whole(type, "type", 0, 1), is_trimmed)
  nulls <- fit_nulls(density, sorted, pct0, nulltype, mlests)
  if (sw %in% 2:3) {
    return(null_derivatives(nulls[[nulltype]], density, sw))
  }

  fields <- local_fdr_fields(density, nulls, nulltype, if (!is.null(mult)) as.double(mult))
  fdr <- native(rs_interpolate(z, density$x[1], density$x[length(density$x)], fields$curve))
  if (outliers > 0) {
    fdr <- with_outliers_bounded(fdr, z, range(sorted), nulls[[nulltype]]$estimates, density$n)
    family <- with_doubt(family, "outliers", count = outliers)
  }
  if (!is_table(zz) && !is.data.frame(zz)) {
    fdr <- shaped_like(fdr, zz)
  }
  result <- c(
    list(fdr = fdr),
    fields,
    call = recorded_call(match.call()),
    input_record(family, present)
  )
  class(result) <- "selinf_local_fdr"
  if (panels > 0) {
    # locfdr draws as it fits. The method for plot() does the drawing.
    graphics::plot(structure(result, class = "selinf_local_fdr_panels"), panels, main)
  }
  result
}

check_null_type <- function(nulltype, sw) {
  if (is.numeric(nulltype)) {
    nulltype <- null_types[check_whole(nulltype, "nulltype", 0, 3) + 1]
  }
  nulltype <- check_choice(nulltype, null_types, "nulltype")
  if (check_number(sw, "sw") %in% 2:3 && nulltype == "split") {
    stop_selinf("argument", "`sw = 2` and `sw = 3` are not defined for the split null.")
  }
  nulltype
}

check_local_fdr_settings <- function(mult, mlests) {
  if (!is.null(mult)) {
    check_numbers(mult, "mult", function(x) x > 0 & x <= 1e6, "be positive, up to a million")
  }
  if (!is.null(mlests) && (length(check_numbers(mlests, "mlests")) != 2 || mlests[2] <= 0)) {
    stop_argument("mlests", "a centre and a positive scale", mlests)
  }
}

# The fdr of a value outside the `fitted` range is at most the expected number of nulls so far out.
with_outliers_bounded <- function(fdr, z, fitted, null, tests) {
  far <- which(z < fitted[1] | z > fitted[2])
  distance <- abs(z[far] - null[["delta"]]) / max(null[c("sigma", "sigright")], na.rm = TRUE)
  replace(fdr, far, pmin(fdr[far], 2 * tests * stats::pnorm(-distance)))
}

# The first and the last rank to fit.
fitted_range <- function(sorted, robust) {
  limits <- if (robust) {
    sorted_quantiles(sorted, 0.5) + c(-10, 10) * robust_sd(sorted)
  } else {
    c(-1e300, 1e300)
  }
  if (sorted[1] > limits[1] && sorted[length(sorted)] <= limits[2]) {
    return(c(1, length(sorted)))
  }
  findInterval(limits, sorted) + 1:0
}

fit_nulls <- function(density, sorted, pct0, nulltype, mlests) {
  central <- central_bins(density, sorted, pct0)
  nulls <- list(
    theoretical = theoretical_null(density, central),
    mle = likelihood_null(density, sorted, mlests)
  )
  matching <- if (nulltype == "split") "split" else "central"
  nulls[matching] <- list(matched_null(density, central, nulltype == "split"))
  null <- nulls[[nulltype]]
  one_bump <- paste(
    "The centre of the histogram is not one bump.",
    "This method needs a single peak there, from which it learns what null tests look like."
  )
  remedy <- paste(
    "Look for batches or groups that should be analysed apart.",
    "`discover()` needs no such assumption."
  )
  if (is.null(null) || !all(is.finite(null$estimates))) {
    other <- if (nulltype == "theoretical") {
      'The z-values are far from standard normal. Try `nulltype = "mle"`.'
    } else {
      one_bump
    }
    stop_selinf(
      "null_fit",
      sprintf("The %s null could not be fitted.", quoted(nulltype)),
      c(other, remedy)
    )
  }
  p0 <- null$estimates[["p0"]]
  if (is.null(nulls[[matching]])) {
    warn_selinf("null_fit", one_bump, remedy)
  } else if (p0 > 1.05 && p0 > 1 + 3 * null$errors[["p0"]]) {
    warn_selinf(
      "null_fit",
      sprintf(
        "p0 is %s, so the %s null does not fit the centre of the histogram.",
        rounded(p0),
        quoted(nulltype)
      ),
      c("Look at `plot()` of the result, and try another `nulltype`.", remedy)
    )
  }
  nulls
}

null_derivatives <- function(null, density, sw) {
  if (sw == 3) {
    return(null$log_derivative - density$influence)
  }
  labels <- c("p0", "delhat", "sighat")
  order <- c(3, 1, 2)
  list(
    pds = stats::setNames(null$estimates[order], labels),
    x = density$x,
    f = density$f,
    pds. = matrix(t(null$derivatives[order, ]), ncol = 3, dimnames = list(NULL, labels)),
    stdev = stats::setNames(null$tabled_errors[order], paste0("sd", labels))
  )
}
