# Rows that were picked from a table that selinf handed out, which is their `parent`.

# What the rows of a family will know of it once they are picked. They could not tell a cut that it
# already had, by another column, from their own.
parent_sketch <- function(family) {
  table <- family$table
  parent <- family$facts$parent
  if (is.null(parent)) {
    parent <- sketch_of(table)
    evidence <- if (is.null(family$facts[["size"]])) with_other_evidence(NULL, family, parent$size)
    parent$is_cut <- !is.null(evidence$reason)
  }
  parent$marks <- list(rows = nrow(table), strongest = marking_values(table[["p"]]))
  parent
}

# Each of the strongest ranks, and then fewer and fewer.
marking_ranks <- c(1:1000, round(1000 * 1.05^(1:95)))

marking_values <- function(p) {
  ranks <- marking_ranks[marking_ranks <= count_present(p)]
  if (length(ranks) > 0) order_statistics(p, ranks)
}

# rbind() keeps the attributes of its first table, and with them a size that is not that of all its
# rows. Whole tables that are bound together are still whole.
with_parent_checked <- function(family) {
  parent <- family$facts$parent
  if (is.null(parent$marks) || !has_foreign_rows(family$table, parent$marks)) {
    return(family)
  }
  sketch <- sketch_of(family$table)
  present <- sketch$size
  sketch$size <- min(present, parent$size %/% 2)
  is_part <- identical(family$facts$coverage, "part") || lacks_the_weakest(sketch, parent)
  known <- max(parent$size, family$facts[["size"]])
  family <- with_facts(family, parent = NULL, size = NULL, groups = NULL)
  if (!is_part) {
    return(family)
  }
  reason <- paste(
    "The table is partial, and its size is not known: its rows were picked from several results,",
    "or have been changed since."
  )
  family <- with_facts(family, notes = without_size_notes(family$facts$notes))
  with_evident_size(family, list(size = known, basis = "bound", reason = reason), present)
}

# Picked rows are among their parent's, and at no rank stronger. They may have been rounded since.
has_foreign_rows <- function(table, marks) {
  own <- if (nrow(table) != marks$rows) marking_values(table[["p"]])
  if (is.null(own) || is.null(marks$strongest)) {
    return(FALSE)
  }
  are_among <- function(known) {
    listed <- utils::head(known, 1000)
    all(own >= known[seq_along(own)], na.rm = TRUE) && all(own[own < max(listed)] %in% listed)
  }
  are_rounded <- function(digits, rounding) {
    all(own == rounding(own, digits)) && are_among(rounding(marks$strongest, digits))
  }
  !are_among(marks$strongest) &&
    !any(vapply(1:15, are_rounded, NA, signif), vapply(1:15, are_rounded, NA, round))
}

# A subset of a table that selinf handed out belongs to that family, if it was picked by its
# results.
was_picked_from_parent <- function(sketch, parent, evidence) {
  if (is.null(parent) || parent$size <= sketch$size || is_cut_parent(parent)) {
    return(FALSE)
  }
  if (!is.null(evidence[["size"]])) {
    return(evidence[["size"]] <= 1.02 * parent$size)
  }
  !is.null(evidence$reason) || lacks_the_weakest(sketch, parent)
}

is_cut_parent <- function(parent) isTRUE(parent$is_cut) || !is.null(selection_signs(parent))

with_parent_size <- function(family, present) {
  size <- family$facts$parent$size
  note <- paste(
    sprintf(
      "These rows were picked from %s, and the others count as p-values of 1.",
      counted(size, "test")
    ),
    sprintf("If they were chosen without regard to the results, give `n = %.0f`.", present)
  )
  with_note(with_facts(family, size = size, size_basis = "counted", coverage = "part"), note)
}

# Whether a blind choice of as many rows would hardly have missed all the weak ones.
lacks_the_weakest <- function(part, parent) {
  is_unlikely <- function(as_strong) {
    share <- mean(as_strong, na.rm = TRUE)
    if (!isTRUE(share < 0.9) || part$size == 0) {
      return(FALSE)
    }
    eligible <- max(round(share * parent$size), part$size)
    chance <- exp(lchoose(eligible, part$size) - lchoose(parent$size, part$size))
    chance < 0.02 || (eligible == part$size && share <= 0.5)
  }
  smallest <- if (any(is.finite(part$effects))) min(part$effects, na.rm = TRUE) else 0
  is_unlikely(parent$p <= part$largest) || is_unlikely(parent$effects >= smallest)
}
