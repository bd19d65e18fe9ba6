# Fits the adaptive prior, to a whole family or to the rows that a selection let through.

adaptive_settings <- function(shape = "free", null_weight = 10, se_power = NULL) {
  is_weight <- function(x) x >= 1 && x <= 1e9
  list(
    shape = check_choice(shape, c("free", "normal", "uniform", "halfuniform"), "shape"),
    null_weight = check_number(null_weight, "null_weight", is_weight, "a number from 1 to 1e9"),
    se_power = if (!is.null(se_power)) {
      check_number(se_power, "se_power", function(x) x >= 0 && x <= 1, "a number from 0 to 1")
    }
  )
}

adaptive_prior <- function(rows, settings, unseen) {
  spread <- check_se_range(rows$se, 1e30)
  has_choice <- is.null(unseen) && spread$least < spread$greatest
  powers <- settings$se_power %||% c(0, if (has_choice) 1)
  fit <- native(with_progress(
    "Fitting the prior",
    rs_fit_adaptive(rows, settings$shape, settings$null_weight, powers, unseen)
  ))
  component <- function(family, first, second) {
    switch(
      family,
      point = prior_point(first),
      normal = prior_normal(first, second),
      uniform = prior_uniform(first, second)
    )
  }
  new_prior(
    "mixture",
    components = unname(Map(component, fit$family, fit$first, fit$second)),
    weights = fit$weight,
    pi0 = sum(fit$weight[fit$family == "point"]),
    shape = settings$shape,
    se_power = fit$se_power,
    log_likelihood = fit$log_likelihood,
    converged = fit$converged,
    selected = unseen[c("selection", "size")],
    counts = fit$counts,
    share_positive = if (is.null(unseen)) mean(rows$estimate[spaced_rows(nrow(rows), 1e4)] > 0)
  )
}

# Describes the rows that a selection removed: their `count`, and the limits `lower` and `upper`
# that each remaining row had to pass. Returns NULL if no row is known to have been removed.
unseen_rows <- function(family, rows, selection, n) {
  facts <- family$facts
  is_sized_part <- facts$coverage == "part" && facts$size_basis != "bound"
  if (is.null(selection) && is.null(n)) {
    selection <- if (is_sized_part) selection_by_weakest(family, weakest = 0.75)
    if (is.null(selection)) {
      return(NULL)
    }
  }
  size <- if (!is.null(n)) {
    family_size(n, nrow(rows))
  } else if (is_sized_part) {
    facts$size
  }
  selection <- selection %||% selection_by_weakest(family)
  limits <- limits_of_unseen(selection, size, nrow(family$table), rows)
  count <- size - count_present(family$table[["p"]] %||% rows$se)
  if (count > 0 && any(limits$lower >= limits$upper)) {
    stop_selinf("argument", "`selection` selects everything, so no row can be absent.")
  }
  known <- list(count = as.double(max(count, 0)), size = size, selection = selection)
  c(limits, known, has_holes = has_holes(family, rows, limits))
}

limits_of_unseen <- function(selection, size, table_rows, rows) {
  if (is.null(size)) {
    stop_selinf("argument", "`selection` needs `n`, the number of rows that it selected from.")
  }
  if (is.null(selection)) {
    stop_selinf("no_selection", "`n` needs the `selection`, as in `selection = select_abs(3)`.")
  }
  row_limits(check_selection(selection), table_rows, rows)
}

# Whether rows that pass the threshold seem to be missing. In a table cut only by the statistic,
# precise rows lie near the threshold too. Their absence suggests a further cut by effect size.
has_holes <- function(family, rows, limits) {
  reach <- 1.5 * rows$se * pmin(abs(limits$lower), abs(limits$upper))
  cut_off <- reach < min(abs(rows$estimate), Inf)
  sum(cut_off) >= max(20, 0.25 * nrow(rows)) &&
    !is.null(found_cut_by_effect(profile_of(family), family))
}
