# Long columns of text, logs and constants are made only when they are used.

ids <- replace(paste0("rs", 1:3000), c(2, 3), c("caf\u00e9", NA))
p <- rev(1:3000 / 3000)
lazy_table <- function() {
  path <- saved(c("p,note", paste(sprintf("%.17g", p), ids, sep = ",")))
  on.exit(unlink(path))
  read_results(path)
}

# `make check-memory` has R collect at every allocation of this code. Doing that to all of
# testthat too would take hours.
tortured <- function(code) {
  if (nzchar(Sys.getenv("SELINF_TORTURE"))) {
    gctorture(TRUE)
    on.exit(gctorture(FALSE))
  }
  code
}

test_that("lazy columns outlive their file, and act as plain ones", {
  uses <- list(
    identity,
    rev,
    sort,
    unique,
    anyNA,
    is.na,
    range,
    factor,
    function(x) x[c(3000, NA, 5000, 0, 2, 2)],
    function(x) x[-1],
    function(x) x[c(TRUE, NA, FALSE)],
    function(x) x[as.double(2000:1)][1500:1],
    function(x) match(x[9:1], x),
    function(x) c(x, x),
    function(x) matrix(x, 100),
    function(x) unserialize(serialize(x, NULL))
  )
  for (use in uses) {
    table <- lazy_table()
    gc(full = FALSE)
    expect_identical(tortured(use(table$note)), use(ids))
    expect_identical(tortured(use(table$log_p)), use(log(p)))
  }
})

test_that("changing a copy of a lazy column leaves the others as they were", {
  table <- lazy_table()
  changed <- table
  changed$note[1] <- "new"
  changed$log_p[1] <- 0
  expect_identical(c(changed$note[1:2], table$note[1]), c("new", ids[2:1]))
  expect_identical(c(changed$log_p[1:2], table$log_p[1]), c(0, log(p[2:1])))
  own <- p + 0
  hits <- discover(own)
  own[1] <- 1
  hits$table$p[2] <- 1
  expect_identical(hits$table$log_p, log(p))
})

test_that("lazy columns survive a collection at every allocation", {
  table <- lazy_table()
  gctorture(TRUE)
  found <- list(table$note[1:1500][c(1, 2, 1500)], table$log_p[1:1500][1500], table$note[[7]])
  gctorture(FALSE)
  expect_identical(found, list(ids[c(1, 2, 1500)], log(p[1500]), ids[7]))
})

test_that("what is saved is plain data, which opens without selinf", {
  table <- lazy_table()
  saveRDS(list(table, discover(table)), path <- withr::local_tempfile())
  code <- paste(
    "x <- readRDS(commandArgs(TRUE));",
    "cat(x[[1]]$note[3000], x[[2]]$table$log_p[3000] == log(1 / 3000), isNamespaceLoaded('selinf'))"
  )
  withr::local_envvar(R_TESTS = "")
  rscript <- file.path(R.home("bin"), "Rscript")
  output <- system2(rscript, shQuote(c("-e", code, path)), stdout = TRUE, stderr = TRUE)
  expect_identical(output, "rs3000 TRUE FALSE")
})

test_that("no string is made for a row that is not asked for", {
  path <- saved_table(gwas_table(1e5))
  discover(path)
  before <- gc()["Ncells", "used"]
  hits <- discover(path)
  printed(hits)
  expect_lt(gc()["Ncells", "used"] - before, 5e4)
  expect_identical(hits$table$id[1e5], "rs100000")
})

test_that("the core reads and makes lazy columns, and reads R's own", {
  table <- lazy_table()
  expect_identical(tortured(rs_sorted(table$log_p)), sort(log(p)))
  expect_identical(tortured(rs_sorted(as.double(3000:1))), as.double(1:3000))
  expect_identical(tortured(rs_read_numbers(as.character(1:30)))$value, as.double(1:30))
  expect_identical(tortured(rs_logs(p, numeric(), numeric())), log(p))
  joined <- tortured(rs_joined_text(list(table$note, 1:3000), FALSE))
  expect_identical(joined, paste(ids, 1:3000, sep = ":"))
  supports <- tortured(rs_exact_tests(list(c(0, 1), c(1, 2), c(0.5, 0.5)), "less"))$supports
  expect_equal(supports, list(c(0.5, 1), c(0.25, 0.75, 1)))
})

test_that("lazy columns outlive the namespace", {
  output <- in_new_process(quote({
    writeLines(c("p,note", paste0("0.5,rs", 1:3000)), path <- tempfile())
    table <- read_results(path)
    unloadNamespace("selinf")
    cat(table$note[3000], table$log_p[3000] == log(0.5))
  }))
  expect_identical(output, "rs3000 TRUE")
})

test_that("packed integers and verdicts act as plain ones", {
  counts <- c(rep(1L, 700), 1:700, 300L * 1:700, NA, -.Machine$integer.max, 5e4L * 1:898)
  path <- saved(c("p,count", paste(p, counts, sep = ",")))
  # Verdicts are packed only beyond four million.
  adjusted <- c(replace(p^3, 9, NA), rep(1, 4e6))
  uses <- list(
    identity,
    is.na,
    unique,
    function(x) range(x, na.rm = TRUE),
    function(x) sum(x > 0, na.rm = TRUE),
    function(x) mean(x[-9], na.rm = TRUE),
    function(x) x[[2999]],
    function(x) x[c(3000, NA, 5000, 0, 2, 2)],
    function(x) x[c(128L, 129L, NA, 3001L)],
    function(x) x[c(TRUE, NA, FALSE)],
    function(x) list(replace(x, 1, NA), x),
    function(x) unserialize(serialize(x, NULL))
  )
  for (use in uses) {
    column <- discover(path)$table$count
    expect_identical(tortured(use(column)), use(counts))
    expect_identical(tortured(use(at_most(adjusted, 0.05))), use(adjusted <= 0.05))
  }
  expect_identical(tortured(which(at_most(adjusted, 0.4))), which(adjusted <= 0.4))
  expect_identical(tortured(count_true(at_most(adjusted, 1))), length(adjusted) - 1L)
})

test_that("blanks and repeats are found in lazy text as in plain text", {
  text <- c(paste0("rs", 1:2990), "A", "A", ".", "#NA", NA, "", "{", "\u00e9", "NA", "z")
  lazy <- native(rs_joined_text(list(text), TRUE))
  expect_identical(tortured(is_blank(lazy)), is_blank(text))
  expect_identical(c(repeats(lazy), repeats(lazy[-2991])), c(TRUE, FALSE))
  expect_identical(lazy, text)
})
