#' Read a file of results
#'
#' Reads the output of a GWAS or an expression analysis, and recognises its columns as
#' [selinf-tables] describes. A p-value that is too small for R's numbers, such as 1e-482, is kept
#' as its natural log in `log_p`. Any function that takes a table takes a path too, so
#' `discover("file")` is `discover(read_results("file"))`.
#'
#' @section Formats:
#' * Text that is separated by tabs, commas, semicolons, bars or spaces, and GWAS-VCF of one study.
#' * The text may be plain, or compressed by gzip, bgzip, bzip2, xz or zstd, or as the one file of a
#'   zip archive.
#' * Excel workbooks, through the readxl package.
#' * Parquet, through arrow or else nanoparquet. It is read whole, even by [discover_shards()].
#'
#' The format is recognised from the file's contents, and never from its name. For other formats,
#' the error message gives a line of code that reads them. Byte-order marks, UTF-16, decimal commas,
#' quotes and blank rows are understood. Up to 5000 lines of titles or comments may come before the
#' header, not counting a VCF's `##` lines. A comment may also stand among or below the rows, if it
#' starts with `#` and a space.
#'
#' A row with too few or too many fields, a truncated archive, or a file that changes while it is
#' read, is an error: if tests were lost unnoticed, no guarantee would hold.
#'
#' @section Types:
#' A column is logical, integer or double if all its fields are, and otherwise text. `NA`, `#NA` and
#' an empty field are missing. Codes stay text: those with a leading zero, and whole numbers that
#' are too large for an integer. An additional column of p-values also stays text if some are too
#' small for R's numbers. A column of dates such as `2020-11-15`, with or without times, is read as
#' dates, but only if no part of any has a leading zero.
#'
#' A Parquet file keeps its own types, except that a dictionary column (a factor) becomes text. A
#' column of 64-bit integers becomes integer or double if that is exact, and otherwise text. That
#' last case needs the arrow package.
#'
#' Long columns are lazy: their text is turned into R strings only when it is used, which saves most
#' of the time and memory. The table does not need its file again, and [saveRDS()] stores it as
#' plain data. Large results have lazy columns too. They still work after [unloadNamespace()], but
#' not after `pkgload::unload()` or `pkgload::load_all()`, which unload the compiled code that reads
#' them. R then says "no ALTREP Length method". Save the table first, or make it again.
#'
#' @section Limits:
#' A line may have 16 MB, and a table 100,000 columns. A file in another encoding than UTF-8 may
#' have 1 GB. A table that would not fit in memory is an error, which on Linux comes at once.
#' [discover_shards()] can read such a file piece by piece.
#'
#' @param path The path of one file. A connection or a pipe cannot serve, since a file is read
#'   more than once.
#' @param encoding The file's encoding, such as `"latin1"`, where it is neither UTF-8 nor UTF-16.
#' @param sheet The name or the position of a workbook's sheet. The default is the first that is not
#'   empty.
#' @inheritParams discover
#' @return A data frame with `id`, `estimate`, `se`, `p` and `log_p`, as far as the file has them,
#'   and then its other columns. Its printout says which columns were used.
#' @references Lemire D (2021). Number parsing at a gigabyte per second. *Software: Practice and
#'   Experience* 51(8).
#' @examples
#' path <- tempfile(fileext = ".txt")
#' writeLines(c("SNP BETA SE P", "rs1 1.8048 0.0384 3.56e-482", "rs2 0.064 0.0476 0.179"), path)
#' read_results(path)
#' discover(path)
#' @export
read_results <- function(path, columns = NULL, ..., scale = NULL, encoding = NULL, sheet = NULL) {
  check_no_dots(...)
  refuse_connection(if (!missing(path)) path, "path")
  path <- check_string(path, "path")
  if (!is.null(scale)) {
    scale <- check_scale(scale)
  }
  file <- opened_file(path, encoding, sheet)
  file_report(
    file_family(file_table(file, file_layout(file, columns)), file, columns, scale),
    file$path
  )
}

file_family <- function(table, file, columns, scale) {
  with_doubts(table_family(table, columns, scale, "path"), file$note)
}

# Programs may read the attributes "columns" and "notes".
file_report <- function(family, path) {
  facts <- family$facts
  header <- c(
    sprintf("%s from %s", counted(nrow(family$table), "row"), quoted(basename(path))),
    provenance(family_fields(family)),
    doubt_texts(with_effect(facts$doubts, "withholds"))
  )
  report <- new_report(as.list(family$table), NULL, header, notes = notes_of(facts))
  handed_out(family, with_attributes(report, columns = facts$columns))
}

# One string that is not a number names a file. A connection counts as a path too, so that it is not
# mistaken for the integer that represents it.
is_path <- function(x) {
  if (inherits(x, "connection")) {
    return(TRUE)
  }
  is_single <- is.character(x) && length(x) == 1 && is.null(dim(x))
  is_single && native(rs_read_numbers(as_valid_text(x)))$first_text > 0
}

# Several strings are files if the first is one. Otherwise they are meant as numbers.
are_paths <- function(x) is.character(x) && length(x) > 1 && is_path(x[1]) && file_exists(x[[1]])

names_files <- function(x) is_path(x) || are_paths(x)

# The rows of several files with the same columns, as one table.
stacked_files <- function(paths, columns, scale) {
  files <- lapply(unname(paths), opened_file)
  tables <- lapply(files, function(file) file_table(file, file_layout(file, columns)))
  other <- Position(function(table) !identical(names(table), names(tables[[1]])), tables)
  if (!is.na(other)) {
    stop_file(paths[[other]], sprintf("has other columns than %s.", quoted(paths[[1]])))
  }
  as_written <- function(table) with_underflows_as_text(table, attr(table, "underflows"))
  columns_of <- lapply(tables, function(table) unname(as.list(as_written(table))))
  stacked <- stats::setNames(
    do.call(Map, c(list(f = joined_columns), columns_of)),
    names(tables[[1]])
  )
  file_report(file_family(new_table(stacked), files[[1]], columns, scale), paths[[1]])
}

# A column may be numbers in one file and text in the next, and then must lose no digit.
joined_columns <- function(...) {
  parts <- list(...)
  is_factor <- vapply(parts, is.factor, NA)
  if (any(vapply(parts, is.character, NA)) || (any(is_factor) && !all(is_factor))) {
    parts <- lapply(parts, function(part) {
      if (is.double(part)) replace(sprintf("%.17g", part), is.na(part), NA) else as.character(part)
    })
  }
  do.call(c, parts)
}

# The string may have been meant as a number or as a path, so the error mentions both.
check_path <- function(path, arg) {
  refuse_connection(path, arg)
  if (!file_exists(path)) {
    problem <- "`%s` is %s, which is not a number, and does not exist as a file."
    advice <- sprintf("The working directory is %s.", quoted(getwd() %||% ""))
    kinds <- c("not_a_number", "file")
    stop_selinf(kinds, sprintf(problem, arg, quoted(path)), advice, position = 1, value = path)
  }
  as.vector(path)
}
