# Stores what the peers return on the tests' own seeded input, with each peer's version. The peers must be
# installed. Run from the top folder: Rscript data-raw/fixtures.R

source("tests/testthat/helper-cases.R")

store <- function(peer, output) {
  record <- list(peer = peer, version = format(packageVersion(peer)), output = output)
  saveRDS(record, file.path("tests/testthat/fixtures", paste0(peer, ".rds")), compress = "xz", version = 2)
}

store("locfdr", lapply(locfdr_settings, function(settings) {
  fit <- suppressWarnings(do.call(locfdr::locfdr, c(list(locfdr_input(), plot = 0), settings)))
  if (is.list(fit)) fit$call <- NULL
  if (is.list(fit) && !is.null(fit$fdr)) fit$fdr <- fit$fdr[seq(1, 3000, 10)]
  fit
}))
