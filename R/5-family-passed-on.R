# How a family's facts travel: in the tables that selinf hands out, and in its results.

# A table for the user, which carries its facts to whatever function takes it next.
handed_out <- function(family, table = family$table) {
  facts <- family$facts
  if (is.null(facts$parent)) {
    is_judged <- is.null(facts[["size"]]) && !is.null(family$table[["p"]])
    is_cut <- is_judged && with_size(family)$facts$coverage == "part"
    facts$parent <- new_parent(family$table, is_cut)
  }
  facts$parent$marks <- parent_marks(family$table)
  with_attributes(table, facts = facts)
}

# A table of tests that selinf has made. Programs may read its attribute "alternative".
tests_table <- function(family) {
  with_attributes(
    handed_out(family, owned_table(family$table)),
    alternative = family$facts$alternative
  )
}

# The columns of a table, and then those that its `facts` have for its features.
with_feature_names <- function(table, facts) {
  features <- facts[["features"]]
  names <- setdiff(names(features), names(table))
  at <- if (length(names) > 0) match(table$id, features$id)
  c(as.list(table), lapply(features[names], `[`, at))
}

# An adapter's plain table, with what its source knows and its values cannot show.
with_known_facts <- function(table, ...) with_attributes(table, facts = changed_facts(NULL, ...))

# The facts that a table carries, without those that were only about the procedure that made it.
carried_facts <- function(table) {
  facts <- attr(table, "facts", exact = TRUE)
  facts <- if (is.list(facts)) facts else format_1_table_facts(table)
  if (length(facts) == 0) {
    return(default_facts)
  }
  without_doubts_about(changed_facts(current_facts(facts), by = NULL, checked = NULL), "procedure")
}

# The fields in which a result records its family. The others are derived from `facts`.
family_fields <- function(family) {
  facts <- family$facts
  facts["parent"] <- list(NULL)
  list(
    source = facts$tool,
    columns = facts$columns,
    notes = notes_of(facts),
    format_version = format_version,
    facts = facts
  )
}

# The facts of a result of any format. One of format 1 has none, so they are read off its table.
facts_of <- function(result) {
  if (!is.null(result[["facts"]])) {
    return(current_facts(result[["facts"]]))
  }
  family <- new_family(result$table, current_facts(format_1_result_facts(result)))
  if (is.null(family$table[["p"]])) {
    return(family$facts)
  }
  family <- with_test_facts(family)
  stated <- isTRUE(result[["n"]] > count_present(family$table$p)) || !is.null(result[["shards"]])
  without_doubts_about(with_size(family, if (stated) result[["n"]])$facts, "procedure")
}
