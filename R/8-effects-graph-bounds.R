# The one-sided bounds that agree with a graph's decisions (Strassburger and Bretz 2008).

graph_bounds <- function(x, shown, level, exponentiate) {
  check_graph_bounds(x)
  alpha <- 1 - check_proportion(level, "level")
  family <- new_family(usable_estimates(x$table), facts_of(x))
  table <- family$table
  # `1 - level` can differ from the tests' alpha in its last digit, so use that alpha itself.
  tested_at <- if (isTRUE(all.equal(alpha, x$alpha))) x$alpha else alpha
  found <- graph_tests(table, x$graph, method_of(x), tested_at)
  is_rejected <- !is.na(found$columns$step)
  misses <- if (all(is_rejected)) alpha * x$graph$weights else found$columns$level
  direction <- if (x$alternative == "greater") 1 else -1
  plain <- direction *
    table$estimate -
    table$se * native(rs_t_quantiles(log(unname(misses)), table$df))
  null <- rep_len(direction * nulls_of(family), nrow(table))
  bound <- direction * ifelse(is_rejected, if (all(is_rejected)) pmax(plain, null) else null, plain)
  ends <- list(bound, direction * Inf * table$se)[if (direction > 0) 1:2 else 2:1]
  on_scale <- reporting_scale(exponentiate, family$facts)
  effects <- lapply(list(estimate = table$estimate, lower = ends[[1]], upper = ends[[2]]), on_scale)
  columns <- new_table(c(list(id = table$id), effects, list(rejected = is_rejected)))
  family <- c(
    replace(family, "table", list(table_rows(table, shown))),
    list(keys = key_columns(table))
  )
  method <- graph_interval_method
  guarantee <- interval_guarantee(method, signif(alpha, 10), family$facts, "intervals")
  side <- if (direction > 0) "lower" else "upper"
  reported <- sprintf(
    "%s %s bounds for all %s",
    percent_text(level),
    side,
    counted(nrow(table), "estimate")
  )
  warn_about(family$facts, "intervals")
  new_report(
    with_keys(as.list(table_rows(columns, shown)), family),
    "selinf_intervals",
    c(
      paste0(capitalised(reported), ", which agree with the graph's decisions"),
      guarantee_line(guarantee),
      bound_notes(is_rejected, misses),
      if (family$facts$estimates == "log_ratio" && !exponentiate) logs_of_ratios_note
    ),
    guarantee = guarantee,
    phrases = list(intervals = reported),
    plain = plain_intervals(family$table, alpha, on_scale, x$alternative),
    method = method$name,
    no_effect = on_scale(0),
    margin = shared_margin(family, on_scale)
  )
}

check_graph_bounds <- function(x) {
  others <- '`method = "bonferroni"` with `all = TRUE` gives intervals that ignore the graph.'
  if (!method_of(x)$has_bounds) {
    stop_selinf(
      "argument",
      'Bounds that agree with a graph are known only for `test = "bonferroni"`.',
      others
    )
  }
  if (!x$alternative %in% c("greater", "less")) {
    advice <- c('Give `discover_graph()` the `alternative`, "greater" or "less".', others)
    stop_selinf("argument", "Bounds that agree with a graph need one-sided tests.", advice)
  }
  if (!has_wald_tests(new_family(x$table, facts_of(x)))) {
    stop_selinf(
      "argument",
      "Bounds that agree with a graph need the p-values of estimate / se.",
      others
    )
  }
}

bound_notes <- function(is_rejected, misses) {
  if (all(is_rejected)) {
    return(
      paste(
        "All the hypotheses were rejected. Each bound uses the hypothesis's first share of alpha,",
        "or is its null value if that is tighter."
      )
    )
  }
  c(
    if (any(is_rejected)) {
      paste(
        "A rejected hypothesis gets only its null value. Its level has passed to the others,",
        "and none is left to say how large its effect is."
      )
    },
    if (any(misses[!is_rejected] == 0)) "A hypothesis that got no share of alpha has no bound."
  )
}
