# Estimates with their standard errors, checked the same way for every function.

# Refuses impossible values. Merely useless ones pass: see usable_estimates().
check_estimates <- function(estimate, se, df = Inf, args = c("estimate", "se", "df")) {
  estimate <- as_numbers(estimate, args[1])
  for_each_row <- function(values, arg) {
    for_each_test(values, names(estimate), length(estimate), arg)
  }
  rows <- list(estimate = bare(estimate), se = for_each_row(se, args[2]))
  refuse_negative(rows$se, args[2], "standard_error")
  if (!is.null(df)) {
    rows$df <- for_each_row(df, args[3])
    refuse_negative(rows$df, args[3], "degrees_of_freedom")
  }
  rows
}

refuse_negative <- function(values, arg, kind) {
  if (extent_of(values)$least < 0) {
    refuse_first(values < 0, values, arg, "not be negative", kind)
  }
}

# Blanks the rows on which nothing can be computed, with one warning.
usable_estimates <- function(rows) {
  if (are_all_usable(rows)) {
    return(rows)
  }
  useless <- which(rows$se == 0 | is.infinite(rows$se) | is.infinite(rows$estimate) | rows$df == 0)
  if (length(useless) > 0) {
    warn_missing_rows(useless, "a standard error of 0, an infinite value, or no degrees of freedom")
    rows$se[useless] <- NA
  }
  rows$se[is.na(rows$estimate) | is.na(rows$df)] <- NA
  rows
}

are_all_usable <- function(rows) {
  if (is.null(rows[["df"]])) {
    return(FALSE)
  }
  extents <- lapply(as.list(rows)[c("estimate", "se", "df")], extent_of)
  all(
    vapply(extents, `[[`, 0, "present") == length(rows$se),
    is.finite(c(extents$estimate$least, extents$estimate$greatest, extents$se$greatest)),
    c(extents$se$least, extents$df$least) > 0
  )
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

# The family of a table, of a fitted model, or of a vector of estimates with its `se` and `df`.
as_estimates <- function(x, se = NULL, df = Inf, columns = NULL, arg = "x", terms = NULL) {
  if (missing(x)) {
    stop_required(arg)
  }
  df <- df %||% numeric()
  if (is_table(x)) {
    if (!is.null(se)) {
      stop_selinf("argument", sprintf("`se` cannot be given when `%s` is a table.", arg))
    }
    family <- source_family(x, columns, NULL, arg, terms = terms)
    require_standard_errors(family$table, arg)
    if (!identical(df, Inf)) {
      family <- with_stated_df(family, df)
    }
    return(with_test_facts(family, need_p = FALSE))
  }
  refuse_terms(terms, arg)
  if (is.null(se)) {
    problem <- sprintf("`se` is required when `%s` is a vector of estimates.", arg)
    stop_selinf("argument", problem, "`se_from_ci()` and `se_from_p()` can work it out.")
  }
  x <- owned(as_numbers(x, arg))
  rows <- check_estimates(x, owned(se), owned(df), c(arg, "se", "df"))
  new_family(new_table(c(list(id = element_ids(x)), rows)), df = "given")
}

with_stated_df <- function(family, df) {
  table <- family$table
  df <- paired_with(as_numbers(df, "df"), table$id, "df")
  family$table$df <- check_estimates(table$estimate, table$se, df)$df
  with_facts(without_doubt(family, c("unknown_df", "unexplained_p")), df = "given")
}

require_standard_errors <- function(table, arg) {
  if (
    is.null(table[["estimate"]]) ||
      is.null(table[["se"]]) ||
      (nrow(table) > 0 && all(is.na(table[["se"]])))
  ) {
    stop_no_standard_errors(names(table), arg)
  }
}

stop_no_standard_errors <- function(header, arg) {
  # Aligned studies have columns such as `estimate_first` and `se_first`.
  studies <- sub("^estimate_", "", grep("^estimate_", header, value = TRUE))
  if (sum(paste0("se_", studies) %in% header) > 1) {
    problem <- sprintf("`%s` has an estimate from each study, and this needs just one.", arg)
    advice <- paste(
      "Give one study's estimates and standard errors to `ci_adjust()`. With `selected`, its",
      'method "FCR_BY" holds however the rows were picked.'
    )
    stop_selinf("no_standard_errors", problem, advice)
  }
  stop_selinf(
    "no_standard_errors",
    sprintf("This needs estimates with standard errors, and `%s` has none.", arg),
    c(
      paste(
        "Add the columns `estimate` and `se`, or name them with",
        '`columns = c(estimate = "...", se = "...")`.'
      ),
      paste(
        "If a test has only an interval, as `prop.test()` has, `se_from_ci()` gives an `se`.",
        "If it has an estimate and a p-value, as edgeR's has, `se_from_p()` does."
      )
    )
  )
}
