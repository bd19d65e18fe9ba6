# Tables that were merged side by side, where a prefix or a suffix marks the columns of each.

# The `prefix` or the `suffix` that makes a `chosen` column's name out of a known one, or NULL.
# `origins` are the names from which the table's standard columns were read.
chosen_mark <- function(header, chosen, origins = NULL) {
  header <- as_valid_text(header)
  for (role in setdiff(names(chosen), "id")) {
    others <- header[-chosen[[role]]]
    mark <- mark_in(header[chosen[[role]]], c(others, as_valid_text(origins)), known_names(role))
    if (!is.null(mark) && any(has_mark(others, mark))) {
      return(mark)
    }
  }
}

# The prefix or suffix of `name`, or NULL. The rest of the name must be `known`, and must be among
# the `others`, bare or with another mark.
mark_in <- function(name, others, known) {
  if (length(find_columns(known, name)) > 0) {
    return(NULL)
  }
  has_twin <- function(stem) {
    any(startsWith(others, paste0(stem, ".")) | startsWith(others, paste0(stem, "_"))) ||
      any(endsWith(others, paste0(".", stem)) | endsWith(others, paste0("_", stem)))
  }
  fitting <- function(stems) stems[startsWith(name, stems) | endsWith(name, stems)]
  stems <- c(fitting(others[find_columns(known, others)]), Filter(has_twin, fitting(known)))
  if (length(stems) == 0) {
    return(NULL)
  }
  stem <- stems[[which.max(nchar(stems))]]
  mark <- if (startsWith(name, stem)) {
    c(prefix = "", suffix = substring(name, nchar(stem) + 1))
  } else {
    c(prefix = substr(name, 1, nchar(name) - nchar(stem)), suffix = "")
  }
  if (!any(is_log_name(mark))) mark
}

has_mark <- function(header, mark) {
  is_marked <- startsWith(header, mark[["prefix"]]) & endsWith(header, mark[["suffix"]])
  is_marked %in% TRUE & nchar(header) > sum(nchar(mark))
}

# The header as if the marked table had come first: "logFC_B" takes the place of "logFC".
without_mark <- function(header, mark, origins = NULL, chosen = list()) {
  header <- as_valid_text(header)
  plain <- substr(header, nchar(mark[["prefix"]]) + 1, nchar(header) - nchar(mark[["suffix"]]))
  origins <- origins[names(origins) %in% setdiff(header, "id")]
  was_read <- plain %in% origins
  plain[was_read] <- names(origins)[match(plain[was_read], origins)]
  # A name such as "p_adj" is not that of another table's raw p-values.
  is_moved <- has_mark(header, mark) & (is_adjusted_name(plain) | !is_adjusted_name(header))
  is_displaced <- header %in% plain[is_moved]
  # The standard error of one table's estimate cannot serve for another's.
  moves_estimate <- length(find_columns(known_names("estimate"), plain[is_moved])) > 0
  if (moves_estimate && is.null(chosen[["estimate"]])) {
    is_displaced[find_columns(c(known_names("se"), statistic_names), header)] <- TRUE
  }
  is_displaced[unlist(chosen)] <- FALSE
  ifelse(is_moved, plain, replace(header, is_displaced, "unused"))
}

known_names <- function(role) union(tools_names(role), further_names[[role]])
