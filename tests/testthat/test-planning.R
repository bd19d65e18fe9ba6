test_that("the size is the least that gives the power", {
  plan <- plan_study(1000, 0.9, 0.5)
  expect_identical(plan$size, 112)
  around <- plan_study(1000, 0.9, 0.5, size = 111:112)
  expect_identical(around$power >= 0.8, c(FALSE, TRUE))
  exact <- plan_study(
    1000,
    0.9,
    0.5,
    size = power.t.test(NULL, 0.5, 1, 0.00418848, 0.8, tol = 1e-9)$n
  )
  expect_close(
    c(exact$power, exact$cutoff, exact$discoveries),
    c(0.8, 0.00418848, 80 / 0.955),
    1e-5
  )
  expect_match(methods_text(plan), "112 subjects in each of two groups")
})

test_that("Bonferroni's power is that of power.t.test(), in each design", {
  types <- c(two_sample = "two.sample", one_sample = "one.sample", paired = "paired")
  for (side in c("two.sided", "one.sided")) {
    alternative <- sub("one.sided", "less", side)
    plan <- plan_study(
      50,
      0.5,
      c(0.4, -2),
      method = "bonferroni",
      size = c(3, 40),
      design = names(types),
      alternative = alternative
    )
    expect_identical(nrow(plan), 12L)
    theirs <- function(size, effect, type) {
      power.t.test(size, effect, 1, 0.001, NULL, type, side, TRUE)$power
    }
    expect_close(plan$power, mapply(theirs, plan$size, plan$effect, types[plan$design]), 1e-8)
  }
  mixed <- plan_study(
    50,
    0.5,
    list(c(0.4, 2)),
    method = "bonferroni",
    size = 40,
    alternative = "less"
  )
  expect_equal(mixed$power, mean(plan$power[plan$size == 40 & plan$design == "two_sample"]))
})

test_that("BH's planned power comes out in simulation", {
  set.seed(1)
  plan <- plan_study(2000, 0.9, list(c(0.6, 1.5)), size = 15, design = "paired")
  found <- replicate(40, {
    p <- 2 * pt(-abs(rt(2000, 14, sqrt(15) * c(rep(c(0.6, 1.5), 100), numeric(1800)))), 14)
    rejected <- p.adjust(p, "BH") <= 0.05
    c(mean(rejected[1:200]), sum(rejected))
  })
  expect_close(plan$power, mean(found[1, ]), absolute = 0.02)
  expect_close(plan$discoveries, mean(found[2, ]), 0.04)
  expect_says(plan_study(1000, 0.99, 1), "rough")
  expect_draws(plot(plan_study(1000, c(0.9, 0.99), 0.5, power = c(0.5, 0.9))))
})

test_that("a pilot forecasts the discoveries of a larger study", {
  set.seed(2)
  effects <- rnorm(5000, sd = 2) * (runif(5000) < 0.2)
  study <- function(size) {
    discover(data.frame(estimate = rnorm(5000, effects, size^-0.5), se = size^-0.5))
  }
  plan <- plan_study(study(1), size = c(1, 4))
  expect_null(plan$power)
  expect_close(plan$discoveries[2], study(4)$n_rejected, 0.15)
  expect_draws(plot(plan))
  expect_refusal(plan_study(study(1), pi0 = 0.5), "argument", "pilot")
  expect_refusal(plan_study(discover(prostate, n = 1e5)), "argument", "all its tests")
})

test_that("impossible settings are refused", {
  expect_refusal(plan_study(100, 1, 0.5), "argument", "below 1")
  expect_refusal(plan_study(100, 0.5, 0), "argument", "effect")
  expect_refusal(plan_study(100, 0.5, 1, power = 0.9, size = 10), "argument", "not both")
  expect_refusal(plan_study(1:200, 0.5, 1:100), "limit")
})
