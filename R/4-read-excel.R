# A sheet of a workbook, as the text that the reader takes. Its header and its types are then found
# as those of any other file are.

# The function that reads a readable_file(), or NULL if it is no workbook. readxl would go by the
# extension, which may be wrong or missing.
workbook_reader <- function(file) {
  if (!starts_with_bytes(file$start, "PK\3\4")) {
    return(if (starts_with_bytes(file$start, c(0xd0, 0xcf, 0x11, 0xe0))) "read_xls")
  }
  entries <- tryCatch(utils::unzip(file$path, list = TRUE)$Name, error = function(refusal) NULL)
  if (all(c("mimetype", "content.xml") %in% entries)) {
    stop_format(file$path, "an OpenDocument file", "Use `discover(readODS::read_ods(%s))`.")
  }
  if ("xl/workbook.xml" %in% entries) "read_xlsx"
}

# As opened_file(). Without `sheet`, it reads the first sheet that has cells, and a `note` names the
# others.
file_of_sheet <- function(path, reader, sheet) {
  require_package("readxl", "to read Excel workbooks")
  attempt <- function(code) {
    tryCatch(code, error = function(refusal) {
      stop_file(path, "could not be read as an Excel workbook.", conditionMessage(refusal))
    })
  }
  read <- getExportedValue("readxl", reader)
  sheets <- attempt(readxl::excel_sheets(path))
  for (name in if (is.null(sheet)) sheets else chosen_sheet(sheet, sheets)) {
    cells <- attempt(read(
      path,
      name,
      col_names = FALSE,
      col_types = "list",
      progress = FALSE,
      .name_repair = "minimal"
    ))
    if (nrow(cells) > 0) {
      lines <- do.call(paste, c(unname(lapply(cells, cell_text)), sep = "\t"))
      bytes <- charToRaw(enc2utf8(paste0(lines, "\n", collapse = "")))
      return(list(path = path, bytes = bytes, note = sheet_note(name, sheets, is.null(sheet))))
    }
  }
  stop_file(path, if (is.null(sheet)) "is empty." else "has nothing on that sheet.")
}

chosen_sheet <- function(sheet, sheets) {
  is_single <- length(sheet) == 1 && (is.character(sheet) || is.numeric(sheet))
  position <- if (is_single) match(sheet, if (is.character(sheet)) sheets else seq_along(sheets))
  if (!isTRUE(position > 0)) {
    advice <- sprintf("The sheets are %s.", listed(quoted(sheets), "and"))
    stop_argument("sheet", "the name or the position of a sheet", sheet, advice)
  }
  sheets[position]
}

sheet_note <- function(name, sheets, by_default) {
  if (length(sheets) == 1) {
    return(NULL)
  }
  others <- if (by_default) listed(quoted(setdiff(sheets, name)), most = 6)
  doubt_list(new_doubt("sheet", list(name = name, others = others)))
}

# A column of cells, each of its own type. Numbers keep every bit.
cell_text <- function(cells) {
  type <- vapply(cells, function(cell) class(cell)[1], "")
  of_type <- function(name) unlist(cells[type == name])
  text <- character(length(cells))
  numbers <- as.double(of_type("numeric"))
  short <- sprintf("%.15g", numbers)
  is_exact <- native(rs_read_numbers(short))$value == numbers
  text[type == "numeric"] <- ifelse(is_exact, short, sprintf("%.17g", numbers))
  text[type == "logical"] <- ifelse(is.na(of_type("logical")), "", as.character(of_type("logical")))
  text[type == "POSIXct"] <- format(.POSIXct(as.double(of_type("POSIXct")), "UTC"))
  words <- gsub("[\t\r\n]+", " ", of_type("character"))
  has_quote <- grepl('"', words, fixed = TRUE)
  words[has_quote] <- paste0('"', gsub('"', '""', words[has_quote], fixed = TRUE), '"')
  text[type == "character"] <- words
  text
}
