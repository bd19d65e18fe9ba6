#' Plot selection-adjusted posteriors
#'
#' * `"posteriors"` draws the posteriors of some rows, beside the unadjusted ones under a flat
#'   prior. The chance of no effect is given in the legend, and the area under the curve is the
#'   remaining probability.
#' * `"shrinkage"` draws the posterior means and intervals against the estimates.
#' * `"coverage"`, for simulations, draws the true effects against the estimates, with the posterior
#'   means and limits as lines.
#'
#' @param x A result of [sabayes()], or some of its rows.
#' @param which The plot. The default is `"coverage"` if you give `truth`. Otherwise it is
#'   `"posteriors"` if you give `rows` or there are at most four, and `"shrinkage"` if not.
#' @param rows The rows whose posteriors to draw, at most four: positions, or ids as text. The
#'   default is the first four.
#' @inheritParams plot.selinf_intervals
#' @return `x`, invisibly.
#' @inherit sabayes references
#' @examples
#' posteriors <- sabayes(discover(moderate(swirl), alpha = 0.1))
#' plot(posteriors)
#' plot(posteriors, rows = "6239")
#' @export
plot.selinf_posteriors <- function(
  x,
  which = NULL,
  ...,
  rows = NULL,
  truth = NULL,
  compare = NULL
) {
  usual <- if (nrow(x) <= 4 || !is.null(rows)) "posteriors" else "shrinkage"
  which <- which %||% if (is.null(truth)) usual else "coverage"
  which <- check_plot_kind(
    which,
    c("posteriors", "shrinkage", "coverage"),
    list(truth = truth, compare = compare)
  )
  if (which == "coverage") {
    plot_coverage(x, truth, compare, ...)
  } else if (which == "shrinkage") {
    plot_shrinkage(x, ...)
  } else {
    at <- if (is.null(rows)) {
      utils::head(which(!is.na(x$median)), 4)
    } else {
      chosen_rows(rows, x$id, "rows")
    }
    if (length(at) > 4) {
      stop_argument("rows", "at most four rows", rows)
    }
    plot_posterior_densities(x[at[!is.na(x$median[at])], ], ...)
  }
  invisible(x)
}

# Ratios are drawn as their logs, because the model is stated on that scale.
on_log_scale <- function(x) {
  for (name in if (isTRUE(attr(x, "exponentiate"))) effect_columns) {
    x[[name]] <- log(x[[name]])
  }
  x
}

axis_label <- function(x, label) paste0(label, if (isTRUE(attr(x, "exponentiate"))) " (log ratio)")

plot_posterior_densities <- function(x, ...) {
  rows <- posterior_inputs(x)
  x <- on_log_scale(x)
  priors <- attr(x, "priors", exact = TRUE)
  margin <- (x$upper - x$lower) / 4
  limits <- finite_range(
    x$lower - margin,
    x$upper + margin,
    rows$estimate - 3.5 * rows$se,
    rows$estimate + 3.5 * rows$se
  )
  grid <- sort(c(
    seq(limits[1], limits[2], length.out = 600),
    x$mode[x$mode > limits[1] & x$mode < limits[2]]
  ))
  adjusted <- vapply(
    seq_len(nrow(rows)),
    function(i) {
      limits <- input_limits(rows[i, ], x)
      prior <- if (is.null(priors)) attr(x, "prior") else priors[[rows$group[i]]]
      native(rs_posterior_density(rows[i, ], prior_columns(prior), limits, attr(x, "effect"), grid))
    },
    grid
  )
  plain <- vapply(
    seq_len(nrow(rows)),
    function(i) stats::dt((grid - rows$estimate[i]) / rows$se[i], rows$df[i]) / rows$se[i],
    grid
  )
  subject <- if (nrow(rows) == 1) paste("Posterior of", row_labels(x)) else "Posteriors"
  style <- open_plot(
    list(
      xlim = limits,
      ylim = c(0, 1.05 * max(finite_range(adjusted, plain))),
      xlab = axis_label(x, "Effect"),
      kinds = c("line", "found", "third", "fourth"),
      ylab = "Posterior density",
      main = sprintf("%s under %s effects", subject, attr(x, "effect"))
    ),
    ...
  )
  if (nrow(rows) == 0) {
    return(draw_notice("There are no posteriors"))
  }
  shades <- c("line", "found", "third", "fourth")[seq_len(nrow(rows))]
  graphics::segments(
    0,
    0,
    y1 = max(finite_range(adjusted, plain)),
    lty = 3,
    col = style$colours[["rest"]]
  )
  graphics::matlines(
    grid,
    cbind(plain, adjusted),
    col = style$colours[shades],
    lty = rep(2:1, each = nrow(rows)),
    lwd = rep(1:2, each = nrow(rows))
  )
  labels <- stats::setNames(
    c(curve_labels(x), "Unadjusted"),
    c(shades, if (nrow(rows) == 1) "line" else "rest")
  )
  is_adjusted <- seq_along(labels) <= nrow(rows)
  add_legend(style, "above", labels, lty = 2 - is_adjusted, lwd = 1 + is_adjusted)
}

# A density cannot show a point mass at zero, so the label gives it. Otherwise an effect would look
# certain.
curve_labels <- function(x) {
  names <- if (nrow(x) == 1) "Adjusted" else row_labels(x)
  at_zero <- round(100 * (x[["prob_zero"]] %||% numeric(nrow(x))))
  ifelse(at_zero > 0, sprintf("%s (%.0f%% at zero)", names, at_zero), names)
}

plot_shrinkage <- function(x, ...) {
  shown <- as.data.frame(x)[order(x$estimate %||% numeric())[plotted_ranks(nrow(x))], ]
  shown <- on_log_scale(with_attributes(shown, exponentiate = attr(x, "exponentiate")))
  style <- open_plot(
    list(
      xlim = finite_range(shown$estimate),
      ylim = finite_range(shown$lower, shown$upper, shown$estimate),
      kinds = c("line", "found"),
      xlab = axis_label(x, "Estimate"),
      ylab = axis_label(x, "Effect"),
      main = "Estimates and their posteriors"
    ),
    ...
  )
  graphics::segments(shown$estimate, shown$lower, y1 = shown$upper, col = "grey80")
  graphics::abline(h = 0, lty = 3, col = style$colours[["rest"]])
  graphics::abline(0, 1, col = style$colours[["found"]], lty = 2, lwd = 2)
  draw_points(style, shown$estimate, shown$mean, "line", 0.6)
  labels <- c(line = "Posterior mean", rest = "Interval", found = "No shrinkage")
  add_legend(style, "topleft", labels, pch = c(16, NA, NA), lty = c(NA, 1, 2), lwd = 2)
}
