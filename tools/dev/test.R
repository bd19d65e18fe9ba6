# Runs the R tests on the installed package, and totals them with the Rust tests, whose log is in
# the folder given, if any. Run by `make test`.

build <- commandArgs(trailingOnly = TRUE)
Sys.setenv(NOT_CRAN = "true")
results <- as.data.frame(testthat::test_dir(
  "tests/testthat",
  package = "selinf",
  load_package = "installed",
  reporter = "check",
  stop_on_failure = FALSE
))

rust <- unlist(lapply(file.path(build, "rust-tests.log"), readLines))
rust <- grep("^test result:", rust, value = TRUE)
rust_count <- function(word) sum(as.integer(sub(sprintf(".* ([0-9]+) %s.*", word), "\\1", rust)))
broken <- results$failed > 0 | results$error | results$warning > 0
failed <- sum(broken) + rust_count("failed")
total <- sprintf(
  "%d passed, %d failed",
  sum(!broken & !results$skipped) + rust_count("passed"),
  failed
)
for (path in file.path(build, "total.txt")) {
  writeLines(total, path)
}
writeLines(total)
quit(status = failed > 0)
