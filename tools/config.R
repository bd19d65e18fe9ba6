# Run by configure: checks the Rust toolchain, then writes src/Makevars from its template.
# The arguments for Windows are "windows" and, if it is not R's own, an architecture.

source("tools/toolchain.R")
arguments <- commandArgs(trailingOnly = TRUE)
for_windows <- identical(arguments[1], "windows")

oldest <- sub(".*rustc >= ([0-9.]+).*", "\\1", read.dcf("DESCRIPTION", "SystemRequirements"))
cargo <- require_tool("cargo", oldest)
rustc <- require_tool("rustc", oldest)
target <- if (for_windows) {
  require_target(rustc, windows_target(c(arguments[-1], R.version$arch)[1]))
}

# pkgload::load_all() sets DEBUG, and so do the document() of devtools and of rextendr.
debug <- nzchar(Sys.getenv("DEBUG"))
vendored <- file.exists("src/rust/vendor.tar.xz")
shared_target <- chartr("\\", "/", Sys.getenv("CARGO_TARGET_DIR"))

# Otherwise the crates that are in C are built for the SDK's macOS, and not for R's older one.
macos_target <- function() {
  compiler <- system2(file.path(R.home("bin"), "R"), c("CMD", "config", "CC"), stdout = TRUE)
  macros <- system(paste(compiler, "-E -dM -x c /dev/null"), intern = TRUE)
  oldest <- grep("__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__", macros, value = TRUE)
  number <- as.integer(sub(".* ", "", oldest))
  setting <- sprintf("MACOSX_DEPLOYMENT_TARGET=%d.%d ", number %/% 10000L, number %/% 100L %% 100L)
  paste(setting, collapse = "")
}

settings <- c(
  "@MACOS_TARGET@" = if (Sys.info()[["sysname"]] == "Darwin") macos_target() else "",
  "@CARGO@" = cargo,
  "@RUSTC@" = rustc,
  "@TARGET@" = target,
  "@PROFILE@" = if (debug) "" else "--release",
  "@LIBDIR@" = if (debug) "debug" else "release",
  "@CRAN_FLAGS@" = if (vendored) "-j 2 --offline" else "--locked",
  "@TARGET_DIR@" = if (nzchar(shared_target)) shared_target else "./rust/target",
  "@CLEAN_TARGET@" = if (debug) "" else "./rust/target",
  "@WRAPPERS@" = if (debug && file.exists("tools/dev/wrappers.R")) "wrappers" else ""
)

makevars <- if (for_windows) "src/Makevars.win" else "src/Makevars"
text <- readLines(paste0(makevars, ".in"))
for (key in names(settings)) {
  text <- gsub(key, settings[[key]], text, fixed = TRUE)
}
connection <- file(makevars, "wb")
writeLines(text, connection)
close(connection)
