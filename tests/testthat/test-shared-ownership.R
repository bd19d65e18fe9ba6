skip_if_not_installed("data.table")

# Sorts a table and overwrites its numbers, in place.
scramble <- function(table) {
  data.table::setDT(table)
  data.table::setorderv(table, names(table)[2], -1)
  for (name in names(Filter(is.double, table))) {
    data.table::set(table, 1L, name, 0.5)
  }
}

frozen <- function(x) unserialize(serialize(x, NULL))

makers <- list(
  function(table) discover(table),
  function(table) discover(table$p, weights = table$se),
  function(table) discover(table, by = table$half),
  function(table) discover(table, threshold = 0.001),
  function(table) discover_families(table$p, table$half),
  function(table) q_value(table),
  function(table) local_fdr(table, nulltype = 0),
  function(table) ci_adjust(table, method = "bonferroni"),
  function(table) sabayes(table$estimate, prior_normal(), se = table$se),
  function(table) confint(discover(table)),
  function(table) augment(discover(table), table)
)

# Over 1,000 rows, some columns are lazy.
for (rows in c(600, 3000)) {
  test_that(paste("a result of", rows, "rows shares no memory with its input or its tables"), {
    set.seed(1)
    for (make in makers) {
      table <- cbind(z_tests(rows, 0.05), half = rep_len(1:2, rows))
      before <- frozen(table)
      expected <- frozen(make(frozen(table)))
      result <- make(table)
      scramble(as.data.frame(make(table)))
      if (is.data.frame(result)) {
        scramble(make(table))
      } else {
        scramble(tidy(result))
      }
      expect_identical(table, before)
      scramble(table)
      expect_equal(frozen(result), expected)
      columns <- if (is.data.frame(result)) result else result$table
      expect_identical(anyDuplicated(vapply(columns, rlang::obj_address, "")), 0L)
    }
  })
}

test_that("a result keeps its logs when the file's table that it came from is changed", {
  set.seed(2)
  table <- read_tests(z_tests(3000))
  logs <- log(table$p)
  hits <- discover(table)
  data.table::set(table, 1L, "p", 0.5)
  expect_equal(hits$log_p, logs)
})

test_that("the numbers of a file and of a result are shared until they are written to", {
  set.seed(3)
  table <- read_tests(cbind(z_tests(3000), count = 3000:1))
  before <- frozen(table)
  hits <- discover(table)
  expected <- frozen(hits)
  for (copy in list(tidy(hits), tidy(hits), table)) {
    expect_identical(copy$count[3000], 1L)
    data.table::set(copy, 3000L, c("count", "estimate"), list(0L, 9))
    expect_identical(c(copy$count[3000], copy$estimate[3000], copy$se[1]), c(0, 9, before$se[1]))
  }
  expect_equal(frozen(hits), expected)
})
