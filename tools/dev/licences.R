# Prints inst/AUTHORS: the version, licence and authors of each vendored crate. Run by dist.sh.

json <- system2(
  "cargo",
  c("metadata", "--locked", "--format-version=1", "--manifest-path=src/rust/Cargo.toml"),
  stdout = TRUE
)
if (!is.null(attr(json, "status"))) {
  stop("cargo metadata failed.")
}
crates <- Filter(function(crate) !is.null(crate$source), jsonlite::parse_json(json)$packages)
stopifnot(
  "The crates listed are not those vendored." = length(crates) == length(dir("src/rust/vendor"))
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
    paste("  Authors:", toString(authors))
  )
}

heading <- "The source package of selinf includes these Rust crates, in src/rust/vendor.tar.xz."
writeLines(c(heading, unlist(lapply(crates, describe))), useBytes = TRUE)
