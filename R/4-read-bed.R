# Regions from a BED file, which counts from 0 and leaves out its end.

# A table that counts from 1 and includes its end, as all other regions do.
read_bed <- function(path) {
  path <- readable_file(path)$path
  unreadable <- function(fault) stop_file(path, "could not be read.", conditionMessage(fault))
  lines <- as_valid_text(tryCatch(
    readLines(path, warn = FALSE),
    error = unreadable,
    warning = unreadable
  ))
  numbers <- which(!grepl("^\\s*(#|track\\b|browser\\b|$)", lines, perl = TRUE))
  separator <- if (any(grepl("\t", lines[numbers], fixed = TRUE))) "\t" else ""
  fields <- scan(
    text = lines[numbers],
    what = list(chromosome = "", start = "", end = "", id = ""),
    sep = separator,
    quote = "",
    flush = TRUE,
    fill = TRUE,
    quiet = TRUE
  )
  ends <- lapply(fields[c("start", "end")], function(text) suppressWarnings(as.double(text)))
  bad <- which(is.na(ends$start + ends$end))[1]
  if (!is.na(bad)) {
    problem <- sprintf("is not a BED file: line %s has no start and end.", counted(numbers[bad]))
    stop_file(path, problem, "For another kind of file, read it and give the table.")
  }
  new_table(c(
    list(chromosome = fields$chromosome, start = ends$start + 1, end = ends$end),
    if (!any(is_blank(fields$id))) fields["id"]
  ))
}
