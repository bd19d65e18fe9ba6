dependences <- c("independent", "equicorrelated", "block", "ar1", "worst_case")

#' Simulate the error rates of procedures
#'
#' How often would a method go wrong, and how much would it find, in a study like yours?
#'
#' Draws families of `n` normal z-values, runs the procedures of [p_adjust()] on each, and estimates
#' their error rates. It follows [set.seed()], and all methods and settings see the same random
#' numbers, which sharpens comparisons. A simulation can support a guarantee for one design, but
#' cannot prove it.
#'
#' With \eqn{V} false rejections among \eqn{R}, and \eqn{m_1} non-nulls:
#'
#' | Rate | Definition |
#' |---|---|
#' | `FDR`, `pFDR` | \eqn{E(V / \max(R, 1))}, and the same given \eqn{R > 0} |
#' | `Fdr` | \eqn{E(V) / E(R)} |
#' | `FWER`, `PFER`, `PCER` | \eqn{\Pr(V > 0)}, \eqn{E(V)} and \eqn{E(V) / n} |
#' | `power` | \eqn{E(R - V) / m_1} |
#' | `FNR` | The expected share of non-nulls among the tests not rejected |
#' | `FCR` | The expected share of the rejected tests whose interval misses |
#' | `directional_FDR` | The expected share of rejections that are null or have the wrong sign |
#'
#' The number of nulls is `pi0 * n`, rounded, which matters in a very small family.
#' The non-nulls come first. `"worst_case"` is Guo and Rao's distribution, under which
#' the FDR of BH is `pi0` times `alpha` times \eqn{1 + 1/2 + \dots + 1/n}. It ignores `effect`, and
#' exists only for a small enough `alpha`.
#'
#' @param methods Methods of [p_adjust()], and `"oracle"`, which is BH at the level `alpha / pi0`.
#'   No real study can run the oracle, because it uses the true share of nulls. It is the mark that
#'   the adaptive methods aim for (Benjamini, Krieger and Yekutieli 2006).
#' @param n,pi0,alpha The family size (up to 1e7), the share of true nulls, and the level. Every
#'   combination of these and of `dependence`, `rho` and `effect` is run, up to 10,000 settings and
#'   1e12 tests in all.
#' @param effect The means of the non-null z-values, recycled over the non-null tests. A list gives
#'   a setting for each element. For a one-sided test, the means are given the sign of the
#'   alternative.
#' @param dependence `"independent"`, `"equicorrelated"`, `"block"`, `"ar1"` or `"worst_case"`.
#' @param rho The correlation: of all pairs, within a block, or between neighbours. Only `"ar1"`
#'   allows a negative one.
#' @param alternative `"greater"`, `"less"` or `"two.sided"`.
#' @param reps The number of families for each setting.
#' @param block_size The size of the blocks.
#' @param intervals The method of [ci_adjust()] for `FCR`. The default is the one that `confint()`
#'   would choose.
#' @param lambda The tuning value of STS and BR.
#' @param ... Must be empty, except for `plot()`, where it takes graphical parameters.
#' @return A data frame with a row for each method and setting: `method`, the setting, and each rate
#'   with its Monte Carlo standard error in a column ending `_se`. A rate that is not defined is
#'   `NA`. If the oracle is among the methods, `relative_power` is each method's power divided by
#'   the oracle's.
#' @references Benjamini Y, Krieger AM, Yekutieli D (2006). Adaptive linear step-up procedures that
#'   control the false discovery rate. *Biometrika* 93, 491-507.
#'
#' Guo W, Rao MB (2008). On control of the false discovery rate under no assumption of
#'   dependency. *Journal of Statistical Planning and Inference* 138, 3176-3188.
#' @examples
#' set.seed(1)
#' rates <- simulate_errors(c("BH", "BKY", "STS"),
#'   n = 256, pi0 = 0.75, dependence = "equicorrelated", rho = 0:4 / 5
#' )
#' rates
#' plot(rates)
#'
#' # How much of the oracle's power does each method reach?
#' simulate_errors(c("oracle", "BH", "BKY", "STS"), n = 256, pi0 = c(0.75, 0.5), effect = 1:4)
#' @order 1
#' @export
simulate_errors <- function(
  methods,
  n,
  pi0,
  effect = 3,
  ...,
  dependence = "independent",
  rho = 0,
  alternative = "greater",
  alpha = 0.05,
  reps = 1000,
  block_size = 10,
  intervals = NULL,
  lambda = NULL
) {
  check_no_dots(...)
  offered <- c(stepwise_methods, list(oracle = oracle_method))
  methods <- offered[check_choices(methods, names(offered), "methods")]
  alternative <- check_alternative(alternative)
  effects <- lapply(
    if (is.list(effect) && length(effect) > 0) effect else list(effect),
    check_effects
  )
  grid <- simulation_grid(n, pi0, length(effects), dependence, rho, alpha)
  numbers <- list(
    reps = check_whole(reps, "reps", 2, 1e9),
    block_size = check_whole(block_size, "block_size", 1, 1e7),
    lambda = simulated_lambdas(methods, lambda)
  )
  if (sum(grid$n) * numbers$reps * length(methods) > 1e12) {
    advice <- "Lower `n` or `reps`, or run fewer settings at a time."
    stop_selinf("limit", "That is more than 1e12 tests in all.", advice)
  }
  if (!is.null(intervals)) {
    intervals <- check_method(intervals, interval_methods, "intervals")$name
  }
  intervals <- vapply(methods, function(method) intervals %||% method$intervals, "")
  numbers$seed <- sum(floor(stats::runif(2) * 2^26) * c(1, 2^26))
  progress <- new_progress("Simulating studies")
  on.exit(progress$finish())
  rates <- lapply(seq_len(nrow(grid)), function(i) {
    setting <- c(grid[i, ], list(alternative = alternative, means = effects[[grid$effect[i]]]))
    report <- function(share) progress$update((i - 1 + share) / nrow(grid))
    found <- reporting_to(report, simulate_setting(setting, methods, intervals, numbers))
    report(1)
    found
  })
  labels <- if (all(lengths(effects) == 1)) unlist(effects) else vapply(effects, toString, "")
  grid$effect <- labels[grid$effect]
  rows <- length(methods) * nrow(grid)
  columns <- c(
    list(method = rep(names(methods), nrow(grid))),
    lapply(grid, function(x) rep(unname(x), each = length(methods))),
    list(alternative = rep(alternative, rows), reps = rep(numbers$reps, rows)),
    do.call(Map, c(list(f = c), rates))
  )
  header <- sprintf("Error rates from %s for each setting", counted(numbers$reps, "run"))
  new_report(columns, "selinf_simulation", header)
}

# `lambda` goes to the methods that take one. Giving it is an error if none does.
simulated_lambdas <- function(methods, lambda) {
  tuned <- vapply(methods, takes_lambda, NA)
  given <- function(method) if (takes_lambda(method) || !any(tuned)) lambda
  vapply(methods, function(method) check_lambda(given(method), method), 0)
}

simulate_setting <- function(setting, methods, intervals, numbers) {
  non_nulls <- rep_len(setting$means, setting$n - round(setting$pi0 * setting$n))
  non_nulls <- switch(
    setting$alternative,
    two.sided = non_nulls,
    greater = abs(non_nulls),
    less = -abs(non_nulls)
  )
  means <- c(non_nulls, numeric(setting$n - length(non_nulls)))
  numbers[c("rho", "alpha")] <- setting[c("rho", "alpha")]
  is_oracle <- vapply(methods, `[[`, NA, "knows_pi0", USE.NAMES = FALSE)
  share_null <- mean(means == 0)
  numbers$levels <- ifelse(is_oracle, min(setting$alpha / share_null, 1), setting$alpha)
  found <- native(rs_simulate(
    vapply(methods, `[[`, "", "formula"),
    intervals,
    means,
    setting$dependence,
    setting$alternative,
    numbers
  ))
  if (any(is_oracle)) {
    oracle_power <- found$power[is_oracle]
    found$relative_power <- found$power / if (isTRUE(oracle_power > 0)) oracle_power else NA
  }
  if (setting$dependence == "worst_case" && length(non_nulls) > 0) {
    found[c("FCR", "FCR_se")] <- list(NA * found$FCR)
  }
  found
}

check_effects <- function(effect) {
  check_numbers(effect, "effect", function(x) x != 0 & abs(x) <= 1e6, "be nonzero, up to 1e6")
}

simulation_grid <- function(n, pi0, effects, dependence, rho, alpha) {
  values <- list(
    n = check_numbers(
      n,
      "n",
      function(x) x >= 1 & x <= 1e7 & x == floor(x),
      "be a whole number from 1 to 1e7"
    ),
    pi0 = check_numbers(pi0, "pi0", function(x) x >= 0 & x <= 1, "lie between 0 and 1"),
    effect = seq_len(effects),
    dependence = check_choices(dependence, dependences, "dependence"),
    rho = check_numbers(rho, "rho", function(x) abs(x) <= 1, "lie between -1 and 1"),
    alpha = check_numbers(alpha, "alpha", function(x) x > 0 & x < 1, "lie strictly between 0 and 1")
  )
  if (prod(lengths(values)) > 1e4) {
    stop_selinf("limit", "That is more than 10,000 settings.")
  }
  grid <- expand.grid(values, stringsAsFactors = FALSE, KEEP.OUT.ATTRS = FALSE)
  uncorrelated <- grid$dependence %in% c("independent", "worst_case")
  if (all(uncorrelated) && any(grid$rho != 0)) {
    stop_selinf("argument", "`rho` needs a `dependence` that uses it.")
  }
  grid$rho[uncorrelated] <- 0
  if (any(grid$rho < 0 & grid$dependence != "ar1")) {
    stop_selinf("argument", 'Only "ar1" allows a negative `rho`.')
  }
  nulls <- round(grid$pi0 * grid$n)
  chances <- grid$alpha * (nulls * (digamma(nulls + 1) - digamma(1)) + grid$n - nulls) / grid$n
  if (any(grid$dependence == "worst_case" & chances > 1)) {
    stop_selinf(
      "argument",
      "The worst case does not exist for so large an `alpha` and `n`.",
      "Lower one of them."
    )
  }
  unique(grid)
}
