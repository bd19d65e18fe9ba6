equicorrelated <- function(size, r) r + diag(1 - r, size)
chained <- function(size, r) r^abs(outer(seq_len(size), seq_len(size), `-`))

jointly <- function(t, correlation, method = "mvt", df = Inf, ...) {
  discover(data.frame(estimate = t, se = 1, df = df), method, vcov = correlation, ...)
}

# To 1% of itself, and to 3e-4.
expect_accurate <- function(actual, expected) {
  expect_close(actual, expected, relative = 0.01)
  expect_close(actual, expected, absolute = 3e-4)
}

test_that("correlations with one common factor are integrated", {
  correlation <- matrix(c(1, 0.1304348, 0.2364331)[c(1, 2, 3, 2, 1, 3, 3, 3, 1)], 3)
  run <- function(method) {
    jointly(c(1.330185, 4.655648, 1.883723), correlation, method, 37, alternative = "greater")
  }
  expect_close(run("mvt")$p_adjusted, c(0.2411791, 6.078666e-5, 0.09243856), 1e-5)
  expect_close(run("mvt_sd")$p_adjusted, c(0.09579936, 6.078666e-5, 0.06403588), 1e-5)
  expect_close(run("mvt")$critical, 2.182684, 1e-6)
  tabled <- list(
    c(10, 0.02197336, 5.664763e-6, 2.559174e-11, 2.716289),
    c(50, 0.07315087, 2.722566e-5, 1.278633e-10, 3.135422)
  )
  for (row in tabled) {
    found <- jointly(c(3, -5, 7, numeric(row[1] - 3)), equicorrelated(row[1], 0.5))
    expect_close(c(found$p_adjusted[1:3], found$critical), row[-1], 1e-5)
    expect_identical(max(found$error), 0)
  }
})

test_that("singular covariances are ordinary", {
  skip_if_not_installed("multcomp")
  skip_if_not_installed("emmeans")
  fit <- lm(breaks ~ tension, warpbreaks)
  sources <- list(
    multcomp::glht(fit, multcomp::mcp(tension = "Tukey")),
    emmeans::emmeans(fit, pairwise ~ tension)
  )
  for (source in sources) {
    found <- discover(source, "mvt")
    expect_accurate(found$p_adjusted, c(0.03845977, 0.001431503, 0.4630831))
    expect_close(found$critical, 2.41398, absolute = 3e-4)
    expect_guarantee(found)
  }
  # The critical value is from a quadrature over 400,000 directions, the rank being three.
  curve <- lm(mpg ~ poly(wt, 2), mtcars)
  points <- cbind(1, predict(poly(mtcars$wt, 2), seq(2, 4, length.out = 20)))
  band <- confint(discover(multcomp::glht(curve, points), "mvt"))
  expect_close(
    (band$upper - band$estimate) /
      predict(curve, data.frame(wt = seq(2, 4, length.out = 20)), se.fit = TRUE)$se.fit,
    rep(2.556858, 20),
    absolute = 3e-4
  )
  # The rows of a summary by groups must stay those of the matrix.
  by_wool <- pairs(emmeans::emmeans(
    lm(breaks ~ tension * wool, warpbreaks[-(1:4), ]),
    ~ tension | wool
  ))
  expect_equal(discover(by_wool, "mvt")$joint$correlation, unname(cov2cor(vcov(by_wool))))
})

test_that("any correlations agree with mvtnorm, within the bound that is given", {
  skip_if_not_installed("mvtnorm")
  set.seed(1)
  t <- c(0.7, -1.6, 2.2, -2.6, 3.1)
  correlation <- cov2cor(crossprod(matrix(rnorm(35), 7)))
  beyond <- function(limit, rows, side) {
    lower <- rep(if (side == "two.sided") -limit else -Inf, length(rows))
    precise <- mvtnorm::GenzBretz(5e5, 1e-5)
    own <- correlation[rows, rows, drop = FALSE]
    1 - c(mvtnorm::pmvt(lower, rep(limit, length(rows)), df = 6, sigma = own, algorithm = precise))
  }
  for (side in c("two.sided", "less")) {
    strength <- if (side == "less") -t else abs(t)
    single <- jointly(t, correlation, "mvt", 6, alternative = side)
    expected <- vapply(strength, beyond, 0, 1:5, side)
    expect_accurate(single$p_adjusted, expected)
    expect_true(all(abs(single$p_adjusted - expected) < single$error + 5e-5))
    steps <- vapply(strength, function(own) beyond(own, which(strength <= own), side), 0)
    expected <- vapply(strength, function(own) max(steps[strength >= own]), 0)
    expect_accurate(jointly(t, correlation, "mvt_sd", 6, alternative = side)$p_adjusted, expected)
  }
})

test_that("the far tail keeps its relative accuracy", {
  # Two independent blocks have no common factor, but each has its own.
  block <- equicorrelated(6, 0.9)
  t <- c(3, 5, 7, 12, 20, 0)
  one <- jointly(t, block)$p_adjusted
  both <- jointly(c(t, numeric(6)), diag(2) %x% block)
  expect_gt(max(both$error), 0)
  expect_close(both$p_adjusted[1:5], (one * (2 - one))[1:5], 0.01)
  tiny <- jointly(c(100, 1, 2, 0), chained(4, 0.5))
  expect_close(tiny$log_p_adjusted[1], log(4) + tiny$log_p[1], 1e-7)
})

test_that("the procedures lie between no adjustment and Bonferroni's, whatever the matrix", {
  set.seed(2)
  for (run in 1:8) {
    size <- sample(2:9, 1)
    covariance <- tcrossprod(matrix(rnorm(size * sample(size + 1, 1)), size))
    t <- rnorm(size, sd = 2.5)
    side <- sample(c("two.sided", "greater"), 1)
    found <- lapply(
      c("mvt_sd", "mvt"),
      jointly,
      t = t,
      correlation = cov2cor(covariance),
      df = 2 + run,
      alternative = side
    )
    p <- found[[1]]$p
    chain <- cbind(p, found[[1]]$p_adjusted, found[[2]]$p_adjusted, p.adjust(p, "bonferroni"))
    expect_true(all(chain[, -4] <= chain[, -1] * (1 + 1e-12)))
    expect_true(all(chain[, 2] <= p.adjust(p, "holm") * (1 + 1e-12)))
    intervals <- confint(found[[2]], all = TRUE, one_sided = side == "greater")
    expect_identical(intervals$lower > 0 | intervals$upper < 0, found[[2]]$rejected)
  }
  t <- c(1, -2.5, 4)
  p <- 2 * pnorm(-abs(t))
  expect_close(jointly(t, diag(3))$p_adjusted, p_adjust(p, "sidak"), 1e-7)
  expect_close(jointly(t, diag(3), "mvt_sd")$p_adjusted, p_adjust(p, "sidak_sd"), 1e-7)
  expect_close(jointly(t, tcrossprod(c(1, -1, 1)))$p_adjusted, p, 1e-12)
  opposite <- jointly(c(2, -2), tcrossprod(c(1, -1)), alternative = "greater")
  expect_accurate(opposite$p_adjusted, c(2 * pnorm(-2), 1))
})

test_that("the digits depend on neither the seed, the threads nor the order of the rows", {
  t <- c(1, 2.9, -2.2, 0.3, 2.6, -3)
  set.seed(3)
  seed <- .Random.seed
  found <- jointly(t, chained(6, -0.7), "mvt_sd")$p_adjusted
  expect_identical(.Random.seed, seed)
  withr::local_options(selinf.threads = 1)
  at <- c(3, 1, 6, 2, 5, 4)
  expect_identical(jointly(t[at], chained(6, -0.7)[at, at], "mvt_sd")$p_adjusted, found[at])
})

test_that("a p-value near the level is refined", {
  run <- function(alpha) jointly(c(2.9, rep(1, 24)), chained(25, 0.6), alpha = alpha)
  usual <- run(0.01)
  expect_lt(run(usual$p_adjusted[1])$error[1], usual$error[1] / 1.5)
})

test_that("the guarantee says whether it is exact", {
  fit <- lm(mpg ~ wt + hp + qsec, mtcars)
  found <- discover(fit, "mvt", terms = -1)
  expect_says(found, "FWER <= 0.05 exactly")
  expect_says(confint(found), "all cover at once with probability 0.95, exactly")
  expect_match(methods_text(found), "Biom J 50")
  expect_identical(
    discover(found, "mvt_sd")$p_adjusted,
    discover(fit, "mvt_sd", terms = -1)$p_adjusted
  )
  expect_says(discover(glm(am ~ wt, binomial, mtcars), "mvt"), "asymptotically")
  unequal <- jointly(c(3, 1), diag(2), df = c(5, 50))
  expect_identical(glance(unequal)$status, "unproven")
  expect_says(unequal, "The smallest, 5,")
  expect_equal(unequal$p_adjusted, jointly(c(3, 1), diag(2), df = 5)$p_adjusted)
  for (extra in list(list(n = 10), list(by = c(1, 1, 2, 2)), list(weights = 1:4))) {
    expect_error(do.call(discover, c(list(fit, "mvt"), extra)), class = "selinf_error")
  }
})

test_that("every row can have an interval, and a one-sided test its bound", {
  fit <- lm(weight ~ group, PlantGrowth)
  found <- discover(fit, "holm", terms = -1, null = -0.5, alternative = "greater")
  bounds <- confint(found, all = TRUE, one_sided = TRUE)
  expect_equal(bounds$lower, unname(confint(fit)[-1, 1]))
  expect_identical(bounds$upper, c(Inf, Inf))
  expect_identical(bounds$rejected, c(FALSE, TRUE))
  expect_says(bounds, "lower bounds for all 2")
  expect_draws(plot(bounds))
  expect_identical(attr(confint(discover(fit), all = TRUE), "method"), "bonferroni")
  expect_refusal(confint(found, all = TRUE, method = "FCR"), "argument", "simultaneous")
  expect_refusal(confint(discover(fit), one_sided = TRUE), "argument", "one-sided tests")
  expect_refusal(confint(found, method = "mvt"), "covariance")
  expect_equal(
    ci_adjust(fit, method = "mvt")$lower,
    confint(discover(fit, "mvt"), all = TRUE)$lower
  )
})
