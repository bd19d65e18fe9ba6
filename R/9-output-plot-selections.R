#' Plot a selection in the plane of estimates and standard errors
#'
#' A threshold on the statistic appears as a pair of straight lines through the origin. A threshold
#' on the posterior loss is curved, since the prior counts for more where the standard error is
#' large. The plot only shows the rule, and gives no guarantee.
#'
#' @param x A selection, or a rule from [sabayes_rule()].
#' @param data A table of estimates: see [selinf-tables].
#' @param compare Another selection, whose boundary is drawn dashed.
#' @inheritParams plot.selinf_discoveries
#' @return `x`, invisibly.
#' @inherit sabayes references
#' @examples
#' plot(select_abs(4.479), moderate(swirl), compare = select_abs(2.64))
#' @export
plot.selinf_selection <- function(x, data, ..., compare = NULL) {
  if (missing(data) || !is_table(data)) {
    stop_argument("data", "a table of estimates", if (!missing(data)) data)
  }
  rows <- precision_rows(data)
  rows <- rows[order(abs(rows$estimate / rows$se), decreasing = TRUE), ]
  rows <- rows[
    unique(c(seq_len(min(nrow(rows), 5000)), round(seq(1, nrow(rows), length.out = 10000)))),
  ]
  verdict <- native(rs_apply_selection(rows, selection_columns(x, NULL, 1)))
  kind <- ifelse(verdict$selected == 1, "found", ifelse(verdict$too_strong == 1, "fourth", "rest"))
  # A few huge standard errors would squeeze the rest.
  shown <- rows$se <= max(stats::quantile(rows$se, 0.99), rows$se[kind != "rest"]) |
    nrow(rows) < 200
  rows <- rows[shown, ]
  kind <- kind[shown]
  style <- open_plot(
    list(
      xlim = c(-1, 1) * max(abs(rows$estimate)),
      ylim = c(0, 1.25 * max(rows$se)),
      xlab = "Estimate",
      ylab = "Standard error",
      main = if (all(shown)) "Selection" else "Selection (without the largest standard errors)"
    ),
    ...
  )
  draw_points(style, rows$estimate, rows$se, kind, ifelse(kind == "fourth", 0.8, 0.4))
  draw_selection(x, rows, col = style$colours[["line"]], lty = 1)
  if (!is.null(compare)) {
    draw_selection(check_selection(compare), rows, col = style$colours[["third"]], lty = 2)
  }
  points <- c(
    found = "Selected",
    rest = "Not selected",
    fourth = if ("fourth" %in% kind) "Passed over as too large"
  )
  add_legend(style, "above", points, pch = 16)
  add_legend(
    style,
    "top",
    c(line = format(x), third = if (!is.null(compare)) format(compare)),
    lty = 1:2,
    lwd = 2
  )
  invisible(x)
}

draw_selection <- function(selection, rows, ...) {
  se <- max(rows$se) * seq(0.02, 1, length.out = 150)
  limits <- selection_columns(selection, NULL, 1)
  ends <- if (selection$kind == "loss") {
    unknown <- rep(NA_real_, length(se))
    typical <- list(
      se = se,
      df = rep(stats::median(rows$df), length(se)),
      se_prior = unknown,
      df_prior = unknown
    )
    native(rs_loss_regions(typical, limits))
  } else {
    rep(list(c(limits$lower, limits$upper)), length(se))
  }
  # The k-th boundary out from zero, on each side.
  for (side in c(-1, 1)) {
    outwards <- lapply(ends, function(end) sort(side * end[is.finite(end) & side * end > 0]))
    boundary <- function(k) side * se * vapply(outwards, `[`, 0, k)
    for (k in seq_len(max(lengths(outwards)))) {
      graphics::lines(boundary(k), se, lwd = 2, ...)
    }
    # Where the rule stops selecting, its inner and outer boundaries meet.
    for (i in which(lengths(outwards) == 2 & c(lengths(outwards)[-1], NA) == 0)) {
      graphics::lines(side * se[i] * outwards[[i]], se[c(i, i)], lwd = 2, ...)
    }
  }
}
