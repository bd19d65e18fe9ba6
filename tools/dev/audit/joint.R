# Correlated estimates: the FWER and the coverage of "mvt", with the covariance known, robust, from
# several fits or from clusters, and the hybrid interval of a correlated winner.

any_missed <- function(intervals, truth) any(truth < intervals$lower | truth > intervals$upper)

# Correlations of -0.95 between neighbours, and those of all the pairs of four means.
correlation_kinds <- list(
  "negative, 3 df" = list(r = (-0.95)^abs(outer(1:5, 1:5, `-`)), df = 3),
  "singular, 2 df" = list(
    r = cov2cor(crossprod(combn(4, 2, function(at) tabulate(at[1], 4) - tabulate(at[2], 4)))),
    df = 2
  )
)

# These numbers are the same for every run, so each run only has to draw its statistics.
for (name in names(correlation_kinds)) {
  local({
    setting <- name
    kind <- correlation_kinds[[name]]
    audit("Multivariate t", function() {
      size <- nrow(kind$r)
      parts <- eigen(kind$r, symmetric = TRUE)
      normal <- matrix(rnorm(1e6 * size), ncol = size) %*%
        (sqrt(pmax(parts$values, 0)) * t(parts$vectors))
      statistics <- as.data.frame(normal / sqrt(rchisq(1e6, kind$df) / kind$df))
      table <- data.frame(estimate = numeric(size), se = 1, df = kind$df)
      critical <- function(side) discover(table, "mvt", vcov = kind$r, alternative = side)$critical
      errors <- cbind(
        "two-sided" = do.call(pmax, abs(statistics)) > critical("two.sided"),
        "one-sided" = do.call(pmax, statistics) > critical("greater")
      )
      rates <- list(estimate = colMeans(errors), se = standard_errors(errors, 0.05))
      data.frame(method = colnames(errors), setting, rate = "FWER", level = 0.05, rates)
    })
  })
}

# Each setting has the number of rows, and the coefficients.
regressions <- list(
  "4 df, one effect" = list(8, c(0, 0, 8)),
  "4 df, no effect" = list(8, numeric(3))
)

looped("Multivariate t in a linear model", "FWER", regressions, most = 1000, function(setting) {
  x <- matrix(rnorm(3 * setting[[1]]), ncol = 3) %*% chol((-0.9)^abs(outer(1:3, 1:3, `-`)))
  truth <- setting[[2]]
  found <- discover(lm(x %*% truth + rnorm(nrow(x)) ~ x), "mvt_sd", terms = -1)
  c(
    mvt_sd = any(found$rejected & truth == 0),
    intervals = any_missed(confint(found, all = TRUE), truth)
  )
})

looped("Several fits", "FWER", list("200 subjects" = 200), most = 1000, function(rows) {
  shared <- rnorm(rows)
  trial <- data.frame(
    arm = 0:1,
    a = shared + rnorm(rows) / 2,
    b = rnorm(rows) / 2 - shared,
    old = runif(rows) < 0.6
  )
  fits <- list(lm(a ~ arm, trial), lm(b ~ arm, trial), lm(a ~ arm, trial, trial$old))
  c(mvt = discover(fits, "mvt", terms = "arm")$n_rejected > 0)
})

# Whole clusters are treated, and their sizes differ fivefold.
clustered_errors <- function(count) {
  cluster <- rep(seq_len(count), rep_len(2:10, count))
  outcome <- function() rnorm(count)[cluster] + rnorm(length(cluster))
  trial <- data.frame(cluster, arm = cluster %% 2, a = outcome(), b = outcome())
  fits <- list(lm(a ~ arm, trial), lm(I(a + b) ~ arm, trial), lm(b ~ arm, trial))
  c(mvt = discover(fits, "mvt", terms = "arm", cluster = cluster)$n_rejected > 0)
}

looped("Clusters", "FWER", list("50 clusters" = 50), clustered_errors, most = 1000)
looped(
  "Too few clusters",
  "FWER",
  list("10 clusters" = 10),
  clustered_errors,
  violation = TRUE,
  most = 1000
)

# Halves of one sample, cut in three ways, and one estimate that is five times as noisy as its twin.
halves <- t(sapply(1:6, function(at) (0:7 %/% 2^((at - 1) %/% 2)) %% 2 == at %% 2)) / 2
races <- list(
  "equal subgroups" = list(covariance = tcrossprod(halves), truth = numeric(6)),
  "unequal errors" = list(
    covariance = (0.8 + diag(0.2, 3)) * tcrossprod(c(1, 5, 2)),
    truth = c(0, -1, 0.5)
  )
)

looped("Hybrid interval of a correlated winner", "missed", races, most = 1000, function(race) {
  parts <- eigen(race$covariance, symmetric = TRUE)
  estimates <- race$truth +
    c(parts$vectors %*% (sqrt(pmax(parts$values, 0)) * rnorm(length(race$truth))))
  found <- ci_adjust(estimates, method = "hybrid", selection = select_top(), vcov = race$covariance)
  c(hybrid = any_missed(found, race$truth[found$id]))
})

# Two blocks of four variables. The correlations between the blocks are zero.
looped("Correlations", "false or missed", list("30 subjects" = 30), most = 2000, function(rows) {
  x <- matrix(rnorm(8 * rows), rows) + matrix(rnorm(2 * rows), rows)[, rep(1:2, each = 4)]
  x[sample(length(x), length(x) / 20)] <- NA
  is_within <- outer(1:8 > 4, 1:8 > 4, `==`)[lower.tri(diag(8))]
  of_test <- function(test, within) {
    found <- discover(cor_tests(x, test = test))
    c(
      BH = mean_or_zero(!is_within[found$rejected]),
      intervals = any_missed(confint(found, all = TRUE), within * is_within)
    )
  }
  c(Pearson = of_test("pearson", 0.5), Spearman = of_test("spearman", 6 / pi * asin(0.25)))
})
