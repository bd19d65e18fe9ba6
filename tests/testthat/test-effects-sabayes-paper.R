# The examples of Yekutieli (2012), with their values recomputed to seven digits.

example_prior <- prior_mixture(prior_laplace(10), prior_laplace(1), weights = c(0.9, 0.1))
shape <- function(posterior) t(as.data.frame(posterior)[c("mode", "mean", "lower", "upper")])

test_that("Examples 2.1 and 2.2 reproduce", {
  means <- sapply(c(1, 0, 0.5), function(g2) {
    sabayes(
      1,
      prior_hierarchical(sqrt(1 - g2), sqrt(g2)),
      select_above(0),
      se = 1,
      effect = "mixed"
    )$mean
  })
  expect_close(means, c(0.5, 0.09032863, 0.3300892), absolute = 1e-6)
  # The sum of the two effects is independent of the selection, which acts on their difference.
  second <- function(g2, effect) {
    difference <- sabayes(
      2,
      prior_normal(0, sqrt(2 * g2)),
      select_above(0),
      se = sqrt(8),
      effect = effect
    )$mean
    (difference + 2 * (4 - 2 * g2) / (12 - 2 * g2)) / 2
  }
  found <- c(second(1, "random"), second(0.5, "mixed"), second(1, "fixed"), second(0.5, "fixed"))
  expect_close(found, c(0.4, 0.3838384, 0.1626122, 0.255189), absolute = 1e-6)
})

test_that("Examples 3.2 and 3.9 reproduce", {
  y <- c(3.40, 5.59)
  check <- function(posterior, ...) expect_close(shape(posterior), c(...), absolute = 1e-5)
  check(
    sabayes(y, selection = select_all(), se = 1),
    3.4,
    3.4,
    1.440036,
    5.359964,
    5.59,
    5.59,
    3.630036,
    7.549964
  )
  check(
    sabayes(y, example_prior, se = 1),
    0,
    1.684413,
    -0.1111937,
    4.197523,
    4.59,
    4.588813,
    2.625557,
    6.54985
  )
  check(
    sabayes(y, selection = select_abs(3.111), se = 1),
    0.7378288,
    1.882299,
    -0.03920149,
    4.641633,
    5.570483,
    5.488122,
    3.260356,
    7.525647
  )
  mixed <- sabayes(c(3.4, 4.5, 5.59), example_prior, select_abs(3.111), se = 1, effect = "mixed")
  check(
    mixed,
    0,
    0.2104652,
    -0.1868476,
    2.59897,
    0,
    2.125566,
    -0.1035811,
    5.227939,
    4.59,
    4.548304,
    2.439688,
    6.545929
  )
  expect_close(mixed$prob_negative, c(0.314159, 0.1135222, 0.002139081), absolute = 1e-6)
})

test_that("the risks and rules of Examples 3.6 to 3.9 reproduce", {
  risk <- function(a, ...) sabayes_risk(example_prior, select_abs(a), 1, ...)
  expect_close(
    c(risk(3.111), risk(2.915), risk(3.111, effect = "mixed")),
    c(0.069999, 0.1003074, 0.3008924),
    absolute = 1e-6
  )
  rule <- function(risk, ...) sabayes_rule(example_prior, 1, risk, ...)$threshold
  expect_close(
    c(rule(0.1), rule(0.2, effect = "mixed"), rule(0.1, effect = "mixed")),
    c(2.916827, 5.532141, 7.98932),
    absolute = 1e-5
  )
  losses <- sabayes(c(0, 3.111, 3.472, 3.437031), example_prior, se = 1)$prob_negative
  expect_close(losses, c(0.5, 0.1651517, 0.09369143, 0.1), absolute = 1e-6)
  expect_equal(sabayes_risk(example_prior, select_loss(0.1), 1), risk(3.437031), tolerance = 1e-6)
})

test_that("the swirl analysis of section 5 reproduces", {
  genes <- moderate(swirl)
  expect_close(
    c(4 * genes$se_prior[1]^2, genes$df_prior[1], genes$statistic[6239]),
    c(0.0518933, 4.024394, -4.510373),
    1e-6
  )
  hits <- discover(genes, alpha = 0.1)
  expect_equal(hits$n_rejected, 245)
  expect_close(min(abs(genes$statistic[hits$table$rejected])), 4.479147, 1e-6)
  prior <- prior_laplace(8.5)
  expect_close(sabayes_risk(prior, select_abs(4.479), genes), 0.02387913, absolute = 1e-6)
  by_statistic <- sabayes_rule(prior, genes)
  expect_close(by_statistic$threshold, 2.644347, absolute = 1e-5)
  expect_equal(c(by_statistic$n_selected, nrow(predict(select_abs(2.64), genes))), c(1120, 1124))
  expect_caution(by_loss <- sabayes_rule(prior, genes, by = "loss"), "strong_dropped")
  expect_close(by_loss$threshold, 0.08816099, absolute = 1e-5)
  counts <- sapply(c(0.05, 0.088), function(a) {
    nrow(suppressWarnings(predict(select_loss(a, prior), genes)))
  })
  expect_equal(counts, c(547, 1240))

  check <- function(posterior, ...) {
    expect_close(c(shape(posterior), posterior$prob_wrong_sign), c(...), absolute = 2e-6)
  }
  gene <- genes[6239, ]
  check(
    sabayes(gene, selection = select_all()),
    -0.4345145,
    -0.4345145,
    -0.6621544,
    -0.2068746,
    0.001369886
  )
  check(sabayes(gene, prior), -0.3594978, -0.3134162, -0.5393907, -0.01208853, 0.01970842)
  check(
    sabayes(gene, selection = select_abs(4.479)),
    -0.280038,
    -0.2597004,
    -0.5416263,
    0.02038441,
    0.0365885
  )
  check(
    sabayes(gene, selection = select_abs(2.64)),
    -0.4165416,
    -0.3669983,
    -0.6326407,
    -0.02340373,
    0.016554
  )
  expect_draws(plot(by_loss, genes, compare = by_statistic))
})
