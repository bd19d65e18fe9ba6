# Whether the p-values are those of estimate / se, and on how many degrees of freedom. Normal
# intervals around t statistics would be too narrow, so where no column gives the df they are
# recovered from the p-values, within the table's rounding.

# `rows` has `estimate`, `se`, `df` and `log_p`. `written` is as read_numbers_as() gives it.
wald_explains <- function(rows, written, alternative = "two.sided") {
  native(rs_wald_explains(rows, alternative, written %||% list()))
}

df_ranges <- function(rows, written) native(rs_df_ranges(rows, written %||% list()))

# A few hundred rows that settle most questions: a spread of all, and the strongest.
informative_positions <- function(table) {
  rows <- spaced_rows(length(table$p), probed_rows)
  if (length(rows) == length(table$p)) {
    return(rows)
  }
  p <- spaced_values(table$p, 2e4)
  strong <- rows_at_most(p, min(order_statistics(p, 50), 1, na.rm = TRUE))
  strong <- spaced_rows(length(table$p), 2e4)[strong]
  unique(c(rows, strong[first_values(order(table$log_p[strong], method = "radix"), 50)]))
}

informative_rows <- function(table) {
  rows <- informative_positions(table)
  columns <- table[match(c("estimate", "se", "df", "log_p"), names(table), 0L)]
  if (length(rows) < length(table$se)) lapply(columns, `[`, rows) else columns
}

# The one finite df that fits every row, or NULL. A single row would fit some df whatever it held.
common_df <- function(rows, written, least_rows = 2) {
  range <- native(rs_shared_df(rows, written %||% list(), least_rows))
  if (is.null(range)) {
    return(NULL)
  }
  if (range$upper > 1.25 * range$lower) {
    return(fewest_df(range$lower))
  }
  best <- min(max(range$best, range$lower, na.rm = TRUE), range$upper)
  if (round(best) >= range$lower && round(best) <= range$upper) round(best) else signif(best, 10)
}

# Where the rounding leaves a wide range, its lower end keeps the intervals valid.
fewest_df <- function(lower) if (lower >= 1) lower

# The df that fits the strongest row, for a tool whose arithmetic is less exact than its digits
# suggest.
strongest_df <- function(rows, written) {
  statistic <- abs(rows$estimate / rows$se)
  strongest <- which.max(ifelse(is.finite(statistic) & is.finite(rows$log_p), statistic, NA))
  best <- df_ranges(lapply(rows, `[`, strongest), written)$best
  if (isTRUE(best >= 1)) signif(best, 10)
}

# Weak rows say little about their df, so they get the smallest df of the other rows, as far as
# their own range allows.
df_by_row <- function(table, written) {
  ranges <- df_ranges(table, written)
  known <- which(ranges$upper <= 1.25 * ranges$lower & !is.na(ranges$best))
  if (length(known) == 0) {
    return(NULL)
  }
  df <- pmin(pmax(min(ranges$best[known]), ranges$lower), ranges$upper)
  replace(df, known, ranges$best[known])
}

# Any p-value above the normal one fits some df, as those of saddlepoint and Firth tests do. So
# where nothing says that the tests are t tests, each row's own df counts only if all are whole
# numbers. The chance that other tests would give whole numbers must be below this limit.
chance_of_whole_df <- 1e-6

has_whole_df <- function(rows, written) {
  ranges <- df_ranges(rows, written)
  all(floor(ranges$upper) >= ranges$lower, na.rm = TRUE) &&
    prod(pmin(ranges$upper - ranges$lower, 1), na.rm = TRUE) < chance_of_whole_df
}

# One-sided p-values as two-sided ones, from which the df are recovered.
as_two_sided <- function(rows) {
  statistic <- rows$estimate / rows$se
  clear <- which(abs(statistic) > 0.1 & !is.na(rows$log_p))
  signs <- sign(statistic[clear])
  halves <- sign(log(0.5) - rows$log_p[clear])
  sides <- signs * halves
  if (all(sides == sides[1]) && any(signs < 0) && any(signs > 0) && any(halves < 0)) {
    rows$log_p <- log(2) + pmin(rows$log_p, log(-expm1(rows$log_p)))
  }
  rows
}

# The alternative under which estimate / se gives the p-values, or NULL.
wald_alternative <- function(table, written) {
  for (side in c("two.sided", "greater", "less")) {
    if (wald_explains(table, written, side)) {
      return(side)
    }
  }
}

# The `df` of each row and the `alternative` under which they explain the p-values, or NULL.
recovered_df <- function(table, written, law) {
  probe <- as_two_sided(informative_rows(table))
  explained <- function(df) {
    if (is.null(df)) {
      return(NULL)
    }
    table$df <- if (length(df) == 1) repeated(df, length(table$se)) else df
    alternative <- wald_alternative(table, written)
    if (!is.null(alternative)) list(df = table$df, alternative = alternative)
  }
  from_each_row <- function() {
    explained(strongest_df(probe, written)) %||% explained(df_by_row(as_two_sided(table), written))
  }
  switch(
    law,
    normal = explained(Inf),
    t = explained(common_df(probe, written, least_rows = 1)) %||%
      explained(unbounded_df(probe, written)) %||%
      from_each_row(),
    either = explained(common_df(probe, written)) %||%
      explained(Inf) %||%
      if (has_whole_df(probe, written)) from_each_row()
  )
}

# For t statistics that are rounded so coarsely that the normal fits too.
unbounded_df <- function(rows, written) {
  ranges <- df_ranges(rows, written)
  lower <- max(ranges$lower, 0)
  if (all(is.infinite(ranges$upper))) {
    if (lower > 200) Inf else fewest_df(lower)
  }
}
