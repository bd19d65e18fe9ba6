# Combines what the shards have reported into one family.

# What a shard adds to the family. The `summary` already holds the counts of the shard's p-values.
shard_description <- function(family, summary) {
  facts <- changed_facts(family$facts, averages = NULL, parent = NULL)
  profile <- profile_of(family, summary)
  list(facts = facts, profile = profile, has_tests = profile$size > 0)
}

# A family without rows, that has the facts and the size of all the shards together.
pooled_family <- function(visits, n) {
  filled <- which(vapply(visits, function(visit) visit$has_tests, NA))
  used <- if (length(filled) > 0) filled else seq_along(visits)
  each <- lapply(visits[used], `[[`, "facts")
  profile <- merged_profiles(held_by(visits, "profile"))
  # If any shard is known to be only part of a family, the pooled family is treated as partial too.
  parts <- Filter(function(facts) facts$coverage == "part", each)
  size <- max(joined_field(parts, "size"), 0)
  is_bound <- "bound" %in% joined_field(parts, "size_basis")
  family <- new_family(
    NULL,
    pooled_facts(each, "shard", if (length(visits) > 1) used),
    size = if (size > profile$size || is_bound) max(size, profile$size),
    size_basis = "bound",
    coverage = "part"
  )
  if (!is.null(family$facts[["size"]]) && !is_bound) {
    family <- with_doubt(family, "partial", rows = profile$size, size = size)
  }
  with_size(family, n, profile)
}

# The rows that the visits have `collected`, with the `facts` of the whole.
candidate_family <- function(collected, shards, facts) {
  family <- new_family(pooled_candidates(collected, shards), facts, coverage = "part")
  with_doubt(with_candidates_checked(family), "shards", count = length(shards))
}

shard_total <- function(visits, field) Reduce(`+`, held_by(visits, field))

# Saves memory by moving the totals of all the `visits` into the first. A visit whose facts equal
# the first's shares that one copy.
pooled_into_first <- function(visits) {
  totals <- lapply(c(counts = "counts", histogram = "histogram"), shard_total, visits = visits)
  profiles <- held_by(visits, "profile")
  totals$profile <- if (length(profiles) > 0) merged_profiles(profiles)
  facts <- visits[[1]]$facts
  visits <- lapply(visits, function(visit) {
    if (identical(visit$facts, facts)) {
      visit$facts <- facts
    }
    visit[!names(visit) %in% c(names(totals), "weakest")]
  })
  visits[[1]][names(totals)] <- totals
  visits
}

# What a result keeps of the rows that it does not hold.
shard_fields <- function(visits) {
  counts <- shard_total(visits, "counts")
  edges <- native(rs_count_edges())
  list(
    n_missing = shard_total(visits, "rows") - sum(counts),
    shards = length(visits),
    histogram = shard_total(visits, "histogram"),
    p_counts = new_table(list(lower = edges[counts > 0], count = counts[counts > 0]))
  )
}

# Drops the rows that were not rejected, and adds the `fields` from shard_fields(). If `fields` is
# NULL, the result is unchanged.
with_only_discoveries <- function(result, fields) {
  if (is.null(fields)) {
    return(result)
  }
  if (!is.null(result[["families"]])) {
    result$families$lead_row <- match(result$families$lead_row, which(result$table$rejected))
  }
  result$table <- discovered_rows(result)
  replace(result, names(fields), fields)
}

pooled_candidates <- function(visits, shards) {
  sizes <- vapply(visits, function(visit) length(visit$candidates), 0)
  rows <- vapply(visits, `[[`, 0, "rows")
  before <- cumsum(rows) - rows
  used <- if (any(sizes > 0)) which(sizes > 0) else which.max(rows)
  tables <- lapply(used, function(i) {
    table <- unclass(visits[[i]]$table)
    if (visits[[i]]$numbered) {
      table$id <- before[i] + visits[[i]]$candidates
    }
    table
  })
  if (length(unique(lapply(tables, names))) > 1) {
    tables <- with_same_columns(tables, used, shards)
  }
  columns <- do.call(Map, c(list(f = c), tables))
  standard <- names(columns) %in% roles
  place <- list(
    shard = rep(seq_along(visits), sizes),
    row = unlist(lapply(visits, `[[`, "candidates"))
  )
  with_own_columns(c(columns[standard], place), columns[!standard])
}

# A column that serves as the id in one shard remains an ordinary column in a shard where its values
# repeat. It is dropped there, so that the columns of the shards that are `used` match.
with_same_columns <- function(tables, used, shards) {
  shared <- Reduce(intersect, unique(lapply(tables, names)))
  id_names <- tools_names("id")
  is_extra <- function(table) {
    !names(table) %in% shared & seq_along(table) %in% find_columns(id_names, names(table))
  }
  tables <- lapply(tables, function(table) table[!is_extra(table)])
  other <- Position(function(table) !identical(names(table), names(tables[[1]])), tables)
  if (!is.na(other)) {
    stop_shard(shards, used[other], sprintf("has other columns than shard %d.", used[1]))
  }
  tables
}

# A duplicated test may have its copies in different shards, so the pooled candidates are checked
# again.
with_candidates_checked <- function(family) {
  found <- with_checks(with_facts(family, doubts = NULL), "table", family$table)$facts$doubts
  with_doubts(family, found[setdiff(names(found), names(family$facts$doubts))])
}
