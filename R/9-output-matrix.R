# Lays out a result with a row for each feature and a column for each contrast.

#' @rdname selinf_discoveries
#' @export
as.matrix.selinf_discoveries <- function(x, ...) {
  table <- x$table
  members <- shared_members(x)
  features <- if (is.null(members)) feature_ids(x) else table$family
  keys <- key_columns(list(id = features, contrast = table[["contrast"]]), x[["by"]])
  layout <- wide_layout(features, members %||% as.list(table)[keys])
  signs <- matrix(NA_integer_, length(layout$features), length(layout$labels))
  signs[cbind(layout$row, layout$column)] <- as.integer(table$rejected * effect_signs(x))
  with_attributes(signs, dimnames = list(id_text(layout$features), layout$labels))
}

# Returns the columns that name the members of families, such as contrasts or tissues. Returns NULL
# if there are more distinct members than the largest family has.
shared_members <- function(x) {
  if (!has_families(x)) {
    return(NULL)
  }
  table <- table_with_family_column(x)
  names <- intersect("contrast", names(table))
  if (length(names) == 0) {
    names <- setdiff(id_columns(table, facts_of(x)), stages_of(x)$columns[1])
  }
  members <- as.list(table)[names]
  labels <- if (length(names) > 0) unique(do.call(paste, unname(members)))
  if (length(labels) > 0 && length(labels) <= max(tabulate(numbered_labels(table$family)$codes))) {
    members
  }
}

# The result's table, with a copy of the column `family` under its original name.
table_with_family_column <- function(x) {
  name <- setdiff(x[["stages"]]$columns[1], c(names(x$table), ""))
  new_table(c(as.list(x$table), stats::setNames(list(x$table$family)[seq_along(name)], name)))
}

# Where an id was made of two columns, and one is the contrast or the group, the other is the
# feature.
feature_ids <- function(x) {
  table <- table_with_family_column(x)
  parts <- id_columns(table, facts_of(x))
  others <- setdiff(parts, c(x[["by"]], "contrast"))
  table[[if (length(parts) == 2 && length(others) == 1) others else "id"]]
}

# The `row` and the `column` of each test. A feature that repeats within a column gets a new row for
# each repeat.
wide_layout <- function(ids, keys) {
  if (length(keys) == 0) {
    return(list(
      features = ids,
      labels = "result",
      row = seq_along(ids),
      column = rep(1, length(ids))
    ))
  }
  labels <- do.call(paste, c(unname(keys), sep = ", "))
  column <- match(labels, unique(labels))
  feature <- match(ids, unique(ids))
  row <- feature
  if (anyDuplicated(column * as.double(length(ids)) + feature)) {
    turn <- stats::ave(feature, paste(column, feature), FUN = seq_along)
    row <- match(paste(feature, turn), unique(paste(feature, turn)))
  }
  list(features = ids[!duplicated(row)], labels = unique(labels), row = row, column = column)
}

# Values that have the signs of a result's tests, or NULL.
result_signs <- function(x, facts = facts_of(x)) {
  if (method_of(x)$filters) x$table[["direction"]] else test_signs(new_family(x$table, facts))
}

# A test that has no sign counts as 1.
effect_signs <- function(x) {
  if (x$alternative %in% c("greater", "less")) {
    return(if (x$alternative == "less") -1 else 1)
  }
  signs <- sign(result_signs(x) %||% 1)
  rep_len(ifelse(signs %in% c(-1, 1), signs, 1), nrow(x$table))
}
