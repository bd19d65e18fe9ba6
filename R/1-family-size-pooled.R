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
  if (!may_be_bh(limits) || looks_familywise(limits, name, rows)) {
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
# doubt it. Weights, BY and family-wise methods give 1 to p-values that are far below it.
may_be_bh <- function(limits) {
  max(limits$p) < 0.5 ||
    (all(limits$high >= limits$p_low) &&
      !any(limits$adjusted == 1 & limits$p < 0.75 | limits$adjusted > 0.99 & limits$p < 0.25) &&
      !follows_p_upwards(limits))
}

# Tables of one size that are each adjusted by Bonferroni, as the markers of Seurat's clusters are,
# show that size when pooled too. It is then the size of one table, and so only a bound.
with_pooling_allowed <- function(evidence, table) {
  pooled <- if (identical(evidence$basis, "inferred")) pooling_column(table) else NA
  if (is.na(pooled)) {
    return(evidence)
  }
  reason <- paste(
    "The table is partial, and its size is not known: column %s was adjusted for %s, but that may",
    "have been for each %s apart."
  )
  reason <- sprintf(reason, quoted(evidence$column), counted(evidence$size, "test"), quoted(pooled))
  remedy <- "Test each apart with `by = %s`, or give the number of all the tests as `n`."
  list(
    size = evidence$size,
    basis = "bound",
    column = evidence$column,
    reason = reason,
    remedy = sprintf(remedy, quoted(pooled))
  )
}

# The name of a column that says which of several analyses each row is from: by that name, or
# because the ids repeat without it.
pooling_column <- function(table) {
  rows <- id_rows(nrow(table))
  is_grouping <- function(column) {
    distinct <- if (is.atomic(column) && is.null(dim(column))) length(unique(column[rows])) else 0
    distinct > 1 && distinct <= length(rows) / 2
  }
  groupings <- which(vapply(table, is_grouping, NA))
  repeated <- Find(function(at) repeats(table[[at]]), find_columns(any_tool$id, names(table)))
  completes_ids <- function(at) {
    !is.null(repeated) &&
      is_text_column(table[[at]]) &&
      identifies(pasted_ids(table, c(repeated, at), rows))
  }
  is_named <- has_word(names(groupings), analysis_words)
  names(table)[c(groupings[is_named], Find(completes_ids, groupings))][1]
}

analysis_words <- c(
  "contrasts?",
  "comparisons?",
  "coef(ficient)?",
  "clusters?",
  "group",
  "cell ?type",
  "tissue",
  "condition",
  "treatment",
  "time ?(point)?",
  "trait",
  "pheno(type)?",
  "outcome",
  "study",
  "cohort",
  "analysis",
  "model",
  "(data ?)?set",
  "file",
  "source"
)
