# DESeq2's table for 2,000 genes, of which the first hundred have this effect.
gene_table <- function(effect) {
  estimate <- rnorm(2000, rep(c(effect, 0), c(100, 1900)), 0.3)
  p <- 2 * pnorm(-abs(estimate / 0.3))
  data.frame(
    gene = paste0("g", 1:2000),
    baseMean = 100,
    log2FoldChange = estimate,
    lfcSE = 0.3,
    stat = estimate / 0.3,
    pvalue = p,
    padj = p.adjust(p, "BH")
  )
}

test_that("rows that are picked from several results do not take the size of the first", {
  set.seed(1)
  tables <- lapply(c(2, 0, 1), gene_table)
  results <- lapply(tables, function(table) discover(table[-7]))
  pickings <- list(
    function(result) subset(result, p < 0.05),
    function(result) suppressMessages(subset(result, rank(p) <= 3)),
    function(result) subset(result, abs(estimate) > 0.2)
  )
  for (pick in pickings) {
    expect_equal(expect_guarantee(discover(pick(results[[1]])))$n, 2000)
    for (order in list(1:2, 2:3, c(3, 1))) {
      bound <- do.call(rbind, lapply(results[order], pick))
      hits <- expect_no_guarantee(discover(bound), "partial", "several results")
      expect_no_guarantee(discover_shards(list(bound), identity), "partial")
      expect_no_guarantee(discover(suppressMessages(subset(hits, p < 0.01))), "partial")
      stated <- expect_guarantee(discover(bound, n = 4000))
      strongest <- suppressMessages(subset(stated, p < 0.01))
      expect_equal(expect_guarantee(discover(strongest))$n, 4000)
    }
  }
  whole <- do.call(rbind, lapply(results, subset, TRUE))
  expect_equal(expect_guarantee(discover(whole))$n, 6000)
})

test_that("a stated size is not that of several such tables", {
  set.seed(2)
  part <- function() subset(discover(runif(30, 0, 0.01), n = 3000), TRUE)
  expect_equal(expect_guarantee(discover(part()))$n, 3000)
  expect_no_guarantee(discover(rbind(part(), part())), "partial", "several results")
})

test_that("rows keep their family's size when selinf has changed their p-values", {
  set.seed(3)
  tests <- row_tests(matrix(rnorm(6000), 1000), rep(1:2, 3))
  moderated <- moderate(tests)
  expect_equal(expect_guarantee(discover(moderated[moderated$p < 0.05, ]))$n, 1000)
})

test_that("naming one column of a merged table picks the others that have its mark", {
  set.seed(4)
  first <- gene_table(2)
  second <- transform(gene_table(-2), lfcSE = 0.6, log2FoldChange = 2 * log2FoldChange)
  standard <- function(result) result$table[c("estimate", "se", "p", "p_adjusted")]
  expected <- standard(discover(second))
  for (marked in list(paste0(names(second), "_B"), paste0("B.", names(second)))) {
    wide <- cbind(first, setNames(second, marked)[-1])
    for (columns in list(c(p = marked[6]), c(estimate = marked[3]))) {
      expect_equal(standard(expect_guarantee(discover(wide, columns = columns))), expected)
      expect_equal(standard(discover(saved_table(wide), columns = columns)), expected)
      expect_equal(standard(discover(read_results(saved_table(wide)), columns = columns)), expected)
    }
    expect_equal(standard(discover(wide)), standard(discover(first)))
    expect_equal(discover(wide, columns = c(p = marked[6]))$table$lfcSE, first$lfcSE)
  }

  no_se <- cbind(first, setNames(second, paste0(names(second), "_B"))[c(3, 6)])
  expect_null(discover(no_se, columns = c(p = "pvalue_B"))$table[["se"]])
  other_test <- transform(first, pvalue_gc = pmin(2 * pvalue, 1))
  expect_equal(discover(other_test, columns = c(p = "pvalue_gc"))$table$se, first$lfcSE)
})

test_that("stacked markers do not take the size of one cluster, however they were bound", {
  set.seed(5)
  markers <- replicate(4, simplify = FALSE, {
    p <- gene_table(1.2)$pvalue
    table <- data.frame(p_val = p, p_val_adj = pmin(2000 * p, 1), row.names = paste0("G", 1:2000))
    table[order(p)[seq_len(sum(p < 0.01))], ]
  })
  expect_equal(expect_guarantee(discover(markers[[1]]))$n, 2000)
  bound <- do.call(rbind, markers)
  expect_says(discover(bound), "If the table stacks several analyses")
  shuffled <- lapply(markers, function(table) table[sample(nrow(table)), ])
  labelled <- cbind(ident = rep(letters[1:4], sapply(markers, nrow)), do.call(rbind, shuffled))
  expect_no_guarantee(discover(labelled), "partial", 'by = "ident"')
  genes <- transform(bound, gene = unlist(lapply(markers, rownames)))
  expect_no_guarantee(discover(genes[order(genes$p_val), ]), "partial", "several tables")
})

test_that("the genes that pass in any contrast get no plain guarantee", {
  for (seed in 1:6) {
    set.seed(seed)
    long <- do.call(rbind, Map(cbind, contrast = 1:4, lapply(c(2, 2, 0, 0), gene_table)))
    expect_guarantee(discover(long))
    passing <- long[long$gene %in% long$gene[long$pvalue < 0.05], ]
    expect_not_proven(discover(passing))
  }
})

test_that("rows that a join has repeated are pointed out, in the paper too", {
  set.seed(6)
  genes <- gene_table(2)
  terms <- data.frame(gene = rep(genes$gene, rep(c(10, 1), c(100, 1900))))
  joined <- merge(genes, transform(terms, pathway = paste0("t", seq_along(gene))))
  expect_caution(hits <- discover(joined), "repeated_rows")
  expect_match(methods_text(hits), "not of distinct findings")
  once <- suppressMessages(subset(hits, !duplicated(gene)))
  expect_no_match(printed(expect_guarantee(discover(once))), "repeat")

  long <- rbind(cbind(contrast = "a", genes), cbind(contrast = "b", gene_table(0)))
  expect_guarantee(discover(transform(long, pvalue = pmax(round(pvalue, 2), 0.01))[-8]))
  named <- suppressWarnings(discover(merge(long, terms)))
  expect_setequal(named$table$id, genes$gene)
})

test_that("groups and weights that are made from the results have no guarantee", {
  set.seed(7)
  genes <- gene_table(1)
  change <- genes$log2FoldChange
  made <- list(
    abs(change) > 0.5,
    sign(change) * (abs(change) > 0.5),
    genes$pvalue < 0.05,
    sign(change) * (genes$padj < 0.05 & abs(change) > 1)
  )
  for (groups in made) {
    expect_no_guarantee(discover(genes, by = groups), "groups_from_results")
  }
  # A two-sided p-value says nothing about the sign, and a list from before may hold the real ones.
  for (groups in list(change > 0, seq_along(change) <= 100, rep(1:4, 500))) {
    expect_silent(discover(genes, by = groups))
  }
  expect_no_guarantee(discover(genes, weights = abs(change)), "weights_from_results")
  expect_no_guarantee(discover(genes, importance = -log(genes$pvalue)), "weights_from_results")
  expect_guarantee(discover(genes, weights = abs(gene_table(1)$stat)))
})

test_that("the rows of one result keep its size when they are rounded or renamed", {
  hits <- discover(prostate)
  rows <- suppressMessages(subset(hits, p < 0.01))
  edits <- list(p = signif(rows$p, 3), p = round(rows$p, 8), id = rows$id %/% 50)
  for (i in seq_along(edits)) {
    edited <- rows
    edited[[names(edits)[i]]] <- edits[[i]]
    expect_equal(expect_guarantee(discover(edited))$n, 6033)
  }
  rows$p <- 1.1 * rows$p
  expect_equal(expect_no_guarantee(discover(rows), "partial")$n, 6033)
})

test_that("weak rows of another result show among thousands of strong ones", {
  set.seed(8)
  picked <- function(p) suppressMessages(subset(discover(p), p < 0.01))
  strong <- picked(mixed_p(10000, 0.4, 6))
  expect_equal(expect_guarantee(discover(strong))$n, 10000)
  expect_no_guarantee(discover(rbind(strong, picked(runif(10000)))), "partial", "several results")
})

test_that("a whole table is no part for having another's hits joined on", {
  set.seed(9)
  genes <- gene_table(2)
  hits <- gene_table(2)
  for (kept in list(hits$pvalue < 0.05, hits$padj < 0.1)) {
    for (joined in list(c(1, 3, 6, 7), c(1, 7))) {
      wide <- merge(
        genes[-7],
        hits[kept, joined],
        by = "gene",
        all.x = TRUE,
        suffixes = c("", "_B")
      )
      names(wide)[names(wide) == "padj"] <- "padj_B"
      expect_guarantee(discover(wide))
    }
  }
})

test_that("labels that follow the results do not make one table of markers look stacked", {
  set.seed(10)
  p <- sort(runif(500)^8 / 100)
  markers <- data.frame(p_val = p, avg_log2FC = rnorm(500), p_val_adj = pmin(1, 2e4 * p))
  markers$gene_group <- sample(c("a", "b"), 500, replace = TRUE)
  markers$passes <- ifelse(markers$p_val_adj < 0.05, "yes", "no")
  markers$direction <- ifelse(markers$avg_log2FC > 0, "up", "down")
  expect_equal(expect_guarantee(discover(markers))$n, 2e4)
  expect_equal(expect_guarantee(discover(markers[order(markers$avg_log2FC), ]))$n, 2e4)
})

test_that("joined results, and tables that both have marks, give the chosen table's estimates", {
  set.seed(11)
  tables <- lapply(c(2, -2), gene_table)
  results <- lapply(tables, function(table) subset(discover(table), TRUE))
  expected <- results[[2]][c("estimate", "se", "p")]
  read <- function(table, p) discover(table, columns = c(p = p))$table[names(expected)]
  joined <- results[[1]]
  joined[paste0(names(joined), "_B")] <- results[[2]]
  expect_equal(read(joined, "p_B"), expected, ignore_attr = TRUE)
  both <- merge(tables[[1]], tables[[2]], by = "gene", sort = FALSE)
  expect_equal(read(both, "pvalue.y"), expected, ignore_attr = TRUE)

  limma <- with(tables[[2]], data.frame(logFC = log2FoldChange, t = stat, P.Value = pvalue, B = 0))
  expect_equal(read(cbind(tables[[1]], limma), "P.Value"), expected, ignore_attr = TRUE)
})

# PLINK 2's table for 50 variants.
plink_table <- function(is_logistic) {
  beta <- rnorm(50, 0.5, 0.1)
  se <- runif(50, 0.1, 0.2)
  table <- data.frame(ID = paste0("rs", 1:50), A1 = "A", AX = "G", TEST = "ADD", OBS_CT = 1e6)
  table[if (is_logistic) c("OR", "LOG(OR)_SE") else c("BETA", "SE")] <-
    list(if (is_logistic) exp(beta) else beta, se)
  cbind(table, P = 2 * pnorm(-abs(beta / se)))
}

test_that("merged traits keep their own standard errors and alleles", {
  set.seed(12)
  linear <- plink_table(FALSE)
  logistic <- plink_table(TRUE)
  merged <- merge(linear, logistic, by = "ID", suffixes = c("", "_cc"), sort = FALSE)
  expect_equal(discover(merged)$table$se, linear$SE)
  expect_equal(discover(merged, columns = c(p = "P_cc"))$table$estimate, log(logistic$OR))

  turned <- transform(linear, A1 = "G", AX = "A", BETA = -BETA)
  merged <- merge(linear, turned, by = "ID", suffixes = c("", "_B"))
  studies <- align_studies(list(a = merged, b = merged), columns = list(b = c(p = "P_B")))
  expect_equal(studies$estimate[, 1], studies$estimate[, 2])
})

test_that("augment() gives a variant's results to its own row, and not to its covariates'", {
  set.seed(13)
  for (is_logistic in c(FALSE, TRUE)) {
    file <- rbind(plink_table(is_logistic), replace(plink_table(is_logistic), "TEST", "age"))
    hits <- discover(file, n = 50)
    added <- suppressWarnings(augment(hits, file))
    expect_identical(added$rejected, c(hits$table$rejected, rep(NA, 50)))
    added <- suppressWarnings(augment(confint(hits, exponentiate = is_logistic), file))
    expect_identical(!is.na(added$lower), c(hits$table$rejected, logical(50)))
  }
})

test_that("subset() reads a result's columns through lapply() too", {
  hits <- discover(prostate)
  p <- 1
  expect_identical(lapply(list(hits), subset, rejected)[[1]], subset(hits, rejected))
  expect_equal(nrow(lapply(list(hits), subset, p < 0.01)[[1]]), sum(prostate$p < 0.01))
  level <- 0.01
  expect_named(subset(hits, p < level, select = c(id, p)), c("id", "p"))
})
