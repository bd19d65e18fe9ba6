mast_table <- function(genes) {
  table <- expand.grid(
    component = c("C", "D", "H", "logFC"),
    primerid = paste0("g", seq_len(genes)),
    contrast = "stimulated",
    stringsAsFactors = FALSE
  )
  table[["Pr(>Chisq)"]] <- ifelse(table$component == "logFC", NA, stats::runif(nrow(table))^3)
  table$coef <- ifelse(table$component %in% c("C", "H"), NA, 1)
  table
}

test_that("of MAST's components, the hurdle test is the family", {
  set.seed(1)
  table <- mast_table(30)
  is_hurdle <- table$component == "H"
  for (input in list(table, saved_table(table), data.frame(table))) {
    hits <- discover(input)
    expect_identical(hits$table$id, paste0("g", 1:30))
    expect_equal(hits$table$p_adjusted, p.adjust(table[is_hurdle, 4], "BH"))
    expect_says(hits, 'component = "H", and left out 90 other rows')
  }
  expect_identical(!is.na(augment(discover(table), table)$rejected), is_hurdle)
  expect_equal(expect_guarantee(discover(table[table$component == "D", ]))$n, 30)
})

test_that("a streamed file of MAST's gives the same", {
  set.seed(1)
  path <- saved_table(mast_table(6000))
  hits <- discover_shards(path)
  expect_equal(c(hits$n, hits$n_rejected), c(6000, discover(path)$n_rejected))
  expect_says(hits, 'component = "H", and left out 18,000 other rows')
})
