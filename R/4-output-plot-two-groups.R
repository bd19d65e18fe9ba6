#' @rdname selinf_two_groups
#' @export
plot.selinf_q_values <- function(x, which = NULL, ...) {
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

plot_pi0 <- function(x, ...) {
  open_plot(
    list(
      xlim = c(0, 1),
      ylim = finite_range(x$pi0.lambda, x$pi0.smooth, x$pi0, 1),
      xlab = expression(lambda),
      ylab = expression(hat(pi)[0](lambda)),
      main = sprintf("Share of true nulls: %s", rounded(x$pi0))
    ),
    ...
  )
  graphics::abline(h = x$pi0, col = colours[["found"]], lty = 2, lwd = 2)
  if (!is.null(x$pi0.smooth)) {
    graphics::lines(x$lambda, x$pi0.smooth, col = colours[["line"]], lwd = 2)
  }
  graphics::points(x$lambda, x$pi0.lambda, pch = 19, col = colours[["rest"]])
  add_legend(
    "topright",
    c(found = "Estimate", line = if (!is.null(x$pi0.smooth)) "Smoother"),
    lty = 2:1,
    lwd = 2
  )
}

plot_schweder <- function(x, ...) {
  m <- nrow(x$table) - x$n_missing
  ranks <- plotted_ranks(m)
  open_plot(
    list(
      xlim = c(0, 1),
      ylim = c(0, max(m, 1)),
      xlab = "1 - p",
      ylab = "Tests with a larger p-value",
      las = 0,
      main = "Schweder-Spjotvoll plot"
    ),
    ...
  )
  graphics::points(
    1 - order_statistics(x$table$p, ranks),
    m - ranks,
    pch = 19,
    cex = 0.5,
    col = colours[["rest"]]
  )
  graphics::abline(0, x$pi0 * m, col = colours[["line"]], lwd = 2)
  add_legend("topleft", c(line = sprintf("Slope: %s", counted(round(x$pi0 * m), "null"))), lwd = 2)
}

plot_q_curves <- function(x, ...) {
  ranks <- plotted_ranks(nrow(x$table) - x$n_missing)
  p <- pmax(order_statistics(x$table$p, ranks), least_plain_p)
  open_plot(
    list(
      xlim = finite_range(p, 1),
      ylim = c(0, 1),
      log = "x",
      xlab = "p-value",
      ylab = "False discovery rate",
      main = "Q-value and local fdr"
    ),
    ...
  )
  graphics::lines(p, order_statistics(x$qvalues, ranks), col = colours[["line"]], lwd = 2)
  if (!is.null(x$lfdr)) {
    graphics::lines(
      p,
      x$lfdr[match(p, pmax(x$table$p, least_plain_p))],
      col = colours[["found"]],
      lwd = 2,
      lty = 2
    )
  }
  add_legend(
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
  open_plot(
    list(
      xlim = range(x$breaks),
      ylim = c(0, max(bins$counts, bins$f, null_counts)),
      xlab = "z-value",
      ylab = "Tests",
      las = 0,
      main = sprintf(
        "Null: delta %.2f, sigma %.2f, p0 %.3f",
        null[["delta"]],
        null[["sigma"]],
        null[["p0"]]
      )
    ),
    ...
  )
  draw_bars(x$breaks, bins$counts)
  draw_bars(x$breaks, (1 - x$curve) * bins$counts, colours[["found"]])
  graphics::lines(bins$x, bins$f, col = colours[["third"]], lwd = 2)
  graphics::lines(bins$x, null_counts, col = colours[["line"]], lwd = 2, lty = 2)
  graphics::points(x$z.2, rep(graphics::par("usr")[3] / 2, 2), pch = 17, col = colours[["fifth"]])
  labels <- c(third = "Fitted", line = "Null", found = "Non-null", fifth = "fdr = 0.2")
  add_legend("topright", labels, lty = c(1, 2, NA, NA), pch = c(NA, NA, 15, 17), lwd = 2)
}

plot_fdr_curves <- function(x, ...) {
  open_plot(
    list(
      xlim = range(x$breaks),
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
    col = colours[names(labels)],
    lty = c(1, 2, 2),
    lwd = 2
  )
  add_legend("bottom", labels, lty = c(1, 2, 2), lwd = 2)
}

plot_power <- function(x, ...) {
  open_plot(
    list(
      xlim = c(0, 1),
      ylim = c(0, 1),
      xlab = "fdr level",
      ylab = "Share of the non-null tests",
      main = sprintf("Power: Efdr = %.2f", chosen_efdr(x))
    ),
    ...
  )
  graphics::abline(v = 0.2, lty = 3, col = colours[["rest"]])
  graphics::lines(x$cdf1, col = colours[["line"]], lwd = 2)
}
