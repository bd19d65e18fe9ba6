# The matrix of a result for cor_tests(), with its discoveries marked.

# With more variables than this on a side, a cell has no room for a mark or a label.
most_marked_variables <- 60

has_correlations <- function(x) {
  identical(x[["facts"]]$estimates, "fisher_z") && all(c("var1", "var2", "r") %in% names(x$table))
}

plot_correlations <- function(x, ...) {
  across <- distinct_text(x$table$var1)
  down <- distinct_text(x$table$var2)
  counts <- lengths(list(across$values, down$values))
  is_marked <- max(counts) <= most_marked_variables
  old <- widen_left_margin(if (is_marked) down$values else "")
  on.exit(graphics::par(old))
  frame <- list(
    xlim = 0.5 + c(0, max(counts[1], 1)),
    ylim = 0.5 + c(0, max(counts[2], 1)),
    axes = FALSE,
    xaxs = "i",
    yaxs = "i",
    xlab = if (is_marked) "" else "First variable",
    ylab = if (is_marked) "" else "Second variable",
    main = plot_title(x)
  )
  style <- open_plot(frame, ...)
  shade <- function(r) {
    ramp <- grDevices::colorRampPalette(c(
      style$colours[["line"]],
      "white",
      style$colours[["found"]]
    ))
    ramp(101)[round(50 * r) + 51]
  }
  is_found <- x$table$rejected %in% TRUE
  # Where there are no marks, only the discoveries have a colour.
  shown <- which(!is.na(x$table$r) & (is_marked | is_found))
  left <- across$codes[shown] - 0.5
  bottom <- counts[2] - down$codes[shown] + 0.5
  graphics::rect(left, bottom, left + 1, bottom + 1, col = shade(x$table$r[shown]), border = NA)
  if (is_marked) {
    size <- min(1, 15 / max(counts)) * style$size
    graphics::points(
      left[is_found[shown]] + 0.5,
      bottom[is_found[shown]] + 0.5,
      pch = 16,
      cex = size
    )
    label_rows(style, rev(seq_len(counts[2])), down$values)
    size <- fitting_size(across$values, graphics::par("mai")[1] - 0.2, min(0.8, 25 / counts[1]))
    draw_axis(
      list(axis = list(las = 2)),
      1,
      seq_len(counts[1]),
      across$values,
      tick = FALSE,
      line = -0.7,
      cex.axis = size,
      gap.axis = -1
    )
  } else {
    graphics::box()
  }
  levels <- c(-1, -0.5, 0.5, 1)
  style$colours[c(paste(levels), "mark")] <- c(shade(levels), "black")
  labels <- stats::setNames(paste0(c("r = ", "", "", ""), levels), levels)
  labels <- c(labels, mark = if (is_marked) "Rejected" else "Only where rejected")
  add_legend(style, "above", labels, pch = c(rep(15, 4), if (is_marked) 19 else NA))
}
