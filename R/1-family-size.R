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
  coverage <- if (size > present) "part" else "whole"
  new_family(
    family$table,
    facts,
    size = size,
    size_basis = "stated",
    coverage = coverage,
    notes = without_size_notes(facts$notes)
  )
}

# A new size outdates the notes that explain the old one.
without_size_notes <- function(notes) {
  notes <- grep(
    "^(These rows were picked|The size of the family)",
    notes,
    value = TRUE,
    invert = TRUE
  )
  if (length(notes) > 0) notes
}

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
