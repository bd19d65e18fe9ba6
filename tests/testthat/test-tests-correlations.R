# With gaps, ties, a huge offset, and an outlier in a row that its neighbour lacks.
awkward_variables <- function() {
  set.seed(1)
  x <- matrix(rnorm(240), 30) + rnorm(30)
  x[sample(240, 30)] <- NA
  x[, 2] <- round(x[, 2])
  x[, 3] <- x[, 3] + 1e7
  x[1, 4:5] <- c(1e9, NA)
  x[, 7:8] <- rnorm(60)
  `colnames<-`(x, c("HLA-A", letters[2:8]))
}

test_that("each pair has the test of cor.test(), on its complete rows", {
  x <- awkward_variables()
  for (test in c("pearson", "spearman")) {
    for (side in c("two.sided", "less")) {
      found <- cor_tests(x, test = test, alternative = side)
      theirs <- Map(
        function(a, b) cor.test(x[, a], x[, b], side, test, exact = FALSE),
        found$var1,
        found$var2
      )
      expect_close(found$r, lapply(theirs, `[[`, "estimate"), 1e-8, 1e-12)
      expect_close(found$p, lapply(theirs, `[[`, "p.value"), 1e-7)
    }
  }
  expect_identical(found$id, apply(combn(colnames(x), 2), 2, paste, collapse = " ~ "))
  expect_equal(found$n, crossprod(!is.na(x))[lower.tri(diag(8))])
  across <- cor_tests(as.data.frame(x[, 1:3]), x[, 4:8])
  expect_equal(across$p, with(cor_tests(x), p[match(across$id, id)]))
})

test_that("intervals come back as correlations", {
  x <- awkward_variables()
  hits <- discover(cor_tests(x), "holm")
  expect_guarantee(hits)
  intervals <- confint(hits, all = TRUE)
  limits <- function(a, b) cor.test(x[, a], x[, b], conf.level = 1 - 0.05 / 28)$conf.int
  expected <- mapply(limits, hits$table$var1, hits$table$var2)
  expect_close(rbind(intervals$lower, intervals$upper), expected, 1e-7)
  expect_equal(intervals$estimate, hits$table$r)
  expect_equal(tidy(hits, conf.int = TRUE)$estimate, hits$table$r)
  expect_identical(glance(confint(discover(cor_tests(x[1:6, ]), alpha = 0.5)))$status, "proven")
  expect_draws(plot(hits))
  expect_draws(plot(discover(cor_tests(matrix(rnorm(2000), 20) + rnorm(20)))))
})

test_that("pairs that cannot be tested are missing, and tiny p-values keep their size", {
  x <- cbind(
    a = 1:6,
    same = 0.1,
    short = c(1, 2, NA, NA, NA, NA),
    flat = c(3, 3, 3, 1, 2, 9),
    b = c(4, 1, 2, NA, NA, NA)
  )
  for (test in c("pearson", "spearman")) {
    found <- cor_tests(x, test = test)
    expect_identical(found$id[!is.na(found$p)], c("a ~ flat", "a ~ b"))
  }
  set.seed(2)
  close <- rnorm(5000) + matrix(rnorm(1e4, sd = 0.3), 5000)
  r <- cor(close)[2]
  expect_close(
    cor_tests(close)$log_p,
    log(2) + pt(-r * sqrt(4998 / (1 - r^2)), 4998, log.p = TRUE),
    1e-9
  )
})

test_that("bad input is refused, and a variable against itself gets no guarantee", {
  expect_refusal(cor_tests(iris), "column", "Species")
  expect_refusal(cor_tests(mtcars[1]), "too_few")
  expect_refusal(cor_tests(cbind(a = c(1, Inf, 2), b = 1:3)), "value")
  expect_refusal(cor_tests(mtcars, mtcars[1:5, ]), "length")
  expect_refusal(cor_tests(matrix(0, 3, 10001)), "limit")
  expect_equal(cor_tests(mtcars[1:2], mtcars[32:1, 3:4])$r, cor_tests(mtcars[1:2], mtcars[3:4])$r)
  expect_no_guarantee(discover(cor_tests(mtcars, mtcars)), "symmetric")
  expect_says(suppressWarnings(discover(abs(cor(mtcars)))), "cor_tests()")
})
