# Every guarantee is derived here, from a method's row and the family's facts. None is worded here.

# `form` is a row of `promises`, and `values` fill its sentences. `remarks` name further sentences.
# `scope` is the column within whose groups the guarantee holds. The `status` is "proven" or
# "unproven" as the form says, until with_doubts_applied() makes it "conditional" or "withheld".
new_guarantee <- function(
  form,
  error_rate = NULL,
  level = NULL,
  assumption = NULL,
  unit = "rows",
  scope = NULL,
  remarks = NULL,
  values = list()
) {
  require_among(form, names(promises))
  require_among(assumption, c(names(assumptions), "model"))
  require_among(unit, c("rows", "families", "nodes", "features", "sets", "loci", "regions"))
  require_among(remarks, names(guarantee_remarks))
  list(
    status = if (promises[[form]]$is_proven) "proven" else "unproven",
    form = form,
    error_rate = error_rate,
    level = level,
    assumption = assumption,
    unit = unit,
    scope = scope,
    remarks = remarks,
    values = values,
    doubts = list()
  )
}

with_doubts_applied <- function(guarantee, facts, claim) {
  if (length(facts$doubts) == 0) {
    return(guarantee)
  }
  against <- doubts_against(facts, claim)
  conditions <- if (guarantee$status == "proven") doubts_against(facts, claim, "conditional")
  if (length(against) > 0) {
    guarantee[c("status", "doubts")] <- list("withheld", against)
  } else if (length(conditions) > 0) {
    guarantee[c("status", "doubts")] <- list("conditional", conditions)
  }
  guarantee
}

# For a fixed threshold, `alpha` is that threshold. `values` are what the result itself adds.
discovery_guarantee <- function(method, alpha, facts, weighting = NULL, values = list()) {
  is_learnt <- identical(weighting, "covariate")
  form <- joint_form(discovery_form(method, facts, is_learnt), method, values)
  error_rate <- if (identical(weighting, "importance")) "Weighted FDR" else method$error_rate
  # For pairwise contrasts, a method that allows any dependence needs only that each test is valid.
  needs_model <- is_for_pairs(facts) && (!is.null(facts$model) || method$assumption != "any")
  guarantee <- new_guarantee(
    form,
    error_rate,
    level = if (form == "tree") method$level_factor * alpha else alpha,
    assumption = if (needs_model) "model" else method$assumption,
    unit = method$unit,
    scope = if (any(form == rate_forms)) facts[["by"]],
    remarks = discovery_remarks(form, method, facts, isTRUE(values$is_pooled)),
    values = c(
      values,
      list(size = facts$size, model = facts$model %||% "normality"),
      list(relabelling = facts$relabelling, censors = method$learnt$censors)
    )
  )
  if (!method$corrects) {
    # What holds of each test alone does not depend on how many there were.
    facts$doubts$no_weak_test <- NULL
  }
  with_doubts_applied(guarantee, facts, "discoveries")
}

# With unequal degrees of freedom there is no multivariate t distribution.
joint_form <- function(form, method, values) {
  if (method$is_joint && !values$has_one_df) "unequal_df" else form
}

# The forms that bound an error rate over one family of rows.
rate_forms <- c("rate", "uncorrected", "learnt")

# A family-wise rate over pooled contrasts holds for each of them too.
discovery_remarks <- function(form, method, facts, is_pooled) {
  is_two_sided <- identical(facts$alternative, "two.sided")
  applies <- c(
    pooled_contrasts = is_pooled & any(form == rate_forms) & method$error_rate == "FDR",
    two_sided = is_two_sided & any(form == c("rate", "stages")) & method$assumption == "prds",
    if_two_sided = form == "rate" &
      is_for_pairs(facts) &
      method$assumption != "any" &
      is.na(facts$alternative),
    false_locus = method$unit == "loci",
    not_pooled = form == "stages",
    staged_contrasts = form == "stages" & is_pooled,
    fixed_graph = !is.null(method[["most"]]),
    one_analysis = facts$size_basis == "inferred" & is.null(facts[["by"]])
  )
  names(which(applies))
}

# Sidak's inequality needs two-sided tests.
discovery_form <- function(method, facts, is_learnt) {
  is_one_sided <- facts$alternative %in% c("greater", "less")
  holds_for_pairs <- method$for_pairs && !is_learnt && (method$assumption == "any" || !is_one_sided)
  if (method$assumption == "unproven") {
    "aim"
  } else if (is_for_pairs(facts) && !holds_for_pairs) {
    "aim_for_pairs"
  } else if (is_learnt) {
    "learnt"
  } else if (method$corrects) {
    method$promise
  } else {
    "uncorrected"
  }
}

# pairwise_tests() gives tests and intervals at once.
pairs_guarantee <- function(method, alpha, facts) {
  guarantee <- discovery_guarantee(method, alpha, facts)
  if (method$promise == "rate") {
    intervals <- interval_methods[[method$intervals]]
    guarantee$values$intervals <- intervals$name
    guarantee$remarks <- if (intervals$promise == "simultaneous") {
      "simultaneous_intervals"
    } else if (intervals$for_pairs) {
      "fcr_intervals"
    } else {
      "unproven_intervals"
    }
  }
  guarantee
}

# The bound on the share of wrong signs, which needs p-values that are twice the one-sided ones.
directional_bound <- function(method, alpha, facts, weighting) {
  holds <- c(
    method$directional,
    is.null(facts[["by"]]),
    is.null(weighting),
    facts$directional,
    !is_for_pairs(facts),
    facts$alternative %in% c("two.sided", NA),
    !is_withheld(facts, "discoveries")
  )
  if (all(holds)) alpha / 2 else NA_real_
}

bound_guarantee <- function(method, alpha, facts) {
  form <- if (is_for_pairs(facts) && !method$for_pairs) "no_bounds_for_pairs" else "bounds"
  guarantee <- new_guarantee(form, NULL, alpha, method$assumption, "sets")
  with_doubts_applied(guarantee, facts, "discoveries")
}

replication_guarantee <- function(method, alpha, facts) {
  guarantee <- new_guarantee("study_bounds", NULL, alpha, method$assumption, "features")
  with_doubts_applied(guarantee, facts, "discoveries")
}

# Q-values and local fdr are only estimates, and they estimate nothing if the family is in doubt.
estimate_guarantee <- function(error_rate, facts) {
  form <- if (error_rate == "local fdr") "local_estimates" else "estimates"
  with_doubts_applied(new_guarantee(form, error_rate), facts, "discoveries")
}

# `rule` is the row of the method that selected, where that is known.
interval_guarantee <- function(method, alpha, facts, claim, rule = NULL, values = list()) {
  form <- switch(
    method$promise,
    nothing = "plain_intervals",
    simultaneous = joint_form(
      if (method$is_joint) "all_cover_jointly" else "all_cover",
      method,
      values
    ),
    rate = fcr_form(method, facts, rule)
  )
  if (identical(rule$unit, "families") && promises[[form]]$is_proven) {
    form <- if (form == "all_cover") "all_cover_in_families" else "fcr_in_families"
  }
  guarantee <- new_guarantee(
    form,
    method$error_rate,
    alpha,
    assumption = if (is_for_pairs(facts)) "model" else method$assumption,
    scope = if (promises[[form]]$is_proven) facts[["by"]],
    values = c(values, list(model = "normality", rule = if (form == "no_fcr_for_rule") rule$name))
  )
  with_doubts_applied(guarantee, facts, claim)
}

fcr_form <- function(method, facts, rule) {
  if (!method$needs_simple) {
    "fcr_always"
  } else if (is_for_pairs(facts)) {
    "no_fcr_for_pairs"
  } else if (is.null(rule)) {
    "fcr_if_simple"
  } else if (rule$simple) {
    "fcr"
  } else if (rule$unit %in% c("loci", "regions")) {
    "no_fcr_for_leads"
  } else {
    "no_fcr_for_rule"
  }
}

# For intervals whose coverage is conditional on selection. `rule` is NULL for a fixed threshold.
given_selection_guarantee <- function(alpha, facts, claim, is_normal, rule = NULL) {
  form <- if (!is_normal) {
    "normal_scores"
  } else if (is.null(rule) || (rule$simple && !is_for_pairs(facts))) {
    "given_selection"
  } else if (rule$unit %in% c("loci", "regions")) {
    "not_for_leads"
  } else {
    "not_by_threshold"
  }
  with_doubts_applied(new_guarantee(form, NULL, alpha, "independence"), facts, claim)
}

# `df` is the smallest number of degrees of freedom among the estimates.
winner_guarantee <- function(alpha, facts, winners, df, is_joint) {
  form <- if (is_for_pairs(facts) && !is_joint) {
    "no_fcr_for_pairs"
  } else if (is.finite(df)) {
    "winner_with_t"
  } else if (winners == 1) {
    "winner"
  } else {
    "winners"
  }
  guarantee <- new_guarantee(form, "FCR", alpha, if (is_joint) "any" else "independence")
  with_doubts_applied(guarantee, facts, "picked_intervals")
}

is_fitted <- function(prior) !is.null(prior[["log_likelihood"]]) || has_common_mean(prior)

has_common_mean <- function(prior) !is.null(prior[["common_mean"]])

# A fitted prior that is taken as known gives too narrow intervals, and too bold rules, unless it
# was fitted to at least this many rows. The audit measures that at each size.
fewest_rows_to_take_as_known <- 1000

has_few_rows <- function(priors) {
  any(joined_field(Filter(is_fitted, priors), "n") < fewest_rows_to_take_as_known)
}

# Intervals can allow for the uncertainty of a fitted prior only if it has kept one of these fields.
allows_for_fit <- function(prior) !is.null(prior[["counts"]]) || has_common_mean(prior)

# A prior's doubts, as a list of facts that holds nothing else.
prior_facts <- function(prior) list(doubts = current_doubts(prior[["doubts"]]))

with_prior_doubts_applied <- function(guarantee, facts, prior, claim) {
  with_doubts_applied(guarantee, list(doubts = c(facts$doubts, prior_facts(prior)$doubts)), claim)
}

# The form that says why the prior promises nothing here, or NULL. `threat` is one of the `threats`.
unproven_prior_form <- function(prior, effect, threat) {
  if (effect == "random" && !is.null(threat)) {
    "threatened"
  } else if (effect != "random" && is_fitted(prior)) {
    "fitted_as_random"
  }
}

# `adjusted` says whether the posteriors allow for a selection.
posterior_guarantee <- function(model, adjusted, facts, claim, threat = NULL) {
  is_bounded <- isTRUE(model$prior[["shape"]] %in% c("uniform", "halfuniform"))
  threat <- threat %||% if (is_bounded) "bounded"
  form <- if (model$prior$family == "flat") {
    if (adjusted) "flat_prior" else "flat_unadjusted"
  } else {
    unproven_prior_form(model$prior, model$effect, threat) %||%
      if (model$effect == "random") {
        if (has_common_mean(model$prior)) "common_mean" else "sampled_effects"
      } else if (adjusted) {
        "model_right"
      } else {
        "unadjusted"
      }
  }
  values <- list(threat = threat, is_fitted = is_fitted(model$prior))
  guarantee <- new_guarantee(form, level = 1 - model$level, values = values)
  with_prior_doubts_applied(guarantee, facts, model$prior, claim)
}

rule_guarantee <- function(rule) {
  threat <- if (has_few_rows(list(rule$prior))) "few_rows_for_rule"
  threat <- threat %||% rule[["threat"]]
  form <- unproven_prior_form(rule$prior, rule$effect, threat) %||% "risk"
  values <- list(threat = threat, loss = rule$loss)
  guarantee <- new_guarantee(form, level = rule[["risk"]], values = values)
  with_prior_doubts_applied(guarantee, current_facts(rule[["facts"]]), rule$prior, "posteriors")
}
