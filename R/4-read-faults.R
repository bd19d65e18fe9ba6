# The wording of what is wrong with a file.

stop_file <- function(path, problem, advice = NULL, kind = NULL) {
  stop_selinf(c(kind, "file"), paste(quoted(path), problem), advice)
}

# As native(), for a call that reads a file.
from_file <- function(result, file, layout = NULL) {
  has_failed <- inherits(result, "selinf_failure")
  # A change to the file is reported first, since it may have caused the fault, such as half a row.
  if (!has_failed || startsWith(result$kind, "file_")) {
    check_unchanged(file)
  }
  if (!has_failed) {
    return(result)
  }
  if (result$kind == "file_too_large") {
    stop_too_large(file$path, sprintf("it needs %s of memory or more", memory_text(result$value)))
  }
  if (result$kind == "memory") {
    stop_too_large(file$path, shortage_text(result$value))
  }
  if (!startsWith(result$kind, "file_")) {
    native(result)
  }
  line <- counted(result$position)
  wording <- switch(
    result$kind,
    file_zero_byte = stop_zero_byte(file$path, result$value),
    file_ragged = ragged_wording(line, result$value, layout$width),
    fault_wording(result$kind, line, result$value)
  )
  stop_file(file$path, wording[1], wording[-1], if (result$kind == "file_long_line") "limit")
}

# A file is opened several times: for its header, its first rows and the rest. Its stamp shows
# whether it was written to in between.
check_unchanged <- function(file) {
  if (!is.null(file$stamp) && !identical(file$stamp, native(rs_file_stamp(file)))) {
    wording <- fault_wording("file_changed")
    stop_file(file$path, wording[1], wording[-1])
  }
}

fault_wording <- function(kind, line, value) {
  again <- "Copy or make it again."
  switch(
    kind,
    file_unreadable = "could not be read.",
    file_damaged = c("is truncated or damaged.", again),
    file_no_last_block = c("is truncated or damaged: its last block is missing.", again),
    file_changed = c("changed while it was being read.", "Wait until it has been written."),
    file_zip_entries = c(
      sprintf("is a zip archive of %s, and not of one.", counted(value, "file")),
      "Unpack it with `unzip()`. If the files are one family, pass them to `discover_shards()`."
    ),
    file_zip_method = c("is encrypted, or packed in an unusual way.", "Unpack it first."),
    file_not_utf8 = c(
      sprintf("is not in UTF-8, as line %s shows.", line),
      'Say what it is in, as in `read_results(path, encoding = "latin1")`.'
    ),
    file_long_line = c(
      sprintf("has over %.0f MB in line %s, which is the limit for a line.", value / 2^20, line),
      "It may not be a table. Each test needs a line of its own."
    ),
    file_open_quote = c(
      sprintf("has a row whose quote does not close, in line %s.", line),
      "Mend the row. The quote would swallow the rows below it."
    )
  )
}

ragged_wording <- function(line, found, expected) {
  c(
    "has a row that does not match its header.",
    sprintf("Line %s has %s, and not %s.", line, counted(found, "field"), counted(expected)),
    "Mend the row, since removing it would shrink the family. The file may be cut short.",
    if (found < expected) {
      "If the tool leaves out a row's empty last fields, `read.delim(path)` fills them in."
    }
  )
}

stop_zero_byte <- function(path, byte) {
  problem <- sprintf("is not text: byte %.0f is zero.", byte)
  stop_file(path, problem, "It may be damaged, or in a binary format.")
}

stop_too_large <- function(path, reason) {
  advice <- "`discover_shards(%s)` streams the file, and so needs the least memory."
  advice <- sprintf(advice, encodeString(path, quote = '"'))
  stop_file(path, sprintf("is too large to hold: %s.", reason), advice, "memory")
}
