# A Parquet file, which states its own header and types.

# As opened_file(), but with the `table` itself.
file_of_parquet <- function(path) {
  read <- parquet_reader()
  table <- tryCatch(read(normalizePath(path)), error = function(refusal) {
    stop_file(path, "could not be read as a Parquet file.", conditionMessage(refusal))
  })
  if (length(table) == 0) {
    stop_file(path, "is empty.")
  }
  list(path = path, table = new_table(lapply(table, parquet_column), nrow(table)))
}

# arrow reads more kinds of column.
parquet_reader <- function() {
  if (is_installed("arrow")) {
    return(parquet_by_arrow)
  }
  if (is_installed("nanoparquet")) {
    return(parquet_by_nanoparquet)
  }
  stop_selinf(
    "package",
    "The nanoparquet or the arrow package is needed to read Parquet files.",
    'Install one, as with `install.packages("nanoparquet")`.'
  )
}

is_installed <- function(package) requireNamespace(package, quietly = TRUE)

# From this size on, doubles skip whole numbers, and two ids could become one.
least_inexact <- 2^53

parquet_by_arrow <- function(path) {
  # A lazy column of arrow's would keep the whole table alive.
  old <- options(arrow.use_altrep = FALSE)
  on.exit(options(old))
  table <- arrow::read_parquet(path, as_data_frame = FALSE, mmap = FALSE)
  columns <- lapply(table$columns, function(column) {
    if (!column$type$ToString() %in% c("int64", "uint64")) {
      return(column$as_vector())
    }
    numbers <- column$cast(arrow::float64(), safe = FALSE)$as_vector()
    if (all_below(numbers, least_inexact)) {
      narrowed(numbers)
    } else {
      column$cast(arrow::utf8())$as_vector()
    }
  })
  new_table(stats::setNames(columns, names(table)), table$num_rows)
}

parquet_by_nanoparquet <- function(path) {
  table <- nanoparquet::read_parquet(path)
  schema <- nanoparquet::read_parquet_schema(path)
  is_decimal <- schema$converted_type %in% "DECIMAL"
  is_long <- names(table) %in% schema$name[schema$type %in% "INT64" & !is_decimal]
  unsigned <- schema$name[schema$converted_type %in% c("UINT_32", "UINT_64")]
  for (at in which(!vapply(table, is.object, NA) & (is_long | names(table) %in% unsigned))) {
    has_wrapped <- names(table)[at] %in% unsigned && any(table[[at]] < 0, na.rm = TRUE)
    if (has_wrapped || !all_below(table[[at]], least_inexact)) {
      problem <- "%s has whole numbers that are too large for nanoparquet. Install arrow."
      stop(sprintf(problem, quoted(names(table)[at])))
    }
    table[[at]] <- narrowed(table[[at]])
  }
  table
}

all_below <- function(numbers, limit) !any(abs(numbers) >= limit, na.rm = TRUE)

narrowed <- function(numbers) if (all_below(numbers, 2^31)) as.integer(numbers) else numbers

# A dictionary is a way to store text, and its codes mean nothing.
parquet_column <- function(column) if (is.factor(column)) as.character(column) else column
