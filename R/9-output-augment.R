#' Add a result to your own table
#'
#' Adds the columns of a result to `data`, matching the rows by id. Call it once for the discoveries
#' and once for their effect sizes, and the table for a paper is done.
#'
#' The ids are looked for in the row names and the columns of `data`. Where the tests had no names,
#' `data` is matched by row number, with a warning unless its values confirm that order. A row
#' that the result lacks gets missing values.
#'
#' A result for several contrasts is matched on `contrast` too, if `data` has that column.
#' Otherwise each contrast gets its own columns, as in `p_adjusted_B - A`.
#'
#' A result of [discover_loci()] adds to each variant its `locus`, whether it `is_lead`, and the
#' `locus_p_adjusted`.
#'
#' Your columns are never changed. If `data` already has a column with the same name and values, it
#' is not added again. If the values differ, the new column gets a number, as in `lower_1`, with a
#' warning. If the result holds ratios and `data` holds the logs of the same estimates, the new
#' columns are named as in `estimate_ratio` and `lower_ratio`.
#'
#' @param x Any result with a row for each test: of [discover()] and its relatives,
#'   [confint()][ci_adjust], [sabayes()], [q_value()], [local_fdr()] and others.
#' @param data A data frame, a `DataFrame` or a file. For a `SummarizedExperiment` the columns go
#'   into `rowData()`, for an `ExpressionSet` into `fData()`, for a `DGEList` into `$genes`, and for
#'   a `GRanges` into `mcols()`. By default, the result's own table.
#' @param ... Must be empty.
#' @param columns The columns of the result to add, such as `c("estimate", "p_adjusted")`. The
#'   default is all of them.
#' @return `data`, with its class and its rows as they were.
#' @examples
#' genes <- data.frame(id = 1:6033, name = paste0("gene", 1:6033))
#' hits <- discover(prostate)
#' table <- augment(confint(hits), augment(hits, genes))
#' head(subset(table, rejected, c(name, estimate, lower, upper, p_adjusted)))
#' @export
augment.selinf_discoveries <- function(x, data = NULL, ..., columns = NULL) {
  check_no_dots(...)
  table <- as.data.frame(x)
  if (is.null(data) && is.null(columns)) {
    return(table)
  }
  if (is.null(table[["id"]])) {
    stop_argument("x", "a result with an id for each row", x)
  }
  if (is_path(data)) {
    data <- augmented_file(check_path(data, "data"))
  }
  is_report <- is.data.frame(x)
  is_of_loci <- !is_report && !is.null(x[["loci"]])
  if (is_of_loci) {
    table <- member_table(x)
  } else if (inherits(x, "selinf_discoveries")) {
    table$id <- feature_ids(x)
  }
  # Columns are added by name, so each needs one of its own.
  table <- table[nzchar(names_or_blanks(table))]
  names(table) <- make.unique(names(table))
  keys <- if (is_report) attr(x, "keys", exact = TRUE) else key_columns(table, x[["by"]])
  chosen <- columns_to_add(columns, table[!(is_of_loci & names(table) == "p")])
  if (is.null(data)) {
    return(table[union(c("id", intersect(keys, names(table))), chosen)])
  }
  target <- augmented_target(data)
  is_whole <- !is_report && is.null(x[["shards"]] %||% x[["loci"]])
  columns <- matched_columns(table, intersect(keys, names(table)), target, is_whole, chosen)
  target$add(without_clashes(with_ratios_named(columns, target$table), target$table))
}

#' @rdname augment.selinf_discoveries
#' @export
augment.selinf_report <- augment.selinf_discoveries

#' @export
augment.selinf_q_values <- augment.selinf_discoveries

#' @export
augment.selinf_local_fdr <- augment.selinf_discoveries

columns_to_add <- function(columns, table) {
  if (is.null(columns)) {
    return(setdiff(names(table), "support"))
  }
  if (!is.character(columns) || length(columns) == 0) {
    stop_argument("columns", "names of the result's columns", columns)
  }
  must <- "name columns of the result"
  refuse_first(
    !columns %in% names(table),
    columns,
    "columns",
    must,
    "column",
    has_columns(names(table))
  )
  unique(unname(columns))
}

# A file can take more columns even if it has no p-values, or several ambiguous columns of them.
augmented_file <- function(path) {
  file <- opened_file(path)
  any_header <- function(refusal) file_layout(file, any_numbers = TRUE)
  table <- file_table(file, tryCatch(file_layout(file), selinf_error_no_p_values = any_header))
  as_written <- function(refusal) {
    with_attributes(with_underflows_as_text(table, attr(table, "underflows")), underflows = NULL)
  }
  tryCatch(
    file_report(file_family(table, file, NULL, NULL), file$path),
    selinf_error_ambiguous_columns = as_written,
    selinf_error_no_p_values = as_written
  )
}

# The user's columns as a plain `table`, and the function that will `add` to them.
augmented_target <- function(data) {
  if (inherits(data, "SummarizedExperiment")) {
    return(feature_target(data, SummarizedExperiment::rowData, SummarizedExperiment::`rowData<-`))
  }
  if (inherits(data, "ExpressionSet")) {
    return(feature_target(data, Biobase::fData, Biobase::`fData<-`))
  }
  if (inherits(data, "GRanges")) {
    return(ranges_target(data))
  }
  if (inherits(data, "DGEList")) {
    return(feature_target(data, gene_table, function(counts, value) `[[<-`(counts, "genes", value)))
  }
  if (inherits(data, c("selinf_discoveries", "selinf_report", "TopTags"))) {
    data <- as.data.frame(data)
  }
  if (!is.data.frame(data) && !inherits(data, "DataFrame")) {
    stop_argument(
      "data",
      "a table, a SummarizedExperiment, an ExpressionSet, a DGEList or a GRanges",
      data
    )
  }
  table <- new_table(as.list(data)[seq_along(data)], nrow(data))
  names <- if (isS4(data)) rownames(data) else attr(data, "row.names")
  list(table = table, row_names = names, add = function(columns) with_columns(data, columns))
}

feature_target <- function(container, features_of, set_features) {
  features <- features_of(container)
  add <- function(columns) set_features(container, value = with_columns(features, columns))
  utils::modifyList(augmented_target(features), list(add = add))
}

# A DGEList need not have a table of its genes. The genes' names are the row names of its counts.
gene_table <- function(counts) {
  genes <- counts$genes %||% new_table(list(), nrow(counts$counts))
  names <- rownames(counts$counts)
  if (is.null(names) || anyDuplicated(names)) genes else with_attributes(genes, row.names = names)
}

# A range may be known by its name, by a column or by its place.
ranges_target <- function(ranges) {
  require_package("S4Vectors", "to add to a GRanges")
  add <- function(columns) {
    S4Vectors::`mcols<-`(ranges, value = with_columns(S4Vectors::mcols(ranges), columns))
  }
  utils::modifyList(augmented_target(source_table(ranges, "data")), list(add = add))
}

# The `columns` must be new vectors, to which nothing else refers.
with_columns <- function(data, columns) {
  if (is.data.frame(data)) {
    data <- owned_table(data)
  }
  for (name in names(columns)) {
    data[[name]] <- columns[[name]]
  }
  data
}

# Whether the user's column has the `values`, wherever those are known.
has_values <- function(column, values, on_scale = identity) {
  agree <- function(ours, column) {
    theirs <- on_scale(column)
    known <- if (anyNA(ours)) !is.na(ours) else TRUE
    identical(theirs, ours) ||
      isTRUE(all.equal(theirs[known], ours[known], 1e-12, check.attributes = FALSE))
  }
  # Comparing a few rows first finds nearly any difference cheaply.
  rows <- spaced_rows(length(values), probed_rows)
  !is.null(column) &&
    agree(values[rows], column[rows]) &&
    agree(values, if (is.null(dim(column))) column else column[seq_along(values)])
}

with_ratios_named <- function(columns, table) {
  has_logs <- function(name) {
    is.numeric(table[[name]]) &&
      !all(is.na(columns[[name]])) &&
      has_values(table[[name]], columns[[name]], exp)
  }
  if (any(vapply(grep("^estimate(_|$)", names(columns), value = TRUE), has_logs, NA))) {
    effects <- sprintf("^(%s)(_|$)", paste(c(effect_columns, "mle"), collapse = "|"))
    names(columns) <- sub(effects, "\\1_ratio\\2", names(columns))
  }
  columns
}

# Drops the new `columns` that the user's table already has, and renames those whose name is taken.
without_clashes <- function(columns, table) {
  is_there <- function(name) has_values(table[[name]], columns[[name]])
  columns <- columns[!vapply(names(columns), is_there, NA)]
  taken <- intersect(names(columns), names(table))
  names <- make.unique(c(unique(names(table)), names(columns)), "_")
  renamed <- stats::setNames(columns, utils::tail(names, length(columns)))
  if (length(taken) > 0) {
    problem <- "`data` has other values under %s, so the result's are in %s."
    given <- listed(quoted(names(renamed)[names(columns) %in% taken]), "and")
    warn_selinf("column_taken", sprintf(problem, listed(quoted(taken), "and"), given))
  }
  renamed
}
