test_that("Fisher's tests equal fisher.test, for ties, empty margins and huge ones", {
  tables <- rbind(
    seeded_tables(40, 1, 1:12),
    c(0, 0, 0, 0),
    c(0, 5, 0, 3),
    c(0, 0, 2, 3),
    c(3, 1, 1, 3),
    c(5, 5, 5, 5),
    c(1e6 + 2500, 1e6, 2e6, 2e6),
    c(30, 5e6, 3, 6e6),
    c(400, 2, 3, 500),
    c(5000, 0, 0, 5000)
  )
  for (alternative in c("two.sided", "greater", "less")) {
    expected <- apply(
      tables,
      1,
      function(x) {
        fisher.test(matrix(x, 2, byrow = TRUE), alternative = alternative, conf.int = FALSE)$p.value
      }
    )
    expect_close(fisher_tests(tables, alternative)$p, expected, 1e-8)
  }
})

test_that("binomial tests equal binom.test, and a support is every p-value attainable", {
  for (alternative in c("two.sided", "greater", "less")) {
    peer <- function(x, size, prob) {
      mapply(function(...) binom.test(..., alternative = alternative)$p.value, x, size, prob)
    }
    for (case in list(c(10, 0.5), c(9, 0.3), c(14, 1 / 3), c(1, 0.9), c(200, 0.01))) {
      tests <- binomial_tests(0:case[1], case[1], case[2], alternative)
      expect_close(tests$p, peer(0:case[1], case[1], case[2]), 1e-8, 1e-300)
      expect_identical(tests$support[[1]], sort(unique(tests$p)))
      mass <- dbinom(0:case[1], case[1], case[2])
      expect_close(
        tests$mid_p[tests$p < 0.9],
        sapply(tests$p[tests$p < 0.9], function(p) sum(mass[tests$p < p], mass[tests$p == p] / 2)),
        1e-8,
        1e-300
      )
    }
    x <- 1.5e6 + c(-9000, -1, 0, 1, 2000)
    expect_close(binomial_tests(x, 5e6, 0.3, alternative)$p, peer(x, 5e6, 0.3), 1e-8)
  }
})

test_that("supports match DiscreteTests, and equal margins share one", {
  tests <- fisher_tests(seeded_tables(80, 13), "greater")
  expect_close(tests$p, stored("DiscreteTests")$p, 1e-10)
  below <- function(supports) lapply(supports, function(support) support[support < 0.999])
  expect_close(below(tests$support), below(stored("DiscreteTests")$supports), 1e-10)
  shared <- binomial_tests(1:2, 50)$support
  expect_identical(rlang::obj_address(shared[[1]]), rlang::obj_address(shared[[2]]))
})

test_that("bad counts are refused, and missing ones stay missing", {
  expect_refusal(fisher_tests(c(1, -2, 3, 4)), "count", "x12")
  expect_refusal(binomial_tests(c(1, 2.5), 9), "count", "position 2")
  expect_refusal(binomial_tests(10, 9), "count")
  expect_refusal(binomial_tests(1, 1e15), "limit")
  expect_identical(
    is.na(discover(binomial_tests(c(NA, 1), 9), "HSD")$table$rejected),
    c(TRUE, FALSE)
  )
})

test_that("supports print as their sizes, after subsetting too", {
  tests <- binomial_tests(c(0, 2), c(3, 9), alternative = "less")
  expect_says(tests, "<4 values>")
  expect_says(rbind(tests, tests)[4, ], "<10 values>")
  expect_equal(tests$support[[1]], c(1, 4, 7, 8) / 8)
})

test_that("long supports are worked out only when they are read", {
  sizes <- c(4e5, 4e5, 5e5, 10)
  counts <- c(201000, 200020, 250300, 9)
  for (alternative in c("two.sided", "less", "greater")) {
    tests <- binomial_tests(counts, sizes, alternative = alternative)
    before <- list(discover(tests), discover(tests, "BHmidp"))
    stored <- unserialize(serialize(binomial_tests(counts, sizes, alternative = alternative), NULL))
    expect_gt(length(tests$support[[1]]), 4096)
    expect_identical(before, list(discover(stored), discover(stored, "BHmidp")))
    expect_identical(discover(tests, "HSD"), discover(stored, "HSD"))
    expect_true(all(mapply(`%in%`, tests$p, tests$support)))
  }
  used <- function() sum(gc()[, 2])
  start <- used()
  hits <- discover(binomial_tests(rep(5e6, 30), 1e7 + 1:30))
  expect_lt(used() - start, 8e-6 * sum(lengths(hits$table$support)) / 4)
})
