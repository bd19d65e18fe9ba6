test_that("every field matches locfdr's, for every null and setting", {
  for (case in seq_along(locfdr_settings)) {
    ours <- suppressWarnings(do.call(local_fdr, c(list(locfdr_input()), locfdr_settings[[case]])))
    theirs <- stored("locfdr")[[case]]
    if (is.matrix(theirs)) {
      expect_close(ours, theirs, absolute = 1e-4)
    }
    if (is.list(ours) && !is.null(ours$fdr)) {
      ours$fdr <- ours$fdr[seq(1, 3000, 10)]
    }
    for (field in names(theirs)) {
      expect_close(ours[[field]], theirs[[field]], absolute = 1e-4)
      expect_identical(dimnames(ours[[field]])[[2]], dimnames(theirs[[field]])[[2]])
    }
  }
})

test_that("the prostate study gives the known nulls and counts", {
  fit <- expect_silent(local_fdr(prostate$z))
  expected <- c(0.003500, 1.085771, 0.997437, 0.024272, 1.097517, 1.008726, 0, 1, 0.931488)
  expect_close(t(fit$fp0[c("mlest", "cmest", "thest"), ]), expected, absolute = 1e-6)
  expect_equal(round(fit$z.2, 3), c(-3.808, 3.899))
  expect_says(fit, "8 on the left and 12 on the right")
  expect_says(
    summary(local_fdr(prostate, nulltype = "theoretical")),
    "27 on the left and 26 on the right"
  )
  expect_equal(local_fdr(prostate[c("estimate", "se", "df")])$fdr, fit$fdr)
  expect_equal(tidy(local_fdr(prostate[c("estimate", "p")]))$fdr, fit$fdr)
})

test_that("the printed standard errors do not depend on where zero is", {
  z <- locfdr_input()
  errors <- function(shift) local_fdr(z + shift, nulltype = 2, df = 10)$null["se", ]
  expect_close(errors(2), errors(0), 1e-5)
})

test_that("extreme and missing values leave the fit alone", {
  set.seed(1)
  z <- c(rnorm(1e5), rnorm(300, 5))
  clean <- suppressWarnings(local_fdr(z))
  wild <- suppressWarnings(local_fdr(c(z, 40, Inf, -Inf, NA)))
  expect_identical(wild$fdr[seq_along(z)], clean$fdr)
  expect_equal(tail(wild$fdr, 4), c(0, 0, 0, NA))
  expect_gt(sum(clean$fdr <= 0.2), 250)
  expect_says(wild, "3 extreme values stayed out")
})

test_that("a broken assumption is named", {
  set.seed(2)
  expect_refusal(local_fdr(abs(rnorm(5000))), "unsigned")
  expect_refusal(local_fdr(mouse_strains), "unsigned")
  expect_refusal(local_fdr(c(rep(0, 3000), rnorm(2000))), "null_fit", "60% of them equal 0")
  expect_refusal(local_fdr(rnorm(5)), "too_few")
  bumps <- c(rnorm(3000, -1.5), rnorm(3000, 1.5))
  expect_refusal(suppressWarnings(local_fdr(bumps, nulltype = 2)), "null_fit", "not one bump")
  expect_match(capture_warnings(local_fdr(bumps)), "not one bump", all = FALSE)
  expect_caution(local_fdr(rnorm(5000, sd = 0.7), nulltype = 0), "null_fit")
})

test_that("the plots draw", {
  for (nulltype in 0:3) {
    expect_draws(local_fdr(prostate, nulltype = nulltype, plot = 4))
  }
})
