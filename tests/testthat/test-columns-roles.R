awkward_path <- function(name) test_path("fixtures", "results", "awkward", name)
awkward <- function(name) read_results(awkward_path(name))

test_that("whole files under real headers are read unaided, and keep their guarantee", {
  discoveries <- c(
    maaslin3.tsv = 2,
    limma_varying_df.tsv = 4,
    seurat_prefiltered.csv = 2,
    cuffdiff.diff = 4,
    regenie_mixed_tests.regenie = 2,
    metal_rounded.tbl = 5,
    saige_spa.txt = 1,
    finngen.tsv = 5,
    msstats.tsv = 2,
    scanpy.csv = 5,
    plink1.assoc.logistic = 5,
    ldsc.sumstats = 5,
    gwas.vcf = 5,
    perseus.txt = 5,
    pgc_space_header_tab_rows.txt = 5
  )
  for (name in names(discoveries)) {
    hits <- expect_guarantee(discover(awkward(name)))
    expect_equal(hits$n_rejected, discoveries[[name]], label = name)
    expect_match(hits$table$id, "^(GENE[A-H]|rs90.|Taxon_.|Q0000.|X[0-9]+)$", label = name)
  }
})

test_that("each of those files has its own right value", {
  expect_says(discover(awkward("maaslin3.tsv")), "p = pval_individual")
  intervals <- confint(discover(awkward("limma_varying_df.tsv")))
  expect_equal(round(c(intervals$lower[1], intervals$upper[1]), 3), c(0.816, 2.984))
  expect_equal(intervals, confint(discover(read.delim(awkward_path("limma_varying_df.tsv")))))
  expect_equal(discover(awkward("seurat_prefiltered.csv"))$n, 20000)
  top <- expect_no_guarantee(discover(awkward("deseq2_top_rows.csv")), "partial", "at least 2,000")
  expect_equal(c(top$n, top$n_rejected), c(2000, 2))
  expect_equal(discover(awkward("cuffdiff.diff"))$n, 4)
  expect_says(discover(awkward("regenie_mixed_tests.regenie")), 'TEST = "ADD"')
  expect_caution(expect_says(discover(awkward("regenie_nan.regenie")), '"rs902"'), "missing_p")
  for (name in c(
    "metal_rounded.tbl",
    "pgc_space_header_tab_rows.txt",
    "gwas.vcf",
    "plink1.assoc.logistic"
  )) {
    hits <- discover(awkward(name))
    expect_equal(c(nrow(sabayes(hits)), hits$n, unique(hits$table$df)), c(5, 8, Inf))
  }
  expect_identical(discover(awkward("saige_spa.txt"))$table$df, rep(Inf, 3))
  finngen <- awkward("finngen.tsv")
  expect_equal(finngen$log_p[1] / log(10), -441.475)
  expect_identical(finngen$se, finngen$sebeta)
  expect_identical(finngen$id, finngen$rsids)
  expect_equal(awkward("plink1.assoc.logistic")$se[1], log(6.686) / 6.129)
  expect_equal(discover(read.delim(awkward_path("perseus.txt")))$n_rejected, 5)
  columns <- '"Gene Names", "Log Fold Change" and "Adjusted P-Value"'
  expect_refusal(awkward("adjusted_only_spaces.csv"), "no_p_values", columns)
})

test_that("an unknown tool's columns are read by their names, and confirmed by their values", {
  set.seed(1)
  table <- t_table(50, 9)
  expected <- discover(table)$table[1:6]
  unknown <- data.frame(
    label = table$gene,
    share = runif(50),
    shift = table$estimate,
    depth = rexp(50),
    shift_err = table$se
  )
  for (name in c("raw.P", "frequentist_add_pvalue", "P>|t|", "Sig.", "p-unc")) {
    renamed <- cbind(unknown, stats::setNames(table["p"], name), HetPVal = runif(50))
    expect_equal(discover(renamed)$table[1:6], expected)
    expect_equal(discover(through_csv(renamed))$table[1:6], expected)
  }
  estimates <- table[c("gene", "estimate", "se")]
  logs <- list(LOGP = -log10(table$p), log_pval = log(table$p))
  for (i in seq_along(logs)) {
    expect_equal(discover(data.frame(estimates, logs[i]))$table[1:6], expected)
  }
  expect_equal(
    discover(data.frame(estimates, p_lrt = runif(50), p_wald = table$p))$table$p,
    table$p
  )
  expect_equal(discover(data.frame(estimates, p_perm = sqrt(table$p)))$table$p, sqrt(table$p))
  both <- data.frame(estimates, p_lrt = runif(50), p_score = runif(50))
  expect_refusal(discover(both), "ambiguous_columns", '"p_lrt" or "p_score"')
  expect_refusal(
    discover(data.frame(estimates[1:2, ], p_perm = c("<0.001", "0.2"))),
    "not_a_number"
  )
  expect_equal(discover(data.frame(t = table$estimate / table$se, df = 9))$table$p, table$p)
})

test_that("a column is never used because its values happen to fit", {
  set.seed(1)
  table <- t_table(50, 9)
  unnamed <- data.frame(depth = table$estimate, width = table$se, p = table$p)
  expect_refusal(confint(discover(unnamed)), "no_standard_errors", "columns")
  named <- discover(unnamed, columns = c(estimate = "depth", se = "width"))
  expect_equal(named$table$df, rep(9, 50))
  unconfirmed <- data.frame(`effect (A)` = table$estimate, `sd (A)` = rexp(50), p = table$p)
  expect_null(discover(unconfirmed)$table[["se"]])
  estimates <- table[c("estimate", "se")]
  expect_refusal(discover(cbind(estimates, score = table$p)), "ambiguous_columns", '"score"')
  normal <- 2 * pnorm(-abs(table$estimate / table$se))
  expect_identical(names(discover(cbind(estimates, score = normal))$columns), c("estimate", "se"))
  ancombc <- discover(awkward("ancombc.csv"))
  expect_identical(ancombc$columns[["se"]], "se (B - A)")
  expect_equal(c(ancombc$n, ancombc$n_rejected), c(60, 17))
})

test_that("ids tell the rows apart", {
  p <- c(0.1, 0.2, 0.3, 0.4)
  id_of <- function(...) discover(data.frame(..., p = p))$table$id
  snp <- c("rs1", "rs1", "rs2", "rs2")
  expect_identical(id_of(taxon = letters[1:4]), letters[1:4])
  expect_identical(id_of(X = 1:4, taxon = letters[1:4]), letters[1:4])
  expect_identical(
    id_of(X = c(7157L, 672L, 675L, 1956L), note = letters[1:4]),
    c(7157L, 672L, 675L, 1956L)
  )
  expect_identical(id_of(term = "age", outcome = letters[1:4]), letters[1:4])
  expect_identical(id_of(SNP = snp, gene = c("a", "b")), paste0(snp, c(":a", ":b")))
  expect_identical(id_of(rsid = NA, variant_id = letters[1:4]), letters[1:4])
  expect_identical(id_of(CHR = 1, BP = 1e5 * 1:4, ID = "."), paste0("1:", 1:4, "00000"))
  expect_identical(id_of(SNP = snp), snp)
  expect_identical(discover(data.frame(SNP = snp, gene = c("a", "b"), p = p))$table$SNP, snp)
  ssf <- data.frame(chromosome = 1, base_pair_location = 1:4, neg_log_10_p_value = NA, p_value = p)
  expect_equal(discover(ssf)$table$p, p)
})

test_that("a row of totals is not a test, but a test of a total is", {
  table <- data.frame(
    scale = c("a", "b", "c"),
    estimate = c(0.5, 1.2, -0.4),
    se = 0.3,
    p = c(0.1, 0.001, 0.2)
  )
  totals <- rbind(table, data.frame(scale = "Total", as.list(colSums(table[-1]))))
  for (input in list(totals, totals[-4], through_csv(totals))) {
    expect_equal(discover(input)$n, 3)
  }
  expect_says(discover(totals), "The last row holds totals")
  expect_equal(discover(transform(table, scale = c("a", "b", "Total")))$n, 3)
})

test_that("the ALL study gives true printouts as a fit, a top table and a file", {
  for (package in c("ALL", "Biobase", "limma")) {
    skip_if_not_installed(package)
  }
  study <- new.env()
  suppressMessages(utils::data("ALL", package = "ALL", envir = study))
  samples <- Biobase::pData(study$ALL)
  kept <- startsWith(as.character(samples$BT), "B") & samples$mol.biol %in% c("BCR/ABL", "NEG")
  fusion <- samples$mol.biol[kept] == "BCR/ABL"
  fit <- limma::eBayes(limma::lmFit(Biobase::exprs(study$ALL)[, kept], model.matrix(~fusion)))
  all <- limma::topTable(fit, 2, Inf, sort.by = "none")
  found <- all$adj.P.Val <= 0.05
  theirs <- limma::topTable(fit, 2, Inf, sort.by = "none", confint = 1 - 0.05 * mean(found))[
    found,
  ]
  for (input in list(fit, all, through_csv(all))) {
    hits <- expect_guarantee(discover(input))
    expect_equal(hits$table$p_adjusted, all$adj.P.Val)
    intervals <- expect_guarantee(confint(hits))
    expect_identical(intervals$id, rownames(theirs))
    expect_close(intervals[c("lower", "upper")], theirs[c("CI.L", "CI.R")], 1e-6)
  }
  for (input in list(limma::topTable(fit, 2), through_csv(limma::topTable(fit, 2)))) {
    hits <- expect_no_guarantee(discover(input), "partial", "among at least 12,625 tests")
    expect_no_guarantee(confint(hits), "partial")
    expect_guarantee(confint(discover(input, n = 12625)))
  }
})
