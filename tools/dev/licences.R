# Prints inst/AUTHORS: the version, licence and authors of each crate. Run by `make docs`.

json <- system2(
  "cargo",
  c("metadata", "--locked", "--format-version=1", "--manifest-path=src/rust/Cargo.toml"),
  stdout = TRUE
)
if (!is.null(attr(json, "status"))) {
  stop("cargo metadata failed.")
}
crates <- Filter(function(crate) !is.null(crate$source), jsonlite::parse_json(json)$packages)

# These crates carry a C library, whose terms their own fields do not give.
c_libraries <- c(
  `bzip2-sys` = "libbzip2, by Julian Seward, under its BSD-like licence",
  `liblzma-sys` = "liblzma of XZ Utils, by Lasse Collin and others, under 0BSD"
)

describe <- function(crate) {
  if (is.null(crate$license)) {
    stop("The crate ", crate$name, " names no licence.")
  }
  authors <- trimws(sub("<.*>", "", unlist(crate$authors)))
  if (length(authors) == 0) {
    authors <- paste("the authors of", crate$name)
  }
  c(
    "",
    paste(crate$name, crate$version),
    paste("  Licence:", crate$license),
    paste("  Authors:", toString(authors)),
    if (crate$name %in% names(c_libraries)) paste("  Includes:", c_libraries[[crate$name]])
  )
}

heading <- "The source package of selinf includes these Rust crates, in src/rust/vendor.tar.xz."
writeLines(c(heading, unlist(lapply(crates, describe))), useBytes = TRUE)
