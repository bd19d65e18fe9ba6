random_column <- function(rows) {
  words <- c("a", "b c", "d,e", "f;g", "caf\u00e9", "h\ti", "#j", "'k", "7x")
  column <- switch(
    sample(5, 1),
    sample(-1e6:1e6, rows),
    # fread() makes text of a column that has a whole number of 19 digits.
    rnorm(rows) * 10^sample(c(-200:5, 30:200), rows, replace = TRUE),
    round(runif(rows), 3),
    runif(rows) < 0.5,
    paste0(sample(words, rows, replace = TRUE), sample(words, rows, replace = TRUE))
  )
  replace(column, c(FALSE, runif(rows - 1) < 0.05), NA)
}

random_table <- function(rows) {
  others <- replicate(6, random_column(rows), simplify = FALSE)
  data.frame(p = runif(rows), stats::setNames(others, paste0("extra_", 1:6)))
}

expect_same_columns <- function(found, expected) {
  for (name in names(expected)) {
    expect_identical(typeof(found[[name]]), typeof(expected[[name]]))
    if (is.double(expected[[name]])) {
      # R's parser is not correctly rounded.
      expect_close(found[[name]], expected[[name]], 4 * .Machine$double.eps)
    } else {
      expect_identical(found[[name]], expected[[name]])
    }
  }
}

test_that("random tables read as read.csv() and fread() read them", {
  skip_if_not(l10n_info()$`UTF-8`)
  skip_if_not_installed("data.table")
  set.seed(1)
  # The longest span several blocks.
  for (rows in c(2:20, 1500, 12000)) {
    sep <- sample(c(",", ";", "\t"), 1)
    dec <- if (sep == ";") "," else "."
    eol <- sample(c("\n", "\r\n"), 1)
    path <- tempfile()
    write.table(random_table(rows), path, sep = sep, dec = dec, eol = eol, row.names = FALSE)
    found <- read_results(path)
    expect_same_columns(found, read.csv(path, sep = sep, dec = dec))
    expect_same_columns(found, data.table::fread(path, sep = sep, dec = dec))
  }
})

test_that("numbers written in full come back bit for bit, on any number of threads", {
  set.seed(2)
  values <- rnorm(4e4) * 10^runif(4e4, -300, 300)
  path <- saved(c("p,extra", sprintf("%.17g,%.17g", p <- runif(4e4), values)))
  for (threads in 1:2) {
    withr::local_options(selinf.threads = threads)
    expect_identical(columns_in(path)[c("p", "extra")], list(p = p, extra = values))
  }
})

test_that("quotes within quotes are unescaped, as write.csv() and write.table() put them", {
  notes <- c('a "x" b', '"', "two\nlines", 'ends in "', "")
  for (method in c("double", "escape")) {
    table <- data.frame(p = 1:5 / 5, note = notes)
    write.table(table, path <- tempfile(), sep = ",", qmethod = method, row.names = FALSE)
    expect_identical(read_results(path)$note, notes)
  }
})

test_that("a column takes the type of its last row too, and codes stay text", {
  rows <- 6e4
  late <- function(usual, last) c(rep(usual, rows - 1), last)
  written <- list(
    p = late("0.5", "1e-999"),
    chr = late("1", "X"),
    size = late("7", "7.5"),
    exact = late("1.50", "none"),
    code = late("12", "007"),
    barcode = late("12", "12345678901234567890")
  )
  found <- read_results(saved_table(written))
  text <- c("chr", "exact", "code", "barcode")
  expect_identical(c(found)[text], written[text])
  expect_identical(found$size, late(7, 7.5))
  expect_equal(found$log_p[rows], -999 * log(10))
})

test_that("a path serves wherever a table does", {
  as_csv <- function(table, ...) {
    write.csv(table, path <- tempfile(), ...)
    path
  }
  path <- as_csv(
    signif(prostate[501:1000, c("id", "estimate", "se", "df", "p")]),
    row.names = FALSE
  )
  genes <- read.csv(path)
  for (call in list(
    discover,
    q_value,
    ci_adjust,
    function(x) sabayes(x, prior_normal(0, 0.2)),
    function(x) local_fdr(x, bre = 30, df = 4),
    function(x) discover_families(x, rep(1:50, 10))
  )) {
    expect_equal(tidy(suppressWarnings(call(path))), tidy(suppressWarnings(call(genes))))
  }
  studies <- t2d[c("id", "WTCCC1", "DGI")]
  path <- as_csv(studies, row.names = FALSE)
  expect_equal(tidy(replicability(path, n = 4e5)), tidy(replicability(studies, n = 4e5)))
  expect_equal(partial_conjunction(path), partial_conjunction(studies))
  expect_equal(fisher_tests(as_csv(hospitals, row.names = FALSE))$p, fisher_tests(hospitals)$p)
  set.seed(1)
  values <- matrix(rnorm(60), 10, dimnames = list(letters[1:10], LETTERS[1:6]))
  expect_equal(c(row_tests(as_csv(values), gl(2, 3))), c(row_tests(values, gl(2, 3))))
})

test_that("a string that is a number stays a p-value", {
  withr::local_dir(withr::local_tempdir())
  writeLines(c("p", "0.5", "0.7"), "0.01")
  expect_identical(discover("0.01")$table$p, 0.01)
  expect_refusal(discover("typo.csv"), "file", "does not exist")
})

test_that("a long file is read whole, whatever its first rows suggest of the rest", {
  withr::local_seed(33)
  rows <- 4e5
  values <- round(runif(rows), 6)
  late_text <- replace(sprintf("%.2f", values), rows, "failed")
  # Longer lines come first or last, so that too few rows are foreseen, or too many.
  for (padding in list(rep(c(400, 20), c(3e4, rows - 3e4)), rep(c(5, 50), c(3e4, rows - 3e4)))) {
    lines <- paste(sprintf("%.6f", values), late_text, strrep("x", padding), sep = ",")
    path <- saved(c("p,status_code,note", lines))
    expect_gt(file.size(path), 16e6)
    table <- read_results(path)
    expect_identical(table$p, as.double(sprintf("%.0f", values * 1e6)) / 1e6)
    expect_identical(table$status_code, late_text)
    expect_identical(table$p[c(rows, rows + 1)], c(table$p[[rows]], NA))
  }
})

test_that("memory that was reserved for more rows than a file has is given back", {
  notes <- rep(c("", strrep("n", 1000)), c(4e4, 2e4))
  path <- saved(c("p,first,second,note", paste0("0.5,0.5,0.5,", notes)))
  before <- gc()["Vcells", "used"]
  table <- read_results(path)
  expect_lt(8 * (gc()["Vcells", "used"] - before), 1.5 * file.size(path))
  expect_identical(table$second, rep(0.5, 6e4))
})
