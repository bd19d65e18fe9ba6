# Which row of a result belongs to each row of the user's table.

# Returns the result's `chosen` columns, in the order of the target's rows. `is_whole` says that the
# result has a row for every test. Contrasts or groups that the target cannot tell apart each get
# their own columns.
matched_columns <- function(table, keys, target, is_whole, chosen) {
  target$read <- as_tests(target$table)
  shared <- intersect(keys, names(target$table))
  spread <- setdiff(keys, shared)
  if (
    length(spread) > 0 &&
      !"contrast" %in% spread &&
      !anyDuplicated(joined_keys(table$id, table[shared]))
  ) {
    spread <- NULL
  }
  ids <- target_ids(table, target, is_whole && length(spread) == 0)
  placed <- function(part) {
    values <- part[setdiff(chosen, c("id", spread))]
    as.list(table_rows(values, matched_rows(part, ids, shared, target)))
  }
  if (length(spread) == 0) {
    return(placed(table))
  }
  labels <- do.call(paste, c(unname(as.list(table)[spread]), sep = ", "))
  of_label <- function(label) {
    columns <- placed(table_rows(table, which(labels == label)))
    stats::setNames(columns, paste0(names(columns), "_", label))
  }
  as.list(unlist(lapply(unique(labels), of_label), recursive = FALSE))
}

# The standard columns that selinf would read from a table. `id` is included only if a column of the
# table supplies it.
as_tests <- function(table) {
  # The rows for a variant's covariates share its id. They are relabelled as tests so that their
  # values are read too, which lets the rows be told apart.
  own <- own_test_rows(table, identify_tool(names(table)))
  if (!is.null(own$rows)) {
    table[[own$mark$position]] <- own$mark$word
  }
  read <- function() suppressWarnings(table_family(table, NULL, NULL, "data", need_p = FALSE))
  family <- tryCatch(read(), selinf_error = function(refusal) NULL)
  if (is.null(family) || nrow(family$table) != nrow(table)) {
    return(list())
  }
  has_id <- "id" %in% names(family$facts$columns)
  as.list(family$table)[intersect(c("id"[has_id], "estimate", "p"), names(family$table))]
}

joined_keys <- function(ids, columns) {
  if (length(columns) == 0) {
    ids
  } else {
    parts <- lapply(c(list(id_text(ids)), unname(columns)), declared_text)
    do.call(paste, c(parts, sep = "\r"))
  }
}

# Chooses, among the columns, row names and row numbers of the target, the one that contains the
# most of the result's ids. Row numbers are easily wrong, so they are checked against the values.
target_ids <- function(table, target, is_whole) {
  if (nrow(table) == 0 || nrow(target$table) == 0) {
    return(rep(NA, nrow(target$table)))
  }
  probe <- table_rows(table, spaced_rows(nrow(table), 1000))
  named <- Filter(is_labels, without_nulls(id_candidates(table$id, target)))
  candidates <- c(named, if (is.numeric(table$id)) row_numbers(table$id, target, is_whole))
  positions <- lapply(candidates, probe_positions, ids = probe$id)
  agrees <- vapply(positions, values_agree, NA, probe, target$read)
  found <- vapply(positions, function(at) sum(!is.na(at)), 0)
  found[seq_along(found) > length(named) & agrees %in% FALSE] <- 0
  if (max(found, 0) == 0) {
    problem <- "The rows of `data` cannot be matched to the result's ids, such as %s."
    advice <- "Put the ids in a column `id`. Row numbers need the rows that were tested, in order."
    stop_selinf("names", sprintf(problem, quoted(table$id[1])), advice)
  }
  is_numbered <- seq_along(found) > length(named)
  best <- order(found == 0, !(agrees & is.numeric(table$id)) %in% TRUE, is_numbered, -found)[1]
  if (is_numbered[best] && is.na(agrees[best])) {
    problem <- "The rows were matched by their numbers, and no value in `data` confirms that order."
    warn_selinf("by_position", problem, "Name the tests, or put their numbers in a column `id`.")
  }
  candidates[[best]]
}

# As match_ids(), without hashing all of a long column for the sake of a few ids.
probe_positions <- function(among, ids) {
  shared <- which(match_ids(among, ids) > 0)
  shared[match_ids(ids, among[shared])]
}

id_candidates <- function(ids, target) {
  names <- if (is.character(target$row_names)) target$row_names
  texts <- Filter(is_stored_as_text, as.list(target$table))
  found <- c(
    list(target$table[["id"]], target$read$id),
    if (!is.numeric(ids)) c(list(names), texts)
  )
  is_first <- function(i) !any(vapply(found[seq_len(i - 1)], identical, NA, found[[i]]))
  found[vapply(seq_along(found), is_first, NA)]
}

# A data frame that was sorted or cut keeps its former row numbers as its row names.
row_numbers <- function(ids, target, is_whole) {
  positions <- seq_len(nrow(target$table))
  was_moved <- is.numeric(target$row_names) && !identical(target$row_names, positions)
  fits <- if (is_whole) identical(as.integer(ids), positions) else all(ids %in% positions)
  c(if (was_moved) list(target$row_names), if (fits && !was_moved) list(positions))
}

first_shared <- function(wanted, one, other) {
  Find(function(name) !all(is.na(one[[name]])) && name %in% names(other), wanted)
}

# Whether the matched rows have the same p-values or estimates, or NA if there are none to compare.
# The result's estimates may have been exponentiated.
values_agree <- function(positions, probe, read) {
  name <- first_shared(c("p", "estimate"), probe, read)
  if (is.null(name) || all(is.na(positions))) {
    return(NA)
  }
  is_close <- function(values) all(abs(values / probe[[name]] - 1) < 1e-6, na.rm = TRUE)
  is_close(read[[name]][positions]) ||
    (name == "estimate" && is_close(exp(read$estimate[positions])))
}

is_in_order <- function(ours, theirs, table, target) {
  length(ours) == length(theirs) &&
    isTRUE(all(as.vector(utils::head(ours)) == as.vector(utils::head(theirs)))) &&
    isTRUE(all(as.vector(ours) == as.vector(theirs))) &&
    !(anyDuplicated(ours) && isFALSE(values_agree(seq_along(ours), table, target$read)))
}

# Where ids repeat, the values may still tell the rows apart.
matched_rows <- function(table, ids, shared, target) {
  ours <- joined_keys(table$id, table[shared])
  theirs <- joined_keys(ids, target$table[shared])
  if (is_in_order(ours, theirs, table, target)) {
    return(seq_along(ours))
  }
  at <- match_ids(theirs, ours)
  # If each row of the result is matched just once, no id repeats on either side.
  if (length(at) == length(ours) && all(tabulate(at, length(ours)) == 1)) {
    return(at)
  }
  ours_repeat <- anyDuplicated(ours) > 0
  by_value <- if (ours_repeat || anyDuplicated(theirs)) {
    matched_with_values(ours, theirs, table, target$read)
  }
  if (!is.null(by_value)) {
    return(by_value)
  }
  if (ours_repeat && anyDuplicated(ours, incomparables = NA)) {
    problem <- "The id %s is in the result more than once, so its rows cannot be matched."
    advice <- "Pass the rows that were tested, in order, or give the tests distinct ids."
    stop_selinf("names", sprintf(problem, quoted(table$id[anyDuplicated(ours, NA)])), advice)
  }
  at
}

# Matches rows on their id and value together. Returns NULL unless every row of the result whose id
# is in the target also has its value there.
matched_with_values <- function(ours, theirs, table, read) {
  name <- first_shared(c("estimate", "p"), table, read)
  if (is.null(name)) {
    return(NULL)
  }
  with_value <- function(keys, values) joined_keys(keys, list(signif(values, 10)))
  own <- with_value(ours, table[[name]])
  # Estimates may have been exponentiated.
  for (on_scale in c(identity, if (name == "estimate") exp)) {
    given <- with_value(theirs, on_scale(read[[name]]))
    if (all(own %in% given | is.na(match_ids(ours, theirs)))) {
      return(match(given, own))
    }
  }
}
