# One family out of what its shards have reported.

# What a shard adds to the facts of the family. The `summary` has already been through its p-values,
# and `evidence` is that of its adjusted column.
shard_description <- function(family, summary, sketched, evidence) {
  rows <- spaced_rows(nrow(family$table), sketched)
  sketch <- sketch_of(table_rows(family$table[names(family$table) %in% c("p", "estimate")], rows))
  sketch[c("size", "largest")] <- list(sum(summary$counts), max(summary$range[2], 0))
  facts <- replace(family$facts, "averages", list(NULL))
  facts$parent <- thinned_sketch(facts$parent %||% sketch, sketched)
  telling <- telling_sample(family, 10 * sketched)
  list(
    facts = facts,
    sketch = sketch,
    evidence = with_pooling_allowed(evidence, family$table),
    telling = telling
  )
}

# What with_other_evidence() reads. A shard is not judged alone, for it may hold the strongest rows,
# and so a small one must not have more than its share of the sample.
pooled_telling <- function(visits) {
  samples <- lapply(visits, `[[`, "telling")
  shared <- as.character(Reduce(intersect, lapply(samples, names)))
  if (length(shared) == 0) {
    return(new_table(list(), 0))
  }
  rows <- vapply(visits, `[[`, 0, "rows")
  rate <- min(vapply(samples, nrow, 0) / rows)
  thinned <- function(sample, size) lapply(sample, `[`, spaced_rows(nrow(sample), size))
  new_table(joined_fields(Map(thinned, samples, ceiling(rate * rows)), shared))
}

# A family without rows, that has the facts and the size of all the shards together.
pooled_facts <- function(visits, n) {
  filled <- Filter(function(visit) visit$sketch$size > 0, visits)
  each <- lapply(if (length(filled) > 0) filled else visits, `[[`, "facts")
  fact <- function(name) unique(joined_field(each, name))
  facts <- each[[1]]
  facts$alternative <- if (length(fact("alternative")) == 1) fact("alternative") else NA_character_
  facts$wald <- all(fact("wald")) && length(fact("alternative")) == 1
  facts$directional <- all(fact("directional"))
  facts$dependence <- if ("pairwise" %in% fact("dependence")) "pairwise" else "unknown"
  facts$estimates <- if ("shrunken" %in% fact("estimates")) "shrunken" else facts$estimates
  doubts <- unlist(lapply(each, `[[`, "doubts"), recursive = FALSE)
  facts$doubts <- as.list(doubts[!duplicated(names(doubts))])
  if (length(visits) > 1) {
    facts <- with_pooled_wording(facts, visits)
  }
  facts$parent <- pooled_sketch(lapply(visits, function(visit) visit$facts$parent))
  sketch <- pooled_sketch(lapply(visits, `[[`, "sketch"))
  family <- new_family(NULL, facts)
  if (is.null(n)) {
    evidence <- with_other_evidence(
      pooled_evidence(visits, sketch$size),
      new_family(pooled_telling(filled), facts),
      present = sketch$size,
      rows = sum(vapply(visits, `[[`, 0, "rows"))
    )
    with_judged_size(family, sketch, evidence)
  } else {
    with_stated_size(family, family_size(n, sketch$size), sketch$size)
  }
}

# What one shard has counted is not true of them all.
with_pooled_wording <- function(facts, visits) {
  lost_p <- lapply(visits, function(visit) visit$facts$doubts$missing_p$reason)
  notes <- setdiff(unlist(lapply(visits, function(visit) visit$facts$notes)), unlist(lost_p))
  notes <- sub("left out [0-9,]+ other rows?", "left out the others", notes)
  notes <- unique(sub("[0-9,]+ rows? had no test", "some rows had no test", notes))
  affected <- which(lengths(lost_p) > 0)
  if (length(affected) > 0) {
    others <- if (length(affected) > 1) {
      sprintf("So it is in %s.", counted(length(affected) - 1, "more shard"))
    }
    reason <- paste(
      c(sprintf("Shard %d:", affected[1]), lost_p[[affected[1]]], others),
      collapse = " "
    )
    facts$doubts$missing_p$reason <- reason
    notes <- c(notes, reason)
  }
  replace(facts, "notes", list(if (length(notes) > 0) notes))
}

# A shard's adjusted column may be for that shard or for them all. Either way the family is as
# large.
pooled_evidence <- function(visits, present) {
  if (length(visits) == 1 && !is.null(visits[[1]]$evidence[["column"]])) {
    return(visits[[1]]$evidence)
  }
  implied <- lapply(visits, function(visit) {
    c(visit$evidence[["size"]], if (visit$facts$coverage == "part") visit$facts[["size"]])
  })
  size <- max(unlist(implied), 0)
  if (size <= 1.02 * present) {
    known <- unlist(lapply(visits, function(visit) visit$facts$doubts$partial$reason))
    if (length(known) > 0) {
      return(list(reason = known[1]))
    }
    return(list(whole = all(vapply(visits, function(visit) isTRUE(visit$evidence$whole), NA))))
  }
  reason <- "The shards are partial: they have %s, but one was adjusted for at least %s."
  list(
    size = size,
    basis = "bound",
    reason = sprintf(reason, counted(present, "test"), counted(size))
  )
}

# The zeros are among the candidates, and the sketches show the grid of the other p-values.
with_shard_zeros_checked <- function(family, visits, cutoff) {
  if (!any(family$table$log_p == -Inf)) {
    return(family)
  }
  p <- c(family$table$p, unlist(lapply(visits, function(visit) visit$sketch$p)))
  probe <- list(p = p, log_p = log(p), estimate = family$table[["estimate"]])
  new_family(family$table, with_zeros_checked(new_family(probe, family$facts), cutoff)$facts)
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
