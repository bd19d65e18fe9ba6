#' @rdname true_discoveries
#' @param max_rank The most tests to show. The default is twice the number at which the bound stops
#'   growing, and at least 20, up to the number of tests.
#' @export
plot.selinf_bounds <- function(x, ..., max_rank = NULL) {
  curve <- attr(x, "curve", exact = TRUE)
  if (is.null(curve)) {
    stop_lost_parts()
  }
  usual <- max(min(max(2 * curve$k, 20), curve$tests), 1)
  last <- check_number(
    max_rank %||% asked_ranks(...)[2] %||% usual,
    "max_rank",
    function(x) x >= 1 && x < Inf,
    "at least 1"
  )
  most <- max(curve$true, 0)
  style <- open_plot(
    list(
      xlim = c(0, last),
      ylim = c(0, 1.3 * max(most, 1)),
      kinds = c("line", "rest"),
      xlab = "The k smallest p-values",
      ylab = "True discoveries, at least",
      main = sprintf("Bounds that all hold with probability %s", format(1 - curve$alpha))
    ),
    ...
  )
  graphics::abline(0, 1, lty = 2, col = style$colours[["rest"]], untf = TRUE)
  k <- c(0, curve$k, max(curve$tests, curve$k))
  graphics::lines(k, c(0, curve$true, most), type = "s", lwd = 2, col = style$colours[["line"]])
  add_legend(
    style,
    "bottomright",
    c(line = "Lower bound", rest = "If all were true"),
    lty = 1:2,
    lwd = 2:1
  )
  invisible(x)
}
