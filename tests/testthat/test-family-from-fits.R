expect_tests <- function(hits, id, p, relative = 1e-9) {
  expect_identical(hits$id, id)
  expect_close(hits$p, p, relative)
}

test_that("a Cox model has its robust standard errors, as a fit and as a table", {
  skip_without("broom", "survival")
  fit <- survival::coxph(survival::Surv(time, status) ~ age + sex, survival::lung, cluster = inst)
  table <- coef(summary(fit))
  for (source in list(fit, broom::tidy(fit), table)) {
    hits <- expect_silent(discover(source))
    expect_tests(hits, c("age", "sex"), table[, "Pr(>|z|)"])
    expect_close(hits$se, table[, "robust se"], 1e-12)
    expect_close(confint(hits, method = "none")[c("lower", "upper")], confint(fit), 1e-9)
  }
})

test_that("mixed models give their fixed effects, each with its own df", {
  skip_without("broom.mixed", "nlme", "lmerTest", "lme4")
  fit <- nlme::lme(distance ~ age + Sex, nlme::Orthodont, ~ 1 | Subject)
  hits <- expect_silent(discover(fit, terms = -1))
  expect_tests(hits, c("age", "SexFemale"), summary(fit)$tTable[-1, "p-value"])
  expect_identical(c(hits$df, hits$n, hits$n_missing), c(80, 25, 2, 0))
  expect_no_match(printed(hits), "intercept")
  expect_close(discover(anova(fit))$p, anova(fit)[["p-value"]])
  formula <- Reaction ~ Days + (Days | Subject)
  fit <- lmerTest::lmer(formula, lme4::sleepstudy)
  expect_tests(discover(fit), c("(Intercept)", "Days"), coef(summary(fit))[, 5])
  expect_refusal(discover(lme4::lmer(formula, lme4::sleepstudy)), "no_p_values", "lmerTest")
})

test_that("multcomp's hypotheses give their raw p-values, on either side and for any null", {
  skip_without("multcomp")
  fit <- aov(weight ~ feed, chickwts)
  for (side in c("two.sided", "less")) {
    hypotheses <- multcomp::glht(fit, multcomp::mcp(feed = "Tukey"), alternative = side)
    raw <- summary(hypotheses, test = multcomp::univariate())$test$pvalues
    hits <- discover(hypotheses, "holm")
    expect_identical(hits$id, names(raw))
    expect_close(hits$p, raw, 1e-9, 1e-15)
    expect_identical(hits$alternative, side)
  }
  expect_says(discover(hypotheses), "no proven guarantee for pairwise")
  shifted <- multcomp::glht(fit, "feedlinseed = -90")
  expect_close(discover(shifted)$p, summary(shifted)$test$pvalues, 1e-9)
})

test_that("a meta-regression keeps its t tests", {
  skip_without("broom", "metafor")
  fit <- metafor::rma(mpg, 1 / drat, mods = ~ wt + hp, data = mtcars[1:13, ], test = "knha")
  hits <- discover(fit, terms = c("wt", "hp"))
  expect_tests(hits, c("wt", "hp"), fit$pval[-1])
  expect_close(hits$df, c(10, 10), 1e-6)
})

test_that("any fit with a tidy() method is read, and one without says what it lacks", {
  registerS3method("tidy", "own_fit", function(x, ...) x$table, asNamespace("generics"))
  fit <- function(...) structure(list(table = data.frame(...)), class = "own_fit")
  expect_tests(discover(fit(term = c("a", "b"), p.value = 1:2 / 100)), c("a", "b"), 1:2 / 100)
  expect_silent(discover(fit(term = letters, p.value = 1:26 / 1e5)))
  expect_refusal(
    discover(fit(term = "a", estimate = 1, std.error = 1)),
    "no_p_values",
    "without p-values"
  )
  expect_refusal(discover(structure(list(1), class = "untidy")), "argument", "`tidy()` method")
  skip_without("broom")
  expect_refusal(
    discover(TukeyHSD(aov(weight ~ feed, chickwts))),
    "no_p_values",
    "adjusted already"
  )
  both <- discover(lm(cbind(mpg, hp) ~ wt, mtcars), terms = "wt")
  expect_tests(
    both,
    c("wt:mpg", "wt:hp"),
    c(cor.test(~ mpg + wt, mtcars)$p.value, cor.test(~ hp + wt, mtcars)$p.value)
  )
})

test_that("an aov fit keeps its coefficients, and anova() tests its terms", {
  fit <- aov(len ~ supp * factor(dose), ToothGrowth)
  expect_identical(discover(fit)$id, names(coef(fit)))
  expect_says(discover(fit), "`discover(anova(fit))` tests the terms")
  hits <- discover(anova(fit))
  expect_tests(hits, rownames(anova(fit))[1:3], anova(fit)[[5]][1:3])
  expect_identical(c(hits$n, summary(hits)$directional_bound), c(3, NA))
})

test_that("terms are picked by name or position, and anything else is refused", {
  fit <- lm(mpg ~ wt + hp + qsec, mtcars)
  expected <- p.adjust(coef(summary(fit))[2:3, 4], "holm")
  for (terms in list(c("wt", "hp"), 2:3, -c(1, 4))) {
    expect_close(discover(fit, "holm", terms = terms)$p_adjusted, expected)
  }
  for (terms in list("weight", 5, c(-1, 2), 0, -(1:4), NA, 1.5)) {
    expect_refusal(discover(fit, terms = terms), "argument")
  }
  expect_refusal(discover(c(0.1, 0.2), terms = 1), "argument")
})

test_that("classical tests are read singly or in a list", {
  tests <- lapply(mtcars[c("mpg", "hp", "wt")], function(y) t.test(y ~ mtcars$am))
  hits <- expect_silent(discover(tests))
  expect_tests(hits, names(tests), sapply(tests, `[[`, "p.value"))
  expect_close(
    tidy(hits, conf.int = TRUE)$estimate,
    sapply(tests, function(test) mean(test$conf.int)),
    1e-9
  )
  expect_close(
    confint(hits, method = "none")$lower,
    sapply(tests, function(test) test$conf.int[1])[hits$rejected],
    1e-9
  )
  expect_identical(discover(t.test(sleep$extra))$id, "sleep$extra")
  tables <- lapply(c(vs = "vs", am = "am"), function(name) {
    fisher.test(mtcars[[name]], mtcars$mpg > 20)
  })
  expect_close(discover(tables)$estimate, log(sapply(tables, `[[`, "estimate")))
  mixed <- list(a = tests$mpg, b = shapiro.test(mtcars$mpg), c = binom.test(3, 9))
  expect_tests(expect_silent(discover(mixed)), names(mixed), sapply(mixed, `[[`, "p.value"))
  expect_identical(discover(by(sleep$extra, sleep$group, t.test))$id, c("1", "2"))
  expect_refusal(discover(list(tests$mpg, NULL)), "no_p_values", "position 2")
})

test_that("rstatix's rows are named as a person would name them", {
  skip_without("rstatix", "dplyr")
  pairs <- rstatix::t_test(chickwts, weight ~ feed)
  expect_identical(discover(pairs, "holm")$id, paste(pairs$group1, "-", pairs$group2))
  by_dose <- dplyr::group_by(ToothGrowth, dose)
  expect_identical(
    discover(rstatix::t_test(by_dose, len ~ supp, detailed = TRUE))$id,
    paste("OJ - VC |", c(0.5, 1, 2))
  )
  expect_identical(discover(rstatix::kruskal_test(by_dose, len ~ supp))$id, c("0.5", "1", "2"))
  expect_identical(
    discover(rstatix::anova_test(ToothGrowth, len ~ supp * dose))$id,
    c("supp", "dose", "supp:dose")
  )
  expect_identical(
    discover(rstatix::cor_test(mtcars, vars = mpg, vars2 = c(wt, hp)))$id,
    c("mpg ~ wt", "mpg ~ hp")
  )
})

test_that("easystats' tables give the fit's own tests, though adjusted or exponentiated", {
  skip_without("parameters")
  fit <- glm(am ~ wt + hp, binomial, mtcars)
  expected <- tidy(discover(fit))[c("id", "estimate", "se", "p")]
  for (settings in list(
    NULL,
    list(exponentiate = TRUE),
    list(p_adjust = "holm", exponentiate = TRUE)
  )) {
    table <- suppressMessages(do.call(
      parameters::model_parameters,
      c(list(fit, ci_method = "wald"), settings)
    ))
    expect_equal(tidy(discover(table))[names(expected)], expected)
  }
})

test_that("a DESeqDataSet gives the tests of results(), for one coefficient or several", {
  skip_without("DESeq2")
  set.seed(1)
  counts <- DESeq2::makeExampleDESeqDataSet(150, 9, betaSD = 1)
  counts$condition <- gl(3, 3, labels = c("A", "B", "C"))
  expect_refusal(discover(counts), "no_p_values", "DESeq2::DESeq()")
  fit <- DESeq2::DESeq(counts, quiet = TRUE, fitType = "mean")
  hits <- discover(fit)
  expect_identical(tidy(hits), tidy(discover(DESeq2::results(fit))))
  expect_says(hits, "condition C vs A")
  both <- discover(fit, terms = -1, by = "contrast")
  first <- DESeq2::results(fit, name = "condition_B_vs_A", independentFiltering = FALSE)
  expect_close(both$p_adjusted[1:150], first$padj, 1e-12)
  expect_identical(dimnames(as.matrix(both)), list(rownames(fit), DESeq2::resultsNames(fit)[-1]))
  features <- SummarizedExperiment::rowData(augment(both, fit))
  expect_close(features$p_adjusted_condition_B_vs_A, first$padj, 1e-12)
})

test_that("Dunnett's test equals multcomp's, from a formula or from vectors", {
  found <- pairwise_tests(weight ~ feed, data = chickwts, method = "dunnett")
  expect_identical(found, pairwise_tests(chickwts$weight, chickwts$feed, "dunnett"))
  expect_identical(found, pairwise_tests(weight ~ feed, chickwts, "dunnett"))
  expect_identical(found$id, paste0(levels(chickwts$feed)[-1], "-casein"))
  two <- pairwise_tests(extra ~ group, sleep, "dunnett")
  expect_close(
    two[c("p_adjusted", "lower")],
    pairwise_tests(extra ~ group, sleep, "lsd")[c("p", "lower")],
    1e-7
  )
  expect_refusal(pairwise_tests(len ~ supp + dose, ToothGrowth), "argument", "y ~ group")
  expect_refusal(pairwise_tests(len ~ absent, ToothGrowth), "column")
  skip_without("multcomp")
  set.seed(1)
  sizes <- c(2, 30, 3, 12)
  lopsided <- data.frame(feed = factor(rep(1:4, sizes)), weight = rnorm(47, rep(0:3, sizes)))
  for (data in list(chickwts, lopsided)) {
    found <- pairwise_tests(weight ~ feed, data, "dunnett")
    peer <- multcomp::glht(aov(weight ~ feed, data), multcomp::mcp(feed = "Dunnett"))
    adjusted <- summary(peer, test = multcomp::adjusted(maxpts = 1e6, abseps = 2e-5))$test$pvalues
    expect_close(found$p_adjusted, adjusted, absolute = 1e-4)
    width <- (found$upper - found$estimate) / found$se
    expect_close(width, rep(attr(confint(peer)$confint, "calpha"), nrow(found)), 3e-3)
  }
})

test_that("Fisher's tests have the conditional odds ratio", {
  tables <- rbind(seeded_tables(60, 1), c(0, 5, 3, 2), c(4, 0, 1, 1), c(9000, 200, 7000, 3100))
  found <- fisher_tests(tables)
  # fisher.test() stops its search early, so the definition is the finer check.
  peer <- apply(tables, 1, function(cells) fisher.test(matrix(cells, 2))$estimate)
  expect_close(found$odds_ratio, peer, 5e-3)
  mean_cell <- function(x11, x12, x21, x22, ratio) {
    cells <- 0:(x11 + x12)
    logs <- dhyper(cells, x11 + x12, x21 + x22, x11 + x21, log = TRUE) + cells * log(ratio)
    weighted.mean(cells, exp(logs - max(logs)))
  }
  inside <- is.finite(log(found$odds_ratio))
  means <- do.call(mapply, c(mean_cell, tables[inside, ], list(ratio = found$odds_ratio[inside])))
  expect_close(means, tables$x11[inside], 1e-10)
  expect_identical(fisher_tests(c(0, 0, 3, 4))$odds_ratio, NA_real_)
  expect_identical(discover(found, "HSD")$table$odds_ratio, found$odds_ratio)
})

test_that("a test against another value than zero has the sign of its difference", {
  tests <- list(t = t.test(mtcars$qsec, mu = 19), share = binom.test(2, 40))
  hits <- discover(tests)
  expect_close(hits$estimate, c(mean(mtcars$qsec), 0.05), 1e-12)
  expect_identical(c(as.matrix(hits)), c(-1L, -1L))
  table <- data.frame(estimate = c(95, 104), se = 1, statistic = c(-5, 4), p = 2 * pnorm(-c(5, 4)))
  expect_identical(summary(discover(table))$n_negative, 1L)
})

test_that("summaries and lists that hold one table of tests give that table", {
  fit <- aov(len ~ supp * factor(dose), ToothGrowth)
  expect_identical(discover(summary(fit))$table[1:3], discover(anova(fit))$table[1:3])
  skip_without("emmeans", "multcomp", "broom")
  fit <- aov(weight ~ feed, chickwts)
  means <- emmeans::emmeans(fit, pairwise ~ feed)
  expect_identical(discover(means)$p, discover(means$contrasts)$p)
  tidied <- broom::tidy(multcomp::glht(fit, multcomp::mcp(feed = "Dunnett")))
  expect_caution(hits <- discover(tidied), "unknown_df")
  expect_identical(hits$n, 5)
})
