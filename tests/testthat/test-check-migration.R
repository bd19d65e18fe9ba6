saved <- readRDS(test_path("fixtures", "format-2-doubts.rds"))
fresh <- results_with_doubts()

test_that("doubts and notes that were saved as sentences print as fresh ones do", {
  for (name in setdiff(names(saved), c("prior", "rows"))) {
    expect_identical(printed(saved[[name]]), printed(fresh[[name]]), label = name)
  }
  expect_says(saved$prior, "The estimates look selected")
  expect_refusal(methods_text(saved$edited), "argument", "cut or edited")
})

test_that("they still withhold, warn and give way to a stated size", {
  expect_identical(glance(saved$partial)$status, "withheld")
  expect_no_guarantee(confint(saved$partial), "partial", "at least 300")
  expect_no_guarantee(sabayes(prostate[1:3, ], saved$prior), "selected_only")
  expect_caution(discover(saved$repeated, "holm"), "repeated_rows")
  expect_guarantee(discover(saved$partial, n = 300))
  expect_no_match(printed(discover(saved$picked, n = 500)), "picked from")
  expect_no_match(printed(discover(saved$fit, terms = "wt")), "intercept")
  expect_equal(discover(saved$rows), fresh$picked, ignore_attr = TRUE, tolerance = 1e-12)
  again <- suppressWarnings(lapply(list(saved, fresh), function(x) replicability(x$studies)))
  expect_identical(printed(again[[1]]), printed(again[[2]]))
})

test_that("every saved result has the paragraph that a fresh one has", {
  formats <- lapply(sprintf("format-%d.rds", 1:2), function(name) {
    readRDS(test_path("fixtures", name))
  })
  now <- c(result_of_each_class(), fresh)
  undescribed <- c("summary", "prior", "rule", "follow_up", "simulation", "rows", "edited")
  # The first was saved without the name of its statistic, and the second under another prior.
  undescribed <- c(undescribed, "resampled", "adaptive")
  for (then in c(formats, list(saved))) {
    for (name in setdiff(names(then), undescribed)) {
      expect_identical(methods_text(then[[name]]), methods_text(now[[name]]), label = name)
    }
  }
})
