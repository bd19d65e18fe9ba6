test_that("`null` and `alternative` choose the test where selinf computes it", {
  fit <- lm(extra ~ group, sleep)
  for (side in c("two.sided", "greater", "less")) {
    expected <- t.test(sleep$extra[11:20], sleep$extra[1:10], side, mu = 2, var.equal = TRUE)
    table <- data.frame(estimate = coef(fit)[[2]], se = expected$stderr, df = 18)
    for (found in list(
      discover(fit, terms = 2, null = 2, alternative = side),
      discover(table, null = 2, alternative = side)
    )) {
      expect_equal(found$p, expected$p.value)
      expect_equal(found$estimate, 1.58)
      expect_identical(found$alternative, side)
    }
  }
  expect_says(found, "whether the effect is below 2")
  expect_equal(discover(fit, alternative = "greater")$p, discover(fit)$p / 2)
  expect_equal(discover(data.frame(z = c(2, -1)), alternative = "less")$p, pnorm(c(2, -1)))
  named <- discover(fit, null = c(group2 = 5, `(Intercept)` = 0))
  expect_identical(as.vector(as.matrix(named)), c(0L, -1L))
  expect_equal(discover(named, "holm")$p, named$p)
})

test_that("a margin for ratios is on the scale of their logs", {
  table <- data.frame(id = c("a", "b"), HR = c(1, 1.2), SE = 0.1)
  found <- discover(table, "holm", null = log(1.3), alternative = "less")
  expect_equal(found$p, pnorm(log(c(1, 1.2) / 1.3) / 0.1))
  bounds <- confint(found, all = TRUE, one_sided = TRUE, exponentiate = TRUE)
  expect_equal(bounds$upper, c(1, 1.2) * exp(0.1 * qnorm(0.975)))
  expect_equal(attr(bounds, "margin"), 1.3)
  expect_draws(plot(bounds))
})

test_that("p-values that were given are not replaced in silence", {
  wald <- data.frame(estimate = c(1, 3), se = 1, p = 2 * pnorm(-c(1, 3)))
  expect_refusal(discover(wald, alternative = "greater"), "argument", "null = 0")
  expect_equal(discover(wald, alternative = "greater", null = 0)$p, wald$p / 2)
  expect_refusal(discover(transform(wald, p = c(0.9, 1e-9)), null = 1), "argument", "another test")
  expect_refusal(discover(wald$p, null = 1), "no_standard_errors")
  expect_refusal(discover(wald, null = c(1, NA)), "argument")
  expect_refusal(discover(wald, null = 1:3), "length")
})

test_that("null values go by the hypotheses' names in a list of fits", {
  skip_without("broom")
  fits <- list(a = lm(mpg ~ wt, mtcars), b = lm(qsec ~ wt, mtcars))
  found <- discover(fits, terms = "wt", null = c(b = 1, a = -5))
  expect_identical(found$table$null.value, c(-5, 1))
  expect_no_match(printed(found), "p = p.value")
})
