# AdaFilter's adjusted p-values, straight from their definition.
adafilter_by_definition <- function(p, u, step_up) {
  statistic <- function(rank) {
    apply(p, 1, function(row) {
      row <- sort(row)
      if (length(row) < u) NA else min(1, (length(row) - u + 1) * row[rank])
    })
  }
  s <- statistic(u)
  filter <- statistic(u - 1)
  scaled <- s * vapply(s, function(t) sum(filter <= t, na.rm = TRUE), 0)
  if (step_up) {
    ratios <- scaled / rank(s, "keep", "max")
    scaled <- vapply(s, function(t) if (is.na(t)) NA else min(ratios[which(s >= t)]), 0)
  }
  pmin(scaled, 1)
}

replicated_p <- function(...) discover_replicated(...)$table$p_adjusted

filtering_names <- c("adafilter", "adafilter_bonferroni", "cross_screen")

test_that("AdaFilter follows its definition, with ties and gaps, in any order of the rows", {
  set.seed(1)
  for (run in 1:30) {
    studies <- sample(2:5, 1)
    u <- 1 + sample.int(studies - 1, 1)
    p <- matrix(signif(mixed_p(200 * studies), sample(c(1, 8), 1)), 200)
    p[sample(length(p), 8)] <- NA
    shuffled <- sample(200)
    for (method in filtering_names[1:2]) {
      adjusted <- suppressWarnings(replicated_p(p, u, method))
      expect_close(adjusted, adafilter_by_definition(p, u, method == "adafilter"), 1e-14)
      expect_identical(suppressWarnings(replicated_p(p[shuffled, ], u, method)), adjusted[shuffled])
    }
  }
})

test_that("AdaFilter gives what its authors' package does", {
  peer <- readRDS(test_path("fixtures", "adaFilter.rds"))$output
  p <- pnorm(replication_input())
  for (method in names(peer)) {
    expect_close(sapply(2:4, replicated_p, p = p, method = method), peer[[method]], 1e-13)
  }
})

test_that("cross-screening gives what radjust does, with and without signs", {
  peer <- readRDS(test_path("fixtures", "radjust_sym.rds"))$output
  z <- replication_input()[, 1:2]
  ours <- list(
    unsigned = replicated_p(pnorm(z), method = "cross_screen", share = 0.7),
    signed = replicated_p(2 * pnorm(-abs(z)), method = "cross_screen", share = 0.7, sign = z)
  )
  for (name in names(ours)) {
    rows <- as.integer(as.character(peer[[name]]$name))
    expect_gt(length(rows), 20)
    expect_close(ours[[name]], replace(rep(1, 500), rows, peer[[name]]$r_value), 1e-9)
  }
})

test_that("with signs, AdaFilter tests each side at half the level", {
  z <- replication_input()
  z[1, ] <- c(9, -9, 9, -9)
  for (method in filtering_names[1:2]) {
    side <- function(z) adafilter_by_definition(pnorm(z), 3, method == "adafilter") <= 0.025
    found <- discover_replicated(2 * pnorm(-abs(z)), 3, method, sign = z)$table
    expect_identical(found$rejected, side(z) | side(-z))
    expect_identical(found$direction[found$rejected], ifelse(side(z), -1, 1)[found$rejected])
    expect_false(found$rejected[1])
  }
  expect_true(discover_replicated(2 * pnorm(-abs(z)), 3)$table$rejected[1])
})

test_that("logs give the same answer, and keep p-values that a double cannot hold", {
  logs <- pnorm(replication_input()[, 1:2], log.p = TRUE)
  for (method in filtering_names) {
    on_logs <- replicated_p(logs, method = method, scale = "log")
    expect_close(on_logs, replicated_p(exp(logs), method = method), 1e-11)
  }
  logs[1:2, ] <- c(-3000, -2500, -2000, -100)
  found <- discover_replicated(logs, method = "adafilter_bonferroni", scale = "log")$table
  expect_equal(found$log_p[1], -2000)
  expect_equal(found$log_p_adjusted[1], -2000 + log(2))
})

test_that("filtering finds far more full replications than the bounds do", {
  set.seed(1)
  p <- matrix(pnorm(-rnorm(40000, 3 * (1:10000 <= 100))), 10000)
  found <- discover_replicated(p, 4)$table$rejected
  expect_gt(sum(found[1:100]), 3 * sum(replicability(p)$u_max == 4))
  expect_lte(sum(found[-(1:100)]), 3)
})

test_that("only the default's guarantee is called asymptotic", {
  p <- pnorm(replication_input()[, 1:2])
  expect_says(discover_replicated(p), "asymptotically")
  expect_says(discover_replicated(p), format(signif(0.05 * sum(1 / 1:500), 2)))
  for (method in filtering_names[2:3]) {
    found <- expect_guarantee(discover_replicated(p, method = method))
    expect_no_match(printed(found), "asymptotic")
  }
  expect_says(found, "hold only at 0.05")
  expect_match(methods_text(found), "the cross-screening procedure")
})

test_that("a table of the best rows gets no guarantee, and one that keeps the filter's does", {
  set.seed(2)
  p <- matrix(pnorm(-rnorm(20000, 3 * (1:10000 <= 200))), 10000)
  whole <- discover_replicated(p)
  kept <- pmin(p[, 1], p[, 2]) <= 0.05
  part <- expect_guarantee(discover_replicated(p[kept, ], n = 10000))
  expect_identical(part$table$rejected, whole$table$rejected[kept])
  expect_no_guarantee(discover_replicated(p[p[, 1] < 0.001, ]), "picked_rows")
  best <- p[pmax(p[, 1], p[, 2]) < 0.05, ]
  expect_no_guarantee(discover_replicated(best, n = 10000), "picked_rows")
})

test_that("a study does not replicate itself", {
  p <- pnorm(replication_input())
  expect_no_guarantee(discover_replicated(cbind(p, signif(p[, 2], 2))), "shared_samples", "2 and 5")
})

test_that("claims that make no sense are refused", {
  p <- pnorm(replication_input())
  expect_refusal(discover_replicated(p, 1), "argument", "from 2 to 4")
  expect_refusal(discover_replicated(p, method = "cross_screen"), "argument", "two studies")
  expect_refusal(discover_replicated(p, share = 0.8), "argument", "cross_screen")
  expect_refusal(discover_replicated(p, sign = p[, 1:2]), "length")
  ratios <- exp(replication_input())
  expect_no_guarantee(discover_replicated(p, sign = ratios), "ratio_signs")
})

test_that("the plot marks the replicated features", {
  z <- replication_input()
  found <- discover_replicated(2 * pnorm(-abs(z)), sign = z)
  expect_draws(plot(found))
  expect_draws(plot(found, studies = c(4, 2)))
  expect_draws(plot(discover_replicated(pnorm(z))))
  expect_refusal(plot(found, studies = c(1, 5)), "argument")
  expect_refusal(plot(discover(prostate), "studies"), "plot")
})

test_that("ggplot2 draws the same studies", {
  skip_without("ggplot2")
  z <- replication_input()
  found <- discover_replicated(2 * pnorm(-abs(z)), sign = z)
  points <- ggplot2::autoplot(found, studies = 3:4)$data
  expect_equal(cbind(points$x, points$y), z[points$row, 3:4])
  expect_identical(points$kind == "found", found$rejected[points$row])
})
