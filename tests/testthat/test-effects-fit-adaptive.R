genes <- prostate[c("id", "estimate", "se", "df")]
normal_genes <- transform(genes, df = Inf)
spots <- moderate(swirl)

# Effects near 4 standard errors either way, among many zeros.
bimodal <- function(rows, share = 0.05) {
  truth <- (runif(rows) < share) * sample(c(-1, 1), rows, replace = TRUE) * rnorm(rows, 4, 0.5)
  se <- runif(rows, 0.7, 1.4)
  data.frame(estimate = rnorm(rows, truth, se), se, truth)
}

test_that("the fits to the prostate and swirl studies have their known values", {
  expect_fit <- function(tests, shape, se_power, pi0, log_likelihood, sure, top_mean) {
    prior <- expect_silent(fit_prior(tests, "adaptive", shape = shape, se_power = se_power))
    found <- sabayes(tests, prior)
    expect_close(prior$pi0, pi0, absolute = 2e-5)
    expect_close(prior$log_likelihood, log_likelihood, absolute = 5e-3)
    expect_equal(sum(found$lfsr <= 0.05), sure)
    expect_close(found$mean[which.max(abs(tests$estimate / tests$se))], top_mean, absolute = 2e-5)
    sum(found$s_value <= 0.05)
  }
  expect_fit(normal_genes, "normal", 0, 0.83868, 785.960, 23, 0.68977)
  expect_equal(expect_fit(genes, "uniform", 0, 0.86254, 789.923, 16, 0.57715), 31)
  expect_fit(genes, "free", 1, 0.92570, 792.442, 13, 0.54296)
  expect_equal(expect_fit(spots, "uniform", 0, 0.34160, 510.101, 161, -2.53618), 368)
  expect_fit(spots, "halfuniform", 0, 0.25489, 587.239, 208, -2.5384)
  expect_fit(spots, "free", 1, 0.39991, 636.390, 142, -2.58057)
  expect_equal(fit_prior(spots, "adaptive")$se_power, 1)
})

test_that("ash's shapes give ash's posteriors", {
  stored <- readRDS(test_path("fixtures", "ashr.rds"))$output
  for (i in seq_len(nrow(ash_settings))) {
    setting <- ash_settings[i, ]
    tests <- ash_input(setting$rows, setting$df)
    prior <- fit_prior(tests, "adaptive", shape = setting$shape, se_power = setting$se_power)
    tests <- tests[ash_rows(tests), ]
    found <- sabayes(tests, prior)
    error <- if (setting$rows > 1e4) 5e-3 else 1e-3
    expect_close(found$lfsr, stored[[i]]$lfsr, absolute = error)
    expect_close(found$mean / tests$se, stored[[i]]$PosteriorMean / tests$se, absolute = error)
  }
})

test_that("no component of the grid could raise the penalised likelihood", {
  set.seed(1)
  for (run in 1:15) {
    tests <- bimodal(sample(c(10, 50, 600), 1), runif(1))
    null_weight <- sample(c(1, 10), 1)
    prior <- fit_prior(tests, "adaptive", se_power = 0, null_weight = null_weight)
    under <- function(mean, sd) dnorm(tests$estimate, mean, sqrt(sd^2 + tests$se^2))
    parts <- sapply(prior$components, function(part) under(part$mean %||% 0, part$sd %||% 0))
    density <- drop(parts %*% prior$weights)
    expect_equal(prior$log_likelihood, sum(log(density)))
    scales <- 2 * sqrt(max(tests$estimate^2 - tests$se^2)) / sqrt(2)^(0:8)
    gains <- mapply(
      function(...) sum(under(...) / density),
      outer(scales, -1:1),
      outer(scales, c(0.2, 1, 0.2))
    )
    expect_lt(max(gains) / (nrow(tests) + null_weight - 1), 1 + 1e-7)
  }
})

test_that("a fit follows the unit and the sign of its data, on any number of threads", {
  set.seed(2)
  tests <- bimodal(3e4)
  found <- sabayes(tests, "adaptive")
  mirrored <- sabayes(transform(tests, estimate = -1e-6 * estimate, se = 1e-6 * se), "adaptive")
  expect_close(-1e6 * mirrored$mean, found$mean, absolute = 5e-3)
  withr::local_options(selinf.threads = 1)
  expect_identical(sabayes(tests, "adaptive"), found)
})

test_that("noise, one huge effect and few degrees of freedom are all fitted", {
  set.seed(3)
  for (shape in c("free", "normal", "uniform", "halfuniform")) {
    expect_gt(fit_prior(rnorm(2000), "adaptive", se = 1, shape = shape)$pi0, 0.97)
    expect_equal(fit_prior(numeric(20), "adaptive", se = 1, shape = shape)$pi0, 1)
    for (df in c(Inf, 10, 2)) {
      estimates <- c(1e4, rt(300, df))
      prior <- expect_silent(fit_prior(estimates, "adaptive", se = 1, df = df, shape = shape))
      expect_close(sabayes(estimates[1], prior, se = 1, df = df)$median, 1e4, absolute = 0.1)
    }
  }
})

test_that("discoveries are adjusted under the prior of the whole family, for each kind of effect", {
  hits <- discover(spots, alpha = 0.1)
  prior <- fit_prior(spots, "adaptive")
  expect_equal(tidy(sabayes(hits, "adaptive")), tidy(sabayes(hits, prior)))
  expect_says(sabayes(hits, "adaptive"), "adaptive (free, 40% at zero) for effect / se")
  expect_draws(plot(prior))
  few <- subset(hits, rejected)[1:3, ]
  limit <- 4.46
  for (effect in c("fixed", "mixed")) {
    found <- sabayes(few, prior, select_abs(limit), effect = effect)
    chance <- function(u) exp(log_chance_outside(u, -limit, limit, few$df[1]))
    over <- function(part, f) {
      if (part$family == "point") {
        return(f(0))
      }
      integrate(function(x) dnorm(x) * f(part$mean + part$sd * x), -9, 9, rel.tol = 1e-9)$value
    }
    moment <- function(power) {
      f <- function(u) u^power * dt(few$estimate[2] / few$se[2] - u, few$df[1])
      of_part <- function(part) {
        if (effect == "fixed") {
          over(part, function(u) f(u) / chance(u))
        } else {
          over(part, f) / over(part, chance)
        }
      }
      sum(prior$weights * vapply(prior$components, of_part, 0))
    }
    expect_close(found$mean[2], few$se[2] * moment(1) / moment(0), 1e-6)
  }
})

test_that("a rule from the adaptive prior has its risk, under that prior", {
  set.seed(4)
  tests <- bimodal(2000)
  for (shape in c("free", "halfuniform")) {
    prior <- fit_prior(tests, "adaptive", shape = shape, se_power = 1)
    drawn <- function(part, count) {
      switch(
        part$family,
        point = numeric(count),
        normal = rnorm(count, part$mean, part$sd),
        uniform = runif(count, part$lower, part$upper)
      )
    }
    truth <- unlist(Map(drawn, prior$components, round(4e5 * prior$weights)))
    z <- rnorm(length(truth), truth)
    for (loss in c("sign", "zero")) {
      chosen <- abs(z) >= expect_silent(sabayes_rule(prior, tests, loss = loss))$threshold
      is_false <- if (loss == "sign") truth * z <= 0 else truth == 0
      expect_close(mean(is_false[chosen]), 0.05, absolute = 4 * sqrt(0.05 / sum(chosen)))
    }
    by_loss <- sabayes_rule(prior, tests, by = "loss")
    expect_equal(sabayes_risk(prior, by_loss, tests), 0.05, tolerance = 1e-6)
  }
})

test_that("the selected rows alone maximise their censored likelihood", {
  set.seed(5)
  tests <- transform(bimodal(2e4), se = 1)
  kept <- tests[abs(tests$estimate) >= 3.5, ]
  prior <- expect_silent(fit_prior(kept, "adaptive", selection = select_abs(3.5), n = 2e4))
  mixed <- function(f) {
    of_part <- function(part) f(part$mean %||% 0, sqrt(1 + (part$sd %||% 0)^2))
    drop(sapply(prior$components, of_part) %*% prior$weights)
  }
  unseen <- mixed(function(mean, sd) pnorm(3.5, mean, sd) - pnorm(-3.5, mean, sd))
  seen <- mixed(function(mean, sd) dnorm(kept$estimate, mean, sd))
  expect_equal(prior$log_likelihood, sum(log(seen)) + (2e4 - nrow(kept)) * log(unseen))
  expect_equal(1 - unseen, nrow(kept) / 2e4, tolerance = 0.02)
  expect_close(
    sabayes(kept, prior)$mean,
    sabayes(kept, fit_prior(tests, "adaptive"))$mean,
    absolute = 0.5
  )
  expect_says(prior, "of 20,000 rows with |estimate / se| >= 3.5")
  expect_draws(plot(prior))
})

test_that("shards and thresholded tables supply their own selection", {
  set.seed(6)
  tests <- transform(bimodal(4e4), p = 2 * pnorm(-abs(estimate / se)))
  error_of <- function(hits) {
    found <- expect_silent(sabayes(hits, "adaptive"))
    truth <- subset(hits, rejected)$truth
    expect_gt(mean(found$lower <= truth & truth <= found$upper), 0.9)
    mean((found$mean - truth)^2) / mean((found$estimate - truth)^2)
  }
  expect_lt(error_of(discover(tests)), 0.55)
  expect_lt(error_of(discover_shards(split(tests, 1:2), identity)), 0.6)
  expect_lt(error_of(discover(tests[tests$p < 0.01, ], n = 4e4)), 0.6)
  # Here BH's cut-off lies beyond the table's.
  expect_lt(error_of(discover(tests[tests$p < 1e-5, ], n = 4e4)), 0.6)
  expect_no_guarantee(sabayes(tests[tests$p < 1e-4, ], "adaptive"), "selected_only", "`selection`")
  filtered <- discover(tests[abs(tests$estimate) > 4.5, ], n = 4e4)
  expect_no_guarantee(sabayes(filtered, "adaptive"), "selected_only", "filtered by effect size")
})

test_that("what an adaptive fit cannot use is refused", {
  strong <- genes[abs(genes$estimate / genes$se) > 3, ]
  expect_refusal(fit_prior(genes, "laplace", shape = "normal"), "argument", "only for")
  expect_refusal(fit_prior(strong, "adaptive", selection = select_abs(3)), "argument", "`n`")
  expect_refusal(fit_prior(strong, "adaptive", selection = select_abs(4), n = 6033), "not_selected")
  expect_refusal(fit_prior(strong, "adaptive", selection = select_abs(3), n = 9), "family_size")
  expect_refusal(fit_prior(1:20, "adaptive", se = 10^(2 * 1:20)), "limit")
  expect_refusal(prior_mixture(fit_prior(spots, "adaptive"), prior_point()), "argument", "se_power")
  expect_refusal(prior_uniform(1, 1), "argument")
})

test_that("the guarantee gives way where a prior cannot hold among the selected", {
  expect_says(sabayes(discover(genes), "adaptive"), "cover about 95%")
  weighted <- discover(genes, weights = rep_len(1:3, nrow(genes)))
  expect_says(sabayes(weighted, "adaptive"), "no proven guarantee, since the weights")
  other <- discover(transform(genes, p = prostate$p^1.3, df = 100))
  expect_says(sabayes(other, "adaptive"), "no proven guarantee, since the p-values")
  expect_says(sabayes(swirl[1:500, ], "adaptive"), "few degrees of freedom")
})
