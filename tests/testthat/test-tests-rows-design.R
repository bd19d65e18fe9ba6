study <- paired_study()
x <- study$x
samples <- study$samples

by_row <- function(x, test) t(apply(x, 1, test))

test_that("pairs equal t.test() and wilcox.test(), in any order and with gaps", {
  in_pairs <- function(arm) which(samples$arm == arm)[order(samples$subject[samples$arm == arm])]
  for (values in list(x, round(x))) {
    for (side in c("two.sided", "less", "greater")) {
      peer <- function(test) {
        function(y) {
          test(y[in_pairs("later")], y[in_pairs("before")], paired = TRUE, alternative = side)
        }
      }
      fields <- c("estimate", "stderr", "parameter", "p.value")
      expected <- by_row(values, function(y) unlist(peer(t.test)(y)[fields]))
      for (test in c("t", "welch")) {
        found <- row_tests(values, samples$arm, test, side, block = samples$subject)
        expect_close(found[c("estimate", "se", "df", "p")], expected, 1e-11, 1e-14)
      }
      ranked <- function(y) {
        unlist(suppressWarnings(peer(wilcox.test)(y))[c("statistic", "p.value")])
      }
      found <- row_tests(values, samples$arm, "wilcoxon", side, block = samples$subject)
      expect_close(found[c("statistic", "p")], by_row(values, ranked), 1e-11)
    }
  }
})

test_that("covariates and blocks equal lm(), and the F test equals anova()", {
  designs <- list(
    list(y ~ age + site, covariates = samples[c("age", "site")]),
    list(y ~ subject + age, covariates = samples["age"], block = samples$subject),
    list(y ~ site, block = samples$site),
    list(y ~ age + I(2 * age), covariates = cbind(samples$age, 2 * samples$age))
  )
  for (design in designs) {
    fit <- function(y, group) lm(update(design[[1]], paste("~ . +", group)), cbind(samples, y))
    run <- function(...) {
      suppressWarnings(
        do.call(row_tests, c(list(x, ...), design[-1])),
        classes = "selinf_warning_collinear"
      )
    }
    found <- run(samples$arm)
    expected <- by_row(x, function(y) coef(summary(fit(y, "arm")))["armlater", ])
    expect_close(found[c("estimate", "se", "statistic", "p")], expected, 1e-10)
    found <- run(samples$dose, "F")
    expected <- by_row(x, function(y) unlist(anova(fit(y, "dose"))["dose", c(1, 4, 5)]))
    expect_close(found[c("df_group", "statistic", "p")], expected, 1e-10)
  }
})

test_that("a row that lacks a level is tested on the levels that it has, or not at all", {
  gapped <- x[c(1, 3), ]
  gapped[1, samples$dose == "high"] <- NA
  gapped[2, samples$dose != "low"] <- NA
  expect_caution(found <- row_tests(gapped, samples$dose, "F"), "missing_rows")
  expect_close(found$p, c(anova(lm(gapped[1, ] ~ samples$dose))[1, 5], NA), 1e-10)
})

test_that("a huge mean, a nearly perfect fit and a constant row keep their digits", {
  noise <- x[1, ] - 5
  rows <- rbind(1e6 + noise, samples$age + 1e-5 * noise, 0.1)
  expect_caution(found <- row_tests(rows, samples$arm, covariates = samples["age"]), "missing_rows")
  exact <- row_tests(noise, samples$arm, covariates = samples["age"])
  expect_close(found$p, c(exact$p, exact$p, NA), 1e-8)
  expect_identical(found$se[3], 0)
})

test_that("the F tail holds far out, and the smallest p-values keep their ranks", {
  grid <- expand.grid(
    f = c(1e-3, 0.9, 4, 300, 1e7),
    first = c(1:5, 40, 999),
    df = c(1, 2.5, 30, 5e4)
  )
  expected <- with(grid, pf(f, first, df, lower.tail = FALSE, log.p = TRUE))
  # Base R loses digits of its own below 1e-300.
  known <- expected > -690
  expect_close(
    with(grid, rs_f_tails(f, as.double(first), df))[known],
    expected[known],
    1e-10,
    1e-12
  )
  group <- rep(1:2, each = 3000)
  strong <- rbind(a = rnorm(6000, 3 * group), b = rnorm(6000, 9 * group))
  expect_close(
    discover(row_tests(strong, group, "F"))$log_p,
    discover(row_tests(strong, group))$log_p,
    1e-10
  )
  ranked <- discover(row_tests(strong, group, "wilcoxon"))
  expect_close(ranked$log_p, log(2) + pnorm(-abs(ranked$table$z), log.p = TRUE), 1e-10)
})

test_that("moderated linear models and F tests equal limma's", {
  skip_without("limma")
  many <- paired_study(400)$x * sqrt(rchisq(400, 5))
  moderated <- function(formula) {
    fit <- limma::lmFit(many, model.matrix(formula, samples))
    do.call(
      limma::eBayes,
      c(list(fit), if ("legacy" %in% names(formals(limma::eBayes))) list(legacy = TRUE))
    )
  }
  found <- moderate(row_tests(many, samples$arm, covariates = samples[c("age", "site")]))
  expect_close(found$p, moderated(~ age + site + arm)$p.value[, "armlater"], 1e-6)
  found <- moderate(row_tests(many, samples$arm, block = samples$subject))
  expect_close(found$p, suppressWarnings(moderated(~ subject + arm))$p.value[, "armlater"], 1e-6)
  many <- many[complete.cases(many), ]
  found <- moderate(row_tests(many, samples$dose, "F", covariates = samples["age"]))
  expected <- limma::topTable(moderated(~ age + dose), 3:4, Inf, sort.by = "none")
  expect_close(found[c("statistic", "p")], expected[c("F", "P.Value")], 1e-6)
  expect_identical(summary(discover(found))$directional_bound, NA_real_)
})

test_that("samples that cannot be used are pointed out, and impossible designs are refused", {
  age <- replace(samples$age, 2, NA)
  expect_caution(
    found <- row_tests(x, samples$arm, covariates = data.frame(age)),
    "missing_samples"
  )
  expect_equal(found$p, row_tests(x[, -2], samples$arm[-2], covariates = data.frame(age[-2]))$p)
  expect_says(discover(found), "leave out 1 sample")
  expect_caution(
    row_tests(x[, -1], samples$arm[-1], block = samples$subject[-1]),
    "missing_samples"
  )
  expect_equal(
    row_tests(x, samples$arm, covariates = samples[24:1, "age", drop = FALSE]),
    row_tests(x, samples$arm, covariates = samples$age)
  )
  expect_refusal(row_tests(x, samples$arm, covariates = samples["arm"]), "design", "cannot be told")
  expect_refusal(row_tests(x, samples$arm, block = samples$arm), "design")
  expect_refusal(row_tests(x, samples$arm, block = 1:24), "design", "no pairs")
  expect_refusal(row_tests(x, samples$arm, "wilcoxon", covariates = samples["age"]), "design")
  expect_refusal(row_tests(x, samples$arm, "welch", block = samples$site), "design")
  expect_refusal(row_tests(x, block = samples$subject), "groups")
  expect_refusal(row_tests(x, samples$dose), "groups", '`test = "F"`')
  expect_refusal(row_tests(x, samples$dose, "F", "less"), "argument")
})

test_that("the tests do not depend on a covariate's type, or on a shift of it", {
  skip_if_not_installed("bit64")
  set.seed(20)
  group <- rep(0:1, each = 15)
  depth <- group * 3 + sample(0:4, 30, replace = TRUE)
  x <- outer(rep(1, 50), depth) + rnorm(1500)
  expected <- apply(x, 1, function(y) coef(summary(lm(y ~ depth + group)))["group", 4])
  forms <- list(depth, depth + 1.7e9, bit64::as.integer64(depth) + 1.7e9, .POSIXct(1.7e9 + depth))
  for (form in forms) {
    expect_close(row_tests(x, group, covariates = data.frame(form))$p, expected, 1e-8)
  }
  expect_caution(tests <- row_tests(x, group, covariates = cbind(depth, 2 * depth)), "collinear")
  expect_close(tests$p, expected, 1e-8)
  big <- bit64::as.integer64(sample(1000, 50))
  expect_equal(
    discover(expected, weights = big)$table,
    discover(expected, weights = as.double(big))$table
  )
})

test_that("a factor with more levels than the block gives what lm() gives, with gaps too", {
  withr::local_seed(37)
  samples <- data.frame(site = sample(gl(20, 3)), age = rnorm(60), day = sample(gl(3, 20)))
  group <- gl(2, 30)
  x <- replace(matrix(rnorm(600), 10), sample(600, 90), NA)
  found <- row_tests(x, group, block = samples$day, covariates = samples[c("site", "age")])
  expected <- apply(x, 1, function(y) {
    coef(summary(lm(y ~ site + age + day + group, samples)))["group2", ]
  })
  expect_equal(rbind(found$estimate, found$se, found$statistic, found$p), unname(expected))
})
