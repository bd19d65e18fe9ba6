# Rows that were picked from a table that selinf handed out, which is their parent.

# Rows take their parent's size if the chance that a random choice is as strong is below this.
picked_level <- 0.001

# A parent is represented by this many evenly spaced rows. They cannot show that only its weakest
# tenth is missing, so that case is left to the test for a cut.
parent_rows <- 1000
largest_picked_share <- 0.9

# The ranks whose p-values identify a parent: the first 1,000, and then ever more widely spaced
# ones.
marking_ranks <- c(1:1000, round(1000 * 1.05^(1:95)))

marking_values <- function(p) {
  ranks <- marking_ranks[marking_ranks <= count_present(p)]
  if (length(ranks) > 0) order_statistics(p, ranks)
}

# The record of a `table` that rows carry when they are picked from it. `is_cut` says that the table
# is itself a part of a family.
new_parent <- function(table, is_cut) {
  rows <- spaced_rows(nrow(table), parent_rows)
  list(
    size = as.double(count_present(table[["p"]] %||% table[["se"]] %||% table$id)),
    p = table[["p"]][rows],
    effects = if (!is.null(table[["estimate"]])) abs(table$estimate[rows]),
    is_cut = is_cut
  )
}

# The marks by which a table's rows are told from those of another.
parent_marks <- function(table) list(rows = nrow(table), strongest = marking_values(table[["p"]]))

# The `parents` of a profile: the parent under its hash, with the number of its rows that are
# `held`, and their largest p-value and smallest effect. A table that has all its parent's rows
# needs none of this.
parents_of <- function(profile, facts) {
  parent <- facts$parent
  if (is.null(parent) || parent$size <= profile$size) {
    return(NULL)
  }
  part <- list(
    held = profile$size,
    largest = largest_p(profile),
    least_effect = min(profile$effects$values, Inf)
  )
  stats::setNames(list(c(parent[names(parent) != "marks"], part)), rlang::hash(parent))
}

merged_parents <- function(parts) {
  all <- joined_fields(parts, c("held", "largest", "least_effect"))
  replace(parts[[1]], names(all), list(sum(all$held), max(all$largest), min(all$least_effect)))
}

# The size of the family if every parent were whole.
rows_of_parents <- function(profile) {
  size <- profile$size
  for (parent in profile$parents) {
    size <- size + max(parent$size - parent$held, 0)
  }
  size
}

# Whether a blind choice of as many rows would hardly have missed all the weak ones, by their
# p-values or by their estimates.
was_picked <- function(parent, level = picked_level) {
  shares <- c(
    mean(parent$p <= parent$largest, na.rm = TRUE),
    if (is.finite(parent$least_effect)) mean(parent$effects >= parent$least_effect, na.rm = TRUE)
  )
  eligible <- pmax(round(shares * parent$size), parent$held)
  chances <- exp(lchoose(eligible, parent$held) - lchoose(parent$size, parent$held))
  any(chances < level / length(shares) & shares < largest_picked_share, na.rm = TRUE)
}

found_picked_rows <- function(profile, family) {
  parents <- profile$parents
  size <- rows_of_parents(profile)
  is_known <- size > profile$size && !any(joined_field(parents, "is_cut"))
  if (is_known && any(vapply(parents, was_picked, NA, picked_level / length(parents)))) {
    list(size = size, rows = profile$size)
  }
}

found_cut_parent <- function(profile, family) {
  if (any(joined_field(profile$parents, "is_cut"))) list()
}

# Whether the table has rows from elsewhere. Picked p-values occur in the parent, and are at no rank
# smaller than the parent's. They may have been rounded since.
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

# Whether the rows of a table that was bound from several were picked too. Only the first table's
# parent is known, so it stands in for all the parents, and the rows may outnumber its own.
found_mixed_parents <- function(parent, family) {
  profile <- profile_of(list(table = family$table[names(family$table) %in% roles], facts = list()))
  profile$size <- min(profile$size, parent$size %/% 2)
  part <- parents_of(profile, list(parent = parent))
  if (family$facts$coverage == "part" || (length(part) > 0 && was_picked(part[[1]]))) {
    list(size = max(parent$size, family$facts[["size"]]))
  }
}
