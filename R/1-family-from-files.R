#' Read a file of results
#'
#' Reads the output of a GWAS or an expression analysis with `data.table::fread()`, and recognises
#' its columns as [selinf-tables] describes. A p-value such as 1e-482 is kept in `log_p`, the
#' natural log.
#'
#' The file may be plain, gzip or bgzip, and separated by tabs, commas, semicolons, bars or spaces.
#' Byte-order marks, UTF-16, decimal commas, blank rows, and titles or comments in up to 5000 lines
#' above the header are understood.
#'
#' A row with too few or too many fields, or a truncated archive, is an error: a shorter family
#' would void every guarantee. The name of the file is never passed to a shell.
#'
#' @param path The path of one file.
#' @param encoding The file's encoding, such as `"latin1"`, where it is neither UTF-8 nor UTF-16.
#' @inheritParams discover
#' @return A data frame with `id`, `estimate`, `se`, `p` and `log_p`, as far as the file has them,
#'   and then its other columns. Its printout says which columns were used.
#' @references Barrett T, Dowle M, Srinivasan A, et al. data.table: extension of `data.frame`. R
#'   package.
#' @examplesIf requireNamespace("data.table", quietly = TRUE)
#' path <- tempfile(fileext = ".txt")
#' writeLines(c("SNP BETA SE P", "rs1 1.8048 0.0384 3.56e-482", "rs2 0.064 0.0476 0.179"), path)
#' discover(read_results(path))
#' @export
read_results <- function(path, columns = NULL, ..., scale = NULL, encoding = NULL) {
  check_no_dots(...)
  path <- check_string(path, "path")
  if (!is.null(scale)) {
    scale <- check_scale(scale)
  }
  require_package("data.table", "to read files")
  scratch <- tempfile(c("unpacked", "decoded", "tidied"))
  on.exit(unlink(scratch))
  file <- decoded_file(unpacked_file(path, scratch[1]), scratch[2], encoding, path)
  layout <- file_layout(file, columns, path)
  table <- tryCatch(read_strictly(file, layout, path), selinf_error_file = function(refusal) {
    # fread() takes a line of spaces for a short row. Such lines are rare, so they are looked for
    # only now.
    lines <- readLines(file, warn = FALSE)
    spaces <- grepl("^[ \t]+$", lines, useBytes = TRUE)
    if (!any(spaces)) {
      stop(refusal)
    }
    writeLines(replace(lines, spaces, ""), scratch[3], useBytes = TRUE)
    file <<- scratch[3]
    read_strictly(file, layout, path)
  })
  # fread() turns 1e-330 into 0, so a column with such values is read again, as text.
  has_lost_digits <- function(column) {
    is.double(column) && has_tiny(abs(column)) && could_be_p(column)
  }
  for (at in which(vapply(table, has_lost_digits, NA) & !is_adjusted_name(names(table)))) {
    if (is_p_name(names(table)[at]) || names(table)[at] %in% columns) {
      table[[at]] <- read_strictly(file, layout, path, select = at, colClasses = "character")[[1]]
    }
  }
  file_report(table_family(without_blank_rows(table), columns, scale, "path"), path)
}

# Programs may read the attributes "columns" and "notes".
file_report <- function(family, path) {
  facts <- family$facts
  header <- c(
    sprintf("%s from %s", counted(nrow(family$table), "row"), quoted(basename(path))),
    provenance(facts),
    unlist(lapply(facts$doubts, `[[`, "reason"), use.names = FALSE)
  )
  report <- new_report(as.list(family$table), NULL, unique(header), notes = facts$notes)
  handed_out(family, structure(report, columns = facts$columns))
}

stop_file <- function(path, problem, advice = NULL) {
  stop_selinf("file", paste(quoted(path), problem), advice)
}

separators <- c("\t", ",", ";", "|", " ")

fields_of <- function(line, sep) {
  split <- function() {
    sep <- trimws(sep, whitespace = " ")
    scan(
      text = line,
      what = "",
      sep = sep,
      quote = '"',
      quiet = TRUE,
      na.strings = NULL,
      strip.white = TRUE
    )
  }
  tryCatch(split(), warning = function(w) character())
}

# The header is the first line that names p-values or estimates, and is about as wide as the row
# below it.
file_layout <- function(file, columns, path) {
  for (most in c(100, 5000)) {
    lines <- sub(
      "^\ufeff",
      "",
      iconv(readLines(file, most, warn = FALSE), "UTF-8", "UTF-8", sub = "?")
    )
    filled <- which(grepl("[^[:space:],;\"]", lines) & !startsWith(lines, "##"))
    for (i in seq_along(filled)) {
      layout <- header_layout(
        lines[filled[i]],
        lines[utils::head(filled[-seq_len(i)], 20)],
        columns
      )
      if (!is.null(layout)) return(c(layout, skip = filled[i] - 1))
    }
  }
  if (length(filled) == 0) {
    stop_file(path, "is empty.")
  }
  widths <- vapply(separators, function(sep) length(fields_of(lines[filled[1]], sep)), 0)
  header <- fields_of(lines[filled[1]], separators[which.max(widths)])
  chosen_columns(columns, header)
  stop_no_p_values(header, "path")
}

header_layout <- function(line, below, columns) {
  if (!grepl("[[:alpha:]]", line) && is.null(columns)) {
    return(NULL)
  }
  for (sep in c(Filter(function(sep) grepl(sep, line, fixed = TRUE), separators), "\t")) {
    header <- fields_of(line, sep)
    named <- is.character(columns) && any(columns %in% header)
    if (!named && !names_results(header)) {
      next
    }
    widths <- vapply(below, function(row) length(fields_of(row, sep)), 0)
    if (length(below) > 0 && !any((widths - length(header)) %in% 0:1)) {
      next
    }
    commas <- sep != "," && any(grepl("[0-9],[0-9]", below)) && !any(grepl("[0-9]\\.[0-9]", below))
    # write.table() gives the row names no heading.
    row_names <- length(below) > 0 &&
      all(widths == length(header) + 1) &&
      !any(endsWith(below, sep))
    return(list(
      sep = sep,
      dec = if (commas) "," else ".",
      header = c(if (row_names) "", header),
      row_names = row_names,
      first = fields_of(c(below, "")[1], sep)[1]
    ))
  }
}

names_results <- function(header) {
  has <- function(names) length(find_columns(names, header)) > 0
  has_known_column(header) ||
    any(is_p_name(header)) ||
    (has(c(any_tool$estimate, further_names$estimate)) && has(c(any_tool$se, further_names$se)))
}

# fread() only warns where it drops rows, and passes over ragged ones at the top without a word.
read_strictly <- function(file, layout, path, select = NULL, ...) {
  ragged <- function(detail) {
    stop_file(
      path,
      "has a row that does not match its header.",
      c(detail, "Mend or remove the row. The file may be cut short.")
    )
  }
  complaints <- character()
  table <- withCallingHandlers(
    tryCatch(
      data.table::fread(
        file = file,
        sep = layout$sep,
        dec = layout$dec,
        skip = layout$skip + layout$row_names,
        header = !layout$row_names,
        select = select,
        ...,
        na.strings = c("NA", "#NA", ""),
        blank.lines.skip = TRUE,
        keepLeadingZeros = TRUE,
        integer64 = "character",
        encoding = "UTF-8",
        showProgress = FALSE,
        data.table = FALSE,
        nThread = thread_count()
      ),
      error = function(e) stop_file(path, "could not be read.", conditionMessage(e))
    ),
    warning = function(w) {
      complaints <<- c(complaints, conditionMessage(w))
      invokeRestart("muffleWarning")
    }
  )
  if (length(complaints) > 0) {
    ragged(sub("Consider fill=TRUE[^.]*\\. ", "", complaints[1]))
  }
  if (!is.null(select)) {
    return(table)
  }
  if (
    !all(validUTF8(names(table))) ||
      !all(vapply(Filter(is.character, table), function(x) all(validUTF8(x)), NA))
  ) {
    stop_file(path, "is not in UTF-8.", 'Say what it is in, as in `encoding = "latin1"`.')
  }
  named <- nzchar(layout$header)
  same_start <- function() {
    if (layout$row_names) {
      return(identical(as.character(table[[1]][1]), layout$first))
    }
    all(loose_name(names(table))[named] == loose_name(layout$header)[named])
  }
  if (length(table) != length(named) || !same_start()) {
    ragged("It is among the first rows.")
  }
  stats::setNames(table, layout$header)
}

# A spreadsheet saves an empty row as separators alone.
without_blank_rows <- function(table) {
  if (length(table) < 2) {
    return(table)
  }
  blank <- which(is.na(table[[1]]))
  for (column in table) {
    blank <- blank[is.na(column[blank]) | column[blank] %in% ""]
  }
  if (length(blank) > 0) table_rows(table, -blank) else table
}
