#' Plot discoveries
#'
#' * `"boundary"` draws the smallest p-values by rank, against the critical values of the procedure.
#'   With prior weights it draws `p / weights`. For discrete tests it adds BH's line,
#'   \eqn{i \alpha / n}. `compare` adds the critical values of other methods.
#' * `"adjusted"` draws the raw and the adjusted p-values by rank.
#' * `"histogram"` draws all the p-values. True nulls spread evenly, so look for a flat floor with a
#'   spike at 0. Any other shape suggests that the p-values are not valid, which no adjustment
#'   repairs.
#' * `"volcano"` draws \eqn{-\log_{10} p} against the estimate, and `"ma"` the estimate against the
#'   mean of the row's data, from [row_tests()], limma, edgeR, DESeq2 or a column `average`.
#' * `"qq"` draws the p-values against those that null tests would give. If the tests are null and
#'   independent, each point lies in the band with probability 0.95. The legend gives the
#'   [inflation][selinf_discoveries].
#' * `"manhattan"` draws \eqn{-\log_{10} p} along the genome, from columns of chromosomes and
#'   positions. `"locus"` draws one locus or region of [discover_loci()], and its surroundings.
#' * `"weights"` draws the weights that were learnt from a [covariate][covariates], with a line for
#'   each fold. `"strata"` draws a histogram of the p-values for each range of the covariate. Every
#'   histogram should be flat on the right.
#' * `"studies"`, for [discover_replicated()], draws one study's estimates against another's, or
#'   else their p-values.
#' * `"families"`, for [discover_families()], draws the tests of the strongest families, and shades
#'   the families that were selected.
#' * `"matrix"`, for [cor_tests()], draws the correlations and marks the discoveries. With more than
#'   60 variables, it colours only the discoveries.
#' * `"graph"`, for [discover_graph()], draws the graph as it was planned, and marks what was
#'   rejected.
#' * `"tree"`, for [discover_tree()], draws the part of the tree that was tested.
#'
#' With millions of tests, only as many points are drawn as a device can show. A result of
#' [discover_shards()] keeps enough counts for the histogram and the QQ plot, and shows only its
#' discoveries in the other plots.
#'
#' A few tiny p-values would flatten all the rest, so an axis of \eqn{-\log_{10} p} stops short of
#' extreme values. A value is extreme if it is over four times as high as both Bonferroni's cut-off
#' and the first test outside the strongest 0.1%. Such values are drawn as triangles at the top, and
#' the legend says how high they reach. Give `ylim` to choose the range yourself.
#'
#' @param x A result of [discover()] or of one of its relatives.
#' @param which The plot. The default is `"manhattan"` for loci, and otherwise the first of
#'   `"studies"`, `"families"`, `"graph"`, `"tree"`, `"weights"`, `"matrix"`, `"boundary"` and
#'   `"adjusted"` that the result has.
#' @param max_rank How many of the smallest p-values to show. The default is the end of `xlim`, or
#'   else about twice the discoveries.
#' @param labels How many of the strongest discoveries to name. In a Manhattan plot, only the top of
#'   each peak is named. You may instead give the column to take the names from, as in `"symbol"`,
#'   or `c(symbol = 20)` for twenty names. A row that is blank in that column is named by its id.
#' @param panels Whether each `contrast` gets a panel of its own, in the volcano, MA, QQ and
#'   Manhattan plots. By default there are panels if there are two to nine contrasts.
#' @param studies The names or positions of the two studies to draw. The default is the first two.
#' @param locus The id of the locus to draw, or its position among those found. The default is the
#'   strongest.
#' @param compare Other methods of [p_adjust()], whose critical values at the same level are added
#'   to the boundary plot. The legend says how many tests each would reject. This is for teaching:
#'   a method that is picked after seeing the plot has no guarantee.
#' @param ... Graphical parameters, such as `main`, `xlim`, `log` or `las`. The first value of `col`
#'   is the main colour, which marks the discoveries, and the second is for the rest. `pch` does the
#'   same for the symbols, and `cex` scales them. The legend changes to match.
#' @return `x`, invisibly.
#' @seealso [autoplot()][autoplot.selinf_discoveries], for ggplots.
#' @references Schweder T, Spjotvoll E (1982). Plots of P-values to evaluate many tests
#'   simultaneously. *Biometrika* 69, 493-502.
#' @examples
#' hits <- discover(prostate, alpha = 0.1)
#' plot(hits)
#' plot(hits, compare = c("holm", "BY"))
#' plot(hits, "adjusted")
#' plot(hits, "histogram")
#' plot(hits, "volcano")
#' plot(hits, "qq")
#' @export
plot.selinf_discoveries <- function(
  x,
  which = NULL,
  ...,
  max_rank = NULL,
  labels = 10,
  studies = NULL,
  locus = NULL,
  panels = NULL,
  compare = NULL
) {
  offered <- plots_of(x)
  which <- check_choice(which %||% offered[1], union(offered, scene_names), "which")
  rivals <- rival_results(x, which, compare)
  if (which %in% scene_names) {
    limits <- list(...)[intersect(c("xlim", "ylim"), ...names())]
    draw_scenes(scenes_of(x, which, panels, labels, limits, studies, locus), ...)
    return(invisible(x))
  }
  asked <- asked_ranks(...)
  max_rank <- check_number(
    max_rank %||%
      asked[2] %||%
      max(2 * x$n_rejected, 2 * vapply(rivals, `[[`, 0, "n_rejected"), 50),
    "max_rank",
    function(x) x >= 1,
    "at least 1"
  )
  ranks <- plotted_ranks(
    min(floor(max_rank), count_present(x$ranked_values %||% x$table$p)),
    c(x$n_rejected + 0:1, if (!is.null(asked)) seq(asked[1], asked[2], length.out = 1000))
  )
  switch(
    which,
    boundary = plot_boundary(x, ranks, rivals, ...),
    adjusted = plot_adjusted(x, ranks, ...),
    histogram = plot_p_histogram(x$table$p, x$table$rejected, ..., counts = x[["histogram"]]),
    weights = plot_weights(x, ...),
    strata = plot_strata(x, ...),
    families = plot_families(with_label_column(x, labels), ...),
    matrix = plot_correlations(x, ...),
    graph = plot_graph(x, ...),
    tree = plot_tree(x, ...)
  )
  invisible(x)
}

# What the methods in `compare` make of the same p-values, at the same level.
rival_results <- function(x, which, compare) {
  if (is.null(compare)) {
    return(list())
  }
  compare <- check_choices(compare, names(stepwise_methods), "compare")
  is_plain <- x$method %in%
    names(stepwise_methods) &&
    is.null(x[["weights"]] %||% x[["shards"]] %||% x[["loci"]] %||% x[["ranked_values"]])
  if (which != "boundary") {
    stop_selinf(
      "plot",
      sprintf('`compare` is only for the plot "boundary", and not for %s.', quoted(which))
    )
  }
  if (!is_plain) {
    problem <- "`compare` needs a result of `discover()` by one of the methods of `p_adjust()`."
    stop_selinf("plot", problem, "It must hold every test, and have no weights.")
  }
  lapply(compare, function(method) discover(x$table$p, method, x$alpha, x$n))
}

# The first and the last rank that an `xlim` among the dots asks for, or NULL.
asked_ranks <- function(...) {
  xlim <- list(...)[["xlim"]]
  if (!is.null(xlim)) pmax(range(check_numbers(xlim, "xlim")), 1)
}

plots_of <- function(x) {
  has_no_boundary <- any(x$weighting %in% c("importance", "covariate")) || !is.null(x[["by"]])
  lacking <- c(
    "boundary"[has_no_boundary],
    "histogram"[!is.null(x$shards) && is.null(x[["histogram"]])]
  )
  c(
    if (!is.null(x[["covariate"]])) c("weights", "strata"),
    "matrix"[has_correlations(x)],
    setdiff(method_of(x)$plots, lacking)
  )
}

# Draws the values and the legend. `points` and `lines` are the legend's entries, and `lty` gives
# the type of each line.
draw_ranked <- function(style, ranks, values, n_rejected, points, lines, lty) {
  edge <- graphics::grconvertY(0.99, "npc")
  kind <- ifelse(ranks <= n_rejected, "found", "rest")
  beyond <- values > edge
  draw_points(style, ranks, pmin(values, edge), kind, if (length(ranks) > 300) 0.5 else 1, beyond)
  points <- c(points, rest = if (any(beyond)) "Off the scale")
  in_corner <- ranks < graphics::grconvertX(0.45, "npc") & values > graphics::grconvertY(0.8, "npc")
  add_legend(
    style,
    if (any(in_corner)) "right" else "topleft",
    c(points, lines),
    pch = c(16, 16, 2[any(beyond)], rep(NA, length(lines))),
    lty = c(rep(NA, length(points)), lty),
    lwd = 2,
    pt.lwd = 1
  )
}

least_ranked <- function(...) {
  values <- c(...)
  list(x = 1, y = min(values[which(values > least_plain_p)], 0.01))
}

boundary_at <- function(x, ranks, values) {
  method <- method_of(x)
  weights <- x[["weights"]]
  if (!is.null(weights) && method$frees_weight) {
    x$alpha / (x$n - c(0, cumsum(weights[order(values)]))[ranks])
  } else if (method$swept && length(ranks) > 60) {
    # Each critical value takes a search over all the supports, so most are interpolated.
    knots <- unique(c(
      round(seq(1, max(ranks), length.out = 40)),
      min(max(x$n_rejected, 1), max(ranks))
    ))
    stats::approx(knots, critical_values(x, knots), ranks)$y
  } else {
    critical_values(x, ranks)
  }
}

plot_boundary <- function(x, ranks, rivals, ...) {
  method <- method_of(x)
  weighted <- !is.null(x[["weights"]])
  values <- x$ranked_values %||% x$table$p
  if (weighted) {
    values <- ifelse(x[["weights"]] > 0, values / x[["weights"]], values + Inf)
  }
  sorted <- order_statistics(values, ranks)
  boundary <- boundary_at(x, ranks, values)
  label <- if (weighted) {
    "p-value / weight"
  } else if (method$mid_p) {
    "mid-p value"
  } else {
    "p-value"
  }
  others <- lapply(rivals, critical_values, ranks)
  # Values far above the boundary decide nothing, and showing them would flatten the crossing.
  top <- max(finite_range(boundary, unlist(others)))
  is_zoomed <- isTRUE(asked_ranks(...)[1] > 1)
  top <- max(top, min(max(finite_range(sorted)), if (top > 0 && !is_zoomed) 4 * top))
  frame <- list(
    xlim = c(0, max(ranks, 1)),
    ylim = c(0, top),
    least = least_ranked(sorted, boundary, unlist(others)),
    xlab = "Rank",
    ylab = label,
    main = plot_title(x)
  )
  style <- open_plot(frame, ...)
  lines <- list(label = "Critical values", kind = "line", type = 1)
  if (method$swept) {
    others <- list(ranks * x$alpha / max(x$n, 1))
    lines <- Map(c, lines, list("BH's line", "third", 2))
  } else if (length(rivals) > 0) {
    results <- c(list(x), rivals)
    methods <- vapply(results, `[[`, "", "method")
    counts <- vapply(results, function(result) counted(result$n_rejected), "")
    labels <- sprintf("%s rejects %s", methods, counts)
    lines <- list(label = labels, kind = method_marks(methods)$kind, type = seq_along(methods))
  }
  curves <- c(list(boundary), others)
  for (i in seq_along(curves)) {
    colour <- style$colours[[lines$kind[i]]]
    graphics::lines(ranks, curves[[i]], col = colour, lty = lines$type[i], lwd = 2)
  }
  labels <- stats::setNames(lines$label, lines$kind)
  draw_ranked(style, ranks, sorted, x$n_rejected, scene_legend, labels, lines$type)
}

plot_adjusted <- function(x, ranks, ...) {
  adjusted <- order_statistics(x$table$p_adjusted, ranks)
  raw <- order_statistics(x$table$p, ranks)
  limits <- finite_range(0, adjusted, raw, 1.3 * x$alpha)
  style <- open_plot(
    list(
      xlim = c(0, max(ranks, 1)),
      ylim = limits,
      least = least_ranked(raw),
      xlab = "Rank",
      ylab = "p-value",
      main = plot_title(x)
    ),
    ...
  )
  graphics::abline(h = x$alpha, col = style$colours[["line"]], lty = 2, lwd = 2)
  graphics::lines(ranks, raw, col = style$colours[["third"]], lwd = 2)
  points <- c(found = "Adjusted, rejected", rest = "Adjusted, not rejected")
  draw_ranked(style, ranks, adjusted, x$n_rejected, points, c(third = "Raw", line = "Level"), 1:2)
}

# If `p` is only a part of the family, `counts` gives the whole family's counts in forty bins.
plot_p_histogram <- function(p, rejected = NULL, null_share = 1, ..., counts = NULL) {
  bins <- if (sum(counts %||% length(p)) < 200) 10 else 40
  breaks <- seq(0, 1, length.out = bins + 1)
  counts <- if (is.null(counts)) {
    native(rs_histogram(p, bins))
  } else {
    colSums(matrix(counts, ncol = bins))
  }
  style <- open_plot(
    list(
      xlim = c(0, 1),
      ylim = c(0, 1.05 * max(counts, 1)),
      kinds = c(if (!is.null(rejected)) "found", "fill"),
      xlab = "p-value",
      ylab = "Tests",
      main = counted(sum(counts), "p-value")
    ),
    ...
  )
  draw_bars(breaks, counts, style$colours[["fill"]])
  if (!is.null(rejected)) {
    draw_bars(breaks, native(rs_histogram(p[which(rejected)], bins)), style$colours[["found"]])
  }
  graphics::abline(
    h = null_share * sum(counts) / bins,
    col = style$colours[["line"]],
    lty = 2,
    lwd = 2
  )
  level <- if (null_share == 1) "If all were null" else "Estimated nulls"
  add_legend(
    style,
    "above",
    c(line = level, found = if (!is.null(rejected)) "Rejected"),
    lty = c(2, NA),
    pch = c(NA, 15),
    lwd = 2
  )
}
