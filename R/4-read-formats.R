# The formats that are refused, each with a way to read it.

# `line` reads such a file, whose name goes in the place of %s.
format_row <- function(name, start, line, offset = 0) as.list(environment())

other_formats <- list(
  format_row("an Arrow file", "ARROW1", "arrow::read_feather(%s)"),
  format_row("a Feather file", "FEA1", "arrow::read_feather(%s)"),
  format_row("an RDS file", c(0x58, 0x0a, 0, 0, 0), "readRDS(%s)"),
  format_row("a saved R workspace", "RDX3\n", "get(load(%s))"),
  format_row("a saved R workspace", "RDX2\n", "get(load(%s))"),
  format_row("an SPSS file", "$FL2", "haven::read_sav(%s)"),
  format_row("an SPSS file", "$FL3", "haven::read_sav(%s)"),
  format_row("a Stata file", "<stata_dta>", "haven::read_dta(%s)"),
  format_row("a SAS file", c(0xc2, 0xea, 0x81, 0x60), "haven::read_sas(%s)", offset = 12),
  format_row("a JSON file", '[{"', "jsonlite::fromJSON(%s)"),
  format_row("a JSON file", "[\n  {", "jsonlite::fromJSON(%s)"),
  format_row("an HDF5 file", c(0x89, 0x48, 0x44, 0x46), "rhdf5::h5dump(%s)[[1]]"),
  format_row(
    "an SQLite database",
    "SQLite format 3",
    'DBI::dbReadTable(DBI::dbConnect(RSQLite::SQLite(), %s), "results")'
  )
)

# These hold files, or pages, and no one table.
other_containers <- list(
  format_row("a tar archive", "ustar", "Unpack it with `untar(%s)`.", offset = 257),
  format_row("an archive within an archive", c(0x1f, 0x8b), "Unpack %s once, and read that."),
  format_row(
    "a 7-Zip archive",
    c(0x37, 0x7a, 0xbc, 0xaf),
    "Unpack it with `archive::archive_extract(%s)`."
  ),
  format_row("a BCF file", "BCF\2", "Convert it with `bcftools view %s -o results.vcf`."),
  format_row("a PDF file", "%PDF-", "Ask for the table that %s was made from.")
)

# For each format, the position and the value of its first byte, which rule out nearly all at once.
refused_formats <- c(other_formats, other_containers)
first_positions <- vapply(refused_formats, function(format) format$offset + 1, 0)
first_bytes <- vapply(refused_formats, function(format) as_bytes(format$start)[1], raw(1))

refuse_other_formats <- function(start, path) {
  for (at in which(start[first_positions] == first_bytes)) {
    format <- refused_formats[[at]]
    if (starts_with_bytes(start[seq_along(start) > format$offset], format$start)) {
      is_table <- at <= length(other_formats)
      advice <- if (is_table) sprintf("Use `discover(%s)`.", format$line) else format$line
      stop_format(path, format$name, advice)
    }
  }
}

stop_format <- function(path, name, advice) {
  advice <- sprintf(advice, encodeString(path, quote = '"'))
  stop_file(path, sprintf("is %s, which selinf does not read.", name), advice, "format")
}
