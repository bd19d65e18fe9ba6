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

# A column that is only called "statistic" may be an F or a count, so null values come before it. It
# is signed if it is ever negative, or if it gives the p-values as a t statistic would.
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
  df <- numbers("parameter") %||% table[["df"]]
  if (!is.null(statistic) && !is.null(df) && isTRUE(all(df > 0))) {
    is_t <- all.equal(table[["p"]], 2 * stats::pt(-statistic, df), tolerance = rounding_slack)
    if (isTRUE(is_t)) statistic
  }
}

# These names do not say on what scale an estimate is, or what value means "no effect".
vague_estimate_names <- c("estimate", "effect")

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
  name <- c(family$facts$columns, estimate = "estimate")[["estimate"]]
  is_vague <- loose_name(name) %in% vague_estimate_names && extent_of(estimate)$least >= 0
  if (are_logs || !is_vague) {
    estimate
  } else if (holds_ratios(table)) {
    estimate - 1
  }
}

# Estimates that are never negative are ratios if their test says so, or if each lies nearer to the
# geometric middle of its interval than to the plain one.
holds_ratios <- function(table) {
  method <- table[["method"]]
  if (is.character(method) && all(startsWith(method, "Fisher's Exact"), na.rm = TRUE)) {
    return(TRUE)
  }
  limit <- function(names) probed_numbers(table[[find_columns(names, names(table))[1]]])
  has_limits <- length(find_columns(lower_names, names(table))) > 0 &&
    length(find_columns(upper_names, names(table))) > 0
  if (!has_limits) {
    return(FALSE)
  }
  lower <- limit(lower_names)
  upper <- limit(upper_names)
  estimate <- probed_numbers(table$estimate)
  off_geometric <- abs(estimate - sqrt(pmax(lower * upper, 0))) / estimate
  isTRUE(all(lower > 0, na.rm = TRUE)) &&
    isTRUE(all(off_geometric < rounding_slack, na.rm = TRUE)) &&
    sum(off_geometric, na.rm = TRUE) < sum(abs(1 - (lower + upper) / 2 / estimate), na.rm = TRUE)
}

lower_names <- c("conf.low", "LCI_Effect", "lower", "ci_lower", "L95")
upper_names <- c("conf.high", "UCI_Effect", "upper", "ci_upper", "U95")
