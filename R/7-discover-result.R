# The selinf_discoveries result that every testing procedure returns.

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
  columns <- unclass(family$table)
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
    n_rejected = count_true(rejected),
    n_missing = length(rejected) - count_present(columns[["p"]]),
    alternative = family$facts$alternative,
    cutoff = NA_real_,
    guarantee = NA_character_,
    table = with_own_columns(
      c(columns[standard], verdict, lapply(added, owned)),
      columns[!standard]
    ),
    wald = family$facts$wald
  )
  result <- c(result, family_fields(family), lapply(fields, owned))
  class(result) <- "selinf_discoveries"
  result
}

# The last step of every procedure. It says what is promised, and warns of whatever the input
# contradicts.
with_guarantee <- function(result, family) {
  # The result's fields are much quicker to read without the `$` and `[[` methods of its class.
  plain <- unclass(result)
  fields <- family_fields(family)
  plain[names(fields)] <- fields
  if (!is.null(family$facts$doubts$no_weak_test)) {
    plain$n_limit <- size_limits(structure(plain, class = class(result)))
  }
  plain$guarantee <- c(guarantee_text(guarantee_of(plain), "field"), guarantee_footnotes(plain))
  warn_about(family$facts, "discoveries")
  class(plain) <- class(result)
  plain
}

guarantee_of <- function(x, facts = facts_of(x)) {
  values <- list(
    n_limit = x[["n_limit"]],
    n_rejected = x$n_rejected,
    estimated_fdr = x[["fdr_estimate"]],
    is_pooled = pools_contrasts(x),
    stages = if (!is.null(x[["families"]])) stages_of(x)
  )
  if (!is.null(x[["joint"]])) {
    values <- c(values, joint_values(x$table, x$joint))
  }
  discovery_guarantee(method_of(x), x[["threshold"]] %||% x$alpha, facts, x[["weighting"]], values)
}

# Whether a table holds several contrasts, each with several rows.
has_several_contrasts <- function(table) {
  contrasts <- .subset2(table, "contrast")
  !is.null(contrasts) &&
    length(unique(contrasts[id_rows(length(contrasts))])) > 1 &&
    repeats(contrasts)
}

# Whether several contrasts were tested together as one family.
pools_contrasts <- function(x) {
  has_several_contrasts(x$table) &&
    (is.null(x[["by"]]) || !is_fixed_within(x$table$contrast, group_of(x, x$table)))
}

is_fixed_within <- function(values, groups) identical(values, values[match(groups, groups)])

# The lines below the guarantee.
guarantee_footnotes <- function(x) {
  if (!is.null(x[["families"]])) {
    paste0(selected_words(x$families), ".")
  } else if (!is.null(x[["n_families_tested"]])) {
    c(
      "A parent computed from its children has no guarantee: use `discover_families()` for that.",
      sprintf(
        "Tested %s in %s.",
        counted(sum(x$table$tested), "node"),
        counted(x$n_families_tested, "family", "families")
      )
    )
  } else if (!is.null(x[["by"]]) && is.null(x[["threshold"]])) {
    "To report only the groups that found something, use `discover_families()`."
  }
}

selected_words <- function(families) {
  tested <- counted(count_present(families$selected), "family", "families")
  sprintf("Selected %s of %s", counted(sum(families$selected, na.rm = TRUE)), tested)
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
  is_column <- is_string(i) && i %in% c(roles, verdict_columns) && !i %in% names(x)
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

# `x` may hold the counts of several groups, and then has a cut-off for each.
cutoff_of <- function(x) {
  cutoff <- critical_values(x, pmax.int(x$n_rejected, 1))
  if (method_of(x)$rejects_padding) {
    cutoff[x$n_rejected > 0 & critical_values(x, x$n) == 1] <- 1
  }
  cutoff
}
