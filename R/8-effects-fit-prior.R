#' Fit a prior to a family
#'
#' Learns from all the estimates how large the true effects tend to be. That distribution of effects
#' is called the prior, and [sabayes()] uses it to correct the estimates that you report.
#'
#' Among the priors \eqn{\pi} of the chosen `family`, the fit maximises the marginal likelihood
#' \deqn{\sum_i \log \int \pi(\theta) f(y_i; \theta) d\theta.}
#' `"adaptive"` suits most data, and `sabayes(x, "adaptive")` fits and uses it in one call. The
#' search is deterministic, and warns if it does not converge. There is also a warning if the
#' estimates look selected, because a prior is far too wide if it is fitted to the largest estimates
#' as though there were no others. What [sabayes()] promises for a known prior holds only
#' approximately for a fitted one, so check the fit with [plot()][plot.selinf_prior].
#'
#' @section How many rows it takes:
#' A prior that is fitted to few rows is too sure of itself. Also, the largest estimate shapes the
#' very part of the prior that is then used to correct it. The default shape of `"adaptive"` allows
#' for both problems in 10 rows or more, and `"common_mean"` in 3 or more. They do so even if the
#' prior is fitted first and then passed to [sabayes()].
#'
#' The other families and shapes are treated as if they were known exactly, so their posteriors have
#' no guarantee below 1,000 rows. Below that size, a rule from [sabayes_rule()] has no guarantee
#' under any fitted prior. The two uniform shapes give no guarantee at any size, because they cut
#' short the intervals of the largest estimates. Where the true effects all lie at a few values,
#' the adaptive interval of the very largest estimate lies too far out.
#'
#' @section A common mean:
#' The effects of subgroups, sites and arms scatter around the overall effect, and not around zero.
#' `"common_mean"` takes them as \eqn{N(\mu, \tau^2)}, with flat priors on \eqn{\mu} and \eqn{\tau},
#' and integrates both out (Rubin 1981). The estimates must be independent, so subgroups must not
#' overlap. In the fit they are taken as normal, whatever their `df`. An estimate that was used in
#' the fit is recognised by its exact value and standard error, and gets its exact posterior. Any
#' other estimate is treated as coming from a new subgroup.
#'
#' @section The adaptive prior:
#' This prior is a mixture of a point mass at zero and fixed components, and only their weights are
#' fitted (Stephens 2017). The scales \eqn{g} of the components grow by factors of \eqn{\sqrt{2}},
#' from a tenth of the smallest standard error to twice the largest \eqn{\sqrt{y^2 - se^2}}.
#'
#' | `shape` | Components at each scale |
#' |---|---|
#' | `"free"` | \eqn{N(0, g^2)} and \eqn{N(\pm g, (g / 5)^2)}, which allow skew and several modes |
#' | `"normal"` | \eqn{N(0, g^2)} |
#' | `"uniform"` | Uniform from \eqn{-g} to \eqn{g} |
#' | `"halfuniform"` | Uniform from \eqn{-g} to 0, and from 0 to \eqn{g} |
#'
#' The last three are the unimodal priors of `ashr::ash()`, whose `alpha` is `se_power` here. The
#' fit adds the penalty \eqn{(w - 1) \log \pi_0}, where \eqn{w} is the `null_weight` and \eqn{\pi_0}
#' is the weight of the point mass. Effects that the data cannot tell from zero are thereby counted
#' as zero, so \eqn{\pi_0} tends to overstate the share of true zeros.
#'
#' The free shape allows for a small family in three steps.
#'
#' 1. The penalty acts like \eqn{w - 1} extra rows whose effect is zero. Their number is capped at
#'    1% of the family, or at 2 if that is more.
#' 2. Four imaginary rows are shared among the components that are centred on zero, and four among
#'    the others, as a Dirichlet prior would add them. They are shared in proportion to
#'    \eqn{g^{-0.4}}, among the scales of at least half the geometric mean of the standard errors.
#' 3. Each row's own contribution is removed before its posterior is computed. For each component,
#'    let \eqn{a} be the added rows, \eqn{N} the rows that the fit gives to it, and \eqn{r} this
#'    row's share in \eqn{N}. The row's posterior uses the weights \eqn{\max(a + N - r, a)}.
#'
#' With 1,000 rows or more, the weights are first fitted without \eqn{a}. Then 20 steps of the EM
#' algorithm update \eqn{N} with \eqn{a} included, for the rows that \eqn{a} can move between
#' components. Step 3 is skipped for a row that has 300 others within a standard error of it,
#' because the step would change no probability by more than about 0.01.
#'
#' @section From the selected rows alone:
#' If you have only the \eqn{R} rows that were selected, give `selection` and `n`. The \eqn{n - R}
#' absent rows then enter the likelihood as not selected. Their standard errors are taken to be like
#' those of the rows that are present. Only the tails of the prior can be learnt, but the selected
#' rows need no more. Every row that passes the selection must be there, so clumped output will not
#' do.
#'
#' A result of [discover_shards()] supplies `selection` and `n` itself, as does a result of
#' [discover()] on a thresholded table whose `n` is known. A row then counts as selected if it is at
#' least as significant as the weakest row in the table.
#'
#' @section Accuracy:
#' For the adaptive prior, a table of over 10,000 rows is first grouped into cells that span 1% in
#' \eqn{z} and 2% in the standard error. That moves the log likelihood by about 1e-5 for each row.
#' The other families condense a large table by polynomial interpolation, which moves the log
#' likelihood by one part in a million.
#'
#' @param x All the estimates of the family, selected or not: a table (see [selinf-tables]), or a
#'   vector with `se`. If it is a result of [discover()], all its rows are used.
#' @param family `"adaptive"`; `"laplace_mixture"` or `"normal_mixture"`, each with two components
#'   centred on 0; `"laplace"`; `"t"`, with 0.5 to 200 degrees of freedom; or `"common_mean"`. Only
#'   `"adaptive"` has a point mass at zero, and only it takes `shape` and the later arguments.
#' @param shape The kind of components: see below.
#' @param null_weight How strongly the fit favours effects of zero. It is at least 1, which means no
#'   penalty.
#' @param se_power A number from 0 to 1. The prior describes the effect divided by its standard
#'   error raised to this power. By default both 0 and 1 are fitted, and the likelier is kept. For
#'   the free shape, 1 is kept only if its log likelihood is higher by 2.5. With `selection` the
#'   default is 0.
#' @param selection,n How the rows were selected (see [selections]), and from how many.
#' @inheritParams sabayes
#' @return A prior (see [priors]), with the further fields `log_likelihood`, `converged` and `n`. An
#'   adaptive prior is a mixture that also has `pi0`, `shape` and `se_power`. A `"common_mean"`
#'   prior has no `log_likelihood`. It has `overall`, the posterior mean of \eqn{\mu}, and `spread`,
#'   the posterior median of \eqn{\tau}.
#' @references Rubin DB (1981). Estimation in parallel randomized experiments. *Journal of
#'   Educational Statistics* 6, 377-401.
#'
#' Stephens M (2017). False discovery rates: a new deal. *Biostatistics* 18, 275-294.
#' @examples
#' set.seed(1)
#' effects <- rexp(5000, 0.5) * sample(c(-1, 1), 5000, replace = TRUE)
#' prior <- fit_prior(rnorm(5000, effects), "laplace", se = 1)
#' prior
#' plot(prior)
#'
#' fit_prior(prostate, "adaptive")
#' strongest <- subset(prostate, abs(estimate / se) >= 3)
#' fit_prior(strongest, "adaptive", selection = select_abs(3), n = nrow(prostate))
#' @export
fit_prior <- function(
  x,
  family = "laplace_mixture",
  ...,
  se = NULL,
  df = Inf,
  columns = NULL,
  shape = "free",
  null_weight = 10,
  se_power = NULL,
  selection = NULL,
  n = NULL
) {
  check_no_dots(...)
  family <- check_prior_family(family, "family")
  given <- !c(
    missing(shape),
    missing(null_weight),
    is.null(se_power),
    is.null(selection),
    is.null(n)
  )
  if (family != "adaptive" && any(given)) {
    name <- c("shape", "null_weight", "se_power", "selection", "n")[given][1]
    stop_selinf("argument", sprintf('`%s` is only for `family = "adaptive"`.', name))
  }
  settings <- adaptive_settings(shape, null_weight, se_power)
  estimates <- as_estimates(x, se, df, columns)
  prior <- fitted_prior(estimates, model_rows(estimates$table), family, settings, selection, n)
  warn_about(estimates$facts, "posteriors")
  prior
}

check_prior_family <- function(name, arg) {
  check_choice(name, c(names(prior_families), "adaptive", "common_mean"), arg)
}

# `rows` are the model_rows() of the `estimates`.
fitted_prior <- function(
  estimates,
  rows,
  family,
  settings = adaptive_settings(),
  selection = NULL,
  n = NULL
) {
  if (is.null(estimates$table[["p"]])) {
    tests <- suppressWarnings(wald_tests(usable_estimates(estimates$table)))
    estimates$table[c("p", "log_p")] <- tests[c("p", "log_p")]
  }
  sized <- with_size(estimates)
  unseen <- if (family == "adaptive") unseen_rows(sized, rows, selection, n)
  check_enough_rows(rows, family, unseen)
  if (family == "common_mean") {
    refuse_intercept(estimates$table)
    # Effects around a mean of their own may all be far from zero.
    sized <- without_doubt(sized, "no_weak_test")
  }
  statistic <- rows$estimate / rows$se
  prior <- switch(
    family,
    adaptive = adaptive_prior(rows, settings, unseen),
    common_mean = common_mean_prior(rows),
    parametric_prior(rows, prior_families[[family]])
  )
  prior$n <- nrow(rows)
  prior$statistics <- statistic_histogram(statistic, rows)
  prior$doubts <- fit_doubts(sized, unseen)
  warn_about(prior_facts(prior), "posteriors")
  if (!prior$converged) {
    advice <- "Look at `plot()` of it, and try another `family`."
    warn_selinf("convergence", "The fit did not converge.", advice)
  }
  prior
}

fewest_rows_for <- function(family) if (family == "common_mean") 3 else 10

check_enough_rows <- function(rows, family, unseen) {
  if (nrow(rows) < fewest_rows_for(family)) {
    what <- counted(nrow(rows), if (is.null(unseen)) "estimate" else "selected estimate")
    advice <- c(
      sprintf("It takes at least %s.", fewest_rows_for(family)),
      if (!is.null(unseen)) {
        "Keep more rows, by a wider selection."
      } else if (nrow(rows) >= fewest_rows_for("common_mean")) {
        'For subgroups, sites or arms, `"common_mean"` takes 3.'
      }
    )
    stop_selinf("too_few", sprintf("A prior cannot be fitted to %s.", what), advice)
  }
}

# Returns the extent of the standard errors, and stops if they differ by more than `widest_ratio`.
check_se_range <- function(se, widest_ratio) {
  ends <- extent_of(se)
  if (ends$greatest > widest_ratio * ends$least || ends$least < 1e-100 || ends$greatest > 1e100) {
    problem <- "The standard errors must lie between 1e-100 and 1e100, and within a factor of %s."
    stop_selinf("limit", sprintf(problem, counted(widest_ratio)), "Check their units.")
  }
  ends
}

# The doubts about a fit, which the prior passes on to every result that uses it.
fit_doubts <- function(sized, unseen) {
  strong <- sized$facts$doubts$no_weak_test
  if (!is.null(unseen)) {
    if (unseen$has_holes) doubt_list(new_doubt("prior_with_holes"))
  } else if (sized$facts$coverage == "part") {
    doubt_list(new_doubt("selected_only"))
  } else if (!is.null(strong)) {
    doubt_list(new_doubt("prior_from_strong", strong$values))
  }
}

# What the plot of a fit needs: the histogram of the statistics, and a sample of the precisions.
statistic_histogram <- function(statistic, rows) {
  sorted <- native(rs_sorted(spaced_values(statistic, 1e6)))
  breaks <- seq(-1, 1, length.out = 81) * max(abs(sorted_quantiles(sorted, c(0.001, 0.999))), 4)
  spread <- spaced_rows(nrow(rows), 1e4)
  sample <- spread[order(rows$se[spread])[ceiling((seq_len(50) - 0.5) / 50 * length(spread))]]
  list(
    breaks = breaks,
    density = diff(findInterval(breaks, sorted)) / length(sorted) / diff(breaks),
    se = rows$se[sample],
    df = rows$df[sample]
  )
}
