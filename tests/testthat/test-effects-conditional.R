given <- function(z, selection, ...) ci_adjust(z, 1, "conditional", selection = selection, ...)

test_that("the estimates and intervals past 5.45 have their known values", {
  z <- c(5.451, 5.95, 8.45)
  found <- given(z, select_abs(5.45))
  expect_close(found$mle, c(0.3649, 4.3188, 8.4455), absolute = 5e-5)
  expect_close(found$median, c(0.0010, 4.8775, 8.4483), absolute = 5e-5)
  expect_close(found$lower, c(-0.3252, -0.0100, 6.7569), absolute = 5e-5)
  expect_close(found$upper, c(7.1203, 7.8468, 10.4100), absolute = 5e-5)
  expect_close(found$mle, sabayes(z, selection = select_abs(5.45), se = 1)$mode, absolute = 1e-5)
  expect_equal(given(-z, select_abs(5.45))$lower, -found$upper)
  expect_equal(given(z + 1, select_outside(-4.45, 6.45))$upper, found$upper + 1)
  expect_caution(above <- given(z, select_above(5.45)), "near_threshold")
  expect_close(above$median[1], -687.695, absolute = 5e-4)
  expect_equal(given(-8, select_below(-5.45))$lower, -given(8, select_above(5.45))$upper)
})

test_that("the interval is the hull of the accepted effects, gaps and all", {
  set.seed(1)
  cases <- data.frame(
    limit = c(5.45, 5.45, runif(40, 0, 7)),
    level = c(0.95, 0.95, runif(40, 0.3, 0.999))
  )
  cases$z <- cases$limit + c(0.58, 0.64, rexp(40))
  effects <- seq(-6, 16, by = 1e-3)
  for (case in split(cases, seq_len(nrow(cases)))) {
    distance <- abs(case$z - effects)
    within <- function(low, high) {
      low <- pmax(low - effects, -distance)
      high <- pmin(high - effects, distance)
      pmax(ifelse(low > 0, pnorm(-low) - pnorm(-high), pnorm(high) - pnorm(low)), 0)
    }
    selected <- pnorm(effects - case$limit) + pnorm(-effects - case$limit)
    nearer <- (within(-Inf, -case$limit) + within(case$limit, Inf)) / selected
    found <- given(case$z, abs_selection(case$limit), level = case$level)
    expect_close(found[c("lower", "upper")], range(effects[nearer < case$level]), absolute = 1e-3)
  }
})

test_that("one-sided limits leave equal tails", {
  found <- given(c(4, 6), select_above(3), level = 0.9)
  beyond <- function(effect) pnorm(effect - c(4, 6)) / pnorm(effect - 3)
  expect_equal(c(beyond(found$lower), beyond(found$upper)), c(0.05, 0.05, 0.95, 0.95))
  expect_equal(found$mle + dnorm(3 - found$mle) / pnorm(found$mle - 3), c(4, 6))
})

test_that("far from any threshold the interval is plain, however high that is", {
  expect_equal(given(1050, select_abs(1000))$lower, 1050 - qnorm(0.975))
  expect_equal(given(-0.3, select_all())$upper, -0.3 + qnorm(0.975))
  expect_equal(
    given(c(40.5, 1000.5), select_abs(c(40, 1000)))$median,
    c(40, 1000) - 0.5725,
    tolerance = 1e-5
  )
  with_t <- given(1e6, select_abs(4), df = 10)
  expect_close(with_t[c("lower", "upper")], 1e6 + qt(c(0.025, 0.975), 10), absolute = 1e-4)
  expect_says(with_t, "no proven guarantee for t statistics")
})

test_that("discoveries supply their cut-off", {
  genes <- transform(prostate[c("id", "estimate", "se")], se = replace(se, 1, NA))
  hits <- discover(genes)
  found <- expect_silent(confint(hits, method = "conditional"))
  selection <- select_abs(qnorm(hits$cutoff / 2, lower.tail = FALSE))
  by_hand <- ci_adjust(
    genes,
    method = "conditional",
    selected = hits$table$rejected,
    selection = selection
  )
  expect_equal(tidy(found), tidy(by_hand))
  expect_says(found, "each covers with probability 0.95 or more given its selection")
  expect_equal(
    confint(hits, found$id[2], method = "conditional", exponentiate = TRUE)$mle,
    exp(found$mle[2])
  )
  expect_says(confint(discover(genes, "STS"), method = "conditional"), "no proven guarantee")
  expect_equal(nrow(confint(discover(genes[3:9, ]), method = "conditional")), 0)
  expect_draws(plot(found))
})

test_that("conditional intervals need their selection, and only they take one", {
  expect_refusal(ci_adjust(4, 1, "conditional"), "no_selection")
  expect_refusal(ci_adjust(4, 1, selection = select_abs(3)), "argument", "only for")
  expect_refusal(given(c(NA, 4, 2), select_abs(3)), "not_selected", "Row 3")
  expect_identical(is.na(given(c(NA, 4), select_abs(3))$lower), c(TRUE, FALSE))
  # Programs may have shortened `selected`.
  expect_equal(ci_adjust(c(4, 1), 1, select = 1)$id, 1)
})
