test_that("a table keeps its order and its own columns", {
  found <- discover(transform(prostate, rejected = "mine"), alpha = 0.1)
  expect_named(
    tidy(found),
    c(
      "id",
      "estimate",
      "se",
      "df",
      "p",
      "log_p",
      "p_adjusted",
      "log_p_adjusted",
      "rejected",
      "statistic",
      "z",
      "rejected_input"
    )
  )
  expect_identical(found$table$p_adjusted, p.adjust(prostate$p, "BH"))
  expect_equal(
    glance(found)[c("n", "n_rejected", "cutoff", "alternative")],
    data.frame(
      n = 6033,
      n_rejected = 59,
      cutoff = 59 * 0.1 / 6033,
      alternative = "two.sided"
    )
  )
})

test_that("a printout states the guarantee, or that there is none", {
  expect_says(discover(mouse_strains, "holm"), "FWER <= 0.05 under any dependence")
  expect_says(discover(mouse_strains, "ABH"), "no proven guarantee")
  expect_says(discover(mouse_strains, importance = 1:17), "Weighted FDR <= 0.05")
  expect_identical(discover(mouse_strains, weights = 1:17)$cutoff, NA_real_)
})

test_that("the directional bound appears only after two-sided BH", {
  expect_says(summary(discover(prostate, alpha = 0.1)), "directional FDR is at most 0.05")
  expect_identical(summary(discover(prostate, "BKY"))$directional_bound, NA_real_)
  one_sided <- discover(transform(prostate, p = pt(-statistic, df)))
  expect_identical(one_sided$alternative, "greater")
  expect_identical(summary(one_sided)$directional_bound, NA_real_)
})

test_that("every method has its plots", {
  for (method in adjust_methods()$method) {
    expect_draws(plot(discover(mouse_strains, method)))
  }
  expect_draws(plot(discover(mouse_strains, "holm", weights = 0:16)))
  expect_draws(plot(discover(prostate), "adjusted", max_rank = Inf, main = "Mine"))
  expect_refusal(plot(discover(prostate), colour = 1), "unused_argument")
})

test_that("exact tests get no directional bound, which they can break", {
  expect_gt(sum(dbinom(0:5, 5, 0.0099)[binomial_tests(0:5, 5, 0.01)$p <= 0.05]), 0.025)
  expect_identical(summary(discover(binomial_tests(1, 5, 0.01)))$directional_bound, NA_real_)
})

test_that("the cut-off covers every discovery when the padding is rejected too", {
  hits <- discover(c(rep(1e-4, 95), 0.999), "BKY", 0.053, n = 100)
  expect_equal(c(hits$n_rejected, hits$cutoff), c(96, 1))
})
