# The definitions, with every distribution function evaluated at every point.
brute_force <- function(tests, method, a, n = nrow(tests)) {
  order <- order(tests$p)
  p <- tests$p[order]
  cdf <- function(t) {
    c(
      sapply(tests$support[order], function(s) max(0, s[s <= t * (1 + 1e-10)])),
      rep(t, n - length(p))
    )
  }
  odds <- function(t) cdf(t) / (1 - cdf(t))
  top <- function(terms, k) {
    sum(if (startsWith(method, "A")) sort(terms, decreasing = TRUE)[1:(n - k + 1)] else terms)
  }
  if (endsWith(method, "SU")) {
    tau <- max(0, Filter(function(t) mean(odds(t)) <= a, unique(unlist(tests$support))))
    passing <- Filter(
      function(k) p[k] <= tau && top(cdf(p[k]) / (1 - cdf(tau)), k) <= a * k,
      seq_along(p)
    )
    return(tests$p <= max(-1, p[passing]))
  }
  raw <- sapply(seq_along(p), function(k) {
    switch(
      method,
      DBH = sum(cdf(p[k])) / k,
      DBL = (n - k + 1) / n * -expm1(sum(log1p(-cdf(p[k])[k:n]))),
      top(odds(p[k]), k) / k
    )
  })
  pmin(1, if (method == "DBH") rev(cummin(rev(raw))) else cummax(raw))[order(order)]
}

test_that("every method follows its definition, and its cut-off agrees", {
  for (seed in 1:12) {
    tests <- fisher_tests(
      seeded_tables(sample(c(1, 3, 25), 1), seed, 3:14),
      c("two.sided", "greater")[seed %% 2 + 1]
    )
    a <- runif(1, 0.02, 0.4)
    for (method in c("DBH", "DBL", "HSD", "AHSD")) {
      for (n in nrow(tests) + c(0, 4)) {
        expect_close(
          p_discrete_adjust(tests, method = method, n = n),
          brute_force(tests, method, a, n),
          1e-10
        )
      }
    }
    for (method in c("HSU", "AHSU")) {
      expect_identical(discover(tests, method, a)$table$rejected, brute_force(tests, method, a))
    }
    for (method in c("DBH", "HSD", "AHSD", "HSU", "AHSU")) {
      found <- discover(tests, method, a, nrow(tests) + seed %% 3)
      expect_identical(tests$p <= found$cutoff * (1 + 1e-10), found$table$rejected)
    }
  }
})

test_that("the peers' output reproduces", {
  peer <- stored("DiscreteTests")
  ours <- with(
    discrete_mtp_settings,
    Map(p_discrete_adjust, list(peer$p), list(peer$supports), method, cutoff)
  )
  for (case in seq_along(ours)) {
    expect_close(ours[[case]], stored("discreteMTP")[[case]], 1e-8, 1e-12)
  }
  for (method in names(stored("DiscreteFDR"))) {
    theirs <- stored("DiscreteFDR")[[method]]
    found <- discover(fisher_tests(seeded_tables(80, 13), "greater"), method, 0.1)
    expect_setequal(which(found$table$rejected), theirs$rejected)
    expect_close(found$table$p_adjusted, theirs$adjusted %||% rep(NA, 80), 1e-8)
    expect_close(critical_values(found, 1:79), theirs$critical[1:79], 1e-8)
    expect_draws(plot(found))
  }
})

test_that("the hospitals reproduce Heller's tables", {
  tests <- fisher_tests(hospitals, "less")
  check <- function(values, ...) expect_equal(round(values, 3), c(...))
  check(tests$mid_p, 0, 0, 0.005, 0.006, 0.017, 0.039, 0.062, 0.267, 0.411, 0.834)
  check(p_discrete_adjust(tests), 0, 0.004, 0.023, 0.023, 0.070, 0.119, 0.135, 0.486, 0.617, 0.914)
  check(
    p_discrete_adjust(tests, method = "BHmidp"),
    0,
    0.002,
    0.014,
    0.014,
    0.035,
    0.064,
    0.089,
    0.333,
    0.457,
    0.834
  )
  mid <- discover(tests, "BHmidp")
  expect_equal(c(discover(tests)$n_rejected, mid$n_rejected, mid$cutoff), c(4, 5, NA))
  expect_says(mid, "no proven guarantee")
  expect_draws(plot(mid))
})

test_that("Tarone's filter drops the tests that could never be small", {
  tests <- binomial_tests(c(2, 12, 1, 10), c(2, 12, 3, 12), alternative = "greater")
  expect_equal(p_discrete_adjust(tests, tarone = 0.05), c(1, 2 * tests$p[2], 1, tests$p[4]))
  found <- discover(tests, "holm", tarone = 0.05)
  expect_equal(c(found$n, found$n_rejected, found$cutoff), c(4, 2, 0.05))
  expect_says(found, "2 tests could not have reached")
})

test_that("p-values match their supports within tolerance, and stay aligned past NA", {
  supports <- list(c(0.01, 0.5, 1), NULL, c(0.02, 1))
  adjusted <- expect_silent(p_discrete_adjust(
    c(a = 0.01 - 1e-15, b = NA, c = 0.02 + 1e-15),
    supports,
    "DBH"
  ))
  expect_equal(adjusted, c(a = 0.01, b = NA, c = 0.015))
  expect_refusal(p_discrete_adjust(c(0.3, NA, 1), supports, "DBH"), "support", "position 1")
  expect_refusal(p_discrete_adjust(0.5, list(c(1, 0.5)), "DBH"), "support", "increasing")
  expect_refusal(discover(mouse_strains, "HSD"), "argument", "fisher_tests()")
})
