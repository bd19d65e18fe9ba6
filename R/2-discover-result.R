# The result of every procedure that discovers.

# `fields` are further fields, and `added` holds columns that the procedure puts after `rejected`.
new_discoveries <- function(
  family,
  adjusted,
  method,
  alpha,
  n,
  fields = list(),
  added = list(),
  rejected = at_most(adjusted$adjusted, alpha)
) {
  columns <- as.list(family$table)
  standard <- names(columns) %in% roles
  verdict <- list(
    p_adjusted = adjusted$adjusted,
    log_p_adjusted = adjusted$log_adjusted,
    rejected = rejected
  )
  result <- list(
    method = method,
    alpha = alpha,
    n = n,
    n_rejected = sum(rejected, na.rm = TRUE),
    n_missing = length(rejected) - count_present(columns[["p"]]),
    alternative = family$facts$alternative,
    cutoff = NA_real_,
    guarantee = NA_character_,
    table = with_own_columns(c(columns[standard], verdict, added), columns[!standard]),
    wald = family$facts$wald
  )
  structure(c(result, family_fields(family), fields), class = "selinf_discoveries")
}

# The last step of each: says what is promised, and warns of whatever the input contradicts.
# `tally` is a further line below the guarantee.
with_guarantee <- function(result, family, tally = NULL) {
  fields <- family_fields(family)
  result[names(fields)] <- fields
  promise <- discovery_guarantee(
    method_of(result),
    result[["threshold"]] %||% result$alpha,
    family$facts,
    result$weighting,
    result$fdr_estimate
  )
  result$guarantee <- c(promise, tally, pooling_advice(method_of(result), family$facts))
  warn_about(family$facts, "discoveries")
  result
}

discovered_rows <- function(x) table_rows(x$table, which(x$table$rejected))

# The discoveries, as a family that knows which columns tell its rows apart.
discovered_family <- function(x) {
  c(new_family(discovered_rows(x), facts_of(x)), list(keys = key_columns(x$table, x[["by"]])))
}

#' @export
`$.selinf_discoveries` <- function(x, name) {
  if (name %in% c(roles, verdict_columns)) x[[name]] else NextMethod()
}

#' @export
`[[.selinf_discoveries` <- function(x, i, ...) {
  is_column <- rlang::is_string(i) && i %in% c(roles, verdict_columns) && !i %in% names(x)
  if (is_column) .subset2(x, "table")[[i]] else NextMethod()
}

critical_values <- function(x, ranks) {
  method <- method_of(x)
  size <- x$n - x$n_filtered %||% 0
  ranks <- as.double(ranks)
  if (!is.null(x[["threshold"]])) {
    return(rep(x$threshold, length(ranks)))
  }
  if (method$swept) {
    supports <- on_supports(x$table$p, x$table$support, "support")$supports
    return(native(rs_discrete_critical_values(
      x$ranked_values,
      supports,
      method$formula,
      size,
      x$alpha,
      ranks
    )))
  }
  native(rs_critical_values(
    ranks,
    method$formula,
    size,
    x$lambda %||% NaN,
    x$effective_size %||% size,
    x$alpha
  ))
}

cutoff_of <- function(x) {
  rejects_all <- method_of(x)$rejects_padding && x$n_rejected > 0 && critical_values(x, x$n) == 1
  if (rejects_all) 1 else critical_values(x, max(x$n_rejected, 1))
}
