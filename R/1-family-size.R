# How large the family is, and whether the table holds all of it.

# A stated `n` always wins. Then comes what a result passed on, and then what the table shows.
# What other columns show is about the whole table, and not about a group of its rows.
with_size <- function(family, n = NULL, is_group = FALSE) {
  present <- count_present(family$table$p)
  if (!is.null(n)) {
    with_stated_size(family, family_size(n, present), present)
  } else if (keeps_its_size(family$facts, present)) {
    family
  } else {
    evidence <- with_pooling_allowed(adjusted_evidence(family), family$table)
    if (!is_group) {
      evidence <- with_other_evidence(evidence, family, present)
    }
    with_judged_size(family, sketch_of(family$table), evidence)
  }
}

# `evidence` is the verdict of an adjusted column. Without one, the values are all there is.
with_judged_size <- function(family, sketch, evidence) {
  family$facts <- without_doubts(family$facts, "size")
  if (is.null(evidence[["size"]])) {
    thresholded <- tool_of(family$facts)$thresholded
    own_reason <- selection_signs(sketch, thresholded, isTRUE(evidence$whole))
    evidence <- list(reason = own_reason %||% evidence$reason)
  }
  if (was_picked_from_parent(sketch, family$facts$parent, evidence)) {
    with_parent_size(family, sketch$size)
  } else {
    with_evident_size(family, evidence, sketch$size)
  }
}

with_stated_size <- function(family, size, present) {
  facts <- without_doubts(family$facts, "size")
  facts$notes <- grep(size_notes, facts$notes, value = TRUE, invert = TRUE)
  coverage <- if (size > present) "part" else "whole"
  new_family(
    family$table,
    facts,
    size = size,
    size_basis = "stated",
    coverage = coverage,
    notes = if (length(facts$notes) > 0) facts$notes
  )
}

# The notes that explain a size, which a stated one outdates.
size_notes <- "^(These rows were picked|The size of the family)"

keeps_its_size <- function(facts, present) {
  if (is.null(facts[["size"]])) {
    return(FALSE)
  }
  if (facts$coverage == "part") facts[["size"]] >= present else facts[["size"]] == present
}

with_evident_size <- function(family, evidence, present) {
  size <- max(evidence[["size"]], as.double(present))
  if (identical(evidence$basis, "inferred")) {
    note <- "The size of the family is the one for which column %s was adjusted."
    family <- with_note(family, sprintf(note, quoted(evidence$column)))
    return(with_facts(family, size = size, size_basis = "inferred", coverage = "part"))
  }
  if (is.null(evidence$reason)) {
    return(with_facts(family, size = size, size_basis = "counted", coverage = "whole"))
  }
  family <- with_facts(family, size = size, size_basis = "bound", coverage = "part")
  with_partial_doubt(family, evidence$reason, evidence$remedy)
}

with_partial_doubt <- function(family, reason, remedy = NULL) {
  remedy <- remedy %||% "Pass every test that was run, or give their number as `n`."
  with_doubt(family, c("partial", "thresholded"), "size", reason, remedy)
}

# For the functions that have no `n`, and so need every test.
as_whole_family <- function(family) {
  family <- with_size(family)
  facts <- family$facts
  if (facts$coverage == "whole") {
    return(family)
  }
  known <- sprintf(
    "The family is partial: these are %s of its %s.",
    counted(count_present(family$table$p)),
    counted(facts[["size"]], "test")
  )
  remedy <- "Pass every test that was run, or use `discover()` with their number as `n`."
  with_partial_doubt(family, facts$doubts$partial$reason %||% known, remedy)
}

# What a table's rows will know of it once they are picked. They could not tell a cut that it already
# had, by another column, from their own.
parent_sketch <- function(family) {
  sketch <- sketch_of(family$table)
  evidence <- if (is.null(family$facts[["size"]])) with_other_evidence(NULL, family, sketch$size)
  c(sketch, if (!is.null(evidence$reason)) list(is_cut = TRUE))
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
