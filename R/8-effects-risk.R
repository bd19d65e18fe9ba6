#' The risk of a selection, and the selection with a given risk
#'
#' If you report every estimate beyond some threshold, what share of them will be false? And which
#' threshold gives the share that you can accept?
#'
#' The risk is the chance that a selected effect is a false discovery:
#' \deqn{r = \Pr(\mathrm{false} \mid \mathrm{selected}).}
#' With `loss = "sign"`, a discovery is false if its effect is zero or has the opposite sign to its
#' estimate, so the risk is a directional positive FDR (pFDR). With `loss = "zero"`, it is false
#' only if its effect is zero, and the risk is the pFDR. For independent tests, and if the prior is
#' right, the risk is the expected share of false discoveries.
#'
#' If the prior has no point mass at zero, the risk does not count effects that are exactly zero.
#' Among the fitted priors, only `fit_prior(x, "adaptive")` has such a point mass.
#'
#' `sabayes_rule()` finds the widest selection with a given risk. For random effects, the most rows
#' are selected by a threshold on the posterior loss, which is a row's own chance of being false.
#' That differs from a threshold on the statistic when the standard errors differ.
#'
#' Under a t likelihood and a prior with light tails, the most extreme estimates are put down to
#' noise, so a threshold on the loss drops them. There is then a warning, and [prior_t()] is the
#' remedy.
#'
#' @param prior A proper prior: see [priors].
#' @param data A table (see [selinf-tables]), or standard errors. For example, `data = 1` means
#'   normal estimates with a standard error of 1. The risk is averaged over the rows' standard
#'   errors, or, for a table from [moderate()], over the variance prior.
#' @param selection A selection: see [selections].
#' @param risk The risk to allow.
#' @param by `"statistic"` for a threshold on `abs(estimate / se)`, or `"loss"` for one on the
#'   posterior loss.
#' @param effect `"random"`, `"mixed"` or `"fixed"`: see [sabayes()].
#' @param loss `"sign"` or `"zero"`.
#' @inheritParams discover
#' @return `sabayes_risk()` gives a number. `sabayes_rule()` gives a selection, whose `threshold` is
#'   the cut-off. [predict()][selections] lists what it selects, and [plot()][plot.selinf_selection]
#'   draws it.
#' @inherit sabayes references
#' @examples
#' prior <- prior_mixture(prior_laplace(10), prior_laplace(1), weights = c(0.9, 0.1))
#' sabayes_risk(prior, select_abs(3.111), data = 1)
#'
#' genes <- moderate(swirl)
#' rule <- sabayes_rule(prior_laplace(8.5), genes, risk = 0.05)
#' rule
#' head(predict(rule, genes))
#' @export
sabayes_risk <- function(prior, selection, data, ..., effect = "random", loss = "sign") {
  check_no_dots(...)
  check_prior(prior, proper = TRUE)
  loss <- check_loss_under(loss, prior)
  limits <- selection_columns(check_selection(selection), prior, 1, loss = loss)
  risk <- native(rs_risk(
    precision_rows(data),
    prior_columns(prior),
    check_effect(effect),
    loss,
    limits
  ))
  if (is.na(risk)) {
    stop_selinf(
      "empty_selection",
      "`selection` never selects anything, so it has no risk.",
      "Raise its threshold."
    )
  }
  risk
}

#' @rdname sabayes_risk
#' @export
sabayes_rule <- function(
  prior,
  data,
  risk = 0.05,
  ...,
  by = "statistic",
  effect = "random",
  loss = "sign"
) {
  check_no_dots(...)
  check_prior(prior, proper = TRUE)
  risk <- check_proportion(risk, "risk")
  by_loss <- check_choice(by, c("statistic", "loss"), "by") == "loss"
  settings <- list(
    risk = risk,
    prior = prior,
    effect = check_effect(effect),
    loss = check_loss_under(loss, prior)
  )
  rows <- precision_rows(data)
  threshold <- native(rs_rule_threshold(
    rows,
    prior_columns(prior),
    settings$effect,
    settings$loss,
    by_loss,
    risk
  ))
  if (is.na(threshold) || threshold > 1e4) {
    stop_selinf(
      "unreachable_risk",
      sprintf(
        "No selection by %s has a risk as low as %s.",
        if (by_loss) "loss" else "statistic",
        number_text(risk)
      ),
      c(
        "Under this prior the effects are too small for their standard errors.",
        "Allow a higher `risk`, or check the prior."
      )
    )
  }
  rule <- if (by_loss) select_loss(threshold) else abs_selection(threshold)
  rule[names(settings)] <- settings
  if (is_table(data)) {
    family <- as_estimates(data, arg = "data")
    table <- suppressWarnings(usable_estimates(family$table))
    rule$facts <- family_fields(family)$facts
    rule$threat <- calibration_threat(family, list(prior))
    rule[c("n", "n_selected")] <- list(nrow(table), nrow(selected_rows(rule, table)))
  }
  rule
}

check_loss_under <- function(loss, prior) {
  loss <- check_loss(loss)
  warn_about(prior_facts(prior), "posteriors")
  if (loss == "zero" && lacks_fitted_zeros(prior)) {
    problem <- "This prior has no mass at zero, so under it no discovery is ever a true zero."
    warn_selinf("no_point_mass", problem, 'Fit one that has, with `fit_prior(x, "adaptive")`.')
  }
  loss
}

# If a fitted prior could not have had a point mass, its lack of zeros is no evidence against them.
lacks_fitted_zeros <- function(prior) is_fitted(prior) && !is_adaptive(prior)

precision_rows <- function(data) {
  if (missing(data)) {
    stop_required("data")
  }
  table <- if (is_table(data)) {
    family <- as_estimates(data, arg = "data")
    warn_about(family$facts, "posteriors")
    family$table
  } else {
    se <- as_numbers(data, "data")
    new_table(check_estimates(numeric(length(se)), se, Inf, c("data", "data", "df")))
  }
  rows <- model_rows(table)
  if (nrow(rows) == 0) {
    stop_selinf("too_few", "`data` has no usable standard error.")
  }
  rows
}
