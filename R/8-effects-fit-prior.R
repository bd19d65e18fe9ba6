#' Fit a prior to a family
#'
#' Learns from all the estimates how large the true effects tend to be. [sabayes()] uses that, the
#' prior, to correct the estimates that you report.
#'
#' It finds the prior \eqn{\pi} of a family that maximises the marginal likelihood
#' \deqn{\sum_i \log \int \pi(\theta) f(y_i; \theta) d\theta.}
#' `"adaptive"` suits most data, and `sabayes(x, "adaptive")` fits and uses it in one call. The
#' search is deterministic. It warns if it does not converge, and if the estimates look selected: a
#' prior fitted to the winners as if they were all is far too wide. What [sabayes()] promises for a
#' known prior holds for a fitted one only approximately, so look at [plot()][plot.selinf_prior] of
#' the fit.
#'
#' @section How many rows it takes:
#' A prior that is fitted to few rows is too sure of itself, and the largest estimate shapes the
#' very part of it that then corrects that estimate. The default shape of `"adaptive"` allows for
#' both from 10 rows up, and `"common_mean"` from 3. That holds too if the prior is fitted first and
#' then passed to [sabayes()]. The other families and shapes are taken as known, so their posteriors
#' have no guarantee below 1,000 rows. Nor has a rule of [sabayes_rule()], under any fitted prior.
#' The uniform shapes cut short the intervals of the largest estimates in a family of any size, so
#' those have none either.
#'
#' @section A common mean:
#' The effects of subgroups, sites and arms scatter around the overall effect, and not around zero.
#' `"common_mean"` takes them as \eqn{N(\mu, \tau^2)}, with flat priors on \eqn{\mu} and \eqn{\tau},
#' and integrates both out (Rubin 1981). The estimates must be independent, so subgroups must not
#' overlap. In the fit they are taken as normal, whatever their `df`. An estimate that was among
#' those fitted, with the very same value and standard error, gets its exact posterior. Any other
#' counts as that of a further subgroup.
#'
#' @section The adaptive prior:
#' It is a point mass at zero plus fixed components, of which only the weights are fitted (Stephens
#' 2017). Their scales \eqn{g} step by \eqn{\sqrt{2}}, from a tenth of the smallest standard error
#' to twice the largest \eqn{\sqrt{y^2 - se^2}}.
#'
#' | `shape` | Components at each scale |
#' |---|---|
#' | `"free"` | \eqn{N(0, g^2)} and \eqn{N(\pm g, (g / 5)^2)}, which allow skew and several modes |
#' | `"normal"` | \eqn{N(0, g^2)} |
#' | `"uniform"` | Uniform from \eqn{-g} to \eqn{g} |
#' | `"halfuniform"` | Uniform from \eqn{-g} to 0, and from 0 to \eqn{g} |
#'
#' The last three are the unimodal priors of `ashr::ash()`, whose `alpha` is `se_power` here. The
#' penalty \eqn{(w - 1) \log \pi_0}, with \eqn{w} the `null_weight`, gives the point mass what the
#' data cannot tell from it. So \eqn{\pi_0} tends to overstate the share of true zeros.
#'
#' The free shape allows for a small family in three steps.
#'
#' 1. The penalty's \eqn{w - 1} rows at zero are cut to 1% of the family, or to 2 if that is more.
#' 2. Four rows are added to the components that are centred on zero, and four to the others, as a
#'    Dirichlet prior would add them. They go to the scales from half the geometric mean of the
#'    standard errors up, in proportion to \eqn{g^{-0.4}}.
#' 3. With \eqn{a} the added rows, \eqn{N} those that the fit gives to each component and \eqn{r} a
#'    row's own share in them, that row's posterior uses the weights \eqn{\max(a + N - r, a)}.
#'
#' From 1,000 rows on, the weights are fitted without \eqn{a}, and \eqn{N} then takes 20 steps of
#' EM with it, for the rows that it can move. The third step is skipped for a row with 300 others
#' within a standard error of it, where it would move no probability by more than about 0.01.
#'
#' @section From the selected rows alone:
#' With `selection` and `n`, the \eqn{n - R} rows that are absent enter the likelihood as not
#' selected. Their standard errors are taken to be like those of the rows that are present. Only the
#' tails of the prior are then known, which is all that the selected need. Every row that passes the
#' selection must be there, so clumped output will not do.
#'
#' A result of [discover_shards()] supplies both, as does a result of [discover()] on a thresholded
#' table whose `n` is known. The selection is then being as strong as the weakest row.
#'
#' @section Accuracy:
#' For the adaptive prior, over 10,000 rows are first grouped into cells of 1% in \eqn{z} and 2% in
#' the standard error. That moves the log likelihood by about 1e-5 for each row. The other families
#' condense a large table by polynomial interpolation, which moves it by one part in a million.
#'
#' @param x All the estimates of the family, selected or not: a table (see [selinf-tables]), or a
#'   vector with `se`. Of a result of [discover()], all the rows are used.
#' @param family `"adaptive"`; `"laplace_mixture"` or `"normal_mixture"`, each with two components
#'   centred on 0; `"laplace"`; `"t"`, with 0.5 to 200 degrees of freedom; or `"common_mean"`. Only
#'   the first has a point mass at zero, and takes the arguments from `shape` on.
#' @param shape The kind of components: see below.
#' @param null_weight The weight of the penalty, from 1, which is none.
#' @param se_power The prior is for the effect over this power of its standard error, from 0 to 1.
#'   By default both 0 and 1 are fitted, and the likelier is kept. For the free shape, 1 must be
#'   likelier by 2.5 in the log. With `selection` the default is 0.
#' @param selection,n How the rows were selected (see [selections]), and from how many.
#' @inheritParams sabayes
#' @return A prior (see [priors]), with the further fields `log_likelihood`, `converged` and `n`. An
#'   adaptive one is a mixture that also has `pi0`, `shape` and `se_power`. That of a common mean
#'   has no `log_likelihood`, but the posterior mean of \eqn{\mu} as `overall`, and the median of
#'   \eqn{\tau} as `spread`.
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

# The extent of the standard errors, unless they differ by more than this factor.
check_se_range <- function(se, widest_ratio) {
  ends <- extent_of(se)
  if (ends$greatest > widest_ratio * ends$least || ends$least < 1e-100 || ends$greatest > 1e100) {
    problem <- "The standard errors must lie between 1e-100 and 1e100, and within a factor of %s."
    stop_selinf("limit", sprintf(problem, counted(widest_ratio)), "Check their units.")
  }
  ends
}

# The prior carries these to the results that rest on it.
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
  sorted <- native(rs_sorted(statistic[spaced_rows(length(statistic), 1e6)]))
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
