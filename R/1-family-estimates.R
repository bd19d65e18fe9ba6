# Estimates with their standard errors, checked the same way for every function.

# Refuses impossible values. Merely useless ones pass: see usable_estimates().
check_estimates <- function(estimate, se, df = Inf, args = c("estimate", "se", "df")) {
  estimate <- bare(as_numbers(estimate, args[1]))
  se <- recycled(bare(as_numbers(se, args[2])), length(estimate), args[2])
  df <- recycled(bare(as_numbers(df, args[3])), length(estimate), args[3])
  refuse_first(se < 0, se, args[2], "not be negative", "standard_error")
  refuse_first(df < 0, df, args[3], "not be negative", "degrees_of_freedom")
  list(estimate = estimate, se = se, df = df)
}

# Blanks the rows on which nothing can be computed, with one warning.
usable_estimates <- function(rows) {
  useless <- which(rows$se == 0 | is.infinite(rows$se) | is.infinite(rows$estimate) | rows$df == 0)
  if (length(useless) > 0) {
    warn_missing_rows(useless, "a standard error of 0, an infinite value, or no degrees of freedom")
    rows$se[useless] <- NA
  }
  rows$se[is.na(rows$estimate) | is.na(rows$df)] <- NA
  rows
}

warn_missing_rows <- function(rows, reason) {
  warn_selinf(
    "missing_rows",
    sprintf(
      "The result is missing for %s with %s. The first is row %s.",
      counted(length(rows), "row"),
      reason,
      counted(rows[1])
    )
  )
}

# The estimates of a table, a fitted model, or a vector with its `se` and `df`, as a data frame.
as_estimates <- function(x, se = NULL, df = Inf, columns = NULL, arg = "x") {
  if (missing(x)) {
    stop_required(arg)
  }
  if (is_table(x)) {
    if (!is.null(se)) {
      stop_selinf("argument", sprintf("`se` cannot be given when `%s` is a table.", arg))
    }
    table <- as_tests(x, columns, arg = arg)$table
    require_standard_errors(table, arg)
    if (!identical(df, Inf)) {
      table$df <- check_estimates(table$estimate, table$se, df)$df
    }
    return(table)
  }
  if (is.null(se)) {
    stop_selinf("argument", sprintf("`se` is required when `%s` is a vector of estimates.", arg))
  }
  x <- as_numbers(x, arg)
  new_table(c(list(id = element_ids(x)), check_estimates(x, se, df, c(arg, "se", "df"))))
}

require_standard_errors <- function(table, arg) {
  if (
    is.null(table[["estimate"]]) ||
      is.null(table[["se"]]) ||
      (nrow(table) > 0 && all(is.na(table[["se"]])))
  ) {
    stop_selinf(
      "no_standard_errors",
      sprintf("This needs estimates with standard errors, and `%s` has none.", arg),
      'Add the columns `estimate` and `se`, or name them with `columns = c(estimate = "...", se = "...")`.'
    )
  }
}

wald_tests <- function(rows, alternative = "two.sided") {
  native(rs_wald_tests(rows$estimate, rows$se, rows$df, alternative))
}

wald_explains <- function(rows, log_p, alternative = "two.sided") {
  native(rs_wald_explains(rows$estimate, rows$se, rows$df, log_p, alternative))
}
