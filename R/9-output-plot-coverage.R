# Intervals beside the true effects, for simulations and lessons.

# `for_coverage` is a named list of the arguments that only the plot "coverage" uses.
check_plot_kind <- function(which, offered, for_coverage) {
  which <- check_choice(which, offered, "which")
  given <- names(without_nulls(for_coverage))
  if (length(given) > 0 && which != "coverage") {
    stop_selinf("argument", sprintf('`%s` is only for the plot "coverage".', given[1]))
  }
  which
}

# The value of a report's estimates that means no effect: 1 for ratios, and otherwise 0.
no_effect_of <- function(x) attr(x, "no_effect") %||% as.double(isTRUE(attr(x, "exponentiate")))

# The true effect of each of the rows of `x`, which have these `ids` and `labels`. If the input had
# no ids, the ids are positions in it.
true_effects <- function(x, truth, ids = x$id, labels = row_labels(x)) {
  truth <- as_numbers(truth, "truth")
  if (no_effect_of(x) == 1) {
    refuse_first(truth <= 0, truth, "truth", "hold ratios, as the intervals do, and not their logs")
  }
  at <- if (!is.null(names(truth))) {
    refuse_first(duplicated(names(truth)), names(truth), "truth", "have distinct names")
    match(labels, names(truth))
  } else if (is.numeric(ids) && identical(labels, id_text(ids))) {
    match(ids, seq_along(truth))
  } else {
    rep(NA, length(ids))
  }
  if (anyNA(at)) {
    problem <- sprintf(
      "`truth` has no value for the row %s.",
      quoted(labels[is.na(at)][1])
    )
    advice <- "Name its values in that form. Only ids that are numbers are found by position."
    stop_selinf("argument", problem, advice)
  }
  bare(truth)[at]
}

misses_truth <- function(rows, truth) truth < rows$lower | truth > rows$upper

# Marks the true effects in a forest plot, and returns their entries for its legend.
draw_true_effects <- function(style, rows, truth) {
  missed <- misses_truth(rows, truth) %in% TRUE
  kind <- ifelse(missed, "found", "third")
  graphics::points(truth, seq_along(truth), pch = 4, lwd = 2, col = style$colours[kind])
  c(third = "True effect", found = if (any(missed)) sprintf("Missed (%s)", counted(sum(missed))))
}

# A list of `x` and any report to `compare` it with, which must have limits on the same scale.
compared_reports <- function(x, compare) {
  has_limits <- function(x) {
    is.data.frame(x) && all(c("id", "estimate", "lower", "upper") %in% names(x))
  }
  if (!has_limits(x)) {
    stop_lost_parts()
  }
  if (!is.null(compare) && !has_limits(compare)) {
    stop_argument("compare", "intervals or posteriors", compare)
  }
  if (!is.null(compare) && no_effect_of(compare) != no_effect_of(x)) {
    stop_selinf(
      "argument",
      "`x` and `compare` must both be ratios, or neither.",
      "Give both the same `exponentiate`."
    )
  }
  c(list(x), if (!is.null(compare)) list(compare))
}

plot_coverage <- function(x, truth, compare, ...) {
  if (is.null(truth)) {
    stop_required("truth")
  }
  reports <- compared_reports(x, compare)
  are_ratios <- no_effect_of(x) == 1
  effects <- lapply(reports, true_effects, truth)
  missed <- Map(misses_truth, reports, effects)
  limits <- unlist(lapply(reports, function(report) c(report$lower, report$upper)))
  style <- open_plot(
    list(
      xlim = finite_range(x$estimate),
      ylim = finite_range(effects[[1]], limits[limits > 0 | !are_ratios]),
      log = if (are_ratios) "xy" else "",
      xlab = "Estimate",
      ylab = "True effect",
      main = sprintf("True effects and %s", counted(nrow(x), "interval"))
    ),
    ...
  )
  if (nrow(x) == 0) {
    return(draw_notice(no_intervals))
  }
  kind <- ifelse(missed[[1]] %in% TRUE, "found", "rest")
  draw_points(style, x$estimate, effects[[1]], kind, if (nrow(x) > 300) 0.6 else 1)
  add_legend(style, "topleft", c(rest = "Covered", found = "Missed"), pch = 16)
  kinds <- c("line", "third")[seq_along(reports)]
  for (i in seq_along(reports)) {
    draw_limits(reports[[i]], col = style$colours[[kinds[i]]], lty = i)
  }
  shares <- vapply(missed, function(missed) 100 * mean(missed, na.rm = TRUE), 0)
  labels <- sprintf("%s: %.1f%% missed", vapply(reports, interval_name, ""), shares)
  add_legend(style, "above", stats::setNames(labels, kinds), lty = seq_along(kinds), lwd = 2)
}

# Draws the limits, and any posterior means, as lines. Each side of no effect gets separate lines,
# because a selection leaves a gap between the two sides.
draw_limits <- function(report, ...) {
  rows <- as.data.frame(report)[order(report$estimate)[plotted_ranks(nrow(report))], ]
  curves <- intersect(c("lower", "upper", "mean"), names(rows))
  for (side in split(rows, rows$estimate > no_effect_of(report))) {
    graphics::matlines(side$estimate, side[curves], lwd = c(2, 2, 1), ...)
  }
}

interval_name <- function(report) {
  if (inherits(report, "selinf_posteriors")) {
    capitalised(paste(attr(report, "effect"), "effects"))
  } else if (are_adjusted(report)) {
    attr(report, "method") %||% "Others"
  } else {
    "Plain"
  }
}
