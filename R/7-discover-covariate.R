# Weights learnt from a covariate. Their help is in ?covariates.

# Adds the `covariate` and any `folds` to a procedure, each with a value for each row.
with_covariate <- function(procedure, covariate, folds, family) {
  if (is.null(covariate)) {
    if (!is.null(folds)) {
      stop_selinf("argument", "`folds` needs a `covariate`.")
    }
    return(procedure)
  }
  check_learning(procedure)
  name <- if (is_string(covariate) && nrow(family$table) != 1) covariate
  values <- as_covariate(values_for_tests(family, covariate, "covariate"))
  refuse_result(values, "covariate", family$table, name)
  if (!is.null(folds)) {
    folds <- values_for_tests(family, folds, "folds")
    # Folds are compared with the results only if there are few. Among many correlated blocks, one
    # may well hold the largest p-values.
    if (length(unique(folds)) <= 3) {
      refuse_result(factor(folds), "folds", family$table)
    }
  }
  c(
    procedure,
    list(weighting = "covariate", covariate = values, covariate_name = name, folds = folds)
  )
}

check_learning <- function(procedure) {
  method <- procedure$method
  if (!is.null(procedure$weighting)) {
    stop_selinf("weights", sprintf("Give `covariate` or `%s`, not both.", procedure$weighting))
  }
  if (is.null(method$learnt)) {
    allowed <- names(Filter(function(method) !is.null(method$learnt), stepwise_methods))
    problem <- "`covariate` works with %s, not with %s."
    stop_selinf("weights", sprintf(problem, listed(quoted(allowed)), quoted(method$name)))
  }
  if (!identical(procedure$lambda, method$lambda)) {
    stop_selinf("argument", "With a `covariate`, `lambda` is fixed at 0.5.")
  }
}

# A value for each test, given directly or by a column's present or original name. A value may be
# missing only where the p-value is.
values_for_tests <- function(family, values, arg) {
  table <- family$table
  if (is_string(values) && nrow(table) != 1) {
    name <- c(intersect(values, names(table)), names(which(family$facts$columns == values)))
    must <- "name a column of the table"
    refuse_first(length(name) == 0, values, arg, must, "column", has_columns(names(table)))
    values <- table[[name[1]]]
  }
  values <- with_grouping(new_family(table["id"]), values, arg)$labels
  advice <- "Give every test a value. Leaving those tests out would shrink the family."
  refuse_first(
    is.na(values) & !is.na(table$p),
    as.vector(values),
    arg,
    "not be missing",
    advice = advice
  )
  values
}

as_covariate <- function(values) {
  if (is.character(values) || is.logical(values)) {
    values <- factor(values, sort(unique(values), method = "radix"))
  }
  if (!is.factor(values)) {
    return(as.double(unclass(values)))
  }
  values <- droplevels(values)
  if (nlevels(values) > 1000) {
    problem <- sprintf(
      "`covariate` has %s, and the limit is 1,000.",
      counted(nlevels(values), "level")
    )
    stop_selinf("limit", problem, "Give numbers as numbers, and not as text.")
  }
  values
}

# The adjusted p-values on both scales, with the `weights`, `folds` and `tau` that were learnt.
run_learnt <- function(procedure, table, alpha = 0.05) {
  present <- which(!is.na(table$p))
  if (isTRUE(procedure[["n"]] > length(present))) {
    problem <- "`covariate` needs every test, but these are %s of %s."
    advice <- "The weights are learnt from the whole family. Pass all of it."
    stop_selinf(
      "family_size",
      sprintf(problem, counted(length(present)), counted(procedure[["n"]])),
      advice
    )
  }
  settings <- procedure$method$learnt
  covariate <- procedure$covariate[present]
  folds <- fold_numbers(procedure$folds[present])
  learnt <- native(rs_learn_weights(
    table$p[present],
    as.double(covariate),
    is.factor(covariate),
    folds,
    settings$adaptive
  ))
  for_rows <- function(values) replace(rep(NA, nrow(table)), present, values)
  weights <- as.double(for_rows(learnt$weights))
  tau <- if (settings$censors) learnt$tau else 1
  ratios <- list(p = pmin(table$p / weights, 1), log_p = pmin(table$log_p - log(weights), 0))
  ratios$p[which(table$p > tau)] <- 1
  ratios$log_p[which(table$p > tau)] <- 0
  plain <- new_procedure(stepwise_methods[[settings$formula]], as.double(length(present)))
  adjusted <- run_unweighted(plain, ratios, alpha)
  c(adjusted, list(weights = weights, folds = as.integer(for_rows(learnt$folds)), tau = tau))
}

fold_numbers <- function(folds) {
  if (length(folds) == 0) {
    return(NULL)
  }
  numbers <- match(folds, sort(unique(folds), method = "radix"))
  if (max(numbers) < 2) {
    stop_selinf("groups", "`folds` must have two distinct values or more.")
  }
  (numbers - 1L) %% 100L + 1L
}

discover_learnt <- function(family, procedure, alpha) {
  learnt <- run_learnt(procedure, family$table, alpha)
  size <- procedure[["n"]]
  plain <- run_unweighted(procedure[c("method", "n", "lambda")], family$table, alpha)
  fields <- list(
    lambda = if (!is.na(procedure$lambda)) procedure$lambda,
    weighting = procedure$weighting,
    weights = learnt$weights,
    covariate = procedure$covariate,
    covariate_name = procedure$covariate_name,
    tau = learnt$tau,
    n_unweighted = sum(plain$adjusted <= alpha, na.rm = TRUE)
  )
  added <- list(weight = learnt$weights, fold = learnt$folds)
  result <- new_discoveries(family, learnt, procedure$method$formula, alpha, size, fields, added)
  rank <- as.double(max(result$n_rejected, 1))
  critical <- native(rs_critical_values(
    rank,
    procedure$method$learnt$formula,
    size,
    NaN,
    size,
    alpha
  ))
  result$cutoffs <- pmin(learnt$weights * critical, learnt$tau)
  result
}

adjusted_with_covariate <- function(procedure, p, scale) {
  learnt <- run_learnt(procedure, new_table(p_and_log(p, scale, "p")))
  if (scale == "p") learnt$adjusted else learnt$log_adjusted / log_scales[[scale]]
}

refuse_result <- function(values, arg, table, name = NULL) {
  result <- followed_result(values, table, name)
  if (!is.null(result)) {
    problem <- "`%s` follows column %s, so it seems to come from the results of the tests."
    advice <- paste(
      "Use something that is unrelated to the p-values of the tests with no real effect,",
      "such as the sample size: see `?covariates`."
    )
    stop_selinf("covariate", sprintf(problem, arg, quoted(result)), advice)
  }
}
