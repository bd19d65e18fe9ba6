# The scatter plots of discoveries as data, which base graphics and ggplot2 both draw.
#
# A scene has a `frame` of titles and limits, its `points` (x, y, kind, beyond) and their `labels`
# (x, y, text), and the legend's words for what is `beyond` the frame. It may have a `band`, a
# `diagonal`, a horizontal `level` with its `level_name`, an `upright` line, `ticks` on its x axis,
# and a `legend` of its own.

scene_names <- c("volcano", "ma", "qq", "manhattan", "locus", "studies")

# `limits` may hold the user's `xlim` and `ylim`.
scene_of <- function(x, which, labels, limits = list(), studies = NULL, locus = NULL) {
  x <- with_label_column(x, labels)
  labels <- if (is.character(labels)) usual_labels else check_whole(labels, "labels", 0, 200)
  for (name in names(without_nulls(limits))) {
    if (length(check_numbers(limits[[name]], name)) != 2) {
      stop_argument(name, "two numbers", limits[[name]])
    }
  }
  scene <- switch(
    which,
    volcano = volcano_scene(as_variants(x), labels, limits),
    ma = ma_scene(as_variants(x), labels, limits),
    qq = qq_scene(as_variants(x), labels, limits),
    locus = locus_scene(x, labels, limits, locus),
    manhattan = manhattan_scene(x, labels, limits),
    studies = studies_scene(x, labels, limits, studies)
  )
  scene$frame$main <- scene$frame$main %||% plot_title(x)
  scene$legend <- scene$legend %||% legend_of(x)
  if (!is.null(as_variants(x)$shards) && which != "qq") {
    scene$note <- "Only the discoveries are shown"
  }
  scene
}

usual_labels <- 10

# The column that `labels` names, as "symbol" and `c(symbol = 20)` do, or NULL.
label_column <- function(labels, table) {
  name <- if (is.character(labels)) labels else names(labels)
  if (!is.null(name)) {
    own <- names(Filter(is_plain_column, as.list(table)))
    refuse_first(!name %in% own, name, "labels", "name a column", "column", has_columns(own))
    check_string(name, "labels")
  }
}

# Sets the result's `label_column`. That may also be the column that named the families, or a column
# of the fit from which the tests came.
with_label_column <- function(x, labels) {
  if (!is.character(labels) && is.null(names(labels))) {
    return(x)
  }
  if (is.null(x[["loci"]])) {
    x$table <- new_table(with_feature_names(table_with_family_column(x), x[["facts"]]))
  }
  x$label_column <- label_column(labels, as_variants(x)$table)
  x
}

legend_of <- function(x) {
  if (is.null(x[["loci"]])) {
    return(scene_legend)
  }
  c(found = if (has_clumps(x)) "In a locus" else "In a region that was found", rest = "Others")
}

plot_title <- function(x) {
  if (has_families(x)) {
    return(sprintf("%s at %s", selected_words(x$families), format(x$alpha)))
  }
  rule <- if (is.null(x[["threshold"]])) {
    name <- if (!is.null(x[["graph"]])) {
      capitalised(method_of(x)$title)
    } else if (method_of(x)$corrects) {
      x$method
    } else {
      "Uncorrected"
    }
    sprintf("%s%s at %s", if (is.null(x[["weighting"]])) "" else "Weighted ", name, format(x$alpha))
  } else {
    sprintf("p <= %s", format(x$threshold))
  }
  found <- sprintf("%s of %s", counted(x$n_rejected), counted(x$n))
  paste0(rule, ": ", if (is.null(x[["loci"]])) found else loci_found(x))
}

# Each axis of a scatter plot has its `values`, and a `factor` by which they are multiplied when
# drawn. Keeping the two apart avoids a copy of millions of values.
strength_axis <- function(x) {
  list(values = x$table$log_p, factor = -1 / log(10), from = 0, cap = strength_cap(x))
}

# An axis of -log10(p) leaves out values over `outlying_strength` times as high as both Bonferroni's
# cut-off and the first test outside the `strongest_share` of the family. No result depends on this.
outlying_strength <- 4
strongest_share <- 0.001

# Where an axis of -log10(p) ends, or NULL if nothing is so strong that it would flatten the rest.
strength_cap <- function(x) {
  bonferroni <- log(0.05 / max(x$n, 1))
  strong <- sort(x$table$log_p[which(x$table$log_p < bonferroni)])
  next_rank <- ceiling(strongest_share * x$n) + 1
  is_outlying <- strong < outlying_strength * min(bonferroni, strong[next_rank], na.rm = TRUE)
  if (any(is_outlying & is.finite(strong))) {
    -1.1 * min(bonferroni, strong[!is_outlying]) / log(10)
  }
}

# The legend's entry for the points that lie off the scale. `values` are the true heights.
beyond_label <- function(values, frame) {
  highest <- max(finite_range(values, otherwise = -Inf))
  if (highest > max(frame$ylim) && all(values >= min(frame$ylim), na.rm = TRUE)) {
    sprintf("Off the scale, up to %s", rounded(highest))
  } else {
    "Off the scale"
  }
}

drawn_limits <- function(axis, given, headroom = 0) {
  if (!is.null(given)) {
    return(as.double(given))
  }
  extent <- unlist(native(rs_group_ranges(axis$values, NULL, 1))) * (axis$factor %||% 1)
  limits <- finite_range(axis$cap %||% extent, axis$from)
  limits + if (diff(limits) == 0) c(0, 1) else c(0, headroom * diff(limits))
}

# About how many positions a plot can tell apart, horizontally and vertically.
scene_cells <- c(420, 280)

scatter_scene <- function(x, across, up, limits, labelled) {
  frame <- list(xlim = drawn_limits(across, limits$xlim), ylim = drawn_limits(up, limits$ylim, 0.1))
  in_values <- function(axis, limits, cells) c(limits / (axis$factor %||% 1), cells)
  rows <- native(rs_thinned(
    across$values,
    up$values,
    x$table$rejected,
    in_values(across, frame$xlim, scene_cells[1]),
    in_values(up, frame$ylim, scene_cells[2])
  ))
  placed <- function(rows) {
    drawn <- function(axis) axis$values[rows] * (axis$factor %||% 1)
    within_frame(drawn(across), drawn(up), frame)
  }
  rows <- union(rows, labelled)
  rows <- rows[order(x$table$rejected[rows] %in% TRUE)]
  kind <- ifelse(x$table$rejected[rows] %in% TRUE, "found", "rest")
  points <- new_table(c(placed(rows), list(kind = kind, row = rows)))
  list(
    frame = frame,
    points = stats::na.omit(points),
    labels = label_table(x, labelled, placed(labelled)),
    beyond = beyond_label(drawn_limits(up[names(up) != "cap"], NULL), frame)
  )
}

# What lies above or below the frame is drawn at its edge. What lies beside it is not drawn.
within_frame <- function(x, y, frame) {
  ends <- range(frame$ylim)
  x[x < min(frame$xlim) | x > max(frame$xlim)] <- NA
  list(x = x, y = pmin(pmax(y, ends[1]), ends[2]), beyond = y < ends[1] | y > ends[2])
}

label_table <- function(x, rows, places) {
  keys <- key_columns(x$table, x[["by"]])
  table <- table_rows(x$table[unique(c("id", keys, x[["label_column"]]))], rows)
  text <- row_labels(table, keys, table[x[["label_column"]]])
  stats::na.omit(new_table(list(x = places$x, y = places$y, text = text)))
}

strongest_rows <- function(x, count) {
  found <- which(x$table$rejected)
  utils::head(by_strength(x, found), count)
}

cutoff_level <- function(x) {
  # The cut-off applies to the p-values of regions, and not to the single tests that are drawn.
  if (isTRUE(x$cutoff > 0) && !has_regions(x)) {
    list(level = -log10(x$cutoff), level_name = "Cut-off")
  }
}

stop_unplottable <- function(plot, needs, advice) {
  stop_selinf("plot", sprintf("%s needs %s, and `x` has none.", plot, needs), advice)
}

effect_axis <- function(x, plot) {
  table <- x$table
  if (is.null(table[["estimate"]]) && is.numeric(table[["odds_ratio"]])) {
    return(list(values = log(table$odds_ratio), label = "log(odds ratio)"))
  }
  if (is.null(table[["estimate"]]) || (nrow(table) > 0 && count_present(table$estimate) == 0)) {
    stop_unplottable(plot, "estimates", 'Name their column with `columns = c(estimate = "...")`.')
  }
  if (has_correlations(x)) {
    return(list(values = table$r, label = "Correlation"))
  }
  label <- c(x[["columns"]], estimate = "estimate")[["estimate"]]
  list(values = table$estimate, label = sub("^estimate$", "Estimate", as_valid_text(label)))
}

# A rank test's own estimate is 0 wherever most values tie, so its AUC is drawn instead.
rank_effect_axis <- function(x) {
  is_own <- count_present(x$table[["se"]]) == 0 && "estimate" %in% x[["columns"]]["estimate"]
  if (is_own && is.numeric(x$table[["auc"]])) {
    list(values = as_doubles(x$table$auc), label = "AUC", centre = 0.5)
  }
}

volcano_scene <- function(x, labels, limits) {
  effect <- rank_effect_axis(x) %||% effect_axis(x, "A volcano plot")
  centre <- effect$centre %||% 0
  reach <- 1.05 * max(abs(drawn_limits(effect, NULL) - centre))
  limits$xlim <- limits$xlim %||% (centre + c(-reach, reach))
  scene <- scatter_scene(x, effect, strength_axis(x), limits, strongest_rows(x, labels))
  scene$frame[c("xlab", "ylab")] <- list(effect$label, "-log10(p)")
  c(scene, cutoff_level(x))
}

average_names <- c("baseMean", "AveExpr", "logCPM", "Amean", "average", "mean", "A")

# DESeq2's means are of counts, and the others of logs.
average_axis <- function(x) {
  table <- x$table
  is_numeric <- function(position) is.numeric(table[[position]])
  position <- Find(is_numeric, unname(find_columns(average_names, names(table))))
  known <- x[["facts"]]$averages
  if (!is.null(position)) {
    name <- names(table)[position]
    values <- bare(as_numbers(table[[position]], name))
    is_count <- loose_name(name) == "basemean"
    return(list(
      values = if (is_count) log10(replace(values, values <= 0, NA)) else values,
      label = if (is_count) sprintf("log10(%s)", name) else name
    ))
  }
  if (is.null(known) || (anyDuplicated(known$id) && !identical(known$id, table$id))) {
    stop_unplottable("An MA plot", "the mean of each row", "Give the table a column `average`.")
  }
  rows <- if (identical(known$id, table$id)) seq_along(known$id) else match(table$id, known$id)
  list(values = known$average[rows], label = "Mean")
}

ma_scene <- function(x, labels, limits) {
  effect <- effect_axis(x, "An MA plot")
  average <- average_axis(x)
  scene <- scatter_scene(x, average, effect, limits, strongest_rows(x, labels))
  scene$frame[c("xlab", "ylab")] <- list(average$label, effect$label)
  c(scene, list(level = 0))
}

# A partial table is taken to hold the strongest tests of its family.
qq_scene <- function(x, labels, limits) {
  held <- count_present(x$table$p)
  ranks <- plotted_ranks(sum(x[["p_counts"]]$count %||% held), c(seq_len(2000), x$n_rejected + 0:1))
  log_p <- smallest_log_p(x$table, ranks[ranks <= held])
  if (any(ranks > held)) {
    log_p <- c(log_p, log(counted_quantiles(x$p_counts, ranks[ranks > held])))
  }
  expected <- function(ranks) -log10(ranks / (x$n + 1))
  quantile <- function(share) -log10(stats::qbeta(share, ranks, x$n - ranks + 1))
  band <- new_table(list(x = expected(ranks), low = quantile(0.975), high = quantile(0.025)))
  observed <- -log_p / log(10)
  up <- list(values = c(observed, band$high), from = 0, cap = strength_cap(x))
  frame <- list(
    xlim = drawn_limits(list(values = 1.05 * band$x, from = 0), limits$xlim),
    ylim = drawn_limits(up, limits$ylim, 0.1),
    xlab = "Expected -log10(p)",
    ylab = "Observed -log10(p)"
  )
  found <- sort(x$table$log_p[which(x$table$rejected)])
  kind <- ifelse(signif(log_p, 12) %in% signif(found, 12) & ranks <= held, "found", "rest")
  points <- new_table(c(within_frame(band$x, observed, frame), list(kind = kind)))
  labelled <- strongest_rows(x, labels)
  strengths <- x$table$log_p[labelled]
  ahead <- rank(strengths, ties.method = "first") - rank(strengths, ties.method = "min")
  own_ranks <- pmax(match(signif(strengths, 12), signif(log_p, 12)), 1) + ahead
  places <- within_frame(expected(ranks[own_ranks]), -strengths / log(10), frame)
  inflation <- inflation_of(x)
  list(
    frame = frame,
    points = stats::na.omit(points),
    labels = label_table(x, labelled, places),
    beyond = beyond_label(observed, frame),
    band = band,
    diagonal = TRUE,
    note = if (!is.na(inflation)) sprintf("Inflation %.3f", inflation)
  )
}
