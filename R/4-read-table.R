# The rows of a file, as a plain data frame under the file's own header.

# Its attribute "underflows" has, for each column, the `rows` and the `text` of any numbers that
# were too small for a double. The reading ends soon after `most_rows`.
file_table <- function(file, layout, most_rows = Inf) {
  if (!is.null(file$table)) {
    return(with_attributes(file$table, underflows = vector("list", length(file$table))))
  }
  is_small <- !is.null(file$plain_bytes) && file$plain_bytes <= largest_unchecked_file
  most_bytes <- if (is_small) Inf else available_memory() / 1.5
  read <- with_either_escape(layout, function(layout) {
    with_progress("Reading the file", rs_read_table(file, layout, most_rows, most_bytes))
  })
  read <- from_file(read, file, layout)
  columns <- lapply(read$columns, with_dates_read)
  names(columns) <- layout$header
  attr(columns, "underflows") <- read$underflows
  new_table(columns, read$rows)
}

# Looking up the free memory takes longer than reading a file of this many bytes, whose table is
# smaller than the core's reserve.
largest_unchecked_file <- 1e5

# The first lines may not have shown how a quote is written within quotes.
with_either_escape <- function(layout, read) {
  first <- read(layout)
  if (!inherits(first, "selinf_failure") || first$kind != "file_open_quote") {
    return(first)
  }
  layout$backslash <- !layout$backslash
  second <- read(layout)
  if (inherits(second, "selinf_failure") && startsWith(second$kind, "file_")) first else second
}

# Reads dates as data.table does when it keeps leading zeros: a column stays text if any month, day,
# hour, minute or second in it has one.
with_dates_read <- function(column) {
  if (!is.character(column)) {
    return(column)
  }
  day <- "^[1-9][0-9]{3}-1[0-2]-[1-3][0-9]"
  first <- first_values(column, 100)
  if (!any(has_pattern(first_values(first[!is.na(first)], 1), day))) {
    return(column)
  }
  all_match <- function(pattern) {
    fits <- function(text) all(is.na(text) | grepl(pattern, text))
    fits(first) && fits(column)
  }
  dates <- if (all_match(paste0(day, "$"))) {
    structure(as.integer(as.Date(column, "%Y-%m-%d")), class = c("IDate", "Date"))
  } else if (all_match(paste0(day, "[T ][12][0-9](:[1-5][0-9]){2}(\\.[0-9]+)?Z?$"))) {
    as.POSIXct(chartr("T", " ", column), "UTC", format = "%Y-%m-%d %H:%M:%OS")
  }
  if (!is.null(dates) && identical(is.na(unclass(dates)), is.na(column))) dates else column
}

# The underflows that lie in some increasing `rows`, numbered by their position among those rows.
underflows_in <- function(underflows, rows) {
  lapply(underflows, function(found) {
    positions <- if (!is.null(found)) findInterval(found$rows, rows)
    is_kept <- positions > 0 & rows[pmax(positions, 1)] == found$rows
    if (any(is_kept)) list(rows = as.double(positions[is_kept]), text = found$text[is_kept])
  })
}

underflow_logs <- function(found) {
  if (!is.null(found)) list(rows = found$rows, logs = native(rs_read_numbers(found$text))$log)
}

# A column with underflows would lose its strongest values as numbers, so it becomes text, unless it
# is `used` already. Columns other than p-values become text only for a value below 1e-350.
with_underflows_as_text <- function(
  table,
  underflows,
  used = NULL,
  is_p = is_p_name(names(table))
) {
  is_far_too_small <- function(found) any(underflow_logs(found)$logs < -350 * log(10), na.rm = TRUE)
  for (at in which(lengths(underflows) > 0)) {
    found <- underflows[[at]]
    if (!at %in% used && (is_p[at] || is_far_too_small(found))) {
      table[[at]] <- native(rs_numbers_as_text(table[[at]], found$rows, found$text))
    }
  }
  table
}

# A file of numbers under any header, such as counts. A first column of labels names the rows.
read_number_table <- function(path) {
  file <- opened_file(path)
  table <- file_table(file, file_layout(file, any_numbers = TRUE))
  is_p <- rep(TRUE, length(table))
  table <- with_underflows_as_text(table, attr(table, "underflows"), is_p = is_p)
  is_label <- is_text_column(table[[1]]) || !is.null(unnamed_first(names(table)))
  if (is_label && !"id" %in% names(table)) {
    names(table)[1] <- "id"
  }
  table
}
