plot_tree <- function(x, ...) {
  tested <- which(x$table$tested)
  shown <- utils::head(tested[order(x$table$depth[tested], !x$table$rejected[tested])], 400)
  nodes <- x$table[shown, ]
  above <- match(nodes$parent, nodes$id)
  # Each node gets a band whose height is its number of leaves, inside the band of its parent.
  # Parents come before their children.
  leaves <- as.double(!seq_along(shown) %in% above)
  for (i in rev(which(!is.na(above)))) {
    leaves[above[i]] <- leaves[above[i]] + leaves[i]
  }
  band <- replace(above, is.na(above), length(shown) + 1)
  free <- numeric(length(shown) + 1)
  height <- numeric(length(shown))
  for (i in seq_along(shown)) {
    free[i] <- free[band[i]]
    height[i] <- -free[i] - leaves[i] / 2
    free[band[i]] <- free[band[i]] + leaves[i]
  }
  rows <- max(free[length(free)], 1)
  style <- open_plot(
    list(
      xlim = c(0.8, max(nodes$depth, 1) + 0.5),
      ylim = c(-rows, 0.04 * rows),
      axes = FALSE,
      xlab = "Depth",
      ylab = "",
      main = titled_part("Tested nodes", length(shown), length(tested), "top")
    ),
    ...
  )
  if (length(shown) == 0) {
    return(draw_notice("No node was tested"))
  }
  draw_axis(style, 1, unique(round(pretty(nodes$depth))), TRUE, tick = FALSE)
  graphics::segments(nodes$depth - 1, height[above], nodes$depth, height, col = "grey75")
  draw_points(
    style,
    nodes$depth,
    height,
    ifelse(nodes$rejected, "found", "rest"),
    if (rows > 60) 0.5 else 1.4
  )
  if (rows <= 40 && max(nodes$depth) <= 10) {
    graphics::text(
      nodes$depth,
      height,
      as_valid_text(nodes$id),
      pos = ifelse(seq_along(shown) %in% above, 3, 4),
      cex = 0.8
    )
  }
  add_legend(style, "above", scene_legend, pch = 16)
}
