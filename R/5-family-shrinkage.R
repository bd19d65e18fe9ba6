# Recognises estimates that have been shrunk already, and so give no tests and no intervals.

with_shrinkage_recognised <- function(family) {
  if (family$facts$estimates != "shrunken" && !was_shrunk_after_testing(family)) {
    return(family)
  }
  family <- with_facts(family, estimates = "shrunken", wald = FALSE)
  with_doubt(family, "shrunken")
}

# lfcShrink() replaces the estimates and their standard errors, but keeps the old test.
was_shrunk_after_testing <- function(family) {
  table <- family$table
  if (!tool_of(family$facts)$may_shrink || !any(is.finite(probed_numbers(table[["se"]])))) {
    return(FALSE)
  }
  dropped_statistic <- is.null(table[["stat"]]) && !family$facts$wald
  dropped_statistic || has_stale_statistic(family) || has_shrunken_errors(table)
}

# Whether `stat` is a Wald statistic that differs from estimate / se. Two other causes are ruled
# out: a test against a threshold has a weaker statistic, and a likelihood-ratio statistic is no
# z-value.
has_stale_statistic <- function(family) {
  rows <- lapply(family$table[c("estimate", "se")], probed_numbers)
  statistic <- abs(probed_numbers(family$table[["stat"]]) %||% NA)
  log_p <- probed_numbers(family$table[["log_p"]]) %||% NA
  z <- stats::qnorm(log_p - log(2), lower.tail = FALSE, log.p = TRUE)
  is_z <- all(abs(z - statistic) < 0.02 + 0.1 * statistic | is.infinite(z), na.rm = TRUE)
  is_weaker <- all(statistic < 0.99 * abs(rows$estimate / rows$se) | statistic == 0, na.rm = TRUE)
  is_z && !is_weaker && isFALSE(shows_wald_statistic(family, "stat", arithmetic = 1e-6))
}

# A normal prior shrinks estimate and se alike, so rounding can hide the change in their ratio. But
# a raw se falls as the counts rise, whereas a shrunken one stays level or rises with them.
has_shrunken_errors <- function(table) {
  se <- probed_numbers(table$se)
  counts <- probed_numbers(table[["baseMean"]]) %||% NA
  known <- which(is.finite(se + counts))
  if (
    length(unique(se[known])) < 3 ||
      length(known) < 10 ||
      max(counts[known]) < 4 * min(counts[known])
  ) {
    return(FALSE)
  }
  is_level <- stats::IQR(se[known]) < 0.02 * stats::median(se[known])
  is_level ||
    (length(known) >= 40 && stats::cor(se[known], counts[known], method = "spearman") > 0.6)
}

stop_shrunken <- function() {
  stop_selinf(
    "no_p_values",
    "The table has no p-values, and its estimates are already shrunken, so they give no tests.",
    "Use the table as it was before shrinking, such as that of `DESeq2::results()`."
  )
}

has_posterior_columns <- function(header) any(loose_name(header) %in% c("svalue", "lfsr"))
