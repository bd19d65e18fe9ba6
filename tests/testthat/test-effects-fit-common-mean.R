gains <- c(28, 8, -3, 7, -1, 1, 18, 12)
errors <- c(15, 10, 16, 11, 9, 11, 10, 18)

# The chance that one effect is at most `limit`, by integration over the spread.
common_mean_cdf <- function(estimate, se, row, limit) {
  given <- function(spread, limit) {
    weights <- 1 / (se^2 + spread^2)
    centre <- sum(weights * estimate) / sum(weights)
    misfit <- sum(weights * (estimate - centre)^2) - sum(log(weights * se^2))
    pull <- se[row]^2 * weights[row]
    sd <- sqrt((1 - pull) * se[row]^2 + pull^2 / sum(weights))
    below <- pnorm(limit, estimate[row] + pull * (centre - estimate[row]), sd)
    below * exp(-misfit / 2) / sqrt(sum(weights))
  }
  over <- function(limit) {
    on_logs <- Vectorize(function(u) exp(u) * given(exp(u), limit))
    integrate(on_logs, -25, 25, rel.tol = 1e-9, abs.tol = 0, subdivisions = 500)$value
  }
  over(limit) / over(Inf)
}

test_that("the eight schools have their known posteriors", {
  found <- expect_guarantee(sabayes(gains, "common_mean", se = errors))
  shown <- as.matrix(tidy(found)[c(1, 3), c("mean", "lower", "upper")])
  expect_close(t(shown), c(11.400, -2.105, 31.623, 6.131, -11.482, 20.459), absolute = 5e-4)
  expect_says(found, "learnt from 8 estimates, with effects that scatter around 7.93")
  expect_match(methods_text(found), "Rubin DB (1981)", fixed = TRUE)
  expect_draws(plot(found, rows = 1))
  expect_draws(plot(attr(found, "prior")))
})

test_that("the limits are those of the definition, from three rows up", {
  set.seed(1)
  for (rows in c(3, 4, 7, 40, 150)) {
    se <- exp(runif(rows, -2, 2))
    estimate <- rnorm(rows, 5, sqrt(se^2 + sample(c(0, 1, 9), 1)))
    found <- suppressWarnings(sabayes(estimate, "common_mean", se = se))
    for (row in c(which.min(se), which.max(se))) {
      limits <- c(found$lower[row], found$median[row], found$upper[row])
      shares <- vapply(limits, common_mean_cdf, 0, estimate = estimate, se = se, row = row)
      expect_close(shares, c(0.025, 0.5, 0.975), absolute = 2e-6)
    }
  }
})

test_that("the posteriors follow a shift, a unit and an order of the estimates", {
  found <- sabayes(gains, "common_mean", se = errors)
  moved <- sabayes(rev(1e4 + 1e-3 * gains), "common_mean", se = rev(1e-3 * errors))
  expect_close(1e3 * (rev(moved$upper) - 1e4), found$upper, absolute = 1e-4)
})

test_that("a prior that is fitted first gives the same, and a further row is new to it", {
  prior <- unserialize(serialize(fit_prior(gains, "common_mean", se = errors), NULL))
  found <- sabayes(gains, "common_mean", se = errors)
  expect_equal(sabayes(gains[3:2], prior, se = errors[3:2])$mean, found$mean[3:2])
  all_nine <- sabayes(c(gains, 20), "common_mean", se = c(errors, 12))
  expect_close(sabayes(20, prior, se = 12)$upper, all_nine$upper[9], 1e-5)
})

test_that("a large family gives the plug-in posteriors", {
  set.seed(2)
  estimate <- rnorm(2e4, 3, sqrt(2))
  found <- sabayes(estimate, "common_mean", se = 1)
  plugged <- mean(estimate) + (1 - 1 / var(estimate)) * (estimate - mean(estimate))
  expect_close(found$mean, plugged, absolute = 2e-3)
})

test_that("too few rows, and contrasts in pairs, are told so", {
  expect_refusal(sabayes(1:2, "common_mean", se = 1), "too_few", "at least 3")
  expect_refusal(sabayes(gains, "adaptive", se = errors), "too_few", '"common_mean"')
  expect_refusal(sabayes(1:3, "common_mean", se = c(1, 1, 1e-9)), "limit")
  pairs <- pairwise_tests(weight ~ feed, chickwts)
  expect_says(sabayes(pairs, "common_mean"), "no proven guarantee")
})

test_that("the adaptive printout points here when nearly all have one sign", {
  estimate <- c(1.2, 2.5, 0.4, 3.1, 1.9, 2.2, -0.3, 1.4, 2.8, 1.1)
  expect_says(sabayes(-estimate, "adaptive", se = 1), "common_mean")
  expect_no_match(printed(sabayes(estimate * c(1, -1), "adaptive", se = 1)), "common_mean")
})
