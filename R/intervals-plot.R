#' Forest plot of adjusted intervals
#'
#' Sets each adjusted interval beside the plain one at the same level, which has no guarantee after selection.
#' Ratios are drawn on a log axis.
#'
#' @param x A result of [ci_adjust()] or [confint()][confint.selinf_discoveries], or some of its rows.
#' @param max_rows The most rows to draw. Beyond it, those furthest from no effect are drawn.
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @inherit selinf_discoveries references
#' @examples
#' plot(confint(discover(prostate)))
#' @export
plot.selinf_intervals <- function(x, ..., max_rows = 40) {
  max_rows <- check_whole(max_rows, "max_rows", 1, 1000)
  no_effect <- attr(x, "no_effect") %||% 0
  distance <- abs(if (no_effect == 1) log(x$estimate) else x$estimate %||% numeric())
  rows <- utils::head(order(distance, decreasing = TRUE), max_rows)
  shown <- x[rows[order(x$estimate[rows])], ]
  plain <- stored_rows(shown, "plain")
  at <- seq_len(nrow(shown))
  labels <- as_valid_text(shown$id)
  old <- widen_left_margin(labels)
  on.exit(graphics::par(old))
  limits <- c(shown$lower, shown$upper, no_effect)
  open_plot(list(
    xlim = finite_range(limits[no_effect == 0 | limits > 0]), ylim = c(0.5, 1.1 * nrow(shown) + 1), yaxt = "n", ylab = "",
    xlab = if (no_effect == 1) "Ratio" else "Estimate", log = if (no_effect == 1) "x" else "",
    main = titled_part("Intervals for the selected", nrow(shown), nrow(x), "largest")
  ), ...)
  label_rows(at, labels)
  graphics::segments(no_effect, 0, y1 = nrow(shown) + 0.5, lty = 3)
  graphics::segments(plain$lower, at - 0.18, plain$upper, col = colours[["rest"]], lwd = 2)
  graphics::segments(shown$lower, at + 0.12, shown$upper, col = colours[["line"]], lwd = 2)
  graphics::points(shown$estimate, at + 0.12, pch = 19, cex = 0.7, col = colours[["line"]])
  add_legend("top", c(line = sprintf("Adjusted (%s)", attr(x, "method")), rest = "Plain"), lwd = 2, horiz = TRUE)
  invisible(x)
}
