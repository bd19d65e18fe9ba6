# R copies a vector before it changes it, but data.table sorts and assigns in place. So a result
# must share no vector with its input, with a table that it hands out, or between two of its
# columns.

# Returns a copy. The copy of a lazy vector, or of a long vector of numbers, is lazy, so copying it
# again costs nothing. A list's elements are never changed in place.
owned <- function(x) if (!is.null(x)) native(rs_copy(x, is.null(attributes(x))))

owned_table <- function(table) {
  kept <- attributes(table)
  columns <- lapply(unclass(table), owned)
  kept$row.names <- owned(.row_names_info(table, 0L))
  kept$names <- owned(kept$names)
  attributes(columns) <- kept
  columns
}

# The `columns`, with a copy of each that is the same vector as an earlier one.
distinct_columns <- function(columns) {
  for (at in native(rs_repeated_elements(columns))) {
    columns[at] <- list(owned(columns[[at]]))
  }
  columns
}
