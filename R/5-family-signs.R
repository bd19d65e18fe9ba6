# The one place that settles the sign of a test: that of its estimate against its null value, on the
# scale of the test. The estimate that is reported stays the user's own.

# Values that have the signs of a family's tests, or NULL if those are not known.
test_signs <- function(family) {
  table <- family$table
  if (family$facts$wald) {
    return(table$estimate)
  }
  statistic <- signed_statistic(table)
  effect <- effect_against_null(family)
  if (is.null(statistic) || is.null(effect)) {
    return(statistic %||% effect)
  }
  # A test against a margin has the statistic 0 within it.
  ifelse(is.na(statistic) | statistic == 0, effect, statistic)
}

null_values <- function(table) {
  null <- table[["null.value"]] %||% table[["null"]]
  if (is.numeric(null) && !is.null(table[["estimate"]])) null
}

# A column that is only called "statistic" may be an F or a count, so it is not used if the table
# has null values. It is signed if it is ever negative, or if it gives the p-values as a t statistic
# would.
signed_statistic <- function(table) {
  numbers <- function(names) {
    position <- statistic_column(table, names)
    if (!is.null(position)) bare(as_numbers(table[[position]], names(table)[position]))
  }
  named <- numbers(c(z_names, t_names))
  statistic <- named %||% if (is.null(null_values(table))) numbers("statistic")
  if (!is.null(named) || any(statistic < 0, na.rm = TRUE)) {
    return(statistic)
  }
  df <- numbers(c("parameter", "df_input")) %||% table[["df"]]
  if (!is.null(statistic) && !is.null(df) && isTRUE(all(df > 0))) {
    log_p <- log(2) + stats::pt(-statistic, df, log.p = TRUE)
    is_t <- abs(table$log_p - log_p) < log_tolerance - rounding_slack * log_p
    if (all(is_t, na.rm = TRUE)) statistic
  }
}

# These names do not say on what scale an estimate is, or what value means "no effect".
vague_estimate_names <- c("estimate", "effect")

tests_of_ratios <- c(
  "Fisher's Exact Test for Count Data",
  "Comparison of Poisson rates",
  "F test to compare two variances"
)

effect_against_null <- function(family) {
  table <- family$table
  estimate <- table[["estimate"]]
  if (count_present(estimate) == 0) {
    return(if (is.numeric(table[["odds_ratio"]])) table$odds_ratio - 1)
  }
  are_logs <- family$facts$estimates == "log_ratio"
  null <- null_values(table)
  if (!is.null(null)) {
    return(estimate - if (are_logs) log(replace(null, null <= 0, 1)) else null)
  }
  effect_without_null(family)
}

effect_without_null <- function(family) {
  table <- family$table
  estimate <- table$estimate
  # A tidied test does not record its null value, which is taken as 1 only for a ratio.
  if (is.character(table[["method"]]) && is.character(table[["alternative"]])) {
    return(if (all(table$method %in% tests_of_ratios)) estimate - 1)
  }
  name <- c(family$facts$columns, estimate = "estimate")[["estimate"]]
  is_vague <- loose_name(name) %in% vague_estimate_names && extent_of(estimate)$least >= 0
  if (family$facts$estimates == "log_ratio" || !is_vague) {
    estimate
  } else if (holds_ratios(table)) {
    estimate - 1
  }
}

# Estimates that are never negative are ratios if each is the geometric middle of its interval,
# within the rounding, and some are not its plain middle.
holds_ratios <- function(table) {
  positions <- c(
    find_columns(lower_names, names(table))[1],
    find_columns(upper_names, names(table))[1]
  )
  limits <- if (!anyNA(positions)) lapply(as.list(table)[positions], probed_numbers)
  if (min(lengths(limits), length(limits)) == 0 || any(limits[[1]] <= 0, na.rm = TRUE)) {
    return(FALSE)
  }
  estimate <- probed_numbers(table$estimate)
  off <- function(middle) abs(middle - estimate)
  shows_it <- function(slack) {
    all(off(sqrt(limits[[1]] * limits[[2]])) <= slack, na.rm = TRUE) &&
      any(off((limits[[1]] + limits[[2]]) / 2) > slack, na.rm = TRUE)
  }
  # A narrow interval shows the difference only in its last digits, and a profile interval only
  # roughly.
  rounding <- rounding_of(c(estimate, unlist(limits)))
  shows_it(3 * half_units(estimate, rounding) + copy_tolerance * estimate) ||
    shows_it(rounding_slack * estimate)
}

lower_names <- c("conf.low", "LCI_Effect", "lower", "ci_lower", "L95")
upper_names <- c("conf.high", "UCI_Effect", "upper", "ci_upper", "U95")
