# The selection that a procedure made: the statistics whose p-values are at most its cut-off.

selection_made <- function(x) {
  if (!x$wald || !method_of(x)$cutoff) {
    return(NULL)
  }
  rows <- discovered_rows(x)
  if (nrow(rows) == 0) {
    return(select_all())
  }
  selection_at(log(pmin(row_cutoffs(x, rows), 1)), rows, x$alternative)
}

# The selection of all statistics that are at least as strong as the table's weakest row. Returns
# NULL if that row's p-value is above `weakest`.
selection_by_weakest <- function(family, weakest = 1) {
  if (!family$facts$wald) {
    return(NULL)
  }
  log_p <- max(family$table$log_p, -Inf, na.rm = TRUE)
  if (log_p <= log(weakest)) selection_at(log_p, family$table, family$facts$alternative)
}

# The selection of the statistics whose log p-values are at most `log_p`, which has one value or one
# for each of the `rows`.
selection_at <- function(log_p, rows, alternative) {
  log_tail <- log_p - if (alternative == "two.sided") log(2) else 0
  limit <- suppressWarnings(stats::qt(log_tail, rows$df, lower.tail = FALSE, log.p = TRUE))
  statistic <- rows$estimate / rows$se
  strength <- switch(
    alternative,
    two.sided = abs(statistic),
    greater = statistic,
    less = -statistic
  )
  # A file's rounding can leave a row just short of the threshold that its p-value passed.
  limit <- pmin(pmax(limit, -1e4), strength, 1e4, na.rm = TRUE)
  if (length(limit) > 0 && all(abs(limit - limit[1]) <= 1e-9 * abs(limit[1]))) {
    limit <- min(limit)
  }
  switch(
    alternative,
    two.sided = abs_selection(limit),
    greater = above_selection(limit),
    less = below_selection(-limit)
  )
}

# The p-value cut-off of each discovery. With weights, each discovery has its own.
row_cutoffs <- function(x, rows) {
  if (!is.null(x[["cutoffs"]])) {
    return(x$cutoffs[which(x$table$rejected)])
  }
  if (!is.null(x[["by"]])) {
    return(cutoffs_by_group(x, rows))
  }
  if (is.null(x$weighting)) {
    return(x$cutoff)
  }
  weights <- x[["weights"]][which(x$table$rejected)]
  if (x$weighting == "importance") {
    x$alpha * sum(weights) / x$n
  } else if (method_of(x)$frees_weight) {
    last <- which.max(rows$log_p - log(weights))
    weights * x$alpha / (x$n - sum(weights) + weights[last])
  } else {
    weights * critical_values(x, x$n_rejected)
  }
}

cutoffs_by_group <- function(x, rows) {
  groups <- group_of(x, rows)
  if (is.null(x$weighting)) {
    return(x$groups$cutoff[groups])
  }
  cutoffs_in <- function(result) {
    rep_len(row_cutoffs(result, discovered_rows(result)), result$n_rejected)
  }
  unsplit(lapply(group_results(x, sort(unique(groups))), cutoffs_in), groups)
}
