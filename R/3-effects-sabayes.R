#' Effect sizes adjusted for selection
#'
#' Estimates that were reported for being large overstate their effects: the winner's curse. This
#' gives the posterior of each effect, given its estimate and given that it was selected.
#'
#' @section Models:
#' Let \eqn{\pi} be the prior, \eqn{f} the likelihood and \eqn{S} the selection. Think of repeating
#' the experiment until it is selected, and ask what would be drawn anew.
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
#' If the model and the prior are right, the intervals cover `level` of the selected effects. With a
#' flat prior there is no such guarantee: the intervals do not control the false coverage rate.
#'
#' The estimate is its effect plus `se` times a t variable on `df` degrees of freedom. For a table
#' from [moderate()] or a limma fit, the chance of selection also allows for the standard error
#' being drawn anew under the variance prior.
#'
#' @section Accuracy and limits:
#' Means and quantiles are right to 1e-5 of the standard error or of their value, and probabilities
#' to 1e-6. An estimate outside its selection is an error, and so is an improper posterior. A flat
#' prior with a one-sided selection gives very long tails, and warns; under a plain t likelihood it
#' is always improper. Thresholds may be up to 10,000 in size, and statistics up to 1e9. Degrees of
#' freedom below 1e-9 are refused.
#'
#' @param x Estimates, a table (see [selinf-tables]), or a result of [discover()], whose discoveries
#'   are then used.
#' @param prior A prior: see [priors].
#' @param selection How the estimates were selected: see [selections]. Fixed and mixed effects need
#'   one. A result of [discover()] supplies its own, from its cut-off, if its p-values are those of
#'   `estimate / se`.
#' @param se,df Standard errors and degrees of freedom, for a vector of estimates.
#' @param effect `"fixed"`, `"random"` or `"mixed"`. The default is fixed for a flat prior, and
#'   otherwise random.
#' @param level The probability in the equal-tailed interval.
#' @inheritParams discover
#' @return A data frame with `id`, `estimate`, the posterior `mean`, `median`, `mode` and `sd`, the
#'   interval `lower` to `upper`, `prob_negative`, `prob_zero` and `prob_wrong_sign`. A true zero
#'   counts as a wrong sign. The mode is the highest point of the density, or a point mass that
#'   outweighs the whole density. A mean that does not exist is `NA`. Printing shows the main
#'   columns, and `as.data.frame()` all of them.
#' @references Yekutieli D (2012). Adjusted Bayesian inference for selected parameters. *Journal of
#'   the Royal Statistical Society B* 74, 515-541.
#' @seealso [plot()][plot.selinf_posteriors], [fit_prior()], [sabayes_rule()]
#' @examples
#' sabayes(c(3.40, 5.59), selection = select_abs(3.111), se = 1)
#'
#' hits <- discover(moderate(swirl), alpha = 0.1)
#' print(sabayes(hits), n = 5)
#' print(sabayes(hits, prior_laplace(8.5)), n = 5)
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
  columns = NULL
) {
  check_no_dots(...)
  flat <- check_prior(prior)$family == "flat"
  effect <- check_effect(effect %||% if (flat) "fixed" else "random")
  if (effect == "mixed") {
    check_prior(prior, proper = TRUE)
  }
  level <- check_number(
    level,
    "level",
    function(x) x > 0 && x <= 1 - 1e-6,
    "above 0 and at most 0.999999"
  )
  discovered <- !missing(x) && inherits(x, "selinf_discoveries")
  family <- if (discovered) {
    discovered_family(x, se, df, columns)
  } else {
    as_estimates(x, se, df, columns)
  }
  from_cutoff <- discovered && is.null(selection)
  known_selection <- if (from_cutoff) selection_made(x) else selection
  if (is.null(known_selection) && effect != "random") {
    stop_no_selection(effect, discovered)
  }
  selection <- check_selection(known_selection %||% select_all())
  model <- list(prior = prior, selection = selection, effect = effect, level = level)
  claim <- if (from_cutoff && effect != "random") "selected_posteriors" else "posteriors"
  header <- posterior_header(family, model, !is.null(known_selection), claim)
  posteriors <- new_posteriors(family$table, model, header)
  warn_about(family$facts, claim)
  warn_if_one_sided_flat(model)
  posteriors
}

discovered_family <- function(x, se, df, columns) {
  if (!is.null(se) || !identical(df, Inf) || !is.null(columns)) {
    stop_selinf(
      "argument",
      "`se`, `df` and `columns` cannot be given with a result of `discover()`."
    )
  }
  require_standard_errors(x$table, "x")
  new_family(discovered_rows(x), facts_of(x))
}

new_posteriors <- function(table, model, header) {
  rows <- model_rows(table)
  limits <- selection_columns(model$selection, model$prior, nrow(table), rows$row)
  summaries <- posterior_summaries(rows, model$prior, limits, model$effect, model$level)
  row_limits <- lapply(limits[intersect(c("lower", "upper"), names(limits))], rep_len, nrow(rows))
  inputs <- c(rows[c("se", "df", "se_prior", "df_prior")], row_limits)
  positions <- match(seq_len(nrow(table)), rows$row)
  for_table <- function(columns) {
    c(list(id = table$id, estimate = table$estimate), lapply(columns, `[`, positions))
  }
  report <- list(
    for_table(summaries),
    "selinf_posteriors",
    header,
    rows = new_table(for_table(inputs))
  )
  do.call(new_report, c(report, model))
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

stop_no_selection <- function(effect, discovered) {
  stop_selinf(
    "no_selection",
    sprintf("`selection` is required for %s effects.", effect),
    c(
      if (discovered) {
        "These discoveries do not come from a threshold on estimate / se, so it is not known."
      },
      "Say how the estimates were picked, as in `selection = select_abs(3)`.",
      "`select_all()` gives the unadjusted posterior."
    )
  )
}

# The rows that Rust can work on, with their positions in the table.
model_rows <- function(table) {
  table <- usable_estimates(table)
  refuse_first(
    abs(table$estimate / table$se) > 1e9,
    table$estimate / table$se,
    "estimate / se",
    "be at most 1e9 in size",
    "limit"
  )
  refuse_first(table$df < 1e-9 & !is.na(table$se), table$df, "df", "be at least 1e-9", "limit")
  kept <- which(!is.na(table$se))
  optional <- function(name) {
    bare(as_numbers(table[[name]] %||% rep(NA_real_, nrow(table)), name))[kept]
  }
  new_table(c(
    lapply(table[c("estimate", "se", "df")], `[`, kept),
    list(se_prior = optional("se_prior"), df_prior = optional("df_prior"), row = kept)
  ))
}

posterior_summaries <- function(rows, prior, limits, effect, level) {
  result <- rs_posteriors(rows, prior_columns(prior), limits, effect, (1 - level) / 2)
  # Rust counts only the rows that it was given.
  if (inherits(result, "selinf_failure") && !is.null(result$position)) {
    result$position <- (rows$row %||% 1)[result$position]
  }
  native(result)
}

posterior_header <- function(family, model, shows_selection, claim) {
  table <- family$table
  likelihood <- if (any(is.finite(table$df))) "t" else "normal"
  if (!is.null(table[["df_prior"]])) {
    likelihood <- "moderated t"
  }
  is_random <- model$effect == "random"
  adjusted <- !is_random && model$selection$kind != "all"
  promise <- posterior_guarantee(
    model$prior,
    model$effect,
    adjusted,
    model$level,
    family$facts,
    claim
  )
  no_change <- if (is_random) ", which leaves these posteriors unchanged"
  c(
    sprintf(
      "Posteriors for %s, with %s%% intervals",
      counted(nrow(table), "estimate"),
      format(100 * model$level)
    ),
    sprintf(
      "Model: %s effects, %s likelihood, prior %s.",
      model$effect,
      likelihood,
      format(model$prior)
    ),
    if (shows_selection) paste0("Selection: ", format(model$selection), no_change, "."),
    paste("Guarantee:", promise)
  )
}
