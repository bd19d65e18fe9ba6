# Learnt weights, resampling and the bounds on true discoveries.

false_share <- function(found, is_null) sum(found & is_null) / max(sum(found), 1)

# Each setting gives the means of the tests and their covariate.
covariate_settings <- list(
  "complete null" = function(m = 300) list(means = numeric(m), covariate = runif(m)),
  "complete null, 20 tests" = function(m = 20) list(means = numeric(m), covariate = runif(m)),
  "useless covariate" = function(m = 500) list(means = 3 * (runif(m) < 0.1), covariate = runif(m)),
  "useful covariate" = function(m = 500) {
    covariate <- runif(m)
    list(means = 3 * (runif(m) < 0.4 * covariate^3), covariate = covariate)
  }
)

looped(
  "learnt weights",
  "FDR, or FWER for Bonferroni",
  covariate_settings,
  most = 1250,
  function(setting) {
    tests <- setting()
    p <- pnorm(-rnorm(length(tests$means), tests$means))
    found <- function(method) p_adjust(p, method, covariate = tests$covariate) <= 0.05
    shares <- vapply(
      c(BH = "BH", STS = "STS", BY = "BY"),
      function(method) false_share(found(method), tests$means == 0),
      0
    )
    c(shares, bonferroni = any(found("bonferroni") & tests$means == 0))
  }
)

# Null tests in 20 blocks of 50, correlated at 0.9 within each. The covariate is their position.
along_the_genome <- function(method, with_folds) {
  block <- rep(1:20, each = 50)
  p <- pnorm(sqrt(0.9) * rnorm(20)[block] + sqrt(0.1) * rnorm(1000))
  any(p_adjust(p, method, covariate = seq_along(p), folds = if (with_folds) block) <= 0.05)
}

looped(
  "learnt weights",
  "FWER",
  list("correlated blocks as folds" = TRUE),
  most = 1250,
  function(with_folds) {
    vapply(c(bonferroni = "bonferroni", BY = "BY"), along_the_genome, 0, with_folds)
  }
)

looped(
  "Correlation along the covariate",
  "FDR",
  list("no folds" = FALSE),
  most = 2000,
  violation = TRUE,
  function(with_folds) {
    c(BH = along_the_genome("BH", with_folds))
  }
)

# Thirty rows with a correlation of 0.9, of which the first five may have effects.
correlated_rows <- function(samples, draw) {
  matrix(3 * rep(draw(samples), each = 30) + draw(30 * samples), 30)
}

any_false <- function(x, nulls, ...) {
  found <- function(method) {
    any(discover_resampled(x, ..., method = method, B = 200)$rejected[nulls])
  }
  vapply(c(maxT = "maxT", minP = "minP"), found, 0)
}

resampling_settings <- list(
  "skewed, 4 against 12" = function() {
    any_false(correlated_rows(16, rexp), 1:30, rep(1:2, c(4, 12)))
  },
  "Welch, some effects" = function() {
    group <- rep(0:1, c(6, 9))
    any_false(
      correlated_rows(15, rnorm) + outer(1:30 <= 5, 20 * group),
      6:30,
      group,
      test = "welch"
    )
  },
  "sign flips, heavy tails" = function() {
    any_false(correlated_rows(12, rcauchy), 1:30, test = "wilcoxon")
  },
  "F in blocks" = function() {
    block <- rep(1:4, each = 3)
    any_false(
      correlated_rows(12, rexp) + rep(5 * block, each = 30),
      1:30,
      rep(1:3, 4),
      test = "F",
      block = block
    )
  }
)

looped("resampling", "FWER", resampling_settings, function(setting) setting(), most = 2000)

looped(
  "Unequal variances under permutation",
  "FWER",
  list("4 against 12" = 4),
  violation = TRUE,
  most = 1000,
  function(sd) {
    group <- rep(1:2, c(4, 12))
    any_false(matrix(rnorm(480, 0, rep(c(sd, 1)[group], each = 30)), 30), 1:30, group)["maxT"]
  }
)

# Some bound is too high exactly when that of the true nulls is above zero.
bound_settings <- list("complete null" = c(0, 0), "half real" = c(10, 0), "correlated" = c(10, 0.7))

looped("true discoveries", "any bound too high", bound_settings, most = 2500, function(setting) {
  z <- sqrt(setting[2]) * rnorm(1) + sqrt(1 - setting[2]) * rnorm(20) + 4 * (1:20 <= setting[1])
  too_high <- function(dependence) {
    true_discoveries(pnorm(-z), 1:20 > setting[1], dependence = dependence)$true > 0
  }
  vapply(c(positive = "positive", any = "any"), too_high, 0)
})
