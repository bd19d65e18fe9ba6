#' How large must a study be?
#'
#' Gives the size of each group that is needed to find a chosen share of the real effects, after
#' correcting for many tests. Given a `size`, it gives the power at that size instead. Given the
#' result of a pilot, it gives the discoveries to expect from a larger study.
#'
#' In a large family, BH rejects at about the p-value \eqn{t} for which
#' \eqn{t = \alpha (\pi_0 t + (1 - \pi_0) \mathrm{power})} (after Jung 2005), and never at less than
#' Bonferroni's \eqn{\alpha / n}. The power is that of the t test at that level.
#'
#' The formula for BH assumes that the tests are independent or weakly dependent, and that many of
#' them have real effects. With under 100 real effects the printout says that the power is rough,
#' and you should check it with [simulate_errors()]. Interim analyses, and the simulation of whole
#' trials, are out of scope.
#'
#' @section From a pilot:
#' The effects are taken to be a sample from a mixture of normal distributions around zero, which is
#' fitted to the pilot as by `fit_prior(x, "adaptive", shape = "normal")`. The larger study is taken
#' to be analysed without the pilot's data, by a model with two parameters, such as two group means.
#' A pilot cannot tell a tiny effect from none, so the power cannot be estimated.
#'
#' The forecast is rough. It was tried with random thirds of the patients in the ALL leukaemia study
#' as pilots. It was too low by a factor of over ten in half of those pilots, and too high by a
#' factor of over two in a tenth of them.
#'
#' @param n The number of tests. Or the result of [discover()] for a pilot, with estimates and
#'   standard errors for all its tests.
#' @param pi0 The share of the tests that have no effect.
#' @param effect The size of the real effects, in standard deviations of one observation, or for
#'   `"paired"` of a difference. If one study has effects of several sizes, all equally common, give
#'   them in a list, such as `list(c(0.3, 0.5, 1))`.
#' @param alpha The FDR, or for Bonferroni the FWER. For a pilot, the default is the pilot's level.
#' @param power The expected share of the real effects that are found.
#' @param ... Must be empty.
#' @param method `"BH"` or `"bonferroni"`.
#' @param size The size of each group, or the number of pairs. Give it in place of `power`. For a
#'   pilot, it gives multiples of the pilot's size, by default 1, 2, 3, 5 and 10.
#' @param design `"two_sample"`, `"one_sample"` or `"paired"`.
#' @param alternative `"two.sided"`, or `"greater"` or `"less"` for one-sided tests. These are taken
#'   to point in the direction of the real effects.
#' @return A data frame with a row for each combination of the settings. Any setting but
#'   `alternative` may be a vector. Each row also has the `size`, the `power` at that size, the
#'   expected number of `discoveries`, and the p-value `cutoff`. For a pilot, `size` is a multiple,
#'   and there is no `power`. `plot()` draws the power, or a pilot's discoveries, against the size.
#' @references Jung SH (2005). Sample size for FDR-control in microarray data analysis.
#'   *Bioinformatics* 21, 3097-3104.
#' @seealso [plan_follow_up()], for confirming the findings of a study.
#' @examples
#' plan <- plan_study(1000, pi0 = 0.9, effect = c(0.5, 0.8))
#' plan
#' plot(plan)
#'
#' plan_study(20000, 0.95, list(c(0.3, 0.6, 1.2)), size = c(20, 50), design = "paired")
#'
#' plan_study(discover(prostate))
#' @export
plan_study <- function(
  n,
  pi0,
  effect,
  alpha = 0.05,
  power = 0.8,
  ...,
  method = "BH",
  size = NULL,
  design = "two_sample",
  alternative = "two.sided"
) {
  check_no_dots(...)
  if (missing(n)) {
    stop_required("n")
  }
  is_share <- function(x) x > 0 & x < 1
  shares <- function(x, arg) check_numbers(x, arg, is_share, "be strictly between 0 and 1")
  method <- check_choices(method, names(methods_with("plans")), "method")
  if (inherits(n, "selinf_discoveries")) {
    given <- !c(
      pi0 = missing(pi0),
      effect = missing(effect),
      power = missing(power),
      design = missing(design),
      alternative = missing(alternative)
    )
    refuse_for_pilot(names(which(given)))
    return(plan_from_pilot(
      n,
      if (missing(alpha)) n$alpha else shares(alpha, "alpha"),
      method,
      size
    ))
  }
  if (!is.null(size) && !missing(power)) {
    stop_selinf("argument", "Give `power` or `size`, not both.")
  }
  effects <- planned_effects(effect)
  is_size <- function(x) x >= 2 & x <= largest_family
  settings <- combinations(list(
    n = check_numbers(n, "n", function(n) n >= 1 & is.finite(n), "be numbers of tests"),
    pi0 = check_numbers(pi0, "pi0", function(x) x >= 0 & x < 1, "be at least 0 and below 1"),
    effect = seq_along(effects),
    alpha = shares(alpha, "alpha"),
    method = method,
    design = check_choices(design, names(study_designs), "design"),
    alternative = check_alternative(alternative),
    wanted = if (is.null(size)) shares(power, "power"),
    size = if (!is.null(size)) check_numbers(size, "size", is_size, "be from 2 to 1e15")
  ))
  settings$effect <- effects[settings$effect]
  new_plan(
    settings,
    lapply(setting_rows(settings), function(row) at_size(row, row$size %||% size_needed(row)))
  )
}

refuse_for_pilot <- function(given) {
  if (length(given) > 0) {
    problem <- sprintf(
      "`%s` cannot be given with a pilot, which has its own design and effects.",
      given[1]
    )
    stop_selinf(
      "argument",
      problem,
      "It cannot tell tiny effects from none, so it forecasts discoveries and no power."
    )
  }
}

# A list with the sizes of the effects in each setting.
planned_effects <- function(effect) {
  if (missing(effect)) {
    stop_required("effect")
  }
  is_effect <- function(x) abs(x) >= 1e-6 & abs(x) <= 1e3
  sizes <- function(x) abs(check_numbers(x, "effect", is_effect, "be from 1e-6 to 1,000 in size"))
  if (is.list(effect) && length(effect) > 0) {
    lapply(unname(effect), sizes)
  } else {
    as.list(sizes(effect))
  }
}

# Each combination of settings takes a few milliseconds to compute.
most_settings <- 10000

combinations <- function(settings) {
  settings <- without_nulls(settings)
  if (prod(lengths(settings)) > most_settings) {
    problem <- "The settings have %s, and the limit is %s."
    stop_selinf(
      "limit",
      sprintf(problem, counted(prod(lengths(settings)), "combination"), counted(most_settings))
    )
  }
  expand.grid(settings, KEEP.OUT.ATTRS = FALSE, stringsAsFactors = FALSE)
}

setting_rows <- function(settings) {
  lapply(seq_len(nrow(settings)), function(at) lapply(settings, `[[`, at))
}

# Each design's number of groups.
study_designs <- c(two_sample = 2, one_sample = 1, paired = 1)

# The mean power of a setting's t tests, at a p-value `cutoff`.
power_at <- function(setting, size, cutoff) {
  groups <- study_designs[[setting$design]]
  df <- groups * (size - 1)
  shifts <- setting$effect * sqrt(size / groups)
  is_two_sided <- setting$alternative == "two.sided"
  critical <- stats::qt(cutoff / (1 + is_two_sided), df, lower.tail = FALSE)
  # pt() warns of errors of 1e-12 in a power near 1, which do not matter here.
  beyond <- function(shifts) suppressWarnings(stats::pt(critical, df, shifts, lower.tail = FALSE))
  mean(beyond(shifts) + if (is_two_sided) beyond(-shifts) else 0)
}

# The p-value cut-off of a method. `passing(t)` is the share of all tests with a p-value below t.
planned_cutoff <- function(setting, passing) {
  least <- setting$alpha / setting$n
  excess <- function(log_cutoff) log(setting$alpha * passing(exp(log_cutoff))) - log_cutoff
  ends <- log(c(least, setting$alpha))
  if (stepwise_methods[[setting$method]]$error_rate == "FWER" || excess(ends[1]) <= 0) {
    return(least)
  }
  if (excess(ends[2]) >= 0) setting$alpha else exp(stats::uniroot(excess, ends, tol = 1e-10)$root)
}

at_size <- function(setting, size) {
  passing <- function(cutoff) {
    setting$pi0 * cutoff + (1 - setting$pi0) * power_at(setting, size, cutoff)
  }
  cutoff <- planned_cutoff(setting, passing)
  list(
    size = size,
    power = power_at(setting, size, cutoff),
    discoveries = setting$n * passing(cutoff),
    cutoff = cutoff
  )
}

# The power that is wanted settles the cut-off, whatever the size.
size_needed <- function(setting) {
  cutoff <- planned_cutoff(setting, function(cutoff) {
    setting$pi0 * cutoff + (1 - setting$pi0) * setting$wanted
  })
  size <- 1 +
    last_size_with(function(size) size < 2 || power_at(setting, size, cutoff) < setting$wanted, 1)
  if (is.infinite(size)) {
    stop_selinf("limit", "No size up to 1e15 gives that power.")
  }
  size
}

# With fewer real effects, the audit finds the planned power of BH wrong by over 0.02 at times.
fewest_real_effects <- 100

new_plan <- function(settings, answers) {
  shown <- settings[c("n", "pi0", "effect", "alpha", "method", "design")]
  if (all(lengths(shown$effect) == 1)) {
    shown$effect <- unlist(shown$effect)
  } else {
    shown$effect <- vapply(
      shown$effect,
      function(sizes) toString(vapply(sizes, rounded, ""), 30),
      ""
    )
  }
  is_fdr <- joined_field(stepwise_methods[settings$method], "error_rate") == "FDR"
  is_rough <- is_fdr & signif(settings$n * (1 - settings$pi0), 9) < fewest_real_effects
  sides <- if (settings$alternative[1] == "two.sided") "two-sided" else "one-sided"
  wanted <- unique(settings[["wanted"]])
  header <- c(
    if (is.null(wanted)) {
      "Power at each size"
    } else {
      paste("Sizes for a power of", listed(vapply(wanted, rounded, ""), "and"))
    },
    sprintf(
      "The tests are %s t tests. `size` is that of each group, or the number of pairs.",
      sides
    ),
    "`power` is the expected share of the real effects that are found.",
    if (any(is_rough)) {
      sprintf(
        "With under %s real effects, BH's power is rough. Check it with `simulate_errors()`.",
        fewest_real_effects
      )
    }
  )
  columns <- c(as.list(shown), joined_fields(answers, names(answers[[1]])))
  new_report(columns, "selinf_plan", header, settings = settings, plan = new_table(columns))
}

# This many of a pilot's rows stand in for the standard errors and df of them all.
pilot_rows <- 200

plan_from_pilot <- function(pilot, alpha, method, size) {
  model <- pilot_model(pilot)
  is_multiple <- function(x) x >= 1 & x <= 1e6
  size <- check_numbers(
    size %||% c(1, 2, 3, 5, 10),
    "size",
    is_multiple,
    "be multiples from 1 to 1e6"
  )
  settings <- combinations(list(size = size, n = model$n, alpha = alpha, method = method))
  answers <- lapply(setting_rows(settings), function(row) at_multiple(model, row, row$size))
  header <- c(
    sprintf(
      "Discoveries to expect, from a pilot that made %s among %s",
      counted(pilot$n_rejected),
      counted(pilot$n, "test")
    ),
    paste(
      "`size` is a multiple of the pilot's.",
      "A pilot cannot tell tiny effects from none, so there is no power."
    ),
    "This is a forecast, with no guarantee.",
    "With correlated tests it can be out by a factor of ten or more, and is more often too low.",
    if (has_few_rows(list(model$prior))) "From so few tests it is rougher still."
  )
  columns <- c(
    as.list(settings)[c("n", "alpha", "method")],
    joined_fields(answers, names(answers[[1]]))
  )
  new_report(
    columns,
    "selinf_plan",
    header,
    settings = settings,
    plan = new_table(columns),
    pilot = model
  )
}

# Summarises a pilot by some typical rows. For each it gives the `df`, and the `variances` of the
# effect under each of the prior's components, divided by the row's squared standard error.
pilot_model <- function(pilot) {
  require_standard_errors(pilot$table, "n")
  facts <- facts_of(pilot)
  if (
    facts$coverage != "whole" ||
      !is.null(pilot[["loci"]]) ||
      !pilot$wald ||
      pilot$alternative != "two.sided"
  ) {
    advice <- "Pass the result of `discover()` on all its rows, with the p-values of estimate / se."
    stop_selinf(
      "argument",
      "A pilot must have all its tests, and they must be two-sided t or z tests.",
      advice
    )
  }
  rows <- model_rows(pilot$table)
  prior <- fitted_prior(
    new_family(pilot$table, facts),
    rows,
    "adaptive",
    adaptive_settings("normal")
  )
  ranks <- ceiling(nrow(rows) * (seq_len(pilot_rows) - 0.5) / pilot_rows)
  typical <- table_rows(rows, order(rows$se, rows$df)[ranks])
  sds <- vapply(prior$components, function(part) part[["sd"]] %||% 0, 0)
  variances <- outer(typical$se^(prior$se_power - 1), sds)^2
  list(
    n = as.double(nrow(rows)),
    prior = prior,
    df = typical$df,
    variances = variances,
    found = pilot$n_rejected
  )
}

# If the effect is normally distributed, the statistic is taken as a scaled t variable.
at_multiple <- function(model, setting, size) {
  df <- size * (model$df + 2) - 2
  passing <- function(cutoff) {
    critical <- stats::qt(cutoff / 2, df, lower.tail = FALSE)
    mean(2 * stats::pt(-critical / sqrt(1 + size * model$variances), df) %*% model$prior$weights)
  }
  cutoff <- planned_cutoff(setting, passing)
  list(size = size, discoveries = setting$n * passing(cutoff), cutoff = cutoff)
}
