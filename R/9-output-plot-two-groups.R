#' @rdname selinf_two_groups
#' @export
plot.selinf_q_values <- function(x, which = NULL, ..., rng = NULL) {
  # In the qvalue package, the second argument of plot() is the range.
  if (is.numeric(which) || !is.null(rng)) {
    plot_q_range(x, rng %||% which, ...)
    return(invisible(x))
  }
  offered <- c(if (!is.null(x$lambda)) "pi0", "histogram", "schweder", "fdr")
  switch(
    check_choice(which %||% offered[1], offered, "which"),
    pi0 = plot_pi0(x, ...),
    histogram = plot_p_histogram(x$table$p, x$significant, x$pi0, ...),
    schweder = plot_schweder(x, ...),
    fdr = plot_q_curves(x, ...)
  )
  invisible(x)
}

#' @rdname selinf_two_groups
#' @importFrom graphics hist
#' @export
hist.selinf_q_values <- function(x, ...) plot.selinf_q_values(x, "histogram", ...)

# What each cut-off on the q-value within `rng` would give.
plot_q_range <- function(x, rng, ...) {
  rng <- check_numbers(rng, "rng")
  if (length(rng) != 2 || rng[1] < 0 || rng[1] >= rng[2] || rng[2] > 1) {
    stop_argument("rng", "two increasing numbers from 0 to 1", rng)
  }
  below <- sum(x$qvalues < rng[1], na.rm = TRUE)
  tests <- below + plotted_ranks(sum(x$qvalues <= rng[2], na.rm = TRUE) - below)
  q <- order_statistics(x$qvalues, tests)
  old <- graphics::par(mfrow = c(2, 2), mar = c(4.1, 4.1, 3.6, 1.1))
  on.exit(graphics::par(old))
  plot.selinf_q_values(x, NULL, ...)
  panel <- function(across, up, xlab, ylab) {
    limits <- list(xlim = finite_range(across), ylim = finite_range(up))
    style <- open_plot(c(limits, list(xlab = xlab, ylab = ylab, kinds = "line")), ...)
    if (length(tests) == 0) {
      return(draw_notice("No q-value is in the range"))
    }
    type <- if (length(tests) == 1) "p" else "l"
    graphics::lines(across, up, type = type, col = style$colours[["line"]], lwd = 2)
  }
  panel(order_statistics(x$table$p, tests), q, "p-value", "q-value")
  panel(q, tests, "Cut-off on the q-value", "Discoveries")
  panel(tests, q * tests, "Discoveries", "Expected false ones")
}

plot_pi0 <- function(x, ...) {
  style <- open_plot(
    list(
      xlim = c(0, 1),
      ylim = finite_range(x$pi0.lambda, x$pi0.smooth, x$pi0, 1),
      kinds = c("dark", "line"),
      xlab = "From the p-values above (lambda)",
      ylab = "Estimated share",
      main = sprintf("Share of true nulls: %s", rounded(x$pi0))
    ),
    ...
  )
  graphics::abline(h = x$pi0, col = style$colours[["found"]], lty = 2, lwd = 2)
  if (!is.null(x$pi0.smooth)) {
    graphics::lines(x$lambda, x$pi0.smooth, col = style$colours[["line"]], lwd = 2)
  }
  draw_points(style, x$lambda, x$pi0.lambda, "dark")
  add_legend(
    style,
    "above",
    c(found = "Estimate", line = if (!is.null(x$pi0.smooth)) "Smoother"),
    lty = 2:1,
    lwd = 2
  )
}

plot_schweder <- function(x, ...) {
  m <- nrow(x$table) - x$n_missing
  ranks <- plotted_ranks(m)
  style <- open_plot(
    list(
      xlim = c(0, 1),
      ylim = c(0, max(m, 1)),
      kinds = c("rest", "line"),
      xlab = "1 - p",
      ylab = "Tests with a larger p-value",
      main = "Schweder-Spjotvoll plot"
    ),
    ...
  )
  draw_points(style, 1 - order_statistics(x$table$p, ranks), m - ranks, "rest", 0.6)
  # A pi0 of 1 is a cap or a fallback, and says nothing about the points. The slope of the line is
  # then estimated from the p-values above 0.5.
  is_estimate <- x$pi0 < 1
  nulls <- if (is_estimate) x$pi0 * m else min(2 * sum(x$table$p > 0.5, na.rm = TRUE), m)
  graphics::abline(0, nulls, col = style$colours[["line"]], lwd = 2)
  lines <- c(line = sprintf("Slope: %s", counted(round(nulls), "null")))
  if (!is_estimate) {
    graphics::abline(0, m, col = style$colours[["rest"]], lty = 2, lwd = 2)
    lines <- c(line = paste0(lines, ", from p > 0.5"), rest = "All null, as the q-values assume")
  }
  add_legend(style, "topleft", lines, lty = seq_along(lines), lwd = 2)
}

plot_q_curves <- function(x, ...) {
  ranks <- plotted_ranks(nrow(x$table) - x$n_missing)
  p <- pmax(order_statistics(x$table$p, ranks), least_plain_p)
  style <- open_plot(
    list(
      xlim = finite_range(p, 1),
      ylim = c(0, 1),
      kinds = c("line", "found"),
      log = "x",
      xlab = "p-value",
      ylab = "False discovery rate",
      main = "Q-value and local fdr"
    ),
    ...
  )
  graphics::lines(p, order_statistics(x$qvalues, ranks), col = style$colours[["line"]], lwd = 2)
  if (!is.null(x$lfdr)) {
    graphics::lines(
      p,
      x$lfdr[match(p, pmax(x$table$p, least_plain_p))],
      col = style$colours[["found"]],
      lwd = 2,
      lty = 2
    )
  }
  add_legend(
    style,
    "topleft",
    c(line = "q-value", found = if (!is.null(x$lfdr)) "Local fdr"),
    lty = 1:2,
    lwd = 2
  )
}

#' @rdname selinf_two_groups
#' @export
plot.selinf_local_fdr <- function(x, which = "histogram", ...) {
  switch(
    check_choice(which, c("histogram", "fdr", "power"), "which"),
    histogram = plot_z_histogram(x, ...),
    fdr = plot_fdr_curves(x, ...),
    power = plot_power(x, ...)
  )
  invisible(x)
}

# The layouts behind local_fdr(plot = 1) to 4.
#' @export
plot.selinf_local_fdr_panels <- function(x, panels, main, ...) {
  class(x) <- "selinf_local_fdr"
  others <- list(NULL, "fdr", "power", c("fdr", "power"))[[panels]]
  if (panels > 1) {
    old <- graphics::par(mfrow = c(1, 1 + length(others)))
    on.exit(graphics::par(old))
  }
  if (identical(main, " ")) {
    plot_z_histogram(x)
  } else {
    plot_z_histogram(x, main = main)
  }
  for (which in others) {
    plot.selinf_local_fdr(x, which)
  }
}

plot_z_histogram <- function(x, ...) {
  bins <- as.data.frame(x$mat)
  null <- x[["null"]]["estimate", ]
  null_counts <- null[["p0"]] * if (x$nulltype == "theoretical") bins$f0theo else bins$f0
  style <- open_plot(
    list(
      xlim = range(x$breaks),
      ylim = c(0, max(bins$counts, bins$f, null_counts)),
      kinds = c("found", "fill"),
      xlab = "z-value",
      ylab = "Tests",
      main = sprintf(
        "Null: mean %.2f, SD %.2f, share %.3f",
        null[["delta"]],
        null[["sigma"]],
        null[["p0"]]
      )
    ),
    ...
  )
  draw_bars(x$breaks, bins$counts, style$colours[["fill"]])
  draw_bars(x$breaks, (1 - x$curve) * bins$counts, style$colours[["found"]])
  graphics::lines(bins$x, bins$f, col = style$colours[["third"]], lwd = 2)
  graphics::lines(bins$x, null_counts, col = style$colours[["line"]], lwd = 2, lty = 2)
  graphics::points(
    x$z.2,
    rep(graphics::par("usr")[3] / 2, 2),
    pch = 17,
    col = style$colours[["fifth"]]
  )
  labels <- c(third = "Fitted", line = "Null", found = "Non-null", fifth = "fdr = 0.2")
  add_legend(
    style,
    "above",
    labels,
    seg.len = 1.2,
    lty = c(1, 2, NA, NA),
    pch = c(NA, NA, 15, 17),
    lwd = 2
  )
}

plot_fdr_curves <- function(x, ...) {
  style <- open_plot(
    list(
      xlim = range(x$breaks),
      kinds = c("found", "line", "third"),
      ylim = c(0, 1.05),
      xlab = "z-value",
      ylab = "False discovery rate",
      main = "Local and tail-area rates"
    ),
    ...
  )
  labels <- c(found = "Local fdr", line = "Left Fdr", third = "Right Fdr")
  graphics::matlines(
    x$mat[, "x"],
    cbind(x$curve, pmin(x$mat[, 3:4], 1)),
    col = style$colours[names(labels)],
    lty = c(1, 2, 2),
    lwd = 2
  )
  add_legend(style, "above", labels, lty = c(1, 2, 2), lwd = 2)
}

plot_power <- function(x, ...) {
  style <- open_plot(
    list(
      xlim = c(0, 1),
      ylim = c(0, 1),
      kinds = "line",
      xlab = "fdr level",
      ylab = "Share of the non-null tests",
      main = sprintf("Power: Efdr = %.2f", chosen_efdr(x))
    ),
    ...
  )
  graphics::abline(v = 0.2, lty = 3, col = style$colours[["rest"]])
  graphics::lines(x$cdf1, col = style$colours[["line"]], lwd = 2)
}
