# Wrong results that have been corrected: a file's tool was forgotten, and reported as "selinf".
corrected <- sprintf("results$files$%d$2$source 1 string mismatch", 2:5)

# And a small family's adaptive posteriors took the prior as known. They keep their columns.
is_corrected <- function(breach) {
  breach %in%
    corrected |
    grepl("^results[$]adaptive[$](?!id|estimate).* Mean ", breach, perl = TRUE)
}

for (path in list.files(test_path("fixtures"), "^release-", full.names = TRUE)) {
  release <- readRDS(path)

  test_that(paste("the functions of", basename(path), "keep their arguments and defaults"), {
    signatures <- public_signatures()
    for (name in names(release$signatures)) {
      then <- release$signatures[[name]]
      now <- signatures[[name]]
      expect_true(name %in% names(signatures), label = name)
      expect_identical(now[names(then)], then, label = name)
      by_position <- seq_len(min(match("...", names(then)), length(then), na.rm = TRUE))
      expect_identical(names(now)[by_position], names(then)[by_position], label = name)
    }
  })

  test_that(paste("the results of", basename(path), "keep their classes, fields and values"), {
    results <- expect_silent(released_results(names(release$results)))
    found <- as.character(breaches(results, release$results, "results"))
    expect_identical(found[!is_corrected(found)], character())
  })
}

test_that("every export is among the released calls", {
  called <- c(all.names(as.expression(released_calls)), all.names(body(released_inputs)))
  expect_identical(setdiff(getNamespaceExports("selinf"), called), character())
})

test_that("a lost field, a moved column and a changed value are breaches", {
  then <- list(table = data.frame(a = 1, b = 2), n = 3)
  expect_null(breaches(list(table = data.frame(a = 1, b = 2, c = 0), n = 3, new = 1), then, "x"))
  expect_match(breaches(then["table"], then, "x"), "x$n", fixed = TRUE, all = TRUE)
  expect_match(breaches(list(table = then$table[2:1], n = 3), then, "x"), "other columns")
  expect_match(breaches(list(table = then$table, n = 3.001), then, "x"), "difference")
})
