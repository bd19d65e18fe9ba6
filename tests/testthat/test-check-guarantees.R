trial <- c(0.001, 0.002, 0.004, 0.009, 0.012, 0.018, 0.021, 0.034, 0.041, 0.048)

test_that("a family with no weak test has a guarantee that names its condition", {
  hits <- expect_guarantee(discover(trial, "holm"))
  expect_identical(glance(hits)$status, "conditional")
  expect_says(hits, "FWER <= 0.05, if these 10 are all the tests that were run.")
  expect_says(
    hits,
    "All 3 discoveries would stand among up to 14 tests, and none among more than 50."
  )
  expect_identical(methods_text(hits), methods_text(discover(trial, "holm", n = 10)))
  expect_identical(glance(discover(trial, "holm", n = 10))$status, "proven")
  expect_identical(glance(discover(trial, "ABH"))$status, "unproven")
  expect_identical(glance(discover(c(0.01, 0.04)))$status, "proven")
  expect_identical(glance(discover(c(1e-5, 4e-4)))$status, "conditional")
  set.seed(1)
  strong <- z_tests(12, 1, 7)
  for (result in list(
    confint(discover(strong)),
    true_discoveries(strong),
    sabayes(strong, "adaptive")
  )) {
    expect_says(result, "if the")
    expect_identical(attr(result, "guarantee")$status, "conditional")
  }
})

test_that("pooled contrasts are said to have no FDR each", {
  set.seed(2)
  long <- cbind(rbind(z_tests(300), z_tests(300, 0)), contrast = rep(c("a", "b"), each = 300))
  expect_says(discover(long), 'for no single contrast. For each on its own, use `by = "contrast"`.')
  expect_match(methods_text(discover(long)), "for no single contrast. For correlated")
  for (hits in list(
    discover(long, by = "contrast"),
    discover(long, "holm"),
    discover(long[1:300, ])
  )) {
    expect_no_match(printed(hits), "no single")
  }
})

test_that("pairs assume only what their method needs", {
  pairs <- data.frame(group1 = c("a", "a", "b"), group2 = c("b", "c", "c"), p = c(0.001, 0.2, 0.6))
  expect_identical(discover(pairs, "holm")$guarantee, "FWER <= 0.05 under any dependence.")
  expect_says(expect_guarantee(discover(pairs, "sidak")), "must be two-sided")
  expect_identical(glance(discover(cbind(pairs, alternative = "less"), "sidak"))$status, "unproven")
  expect_identical(glance(discover(pairs, "sidak", alternative = "less"))$status, "unproven")
})

test_that("positive dependence is not passed off as correlation of two-sided tests", {
  expect_says(discover(prostate), "only by simulation")
  expect_match(methods_text(discover(prostate)), "only by simulation")
  for (hits in list(discover(prostate, "BY"), discover(prostate$p, alternative = "less"))) {
    expect_no_match(printed(hits), "simulation")
  }
})

test_that("the paper has each reason whole", {
  set.seed(3)
  top <- best_rows(adjusted_tests("BH", 200), 60)
  names(top)[3] <- "Adj. P value"
  text <- methods_text(suppressWarnings(discover(top, weights = -log(top$p), rescale = TRUE)))
  expect_match(text, 'column "Adj. P value" was adjusted for at least 200. The weights follow')
  cities <- rep(c("St. Louis", "Leeds"), c(100, 400))
  text <- methods_text(suppressWarnings(discover(c(runif(100, 0, 0.01), runif(400)), by = cities)))
  expect_match(text, 'Group "St. Louis": The family looks partial')
})

test_that("no claim depends on the options for printing", {
  claims <- function() {
    hits <- discover(prostate, alpha = 0.025)
    results <- list(
      hits,
      discover(prostate, threshold = 1.25e-4),
      discover(prostate, "STS", lambda = 0.625),
      confint(hits),
      confint(hits, method = "conditional"),
      sabayes(hits, prior_normal(0, 0.125), level = 0.975),
      true_discoveries(prostate, alpha = 0.025),
      pairwise_tests(chickwts$weight, chickwts$feed, alpha = 0.0125)
    )
    c(lapply(results, methods_text), lapply(results, attr, "header"), headline(hits))
  }
  usual <- claims()
  expect_match(usual[[4]], "97.5% intervals")
  for (changed in list(list(digits = 2), list(OutDec = ","), list(scipen = -9))) {
    expect_identical(withr::with_options(c(changed, warn = 2), claims()), usual)
  }
})
