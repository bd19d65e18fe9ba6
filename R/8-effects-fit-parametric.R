# Fits the families of priors that have a few parameters, by a general search.

parametric_prior <- function(rows, family) {
  statistic <- rows$estimate / rows$se
  nodes <- native(rs_condense(statistic, rows$se, rows$df))
  nodes <- lapply(nodes, `[`, order(nodes$df))
  unit <- stats::median(rows$se)
  # The search works on the logs of scales divided by this unit, so that it does not depend on the
  # unit of the data.
  typical <- log(max(sqrt(max(mean(statistic^2) - 1, 0)) / 2, 0.1))
  reach <- c(-9, log(max(abs(rows$estimate)) / unit + 1) + 3)
  typical <- min(typical, reach[2] - 2)
  progress <- new_progress("Fitting the prior")
  on.exit(progress$finish())
  log_marginals <- marginals_at(nodes)
  tried <- 0
  loss <- function(parameters) {
    tried <<- tried + 1
    # A search usually takes about a hundred tries.
    update <- function(share) progress$update(-expm1(-tried / 60))
    update()
    logs <- reporting_to(update, log_marginals(family$prior(parameters, unit)))
    -sum(nodes$weight * logs) / nrow(rows)
  }
  starts <- family$starts(typical)
  fit <- stats::nlminb(
    starts[[which.min(vapply(starts, loss, 0))]],
    loss,
    lower = family$bounds(reach)[1, ],
    upper = family$bounds(reach)[2, ],
    control = list(rel.tol = 1e-10, iter.max = 200, eval.max = 400)
  )
  # Where one component is enough, the parameters of the other are not identified. The search then
  # reports singular convergence, which is no failure.
  converged <- fit$convergence == 0 || grepl("^singular", fit$message)
  prior <- family$prior(fit$par, unit)
  prior$log_likelihood <- -nrow(rows) * fit$objective - sum(log(rows$se))
  prior$converged <- converged
  prior
}

# Returns a function that gives the log density of each node under a prior. A search changes one
# parameter at a time, so the function caches the densities under the last few components.
marginals_at <- function(nodes, remembered = 8) {
  known <- list()
  under <- function(component) {
    entry <- Find(function(entry) identical(entry$component, component), known) %||%
      list(component = component, logs = native(rs_log_marginals(nodes, prior_columns(component))))
    known <<- utils::head(c(list(entry), known), remembered)
    entry$logs
  }
  function(prior) {
    logs <- Map(`+`, lapply(simple_priors(prior), under), log(prior[["weights"]] %||% 1))
    Reduce(function(a, b) pmax(a, b) + log1p(exp(-abs(a - b))), logs)
  }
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

# Each family has three functions, which give the prior for a vector of parameters, the candidate
# starting points, and the bounds of the search.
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
