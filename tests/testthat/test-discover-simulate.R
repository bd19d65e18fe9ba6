expect_rate <- function(rates, rate, expected) {
  expect_close(rates[[rate]], expected, absolute = 4 * rates[[paste0(rate, "_se")]])
}

test_that("the published powers and error rates reproduce", {
  for (case in list(c(0.75, 0.941, 0.959, 0.993), c(0.5, 0.874, 0.926, 0.982))) {
    power <- function(...) {
      withr::with_seed(
        1,
        simulate_errors(..., n = 256, pi0 = case[1], effect = 1:4, reps = 1e4)$power
      )
    }
    expect_close(
      power(c("BH", "BKY", "STS")) / power("BH", alpha = 0.05 / case[1]),
      case[-1],
      absolute = 0.003
    )
  }
  set.seed(2)
  rates <- simulate_errors(
    c("BH", "BKY", "STS"),
    256,
    0.75,
    1:4,
    dependence = "equicorrelated",
    rho = 0.5,
    reps = 2e4
  )
  expect_equal(round(rates$FDR, 2), c(0.03, 0.04, 0.12))
  worst <- simulate_errors("BH", 20, c(1, 0.5), dependence = "worst_case", reps = 4e4)
  expect_rate(worst, "FDR", c(1, 0.5) * 0.05 * sum(1 / 1:20))
  expect_draws(plot(worst))
  expect_draws(plot(rates, "power"))
})

test_that("every rate agrees with a plain R simulation", {
  set.seed(3)
  means <- c(rep(c(1, -2), 3), numeric(6))
  block <- kronecker(diag(3), matrix(1, 4, 4))
  correlations <- list(ar1 = 0.6^abs(outer(1:12, 1:12, "-")), block = 0.6 * block + 0.4 * diag(12))
  for (dependence in names(correlations)) {
    noise <- matrix(rnorm(12 * 6000), ncol = 12) %*% chol(correlations[[dependence]])
    runs <- apply(noise, 1, function(e) {
      hit <- p.adjust(2 * pnorm(-abs(means + e)), "BH") <= 0.3
      r <- sum(hit)
      v <- sum(hit[7:12])
      c(
        FDR = v / max(r, 1),
        FWER = v > 0,
        PCER = v / 12,
        PFER = v,
        pFDR = v / r,
        power = (r - v) / 6,
        FNR = (6 - r + v) / max(12 - r, 1),
        FCR = sum(hit & abs(e) > -qnorm(r * 0.3 / 24)) / max(r, 1),
        directional_FDR = sum(hit & (means + e) * means <= 0) / max(r, 1)
      )
    })
    rates <- simulate_errors(
      "BH",
      12,
      0.5,
      c(1, -2),
      dependence = dependence,
      rho = 0.6,
      alternative = "two.sided",
      alpha = 0.3,
      reps = 6000,
      block_size = 4
    )
    for (rate in rownames(runs)) {
      values <- na.omit(runs[rate, ])
      se <- sd(values) / sqrt(length(values))
      expect_close(rates[[rate]], mean(values), absolute = 4 * sqrt(2) * se)
      expect_close(rates[[paste0(rate, "_se")]], se, 0.1)
    }
    expect_equal(rates$Fdr, rates$PFER / (rates$PFER + 6 * rates$power))
  }
})

test_that("a seed fixes the bits, whatever the threads or the other methods", {
  on <- function(threads, methods) {
    withr::local_options(selinf.threads = threads)
    as.data.frame(withr::with_seed(1, simulate_errors(methods, 100, 0.8, reps = 2000)))[1, ]
  }
  expect_identical(on(1, "BH"), on(3, c("BH", "BKY")))
  expect_refusal(simulate_errors("BH", 1e7, 1, reps = 1e9), "limit")
})

test_that("power relative to the oracle is that of Benjamini, Krieger and Yekutieli's table", {
  set.seed(1)
  methods <- c("oracle", "BH", "BKY", "STS")
  rates <- simulate_errors(methods, 256, c(0.75, 0.5), 1:4, reps = 10000)
  published <- c(1, 0.941, 0.959, 0.993, 1, 0.874, 0.926, 0.982)
  expect_close(rates$relative_power, published, absolute = 0.003)
  expect_close(rates$FDR[c(1, 5)], c(0.05, 0.05), absolute = 4 * rates$FDR_se[1])
  expect_draws(plot(rates, "relative_power"))
  ends <- simulate_errors(c("oracle", "BH"), 20, c(0, 1), reps = 50)
  expect_identical(ends$power[1], 1)
  expect_identical(ends$FDR[3], ends$FDR[4])
})
