expect_opens <- function(saved, fresh) {
  for (name in names(saved)) {
    expect_identical(printed(saved[[name]]), printed(fresh[[name]]))
    if (name %in% c("summary", "prior", "rule")) {
      next
    }
    # Later releases add columns at the end.
    table <- tidy(saved[[name]])
    expect_equal(table, tidy(fresh[[name]])[seq_along(table)], tolerance = 1e-6)
    expect_draws(plot(saved[[name]]))
  }
  expect_equal(confint(saved$discoveries), fresh$intervals)
  expect_equal(plan_follow_up(saved$posteriors)$power, fresh$follow_up$power)
  expect_equal(predict(saved$rule, prostate), predict(fresh$rule, prostate))
}

test_that("results saved in each format print, tabulate and plot as fresh ones do", {
  fresh <- result_of_each_class()
  for (format in seq_len(format_version)) {
    expect_opens(readRDS(test_path("fixtures", sprintf("format-%d.rds", format))), fresh)
  }
})
