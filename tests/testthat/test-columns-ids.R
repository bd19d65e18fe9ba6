with_p <- function(table) cbind(table, pvalue = seq_len(nrow(table)) / (nrow(table) + 1))
ids_of <- function(...) read_results(saved_table(with_p(data.frame(...))))$id

test_that("a constant is no id", {
  peaks <- data.frame(Chrom = "chr1", Start = 1:3 * 1000, End = 1:3 * 1000 + 500, Name = "DiffBind")
  expect_identical(ids_of(peaks), sprintf("chr1:%d000:%1$d500", 1:3))
  expect_identical(ids_of(gene = rep("TP53", 3)), 1:3)
  remarks <- as.data.frame(matrix("text", 3, 15, dimnames = list(NULL, LETTERS[12:26])))[-5]
  expect_identical(ids_of(remarks, SNPS = c("rs1", "chr1:5", "rs3")), c("rs1", "chr1:5", "rs3"))
})

test_that("an id has as many columns as it takes", {
  grid <- expand.grid(variant_id = c("v1", "v2"), gene_id = c("A", "B"), tissue = c("lung", "skin"))
  expect_identical(ids_of(grid), do.call(paste, c(grid, sep = ":")))
  pairs <- data.frame(variant = c("v1", "v2"), gene_id = rep(c("A", "B"), each = 2))
  pairs$rsid <- c("rs1", NA)
  expect_identical(ids_of(pairs), c("A:v1", "A:v2", "B:v1", "B:v2"))
  twice <- rbind(pairs, list("v1", "A", "rs9"))
  expect_identical(ids_of(twice)[c(1, 5)], c("A:v1:rs1", "A:v1:rs9"))
  expect_equal(anyDuplicated(ids_of(twice)), 0)
})

test_that("a gene's best variant is named by the gene", {
  best <- data.frame(gene_id = c("A", "B"), variant_id = paste0("v", 1:4), pval_beta = 1:4 / 10)
  read <- read_results(saved_table(best[1:2, ]))
  expect_identical(c(read$id, read$variant_id), c("A", "B", "v1", "v2"))
  best$tissue <- rep(c("lung", "skin"), each = 2)
  expect_identical(read_results(saved_table(best))$id, paste0(best$gene_id, ":", best$tissue))
})

test_that("an id beyond ASCII is matched in the C locale", {
  skip_on_os("windows")
  path <- saved(c("gene,p", "caf\u00e9,0.001", "b,0.9"))
  locale <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", locale))
  Sys.setlocale("LC_CTYPE", "C")
  own <- utils::read.csv(path)
  expect_identical(augment(discover(path), own[2:1, ])$rejected, c(FALSE, TRUE))
  expect_identical(augment(discover(own), path)$rejected, c(TRUE, FALSE))
})

test_that("the columns of an id reach intervals and posteriors", {
  set.seed(1)
  keys <- expand.grid(variant_id = 1:5, gene_id = LETTERS[1:6], tissue = c("lung", "skin"))
  keys$variant_id <- paste0("chr1:", keys$variant_id)
  table <- cbind(keys, estimate = rnorm(60, c(0, 0, 5)), se = 1)
  hits <- discover(table)
  found <- as.list(keys[hits$rejected, ])
  for (report in list(
    confint(hits),
    confint(hits, method = "conditional"),
    ci_adjust(table, selected = hits$rejected),
    sabayes(hits, prior_normal())
  )) {
    expect_equal(as.list(report)[names(keys)], found, ignore_attr = "out.attrs")
    expect_equal(expect_silent(augment(report, table))$lower[hits$rejected], report$lower)
  }
})
