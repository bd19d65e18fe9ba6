test_that("the shared methods match stats::p.adjust", {
  set.seed(1)
  m <- 3e5
  families <- list(
    mixed_p(50),
    mixed_p(m),
    round(runif(m), 2),
    pmin(1, 2 * runif(m)),
    0.3 + 1e-9 * runif(m),
    c(runif(m / 2), 1e-4 + 1e-13 * runif(m)),
    sort(runif(m)),
    replace(runif(m), 1:1e5, NA),
    runif(m)^80
  )
  for (p in families) {
    for (method in c("BH", "holm", "hochberg", "bonferroni")) {
      expect_true(identical(p_adjust(p, method), p.adjust(p, method)))
    }
    expect_close(p_adjust(p, "BY"), p.adjust(p, "BY"), 1e-13)
    expect_close(
      p_adjust(head(p, 400), "hommel", 500),
      p.adjust(head(p, 400), "hommel", 500),
      1e-13
    )
  }
})

test_that("any valid call of stats::p.adjust works", {
  p <- c(a = 0.01, b = NA, c = 0.04)
  calls <- list(
    list(p),
    list(p, "bonf"),
    list(p, NULL),
    list(p, p.adjust.methods),
    list(method = "fdr", n = 7L, p = p),
    list(p, "BH", 7.5),
    list(0:1),
    list(NA),
    list(NULL),
    list(c("0.01", "0.2")),
    list(list(a = 0.1, b = 0.2)),
    list(p, meth = "n")
  )
  for (call in calls) {
    expect_identical(do.call(p_adjust, call), do.call(p.adjust, call))
  }
})

test_that("the published examples reproduce", {
  counts <- c(
    bonferroni = 1,
    holm = 1,
    hochberg = 1,
    hommel = 1,
    sidak = 1,
    sidak_sd = 1,
    BH = 9,
    BY = 0,
    BL = 1,
    ABH = 15,
    BKY = 12,
    GBS = 1,
    STS = 13,
    BR = 11
  )
  expect_equal(
    sapply(names(counts), function(method) discover(mouse_strains, method)$n_rejected),
    counts
  )
  nulls <- sapply(c("ABH", "BKY", "STS"), function(method) {
    discover(mouse_strains, method)$effective_size
  })
  expect_equal(unname(nulls), c(5, 1.05 * (17 - 8), 6))
  expect_equal(
    round(p_adjust(c(0.0130, 0.0142, 0.0191, 0.1986), "BH"), 4),
    c(0.0255, 0.0255, 0.0255, 0.1986)
  )

  right <- pnorm(prostate$z, lower.tail = FALSE)
  expect_equal(discover(right, "bonferroni")$n_rejected, 4)
  expect_equal(round(-qnorm(discover(right, "bonferroni")$cutoff), 2), 4.31)
  expect_equal(
    c(discover(right, "holm", 0.1)$n_rejected, discover(right, "BH", 0.1)$n_rejected),
    c(6, 27)
  )
  expect_equal(
    c(discover(prostate, alpha = 0.1)$n_rejected, discover(prostate)$n_rejected),
    c(59, 21)
  )
  expect_equal(discover(prostate, "BR", 0.1, lambda = 0.1)$n_rejected, 57)

  expect_close(sort(p_adjust(t2d$WTCCC1, "BH", 4e5)), c(2.68e-7, 0.004, 0.72, rep(1, 7)), 1e-12)
  expect_close(sort(p_adjust(t2d$DGI, "BH", 4e5))[1:4], c(9.2e-26, 3.4e-4, 0.0072, 0.01), 1e-12)
})

test_that("weights follow their definitions", {
  set.seed(2)
  for (run in 1:40) {
    p <- mixed_p(12)
    raw <- rexp(12) * c(0, rep(1, 11))
    w <- raw / mean(raw)
    a <- runif(1, 0, 0.4)
    for (method in c("bonferroni", "BH", "BY")) {
      expect_close(p_adjust(p, method, weights = raw), p.adjust(pmin(p / w, 1), method), 1e-13)
    }
    standing <- rep(TRUE, 12)
    for (step in 1:12) {
      standing <- standing & !(p <= a * w / sum(w[standing]) & w > 0)
    }
    expect_identical(p_adjust(p, "holm", weights = raw) <= a, !standing)
    expect_identical(
      p_adjust(p, "BH", importance = raw) <= a,
      step_up(p, a * cumsum(w[order(p)]) / 12)
    )
    expect_close(
      exp(p_adjust(log(p), weights = raw, scale = "log")),
      p_adjust(p, weights = raw),
      1e-12
    )
  }
})

test_that("weights with a larger family need a choice", {
  p <- c(0.001, 0.002, NA)
  expect_refusal(p_adjust(p, n = 4, weights = c(3, 1, NA)), "weights", "rescale")
  for (method in c("holm", "BH")) {
    expect_equal(
      p_adjust(p, method, 4, weights = c(3, 1, NA), rescale = TRUE)[1:2],
      p_adjust(c(p[1:2], 1, 1), method, weights = c(1.5, 0.5, 1, 1))[1:2]
    )
    expect_equal(
      p_adjust(p, method, 4, weights = c(2, 1, NA), rescale = FALSE)[1:2],
      p_adjust(c(p[1:2], 1, 1), method, weights = c(2, 1, 0.5, 0.5))[1:2]
    )
  }
  expect_refusal(p_adjust(p, n = 4, weights = c(4, 1, 1), rescale = FALSE), "weights", "at most")
  expect_refusal(p_adjust(p, weights = c(1, -1, 1)), "weights", "position 2")
  expect_refusal(p_adjust(p, weights = c(0, 0, 1)), "weights")
  expect_refusal(p_adjust(p, "BKY", weights = 1:3), "weights")
  expect_refusal(p_adjust(p, weights = 1:2), "length")
  expect_identical(p_adjust(c(0, 0), weights = 0:1), c(1, 0))
})
