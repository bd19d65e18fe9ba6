#' Fit a prior to a whole family
#'
#' Finds the prior \eqn{\pi} of a family that maximises the marginal likelihood
#' \deqn{\sum_i \log \int \pi(\theta) f(y_i; \theta) d\theta.}
#' The search is deterministic. It warns if it does not converge, and if the estimates look
#' selected: a prior fitted to the winners alone is far too wide. What [sabayes()] promises for a
#' known prior holds for a fitted one only approximately, so look at [plot()][plot.selinf_prior] of
#' the fit.
#'
#' A large table is first condensed onto a grid by polynomial interpolation, which changes the log
#' likelihood by about one part in a million.
#'
#' @param x All the estimates of the family, selected or not: a table (see [selinf-tables]), or a
#'   vector with `se`. Of a result of [discover()], all the rows are used.
#' @param family `"laplace_mixture"` or `"normal_mixture"`, each with two components centred on 0;
#'   `"laplace"`; or `"t"`, with 0.5 to 200 degrees of freedom.
#' @inheritParams sabayes
#' @return A prior (see [priors]), with the further fields `log_likelihood`, `converged` and `n`.
#' @inherit sabayes references
#' @examples
#' set.seed(1)
#' effects <- rexp(5000, 0.5) * sample(c(-1, 1), 5000, replace = TRUE)
#' prior <- fit_prior(rnorm(5000, effects), "laplace", se = 1)
#' prior
#' plot(prior)
#' @export
fit_prior <- function(x, family = "laplace_mixture", ..., se = NULL, df = Inf, columns = NULL) {
  check_no_dots(...)
  family <- prior_families[[check_choice(family, names(prior_families), "family")]]
  estimates <- as_estimates(x, se, df, columns)
  rows <- model_rows(estimates$table)
  if (nrow(rows) < 10) {
    stop_selinf(
      "too_few",
      sprintf("A prior cannot be fitted to %s.", counted(nrow(rows), "estimate")),
      "It takes at least 10."
    )
  }
  statistic <- rows$estimate / rows$se
  is_partial <- !is.null(estimates$table[["p"]]) && with_size(estimates)$facts$coverage == "part"
  warn_if_selected(statistic, is_partial)
  warn_about(estimates$facts, "posteriors")
  nodes <- native(rs_condense(statistic, rows$se, rows$df))
  unit <- stats::median(rows$se)
  # The search runs on logs of scales in this unit, so that it does not depend on the unit of the
  # data.
  typical <- log(max(sqrt(max(mean(statistic^2) - 1, 0)) / 2, 0.1))
  reach <- c(-9, log(max(abs(rows$estimate)) / unit + 1) + 3)
  typical <- min(typical, reach[2] - 2)
  loss <- function(parameters) {
    -sum(
      nodes$weight * native(rs_log_marginals(nodes, prior_columns(family$prior(parameters, unit))))
    ) /
      nrow(rows)
  }
  starts <- family$starts(typical)
  fit <- stats::nlminb(
    starts[[which.min(vapply(starts, loss, 0))]],
    loss,
    lower = family$bounds(reach)[1, ],
    upper = family$bounds(reach)[2, ],
    control = list(rel.tol = 1e-10, iter.max = 200, eval.max = 400)
  )
  # Where one component is enough, the others' parameters are free, which is no failure.
  converged <- fit$convergence == 0 || grepl("^singular", fit$message)
  if (!converged) {
    warn_selinf(
      "convergence",
      sprintf("The fit did not converge: %s.", fit$message),
      "Look at `plot()` of it, and try another `family`."
    )
  }
  prior <- family$prior(fit$par, unit)
  prior[c("log_likelihood", "converged", "n", "statistics")] <- list(
    -nrow(rows) * fit$objective - sum(log(rows$se)),
    converged,
    nrow(rows),
    statistic_histogram(statistic, rows)
  )
  prior
}

two_components <- function(component) {
  list(
    prior = function(x, unit) {
      order <- order(x[1:2])
      weights <- stats::plogis(c(x[3], -x[3]))
      do.call(
        prior_mixture,
        c(lapply(unit * exp(x[order]), component), list(weights = weights[order]))
      )
    },
    starts = function(typical) {
      grid <- expand.grid(
        narrow = typical + c(-2, -0.3),
        wide = typical + c(0.3, 1, 2),
        odds = c(0, 2, 4.5)
      )
      unname(split(as.matrix(grid), seq_len(nrow(grid))))
    },
    bounds = function(reach) cbind(reach, reach, c(-20, 20))
  )
}

# For each family: the prior at some parameters, the candidates to start from, and the bounds.
prior_families <- list(
  laplace_mixture = two_components(function(scale) prior_laplace(1 / scale)),
  laplace = list(
    prior = function(x, unit) prior_laplace(exp(-x) / unit),
    starts = function(typical) as.list(typical + -1:1),
    bounds = cbind
  ),
  normal_mixture = two_components(function(scale) prior_normal(0, scale)),
  t = list(
    prior = function(x, unit) prior_t(unit * exp(x[1]), exp(x[2])),
    starts = function(typical) {
      list(c(typical - 3, 0), c(typical - 1, 0.7), c(typical, 1.4), c(typical + 0.6, 2.5))
    },
    bounds = function(reach) cbind(reach, log(c(0.5, 200)))
  )
)

# A whole family has statistics near zero, or else spreads so widely that the gap there is no
# surprise.
warn_if_selected <- function(statistic, partial) {
  size <- abs(statistic)
  gap <- min(size)
  if (partial || (gap > 1 && sum(size < 2 * gap) >= max(10, 0.05 * length(size)))) {
    warn_selinf(
      "selected_only",
      sprintf("The estimates look selected: the smallest |estimate / se| is %s.", rounded(gap)),
      c(
        "A prior fitted to them is too wide, and will not undo the winner's curse.",
        "Fit it to the whole family."
      )
    )
  }
}

# What the plot of a fit needs: the histogram of the statistics, and a sample of the precisions.
statistic_histogram <- function(statistic, rows) {
  sorted <- native(rs_sorted(statistic))
  breaks <- seq(-1, 1, length.out = 81) * max(abs(sorted_quantiles(sorted, c(0.001, 0.999))), 4)
  sample <- order(rows$se)[ceiling((seq_len(50) - 0.5) / 50 * nrow(rows))]
  list(
    breaks = breaks,
    density = diff(findInterval(breaks, sorted)) / length(sorted) / diff(breaks),
    se = rows$se[sample],
    df = rows$df[sample]
  )
}
