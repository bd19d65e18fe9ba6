test_that("follow-ups past 5.45 have their known power and size", {
  plan <- plan_follow_up(sabayes(c(5.451, -5.95, 8.45), selection = select_abs(5.45), se = 1))
  expect_close(plan$power, c(0.49959, 0.78446, 0.99999), absolute = 5e-6)
  expect_close(plan$size_needed, c(8.7219, 1.1190, 0.11502), 5e-5)
  expect_named(plan, c("id", "power", "size_needed"))
  expect_draws(plot(plan))
  expect_draws(plot(plan[2, ]))
})

test_that("under a point mass and a normal prior, the power has its closed form at any size", {
  prior <- prior_mixture(prior_point(), prior_normal(0, 6))
  estimates <- c(8, NA, -5, 0.6)
  posteriors <- sabayes(estimates, prior, se = 2)
  power_at <- function(size, alpha = 0.01) {
    score <- (0.45 * abs(estimates) * sqrt(size) - qnorm(1 - alpha / 2)) / sqrt(1 + 0.9 * size)
    posteriors$prob_zero * alpha / 2 + (1 - posteriors$prob_zero) * pnorm(score)
  }
  for (size in c(1e-4, 1, 30, 1e7)) {
    expect_close(plan_follow_up(posteriors, size, 0.01)$power, power_at(size), absolute = 1e-7)
  }
  needed <- plan_follow_up(posteriors, alpha = 0.01, power = 0.7)$size_needed
  expect_identical(needed[c(2, 4)], c(NA, Inf))
  expect_close(power_at(needed)[c(1, 3)], c(0.7, 0.7), 1e-6)
})

test_that("the adaptive prior predicts how many discoveries replicate", {
  set.seed(1)
  truth <- rnorm(3e4, 0, 2) * (runif(3e4) < 0.15)
  posteriors <- sabayes(discover(data.frame(estimate = rnorm(3e4, truth), se = 1)), "adaptive")
  again <- rnorm(nrow(posteriors), truth[posteriors$id]) * sign(posteriors$estimate)
  expect_close(mean(plan_follow_up(posteriors)$power), mean(again > qnorm(0.975)), absolute = 0.05)
  expect_refusal(plan_follow_up(discover(0.01)), "argument", "sabayes()")
})

test_that("after a t test, the power of a known effect is that of power.t.test()", {
  for (group in c(3, 6, 50)) {
    se <- sqrt(2 / group)
    known <- sabayes(2.5, prior_normal(2.5, 1e-5), se = se, df = 2 * group - 2)
    for (alpha in c(0.05, 1e-4)) {
      exact <- function(n) power.t.test(n, 2.5, sig.level = alpha)$power
      for (size in c(1, 2.5)) {
        expect_close(plan_follow_up(known, size, alpha)$power, exact(size * group), absolute = 1e-3)
      }
      needed <- plan_follow_up(known, alpha = alpha)$size_needed
      expect_close(exact(needed * group), 0.8, absolute = 1e-3)
    }
  }
})

test_that("no follow-up is too small to be tested", {
  huge <- sabayes(500, prior_normal(500, 1), se = 1, df = 4)
  expect_equal(plan_follow_up(huge)$size_needed, 3 / 6)
  expect_identical(plan_follow_up(huge, size = 0.4)$power, 0)
  arrays <- 4 * plan_follow_up(sabayes(discover(moderate(swirl)), "adaptive"))$size_needed
  expect_gt(min(arrays), 2)
})
