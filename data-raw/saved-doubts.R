# Saves results of format 2 that have doubts and notes, which that format stored as sentences.
# It was run once, on the release 77001b8: Rscript data-raw/saved-doubts.R

library(selinf)
source("tests/testthat/helper-saved.R")

path <- "tests/testthat/fixtures/format-2-doubts.rds"
stopifnot(discover(0.5)$format_version == 2, !file.exists(path))
saveRDS(results_with_doubts(), path, compress = "xz", version = 2)
