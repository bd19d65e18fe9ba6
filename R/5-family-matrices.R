# Matrices of numbers, from a matrix, a table or a file.

number_table <- function(x, arg) if (is_path(x)) read_number_table(check_path(x, arg)) else x

# A double matrix from a matrix, a table, a file or a vector, which is one row. A column `id` names
# the rows.
as_number_matrix <- function(x, arg, read = as_numbers) {
  if (missing(x)) {
    stop_required(arg)
  }
  x <- number_table(x, arg)
  if (is.data.frame(x)) {
    columns <- as.list(x)[names(x) != "id"]
    ids <- if (is.null(x[["id"]])) own_row_names(x) else as.character(x[["id"]])
    numbers <- Map(function(column, name) bare(read(column, name)), columns, names(columns))
    if (any(lengths(numbers) != nrow(x))) {
      stop_argument(arg, "a table of plain columns", x)
    }
    return(matrix(
      as.double(unlist(numbers, use.names = FALSE)),
      nrow(x),
      length(columns),
      dimnames = list(ids, names(columns))
    ))
  }
  x <- read(x, arg)
  if (length(dim(x)) > 2) {
    stop_argument(arg, "a matrix", x)
  }
  if (is.matrix(x)) x else matrix(x, 1, dimnames = list(NULL, names(x)))
}
