# Passes over a column of doubles, which may be very long.

# The `least` and the `greatest` value, and how many are `present`.
extent_of <- function(values) {
  native(rs_extent(if (is.double(values)) values else as.double(values)))
}

count_present <- function(x) {
  if (is.double(x) && length(x) > 5000) {
    return(as_count(extent_of(x)$present))
  }
  if (anyNA(x)) sum(!is.na(x)) else length(x)
}

count_true <- function(flags) as_count(native(rs_count_true(flags)))

# An integer where the count fits in one, as length() and sum() return.
as_count <- function(count) if (count <= .Machine$integer.max) as.integer(count) else count

repeated <- function(value, times) native(rs_repeated(value, times))

at_most <- function(values, level) native(rs_at_most(values, level))

rows_at_most <- function(values, level) native(rs_candidates(values, level))

# The natural logs, except at some `rows`, whose `logs` are known better.
logs_of <- function(values, rows = NULL, logs = NULL) {
  native(rs_logs(values, as.double(rows), as.double(logs)))
}

# The distinct `values` of a column of text, and for each row its `code` among them.
distinct_text <- function(column) {
  if (rs_is_lazy_text(column)) {
    found <- native(rs_distinct_text(column))
    return(list(values = column[found$firsts], codes = found$codes))
  }
  column <- as.character(column)
  found <- native(rs_numbered(column, NULL))
  firsts <- column[found$firsts]
  # The core counts the same text in two encodings as two values.
  values <- unique(firsts)
  is_final <- length(values) == length(firsts)
  list(values = values, codes = if (is_final) found$codes else match(firsts, values)[found$codes])
}

# Values that are equal where those of a column are. No string of lazy text is made for them.
comparable <- function(column) {
  if (rs_is_lazy_text(column)) native(rs_distinct_text(column))$codes else column
}

order_statistics <- function(values, ranks) native(rs_order_statistics(values, ranks))

# Whether two p-values are equal, other than at 0 or 1.
has_ties <- function(p) native(rs_has_ties(p))

# For short texts, over which grepl() would spend most of its time on compiling the `pattern`. That
# must be a constant, since the core keeps what it has compiled.
has_pattern <- function(text, pattern) native(rs_has_pattern(text, pattern))

as_bytes <- function(x) if (is.character(x)) charToRaw(x) else as.raw(x)

# Valid UTF-8, with any invalid bytes spelled out.
as_valid_text <- function(x) {
  if (rs_is_lazy_text(x)) {
    return(x)
  }
  text <- enc2utf8(as.character(x))
  broken <- !validUTF8(text)
  if (any(broken)) {
    text[broken] <- iconv(text[broken], "UTF-8", "UTF-8", sub = "byte")
  }
  text
}

# Parts of a matrix, without the row names, which may be millions of strings yet to be made.
matrix_column <- function(x, column) x[seq.int((column - 1) * nrow(x) + 1, length.out = nrow(x))]

matrix_rows <- function(x, rows) {
  cells <- rows + rep((seq_len(ncol(x)) - 1) * as.double(nrow(x)), each = length(rows))
  matrix(x[cells], length(rows), ncol(x))
}

# The ASCII letters and digits of each name, in lower case.
loose_name <- function(name) native(rs_loose_names(as.character(name)))

# All input numbers are converted here. An integer64 converts correctly only with bit64 loaded.
as_doubles <- function(x) {
  if (is.object(x) && inherits(x, "integer64")) {
    require_package("bit64", "to read numbers of class integer64")
    return(suppressWarnings(as.double(x)))
  }
  as.double(unclass(x))
}
