# Fits effects that scatter normally around a mean of their own, as those of subgroups, sites and
# arms do. The prior is that of one further effect: a mixture over the values of their spread.

# Removing one row from the fit loses digits by cancellation: about two for each factor of ten
# between the standard errors. So their ratio is limited.
widest_se_ratio <- 1e5

common_mean_prior <- function(rows) {
  check_se_range(rows$se, widest_se_ratio)
  nodes <- native(rs_fit_common_mean(rows))
  weights <- exp(nodes$log_weight) / sum(exp(nodes$log_weight))
  sds <- sqrt(nodes$spread^2 + 1 / nodes$precision)
  new_prior(
    "mixture",
    components = unname(Map(prior_normal, nodes$mean, sds)),
    weights = weights,
    overall = sum(weights * nodes$mean),
    spread = stats::approx(cumsum(weights) - weights / 2, nodes$spread, 0.5, ties = mean)$y,
    common_mean = c(nodes, lapply(as.list(rows)[c("estimate", "se")], owned)),
    converged = TRUE
  )
}
