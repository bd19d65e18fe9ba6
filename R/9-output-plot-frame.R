# The frame of a plot: its titles and axes, and the user's graphical parameters.

# Opens an empty plot, and returns its `style`. The user's graphical parameters, in `...`, override
# the `defaults`. Two of the defaults are special. `least` says where a logarithmic x or y axis
# starts if its limits reach zero, and `kinds` names the colours that `col` replaces.
open_plot <- function(defaults, ...) {
  given <- list(...)
  check_graphical(given)
  # A `NULL` limit is dropped in favour of the default, since an empty plot cannot work one out.
  given <- without_nulls(given)
  for (axis in c("x", "y")) {
    limits <- defaults[[paste0(axis, "lim")]]
    if (is_logarithmic(axis, given$log) && isTRUE(limits[1] <= 0)) {
      defaults[[paste0(axis, "lim")]][1] <- defaults$least[[axis]] %||% (1e-3 * limits[2])
    }
  }
  style <- plot_style(defaults$kinds %||% c("found", "rest"), given)
  defaults[c("least", "kinds")] <- NULL
  usual <- list(x = NA, y = NA, type = "n", las = 1, bty = "l", font.main = 1, mgp = c(2.9, 0.6, 0))
  frame <- utils::modifyList(c(usual, defaults), given[!names(given) %in% c("col", "pch", "cex")])
  tryCatch(
    draw_frame(frame),
    error = function(e) stop_selinf("plot", "The plot could not be drawn.", conditionMessage(e))
  )
  c(style, list(axis = axis_settings(frame)))
}

plot_style <- function(kinds, given) {
  col <- given[["col"]]
  if (!is.null(col) && !is_colours(col)) {
    stop_argument("col", "colours", col)
  }
  pch <- given[["pch"]] %||% 16
  is_symbols <- if (is.numeric(pch)) pch %in% c(0:25, 32:127) else grepl("^[ -~]$", pch)
  if (!is.vector(pch) || length(pch) == 0 || !all(is_symbols)) {
    stop_argument("pch", "plotting symbols", pch)
  }
  recoloured <- utils::head(kinds, length(col))
  codes <- if (is.numeric(pch)) pch else vapply(as.character(pch), utf8ToInt, 0)
  symbols <- stats::setNames(rep(codes[[1]], length(colours)), names(colours))
  list(
    colours = replace(colours, recoloured, as.character(col)[seq_along(recoloured)]),
    symbols = replace(symbols, kinds, rep_len(codes, length(kinds))),
    size = check_number(given[["cex"]] %||% 1, "cex", function(x) x > 0 && x <= 100, "a size")
  )
}

is_colours <- function(col) {
  (is.character(col) || is.numeric(col)) &&
    tryCatch(is.matrix(grDevices::col2rgb(col)), condition = function(problem) FALSE)
}

# Titles and numbers shrink to fit. The margins must not change, since the user may add to the plot.
draw_frame <- function(frame) {
  room <- graphics::par("pin") + 2 * graphics::par("mai")[4:3]
  fit <- function(text, inches, size) {
    if (is.character(text)) fitting_size(text, 0.96 * inches, size) else size
  }
  frame$cex.main <- frame$cex.main %||% fit(frame$main, room[1], graphics::par("cex.main"))
  frame$cex.lab <- frame$cex.lab %||% min(fit(frame$xlab, room[1], 1), fit(frame$ylab, room[2], 1))
  do.call(graphics::plot.default, utils::modifyList(frame, list(xaxt = "n", yaxt = "n")))
  sides <- which(!c(identical(frame$xaxt, "n"), identical(frame$yaxt, "n")))
  for (side in if (!isFALSE(frame$axes)) sides) {
    at <- graphics::axTicks(side)
    draw_axis(list(axis = axis_settings(frame)), side, at, tick_labels(at))
  }
}

axis_settings <- function(frame) {
  frame[intersect(c("las", "mgp", "cex.axis", "col.axis", "font.axis", "tcl"), names(frame))]
}

fitting_size <- function(text, inches, size = 1) {
  max(min(size, size * inches / max(graphics::strwidth(text, "inches", cex = size), 1e-3)), 0.3)
}

tick_labels <- function(at) {
  plain <- vapply(at, format, "", scientific = FALSE, big.mark = ",", digits = 12)
  is_long <- nchar(plain) > 7
  # Evenly spaced ticks share one notation. Those of a log axis differ in size, and need not.
  is_even <- length(unique(signif(diff(at), 6))) == 1
  is_long <- at != 0 & (is_long | (is_even && any(is_long)))
  replace(plain, is_long, vapply(at[is_long], format, "", scientific = TRUE))
}

# `...` holds settings of axis(), and the user's override them.
draw_axis <- function(style, side, at, labels, ...) {
  settings <- utils::modifyList(list(...), style$axis)
  if (side == 2 && is.null(settings$cex.axis) && settings$las %in% 1:2) {
    line <- graphics::par("mai")[2] / max(graphics::par("mar")[2], 1e-3)
    settings$cex.axis <- fitting_size(labels, (settings$mgp[1] - settings$mgp[2] - 0.3) * line)
  }
  do.call(graphics::axis, c(list(side, at, labels), settings))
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
