#' Use the correlations of the estimates
#'
#' The coefficients of a regression, the arms of a trial and overlapping subgroups are correlated,
#' and Holm's method pays for a dependence that is worse than theirs. `discover(x, "mvt")` uses the
#' real one. It refers each t statistic to the largest of them all, under their multivariate t
#' distribution (Hothorn, Bretz and Westfall 2008). `"mvt_sd"` steps down: it refers each to the
#' largest of those that are no stronger, and so rejects at least as much as `"mvt"` and Holm.
#'
#' Both control the FWER, exactly in a normal linear model, and otherwise in large samples. With
#' unequal degrees of freedom there is no such distribution. The smallest are then used, with no
#' proven guarantee. [confint()][ci_adjust] gives the matching simultaneous intervals, and with
#' `all = TRUE` one for every row.
#'
#' @section Where the covariance comes from:
#' * A fit with a [vcov()] method, a `glht` and emmeans' objects have their own.
#' * `vcov` is a matrix, or a function of the fit such as `sandwich::vcovHC`. It sets a fit's
#'   standard errors, for any method. With a table it must agree with any column of them.
#' * A matrix is matched to the rows by its names, or by position if it or they have none. It may be
#'   singular, as that of all pairwise differences is.
#' * For a list of fits to the same subjects, such as several outcomes or subgroups, name the
#'   coefficient in `terms`. The correlations come from each subject's influence on each estimate
#'   (Pipper, Ritz and Bisgaard 2012), through sandwich. Subjects are matched by their row names,
#'   which tibbles do not keep. So fit each model to one data frame with `subset`, or name the
#'   subjects' column as `cluster`.
#' * `cluster` is a column of the fits' data, by name or as in `~ site`, or a value for each row.
#'   The standard errors are then those of `sandwich::vcovCL()`, on at most one degree of freedom
#'   less than there are clusters. With under 50 clusters there is no guarantee.
#'
#' [ci_adjust()] and [sabayes()] take the same arguments. Hybrid intervals allow for the
#' correlations, and the prior `"common_mean"` withholds its guarantee where there are any.
#'
#' @section Accuracy:
#' Where the correlations are products of one number for each estimate, as in Dunnett's test, the
#' p-values are integrated to about six digits. Otherwise they are simulated, with an error that is
#' a small share of the p-value however small that is. The draws are fixed, so a call always gives
#' the same digits, and leaves R's random numbers alone.
#'
#' The field `error` bounds the error of each adjusted p-value, 99 times in 100. Drawing stops when
#' all the bounds are under 0.0003 and 1% of the p-value, or else after about a fifth of a second
#' for 50 estimates. It goes on for longer where the error leaves a decision in doubt. The limit is
#' 5,000 estimates, which take about a minute.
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

# These use every estimate, and nothing else.
check_joint_settings <- function(method, settings) {
  given <- names(Filter(Negate(is.null), settings))
  if (length(given) > 0) {
    problem <- sprintf("`%s` does not work with %s.", given[1], quoted(method$name))
    stop_selinf("argument", problem, "The method needs all the estimates, and their covariance.")
  }
}

# For each row of a family: its `log_p` on the smallest `df`, the `ratio` that adjusts that, and the
# `error` of the ratio. `rows` are those that were tested, from the weakest on.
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
  # No test is adjusted to less than a stronger one.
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
