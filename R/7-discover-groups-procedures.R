# Runs a procedure within each group. `groups` is a grouping, with the `sizes` of its groups.

# The `adjusted` p-values, which rows are `rejected`, the name of the `method`, the `cutoff` of each
# group, and any further `fields` and `added` columns of the result.
run_in_groups <- function(family, groups, procedure, alpha) {
  run <- if (!is.null(procedure$threshold)) {
    groups_at_threshold
  } else if (!is.null(procedure[["covariate"]])) {
    learnt_groups
  } else if (is_discrete(family)) {
    discrete_groups
  } else {
    stepwise_groups
  }
  run(family$table, groups, procedure, alpha)
}

group_members <- function(grouping) unname(split(seq_along(grouping$codes), grouping$codes))

count_by_group <- function(is_counted, grouping) {
  tabulate(grouping$codes[which(is_counted)], length(grouping$labels))
}

groups_at_threshold <- function(table, groups, procedure, alpha) {
  none <- rep(NA_real_, nrow(table))
  list(
    adjusted = list(adjusted = none, log_adjusted = none),
    rejected = at_most(table$p, procedure$threshold),
    method = procedure$method$name,
    cutoff = rep(procedure$threshold, length(groups$sizes)),
    fields = list(threshold = procedure$threshold)
  )
}

stepwise_groups <- function(table, groups, procedure, alpha) {
  method <- procedure$method$formula
  is_weighted <- !is.null(procedure$weighting)
  adjusted <- on_both_scales(table, function(p, scale) {
    if (is_weighted) {
      return(weighted_groups(p, scale, groups, procedure))
    }
    are_logs <- scale == "log"
    native(rs_adjust_groups(
      p,
      are_logs,
      groups$codes,
      groups$sizes,
      method,
      procedure$lambda,
      alpha
    ))
  })
  rejected <- at_most(adjusted$adjusted, alpha)
  fields <- list(
    lambda = if (!is.na(procedure$lambda)) procedure$lambda,
    weighting = procedure$weighting,
    weights = adjusted$weights
  )
  counts <- list(n = groups$sizes, n_rejected = count_by_group(rejected, groups))
  cutoff <- if (is_weighted) {
    rep(NA_real_, length(groups$sizes))
  } else {
    cutoff_of(c(fields, counts, adjusted["effective_size"], method = method, alpha = alpha))
  }
  list(adjusted = adjusted, rejected = rejected, method = method, cutoff = cutoff, fields = fields)
}

weighted_groups <- function(p, scale, groups, procedure) {
  weighting <- list(
    weights = procedure$weights,
    importance = procedure$weighting == "importance",
    rescale = rescales_weights(procedure, any(groups$sizes > count_by_group(!is.na(p), groups)))
  )
  formula <- procedure$method$formula
  adjusted <- rs_adjust_weighted_groups(p, scale, groups$codes, groups$sizes, formula, weighting)
  native(adjusted, procedure$weighting)
}

discrete_groups <- function(table, groups, procedure, alpha) {
  method <- procedure$method
  tests <- on_supports(table$p, table$support, "support")
  tests <- after_tarone(tests, procedure$tarone, nrow(table))
  values <- discrete_values(tests, method)
  groups$sizes <- groups$sizes - tabulate(groups$codes[tests$dropped], length(groups$sizes))
  found <- if (method$swept) {
    swept_groups(values, tests$supports, groups, method, alpha)
  } else {
    stepwise_groups(p_and_log(values, "p", "x"), groups, procedure, alpha)
  }
  verdicts <- c(found$adjusted[c("adjusted", "log_adjusted")], found["rejected"])
  verdicts <- discrete_verdicts(verdicts, tests$dropped, method)
  found$adjusted <- verdicts[c("adjusted", "log_adjusted")]
  found$rejected <- verdicts$rejected
  found$method <- method$name
  if (method$mid_p) {
    found$cutoff[] <- NA
  }
  found
}

swept_groups <- function(values, supports, groups, method, alpha) {
  found <- native(rs_adjust_discrete_groups(
    values,
    supports,
    groups$codes,
    groups$sizes,
    method$formula,
    alpha
  ))
  list(
    adjusted = list(adjusted = found$adjusted, log_adjusted = logs_of(found$adjusted)),
    rejected = at_most(found$adjusted, alpha),
    cutoff = found$cutoff,
    fields = list()
  )
}

# The procedure for a group of this `size`, with the settings of its `rows`.
group_procedure <- function(procedure, rows, size) {
  by_row <- names(procedure) %in% c("weights", "covariate", "folds")
  procedure[by_row] <- lapply(procedure[by_row], `[`, rows)
  replace(procedure, "n", size)
}

# Each group learns its weights as a whole family does. The learning takes longer than this loop.
learnt_groups <- function(table, groups, procedure, alpha) {
  members <- group_members(groups)
  progress <- new_progress("Testing the groups")
  on.exit(progress$finish())
  results <- lapply(seq_along(members), function(group) {
    progress$update(group / length(members))
    rows <- members[[group]]
    own <- new_family(table_rows(table[c("p", "log_p")], rows))
    unclass(discover_learnt(own, group_procedure(procedure, rows, groups$sizes[group]), alpha))
  })
  in_order <- order(unlist(members), method = "radix")
  column <- function(name) joined_field(lapply(results, `[[`, "table"), name)[in_order]
  by_row <- lapply(joined_fields(results, c("weights", "covariate", "cutoffs")), `[`, in_order)
  list(
    adjusted = list(adjusted = column("p_adjusted"), log_adjusted = column("log_p_adjusted")),
    rejected = column("rejected"),
    method = procedure$method$formula,
    cutoff = joined_field(results, "cutoff"),
    fields = c(
      by_row,
      results[[1]][c("lambda", "weighting", "covariate_name")],
      list(n_unweighted = sum(joined_field(results, "n_unweighted")))
    ),
    added = list(weight = by_row$weights, fold = column("fold"))
  )
}
