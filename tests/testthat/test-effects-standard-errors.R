test_that("a p-value gives back the standard error that made it", {
  expect_close(se_from_p(prostate$estimate, prostate$p, prostate$df), prostate$se, 1e-9)
  fit <- coef(summary(glm(am ~ wt + hp, binomial, mtcars)))
  expect_equal(se_from_p(fit[, 1], rev(fit[, 4])), fit[, 2])
})

test_that("it holds where the p-value underflows, on each scale", {
  for (df in c(Inf, 30)) {
    statistic <- c(3, 60, 1e13)
    log_p <- log(2) + pt(-statistic, df, log.p = TRUE)
    expect_close(se_from_p(statistic, log_p, df, scale = "log"), c(1, 1, 1), 1e-9)
    expect_close(se_from_p(-statistic, -log_p / log(10), df, scale = "neg_log10"), c(1, 1, 1), 1e-9)
  }
  expect_equal(se_from_p(1, "1e-400"), se_from_p(1, 400, scale = "neg_log10"))
})

test_that("rows that say nothing of it are missing, and bad input is refused", {
  expect_caution(se <- se_from_p(c(0, 1, 1, 1), c(0.5, 1, 0, NA)), "missing_rows")
  expect_identical(se, rep(NA_real_, 4))
  expect_refusal(se_from_p(1:2, 0.5), "length")
  expect_refusal(se_from_p(1, 2), "p_value")
  expect_refusal(se_from_p(1, 0.5, df = 0), "degrees_of_freedom")
  without <- discover(prostate[c("id", "estimate", "p")])
  expect_refusal(confint(without), "no_standard_errors", "se_from_p()")
})

test_that("a table of edgeR's takes the standard errors that are added to it", {
  table <- with(prostate, data.frame(logFC = estimate, logCPM = 5, PValue = p))
  table$se <- se_from_p(table$logFC, table$PValue)
  expect_equal(nrow(expect_guarantee(confint(discover(table)))), 21)
})
