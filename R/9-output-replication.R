#' @export
print.selinf_replicability <- function(x, ..., n = 20, digits = 3) {
  if (is.null(attr(x, "header"))) {
    return(NextMethod())
  }
  say_header(x)
  # A whole result prints its discoveries. A subset prints the rows that were asked for.
  rows <- if (is.null(attr(x, "subset_of"))) which(x$u_max > 0) else seq_len(nrow(x))
  top <- utils::head(rows[order(-x$u_max[rows], x$log_p[rows])], 1000)
  print_rows(
    new_table(list(
      id = x$id[top],
      u_max = x$u_max[top],
      p = format_log_p(x$log_p[top], digits),
      p_adjusted = format_log_p(x$log_p_adjusted[top], digits)
    )),
    n,
    digits,
    length(rows)
  )
  explain_columns("u_max")
  invisible(x)
}

#' @rdname replicability
#' @param x A result of `replicability()`.
#' @param ... Must be empty, except for `plot()`, where it takes graphical parameters.
#' @param max_rows How many of the strongest discoveries to draw, up to 200.
#' @export
plot.selinf_replicability <- function(x, ..., max_rows = 30) {
  top <- attr(x, "strongest")
  if (is.null(top)) {
    stop_lost_parts()
  }
  shown <- rev(utils::head(which(top$id %in% x$id), check_whole(max_rows, "max_rows", 1, 200)))
  labels <- sprintf("%s (%d)", as_valid_text(top$id[shown]), top$u_max[shown])
  old <- widen_left_margin(labels)
  on.exit(graphics::par(old))
  style <- open_plot(
    list(
      xlim = 0.5 + c(0, length(top$studies)),
      ylim = 0.5 + c(0, max(length(shown), 1)),
      axes = FALSE,
      kinds = "line",
      xlab = "-log10(p) in each study",
      ylab = "",
      main = titled_part(
        "Discoveries (studies with an effect, at least)",
        length(shown),
        sum(x$u_max > 0, na.rm = TRUE)
      )
    ),
    ...
  )
  names <- as_valid_text(top$studies)
  size <- fitting_size(names, 0.8 * graphics::par("pin")[1] / length(names))
  draw_axis(style, 1, seq_along(names), names, tick = FALSE, cex.axis = size, gap.axis = -1)
  if (length(shown) == 0) {
    draw_notice("There are no discoveries")
    return(invisible(x))
  }
  strength <- -top$log_p[shown, , drop = FALSE] / log(10)
  shade <- grDevices::colorRampPalette(c("grey96", style$colours[["line"]]))(21)[
    1 + round(2 * pmin(strength, 10))
  ]
  graphics::rect(
    col(strength) - 0.5,
    row(strength) - 0.5,
    col(strength) + 0.5,
    row(strength) + 0.5,
    col = shade,
    border = "white"
  )
  text <- ifelse(is.na(strength), "-", sprintf("%.1f", strength + 0))
  graphics::text(
    col(strength),
    row(strength),
    text,
    cex = style$size * min(0.75, 0.55 * legible_rows() / length(shown)),
    col = ifelse(!is.na(strength) & strength > 6, "white", "black")
  )
  label_rows(style, seq_along(shown), labels)
  invisible(x)
}
