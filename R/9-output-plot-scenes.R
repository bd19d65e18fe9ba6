# Draws a scene with base graphics: see scene_of().

scene_legend <- c(found = "Rejected", rest = "Not rejected")

draw_scenes <- function(scenes, ...) {
  if (length(scenes) > 1) {
    rows <- floor(sqrt(length(scenes)))
    layout <- c(rows, ceiling(length(scenes) / rows))
    old <- graphics::par(c("mfrow", "cex", "mar", "oma"))
    on.exit(graphics::par(old))
    graphics::par(mfrow = layout, mar = c(4, 4, 4, 0.6), oma = c(0, 0, 1.6, 0))
  }
  given <- list(...)
  # A title that the user gives is that of the whole.
  own <- if (length(scenes) > 1) given[rlang::names2(given) != "main"] else given
  for (scene in scenes) {
    do.call(draw_scene, c(list(scene), own), quote = TRUE)
  }
  if (length(scenes) > 1) {
    graphics::mtext(given[["main"]] %||% scenes[[1]]$title, outer = TRUE)
  }
}

draw_scene <- function(scene, ...) {
  style <- open_plot(c(scene$frame, if (!is.null(scene$ticks)) list(xaxt = "n")), ...)
  if (length(scene$ticks$at) > 0) {
    draw_axis(style, 1, scene$ticks$at, scene$ticks$labels, cex.axis = 0.8)
  }
  band <- scene$band
  if (!is.null(band)) {
    outline <- list(x = c(band$x, rev(band$x)), y = c(band$low, rev(band$high)))
    graphics::polygon(outline, col = style$colours[["fill"]], border = NA)
  }
  if (isTRUE(scene$diagonal)) {
    graphics::abline(0, 1, col = style$colours[["line"]])
  }
  points <- scene$points
  size <- if (nrow(points) > 300) 0.55 else 0.9
  draw_points(style, points$x, points$y, points$kind, size, points$beyond)
  graphics::abline(h = scene[["level"]], v = scene$upright, col = style$colours[["line"]], lty = 2)
  draw_scene_legend(style, scene)
  draw_labels(scene$labels)
}

draw_scene_legend <- function(style, scene) {
  points <- scene$points
  entry <- function(kind, text, symbol = NA, line = NA) {
    if (!is.null(text)) list(kind = kind, text = text, symbol = symbol, line = line)
  }
  entries <- list(
    entry("found", scene$legend[["found"]], 16),
    entry("rest", if (any(points$kind != "found")) scene$legend[["rest"]], 16),
    entry("rest", if (any(points$beyond)) "Off the scale", 2),
    entry("fill", if (!is.null(scene$band)) "95% null band", 15),
    entry("line", scene$level_name, line = 2),
    entry("rest", scene$note)
  )
  drawn <- joined_fields(entries, c("kind", "text", "symbol", "line"))
  # Even a missing `lty` makes room for lines.
  lines <- if (any(!is.na(drawn$line))) list(lty = drawn$line)
  text <- stats::setNames(drawn$text, drawn$kind)
  do.call(add_legend, c(list(style, "above", text, pch = drawn$symbol), lines))
}

# Each label takes the first free place beside its point, and is left out if there is none.
draw_labels <- function(labels, size = 0.7) {
  frame <- graphics::par("usr")
  frame <- c(range(frame[1:2]), range(frame[3:4]))
  height <- 1.5 * abs(graphics::strheight("M", cex = size))
  gap <- abs(graphics::strwidth("n", cex = size))
  taken <- cbind(
    labels$x - gap / 2,
    labels$x + gap / 2,
    labels$y - height / 4,
    labels$y + height / 4
  )
  # To the right and to the left, and then further and further above and below.
  moves <- expand.grid(side = c(1, -1), lines = c(0, 1, -1, 2, -2, 3, -3))
  for (i in seq_len(nrow(labels))) {
    width <- abs(graphics::strwidth(labels$text[i], cex = size))
    x <- labels$x[i] + moves$side * (gap * (1 + (moves$lines != 0)) + width / 2)
    y <- labels$y[i] + moves$lines * height
    boxes <- cbind(x - width / 2, x + width / 2, y - height / 2, y + height / 2)
    free <- which(apply(boxes, 1, is_free_box, taken, frame))[1]
    if (!is.na(free)) {
      taken <- rbind(taken, boxes[free, ])
      edge <- x[free] - moves$side[free] * width / 2
      graphics::segments(
        labels$x[i],
        labels$y[i],
        edge,
        y[free],
        col = colours[["rest"]],
        lwd = 0.7
      )
      graphics::text(x[free], y[free], labels$text[i], cex = size)
    }
  }
}

# Each box is its left, right, bottom and top.
is_free_box <- function(box, taken, frame) {
  overlaps <- box[1] < taken[, 2] & box[2] > taken[, 1] & box[3] < taken[, 4] & box[4] > taken[, 3]
  !any(overlaps) && all(box[c(1, 3)] >= frame[c(1, 3)], box[c(2, 4)] <= frame[c(2, 4)])
}
