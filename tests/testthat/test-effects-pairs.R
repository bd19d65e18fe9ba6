test_that("pairwise tests match base R in an unbalanced design", {
  fit <- aov(weight ~ feed, chickwts)
  pairs <- function(...) pairwise_tests(chickwts$weight, chickwts$feed, ...)
  expected <- TukeyHSD(fit, conf.level = 0.9)$feed
  expect_identical(pairs()$id, rownames(expected))
  expect_close(
    pairs(alpha = 0.1)[c("estimate", "lower", "upper", "p_adjusted")],
    expected,
    1e-9,
    1e-12
  )
  for (method in c("none", "holm", "BH")) {
    theirs <- pairwise.t.test(chickwts$weight, chickwts$feed, method)$p.value
    expect_close(pairs(method)$p_adjusted, theirs[!is.na(theirs)], 1e-10)
  }
  expect_close(pairs("lsd")$p_adjusted, pmax(pairs()$p, summary(fit)[[1]][1, "Pr(>F)"]), 1e-10)
  expect_says(pairs("lsd"), "weak protection")
  expect_says(pairs("BH"), "no proven guarantee")
  for (method in c("holm", "BH", "BY", "sidak")) {
    expect_equal(
      pairs(method)$lower[pairs(method)$rejected],
      confint(discover(pairs()[1:5], method))$lower
    )
  }
})
