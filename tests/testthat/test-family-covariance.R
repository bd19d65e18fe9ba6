fit <- lm(mpg ~ wt + hp + qsec, mtcars)
estimates <- data.frame(id = names(coef(fit)), estimate = unname(coef(fit)), df = 28)

test_that("a matrix is matched by name, and sets the standard errors for any method", {
  expected <- discover(fit, "mvt", terms = c("hp", "wt"))$p_adjusted
  expect_equal(discover(estimates[2:3, ], "mvt", vcov = vcov(fit)[4:1, 4:1])$p_adjusted, expected)
  expect_equal(
    discover(estimates[2:3, ], "mvt", vcov = unname(vcov(fit))[2:3, 2:3])$p_adjusted,
    expected
  )
  aliased <- discover(lm(mpg ~ wt + I(2 * wt) + hp + qsec, mtcars), "mvt", terms = 2:4)
  expect_equal(aliased$p_adjusted, append(expected, NA, 1))
  skip_if_not_installed("sandwich")
  robust <- discover(fit, "holm", vcov = sandwich::vcovHC)
  t <- unname(coef(fit) / sqrt(diag(sandwich::vcovHC(fit))))
  expect_equal(robust$p, 2 * pt(-abs(t), 28))
  expect_equal(robust$table$statistic, t)
  expect_equal(discover(fit, "holm", vcov = sandwich::vcovHC(fit))$p, robust$p)
  skip_if_not_installed("multcomp")
  contrasts <- multcomp::glht(fit, c("wt - qsec = 0", "hp = -0.1"))
  theirs <- summary(multcomp::glht(
    fit,
    c("wt - qsec = 0", "hp = -0.1"),
    vcov = sandwich::vcovHC
  ))$test
  expect_close(discover(contrasts, "mvt", vcov = sandwich::vcovHC)$p_adjusted, theirs$pvalues, 1e-3)
})

test_that("a matrix that is no covariance, or not this table's, is refused", {
  refused <- function(
    matrix,
    pattern,
    table = data.frame(id = c("a", "b", "c"), estimate = 1:3, se = 1)
  ) {
    expect_refusal(discover(table, "mvt", vcov = matrix), "covariance", pattern)
  }
  refused(matrix(-0.9, 3, 3) + diag(1.9, 3), "negative variance")
  refused(matrix(1.2, 3, 3) - diag(0.2, 3), "negative variance")
  refused(replace(diag(3), 2, 0.5), "not symmetric")
  refused(replace(diag(3), c(2, 4), NA), "missing")
  refused(diag(2), "2 rows")
  refused(matrix(0, 3, 2), "square")
  refused(diag(1.3, 3), "standard error of 1.14")
  refused(structure(diag(3), dimnames = rep(list(c("a", "b", "z")), 2)), '"c"')
  refused(NULL, "`vcov`")
  expect_refusal(discover(c(0.1, 0.2), "mvt", vcov = diag(2)), "argument", "p-values")
  expect_refusal(discover(estimates, vcov = vcov), "argument", "a matrix")
  expect_refusal(discover(data.frame(estimate = 1:5001, se = 1), "mvt"), "limit")
})

test_that("fits to the same subjects have multcomp's correlations", {
  skip_if_not_installed("sandwich")
  skip_if_not_installed("multcomp")
  cars <- mtcars
  cars$hp[c(2, 9, 20)] <- NA
  fits <- list(
    mpg = lm(mpg ~ am + wt, cars),
    hp = lm(hp ~ am, cars, na.action = na.exclude),
    vs = glm(vs ~ am, binomial, cars)
  )
  theirs <- multcomp::glht(do.call(multcomp::mmm, fits), multcomp::mlf("am = 0"))
  found <- discover(fits, "mvt", terms = "am")
  expect_equal(found$joint$correlation, unname(cov2cor(vcov(theirs))))
  expect_equal(found$se, unname(sqrt(diag(vcov(theirs)))))
})

test_that("subjects whose row names were lost are not matched by them", {
  skip_if_not_installed("sandwich")
  cars <- cbind(mtcars, car = 1:32)
  parts <- list(heavy = cars$wt > 2.5, slow = cars$qsec > 17)
  kept <- lapply(parts, function(rows) lm(mpg ~ am, cars[rows, ]))
  renumbered <- lapply(parts, function(rows) {
    own <- `rownames<-`(cars[rows, ], NULL)
    lm(mpg ~ am, own)
  })
  expect_refusal(discover(renumbered, "mvt", terms = "am"), "subjects", "cluster")
  by_id <- suppressWarnings(discover(renumbered, "mvt", terms = "am", cluster = "car"))
  expect_equal(by_id$joint$correlation, discover(kept, "mvt", terms = "am")$joint$correlation)
})

test_that("clusters give sandwich's standard errors, and few of them no guarantee", {
  skip_if_not_installed("sandwich")
  set.seed(1)
  pupils <- data.frame(school = rep(1:60, each = 5), treated = rep(0:1, each = 5), age = rnorm(300))
  pupils$score <- rnorm(60)[pupils$school] + replace(rnorm(300), 7, NA)
  fit <- lm(score ~ treated + age, pupils)
  covariance <- sandwich::vcovCL(fit, pupils$school[-7])
  for (cluster in list("school", ~school, pupils$school, pupils$school[-7])) {
    found <- discover(fit, "mvt", cluster = cluster)
    expect_equal(found$se, unname(sqrt(diag(covariance))))
    expect_equal(found$joint$correlation, unname(cov2cor(covariance)))
    expect_equal(found$df, rep(59, 3))
  }
  expect_guarantee(found)
  expect_no_guarantee(discover(fit, "holm", cluster = pupils$school %% 10), "few_clusters")
  expect_refusal(discover(fit, cluster = "class"), "column")
  expect_refusal(discover(fit, cluster = 1:5), "length")
  expect_refusal(discover(fit, cluster = replace(pupils$school, 1, NA)), "groups")
})

test_that("the best of overlapping subgroups gets an interval that allows for the overlap", {
  skip_if_not_installed("sandwich")
  skip_if_not_installed("survival")
  skip_if_not_installed("broom")
  trial <- transform(
    subset(survival::colon, etype == 2 & rx != "Lev"),
    treated = as.double(rx != "Obs")
  )
  factors <- with(trial, list(sex, age > 60, obstruct, adhere, node4, surg))
  groups <- unlist(lapply(factors, function(x) list(x == 0, x == 1)), recursive = FALSE)
  fits <- lapply(groups, function(rows) {
    survival::coxph(survival::Surv(time, status) ~ treated, trial[rows, ])
  })
  best <- function(x, ...) {
    ci_adjust(x, method = "hybrid", selection = select_top(side = "less"), ...)
  }
  found <- best(fits, terms = "treated")
  expect_says(found, "with these correlations")
  hits <- discover(fits, "mvt")
  covariance <- hits$joint$correlation * tcrossprod(hits$se)
  expect_close(hits$joint$correlation[1, 2], 0, absolute = 1e-12)
  expect_equal(best(hits$estimate, vcov = covariance)$upper, found$upper)
  expect_equal(best(hits)$upper, found$upper)
  expect_draws(plot(found))
  expect_no_guarantee(sabayes(fits, "common_mean"), "overlap")
  expect_no_guarantee(sabayes(hits, "common_mean", select_top(side = "less")), "overlap")
  expect_guarantee(sabayes(hits$estimate, "common_mean", vcov = diag(hits$se^2)))
})

test_that("a correlated winner's limits solve their definition", {
  x <- c(2, 1.6, 0.2, 1.1)
  covariance <- cov2cor(0.7^abs(outer(1:4, 1:4, `-`))) * tcrossprod(c(1, 1, 3.5, 0.8))
  found <- ci_adjust(x, method = "hybrid", selection = select_top(), vcov = covariance)
  reach <- discover(data.frame(estimate = x), "mvt", 0.005, vcov = covariance)$critical
  # Each value of the first estimate moves the others, and is kept if it still wins.
  values <- seq(-10, 10, 1e-4)
  wins <- apply(x + outer(covariance[, 1], values - x[1]), 2, which.max) == 1
  larger <- function(effect) {
    weights <- dnorm(values - effect) * (wins & abs(values - effect) < reach)
    sum(weights[values > x[1]]) / sum(weights)
  }
  tail <- (0.05 - 0.005) / (1 - 0.005) / 2
  expect_false(wins[length(wins)])
  expect_close(
    vapply(c(found$lower, found$median, found$upper), larger, 0),
    c(tail, 0.5, 1 - tail),
    0.01
  )
})

test_that("equal parts of a balanced trial are not taken for the same subjects", {
  skip_if_not_installed("sandwich")
  set.seed(1)
  trial <- data.frame(site = rep(1:2, each = 40), arm = 0:1, a = rnorm(80), b = rnorm(80))
  parts <- lapply(split(trial, trial$site), `rownames<-`, NULL)
  run <- function(fits) discover(fits, "mvt", terms = "arm")$joint$correlation
  expect_refusal(run(lapply(parts, function(part) lm(a ~ arm, part))), "subjects", '"site"')
  expect_refusal(run(lapply(parts, lm, formula = a ~ arm)), "subjects", '"a"')
  expected <- run(list(lm(a ~ arm, trial), lm(b ~ arm, trial)))
  expect_equal(run(unname(lapply(trial[3:4], function(y) lm(y ~ arm, trial)))), expected)
  skip_if_not_installed("broom")
  expect_equal(run(lm(cbind(a, b) ~ arm, trial)), expected)
})
