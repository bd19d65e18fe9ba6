hybrid <- function(estimate, se, ..., k = 1, side = "greater") {
  ci_adjust(estimate, se, "hybrid", selection = select_top(k, side), ...)
}
limits_of <- function(found) unlist(tidy(found)[c("lower", "median", "upper")])
race <- c(a = 2.5, b = 2.3, c = 1, d = 0.4, e = -0.2)

test_that("hybrid intervals have their known values", {
  close <- expect_guarantee(hybrid(race, 1))
  expect_close(limits_of(close), c(-0.783401, -0.277902, 4.017383), absolute = 1e-6)
  expect_close(limits_of(hybrid(replace(race, 1, 6), 1)), c(3.98719, 6, 7.99372), absolute = 1e-5)
  unequal <- hybrid(c(0.30, 0.25, 0.22, 0.05), c(0.1, 0.08, 0.12, 0.1))
  expect_close(limits_of(unequal), c(-0.0198479, 0.1933102, 0.4858139), absolute = 1e-7)
  expect_named(close, c("id", "estimate", "lower", "upper", "median"))
  expect_match(methods_text(close), "a 95% interval for the largest of 5 estimates", fixed = TRUE)
})

test_that("each limit gives the estimate its tail under the truncated normal", {
  set.seed(1)
  for (run in 1:20) {
    estimate <- rnorm(12)
    se <- runif(12, 0.5, 2)
    k <- sample(4, 1)
    found <- hybrid(estimate, se, k = k, n = 30, level = 0.9)
    expect_identical(found$id, sort(head(order(-estimate), k)))
    reach <- qnorm((1 + 0.99^(1 / 30)) / 2)
    below <- function(effect) {
      z <- (found$estimate - effect) / se[found$id]
      floor <- pmax((sort(estimate, TRUE)[k + 1] - effect) / se[found$id], -reach)
      (pnorm(z) - pnorm(floor)) / (pnorm(reach) - pnorm(floor))
    }
    tail <- 0.09 / 0.99 / 2
    shares <- lapply(tidy(found)[c("lower", "median", "upper")], below)
    expect_close(shares, rep(c(1 - tail, 0.5, tail), each = k), absolute = 1e-6)
    mirrored <- hybrid(-estimate, se, k = k, n = 30, level = 0.9, side = "less")
    expect_equal(c(mirrored$lower, mirrored$median), -c(found$upper, found$median))
  }
})

test_that("missing rows take no part, and ratios come back as ratios", {
  expect_equal(limits_of(hybrid(c(race, f = NA), 1)), limits_of(hybrid(race, 1)))
  expect_equal(limits_of(hybrid(race, c(1, NA, 1, 1, 1))), limits_of(hybrid(race, 1)))
  expect_refusal(hybrid(race, c(NA, 1, 1, 1, 1)), "standard_error", '"a"')
  expect_equal(limits_of(hybrid(race, 1, exponentiate = TRUE)), exp(limits_of(hybrid(race, 1))))
  expect_says(hybrid(race, 1, df = 20), "no proven guarantee for t statistics")
})

test_that("the other methods, predict() and sabayes() take the same winners", {
  top <- select_top(2)
  expect_equal(tidy(ci_adjust(race, 1, selection = top)), tidy(ci_adjust(race, 1, selected = 1:2)))
  expect_equal(
    tidy(ci_adjust(race, 1, "conditional", selection = top)),
    tidy(ci_adjust(race[1:2], 1, "conditional", selection = select_above(1)))
  )
  table <- data.frame(id = names(race), estimate = race, se = 1)
  expect_identical(predict(select_top(2, "less"), table)$id, c("d", "e"))
  found <- sabayes(table, "common_mean", top)
  expect_equal(found$mean, sabayes(table, "common_mean")$mean[1:2])
  expect_says(found, "the 2 largest estimates")
  expect_length(plan_follow_up(found)$power, 2)
})

test_that("a race that cannot be judged is refused", {
  expect_refusal(hybrid(c(a = 1, b = 1, c = 0), 1), "tie", '"a" and "b"')
  expect_refusal(hybrid(race, 1, k = 6), "too_few", "only 5")
  expect_refusal(hybrid(race[1], 1, n = 10), "too_few", "lost")
  expect_refusal(hybrid(race, 1, selected = 1), "argument")
  expect_refusal(ci_adjust(race, 1, "hybrid"), "no_selection", "select_top()")
  expect_refusal(ci_adjust(race, 1, "hybrid", selection = select_abs(2)), "argument")
  expect_refusal(confint(discover(prostate), method = "hybrid"), "argument", "ci_adjust")
  expect_refusal(sabayes(race, selection = select_top(), se = 1), "argument", "random effects")
  expect_refusal(sabayes_risk(prior_normal(), select_top(), 1), "argument", "threshold")
})

test_that("the plot has the winner's two intervals, above the plain ones of the others", {
  for (side in c("greater", "less")) {
    found <- hybrid(race, 1, side = side)
    scene <- forest_scene(found, 0, 40)
    expect_identical(scene$labels, names(sort(race, decreasing = side == "less")))
    plain <- sort(race, decreasing = side == "greater") + qnorm(0.975)
    expect_equal(scene$lines$upper, unname(c(found$upper, plain)))
    expect_draws(plot(found))
  }
})

test_that("the winner of a result is the largest of all its rows, discovered or not", {
  hits <- discover(data.frame(estimate = c(3, 2.9, 2.6, 0.1, 0), se = c(2, 0.5, 0.5, 0.5, 0.5)))
  expect_false(hits$rejected[1])
  expect_identical(sabayes(hits, "common_mean", select_top())$id, 1L)
  expect_identical(glance(hybrid(hits, NULL))$status, "proven")
  expect_says(hybrid(hits, NULL), "so close a race")
})

test_that("an intercept is no arm", {
  fit <- lm(weight ~ feed, chickwts)
  expect_refusal(hybrid(fit, NULL), "argument", "emmeans")
  expect_refusal(sabayes(fit, "common_mean"), "argument", "intercept")
})
