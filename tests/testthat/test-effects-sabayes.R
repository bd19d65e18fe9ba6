test_that("posteriors match an independent quadrature, at any scale", {
  set.seed(1)
  for (run in 1:48) {
    se <- 10^runif(1, -9, 9)
    width <- 10^runif(1, -1, 1)
    df <- sample(c(Inf, Inf, 4, 30), 1)
    parts <- list(
      list(prior_normal(se, se * width), function(x) dnorm(x, 1, width, log = TRUE)),
      list(prior_laplace(1 / (se * width)), function(x) -abs(x) / width - log(2 * width)),
      list(prior_t(se * width, 3), function(x) dt(x / width, 3, log = TRUE) - log(width))
    )[sample(3, 2)]
    lower <- sample(c(-Inf, -runif(1, 1, 5)), 1)
    upper <- runif(1, 1, 5)
    y <- upper + rexp(1)^2
    effect <- c("fixed", "random", "mixed")[run %% 3 + 1]
    if (effect == "fixed" && is.infinite(lower)) {
      lower <- -upper
    }
    chance <- function(x) log_chance_outside(x, lower, upper, df)
    cuts <- c(0, y, 1, outer(c(-1, 1), c(1, 5, 30) * width), y + c(-5, 5))
    weights <- c(0.7, 0.3)
    selected_share <- function(part) {
      integrate_pieces(function(x) exp(part[[2]](x) + chance(x)), cuts)
    }
    if (effect == "mixed") {
      weights <- weights / sapply(parts, selected_share)
    }
    reference <- reference_posterior(
      function(x) {
        log(weights[1] * exp(parts[[1]][[2]](x)) + weights[2] * exp(parts[[2]][[2]](x))) +
          dt(y - x, df, log = TRUE) -
          if (effect == "fixed") chance(x) else 0
      },
      cuts
    )
    prior <- prior_mixture(parts[[1]][[1]], parts[[2]][[1]], weights = c(7, 3))
    expect_posterior(
      sabayes(y * se, prior, select_outside(lower, upper), se = se, df = df, effect = effect),
      reference,
      se
    )
  }
})

test_that("extreme estimates and thresholds stay accurate", {
  for (case in list(c(40, 3), c(3 + 1e-9, 3), c(40.0001, 40), c(45, 39), c(300.01, 300))) {
    y <- case[1]
    log_density <- function(x) {
      dnorm(y - x, log = TRUE) - log_chance_outside(x, -case[2], case[2], Inf)
    }
    reference <- reference_posterior(log_density, c(-2, -0.1, 0, 0.1, y / 2, y - 5, y, y + 9))
    expect_posterior(sabayes(y, selection = select_abs(case[2]), se = 1), reference)
  }
  # Near a one-sided threshold, the distance below it tends to a gamma variable with shape 2.
  for (gap in c(2^-10, 2^-30)) {
    expect_caution(far <- sabayes(5 + gap, selection = select_above(5), se = 1), "one_sided_flat")
    expect_close(c(far$mean, far$lower), 5 - c(2, qgamma(0.975, 2)) / gap, 1e-5)
  }
  exact <- sabayes(1000, prior_normal(0, 1), se = 1)
  expect_close(
    exact[c("mean", "mode", "sd", "upper")],
    c(500, 500, sqrt(0.5), qnorm(0.975, 500, sqrt(0.5))),
    1e-8
  )
  expect_caution(shrunk <- sabayes(40, prior_laplace(1e6), se = 1), "strong_shrunk")
  expect_close(shrunk$upper, -log(0.05) / 1e6, 1e-3)
  heavy <- sabayes(c(1, 1), selection = select_all(), se = 1, df = 1:2)
  expect_equal(c(heavy$mean, heavy$sd, heavy$upper), c(NA, 1, Inf, Inf, 1 + qt(0.975, 1:2)))
})

test_that("a point mass gives the local fdr, or expression 22 under mixed effects", {
  prior <- prior_mixture(prior_point(), prior_normal(0, 3), weights = c(0.9, 0.1))
  joint <- c(0.9, 0.1) * dnorm(3.2, 0, sqrt(c(1, 10)))
  chance <- 2 * pnorm(-3 / sqrt(c(1, 10)))
  random <- sabayes(3.2, prior, se = 1)
  expect_close(random$prob_zero, joint[1] / sum(joint), 1e-8)
  expect_equal(
    c(random$lower, random$prob_wrong_sign),
    c(0, random$prob_zero + random$prob_negative)
  )
  expect_close(
    sabayes(3.2, prior, select_abs(3), se = 1, effect = "mixed")$prob_zero,
    proportions(joint / chance)[1],
    1e-8
  )
  expect_close(
    sabayes_risk(prior, select_abs(3), 1, loss = "zero"),
    proportions(c(0.9, 0.1) * chance)[1],
    1e-8
  )
  for (by in c("statistic", "loss")) {
    expect_close(
      sabayes_risk(
        prior,
        sabayes_rule(prior, 1:3, 0.1, by = by, loss = "zero"),
        1:3,
        loss = "zero"
      ),
      0.1,
      1e-7
    )
  }
})

test_that("risks match their definitions, with a different se for each row", {
  set.seed(2)
  se <- exp(rnorm(300, sd = 0.5))
  wrong <- sapply(se, function(s) {
    integrate(function(x) dnorm(x) * pnorm(-2 - x / s), 0, Inf, rel.tol = 1e-10)$value
  })
  expect_close(
    sabayes_risk(prior_normal(), select_abs(2), se),
    sum(wrong) / sum(pnorm(-2 * se / sqrt(1 + se^2))),
    absolute = 1e-7
  )
  fixed <- integrate(
    function(x) 2 * dnorm(x) * pnorm(-2 - x) / (pnorm(-2 - x) + pnorm(x - 2)),
    0,
    Inf,
    rel.tol = 1e-10
  )$value
  expect_close(sabayes_risk(prior_normal(), select_abs(2), 1, effect = "fixed"), fixed, 1e-8)
  expect_close(
    sabayes_risk(prior_hierarchical(1, 1e-4), select_abs(2), 1, effect = "mixed"),
    fixed,
    1e-6
  )
  expect_refusal(sabayes_rule(prior_point(), 1), "unreachable_risk")
  expect_refusal(sabayes_risk(prior_flat(), select_abs(2), 1), "improper")
})

test_that("hierarchies and loss selections work under a t likelihood", {
  fit <- function(df) {
    sabayes(2.5, prior_hierarchical(1, 0.7), select_abs(2), se = 0.9, df = df, effect = "mixed")
  }
  expect_close(fit(1e9)[-1], fit(Inf)[-1], absolute = 1e-6)
  expect_close(
    sabayes(3, selection = select_loss(0.025), se = 1, df = 5)[-1],
    sabayes(3, selection = select_abs(qt(0.975, 5)), se = 1, df = 5)[-1],
    absolute = 1e-6
  )
})

test_that("discoveries supply their own selection", {
  hits <- discover(prostate)
  rows <- prostate[hits$table$rejected, ]
  expect_equal(
    as.data.frame(sabayes(hits)),
    as.data.frame(sabayes(rows, selection = select_abs(-qt(hits$cutoff / 2, 100))))
  )
  weights <- rep(c(0.5, 1.5), each = 3016)
  weighted <- discover(prostate[-1, ], "bonferroni", 0.5, weights = weights)
  limits <- -qt(0.25 * weights[weighted$table$rejected] / 6032, 100)
  expect_equal(attr(sabayes(weighted), "selection")$threshold, limits)
  expect_says(sabayes(hits), "do not control the FCR")
  expect_equal(dim(sabayes(discover(prostate, alpha = 1e-9))), c(0, 13))
  expect_refusal(sabayes(discover(transform(prostate, p = p^2))), "no_selection", "`selection`")
  for (which in c("posteriors", "shrinkage")) {
    expect_draws(plot(sabayes(hits), which))
  }
})

test_that("undefined posteriors are clear errors, and missing rows stay missing", {
  expect_refusal(sabayes(c(4, NA, 2), selection = select_abs(3), se = 1), "not_selected", "Row 3")
  expect_refusal(sabayes(5.45, selection = select_above(5.45), se = 1), "improper")
  expect_refusal(sabayes(9, selection = select_above(3), se = 1, df = 10), "improper")
  expect_refusal(sabayes(4, se = 1), "no_selection")
  expect_caution(posterior <- sabayes(c(4, 4, NA), prior_normal(), se = c(0, 1, 1)), "missing_rows")
  expect_equal(posterior$mean, c(NA, 2, NA))
})

test_that("posteriors have the same bits on any number of threads", {
  hits <- discover(moderate(swirl))
  on <- function(threads) withr::with_options(list(selinf.threads = threads), sabayes(hits))
  expect_identical(on(1), on(3))
})
