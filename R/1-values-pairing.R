# Arguments that give a value for each test, matched by name where both sides have names.

# The position in `names` of each of `ids`, or NULL if they go by position. Names that match none of
# the ids are ignored.
paired_positions <- function(names, ids, arg, allow_missing = FALSE) {
  if (needs_no_matching(names, ids)) {
    return(NULL)
  }
  ids <- id_text(ids)
  positions <- match(ids, names)
  if (all(is.na(positions)) || identical(names, ids)) {
    return(NULL)
  }
  if (anyDuplicated(names)) {
    return(warn_if_reordered(names, ids, arg))
  }
  if (anyNA(positions) && !allow_missing) {
    stop_selinf(
      "names",
      sprintf(
        "`%s` is matched by name, but has nothing for %s.",
        arg,
        quoted(ids[is.na(positions)][1])
      ),
      "Give it a value under each name, or remove its names to go by position."
    )
  }
  positions
}

needs_no_matching <- function(names, ids) {
  is.null(names) || is.null(ids) || identical(names, ids) || identical(ids, seq_along(ids))
}

warn_if_reordered <- function(names, ids, arg) {
  if (identical(sort(names), sort(ids))) {
    problem <- "`%s` has the tests' names in another order. They repeat, so it goes by position."
    warn_selinf("names", sprintf(problem, arg), "Put it in the order of the tests.")
  }
  NULL
}

paired_with <- function(x, ids, arg) {
  # One value is recycled, whatever it is called.
  positions <- if (length(x) > 1) paired_positions(names(x), ids, arg)
  if (is.null(positions)) x else x[positions]
}

# As paired_with(), for the rows and the columns of a matrix.
paired_matrix <- function(x, like, arg) {
  rows <- paired_positions(rownames(x), rownames(like), arg)
  if (!is.null(rows)) {
    x <- x[rows, , drop = FALSE]
  }
  columns <- if (setequal(colnames(x), colnames(like))) {
    paired_positions(colnames(x), colnames(like), arg)
  }
  if (is.null(columns)) x else x[, columns, drop = FALSE]
}

id_text <- function(ids) {
  if (!is_plain_number(ids)) {
    as.character(ids)
  } else if (is.integer(ids)) {
    sprintf("%d", unclass(ids))
  } else {
    number_text(unclass(ids), scientific = FALSE)
  }
}

# An integer64 may have more digits than a double holds, so as an id it counts as text.
is_plain_number <- function(ids) is.numeric(ids) && !inherits(ids, "integer64")

# A number and its text are the same id.
match_ids <- function(ids, among) {
  if (is_plain_number(ids) && is_plain_number(among)) {
    return(match(ids, among, incomparables = NA))
  }
  as_text <- function(values) {
    if (is.character(values)) values else replace(id_text(values), is.na(values), NA)
  }
  match(declared_text(as_text(ids)), declared_text(as_text(among)), incomparables = NA)
}

# The C locale gives no meaning to bytes beyond ASCII, so R finds such text unequal to the same
# bytes from a file in UTF-8. So text that is valid UTF-8, but invalid in the locale, is marked as
# UTF-8.
declared_text <- function(values) {
  is_text <- is_stored_as_text(values)
  if (!is_text || l10n_info()[["UTF-8"]] || rs_is_lazy_text(values)) {
    return(values)
  }
  text <- as.character(values)
  unexplained <- Encoding(text) == "unknown" & is.na(iconv(text, "", "UTF-8")) & validUTF8(text)
  replace(text, unexplained, iconv(text[unexplained], "UTF-8", "UTF-8"))
}

# One number for each test, matched by name. A single number is recycled.
for_each_test <- function(values, ids, tests, arg) {
  recycled(bare(paired_with(as_numbers(values, arg), ids, arg)), tests, arg)
}
