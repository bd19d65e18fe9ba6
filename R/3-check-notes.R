# What selinf did with its input, or knows of it, where that bears on no guarantee.

note_rows <- list(
  sheet = note_row(function(found) {
    c('From sheet "{name}".', if (!is.null(found$others)) "`sheet` picks {others}.")
  }),
  totals_row = note_row("The last row holds totals, and was left out."),
  own_test = note_row(function(found) {
    # Results that were saved without the column are all about `TEST`.
    column <- if (is.null(found$column)) "TEST" else "{column}"
    c("Kept the rows with", column, '= "{test}", and left out {count|other row}.')
  }),
  untested = note_row('By column "status", {count|row} had no test.'),
  logged_ratios = note_row("The estimates are logs of the ratios."),
  null_values = note_row('The tests are against the values in column "null.value".'),
  log_scale = note_row('Column "{column}" was read as {scale}.'),
  adjusted_column = note_row(
    'Column "{column}" seems to be adjusted already. Adjusting twice loses findings.'
  ),
  empty_column = note_row('Column "{column}" is empty, so nothing was tested.'),
  p_from_statistic = note_row('The p-values are the two-sided ones of column "{column}".'),
  p_from_estimates = note_row("The p-values are the two-sided Wald values of estimate / se."),
  chosen_test = note_row(in_paper = TRUE, function(found) {
    side <- c(two.sided = "differs from", greater = "is above", less = "is below")[[
      found$alternative
    ]]
    null <- if (length(found$null) == 1) rounded(found$null, 4) else "its own null value"
    scale <- if (any(found$null != 0)) ", on the scale of the estimates" else ""
    sprintf("Each test is of whether the effect %s %s%s.", side, null, scale)
  }),
  given_errors = note_row(
    "The standard errors are from a covariance that was supplied, as `vcov`.",
    in_paper = TRUE
  ),
  clustered = note_row(in_paper = TRUE, function(found) {
    c("The standard errors are clustered, in", if (!found$are_equal) "at least", "{count|cluster}.")
  }),
  z_from_p = note_row("The z-values are from two-sided p-values and the signs of the estimates."),
  adjusted_p_unused = note_row("Column p had been adjusted ({adjustment}), so it was not used."),
  raw_p_recomputed = note_row(
    "emmeans had adjusted its p-values ({adjustment}), so the raw ones were recomputed."
  ),
  grouped_table = note_row(
    "The table is grouped, but its rows are one family. `by = {by}` tests within each group."
  ),
  intercept = note_row("The intercept counts as one of the tests."),
  intercept_left_out = note_row("The intercept is left out."),
  margin = note_row("The tests are against a margin of {margin} on each side of zero."),
  coefficient = note_row('The coefficient is "{name}".'),
  one_estimate = note_row(
    "The estimate is of {effect} alone, but a likelihood-ratio test may be of more coefficients."
  ),
  tested_effect = note_row("The test is of {effect}."),
  smooth_terms = note_row(
    "These are the smooth terms. `tidy(fit, parametric = TRUE)` gives the others."
  ),
  aov_coefficients = note_row(
    "These are the coefficients. `discover(anova(fit))` tests the terms."
  ),
  first_assay = note_row('The tests are of the first assay, "{name}". `assay` picks another.'),
  missing_samples = note_row(
    c(
      "The tests leave out {count|sample} with a missing block or covariate. The",
      "first is column {first}."
    )
  ),
  unpaired_samples = note_row(
    "The tests leave out {count|sample} with no partner. The first is column {first}."
  ),
  resampled = note_row(in_paper = TRUE, function(found) {
    if (found$is_complete) {
      "The p-values are exact, from all {draws}."
    } else {
      "The p-values are from {draws}, the observed one among them."
    }
  }),
  shards = note_row("From {count|shard}. Only the discoveries are kept."),
  outliers = note_row("{count|extreme value} stayed out of the fit."),
  # This note is not printed. It keeps the value that the zeros may hide, which matters in a larger
  # family.
  harmless_zeros = note_row(NULL, about = "procedure"),
  # Any other note of a result that was saved before notes had codes.
  saved = note_row(NULL)
)
