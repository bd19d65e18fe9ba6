test_that("the diabetes intervals match Table 1 of Benjamini, Heller and Yekutieli", {
  se <- se_from_ci(t2d$lower, t2d$upper, ratio = TRUE)
  intervals <- ci_adjust(log(t2d$odds_ratio), se, n = 4e5, exponentiate = TRUE)
  expect_close(
    intervals$lower,
    c(1.05, 1.03, 1.02, 1.07, 1.00, 1.06, 1.01, 1.23, 1.03, 1.00),
    absolute = 0.006
  )
  expect_close(
    intervals$upper,
    c(1.30, 1.22, 1.25, 1.34, 1.25, 1.23, 1.24, 1.53, 1.26, 1.30),
    absolute = 0.006
  )
  expect_equal(
    round(c(intervals$lower[c(1, 8)], intervals$upper[c(1, 8)]), 3),
    c(1.053, 1.229, 1.301, 1.527)
  )
  expect_draws(plot(intervals[3:1, ]))
})

test_that("each method has its stated marginal level", {
  miss <- c(
    FCR = 0.2 / 4,
    FCR_BY = 0.2 / 4 / sum(1 / 1:4),
    bonferroni = 0.1 / 4,
    sidak = 1 - 0.9^0.25,
    none = 0.1
  )
  for (method in names(miss)) {
    intervals <- ci_adjust(
      c(a = 1, b = 5, c = 2, d = 7, e = NA),
      2,
      method,
      c("b", "d"),
      level = 0.9,
      df = 9
    )
    expect_equal(
      as.data.frame(intervals),
      data.frame(
        id = c("b", "d"),
        estimate = c(5, 7),
        lower = c(5, 7) + 2 * qt(miss[[method]] / 2, 9),
        upper = c(5, 7) - 2 * qt(miss[[method]] / 2, 9)
      )
    )
  }
})

test_that("intervals of discoveries exclude zero where that is promised", {
  for (method in c("BH", "BY", "bonferroni", "sidak")) {
    intervals <- confint(discover(prostate, method, 0.2))
    expect_gt(nrow(intervals), 0)
    expect_true(all(intervals$lower * intervals$upper > 0))
  }
})

test_that("confint() picks its method, and is honest about the guarantee", {
  chosen <- sapply(c("sidak_sd", "hommel", "BY", "BH", "STS"), function(m) {
    attr(confint(discover(prostate, m)), "method")
  })
  expect_equal(unname(chosen), c("sidak", "bonferroni", "FCR_BY", "FCR", "FCR"))
  expect_says(
    confint(discover(prostate, "STS")),
    'no proven guarantee after selection by STS. `method = "FCR_BY"`'
  )
  all <- confint(discover(prostate))
  expect_identical(confint(discover(prostate), 610)$lower, all$lower[all$id == 610])
  expect_draws(plot(all, max_rows = 5))
  none <- confint(discover(prostate, alpha = 1e-9))
  expect_equal(dim(none), c(0, 4))
  expect_draws(plot(none))
})

test_that("bad estimates are refused or left missing", {
  expect_caution(ci_adjust(1:3, 1), "nothing_selected")
  expect_caution(intervals <- ci_adjust(1:3, c(0, 1, Inf), n = 9), "missing_rows")
  expect_identical(is.na(intervals$lower), c(TRUE, FALSE, TRUE))
  expect_refusal(ci_adjust(1:2, c(1, -1), n = 9), "standard_error", "position 2")
  expect_refusal(ci_adjust(1:2, 1, selected = 3), "value")
  expect_refusal(confint(discover(mouse_strains)), "no_standard_errors")
  expect_refusal(se_from_ci(2, 1), "value")
  expect_refusal(se_from_ci(0, 1, ratio = TRUE), "value")
})
