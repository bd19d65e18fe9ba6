# qvalue's own code, on the density() that it had before R 4.4.
qvalue_before_r44 <- function() {
  home <- list2env(list(density = density_on_any_r), parent = asNamespace("qvalue"))
  home$lfdr <- `environment<-`(qvalue::lfdr, home)
  `environment<-`(qvalue::qvalue, home)
}

test_that("pi0, q-values and lfdr match qvalue's", {
  skip_if_not_installed("qvalue")
  data("hedenfalk", package = "qvalue", envir = environment())
  expect_equal(round(q_value(hedenfalk$p)$pi0, 6), 0.669926)
  expect_equal(sum(q_value(hedenfalk$p, 0.05)$significant), 162)
  set.seed(1)
  settings <- list(
    list(),
    list(0.1, TRUE),
    list(pi0 = 0.8),
    list(pi0.method = "bootstrap"),
    list(lambda = 0.5, lfdr.out = FALSE),
    list(lambda = seq(0, 0.9, 0.1), smooth.df = 4, smooth.log.pi0 = TRUE),
    list(transf = "logit", adj = 1),
    list(monotone = FALSE, trunc = FALSE, eps = 1e-5)
  )
  for (p in list(
    hedenfalk$p,
    c(NA, mixed_p(300, 0.2, 2)),
    mixed_p(1e5, 0.1, 1.5),
    round(mixed_p(5000), 2) * 0.99 + 0.01
  )) {
    for (setting in settings) {
      ours <- expect_silent(do.call(q_value, c(list(p), setting)))
      theirs <- do.call(qvalue_before_r44(), c(list(p), setting))
      # qvalue drops the missing from this one field.
      if (!is.null(ours$significant)) {
        ours$significant <- ours$significant[!is.na(p)]
      }
      expect_true(all(names(theirs) %in% names(ours)))
      for (field in setdiff(names(theirs), c("call", "lfdr"))) {
        expect_close(ours[[field]], theirs[[field]], absolute = 1e-8)
      }
      expect_close(ours$lfdr, theirs$lfdr, absolute = 1e-3)
    }
  }
})

test_that("the explicit estimators follow their formulas", {
  methods <- c("storey", "STS", "lowest_slope", "two_stage")
  expect_equal(unname(sapply(methods, estimate_pi0, p = mouse_strains)), c(4, 6, 5, 1.05 * 9) / 17)
  expect_equal(estimate_pi0(c(0.2, 0.2, 0.1, 0.9), "storey", lambda = 0.2), 1 / (4 * 0.8))
  for (method in c(methods, "smoother", "bootstrap")) {
    expect_equal(estimate_pi0(rep(0.99, 5), method), 1)
  }
})

test_that("truncated and tiny families fall back on 1, and say why", {
  set.seed(2)
  cliff <- function(top) c(runif(1995, 0, top), runif(5, 0.95, 1))
  for (p in list(runif(500, 0, 0.94), cliff(0.85), cliff(0.94), 0.3, rep(0.2, 9))) {
    for (method in c("smoother", "bootstrap")) {
      expect_caution(q <- q_value(p, pi0.method = method), "pi0_fallback")
      expect_identical(q$qvalues, p.adjust(p, "BH"))
    }
  }
  for (run in 1:100) {
    expect_true(all(is.finite(unlist(suppressWarnings(q_value(runif(10)))[c("qvalues", "lfdr")]))))
  }
  expect_equal(nrow(tidy(q_value(numeric()))), 0)
})

test_that("the fallback does not fire on ordinary data", {
  set.seed(3)
  expect_silent(
    for (run in 1:300) {
      estimate_pi0(mixed_p(sample(c(500, 5000), 1), runif(1, 0, 0.7), runif(1, 0.5, 4)))
    }
  )
})

test_that("tables, shapes and tiny p-values come through", {
  q <- q_value(c(a = -5000, b = -0.3, c = NA), pi0 = 0.5, scale = "log10")
  expect_named(q$qvalues, c("a", "b", "c"))
  expect_equal(tidy(q)$log_q_value[1], -5000 * log(10))
  expect_equal(q_value(c(0, 0.9), pfdr = TRUE, pi0 = 1)$qvalues[1], 0.9 / 0.99)
  q <- q_value(prostate)
  expect_says(summary(q), "no proven guarantee")
  for (which in c("pi0", "histogram", "schweder", "fdr")) {
    expect_draws(plot(q, which))
  }
})

test_that("a smoother that dips below zero does not cost the strongest tests their local fdr", {
  skip_if_not_installed("qvalue")
  for (seed in 1:8) {
    set.seed(seed)
    p <- pnorm(-c(rnorm(8000, 0, 0.02), rnorm(1800), rnorm(200, 4.5)))
    theirs <- qvalue_before_r44()(p, pi0 = 1)$lfdr
    expect_close(q_value(p, pi0 = 1)$lfdr[theirs > 0], theirs[theirs > 0], absolute = 1e-3)
    loose <- q_value(p, pi0 = 1, monotone = FALSE)$lfdr
    expect_true(all(loose > 0) && all(loose[p < 1e-7] < 0.2))
  }
})

test_that("values that differ only by rounding have a local fdr", {
  for (pair in list(c(0.3, 0.3 * (1 - 2^-52)), c(0.3, 0.1 + 0.2))) {
    expect_true(all(expect_silent(q_value(rep(pair, 5000), pi0 = 1))$lfdr >= 0))
  }
})
