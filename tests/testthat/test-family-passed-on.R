set.seed(1)
whole <- t_table(2000, 6, real = 20, effect = 9)
best <- head(whole[order(whole$p), ], 6)

test_that("a result passes on its size, through saveRDS() too", {
  hits <- unserialize(serialize(discover(best, n = 1e5), NULL))
  expect_equal(
    expect_guarantee(discover(hits, "holm"))$table$p_adjusted,
    p.adjust(best$p, "holm", 1e5)
  )
  expect_equal(expect_guarantee(ci_adjust(hits)), ci_adjust(best, n = 1e5))
  expect_equal(discover(hits, n = 500)$n, 500)
  expect_equal(discover(subset(hits, p < median(p)))$n, 1e5)
  expect_caution(q <- q_value(hits), "partial")
  expect_equal(q$qvalues, hits$table$p_adjusted)
  expect_equal(tidy(q)$log_q_value, hits$table$log_p_adjusted)
  counts <- discover(fisher_tests(hospitals), n = 50)
  expect_equal(p_discrete_adjust(counts), counts$table$p_adjusted)
})

test_that("shards pass on their size and their facts", {
  hits <- discover_shards(split(whole, 1:4), identity)
  again <- expect_guarantee(discover(hits, "holm"))
  expect_equal(again[c("n", "n_rejected")], discover(whole, "holm")[c("n", "n_rejected")])
  expect_equal(ci_adjust(hits)$lower, confint(hits)$lower)
  expect_identical(
    again$facts[c("df", "wald", "coverage")],
    list(df = "recovered", wald = TRUE, coverage = "part")
  )
  cut_by_reader <- function(shard) subset(through_csv(shard), p < 0.01)
  expect_equal(expect_guarantee(discover_shards(split(whole, 1:4), cut_by_reader))$n, 2000)
})

test_that("rows picked by their results keep the size of their family, and others do not", {
  file <- through_csv(whole)
  picked <- list(
    file[file$p < 0.01, ],
    subset(file, abs(estimate) > 1.5),
    head(file[order(file$p), c("id", "p")], 2),
    subset(discover(whole), rejected),
    predict(select_abs(3), whole)
  )
  for (rows in picked) {
    expect_equal(expect_guarantee(discover(rows))$n, 2000)
  }
  expect_says(discover(picked[[1]]), "picked from 2,000 tests")
  expect_equal(expect_guarantee(discover(file[501:900, ]))$n, 400)
  expect_caution(twice <- discover(rbind(file, file)), "repeated_rows")
  expect_equal(twice$n, 4000)
  expect_says(twice, "FDR <= 0.05")
  tests <- row_tests(matrix(rnorm(5000), 500))
  expect_equal(expect_guarantee(discover(tests[tests$p < 0.01, ]))$n, 500)
  more <- row_tests(matrix(rnorm(5000), 500))
  expect_equal(expect_guarantee(discover(rbind(tests, more)))$n, 1000)
})

test_that("a subset of a partial table is no better than the table", {
  file <- through_csv(whole[whole$p < 0.05, ])
  expect_no_guarantee(discover(file[file$p < 0.001, ]), "partial")
})

test_that("the columns that are printed are the columns that were used", {
  file <- through_csv(data.frame(SNP = c("a", "b"), P = c(0.1, 0.2), second = c(0.01, 0.7)))
  expect_says(discover(file), "Columns: id = SNP, p = P.")
  expect_says(discover(discover(file), "holm"), "Columns: id = SNP, p = P.")
  other <- discover(file, columns = c(p = "second"))
  expect_says(other, "Columns: id = SNP, p = second.")
  expect_equal(other$table$p, c(0.01, 0.7))
})

test_that("a result of format 1 gets its facts from its table and its fields", {
  as_format_1 <- function(result) {
    structure(unclass(result)[names(result) != "facts"], class = class(result))
  }
  expect_equal(discover(as_format_1(discover(best, n = 1e5)))$n, 1e5)
  partial <- as_format_1(suppressWarnings(discover(whole[whole$p < 0.05, ])))
  expect_no_guarantee(confint(partial), "partial")
})

test_that("arguments with names are matched by them", {
  r <- r_values(c(x = 1e-9, y = 1e-3), c(y = 0.9, x = 1e-5), n = 1e4)
  expect_equal(r, c(x = 4e-5, y = 1))
  expect_caution(r <- r_values(c(x = 1e-9, y = 1e-3), c(x = 1e-5), n = 1e4), "missing_rows")
  expect_equal(r, c(x = 2e-5, y = NA))
  p <- c(a = 0.001, b = 0.02, c = 0.4)
  values <- c(a = 3, b = 1, c = 2)
  studies <- cbind(one = p, two = p)
  calls <- list(
    function(x) p_adjust(p, "BH", weights = x),
    function(x) discover(data.frame(gene = names(p), p = p), importance = x)$table,
    function(x) discover_families(p, x > 1)$table,
    function(x) ci_adjust(values, x, n = 9, df = 2 * x),
    function(x) ci_adjust(values, 1, selected = x > 2),
    function(x) se_from_ci(values, x^2 + 1),
    function(x) binomial_tests(values, x + 1, x / 4)$p,
    function(x) partial_conjunction(studies, 2, sign = cbind(two = x - 1.5, one = 1)),
    function(x) partial_conjunction(t(studies), weights = x),
    function(x) row_tests(rbind(p), x > 2),
    function(x) p_discrete_adjust(p, as.list(p[names(x)]), "DBH")
  )
  for (call in calls) {
    expect_identical(call(values[c(3, 1, 2)]), call(values))
  }
  expect_refusal(p_adjust(p, "BH", weights = c(a = 1, b = 2, d = 3)), "names", '"c"')
  expect_equal(p_adjust(p, "BH", weights = c(u = 3, v = 1, w = 2)), calls[[1]](values))
})
