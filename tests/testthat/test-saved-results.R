test_that("results saved in format 1 print, tabulate and plot as fresh ones do", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))
  fresh <- result_of_each_class()
  for (name in names(saved)) {
    expect_identical(printed(saved[[name]]), printed(fresh[[name]]))
    if (name %in% c("summary", "prior", "rule")) {
      next
    }
    expect_equal(tidy(saved[[name]]), tidy(fresh[[name]]), tolerance = 1e-6)
    expect_draws(plot(saved[[name]]))
  }
  expect_equal(confint(saved$discoveries), fresh$intervals)
  expect_equal(predict(saved$rule, prostate), predict(fresh$rule, prostate))
})
