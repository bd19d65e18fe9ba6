test_that("each family recovers a simulated truth, at the maximum of the exact likelihood", {
  set.seed(1)
  n <- 4e4
  se <- exp(rnorm(n, sd = 0.3))
  wide <- runif(n) < 0.2
  fit <- function(effects, family) expect_silent(fit_prior(rnorm(n, effects, se), family, se = se))
  signs <- sample(c(-1, 1), n, replace = TRUE)
  expect_close(fit(signs * rexp(n, 0.7), "laplace")$rate, 0.7, 0.03)
  expect_close(fit(1.5 * rt(n, 3), "t")[c("scale", "df")], c(1.5, 3), 0.08)
  mixture <- fit(signs * rexp(n, ifelse(wide, 0.2, 2)), "laplace_mixture")
  expect_close(
    c(lapply(mixture$components, `[[`, "rate"), mixture$weights),
    c(2, 0.2, 0.8, 0.2),
    0.08
  )

  y <- rnorm(n, rnorm(n, 0, ifelse(wide, 4, 0.7)), se)
  prior <- fit_prior(y, "normal_mixture", se = se)
  exact <- function(x) {
    sum(log(
      x[3] * dnorm(y, 0, sqrt(x[1]^2 + se^2)) + (1 - x[3]) * dnorm(y, 0, sqrt(x[2]^2 + se^2))
    ))
  }
  found <- c(prior$components[[1]]$sd, prior$components[[2]]$sd, prior$weights[1])
  expect_close(prior$log_likelihood, exact(found), 1e-6)
  within_bounds <- function(x) if (x[3] > 0 && x[3] < 1) exact(x) else -Inf
  expect_close(
    found,
    optim(c(0.7, 4, 0.8), within_bounds, control = list(fnscale = -1, reltol = 1e-13))$par,
    1e-3
  )
  expect_identical(fit_prior(y, "normal_mixture", se = se), prior)
  expect_close(fit_prior(y * 1e-7, "normal_mixture", se = se * 1e-7)$weights, prior$weights, 1e-4)
  expect_draws(plot(prior))
})

test_that("selected estimates get a warning, and too few an error", {
  expect_caution(fit_prior(prostate[abs(prostate$z) > 3, ], "laplace"), "selected_only")
  expect_refusal(fit_prior(1:3, se = 1), "too_few")
})
