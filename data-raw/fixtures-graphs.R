# Stores what graphicalMCP, which must be installed, returns for the tests' own seeded graphs.
# Run from the top folder: Rscript data-raw/fixtures-graphs.R

source("tests/testthat/helper-graphs.R")

set.seed(32)
cases <- lapply(rep(2:7, 4), function(size) {
  case <- random_graph(size)
  graph <- graphicalMCP::graph_create(case$weights, case$transitions)
  closure <- function(...) {
    unname(graphicalMCP::graph_test_closure(graph, case$p, 0.05, ...)$outputs$adjusted_p)
  }
  case$correlation <- cov2cor(crossprod(matrix(rexp(size * (size + 2))^2, size + 2)))
  case$bonferroni <- unname(
    graphicalMCP::graph_test_shortcut(graph, case$p, 0.05)$outputs$adjusted_p
  )
  case$simes <- closure(test_types = "simes")
  case$mvt <- if (size <= 5) closure(test_types = "parametric", test_corr = list(case$correlation))
  case
})
record <- list(
  peer = "graphicalMCP",
  version = format(packageVersion("graphicalMCP")),
  output = cases
)
saveRDS(record, "tests/testthat/fixtures/graphicalMCP.rds", compress = "xz", version = 2)
