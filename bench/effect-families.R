# Families of estimates with a known `truth`, for the comparison with ashr and for the audit.

signs <- function(n, up = 0.5) ifelse(runif(n) < up, 1, -1)

sometimes <- function(share, values) values * (runif(length(values)) < share)

# `effects` takes the standard errors, in units of their median.
gwas_family <- function(effects) {
  function(n = 1e5) {
    frequency <- runif(n, 0.02, 0.5)
    se <- 1 / sqrt(2e5 * frequency * (1 - frequency))
    truth <- median(se) * effects(se / median(se))
    data.frame(estimate = rnorm(n, truth, se), se, truth)
  }
}

# Moderated t tests of four samples against four.
rna_family <- function(effects) {
  function(n = 1e4) {
    truth <- effects(n)
    scale <- 0.25 * sqrt(4 / rchisq(n, 4))
    tests <- data.frame(estimate = rnorm(n, truth, scale), se = scale * sqrt(rchisq(n, 6) / 6))
    selinf::moderate(cbind(tests, df = 6, truth))
  }
}

effect_families <- list(
  `GWAS, sparse` = gwas_family(function(se) sometimes(0.01, rnorm(length(se), 0, 4))),
  `GWAS, polygenic` = gwas_family(function(se) sometimes(0.3, 1.1 * rt(length(se), 6))),
  `GWAS, scaled by se` = gwas_family(function(se) sometimes(0.02, rnorm(length(se), 0, 4 * se))),
  `GWAS, bimodal` = gwas_family(function(se) {
    sometimes(0.02, signs(length(se)) * rnorm(length(se), 4, 0.6))
  }),
  `RNA, skewed` = rna_family(function(n) sometimes(0.2, signs(n, 0.9) * rexp(n))),
  `RNA, heavy tails` = rna_family(function(n) sometimes(0.2, 0.6 * rt(n, 2))),
  `RNA, bimodal` = rna_family(function(n) sometimes(0.1, signs(n) * rnorm(n, 1.5, 0.25)))
)
