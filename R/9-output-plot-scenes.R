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
  # With several panels, the user's title goes above the whole figure.
  own <- if (length(scenes) > 1) given[names_or_blanks(given) != "main"] else given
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
  draw_labels(scene)
}

draw_scene_legend <- function(style, scene) {
  points <- scene$points
  entry <- function(kind, text, symbol = NA, line = NA) {
    if (!is.null(text)) list(kind = kind, text = text, symbol = symbol, line = line)
  }
  entries <- list(
    entry("found", scene$legend[["found"]], 16),
    entry("rest", if (any(points$kind != "found")) scene$legend[["rest"]], 16),
    entry("rest", if (any(points$beyond)) scene$beyond, 2),
    entry("fill", if (!is.null(scene$band)) "95% null band", 15),
    entry("line", scene$level_name, line = 2),
    entry("rest", scene$note)
  )
  drawn <- joined_fields(entries, c("kind", "text", "symbol", "line"))
  # legend() makes room for lines even if `lty` is all NA, so it is passed only when needed.
  lines <- if (any(!is.na(drawn$line))) list(lty = drawn$line)
  text <- stats::setNames(drawn$text, drawn$kind)
  do.call(add_legend, c(list(style, "above", text, pch = drawn$symbol), lines))
}

draw_labels <- function(scene, size = 0.7) {
  frame <- graphics::par("usr")
  labels <- placed_labels(
    scene,
    c(range(frame[1:2]), range(frame[3:4])),
    widths = abs(graphics::strwidth(scene$labels$text, cex = size)),
    height = 1.5 * abs(graphics::strheight("M", cex = size)),
    gap = abs(graphics::strwidth("n", cex = size))
  )
  if (nrow(labels) > 0) {
    graphics::segments(labels$x, labels$y, labels$edge, labels$at_y, colours[["rest"]], lwd = 0.7)
    graphics::text(labels$at_x, labels$at_y, labels$text, cex = size)
  }
}
