# The rows of a table that are not tests of the family.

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
  list(table = kept, note = if (!is.null(totals)) "The last row holds totals, and was left out.")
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
  column <- table[[position]]
  written <- setdiff(as.character(unique(column)), NA)
  kinds <- toupper(trimws(as_valid_text(written)))
  main <- intersect(own_tests, kinds)[1]
  is_genetic <- "TEST" %in% tool$has || "GENPOS" %in% tool$has
  if (is.na(main) || (!is_genetic && names(table)[position] != "TEST")) {
    return(if (is_genetic) list(unclear = unclear_tests(kinds, names(table)[position])))
  }
  if (all(kinds == main)) {
    return(list())
  }
  kept <- which(column %in% written[kinds == main])
  left_out <- counted(nrow(table) - length(kept), "other row")
  list(
    rows = kept,
    note = sprintf('Kept the rows with TEST = "%s", and left out %s.', main, left_out)
  )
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

# Cuffdiff gives a p-value of 1 to what it did not test.
with_untested_missing <- function(family) {
  status <- family$table[["status"]]
  untested <- if (is_text_column(status)) {
    which(status %in% c("NOTEST", "LOWDATA", "HIDATA", "FAIL"))
  }
  untested <- untested[family$table[["p"]][untested] %in% 1]
  if (length(untested) == 0) {
    return(family)
  }
  family$table[untested, c("p", "log_p")] <- NA
  with_note(
    family,
    sprintf("By column \"status\", %s had no test.", counted(length(untested), "row"))
  )
}

# The strongest result of a study can be the one whose p-value its tool failed to compute.
with_lost_p_pointed_out <- function(family) {
  table <- family$table
  lost <- if (anyNA(table$p) && !tool_of(family$facts)$withholds) which(is.na(table$p))
  statistic <- abs(table$estimate[lost] / table[["se"]][lost])
  lost <- lost[is.finite(statistic)]
  if (length(lost) == 0) {
    return(family)
  }
  strongest <- lost[which.max(statistic[is.finite(statistic)])]
  reason <- sprintf(
    "The p-value is missing beside a valid estimate and se in %s. The strongest is row %s (%s).",
    counted(length(lost), "row"),
    counted(strongest),
    quoted(table$id[strongest])
  )
  remedy <- "Such rows are left out of the family. Find out why the tool gave no p-value."
  with_doubt(family, "missing_p", character(), reason, remedy)
}
