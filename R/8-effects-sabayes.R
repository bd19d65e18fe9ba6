#' Effect sizes adjusted for selection
#'
#' Estimates that were reported for being large overstate their effects: the winner's curse. This
#' function gives the posterior distribution of each effect, given its estimate and given that it
#' was selected. For most families, use `sabayes(discover(x), "adaptive")`, which learns the prior
#' from all the tests. For the subgroups, sites or arms of one study, use `"common_mean"`.
#'
#' @section Models:
#' Let \eqn{\pi} be the prior, \eqn{f} the likelihood and \eqn{S} the selection. Imagine repeating
#' the experiment until its estimate is selected. The models differ in what is drawn anew each time.
#'
#' | `effect` | Drawn anew | Posterior |
#' |---|---|---|
#' | `"fixed"` | The data | \eqn{\pi(\theta) f(y; \theta) / \Pr(S; \theta)} |
#' | `"random"` | The effect and the data | \eqn{\pi(\theta) f(y; \theta)} |
#' | `"mixed"` | Both, but not \eqn{\lambda} | \eqn{g(\theta) f(y; \theta)} |
#'
#' Here \eqn{\lambda} is the component or hyper-parameter of the prior, and
#' \eqn{g(\theta) = E_\lambda[\pi(\theta; \lambda) / \Pr(S; \lambda)]}.
#'
#' If the model and the prior are right, the intervals cover a share `level` of the selected
#' effects. With a flat prior there is no such guarantee: the intervals do not control the false
#' coverage rate.
#'
#' For a fitted prior the coverage is approximate, and has two conditions. The effects must be
#' independent of their standard errors, apart from what the prior's `se_power` describes. And the
#' selection must use no information about an effect beyond its estimate. So the guarantee fails
#' after informative weights, for p-values that use other data than the estimates, and for
#' unmoderated t statistics on few degrees of freedom. In those cases the printout says so.
#'
#' Posteriors under `"adaptive"` and `"common_mean"` allow for the prior having been fitted, and so
#' hold in small families too. Any other fitted prior is treated as known exactly, and has no
#' guarantee unless it was fitted to 1,000 rows or more. See [fit_prior()].
#'
#' Each estimate is modelled as its effect plus `se` times a t variable on `df` degrees of freedom.
#' For a table from [moderate()] or a limma fit, the chance of selection also allows for the
#' standard error being drawn anew under the variance prior.
#'
#' @section Accuracy and limits:
#' Means and quantiles are accurate to 1e-5 times the standard error or their own value, and
#' probabilities to 1e-6. The call stops with an error if an estimate does not pass its selection,
#' or if a posterior is improper. A flat prior with a one-sided selection gives a posterior with
#' very long tails, and a warning. Under a plain t likelihood that posterior is always improper.
#' Thresholds may be up to 10,000 in size, and statistics up to 1e9. Degrees of freedom below 1e-9
#' are refused. There is a warning if a strong estimate is shrunk almost to nothing, as happens
#' under a t likelihood when the prior has light tails.
#'
#' @param x Estimates, a table (see [selinf-tables]), or a result of [discover()], whose discoveries
#'   are then used.
#' @param prior A prior (see [priors]), or a `family` of [fit_prior()], such as `"adaptive"`, which
#'   is first fitted to the whole of `x`.
#' @param selection How the estimates were selected: see [selections]. Fixed and mixed effects need
#'   a selection. For a result of [discover()] it is taken from the cut-off, provided that the
#'   p-values are those of `estimate / se`. With [select_top()], give all the estimates, and only
#'   the winners are returned.
#' @param se,df Standard errors and degrees of freedom, for a vector of estimates.
#' @param effect `"fixed"`, `"random"` or `"mixed"`. The default is fixed for a flat prior, and
#'   otherwise random.
#' @param level The probability in the equal-tailed interval.
#' @param exponentiate Whether to return ratios from estimates that are logs. The `mean` is then a
#'   geometric one, and `sd` stays that of the log.
#' @inheritParams discover
#' @return A data frame with `id`, `estimate`, the posterior `mean`, `median`, `mode` and `sd`, the
#'   interval `lower` to `upper`, `prob_negative`, `prob_zero`, `prob_wrong_sign`, `lfsr` and
#'   `s_value`. In `prob_wrong_sign`, an effect of exactly zero counts as a wrong sign. The local
#'   false sign rate `lfsr` is the chance that the effect is zero or has its less likely sign. A
#'   row's `s_value` is the mean `lfsr` of the rows whose `lfsr` is no larger than its own.
#'
#'   The mode is the highest point of the density, unless a point mass has more probability than the
#'   whole density, in which case it is that point. A mean that does not exist is `NA`. Printing
#'   shows the main columns, and `as.data.frame()` all of them. The attribute `"prior"` holds the
#'   prior.
#'
#'   After `discover(by = )`, a prior that is given by name is fitted separately to each group with
#'   discoveries, and the attribute `"priors"` holds these fits. All the groups share one prior if
#'   there are over 100 groups, or if a group with discoveries has too few rows for its own. A group
#'   needs 10 rows for `"adaptive"`, 3 for `"common_mean"` and otherwise 100. The groups also share
#'   a prior under [select_top()] and [select_loss()].
#' @references Yekutieli D (2012). Adjusted Bayesian inference for selected parameters. *Journal of
#'   the Royal Statistical Society B* 74, 515-541.
#'
#' Stephens M (2017). False discovery rates: a new deal. *Biostatistics* 18, 275-294.
#' @seealso [plot()][plot.selinf_posteriors], [fit_prior()], [sabayes_rule()], [plan_follow_up()]
#' @examples
#' sabayes(c(3.40, 5.59), selection = select_abs(3.111), se = 1)
#'
#' hits <- discover(moderate(swirl), alpha = 0.1)
#' print(sabayes(hits, "adaptive"), n = 5)
#' print(sabayes(hits), n = 5)
#'
#' # The best of eight schools (Rubin 1981)
#' gains <- c(28, 8, -3, 7, -1, 1, 18, 12)
#' sabayes(gains, "common_mean", select_top(), se = c(15, 10, 16, 11, 9, 11, 10, 18))
#' @export
sabayes <- function(
  x,
  prior = prior_flat(),
  selection = NULL,
  ...,
  se = NULL,
  df = Inf,
  effect = NULL,
  level = 0.95,
  columns = NULL,
  exponentiate = FALSE,
  terms = NULL,
  vcov = NULL,
  cluster = NULL
) {
  check_no_dots(...)
  if (missing(x)) {
    stop_required("x")
  }
  prior <- if (is.character(prior)) check_prior_family(prior, "prior") else check_prior(prior)
  model <- list(
    prior = prior,
    effect = effect_under(prior, effect),
    level = check_number(level, "level", is_posterior_level, "above 0 and at most 0.999999"),
    exponentiate = check_flag(exponentiate, "exponentiate")
  )
  result <- if (inherits(x, "selinf_discoveries")) x
  source <- mget(c("x", "columns", "terms", "vcov", "cluster"))
  assumes_independence <- identical(prior, "common_mean") ||
    (is.list(prior) && has_common_mean(prior))
  family <- posterior_family(source, result, se, df, is_top(selection), assumes_independence)
  known_selection <- selection %||% if (!is.null(result)) selection_made(result)
  model$selection <- selection_under(model$effect, known_selection, !is.null(result))
  rows <- model_rows(family$table)
  model$priors <- priors_by_group(prior, model$selection, result)
  model$prior <- leading_prior(model$priors) %||% prior_for(prior, family, rows, result)
  from_cutoff <- !is.null(result) && is.null(selection) && model$effect != "random"
  claim <- if (from_cutoff) "selected_posteriors" else "posteriors"
  if (is_top(model$selection)) {
    family$table <- table_rows(family$table, posterior_winners(model, family$table))
    rows <- model_rows(family$table)
  }
  words <- posterior_words(family, model, !is.null(known_selection), claim, result)
  if (!is.null(result[["by"]])) {
    rows$group <- group_of(result, family$table)[rows$row]
  }
  posteriors <- new_posteriors(family, rows, model, words)
  warn_about(family$facts, claim)
  warn_if_one_sided_flat(model)
  posteriors
}

is_posterior_level <- function(x) x > 0 && x <= 1 - 1e-6

posterior_winners <- function(model, table) {
  if (model$effect != "random") {
    advice <- c(
      'Give a proper prior, such as `"common_mean"` or `"adaptive"`.',
      'Without one, use `ci_adjust(x, method = "hybrid", selection = select_top())`.'
    )
    stop_selinf("argument", "`select_top()` needs random effects here.", advice)
  }
  winners_of(model$selection, suppressWarnings(usable_estimates(table)))$rows
}

effect_under <- function(prior, effect) {
  is_flat <- !is.character(prior) && prior$family == "flat"
  effect <- check_effect(effect %||% if (is_flat) "fixed" else "random")
  if (effect == "mixed" && is_flat) {
    check_prior(prior, proper = TRUE)
  }
  effect
}

# A prior that is given by name is fitted to all the rows, whether or not they were discovered.
prior_for <- function(prior, family, rows, result) {
  if (!is.character(prior)) {
    warn_about(prior_facts(prior), "posteriors")
    return(prior)
  }
  if (!is.null(result)) {
    result <- as_variants(result)
    family <- new_family(result$table, facts_of(result))
    rows <- suppressWarnings(model_rows(family$table), classes = "selinf_warning_missing_rows")
  }
  fitted_prior(family, rows, prior)
}

# From a result, only the discoveries are used, unless `all_rows` are needed to find the winners.
posterior_family <- function(source, result, se, df, all_rows, assumes_independence) {
  if (is.null(result)) {
    read <- correlated_estimates(source, se, df, "x", is_useful = assumes_independence)
    family <- c(read$family, list(keys = key_columns(read$family$table)))
  } else {
    given <- c(list(se = se, df = if (!identical(df, Inf)) df), source[-1])
    given <- names(without_nulls(given))
    if (length(given) > 0) {
      stop_selinf(
        "argument",
        sprintf("`%s` cannot be given with a result of `discover()`.", given[1])
      )
    }
    require_standard_errors(result$table, "x")
    read <- list(joint = result[["joint"]])
    family <- discovered_family(result)
    family$table <- if (all_rows) result$table else family$table
  }
  if (assumes_independence && are_correlated(read$joint)) with_doubt(family, "overlap") else family
}

# The columns that are values of the effect.
effect_columns <- c("estimate", "mean", "median", "mode", "lower", "upper")

new_posteriors <- function(family, rows, model, words) {
  table <- family$table
  selection <- if (is_top(model$selection)) select_all() else model$selection
  limits <- selection_columns(selection, model$prior, nrow(table), rows$row)
  summaries <- in_groups(rows, model$prior, model$priors, function(at, prior) {
    own <- if (is.null(at)) rows else table_rows(rows, at)
    posterior_summaries(own, prior, limits_at(limits, at), model$effect, model$level)
  })
  warn_if_shrunk_away(family, rows, summaries, model, limits)
  for_rows <- function(limit) if (length(limit) == 1) repeated(limit, nrow(rows)) else limit
  row_limits <- lapply(limits[intersect(c("lower", "upper"), names(limits))], for_rows)
  for_table <- function(columns) {
    c(list(id = table$id, estimate = table$estimate), in_table(columns, rows, nrow(table)))
  }
  columns <- for_table(summaries)
  inputs <- for_table(c(rows[setdiff(names(rows), c("estimate", "row"))], row_limits))
  if (model$exponentiate) {
    columns[effect_columns] <- lapply(columns[effect_columns], reporting_scale(TRUE, family$facts))
    inputs[c("estimate", "log_estimate")] <- list(columns$estimate, table$estimate)
  }
  do.call(
    new_report,
    c(
      list(with_keys(columns, family), "selinf_posteriors", rows = new_table(inputs)),
      words,
      model
    )
  )
}

# The inputs from which the posteriors were computed, for the rows that `x` still has.
posterior_inputs <- function(x) {
  rows <- stored_rows(x, "rows")
  rows$estimate <- rows[["log_estimate"]] %||% rows$estimate
  rows
}

# The selection for some rows of posterior_inputs(), in the form in which Rust takes it.
input_limits <- function(rows, x) {
  if (is.null(rows[["lower"]])) {
    selection_columns(attr(x, "selection"), attr(x, "prior"), 1)
  } else {
    as.list(rows)[c("lower", "upper")]
  }
}

# An estimate counts as strong if it is beyond what noise gives in a family of this size. Under
# fixed or mixed effects, it must also be well past the threshold of the selection.
warn_if_shrunk_away <- function(family, rows, summaries, model, limits) {
  size <- max(family$facts[["size"]], model$prior[["n"]], nrow(rows), 1e4)
  statistic <- rows$estimate / rows$se
  near <- which(abs(statistic) > 4.8)
  near <- near[abs(summaries$median[near]) < 0.1 * abs(rows$estimate[near])]
  is_strong <- 2 * stats::pt(-abs(statistic[near]), rows$df[near]) < 0.01 / size
  if (model$effect != "random") {
    passed <- c(0, limits[["lower"]], limits[["upper"]])
    is_strong <- is_strong & abs(statistic[near]) > 1.5 * max(abs(passed[is.finite(passed)]))
  }
  lost <- near[is_strong]
  if (length(lost) == 0) {
    return()
  }
  worst <- lost[which.max(abs(statistic[lost]))]
  problem <- sprintf(
    "The prior shrinks %s almost to nothing: %s, with estimate / se = %s, goes from %s to %s.",
    counted(length(lost), "strong estimate"),
    quoted(family$table$id[rows$row[worst]]),
    rounded(statistic[worst]),
    rounded(rows$estimate[worst]),
    rounded(summaries$median[worst])
  )
  advice <- c(
    "Its tails are too light for such an effect, so the estimate is put down to noise.",
    if (!is_adaptive(model$prior)) 'Use `"adaptive"`, or `prior_t()`.'
  )
  warn_selinf("strong_shrunk", problem, advice)
}

warn_if_one_sided_flat <- function(model) {
  if (model$prior$family == "flat" && model$effect == "fixed" && is_one_sided(model$selection)) {
    problem <- paste(
      "With a flat prior and a one-sided selection,",
      "an estimate near the threshold has a huge posterior."
    )
    advice <- c(
      "Its mean can lie far on the other side of zero.",
      "Use a proper prior, or a two-sided selection if that is what was done."
    )
    warn_selinf("one_sided_flat", problem, advice)
  }
}

check_effect <- function(effect) check_choice(effect, c("fixed", "random", "mixed"), "effect")

# Random effects need no selection.
selection_under <- function(effect, selection, discovered) {
  if (!is.null(selection) || effect == "random") {
    return(check_selection(selection %||% select_all()))
  }
  stop_selinf(
    "no_selection",
    sprintf("`selection` is required for %s effects.", effect),
    c(
      if (discovered) {
        "These discoveries do not come from a threshold on estimate / se, so it is not known."
      },
      "Say how the estimates were picked, as in `selection = select_abs(3)`.",
      "`selinf::select_all()` gives the unadjusted posterior."
    )
  )
}

posterior_summaries <- function(rows, prior, limits, effect, level) {
  result <- rs_posteriors(rows, prior_columns(prior), limits, effect, (1 - level) / 2)
  # Rust reports a position among the rows that it was given, so convert it to a row of the table.
  if (inherits(result, "selinf_failure") && !is.null(result$position)) {
    result$position <- (rows$row %||% 1)[result$position]
  }
  native(result)
}

# The `header`, the `guarantee` and the `phrases` of the report.
posterior_words <- function(family, model, shows_selection, claim, result) {
  table <- family$table
  likelihood <- if (is.finite(extent_of(table$df)$least)) "t" else "normal"
  if (!is.null(table[["df_prior"]])) {
    likelihood <- "moderated t"
  }
  is_random <- model$effect == "random"
  adjusted <- !is_random && model$selection$kind != "all"
  guarantee <- posterior_guarantee(
    model,
    adjusted,
    family$facts,
    claim,
    calibration_threat(family, model$priors %||% list(model$prior), result)
  )
  no_change <- if (is_random) ", which leaves these posteriors unchanged"
  prior <- prior_label(model$prior, model$priors, model$exponentiate)
  count <- counted(nrow(table), "estimate")
  phrases <- list(
    title = sprintf("Posteriors for %s, with %s intervals", count, percent_text(model$level)),
    model = sprintf(
      "%s effects, %s likelihood, prior %s",
      model$effect,
      likelihood,
      prior
    ),
    selection = if (shows_selection) paste0(format(model$selection), no_change)
  )
  header <- c(
    phrases$title,
    model_line(model$effect, likelihood, prior),
    sprintf("Selection: %s.", phrases$selection),
    if (is.null(model$priors)) fitted_selection_note(model$prior),
    guarantee_line(guarantee),
    if (
      guarantee$status %in%
        c("proven", "conditional") &&
        has_few_rows(model$priors %||% list(model$prior))
    ) {
      "That covers only the intervals. With so few estimates, the probabilities have no guarantee."
    },
    if (is.null(model$priors)) one_sign_note(model$prior),
    if (model$exponentiate) {
      "These are ratios, and `mean` is the geometric one."
    } else if (family$facts$estimates == "log_ratio") {
      logs_of_ratios_note
    } else if (family$facts$estimates == "fisher_z") {
      "These are Fisher's z. `tanh()` gives the correlations."
    }
  )
  list(header = header, guarantee = guarantee, phrases = phrases)
}

fitted_selection_note <- function(prior) {
  if (!is.null(prior[["selected"]])) {
    sprintf(
      "The prior is from the %s of %s with %s. It needs every row that passes.",
      counted(prior$n),
      counted(prior$selected$size, "row"),
      format(prior$selected$selection)
    )
  }
}

# A family with at most this many rows, and at least this share of one sign, probably scatters
# around a mean of its own rather than around zero.
most_rows_for_common_mean <- 100
one_sign_share <- 0.85

one_sign_note <- function(prior) {
  share <- prior[["share_positive"]] %||% NA
  if (isTRUE(max(share, 1 - share) >= one_sign_share) && prior$n <= most_rows_for_common_mean) {
    paste(
      "Nearly all the estimates have one sign. If they are subgroups, sites or arms of one study,",
      '`prior = "common_mean"` shrinks them towards their overall effect, and not towards zero.'
    )
  }
}

# Names any reason why random-effect posteriors may fail among the selected rows even if the prior
# is right. `priors` holds a prior for each group.
calibration_threat <- function(family, priors, result = NULL) {
  table <- family$table
  typical_df <- stats::median(table$df[spaced_rows(nrow(table), 1000)], na.rm = TRUE)
  if (any(result$weighting %in% c("weights", "covariate"))) {
    "weights"
  } else if (!is.null(result[["loci"]])) {
    "leads"
  } else if (isFALSE(result[["wald"]])) {
    "other_p"
  } else if (has_few_rows(Filter(Negate(allows_for_fit), priors))) {
    "few_rows"
  } else if (any(vapply(priors, is_fitted, NA))) {
    if (is_for_pairs(family$facts)) {
      "pairs"
    } else if (!is_moderated(family) && isTRUE(typical_df <= 10)) {
      "few_df"
    }
  }
}
