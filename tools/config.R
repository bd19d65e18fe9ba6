# Run by configure: checks the Rust toolchain, then writes src/Makevars from its template.

find_tool <- function(name) {
  found <- Sys.which(c(name, file.path(Sys.getenv("HOME"), ".cargo", "bin", name)))
  unname(c(found[nzchar(found)], "")[1])
}

tool_version <- function(path) {
  said <- tryCatch(
    suppressWarnings(system2(path, "--version", stdout = TRUE)),
    error = function(e) ""
  )
  version <- regmatches(said, regexpr("[0-9]+\\.[0-9]+(\\.[0-9]+)?", said))
  numeric_version(c(version, NA_character_)[1], strict = FALSE)
}

require_tool <- function(name, oldest) {
  path <- find_tool(name)
  version <- if (nzchar(path)) tool_version(path)
  problem <- if (!nzchar(path)) {
    sprintf("%s was not found", name)
  } else if (is.na(version)) {
    sprintf("%s does not run", path)
  } else if (version < oldest) {
    sprintf("%s is version %s", path, version)
  }
  if (!is.null(problem)) {
    message(
      "selinf needs Rust ",
      oldest,
      " or newer, but ",
      problem,
      ".\n",
      "Install Rust from https://www.rust-lang.org/tools/install, or run `rustup update`.\n",
      "Then install selinf again."
    )
    quit(status = 1)
  }
  message("Using ", name, " ", version)
}

oldest <- sub(".*rustc >= ([0-9.]+).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements"))
require_tool("cargo", oldest)
require_tool("rustc", oldest)

# pkgload::load_all() sets DEBUG.
debug <- nzchar(Sys.getenv("DEBUG"))
vendored <- file.exists("src/rust/vendor.tar.xz")
shared_target <- Sys.getenv("CARGO_TARGET_DIR")
settings <- c(
  "@PROFILE@" = if (debug) "" else "--release",
  "@LIBDIR@" = if (debug) "debug" else "release",
  "@CRAN_FLAGS@" = if (vendored) "-j 2 --offline" else "--locked",
  "@TARGET_DIR@" = if (nzchar(shared_target)) shared_target else "./rust/target",
  "@CLEAN_TARGET@" = if (debug) "" else "./rust/target"
)

makevars <- if (.Platform$OS.type == "windows") "src/Makevars.win" else "src/Makevars"
text <- readLines(paste0(makevars, ".in"))
for (key in names(settings)) {
  text <- gsub(key, settings[[key]], text, fixed = TRUE)
}
connection <- file(makevars, "wb")
writeLines(text, connection)
close(connection)
