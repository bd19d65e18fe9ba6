#' Plot selection-adjusted posteriors
#'
#' * `"posteriors"` draws the posteriors of some rows, beside the unadjusted ones under a flat prior. A point mass is not
#'   drawn, so the rest of that posterior has an area below 1.
#' * `"shrinkage"` draws the posterior means and intervals against the estimates.
#'
#' @param x A result of [sabayes()], or some of its rows.
#' @param which The plot. The default is `"posteriors"` for up to four rows or with `rows`, and otherwise `"shrinkage"`.
#' @param rows The rows whose posteriors to draw, at most four: positions, or ids as text. The default is the first four.
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @inherit sabayes references
#' @examples
#' posteriors <- sabayes(discover(moderate(swirl), alpha = 0.1))
#' plot(posteriors)
#' plot(posteriors, rows = "6239")
#' @export
plot.selinf_posteriors <- function(x, which = NULL, ..., rows = NULL) {
  which <- which %||% if (nrow(x) <= 4 || !is.null(rows)) "posteriors" else "shrinkage"
  if (check_choice(which, c("posteriors", "shrinkage"), "which") == "shrinkage") {
    plot_shrinkage(x, ...)
  } else {
    at <- if (is.null(rows)) utils::head(which(!is.na(x$median)), 4) else chosen_rows(rows, x$id, "rows")
    if (length(at) > 4) stop_argument("rows", "at most four rows", rows)
    plot_posterior_densities(x[at[!is.na(x$median[at])], ], ...)
  }
  invisible(x)
}

plot_posterior_densities <- function(x, ...) {
  rows <- stored_rows(x, "rows")
  prior <- attr(x, "prior")
  margin <- (x$upper - x$lower) / 4
  limits <- finite_range(x$lower - margin, x$upper + margin, rows$estimate - 3.5 * rows$se, rows$estimate + 3.5 * rows$se)
  grid <- sort(c(seq(limits[1], limits[2], length.out = 600), x$mode[x$mode > limits[1] & x$mode < limits[2]]))
  adjusted <- vapply(seq_len(nrow(rows)), function(i) {
    limits <- if (is.null(rows$lower)) selection_columns(attr(x, "selection"), prior, 1) else rows[i, c("lower", "upper")]
    native(rs_posterior_density(rows[i, ], prior_columns(prior), limits, attr(x, "effect"), grid))
  }, grid)
  plain <- vapply(
    seq_len(nrow(rows)), function(i) stats::dt((grid - rows$estimate[i]) / rows$se[i], rows$df[i]) / rows$se[i], grid
  )
  open_plot(list(
    xlim = limits, ylim = 1.25 * finite_range(0, adjusted, plain), xlab = "Effect", ylab = "Posterior density",
    main = sprintf("Posteriors under %s effects", attr(x, "effect"))
  ), ...)
  if (nrow(rows) == 0) return()
  shades <- c("line", "found", "third", "fourth")[seq_len(nrow(rows))]
  graphics::abline(v = 0, lty = 3, col = colours[["rest"]])
  graphics::matlines(
    grid, cbind(plain, adjusted), col = colours[shades], lty = rep(2:1, each = nrow(rows)), lwd = rep(1:2, each = nrow(rows))
  )
  add_legend("topleft", stats::setNames(as_valid_text(rows$id), shades), lwd = 2)
  add_legend("topright", c(rest = "Adjusted", rest = "Unadjusted"), lty = 1:2, lwd = 2:1)
}

plot_shrinkage <- function(x, ...) {
  shown <- as.data.frame(x)[order(x$estimate %||% numeric())[plotted_ranks(nrow(x))], ]
  open_plot(list(
    xlim = finite_range(shown$estimate), ylim = finite_range(shown$lower, shown$upper, shown$estimate), xlab = "Estimate",
    ylab = "Effect", main = "Estimates and their posteriors"
  ), ...)
  graphics::segments(shown$estimate, shown$lower, y1 = shown$upper, col = "grey80")
  graphics::abline(h = 0, lty = 3, col = colours[["rest"]])
  graphics::abline(0, 1, col = colours[["found"]], lty = 2, lwd = 2)
  graphics::points(shown$estimate, shown$mean, pch = 19, cex = 0.5, col = colours[["line"]])
  labels <- c(line = "Posterior mean", rest = "Interval", found = "No shrinkage")
  add_legend("topleft", labels, pch = c(19, NA, NA), lty = c(NA, 1, 2), lwd = 2)
}

#' Plot a prior's predictive density over the data
#'
#' Draws the histogram of `estimate / se` with the density that the prior predicts for it, and the density if no effect
#' were there. The prior's guarantees are only as good as this fit, above all in the tails, which a square-root axis
#' brings out.
#'
#' @param x A prior. One from [fit_prior()] remembers its data.
#' @param data A table of estimates, for any other proper prior: see [selinf-tables].
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @inherit sabayes references
#' @examples
#' plot(prior_laplace(8.5), moderate(swirl))
#' @export
plot.selinf_prior <- function(x, data = NULL, ...) {
  check_prior(x, "x", proper = TRUE)
  seen <- x[["statistics"]]
  if (!is.null(data) || is.null(seen)) {
    if (!is_table(data)) stop_argument("data", "a table of estimates", data)
    rows <- precision_rows(data)
    seen <- statistic_histogram(rows$estimate / rows$se, rows)
  }
  grid <- seq(min(seen$breaks), max(seen$breaks), length.out = 161)
  nodes <- list(statistic = rep(grid, each = length(seen$se)), se = rep(seen$se, length(grid)), df = rep(seen$df, length(grid)))
  predicted <- function(prior) colMeans(matrix(exp(native(rs_log_marginals(nodes, prior_columns(prior)))), length(seen$se)))
  curves <- cbind(predicted(x), predicted(prior_point(0)))
  top <- max(seen$density, curves)
  open_plot(list(
    xlim = range(grid), ylim = c(0, sqrt(top)), xlab = "estimate / se", ylab = "Density (square-root scale)", yaxt = "n",
    main = "The prior's fit to the data"
  ), ...)
  ticks <- signif(top * c(0, 0.01, 0.1, 0.3, 0.6), 1)
  graphics::axis(2, sqrt(ticks), ticks)
  draw_bars(seen$breaks, sqrt(seen$density))
  graphics::matlines(grid, sqrt(curves), col = colours[c("line", "found")], lty = 1:2, lwd = 2)
  add_legend("topright", c(line = "Predicted", found = "No effects"), lty = 1:2, lwd = 2)
  invisible(x)
}

#' Plot a selection in the plane of estimates and standard errors
#'
#' A threshold on the statistic is a pair of straight lines through the origin. One on the posterior loss curves, since
#' the prior counts for more where the standard error is large. The plot shows the rule, and promises nothing.
#'
#' @param x A selection, or a rule from [sabayes_rule()].
#' @param data A table of estimates: see [selinf-tables].
#' @param compare Another selection, whose boundary is drawn dashed.
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @inherit sabayes references
#' @examples
#' plot(select_abs(4.479), moderate(swirl), compare = select_abs(2.64))
#' @export
plot.selinf_selection <- function(x, data, ..., compare = NULL) {
  if (missing(data) || !is_table(data)) stop_argument("data", "a table of estimates", if (!missing(data)) data)
  rows <- precision_rows(data)
  rows <- rows[order(abs(rows$estimate / rows$se), decreasing = TRUE), ]
  rows <- rows[unique(c(seq_len(min(nrow(rows), 5000)), round(seq(1, nrow(rows), length.out = 10000)))), ]
  chosen <- native(rs_apply_selection(rows, selection_columns(x, NULL, 1)))$selected == 1
  open_plot(list(
    xlim = c(-1, 1) * max(abs(rows$estimate)), ylim = c(0, 1.3 * max(rows$se)),
    xlab = "Estimate", ylab = "Standard error", main = "Selection"
  ), ...)
  graphics::points(rows$estimate, rows$se, pch = 19, cex = 0.3, col = colours[ifelse(chosen, "found", "rest")])
  draw_selection(x, rows, col = colours[["line"]], lty = 1)
  if (!is.null(compare)) draw_selection(check_selection(compare), rows, col = colours[["third"]], lty = 2)
  labels <- c(found = "Selected", line = format(x), third = if (!is.null(compare)) format(compare))
  add_legend("top", labels, pch = c(19, NA, NA), lty = c(NA, 1, 2), lwd = 2)
  invisible(x)
}

draw_selection <- function(selection, rows, ...) {
  se <- max(rows$se) * seq(0.02, 1, length.out = 150)
  limits <- selection_columns(selection, NULL, 1)
  ends <- if (selection$kind == "loss") {
    unknown <- rep(NA_real_, length(se))
    typical <- list(se = se, df = rep(stats::median(rows$df), length(se)), se_prior = unknown, df_prior = unknown)
    native(rs_loss_regions(typical, limits))
  } else {
    rep(list(c(limits$lower, limits$upper)), length(se))
  }
  # The k-th boundary out from zero, on each side.
  for (side in c(-1, 1)) {
    outwards <- lapply(ends, function(end) sort(side * end[is.finite(end) & side * end > 0]))
    for (k in seq_len(max(lengths(outwards)))) graphics::lines(side * se * vapply(outwards, `[`, 0, k), se, lwd = 2, ...)
  }
}
