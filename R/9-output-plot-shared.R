# What the plots share. The colours are Okabe and Ito's, which colour-blind readers can tell apart.

colours <- c(
  found = "#D55E00",
  line = "#0072B2",
  third = "#009E73",
  fourth = "#CC79A7",
  fifth = "#E69F00",
  sixth = "#56B4E9",
  rest = "grey60",
  dark = "grey35",
  fill = "grey88"
)

# The commonest methods come first, so that no two of them share a colour.
marked_methods <- c("BH", "holm", "BKY", "STS", "BY", "bonferroni", "oracle", "none", "ABH")

# A method has the same `kind` of colour and the same `symbol` in every plot.
method_marks <- function(methods) {
  kinds <- c("line", "found", "third", "fourth", "fifth", "sixth", "dark")
  place <- match(methods, unique(c(marked_methods, names(stepwise_methods), methods))) - 1
  lap <- place %/% length(kinds) %% 3
  list(kind = kinds[place %% length(kinds) + 1], symbol = c(16, 17, 15)[lap + 1])
}

# `kind` names each point's colour. A point that lies `beyond` the frame is a triangle at its edge.
draw_points <- function(style, x, y, kind, size = 1, beyond = FALSE) {
  symbols <- replace(rep_len(style$symbols[kind], length(x)), which(beyond), 2)
  graphics::points(x, y, pch = symbols, cex = size * style$size, col = style$colours[kind])
}

# Says why a plot has nothing to show.
draw_notice <- function(text) {
  size <- fitting_size(text, 0.9 * graphics::par("pin")[1])
  graphics::text(
    graphics::grconvertX(0.5, "npc"),
    graphics::grconvertY(0.5, "npc"),
    text,
    cex = size
  )
}

finite_range <- function(..., otherwise = c(0, 1)) {
  values <- c(...)
  if (any(is.finite(values))) range(values, finite = TRUE) else otherwise
}

# The names of `labels` give each entry's colour, and a `pch` of 16 stands for the data's own
# symbol. `where = "above"` puts the legend on one line over the frame, where it can hide no point.
add_legend <- function(style, where, labels, ..., pch = NA) {
  pch <- rep_len(pch, length(labels))
  entries <- list(
    # The spaces separate the entries of a horizontal legend.
    legend = paste0(labels, "  "),
    col = style$colours[names(labels)],
    pch = ifelse(pch %in% 16, style$symbols[names(labels)], pch),
    bty = "n",
    ...
  )
  place <- if (where == "above") {
    list("bottom", inset = c(0, 1), horiz = TRUE, xpd = NA, text.width = NA)
  } else {
    list(where, inset = 0.02)
  }
  draw <- function(...) do.call(graphics::legend, c(place, entries, list(...)))
  share <- abs(draw(cex = 0.85, plot = FALSE)$rect$w / diff(graphics::par("usr")[1:2]))
  room <- c(above = 1.1, top = 0.96, 0.55)[match(where, c("above", "top"), 3)]
  draw(cex = 0.85 * min(room / share, 1))
}

draw_bars <- function(breaks, heights, fill) {
  graphics::rect(
    breaks[-length(breaks)],
    0,
    breaks[-1],
    heights,
    col = fill,
    border = "white",
    lwd = 0.5
  )
}

# Makes room for long labels on the left, and returns the settings to restore.
widen_left_margin <- function(labels) {
  margins <- graphics::par("mai")
  needed <- max(graphics::strwidth(labels, "inches", cex = row_label_size), 0) + 0.35
  margins[2] <- min(max(margins[2], needed), graphics::par("fin")[1] / 2)
  graphics::par(mai = margins)
}

# Row labels are at most this size, and a row is this many times as high as its capital letters.
row_label_size <- 0.8
row_spacing <- 1.5

# How many rows have room for a label of full size. R extends an axis by 4% at each end.
legible_rows <- function() {
  row_height <- row_spacing * graphics::strheight("M", "inches", cex = row_label_size)
  max(floor(graphics::par("pin")[2] / (1.08 * row_height)), 5)
}

label_rows <- function(style, at, labels) {
  row_height <- abs(diff(graphics::grconvertY(0:1, "user", "inches")))
  size <- min(row_label_size, row_height / (row_spacing * graphics::strheight("M", "inches")))
  size <- fitting_size(labels, graphics::par("mai")[2] - 0.15, size)
  draw_axis(style, 2, at, labels, tick = FALSE, cex.axis = size, gap.axis = -1)
}

# Notes that a plot holds only some of the rows.
titled_part <- function(title, shown, total, which = "first") {
  if (shown < total) {
    sprintf("%s (%s %s of %s)", title, which, counted(shown), counted(total))
  } else {
    title
  }
}

# The `ids` as text. `column` is a list of one column, whose values replace the ids unless blank.
label_text <- function(ids, column = NULL) {
  text <- as_valid_text(id_text(ids))
  if (length(column) == 0) {
    return(text)
  }
  is_named <- !is_blank(column[[1]])
  replace(text, is_named, as_valid_text(id_text(column[[1]][is_named])))
}

# What to call each row of a table: its id or its value in a `column`, with its contrast or group.
row_labels <- function(table, keys = attr(table, "keys", exact = TRUE), column = NULL) {
  labels <- label_text(table$id, column)
  columns <- lapply(unname(as.list(table)[intersect(keys, names(table))]), as_valid_text)
  if (length(columns) == 0) {
    labels
  } else {
    sprintf("%s (%s)", labels, do.call(paste, c(columns, sep = ", ")))
  }
}
