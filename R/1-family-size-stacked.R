# Whether the size that Bonferroni's values show is a table's own, or that of each that it stacks.

# Tables of one size that are each adjusted by Bonferroni, as the markers of Seurat's clusters are,
# show that size when pooled too. It is then the size of one table, and so only a bound.
with_pooling_allowed <- function(evidence, table) {
  if (!identical(evidence$basis, "inferred")) {
    return(evidence)
  }
  pooled <- pooling_column(table)
  if (is.na(pooled) && !looks_stacked(table)) {
    return(evidence)
  }
  reason <- sprintf(
    "The table is partial, and its size is not known: column %s was adjusted for %s, but %s.",
    quoted(evidence$column),
    counted(evidence$size, "test"),
    if (is.na(pooled)) {
      "the rows look like those of several tables"
    } else {
      sprintf("that may have been for each %s apart", quoted(pooled))
    }
  )
  apart <- if (is.na(pooled)) "`by`" else sprintf("`by = %s`", quoted(pooled))
  remedy <- sprintf("Test each apart with %s, or give the number of all the tests as `n`.", apart)
  utils::modifyList(evidence, list(basis = "bound", reason = reason, remedy = remedy))
}

# The name of a column that says which of several analyses each row is from, or NA. Its name may say
# so, or it completes ids that repeat, or it runs in blocks, as bind_rows() adds it.
pooling_column <- function(table) {
  rows <- id_rows(nrow(table))
  is_grouping <- function(column) {
    distinct <- if (is_plain_column(column)) length(unique(column[rows])) else 0
    distinct > 1 && distinct <= length(rows) / 2
  }
  groupings <- which(vapply(table, is_grouping, NA) & !names(table) %in% roles[-1])
  groupings <- groupings[!groupings %in% find_columns(place_names$chromosome, names(table))]
  repeated <- repeated_ids(table)
  is_label <- function(at) {
    is_text_column(table[[at]]) &&
      (runs_in_blocks(table, at, sort(rows)) ||
        (!is.null(repeated) && identifies(pasted_ids(table, c(repeated, at), rows))))
  }
  labels <- names(groupings)
  is_named <- has_word(labels, analysis_words) | loose_name(labels) %in% vague_analysis_words
  names(table)[c(groupings[is_named], Find(is_label, groupings))][1]
}

# In a table that is sorted by its results, so do labels such as "up" and "down".
runs_in_blocks <- function(table, at, rows) {
  is_sorted <- function(values) {
    !is.unsorted(values, na.rm = TRUE) || !is.unsorted(-values, na.rm = TRUE)
  }
  results <- lapply(table[intersect(c("p", "estimate"), names(table))], `[`, rows)
  anyDuplicated(rle(as.character(table[[at]][rows]))$values) == 0 &&
    !any(vapply(c(results, lapply(results, abs)), is_sorted, NA))
}

# The position of a column that names the features and repeats. A contrast names none.
repeated_ids <- function(table) {
  positions <- find_columns(c(any_tool$id, "id"), names(table))
  positions <- positions[!has_word(names(table)[positions], c(analysis_words, "term"))]
  Find(function(at) repeats(table[[at]]), positions)
}

# With no such column, many ids repeat, or the p-values rise in long runs.
looks_stacked <- function(table) {
  repeated <- repeated_ids(table)
  ids <- if (!is.null(repeated)) table[[repeated]][id_rows(nrow(table))]
  ids <- ids[!is_blank(ids)]
  p <- table$p[!is.na(table$p)]
  falls <- sum(p[-1] < p[-length(p)] / 2)
  sum(duplicated(ids)) > 0.01 * length(ids) ||
    (falls > 0 && sum(diff(p) < 0) == falls && falls < length(p) / 5)
}

analysis_words <- c(
  "contrasts?",
  "comparisons?",
  "coef(ficient)?",
  "clusters?",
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
  "analysis"
)

# As part of a longer name, these are as likely to describe a gene.
vague_analysis_words <- c("group", "model", "set", "dataset", "file", "source")
