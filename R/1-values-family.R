# The family: the one description of what was given. It is a `table` in the standard columns, and
# the `facts` that are known about its tests. Results keep the facts, and pass them on.

default_facts <- list(
  # The number of tests, and how it is known.
  size = NULL,
  size_basis = "counted",
  # Whether the table holds the whole family.
  coverage = "whole",
  # Whether the p-values are those of estimate / se, within the table's rounding.
  wald = FALSE,
  alternative = NA_character_,
  # FALSE for tests that say nothing of a sign, as F tests, or that are not twice a one-sided test.
  directional = TRUE,
  estimates = "raw",
  # How the degrees of freedom are known.
  df = NULL,
  # For comparisons in pairs, `model` is what their tests assume.
  dependence = "unknown",
  model = NULL,
  # The name of the tool that made the table, and the columns that were used.
  tool = NULL,
  columns = NULL,
  # The kind of resampling that gave the p-values.
  relabelling = NULL,
  # The base of estimates that are known to be logs, where it is not e.
  log_base = NULL,
  # The column within whose groups a procedure ran, and what is known of those groups' sizes.
  by = NULL,
  groups = NULL,
  # The `id` and the `average` of each row of the data, where selinf made the tests.
  averages = NULL,
  # The `id` and any columns of text, such as symbols, that a fit has for its features.
  features = NULL,
  # A record of the table that selinf returned, by which a subset of its rows is recognised: see
  # new_parent().
  parent = NULL,
  # The codes of the checks that have run, and what those and the readers found: see new_doubt().
  checked = NULL,
  doubts = list(),
  # The reader's working state: the key of the `tool`'s row, how the numbers were `written`, and the
  # `mark` of the columns in use in a merged table.
  reader = list()
)

fact_values <- list(
  size_basis = c("stated", "counted", "inferred", "bound"),
  coverage = c("whole", "part"),
  alternative = c("two.sided", "greater", "less", NA),
  estimates = c("raw", "log_ratio", "fisher_z", "shrunken"),
  df = c("given", "recovered", "assumed"),
  dependence = c("unknown", "pairwise"),
  relabelling = c("groups", "signs", "pairs", "given")
)

# The `facts`, or the default ones, with some changed. NULL puts a fact back to its default.
changed_facts <- function(.facts, ...) {
  changes <- list(...)
  facts <- .facts %||% default_facts
  if (length(changes) == 0) {
    return(facts)
  }
  require_among(names(changes) %||% "", names(default_facts))
  for (name in names(changes)) {
    value <- changes[[name]]
    if (is.null(value)) {
      changes[name] <- default_facts[name]
    } else if (name == "reader") {
      require_among(names(value), c("tool", "written", "mark"))
    } else if (!is.null(fact_values[[name]])) {
      require_among(value, fact_values[[name]])
    }
  }
  facts[names(changes)] <- changes
  facts
}

new_family <- function(table, facts = NULL, ...) {
  list(table = table, facts = changed_facts(facts, ...))
}

with_facts <- function(family, ...) {
  list(table = family$table, facts = changed_facts(family$facts, ...))
}

is_for_pairs <- function(facts) identical(facts$dependence, "pairwise")

is_moderated <- function(family) {
  !is.null(family$table[["df_prior"]]) || tool_of(family$facts)$moderated
}

holds_tests <- function(table) {
  any(c("p", "log_p") %in% names(table)) || all(c("estimate", "se") %in% names(table))
}

# The columns that are needed, besides the id, to identify a row's test.
key_columns <- function(table, by = NULL) {
  is_stacked <- !is.null(table[["contrast"]]) && repeats(table$id)
  setdiff(c(if (is_stacked) "contrast", by), "id")
}

# The columns from which the table's id was built, if there were several.
id_columns <- function(table, facts) {
  label <- sprintf(":%s:", as_valid_text(c(facts$columns, id = "")[["id"]]))
  own <- setdiff(names(table), c(roles, "", NA))
  at <- vapply(sprintf(":%s:", as_valid_text(own)), regexpr, 0L, label, fixed = TRUE)
  if (sum(at > 0) > 1) own[at > 0][order(at[at > 0])]
}
