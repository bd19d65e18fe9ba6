# Data frames, built without the checks and copies of data.frame().

new_table <- function(columns, rows = NROW(columns[[1]])) {
  structure(columns, class = "data.frame", row.names = .set_row_names(rows))
}

table_rows <- function(table, rows) {
  table <- table[rows, , drop = FALSE]
  rownames(table) <- NULL
  table
}

# The user's columns follow ours, and give way if a name is taken.
with_own_columns <- function(standard, own, reserved = roles) {
  taken <- names(own) %in% c(names(standard), reserved)
  names(own)[taken] <- paste0(names(own)[taken], "_input")
  new_table(c(standard, own))
}
