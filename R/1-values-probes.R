# What kind of values a column holds, judged by a few of its rows.

# A column's values at up to `most` evenly spaced rows, or NULL if it does not hold numbers.
probed_numbers <- function(column, most = probed_rows) {
  if (!is_plain_column(column)) {
    return(NULL)
  }
  values <- spaced_values(column, most)
  if (is_stored_as_text(values)) {
    read <- native(rs_read_numbers(as_valid_text(values)))
    return(if (read$first_text == 0) read$value)
  }
  if (is.numeric(values)) as_doubles(values)
}

probed_rows <- 200

holds_numbers <- function(column) any(!is.na(probed_numbers(column)))

could_be_p <- function(column) {
  values <- probed_numbers(column)
  any(!is.na(values)) && all(values >= 0 & values <= 1 + 1e-8, na.rm = TRUE)
}

blank_texts <- c(NA, "", ".", "NA", "#NA")

is_blank <- function(column) {
  if (!is_stored_as_text(column)) {
    is.na(column)
  } else if (rs_is_lazy_text(column)) {
    native(rs_is_among(column, blank_texts))
  } else {
    column %in% blank_texts
  }
}

is_stored_as_text <- function(column) {
  is.character(column) || (is.object(column) && is.factor(column))
}

is_text_column <- function(column) {
  is_stored_as_text(column) && is.null(dim(column)) && is.null(probed_numbers(column))
}

# In a long table, repeats are looked for in its first rows and in a spread of the rest.
id_rows <- function(rows) {
  if (rows <= 2e4) seq_len(rows) else union(seq_len(1e4), spaced_rows(rows, 1e4))
}

repeats <- function(column) {
  column <- column[id_rows(length(column))]
  anyDuplicated(comparable(column[!is_blank(column)])) > 0
}

# The decimals and the significant digits of a column.
rounding_of <- function(values) native(rs_rounding(values))

half_units <- function(values, rounding) {
  if (is.null(rounding) || is.infinite(rounding[2])) 0 else native(rs_half_units(values, rounding))
}
