# Posteriors after discover(by = ), where each group has its own selection and may have its own
# prior.

# More groups than these share a prior. So do groups with fewer rows than these, unless the prior
# allows for having been fitted.
most_fitted_groups <- 100
fewest_rows_in_group <- 100

# A named prior, fitted to each group that has discoveries. NULL where the groups share one.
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
  fitted <- unname(Filter(Negate(is.null), priors))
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

# Joins what `compute(at, prior)` gives for the positions `at` of each group's rows, under its own
# prior. If they share one, `at` is NULL, for all the rows. A matrix has a column for each row.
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
