#' Plot power against the size of a follow-up
#'
#' Draws each effect's power as the follow-up grows, with the mean power and the power that is
#' wanted. With more than 100 effects, it draws an even sample from the weakest to the strongest.
#'
#' @param x A result of [plan_follow_up()], or some of its rows.
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @examples
#' plot(plan_follow_up(sabayes(discover(prostate), "adaptive")))
#' @export
plot.selinf_follow_up <- function(x, ...) {
  design <- attr(x, "design")
  curves <- power_curves(x)
  style <- open_plot(
    list(
      xlim = range(curves$sizes),
      ylim = c(0, 1),
      log = "x",
      xaxt = "n",
      xlab = "Size of the follow-up, as a multiple of the original",
      kinds = c("line", "found"),
      ylab = "Power",
      main = sprintf("Power of a follow-up at level %s", format(design$alpha))
    ),
    ...
  )
  draw_axis(style, 1, graphics::axTicks(1), vapply(graphics::axTicks(1), rounded, ""))
  graphics::abline(h = design$power, col = style$colours[["found"]], lty = 2, lwd = 2)
  graphics::abline(v = design$size, col = style$colours[["rest"]], lty = 3)
  if (ncol(curves$power) > 0) {
    graphics::matlines(curves$sizes, curves$power, col = "grey75", lty = 1)
    graphics::lines(curves$sizes, rowMeans(curves$power), col = style$colours[["line"]], lwd = 3)
  }
  labels <- c(line = "Mean", rest = "Each effect", found = "Wanted")
  add_legend(style, "bottomright", labels, lty = c(1, 1, 2), lwd = c(3, 1, 2))
  invisible(x)
}

power_curves <- function(x) {
  posteriors <- attr(x, "posteriors", exact = TRUE)
  design <- attr(x, "design")
  rows <- stored_rows(x, "plan", by = "power")
  known <- order(rows$power, na.last = NA)
  count <- min(length(known), 100)
  drawn <- rows$row[known[ceiling((seq_len(count) - 0.5) / count * length(known))]]
  needed <- rows$size_needed[is.finite(rows$size_needed) & rows$size_needed > 0]
  usual <- c(design$size, stats::quantile(c(needed, design$size), c(0.05, 0.9), names = FALSE))
  sizes <- exp(seq(log(min(usual) / 5), log(max(usual) * 5), length.out = 60))
  power <- power_of_follow_up(posteriors[drawn, ], sizes, design$alpha)$power
  # The curves start where a study is large enough for a test.
  is_drawn <- rowSums(power) > 0 | sum(rowSums(power) > 0) < 2
  list(sizes = sizes[is_drawn], power = power[is_drawn, , drop = FALSE])
}
