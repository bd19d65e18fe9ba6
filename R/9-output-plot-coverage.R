# Intervals beside the true effects, for simulations and lessons.

# `for_coverage` is a named list of the arguments that only the plot "coverage" uses.
check_plot_kind <- function(which, offered, for_coverage) {
  which <- check_choice(which, offered, "which")
  given <- names(Filter(Negate(is.null), for_coverage))
  if (length(given) > 0 && which != "coverage") {
    stop_selinf("argument", sprintf('`%s` is only for the plot "coverage".', given[1]))
  }
  which
}

# The true effect of each of the `rows`. If the input had no ids, the ids are positions in it.
true_effects <- function(rows, truth) {
  truth <- as_numbers(truth, "truth")
  labels <- row_labels(rows)
  at <- if (!is.null(names(truth))) {
    refuse_first(duplicated(names(truth)), names(truth), "truth", "have distinct names")
    match(labels, names(truth))
  } else if (is.numeric(rows$id) && identical(labels, id_text(rows$id))) {
    match(rows$id, seq_along(truth))
  } else {
    rep(NA, nrow(rows))
  }
  if (anyNA(at)) {
    problem <- sprintf(
      "`truth` has no value for the row %s.",
      quoted(labels[is.na(at)][1])
    )
    advice <- "Name its values by id. Only ids that are numbers can be found by position."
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

plot_coverage <- function(x, truth, compare, ...) {
  if (is.null(truth)) {
    stop_required("truth")
  }
  has_limits <- function(x) {
    is.data.frame(x) && all(c("id", "estimate", "lower", "upper") %in% names(x))
  }
  if (!has_limits(x)) {
    stop_lost_parts()
  }
  if (!is.null(compare) && !has_limits(compare)) {
    stop_argument("compare", "intervals or posteriors", compare)
  }
  reports <- c(list(x), if (!is.null(compare)) list(compare))
  effects <- lapply(reports, true_effects, truth)
  missed <- Map(misses_truth, reports, effects)
  limits <- unlist(lapply(reports, function(report) c(report$lower, report$upper)))
  style <- open_plot(
    list(
      xlim = finite_range(x$estimate),
      ylim = finite_range(effects[[1]], limits),
      xlab = "Estimate",
      ylab = "True effect",
      main = sprintf("True effects and %s", counted(nrow(x), "interval"))
    ),
    ...
  )
  if (nrow(x) == 0) {
    return(draw_notice(no_intervals))
  }
  draw_points(style, x$estimate, effects[[1]], ifelse(missed[[1]] %in% TRUE, "found", "rest"), 0.6)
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
  no_effect <- attr(report, "no_effect") %||% as.double(isTRUE(attr(report, "exponentiate")))
  rows <- as.data.frame(report)[order(report$estimate)[plotted_ranks(nrow(report))], ]
  curves <- intersect(c("lower", "upper", "mean"), names(rows))
  for (side in split(rows, rows$estimate > no_effect)) {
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
