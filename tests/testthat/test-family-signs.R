replicated <- function(a, b) {
  discover_replicated(suppressWarnings(align_studies(
    list(a = a, b = b),
    columns = NULL
  )))$n_rejected
}

test_that("an interval is for the user's own estimate, whatever the null value", {
  test <- t.test(len ~ supp, ToothGrowth, subset = dose == 2, mu = -6)
  hits <- discover(list(a = test))
  expect_close(confint(hits)[c("lower", "upper")], test$conf.int, 1e-9)
  expect_equal(c(hits$p, summary(hits)$n_positive), c(test$p.value, 1))
  skip_if_not_installed("multcomp")
  fit <- lm(mpg ~ wt, mtcars)
  hits <- discover(multcomp::glht(fit, "wt = -8"))
  expect_close(confint(hits)[c("lower", "upper")], confint(fit)["wt", ], 1e-9)
  expect_equal(c(as.matrix(hits)), 1)
})

test_that("effects on opposite sides of their null value do not replicate", {
  skip_if_not_installed("broom")
  set.seed(1)
  tidied <- function(tests) {
    cbind(id = letters[seq_along(tests)], do.call(rbind, lapply(tests, broom::tidy)))
  }
  means <- function(mean, mu) {
    tidied(replicate(4, t.test(rnorm(30, mean), mu = mu), simplify = FALSE))
  }
  for (mu in c(100, -100)) {
    expect_equal(replicated(means(mu + 2, mu), means(mu - 2, mu)), 0)
    expect_equal(replicated(means(mu + 2, mu), means(mu + 2, mu)), 4)
  }
  odds <- function(cells) tidied(lapply(1:4, function(i) fisher.test(matrix(cells + i, 2))))
  expect_equal(replicated(odds(c(40, 10, 10, 40)), odds(c(10, 40, 40, 10))), 0)
  expect_equal(summary(discover(odds(c(10, 40, 40, 10))))$n_negative, 4)
  skip_if_not_installed("emmeans")
  shares <- function(chance) {
    data <- data.frame(g = rep(letters[1:4], 100), y = rbinom(400, 1, chance))
    emmeans::emmeans(glm(y ~ g, binomial, data), "g", type = "response")
  }
  expect_equal(replicated(shares(0.8), shares(0.2)), 0)
  expect_equal(replicated(shares(0.2), shares(0.2)), 4)
})

test_that("ratios have the sign of their logs, and unknown estimates have none", {
  beta <- seq(-0.9, -0.6, length.out = 20)
  betas <- data.frame(id = paste0("v", 1:20), beta, se = 0.1, p = 2 * pnorm(beta / 0.1))
  ratios <- data.frame(betas["id"], Effect = exp(beta), Pval = betas$p)
  expect_equal(summary(discover(ratios, n = 20))$n_positive, 0)
  ratios[c("LCI_Effect", "UCI_Effect")] <- exp(cbind(beta - 0.196, beta + 0.196))
  expect_equal(replicated(ratios, betas), 20)
  expect_equal(replicated(ratios, transform(betas, beta = -beta)), 0)
})

test_that("an interval's limit is never a standard error", {
  skip_if_not_installed("broom")
  tests <- do.call(rbind, lapply(20:25, function(k) broom::tidy(binom.test(k, 100))))
  expect_null(suppressWarnings(discover(tests))$se)
})

test_that("the summary and the matrix agree on the signs of rank tests", {
  set.seed(2)
  counts <- matrix(rpois(8000, rep(c(0.4, 0.02), each = 4000)), 40)
  hits <- suppressWarnings(discover(row_tests(counts, rep(1:2, each = 100), "wilcoxon")))
  expect_gt(hits$n_rejected, 30)
  expect_equal(summary(hits)$n_negative, sum(as.matrix(hits) < 0))
  expect_equal(summary(hits)$n_negative, hits$n_rejected)
})

test_that("a rank test's auc is the share of pairs that the second group wins", {
  set.seed(3)
  counts <- matrix(rpois(600, rep(c(0.2, 0.9), each = 300)), 10)
  counts[sample(600, 40)] <- NA
  wins <- function(row) mean(1 + sign(outer(row[31:60], row[1:30], `-`)), na.rm = TRUE) / 2
  tests <- suppressWarnings(row_tests(counts, rep(1:2, each = 30), "wilcoxon"))
  expect_equal(tests$auc, apply(counts, 1, wins))
  expect_equal(row_tests(c(-1, 2, 3, 0, -5), test = "wilcoxon")$auc, (2 + 3) / 10)
  scene <- scene_of(suppressWarnings(discover(tests)), "volcano", 0)
  expect_setequal(scene$points$x, tests$auc)
  expect_equal(mean(scene$frame$xlim), 0.5)
})

test_that("tidied tests have the signs of their statistics or of their ratios, or none", {
  skip_without("broom", "rstatix")
  set.seed(4)
  signs_of <- function(tests) {
    table <- if (is.data.frame(tests)) tests else do.call(rbind, lapply(tests, broom::tidy))
    found <- summary(discover(table, alpha = 0.999))
    c(found$n_positive, found$n_negative)
  }
  expect_equal(signs_of(lapply(20:23, binom.test, 100)), c(0, 0))
  shifted <- lapply(1:4, function(i) wilcox.test(rnorm(20, 97), mu = 100, conf.int = TRUE))
  expect_equal(signs_of(shifted), c(0, 0))
  expect_equal(signs_of(lapply(1:3, function(k) poisson.test(c(5 * k, 60)))), c(0, 3))
  by_dose <- dplyr::group_by(ToothGrowth, dose)
  expect_equal(signs_of(rstatix::t_test(by_dose, len ~ supp, mu = -6, detailed = TRUE)), c(3, 0))
})

test_that("the df of tests against other values than zero are recovered", {
  skip_without("broom", "multcomp")
  fit <- lm(mpg ~ wt + qsec, mtcars)
  tests <- summary(multcomp::glht(fit, c("wt = -7", "qsec = 2")), multcomp::adjusted("none"))
  found <- confint(discover(broom::tidy(tests)), method = "none")
  expect_close(found[c("lower", "upper")], confint(fit)[2:3, ], 1e-6)
})

test_that("no test against a margin has an inflation", {
  skip_without("DESeq2", "edgeR")
  set.seed(5)
  counts <- DESeq2::makeExampleDESeqDataSet(1100, 6, interceptMean = 8, interceptSD = 1)
  design <- model.matrix(~ counts$condition)
  fits <- edgeR::glmFit(DESeq2::counts(counts), design, dispersion = 0.1)
  treated <- limma::treat(limma::lmFit(limma::voom(DESeq2::counts(counts), design), design))
  for (tests in list(
    DESeq2::results(DESeq2::DESeq(counts, quiet = TRUE, fitType = "mean"), lfcThreshold = 1),
    edgeR::glmTreat(fits, lfc = 1),
    limma::topTreat(treated, 2, number = Inf)
  )) {
    expect_identical(summary(discover(tests))$inflation, NA_real_)
  }
})
