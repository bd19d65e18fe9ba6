test_that("the chance of so small a gap is that of a simulation", {
  set.seed(1)
  for (case in list(list(size = 20, ranks = c(1, 10)), list(size = 300, ranks = c(3, 70)))) {
    gaps <- replicate(4000, diff(sort(rnorm(case$size, sd = least_noise(case$size)))[case$ranks]))
    ends <- 50 + c(0, quantile(gaps, 0.05, names = FALSE))
    expect_true(is_sharp(ends, case$ranks, case$size, 0.062))
    expect_false(is_sharp(ends, case$ranks, case$size, 0.038))
  }
})

test_that("sorted strong families keep their guarantee, and top rows never have a plain one", {
  set.seed(2)
  status <- function(p) glance(suppressWarnings(discover(p)))$status
  strong <- replicate(200, status(sort(z_tests(20, 1)$p)))
  expect_lte(sum(strong == "withheld"), 2)
  top <- function(rows) cumsum(rexp(rows)) / 2e4
  expect_gte(mean(replicate(100, status(top(20))) == "withheld"), 0.9)
  expect_false("proven" %in% vapply(rep(1:19, 3), function(rows) status(top(rows)), ""))
})

test_that("a heap of p-values at 1 is no few stray rows, and coarse p-values have no edge", {
  set.seed(3)
  expect_guarantee(discover(c(rep(1, 3000), runif(3000, 0, 0.5))))
  for (digits in 1:3) {
    for (effect in 2:5) {
      expect_guarantee(discover(signif(mixed_p(1000, 0.9, effect), digits)))
    }
  }
})
