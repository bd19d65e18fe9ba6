# A guarantee in words, in one of three styles: "field" for a result's `$guarantee`, which has the
# technical terms, "printout" for the console, and "paper" for methods_text().

# `says` is the promise, without its full stop, and `then` is the sentence after it. `advice` is for
# whoever ran the analysis, so the "paper" style omits it. That style puts `lead` before the
# promise. With `names_rate`, a printout goes on to explain the error rate.
promise_row <- function(
  says,
  then = NULL,
  advice = NULL,
  lead = NULL,
  printout = says,
  names_rate = FALSE,
  is_proven = TRUE
) {
  as.list(environment())
}

rate_promise <- function(...) promise_row(..., names_rate = TRUE)
no_promise <- function(..., lead = "there is") promise_row(..., lead = lead, is_proven = FALSE)

# What each kind of resampling assumes.
relabellings <- c(
  groups = "relabelling leaves the joint distribution of the null rows as it is",
  signs = "the null rows are jointly symmetric about zero",
  pairs = "the null rows' differences within pairs are jointly symmetric about zero",
  given = paste(
    "the statistics come from relabellings that leave the joint distribution of the null rows",
    "as it is"
  )
)

relabelling_limits <- list(
  groups = "Equal means are not enough: the variances must be equal too.",
  given = "From a bootstrap, it holds only in large samples."
)

# Reasons why the posteriors of random effects may be invalid even if the prior is right.
threats <- c(
  weights = "the weights may know more of an effect than its estimate does",
  other_p = "the p-values may use other data than estimate / se",
  few_df = "the standard errors have few degrees of freedom",
  leads = "each lead is the best of its neighbours, whose estimates say more of its effect",
  pairs = "the prior was fitted to pairwise contrasts, which are not independent",
  bounded = "a prior of uniform parts ends at the largest estimates and cuts their intervals short",
  few_rows = "this prior was fitted to few rows, and is then taken as known",
  few_rows_for_rule = "the prior was fitted to few rows, and a rule takes it as known"
)

threat_remedies <- list(
  few_df = "`moderate()` steadies them.",
  bounded = "The default `shape` does not.",
  few_rows = 'The priors "adaptive" and "common_mean" allow for that.',
  few_rows_for_rule = "`discover()` needs no prior."
)

study_assumptions <- c(
  independence = "independent",
  prds = "independent or positively dependent",
  any = "dependent in any way"
)

# What is proven for a finite number of features.
finite_promise <- function(values) {
  bound <- values$alpha * (digamma(max(values$size, 1) + 1) - digamma(1))
  shown <- number_text(rounded_up(bound, 3))
  proven <- sprintf("what is proven is FDR <= %s, under {assumption}.", shown)
  c("For these {size|feature},", if (bound < 1) proven else "nothing is proven.")
}

posterior_coverage <- function(condition) {
  function(values) {
    share <- c(if (values$is_fitted) "about", "{percent}")
    c(condition, "the {percent} intervals cover", share, "of the selected effects")
  }
}

# For Simes's screen with BH at one level, programs may compare `$guarantee` with a fixed text, so
# that wording must not change.
has_first_wording <- function(values) {
  stages <- values$stages
  values$style == "field" &&
    stages$screen == "simes" &&
    stages$within == "BH" &&
    length(stages$columns) == 1
}

selection_promise <- function(values) {
  if (has_first_wording(values)) {
    return(c(
      "the expected average FDP over the selected families is at most {level},",
      "for independent families with PRDS within each"
    ))
  }
  is_positive <- screens[[values$stages$screen]]$assumption == "prds"
  c("{bound}, for independent families", "with {assumption} within each"[is_positive])
}

within_conditions <- function(stages, is_deep, is_bh) {
  c(
    "the branches are independent"[is_deep],
    if ((is_bh || is_deep) && screens[[stages$screen]]$assumption != "prds") {
      "there is {assumption} within each family"
    },
    if (isTRUE(stages$implied > (stages$screen != "given"))) {
      paste("a family that is not null has at least", counted(stages$implied, "real effect"))
    }
  )
}

within_promise <- function(values) {
  stages <- values$stages
  if (has_first_wording(values)) {
    return(NULL)
  }
  is_deep <- length(stages$columns) > 1
  is_bh <- stages$within == "BH"
  averaged <- if (is_deep) {
    "averaged over the selected families level by level,"
  } else {
    "averaged over those families,"
  }
  conditions <- within_conditions(stages, is_deep, is_bh)
  errors <- if (is_bh) {
    c("the expected share of false discoveries,", averaged, "is at most {level}")
  } else if (is_deep) {
    c("the chance of any false discovery in a family,", averaged, "is at most {level}")
  } else {
    "the expected share of those families that hold any false discovery is at most {level}"
  }
  paste0(
    if (values$style == "printout") {
      "The FDR is the expected share of them that have no real effect. "
    },
    if (is_deep) {
      "That holds at each level below too, on average over the selected families above it. "
    },
    "Among the tests, ",
    paste(errors, collapse = " "),
    if (length(conditions) > 0) paste(", if", listed(conditions, "and")),
    "."
  )
}

for_winners <- function(values) {
  c(
    "for",
    if (values$key == "any") {
      "normal estimates with these correlations"
    } else {
      "independent normal estimates"
    }
  )
}

joint_condition <- function(values) {
  if (values$is_exact) {
    "exactly, in a normal linear model"
  } else {
    "asymptotically, in samples large enough for the estimates to be normal with this covariance"
  }
}

within_estimates <- function(values) {
  if (values$key == "independence") "for independent estimates" else "for independent families"
}

promises <- list(
  # A conditional guarantee omits "under any dependence", which would make it sound safer than it
  # is.
  rate = rate_promise(function(values) {
    c("{bound}", if (!values$is_conditional || values$key != "any") "under {assumption}")
  }),
  aim_for_loci = no_promise(
    "no proven guarantee for loci, since a smaller p-value can merge two of them",
    "In simulations on real linkage, the FDR of the loci stayed below the level.",
    advice = 'The methods "BY" and "holm" have a proof.'
  ),
  uncorrected = promise_row(
    "{bound} under {assumption}",
    "There is no protection against multiplicity.",
    printout = "a test with no real effect passes with chance <= {level}"
  ),
  learnt = rate_promise(function(values) {
    c(
      "{bound} if the covariate says nothing about a null p-value, and",
      if (values$censors) "each null p-value is independent of all the others",
      if (!values$censors) "the folds are independent of each other"
    )
  }),
  relabelling = rate_promise(
    function(values) c("{bound} under any dependence, if", relabellings[[values$relabelling]]),
    function(values) relabelling_limits[[values$relabelling]]
  ),
  asymptotic = rate_promise(
    c(
      "{bound} only asymptotically, as the number of features grows,",
      "for independent studies with at most weak dependence within each"
    ),
    finite_promise
  ),
  count = promise_row(lead = "this makes", function(values) {
    count <- number_text(values$size * values$alpha, big.mark = ",")
    condition <- if (values$key == "any") "any dependence" else "{assumption}"
    c("at most", count, "false", values$units %||% "findings", "on average, under", condition)
  }),
  stages = promise_row(selection_promise, within_promise),
  aim_for_stages = rate_promise(
    "it aims at FDR <= {level} among the selected families, but has no proven guarantee",
    "Cauchy's screen is only approximate for dependent tests.",
    advice = 'The screens "simes" and "bonferroni" have a proof.',
    is_proven = FALSE
  ),
  joint = rate_promise(function(values) c("{bound}", joint_condition(values))),
  unequal_df = no_promise(
    "no proven guarantee, since the estimates differ in their degrees of freedom",
    "The smallest, {df}, were used for all of them, which tends to be on the safe side."
  ),
  all_cover_jointly = promise_row(function(values) {
    c("all cover at once with probability {confidence},", joint_condition(values))
  }),
  tree = rate_promise(function(values) {
    c(
      "{bound} over the whole tree (about {estimated_fdr} here), if all p-values are independent,",
      # Programs may compare the field with this text.
      if (values$style == "field") "a parent's of its children's too",
      if (values$style != "field") "so that no parent's p-value depends on those of its children"
    )
  }),
  simultaneous = rate_promise(
    "{bound}, and the intervals all cover at once, for normal data with equal variances"
  ),
  weak = rate_promise(
    c(
      "weak protection only: FWER <= {level} when all the means are equal,",
      "for normal data with equal variances"
    ),
    "The intervals are plain.",
    lead = "this gives"
  ),
  aim = rate_promise(
    "it aims at {rate} <= {level}, but has no proven guarantee",
    is_proven = FALSE
  ),
  aim_for_pairs = rate_promise(
    "it aims at {rate} <= {level}, but has no proven guarantee for pairwise contrasts",
    advice = '"holm" and "BY" have one.',
    is_proven = FALSE
  ),
  bounds = promise_row(
    c(
      "with probability {confidence} or more, the bounds of all sets hold at once,",
      "however they were chosen, under {assumption}"
    ),
    "The level must be fixed before looking."
  ),
  no_bounds_for_pairs = no_promise(
    "no proven guarantee for pairwise contrasts",
    advice = '`dependence = "any"` has one.'
  ),
  study_bounds = promise_row(function(values) {
    c(
      "the expected share of bounds that are too high is at most {level},",
      "for independent features and studies that are",
      study_assumptions[[values$key]]
    )
  }),
  estimates = no_promise(
    c(
      "They estimate the {rate} in a large family with weak dependence,",
      "and have no proven guarantee in a finite one"
    ),
    lead = NULL
  ),
  local_estimates = no_promise(
    "These are estimates, with no proven guarantee",
    "They assume that most tests are null.",
    lead = NULL
  ),
  plain_intervals = no_promise("no proven guarantee after selection"),
  all_cover = promise_row(function(values) {
    where <- if (values$key == "independence") "for independent estimates" else "under {assumption}"
    c("all cover at once with probability {confidence} or more,", where)
  }),
  fcr = rate_promise("{bound} for independent estimates"),
  fcr_always = rate_promise("{bound} under any dependence and any selection"),
  fcr_in_families = promise_row(function(values) {
    c(
      "the expected share of the intervals that miss, averaged over the selected families,",
      "is at most {level},",
      within_estimates(values)
    )
  }),
  all_cover_in_families = promise_row(function(values) {
    c(
      "the chance that any interval of a family misses, averaged over the selected families,",
      "is at most {level},",
      within_estimates(values)
    )
  }),
  fcr_if_simple = rate_promise(
    "{bound} for independent estimates selected by a threshold, the top k or BH",
    advice = 'Otherwise use "FCR_BY".'
  ),
  no_fcr_for_pairs = no_promise(
    "no proven guarantee for pairwise contrasts",
    advice = '`method = "FCR_BY"` has one.'
  ),
  no_fcr_for_leads = no_promise(
    "no proven guarantee for leads, which are the best of their neighbours",
    "In simulations on real linkage, the FCR stayed below the level.",
    advice = '`method = "FCR_BY"` has a proof.'
  ),
  no_fcr_for_rule = no_promise(
    "no proven guarantee after selection by {rule}",
    advice = '`method = "FCR_BY"` has one.'
  ),
  given_selection = promise_row(c(
    "each covers with probability {confidence} or more given its selection, whatever the effect,",
    "for independent normal estimates"
  )),
  winner = promise_row(function(values) {
    covers <- "it covers the effect of whichever estimate wins with probability {confidence}"
    c(paste(covers, "or more,"), for_winners(values))
  }),
  winners = rate_promise(function(values) c("{bound} among the winners,", for_winners(values))),
  winner_with_t = no_promise("no proven guarantee for t statistics", function(values) {
    c(
      "It holds approximately, for",
      if (values$key == "any") "these correlations." else "independent estimates."
    )
  }),
  normal_scores = no_promise(
    "no proven guarantee for t statistics, which were taken to normal scores"
  ),
  not_for_leads = no_promise(
    "no proven guarantee for leads, which are the best of their neighbours"
  ),
  replicated_leads = no_promise(
    "no proven guarantee of the {rate} for the leads of loci"
  ),
  not_by_threshold = no_promise(
    "no proven guarantee, since this selection is not by a threshold or unweighted BH"
  ),
  flat_prior = no_promise("no proven guarantee", "Flat-prior intervals do not control the FCR."),
  flat_unadjusted = no_promise("no proven guarantee", "They are not adjusted for selection."),
  threatened = no_promise(
    function(values) c("no proven guarantee, since", threats[[values$threat]]),
    advice = function(values) threat_remedies[[values$threat]]
  ),
  fitted_as_random = no_promise(
    "no proven guarantee, since the prior was fitted as if the effects were random",
    advice = 'Use `effect = "random"` with it.'
  ),
  sampled_effects = promise_row(posterior_coverage("if the effects are a sample from this prior,")),
  common_mean = promise_row(posterior_coverage(
    "if the estimates are independent, and their effects scatter normally around one mean,"
  )),
  model_right = promise_row(posterior_coverage("if the model and the prior are right,")),
  unadjusted = no_promise(lead = NULL, function(values) {
    none <- if (values$style == "paper") "there is no guarantee" else "none"
    c(none, "after selection, since these posteriors are not adjusted for one")
  }),
  risk = promise_row(function(values) {
    error <- if (values$loss == "sign") "has the wrong sign or is zero" else "is zero"
    c("if that model is right, a selected effect", error, "with probability at most {level}")
  })
)

remark_row <- function(says, advice = NULL, in_field = TRUE) as.list(environment())

guarantee_remarks <- list(
  two_sided = remark_row(
    "For correlated two-sided tests, this is shown only by simulation.",
    in_field = FALSE
  ),
  if_two_sided = remark_row("The tests must be two-sided.", in_field = FALSE),
  false_locus = remark_row(
    "A locus is false if its lead is not associated, even through linkage.",
    in_field = FALSE
  ),
  fixed_graph = remark_row("The graph must have been fixed before the results were seen."),
  not_pooled = remark_row("That is not the FDR of all the tests pooled.", in_field = FALSE),
  staged_contrasts = remark_row(
    "Nor does it hold for the list of any single contrast, most of which may be false.",
    'For such lists, use `discover(x, by = "contrast")`.',
    in_field = FALSE
  ),
  one_analysis = remark_row(
    NULL,
    "If the table stacks several analyses, give the number of all their tests as `n`.",
    in_field = FALSE
  ),
  pooled_contrasts = remark_row(
    "It holds for the contrasts pooled, and for no single contrast.",
    'For each on its own, use `by = "contrast"`.',
    in_field = FALSE
  ),
  simultaneous_intervals = remark_row("The {intervals} intervals all cover at once."),
  fcr_intervals = remark_row("The intervals, for the rejected pairs, have that FCR."),
  unproven_intervals = remark_row(
    "The FCR intervals, for the rejected pairs, have no proven guarantee for pairs."
  )
)

rate_names <- c(
  FDR = "false discovery rate (FDR)",
  `Weighted FDR` = "weighted false discovery rate (FDR)",
  FWER = "family-wise error rate (FWER)",
  PCER = "per-comparison error rate (PCER)",
  FCR = "false coverage rate (FCR)"
)

# The units that a promise names, since they are not the rows.
unit_names <- list(loci = "loci", regions = "regions", families = "selected families")

rate_meanings <- c(
  FDR = "The FDR is the expected share of the discoveries that are false.",
  FWER = "The FWER is the chance of any false discovery.",
  FCR = "The FCR is the expected share of the intervals that miss."
)

guarantee_line <- function(guarantee) paste("Guarantee:", guarantee_text(guarantee, "printout"))

guarantee_text <- function(guarantee, style) {
  require_among(style, c("field", "printout", "paper"))
  if (!is.null(guarantee$saved)) {
    return(guarantee$saved[[style]])
  }
  is_paper <- style == "paper"
  sentences <- if (guarantee$status == "withheld") {
    none <- if (is_paper) "No error rate is guaranteed." else "none."
    c(none, doubt_texts(guarantee$doubts, c("says", if (!is_paper) "remedy")))
  } else {
    promise_sentences(guarantee, style)
  }
  text <- paste(sentences, collapse = " ")
  if (is_paper) capitalised(text) else text
}

promise_sentences <- function(guarantee, style) {
  is_paper <- style == "paper"
  row <- promises[[guarantee$form]]
  conditions <- guarantee$doubts
  if (is_paper) {
    conditions <- keep_if(conditions, function(doubt) row_of(doubt$code)$in_paper)
  }
  is_conditional <- length(conditions) > 0
  values <- c(guarantee$values, shared_values(guarantee, style), is_conditional = is_conditional)
  promise <- promise_clause(guarantee, values)
  further <- c(
    if (!is.null(row$then)) filled(row$then, values),
    if (!is.null(row$advice) && !is_paper) filled(row$advice, values),
    if (!is.null(guarantee$scope)) "It does not hold for the pooled list."
  )
  for (remark in guarantee_remarks[guarantee$remarks]) {
    further <- c(further, remark_sentences(remark, values))
  }
  c(
    if (is_conditional) {
      conditional_sentences(guarantee, promise, further, conditions, is_paper)
    } else {
      c(paste0(promise, "."), further)
    },
    if (style == "printout" && row$names_rate) stats::na.omit(rate_meanings[guarantee$error_rate])
  )
}

# A longer promise has conditions of its own, so a further one gets its own sentence.
conditional_sentences <- function(guarantee, promise, further, conditions, is_paper) {
  condition <- paste("if", doubt_texts(conditions, "condition"), collapse = ", and ")
  c(
    if (guarantee$form %in% c("rate", "fcr")) {
      c(sprintf("%s, %s.", promise, condition), further)
    } else {
      c(paste0(promise, "."), further, sprintf("The guarantee holds only %s.", condition))
    },
    if (!is_paper) unlist(lapply(conditions, condition_sentences, guarantee$values))
  )
}

promise_clause <- function(guarantee, values) {
  row <- promises[[guarantee$form]]
  words <- c(
    if (!is.null(guarantee$scope)) sprintf("within each %s,", group_words(guarantee$scope)),
    if (values$style == "paper") row$lead,
    filled(if (values$style == "printout") row$printout else row$says, values)
  )
  paste(words, collapse = " ")
}

remark_sentences <- function(row, values) {
  if (row$in_field || values$style != "field") {
    c(filled(row$says, values), if (values$style != "paper") row$advice)
  }
}

group_words <- function(by) if (by == "group") "group" else paste("group of", quoted(by))

level_text <- remembering(number_text)

# The values that any promise may use.
shared_values <- function(guarantee, style) {
  alpha <- guarantee$level
  key <- guarantee$assumption
  words <- c(assumptions, model = guarantee$values$model)
  if (style == "printout") {
    words[["prds"]] <- "independence or positive dependence"
  }
  values <- list(
    style = style,
    key = key,
    assumption = if (!is.null(key)) words[[key]],
    rate = guarantee$error_rate,
    units = unit_names[[guarantee$unit]]
  )
  among <- if (!is.null(values$units)) paste(" among the", values$units)
  if (is.null(alpha)) {
    return(values)
  }
  level <- level_text(alpha)
  bound <- if (style == "paper") {
    paste0("this keeps the ", rate_names[guarantee$error_rate], among, " at or below ", level)
  } else {
    paste0(guarantee$error_rate, " <= ", level, among)
  }
  sure <- if (!promises[[guarantee$form]]$names_rate) {
    list(confidence = number_text(1 - alpha, 15), percent = percent_text(1 - alpha))
  }
  c(values, sure, list(alpha = alpha, level = level, bound = bound))
}

condition_sentences <- function(doubt, values) {
  limits <- if (doubt$code == "no_weak_test") limits_sentence(values$n_limit, values$n_rejected)
  c(doubt_text(replace(doubt, "scope", list(NULL)), "says"), limits, doubt_text(doubt, "remedy"))
}

limits_sentence <- function(n_limit, found) {
  if (is.null(n_limit) || anyNA(n_limit)) {
    return(NULL)
  }
  all <- if (found == 1) {
    "The discovery"
  } else if (found == 2) {
    "Both discoveries"
  } else {
    "All {found} discoveries"
  }
  reach <- if (is.finite(n_limit[["all"]])) {
    "up to {all|test}"
  } else {
    "more tests than anyone could run"
  }
  none <- if (found > 1 && is.finite(n_limit[["any"]])) {
    if (n_limit[["any"]] > n_limit[["all"]]) {
      ", and none among more than {any}"
    } else {
      ", and none among more"
    }
  }
  filled(paste0(all, " would stand among ", reach, none, "."), c(as.list(n_limit), found = found))
}

directional_sentence <- function(bound, alpha, alternative) {
  template <- c(
    if (is.na(alternative)) {
      "If the tests are two-sided and independent,"
    } else {
      "For independent tests,"
    },
    "the directional FDR is at most {bound} when no effect is exactly zero,",
    "and at most {alpha} in any case."
  )
  filled(template, list(bound = number_text(bound), alpha = number_text(alpha)))
}

# The model behind some posteriors or a selection rule. Only posteriors have a `likelihood`.
model_line <- function(effect, likelihood, prior) {
  effects <- c(
    random = "the true effects are random draws from the prior",
    fixed = "each true effect is a fixed number",
    mixed = "mixed effects"
  )
  errors <- if (!is.null(likelihood)) sprintf(", and the estimates have %s errors", likelihood)
  paste0("Model: ", effects[[effect]], errors, ". Prior: ", prior, ".")
}
