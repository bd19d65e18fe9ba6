# Signs of a cut in a table that pools several, each of which was adjusted on its own.

# Pooled values do not rise with p, so no row's rank is known. But under BH the row at rank i of m
# has p / adjusted >= i / m. So at most a share s of the rows of a whole table have a ratio below s,
# and the same holds for any pool of whole tables. `columns` are from probability_columns().
adjusted_apart_reason <- function(columns, rows, is_sample) {
  columns <- columns[!is_log_name(names(columns))]
  is_adjusted <- is_adjusted_name(names(columns))
  for (at in which(is_adjusted)) {
    sources <- closest_columns(columns[!is_adjusted], columns[[at]])
    name <- names(columns)[at]
    is_short <- vapply(sources, is_adjusted_for_more, NA, columns[[at]], name, rows, is_sample)
    is_short <- is_short & vapply(sources, is_filled, NA, columns[["p"]])
    if (length(sources) > 0 && all(is_short)) {
      reason <- "The table looks partial: it has %s, but column %s was adjusted for many more."
      return(sprintf(reason, counted(rows, "row"), quoted(name)))
    }
  }
}

# The p-values that a column may have been adjusted from: those that rise with it most nearly.
closest_columns <- function(candidates, adjusted) {
  rows <- spaced_rows(length(adjusted), 1000)
  agreement <- function(p) {
    known <- rows[!is.na(p[rows] + adjusted[rows])]
    varies <- length(unique(p[known])) > 1 && length(unique(adjusted[known])) > 1
    if (varies) stats::cor(p[known], adjusted[known], method = "spearman") else 0
  }
  agreements <- vapply(candidates, agreement, 0)
  candidates[agreements > max(agreements - 0.02, 0)]
}

is_adjusted_for_more <- function(p, adjusted, name, rows, is_sample) {
  paired <- which(!is.na(p + adjusted))
  paired <- paired[order(p[paired], adjusted[paired], method = "radix")]
  # Chance moves the counts of a sample, so only large ones tell.
  least <- if (is_sample) 100 else 10
  if (length(paired) < least) {
    return(FALSE)
  }
  limits <- with_floor_allowed(rounded_limits(p[paired], adjusted[paired], 0.02))
  if (!(max(p, na.rm = TRUE) < 0.5 || may_be_bh(limits)) || looks_familywise(limits, name, rows)) {
    return(FALSE)
  }
  ratios <- sort(limits$p_high / limits$low)
  # Rows without a p-value may have been counted as tests.
  is_excess <- function(count) count > 1.5 * length(p) * ratios[count]
  counts <- pmax(ceiling(length(ratios) * c(0.02, 0.1)), least)
  # BH's ratios spread down to zero. Those of a family-wise method stop at one over a group's size.
  any(is_excess(counts) & is_excess(ceiling(counts / 4)))
}

# A table with weak tests is likely whole, so it takes all of the marks of BH on several tables to
# doubt it.
may_be_bh <- function(limits) {
  p <- limits$p
  # BH gives nothing above the largest p-value. Weights and BY give 1 to p-values far below it.
  is_capped <- max(p) < 1 && any(limits$adjusted == 1 & p < 0.75)
  # A family-wise method leaves nothing between the strongest rows and those near 1.
  is_gradual <- any(limits$adjusted < 0.9 & p > 0.01)
  all(limits$high >= limits$p_low) && !is_capped && is_gradual && !follows_p_upwards(limits)
}
