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
  expect_equal(expect_fit(spots, "uniform", 0, 0.34160, 510.101, 161, -2.53618), 368)
  expect_fit(spots, "halfuniform", 0, 0.25489, 587.239, 208, -2.5384)
  free <- lapply(list(genes, spots), fit_prior, "adaptive", se_power = 1)
  expect_close(lapply(free, `[[`, "pi0"), c(0.92570, 0.39991), absolute = 2e-5)
  expect_close(lapply(free, `[[`, "log_likelihood"), c(792.442, 636.390), absolute = 5e-3)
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

# The free shape as its help defines it: each component's `mean` and `sd`, and the rows `added`.
free_grid <- function(tests, null_weight = 10) {
  typical <- exp(mean(log(tests$se)))
  top <- max(2 * sqrt(max(tests$estimate^2 - tests$se^2, 0)), 2 * typical)
  g <- top / sqrt(2)^(0:ceiling(2 * log2(10 * top / min(tests$se))))
  share <- (g >= typical / 2) * g^-0.4
  share <- share / sum(share)
  nulls <- min(null_weight - 1, max(2, nrow(tests) / 100))
  data.frame(
    mean = c(0, 0 * g, -g, g),
    sd = c(0, g, g / 5, g / 5),
    added = c(nulls, 4 * share, 2 * share, 2 * share)
  )
}

# A row for each component, and a column for each test.
free_densities <- function(grid, tests) {
  sds <- sqrt(outer(grid$sd^2, tests$se^2, `+`))
  dnorm(outer(grid$mean, tests$estimate, `-`) / sds) / sds
}

test_that("a small family's posteriors are those of the definition", {
  set.seed(1)
  for (run in 1:6) {
    tests <- bimodal(sample(c(10, 30, 100), 1), runif(1))
    null_weight <- sample(c(2, 10), 1)
    grid <- free_grid(tests, null_weight)
    densities <- free_densities(grid, tests)
    counts <- rep(1, nrow(grid))
    for (step in 1:3000) {
      shares <- proportions(counts * densities, 2)
      counts <- grid$added + rowSums(shares)
    }
    weights <- proportions(pmax(counts - shares, grid$added) * densities, 2)
    pull <- outer(grid$sd^2, tests$se^2, function(prior, noise) prior / (prior + noise))
    means <- grid$mean - pull * outer(grid$mean, tests$estimate, `-`)
    prior <- fit_prior(tests, "adaptive", se_power = 0, null_weight = null_weight)
    found <- sabayes(tests, prior)
    expect_close(prior$log_likelihood, sum(log(proportions(counts) %*% densities)), absolute = 0.01)
    expect_close(found$mean, colSums(weights * means), absolute = 2e-3)
    expect_close(found$prob_zero, weights[1, ], absolute = 2e-3)
    # A follow-up averages over that same posterior.
    sds <- sqrt(1 + pull)
    shifts <- sweep(means, 2, sign(tests$estimate) / tests$se, `*`)
    powers <- colSums(weights * pnorm((shifts - qnorm(0.975)) / sds))
    expect_close(plan_follow_up(found[1:5, ])$power, powers[1:5], absolute = 2e-3)
  }
})

test_that("in a large family, no component of the grid could raise the penalised likelihood", {
  set.seed(1)
  for (null_weight in c(1, 10, 10)) {
    tests <- bimodal(1500, runif(1))
    prior <- fit_prior(tests, "adaptive", se_power = 0, null_weight = null_weight)
    under <- function(part) {
      dnorm(tests$estimate, part$mean %||% 0, sqrt((part$sd %||% 0)^2 + tests$se^2))
    }
    density <- drop(sapply(prior$components, under) %*% prior$weights)
    expect_equal(prior$log_likelihood, sum(log(density)))
    gains <- free_densities(free_grid(tests), tests) %*% (1 / density)
    expect_lt(max(gains) / (nrow(tests) + null_weight - 1), 1 + 1e-7)
  }
})

test_that("the intervals of a small family cover its largest estimate", {
  set.seed(1)
  covers <- replicate(400, {
    truth <- rnorm(10, 2, 0.5)
    estimate <- rnorm(10, truth)
    found <- suppressWarnings(sabayes(estimate, "adaptive", select_top(), se = 1))
    found$lower <= truth[found$id] && truth[found$id] <= found$upper
  })
  expect_gt(mean(covers), 0.9)
})

test_that("a prior that is taken as known has no guarantee in a small family", {
  set.seed(1)
  few <- bimodal(200, 0.5)
  expect_says(expect_guarantee(sabayes(few, "adaptive")), "learnt from 200 estimates")
  expect_says(sabayes(few, "adaptive"), "have no guarantee")
  expect_no_match(printed(sabayes(bimodal(1000), "adaptive")), "no guarantee")
  expect_says(plan_follow_up(sabayes(few, "adaptive")[1, ]), "no guarantee")
  for (prior in list(fit_prior(few), fit_prior(few, "adaptive", shape = "uniform"))) {
    expect_says(sabayes(few, prior), "no proven guarantee, since this prior was fitted to few rows")
  }
  many <- bimodal(1000)
  expect_says(sabayes(many, fit_prior(many, "adaptive", shape = "uniform")), "cuts their intervals")
  expect_guarantee(sabayes(many, fit_prior(many, "adaptive", shape = "normal")))
  expect_says(sabayes_rule(fit_prior(few, "adaptive"), 1), "no proven guarantee")
  expect_says(sabayes_rule(fit_prior(bimodal(1000), "adaptive"), 1), "at most 0.05")
})

test_that("each small group has a prior of its own", {
  set.seed(1)
  tests <- bimodal(50, 0.6)
  group <- rep(1:2, c(20, 30))
  found <- sabayes(discover(tests, by = group), "adaptive")
  expect_says(found, "from its own 20 to 30 estimates")
  expect_equal(found$mean[found$id <= 20], sabayes(discover(tests[1:20, ]), "adaptive")$mean)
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
    zeros <- if (shape == "free") 1000 else 20
    expect_equal(fit_prior(numeric(zeros), "adaptive", se = 1, shape = shape)$pi0, 1)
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
  expect_says(
    sabayes(hits, "adaptive"),
    "from 8,448 estimates, with about 40% of the effects at zero"
  )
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
  error_of <- function(hits, prior = "adaptive") {
    found <- expect_silent(sabayes(hits, prior))
    truth <- subset(hits, rejected)$truth
    expect_gt(mean(found$lower <= truth & truth <= found$upper), 0.9)
    mean((found$mean - truth)^2) / mean((found$estimate - truth)^2)
  }
  modes <- lapply(c(-4, 4), prior_normal, 0.5)
  true_prior <- prior_mixture(prior_point(), modes[[1]], modes[[2]], weights = c(38, 1, 1))
  expect_lt(error_of(discover(tests)), 1.1 * error_of(discover(tests), true_prior))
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
