# Genes of very different sizes, interleaved, with ties, gaps and one p-value that underflows.
pairs_table <- function(rows = 60000) {
  set.seed(1)
  gene <- sample(400, rows, TRUE, rexp(400)^3)
  p <- signif(2 * pnorm(-abs(rnorm(rows, 4 * (gene %% 5 == 0 & runif(rows) < 0.2)))), 2)
  p[sample(rows, 50)] <- NA
  data.frame(
    variant_id = paste0("rs", sample(rows)),
    gene = paste0("g", gene),
    pval = replace(as.character(p), 45000, "1e-900")
  )
}

written <- function(table) {
  path <- tempfile(fileext = ".tsv")
  utils::write.table(table, path, sep = "\t", quote = FALSE, row.names = FALSE)
  path
}

expect_same_families <- function(streamed, held) {
  in_order <- function(x) x$families[order(x$families$family), ]
  families <- lapply(list(streamed, held), in_order)
  exact <- c("family", "size", "selected", "n_rejected", "level", "lead")
  expect_equal(families[[1]][exact], families[[2]][exact], ignore_attr = TRUE)
  small <- which(families[[2]]$p <= held$alpha)
  expect_equal(families[[1]]$log_p[small], families[[2]]$log_p[small])
  expect_true(all(families[[1]]$p >= families[[2]]$p, na.rm = TRUE))
  expect_setequal(streamed$id, held$id[which(held$rejected)])
  expect_equal(streamed$log_p_adjusted, held$log_p_adjusted[match(streamed$id, held$id)])
  shown <- c("n", "n_rejected", "n_missing", "status", "n_families")
  expect_equal(glance(streamed)[shown], glance(held)[shown])
}

test_that("streamed files give the families and the discoveries of the whole table", {
  pairs <- pairs_table()
  one <- written(pairs)
  # The last is too short to be scanned.
  several <- vapply(split(pairs, rep(1:3, c(29000, 30000, 1000))), written, "")
  withr::defer(unlink(c(one, several)))
  screen <- tapply(pmax(as.numeric(pairs$pval), 1e-9), pairs$gene, mean, na.rm = TRUE)^3
  settings <- list(
    list(),
    list(within = "holm"),
    list(screen = "bonferroni", alpha = 0.2),
    list(screen = screen, within = "holm", implied = 1, alpha = 0.4),
    list(n = c(2 * table(pairs$gene), absent = 10))
  )
  for (setting in settings) {
    run <- function(x, ...) {
      suppressWarnings(do.call(discover_families, c(list(x, "gene", ...), setting)))
    }
    held <- run(one)
    expect_identical(nrow(held$table), nrow(pairs))
    expect_gt(held$n_rejected, 10)
    expect_same_families(run(one, stream = TRUE), held)
    expect_same_families(run(several, stream = TRUE), held)
  }
  streamed <- discover_families(one, "gene", stream = TRUE)
  expect_says(streamed, "Only the discoveries are kept")
  with(
    streamed$families[streamed$families$selected, ],
    expect_identical(streamed$id[lead_row], lead)
  )
  expect_draws(plot(streamed))
})

test_that("a streamed file is checked as a table is", {
  pairs <- pairs_table()
  cut <- written(transform(pairs, pval = runif(nrow(pairs), 0, 0.4)))
  gap <- written(transform(pairs, gene = replace(gene, 50000, NA)))
  withr::defer(unlink(c(cut, gap)))
  expect_no_guarantee(discover_families(cut, "gene", stream = TRUE), "partial")
  expect_guarantee(discover_families(cut, "gene", stream = TRUE, n = table(pairs$gene)))
  expect_refusal(discover_families(cut, "gene", stream = TRUE, n = 2), "family_size")
  expect_refusal(discover_families(gap, "gene", stream = TRUE), "shard", "missing")
  expect_refusal(discover_families(cut, "genes", stream = TRUE), "shard", '"genes"')
  expect_refusal(discover_families(cut, "gene", stream = TRUE, screen = "cauchy"), "argument")
})
