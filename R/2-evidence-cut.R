# The test for a cut. Whatever the effects are, noise blurs the weak end of a whole family's |z|,
# and a cut leaves that end sharp. The audit measures how often the test errs in each direction.

# The test's level: the share of whole families that it flags, if their effects are equal and their
# noise has the SD of least_noise().
cut_level <- 0.005

# The weakest |z| must also be clear of zero, by a test at the first level, and its p-value must be
# at most `largest_cut_p`. The mid-p values of rare events end just above that limit.
away_from_zero_level <- 0.001
largest_cut_p <- 0.5

# The least SD of a whole family's |z|. It is below 1 to allow for a correlation of 0.7, or for t
# tests on few df, whose strong z-values bunch. In a long table even slight bunching would be
# flagged, while a real cut shows at any SD. So the SD falls from 0.52 at 20 rows to 0.3 at 5,000.
least_noise <- function(size) min(max(0.52 * (20 / size)^(1 / 10), 0.3), 0.52)

# The pairs of ranks, among an edge's distinct values, between which its sharpness is measured. A
# long span is more reliable, but a cut among many real effects is sharp only near the edge, so a
# longer table gets a short span too. Each span skips one row for every thirty of its ranks, since a
# cut table may have kept a few weak rows.
edge_ranks <- function(edge) {
  long <- min(ceiling(edge$size / 2), ceiling(4 * sqrt(edge$size)), length(edge$values))
  span <- function(last) c(match(TRUE, cumsum(edge$counts) > last %/% 30), last)
  if (long >= 30) {
    list(span(long), span(ceiling(long / 3)))
  } else if (long >= 3) {
    list(span(long))
  }
}

# `ends` are the values at those `ranks`, in units of the noise, among `size` in all.
is_sharp <- function(ends, ranks, size, level) {
  first <- ranks[1]
  between <- ranks[2] - first
  from_zero <- stats::pbeta(ends[1] / ends[2], first, between, lower.tail = FALSE)
  if (!isTRUE(from_zero < away_from_zero_level)) {
    return(FALSE)
  }
  gap <- (ends[2] - ends[1]) / least_noise(size)
  # The chance that normal values are as close, integrated over the quantile `u` of the first.
  is_as_close <- function(u) {
    share <- pmin((stats::pnorm(stats::qnorm(u) + gap) - u) / (1 - u), 1)
    stats::dbeta(u, first, size - first + 1) *
      stats::pbinom(between - 1, size - first, pmax(share, 0), lower.tail = FALSE)
  }
  reach <- stats::qbeta(1e-9, first, size - first + 1, lower.tail = FALSE)
  stats::integrate(is_as_close, 0, reach, abs.tol = 1e-8, stop.on.error = FALSE)$value < level
}

z_of <- function(p) stats::qnorm(p / 2, lower.tail = FALSE)

# The p-value at which an edge of p-values was cut, or NULL.
cut_at <- function(edge, level = cut_level) {
  reaches <- edge_ranks(edge)
  for (ranks in reaches) {
    p <- edge$values[ranks]
    if (p[1] <= largest_cut_p && is_sharp(z_of(p), ranks, edge$size, level / length(reaches))) {
      return(rounded_up(p[1], 2))
    }
  }
}

# Where several families are judged for one result, as its groups are, they share the level.
cut_level_for <- function(profile) cut_level / profile$among %||% 1

found_cut <- function(profile, family) {
  edge <- cut_at(profile$weakest, cut_level_for(profile))
  if (!is.null(edge)) list(edge = edge)
}

# The test for a cut, on the sizes of the estimates. Each of the weakest rows has an estimate beyond
# the edge and a small |z|, and the ratio of the two is a lower bound on its standard error.
found_cut_by_effect <- function(profile, family) {
  effects <- profile$effects
  # Otherwise the estimates may be on a scale where zero does not mean "no effect".
  is_centred <- all(effects$signs) || family$facts$wald
  if (is.null(effects) || !is_centred || is_flat_to_one(profile)) {
    return(NULL)
  }
  reaches <- edge_ranks(effects)
  for (ranks in reaches) {
    ends <- effects$values[ranks]
    noise <- ends[1] / z_of(profile$weakest$values[ranks[2]])
    if (is_sharp(ends / noise, ranks, effects$size, cut_level_for(profile) / length(reaches))) {
      return(list(edge = ends[1]))
    }
  }
}

# A column with gaps in more than this share of the rows was joined on, and was not used to pick
# them.
most_gaps <- 0.05

filled_columns <- function(profile) {
  keep_if(profile$others, function(edge) edge$size >= (1 - most_gaps) * edge$rows)
}

# The test for a cut, on the table's other columns of p-values. Adjusted columns are skipped, since
# they end sharply even with no cut.
cut_in_other_column <- function(profile) {
  if (length(profile$others) == 0) {
    return(NULL)
  }
  filled <- filled_columns(profile)
  filled <- filled[!is_adjusted_name(as.character(names(filled)))]
  edges <- unlist(lapply(filled, cut_at, cut_level_for(profile) / length(filled)))
  if (length(edges) > 0) list(column = names(edges)[1], edge = edges[[1]], rows = profile$size)
}

found_cut_by_other_test <- function(profile, family) {
  if (!is_flat_to_one(profile)) cut_in_other_column(profile)
}

# Real effects and correlation thin the p-values out towards 1, but not to below this share of their
# density above 0.1. The test of that has level `flat_level`, and needs `fewest_flat` p-values above
# 0.5.
flat_share <- 0.5
flat_level <- 0.01
fewest_flat <- 3

# Whether the weak p-values lie flat up to 1, as they do after a filter that is blind to them.
is_flat_to_one <- function(profile) {
  counts <- profile$weak_counts
  if (is.null(counts) || counts[2] < fewest_flat) {
    return(FALSE)
  }
  from <- c(weak_levels[-1], largest_p(profile))
  expected <- flat_share * (1 - from) / (1 - weak_levels[1])
  all(stats::pbinom(c(counts[-1], 0), counts[1], expected) >= flat_level)
}

# A few strong tests are an ordinary family, unless they are as strong as the best of many.
fewest_strong <- 5
very_strong_p <- 0.001

# The adjusted values of a short family can all be small, so judging by another column needs at
# least this many rows.
fewest_strong_elsewhere <- 20

# The rows may have been picked by the p-values in use, or by those of another `column`.
found_no_weak_test <- function(profile, family) {
  limit <- if (profile$size >= fewest_strong) weak_levels[1] else very_strong_p
  has_none <- function(edge) edge$size > 0 && edge$values[1] <= limit
  if (has_none(profile$weakest)) {
    return(list(rows = profile$size))
  }
  if (profile$size < fewest_strong_elsewhere || length(profile$others) == 0) {
    return(NULL)
  }
  column <- names(keep_if(filled_columns(profile), has_none))
  # Q-values end at the share of nulls, however small that is.
  column <- column[!has_word(column, "q ?(vals?|values?)?")]
  if (length(column) > 0) list(rows = profile$size, column = column[1])
}

# The table of a tool that writes only its strongest tests is whole if it reaches this p-value.
unthresholded_p <- 0.9

found_thresholding_tool <- function(profile, family) {
  edge <- if (tool_of(family$facts)$thresholded && profile$size > 0) largest_p(profile)
  if (!is.null(edge) && edge < unthresholded_p) list(edge = edge)
}

# If this many terms hold just one gene of the list, a whole table would also have terms with none.
fewest_single_overlaps <- 3

found_no_empty_overlap <- function(profile, family) {
  lacks_none <- function(counts) counts[["none"]] == 0 && counts[["one"]] >= fewest_single_overlaps
  columns <- names(keep_if(profile$overlaps, lacks_none))
  if (length(columns) > 0) list(column = columns[1])
}
