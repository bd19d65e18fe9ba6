# Tables that were merged side by side, where a prefix or a suffix marks the columns of each.

# The header as it would be if the table of the `chosen` columns had come first: "pvalue_B" brings
# "logFC_B" with it, in place of "logFC". `origins` are the names from which a table's standard
# columns were read.
header_of_kin <- function(header, chosen, origins = NULL) {
  header <- as_valid_text(header)
  origins <- origins[names(origins) %in% setdiff(header, "id")]
  written <- replace(header, match(names(origins), header), as_valid_text(origins))
  marked <- unlist(lapply(setdiff(names(chosen), "id"), function(role) {
    marked_names(header[chosen[[role]]], written, role)
  }))[seq_along(header)]
  if (is.null(marked)) {
    return(header)
  }
  kin <- match(marked, header)
  # A name such as "p_adj" is not that of another table's raw p-values.
  kin[is_adjusted_name(marked) & is_p_name(written)] <- NA
  plain <- which(!is.na(kin) & !seq_along(header) %in% c(kin, chosen$id))
  is_estimate <- seq_along(header) %in% find_columns(known_names("estimate"), written)
  # The standard error of one table's estimate cannot serve for another's.
  orphans <- if (any(is_estimate[plain]) && is.null(chosen[["estimate"]])) {
    setdiff(find_columns(c(known_names("se"), statistic_names), header), unlist(chosen))
  }
  renamed <- replace(header, c(plain, orphans), "unused")
  replace(renamed, kin[plain], header[plain])
}

# All the names in `header` with the marks that make `name` out of a known name for its `role`.
marked_names <- function(name, header, role) {
  plain <- header[find_columns(known_names(role), header)]
  plain <- plain[plain != name & nzchar(plain) & (startsWith(name, plain) | endsWith(name, plain))]
  if (length(plain) == 0) {
    return(NULL)
  }
  plain <- plain[which.max(nchar(plain))]
  is_suffix <- startsWith(name, plain)
  mark <- if (is_suffix) {
    substring(name, nchar(plain) + 1)
  } else {
    substr(name, 1, nchar(name) - nchar(plain))
  }
  if (!is_log_name(mark)) {
    if (is_suffix) paste0(header, mark) else paste0(mark, header)
  }
}

known_names <- function(role) union(tools_names(role), further_names[[role]])
