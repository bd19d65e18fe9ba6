# Closed testing by brute force: a set has at least as many true discoveries as it has members
# outside every intersection that Simes's test leaves standing.
closed_bound <- function(p, set, alpha, penalised) {
  subsets <- as.matrix(expand.grid(rep(list(c(FALSE, TRUE)), length(p))))
  stands <- function(chosen) {
    size <- sum(chosen)
    penalty <- if (penalised) sum(1 / seq_len(size)) else 1
    all(sort(p[chosen]) * size * penalty / seq_len(size) > alpha)
  }
  length(set) - max(rowSums(subsets[apply(subsets, 1, stands), set, drop = FALSE]))
}

test_that("the bounds equal closed testing, with padding too", {
  for (seed in 1:25) {
    set.seed(seed)
    p <- c(runif(6)^5, 1, 1)
    sets <- list(a = 1:6, b = sample(6, 3), c = which.min(p))
    for (dependence in c("positive", "any")) {
      expected <- sapply(sets, closed_bound, p = p, alpha = 0.1, penalised = dependence == "any")
      found <- true_discoveries(p[1:6], sets, 0.1, n = 8, dependence = dependence)
      expect_close(found$true, expected)
    }
  }
})

test_that("the prostate and mouse bounds are those of hommel 1.8", {
  sets <- list(all = 1:6033, top = order(prostate$p)[1:10], raised = prostate$estimate > 0)
  expect_identical(true_discoveries(prostate, sets)$true, c(8, 6, 4))
  expect_identical(true_discoveries(prostate, sets, 0.1)$true, c(17, 8, 7))
  expect_identical(true_discoveries(prostate, dependence = "any")$true, 1)
  expect_identical(true_discoveries(prostate, alpha = 0.1, dependence = "any")$true, 2)
  tops <- lapply(1:8, function(k) order(mouse_strains$p)[1:k])
  found <- true_discoveries(mouse_strains, tops)
  expect_identical(found$true, rep(c(1, 2), c(5, 3)))
  expect_identical(attr(found, "curve")$true, found$true[1:6])
  expect_draws(plot(found))
  expect_draws(plot(true_discoveries(numeric())))
})

test_that("ids count each of their rows once, and untested ones are pointed out", {
  tests <- data.frame(id = c("a", "b", "b", "c", "d"), p = c(1e-4, 1e-5, 0.9, NA, 0.5))
  sets <- list(one = c("a", "b", "a"), two = c(TRUE, NA, TRUE, TRUE, FALSE), none = NULL, "z")
  expect_caution(found <- true_discoveries(tests, sets), "unknown_ids")
  expected <- data.frame(
    set = c("one", "two", "none", "4"),
    size = c(3, 2, 0, 0),
    true = c(2, 1, 0, 0)
  )
  expect_identical(tidy(found), cbind(expected, proportion = c(2 / 3, 0.5, NA, NA)))
  long <- data.frame(set = c("x", "y"), id = c("a", "d"))
  expect_identical(true_discoveries(tests, long)$true, c(1, 0))
  expect_caution(true_discoveries(data.frame(id = 3:1, p = 1:3 / 9), 3), "by_position")
  expect_refusal(true_discoveries(tests, "z"), "names")
  expect_refusal(true_discoveries(tests, 6), "value")
})

test_that("a result gives its discoveries, and a subset of them points here", {
  hits <- discover(prostate, alpha = 0.1)
  expect_identical(true_discoveries(hits)$size, 59)
  expect_message(
    raised <- subset(hits, rejected & estimate > 0),
    "true_discoveries",
    class = "selinf_message_subset"
  )
  expect_silent(subset(hits, rejected))
  expect_identical(true_discoveries(hits, raised)$size, as.double(nrow(raised)))
  expect_match(methods_text(true_discoveries(hits)), "Goeman JJ")
  expect_caution(true_discoveries(prostate$p[prostate$p < 0.01]), "partial")
  expect_says(true_discoveries(pairwise_tests(weight ~ feed, chickwts)), "no proven guarantee")
  skip_without("dplyr")
  expect_message(dplyr::filter(hits, rejected, estimate > 0), class = "selinf_message_subset")
})
