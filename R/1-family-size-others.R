# Signs of a cut in columns that are not about the p-values in use.

# `evidence` is that of adjusted_evidence(). The `family` may be an even sample of so many `rows`,
# of which `present` have a p-value. These signs give no size beyond those.
with_other_evidence <- function(evidence, family, present, rows = nrow(family$table)) {
  if (!is.null(evidence[["size"]])) {
    return(evidence)
  }
  telling <- telling_columns(family)
  reason <- overlap_reason(family$table, telling$overlaps) %||%
    if (!isTRUE(evidence$whole)) other_test_reason(family$table, telling, present, rows)
  if (is.null(reason)) {
    return(evidence)
  }
  list(size = as.double(present), basis = "bound", reason = reason)
}

# The positions of the columns that can show such a cut, by their names alone.
telling_columns <- function(family) {
  header <- names(family$table)
  if (all(header %in% roles)) {
    return(list())
  }
  is_plain <- !is_log_name(header)
  adjusted <- which(is_adjusted_name(header) & is_plain)
  others <- which(is_p_name(header) & is_plain & !header %in% c(roles, family$facts$columns))
  c(
    list(overlaps = find_columns(c("Overlap", "GeneRatio"), header)),
    if (length(adjusted) > 0 && length(others) > 0) list(adjusted = adjusted, others = others)
  )
}

# Enrichr and clusterProfiler list, and adjust for, only the terms that have a gene of the list.
# Where several terms have just one, a whole table would have some with none.
overlap_reason <- function(table, positions) {
  for (at in positions) {
    overlaps <- if (is_text_column(table[[at]])) as.character(table[[at]])
    begin_with <- function(count) sum(startsWith(overlaps %||% "", count), na.rm = TRUE)
    if (begin_with("1/") >= 3 && begin_with("0/") == 0) {
      reason <- paste(
        "The table looks partial: column %s shows that terms with no gene of the list are left",
        "out, though they were tested too."
      )
      return(sprintf(reason, quoted(names(table)[at])))
    }
  }
}

# A tool that makes several tests of each row may have cut its table by another than ours.
other_test_reason <- function(table, telling, present, rows) {
  probabilities <- function(positions) {
    usable <- function(at) is.double(table[[at]]) && could_be_p(table[[at]])
    utils::head(Filter(usable, as.integer(positions)), 4)
  }
  is_small <- function(at) extent_of(bare(table[[at]]))$greatest < 0.5
  others <- Filter(is_small, probabilities(telling$others))
  pairs <- expand.grid(adjusted = probabilities(telling$adjusted), p = others)
  for (i in seq_len(nrow(pairs))) {
    size <- size_adjusted_for(bare(table[[pairs$p[i]]]), table[[pairs$adjusted[i]]], rows)
    if (isTRUE(size > 1.02 * rows)) {
      reason <- paste(
        "The table looks partial: it has %s, but column %s was adjusted for at least %s.",
        "If they were picked on other samples than those of these p-values, give `n = %.0f`."
      )
      name <- quoted(names(table)[pairs$adjusted[i]])
      return(sprintf(reason, counted(rows, "row"), name, counted(size), as.double(present)))
    }
  }
}

# The size that adjusted values show, or NULL. They may be an even sample of so many `rows`.
size_adjusted_for <- function(p, adjusted, rows) {
  # Adjusted values that hardly vary would rise with the p-values of any test.
  paired <- adjusted[!is.na(p)]
  if (length(unique(signif(paired[spaced_rows(length(paired), 1000)], 2))) < 10) {
    return(NULL)
  }
  evidence <- adjusted_evidence(new_family(new_table(list(p = p, p_adjusted = adjusted))))
  if (rows == length(p) || !identical(evidence$basis, "bound")) {
    return(evidence[["size"]])
  }
  # A bound needs ranks, and of a sample only the weakest has a known one: nearly the last.
  weakest <- which.max(p)
  floor(0.99 * rows * mean(!is.na(p)) * adjusted[weakest] / p[weakest])
}
