# Lints all the R code. Run by `make lint`.

library(selinf)
library(testthat)
# lintr reads one file at a time, so it must be shown what the others define.
invisible(source_test_helpers("tests/testthat", globalenv()))
bench <- c(
  "targets",
  "inputs",
  "whole-job-file",
  "effect-families",
  "jobs",
  "jobs-small",
  "memory",
  "report"
)
invisible(lapply(c(sprintf("bench/%s.R", bench), "tools/dev/audit/tool-outputs.R"), source))
audit <- looped <- mean_or_zero <- pooled_ratio <- standard_errors <- function(...) NULL
short <- FALSE

folders <- c("R", "tests", "bench", "data-raw", "tools", "vignettes")
files <- setdiff(
  list.files(folders, "\\.(R|Rmd)$", recursive = TRUE, full.names = TRUE),
  "R/extendr-wrappers.R"
)
lints <- parallel::mclapply(
  files,
  function(file) format(as.data.frame(lintr::lint(file))),
  mc.cores = 2
)
lints <- do.call(rbind, lints)
writeLines(with(lints, sprintf("%s:%s: %s", filename, trimws(line_number), trimws(message))))
cat("lintr:", length(files), "files,", nrow(lints), "lints\n")
quit(status = nrow(lints) > 0)
