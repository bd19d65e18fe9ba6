test_that("a forked child works after its parent has used threads", {
  skip_on_os("windows")
  output <- in_new_process(quote({
    p <- runif(2e5)
    expected <- p_adjust(p, "BH")
    cat(unlist(parallel::mclapply(
      1:2,
      function(i) identical(p_adjust(p, "BH"), expected),
      mc.cores = 2
    )))
  }))
  expect_identical(output, "TRUE TRUE")
})

test_that("Ctrl-C stops a long call and leaves the package usable", {
  skip_on_os("windows")
  output <- in_new_process(quote({
    x <- matrix(rnorm(4e6), 2000)
    system(sprintf("(sleep 0.1; kill -INT %d)", Sys.getpid()), wait = FALSE)
    outcome <- tryCatch(
      for (i in 1:500) {
        row_tests(x, test = "wilcoxon")
      },
      interrupt = function(condition) "interrupted"
    )
    cat(outcome, length(p_adjust(runif(2e5))))
  }))
  expect_identical(output[nzchar(output)], "interrupted 200000")
})

test_that("an ALTREP wrapper is read without a copy", {
  skip_if_not(capabilities("profmem"))
  p <- runif(1e6)
  wrapped <- structure(p, dim = c(1000, 1000))
  log <- withr::local_tempfile()
  Rprofmem(log, threshold = 4e6)
  adjusted <- p_adjust(wrapped)
  Rprofmem(NULL)
  expect_length(grep("^[0-9]", readLines(log)), 1)
  expect_identical(dim(adjusted), c(1000L, 1000L))
})

test_that("a bad thread count is refused", {
  withr::local_options(selinf.threads = 0)
  expect_refusal(p_adjust(runif(1e5)), "argument", "selinf.threads")
})

test_that("the default threads stay within what a scheduler grants", {
  limits <- c("SLURM_CPUS_PER_TASK", "NSLOTS", "OMP_THREAD_LIMIT")
  withr::local_envvar(stats::setNames(rep(NA, 3), limits))
  usual <- thread_count()
  threads_with <- function(name, value) {
    withr::with_envvar(stats::setNames(value, name), thread_count())
  }
  for (limit in limits) {
    expect_identical(threads_with(limit, "1"), 1L)
    for (no_limit in c("99999999999", "0", "-1", "many", "")) {
      expect_identical(threads_with(limit, no_limit), usual)
    }
  }
  withr::local_options(selinf.threads = 3)
  expect_identical(threads_with("NSLOTS", "1"), 3L)
})

test_that("the t and normal tails match R's, far out and on the log scale", {
  grid <- expand.grid(
    t = c(1e-9, 0.01, 0.7, 2, 4.4, 9, 13, 38, 200, 1e5),
    df = c(0.7, 1, 3, 7.02, 19.9, 20, 100, 1e4, 1e8, Inf)
  )
  tests <- wald_tests(list(estimate = grid$t, se = rep(1, nrow(grid)), df = grid$df), "greater")
  expect_close(tests$log_p, pt(grid$t, grid$df, lower.tail = FALSE, log.p = TRUE), 1e-13)
  expect_close(pnorm(tests$z, lower.tail = FALSE, log.p = TRUE), tests$log_p, 1e-13)
})

test_that("t quantiles invert R's tail", {
  df <- c(1, 3, 19, 1000, 1e8, Inf)
  for (n in c(1, 1e5, 1e100, 1e290)) {
    width <- ci_adjust(rep(0, 6), 1, "bonferroni", n = 6 * n, df = df)$upper
    expect_close(
      pt(width, df, lower.tail = FALSE, log.p = TRUE),
      rep(log(0.025 / (6 * n)), 6),
      1e-12
    )
  }
})

test_that("a call that raises no condition loads neither rlang nor cli", {
  loaded <- in_new_process(quote({
    path <- tempfile()
    write.csv(prostate, path, row.names = FALSE)
    found <- list(discover(prostate), discover(path), discover_shards(path))
    cat(c("rlang", "cli") %in% loadedNamespaces())
  }))
  expect_identical(loaded, "FALSE FALSE")
})

test_that("the core's passes over a column agree with base R", {
  withr::local_seed(1)
  for (rows in c(3, 201, 399, 20001, 1e7 + 1, 3e9)) {
    expect_equal(spaced_rows(rows, 2), c(1, rows))
    expect_equal(spaced_rows(rows, 200), unique(round(seq(1, rows, length.out = 200))))
  }
  for (size in c(0, 1, 30, 3000, 2e5)) {
    p <- replace(round(runif(size), 7), runif(size) < 0.1, NA)
    p[runif(size) < 0.1] <- 0
    p[runif(size) < 0.1] <- 1
    expect_identical(has_ties(p), anyDuplicated(p[which(p > 0 & p < 1)]) > 0)
    expect_identical(count_true(p < 0.3), sum(p < 0.3, na.rm = TRUE))
    expect_identical(order_statistics(p, 20), sort(p)[20])
  }
})
