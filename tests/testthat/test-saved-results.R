expect_opens <- function(saved, fresh) {
  for (name in setdiff(names(saved), c("follow_up", "adaptive"))) {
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

# A saved plan keeps its numbers, which in format 2 may be those of a normal test and not a t test.
expect_plan_opens <- function(saved, fresh) {
  expect_says(saved, sprintf("should confirm %.2f of them", sum(saved$power)))
  expect_identical(tidy(saved)["id"], tidy(fresh)["id"])
  expect_named(saved, names(fresh))
  expect_true(all(
    saved$power >= fresh$power - 1e-9 & saved$size_needed <= fresh$size_needed + 1e-9
  ))
  expect_draws(plot(saved))
}

# Saved posteriors keep their numbers, which in format 2 took the fitted prior as known.
expect_adaptive_opens <- function(saved, fresh, hits) {
  expect_named(saved, names(fresh))
  expect_says(saved, "Posteriors for 11 estimates")
  expect_match(methods_text(saved), "Stephens 2017", fixed = TRUE)
  again <- sabayes(hits, attr(saved, "prior"))
  expect_equal(tidy(again), tidy(saved), tolerance = 1e-6)
  expect_equal(plan_follow_up(again)$power, plan_follow_up(saved)$power)
  expect_draws(plot(saved, rows = 1))
}

test_that("results saved in each format print, tabulate and plot as fresh ones do", {
  fresh <- result_of_each_class()
  for (format in seq_len(format_version)) {
    saved <- readRDS(test_path("fixtures", sprintf("format-%d.rds", format)))
    expect_opens(saved, fresh)
    if (!is.null(saved$adaptive)) {
      expect_adaptive_opens(saved$adaptive, fresh$adaptive, saved$discoveries)
    }
    if (!is.null(saved$follow_up)) expect_plan_opens(saved$follow_up, fresh$follow_up)
  }
})
