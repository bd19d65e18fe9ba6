# Posteriors after discover(by = ), where each group has its own selection and may have its own
# prior.

# All the groups share one prior if there are too many of them, or if one with discoveries has too
# few rows. This limit on rows does not apply to the priors that allow for having been fitted.
most_fitted_groups <- 100
fewest_rows_in_group <- 100

# Fits a prior given by name to each group with discoveries. Returns NULL if the groups share one.
priors_by_group <- function(prior, selection, result) {
  if (!is.character(prior) || is.null(result[["by"]]) || selection$kind %in% c("loss", "top")) {
    return(NULL)
  }
  groups <- result$groups
  found <- which(groups$n_rejected > 0)
  rows <- tabulate(group_of(result, result$table)[!is.na(result$table$se)], nrow(groups))
  fewest <- max(fewest_rows_for(prior), fewest_rows_in_group[prior %in% names(prior_families)])
  if (length(found) == 0 || nrow(groups) > most_fitted_groups || min(rows[found]) < fewest) {
    return(NULL)
  }
  fit <- function(own) prior_for(prior, NULL, NULL, own)
  priors <- stats::setNames(vector("list", nrow(groups)), id_text(groups$group))
  replace(priors, found, lapply(group_results(result, found), fit))
}

# The first prior stands for them all in the guarantee, so it takes on the doubts of the others.
leading_prior <- function(priors) {
  fitted <- unname(without_nulls(priors))
  if (length(fitted) > 0) {
    doubts <- unlist(lapply(fitted, `[[`, "doubts"), recursive = FALSE)
    fitted[[1]]$doubts <- doubts[!duplicated(names(doubts))]
    fitted[[1]]
  }
}

prior_label <- function(prior, priors, are_ratios) {
  if (is.null(priors)) {
    on_logs <- isTRUE(are_ratios) && has_common_mean(prior)
    return(paste0(prior_words(prior), if (on_logs) ", on the log scale"))
  }
  sizes <- unique(range(joined_field(priors, "n")))
  sprintf(
    "learnt for each group from its own %s estimates",
    paste(counted(sizes), collapse = " to ")
  )
}

# Calls `compute(at, prior)` for each group, with the positions of its rows and its own prior, and
# joins the results in row order. If the groups share a prior, there is one call, with `at` NULL. A
# matrix in the results must have a column for each row.
in_groups <- function(rows, prior, priors, compute) {
  groups <- rows[["group"]]
  if (length(groups) == 0 || is.null(priors)) {
    return(compute(NULL, prior))
  }
  members <- unname(split(seq_along(groups), groups))
  parts <- lapply(members, function(at) compute(at, priors[[groups[at[1]]]] %||% prior))
  in_order <- order(unlist(members))
  joined <- function(...) {
    if (is.matrix(..1)) cbind(...)[, in_order, drop = FALSE] else c(...)[in_order]
  }
  do.call(Map, c(list(f = joined), parts))
}

limits_at <- function(limits, at) {
  by_row <- names(limits) %in% c("lower", "upper") & lengths(limits) > 1 & !is.null(at)
  replace(limits, by_row, lapply(limits[by_row], `[`, at))
}
