# Covariates, weights and groups that plainly say something about the null p-values.

# In a shorter table that is sorted by p, any falling weights or runs of labels would seem to follow
# p.
fewest_judged_rows <- 50

# Ranks are compared at this many evenly spaced rows.
compared_rows <- 2000

# The name of the column of results that some `values` follow, or NULL.
followed_result <- function(values, table, name = NULL) {
  rows <- spaced_rows(nrow(table), compared_rows)
  values <- as.double(values[rows])
  p <- table$p[rows]
  # A standard error that was estimated from few samples is part of the statistic's noise.
  has_few_df <- extent_of(table[["df"]] %||% Inf)$least < 1000
  statistics <- names(table)[find_columns(statistic_names, names(table))]
  results <- intersect(c("p", "estimate", "se"[has_few_df], statistics), names(table))
  # A valid covariate can follow the real effects closely, but not the weak tests. A row's overall
  # SD is valid, and yet follows its standard error almost exactly.
  follows <- function(result) {
    column <- if (is.numeric(table[[result]])) table[[result]][rows] else NA * values
    weak <- which(p > 0.01)
    ranks_alike(values, column, agreement = 1 - 1e-12, least_rows = 8) ||
      (result != "se" && ranks_alike(values[weak], column[weak], agreement = 0.95, least_rows = 15))
  }
  is_from_p <- isTRUE(is_adjusted_name(name)) || is_cut_from(values, p)
  if (is_from_p) "p" else Find(follows, results)
}

# With fewer than `least_rows`, ranks can agree by chance, so only identical values count.
ranks_alike <- function(values, result, agreement, least_rows) {
  known <- which(!is.na(values) & !is.na(result))
  if (min(length(unique(values[known])), length(unique(result[known]))) < 3) {
    return(FALSE)
  }
  if (length(known) < least_rows) {
    return(identical(abs(values[known]), abs(as.double(result[known]))))
  }
  ranks <- function(x) cbind(rank(x), if (any(x < 0)) rank(abs(x)))
  found <- suppressWarnings(stats::cor(ranks(values[known]), ranks(result[known])))
  any(abs(found) > agreement, na.rm = TRUE)
}

# Whether one level of `values` holds exactly the largest p-values, as with `p < 0.05`, or with
# "up", "down" and "neither".
is_cut_from <- function(values, p) {
  known <- which(!is.na(values) & !is.na(p))
  is_weakest <- values[known] == values[known][which.max(p[known])]
  min(sum(is_weakest), sum(!is_weakest)) > 3 &&
    length(known) >= fewest_judged_rows &&
    min(p[known][is_weakest]) > max(p[known][!is_weakest])
}

found_weights_from_results <- function(procedure, family) {
  weights <- procedure[["weights"]]
  is_judged <- length(weights) == nrow(family$table) && length(weights) >= fewest_judged_rows
  column <- if (is_judged) followed_result(weights, family$table)
  if (!is.null(column)) list(column = column)
}

# Rescaling to mean 1 over rows that were picked by p makes each weight depend on other p-values.
found_rescaled_weights <- function(procedure, family) {
  if (!isTRUE(procedure$rescale) || length(unique(stats::na.omit(procedure$weights))) < 2) {
    return(NULL)
  }
  profile <- profile_of(list(table = family$table[c("p", "log_p")], facts = list()))
  look_picked <- family$facts$size_basis != "stated" ||
    (largest_p(profile) <= weak_levels[1] && isTRUE(procedure[["n"]] > 2 * profile$size)) ||
    !is.null(cut_at(profile$weakest))
  if (isTRUE(procedure[["n"]] > profile$size) && look_picked) list()
}

# Moderation ties a null p-value to its row's variance (Bourgon, Gentleman and Huber 2010). A
# covariate follows the variances if its rank correlation with the standard errors is above this
# limit, in a table of at least `fewest_compared_se` rows.
most_agreement_with_se <- 0.7
fewest_compared_se <- 30

found_moderated_covariate <- function(procedure, family) {
  table <- family$table
  covariate <- procedure[["covariate"]]
  if (is.null(covariate) || !is_moderated(family) || length(table[["se"]]) < fewest_compared_se) {
    return(NULL)
  }
  rows <- spaced_rows(nrow(table), compared_rows)
  pair <- list(as.double(covariate[rows]), table$se[rows])
  agreement <- suppressWarnings(stats::cor(pair[[1]], pair[[2]], "na.or.complete", "spearman"))
  if (isTRUE(agreement > most_agreement_with_se)) list()
}

found_correlated_folds <- function(procedure, family) {
  name <- procedure$covariate_name
  if (is.null(name) || !is.null(procedure$folds)) {
    return(NULL)
  }
  position <- names(family$table)[variant_place(family$table)][2]
  if (name %in% position || loose_name(name) %in% c("pos", "bp", "position", "genpos")) list()
}

# With up to `most_tried_groups` groups, each is checked alone. The check reads `most_grouped_rows`
# evenly spaced rows, and as many of the strongest.
most_tried_groups <- 10
most_grouped_rows <- 2e4

# Detects groups, such as "up" and "down", that were made by thresholds on the p-value and on the
# size of the estimate. If the weakest row is in the largest group, all the other groups are also
# checked together, however many there are.
found_groups_from_results <- function(grouping, family) {
  rows <- spaced_rows(nrow(family$table), most_grouped_rows)
  if (count_present(family$table$p) > most_grouped_rows) {
    rows <- union(
      rows,
      rows_at_most(family$table$p, order_statistics(family$table$p, most_grouped_rows))
    )
  }
  rows <- rows[!is.na(family$table$p[rows])]
  if (length(rows) < fewest_judged_rows) {
    return(NULL)
  }
  p <- family$table$p[rows]
  codes <- grouping$codes[rows]
  estimate <- family$table[["estimate"]][rows] %||% rep(1, length(rows))
  tried <- if (length(grouping$labels) <= most_tried_groups) seq_along(grouping$labels)
  code <- Find(function(code) is_set_by_thresholds(codes == code, p, estimate), tried)
  weakest <- codes[which.max(p)]
  if (!is.null(code)) {
    list(group = id_text(grouping$labels)[code], end = "strongest")
  } else if (
    which.max(tabulate(codes)) == weakest && is_set_by_thresholds(codes != weakest, p, estimate)
  ) {
    list(group = id_text(grouping$labels)[weakest], end = "weakest")
  }
}

# Whether no row outside the group passes the thresholds set by the weakest p-value and estimate
# `inside` it, though some come close. A group of real effects may stand apart too, but other rows
# would not come so close to it.
is_set_by_thresholds <- function(inside, p, estimate, fewest_inside = 5, fewest_close = 3) {
  if (sum(inside) < fewest_inside || anyNA(estimate[inside])) {
    return(FALSE)
  }
  is_rival <- !inside & sign(estimate) %in% sign(estimate[inside])
  reaching <- function(p_factor, size_factor) {
    is_as_large <- abs(estimate) >= size_factor * min(abs(estimate[inside]))
    sum(is_rival & p <= p_factor * max(p[inside]) & is_as_large)
  }
  reaching(1, 1) == 0 && reaching(p_factor = 2, size_factor = 0.8) >= fewest_close
}

found_families_with_ones <- function(grouping, family) {
  if (extent_of(family$table$p)$greatest == 1) {
    list(count = length(unique(grouping$codes[which(family$table$p == 1)])))
  }
}
