# A profile is all that the checks of a family's size need to know of its table. It does not grow
# with the table or depend on the order of its rows, and the profiles of parts merge into that of
# the whole. So a table, its shards, a group and a study are all judged by the same code.
#
# rows, size   The number of rows, and of those that have a p-value.
# weakest      The edge of the largest p-values: see edge_of().
# weak_counts  How many p-values reach each of the `weak_levels`.
# smallest     The smallest distinct p-values, if one of them is exactly 0.
# effects      The edge of the estimates that are nearest to zero, and which `signs` they have.
# others       The edge of each other column of p-values, plain or adjusted.
# overlaps     How many terms have none of a list's genes, and how many have one.
# strongest    Where there is an adjusted column, the rows with a p-value `below` some limit.
# parents      The tables of selinf's own from which the rows were picked.

# This many of the strongest rows are enough to show how an adjusted column was made.
judged_rows <- 1e4

# Other columns are read at this many evenly spaced rows, as they must be in a streamed file.
sampled_rows <- 1e4

# A test is weak if its p-value is above the first of these.
weak_levels <- c(0.1, 0.5, 0.75)

# For a shard, the core has already read the p-values, and gives their `summary`. If the family
# holds only some rows of a file, the summary also says which of them form an evenly spaced
# `sample`, and gives the p-value below which no row was left out.
profile_of <- function(family, summary = NULL) {
  table <- unclass(family$table)
  header <- names(table)
  sample <- if (is.null(summary$sample)) table else table_rows(family$table, summary$sample)
  is_bare <- !anyNA(match(header, c("id", "p", "log_p"))) && is.null(family$facts$parent)
  extent <- extent_of(table$p)
  profile <- if (is.null(summary)) {
    list(
      rows = as.double(row_count(table)),
      size = extent$present,
      weakest = edge_of(table$p, largest = TRUE, extent$present),
      weak_counts = if (!is_bare) native(rs_count_at_least(table$p, weak_levels))
    )
  } else {
    size <- sum(summary$counts)
    list(
      rows = summary$rows,
      size = size,
      weakest = c(summary$weakest, size = size),
      weak_counts = size - cumsum(summary$histogram)[length(summary$histogram) * weak_levels]
    )
  }
  if (extent$least == 0 && length(zero_rows(table)) > 0) {
    profile$smallest <- edge_of(table$p)$values
  }
  if (!is_bare) {
    profile$effects <- effects_of(.subset2(sample, "estimate"))
    profile$parents <- parents_of(profile, family$facts)
  }
  if (anyNA(match(header, roles)) || is_for_pairs(family$facts)) {
    profile <- with_other_columns(profile, family, sample, summary$strong_below)
  }
  profile
}

with_other_columns <- function(profile, family, sample, strong_below) {
  sample <- keep_if(unclass(sample)[other_columns(family)], is_plain_column)
  sample <- lapply(sample, spaced_values, sampled_rows)
  profile$others <- other_edges(sample)
  profile$overlaps <- overlap_counts(sample)
  if (any(holds_adjusted(names(family$table))) || is_for_pairs(family$facts)) {
    # Only the tests of pairs are worked out again from their estimates.
    is_used <- is_for_pairs(family$facts) | !names(family$table) %in% c("estimate", "se", "df")
    profile$strongest <- strongest_of(unclass(family$table)[is_used], strong_below)
  }
  profile
}

# Up to 200 distinct absolute `values`, from the one nearest to zero or else from the largest, with
# their `counts`, and the number of values in all.
edge_of <- function(values, largest = FALSE, size = count_present(values)) {
  c(native(rs_edge(values, largest)), size = as.double(size))
}

largest_p <- function(profile) max(profile$weakest$values, 0)

effects_of <- function(estimate) {
  if (!is.null(estimate)) {
    ends <- extent_of(estimate)
    c(edge_of(estimate, size = ends$present), list(signs = c(ends$least < 0, ends$greatest > 0)))
  }
}

# Findings that were picked on one sample may rightly be tested on another.
sample_words <- c(
  "disc(overy)?",
  "repl(ication)?",
  "valid(ation)?",
  "follow ?up",
  "stage ?[0-9]?",
  "exposure"
)

# The positions of the columns, other than the standard ones, that can show a cut.
other_columns <- function(family) {
  header <- names(family$table)
  used <- family$facts$columns
  tests <- which(is_p_name(header) & !is_adjusted_name(header) & !header %in% c(roles, used))
  names <- c(header[tests], used[names(used) %in% c("p", "log_p")])
  if (length(tests) > 0 && (tool_of(family$facts)$winners || any(has_word(names, sample_words)))) {
    tests <- NULL
  }
  c(tests, which(holds_adjusted(header)), find_columns(any_tool$overlap, header))
}

# Logs are assumed to be to base 10. If the base is another, a sharp edge still looks sharp.
other_edges <- function(sample) {
  columns <- lapply(keep_if(sample, is.double), bare)
  for (at in which(is_log_name(names(columns)))) {
    columns[[at]] <- 10^-abs(columns[[at]])
  }
  lapply(keep_if(columns, could_be_p), function(p) c(edge_of(p, largest = TRUE), rows = length(p)))
}

overlap_counts <- function(sample) {
  columns <- keep_if(sample[find_columns(any_tool$overlap, names(sample))], is_text_column)
  count <- function(start, column) sum(startsWith(as.character(column), start), na.rm = TRUE)
  lapply(columns, function(column) vapply(c(none = "0/", one = "1/"), count, 0, column))
}

# The column `fdr` of local_fdr() is a local fdr, and so not an adjusted p-value.
holds_adjusted <- remembering(function(header) {
  is_adjusted_name(header) & !is_log_name(header) & !(header == "fdr" & "z" %in% header)
})

# Rows that tie with the first row left out are dropped too. Otherwise their order would decide
# which stay.
strongest_of <- function(table, below = NULL) {
  p <- table$p
  below <- min(
    below,
    Inf,
    if (count_present(p) > judged_rows) {
      order_statistics(p, judged_rows + 1)
    }
  )
  rows <- rows_at_most(p, below)
  columns <- keep_if(unclass(table)[!names(table) %in% c("log_p", "", NA)], is_plain_column)
  list(table = table_rows(new_table(columns), rows[p[rows] < below]), below = below)
}

merged_profiles <- function(profiles) {
  if (length(profiles) == 1) {
    return(profiles[[1]])
  }
  parts <- function(field) held_by(profiles, field)
  total <- function(values) Reduce(`+`, values)
  by_key <- function(field, merge) {
    all <- unlist(unname(parts(field)), recursive = FALSE)
    if (length(all) > 0) lapply(split(unname(all), factor(names(all), unique(names(all)))), merge)
  }
  list(
    rows = total(parts("rows")),
    size = total(parts("size")),
    weakest = merged_edges(parts("weakest"), largest = TRUE),
    weak_counts = total(parts("weak_counts")),
    smallest = if (length(parts("smallest")) > 0) {
      edge_of(c(unlist(parts("smallest")), joined_field(parts("weakest"), "values")))$values
    },
    effects = if (length(parts("effects")) > 0) {
      signs <- Reduce(`|`, lapply(parts("effects"), `[[`, "signs"))
      c(merged_edges(parts("effects")), list(signs = signs))
    },
    parents = by_key("parents", merged_parents),
    others = by_key("others", function(edges) {
      c(merged_edges(edges, largest = TRUE), rows = sum(joined_field(edges, "rows")))
    }),
    overlaps = by_key("overlaps", total),
    strongest = merged_strongest(parts("strongest"))
  )
}

merged_edges <- function(edges, largest = FALSE) {
  all <- joined_fields(edges, c("values", "counts", "size"))
  values <- edge_of(all$values, largest)$values
  kept <- which(all$values %in% values)
  counts <- rowsum(as.double(all$counts[kept]), match(all$values[kept], values))
  list(values = values, counts = as.vector(counts), size = sum(all$size))
}

merged_strongest <- function(parts) {
  if (length(parts) > 0) {
    tables <- lapply(parts, `[[`, "table")
    shared <- Reduce(intersect, lapply(tables, names))
    as_vector <- function(column) if (is.factor(column)) as.character(column) else column
    tables <- lapply(tables, function(table) lapply(table[shared], as_vector))
    strongest_of(new_table(joined_fields(tables, shared)), min(joined_field(parts, "below")))
  }
}
