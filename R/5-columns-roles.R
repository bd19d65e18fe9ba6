# Finds the column that plays each role in a table: by its name first, and then by its values.

# The position of each role's column, with the tool, and the positions that are `renamed`. Any
# other column that is used keeps its own name too. The `table` may be unclassed. `origins` are as
# in chosen_mark().
find_roles <- function(table, columns, scale, origins = NULL) {
  chosen <- chosen_columns(columns, names(table))
  mark <- if (length(chosen) > 0) chosen_mark(names(table), chosen, origins)
  if (!is.null(mark)) {
    names(table) <- without_mark(names(table), mark, origins, chosen)
  }
  tool <- if (!is.null(chosen[["p"]])) chosen_tool(names(table), names(table)[chosen[["p"]]])
  tool <- tool %||% identify_tool(names(table))
  named <- named_roles(table, tool, chosen)
  at <- c(named, further_roles(table, tool, named))
  reading <- list(tool = tool, at = at, chosen = names(chosen), scale = scale, mark = mark)
  if (is.null(at[["p"]]) && is.null(at[["log_p"]])) {
    reading <- with_p_column(reading, table)
    named[names(reading$named)] <- reading$named
  }
  if (!any(c("estimate", "se") %in% reading$chosen)) {
    reading <- with_score_se(with_estimate_columns(with_fitting_pair(reading, table), table), table)
  }
  reading <- without_parameter_df(reading, table)
  for (role in names(named)) {
    if (!isTRUE(reading$at[[role]] == named[[role]])) {
      named[[role]] <- NULL
    }
  }
  reading$renamed <- named
  reading
}

named_roles <- function(table, tool, chosen) {
  header <- names(table)
  found <- tool$found
  at <- list()
  at$id <- first_filled(found$id, table) %||%
    unnamed_first(header) %||%
    first_filled(found$any_id, table)
  at$estimate <- first_filled(estimate_positions(table, tool), table)
  at$se <- first_filled(found$se, table)
  at$df <- first_filled(found$df, table)
  at$statistic <- if (is.null(chosen[["estimate"]])) first_filled(found$statistic, table)
  for (role in names(chosen)) {
    known <- find_columns(c(tool[[role]], any_tool[[role]]), header)
    at[[role]] <- c(known[known == chosen[[role]]], chosen[[role]])[1]
  }
  if (!is.null(chosen[["estimate"]]) && is_ratio_name(header[chosen$estimate])) {
    names(at$estimate) <- "ratio"
  }
  at
}

# An `Effect` may be the name of a term. The odds ratio of fisher_tests() stays a column of its own,
# since it may be infinite and has no standard error.
estimate_positions <- function(table, tool) {
  header <- names(table)
  is_estimate <- function(at) {
    is_term <- is.null(tool$name) &&
      is_text_column(table[[at]]) &&
      loose_name(header[at]) == "effect"
    !is_term && !(header[at] == "odds_ratio" && is.list(table[["support"]]))
  }
  keep_if(tool$found$estimate, is_estimate)
}

further_roles <- function(table, tool, named) {
  open_roles <- c(if (tool$open) c("estimate", "se"), "df")
  open_roles <- open_roles[!open_roles %in% names(named)]
  readable <- function(positions) keep_if(positions, function(at) holds_numbers(table[[at]]))
  found <- list()
  for (role in open_roles) {
    found[[role]] <- first_filled(
      readable(find_columns(further_names[[role]], names(table))),
      table
    )
  }
  if ("estimate" %in% open_roles && is.null(found$estimate)) {
    differences <- readable(which(has_word(names(table), "difference") & !is_p_name(names(table))))
    found$estimate <- if (length(differences) == 1) differences
  }
  if ("estimate" %in% open_roles && is.null(c(found$estimate, found[["se"]], named[["se"]]))) {
    found$estimate <- fold_change_column(table)
  }
  found
}

# Under these names some tools write logs, and some write a ratio of 0.5 as -2.
fold_change_column <- function(table) {
  is_ratio_column <- function(at) {
    values <- table[[at]]
    is.numeric(values) && extent_of(as.double(values))$least > 0 && any(values < 1, na.rm = TRUE)
  }
  c(ratio = Find(is_ratio_column, unname(find_columns(c("FoldChange", "FC"), names(table)))))
}

# SAS and SPSS give each parameter a df of 1, which is not that of its standard error.
without_parameter_df <- function(reading, table) {
  if (is.null(reading$at[["df"]])) {
    return(reading)
  }
  df <- probed_numbers(table[[reading$at[["df"]]]])
  if (!any(df %in% 1) || !all(df %in% c(0, 1, NA)) || "df" %in% reading$chosen) {
    return(reading)
  }
  other <- reading
  other$at[["df"]] <- NULL
  if (!any(c("estimate", "se") %in% reading$chosen)) {
    other <- with_estimate_columns(other, table)
  }
  if (!is_wald_reading(reading, table) && is_wald_reading(other, table)) other else reading
}

# A preferred column that is all missing gives way to the next.
first_filled <- function(positions, table) {
  # A single column is the answer whatever it holds.
  for (i in if (length(positions) > 1) seq_along(positions)) {
    if (!is_all_missing(table[[positions[i]]])) {
      return(positions[i])
    }
  }
  if (length(positions) > 0) positions[1]
}

is_all_missing <- function(column) all(is_blank(first_values(column, 100))) && all(is_blank(column))
