# Numbers in the forms that users bring: doubles, integers, text, factors and one-column tables.

# A double vector with the names and dimensions of `x`. A plain one is returned as it is, without a
# copy. With `keep_log`, numbers read from text carry their logs in the attribute "log".
as_numbers <- function(x, arg, keep_log = FALSE) {
  if (missing(x)) {
    stop_required(arg)
  }
  if (is.double(x) && !is.object(x)) {
    return(x)
  }
  refuse_connection(x, arg)
  x <- without_wrapping(x, arg)
  if (is_stored_as_text(x)) {
    read <- read_text(x, arg)
    return(structure(shaped_like(read$value, x), log = if (keep_log) read$log))
  }
  if (!is_numeric_or_blank(x)) {
    stop_argument(arg, "numbers", x)
  }
  shaped_like(as_doubles(x), x)
}

is_numeric_or_blank <- function(x) is.numeric(x) || is.null(x) || (is.logical(x) && all(is.na(x)))

without_wrapping <- function(x, arg) {
  if (is.data.frame(x)) {
    if (length(x) != 1) {
      problem <- sprintf(
        "`%s` must be a vector, not a table of %s.",
        arg,
        counted(length(x), "column")
      )
      stop_selinf("argument", problem, "Pick one column. `discover()` takes whole tables.")
    }
    if (is.null(dim(x[[1]]))) stats::setNames(x[[1]], own_row_names(x)) else x[[1]]
  } else if (is.list(x) && !is.object(x) && all(lengths(x) == 1)) {
    if (all(vapply(x, is.numeric, NA) | is.na(x))) {
      shaped_like(unlist(x, use.names = FALSE), x)
    } else {
      x
    }
  } else {
    x
  }
}

own_row_names <- function(table) if (.row_names_info(table) > 0) rownames(table)

shaped_like <- function(values, original) {
  if (is.null(attributes(original))) {
    return(values)
  }
  if (is.null(dim(original))) {
    names(values) <- names(original)
  } else {
    dim(values) <- dim(original)
    dimnames(values) <- dimnames(original)
  }
  values
}

read_text <- function(x, arg) {
  text <- as_valid_text(x)
  read <- native(rs_read_numbers(text))
  if (read$first_text > 0) {
    advice <- "Replace it with a number. Making it `NA` would drop the test and shrink the family."
    stop_at("not_a_number", arg, "hold numbers", read$first_text, text[read$first_text], advice)
  }
  read
}

# The ids of the elements of a vector or a matrix: their names, or else their positions.
element_ids <- function(x) {
  if (!is.null(names(x))) {
    return(names(x))
  }
  if (length(dim(x)) != 2 || is.null(dimnames(x))) {
    return(seq_along(x))
  }
  rows <- rownames(x) %||% seq_len(nrow(x))
  if (ncol(x) == 1) {
    return(rows)
  }
  paste(rep(rows, ncol(x)), rep(colnames(x) %||% seq_len(ncol(x)), each = nrow(x)), sep = ":")
}

bare <- function(x) {
  if (!is.null(attributes(x))) {
    attributes(x) <- NULL
  }
  x
}

is_labels <- function(x) is.atomic(x) && !is.raw(x) && !is.complex(x)

# A factor without unused levels or missing values.
as_groups <- function(group, size, arg) {
  if (missing(group)) {
    stop_required(arg)
  }
  if (!is_labels(group)) {
    stop_argument(arg, "a vector or a factor", group)
  }
  if (length(group) != size) {
    stop_length(arg, length(group), size)
  }
  refuse_first(is.na(group), as.vector(group), arg, "not be missing", "groups")
  factor(group)
}
