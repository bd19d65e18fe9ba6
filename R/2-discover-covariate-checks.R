# Covariates, weights and groups that plainly say something about the null p-values.

refuse_result <- function(values, arg, table, name = NULL) {
  result <- followed_result(values, table, name)
  if (!is.null(result)) {
    problem <- "`%s` follows column %s, so it is the result of the tests itself."
    advice <- "It must say nothing about a null p-value, as a sample size does: see `?covariates`."
    stop_selinf("covariate", sprintf(problem, arg, quoted(result)), advice)
  }
}

# In a short table that is sorted by p, any falling weights would follow it.
with_weights_checked <- function(family, procedure) {
  weights <- procedure[["weights"]]
  is_judged <- length(weights) == nrow(family$table) && length(weights) >= 50
  result <- if (is_judged) followed_result(weights, family$table)
  if (is.null(result)) {
    return(family)
  }
  reason <- sprintf("The weights follow column %s, so they come from the results.", quoted(result))
  remedy <- "Take them from other data, or from the design."
  with_doubt(family, "weights_from_results", "procedure", reason, remedy)
}

# As "up" and "down" are, by thresholds on the p-value and on the size of the estimate.
with_groups_checked <- function(family, grouping) {
  rows <- spaced_rows(nrow(family$table), 2e4)
  rows <- rows[!is.na(family$table$p[rows])]
  if (length(rows) < 50 || length(grouping$labels) > 10) {
    return(family)
  }
  p <- family$table$p[rows]
  estimate <- family$table[["estimate"]][rows] %||% rep(1, length(rows))
  is_cut_out <- function(code) is_corner(grouping$codes[rows] == code, p, estimate)
  code <- Find(is_cut_out, seq_along(grouping$labels))
  if (is.null(code)) {
    return(family)
  }
  reason <- "Group %s holds exactly the strongest results, so it was made from them."
  remedy <- "Group by what was known before the tests, or leave out `by`."
  reason <- sprintf(reason, quoted(id_text(grouping$labels)[code]))
  with_doubt(family, "groups_from_results", "procedure", reason, remedy)
}

# Whether no other row reaches the weakest p-value and estimate `inside`, though some come close.
is_corner <- function(inside, p, estimate) {
  if (sum(inside) < 5 || anyNA(estimate[inside])) {
    return(FALSE)
  }
  is_rival <- !inside & sign(estimate) %in% sign(estimate[inside])
  reaching <- function(p_factor, size_factor) {
    is_as_large <- abs(estimate) >= size_factor * min(abs(estimate[inside]))
    sum(is_rival & p <= p_factor * max(p[inside]) & is_as_large)
  }
  reaching(1, 1) == 0 && reaching(2, 0.8) >= 3
}

# The name of the column of results that some `values` follow, or NULL.
followed_result <- function(values, table, name = NULL) {
  rows <- spaced_rows(nrow(table), 2000)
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
    ranks_alike(values, column, 1 - 1e-12, 8) ||
      (result != "se" && ranks_alike(values[which(p > 0.01)], column[which(p > 0.01)], 0.95, 15))
  }
  is_from_p <- isTRUE(is_adjusted_name(name)) || is_cut_from(values, p)
  if (is_from_p) "p" else Find(follows, results)
}

# Fewer than `least_rows` can rank alike by chance, so there only the same values count.
ranks_alike <- function(values, result, agreement, least_rows) {
  known <- which(!is.na(values) & !is.na(result))
  pair <- lapply(list(values[known], result[known]), function(x) cbind(x, abs(x)))
  if (min(length(unique(values[known])), length(unique(result[known]))) < 3) {
    return(FALSE)
  }
  if (length(known) < least_rows) {
    return(identical(pair[[1]][, 2], pair[[2]][, 2]))
  }
  found <- suppressWarnings(stats::cor(pair[[1]], pair[[2]], method = "spearman"))
  any(abs(found) > agreement, na.rm = TRUE)
}

# As `p < 0.05` is, or "up", "down" and "neither": one level holds exactly the largest p-values.
is_cut_from <- function(values, p) {
  known <- which(!is.na(values) & !is.na(p))
  is_weakest <- values[known] == values[known][which.max(p[known])]
  sizes <- c(sum(is_weakest), sum(!is_weakest))
  min(sizes) > 3 && sum(sizes) >= 50 && min(p[known][is_weakest]) > max(p[known][!is_weakest])
}

with_covariate_checked <- function(family, procedure) {
  if (is.null(procedure[["covariate"]])) {
    return(family)
  }
  with_moderation_checked(with_folds_checked(family, procedure), procedure$covariate)
}

# Moderation ties a null p-value to its row's variance (Bourgon, Gentleman and Huber 2010).
with_moderation_checked <- function(family, covariate) {
  table <- family$table
  if (!is_moderated(family) || is.null(table[["se"]]) || nrow(table) < 30) {
    return(family)
  }
  rows <- spaced_rows(nrow(table), 2000)
  pair <- list(as.double(covariate[rows]), table$se[rows])
  agreement <- suppressWarnings(stats::cor(pair[[1]], pair[[2]], "na.or.complete", "spearman"))
  if (!isTRUE(agreement > 0.7)) {
    return(family)
  }
  reason <- "The covariate follows the rows' variances, on which moderated null p-values depend."
  remedy <- "Use it with plain t tests, or use the rows' means."
  with_doubt(family, "moderated_covariate", "procedure", reason, remedy)
}

with_folds_checked <- function(family, procedure) {
  places <- names(family$table)[variant_place(family$table)]
  is_along <- isTRUE(procedure$covariate_name == places[2]) ||
    isTRUE(loose_name(procedure$covariate_name) %in% c("pos", "bp", "position", "genpos"))
  if (!is_along || !is.null(procedure$folds)) {
    return(family)
  }
  reason <- "The covariate is a position, and neighbouring tests are correlated."
  with_doubt(family, "correlated_folds", "procedure", reason, "Give the chromosomes as `folds`.")
}
