# Finds the Rust toolchain, and says what is missing of it.

give_up <- function(problem, advice) {
  message("selinf needs ", problem, ".\n", advice, "\nThen install selinf again.")
  quit(status = 1)
}

# R on Windows sets HOME to the folder of documents.
find_tool <- function(name) {
  homes <- Sys.getenv(c("HOME", "USERPROFILE"))
  found <- Sys.which(c(name, file.path(homes, ".cargo", "bin", name)))
  chartr("\\", "/", unname(c(found[nzchar(found)], "")[1]))
}

output_of <- function(path, arguments) {
  said <- tryCatch(
    suppressWarnings(system2(path, arguments, stdout = TRUE)),
    error = function(e) ""
  )
  c(said, "")[1]
}

# The path of a tool that is new enough.
require_tool <- function(name, oldest) {
  path <- find_tool(name)
  said <- if (nzchar(path)) output_of(path, "--version") else ""
  version <- regmatches(said, regexpr("[0-9]+\\.[0-9]+(\\.[0-9]+)?", said))
  problem <- if (!nzchar(path)) {
    sprintf("%s was not found", name)
  } else if (length(version) == 0) {
    sprintf("%s does not run", path)
  } else if (numeric_version(version) < oldest) {
    sprintf("%s is version %s", path, version)
  }
  if (!is.null(problem)) {
    give_up(
      sprintf("Rust %s or newer, but %s", oldest, problem),
      "Install Rust from https://www.rust-lang.org/tools/install, or run `rustup update`."
    )
  }
  message("Using ", said)
  path
}

# Rtools has GCC for Intel, and LLVM for ARM. Rust's own default, MSVC, suits neither.
windows_target <- function(arch) {
  if (arch == "aarch64") "aarch64-pc-windows-gnullvm" else "x86_64-pc-windows-gnu"
}

require_target <- function(rustc, target) {
  folder <- output_of(rustc, c("--print", "target-libdir", "--target", target))
  if (length(dir(folder, "^libstd")) == 0) {
    give_up(
      sprintf("Rust's target %s, which is not installed", target),
      sprintf("Run `rustup target add %s`.", target)
    )
  }
  target
}
