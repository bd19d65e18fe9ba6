skip_unless_capped <- function() {
  skip_on_cran()
  skip_on_os(c("windows", "mac", "solaris"))
  skip_if(!nzchar(Sys.which("prlimit")), "prlimit is missing")
}

# Runs code in a new process, where `capped(megabytes, code)` lets that take only so many more.
under_caps <- function(code) {
  in_new_process(bquote({
    options(selinf.threads = 4)
    set_cap <- function(cap) system2("prlimit", paste0(c("--pid=", "--as="), c(Sys.getpid(), cap)))
    capped <- function(megabytes, code) {
      gc()
      held <- as.double(gsub(
        "\\D",
        "",
        grep("^VmSize", readLines("/proc/self/status"), value = TRUE)
      ))
      set_cap(sprintf("%.0f:", 1024 * held + 1e6 * megabytes))
      on.exit({
        # Lifting the cap starts a process, which needs room.
        gc()
        set_cap("unlimited:")
      })
      tryCatch(is.list(list(code)), error = identity)
    }
    .(code)
  }))
}

test_that("memory that runs out is an error, and the session goes on", {
  skip_unless_capped()
  output <- under_caps(quote({
    path <- tempfile()
    writeLines(c("id,p,a,b,c,d,e,f", rep(paste0(strrep("x", 40), strrep(",0.5", 7)), 2e6)), path)
    x <- matrix(rnorm(400), 10)
    refusals <- list(
      capped(100, discover(binomial_tests(rep(5e6, 400), 1e7 + 1:400), "HSD")),
      capped(100, read_results(path)),
      capped(200, discover_resampled(x, gl(2, 20), "minP", B = 5e6))
    )
    for (refusal in refusals) {
      cat(class(refusal)[1], gsub("\n", " ", conditionMessage(refusal)), "\n")
    }
    cat(p_adjust(c(0.01, 0.04), "BH"))
  }))
  expect_length(grep("^selinf_error_memory ", output), 3)
  expect_match(output, "discover_shards(", fixed = TRUE, all = FALSE)
  expect_identical(output[length(output)], "0.02 0.04")
})

test_that("no cap ends the process, or passes for another fault", {
  skip_unless_capped()
  output <- under_caps(quote({
    p <- runif(1e6)
    x <- matrix(rnorm(2e6), 5e5)
    calls <- expression(
      p_adjust(p, "hommel"),
      p_adjust(p, "holm", weights = p),
      row_tests(x, gl(2, 2)),
      simulate_errors("BH", 2e6, 0.9, reps = 2)
    )
    for (call in calls) {
      for (megabytes in c(10, 45, 110)) {
        outcome <- capped(megabytes, eval(call))
        cat(if (isTRUE(outcome)) "done" else gsub("\n", " ", conditionMessage(outcome)), "\n")
      }
    }
  }))
  expect_null(attr(output, "status"))
  expect_gte(length(output), 12)
  expect_match(output, "^done|memory|cannot allocate")
})

test_that("work goes on without the threads that cannot start", {
  skip_unless_capped()
  output <- under_caps(quote({
    simulated <- function() {
      set.seed(1)
      simulate_errors("BH", 1000, 0.9, reps = 2000)
    }
    expected <- simulated()
    options(selinf.threads = 200)
    capped(40, found <- simulated())
    cat(identical(found, expected))
  }))
  expect_identical(output, "TRUE")
})

test_that("an amount of memory is never worded as none", {
  amounts <- vapply(c(0, 1, 4.2e7, 9.99e8, 1.54e9, 2e13), memory_text, "")
  expect_identical(amounts, c("1 MB", "1 MB", "42 MB", "999 MB", "1.5 GB", "20,000 GB"))
})
