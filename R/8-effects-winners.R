# The estimates that were picked for being the largest, and their hybrid intervals. The help is in
# ?ci_adjust and ?selections.

is_top <- function(selection) inherits(selection, "selinf_selection") && selection$kind == "top"

# The `rows` of a table that win, in input order, and the estimate of the `runner_up`, which is the
# best of the others.
winners_of <- function(selection, table) {
  direction <- if (selection$side == "greater") 1 else -1
  refuse_intercept(table)
  size <- direction * table$estimate
  ranked <- order(size, decreasing = TRUE, na.last = NA)
  k <- selection$threshold
  if (k > length(ranked)) {
    problem <- "`selection` picks %s, but there %s."
    held <- paste(if (length(ranked) == 1) "is" else "are", "only", counted(length(ranked)))
    stop_selinf("too_few", sprintf(problem, counted(k, "estimate"), held))
  }
  runner_up <- c(size[ranked], -Inf)[k + 1]
  if (runner_up == size[ranked[k]]) {
    tied <- listed(quoted(id_text(table$id[ranked[k + 0:1]])), "and")
    advice <- "Give the estimates with more digits, or raise `k` to take in both."
    stop_selinf(
      "tie",
      sprintf("The estimates %s tie, so it is not clear which has won.", tied),
      advice
    )
  }
  rows <- sort(ranked[seq_len(k)])
  if (anyNA(table$se[rows])) {
    id <- id_text(table$id[rows[is.na(table$se[rows])][1]])
    problem <- sprintf("The winner %s has no usable standard error.", quoted(id))
    stop_selinf("standard_error", problem, "Give it one, or leave it out of the race.")
  }
  list(rows = rows, runner_up = direction * runner_up, direction = direction)
}

# A fit's other coefficients are differences from its intercept, so cannot be ranked with it.
refuse_intercept <- function(table) {
  if (is.character(table$id) && "(Intercept)" %in% utils::head(table$id, 1000)) {
    problem <- "The estimates include an intercept, which cannot be compared with the others."
    advice <- 'For the arms of a fit, pass their means, as from `emmeans::emmeans(fit, "arm")`.'
    stop_selinf("argument", problem, advice)
  }
}

# A winner's estimate exceeds the runner-up's, which gives its statistic a threshold of its own.
threshold_of_winners <- function(winners, table) {
  if (is.infinite(winners$runner_up)) {
    return(select_all())
  }
  limits <- pmin(pmax(winners$runner_up / table$se, -1e4), 1e4)
  if (winners$direction > 0) above_selection(limits) else below_selection(limits)
}

# The hybrid method spends this share of its error rate on the simultaneous intervals.
projection_share <- 0.1

# After a win by fewer standard errors than this, the corrected estimate (the median) lies more than
# one standard error from the raw estimate.
close_margin <- 0.5

# `family` must hold all the usable rows, and its facts must give the family size.
hybrid_intervals <- function(family, selection, level, exponentiate) {
  alpha <- 1 - check_proportion(level, "level")
  facts <- family$facts
  all <- family$table
  facts$size <- max(facts$size, count_present(all$estimate))
  winners <- winners_of(selection, all)
  if (is.infinite(winners$runner_up) && facts$size > length(winners$rows)) {
    problem <- "Hybrid intervals need the best of the estimates that lost, and none is given."
    stop_selinf("too_few", problem, 'Give that one too, or use `method = "FCR"`.')
  }
  rows <- table_rows(all, winners$rows)
  spent <- projection_share * alpha
  is_joint <- are_correlated(family$joint)
  race <- if (is_joint) {
    correlated_race(family, winners, spent)
  } else {
    list(
      fall = abs(rows$estimate - winners$runner_up) / rows$se,
      rise = rep(Inf, nrow(rows)),
      reach = half_widths(rows, interval_methods$sidak, spent, 1, facts$size)$width
    )
  }
  race$df <- rows$df
  offsets <- native(rs_hybrid(race, (alpha - spent) / (1 - spent) / 2))
  if (winners$direction < 0) {
    offsets[c("lower", "upper")] <- offsets[c("upper", "lower")]
  }
  on_scale <- reporting_scale(exponentiate, facts)
  effects <- lapply(offsets, function(offset) rows$estimate + winners$direction * offset * rows$se)
  columns <- c(list(id = rows$id), lapply(c(list(estimate = rows$estimate), effects), on_scale))
  guarantee <- winner_guarantee(
    signif(alpha, 10),
    facts,
    nrow(rows),
    min(all$df, na.rm = TRUE),
    is_joint
  )
  reported <- sprintf(
    "%s %s for %s of %s",
    percent_text(level),
    if (nrow(rows) == 1) "interval" else "intervals",
    top_words(selection),
    family_counted(facts$size, facts, "estimate")
  )
  header <- c(
    paste("Hybrid", reported),
    guarantee_line(guarantee),
    "`median` is the corrected estimate, which is about as often too high as too low.",
    if (any(race$fall < close_margin)) {
      "After so close a race it can lie far from the estimate, so rely on the interval."
    },
    if (facts$estimates == "log_ratio" && !exponentiate) logs_of_ratios_note
  )
  warn_about(facts, "picked_intervals")
  new_report(
    with_keys(columns, replace(family, "table", list(rows))),
    "selinf_intervals",
    header,
    guarantee = guarantee,
    phrases = list(intervals = paste(c("a"[nrow(rows) == 1], reported), collapse = " ")),
    plain = plain_intervals(rows, alpha, on_scale),
    others = runners_up(all, winners, alpha, on_scale),
    method = interval_methods$hybrid$name,
    no_effect = on_scale(0)
  )
}

# How far each winner can `fall` and `rise` before the winners change, and the half-width (`reach`)
# of simultaneous intervals with the error rate `spent`. The unit is the winner's standard error.
correlated_race <- function(family, winners, spent) {
  table <- family$table
  slopes <- family$joint$correlation[, winners$rows, drop = FALSE] * table$se
  losers <- setdiff(which(!is.na(table$se)), winners$rows)
  sizes <- winners$direction * table$estimate
  reach <- joint_tests(family, family$joint, "two.sided", spent)$critical
  margins <- native(rs_hybrid_margins(sizes, slopes, winners$rows, losers))
  c(margins, list(reach = rep(reach, length(winners$rows))))
}

# The most losers that a forest plot has room for.
most_runners_up <- 1000

# The plain intervals of the best of the losers, which the plot sets beside the winners.
runners_up <- function(table, winners, alpha, on_scale) {
  size <- replace(winners$direction * table$estimate, c(winners$rows, which(is.na(table$se))), NA)
  best <- utils::head(order(size, decreasing = TRUE, na.last = NA), most_runners_up)
  rows <- table_rows(table, best)
  new_table(c(as.list(plain_intervals(rows, alpha, on_scale)), as.list(rows)[key_columns(table)]))
}
