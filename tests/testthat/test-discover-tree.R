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
