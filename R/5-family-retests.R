# Tests that the user has chosen, where selinf computes the p-values from the estimates.

# The `family` for some tests, with its `joint` distribution if that `is_needed` or is given.
# `source` is as in correlated_family(), and has the `null` and the `alternative` too.
tested_family <- function(source, is_needed, arg = "x") {
  alternative <- if (!is.null(source$alternative)) check_alternative(source$alternative)
  if (is_needed || !is.null(source$vcov %||% source$cluster)) {
    read <- correlated_family(source, arg)
    return(replace(read, "family", list(retested(read$family, source$null, alternative))))
  }
  family <- as_family(source$x, source$columns, source$scale, arg, source$terms)
  is_chosen <- !is.null(source$null) ||
    (isTRUE(alternative != family$facts$alternative) && has_computed_tests(family, source$x))
  list(
    family = if (is_chosen) {
      retested(family, source$null, alternative)
    } else {
      with_alternative(family, alternative)
    }
  )
}

computing_notes <- c("p_from_estimates", "p_from_statistic")

has_computed_tests <- function(family, x) {
  any(computing_notes %in% names(family$facts$doubts)) || (is_fit(x) && has_wald_tests(family))
}

# Whether the p-values are those of estimate / se, against zero or the table's own null values.
has_wald_tests <- function(family) {
  is_shifted <- any(null_values(family$table) != 0, na.rm = TRUE) && !is.null(family$table[["se"]])
  family$facts$wald || (is_shifted && !is.na(family$facts$alternative))
}

# The null values on the scale of the estimates. For ratios, the table holds them unlogged.
nulls_of <- function(family) {
  null <- null_values(family$table) %||% 0
  if (family$facts$estimates == "log_ratio") log(replace(null, null <= 0, 1)) else null
}

# The family with the Wald tests of its estimates. If `null` or `alternative` is NULL, the family
# keeps its own.
retested <- function(family, null, alternative) {
  table <- family$table
  rows <- if (is.null(null) && has_only_statistics(family)) {
    statistic_rows(table)
  } else {
    require_standard_errors(table, "x")
    refuse_other_tests(family)
    null <- checked_null(null, family)
    usable_estimates(list(estimate = table$estimate - null, se = table$se, df = table$df))
  }
  # The size is checked first, since only the table's original p-values can show a cut.
  if (!is.null(table[["p"]])) {
    family <- with_size(family)
  }
  alternative <- alternative %||% stats::na.omit(c(family$facts$alternative, "two.sided"))[1]
  is_shifted <- any(null != 0, na.rm = TRUE)
  family$table <- retested_table(family, wald_tests(rows, alternative), null, is_shifted)
  family <- without_doubt(
    family,
    c(computing_notes, "null_values", "other_test", "adjusted_column")
  )
  family <- with_facts(
    family,
    alternative = alternative,
    columns = family$facts$columns[!names(family$facts$columns) %in% c("p", "log_p")],
    wald = !is_shifted && !is.null(null),
    directional = !is_shifted
  )
  if (!is_shifted && alternative == "two.sided") {
    return(family)
  }
  with_doubt(family, "chosen_test", alternative = alternative, null = unique(null %||% 0))
}

has_only_statistics <- function(family) {
  is.null(family$table[["se"]]) && !is.null(family$facts$doubts$p_from_statistic)
}

# A table's statistics, as estimates whose standard errors are 1.
statistic_rows <- function(table) {
  at <- statistic_source(table)
  check_estimates(table[[at$statistic]], 1, if (is.null(at$df)) Inf else table[[at$df]])
}

retested_table <- function(family, tests, null, is_shifted) {
  table <- family$table
  columns <- replace(as.list(table), c("p", "log_p"), tests[c("p", "log_p")])
  if (!is.null(table[["se"]])) {
    columns[find_columns(statistic_names, names(table))] <- list(tests$statistic)
  }
  if (is_shifted || !is.null(null_values(table))) {
    on_scale <- if (family$facts$estimates == "log_ratio") exp else identity
    columns$null.value <- rep_len(on_scale(null), nrow(table))
  }
  new_table(distinct_columns(in_standard_order(columns)))
}

# The tests of a list of fits go by the fits' names, and by the term too if there are several.
hypothesis_names <- function(table) {
  names <- id_text(table$id)
  if (!is.null(table[["contrast"]]) && anyDuplicated(names)) {
    names <- paste0(table$contrast, if (anyDuplicated(table$contrast)) paste0(":", names))
  }
  as_valid_text(names)
}

checked_null <- function(null, family) {
  if (is.null(null)) {
    return(nulls_of(family))
  }
  check_numbers(null, "null")
  if (length(null) == 1 && !is.null(names(null)) && nrow(family$table) > 1) {
    stop_argument("null", "one number without a name, or a number for each test", null)
  }
  names <- if (!is.null(names(null))) hypothesis_names(family$table)
  ids <- if (any(names(null) %in% names)) names else family$table$id
  for_each_test(null, ids, nrow(family$table), "null")
}

# Wald's p-values must not quietly take the place of another test's.
refuse_other_tests <- function(family) {
  has_own_errors <- !any(
    c("given_errors", "clustered", "few_clusters") %in% names(family$facts$doubts)
  )
  if (has_own_errors && count_present(family$table[["p"]]) > 0 && !has_wald_tests(family)) {
    stop_selinf(
      "argument",
      "This needs tests of estimate / se, and the p-values of `x` may be those of another test.",
      c(
        "If they are t tests, add a column `df`, or pass the fit itself.",
        "To use Wald tests in their place, pass a table with only `estimate`, `se` and `df`."
      )
    )
  }
}

with_alternative <- function(family, alternative) {
  if (is.null(alternative)) {
    return(family)
  }
  alternative <- check_alternative(alternative)
  shown <- family$facts$alternative
  if (family$facts$wald && alternative != shown) {
    problem <- sprintf(
      "`alternative` is %s, but the p-values are those of %s.",
      quoted(alternative),
      quoted(shown)
    )
    advice <- paste(
      "It only states how a table's own p-values were computed.",
      "To compute them again, also give `null = 0`."
    )
    stop_selinf("argument", problem, advice)
  }
  with_facts(family, alternative = alternative)
}
