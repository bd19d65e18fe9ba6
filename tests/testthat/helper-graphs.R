# Some weights and edges are zero, and some rows pass on only a part. Every hypothesis can be
# reached.
random_graph <- function(size) {
  sparse <- function(count) runif(count) * (runif(count) < 0.6)
  weights <- sparse(size) + (seq_len(size) == 1)
  edges <- matrix(sparse(size^2), size) +
    outer(seq_len(size), seq_len(size), function(from, to) to == from + 1)
  diag(edges) <- 0
  list(
    weights = weights / sum(weights),
    transitions = edges / pmax(rowSums(edges), 1e-9) * sample(c(1, 1, 0.7), size, TRUE),
    p = signif(runif(size)^3 / 5, 4)
  )
}

# The weights that a graph leaves to a set, by the paper's formulas.
weights_within <- function(weights, edges, set) {
  for (gone in setdiff(seq_along(weights), set)) {
    weights <- replace(weights + weights[gone] * edges[gone, ], gone, 0)
    divisors <- 1 - edges[, gone] * edges[gone, ]
    edges <- (edges + outer(edges[, gone], edges[gone, ])) *
      ifelse(divisors > 1e-12, 1 / divisors, 0)
    diag(edges) <- edges[gone, ] <- edges[, gone] <- 0
  }
  weights
}

# `test` gives a set's p-value from those of its members that have a weight, and their weights.
closed_test <- function(graph, test) {
  size <- length(graph$p)
  sets <- lapply(seq_len(2^size - 1), function(code) which(intToBits(code) > 0))
  of_set <- function(set) {
    weights <- weights_within(graph$weights, graph$transitions, set)
    if (any(weights > 0)) min(test(graph$p[weights > 0], weights[weights > 0]), 1) else 1
  }
  p <- vapply(sets, of_set, 0)
  vapply(seq_len(size), function(at) max(p[vapply(sets, function(set) at %in% set, NA)]), 0)
}
