test_that("models and their tables give the same tests", {
  fit <- lm(mpg ~ wt + hp, mtcars)
  expected <- confint(fit)
  inputs <- list(fit, coef(summary(fit)))
  if (requireNamespace("broom", quietly = TRUE)) {
    inputs <- c(inputs, list(broom::tidy(fit)))
  }
  for (x in inputs) {
    expect_close(confint(discover(x), method = "none")[c("lower", "upper")], expected, 1e-8)
  }
  logistic <- glm(am ~ wt, binomial, mtcars)
  expect_close(discover(logistic)$table$p, coef(summary(logistic))[, 4])
  skip_if_not_installed("emmeans")
  contrasts <- pairs(emmeans::emmeans(lm(weight ~ feed, chickwts), "feed"))
  for (x in list(contrasts, summary(contrasts))) {
    expect_close(discover(x)$table$p, pairwise_tests(chickwts$weight, chickwts$feed)$p, 1e-9)
  }
})

test_that("limma, edgeR and DESeq2 results are recognised", {
  for (package in c("limma", "edgeR", "DESeq2")) {
    skip_if_not_installed(package)
  }
  set.seed(1)
  group <- factor(rep(1:2, each = 4))
  design <- model.matrix(~group)
  means <- exp(runif(200, 3, 7)) * outer(rep(c(5, 1), c(20, 180)), as.integer(group) - 1, "^")
  counts <- matrix(
    rnbinom(1600, mu = means, size = 8),
    200,
    dimnames = list(paste0("g", 1:200), NULL)
  )

  fit <- limma::eBayes(limma::lmFit(log(counts + 1), design))
  top <- limma::topTable(fit, 2, Inf, sort.by = "none")
  shown <- c("id", "estimate", "se", "df", "p")
  expect_equal(discover(top)$table[shown], discover(fit)$table[shown])
  expect_equal(discover(top)$table$p_adjusted, top$adj.P.Val)
  expect_says(sabayes(discover(fit)), "moderated t")
  expect_refusal(
    confint(discover(limma::topTreat(limma::treat(fit, lfc = 0.2), 2, number = Inf))),
    "no_standard_errors"
  )

  tags <- edgeR::topTags(
    edgeR::exactTest(edgeR::DGEList(counts, group = group), dispersion = 0.12),
    Inf
  )
  expect_equal(discover(tags)$table$p_adjusted, tags$table$FDR)
  expect_refusal(confint(discover(tags)), "no_standard_errors")

  data <- suppressMessages(DESeq2::DESeqDataSetFromMatrix(counts, data.frame(group), ~group))
  results <- DESeq2::results(
    DESeq2::DESeq(data, fitType = "mean", quiet = TRUE),
    independentFiltering = FALSE
  )
  found <- discover(results)
  expected <- data.frame(id = rownames(counts), se = results$lfcSE, p_adjusted = results$padj)
  expect_equal(found$table[names(expected)], expected)
  expect_says(found, "Columns (DESeq2)")
  expect_equal(nrow(sabayes(found)), found$n_rejected)
})

test_that("each tool's header settles its p-value column", {
  table <- function(...) data.frame(..., check.names = FALSE)
  tables <- list(
    table(P_BOLT_LMM_INF = 0.5, P_BOLT_LMM = 0.01),
    table(p.value = 0.01, p.value.NA = 0.5),
    table(pval_nominal = 0.5, pval_beta = 0.01),
    table(TEST = "ADD", OBS_CT = 9, LOG10_P = 2),
    table(MarkerName = "a", Zscore = 2.6, `log(P)` = -2),
    table(`P Value` = 0.01, FDR = 0.5),
    table(beta = qnorm(0.005), SE = 1, qvalue = 0.5)
  )
  for (x in tables) {
    expect_equal(discover(x, n = 50)$table$p, 0.01)
  }
  expect_refusal(discover(table(P = 0.1, pval = 0.2)), "ambiguous_columns", "columns")
  expect_refusal(discover(table(id = "a", LOGP = -2)), "ambiguous_columns")
  expect_caution(
    discover(table(SNP = "a", gene = "g", beta = 4, `t-stat` = 4, `p-value` = 1e-4)),
    "thresholded"
  )
  for (package in c("tibble", "data.table")) {
    skip_if_not_installed(package)
  }
  for (convert in c(tibble::as_tibble, data.table::as.data.table)) {
    expect_equal(moderate(convert(swirl)), moderate(swirl))
  }
})

test_that("every set of contrasts in a list of them is tested", {
  skip_if_not_installed("emmeans")
  fit <- lm(breaks ~ wool + tension, warpbreaks)
  hits <- discover(emmeans::emmeans(fit, list(pairwise ~ tension, pairwise ~ wool)), "holm")
  raw <- function(by) summary(pairs(emmeans::emmeans(fit, by), adjust = "none"))$p.value
  expect_equal(hits$p_adjusted, p.adjust(c(raw("tension"), raw("wool")), "holm"))
})

test_that("the residuals of an analysis of variance are no missing test", {
  fit <- lm(breaks ~ wool + tension, warpbreaks)
  for (table in list(anova(fit), summary(aov(fit)))) {
    expect_identical(discover(table)$id, c("wool", "tension"))
  }
})

test_that("what is not offered is refused with a way out", {
  expect_refusal(discover(structure(list(), class = "glmnet")), "no_p_values", "lasso")
  expect_refusal(row_tests(as.matrix(mtcars[1:4]), mtcars$am), "length", "t(x)")
  expect_refusal(pairwise_tests(weight ~ Diet | Chick, ChickWeight), "argument", "emmeans")
  shares <- discover(list(a = prop.test(c(10, 30), c(50, 50))))
  expect_refusal(confint(shares), "no_standard_errors", "se_from_ci")
  skip_if_not_installed("rstatix")
  pairs <- rstatix::games_howell_test(PlantGrowth, weight ~ group)
  expect_refusal(discover(pairs), "no_p_values", "Howell")
})

test_that("tests against a margin have no inflation", {
  skip_if_not_installed("limma")
  set.seed(1)
  fit <- limma::lmFit(matrix(rnorm(12000), 2000), cbind(1, rep(0:1, 3)))
  expect_identical(summary(discover(limma::treat(fit, lfc = 1)[, 2]))$inflation, NA_real_)
})

test_that("a likelihood-ratio test says which coefficient its estimate is of", {
  skip_without("DESeq2")
  set.seed(1)
  counts <- DESeq2::makeExampleDESeqDataSet(200, 6)
  fit <- suppressMessages(DESeq2::DESeq(counts, "LRT", fitType = "mean", reduced = ~1))
  for (x in list(fit, DESeq2::results(fit))) {
    expect_says(discover(x), "The estimate is of condition B vs A alone")
  }
})
