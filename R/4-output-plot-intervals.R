#' Forest plot of adjusted intervals
#'
#' Sets each adjusted interval beside the plain one at the same level, which has no guarantee after
#' selection. Ratios are drawn on a log axis. For pairs of groups, it draws the adjusted intervals
#' alone.
#'
#' @param x A result of [ci_adjust()], [confint()][confint.selinf_discoveries] or
#'   [pairwise_tests()], or some of its rows.
#' @param max_rows The most rows to draw. Beyond it, those furthest from no effect are drawn.
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @inherit selinf_discoveries references
#' @examples
#' plot(confint(discover(prostate)))
#' @export
plot.selinf_intervals <- function(x, ..., max_rows = 40) {
  no_effect <- attr(x, "no_effect") %||% 0
  shown <- largest_rows(x, no_effect, max_rows)
  plain <- stored_rows(shown, "plain")
  draw_forest(
    shown,
    no_effect,
    titled_part("Intervals for the selected", nrow(shown), nrow(x), "largest"),
    function(at) {
      graphics::segments(plain$lower, at - 0.18, plain$upper, col = colours[["rest"]], lwd = 2)
      draw_intervals(shown, at + 0.12, "line")
      add_legend(
        "top",
        c(line = sprintf("Adjusted (%s)", attr(x, "method")), rest = "Plain"),
        lwd = 2,
        horiz = TRUE
      )
    },
    ...
  )
  invisible(x)
}

#' @rdname plot.selinf_intervals
#' @export
plot.selinf_pairwise <- function(x, ..., max_rows = 40) {
  if (!all(c("id", "estimate", "rejected", "lower", "upper") %in% names(x))) {
    stop_lost_parts()
  }
  shown <- largest_rows(x, 0, max_rows)
  draw_forest(
    shown,
    0,
    titled_part("Differences of means", nrow(shown), nrow(x), "largest"),
    function(at) {
      draw_intervals(shown, at, ifelse(shown$rejected, "found", "rest"))
      add_legend("top", c(found = "Rejected", rest = "Not rejected"), lwd = 2, horiz = TRUE)
    },
    ...
  )
  invisible(x)
}

largest_rows <- function(x, no_effect, max_rows) {
  if (is.null(x$estimate)) {
    stop_lost_parts()
  }
  distance <- abs(if (no_effect == 1) log(x$estimate) else x$estimate)
  rows <- utils::head(
    order(distance, decreasing = TRUE),
    check_whole(max_rows, "max_rows", 1, 1000)
  )
  x[rows[order(x$estimate[rows])], ]
}

# Draws the frame and the labels, and has `draw_rows` fill in the rows at their heights.
draw_forest <- function(shown, no_effect, title, draw_rows, ...) {
  at <- seq_len(nrow(shown))
  labels <- as_valid_text(shown$id)
  old <- widen_left_margin(labels)
  on.exit(graphics::par(old))
  limits <- c(shown$lower, shown$upper, shown$estimate, no_effect)
  open_plot(
    list(
      xlim = finite_range(limits[no_effect == 0 | limits > 0]),
      ylim = c(0.5, 1.1 * nrow(shown) + 1),
      yaxt = "n",
      ylab = "",
      xlab = if (no_effect == 1) "Ratio" else "Estimate",
      log = if (no_effect == 1) "x" else "",
      main = title
    ),
    ...
  )
  label_rows(at, labels)
  graphics::segments(no_effect, 0, y1 = nrow(shown) + 0.5, lty = 3)
  draw_rows(at)
}

draw_intervals <- function(rows, at, colour) {
  graphics::segments(rows$lower, at, rows$upper, col = colours[colour], lwd = 2)
  graphics::points(rows$estimate, at, pch = 19, cex = 0.7, col = colours[colour])
}
