sample_file <- function(name) testthat::test_path("fixtures", "results", name)

saved <- function(content, ext = ".csv") {
  path <- tempfile(fileext = ext)
  if (is.raw(content)) {
    writeBin(content, path)
  } else {
    writeLines(content, path, useBytes = TRUE)
  }
  path
}

saved_table <- function(table, ...) {
  path <- tempfile(fileext = ".tsv")
  utils::write.table(table, path, sep = "\t", quote = FALSE, row.names = FALSE, ...)
  path
}

bytes_of <- function(path) readBin(path, "raw", file.size(path))

packed <- function(lines, open = gzfile) {
  connection <- open(path <- tempfile(), "wb")
  writeLines(lines, connection)
  close(connection)
  bytes_of(path)
}

# A file's columns, as a plain list.
columns_in <- function(...) c(selinf::read_results(...))

# Enough rows that discover_shards() streams them.
gwas_table <- function(rows = 25000) {
  z <- stats::rnorm(rows, 5 * (stats::runif(rows) < 0.004))
  se <- signif(stats::runif(rows, 0.01, 0.1), 4)
  data.frame(
    SNP = paste0("rs", seq_len(rows)),
    BETA = signif(z * se, 6),
    SE = se,
    P = signif(2 * stats::pnorm(-abs(z)), 6)
  )
}
