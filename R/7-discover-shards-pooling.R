# One family out of what its shards have reported.

# What a shard adds to the family. The `summary` has already been through its p-values.
shard_description <- function(family, summary) {
  facts <- changed_facts(family$facts, averages = NULL, parent = NULL)
  list(facts = facts, profile = profile_of(family, summary))
}

# A family without rows, that has the facts and the size of all the shards together.
pooled_family <- function(visits, n) {
  filled <- which(vapply(visits, function(visit) visit$profile$size > 0, NA))
  used <- if (length(filled) > 0) filled else seq_along(visits)
  each <- lapply(visits[used], `[[`, "facts")
  fact <- function(name) unique(joined_field(each, name))
  has_one_side <- length(fact("alternative")) == 1
  profile <- merged_profiles(lapply(visits, `[[`, "profile"))
  # A shard that is a known part of its family leaves them all so.
  parts <- Filter(function(facts) facts$coverage == "part", each)
  size <- max(joined_field(parts, "size"), 0)
  is_bound <- "bound" %in% joined_field(parts, "size_basis")
  family <- new_family(
    NULL,
    each[[1]],
    size = if (size > profile$size || is_bound) max(size, profile$size),
    size_basis = "bound",
    coverage = "part",
    alternative = if (has_one_side) fact("alternative"),
    wald = all(fact("wald")) && has_one_side,
    directional = all(fact("directional")),
    dependence = if ("pairwise" %in% fact("dependence")) "pairwise",
    estimates = if ("shrunken" %in% fact("estimates")) "shrunken" else each[[1]]$estimates,
    doubts = pooled_doubts(each, if (length(visits) > 1) used)
  )
  if (!is.null(family$facts[["size"]]) && !is_bound) {
    family <- with_doubt(family, "partial", rows = profile$size, size = size)
  }
  with_size(family, n, profile)
}

# One doubt of each kind. Counts add up, but a row can be named only within its shard. `numbers`
# are those of the shards, if there are several.
pooled_doubts <- function(each, numbers) {
  all <- unlist(lapply(each, `[[`, "doubts"), recursive = FALSE)
  owners <- rep(numbers, lengths(lapply(each, `[[`, "doubts")))
  pooled <- function(at) {
    doubt <- all[[at[1]]]
    if (!is.null(doubt$values[["row"]]) && !is.null(numbers)) {
      others <- if (length(at) > 1) sprintf(", the first of %s like it", counted(length(at)))
      doubt$scope <- list(kind = "shard", label = paste0(owners[at[1]], others))
    } else if (!is.null(doubt$values[["count"]])) {
      doubt$values$count <- sum(joined_field(lapply(all[at], `[[`, "values"), "count"))
    }
    doubt
  }
  lapply(split(seq_along(all), factor(names(all), unique(names(all)))), pooled)
}

pooled_candidates <- function(visits, shards) {
  sizes <- vapply(visits, function(visit) length(visit$candidates), 0)
  rows <- vapply(visits, `[[`, 0, "rows")
  used <- if (any(sizes > 0)) which(sizes > 0) else which.max(rows)
  tables <- lapply(used, function(i) {
    table <- as.list(visits[[i]]$table)
    if (visits[[i]]$numbered) {
      table$id <- sum(rows[seq_len(i - 1)]) + visits[[i]]$candidates
    }
    table
  })
  # A column that is the id of one shard stays as it is in another, where it repeats.
  shared <- Reduce(intersect, lapply(tables, names))
  is_extra <- function(table) {
    !names(table) %in% shared & seq_along(table) %in% find_columns(tools_names("id"), names(table))
  }
  tables <- lapply(tables, function(table) table[!is_extra(table)])
  different <- which(
    !vapply(tables, function(table) identical(names(table), names(tables[[1]])), NA)
  )
  if (length(different) > 0) {
    stop_shard(shards, used[different[1]], sprintf("has other columns than shard %d.", used[1]))
  }
  columns <- do.call(Map, c(list(f = c), tables))
  standard <- names(columns) %in% roles
  place <- list(
    shard = rep(seq_along(visits), sizes),
    row = unlist(lapply(visits, `[[`, "candidates"))
  )
  with_own_columns(c(columns[standard], place), columns[!standard])
}

# The two copies of a test may be in different shards, and then they meet among the candidates.
with_candidates_checked <- function(family) {
  found <- with_checks(with_facts(family, doubts = NULL), "table", family$table)$facts$doubts
  with_doubts(family, found[setdiff(names(found), names(family$facts$doubts))])
}
