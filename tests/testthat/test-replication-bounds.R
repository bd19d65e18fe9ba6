studies <- t2d[c("id", "WTCCC1", "WTCCC2", "DGI", "Fusion")]

test_that("each conjunction follows its definition, on every scale", {
  set.seed(1)
  p <- matrix(replace(mixed_p(200), sample(200, 30), NA), 40)
  definitions <- list(
    fisher = function(p) pchisq(-2 * sum(log(p)), 2 * length(p), lower.tail = FALSE),
    simes = function(p) min(length(p) * p / seq_along(p)),
    bonferroni = function(p) min(1, length(p) * p),
    stouffer = function(p) pnorm(sum(qnorm(p)) / sqrt(length(p)))
  )
  for (method in names(definitions)) {
    at <- function(row, u) {
      if (sum(!is.na(row)) < u) NA else definitions[[method]](sort(row)[u:sum(!is.na(row))])
    }
    expected <- sapply(1:5, function(u) apply(p, 1, at, u))
    expect_close(partial_conjunction(p, 1:5, method), expected, 1e-12)
    expect_close(
      10^-partial_conjunction(-log10(p), 1:5, method, scale = "neg_log10"),
      expected,
      1e-12
    )
    expect_equal(
      partial_conjunction(p, 2, method, missing = "one"),
      partial_conjunction(replace(p, is.na(p), 1), 2, method)
    )
  }
  expect_identical(partial_conjunction(c(0, 0.4, 0.7)), 0)
  for (logs in list(log(c(1e-200, 1e-200)), rep(-3000, 500), rep(-1, 2000))) {
    expect_close(
      partial_conjunction(logs, scale = "log"),
      pchisq(-2 * sum(logs), 2 * length(logs), lower.tail = FALSE, log.p = TRUE),
      1e-11
    )
  }
})

test_that("weighted Fisher is exact, and stable at equal and nearly equal weights", {
  p <- c(0.01, 0.2, 0.03)
  pair <- function(i, w) {
    x <- -sum(w[i] * log(p[i]))
    exp(-x / w[i[1]]) +
      integrate(
        function(e) dexp(e) * exp(-(x - w[i[1]] * e) / w[i[2]]),
        0,
        x / w[i[1]],
        rel.tol = 1e-12
      )$value
  }
  for (w in list(c(1, 2, 5), c(1, 1, 3), c(1, 1.001, 0.999))) {
    expect_close(partial_conjunction(p, 2, weights = w), max(combn(3, 2, pair, w = w)), 1e-10)
  }
  for (logs in list(log(p), rep(-0.5, 12), -1000 * 1:40)) {
    for (gap in c(0, 1e-13)) {
      weighted <- partial_conjunction(logs, weights = 2 + gap * seq_along(logs), scale = "log")
      expect_close(weighted, partial_conjunction(logs, scale = "log"), 1e-10)
    }
  }
  expect_refusal(partial_conjunction(rep(0.1, 30), 15, weights = 1:30), "limit", "10,000")
})

test_that("opposite signs do not replicate", {
  expect_equal(partial_conjunction(c(1e-9, 1e-8), 2, sign = c(0.2, 0.1)), 1e-8)
  expect_equal(partial_conjunction(c(1e-9, 1e-8), 2, sign = c(2, -0.1)), 1)
  expect_equal(
    replicability(rbind(c(1e-9, 1e-8), c(1e-9, 1e-8)), sign = rbind(c(-1, -1), c(1, -1)))$u_max,
    2:1
  )
  expect_refusal(partial_conjunction(c(0.1, 0.2), sign = c(1, NA)), "value")
})

test_that("Tables 2 and 3 of the diabetes study reproduce", {
  combined <- partial_conjunction(studies, 1:4)
  expect_close(combined["FTO", ], c(4.4e-13, 5.0e-7, 0.0275, 0.25), 0.02)
  expect_close(combined["TCF7L2", ], c(1.49e-47, 4.42e-19, 1.4e-8, NA), 0.005)
  expect_equal(
    unname(apply(combined[, 1:3], 2, function(p) discover(p, n = 4e5)$n_rejected)),
    c(8, 2, 1)
  )
  bounds <- replicability(studies, n = 4e5)
  expect_identical(bounds$u_max, c(2L, 2L, 1L, 2L, 0L, 1L, 1L, 3L, 1L, 0L))
  expect_close(
    bounds$p_adjusted[c(8, 4, 2, 1, 6, 9, 3, 7)],
    c(7.0e-4, 0.00376, 0.0211, 0.0251, 2.14e-8, 4.77e-5, 1.12e-4, 0.00945),
    0.005
  )
  expect_says(bounds, "4 with u_max = 1, 3 with u_max = 2 and 1 with u_max = 3")
  expect_draws(plot(bounds))
  expect_draws(plot(replicability(matrix(0.5, 2, 2))))
  expect_equal(replicability(rbind(c("1e-500", "1e-400")))$log_p, -400 * log(10))
})

test_that("r-values match the published table and radjust", {
  r <- function(share) r_values(hippocampus$primary, hippocampus$follow_up, 2.5e6, share)
  expect_equal(
    c(r(0.8), r(0.5), r(0.2)),
    c(
      1,
      1,
      0.034375,
      0.034375,
      0.05,
      1,
      0.5,
      0.0275,
      0.055,
      0.08,
      0.875,
      0.3125,
      0.06875,
      0.1375,
      0.2
    )
  )
  ours <- with(
    c(follow_up_input(), follow_up_settings),
    Map(
      function(share, l00, any) {
        r_values(p1, p2, 1e5, share, l00, if (any) "any_primary" else "independent")
      },
      share,
      l00,
      any
    )
  )
  expect_close(ours, stored("radjust"), absolute = 1e-4)
  expect_refusal(r_values(0.1, 0.1), "argument", "`n`")
  expect_equal(r_values(c(a = 1e-4, b = 0.1), c(0.01, NA), 10), c(a = 0.02, b = NA))
})

test_that("r-values are the least levels at which the procedure replicates", {
  set.seed(2)
  for (run in 1:40) {
    p1 <- signif(10^-runif(15, 2, 7), 1)
    p2 <- signif(runif(15)^4, 1)
    a <- runif(1, 0, 0.5)
    passing <- function(r) {
      p1 <= r * a * 0.6 / (1 - 0.7 * (1 - 0.4 * a)) / 2000 & p2 <= r * a * 0.4 / 15
    }
    expect_identical(
      r_values(p1, p2, 2000, 0.6, 0.7) <= a,
      passing(max(0, Filter(function(r) sum(passing(r)) >= r, 1:15)))
    )
  }
})

test_that("a strong study of the other sign counts against Stouffer's sum by its z-value", {
  for (log_p in list(log(c(1e-30, 1e-30, 1e-30, 1e-20)), c(-1200, -1200, -1200, -900))) {
    z <- vapply(
      log_p - log(2),
      function(x) uniroot(function(z) pnorm(-z, log.p = TRUE) - x, c(0, 99), tol = 1e-13)$root,
      0
    )
    signs <- c(1, 1, 1, -1)
    for (w in list(NULL, c(1, 2, 1, 2))) {
      expected <- log(2) +
        pnorm(-sum((w %||% 1) * signs * z) / sqrt(sum(rep_len(w %||% 1, 4)^2)), log.p = TRUE)
      expect_close(
        partial_conjunction(log_p, 1, "stouffer", sign = signs, weights = w, scale = "log"),
        expected,
        1e-10
      )
      if (log_p[1] > -700) {
        expect_close(
          partial_conjunction(exp(log_p), 1, "stouffer", sign = signs, weights = w),
          exp(expected),
          1e-9
        )
      }
    }
  }
})

test_that("Fisher's combination keeps its digits on the log scale near 1", {
  for (log_p in list(c(-1e-9, -1e-9), c(-0.1, -0.5, -0.3), c(-0.5, -0.6))) {
    expected <- pchisq(-2 * sum(log_p), 2 * length(log_p), lower.tail = FALSE, log.p = TRUE)
    expect_close(partial_conjunction(log_p, scale = "log"), expected, 1e-13)
  }
})

test_that("with one study left, every method gives its p-value exactly", {
  largest <- c(0.05, 0.01, 0.1)
  for (method in c("fisher", "simes", "bonferroni", "stouffer")) {
    expect_identical(partial_conjunction(cbind(0.001, largest), 2, method), largest)
  }
})

test_that("all the conjunctions of many studies are those of their definitions", {
  withr::local_seed(36)
  p <- matrix(runif(6 * 300)^c(1, 1, 2, 5, 30, 0.2), 6)
  p[2, ] <- round(p[2, ], 1) + 1e-3 - 2e-3 * (p[2, ] > 0.9)
  definitions <- list(
    fisher = function(p) pchisq(-2 * sum(log(p)), 2 * length(p), lower.tail = FALSE, log.p = TRUE),
    simes = function(p) log(min(p * length(p) / seq_along(p))),
    bonferroni = function(p) log(min(length(p) * p[1], 1)),
    stouffer = function(p) pnorm(sum(qnorm(p)) / sqrt(length(p)), log.p = TRUE)
  )
  for (method in names(definitions)) {
    of_row <- function(row) vapply(1:300, function(u) definitions[[method]](sort(row)[u:300]), 0)
    expected <- t(apply(p, 1, of_row))
    logs <- unname(partial_conjunction(log(p), 1:300, method, scale = "log"))
    expect_true(all(abs(logs - expected) <= 1e-9 * abs(expected) + 1e-15), label = method)
    plain <- unname(partial_conjunction(p, 1:300, method))
    expect_true(all(abs(plain - exp(expected)) <= 1e-10 * plain + 1e-300), label = method)
    expect_identical(plain[, 77], partial_conjunction(p, 77, method))
  }
})
