tested_graph <- function(graph, ...) discover_graph(graph$p, graph$weights, graph$transitions, ...)

edges_of <- function(...) {
  targets <- list(...)
  t(vapply(
    targets,
    function(to) tabulate(to, length(targets)) / length(to),
    numeric(length(targets))
  ))
}

test_that("the published graphs give their values", {
  six <- edges_of(c(2, 4), c(1, 3, 5), c(2, 6), 2, c(1, 3), 2)
  found <- discover_graph(c(0.1, 0.008, 0.005, 0.15, 0.04, 0.006), rep(c(1, 0) / 3, each = 3), six)
  expect_equal(found$p_adjusted, c(0.12, 0.016, 0.015, 0.15, 0.12, 0.0225))
  expect_identical(found$table$step, c(NA, 2L, 1L, NA, NA, 3L))
  expect_equal(found$table$level[c(3, 2, 6)], 0.05 * c(1 / 3, 1 / 2, 4 / 15))
  doses <- list(
    p = c(0.01, 0.005, 0.015, 0.022),
    weights = c(0.5, 0.5, 0, 0),
    transitions = edges_of(3, 4, 2, 1)
  )
  expect_equal(tested_graph(doses)$p_adjusted, c(0.02, 0.01, 0.03, 0.03))
  expect_equal(tested_graph(doses, test = "simes")$p_adjusted, c(0.02, 0.01, 0.022, 0.022))
  p <- c(0.0111031, 0.0064951, 0.0292920)
  expect_equal(discover_graph(p, transitions = "chain")$p_adjusted, cummax(p))
  expect_equal(discover_graph(p, rep(1 / 3, 3), "chain")$p_adjusted, c(3 * p[1:2], 3 * p[1]))
})

test_that("random graphs agree with graphicalMCP", {
  for (graph in readRDS(test_path("fixtures", "graphicalMCP.rds"))$output) {
    expect_close(tested_graph(graph)$p_adjusted, graph$bonferroni, absolute = 1e-9)
    expect_close(tested_graph(graph, test = "simes")$p_adjusted, graph$simes, absolute = 1e-9)
    if (!is.null(graph$mvt)) {
      found <- tested_graph(graph, test = "mvt", vcov = graph$correlation, alternative = "greater")
      expect_close(found$p_adjusted, graph$mvt, absolute = 3e-4)
    }
  }
})

test_that("they agree with the closure by brute force, in any order of the names", {
  set.seed(1)
  simes <- function(p, weights) min(p / vapply(p, function(own) sum(weights[p <= own]), 0))
  for (size in rep(1:6, 3)) {
    graph <- random_graph(size)
    graph$p[sample(size, 1)] <- graph$p[1]
    expect_close(tested_graph(graph, test = "simes")$p_adjusted, closed_test(graph, simes), 1e-9)
    expected <- closed_test(graph, function(p, weights) min(p / weights))
    names(graph$p) <- names(graph$weights) <- letters[seq_len(size)]
    dimnames(graph$transitions) <- list(names(graph$p), names(graph$p))
    mixed <- graph$transitions[sample(size), sample(size), drop = FALSE]
    expect_close(
      discover_graph(graph$p, graph$weights[sample(size)], mixed)$p_adjusted,
      expected,
      1e-9
    )
  }
})

test_that("Holm's graph gives Holm's, Hommel's and the step-down multivariate t", {
  set.seed(2)
  p <- c(mixed_p(7, 0.6), 0.5)
  holm <- function(x, ...) discover_graph(x, transitions = "holm", ...)$p_adjusted
  expect_equal(holm(p), p.adjust(p, "holm"))
  expect_equal(holm(p, test = "simes"), p.adjust(p, "hommel"))
  expect_equal(holm(p, weights = 1:8 / 36), p_adjust(p, "holm", weights = 1:8))
  fit <- lm(mpg ~ wt + hp + qsec + disp, mtcars[1:12, ])
  for (side in c("two.sided", "less")) {
    expected <- discover(fit, "mvt_sd", terms = -1, alternative = side)$p_adjusted
    expect_close(holm(fit, test = "mvt", terms = -1, alternative = side), expected, absolute = 5e-4)
  }
  copies <- holm(c(0.01, 0.02), test = "mvt", vcov = matrix(1, 2, 2), alternative = "two.sided")
  expect_close(copies, c(0.01, 0.02), 1e-6)
})

test_that("tiny edges and tiny p-values keep their accuracy", {
  # Once both primaries have fallen, the others share all the level, as 1 to 3.
  for (tiny in c(1e-9, 1e-13)) {
    edges <- rbind(c(0, 1, 0, 0), c(1 - tiny, 0, tiny / 4, 3 * tiny / 4), 0, 0)
    for (test in c("bonferroni", "simes")) {
      found <- discover_graph(c(1e-4, 1e-4, 0.2, 0.03), c(0.5, 0.5, 0, 0), edges, test = test)
      expect_close(found$p_adjusted[3:4], c(0.8, 0.04), 1e-12)
    }
  }
  logs <- discover_graph(c(-9000, -8000), c(0.25, 0.75), "chain", scale = "log")$log_p_adjusted
  expect_close(logs, c(log(4) - 9000, -8000), 1e-14)
})

test_that("a missing test passes nothing on, and a chain follows its weights", {
  expect_equal(discover_graph(c(0.01, NA, 0.01), transitions = "chain")$p_adjusted, c(0.01, NA, 1))
  found <- discover_graph(c(a = 0.2, b = 0.01), c(b = 1, a = 0), "chain")
  expect_equal(found$p_adjusted, c(0.2, 0.01))
  expect_match(methods_text(found), 'in the order "b" and "a"')
  expect_says(found, "fixed before the results were seen")
  expect_draws(plot(found))
  expect_draws(plot(discover_graph(0.01, 1, "holm")))
})

test_that("an invalid graph is refused by its row, and an unreachable hypothesis warns", {
  p <- c(a = 0.01, b = 0.02, c = 0.03)
  refused <- function(edges, pattern) {
    expect_refusal(discover_graph(p, c(1, 0, 0), edges), "graph", pattern)
  }
  edges <- edges_of(2, 3, 1)
  refused(replace(edges, 2, 0.1), 'Row 2 of `transitions` ("b") sums to 1.1')
  refused(replace(edges, 9, 0.1), "to itself")
  refused(replace(edges, 3, NA), "missing or negative")
  refused(`rownames<-`(edges, c("a", "b", "z")), '"z"')
  expect_refusal(discover_graph(p, c(0.5, 0.5, 0.1), edges), "graph", "1.1")
  expect_refusal(discover_graph(p, c(a = 0.5, b = 0.5), "holm"), "graph", '"c"')
  expect_refusal(discover_graph(p, c(1, 0), "holm"), "length")
  expect_refusal(discover_graph(runif(23), transitions = "holm", test = "simes"), "limit", "22")
  expect_refusal(
    discover_graph(p, transitions = "holm", test = "mvt", vcov = diag(3)),
    "covariance",
    "alternative"
  )
  expect_caution(discover_graph(p, c(1, 0, 0), edges_of(2, 1, 1)), "unreachable")
})

test_that("the bounds agree with the decisions", {
  bounds <- function(estimate, side = "greater", ...) {
    table <- data.frame(estimate, se = 1)
    confint(discover_graph(table, c(0.5, 0.5, 0), edges_of(2:3, 1, 1), alternative = side, ...))
  }
  some <- bounds(c(3, 1, 0.5), null = -0.2)
  expect_equal(some$lower, c(-0.2, 1 - qnorm(1 - 0.0375), 0.5 - qnorm(1 - 0.0125)))
  expect_says(some, "gets only its null value")
  expect_equal(bounds(c(0, 0, 9))$lower, c(-qnorm(0.975), -qnorm(0.975), -Inf))
  all <- bounds(-c(5, 1.9, 4), "less")
  expect_equal(all$upper, c(qnorm(0.975) - 5, 0, 0))
  expect_match(methods_text(all), "Stat Med 27")
  expect_draws(plot(all))
  expect_refusal(bounds(1:3, "two.sided"), "argument", "one-sided")
  expect_refusal(bounds(1:3, test = "simes"), "argument", "bonferroni")
})
