#' Plots as ggplots
#'
#' `ggplot2::autoplot()` draws the volcano, MA, QQ and Manhattan plots of
#' [plot()][plot.selinf_discoveries] from the same points, and the forest plot of intervals or
#' posteriors.
#'
#' @param object A result of [discover()], or one with the columns `lower` and `upper`.
#' @param which `"volcano"`, `"ma"`, `"qq"`, `"manhattan"`, `"locus"`, `"studies"` or `"forest"`.
#'   The default is `"manhattan"` for loci, `"studies"` where there are several studies, `"volcano"`
#'   where there are estimates, and otherwise `"qq"`.
#' @param xlim,ylim The limits of the axes. Points that would overlap at these limits are left out,
#'   so zoom with these arguments, and not afterwards on the ggplot.
#' @param labels How many discoveries to name, or the column of their names: see
#'   [plot()][plot.selinf_discoveries]. A forest plot takes only a column.
#' @param ... Must be empty.
#' @inheritParams plot.selinf_discoveries
#' @inheritParams plot.selinf_intervals
#' @return A ggplot.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' hits <- discover(prostate)
#' ggplot2::autoplot(hits, "volcano")
#' ggplot2::autoplot(confint(hits))
#' @name autoplot.selinf_discoveries
NULL

# nolint start: object_name_linter. lintr does not know the generic.
#' @rdname autoplot.selinf_discoveries
#' @exportS3Method ggplot2::autoplot
autoplot.selinf_discoveries <- function(
  object,
  which = NULL,
  ...,
  labels = 10,
  xlim = NULL,
  ylim = NULL,
  studies = NULL,
  locus = NULL,
  panels = NULL
) {
  check_no_dots(...)
  usual <- if (count_present(object$table[["estimate"]]) > 0) "volcano" else "qq"
  usual <- if (method_of(object)$filters) "studies" else usual
  usual <- if (is.null(object[["loci"]])) usual else "manhattan"
  which <- check_choice(which %||% usual, c(scene_names, "forest"), "which")
  if (which == "forest") {
    return(forest_ggplot(confint(object), 40, with_label_column(object, labels)[["label_column"]]))
  }
  limits <- list(xlim = xlim, ylim = ylim)
  scenes <- scenes_of(object, which, panels, labels, limits, studies, locus)
  scene_ggplot(joined_scenes(lapply(scenes, with_placed_labels, ceiling(sqrt(length(scenes))))))
}

#' @rdname autoplot.selinf_discoveries
#' @exportS3Method ggplot2::autoplot
autoplot.selinf_report <- function(object, ..., max_rows = 40, labels = NULL) {
  check_no_dots(...)
  if (!all(c("id", "estimate", "lower", "upper") %in% names(object))) {
    stop_argument("object", "a result with intervals", object)
  }
  forest_ggplot(object, max_rows, labels)
}
# nolint end

# Merges several scenes into one, whose tables say to which `panel` each row belongs.
joined_scenes <- function(scenes) {
  joined <- scenes[[1]]
  joined$levels <- if (!is.null(joined[["level"]])) new_table(joined["level"])
  if (length(scenes) == 1) {
    return(joined)
  }
  titles <- vapply(scenes, function(scene) scene$frame$main, "")
  stacked <- function(tables) {
    panel <- factor(rep(titles, vapply(tables, NROW, 0L)), titles)
    if (!all(lengths(tables) == 0)) cbind(do.call(rbind, tables), panel)
  }
  for (name in c("points", "labels", "band")) {
    joined[[name]] <- stacked(lapply(scenes, `[[`, name))
  }
  joined$levels <- stacked(lapply(scenes, function(scene) joined_scenes(list(scene))$levels))
  joined$frame$main <- joined$title
  joined$beyond <- "Off the scale"
  replace(joined, "note", list(NULL))
}

scene_ggplot <- function(scene) {
  frame <- scene$frame
  points <- ggplot2::aes(colour = .data$kind, shape = .data$beyond)
  ggplot2::ggplot(scene$points, ggplot2::aes(.data$x, .data$y)) +
    null_band_layer(scene$band) +
    (if (isTRUE(scene$diagonal)) ggplot2::geom_abline(colour = colours[["line"]])) +
    ggplot2::geom_point(points, size = if (nrow(scene$points) > 300) 0.9 else 1.8) +
    (if (!is.null(scene$levels)) {
      dashed_line(ggplot2::geom_hline, ggplot2::aes(yintercept = .data$level), scene$levels)
    }) +
    (if (!is.null(scene$points$panel)) ggplot2::facet_wrap("panel")) +
    (if (!is.null(scene$upright)) dashed_line(ggplot2::geom_vline, xintercept = scene$upright)) +
    label_layers(scene$labels) +
    (if (nrow(scene$points) > 0) point_scales(scene)) +
    (if (!is.null(scene$ticks)) chromosome_scale(scene$ticks)) +
    ggplot2::coord_cartesian(xlim = frame$xlim, ylim = frame$ylim) +
    ggplot2::labs(x = frame$xlab, y = frame$ylab, title = frame$main, subtitle = scene$note)
}

# A ggplot does not know its size until it is drawn, so its labels are placed for a figure of about
# six inches by four, in which `across` panels share the width.
with_placed_labels <- function(scene, across) {
  frame <- c(grDevices::extendrange(scene$frame$xlim), grDevices::extendrange(scene$frame$ylim))
  letter <- 0.016 * across * diff(frame[1:2])
  widths <- letter * nchar(scene$labels$text, "width")
  replace(
    scene,
    "labels",
    list(placed_labels(scene, frame, widths, 0.045 * diff(frame[3:4]), letter))
  )
}

label_layers <- function(labels) {
  lead <- ggplot2::aes(xend = .data$edge, yend = .data$at_y)
  text <- ggplot2::aes(.data$edge, .data$at_y, label = .data$text)
  list(
    ggplot2::geom_segment(lead, labels, colour = colours[["rest"]]),
    ggplot2::geom_text(text, labels, size = 2.8, hjust = as.double(labels$at_x < labels$edge))
  )
}

point_scales <- function(scene) {
  list(
    colour_scale(scene$legend),
    ggplot2::scale_shape_manual(
      NULL,
      values = c(`FALSE` = 16, `TRUE` = 2),
      breaks = "TRUE",
      labels = scene$beyond,
      guide = if (any(scene$points$beyond)) "legend" else "none"
    )
  )
}

# The names of `labels` give each entry's colour.
colour_scale <- function(labels) {
  ggplot2::scale_colour_manual(NULL, values = colours, breaks = names(labels), labels = labels)
}

dashed_line <- function(geom, ...) geom(..., colour = colours[["line"]], linetype = 2)

null_band_layer <- function(band) {
  if (!is.null(band)) {
    outline <- ggplot2::aes(.data$x, ymin = .data$low, ymax = .data$high)
    ggplot2::geom_ribbon(outline, band, fill = "grey75", alpha = 0.6, inherit.aes = FALSE)
  }
}

chromosome_scale <- function(ticks) {
  guide <- ggplot2::guide_axis(check.overlap = TRUE)
  ggplot2::scale_x_continuous(
    breaks = ticks$at,
    labels = ticks$labels,
    minor_breaks = NULL,
    guide = guide
  )
}

forest_ggplot <- function(x, max_rows, column) {
  no_effect <- no_effect_of(x)
  scene <- forest_scene(x, no_effect, max_rows, column)
  rows <- scene$lines
  labels <- stats::setNames(rows$label, rows$kind)[!duplicated(rows$kind)]
  ggplot2::ggplot(rows, ggplot2::aes(.data$centre, .data$height, colour = .data$kind)) +
    ggplot2::geom_vline(xintercept = no_effect, linetype = 3) +
    (if (!is.null(attr(x, "margin"))) {
      dashed_line(ggplot2::geom_vline, xintercept = attr(x, "margin"))
    }) +
    ggplot2::geom_linerange(ggplot2::aes(xmin = .data$lower, xmax = .data$upper), na.rm = TRUE) +
    ggplot2::geom_point(size = 1.3, na.rm = TRUE) +
    (if (nrow(rows) > 0) colour_scale(labels)) +
    ggplot2::scale_y_continuous(
      breaks = seq_along(scene$labels),
      labels = scene$labels,
      minor_breaks = NULL,
      limits = 0.5 + c(0, max(length(scene$labels), 1))
    ) +
    (if (no_effect == 1) ggplot2::scale_x_log10()) +
    ggplot2::labs(
      x = if (no_effect == 1) "Ratio" else "Estimate",
      y = NULL,
      title = scene$title,
      subtitle = if (nrow(rows) == 0) no_intervals
    )
}
