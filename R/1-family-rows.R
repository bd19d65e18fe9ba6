# The rows of a table that are not tests of the family.

# The `table` of the tests alone, with its `underflows` (see file_table()), and `notes` on the rest.
# `own_test` is the column and the word by which they were picked, or `unclear` says why none is.
test_rows <- function(table) {
  underflows <- attr(table, "underflows", exact = TRUE)
  trimmed <- without_margins(table)
  own <- own_test_rows(trimmed$table, identify_tool(names(table)))
  table <- trimmed$table
  if (!is.null(own$rows)) {
    table <- table_rows(as.data.frame(table), own$rows)
  }
  for (rows in Filter(Negate(is.null), list(trimmed$rows, own$rows))) {
    underflows <- if (!is.null(underflows)) underflows_in(underflows, rows)
  }
  notes <- c(trimmed$note, own$note)
  list(
    table = table,
    underflows = underflows,
    notes = notes,
    unclear = own$unclear,
    own_test = own$mark
  )
}

# Lines of annotation below the header, as Perseus writes, and a last row of totals.
without_margins <- function(table) {
  first <- if (length(table) > 0 && is_text_column(table[[1]])) {
    as.character(utils::head(table[[1]], 50))
  }
  annotation <- grep("^#!\\{", first, useBytes = TRUE)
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
    note = if (!is.null(totals)) "The last row holds totals, and was left out."
  )
}

# A row called "Total" may be a test too. It is none if its fractions are the sums of those above.
ends_in_totals <- function(table) {
  rows <- nrow(table)
  is_text <- vapply(table, function(column) is.character(column) || is.factor(column), NA)
  last_text <- lapply(as.list(table)[is_text], function(column) as.character(column[rows]))
  labels <- c(unlist(last_text), if (rows > 0) attr(table, "row.names")[rows])
  if (rows < 3 || !any(loose_name(labels) %in% c("total", "totals", "grandtotal", "sum"))) {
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

# The variant's own test under each genetic model of PLINK and REGENIE, the main ones first.
own_tests <- c(
  "ADD",
  "TREND",
  "DOM",
  "REC",
  "ADD-CONDTL",
  "DOM-CONDTL",
  "REC-CONDTL",
  "GENO_2DF",
  "HET",
  "HOM"
)

# These tools write a row for each covariate and interaction too, and say which in `TEST`.
own_test_rows <- function(table, tool) {
  position <- find_columns("TEST", names(table))[1]
  if (is.na(position) || !is_text_column(table[[position]])) {
    return(list())
  }
  distinct <- distinct_text(table[[position]])
  kinds <- toupper(trimws(as_valid_text(distinct$values)))
  main <- intersect(own_tests, kinds)[1]
  is_genetic <- any(c("TEST", "GENPOS") %in% tool$has)
  if (is.na(main) || (!is_genetic && names(table)[position] != "TEST")) {
    written <- kinds[!is.na(kinds)]
    return(if (is_genetic) list(unclear = unclear_tests(written, names(table)[position])))
  }
  mark <- list(position = unname(position), word = main)
  if (all(kinds == main, na.rm = TRUE)) {
    return(list(mark = mark))
  }
  kept <- which((kinds %in% main)[distinct$codes])
  list(mark = mark, rows = kept, note = own_test_note(main, nrow(table) - length(kept)))
}

own_test_note <- function(main, left_out) {
  sprintf('Kept the rows with TEST = "%s", and left out %s.', main, counted(left_out, "other row"))
}

# One kind of test about the variants, such as an interaction, is a family of its own.
unclear_tests <- function(kinds, name) {
  kinds <- unique(kinds)
  of_variants <- grepl("^(ADD|DOM|REC|HET|HOM|GENO|GENE_P|USER|ALLELIC)", kinds)
  if (length(kinds) > 1 || !all(of_variants)) {
    sprintf(
      "Column %s holds %s, and it is not clear which is the variants' own test.",
      quoted(name),
      listed(quoted(kinds), "and", most = 6)
    )
  }
}

# The tidied fits of many outcomes. The guarantee is for all their rows, which is seldom meant.
with_stacked_terms_pointed_out <- function(family, terms) {
  if (!is_text_column(terms) || sum(utils::head(terms, 1000) %in% "(Intercept)") < 2) {
    return(family)
  }
  reason <- "The table has the intercepts of several models, and they count as findings too."
  with_doubt(family, "mixed_terms", character(), reason, "Keep the rows of the term that you mean.")
}

# A join to annotations repeats a test for each of its matches.
with_repeats_pointed_out <- function(family) {
  if (repeats_tests(family$table)) {
    remedy <- "Keep one row for each test, or test first and join afterwards."
    return(with_doubt(family, "repeated_rows", character(), repeats_note, remedy))
  }
  family$facts$doubts$repeated_rows <- NULL
  notes <- family$facts$notes
  with_facts(family, notes = if (any(notes != repeats_note)) notes[notes != repeats_note])
}

repeats_note <- paste(
  "Some rows repeat the name and the result of another, and each counts as a test.",
  "So the counts and the error rate are those of rows, and not of distinct findings."
)

repeats_tests <- function(table) {
  rows <- id_rows(nrow(table))
  p <- table[["p"]][rows]
  # Rounded and discrete p-values tie by chance, but not in most of the rows that share a name.
  is_telling <- which(p > 0 & p < 1)
  if (anyDuplicated(p[is_telling]) == 0) {
    return(FALSE)
  }
  rows <- rows[is_telling]
  results <- table[intersect(c("p", "estimate"), names(table))]
  results <- lapply(results, function(column) match(column[rows], column[rows]))
  shares_results <- function(at) {
    names <- if (is_plain_column(table[[at]])) table[[at]][rows]
    first <- match(names, names)
    again <- which(first != seq_along(first) & !is_blank(names))
    is_same <- Reduce(`&`, lapply(results, function(codes) codes[again] == codes[first[again]]))
    length(again) >= 5 && mean(is_same) > 0.9 && length(unique(results$p[again])) >= 3
  }
  any(vapply(unique(find_columns(c("id", any_tool$id), names(table))), shares_results, NA))
}

# Cuffdiff gives a p-value of 1 to what it did not test.
untested_words <- c("NOTEST", "LOWDATA", "HIDATA", "FAIL")

with_untested_missing <- function(family) {
  status <- family$table[["status"]]
  distinct <- if (is_text_column(status)) distinct_text(status)
  untested <- which((distinct$values %in% untested_words)[distinct$codes])
  untested <- untested[family$table[["p"]][untested] %in% 1]
  if (length(untested) == 0) {
    return(family)
  }
  family$table[untested, c("p", "log_p")] <- NA
  with_note(family, untested_note(length(untested)))
}

untested_note <- function(count) {
  sprintf('By column "status", %s had no test.', counted(count, "row"))
}

# The strongest result of a study can be the one whose p-value its tool failed to compute. For a
# sample of a file, `rows` and `count` say where the rows are in it, and how many such it has.
with_lost_p_pointed_out <- function(family, rows = NULL, count = NULL) {
  table <- family$table
  has_gaps <- count_present(table$p) < nrow(table) && !tool_of(family$facts)$withholds
  lost <- if (has_gaps) which(is.na(table$p))
  statistic <- abs(table$estimate[lost] / table[["se"]][lost])
  statistic[as.character(table[["status"]][lost]) %in% untested_words] <- NA
  lost <- lost[is.finite(statistic)]
  if (length(lost) == 0) {
    return(family)
  }
  strongest <- lost[which.max(statistic[is.finite(statistic)])]
  reason <- sprintf(
    "The p-value is missing beside a valid estimate and se in %s. The strongest is row %s (%s).",
    counted(max(count, length(lost)), "row"),
    counted(rows[strongest] %||% strongest),
    quoted(table$id[strongest])
  )
  remedy <- "Such rows are left out of the family. Find out why the tool gave no p-value."
  with_doubt(family, "missing_p", character(), reason, remedy)
}
