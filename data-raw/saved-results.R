# Saves one result of each class in the current format, which every later release must open.
# Run from the top folder when `format_version` is raised: Rscript data-raw/saved-results.R

library(selinf)
source("tests/testthat/helper-saved.R")

path <- sprintf("tests/testthat/fixtures/format-%d.rds", discover(0.5)$format_version)
if (file.exists(path)) {
  stop(path, " is what a release saved, and must not change.")
}
saveRDS(result_of_each_class(), path, compress = "xz", version = 2)
