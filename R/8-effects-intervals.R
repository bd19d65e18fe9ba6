#' Confidence intervals that hold for the selected
#'
#' Plain 95% intervals cover 95% of all the parameters, but far fewer of those that were picked for
#' looking large. This function widens the intervals until they hold for the picked ones. Each
#' interval is `estimate` plus and minus a t quantile times `se`.
#'
#' With \eqn{R} estimates selected out of \eqn{n}, and \eqn{a = 1 - level}, each interval is allowed
#' to miss its true value with this probability:
#'
#' | Method | Probability | Guarantee |
#' |---|---|---|
#' | `FCR` | \eqn{R a / n} | FCR, for independent estimates and a simple selection rule |
#' | `FCR_BY` | \eqn{R a / (n (1 + 1/2 + \dots + 1/n))} | FCR, for any dependence and any rule |
#' | `bonferroni` | \eqn{a / n} | All cover at once, for any dependence |
#' | `sidak` | \eqn{1 - (1 - a)^{1/n}} | All cover at once, for independent estimates |
#' | `mvt` | From the covariance: see [selinf-correlated] | All cover at once, for that covariance |
#' | `none` | \eqn{a} | None after selection |
#'
#' The false coverage rate (FCR) is the expected share of the reported intervals that miss. A
#' selection rule is called simple if \eqn{R} stays the same when one selected estimate is changed
#' but remains selected. A fixed threshold, the top \eqn{k}, BH and BY are simple. After other
#' rules, the adaptive ones included, `FCR` has no proven guarantee, and the printout says so. See
#' also [selinf-guarantees].
#'
#' The intervals of discoveries are sure to exclude zero only after unweighted BH, BY, Bonferroni or
#' Sidak on two-sided Wald p-values, at the default method and level.
#'
#' @section Conditional intervals:
#' `method = "conditional"` needs no prior and no family size, only the threshold \eqn{c} that each
#' statistic \eqn{z} passed. The interval contains an effect \eqn{m} if, were \eqn{m} true, a
#' selected statistic would have a chance above \eqn{a} of lying further from \eqn{m} than \eqn{z}
#' does (Weinstein, Fithian and Benjamini 2013). Near the threshold the interval is wide and may
#' include zero. Far from the threshold it is the plain interval. For independent normal estimates
#' that were selected by a threshold or by unweighted BH, each interval covers with probability
#' `level` or more, given that it was selected.
#'
#' Two corrected estimates come with the interval. `mle` is the effect that makes \eqn{z} likeliest,
#' given selection. `median` is the effect that makes \eqn{z} the median of the selected statistics
#' (Zhong and Prentice 2008). After a one-sided selection the interval has equal tails, and an
#' estimate near the threshold gives values far on the other side of zero, with a warning. A t
#' statistic is converted to its normal score, and the results are converted back, with no
#' guarantee.
#'
#' @section The winner:
#' If you tried ten things and report the best, give all ten estimates with `method = "hybrid"` and
#' `selection = select_top()`. This needs no prior. The method treats the winner's estimate as a
#' normal variable that is known to exceed the best of the losers. After a close race, that alone
#' would give extremely long intervals. So the estimate is also assumed to lie within a simultaneous
#' interval around its effect, whose error rate is a tenth of \eqn{a} (Andrews, Kitagawa and
#' McCloskey 2024). After a clear win the result is close to the plain interval. `median` is the
#' corrected estimate.
#'
#' If the estimates are correlated, as those of overlapping subgroups are, they rise and fall
#' together. Give their `vcov`, or a fit or a list of fits with `terms`: see [selinf-correlated].
#'
#' For normal estimates, the interval covers the effect of whichever estimate wins with probability
#' `level` or more. With several winners the coverage holds on average over them, so the FCR is
#' controlled. With finite `df` the t distribution takes the place of the normal one, with no proof.
#' If you have only the best rows, include the best loser, and give the total number of estimates as
#' `n`.
#'
#' @param estimate Estimates, on a scale where they are about normal, such as log odds ratios. Or a
#'   table that has them: see [selinf-tables].
#' @param se Standard errors: one for all the estimates, or one for each. A row whose standard error
#'   is 0 or infinite is treated as missing, with a warning.
#' @param method One of the methods below. For discoveries the default is `"sidak"` after the Sidak
#'   procedures, `"mvt"` after the multivariate t, `"bonferroni"` after other FWER procedures,
#'   `"FCR_BY"` after BY, and otherwise `"FCR"`. After [discover_families()], the method is applied
#'   within each selected family. After [discover_graph()], the default is one-sided bounds that
#'   agree with the graph's decisions.
#' @param selected Which estimates were selected: a logical vector, positions or names. By default
#'   all of them were. Then `n` must say how many they were selected from, unless the table itself
#'   shows that number.
#' @param n The size of the whole family, by default the number of estimates that are not missing.
#' @param level The confidence level.
#' @param df Degrees of freedom: one value for all the estimates, or one for each.
#' @param exponentiate Whether to return ratios from estimates that are logs. It applies to every
#'   row, so leave it off if some rows are plain differences.
#' @param selection How the estimates were picked: see [selections]. Every method accepts
#'   [select_top()]. Only `"conditional"` accepts a threshold that the estimates passed.
#' @inheritParams discover
#' @return A data frame with the columns `id`, `estimate`, `lower` and `upper`, and a row for each
#'   selected estimate. Conditional intervals add `mle` and `median`, and hybrid ones `median`. The
#'   printout states the guarantee, and [plot()][plot.selinf_intervals] draws a forest plot.
#' @references Andrews I, Kitagawa T, McCloskey A (2024). Inference on winners. *Quarterly Journal
#'   of Economics* 139, 305-358.
#'
#' Benjamini Y, Yekutieli D (2005). False discovery rate-adjusted multiple confidence
#' intervals for selected parameters. *Journal of the American Statistical Association* 100, 71-81.
#'
#' Weinstein A, Fithian W, Benjamini Y (2013). Selection adjusted confidence intervals with more
#' power to determine the sign. *Journal of the American Statistical Association* 108, 165-176.
#'
#' Zhong H, Prentice RL (2008). Bias-reduced estimators and confidence intervals for odds ratios in
#' genome-wide association studies. *Biostatistics* 9, 621-634.
#' @examples
#' # Ten odds ratios, the best of 400,000
#' se <- se_from_ci(t2d$lower, t2d$upper, ratio = TRUE)
#' ci_adjust(setNames(log(t2d$odds_ratio), t2d$id), se, n = 400000, exponentiate = TRUE)
#'
#' confint(discover(prostate))
#'
#' ci_adjust(c(5.5, 6, 8.5), 1, "conditional", selection = select_abs(5.45))
#'
#' # The best of five doses
#' doses <- c(a = 0.4, b = 1, c = 2.5, d = 2.3, e = -0.2)
#' best <- ci_adjust(doses, 1, "hybrid", selection = select_top())
#' best
#' plot(best)
#' @export
ci_adjust <- function(
  estimate,
  se = NULL,
  method = "FCR",
  selected = NULL,
  n = NULL,
  level = 0.95,
  df = Inf,
  exponentiate = FALSE,
  ...,
  selection = NULL,
  terms = NULL,
  vcov = NULL,
  cluster = NULL
) {
  check_no_dots(...)
  if (missing(estimate)) {
    stop_required("estimate")
  }
  method <- check_method(method, interval_methods)
  check_selection_for(method, selection, selected)
  source <- list(x = estimate, terms = terms, vcov = vcov, cluster = cluster)
  read <- correlated_estimates(source, se, df, "estimate", method$is_joint, method$for_winners)
  family <- read$family
  if (method$takes_threshold) {
    return(conditional_on_threshold(family, selection, selected, level, exponentiate))
  }
  rows <- usable_estimates(family$table)
  facts <- facts_of_estimates(family, rows, n)
  all <- c(new_family(rows, facts), list(keys = key_columns(rows), joint = read$joint))
  if (method$is_joint || (method$for_winners && are_correlated(read$joint))) {
    check_joint_settings(method, list(n = if (facts$size > count_present(rows$se)) facts$size))
  }
  if (method$for_winners) {
    return(hybrid_intervals(all, selection, level, exponentiate))
  }
  if (!is.null(selection)) {
    selected <- winners_of(selection, rows)$rows
  }
  if (is.null(selected)) {
    warn_if_nothing_selected(method, n, facts)
  } else {
    rows <- table_rows(rows, chosen_rows(selected, rows$id, "selected"))
  }
  picked <- replace(all, c("table", "whole"), list(rows, all$table))
  new_intervals(picked, method, level, count_present(rows$se), exponentiate)
}

warn_if_nothing_selected <- function(method, n, facts) {
  if (is.null(n) && facts$coverage == "whole" && method$error_rate == "FCR") {
    warn_selinf(
      "nothing_selected",
      "With neither `selected` nor `n`, nothing was selected, so there is nothing to adjust for.",
      "Say which estimates were picked with `selected`, or how many they were picked from with `n`."
    )
  }
}

# Every method accepts select_top(), but only the conditional method accepts a threshold.
check_selection_for <- function(method, selection, selected) {
  example <- c("select_abs(3)"[method$takes_threshold], "select_top()"[method$for_winners])
  if (is.null(selection) && length(example) > 0) {
    problem <- sprintf("`selection` is required for %s intervals.", method$name)
    advice <- "Say how the estimates were picked, as in `selection = %s`."
    stop_selinf("no_selection", problem, sprintf(advice, example))
  }
  if (is.null(selection)) {
    return(invisible())
  }
  if (is_top(check_selection(selection)) && !is.null(selected)) {
    stop_selinf("argument", "`selected` cannot be given with `select_top()`, which picks the rows.")
  }
  if (!is_top(selection) && !method$takes_threshold) {
    advice <- "For the other methods, give `select_top()`, or name the picked rows in `selected`."
    stop_selinf("argument", 'A threshold is only for `method = "conditional"`.', advice)
  }
}

# The family size counts the usable estimates, which need not be the rows that have a p-value.
facts_of_estimates <- function(family, rows, n) {
  present <- count_present(rows$se)
  if (!is.null(n)) {
    return(with_stated_size(family, n, present)$facts)
  }
  if (is.null(family$table[["p"]])) {
    family$table[c("p", "log_p")] <- wald_tests(rows)[c("p", "log_p")]
  }
  facts <- with_size(family)$facts
  facts$size <- max(if (facts$coverage == "part") facts$size, as.double(present))
  facts
}

#' @rdname ci_adjust
#' @param object A result of [discover()] that has estimates and standard errors.
#' @param parm The ids of the discoveries to show, by default all. It does not change their
#'   intervals.
#' @param all Whether to give every row an interval, as a trial's report does, and add the column
#'   `rejected`. The method must then be simultaneous, or `"none"` for plain intervals. After an FDR
#'   procedure, the default is `"bonferroni"`, or `"mvt"` if the covariance was given.
#' @param one_sided Whether to give only a lower or an upper bound, to match one-sided tests.
#' @param ... Must be empty.
#' @importFrom stats confint
#' @export
confint.selinf_discoveries <- function(
  object,
  parm,
  level = 1 - object$alpha,
  ...,
  method = NULL,
  exponentiate = FALSE,
  all = FALSE,
  one_sided = FALSE
) {
  check_no_dots(...)
  require_standard_errors(object$table, "object")
  rule <- method_of(object)
  if (any(object$weighting %in% c("importance", "covariate"))) {
    rule[c("simple", "name")] <- list(FALSE, paste(rule$name, "with these weights"))
  }
  if (!is.null(object[["graph"]]) && is.null(method)) {
    return(graph_bounds(object, shown_rows(parm, object$table$id), level, exponentiate))
  }
  method <- interval_method_for(object, method, check_flag(all, "all"))
  side <- interval_side(object, method, one_sided)
  family <- discovered_family(object)
  if (all) {
    family$table <- object$table
    rule$unit <- "rows"
  }
  rows <- family$table
  shown <- shown_rows(parm, rows$id)
  if (method$takes_threshold) {
    return(conditional_on_discovery(object, shown, level, exponentiate))
  }
  family$table <- usable_estimates(table_rows(rows, shown))
  family$facts$size <- as_variants(object)$n
  family[c("whole", "joint", "side", "is_all")] <- list(object$table, object[["joint"]], side, all)
  if (!is.null(object[["by"]]) && !method$is_joint) {
    family$counts <- table_rows(object$groups, group_of(object, family$table))
  } else if (rule$unit == "families") {
    family$counts <- table_rows(counts_within_families(object), shown)
  }
  # Overlapping regions may have the same lead variant, which counts once.
  selected <- if (has_regions(object)) length(unique(rows$lead)) else object$n_rejected
  new_intervals(family, method, level, selected, exponentiate, rule, interval_note(object))
}

shown_rows <- function(parm, ids) {
  if (missing(parm)) {
    return(seq_along(ids))
  }
  chosen_rows(if (is.numeric(parm) && is.numeric(ids)) id_text(parm) else parm, ids, "parm")
}

# Intervals for every row must be simultaneous, since nothing was selected.
interval_method_for <- function(object, name, is_all) {
  usual <- interval_methods[[method_of(object)$intervals]]
  if (is_all && usual$promise != "simultaneous") {
    usual <- interval_methods[[if (is.null(object[["joint"]])) "bonferroni" else "mvt"]]
  }
  method <- if (is.null(name)) usual else check_method(name, interval_methods)
  if (method$for_winners) {
    advice <- 'Use `ci_adjust(x, method = "hybrid", selection = select_top())`.'
    stop_selinf("argument", "Hybrid intervals are for winners, and not for discoveries.", advice)
  }
  if (is_all) {
    check_all_rows(object, method)
  }
  if (method$is_joint && (is.null(object[["joint"]]) || object$n > count_present(object$table$p))) {
    problem <- "These intervals need the covariance of all the estimates, which `object` lacks."
    stop_selinf("covariance", problem, 'Use `discover(x, "mvt")`, or give `discover()` a `vcov`.')
  }
  method
}

check_all_rows <- function(object, method) {
  if (method$promise == "rate") {
    problem <- sprintf("`all = TRUE` needs a simultaneous method, and not %s.", quoted(method$name))
    stop_selinf("argument", problem, 'Those are "bonferroni", "sidak" and "mvt".')
  }
  if (!is.null(object[["shards"]] %||% object[["loci"]])) {
    stop_selinf("argument", "`all = TRUE` needs every test, and this result keeps only some.")
  }
}

interval_side <- function(object, method, one_sided) {
  if (!check_flag(one_sided, "one_sided")) {
    return("two.sided")
  }
  if (!object$alternative %in% c("greater", "less")) {
    advice <- 'Give `discover()` the `alternative`, "greater" or "less".'
    stop_selinf("argument", "One-sided bounds need one-sided tests.", advice)
  }
  # For pairwise contrasts, Sidak's inequality holds only for two-sided intervals.
  if (
    method$takes_threshold ||
      (is_for_pairs(facts_of(object)) && method$assumption != "any" && method$for_pairs)
  ) {
    stop_selinf("argument", sprintf("%s has no one-sided bounds here.", quoted(method$name)))
  }
  object$alternative
}

interval_note <- function(object) {
  if (!is.null(object[["graph"]])) {
    "These intervals ignore the graph, so that of a rejected hypothesis may include its null value."
  } else if (method_of(object)$steps_down) {
    paste(
      "The intervals are more cautious than the step-down tests,",
      "so the interval of a rejected test may include its null value."
    )
  } else if (!is.null(object[["resamples"]])) {
    "Unlike the tests, these t intervals assume normal data. One may include zero."
  } else if (has_regions(object)) {
    paste(
      "Each interval is for the effect of the region's lead, and may include zero.",
      "A lead that regions share counts as one selection."
    )
  } else if (isTRUE(stages_of(object)$within == "holm")) {
    "Holm's method rejects more than these intervals show, so one may include zero."
  } else if (!object$wald && !is.null(object$table[["null.value"]])) {
    "Compare each interval with the null value of its test, and not with zero."
  } else if (facts_of(object)$estimates == "fisher_z") {
    "These are correlations. The intervals were made on Fisher's z."
  } else if (!object$wald) {
    "The p-values are not those of estimate / se, so an interval may include zero."
  }
}

# Positions in `ids`, in input order, from a logical vector, positions or names.
chosen_rows <- function(chosen, ids, arg) {
  if (is.logical(chosen)) {
    chosen <- paired_with(chosen, ids, arg)
    if (length(chosen) != length(ids)) {
      stop_length(arg, length(chosen), length(ids))
    }
    return(which(chosen))
  }
  if (is_stored_as_text(chosen)) {
    chosen <- as.character(chosen)
    ids <- id_text(ids)
    refuse_first(!chosen %in% ids, chosen, arg, "hold ids of the rows on offer")
    return(which(ids %in% chosen))
  }
  if (!is.numeric(chosen)) {
    stop_argument(arg, "a logical vector, positions or ids", chosen)
  }
  chosen <- as_doubles(chosen)
  is_bad <- is.na(chosen) | chosen < 1 | chosen > length(ids) | chosen != floor(chosen)
  refuse_first(
    is_bad | duplicated(chosen),
    chosen,
    arg,
    sprintf("hold distinct positions from 1 to %s", counted(length(ids)))
  )
  sort(chosen)
}

within_families_note <- paste(
  "within each selected family, at the error rate times the share of the families",
  "that were selected"
)

logs_of_ratios_note <- "These are logs of ratios. `exponentiate = TRUE` gives the ratios."

# `selected` is the number of selected estimates, and `family` may hold only some of them. It may
# also have these fields:
# * `counts`: the `n` and `n_rejected` of each row's group, and any `share` of the error rate.
# * `side`: the side of one-sided bounds.
# * `is_all`: whether every row gets an interval.
# * `whole` and `joint`: for "mvt", the whole table and the joint distribution of its estimates.
new_intervals <- function(family, method, level, selected, exponentiate, rule = NULL, note = NULL) {
  rows <- family$table
  facts <- family$facts
  side <- family$side %||% "two.sided"
  alpha <- 1 - check_proportion(level, "level")
  on_scale <- reporting_scale(exponentiate, facts)
  values <- list()
  if (method$is_joint) {
    facts$by <- NULL
    values <- joint_values(family$whole, family$joint)
    whole <- new_family(family$whole, facts)
    half <- list(width = joint_tests(whole, family$joint, side, signif(alpha, 12))$critical)
  } else {
    counts <- family$counts %||% list(n = facts$size, n_rejected = max(selected, 1))
    share <- if (method$corrects) counts[["share"]]
    half <- half_widths(rows, method, alpha * share %||% 1, counts$n_rejected, counts[["n"]], side)
  }
  claim <- if (is.null(rule)) "picked_intervals" else "intervals"
  guarantee <- interval_guarantee(method, signif(alpha, 10), facts, claim, rule, values)
  reported <- paste(
    percent_text(level),
    c(two.sided = "intervals", greater = "lower bounds", less = "upper bounds")[[side]],
    if (isTRUE(family$is_all)) "for all" else sprintf("for %s selected of", counted(selected)),
    family_counted(facts$size, facts, if (isTRUE(family$is_all)) "estimate")
  )
  in_families <- method$corrects && !is.null(family$counts[["share"]])
  margin <- shared_margin(family, on_scale)
  header <- c(
    paste(if (method$corrects) method$name else "Plain", reported),
    guarantee_line(guarantee),
    width_line(family, method, half, guarantee),
    if (in_families) paste0("They are adjusted ", within_families_note, "."),
    if (!is.null(margin)) sprintf("The null value is %s.", rounded(margin, 4)),
    note,
    if (facts$estimates == "log_ratio" && !exponentiate) logs_of_ratios_note
  )
  warn_about(facts, claim)
  columns <- interval_columns(rows, half$width, on_scale, side)
  columns$rejected <- if (isTRUE(family$is_all)) rows$rejected
  new_report(
    with_keys(columns, family),
    "selinf_intervals",
    header,
    guarantee = guarantee,
    phrases = c(list(intervals = reported), if (in_families) list(within = within_families_note)),
    plain = plain_intervals(rows, alpha, on_scale, side),
    method = method$name,
    no_effect = on_scale(0),
    margin = margin
  )
}

width_line <- function(family, method, half, guarantee) {
  if (method$is_joint) {
    sprintf("Each reaches %s standard errors from its estimate.", rounded(half$width, 4))
  } else if (nrow(family$table) > 0 && is.null(family$counts) && guarantee$status != "withheld") {
    sprintf("Each interval may miss with probability %s.", rounded(half$miss))
  }
}

# The null value for a forest plot to draw, if all the rows share one that is not zero.
shared_margin <- function(family, on_scale) {
  null <- unique(nulls_of(family))
  if (isTRUE(length(null) == 1 && null != 0)) on_scale(null)
}

# `widths` are the distances of the limits from the estimates, in standard errors.
interval_columns <- function(rows, widths, on_scale, side) {
  half <- widths * rows$se
  ends <- list(
    estimate = rows$estimate,
    lower = rows$estimate - if (side == "less") Inf * rows$se else half,
    upper = rows$estimate + if (side == "greater") Inf * rows$se else half
  )
  c(list(id = rows$id), lapply(ends, on_scale))
}

plain_intervals <- function(rows, alpha, on_scale, side = "two.sided") {
  widths <- half_widths(rows, interval_methods$none, alpha, 1, 1, side)$width
  new_table(interval_columns(rows, widths, on_scale, side))
}

# Gives each row's half-`width` in standard errors, when `selected` of `n` get an interval. If
# `selected`, `n` and `alpha` are the same for all rows, it also gives the chance of a `miss`.
half_widths <- function(rows, method, alpha, selected, n, side = "two.sided") {
  df <- replace(rows$df, is.na(rows$se), NA)
  sides <- if (side == "two.sided") 2 else 1
  alpha <- rep_len(alpha, length(n))
  native(rs_half_widths(df, method$formula, alpha, as.double(selected), as.double(n), sides))
}
