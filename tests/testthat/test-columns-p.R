raw_p <- c(0.00001234, 0.00141592, 0.0271828, 0.314159, 0.577215, 0.866025)

test_that("the logs of an adjusted column are not raw p-values", {
  adjusted <- p.adjust(raw_p, "BH")
  for (name in c("p.ajusted", "FDR")) {
    table <- data.frame(letters[1:6], signif(adjusted, 5), signif(-log10(adjusted), 5))
    names(table) <- c("name", name, "-log10(p)")
    for (input in list(table, saved_table(table))) {
      expect_error(discover(input), "logs of adjusted", class = "selinf_error_no_p_values")
    }
    expect_equal(discover(cbind(table, raw.pval = raw_p))$table$p, raw_p)
    table[[3]] <- -log10(raw_p)
    expect_equal(discover(table)$table$p, raw_p)
  }
})

test_that("of two forms of a p-value, the more exact is used", {
  p_of <- function(p, logs) discover(data.frame(pval = p, neg_log10_p = logs))$table$p
  expect_equal(p_of(round(raw_p, 3), -log10(raw_p)), raw_p)
  expect_equal(p_of(signif(raw_p, 2), -log10(raw_p)), raw_p)
  volcano <- data.frame(raw.pval = raw_p, log10_p = round(-log10(raw_p), 2))
  expect_identical(discover(volcano)$table$p, raw_p)
  expect_identical(p_of(raw_p, round(-log10(raw_p), 2)), raw_p)
  expect_identical(p_of(raw_p, -log10(raw_p)), raw_p)
  expect_identical(p_of(signif(raw_p, 2), c(NA, -log10(raw_p[-1]))), signif(raw_p, 2))
})

test_that("a file that was written from augment() reads back", {
  for (name in c("pval", "P", "p.value")) {
    table <- stats::setNames(data.frame(letters[1:6], raw_p), c("gene", name))
    hits <- discover(table)
    for (result in list(hits, discover_shards(saved_table(table)))) {
      again <- discover(saved_table(augment(result, table)))
      expect_equal(again$table$p_adjusted, hits$table$p_adjusted)
    }
  }
  differing <- data.frame(p = raw_p, pval = replace(raw_p, 3, 0.03))
  expect_error(discover(differing), class = "selinf_error_ambiguous_columns")
})
