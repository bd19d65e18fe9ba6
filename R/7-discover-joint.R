#' Use the correlations of the estimates
#'
#' The coefficients of a regression, the arms of a trial and overlapping subgroups are correlated.
#' Holm's method allows for the worst possible dependence, which costs power. `discover(x, "mvt")`
#' uses the actual correlations. It compares each t statistic with the distribution of the largest
#' of them all, under their multivariate t distribution (Hothorn, Bretz and Westfall 2008).
#' `"mvt_sd"` steps down: for each statistic it takes the largest of only those that are no
#' stronger, and so it rejects at least as much as `"mvt"` and Holm.
#'
#' Both control the FWER, exactly in a normal linear model, and otherwise in large samples. With
#' unequal degrees of freedom there is no multivariate t distribution. The smallest degrees of
#' freedom are then used, with no proven guarantee. [confint()][ci_adjust] gives the matching
#' simultaneous intervals, and with `all = TRUE` it gives one for every row.
#'
#' @section Where the covariance comes from:
#' * A fit with a [vcov()] method, a `glht` and emmeans' objects supply their own covariance.
#' * `vcov` is a matrix, or a function of the fit such as `sandwich::vcovHC`. It sets a fit's
#'   standard errors, for any method. If a table has a column of standard errors, `vcov` must agree
#'   with it.
#' * A matrix is matched to the tests by name, or by position if either has no names. It may be
#'   singular, as the covariance of all pairwise differences is.
#' * For a list of fits to the same subjects, such as several outcomes or subgroups, name the
#'   coefficient in `terms`. The correlations come from each subject's influence on each estimate
#'   (Pipper, Ritz and Bisgaard 2012), as computed by the sandwich package. Subjects are matched by
#'   their row names, which tibbles do not keep. So fit each model to one data frame with `subset`,
#'   or name the subjects' column as `cluster`.
#' * `cluster` is a column of the fits' data, by name or as in `~ site`, or a value for each row.
#'   The standard errors are then those of `sandwich::vcovCL()`, and the degrees of freedom are at
#'   most the number of clusters minus one. With under 50 clusters there is no guarantee.
#'
#' [ci_adjust()] and [sabayes()] take the same arguments. Hybrid intervals allow for the
#' correlations, and the prior `"common_mean"` withholds its guarantee if the estimates are
#' correlated.
#'
#' @section Accuracy:
#' In some designs, such as Dunnett's test, each estimate has a number such that the correlation of
#' any two is the product of their numbers. Then the p-values are integrated to about six digits.
#' Otherwise they are simulated, with an error that is a small share of the p-value however small
#' the p-value is. The draws are fixed, so a call always gives the same digits, and leaves R's
#' random numbers alone.
#'
#' The field `error` bounds the error of each adjusted p-value, 99 times in 100. The simulation
#' stops when every bound is under both 0.0003 and 1% of its p-value, or else after a fixed amount
#' of work, which takes about a fifth of a second for 50 estimates. It goes on for longer where the
#' error leaves a decision in doubt. The limit is 5,000 estimates, which take about a minute.
#'
#' The result also has the fields `critical`, the value that the largest statistic exceeds with
#' probability `alpha`, and `joint`, which holds the `correlation` of the rows.
#' @references Hothorn T, Bretz F, Westfall P (2008). Simultaneous inference in general parametric
#'   models. *Biometrical Journal* 50, 346-363.
#'
#'   Owen AB, Maximov Y, Chertkov M (2019). Importance sampling the union of rare events with an
#'   application to power systems analysis. *Electronic Journal of Statistics* 13, 231-254.
#'
#'   Pipper CB, Ritz C, Bisgaard H (2012). A versatile method for confirmatory evaluation of the
#'   effects of a covariate in multiple models. *Journal of the Royal Statistical Society C* 61,
#'   315-326.
#' @examples
#' fit <- lm(mpg ~ wt + hp + qsec + drat, mtcars)
#' hits <- discover(fit, "mvt", terms = -1)
#' hits
#' confint(hits, all = TRUE)
#'
#' # Is each treatment no more than 1 worse than the control?
#' arms <- lm(weight ~ group, PlantGrowth)
#' margin <- discover(arms, "mvt", terms = -1, null = -1, alternative = "greater")
#' confint(margin, all = TRUE, one_sided = TRUE)
#' @examplesIf requireNamespace("sandwich", quietly = TRUE)
#' # Three outcomes of the same cars
#' fits <- list(mpg = lm(mpg ~ am, mtcars), hp = lm(hp ~ am, mtcars), qsec = lm(qsec ~ am, mtcars))
#' discover(fits, "mvt_sd", terms = "am")
#' @name selinf-correlated
NULL

remedy_for_estimates <- c(
  withholds = "Pass every estimate, with their covariance.",
  conditional = "If there were more, pass them all."
)

# The joint methods use all the estimates together, so none of these `settings` may be given.
check_joint_settings <- function(method, settings) {
  given <- names(without_nulls(settings))
  if (length(given) > 0) {
    problem <- sprintf("`%s` does not work with %s.", given[1], quoted(method$name))
    stop_selinf("argument", problem, "The method needs all the estimates, and their covariance.")
  }
}

# `rows` are the rows that were tested, weakest first. Each has its `log_p` on the smallest `df`,
# the `ratio` of its adjusted p-value to that p-value, and the `error` of the ratio.
joint_tests <- function(family, joint, alternative, alpha, steps_down = FALSE) {
  table <- suppressWarnings(usable_estimates(family$table))
  statistic <- (table$estimate - nulls_of(family)) / table$se
  strength <- switch(
    alternative,
    two.sided = abs(statistic),
    greater = statistic,
    less = -statistic
  )
  rows <- order(strength, table$id, na.last = NA, method = "radix")
  if (length(rows) == 0) {
    stop_selinf("too_few", "No estimate has a usable standard error.")
  }
  df <- min(table$df[rows])
  correlation <- joint$correlation[rows, rows, drop = FALSE]
  found <- rs_joint(strength[rows], correlation, df, alternative == "two.sided", steps_down, alpha)
  log_p <- wald_tests(check_estimates(statistic[rows], 1, df), alternative)$log_p
  c(native(found), list(rows = rows, df = df, log_p = log_p))
}

discover_joint <- function(family, procedure, alpha) {
  method <- procedure$method
  found <- joint_tests(family, procedure$joint, family$facts$alternative, alpha, method$steps_down)
  in_rows <- function(values) replace(rep(NA_real_, nrow(family$table)), found$rows, values)
  # No test may have a smaller adjusted p-value than a stronger test has.
  rising <- function(values) in_rows(rev(cummax(rev(values))))
  adjusted <- list(
    adjusted = rising(pmin(exp(found$log_p) * found$ratio, 1)),
    log_adjusted = rising(pmin(found$log_p + log(found$ratio), 0))
  )
  fields <- list(critical = found$critical, error = in_rows(exp(found$log_p) * found$error))
  new_discoveries(family, adjusted, method$name, alpha, procedure[["n"]], fields)
}

# What the guarantee depends on, for a table with this `joint` distribution.
joint_values <- function(table, joint) {
  df <- table[["df"]][!is.na(diag(joint$correlation))] %||% Inf
  # The degrees of freedom of one model may differ in their last digits.
  list(is_exact = joint$is_exact, df = min(df, Inf), has_one_df = length(unique(signif(df, 6))) < 2)
}
