# Seeded input on which the peers' output is stored: see data-raw/fixtures.R.

locfdr_input <- function() {
  set.seed(11)
  c(rnorm(2700, -0.2, 0.9), rnorm(200, 3), rnorm(100, -3.2))
}

locfdr_settings <- c(
  lapply(0:3, function(nulltype) list(nulltype = nulltype, mult = c(1.5, 2))),
  list(
    list(type = 1, df = 9), list(bre = 60, df = 10, pct0 = c(0.2, 0.7), nulltype = 2), list(pct = 0.005), list(pct = -0.1),
    list(bre = seq(-7, 7, 0.2)), list(mlests = c(-0.3, 0.8))
  ),
  lapply(0:2, function(nulltype) list(nulltype = nulltype, sw = 2)),
  lapply(0:2, function(nulltype) list(nulltype = nulltype, sw = 3, bre = 40))
)

stored <- function(peer) readRDS(test_path("fixtures", paste0(peer, ".rds")))$output
