test_that("only the variant's own test is kept, under every model of plink2", {
  skip_if(!nzchar(Sys.which("plink2")), "plink2 is not installed")
  withr::local_dir(withr::local_tempdir())
  set.seed(1)
  age <- rnorm(300)
  people <- data.frame(
    `#IID` = paste0("per", 0:299),
    trait = age + rnorm(300),
    age,
    check.names = FALSE
  )
  write.table(people, "people", quote = FALSE, row.names = FALSE)
  common <- "--dummy 300 200 --seed 1 --memory 640 --threads 1 --pheno people --pheno-name trait"
  models <- c(
    ADD = "",
    DOM = "dominant",
    REC = "recessive",
    ADD = "genotypic",
    GENO_2DF = "hethom",
    ADD = "interaction"
  )
  for (i in seq_along(models)) {
    system2("plink2", c(common, "--covar people --covar-name age --glm", models[i]), stdout = FALSE)
    hits <- expect_guarantee(discover(read_results("plink2.trait.glm.linear")))
    expect_identical(hits$table$id, paste0("snp", 0:199))
    expect_identical(unique(hits$table$TEST), names(models)[i])
    expect_equal(hits$n_rejected, 0)
  }
})

test_that("tests of which none is plainly the variant's own have no guarantee", {
  table <- data.frame(
    GENPOS = 1:4,
    ID = letters[1:4],
    TEST = c("ADD-SKAT", "ADD-ACATV"),
    LOG10P = 0:3
  )
  expect_no_guarantee(discover(table), "mixed_tests", 'Column "TEST"')
  expect_guarantee(discover(transform(table, TEST = "ADD-SKAT")))
  expect_no_guarantee(discover(transform(table, TEST = "age"), n = 100), "mixed_tests")
})

test_that("ratios are recognised beside either kind of standard error", {
  fit <- glm(am ~ wt + hp, binomial, mtcars)
  logs <- coef(summary(fit))
  expected <- confint.default(fit)
  table <- data.frame(
    term = rownames(logs),
    estimate = exp(logs[, 1]),
    std.error = logs[, 2],
    statistic = logs[, 3],
    p.value = logs[, 4]
  )
  delta <- transform(table, std.error = std.error * estimate)
  for (input in list(table, table[-4], table[-5], delta, through_csv(table))) {
    expect_close(ci_adjust(input, method = "none")[c("lower", "upper")], expected, 1e-9)
  }
  expect_says(discover(with_numbers(table, signif, 3)), "logs of the ratios")
  expect_says(confint(discover(table)), "`exponentiate = TRUE` gives the ratios")
  expect_identical(discover(lm(mpg ~ qsec + am - 1, mtcars))$facts$estimates, "raw")
  skip_if_not_installed("broom")
  expect_equal(discover(broom::tidy(fit, exponentiate = TRUE))$table$estimate, unname(coef(fit)))
})

test_that("emmeans' raw p-values are those of the test that was run", {
  skip_if_not_installed("emmeans")
  means <- emmeans::emmeans(lm(weight ~ feed, chickwts), "feed")
  settings <- list(
    list(delta = 20),
    list(delta = 20, side = ">"),
    list(side = "<"),
    list(null = 30)
  )
  for (setting in settings) {
    run <- function(...) do.call(emmeans::test, c(list(pairs(means), ...), setting))
    expect_equal(discover(run())$table$p, run(adjust = "none")$p.value)
    expect_equal(discover(run()[1:9, ], n = 15)$table$p, run(adjust = "none")$p.value[1:9])
  }
  cells <- emmeans::emmeans(lm(breaks ~ wool * tension, warpbreaks), ~ wool | tension)
  across <- summary(pairs(cells), cross.adjust = "bonferroni")
  expect_equal(expect_guarantee(discover(across))$table$p, summary(pairs(cells))$p.value)
  expect_identical(summary(discover(emmeans::joint_tests(cells)))$directional_bound, NA_real_)
  skip_if_not_installed("broom")
  equivalence <- broom::tidy(pairs(means), delta = 40)
  expect_no_guarantee(discover(equivalence, "holm", n = 15), "other_test")
})

test_that("pairwise contrasts are not said to be positively dependent", {
  skip_if_not_installed("emmeans")
  means <- emmeans::emmeans(lm(weight ~ feed, chickwts), "feed")
  own <- pairwise_tests(chickwts$weight, chickwts$feed, "BH")
  inputs <- list(
    pairs(means),
    summary(pairs(means)),
    through_csv(summary(pairs(means, adjust = "none"))),
    own,
    through_csv(pairwise_tests(chickwts$weight, chickwts$feed))
  )
  for (input in inputs) {
    hits <- expect_silent(discover(input))
    expect_equal(hits$table$p_adjusted, own$p_adjusted)
    expect_says(summary(hits), "no proven guarantee for pairwise contrasts")
    expect_no_match(printed(summary(hits)), "positive dependence|directional")
    expect_says(confint(hits), "no proven guarantee for pairwise contrasts")
    expect_guarantee(confint(expect_guarantee(discover(input, "holm"))))
  }
  expect_guarantee(discover(emmeans::contrast(means, "trt.vs.ctrl")))
  expect_no_guarantee(discover(summary(pairs(means))[c(1, 2, 9), ], "holm"), "partial")
  expect_caution(discover(through_csv(summary(pairs(means)))), "already_adjusted")
  expect_says(pairwise_tests(chickwts$weight, chickwts$feed, "holm"), "equal variances")
})

test_that("pairwise.t.test() is not adjusted twice", {
  run <- function(...) pairwise.t.test(chickwts$weight, chickwts$feed, ...)
  expect_refusal(discover(run()), "already_adjusted", 'p.adjust.method = "none"')
  hits <- discover(run("none"), "holm")
  expect_equal(hits$table$p_adjusted, as.vector(na.omit(c(run()$p.value))))
  expect_identical(hits$table$id[1], "horsebean - casein")
  skip_if_not_installed("broom")
  expect_caution(discover(broom::tidy(run())), "already_adjusted")
})

test_that("DESeq2's shrunken estimates have no intervals' guarantee, and its LRT no direction", {
  skip_if_not_installed("DESeq2")
  set.seed(2)
  fit <- DESeq2::DESeq(DESeq2::makeExampleDESeqDataSet(300, 8, betaSD = 1), quiet = TRUE)
  shrunken <- DESeq2::lfcShrink(fit, 2, type = "normal", quiet = TRUE)
  table <- as.data.frame(shrunken)
  for (input in list(
    shrunken,
    through_csv(table),
    through_csv(table[-4])[TRUE, ],
    with_numbers(table, signif, 3)
  )) {
    hits <- expect_guarantee(discover(input))
    expect_no_guarantee(confint(hits), "shrunken", "DESeq2::results()")
    expect_no_guarantee(sabayes(hits, prior_normal()), "shrunken")
  }
  expect_no_guarantee(sabayes_rule(prior_normal(), shrunken), "shrunken")
  expect_caution(fit_prior(shrunken, "laplace"), "shrunken")
  s_values <- cbind(table[1:3], svalue = runif(300))
  for (input in list(s_values, shrunken[1:3])) {
    expect_refusal(discover(input), "no_p_values", "shrunken")
  }
  expect_no_guarantee(ci_adjust(through_csv(s_values), n = 300), "shrunken")

  ratio_test <- DESeq2::results(DESeq2::nbinomLRT(fit, reduced = ~1, quiet = TRUE))
  raw <- list(DESeq2::results(fit), ratio_test, DESeq2::results(fit, lfcThreshold = 0.5))
  for (results in raw) {
    for (input in list(
      results,
      through_csv(results),
      with_numbers(as.data.frame(results), signif, 3)
    )) {
      expect_guarantee(confint(discover(input)))
    }
  }
  expect_equal(summary(discover(raw[[1]]))$directional_bound, 0.025)
  expect_no_match(printed(summary(discover(through_csv(ratio_test)))), "directional")
})

test_that("no F test gets a directional claim", {
  table <- anova(lm(mpg ~ factor(cyl) + factor(gear) + wt, mtcars))
  tidied <- data.frame(term = rownames(table), statistic = table[[4]], p.value = table[[5]])
  for (input in list(table, table[5], tidied, data.frame(F = 4, P.Value = 0.01))) {
    expect_identical(summary(discover(input))$directional_bound, NA_real_)
  }
})

test_that("degrees of freedom are recovered within the rounding, row by row if need be", {
  set.seed(3)
  for (df in list(4, 17, 7.5, sample(3:12, 400, TRUE), runif(400, 3, 9))) {
    table <- t_table(400, df)
    if (length(df) > 1 && any(df != round(df))) {
      table$t <- table$estimate / table$se
    }
    strong <- table$p < 0.01
    expected <- rep_len(df, 400)[strong]
    expect_close(expect_guarantee(discover(table))$table$df[strong], expected, 1e-6)
    for (rounded in list(
      with_numbers(table, signif, 3),
      through_csv(with_numbers(table, signif, 3))
    )) {
      hits <- expect_guarantee(discover(rounded))
      expect_true(hits$wald)
      expect_close(hits$table$df[strong], expected, if (length(df) == 1) 0.01 else 0.06)
      expect_guarantee(confint(hits))
    }
  }
  one_sided <- transform(t_table(100, 5), p = pt(-estimate / se, 5))
  expect_equal(discover(one_sided)$table$df, rep(5, 100))
  expect_identical(discover(with_numbers(t_table(400, Inf), signif, 2))$table$df, rep(Inf, 400))
})

test_that("saddlepoint and Firth p-values are not taken for those of t tests", {
  set.seed(3)
  for (rows in c(5, 8, 40, 2000)) {
    estimate <- rnorm(rows, c(0, 3, -4, 5), 1)
    size <- abs(estimate)
    # As for variants of different frequencies, whose strong statistics are each weakened a little.
    weakened <- list(
      saddlepoint = ifelse(size < 2, size, size / (1 + runif(rows, 0.005, 0.03) * size)),
      firth = size / (1 + runif(rows, 0.002, 0.01) * (1 + size^2))
    )
    for (z in weakened) {
      se <- runif(rows, 0.02, 0.2)
      table <- data.frame(BETA = estimate * se, SE = se, P = 2 * pnorm(-z))
      for (input in list(table, with_numbers(table, signif, 4))) {
        hits <- discover(input)
        expect_identical(unique(hits$table$df), Inf)
        expect_false(hits$wald)
      }
    }
  }
})

test_that("t statistics whose df cannot be recovered have no guarantee for intervals", {
  set.seed(4)
  table <- transform(t_table(100, 5), t = estimate / se)
  mismatched <- transform(table, p = pmin(p * c(0.5, 30), 1))
  expect_no_guarantee(confint(expect_guarantee(discover(mismatched))), "unknown_df", "`df`")
  expect_guarantee(ci_adjust(mismatched, n = 100, df = 5))
  expect_no_guarantee(discover(table[names(table) != "p"]), "unknown_df")
})

test_that("p-values rounded to zero lose the guarantee only where that matters", {
  set.seed(5)
  noise <- with_numbers(t_table(1e4, 10, real = 0), round, 3)
  expect_no_guarantee(discover(noise), "zero_p_values", "rounded to 3 decimals")
  expect_guarantee(discover(round(coef(summary(lm(mpg ~ wt + hp + qsec + am, mtcars))), 3)))
})

test_that("ratios as signs, and studies that list only their hits, have no guarantee", {
  p <- rbind(c(1e-9, 1e-8), c(0.3, 0.5))
  ratios <- rbind(c(1.5, 0.6), c(1.1, 0.9))
  expect_no_guarantee(replicability(p, sign = ratios), "ratio_signs", "logs")
  expect_caution(partial_conjunction(p, sign = ratios), "ratio_signs")
  expect_guarantee(replicability(p, sign = log(ratios)))
  set.seed(6)
  studies <- matrix(mixed_p(6000, 0.05, 4), ncol = 3)
  hits <- replace(studies, studies > 0.001, NA)
  hits <- hits[rowSums(!is.na(hits)) > 0, ]
  expect_no_guarantee(replicability(hits, n = 2000), "hit_lists", 'missing = "one"')
  expect_caution(partial_conjunction(hits), "hit_lists")
  expect_guarantee(replicability(hits, n = 2000, missing = "one"))
  expect_guarantee(replicability(replace(studies, runif(6000) < 0.3, NA)))
})

test_that("row_tests() warns where its approximation fails far out, and only there", {
  set.seed(7)
  groups <- function(...) rep(1:2, c(...))
  normal <- matrix(rnorm(55 * 2000), 2000)
  sparse <- matrix(rpois(210 * 2000, 0.03), 2000)
  sparse <- sparse[rowSums(sparse) > 0, ]
  failing <- list(
    list(normal, groups(5, 50), "welch"),
    list(sparse, groups(10, 200), "wilcoxon"),
    list(sparse, groups(10, 200), "t")
  )
  for (arguments in failing) {
    warning <- expect_caution(tests <- do.call(row_tests, arguments), "approximation")
    expect_match(conditionMessage(warning), "discover_resampled()", fixed = TRUE)
    expect_no_guarantee(discover(tests), "approximation")
  }
  expect_silent(row_tests(normal, groups(5, 50)))
  expect_silent(row_tests(normal, groups(5, 50), "wilcoxon"))
  expect_silent(row_tests(normal, groups(22, 33), "welch"))
  expect_silent(row_tests(normal[, 1:7], groups(3, 4), "welch"))
  expect_silent(row_tests(sparse, groups(105, 105), "wilcoxon"))
  expect_silent(row_tests(round(normal), groups(15, 40), "wilcoxon"))
})

test_that("the sizes behind that warning agree with simulation", {
  set.seed(8)
  welch <- suppressWarnings(row_tests(
    matrix(rnorm(23 * 2e5), ncol = 23),
    rep(1:2, c(3, 20)),
    "welch"
  ))
  expect_close(welch_size(c(3, 20), 0.001), mean(welch$p <= 0.001), 0.08)
  row <- rep(0:2, c(170, 30, 10))
  relabelled <- t(replicate(2e4, sample(row)))
  ranked <- suppressWarnings(row_tests(relabelled, rep(1:2, c(10, 200)), "wilcoxon"))
  size <- tied_row_size(list(row[1:10], row[-(1:10)]), 0.001, ranks = TRUE)
  expect_lt(abs(log(size / mean(ranked$p <= 0.001))), log(2))
})

test_that("Tukey's p-values stay accurate far out", {
  for (case in list(list(20, 10, 12, 1.78e-22), list(4, 2, 300, NULL))) {
    groups <- case[[1]]
    size <- case[[2]]
    y <- rep(scale(seq_len(size)), groups) +
      rep(c(case[[3]] * sqrt(2 / size), numeric(groups - 1)), each = size)
    pairs <- pairwise_tests(y, rep(seq_len(groups), each = size))
    df <- pairs$df[1]
    by_integration <- function() {
      tail <- function(w) ptukey(w, groups, Inf, lower.tail = FALSE)
      q <- sqrt(2) * case[[3]]
      integrate(
        function(w) tail(w) * dchisq(df * (w / q)^2, df) * 2 * df * w / q^2,
        0,
        12,
        abs.tol = 0
      )$value
    }
    expect_close(
      pairs$p_adjusted[1],
      case[[4]] %||% by_integration(),
      if (groups == 20) 0.003 else 1e-4
    )
  }
})

test_that("totals, p-values as limits, a spike at 1 and a symmetric matrix get a warning", {
  arms <- data.frame(events_trt = 30, n_trt = 50, events_ctl = 18, n_ctl = 50)
  expect_caution(tests <- fisher_tests(arms), "totals")
  expect_no_guarantee(discover(tests), "totals")
  expect_caution(fisher_tests(cbind(events = c(3, 9), total = c(20, 20))), "totals")
  for (names in list(c("n11", "n12", "n21", "n22"), c("n_ill", "n_well", "n_ill_2", "n_well_2"))) {
    expect_silent(fisher_tests(stats::setNames(arms, names)))
  }
  for (select in c(select_abs, select_above, select_below)) {
    expect_caution(select(5e-8), "threshold_like_p")
  }
  expect_silent(select_abs(0))
  set.seed(9)
  spiked <- c(mixed_p(800), rep(1, 200))
  expect_caution(q_value(spiked), "spike_at_one")
  expect_caution(estimate_pi0(spiked, "storey"), "spike_at_one")
  expect_silent(q_value(ceiling(100 * runif(5000)) / 100))
  square <- matrix(runif(400), 20)
  square[upper.tri(square)] <- t(square)[upper.tri(square)]
  for (run in c(p_adjust, discover, function(p) q_value(p, pi0 = 1))) {
    expect_caution(run(square), "symmetric")
  }
})

test_that("a refusal names what was really passed", {
  for (run in c(p_adjust, discover)) {
    error <- expect_error(run(cor(mtcars)), "correlations", class = "selinf_error_p_value")
    expect_no_match(conditionMessage(error), "scale")
    expect_refusal(run(c(2.5, -1.2)), "p_value", "statistics")
  }
})

test_that("a method may be written in any letter case", {
  p <- c(0.01, 0.04)
  for (method in adjust_methods()$method) {
    for (written in c(toupper(method), tolower(method))) {
      expect_identical(discover(p, written)$method, method)
    }
  }
  expect_identical(p_adjust(p, "Bonf"), p_adjust(p, "bonferroni"))
  expect_identical(discover(fisher_tests(hospitals), "bh")$method, "BH")
  expect_refusal(p_adjust(p, "Ho"), "argument")
})

test_that("columns with one name are all kept, and the table can be augmented", {
  table <- data.frame(id = c("x", "y"), estimate = 1:2, se = 1, a = 3, a = 4, check.names = FALSE)
  expect_identical(tail(as.list(discover(table)$table), 2), list(a = c(3, 3), a.1 = c(4, 4)))
  with_p <- cbind(table, p = 2 * pnorm(-1:-2))
  renamed <- function(name) stats::setNames(with_p, replace(names(with_p), 4:5, name))
  for (data in list(table, with_p, renamed(""), renamed(NA))) {
    augmented <- augment(discover(data), data[2:1, ])
    expect_identical(augmented$rejected, c(FALSE, FALSE))
    expect_equal(augmented$p, 2 * pnorm(-2:-1))
  }
})

test_that("a column that is itself a table gets a classed error, whatever the estimates' signs", {
  for (estimate in list(1:3, -1:1)) {
    table <- data.frame(estimate, se = 1, p = c(0.3, 0.04, 0.003))
    table$df <- data.frame(a = 1:3, b = 1:3)
    expect_error(discover(table), class = "selinf_error_argument")
  }
})
