# Intervals that cover their effects conditionally on selection. Their help is in ?ci_adjust.

conditional_on_threshold <- function(family, selection, selected, level, exponentiate) {
  table <- family$table
  family$keys <- key_columns(table)
  shown <- if (!is.null(selected)) chosen_rows(selected, table$id, "selected")
  model <- list(selection = selection, claim = "posteriors", described = format(selection))
  if (is_top(selection)) {
    winners <- winners_of(selection, suppressWarnings(usable_estimates(table)))
    model$selection <- threshold_of_winners(winners, table)
    shown <- winners$rows
  }
  conditional_intervals(family, shown %||% seq_len(nrow(table)), model, level, exponentiate)
}

conditional_on_discovery <- function(result, shown, level, exponentiate) {
  rule <- method_of(result)
  rule$simple <- rule$simple && is.null(result$weighting)
  model <- list(selection = selection_made(result), claim = "intervals", rule = rule)
  if (is.null(model$selection)) {
    problem <- "These discoveries do not come from a threshold on estimate / se."
    stop_selinf(
      "no_selection",
      problem,
      'Conditional intervals need one. `method = "FCR"` does not.'
    )
  }
  conditional_intervals(discovered_family(result), shown, model, level, exponentiate)
}

# Gives intervals for the rows `shown`. `model` holds the `selection`, the `claim`, and any `rule`
# that made the selection. Its field `described`, if present, replaces the selection's own wording.
conditional_intervals <- function(family, shown, model, level, exponentiate) {
  alpha <- 1 - check_proportion(level, "level")
  on_scale <- reporting_scale(exponentiate, family$facts)
  table <- table_rows(family$table, shown)
  rows <- model_rows(table)
  positions <- rows
  positions$row <- shown[rows$row]
  limits <- row_limits(model$selection, nrow(family$table), positions)
  statistic <- rows$estimate / rows$se
  found <- native(rs_conditional(c(list(statistic = statistic, df = rows$df), limits), alpha))
  half <- half_widths(rows, interval_methods$none, alpha, 1, 1)$width
  as_columns <- function(in_se) {
    effects <- in_table(lapply(in_se, `*`, rows$se), rows, nrow(table))
    c(list(id = table$id), lapply(c(list(estimate = table$estimate), effects), on_scale))
  }
  facts <- family$facts
  is_normal <- all(is.infinite(rows$df))
  guarantee <- given_selection_guarantee(
    signif(alpha, 10),
    facts,
    model$claim,
    is_normal,
    model$rule
  )
  phrases <- list(
    intervals = sprintf(
      "%s intervals for %s",
      percent_text(level),
      counted(nrow(table), "estimate")
    ),
    selection = model$described %||% format(model$selection)
  )
  header <- c(
    paste("Conditional", phrases$intervals),
    paste0("Selection: ", phrases$selection, "."),
    guarantee_line(guarantee),
    if (facts$estimates == "log_ratio" && !exponentiate) logs_of_ratios_note
  )
  warn_about(facts, model$claim)
  warn_if_running_off(found, statistic, limits, half)
  new_report(
    with_keys(as_columns(found), replace(family, "table", list(table))),
    "selinf_intervals",
    header,
    guarantee = guarantee,
    phrases = phrases,
    plain = new_table(as_columns(list(lower = statistic - half, upper = statistic + half))),
    method = interval_methods$conditional$name,
    no_effect = on_scale(0)
  )
}

# `half` is the half-width of a plain interval.
warn_if_running_off <- function(found, statistic, limits, half) {
  reach <- pmax(statistic - found$lower, found$upper - statistic)
  is_far <- is.infinite(limits$upper - limits$lower) & reach > abs(statistic) + 2 * half
  if (any(is_far)) {
    problem <- "After a one-sided selection, %s too near the threshold to say much."
    count <- paste(counted(sum(is_far), "estimate"), if (sum(is_far) == 1) "is" else "are")
    advice <- c(
      "Such an interval reaches far to the other side of zero, and so may the estimates.",
      "Use a two-sided selection if that is what was done, or a prior in `sabayes()`."
    )
    warn_selinf("near_threshold", sprintf(problem, count), advice)
  }
}
