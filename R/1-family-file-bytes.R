# From a file as it was saved to plain UTF-8 text. Each step returns the file itself, or a copy at
# `scratch`.

other_archives <- list(
  "a zip archive or an Excel workbook" = c(0x50, 0x4b, 3, 4),
  "an old Excel workbook" = c(0xd0, 0xcf, 0x11, 0xe0),
  "a bzip2 archive" = c(0x42, 0x5a, 0x68, 0x39),
  "an xz archive" = c(0xfd, 0x37, 0x7a, 0x58),
  "a zstd archive" = c(0x28, 0xb5, 0x2f, 0xfd)
)

starts_with_bytes <- function(bytes, start) {
  identical(as.integer(utils::head(bytes, length(start))), as.integer(start))
}

unpacked_file <- function(path, scratch) {
  if (!validEnc(path) || !isTRUE(suppressWarnings(file.exists(path)))) {
    stop_file(path, "does not exist.")
  }
  if (dir.exists(path)) {
    stop_file(path, "is a folder.", "`discover_shards()` takes the files in it.")
  }
  if (file.access(path, 4) != 0) {
    stop_file(path, "may not be read.")
  }
  file <- normalizePath(path)
  if (file.size(file) == 0) {
    stop_file(path, "is empty.")
  }
  bytes <- readBin(file, "raw", 16)
  for (kind in names(other_archives)) {
    if (starts_with_bytes(bytes, other_archives[[kind]])) {
      stop_file(path, sprintf("is %s.", kind), "Save it as plain or gzipped text.")
    }
  }
  if (!starts_with_bytes(bytes, c(0x1f, 0x8b))) {
    # fread() would try to unpack anything with such a name.
    return(
      if (grepl("\\.(gz|bgz|bz2|zip|tar)$", file) && file.copy(file, scratch)) scratch else file
    )
  }
  problem <- native(rs_gunzip(enc2utf8(file), enc2utf8(scratch)))
  if (!nzchar(problem) && identical(bytes[13:14], charToRaw("BC")) && !has_bgzip_end(file)) {
    problem <- "its last block is missing"
  }
  if (nzchar(problem)) {
    stop_file(path, sprintf("is truncated or damaged: %s.", problem), "Copy or make it again.")
  }
  scratch
}

# Each block of a bgzip file is a whole archive, so only the empty one at the end shows that none
# was lost.
has_bgzip_end <- function(file) {
  connection <- file(file, "rb")
  on.exit(close(connection))
  seek(connection, max(file.size(file) - 8, 0))
  all(readBin(connection, "raw", 8) == 0)
}

decoded_file <- function(file, scratch, encoding, path) {
  start <- readBin(file, "raw", 400)
  zeros <- which(start == 0)
  encoding <- if (!is.null(encoding)) {
    check_string(encoding, "encoding")
  } else if (
    starts_with_bytes(start, c(0xff, 0xfe, 0, 0)) || starts_with_bytes(start, c(0, 0, 0xfe, 0xff))
  ) {
    "UTF-32"
  } else if (starts_with_bytes(start, c(0xff, 0xfe)) || starts_with_bytes(start, c(0xfe, 0xff))) {
    "UTF-16"
  } else if (length(zeros) > length(start) / 8) {
    if (mean(zeros %% 2) < 0.5) "UTF-16LE" else "UTF-16BE"
  } else if (length(zeros) > 0) {
    stop_file(
      path,
      sprintf("is not text: byte %d is zero.", zeros[1]),
      "It may be damaged, or in a binary format."
    )
  }
  if (is.null(encoding)) {
    return(file)
  }
  text <- tryCatch(
    iconv(list(readBin(file, "raw", file.size(file))), encoding, "UTF-8"),
    error = function(e) NA
  )
  if (is.na(text)) {
    stop_file(
      path,
      sprintf("is not text in %s.", quoted(encoding)),
      "Save it in UTF-8, or give its `encoding`."
    )
  }
  writeBin(charToRaw(text), scratch)
  scratch
}
