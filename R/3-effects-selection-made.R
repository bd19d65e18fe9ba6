# The selection that a procedure made: the statistics whose p-values are at most its cut-off.

selection_made <- function(x) {
  if (!x$wald || !method_of(x)$cutoff) {
    return(NULL)
  }
  rows <- discovered_rows(x)
  if (nrow(rows) == 0) {
    return(select_all())
  }
  sides <- if (x$alternative == "two.sided") 2 else 1
  limit <- stats::qt(pmin(row_cutoffs(x, rows), 1) / sides, rows$df, lower.tail = FALSE)
  statistic <- rows$estimate / rows$se
  strength <- switch(
    x$alternative,
    two.sided = abs(statistic),
    greater = statistic,
    less = -statistic
  )
  # A file's rounding can leave a discovery just short of the threshold that its p-value passed.
  limit <- pmin(pmax(limit, -1e4), strength, 1e4, na.rm = TRUE)
  if (all(limit == limit[1])) {
    limit <- limit[1]
  }
  switch(
    x$alternative,
    two.sided = abs_selection(limit),
    greater = above_selection(limit),
    less = below_selection(-limit)
  )
}

# The cut-off of each discovery, which with weights is its own.
row_cutoffs <- function(x, rows) {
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
