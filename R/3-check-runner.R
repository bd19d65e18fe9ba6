# Runs the table of checks. Every entry point comes through with_size().

# For these kinds of evidence, the checks stop at the first one that finds something.
decisive_evidence <- c("profile", "zeros")

# Runs the checks that need this `kind` of evidence. A check that passes removes its earlier doubt.
with_checks <- function(family, kind, evidence) {
  due <- checks_by_evidence[[kind]]
  ran <- names(due)
  has_doubts <- length(family$facts$doubts) > 0
  for (i in seq_along(due)) {
    check <- due[[i]]
    part <- check$reads
    found <- if (is.null(part) || !is.null(evidence[[part]])) check$detect(evidence, family)
    if (!is.null(found)) {
      family$facts$doubts[[ran[i]]] <- new_doubt(ran[i], found)
      if (kind %in% decisive_evidence) {
        ran <- ran[seq_len(i)]
        break
      }
    } else if (has_doubts) {
      family$facts$doubts[[ran[i]]] <- NULL
    }
  }
  earlier <- family$facts$checked
  family$facts$checked <- c(earlier, ran[is.na(match(ran, earlier))])
  family
}

# How large the family is, and whether the table holds all of it. A stated `n` always wins. Then
# comes what a result or a fit has recorded, and then what the checks find.
with_size <- function(family, n = NULL, profile = profile_of(family)) {
  if (!is.null(n)) {
    family <- with_stated_size(family, n, profile$size)
  } else if (!keeps_its_size(family$facts, profile$size)) {
    family$facts <- without_doubts_about(family$facts, "size")
    # A parent was already checked against these adjusted columns, and its size is known exactly.
    has_parent <- rows_of_parents(profile) > profile$size
    if (!has_parent || any(joined_field(profile$parents, "is_cut"))) {
      profile$adjusted <- adjusted_size(profile, family)
    }
    family <- with_found_size(with_checks(family, "profile", profile), profile$size)
  }
  if (is.null(profile$smallest)) family else with_checks(family, "zeros", profile$smallest)
}

with_stated_size <- function(family, n, present) {
  size <- family_size(n, present)
  family$facts <- without_doubts_about(family$facts, "size")
  coverage <- if (size > present) "part" else "whole"
  with_facts(family, size = size, size_basis = "stated", coverage = coverage)
}

keeps_its_size <- function(facts, present) {
  size <- facts[["size"]]
  !is.null(size) && if (facts$coverage == "part") size >= present else size == present
}

size_doubts <- function(facts, effects = doubt_effects) {
  keep_if(with_effect(facts$doubts, effects), function(doubt) is_about(doubt, "size"))
}

# The size that follows from the family's doubt about it, if it has one.
with_found_size <- function(family, present) {
  doubt <- if (length(family$facts$doubts) > 0) size_doubts(family$facts)[1][[1]]
  sets_n <- if (!is.null(doubt)) row_of(doubt$code)$sets_n
  basis <- sets_n %||% if (identical(doubt$effect, "withholds")) "bound"
  with_facts(
    family,
    size = max(as.double(present), if (!is.null(sets_n)) doubt$values$size),
    size_basis = basis,
    coverage = if (!is.null(basis)) "part"
  )
}

# Whether the table is known to be incomplete on firmer evidence than a statistical test. Only then
# may a computed number change because of it.
is_known_part <- function(facts) {
  bases <- joined_field(checks[joined_field(size_doubts(facts, "withholds"), "code")], "basis")
  facts$coverage == "part" && !"tested" %in% bases
}

# For the functions that have no `n`, and so need every test.
as_whole_family <- function(family, profile = profile_of(family), remedy = whole_family_remedy) {
  with_part_doubted(with_size(family, profile = profile), profile$size, remedy)
}

# A function that needs every test cannot use a part of a family, even if the family's size is known
# exactly. `rows` is the number of tests at hand.
with_part_doubted <- function(family, rows, remedy) {
  facts <- family$facts
  if (facts$coverage == "part" && facts$size_basis != "bound") {
    family <- with_doubt(family, "partial", rows = rows, size = facts[["size"]])
  }
  for (doubt in size_doubts(family$facts, names(remedy))) {
    family$facts$doubts[[doubt$code]]$words$remedy <- remedy[[doubt$effect]]
  }
  family
}

whole_family_remedy <- c(
  withholds = "Pass every test that was run, or use `discover()` with their number as `n`.",
  conditional = "If there were more, pass them all."
)

# A zero that was rounded is harmless if the largest value that rounds to 0 gives the same
# decisions. `rejections` gives the decisions for a table, and `rejected` are those made.
with_harmless_zeros_allowed <- function(family, rejected, rejections) {
  hidden <- family$facts$doubts$rounded_zeros$values$hidden
  if (is.null(hidden) || !identical(rejections(with_zeros_as(family$table, hidden)), rejected)) {
    return(family)
  }
  with_doubt(without_doubt(family, "rounded_zeros"), "harmless_zeros", hidden = hidden)
}

with_zeros_as <- function(table, hidden) {
  zeros <- zero_rows(table)
  table$p[zeros] <- hidden
  table$log_p[zeros] <- log(hidden)
  table
}

# The checks of a table's rows, which every table passes through as it is read. rbind() keeps the
# attributes of its first table, including a recorded size that does not cover the other tables'
# rows.
with_rows_checked <- function(family) {
  parent <- family$facts$parent
  if (!is.null(parent$marks) && has_foreign_rows(family$table, parent$marks)) {
    family$facts <- without_doubts_about(family$facts, "size")
    family <- with_checks(family, "mixed_parents", parent)
    family <- with_found_size(family, count_present(family$table$p))
    size <- if (family$facts$coverage == "part") family$facts$size
    family <- with_facts(family, size = size, parent = NULL, groups = NULL)
  }
  with_checks(family, "table", family$table)
}

# A row for each check that ran.
checks_table <- function(facts) {
  codes <- intersect(names(checks), c(facts$checked, names(facts$doubts)))
  outcomes <- c(
    withholds = "withheld",
    conditional = "conditional",
    warns = "warned",
    notes = "set n"
  )
  of_each <- function(describe, otherwise) {
    one <- function(code) {
      if (is.null(facts$doubts[[code]])) otherwise else describe(facts$doubts[[code]])
    }
    vapply(codes, one, "", USE.NAMES = FALSE)
  }
  is_stated <- identical(facts$size_basis, "stated")
  new_table(list(
    check = c("n"[is_stated], codes),
    basis = c("stated"[is_stated], vapply(unname(checks[codes]), `[[`, "", "basis")),
    outcome = c("set n"[is_stated], of_each(function(doubt) outcomes[[doubt$effect]], "passed")),
    detail = c(
      "The size was given."[is_stated],
      of_each(function(doubt) doubt_text(doubt, "says"), "")
    )
  ))
}
