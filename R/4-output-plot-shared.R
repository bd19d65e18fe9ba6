# What the plots share. The colours are Okabe and Ito's, which colour-blind readers can tell apart.

colours <- c(
  found = "#D55E00",
  line = "#0072B2",
  third = "#009E73",
  fourth = "#CC79A7",
  fifth = "#E69F00",
  rest = "grey60",
  dark = "grey35",
  fill = "grey88"
)

# Opens an empty plot. The user's graphical parameters, in `...`, override the defaults.
# Among those, `least` holds where a logarithmic x and y axis start, if their limits reach zero.
open_plot <- function(defaults, ...) {
  given <- list(...)
  check_graphical(given)
  # `NULL` limits ask for the usual ones, which an empty plot cannot work out.
  for (limits in c("xlim", "ylim")) {
    if (is.null(given[[limits]])) given[[limits]] <- NULL
  }
  for (axis in c("x", "y")) {
    limits <- defaults[[paste0(axis, "lim")]]
    if (is_logarithmic(axis, given$log) && isTRUE(limits[1] <= 0)) {
      defaults[[paste0(axis, "lim")]][1] <- defaults$least[[axis]] %||% (1e-3 * limits[2])
    }
  }
  defaults$least <- NULL
  defaults <- c(list(x = NA, y = NA, type = "n", las = 1, bty = "l", font.main = 1), defaults)
  tryCatch(
    do.call(graphics::plot.default, utils::modifyList(defaults, given)),
    error = function(e) stop_selinf("plot", "The plot could not be drawn.", conditionMessage(e))
  )
}

is_logarithmic <- function(axis, log) {
  is.character(log) && isTRUE(grepl(axis, log, fixed = TRUE, useBytes = TRUE))
}

check_graphical <- function(given) {
  known <- c(names(formals(graphics::plot.default)), names(graphics::par()))
  do.call(
    check_no_dots,
    given[!(names(given) %||% character(length(given))) %in% known],
    quote = TRUE
  )
}

finite_range <- function(..., otherwise = c(0, 1)) {
  values <- c(...)
  if (any(is.finite(values))) range(values, finite = TRUE) else otherwise
}

# `labels` names each entry's colour.
add_legend <- function(where, labels, ...) {
  graphics::legend(
    where,
    legend = labels,
    col = colours[names(labels)],
    bty = "n",
    cex = 0.85,
    inset = 0.02,
    ...
  )
}

draw_bars <- function(breaks, heights, fill = colours[["fill"]]) {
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
  needed <- max(graphics::strwidth(labels, "inches", cex = 0.8), 0) + 0.35
  margins[2] <- min(max(margins[2], needed), graphics::par("fin")[1] / 2)
  graphics::par(mai = margins)
}

label_rows <- function(at, labels) {
  graphics::axis(2, at, labels, las = 1, tick = FALSE, cex.axis = 0.8, gap.axis = -1)
}

# Notes that a plot holds only some of the rows.
titled_part <- function(title, shown, total, which = "first") {
  if (shown < total) {
    sprintf("%s (%s %s of %s)", title, which, counted(shown), counted(total))
  } else {
    title
  }
}

# What to call each row of a table: its id, with its contrast or its group.
row_labels <- function(table, keys = attr(table, "keys", exact = TRUE)) {
  labels <- as_valid_text(id_text(table$id))
  columns <- lapply(unname(as.list(table)[intersect(keys, names(table))]), as_valid_text)
  if (length(columns) == 0) {
    labels
  } else {
    sprintf("%s (%s)", labels, do.call(paste, c(columns, sep = ", ")))
  }
}
