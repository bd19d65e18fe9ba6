hits <- discover(prostate)
intervals <- confint(hits)

test_that("numeric ids print in full, and `digits` takes effect", {
  table <- data.frame(id = c(1e5, 2e5, 300001), estimate = c(5, 6, 7.654321), se = 1)
  expect_says(discover(table), "300001")
  expect_says(confint(discover(table)), "100000")
  expect_output(print(discover(table), digits = 7), "7.654321")
  expect_output(print(discover(c(a = -500.5), scale = "log10"), digits = 5), "3.1623e-501")
})

test_that("a guarantee is never printed as if it covered other rows", {
  both <- rbind(intervals, confint(hits, method = "none"))
  expect_identical(class(both), "data.frame")
  expect_equal(nrow(both), 42)
  for (part in list(intervals[intervals$lower > 0, ], subset(intervals, lower > 0))) {
    expect_says(part, sprintf("of 21 rows. This is a subset of %d.", sum(intervals$lower > 0)))
    expect_draws(plot(part))
  }
  expect_no_match(printed(intervals[order(intervals$lower), ]), "subset")
  expect_identical(tidy(intervals), as.data.frame(intervals))
})

test_that("a subset of bounds prints the rows that were asked for", {
  bounds <- replicability(t2d[c("id", "WTCCC1", "WTCCC2", "DGI", "Fusion")], n = 4e5)
  for (id in bounds$id[bounds$u_max == 0]) {
    expect_says(bounds[bounds$u_max == 0, ], paste(id, 0))
  }
  expect_equal(sum(bounds$u_max == 0), 2)
})

test_that("subset() and head() of discoveries work on their table", {
  p <- "not the column"
  limit <- 1e-5
  expect_identical(subset(hits, p < limit, id), subset(tidy(hits), p < limit, id))
  expect_equal(nrow(subset(hits, rejected)), 21)
  expect_identical(head(hits, 3), tidy(hits)[1:3, ])
})

test_that("a table with supports survives write.csv()", {
  tests <- fisher_tests(hospitals)
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(discover(tests), path, row.names = FALSE)
  read <- read.csv(path)
  expect_equal(read$p, tests$p)
  expect_equal(as.numeric(strsplit(read$support[2], "|", fixed = TRUE)[[1]]), tests$support[[2]])
})

test_that("log axes start above zero, and pairs have a forest plot", {
  expect_draws(plot(hits, log = "xy"))
  expect_draws(plot(hits, "adjusted", log = "y"))
  expect_draws(plot(pairwise_tests(chickwts$weight, chickwts$feed, "BH"), xlab = "Grams"))
})
