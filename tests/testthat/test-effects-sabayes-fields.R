test_that("a uniform prior has the posterior of R's own integration", {
  for (df in c(Inf, 5, 1)) {
    for (effect in c("random", "fixed")) {
      found <- sabayes(3.2, prior_uniform(-1, 4), select_abs(3), se = 1, df = df, effect = effect)
      log_density <- function(theta) {
        selected <- if (effect == "fixed") log_chance_outside(theta, -3, 3, df) else 0
        dunif(theta, -1, 4, log = TRUE) + dt(3.2 - theta, df, log = TRUE) - selected
      }
      expect_posterior(found, reference_posterior(log_density, c(-1, 0, 4)))
    }
  }
  expect_caution(found <- sabayes(c(9, 0.5, -70), prior_uniform(-1, 4), se = 1), "strong_shrunk")
  expect_equal(found$mode, c(4, 0.5, -1))
})

test_that("lfsr and s_value follow their definitions, with ties and missing rows", {
  estimates <- c(3, -3, NA, 0.2, 5, 0, 3)
  for (prior in list(prior_flat(), prior_mixture(prior_point(), prior_normal(1, 2)))) {
    found <- sabayes(estimates, prior, select_all(), se = 1)
    positive <- 1 - found$prob_negative - found$prob_zero
    expect_equal(found$lfsr, found$prob_zero + pmin(found$prob_negative, positive))
    mean_up_to <- function(lfsr) mean(found$lfsr[which(found$lfsr <= lfsr)])
    expect_close(found$s_value, vapply(found$lfsr, mean_up_to, 0), 1e-12)
  }
})

test_that("ratios are the exponentials of the posterior's places", {
  logs <- sabayes(c(0.9, -1.2), selection = select_abs(3), se = 0.25)
  ratios <- sabayes(c(0.9, -1.2), selection = select_abs(3), se = 0.25, exponentiate = TRUE)
  places <- c("estimate", "mean", "median", "mode", "lower", "upper")
  expect_equal(tidy(ratios), replace(tidy(logs), places, exp(tidy(logs)[places])))
  expect_says(ratios, "These are ratios")
  expect_equal(tidy(plan_follow_up(ratios[2, ])), tidy(plan_follow_up(logs[2, ])))
  expect_draws(plot(ratios))
  expect_draws(plot(ratios, "shrinkage"))
})

test_that("a strong estimate that is shrunk to nothing is named", {
  expect_caution(found <- sabayes(60, prior_laplace(1), se = 1, df = 12), "strong_shrunk")
  expect_close(found$mean, 0.46, absolute = 5e-3)
  expect_caution(sabayes(9, prior_normal(0, 0.1), se = 1), "strong_shrunk")
  expect_silent(sabayes(60, prior_t(1, 3), se = 1, df = 12))
  expect_silent(sabayes(4, prior_normal(0, 0.1), se = 1))
})

test_that("the released defaults say what they leave out", {
  set.seed(1)
  estimates <- c(rnorm(60, 0, 4), qnorm(ppoints(2940)))
  expect_says(sabayes(4, selection = select_abs(3), se = 1), '"adaptive"')
  prior <- fit_prior(estimates, se = 1)
  for (result in list(prior, sabayes(4, prior, se = 1), sabayes_rule(prior, 1))) {
    expect_says(result, "leaves out true zeros")
  }
  expect_caution(sabayes_rule(prior, 1, loss = "zero"), "no_point_mass")
  expect_caution(sabayes_risk(prior, select_abs(3), 1, loss = "zero"), "no_point_mass")
  spiked <- sabayes(seq(4, 5.5, by = 0.1), prior, se = 1)
  spiked <- spiked[spiked$mode < spiked$lower, ]
  expect_gt(nrow(spiked), 0)
  expect_says(spiked, "only the spike of the prior")
  expect_says(spiked, " NA ")
})
