# Westfall and Young's definitions, on a matrix whose first column holds the observed statistics.
by_definition <- function(statistics) {
  statistics[is.na(statistics)] <- Inf
  share <- function(values, t) mean(values >= if (is.finite(t)) t - 1e-10 * max(1, abs(t)) else t)
  observed <- statistics[, 1]
  raws <- t(apply(statistics, 1, function(row) vapply(row, share, 0, values = row)))
  step_down <- function(values, order) {
    later <- function(k) apply(values[order[k:length(order)], , drop = FALSE], 2, max)
    cummax(sapply(seq_along(order), function(k) share(later(k), values[order[k], 1])))[order(order)]
  }
  list(
    raw = raws[, 1],
    maxT = step_down(statistics, order(-observed)),
    minP = step_down(-raws, order(raws[, 1], -observed)),
    pooled = p.adjust(vapply(observed, share, 0, values = statistics), "BH")
  )
}

resampled_p <- function(...) {
  run <- function(method) suppressWarnings(discover_resampled(..., method = method))
  c(
    list(raw = run("maxT")$p),
    sapply(c("maxT", "minP", "pooled"), function(method) run(method)$p_adjusted, simplify = FALSE)
  )
}

all_orders <- function(labels) {
  if (length(labels) == 1) {
    return(list(labels))
  }
  firsts <- match(unique(labels), labels)
  unlist(
    lapply(firsts, function(i) lapply(all_orders(labels[-i]), function(rest) c(labels[i], rest))),
    FALSE
  )
}

set.seed(1)
x <- matrix(rnorm(40, 1), 5) + outer(c(3, 0, -2, 0, 1), rep(0:1, c(3, 5)))
x[2, 4] <- NA
x[3, ] <- round(x[3, ])

test_that("every design equals the definition, with gaps, ties and unequal blocks", {
  statistics_under <- function(labellings, ...) {
    sapply(labellings, function(group) suppressWarnings(row_tests(x, group, ...))$statistic)
  }
  two <- rep(1:2, c(3, 5))
  for (test in c("t", "welch")) {
    statistics <- statistics_under(all_orders(two), test)
    expect_close(resampled_p(x, two, test = test), by_definition(abs(statistics)), 1e-12)
    expect_close(
      resampled_p(x, two, test = test, alternative = "less"),
      by_definition(-statistics),
      1e-12
    )
  }
  block <- rep(1:2, c(5, 3))
  within <- function(group) {
    unlist(
      lapply(all_orders(group[1:5]), function(a) {
        lapply(all_orders(group[6:8]), function(b) c(a, b))
      }),
      FALSE
    )
  }
  three <- c(1, 2, 3, 3, 1, 2, 3, 3)
  expected <- by_definition(statistics_under(within(three), "F", block = block))
  expect_close(resampled_p(x, three, test = "F", block = block), expected, 1e-12)
  two <- c(1, 2, 2, 1, 2, 1, 2, 2)
  expected <- by_definition(statistics_under(within(two), block = block))
  expect_close(resampled_p(x, two, block = block, alternative = "greater"), expected, 1e-12)
  signs <- as.matrix(expand.grid(rep(list(c(1, -1)), 8)))
  flipped <- apply(signs, 1, function(sign) row_tests(sweep(x, 2, sign, `*`))$statistic)
  expect_close(resampled_p(x), by_definition(abs(flipped)), 1e-12)
  expect_close(
    resampled_p(flipped[, 1], resampled = flipped[, -1]),
    by_definition(abs(flipped)),
    1e-12
  )
  exact <- wilcox.test(x[1, ], alternative = "greater")$p.value
  expect_close(resampled_p(x, test = "wilcoxon", alternative = "greater")$raw[1], exact, 1e-12)
})

test_that("complete enumeration equals multtest, for each test and side", {
  skip_without("multtest")
  golub <- local(get(utils::data("golub", package = "multtest", envir = environment())))
  cases <- list(
    t = list(c(1:5, 28:32), rep(0:1, each = 5), test = "welch"),
    t.equalvar = list(c(1:6, 28:31), rep(0:1, c(6, 4))),
    wilcoxon = list(c(1:5, 28:32), rep(0:1, each = 5), test = "wilcoxon"),
    pairt = list(c(rbind(1:8, 28:35)), rep(0:1, 8), block = rep(1:8, each = 2)),
    f = list(c(1:3, 20:22, 28:30), rep(0:2, each = 3), test = "F"),
    blockf = list(c(rbind(1:4, 20:23, 28:31)), rep(0:2, 4), test = "F", block = rep(1:4, each = 3))
  )
  sides <- c(abs = "two.sided", upper = "greater", lower = "less")
  for (name in names(cases)) {
    case <- cases[[name]]
    values <- golub[c(1:40, 829), case[[1]]]
    for (side in names(sides)[if (endsWith(name, "f")) 1 else 1:3]) {
      found <- do.call(resampled_p, c(list(values), case[-1], alternative = sides[[side]]))
      peer <- function(run) {
        capture.output(table <- run(values, case[[2]], name, side, B = 0))
        table[order(table$index), ]
      }
      expected <- c(peer(multtest::mt.maxT)[c("rawp", "adjp")], peer(multtest::mt.minP)["adjp"])
      expect_close(found[1:3], expected, 1e-6)
    }
  }
})

test_that("draws follow the seed, on any number of threads and from any container", {
  set.seed(2)
  counts <- matrix(rpois(300 * 30, 0.5), 300) + outer(1:300 <= 9, rep(c(0, 2), 15))
  group <- rep(1:2, 15)
  run <- function(values, threads, seed = 1) {
    withr::local_options(selinf.threads = threads)
    sapply(c("maxT", "minP", "pooled"), function(method) {
      withr::with_seed(
        seed,
        suppressWarnings(discover_resampled(values, group, method, test = "wilcoxon"))$p_adjusted
      )
    })
  }
  expected <- run(counts, 1)
  expect_identical(run(counts, 2), expected)
  other <- run(counts, 2, seed = 2)
  expect_false(identical(other, expected))
  expect_close(other[, "maxT"], expected[, "maxT"], absolute = 0.025)
  skip_without("Matrix", "DelayedArray")
  expect_identical(run(Matrix::Matrix(counts, sparse = TRUE), 2), expected)
  expect_identical(run(DelayedArray::DelayedArray(counts), 2), expected)
})

test_that("it says when there are too few relabellings, and what it assumes", {
  expect_caution(few <- discover_resampled(x[, 1:6], rep(1:2, each = 3)), "few_relabellings")
  expect_says(few, "With 20 relabellings no p-value can be below 0.1")
  set.seed(1)
  many <- matrix(rnorm(500 * 20), 500) + outer(1:500 == 1, rep(c(0, 9), 10))
  expect_caution(discover_resampled(many, rep(1:2, 10), "minP", B = 200), "few_relabellings")
  hits <- expect_silent(discover_resampled(many, rep(1:2, 10), B = 200))
  expect_identical(which(hits$rejected), 1L)
  expect_says(hits, "FWER <= 0.05 under any dependence, if relabelling")
  expect_says(discover_resampled(x), "jointly symmetric")
  pooled <- discover_resampled(many, rep(1:2, 10), "pooled", B = 200)
  expect_says(pooled, "no proven guarantee")
  expect_says(confint(pooled), "no proven guarantee")
  expect_equal(confint(hits)$lower, confint(discover(row_tests(many, rep(1:2, 10)), "holm"))$lower)
  expect_refusal(sabayes(hits), "no_selection")
  expect_match(methods_text(hits), "from 200 relabellings")
  expect_draws(plot(hits))
  expect_refusal(discover_resampled(x, rep(1:2, 4), covariates = 1:8), "design", "`block`")
  expect_refusal(discover_resampled(1:3, resampled = x), "length")
})

test_that("a huge statistic still ties with its mirror image, and counts only on its own side", {
  noise <- c(0, 1, 0, 2, 0, 1, 0, 3)
  group <- rep(1:2, each = 4)
  for (test in c("t", "welch")) {
    for (shift in 10^(2:9)) {
      y <- noise + shift * group
      expect_close(resampled_p(y, group, test = test), rep(2 / 70, 4), 1e-12)
      expect_close(resampled_p(y, group, test = test, alternative = "less")$maxT, 1)
    }
  }
})

test_that("a row whose statistic is often undefined is pointed out", {
  sparse <- rbind(x, c(1, 2, NA, NA, NA, NA, 1.5, 3))
  group <- rep(1:2, c(3, 5))
  expect_caution(hits <- discover_resampled(sparse, group, test = "welch"), "undefined_statistics")
  expect_says(hits, 'The worst is "6"')
})
