# A tool's table of two tests of each gene, with noise in common. The first is adjusted.
analysis <- function(name, rows = 2000, real = 0.1, method = "BH") {
  effects <- 4.5 * (runif(rows) < real)
  noise <- rnorm(rows)
  first <- pnorm(-effects - noise)
  data.frame(
    gene = paste0("g", seq_len(rows)),
    contrast = name,
    first_p = first,
    padj = if (is.function(method)) method(first) else p.adjust(first, method),
    second_p = pnorm(-effects - 0.7 * noise - sqrt(0.51) * rnorm(rows))
  )
}

analyses <- function(count, ...) {
  lapply(seq_len(count), function(i) analysis(paste0("c", i), real = runif(1, 0.02, 0.2), ...))
}

# Bound together in their order and in that of p, and as shards.
pooled_calls <- function(tables, p) {
  columns <- c(p = p)
  bound <- do.call(rbind, tables)
  list(
    function() discover(bound, columns = columns),
    function() discover(bound[order(bound[[p]]), ], columns = columns),
    function() discover_shards(tables, identity, columns = columns)
  )
}

cuts <- list(
  function(table) table[table$first_p < 0.05, ],
  function(table) table[table$first_p < 0.2, ],
  function(table) table[table$padj < 0.05, ],
  function(table) table[table$padj < 0.25, ],
  function(table) head(table[order(table$first_p), ], 10),
  function(table) head(table[order(table$first_p), ], 200)
)

test_that("pooled tables that were each cut have no guarantee, for either of their tests", {
  set.seed(1)
  for (whole in list(analyses(3), analyses(20))) {
    for (tables in lapply(cuts, function(cut) lapply(whole, cut))) {
      for (call in c(pooled_calls(tables, "first_p"), pooled_calls(tables, "second_p"))) {
        expect_no_guarantee(call(), "partial")
      }
    }
  }
})

test_that("cut tables among a whole one get no plain guarantee", {
  set.seed(2)
  whole <- analyses(3)
  for (cut in cuts[-5]) {
    for (call in pooled_calls(c(whole[1], lapply(whole[-1], cut)), "second_p")) {
      expect_not_proven(call())
    }
  }
})

test_that("a cut by another test shows without an adjusted column, or in that column alone", {
  set.seed(3)
  whole <- analysis("a", 5000)
  own <- c(p = "second_p")
  cut <- cuts[[1]](whole)[c("first_p", "second_p")]
  expect_no_guarantee(discover(cut, columns = own), "partial", '"first_p" stop short at 0.05')
  as_logs <- data.frame(first_log10p = -log10(cut$first_p), second_p = cut$second_p)
  expect_no_guarantee(discover(as_logs, columns = own), "partial", "stop short at 0.05")
  adjusted_later <- transform(cut, second_fdr = p.adjust(second_p, "BH"))
  expect_no_guarantee(discover(adjusted_later, columns = own), "partial", "stop short")
  by_adjusted <- cuts[[3]](whole)[c("padj", "second_p")]
  expect_conditional(discover(by_adjusted, columns = own), 'values in column "padj" are small')
  expect_guarantee(discover(cut, columns = own, n = 5000))
})

test_that("rows of a file that was cut by another test do not take its size for the family's", {
  set.seed(4)
  own <- c(p = "second_p")
  read <- read_results(saved_table(cuts[[1]](analysis("a", 5000))), columns = own)
  expect_no_guarantee(discover(read[read$p < 0.01, ]), "partial")
  read <- read_results(saved_table(analysis("a", 5000)), columns = own)
  expect_equal(expect_guarantee(discover(read[read$first_p < 0.05, ]))$n, 5000)
})

test_that("Bonferroni's size is that of one table where several are pooled", {
  set.seed(5)
  markers <- do.call(rbind, lapply(analyses(3, method = "bonferroni"), cuts[[1]]))[1:4]
  expect_no_guarantee(discover(markers), "partial", 'by = "contrast"')
  expect_equal(expect_silent(discover(markers, by = "contrast"))$n, 6000)
  expect_equal(expect_guarantee(discover(markers[markers$contrast == "c1", ]))$n, 2000)
  expect_guarantee(discover(markers, n = 6000))
  names(markers)[2] <- "drug"
  expect_no_guarantee(discover(markers), "partial", 'by = "drug"')
  expect_no_guarantee(
    discover_shards(saved_table(markers)),
    "partial",
    'separately for each "drug"'
  )
  annotated <- transform(markers[markers$drug == "c1", -2], biotype = ifelse(padj < 1, "a", "b"))
  expect_equal(expect_guarantee(discover(annotated))$n, 2000)
})

test_that("whole tables keep their guarantee when pooled, however they were adjusted", {
  set.seed(6)
  weighted <- function(p) p.adjust(pmin(p / rep_len(c(0.1, 1.9), length(p)), 1), "BH")
  methods <- c(
    setdiff(p.adjust.methods, c("fdr", "hommel")),
    weighted,
    function(p) 1 - (1 - p)^length(p),
    function(p) 0.8 * p.adjust(p, "BH"),
    function(p) round(p.adjust(p, "BH"), 3),
    function(p) pmax(p.adjust(p, "BH"), 1e-3),
    function(p) replace(p, seq_along(p) %% 2 == 0, NA) |> p.adjust("BH")
  )
  for (method in methods) {
    for (sizes in list(c(2000, 300, 700), sample(2:30, 60, replace = TRUE))) {
      real <- runif(1, 0, 0.7)
      tables <- Map(analysis, seq_along(sizes), sizes, real, list(method))
      bound <- do.call(rbind, tables)
      expect_guarantee(discover(bound, columns = c(p = "second_p")))
      expect_guarantee(discover(bound[1:4]))
      # A shard is also judged alone, and a few rows cannot show that a column has a floor.
      if (min(sizes) > 100) {
        expect_guarantee(discover_shards(tables, identity, columns = c(p = "first_p")))
      }
    }
  }
})

test_that("a small shard of the strongest rows does not make a whole family look cut", {
  set.seed(7)
  whole <- analysis("a", 1e5)
  shards <- split(whole, whole$first_p > 0.01)
  expect_guarantee(discover_shards(shards, identity, columns = c(p = "second_p")))
})

test_that("p-values that are small by their nature, or from other samples, are no cut", {
  set.seed(8)
  for (genes in c(30, 100, 1000, 20000)) {
    least <- rbeta(genes, 1, 200) * ifelse(runif(genes) < 0.3, 1e-6, 1)
    per_gene <- data.frame(pval_nominal = least, pval_beta = pbeta(least, 1, 200))
    per_gene$qval <- 0.7 * p.adjust(per_gene$pval_beta, "BH")
    per_gene$main_p <- pnorm(-rnorm(genes, 5))
    expect_guarantee(discover(per_gene, columns = c(p = "pval_beta")))
  }
  stages <- data.frame(p_discovery = runif(200, 0, 1e-4), p_replication = mixed_p(200, 0.3, 3))
  expect_guarantee(discover(stages, columns = c(p = "p_replication")))
})
