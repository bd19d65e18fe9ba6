# From a path to something that the reader can take. The reader unpacks archives itself.

# A list with the `path` as it was given, and the rest of readable_file(), or the file's `bytes` in
# UTF-8, or its `table`.
opened_file <- function(path, encoding = NULL, sheet = NULL) {
  file <- readable_file(path)
  path <- file$path
  reader <- workbook_reader(file)
  if (!is.null(reader)) {
    cells <- file_of_sheet(path, reader, sheet)
    check_unchanged(file)
    return(cells)
  }
  if (!is.null(sheet)) {
    stop_file(path, "is not an Excel workbook, so it has no `sheet`.")
  }
  if (starts_with_bytes(file$start, "PAR1")) {
    stored <- file_of_parquet(path)
    check_unchanged(file)
    return(stored)
  }
  start <- from_file(rs_file_bytes(file, 400), file)
  refuse_other_formats(start, path)
  encoding <- if (is.null(encoding)) evident_encoding(start) else check_string(encoding, "encoding")
  if (is.null(encoding) && any(start == as.raw(0))) {
    stop_zero_byte(path, which(start == 0)[1])
  }
  if (is.null(encoding) || grepl("^utf-?8$", encoding, ignore.case = TRUE, useBytes = TRUE)) {
    file
  } else {
    decoded(file, encoding)
  }
}

file_exists <- function(path) !is.null(found_path(path))

is_known_to_system <- function(path) {
  # An error in working out the path is not the system's refusal of it.
  force(path)
  isTRUE(tryCatch(suppressWarnings(file.exists(path)), error = function(refusal) FALSE))
}

# The path under which a file exists, or NULL. R translates a path to the session's encoding, but a
# file from another system may have kept the original bytes of its name.
found_path <- function(path) {
  if (is_known_to_system(path)) {
    return(path)
  }
  Encoding(path) <- "unknown"
  if (is_known_to_system(path)) path
}

# A file's `path`, its system_name() as `name`, its `stamp`, the few bytes at its `start`, and its
# size as `plain_bytes`, which is infinite if it is packed.
readable_file <- function(path) {
  path <- found_path(path) %||% stop_file(path, "does not exist.")
  file <- list(path = path, name = system_name(path))
  status <- native(rs_file_status(file))
  switch(
    status$kind,
    folder = stop_file(path, "is a folder.", "`discover_shards()` takes the files in it."),
    forbidden = stop_file(path, "may not be read."),
    unreadable = stop_file(path, fault_wording("file_unreadable")),
    special = stop_file(
      path,
      "is a pipe or a device, and selinf must read its input more than once.",
      "Save it to a file, or pass the table from `read.delim()`."
    ),
    empty = stop_file(path, "is empty."),
    c(file, status[c("stamp", "start", "plain_bytes")])
  )
}

# The bytes by which the system knows a file.
system_name <- function(path) {
  name <- normalizePath(path, mustWork = FALSE)
  if (.Platform$OS.type == "windows") {
    return(charToRaw(enc2utf8(name)))
  }
  # enc2native() would spell out the bytes that are not valid in this locale.
  charToRaw(if (Encoding(name) == "unknown") name else enc2native(name))
}

starts_with_bytes <- function(bytes, start) {
  start <- as_bytes(start)
  length(bytes) >= length(start) && all(bytes[seq_along(start)] == start)
}

evident_encoding <- function(start) {
  has_mark <- function(mark) starts_with_bytes(start, mark) || starts_with_bytes(start, rev(mark))
  zeros <- which(start == as.raw(0))
  if (length(zeros) >= 2 && has_mark(c(0xff, 0xfe, 0, 0))) {
    "UTF-32"
  } else if (any(start[1] == as.raw(0xfe:0xff)) && has_mark(c(0xff, 0xfe))) {
    "UTF-16"
  } else if (length(zeros) > length(start) / 8) {
    if (mean(zeros %% 2) < 0.5) "UTF-16LE" else "UTF-16BE"
  }
}

# R converts text in one piece, and a string holds less than 2 GB.
largest_decoded <- 1e9

decoded <- function(file, encoding) {
  bytes <- from_file(rs_file_bytes(file, largest_decoded + 1), file)
  if (length(bytes) > largest_decoded) {
    problem <- "has over 1 GB of text, which is the limit for other encodings than UTF-8."
    stop_file(file$path, problem, "Convert it to UTF-8, as with the program `iconv`.")
  }
  text <- tryCatch(iconv(list(bytes), encoding, "UTF-8"), error = function(refusal) NA)
  if (is.na(text)) {
    problem <- sprintf("is not text in %s.", quoted(encoding))
    stop_file(file$path, problem, "Save it in UTF-8, or give its `encoding`.")
  }
  list(path = file$path, bytes = charToRaw(text))
}
