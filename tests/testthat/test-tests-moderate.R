test_that("moderate() equals limma's eBayes", {
  skip_if_not_installed("limma")
  set.seed(1)
  group <- rep(0:1, each = 3)
  unequal <- matrix(rnorm(3000, sd = sqrt(4 / rchisq(500, 4))), 500)
  cases <- list(
    unequal = unequal,
    missing = replace(unequal, c(sample(1000, 90), 1500 + sample(1000, 90)), NA),
    constant = rbind(unequal, matrix(2, 5, 6)),
    alike = t(scale(t(unequal))) * 0.3
  )
  for (name in names(cases)) {
    x <- cases[[name]]
    two <- name != "alike"
    raw <- limma::lmFit(x, if (two) stats::model.matrix(~group))
    # Since limma 3.62, unequal degrees of freedom get another estimator by default.
    legacy <- if (name == "missing" && "legacy" %in% names(formals(limma::eBayes))) TRUE
    fit <- suppressWarnings(do.call(limma::eBayes, c(list(raw), legacy = legacy)))
    expect_identical(is.infinite(fit$df.prior), name == "alike")
    for (ours in list(moderate(suppressWarnings(row_tests(x, if (two) group))), moderate(raw))) {
      expect_close(ours$statistic, fit$t[, 1 + two], 1e-6, 1e-9)
      expect_close(ours$p, fit$p.value[, 1 + two], 1e-6)
      expect_close(ours$df, fit$df.total, 1e-6)
      expect_close(ours$df_prior[1], fit$df.prior, 1e-6)
      expect_close(ours$se_prior, fit$stdev.unscaled[, 1 + two] * sqrt(fit$s2.prior), 1e-6)
    }
  }
})

test_that("moderate() refuses what it cannot moderate", {
  expect_named(moderate(swirl), c(names(swirl), "se_prior", "df_prior"))
  expect_refusal(moderate(moderate(swirl)), "argument", "already")
  expect_refusal(moderate(swirl[c("estimate", "se")]), "degrees_of_freedom")
  expect_equal(moderate(swirl[1, ])$p, swirl$p[1])
})
