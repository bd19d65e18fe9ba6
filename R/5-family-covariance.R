# The covariance of a family's estimates: that of their fit, or one that the user gives. It gives
# the standard errors and the family's `joint` distribution. `joint` holds the `correlation` of the
# table's rows, and says whether the distribution `is_exact`.

# The matrix for this many estimates takes 200 MB, and the simulation about a minute.
most_correlated_estimates <- 5000

# A table's standard errors may differ from the matrix's by this share, plus their own rounding
# error, which may be at most `widest_se_rounding` of them.
se_tolerance <- 1e-3
widest_se_rounding <- 0.05

# A correlation may differ from its mirror image by this much.
symmetry_tolerance <- 1e-6

# The `family` and its `joint` distribution. `source` has the arguments `x`, `columns`, `scale`,
# `terms`, `vcov` and `cluster`.
correlated_family <- function(source, arg) {
  x <- source$x
  if (!is.data.frame(x) && !is_table(x)) {
    refuse_unknown_fit(x, arg)
    advice <- "Numbers alone are p-values. Give `data.frame(estimate = ...)`, or the fit."
    stop_argument(arg, "a fit or a table of estimates, to use their covariance", x, advice)
  }
  family <- source_family(x, source$columns, source$scale, arg, FALSE, source$terms)
  if (is.null(family$table[["estimate"]]) || family$facts$estimates == "shrunken") {
    stop_no_standard_errors(names(family$table), arg)
  }
  if (nrow(family$table) > most_correlated_estimates) {
    problem <- "There are %s, and the limit for using their covariance is %s."
    counts <- c(counted(nrow(family$table), "estimate"), counted(most_correlated_estimates))
    advice <- 'Among so many, "holm" loses little. `discover_resampled()` has no such limit.'
    stop_selinf("limit", sprintf(problem, counts[1], counts[2]), advice)
  }
  family <- if (is.null(family$table[["se"]])) {
    with_own_df(family, source$columns)
  } else {
    with_test_facts(family, need_p = FALSE)
  }
  check_covariance_arguments(source)
  if (is.null(source$cluster) && (!is_source_list(x) || is_matrix_like(source$vcov))) {
    return(with_covariance(family, x, source$vcov, arg))
  }
  with_influence(family, source, arg)
}

# Without standard errors beside it, the reader leaves a column of df among the user's own.
with_own_df <- function(family, columns) {
  names <- c(columns[names(columns) == "df"], "df_input", further_names$df)
  at <- statistic_column(family$table, unname(names))
  if (is.null(at)) {
    return(family)
  }
  family$table$df <- check_estimates(family$table$estimate, 1, family$table[[at]])$df
  family$table[[at]] <- NULL
  with_facts(family, df = "given")
}

is_matrix_like <- function(x) is.matrix(x) || inherits(x, "Matrix")

# As opposed to a table, a file or a result.
is_fit <- function(x) {
  tables <- c("data.frame", "DataFrame", "GRanges", "selinf_discoveries")
  if (is_source_list(x)) all(vapply(x, is_fit, NA)) else is.object(x) && !inherits(x, tables)
}

check_covariance_arguments <- function(source) {
  vcov <- source$vcov
  if (!is.null(vcov) && !is_matrix_like(vcov) && !(is.function(vcov) && is_fit(source$x))) {
    stop_argument(
      "vcov",
      if (is_fit(source$x)) "a matrix or a function of the fit" else "a matrix",
      vcov
    )
  }
  if (!is.null(vcov) && !is.null(source$cluster)) {
    stop_selinf("argument", "Give `vcov` or `cluster`, not both.")
  }
}

with_covariance <- function(family, x, vcov, arg) {
  matrix <- covariance_of(x, vcov, arg)
  table <- family$table
  has_all_rows <- NROW(matrix) == nrow(table)
  matrix <- matched_covariance(matrix, table)
  se <- sqrt(diag(matrix))
  is_replaced <- !is.null(vcov) && (is_fit(x) || is.null(table[["se"]]))
  if (is_replaced) {
    family <- with_doubt(family, "given_errors")
  } else {
    refuse_other_errors(se, table)
  }
  # A matrix of exactly these estimates shows that they are the whole family, however alike they
  # look.
  if (has_all_rows && is.null(family$facts[["size"]]) && is.null(family$facts$parent)) {
    family <- with_facts(family, size = as.double(count_present(se[se > 0])))
  }
  is_exact <- is.null(vcov) && is_linear_model(x)
  list(
    family = with_standard_errors(family, se),
    joint = list(correlation = correlations_of(matrix), is_exact = is_exact)
  )
}

with_standard_errors <- function(family, se) {
  columns <- as.list(family$table)
  columns$se <- unname(se)
  columns$df <- columns[["df"]] %||% rep(Inf, length(se))
  family$table <- new_table(columns[order(match(names(columns), roles))])
  with_facts(family, df = family$facts$df %||% "assumed")
}

is_linear_model <- function(x) {
  if (inherits(x, "glht")) {
    is_linear_model(x$model) && isTRUE(all.equal(x$vcov, stats::vcov(x$model, complete = FALSE)))
  } else if (inherits(x, "selinf_discoveries")) {
    isTRUE(x[["joint"]]$is_exact)
  } else {
    all(class(x) %in% c("lm", "aov"))
  }
}

# A matrix whose names, if it has any, are the ids of the rows of `x`.
covariance_of <- function(x, vcov, arg) {
  if (inherits(x, "glht")) {
    return(contrast_covariance(x, vcov, arg))
  }
  if (is_matrix_like(vcov)) {
    return(vcov)
  }
  if (inherits(x, c("emmGrid", "emm_list"))) {
    return(grid_covariance(x, vcov, arg))
  }
  if (inherits(x, "selinf_discoveries") && !is.null(x[["joint"]])) {
    return(x$joint$correlation * tcrossprod(x$table$se))
  }
  if (!is_fit(x)) {
    problem <- sprintf("This needs the covariance of the estimates, and `%s` has none.", arg)
    stop_selinf("covariance", problem, "Give it as `vcov`, or pass the fit itself.")
  }
  fit_covariance(x, vcov, arg)
}

fit_covariance <- function(fit, vcov, arg) {
  tryCatch((vcov %||% stats::vcov)(fit), error = function(e) {
    problem <- sprintf("`%s` failed on `%s`.", if (is.null(vcov)) "vcov()" else "vcov", arg)
    stop_selinf("covariance", problem, c(conditionMessage(e), "`vcov` can also be a matrix."))
  })
}

# The covariance of a glht's contrasts. `vcov` is taken to describe the model's coefficients if it
# is a function, or a matrix with their names. Any other matrix describes the contrasts.
contrast_covariance <- function(x, vcov, arg) {
  inner <- if (is.function(vcov)) fit_covariance(x$model, vcov, arg) else vcov %||% x$vcov
  names <- colnames(x$linfct)
  has_names <- !is.null(names) && all(names %in% rownames(inner))
  if (is_matrix_like(vcov) && !has_names) {
    return(vcov)
  }
  inner <- as_square(inner)
  if (has_names) {
    inner <- inner[names, names, drop = FALSE]
  } else if (nrow(inner) != ncol(x$linfct)) {
    stop_length("vcov", nrow(inner), ncol(x$linfct))
  }
  named_as_rows(x$linfct %*% inner %*% t(x$linfct), x, arg)
}

grid_covariance <- function(x, vcov, arg) {
  if (!is.null(vcov)) {
    stop_argument("vcov", "a matrix, for emmeans' objects", vcov, "Or give emmeans its `vcov.`.")
  }
  grids <- if (inherits(x, "emm_list")) tested_grids(x) else list(x)
  grid <- if (length(grids) == 1) grids[[1]] else do.call(rbind, unname(grids))
  named_as_rows(as_square(fit_covariance(grid, NULL, arg)), x, arg)
}

named_as_rows <- function(matrix, x, arg) {
  ids <- source_table(x, arg)[["id"]]
  with_attributes(matrix, dimnames = if (length(ids) == nrow(matrix)) rep(list(id_text(ids)), 2))
}

as_square <- function(matrix) {
  square <- if (is_matrix_like(matrix)) as.matrix(matrix)
  if (!is.numeric(square) || nrow(square) != ncol(square)) {
    problem <- sprintf("`vcov` must be a square matrix of numbers, not %s.", described(matrix))
    stop_selinf("covariance", problem)
  }
  square
}

# The row of the matrix that belongs to each row of the table. A row without an estimate gets NA.
covariance_rows <- function(matrix, table) {
  names <- rownames(matrix) %||% colnames(matrix)
  if (!identical(names, colnames(matrix) %||% names)) {
    stop_selinf("covariance", "The rows and the columns of `vcov` must have the same names.")
  }
  ids <- id_text(table$id)
  # In a fit with several outcomes, R puts the outcome before the term.
  outcome <- table[["response"]] %||% table[["y.level"]]
  if (!is.null(outcome) && !any(ids %in% names)) {
    ids <- paste(outcome, table[["term"]], sep = ":")
  }
  is_unnamed <- is.null(names) || identical(table$id, seq_along(ids)) || identical(names, ids)
  if (is_unnamed && nrow(matrix) != nrow(table)) {
    problem <- "`vcov` has %s, and there are %s."
    counts <- c(counted(nrow(matrix), "row"), counted(nrow(table), "estimate"))
    stop_selinf(c("covariance", "length"), sprintf(problem, counts[1], counts[2]))
  }
  at <- if (is_unnamed) {
    seq_along(ids)
  } else {
    match(ids, replace(names, names %in% names[duplicated(names)], NA))
  }
  is_present <- !is.na(table$estimate)
  lacking <- which(is_present & (is.na(at) | duplicated(at)))
  if (length(lacking) > 0) {
    problem <- sprintf(
      "`vcov` is matched by name, but has no row of its own for %s.",
      quoted(ids[lacking[1]])
    )
    advice <- sprintf(
      "Its names are %s. A matrix without names goes by position.",
      listed(quoted(names), "and", 6)
    )
    stop_selinf(c("covariance", "names"), problem, advice)
  }
  replace(at, !is_present, NA)
}

# The matrix with a row and a column for each row of the table.
matched_covariance <- function(matrix, table) {
  matrix <- as_square(matrix)
  at <- covariance_rows(matrix, table)
  is_present <- !is.na(at)
  matrix <- unname(matrix[at, at, drop = FALSE]) + 0
  if (!all(is.finite(matrix[is_present, is_present])) || any(diag(matrix) < 0, na.rm = TRUE)) {
    stop_not_covariance("it has a missing or infinite value, or a negative variance")
  }
  matrix
}

refuse_other_errors <- function(se, table) {
  rounding <- pmin(half_units(table$se, rounding_of(table$se)), widest_se_rounding * se)
  at <- which(abs(table$se - se) > se_tolerance * se + rounding)[1]
  if (!is.na(at)) {
    problem <- "The covariance gives %s a standard error of %s, but the table has %s."
    stop_selinf(
      "covariance",
      sprintf(problem, quoted(id_text(table$id[at])), rounded(se[at], 4), rounded(table$se[at], 4)),
      c(
        "It must be the covariance of these estimates, on their scale, and not their correlations.",
        "To replace a table's standard errors, drop its column of them."
      )
    )
  }
}

# An estimate with no variance is no test, and has NA.
correlations_of <- function(covariance) {
  se <- sqrt(diag(covariance))
  usable <- which(se > 0)
  own <- covariance[usable, usable, drop = FALSE] /
    se[usable] /
    rep(se[usable], each = length(usable))
  if (any(abs(own - t(own)) > symmetry_tolerance)) {
    stop_not_covariance("it is not symmetric")
  }
  own <- (own + t(own)) / 2
  diag(own) <- 1
  native(rs_joint_check(own, length(usable)))
  all <- array(NA_real_, dim(covariance))
  all[usable, usable] <- own
  all
}

# Whether the estimates are correlated beyond the rounding of their matrix.
are_correlated <- function(joint) {
  r <- joint$correlation
  !is.null(r) && any(abs(r[lower.tri(r)]) > symmetry_tolerance, na.rm = TRUE)
}

may_have_covariance <- function(x) {
  (is_fit(x) && is_table(x)) || (inherits(x, "selinf_discoveries") && !is.null(x[["joint"]]))
}

# A vector of estimates becomes a table, which has standard errors only if they were given.
as_estimate_table <- function(x, se, df, arg) {
  if (is.null(se) && (is.data.frame(x) || is_table(x))) {
    return(x)
  }
  as_estimates(x, se %||% 1, df, NULL, arg)$table[c("id", "estimate", "se"[!is.null(se)], "df")]
}

# As as_estimates(), with the `joint` distribution if it `is_needed` or is given. If it only
# `is_useful`, it is taken from the fit, if the fit has a covariance.
correlated_estimates <- function(source, se, df, arg, is_needed = FALSE, is_useful = FALSE) {
  x <- source$x
  plain <- function() list(family = as_estimates(x, se, df, source$columns, arg, source$terms))
  is_asked <- is_needed || !is.null(source$vcov %||% source$cluster)
  if (!is_asked && !(is_useful && may_have_covariance(x))) {
    return(plain())
  }
  source$x <- as_estimate_table(x, se, df, arg)
  read <- function() {
    found <- correlated_family(source, arg)
    found$family <- if (identical(df, Inf)) found$family else with_stated_df(found$family, df)
    found
  }
  has_none <- function(refusal) plain()
  if (is_asked || is_source_list(x)) {
    read()
  } else {
    tryCatch(read(), selinf_error_covariance = has_none)
  }
}
