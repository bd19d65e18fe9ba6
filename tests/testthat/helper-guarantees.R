# Expects a classed warning, and a printout that gives the reason in the guarantee's place.
expect_no_guarantee <- function(code, kind, says = NULL) {
  warning <- expect_warning(result <- code, class = paste0("selinf_warning_", kind))
  expect_s3_class(warning, "selinf_warning_no_guarantee")
  expect_says(result, "Guarantee: none.")
  expect_no_match(printed(result), "(FDR|FWER|FCR) <=| cover |at most 0")
  for (text in says) {
    expect_says(result, text)
  }
  invisible(result)
}

# Expects silence, and a guarantee.
expect_guarantee <- function(code) {
  result <- expect_silent(code)
  expect_match(
    printed(result),
    "Guarantee: (FDR <=|FWER <=|FCR <=|all cover|the expected|it covers|if the e)"
  )
  invisible(result)
}

through_csv <- function(table, ...) {
  path <- withr::local_tempfile(fileext = ".csv")
  write.csv(table, path)
  read_results(path, ...)
}

# T tests of `rows` features, of which the first `real` have an effect.
t_table <- function(rows, df, real = rows / 10, effect = 5) {
  se <- runif(rows, 0.2, 0.6)
  statistic <- rt(rows, df) + effect * (seq_len(rows) <= real) * c(1, -1)
  data.frame(
    gene = paste0("g", seq_len(rows)),
    estimate = statistic * se,
    se = se,
    p = 2 * pt(-abs(statistic), df)
  )
}

with_numbers <- function(table, change, ...) {
  numeric <- vapply(table, is.double, NA)
  table[numeric] <- lapply(table[numeric], change, ...)
  table
}

expect_not_proven <- function(code) {
  expect_true(glance(suppressWarnings(code))$status %in% c("withheld", "conditional"))
}

# Expects silence, and a guarantee that names this condition.
expect_conditional <- function(code, condition) {
  result <- expect_guarantee(code)
  expect_identical(glance(result)$status, "conditional")
  expect_says(result, condition)
  invisible(result)
}
