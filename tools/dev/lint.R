# Lints all the R code. Run by `make lint`.

library(selinf)
library(testthat)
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
