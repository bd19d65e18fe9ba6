expect_refusal <- function(code, kind, pattern = NULL) {
  error <- expect_error(code, class = paste0("selinf_error_", kind))
  expect_s3_class(error, "selinf_error")
  if (!is.null(pattern)) expect_match(conditionMessage(error), pattern, fixed = TRUE)
}

expect_caution <- function(code, kind) expect_warning(code, class = paste0("selinf_warning_", kind))

# expect_equal() averages over a vector, which would hide an error in its smallest elements.
expect_close <- function(actual, expected, relative = 0, absolute = 0) {
  actual <- as.vector(unlist(actual))
  expected <- as.vector(unlist(expected))
  expect_identical(is.na(actual), is.na(expected))
  excess <- ifelse(
    actual == expected,
    0,
    abs(actual - expected) - relative * abs(expected) - absolute
  )
  excess[is.na(excess) & !is.na(actual)] <- Inf
  worst <- which.max(excess)
  expect(
    length(worst) == 0 || excess[worst] <= 0,
    sprintf("Element %d is %.15g, not %.15g.", worst, actual[worst], expected[worst])
  )
}

expect_posterior <- function(posterior, reference, se = 1) {
  expect_close(unlist(posterior[names(reference$shape)]) / se, reference$shape, 5e-6, 5e-6)
  expect_close(posterior$prob_negative, reference$negative, absolute = 1e-6)
}

printed <- function(x) gsub("\\s+", " ", paste(capture.output(print(x)), collapse = " "))

expect_says <- function(x, text) expect_match(printed(x), text, fixed = TRUE)

# Draws on a device that records, and checks that something was drawn without complaint.
expect_draws <- function(code) {
  grDevices::pdf(NULL)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  expect_silent(code)
  expect_gt(length(grDevices::recordPlot()[[1]]), 5)
}

mixed_p <- function(m, share = 0.3, effect = 3) pnorm(-rnorm(m, effect * (runif(m) < share)))

# Runs code in a new R process that has selinf attached, and returns what it printed.
in_new_process <- function(code, args = character()) {
  script <- withr::local_tempfile(fileext = ".R")
  writeLines(c("library(selinf)", deparse(code)), script)
  withr::local_envvar(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep), R_TESTS = "")
  system2(
    file.path(R.home("bin"), "Rscript"),
    shQuote(c(script, args)),
    stdout = TRUE,
    stderr = TRUE,
    timeout = 300
  )
}
