test_that("an answer is worked out once, and is right after it has been forgotten", {
  calls <- 0
  doubled <- remembering(function(x) {
    calls <<- calls + 1
    2 * x
  })
  expect_identical(c(doubled(1), doubled(2), doubled(1)), c(2, 4, 2))
  expect_equal(calls, 2)
  asked <- rep(seq_len(remembered_answers + 3), 2)
  expect_identical(vapply(asked, doubled, 0), 2 * asked)
  expect_length(environment(doubled)$latest, remembered_answers)
})

test_that("a header that is renamed in place is read anew", {
  skip_if_not_installed("data.table")
  table <- data.table::data.table(gene = c("a", "b"), p_first = c(0.001, 0.9), other = c(0.7, 0.6))
  expect_identical(is_p_name(names(table)), c(FALSE, TRUE, FALSE))
  expect_identical(discover(table)$p, c(0.001, 0.9))
  data.table::setnames(table, c("gene", "other", "p_first"))
  expect_identical(is_p_name(names(table)), c(FALSE, FALSE, TRUE))
  expect_identical(discover(table)$p, c(0.7, 0.6))
})

test_that("one header gets the reading that each table's own values call for", {
  estimate <- c(0.5, 1.2, 2, 3)
  tables <- lapply(list(estimate, log(estimate)), function(tested) {
    data.frame(estimate, se = 0.9, p = 2 * pnorm(-abs(tested) / 0.9))
  })
  for (round in 1:2) {
    expect_equal(discover(tables[[1]])$estimate, estimate)
    expect_equal(discover(tables[[2]])$estimate, log(estimate))
  }
})
