test_that("every test matches base R, with missing values and ties", {
  set.seed(1)
  for (size in c(11, 120)) {
    x <- matrix(rnorm(8 * size, 0.3), 8)
    x[5:8, ] <- round(x[5:8, ], 1)
    x[cbind(c(2, 2, 6), c(1, size, 3))] <- NA
    group <- rep(c("a", "b"), length.out = size)
    for (alternative in c("two.sided", "greater", "less")) {
      peers <- list(
        t = function(...) t.test(..., var.equal = TRUE),
        welch = t.test,
        wilcoxon = function(...) suppressWarnings(wilcox.test(...))
      )
      for (test in names(peers)) {
        two <- apply(x, 1, function(row) {
          peers[[test]](row[group == "b"], row[group == "a"], alternative = alternative)
        })
        one <- apply(x, 1, peers[[test]], alternative = alternative)
        for (case in list(list(group, two), list(NULL, one))) {
          ours <- row_tests(x, case[[1]], test, alternative)
          expect_close(ours$p, lapply(case[[2]], `[[`, "p.value"), 1e-11)
          expect_close(ours$statistic, lapply(case[[2]], `[[`, "statistic"), 1e-11, 1e-14)
          expect_identical(discover(ours, n = 8)$alternative, alternative)
        }
      }
    }
    shifts <- apply(x, 1, function(row) {
      median(outer(row[group == "b"], row[group == "a"], "-"), na.rm = TRUE)
    })
    expect_close(row_tests(x, group, "wilcoxon")$estimate, shifts, 1e-14, 1e-15)
  }
})

test_that("z stays accurate where p underflows, and a large mean costs no digits", {
  set.seed(2)
  noise <- rnorm(200)
  tests <- row_tests(rbind(far = 1e4 + noise))
  expect_named(tests, c("id", "estimate", "se", "df", "statistic", "z", "p"))
  expect_identical(tests$p, 0)
  expect_close(pnorm(-tests$z, log.p = TRUE), pt(-tests$statistic, 199, log.p = TRUE), 1e-13)
  expect_close(discover(tests)$table$log_p, log(2) + pt(-tests$statistic, 199, log.p = TRUE), 1e-13)
  expect_close(row_tests(1e9 + noise)$se, sd((1e9 + noise) - 1e9) / sqrt(200), 1e-12)
})

test_that("untestable rows are missing, with one warning", {
  x <- rbind(rep(0.1, 4), c(1, 2, Inf, 4), c(NA, NA, 1, 2), c(1, 2, 4, 7))
  expect_length(capture_warnings(tests <- row_tests(x, c(1, 1, 2, 2))), 1)
  expect_identical(is.na(tests$p), c(TRUE, TRUE, TRUE, FALSE))
  expect_caution(row_tests(1:4, c(1, 2, 2, 2), "welch"), "missing_rows")
  expect_refusal(row_tests(x, 1:4), "groups")
  expect_refusal(row_tests(x, c(1, 1, 2, NA)), "groups", "position 4")
  expect_refusal(row_tests(x, 1:2), "length")
})
