# A stepwise procedure: a row of the table of methods with its settings, and how the core runs it.

new_procedure <- function(method, n, lambda = NULL) {
  list(method = method, n = n, lambda = check_lambda(lambda, method))
}

check_lambda <- function(lambda, method) {
  if (is.null(lambda)) {
    return(method$lambda)
  }
  if (!takes_lambda(method)) {
    tuned <- listed(quoted(names(Filter(takes_lambda, stepwise_methods))), "and")
    stop_selinf("argument", sprintf("`lambda` is for %s, not for %s.", tuned, quoted(method$name)))
  }
  check_proportion(lambda, "lambda")
}

with_weights <- function(procedure, weights, importance, rescale, ids) {
  if (!is.null(rescale)) {
    check_flag(rescale, "rescale")
  }
  if (is.null(weights) && is.null(importance)) {
    return(procedure)
  }
  if (!is.null(weights) && !is.null(importance)) {
    stop_selinf("weights", "Give `weights` or `importance`, not both.")
  }
  weighting <- if (is.null(weights)) "importance" else "weights"
  if (!procedure$method[[weighting]]) {
    allowed <- listed(quoted(names(methods_with(weighting))))
    problem <- sprintf(
      "`%s` works with %s, not with %s.",
      weighting,
      allowed,
      quoted(procedure$method$name)
    )
    stop_selinf("weights", problem)
  }
  values <- paired_with(as_numbers(weights %||% importance, weighting), ids, weighting)
  c(procedure, list(weighting = weighting, weights = values, rescale = rescale))
}

# A list of the `adjusted` p-values and the `weights` that were used.
run_procedure <- function(procedure, p, scale, arg) {
  formula <- procedure$method$formula
  weighting <- procedure$weighting
  if (is.null(weighting)) {
    adjusted <- rs_adjust(
      p,
      scale,
      formula,
      procedure[["n"]],
      procedure$lambda,
      procedure$at_most_lambda
    )
    return(list(adjusted = native(adjusted, arg, scale, p)))
  }
  if (length(procedure$weights) != length(p)) {
    stop_length(weighting, length(procedure$weights), length(p))
  }
  family <- native(rs_p_values(p, scale, procedure[["n"]]), arg, scale, p)
  by_importance <- weighting == "importance"
  rescale <- rescales_weights(procedure, is_padded = family$n > family$present)
  adjusted <- rs_adjust_weighted(
    p,
    scale,
    formula,
    family$n,
    procedure$weights,
    by_importance,
    rescale
  )
  native(adjusted, weighting)
}

# Whether the weights are rescaled to mean 1. If `n` adds tests (`is_padded`), the user must say.
rescales_weights <- function(procedure, is_padded) {
  if (is_padded && is.null(procedure$rescale)) {
    problem <- "The family has further tests, which have no `%s`, so `rescale` must be chosen."
    advice <- c(
      "`rescale = TRUE` rescales yours to mean 1, and gives the added tests weight 1.",
      "`rescale = FALSE` takes yours as they are, for a part of a family whose weights have mean 1."
    )
    stop_selinf("weights", sprintf(problem, procedure$weighting), advice)
  }
  procedure$rescale %||% TRUE
}

# The number of tests that stands in the procedure's critical values.
effective_size <- function(procedure, p, alpha) {
  native(rs_effective_size(
    p,
    procedure$method$formula,
    procedure[["n"]],
    procedure$lambda,
    procedure$at_most_lambda,
    alpha
  ))
}

# Adjusts on the plain scale, which matches p_adjust() bit for bit. Rows whose p-values are too
# small for that scale use the log scale: `adjust_tiny` gives the logs of their adjusted values.
on_both_scales <- function(
  table,
  adjust,
  result = adjust(table$p, "p"),
  adjust_tiny = function(rows) adjust(table$log_p, "log")$adjusted[rows]
) {
  lost <- tiny_rows(table$p)
  if (length(lost) == 0) {
    result$log_adjusted <- logs_of(result$adjusted)
    return(result)
  }
  logs <- adjust_tiny(lost)
  result$log_adjusted <- logs_of(result$adjusted, lost, logs)
  differs <- which(table$p[lost] < .Machine$double.xmin & result$adjusted[lost] != exp(logs))
  # The adjusted values are left alone, which saves copying them, if both scales give the same
  # values or if `log_p` is no more exact than `p`.
  if (length(differs) > 0 && any(table$log_p[lost] != log(table$p[lost]))) {
    result$adjusted[lost[differs]] <- exp(logs[differs])
  }
  result
}

# As on_both_scales(), for a procedure without weights, and with its `effective_size` at `alpha`.
run_unweighted <- function(procedure, table, alpha) {
  adjust <- function(p, scale) run_procedure(procedure, p, scale, "x")
  result <- native(rs_adjust_at(
    table$p,
    procedure$method$formula,
    procedure[["n"]],
    procedure$lambda,
    procedure$at_most_lambda,
    alpha
  ))
  if (procedure$method$reads_all_ranks || procedure[["n"]] > 1e70) {
    return(on_both_scales(table, adjust, result))
  }
  # P-values above 1e-200 cannot affect the adjusted values of the tiny ones. They are left out, and
  # count as the tests added by a larger `n` do.
  on_both_scales(table, adjust, result, function(rows) {
    near <- rows_at_most(table$p, 1e-200)
    if (takes_lambda(procedure$method)) {
      procedure$at_most_lambda <- procedure$at_most_lambda %||%
        as.double(count_true(at_most(table$p, procedure$lambda)))
    }
    run_procedure(procedure, table$log_p[near], "log", "x")$adjusted[match(rows, near)]
  })
}
