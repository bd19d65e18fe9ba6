test_that("families follow Benjamini and Bogomolov's two steps", {
  set.seed(1)
  for (run in 1:60) {
    p <- mixed_p(40, runif(1))
    family <- list(
      sample(8, 40, TRUE),
      sample(letters[1:8], 40, TRUE),
      factor(sample(8, 40, TRUE), 0:9)
    )[[run %% 3 + 1]]
    a <- runif(1, 0, 0.5)
    simes <- sapply(split(p, family, drop = TRUE), function(p) min(p.adjust(p, "BH")))
    selected <- textbook_bh(simes, a)
    expected <- ave(p, family, FUN = function(p) p.adjust(p, "BH")) <= a * mean(selected) &
      selected[as.character(family)]
    found <- discover_families(p, family, a)
    expect_identical(found$table$rejected, unname(expected))
    expect_setequal(
      as.character(found$families$family[found$families$selected]),
      names(which(selected))
    )
  }
  found <- discover_families(data.frame(p = c(0.001, NA, NA), tissue = c("a", "a", "b")), "tissue")
  expect_equal(found$table$p_adjusted, c(0.001, NA, NA))
  expect_says(found, "Selected 1 of 1 family")
  expect_draws(plot(found))
})

test_that("a tree is tested from the top down", {
  set.seed(2)
  for (run in 1:30) {
    above <- c(NA, NA, sapply(3:30, function(i) sample(i - 1, 1)))
    p <- stats::setNames(mixed_p(30, 0.8), paste0("n", 1:30))
    tested <- rejected <- logical(30)
    for (node in c(NA, 1:30)) {
      if (!is.na(node) && !rejected[node]) {
        next
      }
      children <- which(above %in% node)
      tested[children] <- TRUE
      rejected[children] <- textbook_bh(p[children], 0.1)
    }
    shuffle <- sample(30)
    found <- discover_tree(p[shuffle], names(p)[above][shuffle], 0.1)
    expect_identical(found$table$rejected, rejected[shuffle])
    expect_identical(found$table$tested, tested[shuffle])
    if (any(rejected)) {
      expect_equal(
        found$fdr_estimate,
        0.1 * (sum(rejected) + length(unique(above[tested]))) / (sum(rejected) + 1)
      )
    }
  }
  expect_says(found, "FDR <= 0.288")
  expect_draws(plot(found))
})

test_that("a broken tree is refused, and a very deep one is not", {
  p <- c(a = 0.01, b = 0.01, c = 0.01)
  expect_refusal(discover_tree(p, c(NA, "c", "b")), "tree", "cycle")
  expect_refusal(discover_tree(p, c(NA, "a", "%s")), "tree", '"%s"')
  expect_refusal(discover_tree(c(p, a = 0.1), rep(NA, 4)), "tree", "distinct")
  expect_identical(
    discover_tree(replace(p, 2, NA), c(NA, "a", "b"))$table$tested,
    c(TRUE, FALSE, FALSE)
  )
  chain <- discover_tree(rep(0.01, 1e6), c(2:1e6, NA))
  expect_equal(c(chain$n_rejected, chain$table$depth[1]), c(1e6, 1e6))
  expect_draws(plot(chain))
})

test_that("pairwise tests match base R in an unbalanced design", {
  fit <- aov(weight ~ feed, chickwts)
  pairs <- function(...) pairwise_tests(chickwts$weight, chickwts$feed, ...)
  expected <- TukeyHSD(fit, conf.level = 0.9)$feed
  expect_identical(pairs()$id, rownames(expected))
  expect_close(
    pairs(alpha = 0.1)[c("estimate", "lower", "upper", "p_adjusted")],
    expected,
    1e-9,
    1e-12
  )
  for (method in c("none", "holm", "BH")) {
    theirs <- pairwise.t.test(chickwts$weight, chickwts$feed, method)$p.value
    expect_close(pairs(method)$p_adjusted, theirs[!is.na(theirs)], 1e-10)
  }
  expect_close(pairs("lsd")$p_adjusted, pmax(pairs()$p, summary(fit)[[1]][1, "Pr(>F)"]), 1e-10)
  expect_says(pairs("lsd"), "weak protection")
  expect_says(pairs("BH"), "no proven guarantee")
  for (method in c("holm", "BH", "BY", "sidak")) {
    expect_equal(
      pairs(method)$lower[pairs(method)$rejected],
      confint(discover(pairs()[1:5], method))$lower
    )
  }
})

test_that("families and trees warn about thresholded input and permutation zeros", {
  kept <- seq(1e-6, 1e-4, length.out = 40)
  expect_caution(discover_families(kept, rep(1:4, 10)), "thresholded")
  expect_caution(discover_tree(kept, rep(NA, 40)), "thresholded")
  expect_caution(discover_families(c(0, 1:39) / 41, rep(1:4, 10)), "zero_p_values")
})
