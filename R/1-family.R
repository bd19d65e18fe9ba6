# The family: the one description of what was given. It is a `table` in the standard columns, and
# the `facts` that are known about its tests. Results keep the facts, and pass them on.

default_facts <- list(
  # The number of tests, and whether it was "stated", "counted", "inferred" or is a lower "bound".
  size = NULL,
  size_basis = "counted",
  # Whether the table holds the "whole" family, or a "part".
  coverage = "whole",
  # Whether the p-values are those of estimate / se, within the table's rounding.
  wald = FALSE,
  alternative = NA_character_,
  # FALSE for tests that say nothing of a sign, as F tests, or that are not twice a one-sided test.
  directional = TRUE,
  # "raw", "log_ratio" or "shrunken".
  estimates = "raw",
  # Whether the degrees of freedom were "given", "recovered" or "assumed".
  df = NULL,
  # "unknown" or "pairwise". `model` is what the tests of such pairs assume.
  dependence = "unknown",
  model = NULL,
  # The origin: the tool, the columns used, how they were rounded, and what was left out and why.
  tool = NULL,
  columns = NULL,
  written = NULL,
  notes = NULL,
  # The prefix and the suffix of the columns in use, in a merged table: see chosen_mark().
  mark = NULL,
  # The kind of resampling that gave the p-values: see `relabellings`.
  relabelling = NULL,
  # The base of estimates that are known to be logs, where it is not e.
  log_base = NULL,
  # The column within whose groups a procedure ran, and what is known of those groups' sizes.
  by = NULL,
  groups = NULL,
  # The `id` and the `average` of each row of the data, where selinf made the tests.
  averages = NULL,
  # A sketch of the table as it was handed out, by which a subset of it is recognised.
  parent = NULL,
  # What the input contradicts: see with_doubt().
  doubts = list()
)

new_family <- function(table, facts = NULL, ...) {
  known <- c(list(...), facts, default_facts)
  list(table = table, facts = known[names(default_facts)])
}

with_facts <- function(family, ...) new_family(family$table, family$facts, ...)

with_note <- function(family, note) with_facts(family, notes = union(family$facts$notes, note))

# `about` is what cannot be trusted: the "size", the "rows", "p", the "estimates" or this
# "procedure". With none of these, the doubt is a caution that leaves the guarantee as it is.
with_doubt <- function(family, kind, about, reason, remedy) {
  doubt <- list(kind = kind, about = about, reason = reason, remedy = remedy)
  family$facts$doubts[[kind[1]]] <- doubt
  if (length(about) == 0) with_note(family, reason) else family
}

without_doubts <- function(facts, about) {
  if (length(facts$doubts) > 0) {
    facts$doubts <- Filter(function(doubt) !any(doubt$about %in% about), facts$doubts)
  }
  facts
}

# Any input as a family, with `p` and `log_p`. with_size() then says how large it is.
as_family <- function(x, columns = NULL, scale = NULL, arg = "x", terms = NULL) {
  if (missing(x)) {
    stop_required(arg)
  }
  if (!is.null(scale)) {
    scale <- check_scale(scale)
  }
  if (is_table(x) || (is.data.frame(x) && !is.null(columns))) {
    return(with_test_facts(source_family(x, columns, scale, arg, terms = terms)))
  }
  refuse_unknown_fit(x, arg)
  refuse_list_of_sources(x, arg)
  refuse_columns(columns, arg)
  if (!is.null(terms)) {
    stop_selinf(
      "argument",
      sprintf("`terms` can be given only when `%s` is a fit or a table.", arg)
    )
  }
  x <- as_numbers(x, arg, keep_log = TRUE)
  table <- new_table(c(list(id = element_ids(x)), p_and_log(x, scale %||% "p", arg)))
  with_symmetry_checked(new_family(table), x)
}

refuse_columns <- function(columns, arg) {
  if (!is.null(columns)) {
    stop_selinf("argument", sprintf("`columns` can be given only when `%s` is a table.", arg))
  }
}

# A table for the user, which carries its facts to whatever function takes it next.
handed_out <- function(family, table = family$table) {
  facts <- family$facts
  facts$parent <- parent_sketch(family)
  with_attributes(table, facts = facts)
}

# Format 1 kept the few facts that it had in attributes of their own.
carried_facts <- function(table) {
  carried <- function(name) attr(table, name, exact = TRUE)
  facts <- carried("facts")
  if (!is.list(facts)) {
    facts <- list(
      columns = carried("columns"),
      notes = carried("notes"),
      alternative = carried("alternative")
    )
  }
  without_doubts(Filter(Negate(is.null), facts[names(facts) != "by"]), "procedure")
}

# The fields in which a result records its family. All but `facts` repeat what it holds.
family_fields <- function(family) {
  facts <- family$facts
  facts["parent"] <- list(NULL)
  list(
    source = facts$tool,
    columns = facts$columns,
    notes = facts$notes,
    format_version = format_version,
    facts = facts
  )
}

# The facts of a result of any format.
facts_of <- function(result) result[["facts"]] %||% migrated_facts(result)

# A result of format 1 has no facts, so they are read off its table and its fields.
migrated_facts <- function(result) {
  known <- list(
    tool = result[["source"]],
    columns = result[["columns"]],
    notes = result[["notes"]],
    alternative = result[["alternative"]] %||% NA_character_
  )
  family <- new_family(result$table, known)
  if (is.null(family$table[["p"]])) {
    return(family$facts)
  }
  family <- with_test_facts(family)
  stated <- isTRUE(result[["n"]] > count_present(family$table$p)) || !is.null(result[["shards"]])
  with_size(family, if (stated) result[["n"]])$facts
}

# A table of tests that selinf has made. Programs may read its attribute "alternative".
tests_table <- function(family) {
  with_attributes(handed_out(family), alternative = family$facts$alternative)
}

holds_tests <- function(table) {
  any(c("p", "log_p") %in% names(table)) || all(c("estimate", "se") %in% names(table))
}

# The columns that it takes, beside the id, to say which test a row is.
key_columns <- function(table, by = NULL) {
  is_stacked <- !is.null(table[["contrast"]]) && repeats(table$id)
  setdiff(c(if (is_stacked) "contrast", by), "id")
}

is_moderated <- function(family) {
  !is.null(family$table[["df_prior"]]) || identical(family$facts$tool, "limma")
}
