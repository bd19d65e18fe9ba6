# Data frames, built without the checks and copies of data.frame().

new_table <- function(columns, rows = NROW(columns[[1]])) {
  attr(columns, "row.names") <- .set_row_names(rows) # nolint: object_name_linter.
  class(columns) <- "data.frame"
  columns
}

# The number of rows of a table, or of the list that unclass() makes of it. Code that runs for every
# table reads that list, since a data frame's methods take ten times as long as the work itself.
row_count <- function(table) .row_names_info(table, 2L)

# Replaces structure(), which would expand a table's row numbers and check each of them.
with_attributes <- function(x, ...) {
  values <- list(...)
  for (name in names(values)) {
    attr(x, name) <- values[[name]]
  }
  x
}

table_rows <- function(table, rows) {
  picked <- unclass(table)
  is_simple <- identical(class(table), "data.frame") &&
    is.numeric(rows) &&
    !any(rows < 1, na.rm = TRUE)
  for (column in picked) {
    is_simple <- is_simple && is.null(dim(column))
  }
  # R's own method checks the row names for repeats, which takes longer than the copying.
  if (is_simple) {
    rows <- as.integer(rows)
    for (at in seq_along(picked)) {
      picked[[at]] <- picked[[at]][rows]
    }
    return(new_table(picked, length(rows)))
  }
  table <- table[rows, , drop = FALSE]
  rownames(table) <- NULL
  table
}

# The user's columns follow ours, and get the suffix "_input" if their name is taken.
with_own_columns <- function(standard, own, reserved = roles) {
  if (length(own) > 0) {
    taken <- names(own) %in% c(names(standard), reserved)
    names(own)[taken] <- paste0(names(own)[taken], "_input")
  }
  new_table(distinct_columns(c(standard, own)))
}

# A data frame that prints `header` above its first rows. `...` holds its `guarantee`, the `phrases`
# of the header that methods_text() needs too, and what its plots need.
new_report <- function(columns, class, header, ...) {
  # The columns of a file are new, and those of any other report may be shared with its source.
  if (!is.null(class)) {
    columns[] <- lapply(columns, owned)
  }
  with_attributes(
    new_table(columns),
    class = c(class, "selinf_report", "data.frame"),
    header = header,
    ...,
    format_version = format_version
  )
}

# The rows of a report's attribute `name` that belong to the rows it has now, after any subsetting.
stored_rows <- function(x, name, by = "estimate") {
  stored <- attr(x, name, exact = TRUE)
  if (!is.null(stored) && identical(stored$id, x[["id"]]) && identical(stored[[by]], x[[by]])) {
    return(stored)
  }
  at <- if (!is.null(stored) && all(c("id", by) %in% names(x))) {
    near <- which(stored$id %in% x$id)
    near[match(paste(x$id, x[[by]]), paste(stored$id[near], stored[[by]][near]))]
  }
  if (is.null(at) || anyNA(at)) {
    stop_lost_parts()
  }
  table_rows(stored, at)
}

stop_lost_parts <- function() {
  stop_selinf(
    "argument",
    "`x` has lost what it was computed from.",
    "Pass the whole result, or a subset of its rows."
  )
}

roles <- c("id", "estimate", "se", "df", "p", "log_p")

# A list of columns, with the standard ones first.
in_standard_order <- function(columns) {
  standard <- match(roles, names(columns), 0L)
  columns[c(standard, which(is.na(match(names(columns), roles))))]
}

verdict_columns <- c("p_adjusted", "log_p_adjusted", "rejected")

# Neither a list nor a matrix, which a data frame can also hold.
is_plain_column <- function(column) is.atomic(column) && is.null(dim(column))

# As Filter(), which takes several times as long over the few elements that most lists here have.
keep_if <- function(x, test) {
  if (length(x) == 0) {
    return(x)
  }
  is_kept <- logical(length(x))
  for (i in seq_along(x)) {
    is_kept[i] <- test(x[[i]])
  }
  x[is_kept & !is.na(is_kept)]
}

without_nulls <- function(x) x[!vapply(x, is.null, NA)]

names_or_blanks <- function(x) {
  given <- names(x) %||% character(length(x))
  replace(given, is.na(given), "")
}

# One field of several lists, end to end.
joined_field <- function(lists, name) unlist(lapply(lists, `[[`, name), use.names = FALSE)

# One field of each of the lists that have it.
held_by <- function(lists, name) {
  fields <- lapply(lists, `[[`, name)
  fields[lengths(fields) > 0]
}

joined_fields <- function(lists, names) {
  lapply(stats::setNames(nm = names), joined_field, lists = lists)
}

# Evenly spaced positions, for checks whose cost must not grow with the table.
spaced_rows <- function(rows, most) {
  if (rows <= most) seq_len(rows) else native(rs_spaced_rows(as.double(rows), as.double(most)))
}

# The values at those positions.
spaced_values <- function(values, most) {
  if (length(values) <= most) values else values[spaced_rows(length(values), most)]
}

# As head(), for a vector.
first_values <- function(values, most) if (length(values) <= most) values else values[seq_len(most)]

# The quantiles of sorted values, as quantile() defines them.
sorted_quantiles <- function(sorted, shares) {
  at <- 1 + (length(sorted) - 1) * shares
  low <- sorted[floor(at)]
  ifelse(low == sorted[ceiling(at)], low, low + (at - floor(at)) * (sorted[ceiling(at)] - low))
}

robust_sd <- function(sorted) {
  diff(sorted_quantiles(sorted, c(0.25, 0.75))) / (2 * stats::qnorm(0.75))
}

# A device shows a few thousand points at most, so a curve through millions is drawn at these ranks
# only.
plotted_ranks <- function(count, also = NULL) {
  if (count <= 2000) {
    return(as.double(seq_len(count)))
  }
  ranks <- round(c(
    seq(1, count, length.out = 1500),
    exp(seq(0, log(count), length.out = 500)),
    also
  ))
  sort(unique(ranks[ranks >= 1 & ranks <= count]))
}
