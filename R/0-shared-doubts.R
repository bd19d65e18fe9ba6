# The kinds of row in the tables of checks and notes.

# What a doubt can be about: the family's "size", which "rows" are in it, their "p" values, their
# "estimates", or the settings of this "procedure".
aspects <- c("size", "rows", "p", "estimates", "procedure")

# A doubt "withholds" the claims that rest on what it is about, or makes them "conditional". Or it
# leaves them as they are, and "warns" or only "notes".
doubt_effects <- c("withholds", "conditional", "warns", "notes")

# What is "stated" by the user or recorded by a source may do anything. What is "derived" is
# arithmetic that the table fails. What is "tested" has a rate of false alarms, which the audit
# measures, and so it changes no number.
evidence_bases <- c("stated", "derived", "tested")

# What a detector is given, beside the family: see with_checks().
evidence_kinds <- c(
  "table",
  "matrix",
  "profile",
  "mixed_parents",
  "zeros",
  "procedure",
  "grouping",
  "screened",
  "studies",
  "filtering"
)

# `detect` returns NULL, or the values for the templates `says`, `remedy` and `condition`. A row
# without it is raised by the code that learns the fact. `class` names its warning, and `sets_n` is
# the basis of the size among its values, if the family takes that size.
check_row <- function(
  effect,
  basis,
  says,
  remedy = NULL,
  about = character(),
  class = NULL,
  needs = NULL,
  detect = NULL,
  sets_n = NULL,
  condition = NULL,
  in_paper = effect == "withholds"
) {
  require_among(effect, doubt_effects)
  require_among(basis, evidence_bases)
  require_among(about, aspects)
  require_among(needs, evidence_kinds)
  require_among(sets_n, c("counted", "inferred", "bound"))
  if (effect %in% c("withholds", "conditional") && length(about) == 0) {
    stop_internal("A check that bears on a guarantee must say what it is about.")
  }
  if (is.null(needs) != is.null(detect)) {
    stop_internal("A detector must say what it needs.")
  }
  as.list(environment())
}

withholding <- function(about, basis, ...) check_row("withholds", basis, ..., about = about)
conditioning <- function(about, basis, ...) check_row("conditional", basis, ..., about = about)
caution <- function(basis, ...) check_row("warns", basis, ...)
note_row <- function(says, ..., basis = "stated") check_row("notes", basis, says, ...)
