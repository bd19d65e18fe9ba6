# The rows of a table that are not tests of the family.

# The `table` of the tests alone, with its `underflows` (see file_table()), and `doubts` about the
# rest. `own_test` is the column and the value by which the tests were picked.
test_rows <- function(table) {
  underflows <- attr(table, "underflows", exact = TRUE)
  trimmed <- without_margins(table)
  table <- trimmed$table
  own <- own_test_rows(table, identify_tool(names(table)))
  if (!is.null(own$rows)) {
    table <- table_rows(as.data.frame(table), own$rows)
  }
  for (rows in list(trimmed$rows, own$rows)) {
    if (!is.null(rows) && !is.null(underflows)) {
      underflows <- underflows_in(underflows, rows)
    }
  }
  doubts <- doubt_list(trimmed$doubt, own$doubt)
  list(table = table, underflows = underflows, doubts = doubts, own_test = own$mark)
}

# Lines of annotation below the header, as Perseus writes, and a last row of totals.
without_margins <- function(table) {
  first <- if (length(table) > 0) .subset2(table, 1)
  is_plain_text <- is_stored_as_text(first) && is.null(dim(first))
  annotation <- if (is_plain_text) which(startsWith(as.character(first_values(first, 50)), "#!{"))
  if (length(annotation) > 0 && !is_text_column(first)) {
    annotation <- NULL
  }
  totals <- if (ends_in_totals(table)) nrow(table)
  if (length(c(annotation, totals)) == 0) {
    return(list(table = table))
  }
  kept <- as.data.frame(table)[-c(annotation, totals), , drop = FALSE]
  if (is.null(own_row_names(table))) {
    rownames(kept) <- NULL
  }
  list(
    table = kept,
    rows = setdiff(seq_len(nrow(table)), c(annotation, totals)),
    doubt = if (!is.null(totals)) new_doubt("totals_row")
  )
}

# A row called "Total" may be a test too. It counts as totals if, in each column that has fractions,
# its value is the sum of those above.
ends_in_totals <- function(table) {
  rows <- row_count(table)
  if (rows < 3) {
    return(FALSE)
  }
  labels <- if (is.character(.row_names_info(table, 0L))) attr(table, "row.names")[rows]
  for (column in table) {
    labels <- c(labels, if (is_stored_as_text(column)) as.character(column[rows]))
  }
  if (!any(loose_name(labels) %in% c("total", "totals", "grandtotal", "sum"))) {
    return(FALSE)
  }
  numbers <- lapply(Filter(holds_numbers, as.list(table)), function(column) {
    if (is.numeric(column)) column else native(rs_read_numbers(as_valid_text(column)))$value
  })
  is_sum <- function(values) {
    above <- values[-rows]
    gap <- abs(values[rows] - sum(above, na.rm = TRUE))
    is.na(gap) ||
      all(values == round(values), na.rm = TRUE) ||
      gap <= 0.01 * sum(abs(above), na.rm = TRUE)
  }
  all(vapply(numbers, is_sum, NA))
}

# Some tools write a row for each covariate and interaction too, or for each part of a model.
own_test_rows <- function(table, tool) {
  position <- tool$found$test[1]
  if (is.na(position) || !is_text_column(table[[position]])) {
    return(list())
  }
  distinct <- distinct_text(table[[position]])
  kinds <- toupper(trimws(as_valid_text(distinct$values)))
  main <- intersect(tool$own_tests %||% any_tool$own_tests, kinds)[1]
  if (is.na(main) || (!tool$lists_covariates && names(table)[position] != "TEST")) {
    return(list(doubt = unclear_tests(kinds[!is.na(kinds)], names(table)[position], tool)))
  }
  mark <- list(position = unname(position), word = main, column = tool$test_column)
  if (all(kinds == main, na.rm = TRUE)) {
    return(list(mark = mark))
  }
  kept <- which((kinds %in% main)[distinct$codes])
  list(mark = mark, rows = kept, doubt = own_test_note(mark, nrow(table) - length(kept)))
}

own_test_note <- function(mark, count) {
  new_doubt("own_test", list(test = mark$word, count = count, column = mark$column))
}

# One kind of test about the features, such as an interaction, is a family of its own.
unclear_tests <- function(kinds, name, tool) {
  kinds <- unique(kinds)
  of_variants <- grepl("^(ADD|DOM|REC|HET|HOM|GENO|GENE_P|USER|ALLELIC)", kinds)
  may_be_covariate <- is.null(tool$own_tests) && !all(of_variants)
  if (tool$lists_covariates && (length(kinds) > 1 || may_be_covariate)) {
    new_doubt("mixed_tests", list(column = name, kinds = kinds))
  }
}

with_untested_missing <- function(family) {
  status <- .subset2(family$table, "status")
  if (!is_text_column(status)) {
    return(family)
  }
  distinct <- distinct_text(status)
  untested <- which((distinct$values %in% any_tool$untested)[distinct$codes])
  untested <- untested[family$table[["p"]][untested] %in% 1]
  if (length(untested) == 0) {
    return(family)
  }
  family$table[untested, c("p", "log_p")] <- NA
  with_doubt(family, "untested", count = length(untested))
}

# The strongest result of a study can be the one whose p-value its tool failed to compute. For a
# sample from a file, `rows` gives the rows' positions in the file, and `count` the file's number of
# such missing p-values.
with_lost_p_pointed_out <- function(family, rows = NULL, count = NULL) {
  table <- family$table
  if (count_present(table$p) == row_count(table) || tool_of(family$facts)$withholds) {
    return(family)
  }
  lost <- which(is.na(table$p))
  statistic <- abs(table$estimate[lost] / table[["se"]][lost])
  statistic[as.character(table[["status"]][lost]) %in% any_tool$untested] <- NA
  lost <- lost[is.finite(statistic)]
  if (length(lost) == 0) {
    return(family)
  }
  strongest <- lost[which.max(statistic[is.finite(statistic)])]
  row <- rows[strongest] %||% strongest
  with_doubt(
    family,
    "missing_p",
    count = max(count, length(lost)),
    row = row,
    id = table$id[strongest]
  )
}
