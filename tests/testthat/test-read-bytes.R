# Runs `code`, and calls `change` each time that the core's function `name` is about to start.
while_changing <- function(name, change, code) {
  home <- asNamespace("selinf")
  suppressMessages(trace(name, as.call(list(change)), where = home, print = FALSE))
  on.exit(suppressMessages(untrace(name, where = home)))
  code
}

test_that("a file that changes while it is read is an error", {
  lines <- c("id,p", paste0("rs", 1:25000, ",0.5"))
  later_lines <- list(lines[1:22000], c(lines[1:22000], "rs"), sub("0.5", "0.4", lines))
  for (later in later_lines) {
    path <- saved(lines)
    change <- function() writeLines(later, path)
    Sys.setFileTime(path, Sys.time() - 60)
    expect_error(
      while_changing("rs_read_table", change, read_results(path)),
      "changed while",
      class = "selinf_error_file"
    )
    path <- saved(lines)
    Sys.setFileTime(path, Sys.time() - 60)
    expect_error(while_changing("rs_scan_file", change, discover_shards(path)), "changed while")
  }
})

test_that("a connection or a pipe is refused by name", {
  connection <- file(saved(c("id,p", "a,0.5")))
  on.exit(close(connection))
  for (read in list(read_results, discover, q_value)) {
    expect_error(read(connection), "is a connection", class = "selinf_error_file")
  }
  skip_on_os("windows")
  close(fifo(path <- tempfile(), "w+"))
  expect_error(discover(path), "is a pipe", class = "selinf_error_file")
})

test_that("a file's name may be in Latin-1", {
  skip_on_os(c("windows", "mac"))
  path <- paste0(tempfile(), rawToChar(as.raw(0xe9)), ".csv")
  writeLines(c("id,p", "a,0.01", "b,0.5"), path)
  for (name in c(path, `Encoding<-`(path, "latin1"))) {
    expect_equal(discover(name)$n_rejected, 1)
    expect_equal(discover_shards(name)$n_rejected, 1)
    expect_output(print(read_results(name)), "2 rows")
  }
})

test_that("gzip may be padded with zeros", {
  path <- saved(c(packed(c("id,p", "a,0.01")), packed("b,0.5"), raw(512)))
  expect_equal(read_results(path)$p, c(0.01, 0.5))
})

test_that("a script shows progress only if it asks", {
  bars <- function(asked) {
    code <- bquote({
      options(cli.progress_show_after = 0, selinf.progress = .(asked))
      progress <- selinf:::new_progress("Working")
      progress$update(0.5)
      progress$finish()
      cat("done\n")
    })
    any(grepl("Working", in_new_process(code)))
  }
  expect_false(bars(NULL))
  expect_true(bars(TRUE))
})

test_that("a connection's number is never a p-value", {
  expect_refusal(p_adjust(stdin()), "file", "connection")
  expect_refusal(discover_shards(stdin()), "file", "connection")
})

test_that("an error in working out a path is raised once, and not taken for a missing file", {
  attempts <- 0
  path <- function() {
    attempts <<- attempts + 1
    stop("no path")
  }
  expect_error(opened_file(path()), "no path")
  expect_equal(attempts, 1)
})
