informative <- function(m, seed = 1) {
  set.seed(seed)
  depth <- round(rexp(m), 1)
  z <- rnorm(m, 2.5 * sqrt(depth) * (runif(m) < 0.25))
  data.frame(depth, estimate = z, se = 1, p = 2 * pnorm(-abs(z)))
}

# The method as ?covariates states it, with matrices.
weights_by_definition <- function(p, covariate, folds = NULL) {
  m <- length(p)
  shuffle <- Reduce(function(power, i) (power * 48271) %% (2^31 - 1), 1:m, 1, accumulate = TRUE)[-1]
  folds <- folds %||% ((order(order(covariate, shuffle)) - 1) %% 10 + 1)
  count <- if (is.factor(covariate)) nlevels(covariate) else max(2, min(100, m %/% 50))
  stratum <- if (is.factor(covariate)) covariate else ceiling(count * (rank(covariate) - 0.5) / m)
  apart <- outer(1:count, 1:count, `-`)
  smoothers <- if (is.factor(covariate)) {
    lapply(c(1, 0.1, 0.01, 0), function(share) ifelse(apart == 0, 1, share))
  } else {
    lapply(c(Inf, 0.32 / 2^(0:5)), function(width) exp(-(apart / (count * width))^2 / 2))
  }
  counted_in <- function(rows) tabulate(stratum[rows], count)
  learnt <- lapply(sort(unique(folds)), function(k) {
    train <- folds != k
    tau <- min(0.5, (sum(p.adjust(p[train], "BH") <= 0.5) + 1) / (2 * sum(train)))
    prior <- (sum(train) + 1) / (sum(train & p <= tau) + 0.5)
    shares <- function(a, rows) {
      (a %*% counted_in(rows & p <= tau) + 1) / (a %*% counted_in(rows) + prior)
    }
    held_out <- function(j, a) {
      f <- shares(a, train & folds != j)
      sum(
        counted_in(folds == j & p <= tau) * log(f) + counted_in(folds == j & p > tau) * log(1 - f)
      )
    }
    scores <- sapply(smoothers, function(a) sum(sapply(unique(folds[train]), held_out, a)))
    best <- smoothers[[which.max(scores + 2 * (seq_along(scores) == 1))]]
    v <- (pmax(shares(best, train) - tau, 0)^1.25)[as.integer(stratum[!train])]
    list(tau = tau, w = if (any(v > 0)) 0.05 + 0.95 * v / mean(v) else v + 1)
  })
  list(
    w = unsplit(lapply(learnt, `[[`, "w"), folds),
    folds = folds,
    tau = min(sapply(learnt, `[[`, "tau"))
  )
}

test_that("the weights and the adjusted values follow their definition", {
  for (m in c(12, 140, 3000)) {
    tests <- informative(m, m)
    p <- tests$p
    cases <- list(
      list(covariate = tests$depth),
      list(covariate = droplevels(cut(tests$depth, c(-1, 0.3, 1, 9)))),
      list(covariate = tests$depth, folds = rep_len(1:4, m))
    )
    for (case in cases) {
      learnt <- do.call(weights_by_definition, c(list(p), case))
      hits <- do.call(discover, c(list(tests), case))
      expect_close(hits$table[c("weight", "fold")], learnt[c("w", "folds")], 1e-10)
      nulls <- function(rows) {
        (max(learnt$w[rows]) + sum(learnt$w[rows][p[rows] > 0.5])) / (length(rows) / 2)
      }
      adaptive <- learnt$w / ave(as.double(1:m), learnt$folds, FUN = nulls)
      censored <- function(w) p.adjust(ifelse(p > learnt$tau, 1, pmin(p / w, 1)), "BH")
      expected <- list(
        BH = censored(learnt$w),
        STS = censored(adaptive),
        bonferroni = pmin(m * p / learnt$w, 1),
        BY = p.adjust(pmin(p / learnt$w, 1), "BY")
      )
      for (method in names(expected)) {
        expect_close(do.call(p_adjust, c(list(p, method), case)), expected[[method]], 1e-10)
      }
    }
  }
})

tests <- informative(3000)
hits <- discover(tests, covariate = "depth")

test_that("a useful covariate finds more, at any level and on any scale", {
  expect_gt(hits$n_rejected, hits$n_unweighted)
  expect_says(
    hits,
    sprintf('Without weights from "depth", BH finds %d.', discover(tests)$n_rejected)
  )
  expect_says(hits, "if the covariate says nothing about a null p-value")
  expect_identical(discover(tests, alpha = 0.2, covariate = "depth")$p_adjusted, hits$p_adjusted)
  logs <- replace(-log10(tests$p), which.min(tests$p), 5000)
  adjusted <- p_adjust(logs, "BH", covariate = tests$depth, scale = "neg_log10")
  expect_close(adjusted[-which.max(logs)], -log10(hits$p_adjusted[-which.max(logs)]), 1e-10, 1e-12)
  expect_close(max(adjusted), 5000 - log10(3000 / hits$weights[which.max(logs)]), 1e-12)
  gapped <- rbind(NA, tests)
  expect_identical(discover(gapped, covariate = "depth")$p_adjusted, c(NA, hits$p_adjusted))
  both <- discover(rbind(tests, informative(500)), by = rep(1:2, c(3000, 500)), covariate = "depth")
  expect_identical(
    both$table[1:3000, c("p_adjusted", "weight")],
    hits$table[c("p_adjusted", "weight")]
  )
  expect_identical(discover(0.01, covariate = 3)$p_adjusted, 0.01)
  expect_identical(discover(numeric(), covariate = numeric())$n_rejected, 0L)
  for (result in list(hits, both, discover(tests, covariate = tests$depth > 1))) {
    expect_draws(plot(result))
    expect_draws(plot(result, "strata"))
  }
})

test_that("effect sizes afterwards claim only what holds, and know each row's cut-off", {
  expect_says(confint(hits), "no proven guarantee after selection by BH with these weights")
  expect_says(confint(hits, method = "FCR_BY"), "FCR <= 0.05")
  expect_says(confint(hits, method = "conditional"), "no proven guarantee")
  expect_says(sabayes(hits, "adaptive"), "no proven guarantee")
  expect_identical(hits$rejected, tests$p <= hits$cutoffs)
  limits <- qnorm(hits$cutoffs[hits$rejected] / 2, lower.tail = FALSE)
  expect_equal(
    sabayes(hits)$mean,
    sabayes(tests[hits$rejected, ], selection = select_abs(limits))$mean
  )
  expect_match(methods_text(hits), "Ignatiadis N")
})

test_that("the result itself, a partial family and other misuses are refused", {
  for (covariate in list(
    "estimate",
    "p",
    abs(tests$estimate),
    -log(tests$p),
    p.adjust(tests$p, "BH"),
    tests$p < 0.05
  )) {
    expect_refusal(discover(tests, covariate = covariate), "covariate")
  }
  verdicts <- ifelse(tests$p < 0.05, ifelse(tests$estimate > 0, "up", "down"), "neither")
  expect_refusal(discover(tests, covariate = verdicts), "covariate")
  expect_refusal(discover(tests[1:12, ], covariate = -log(tests$p[1:12])), "covariate")
  expect_refusal(discover(tests, covariate = "depth", folds = tests$p < 0.05), "covariate")
  size <- exp(runif(2000, 3, 9))
  expect_silent(discover(2 * pnorm(-abs(rnorm(2000, 0.4 * sqrt(size)))), covariate = size))
  expect_refusal(discover(swirl, covariate = "se"), "covariate")
  expect_refusal(discover(tests, covariate = replace(tests$depth, 5, NA)), "value", "position 5")
  expect_refusal(discover(tests, n = 4000, covariate = "depth"), "family_size")
  expect_refusal(discover(tests, "holm", covariate = "depth"), "weights", '"BH"')
  expect_refusal(discover(tests, weights = tests$depth, covariate = "depth"), "weights")
  expect_refusal(discover(tests, covariate = "width"), "column")
  expect_refusal(discover(tests, folds = 1:3000), "argument")
  gwas <- small_gwas(2000)
  expect_caution(discover(gwas, covariate = "BP"), "correlated_folds")
  expect_silent(discover(gwas, covariate = "BP", folds = "CHR"))
  expect_silent(discover(gwas, covariate = "se"))
  x <- matrix(rnorm(500 * 80), 500) * rexp(500)
  expect_silent(discover(row_tests(x, gl(2, 40)), covariate = apply(x, 1, sd)))
  few <- x[, 1:8]
  moderated <- moderate(row_tests(few, gl(2, 4)))
  expect_caution(discover(moderated, covariate = apply(few, 1, sd)), "moderated_covariate")
})
