# The kinds of row in the tables of checks and notes.

# What a doubt can be about: the family's "size", which "rows" are in it, their "p" values, their
# "estimates", or the settings of this "procedure".
aspects <- c("size", "rows", "p", "estimates", "procedure")

# The effect of a doubt on the claims that depend on its subject. It "withholds" them, or makes them
# "conditional", or leaves them as they are and "warns" or only "notes".
doubt_effects <- c("withholds", "conditional", "warns", "notes")

# The basis of a check. A "stated" fact comes from the user or the source, and may have any effect.
# A "derived" one follows by arithmetic from the table. A "tested" one comes from a statistical
# test, whose rate of false alarms the audit measures. So it changes no number, except that rows
# picked from a table of selinf's own take that table's recorded size.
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
# with no `detect` is raised by the code that learns the fact. `class` names the warning. If the
# family is to take the `size` among those values, `sets_n` becomes its `size_basis`. A check of a
# profile passes at once if the profile lacks the optional part that it `reads`.
check_row <- function(
  effect,
  basis,
  says,
  remedy = NULL,
  about = character(),
  class = NULL,
  needs = NULL,
  detect = NULL,
  reads = NULL,
  sets_n = NULL,
  condition = NULL,
  in_paper = effect == "withholds"
) {
  require_among(effect, doubt_effects)
  require_among(basis, evidence_bases)
  require_among(about, aspects)
  require_among(needs, evidence_kinds)
  require_among(reads, c("adjusted", "effects", "others", "overlaps", "parents"))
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
