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
#' | `"mixed"` | Both, but not \eqn{\lambda} | \eqn{E_\lambda[\pi(\theta; \lambda) / \Pr(S; \lambda)] f(y; \theta)} |
#'
#' Here \eqn{\lambda} is the component or hyper-parameter of the prior.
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
  if (discovered) {
    if (!is.null(se) || !identical(df, Inf) || !is.null(columns)) {
      stop_selinf(
        "argument",
        "`se`, `df` and `columns` cannot be given with a result of `discover()`."
      )
    }
    require_standard_errors(x$table, "x")
    selection <- selection %||% selection_made(x)
  }
  table <- if (discovered) discovered_rows(x) else as_estimates(x, se, df, columns)
  if (is.null(selection) && effect != "random") {
    stop_no_selection(effect, discovered)
  }
  stated <- !is.null(selection)
  selection <- check_selection(selection %||% select_all())
  rows <- model_rows(table)
  limits <- selection_columns(selection, prior, nrow(table), rows$row)
  summaries <- posterior_summaries(rows, prior, limits, effect, level)
  if (flat && effect == "fixed" && is_one_sided(selection)) {
    warn_selinf(
      "one_sided_flat",
      "With a flat prior and a one-sided selection, an estimate near the threshold has a huge posterior.",
      "Its mean can lie far on the other side of zero. Use a proper prior, or a two-sided selection if that is what was done."
    )
  }
  at <- match(seq_len(nrow(table)), rows$row)
  row_limits <- lapply(limits[intersect(c("lower", "upper"), names(limits))], rep_len, nrow(rows))
  inputs <- c(rows[c("se", "df", "se_prior", "df_prior")], row_limits)
  new_report(
    c(list(id = table$id, estimate = table$estimate), lapply(summaries, `[`, at)),
    "selinf_posteriors",
    posterior_header(table, prior, if (stated) selection, effect, level),
    rows = new_table(c(list(id = table$id, estimate = table$estimate), lapply(inputs, `[`, at))),
    prior = prior,
    selection = selection,
    effect = effect,
    level = level
  )
}

check_effect <- function(effect) check_choice(effect, c("fixed", "random", "mixed"), "effect")

stop_no_selection <- function(effect, discovered) {
  stop_selinf(
    "no_selection",
    sprintf("`selection` is required for %s effects.", effect),
    c(
      if (discovered) {
        "These discoveries do not come from a threshold on estimate / se, so it cannot be worked out."
      },
      "Say how the estimates were picked, as in `selection = select_abs(3)`. `select_all()` gives the unadjusted posterior."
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

stop_posterior <- function(kind, row, statistic) {
  where <- counted(row)
  switch(
    kind,
    not_selected = stop_selinf(
      "not_selected",
      sprintf(
        "Row %s lies outside `selection`: its estimate / se is %s.",
        where,
        format(statistic)
      ),
      "Its posterior given selection is not defined. `predict(selection, x)` keeps the selected rows.",
      position = row,
      value = statistic
    ),
    improper = stop_selinf(
      "improper",
      sprintf("The posterior of row %s is improper: its tail does not die away.", where),
      "A flat prior with a one-sided selection does that on the threshold, and always under a t likelihood. Use a proper prior.",
      position = row
    ),
    stop_selinf(
      "inaccurate",
      sprintf("The integral for row %s cannot be computed accurately.", where),
      "The prior, the estimate and its standard error are too many orders of magnitude apart. Check their units.",
      position = row
    )
  )
}

posterior_header <- function(table, prior, selection, effect, level) {
  likelihood <- if (!is.null(table[["df_prior"]])) {
    "moderated t"
  } else if (any(is.finite(table$df))) {
    "t"
  } else {
    "normal"
  }
  adjusted <- effect != "random" && selection$kind != "all"
  promise <- if (prior$family == "flat") {
    sprintf(
      "no proven guarantee. %s",
      if (adjusted) {
        "Flat-prior intervals do not control the FCR."
      } else {
        "They are not adjusted for selection."
      }
    )
  } else if (effect != "random" && !adjusted) {
    "none after selection, since these posteriors are not adjusted for one."
  } else {
    sprintf(
      "if the %s, the %s%% intervals cover %s%% of the selected effects.",
      if (effect == "random") {
        "effects are a sample from this prior"
      } else {
        "model and the prior are right"
      },
      format(100 * level),
      format(100 * level)
    )
  }
  c(
    sprintf(
      "Posteriors for %s, with %s%% intervals",
      counted(nrow(table), "estimate"),
      format(100 * level)
    ),
    sprintf("Model: %s effects, %s likelihood, prior %s.", effect, likelihood, format(prior)),
    if (!is.null(selection)) {
      paste0(
        "Selection: ",
        format(selection),
        if (effect == "random") ", which leaves these posteriors unchanged",
        "."
      )
    },
    paste("Guarantee:", promise)
  )
}

#' @export
print.selinf_posteriors <- function(x, ..., n = 20, digits = 3) {
  if (is.null(attr(x, "header"))) {
    return(NextMethod())
  }
  say_header(x)
  hidden <- c("median", "sd", "prob_negative", if (!any(x$prob_zero > 0, na.rm = TRUE)) "prob_zero")
  print_rows(as.data.frame(x)[!names(x) %in% hidden], n, digits)
  invisible(x)
}
