#' Forest plot of adjusted intervals
#'
#' Sets each adjusted interval beside the plain one at the same level, which has no guarantee after
#' selection. Ratios are drawn on a log axis. For pairs of groups, it draws the adjusted intervals
#' alone.
#'
#' @param x A result of [ci_adjust()], [confint()][confint.selinf_discoveries] or
#'   [pairwise_tests()], or some of its rows.
#' @param max_rows The most rows to draw. Beyond it, those furthest from no effect are drawn.
#'   Unless you give it, a small plot shows only as many as have room for their labels.
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @inherit selinf_discoveries references
#' @examples
#' plot(confint(discover(prostate)))
#' @export
plot.selinf_intervals <- function(x, ..., max_rows = 40) {
  draw_forest(x, attr(x, "no_effect") %||% 0, if (!missing(max_rows)) max_rows, ...)
  invisible(x)
}

#' @rdname plot.selinf_intervals
#' @export
plot.selinf_pairwise <- function(x, ..., max_rows = 40) {
  if (!all(c("id", "estimate", "rejected", "lower", "upper") %in% names(x))) {
    stop_lost_parts()
  }
  draw_forest(x, 0, if (!missing(max_rows)) max_rows, ...)
  invisible(x)
}

no_intervals <- "Nothing was selected, so there are no intervals"

forest_title <- function(x) {
  if (inherits(x, "selinf_pairwise")) "Differences of means" else "Intervals for the selected"
}

# The lines of a forest plot: each has a `height`, a `centre`, limits, a `kind` of colour and its
# `label`. Adjusted intervals have the plain ones or the raw estimates just below them.
forest_rows <- function(shown) {
  lines <- function(rows, shift, centre, kind, label) {
    columns <- list(
      centre = centre,
      lower = rows$lower,
      upper = rows$upper,
      kind = kind,
      label = label
    )
    new_table(c(list(height = seq_len(nrow(shown)) + shift), lapply(columns, rep_len, nrow(shown))))
  }
  if (inherits(shown, "selinf_pairwise")) {
    kind <- ifelse(shown$rejected %in% TRUE, "found", "rest")
    return(lines(shown, 0, shown$estimate, kind, unname(scene_legend[kind])))
  }
  if (inherits(shown, "selinf_posteriors")) {
    raw <- lines(
      list(lower = NA_real_, upper = NA_real_),
      -0.18,
      shown$estimate,
      "rest",
      "Estimate"
    )
    return(rbind(lines(shown, 0.12, shown$mean, "line", "Posterior"), raw))
  }
  adjusted <- sprintf("Adjusted (%s)", attr(shown, "method"))
  plain <- lines(stored_rows(shown, "plain"), -0.18, NA_real_, "rest", "Plain")
  rbind(lines(shown, 0.12, shown$estimate, "line", adjusted), plain)
}

largest_rows <- function(x, no_effect, max_rows) {
  if (is.null(x$estimate)) {
    stop_lost_parts()
  }
  distance <- abs(if (no_effect == 1) log(x$estimate) else x$estimate)
  rows <- utils::head(
    order(distance, decreasing = TRUE),
    check_whole(max_rows, "max_rows", 1, 1000)
  )
  x[rows[order(x$estimate[rows])], ]
}

draw_forest <- function(x, no_effect, max_rows, ...) {
  shown <- largest_rows(x, no_effect, max_rows %||% min(legible_rows(), 40))
  rows <- forest_rows(shown)
  at <- seq_len(nrow(shown))
  labels <- row_labels(shown)
  old <- widen_left_margin(labels)
  on.exit(graphics::par(old))
  limits <- c(shown$lower, shown$upper, shown$estimate, no_effect)
  style <- open_plot(
    list(
      xlim = finite_range(limits[no_effect == 0 | limits > 0]),
      ylim = 0.5 + c(0, max(nrow(shown), 1)),
      axes = nrow(shown) > 0,
      kinds = if (inherits(x, "selinf_pairwise")) c("found", "rest") else c("line", "rest"),
      yaxt = "n",
      ylab = "",
      xlab = if (no_effect == 1) "Ratio" else "Estimate",
      log = if (no_effect == 1) "x" else "",
      main = titled_part(forest_title(x), nrow(shown), nrow(x), "largest")
    ),
    ...
  )
  if (nrow(shown) == 0) {
    return(draw_notice(no_intervals))
  }
  label_rows(style, at, labels)
  graphics::segments(no_effect, 0, y1 = nrow(shown) + 0.5, lty = 3)
  graphics::segments(rows$lower, rows$height, rows$upper, col = style$colours[rows$kind], lwd = 2)
  draw_points(style, rows$centre, rows$height, rows$kind, 0.8)
  add_legend(
    style,
    "above",
    stats::setNames(rows$label, rows$kind)[!duplicated(rows$kind)],
    lwd = 2
  )
}
