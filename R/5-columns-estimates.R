# Which columns hold the estimates and their standard errors, and whether those are ratios.

# A sample of rows under a `reading`, which assigns columns to roles, or NULL if that reading is
# impossible.
probed_reading <- function(reading, table) {
  at <- reading$at
  if (is.null(at$estimate) || is.null(at[["se"]] %||% at$statistic)) {
    return(NULL)
  }
  used <- unique(unlist(at[names(at) != "id"]))
  rows <- spaced_rows(row_count(table), probed_rows)
  probed <- function() {
    probe <- unclass(table)
    probe[used] <- lapply(probe[used], function(column) without_wrapping(column, "x")[rows])
    read_numbers_as(reading, probe)
  }
  tryCatch(probed(), selinf_error = function(refusal) NULL)
}

# The stated or common df on which the p-values are those of estimate / se, or NULL.
wald_df <- function(reading, table, least_rows = 1) {
  read <- probed_reading(reading, table)
  rows <- read$columns
  if (sum(is.finite(rows[["log_p"]] + rows$estimate / rows[["se"]])) < least_rows) {
    return(NULL)
  }
  rows$df <- rows[["df"]] %||% rep(common_df(rows, read$written) %||% Inf, length(rows$se))
  if (wald_explains(rows, read$written)) rows$df
}

is_wald_reading <- function(...) !is.null(wald_df(...))

# A tool may name its columns by the kind of model, so a merged table can have two pairs of estimate
# and se. This picks the pair that explains the p-values.
with_fitting_pair <- function(reading, table) {
  errors <- if (!is.null(reading$tool$se)) reading$tool$found$se
  estimates <- if (length(errors) > 1) estimate_positions(table, reading$tool)
  if (length(estimates) < 2 || is_wald_reading(reading, table)) {
    return(reading)
  }
  pairs <- expand.grid(estimate = seq_along(estimates), se = seq_along(errors))
  paired <- function(i) {
    reading$at[c("estimate", "se")] <- list(estimates[pairs$estimate[i]], errors[pairs$se[i]])
    reading
  }
  fits <- function(candidate) is_wald_reading(candidate, table)
  Find(fits, lapply(seq_len(nrow(pairs)), paired)) %||% reading
}

# The names may be missing or misleading: broom calls a ratio an estimate, and gives the se of its
# log.
with_estimate_columns <- function(reading, table) {
  # Of selinf's own tables, only those of tidy(exponentiate = TRUE) hold ratios.
  is_own <- reading$tool$exponentiates && !is.null(reading$at[["se"]])
  if (!reading$tool$open && !is_own) {
    return(reading)
  }
  estimates <- if (!is.null(reading$at$estimate)) probed_numbers(table[[reading$at$estimate]])
  least <- min(estimates %||% 0, Inf, na.rm = TRUE)
  ratios <- if (least > 0 || (least == 0 && !is_own)) ratio_readings(reading)
  worded <- if (!is_own) worded_readings(reading, table)
  if (length(ratios) + length(worded) == 0) {
    reading
  } else {
    best_reading(reading, ratios, worded, table)
  }
}

# The first of these readings that the table's p-values or its statistics confirm.
best_reading <- function(reading, ratios, worded, table) {
  statistic <- statistic_column(table)
  fits <- function(candidate) {
    is_wald_reading(candidate, table) || gives_statistic(candidate, table, statistic)
  }
  is_confirmed <- function(candidate) is_wald_reading(candidate, table, least_rows = 2)
  Find(fits, c(list(reading), ratios)) %||% Find(is_confirmed, worded) %||% reading
}

# The estimate as a ratio, whose standard error is that of its log, or else of the ratio itself.
ratio_readings <- function(reading) {
  if (is.null(reading$at$estimate) || is.null(reading$at[["se"]])) {
    return(list())
  }
  names(reading$at$estimate) <- "ratio"
  of_ratio <- reading
  names(of_ratio$at$se) <- "ratio"
  list(reading, of_ratio)
}

# An estimate from a score test has one over the score's SD as its standard error.
with_score_se <- function(reading, table) {
  position <- match(reading$tool$score_sd, names(table))
  if (length(position) == 0 || is.na(position) || !is.null(reading$at[["se"]])) {
    return(reading)
  }
  scored <- reading
  scored$at[["se"]] <- c(inverse = position)
  if (is_wald_reading(scored, table)) scored else reading
}

statistic_column <- function(table, names = statistic_names) {
  for (at in find_columns(names, names(table))) {
    if (holds_numbers(.subset2(table, at))) {
      return(at)
    }
  }
}

gives_statistic <- function(reading, table, position) {
  read <- if (!is.null(position)) probed_reading(reading, table)
  !is.null(read) && is_statistic_of(read$columns, probed_numbers(table[[position]]), read$written)
}

# Whether a column is estimate / se, within the rounding of all three.
is_statistic_of <- function(rows, statistic, written, arithmetic = 2e-3) {
  ratio <- rows$estimate / rows$se
  estimate_slack <- if (identical(written$estimate_as_ratio, 1)) {
    half_units(exp(rows$estimate), written$estimate) / exp(rows$estimate)
  } else {
    half_units(rows$estimate, written$estimate)
  }
  from_columns <- (estimate_slack + abs(ratio) * half_units(rows$se, written[["se"]])) / rows$se
  slack <- 1.5 * from_columns + half_units(statistic, rounding_of(statistic))
  gap <- abs(ratio - statistic) - arithmetic * (1 + abs(ratio))
  any(is.finite(gap)) && all(gap <= slack | !is.finite(gap), na.rm = TRUE)
}

# Columns such as "se (B - A)" have the word for their role inside a longer name. These are the
# readings that use them, other than the one at hand.
worded_readings <- function(reading, table) {
  at <- reading$at
  with_words <- function(words, except) {
    found <- which(has_word(names(table), words))
    found <- found[!found %in% c(at[["p"]], at$log_p, at$id, except)]
    keep_if(found, function(position) holds_numbers(table[[position]]))
  }
  errors <- with_words(se_words, if (!is.null(at$estimate)) at[["se"]])
  if (length(errors) == 0) {
    return(list())
  }
  estimates <- at$estimate %||% with_words(estimate_words, errors)
  pairs <- utils::head(expand.grid(se = errors, estimate = estimates), most_tried_pairs)
  readings_of <- function(i) {
    reading$at[c("estimate", "se")] <- list(pairs$estimate[i], pairs$se[i])
    c(list(reading), ratio_readings(reading))
  }
  unlist(lapply(seq_len(nrow(pairs)), readings_of), recursive = FALSE)
}

# Enough for a table with the estimates and standard errors of ten contrasts side by side.
most_tried_pairs <- 100
