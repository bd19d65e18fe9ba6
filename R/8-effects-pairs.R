#' Compare groups in pairs
#'
#' Two-sided t tests of each difference between \eqn{k} group means, with the variance pooled over
#' all the groups. The data are assumed normal, with equal variances.
#'
#' * `"tukey"` refers \eqn{\sqrt{2} |t|} to the studentized range, as [TukeyHSD()] does. It controls
#'   the FWER, in unbalanced designs too, and its intervals all cover at once. It takes up to 200
#'   groups.
#' * `"dunnett"` compares each group with the first only, and is otherwise like Tukey's. Its
#'   p-values are computed by integration, and need no random numbers.
#' * `"lsd"`, Fisher's protected test, makes plain t tests if the F test rejects, so the adjusted
#'   p-value is the larger of the t test's and the F test's. It controls the FWER only weakly, which
#'   means only when all the means are equal. Its intervals are not adjusted.
#' * A method of [p_adjust()] gets the intervals that [confint()][confint.selinf_discoveries] would
#'   choose. Simultaneous intervals are given for all pairs, and FCR intervals for the rejected
#'   pairs only. The tests of pairs are neither independent nor positively dependent, so of these
#'   methods only Bonferroni, Holm, the Sidak procedures and BY have a proven guarantee. The limit
#'   is 2000 groups.
#'
#' @param y The observations, or a formula `y ~ group`. Missing observations are left out.
#' @param group The group of each observation.
#' @param method `"tukey"`, `"dunnett"`, `"lsd"`, or a method of [p_adjust()].
#' @param data A data frame with the formula's variables. It may also be the second argument.
#' @inheritParams discover
#' @return A data frame with a row for each pair: `id`, `estimate` (the later level minus the
#'   earlier), `se`, `df`, `p`, `p_adjusted`, `rejected`, `lower` and `upper`.
#'   [plot()][plot.selinf_intervals] draws the intervals.
#' @references Dunnett CW (1955). A multiple comparison procedure for comparing several treatments
#'   with a control. *Journal of the American Statistical Association* 50, 1096-1121.
#'
#'   Hayter AJ (1984). A proof of the conjecture that the Tukey-Kramer multiple
#'   comparisons procedure is conservative. *Annals of Statistics* 12, 61-75.
#' @examples
#' pairs <- pairwise_tests(weight ~ feed, data = chickwts)
#' pairs
#' plot(pairs)
#'
#' pairwise_tests(weight ~ group, PlantGrowth, "dunnett")
#' @export
pairwise_tests <- function(y, group, method = "tukey", alpha = 0.05, ..., data = NULL) {
  check_no_dots(...)
  method <- check_method(method, c(layout_methods, stepwise_methods))
  alpha <- check_proportion(alpha, "alpha")
  observed <- grouped_observations(y, group, data)
  y <- observed$y
  is_joint <- any(method$layout %in% c("range", "control"))
  check_group_count(nlevels(observed$group), most = if (is_joint) 200 else 2000)
  least_df <- if (identical(method$layout, "range")) 2 else 1
  layout <- one_way_layout(y[!is.na(y)], observed$group[!is.na(y)], least_df)
  if (identical(method$layout, "control")) {
    layout$pairs <- lapply(layout$pairs, utils::head, nlevels(observed$group) - 1)
  }
  rows <- usable_estimates(layout$pairs)
  tests <- wald_tests(rows)
  verdict <- switch(
    method$layout %||% "stepwise",
    range = range_verdict(tests, layout, alpha),
    control = control_verdict(tests, layout, alpha),
    protected = protected_verdict(tests, layout, alpha),
    stepwise = stepwise_verdict(tests, method, alpha)
  )
  rejected <- verdict$adjusted <= alpha
  half_width <- verdict$width * rows$se
  columns <- list(
    p = tests$p,
    p_adjusted = verdict$adjusted,
    rejected = rejected,
    lower = rows$estimate - half_width,
    upper = rows$estimate + half_width
  )
  family <- new_family(new_table(c(rows, columns)), as_pairs(NULL))
  found <- sprintf(
    "%s of %s",
    counted(sum(rejected, na.rm = TRUE)),
    counted(length(rejected), "pair")
  )
  guarantee <- pairs_guarantee(method, alpha, family$facts)
  phrases <- list(found = found, method = method$name, level = number_text(alpha))
  header <- c(
    sprintf("%s differ, %s at %s", found, by_method(method), number_text(alpha)),
    guarantee_line(guarantee),
    if (anyNA(y)) sprintf("%s left out.", counted(sum(is.na(y)), "missing value"))
  )
  report <- new_report(
    as.list(family$table),
    "selinf_pairwise",
    header,
    guarantee = guarantee,
    phrases = phrases
  )
  handed_out(with_facts(family, size = as.double(count_present(tests$p))), report)
}

#' @export
confint.selinf_pairwise <- function(object, parm, level, ...) {
  advice <- "Its `method` and `alpha` chose them."
  stop_selinf("argument", "`object` has its intervals already, as `lower` and `upper`.", advice)
}

grouped_observations <- function(y, group, data) {
  if (!missing(y) && inherits(y, "formula")) {
    if (!missing(group) && !(is.data.frame(group) && is.null(data))) {
      stop_selinf("argument", "`group` cannot be given when `y` is a formula.")
    }
    frame <- one_way_frame(y, if (missing(group)) data else group)
    return(grouped_observations(frame[[1]], frame[[2]], NULL))
  }
  if (!is.null(data)) {
    stop_selinf("argument", "`data` can be given only when `y` is a formula.")
  }
  y <- as_numbers(y, "y")
  if (!missing(group)) {
    group <- paired_with(group, names(y), "group")
  }
  refuse_first(abs(y) > 1e150, y, "y", "be finite")
  list(y = bare(y), group = as_groups(group, length(y), "group"))
}

one_way_frame <- function(formula, data) {
  if ("|" %in% all.names(formula)) {
    advice <- "Model the subjects too, and use `discover(pairs(emmeans::emmeans(fit, ~ group)))`."
    stop_selinf("argument", "`pairwise_tests()` does not offer repeated measures.", advice)
  }
  frame <- tryCatch(
    stats::model.frame(formula, data, na.action = stats::na.pass),
    error = function(e) stop_selinf("column", "The formula cannot be read.", conditionMessage(e))
  )
  if (length(formula) != 3 || length(frame) != 2) {
    advice <- "For the cells of two factors, write `y ~ interaction(a, b)`."
    stop_selinf("argument", "The formula must have the form `y ~ group`.", advice)
  }
  frame
}

check_group_count <- function(groups, most) {
  if (groups < 2 || groups > most) {
    problem <- "`group` must have from 2 to %s distinct values, not %s."
    stop_selinf("groups", sprintf(problem, counted(most), counted(groups)))
  }
}

one_way_layout <- function(y, group, least_df) {
  sizes <- tabulate(group, nlevels(group))
  means <- unname(vapply(split(y, group), mean, 0))
  groups <- sum(sizes > 0)
  df <- as.double(length(y) - groups)
  if (df < least_df || groups < 2) {
    stop_selinf(
      "too_few",
      sprintf(
        "`y` must have at least %s more than groups, in two groups or more.",
        counted(least_df, "observation")
      )
    )
  }
  variance <- sum((y - means[group])^2) / df
  f <- sum(sizes * (means - mean(y))^2, na.rm = TRUE) / (groups - 1) / variance
  pairs <- which(lower.tri(diag(nlevels(group))), arr.ind = TRUE)
  later <- unname(pairs[, 1])
  earlier <- unname(pairs[, 2])
  list(
    groups = groups,
    sizes = as.double(sizes),
    df = df,
    f_test = stats::pf(f, groups - 1, df, lower.tail = FALSE),
    pairs = list(
      id = paste(levels(group)[later], levels(group)[earlier], sep = "-"),
      estimate = means[later] - means[earlier],
      se = sqrt(variance * (1 / sizes[later] + 1 / sizes[earlier])),
      df = rep(df, length(later))
    )
  )
}

range_verdict <- function(tests, layout, alpha) {
  ranges <- sqrt(2) * abs(tests$statistic)
  adjusted <- stats::ptukey(ranges, layout$groups, layout$df, lower.tail = FALSE)
  # ptukey() is used so as to match TukeyHSD(). But its error is absolute, and large on few degrees
  # of freedom, so small p-values are checked against a more accurate routine.
  suspect <- which(adjusted < 1e-3)
  if (length(suspect) > 0) {
    accurate <- native(rs_range_tails(ranges[suspect], layout$groups, layout$df))
    is_noise <- adjusted[suspect] < 1e-8 | abs(adjusted[suspect] / accurate - 1) > 0.01
    adjusted[suspect[is_noise]] <- accurate[is_noise]
  }
  list(adjusted = adjusted, width = stats::qtukey(1 - alpha, layout$groups, layout$df) / sqrt(2))
}

control_verdict <- function(tests, layout, alpha) {
  control <- layout$sizes[1]
  if (control == 0) {
    stop_selinf("too_few", "The first group is the control, but all its values are missing.")
  }
  others <- layout$sizes[-1]
  native(rs_dunnett(abs(tests$statistic), control, others[others > 0], layout$df, alpha))
}

protected_verdict <- function(tests, layout, alpha) {
  width <- stats::qt(alpha / 2, layout$df, lower.tail = FALSE)
  list(adjusted = pmax(tests$p, layout$f_test), width = width)
}

stepwise_verdict <- function(tests, method, alpha) {
  adjusted <- p_adjust(tests$p, method$name)
  rejected <- adjusted <= alpha
  intervals <- interval_methods[[method$intervals]]
  selected <- max(sum(rejected, na.rm = TRUE), 1)
  half <- half_widths(tests, intervals, alpha, selected, count_present(adjusted))
  has_interval <- intervals$promise == "simultaneous" | rejected %in% TRUE
  list(adjusted = adjusted, width = replace(half$width, !has_interval, NA))
}
