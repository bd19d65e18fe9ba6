#' Plot a prior's predictive density over the data
#'
#' Draws the histogram of `estimate / se` with the density that the prior predicts for it, and the
#' density if all effects were zero. The prior's guarantees are only as good as this fit, above all
#' in the tails. The vertical axis has a square-root scale, which makes the tails easier to see.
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
    if (!is_table(data)) {
      stop_argument("data", "a table of estimates", data)
    }
    rows <- precision_rows(data)
    seen <- statistic_histogram(rows$estimate / rows$se, rows)
  }
  grid <- seq(min(seen$breaks), max(seen$breaks), length.out = 321)
  curves <- cbind(predicted_density(x, seen, grid), predicted_density(prior_point(0), seen, grid))
  if (is.null(data) && !is.null(x[["selected"]])) {
    # The histogram shows only the selected rows, so the curves are scaled to their number, and are
    # not drawn where no row could be selected.
    curves <- curves * x$selected$size / x$n
    curves[grid > max(x$selected$selection$lower) & grid < min(x$selected$selection$upper), ] <- NA
  }
  top <- max(seen$density, curves, na.rm = TRUE)
  style <- open_plot(
    list(
      xlim = range(grid),
      ylim = c(0, sqrt(top)),
      kinds = c("line", "found"),
      xlab = "estimate / se",
      ylab = "Density (square-root scale)",
      yaxt = "n",
      main = "The prior's fit to the data"
    ),
    ...
  )
  ticks <- signif(top * c(0, 0.01, 0.1, 0.3, 0.6), 1)
  draw_axis(style, 2, sqrt(ticks), tick_labels(ticks))
  draw_bars(seen$breaks, sqrt(seen$density), colours[["fill"]])
  graphics::matlines(
    grid,
    sqrt(curves),
    col = style$colours[c("line", "found")],
    lty = 1:2,
    lwd = 2
  )
  beyond <- 1 - sum(seen$density * diff(seen$breaks))
  if (beyond > 1e-9) {
    graphics::mtext(
      sprintf("%s%% of the data lie beyond the axis", rounded(100 * beyond, 2)),
      cex = 0.8 * graphics::par("cex")
    )
  }
  add_legend(style, "topright", c(line = "Predicted", found = "No effects"), lty = 1:2, lwd = 2)
  invisible(x)
}

# The density of the statistic, averaged over the precisions that were `seen`.
predicted_density <- function(prior, seen, grid) {
  nodes <- list(
    statistic = rep(grid, each = length(seen$se)),
    se = rep(seen$se, length(grid)),
    df = rep(seen$df, length(grid))
  )
  colMeans(matrix(exp(native(rs_log_marginals(nodes, prior_columns(prior)))), length(seen$se)))
}
