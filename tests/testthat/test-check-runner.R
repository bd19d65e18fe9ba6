set.seed(1)
nulls <- runif(1e4)
adjusted_table <- function(p, method = "BH") {
  data.frame(gene = paste0("g", seq_along(p)), pvalue = p, padj = p_adjust(p, method))
}
top <- function(table, rows = 10) head(table[order(table$pvalue), ], rows)

test_that("limma's default ten rows of noise give no discoveries and no guarantee", {
  skip_if_not_installed("limma")
  set.seed(2)
  fit <- limma::eBayes(limma::lmFit(matrix(rnorm(6e4), 1e4), cbind(1, rep(0:1, 3))))
  rows <- limma::topTable(fit, 2)
  for (input in list(rows, through_csv(rows), with_numbers(rows, round, 5))) {
    hits <- expect_no_guarantee(discover(input), "partial", c("among at least", "`n`"))
    expect_lte(hits$n, 1e4)
  }
  expect_equal(suppressWarnings(discover(rows))$n_rejected, 0)
  expect_equal(expect_guarantee(discover(rows, n = 1e4))$n_rejected, 0)
})

test_that("a table adjusted by any method is whole, however it is rounded", {
  set.seed(3)
  for (method in adjust_methods()$method) {
    for (size in c(1, 4, 300)) {
      table <- adjusted_table(c(mixed_p(size), NA), method)
      for (input in list(table, with_numbers(table, signif, 3))) {
        expect_equal(expect_guarantee(discover(input))$n, size)
      }
    }
  }
})

test_that("Bonferroni's and Holm's columns reveal the size", {
  p <- c(1e-9, 3e-8, 2e-7, nulls)
  for (method in c("bonferroni", "holm")) {
    hits <- expect_guarantee(discover(top(adjusted_table(p, method))))
    expect_equal(c(hits$n, hits$n_rejected), c(10003, 3))
    expect_says(hits, 'for which column "padj" was adjusted')
  }
  # The first row of BH looks the same, but need not be the first of its family.
  expect_no_guarantee(discover(data.frame(p = 1e-5, padj = 0.01)), "partial", "at least 1,000")
})

test_that("BH on the bound finds nothing that the table's own column does not", {
  set.seed(4)
  for (run in 1:40) {
    table <- adjusted_table(mixed_p(2000, runif(1, 0, 0.2)))
    part <- if (run %% 2 == 0) {
      top(table, sample(50, 1))
    } else {
      table[runif(2000) < 0.3 - table$pvalue, ]
    }
    expect_caution(hits <- discover(part), "partial")
    expect_lte(hits$n, 2000)
    expect_true(all(hits$table$p_adjusted >= part$padj * (1 - 1e-6)))
  }
})

test_that("groups, weights, q-values, local fdr and filters show nothing", {
  set.seed(5)
  p <- mixed_p(2000)
  weights <- rexp(2000)
  columns <- list(
    padj = ave(p, rep(1:4, 500), FUN = function(p) p_adjust(p, "BH")),
    padj = p_adjust(p, "BH", weights = weights),
    qvalue = q_value(p)$qvalues,
    lfdr = q_value(p)$lfdr,
    local_fdr = q_value(p)$lfdr,
    padj = p_adjust(replace(p, 1:500, NA), "BH"),
    FDR = p
  )
  for (i in seq_along(columns)) {
    expect_guarantee(discover(data.frame(p, columns[i])))
  }
  expect_guarantee(discover(data.frame(
    p = c(p, rep(NA, 900)),
    FDR = p_adjust(c(p, rep(NA, 900)), "BH", 2900)
  )))
  small <- data.frame(trial = c("a", "a", "b"), p = c(0.001, 0.3, 0.4))
  small$p.adj <- c(0.002, 0.3, 0.4)
  expect_guarantee(discover(small))
  expect_guarantee(discover(tidy(local_fdr(prostate, nulltype = 0))))
})

test_that("without an adjusted column, the values show a cut", {
  set.seed(6)
  cuts <- list(
    runif(10, 0, 0.002),
    nulls[nulls < 0.05],
    nulls[nulls < 0.3],
    prostate$p[prostate$p < 0.01]
  )
  for (p in cuts) {
    expect_no_guarantee(discover(p), "thresholded", "`n`")
  }
  expect_conditional(discover(sort(nulls)[1:6]), "if these 6 are all")
  table <- t_table(2000, 8)
  for (kept in list(abs(table$estimate) > 0.5, table$estimate > 0.3)) {
    expect_no_guarantee(discover(table[kept, ]), "partial")
  }
})

test_that("ordinary families hardly ever look cut", {
  expect_guarantee(discover(c(0.0004, 0.001, 0.003, 0.012, 0.04)))
  correlation_p <- function(x) combn(ncol(x), 2, function(i) cor.test(x[, i[1]], x[, i[2]])$p.value)
  expect_guarantee(discover(correlation_p(mtcars[c("mpg", "cyl", "disp", "hp", "wt")])))
  set.seed(7)
  expect_guarantee(discover(correlation_p(rnorm(80) + matrix(rnorm(960, sd = 0.6), 80))))
  alarms <- replicate(400, {
    rows <- 2 * sample(c(2:15, 50, 200), 1)
    table <- t_table(rows, sample(c(5, 30), 1), rows * runif(1, 0, 0.8), runif(1, 1, 8))
    length(capture_warnings(discover(table)))
  })
  expect_lte(sum(alarms), 1)
})

test_that("every function that can meet a partial family says so", {
  table <- t_table(4000, 10, real = 0)
  table$FDR <- p_adjust(table$p, "BH")
  part <- head(table[order(table$p), ], 40)
  hits <- expect_no_guarantee(discover(part, alpha = 0.99), "partial")
  expect_no_guarantee(confint(hits), "partial", "of at least")
  expect_no_guarantee(ci_adjust(part), "partial")
  expect_no_guarantee(ci_adjust(part$estimate, part$se, "bonferroni", df = 10), "partial")
  expect_no_guarantee(sabayes(hits, prior_normal(), effect = "fixed"), "partial")
  expect_says(expect_silent(sabayes(hits, prior_normal())), "if the effects are a sample")
  expect_no_guarantee(discover_families(part, rep(1:4, 10)), "partial")
  expect_no_guarantee(discover_tree(part, rep(NA, 40)), "partial")
  expect_no_guarantee(discover_shards(split(part, 1:2), identity), "partial")
  expect_no_guarantee(discover_shards(split(part$p, 1:2), identity), "partial")
  expect_no_guarantee(discover(moderate(part)), "partial")
  expect_no_guarantee(replicability(cbind(part$p, part$p)), "partial")
  expect_no_guarantee(q_value(part), "partial")
  expect_caution(expect_equal(estimate_pi0(part, "storey"), 1), "partial")
  expect_caution(fit_prior(part, "laplace"), "selected_only")
  expect_identical(summary(hits)$directional_bound, NA_real_)
  expect_guarantee(discover_shards(split(table, 1:4), identity))
})

test_that("q-values of a thresholded family do not call pi0 = 1 safe", {
  warnings <- capture_warnings(q <- q_value(nulls[nulls < 0.05]))
  expect_length(warnings, 1)
  expect_match(warnings, "looks partial")
  expect_no_match(warnings, "safe")
  expect_says(q, "Guarantee: none.")
})

test_that("weights that were rescaled over thresholded rows have no guarantee", {
  kept <- nulls[nulls < 0.001]
  weighted <- function(run, ...) run(kept, "holm", n = 1e4, weights = seq_along(kept), ...)
  hits <- expect_no_guarantee(
    weighted(discover, rescale = TRUE),
    "rescaled_weights",
    "rescale = FALSE"
  )
  expect_caution(weighted(p_adjust, rescale = TRUE), "rescaled_weights")
  expect_guarantee(weighted(discover, rescale = FALSE))
  expect_guarantee(discover(hits))
  expect_guarantee(discover(nulls[1:50], n = 1e4, weights = 1:50, rescale = TRUE))
})

test_that("a long table is judged as rightly by its strongest rows", {
  set.seed(9)
  p <- mixed_p(5e5, 0.02)
  for (method in c("BH", "BY", "holm", "hochberg", "sidak", "BKY", "bonferroni")) {
    table <- data.frame(p = p, padj = p_adjust(p, method))
    expect_equal(expect_guarantee(discover(table))$n, 5e5)
    expect_equal(expect_guarantee(discover(signif(table, 3)))$n, 5e5)
  }
  table <- data.frame(p = p, padj = p_adjust(p, "BH"))
  expect_no_guarantee(discover(table[p < 0.6, ]), "partial", "among at least")
  expect_conditional(discover(table[runif(5e5) < 0.5, ]), "without regard to the results")
})

test_that("a steady multiple of p, and an FDR from permutations, show nothing", {
  set.seed(10)
  for (run in 1:20) {
    z <- rnorm(1000, 5 * (1:1000 <= 100))
    p <- 2 * pnorm(-abs(z))
    relabelled <- 2 * pnorm(-abs(rnorm(2e4, sd = 1.2)))
    by_chance <- (1 + findInterval(p, sort(relabelled))) / 20
    fdr <- rev(cummin(rev((by_chance / rank(p))[order(p)])))[rank(p)]
    for (adjusted in list(pmin(fdr, 1), pmin(950 * p, 1))) {
      expect_identical(glance(discover(data.frame(p, q.val = adjusted)))$status, "proven")
    }
  }
})

test_that("an exact size beats a bound, and a column that was added later", {
  part <- top(adjusted_table(c(1e-9, 3e-8, nulls)), 40)
  part <- transform(part, fdr = p.adjust(pvalue, "BH"), bonferroni = pmin(10002 * pvalue, 1))
  expect_equal(expect_guarantee(discover(part))$n, 10002)
})

test_that("a filter on the mean leaves a family, and one on the fold change does not", {
  skip_if_not_installed("DESeq2")
  set.seed(11)
  counts <- DESeq2::makeExampleDESeqDataSet(2000, 8, betaSD = 0.5)
  results <- DESeq2::results(DESeq2::DESeq(counts, quiet = TRUE))
  kept <- results[results$baseMean > 10, ]
  hits <- expect_guarantee(discover(kept))
  expect_equal(hits$p_adjusted, p.adjust(kept$pvalue, "BH"))
  expect_no_guarantee(discover(results[which(abs(results$log2FoldChange) > 1), ]), "partial")
})

test_that("rows that are drawn blindly from a table of selinf's keep their own size", {
  set.seed(12)
  table <- handed_tests(z_tests(500))
  sizes <- replicate(300, suppressWarnings(discover(table[sample(500, 10), ]))$n)
  expect_lte(sum(sizes != 10), 1)
})
