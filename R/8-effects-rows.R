# The rows of a table of estimates that a model can work on.

# The column `row` holds each usable row's position in the original table.
model_rows <- function(table) {
  table <- usable_estimates(table)
  statistic <- table$estimate / table$se
  extent <- extent_of(statistic)
  if (max(-extent$least, extent$greatest) > 1e9) {
    refuse_first(
      abs(statistic) > 1e9,
      statistic,
      "estimate / se",
      "be at most 1e9 in size",
      "limit"
    )
  }
  if (extent_of(table$df)$least < 1e-9) {
    refuse_first(table$df < 1e-9 & !is.na(table$se), table$df, "df", "be at least 1e-9", "limit")
  }
  is_complete <- count_present(table$se) == nrow(table)
  kept <- if (is_complete) seq_len(nrow(table)) else which(!is.na(table$se))
  column <- function(name) {
    if (is.null(table[[name]])) {
      return(repeated(NaN, length(kept)))
    }
    values <- bare(as_numbers(table[[name]], name))
    if (is_complete) values else values[kept]
  }
  names <- c("estimate", "se", "df", "se_prior", "df_prior")
  new_table(c(lapply(stats::setNames(nm = names), column), list(row = kept)))
}

# Expands columns computed for model_rows() to the whole table, with NA in the other rows.
in_table <- function(columns, rows, table_rows) {
  if (nrow(rows) == table_rows) {
    return(as.list(columns))
  }
  lapply(columns, `[`, match(seq_len(table_rows), rows$row))
}

# Appends to a result's columns those that tell the family's rows apart: the `keys` that are needed
# beside the id, and the columns from which the id was made. The family's other text columns go in
# the attribute `annotations`, for the labels of a plot.
with_keys <- function(columns, family) {
  own <- as.list(family$table)[union(family$keys, id_columns(family$table, family$facts))]
  joined <- as.list(with_own_columns(columns, own, reserved = NULL))
  keys <- names(joined)[length(columns) + seq_along(family$keys)]
  all <- with_feature_names(family$table, family$facts)
  texts <- Filter(is_text_column, all[!names(all) %in% names(joined)])
  identity <- columns[names(columns) %in% c("id", "estimate")]
  annotations <- if (length(texts) > 0) new_table(c(identity, texts))
  with_attributes(joined, keys = if (length(keys) > 0) keys, annotations = annotations)
}

# The function that takes estimates to the scale on which they are reported.
reporting_scale <- function(exponentiate, facts) {
  if (!check_flag(exponentiate, "exponentiate")) {
    return(if (facts$estimates == "fisher_z") tanh else identity)
  }
  if (facts$estimates == "fisher_z") {
    stop_selinf("argument", "Correlations cannot be exponentiated.")
  }
  is_named_so <- grepl("^(avg)?(log2|logfc|lfc)", loose_name(facts$columns["estimate"]))
  if (isTRUE(is_named_so) || identical(facts[["log_base"]], 2)) {
    problem <- "These seem to be logs to base 2, so `exponentiate` does not give fold changes."
    warn_selinf("log_base", problem, "Take `2^` of the plain result.")
  }
  exp
}
