# The labels that put tests into groups, families or a tree.

# A label for each test, given directly or as the name of a column, which is then removed from the
# table.
with_grouping <- function(family, labels, arg) {
  if (missing(labels)) {
    stop_required(arg)
  }
  if (is.character(labels) && isTRUE(labels %in% setdiff(names(family$table), roles))) {
    name <- labels
    labels <- family$table[[name]]
    family$table[[name]] <- NULL
  }
  list(family = family, labels = row_labels_of(labels, family$table$id, arg))
}

# One label for each of the `ids`, in their order.
row_labels_of <- function(labels, ids, arg) {
  if (!is_labels(labels)) {
    stop_argument(arg, "a vector, a factor or a column's name", labels)
  }
  labels <- paired_with(labels, ids, arg)
  if (length(labels) != length(ids)) {
    stop_length(arg, length(labels), length(ids))
  }
  if (!is.null(dim(labels)) || !is.null(names(labels))) {
    labels <- c(unname(labels))
  }
  labels %||% character()
}

# The columns of labels that `by` names or holds. They keep their names if they are columns of the
# table. The id may go by the name that it had in the user's table.
label_columns <- function(family, by, arg) {
  table <- family$table
  own <- setdiff(names(table), roles[-1])
  offered <- union(own, family$facts$columns[names(family$facts$columns) == "id"])
  are_names <- is.character(by) &&
    length(by) %in% seq_along(offered) &&
    (length(by) != nrow(table) || all(by %in% offered))
  columns <- if (are_names) {
    refuse_first(!by %in% offered, by, arg, "name columns of the table", "column", has_columns(own))
    as.list(table)[replace(by, !by %in% own, "id")]
  } else if (is.list(by) && length(by) > 0 && (is.data.frame(by) || !is.object(by))) {
    unname(as.list(by))
  } else {
    list(by)
  }
  lapply(columns, function(column) {
    labels <- row_labels_of(column, table$id, arg)
    if (has_missing_labels(labels)) {
      refuse_first(is.na(labels), as.vector(labels), arg, "not be missing", "groups")
    }
    labels
  })
}

# A file's text column is lazy, and anyNA() on it would create every one of its strings.
has_missing_labels <- function(labels) {
  anyNA(if (rs_is_lazy_text(labels)) distinct_text(labels)$values else labels)
}

# The distinct `labels`, and each row's number among them in `codes`. Factors and small integers are
# their own codes, which saves hashing a million labels.
numbered_labels <- function(x) {
  if (is.character(x) && !is.object(x)) {
    return(stats::setNames(distinct_text(x), c("labels", "codes")))
  }
  values <- if (is.factor(x)) as.integer(x) else x
  if (are_small_codes(values)) {
    used <- tabulate(values) > 0
    labels <- if (is.factor(x)) factor(levels(x)[which(used)], levels(x)) else which(used)
    return(list(labels = labels, codes = if (all(used)) values else cumsum(used)[values]))
  }
  labels <- unique(x)
  list(labels = labels, codes = match(x, labels))
}

are_small_codes <- function(values) {
  is_plain <- is.integer(values) & !is.object(values) & length(values) > 0
  is_plain && min(values) > 0 && max(values) <= length(values)
}

# As numbered_labels(), for each of some nested columns, outermost first. The same label under two
# different parents makes two families. Each level has the number of every family's `parent`.
numbered_levels <- function(columns) {
  nested <- function(outer, column) {
    found <- native(rs_numbered(numbered_labels(column)$codes, outer$codes))
    list(labels = column[found$firsts], codes = found$codes, parent = outer$codes[found$firsts])
  }
  levels <- list(numbered_labels(columns[[1]]))
  for (column in columns[-1]) {
    levels <- c(levels, list(nested(levels[[length(levels)]], column)))
  }
  levels
}
