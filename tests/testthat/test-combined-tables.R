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
  expect_no_guarantee(discover(bound), "partial", "several tables")
  shuffled <- lapply(markers, function(table) table[sample(nrow(table)), ])
  labelled <- cbind(ident = rep(letters[1:4], sapply(markers, nrow)), do.call(rbind, shuffled))
  expect_no_guarantee(discover(labelled), "partial", 'by = "ident"')
  genes <- transform(bound, gene = unlist(lapply(markers, rownames)))
  expect_no_guarantee(discover(genes[order(genes$p_val), ]), "partial", "several tables")
})

test_that("the genes that pass in any contrast are a cut, even where a contrast has no effects", {
  for (seed in 1:6) {
    set.seed(seed)
    long <- do.call(rbind, Map(cbind, contrast = 1:4, lapply(c(2, 2, 0, 0), gene_table)))
    expect_guarantee(discover(long))
    expect_no_guarantee(discover(long[long$gene %in% long$gene[long$pvalue < 0.05], ]), "partial")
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
