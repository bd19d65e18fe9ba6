test_that("the limits are the last sizes at which the method keeps the discoveries", {
  set.seed(1)
  for (method in setdiff(adjust_methods()$method, "none")) {
    p <- c(runif(4, 0, 0.002), runif(6, 0, 0.06), 0.7)
    hits <- discover(p, method)
    standing <- function(n) sum(p_adjust(p, method, n) <= 0.05 & hits$rejected)
    counts <- vapply(11:1500, standing, 0)
    last <- function(holds) 10 + max(which(holds))
    expected <- c(all = last(counts == hits$n_rejected), any = last(counts > 0))
    expect_equal(summary(hits)$n_limit, expected, label = method)
  }
})

test_that("prostate's top ten stand among 14,430, as a table and as shards", {
  top <- sort(prostate$p)[1:10]
  for (hits in suppressWarnings(list(discover(top), discover_shards(split(top, 1:2), identity)))) {
    expect_equal(summary(hits)$n_limit[["all"]], 14430)
  }
})

test_that("the limits are infinite or missing where they must be", {
  limits <- function(...) unname(summary(discover(...))$n_limit)
  expect_identical(limits(c(0.01, 0.5), "none"), c(Inf, Inf))
  expect_identical(limits(c(1e-300, 0.01), "holm"), c(6, Inf))
  expect_identical(limits(c(0.4, 0.5)), c(NA_real_, NA_real_))
  expect_identical(limits(c(0.01, 0.5), weights = 2:1), c(NA_real_, NA_real_))
})
