# Stores the signatures and results of a release, which every later one must keep.
# Run from the top folder, with that release installed: Rscript data-raw/released.R <commit>

library(selinf)
source("tests/testthat/helper-released.R")

commit <- commandArgs(trailingOnly = TRUE)
stopifnot(length(commit) == 1)
path <- sprintf("tests/testthat/fixtures/release-%s.rds", commit)
if (file.exists(path)) {
  stop(path, " is what a release gave, and must not change.")
}
release <- list(signatures = public_signatures(), results = released_results())
saveRDS(release, path, compress = "xz", version = 2)
