#' Forest plot of adjusted intervals
#'
#' Sets each adjusted interval beside the plain one at the same level, which has no guarantee after
#' selection. Ratios are drawn on a log axis. For pairs of groups, it draws the adjusted intervals
#' alone. Hybrid intervals are drawn around their corrected estimates, beside the estimates that
#' lost. After `confint(all = TRUE)` the rows that were not rejected are grey. A null value other
#' than zero, such as a non-inferiority margin, is a dashed line.
#'
#' In a simulation or a lesson the true effects are known. Give them as `truth`, and the forest plot
#' marks each with a cross, which is orange where the interval misses it. If there are too many
#' intervals for a forest plot, use `which = "coverage"`. It draws the true effects against the
#' estimates, with the limits of the intervals as lines.
#'
#' @param x A result of [ci_adjust()], [confint()][confint.selinf_discoveries] or
#'   [pairwise_tests()], or some of its rows.
#' @param which `"forest"`, or `"coverage"`, which is the default if you give `compare`.
#' @param truth The true effects, as ratios if the intervals are. Name them as the forest plot names
#'   its rows: by id, or as `"id (contrast)"`. If the ids are numbers, names are not needed, and the
#'   effect for id 7 is then `truth[7]`.
#' @param compare For `"coverage"`, other intervals or posteriors of the same rows, whose limits are
#'   drawn dashed.
#' @param max_rows The most rows to draw. If there are more, those furthest from no effect are
#'   drawn. By default, a small plot shows only as many rows as have room for their labels.
#' @param labels A column to name the rows by. It may be in `x` or in the table that was tested.
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @inherit selinf_discoveries references
#' @examples
#' plot(confint(discover(prostate)))
#'
#' # Twenty 90% intervals. Two miss, and both are among the three that exclude zero.
#' set.seed(6)
#' effects <- rnorm(20, sd = 0.5)
#' hits <- discover(data.frame(estimate = rnorm(20, effects), se = 1), "none", alpha = 0.1)
#' plot(confint(hits, method = "none", all = TRUE), truth = effects)
#' @export
plot.selinf_intervals <- function(
  x,
  ...,
  max_rows = 40,
  labels = NULL,
  which = NULL,
  truth = NULL,
  compare = NULL
) {
  which <- which %||% if (is.null(compare)) "forest" else "coverage"
  if (check_plot_kind(which, c("forest", "coverage"), list(compare = compare)) == "coverage") {
    plot_coverage(x, truth, compare, ...)
  } else {
    max_rows <- if (!missing(max_rows)) max_rows
    draw_forest(x, no_effect_of(x), max_rows, ..., column = labels, truth = truth)
  }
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

are_adjusted <- function(x) !isFALSE(interval_methods[[attr(x, "method") %||% "FCR"]]$corrects)

no_intervals <- "Nothing was selected, so there are no intervals"

# What the base and the ggplot2 forest plots both draw: a `title`, the `rows` from the bottom up,
# their `labels` and their `lines`. Where the labels may come from another column, `names` are those
# by which `truth` is matched.
forest_scene <- function(x, no_effect, max_rows, column = NULL) {
  if (is.null(x$estimate)) {
    stop_lost_parts()
  }
  max_rows <- check_whole(max_rows, "max_rows", 1, 1000)
  if (!is.null(attr(x, "others", exact = TRUE)) && is.null(attr(x, "subset_of"))) {
    return(race_scene(x, max_rows))
  }
  distance <- abs(if (no_effect == 1) log(x$estimate) else x$estimate)
  rows <- utils::head(order(distance, decreasing = TRUE), max_rows)
  shown <- x[rows[order(x$estimate[rows])], ]
  is_pairs <- inherits(x, "selinf_pairwise")
  title <- if (is_pairs) {
    "Differences of means"
  } else if (is.null(x[["rejected"]])) {
    "Intervals for the selected"
  } else if (!are_adjusted(x)) {
    "Plain intervals"
  } else {
    sprintf("Simultaneous intervals (%s)", attr(x, "method"))
  }
  list(
    title = titled_part(title, nrow(shown), nrow(x), "largest"),
    labels = row_labels(shown, column = annotation_of(shown, column)),
    lines = forest_lines(shown),
    rows = shown,
    names = row_labels(shown)
  )
}

# Looks for `column` in a report, and then in the table that it was made from. Returns it in a list.
annotation_of <- function(x, column) {
  if (!is.null(column)) {
    is_own <- check_string(column, "labels") %in%
      names(x) ||
      is.null(attr(x, "annotations", exact = TRUE))
    table <- if (is_own) as.list(x) else stored_rows(x, "annotations")
    table[label_column(column, table)]
  }
}

# Each line has a `height`, a `centre`, limits, a `kind` of colour and its `label`.
lines_for <- function(rows, heights, centre, kind, label) {
  columns <- c(list(centre = centre), rows[c("lower", "upper")], list(kind = kind, label = label))
  new_table(c(list(height = heights), lapply(columns, rep_len, length(heights))))
}

# Adjusted intervals have the plain ones or the raw estimates just below them.
forest_lines <- function(shown) {
  at <- seq_len(nrow(shown))
  own <- as.list(shown)
  if (inherits(shown, "selinf_pairwise")) {
    kind <- ifelse(shown$rejected %in% TRUE, "found", "rest")
    return(lines_for(own, at, shown$estimate, kind, unname(scene_legend[kind])))
  }
  if (inherits(shown, "selinf_posteriors")) {
    no_limits <- list(lower = NA_real_, upper = NA_real_)
    raw <- lines_for(no_limits, at - 0.18, shown$estimate, "rest", "Estimate")
    return(rbind(lines_for(own, at + 0.12, shown$mean, "line", "Posterior"), raw))
  }
  corrects <- are_adjusted(shown)
  adjusted <- if (corrects) sprintf("Adjusted (%s)", attr(shown, "method")) else "Plain"
  plain <- lines_for(stored_rows(shown, "plain"), at - 0.18, NA_real_, "rest", "Plain")
  is_found <- (own[["rejected"]] %||% TRUE) %in% TRUE
  labels <- c(
    dark = "Not rejected",
    line = if (is.null(own[["rejected"]])) adjusted else "Rejected"
  )
  kind <- names(labels)[1 + is_found]
  if (!corrects) {
    return(lines_for(own, at, shown$estimate, kind, unname(labels[kind])))
  }
  rbind(lines_for(own, at + 0.12, shown$estimate, kind, unname(labels[kind])), plain)
}

# The winners and the best of the losers, with the best at the top.
race_scene <- function(x, max_rows) {
  others <- attr(x, "others")
  direction <- if (isTRUE(others$estimate[1] > x$estimate[1])) -1 else 1
  winners <- x[utils::head(order(-direction * x$estimate), max_rows), ]
  losers <- utils::head(others, max_rows - nrow(winners))
  plain <- stored_rows(winners, "plain")
  plain <- rbind(plain, losers[names(plain)])
  at <- rev(seq_len(nrow(plain)))
  won <- seq_len(nrow(winners))
  title <- if (nrow(x) == 1) "The winner and the others" else "The winners and the others"
  list(
    title = paste0(title, if (nrow(losers) < nrow(others)) sprintf(" (best %d)", nrow(plain))),
    rows = rbind(as.data.frame(winners)[names(plain)], losers[names(plain)])[at, ],
    labels = rev(c(row_labels(winners), row_labels(losers, attr(x, "keys", exact = TRUE)))),
    lines = rbind(
      lines_for(as.list(winners), at[won] + 0.12, winners$median, "line", "Corrected"),
      lines_for(plain, replace(at, won, at[won] - 0.18), plain$estimate, "rest", "Plain")
    )
  )
}

draw_forest <- function(x, no_effect, max_rows, ..., column = NULL, truth = NULL) {
  scene <- forest_scene(x, no_effect, max_rows %||% min(legible_rows(), 40), column)
  if (!is.null(truth)) {
    truth <- true_effects(x, truth, scene$rows$id, scene$names %||% scene$labels)
  }
  lines <- scene$lines
  count <- length(scene$labels)
  old <- widen_left_margin(scene$labels)
  on.exit(graphics::par(old))
  limits <- c(lines$lower, lines$upper, lines$centre, no_effect, attr(x, "margin"), truth)
  style <- open_plot(
    list(
      xlim = finite_range(limits[no_effect == 0 | limits > 0]),
      ylim = 0.5 + c(0, max(count, 1)),
      axes = count > 0,
      kinds = if (inherits(x, "selinf_pairwise")) c("found", "rest") else c("line", "rest"),
      yaxt = "n",
      ylab = "",
      xlab = if (no_effect == 1) "Ratio" else "Estimate",
      log = if (no_effect == 1) "x" else "",
      main = scene$title
    ),
    ...
  )
  if (count == 0) {
    return(draw_notice(no_intervals))
  }
  label_rows(style, seq_len(count), scene$labels)
  graphics::segments(no_effect, 0, y1 = count + 0.5, lty = 3)
  shades <- style$colours[lines$kind]
  graphics::abline(v = attr(x, "margin"), lty = 2, col = style$colours[["found"]])
  # A one-sided bound runs to the edge.
  edges <- range(graphics::grconvertX(0:1, "npc"))
  ends <- list(pmax(lines$lower, edges[1]), pmin(lines$upper, edges[2]))
  graphics::segments(ends[[1]], lines$height, ends[[2]], col = shades, lwd = 2)
  draw_points(style, lines$centre, lines$height, lines$kind, 0.8)
  labels <- stats::setNames(lines$label, lines$kind)[!duplicated(lines$kind)]
  margin <- if (!is.null(attr(x, "margin"))) c(found = "Null value")
  crosses <- if (!is.null(truth)) draw_true_effects(style, scene$rows, truth)
  counts <- lengths(list(labels, margin, crosses))
  add_legend(
    style,
    "above",
    c(labels, margin, crosses),
    lwd = 2,
    pch = rep(c(NA, NA, 4), counts),
    lty = rep(c(1, 2, NA), counts)
  )
}
