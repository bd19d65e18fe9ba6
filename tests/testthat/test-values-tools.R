# Tables as other tools write them, and as people then leave them.

set.seed(1)
se <- runif(3000, 0.05, 0.2)
z <- rnorm(3000) + c(rnorm(300, 0, 4), numeric(2700))
genes <- data.frame(gene = paste0("g", 1:3000), beta = z * se, se, p = 2 * pnorm(-abs(z)))
p <- genes$p
found <- sum(p.adjust(p, "BH") <= 0.05)
expect_whole <- function(x) {
  expect_equal(
    unlist(expect_guarantee(discover(x))[c("n", "n_rejected")]),
    c(3000, found),
    ignore_attr = TRUE
  )
}

test_that("a matrix with one column of p-values is a table", {
  expect_whole(cbind(pvalue = p, padj = p.adjust(p, "BH")))
  expect_whole(cbind(rho = runif(3000), p = p))
  expect_whole(cbind(Value = genes$beta, Std.Error = se, `p-value` = p))
  expect_equal(discover(cbind(N = p, P = p, K = p))$n, 9000)
  expect_equal(discover(cbind(p_first = p, p_second = p))$n, 6000)
})

test_that("a df that counts parameters is not that of the standard error", {
  sas <- data.frame(Variable = genes$gene, DF = 1, Estimate = genes$beta, StdErr = se)
  hits <- discover(cbind(sas, Probt = 2 * pt(-abs(z), 50)))
  expect_equal(hits$table[c("df", "p")], data.frame(df = 50, p = 2 * pt(-abs(z), 50)))
  expect_equal(discover(cbind(sas, ProbChiSq = p))$table$df[1], Inf)
  expect_equal(discover(cbind(sas, Probt = 2 * pt(-abs(z), 1)))$table$df[1], 1)
  spss <- data.frame(B = genes$beta, S.E. = se, df = 1, Sig. = p)
  expect_equal(confint(discover(spss))$lower, confint(discover(genes))$lower)
})

test_that("a whole table stays whole under coarse, grouped or resampled adjustments", {
  adjusted <- data.frame(pvalue = p, padj = p.adjust(p, "BH"))
  for (rows in list(1:100, 201:1200)) {
    coarse <- signif(data.frame(pvalue = p[rows], padj = p.adjust(p[rows], "BH")), 2)
    expect_equal(expect_guarantee(discover(coarse))$n, length(rows))
  }
  expect_no_guarantee(discover(signif(adjusted[p < 0.3, ], 2)), "partial", "at least")
  expect_equal(expect_guarantee(discover(adjusted[c(1:3000, 1:100), ]))$n, 3100)
  expect_whole(data.frame(p, padj = pmin(1000 * p, 1)))
  least_by_chance <- rbeta(1000, 1, 1500)
  expect_whole(data.frame(rawp = p, adjp = (1 + 1000 * ecdf(least_by_chance)(p)) / 1001))
  expect_whole(data.frame(nom_pval = p / 50, adj_emp_pval = pmax(p, 1e-3), adj_beta_pval = p))
})

test_that("a cut is seen through a few rows beyond it, and under other names", {
  expect_no_guarantee(discover(c(p[p < 0.05], 0.9, 0.4)), "partial", "all but stop at 0.05")
  for (effects in list(list(FoldChange = 2^genes$beta), list(meth.diff = genes$beta))) {
    table <- data.frame(effects, p)
    expect_whole(table)
    expect_no_guarantee(discover(table[abs(genes$beta) > 0.25, ]), "partial", "filtered")
  }
  expect_whole(data.frame(FoldChange = sign(z) * 2^abs(genes$beta), p))
})

test_that("intercepts of many models, and p-values that are adjusted, are pointed out", {
  stacked <- data.frame(genes[1:20, ], term = c("(Intercept)", "x"))
  expect_caution(discover(stacked), "mixed_terms")
  expect_guarantee(discover(stacked[stacked$term == "x", ]))
  for (method in c("BH", "bonferroni")) {
    expect_caution(discover(transform(genes, p = p.adjust(p, method))), "already_adjusted")
  }
})

test_that("one file as a shard reveals its size, as it does in memory", {
  table <- data.frame(p_val = p, p_val_adj = pmin(3000 * p, 1))[abs(genes$beta) > 0.25, ]
  expect_equal(expect_guarantee(discover_shards(saved_table(table)))$n, 3000)
})

test_that("PLINK's report of adjustments gives its own BH values", {
  skip_if(!nzchar(Sys.which("plink2")))
  for (logs in list(NULL, "log10")) {
    flags <- c("--glm", "allow-no-covars", "--adjust", logs, "--out", out <- tempfile())
    system2("plink2", c("--silent", "--dummy", 60, 300, "--seed", 1, flags))
    table <- expect_guarantee(discover(Sys.glob(paste0(out, "*.adjusted"))))$table
    expect_close(
      table$p_adjusted,
      table$FDR_BH %||% 10^-table[[grep("LOG10_FDR_BH$", names(table))]],
      1e-4
    )
  }
})

test_that("a score and its SD are not taken for an effect and its standard error", {
  set.seed(1)
  root <- runif(300, 5, 20)
  score <- rnorm(300, sd = root)
  table <- data.frame(U = score, SQRT_V = root, PVALUE = 2 * pnorm(-abs(score / root)))
  expect_null(discover(table)$estimate)
  names(table)[1:2] <- c("U_STAT", "SQRT_V_STAT")
  table$ALT_EFFSIZE <- score / root^2
  expect_equal(discover(saved_table(table))$estimate, score / root^2)
  rounded <- discover(saved_table(signif(table, 6)))
  expect_equal(rounded$se, 1 / root, tolerance = 1e-5)
  expect_true(rounded$wald)
  expect_null(discover(transform(table, SQRT_V_STAT = 3 * root))$se)
})

test_that("zeros from permutations are noticed, however the shares were rounded", {
  set.seed(1)
  own_draws <- sample(450:550, 800, replace = TRUE)
  each_its_own <- signif(floor(runif(800)^2 * own_draws) / own_draws, 8)
  expect_no_guarantee(discover(each_its_own), "zero_p_values", "permutations")
  five_digits <- signif(floor(runif(9000)^2 * 38226) / 38226, 5)
  expect_no_guarantee(discover(five_digits), "zero_p_values", "permutations")
  for (run in 1:50) {
    expect_false(looks_counted(sort(signif(runif(500), run %% 8 + 5))))
  }
})

test_that("another test's adjusted column says nothing about the family", {
  set.seed(1)
  p <- sort(mixed_p(2000))
  table <- data.frame(p, pmin(p * 1e5, 1), p, p.adjust(p, "BH"))
  names(table) <- c("neg|p-value", "neg|fdr", "pos|p-value", "pos|fdr")
  expect_equal(expect_guarantee(discover(table[-4], columns = c(p = "pos|p-value")))$n, 2000)
  expect_refusal(discover(table), "ambiguous_columns", 'c(p = "...")')
})

test_that("of several p-values, those of the tool's own test are used", {
  set.seed(1)
  p <- mixed_p(200)
  tables <- list(
    list(ID = 1:200, MODELCV.PV = runif(200), TWAS.P = p),
    list(variant = 1:200, `filter-pvalue` = runif(200), `lrt-pvalue` = p),
    list(`Motif Name` = 1:200, `P-value` = 10^ceiling(log10(p)), `Log P-value` = log(p))
  )
  for (table in tables) {
    expect_equal(discover(saved_table(data.frame(table, check.names = FALSE)))$table$p, p)
  }
})

test_that("remarks above and below a table are not rows", {
  rows <- c("rsid alleleB frequentist_add_pvalue info", sprintf("rs%d A 0.%d5 1", 1:9, 1:9))
  preamble <- c("# Analysis with p value", "# started at 12", "# -method score")
  path <- saved(c(preamble, rows, "# Completed successfully at 12:30"), ".txt")
  expect_equal(discover(path)$table$p, 1:9 / 10 + 0.05)
  tabbed <- gsub(" ", "\t", rows)
  expect_equal(discover(saved(c(tabbed, "#Genomic control is: 1.02"), ".txt"))$n, 9)
  expect_refusal(discover(saved(c(tabbed, "#rs10\tA"), ".txt")), "file", "Line 11")
})

test_that("a column HR is a hazard ratio, and keeps its name too", {
  table <- data.frame(gene = c("a", "b", "c"), HR = c(2, 0.5, 1.1), p = c(0.001, 0.002, 0.6))
  hits <- discover(table)
  expect_equal(hits$estimate, log(table$HR))
  expect_identical(hits$table$HR, table$HR)
  expect_null(discover(setNames(table, c("gene", "hr", "p")))$estimate)

  opposite <- transform(table, HR = c(2, 2, 1))
  expect_identical(unname(r_values(table, opposite, n = 3) < 0.05), c(TRUE, FALSE, FALSE))
})

# As Scoary's: two tests of each row, of which the first is adjusted.
two_tests_table <- function(rows) {
  set.seed(1)
  naive <- mixed_p(rows, 0.05, 5)
  data.frame(
    Naive_p = naive,
    Bonferroni_p = p.adjust(naive, "bonferroni"),
    Benjamini_H_p = p.adjust(naive, "BH"),
    Pairwise_p = ifelse(runif(rows) < 0.5, naive, runif(rows))
  )
}

enrichment_table <- function(rows) {
  set.seed(1)
  sizes <- sample(15:200, rows, replace = TRUE)
  overlaps <- rhyper(rows, sizes, 20000 - sizes, 100)
  data.frame(
    Overlap = paste0(overlaps, "/", sizes),
    pvalue = phyper(overlaps - 1, sizes, 20000 - sizes, 100, lower.tail = FALSE)
  )
}

# As one file, as files of mixed rows, and as tables that each have a run of the sorted rows.
in_shards <- function(table, by, ...) {
  turns <- rep_len(1:4, nrow(table))
  runs <- split(table[order(table[[by]]), ], sort(turns))
  list(
    function() discover_shards(saved_table(table), ...),
    function() discover_shards(vapply(split(table, turns), saved_table, ""), ...),
    function() discover_shards(runs, identity, ...)
  )
}

test_that("a table that was cut by another of its tests has no guarantee", {
  whole <- two_tests_table(3000)
  own <- c(p = "Pairwise_p")
  cut <- whole[whole$Naive_p < 0.05, ]
  expect_guarantee(discover(whole, columns = own))
  expect_silent(discover(whole, columns = own, by = rep(1:3, 1000)))
  expect_no_guarantee(discover(cut, columns = own), "partial")
  expect_no_guarantee(discover(head(cut, 15), columns = own), "partial", "Bonferroni_p")
  expect_no_guarantee(discover(head(cut[-2], 15), columns = own), "partial", "Benjamini_H_p")
  expect_guarantee(discover(cut, columns = own, n = 3000))
  expect_refusal(discover(cut), "ambiguous_columns", '"Naive_p" or "Pairwise_p"')

  naive <- whole$Naive_p
  unrelated <- data.frame(a_p = naive, b_p = rev(naive) / 2, c_p = 1, c_fdr = 1)
  expect_guarantee(discover(unrelated, columns = c(p = "a_p")))
})

test_that("an enrichment table that leaves out the terms with no overlap has no guarantee", {
  terms <- enrichment_table(300)
  listed <- transform(terms[terms$pvalue < 1, ], p.adjust = p.adjust(pvalue, "BH"))
  expect_guarantee(discover(terms))
  expect_no_guarantee(discover(saved_table(listed)), "partial", "no gene of the list")
  expect_equal(
    expect_guarantee(discover(listed, n = 300))$p_adjusted,
    p.adjust(terms$pvalue, "BH")[terms$pvalue < 1]
  )
})

test_that("shards show a cut by another test, and whole ones do not", {
  own <- c(p = "Pairwise_p")
  # The larger table is streamed even when it is cut.
  for (rows in c(3000, 3e5)) {
    whole <- two_tests_table(rows)[-2]
    cut <- whole[whole$Naive_p < 0.05, ]
    for (call in in_shards(cut, "Naive_p", columns = own)) {
      expect_no_guarantee(call(), "partial")
    }
    for (call in in_shards(whole, "Naive_p", columns = own)) {
      expect_equal(expect_guarantee(call())$n, rows)
    }
    expect_guarantee(discover_shards(saved_table(cut), columns = own, n = rows))
  }
})

test_that("shards show that the terms with no overlap are left out, and whole ones do not", {
  for (rows in c(300, 6e4)) {
    terms <- enrichment_table(rows)
    for (call in in_shards(terms[terms$pvalue < 1, ], "pvalue")) {
      expect_no_guarantee(call(), "partial", "no gene of the list")
    }
    for (call in in_shards(terms, "pvalue")) {
      expect_equal(expect_guarantee(call())$n, rows)
    }
  }
})

test_that("BH's ratios under a running maximum vouch for a whole table, and not for a part", {
  set.seed(1)
  p <- sort(mixed_p(400, 0.05))
  table <- data.frame(p, qvalue = round(pmin(cummax(p * 400 / 1:400), 1), 4))
  expect_equal(expect_guarantee(discover(table))$n, 400)
  expect_no_guarantee(discover(table[1:150, ]), "partial")
})

test_that("a bound at the least double is a p-value, in memory and in a stream", {
  path <- saved(c("id,p", "a,<4.94066e-324", "b,0.3", "c,0.8"))
  expected <- log(4.94066) - 324 * log(10)
  expect_equal(discover(path)$log_p, c(expected, log(c(0.3, 0.8))))
  expect_equal(discover_shards(path)$log_p, expected)
  expect_refusal(discover(saved(c("id,p", "a,<2e-16", "b,0.3"))), "not_a_number")
})

test_that("a column of p-values that is empty, or adjusted already, is pointed out", {
  expect_says(discover(data.frame(id = 1:3, pvalue = NA_real_)), '"pvalue" is empty')
  adjusted <- data.frame(padj = c(0.01, 0.5, 0.9))
  expect_says(discover(adjusted, columns = c(p = "padj")), "adjusted already")
})

test_that("the error for a file without p-values names its header, and not a remark", {
  path <- saved(c("# Analysis: counts", "#", "rsid info", "rs1 7", "rs2 9"), ".txt")
  expect_refusal(discover(path), "no_p_values", '"rsid" and "info"')
})

test_that("a result can be added to a file with several columns of p-values, or none", {
  screen <- saved(c("gene,neg.p,pos.p", "a,0.001,0.9", "b,0.5,0.4", "c,0.9,0.002"))
  hits <- discover(screen, columns = c(p = "pos.p"))
  added <- augment(hits, screen)
  expect_identical(added[1:3], read.csv(screen))
  expect_equal(added$p_adjusted, c(0.9, 0.6, 0.006))
  annotation <- saved(c("gene,pathway", "c,repair", "a,growth"))
  expect_identical(augment(hits, annotation)$rejected, c(TRUE, FALSE))
})

test_that("the rows of several fits are named by their groups, also where those are numbers", {
  skip_if_not_installed("broom")
  groups <- expand.grid(cyl = c(4, 6, 8), am = 0:1)[-6, ]
  tidied <- function(cyl, am) {
    fit <- lm(mpg ~ wt, mtcars[mtcars$cyl == cyl & mtcars$am == am, ])
    data.frame(cyl, am, broom::tidy(fit))
  }
  table <- do.call(rbind, Map(tidied, groups$cyl, groups$am))
  slopes <- table[table$term == "wt", ]
  expected <- paste("wt", groups$cyl, groups$am, sep = ":")
  hits <- discover(table, terms = "wt")
  expect_identical(hits$id, expected)
  expect_identical(discover(slopes)$id, expected)
  expect_equal(augment(hits, slopes[5:1, ])$p_adjusted, p.adjust(slopes$p.value, "BH")[5:1])
  expect_identical(discover(data.frame(id = 11:15, slopes[-(1:2)]))$id, 11:15)
})

test_that("voom's weights are not silently dropped", {
  skip_if_not_installed("limma")
  weighted <- limma::voom(matrix(rpois(600, 50), 100))
  expect_refusal(row_tests(weighted, rep(1:2, 3)), "argument", "weights")
})

test_that("a matrix of chi-squared tests is a table", {
  tests <- cbind(chisq = c(age = 0.2, sex = 9), df = 1, p = c(0.65, 0.0027))
  expect_equal(discover(tests)$p_adjusted, c(0.65, 0.0054), ignore_attr = TRUE)
  expect_equal(discover(cbind(F = p, P = p))$n, 6000)
})

test_that("p-values far weaker than their estimates are not blamed on df alone", {
  table <- transform(genes, p = ifelse(abs(z) > 2, p^runif(3000, 0.05, 0.3), runif(3000)))
  expect_no_guarantee(confint(discover(table)), "unknown_df", "standard errors may be too small")
})
