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

test_that("families and trees warn about thresholded input and permutation zeros", {
  kept <- seq(1e-6, 1e-4, length.out = 40)
  expect_caution(discover_families(kept, rep(1:4, 10)), "thresholded")
  expect_caution(discover_tree(kept, rep(NA, 40)), "thresholded")
  expect_caution(discover_families(c(0, 1:39) / 41, rep(1:4, 10)), "zero_p_values")
})

# The peers' versions are in the fixture.
peers <- readRDS(test_path("fixtures", "stages.rds"))
transcripts <- peers$transcripts[c("id", "gene", "p")]

test_that("Holm's method with Shaffer's step gives stageR's values", {
  for (implied in 1:2) {
    found <- discover_families(
      transcripts,
      "gene",
      screen = peers$screen,
      within = "holm",
      implied = implied
    )
    theirs <- peers$transcripts[[c("dte", "dtu")[implied]]]
    expect_identical(found$table$family_selected, !is.na(theirs))
    expect_close(found$table$p_adjusted, replace(theirs, is.na(theirs), 1), 1e-12)
    expect_close(found$families$p_adjusted, p.adjust(peers$screen, "BH"), 1e-12)
  }
  p <- c(0.0002, 0.011, 0.02, 0.6, 0.003, 0.003, 0.012, 0.04, 0.5, 0.2, 0.4, 0.7, 0.9)
  family <- rep(letters[1:5], c(4, 2, 3, 2, 2))
  screen <- c(a = 0.0001, b = 0.004, c = 0.02, d = 0.3, e = 0.8)
  adjusted <- function(implied) {
    discover_families(p, family, screen = screen, within = "holm", implied = implied)$p_adjusted[
      1:9
    ]
  }
  expect_close(adjusted(1), c(0.003, 0.165, 0.2, 3, 0.015, 0.015, 0.12, 0.4, 2.5) / 3, 1e-12)
  expect_close(adjusted(2), c(0.002, 0.11, 0.2, 3, 0, 0, 0.06, 0.2, 2.5) / 3, 1e-12)
  expect_close(adjusted(NULL)[1:2], 5 / 3 * c(4 * 0.0002, 3 * 0.011), 1e-12)
})

test_that("each screen is its formula, however small the p-values", {
  screen_of <- function(p, screen, ...) {
    discover_families(p, rep(1, length(p)), screen = screen, ...)$families
  }
  found <- discover_families(transcripts, "gene", screen = "cauchy")
  expect_close(found$families$p, peers$transcripts$cauchy[!duplicated(transcripts$gene)], 1e-6)
  expect_identical(glance(found)$status, "unproven")
  expect_close(screen_of(c(0.02, 0.0004, 0.2, 0.1, 0.8), "cauchy")$p, 0.0019534, 1e-5)
  expect_close(screen_of(c(1e-20, 0.5, 0.5, 0.5), "cauchy")$p, 4e-20, 1e-12)
  expect_caution(expect_equal(screen_of(c(1e-9, 1), "cauchy")$p, 1), "cauchy_ones")
  expect_equal(screen_of(c(0.02, 0.01, 0.9), "bonferroni")$p, 0.03)
  for (screen in c("simes", "bonferroni", "cauchy")) {
    expect_close(screen_of(c(-9000, -1, -2), screen, scale = "log")$log_p, log(3) - 9000, 1e-14)
  }
  tiny <- discover_families(
    c(-9000, -1, -2),
    c(1, 1, 2),
    within = "holm",
    implied = 0,
    scale = "log"
  )
  expect_close(tiny$table$log_p_adjusted[1], log(4) - 9000, 1e-14)
})

test_that("any number of levels select what TreeBH does", {
  for (tree in peers$trees) {
    columns <- as.data.frame(tree$groups)
    shuffle <- sample(length(tree$p))
    found <- discover_families(cbind(columns, p = tree$p)[shuffle, ], names(columns), 0.1)
    expect_identical(found$table$rejected, tree$selected[shuffle, ncol(tree$selected)])
    for (at in seq_along(columns)) {
      level <- found$levels[[at]]
      expect_setequal(level$family[level$selected], columns[[at]][tree$selected[, at]])
    }
  }
  p <- c(0.0001, 0.02, 0.3, 0.7, 0.004, 0.011, 0.03, 0.9, 0.2, 0.5, 0.6, 0.8)
  # The pairs have the same two names in each group.
  found <- discover_families(p, list(rep(1:3, each = 4), rep(c("a", "a", "b", "b"), 3)))
  expect_identical(which(found$table$rejected), c(1L, 5L, 6L))
  expect_identical(which(found$levels[[2]]$selected), c(1L, 3L))
  expect_says(found, "Selected 2 of the 4 within those")
  expect_match(methods_text(found), "Biometrika 108")
})

test_that("an adjusted p-value is the least level that rejects, whatever the screen", {
  for (screen in list("bonferroni", peers$screen)) {
    adjusted <- discover_families(transcripts, "gene", screen = screen)$p_adjusted
    for (alpha in c(0.003, 0.04, 0.3)) {
      found <- discover_families(transcripts, "gene", alpha, screen = screen)
      selected <- textbook_bh(found$families$p, alpha)
      within <- ave(transcripts$p, transcripts$gene, FUN = function(p) p.adjust(p, "BH"))
      expected <- within <= alpha * mean(selected) & selected[factor(transcripts$gene)]
      expect_identical(adjusted <= alpha, unname(expected))
    }
  }
})

test_that("a screen may be a column, a table or named values, in any order", {
  found <- function(tests, screen) discover_families(tests, "gene", screen = screen)$p_adjusted
  expected <- found(transcripts, peers$screen)
  with_column <- cbind(transcripts, pvalue = unname(peers$screen[transcripts$gene]))
  expect_identical(found(with_column, "pvalue"), expected)
  expect_identical(found(transcripts, with_column$pvalue), expected)
  expect_identical(found(transcripts, rev(peers$screen)), expected)
  expect_identical(
    found(transcripts, data.frame(gene = names(peers$screen), p = peers$screen)),
    expected
  )
  expect_refusal(found(transcripts, peers$screen[-2]), "names", '"g02"')
  expect_refusal(found(transcripts, unname(peers$screen)), "names", "named by family")
  expect_refusal(found(transcripts, transcripts$p), "groups", "same throughout")
  expect_refusal(found(transcripts, "F"), "argument", "limma")
  expect_refusal(discover_families(transcripts, "gene", implied = 1), "argument", "holm")
  expect_refusal(discover_families(transcripts, "genes"), "column", '"gene"')
})

test_that("missing screens, missing members and single transcripts are all handled", {
  p <- c(0.001, 0.9, NA, 0.001, 0.002, 0.003, 0.004, 0.6)
  family <- rep(c("gap", "single", "unscreened", "plain"), c(3, 1, 2, 2))
  screen <- c(gap = 0.001, single = 0.001, unscreened = NA, plain = 0.9, absent = 0.5)
  found <- discover_families(p, family, screen = screen, within = "holm", implied = 2)
  expect_identical(found$families$selected, c(TRUE, NA, NA, FALSE, NA))
  # The missing member may be one of the two that changed, so the others are still tested.
  expect_equal(found$p_adjusted, c(0.002, 1, NA, NA, NA, NA, 1, 1))
  expect_identical(found$rejected, c(TRUE, FALSE, NA, rep(FALSE, 5)))
  expect_says(found, "2 families with no screen or too few tests")
  expect_match(methods_text(found), "2 families, which held 4 tests")
  expect_identical(glance(discover_families(p, family, screen = screen))$n_families, 4L)
})

test_that("stated sizes act as padding with ones, and absent families count", {
  set.seed(3)
  whole <- data.frame(gene = sample(300, 6000, TRUE) + 0.5, p = mixed_p(6000, 0.02, 4))
  is_kept <- whole$p < 0.01
  padded <- transform(whole, p = ifelse(is_kept, p, 1))
  for (within in c("BH", "holm")) {
    expected <- discover_families(padded, "gene", within = within)
    found <- discover_families(whole[is_kept, ], "gene", within = within, n = table(whole$gene))
    expect_equal(found$p_adjusted, expected$p_adjusted[is_kept])
    expect_identical(
      glance(found)[c("n", "n_families", "status")],
      glance(expected)[c("n", "n_families", "status")]
    )
  }
  whole$size <- ave(whole$p, whole$gene, FUN = length)
  for (n in list("size", 50)) {
    expect_identical(
      glance(discover_families(whole[is_kept, ], "gene", n = n))$status,
      "conditional"
    )
  }
  expect_no_guarantee(discover_families(whole[is_kept, ], "gene"), "partial")
  expect_refusal(discover_families(whole, "gene", n = 3), "family_size")
  expect_refusal(discover_families(whole, c("gene", "size"), n = 99), "argument", "one level")
})

test_that("screens of only the best families, or with counted zeros, get no guarantee", {
  set.seed(4)
  screened <- function(screen) {
    discover_families(runif(400), rep(1:200, 2), screen = setNames(screen, 1:200))
  }
  expect_no_guarantee(screened(runif(200, 0, 0.01)), "partial")
  expect_no_guarantee(screened(c(0, sample(100, 199, TRUE) / 100)), "zero_p_values")
  expect_guarantee(screened(runif(200)))
})

test_that("a lead is its family's strongest test, in any order of the rows", {
  tests <- data.frame(
    id = c("b", "a", "c", "d"),
    gene = c(1, 1, 1, 2),
    estimate = 1:4,
    p = c(0.01, 0.01, 0.5, NA)
  )
  for (rows in list(1:4, c(2, 3, 1, 4))) {
    families <- discover_families(tests[rows, ], "gene")$families
    expect_identical(families$lead, c("a", NA))
    expect_equal(families$estimate, c(2, NA))
  }
})

test_that("intervals spend each selected family's share of the error rate", {
  set.seed(5)
  tests <- data.frame(group = rep(1:10, each = 12), gene = rep(1:40, each = 3), se = 1)
  tests$estimate <- rnorm(120, 4 * (runif(120) < 0.2))
  for (family in list("gene", c("group", "gene"))) {
    for (within in c("BH", "holm")) {
      found <- discover_families(tests, family, within = within)
      genes <- found$levels$gene %||% found$families
      own <- genes[tests$gene[found$rejected], ]
      miss <- 2 * own$level * (if (within == "BH") own$n_rejected else 1) / 3
      intervals <- confint(found, level = 0.9)
      expect_close(intervals$upper - intervals$estimate, qnorm(1 - miss / 2), 1e-10)
      expect_identical(glance(intervals)$status, "proven")
      expect_says(intervals, "averaged over the selected families")
    }
  }
  found <- discover_families(tests, "gene")
  expect_equal(unique(na.omit(found$families$level)), 0.05 * mean(found$families$selected))
  expect_true(with(confint(found), all(lower > 0 | upper < 0)))
  expect_close(
    with(confint(found, method = "none"), upper - estimate),
    rep(qnorm(0.975), found$n_rejected),
    1e-12
  )
})

test_that("limma's F tests the contrasts in use, and not the intercept", {
  skip_if_not_installed("limma")
  set.seed(6)
  values <- matrix(rnorm(2400, 8), 200, dimnames = list(paste0("g", 1:200), NULL))
  values[1:20, 4:6] <- values[1:20, 4:6] + 5
  fit <- limma::eBayes(limma::lmFit(values, model.matrix(~ gl(4, 3))))
  found <- discover_families(fit, "id", screen = "F", within = "holm")
  expect_equal(found$families$p, limma::topTable(fit, 2:4, Inf, sort.by = "none")$P.Value)
  expect_identical(found$families$lead[1], colnames(fit)[2])
  expect_identical(dimnames(as.matrix(found)), list(rownames(values), colnames(fit)[-1]))
  expect_identical(as.matrix(found)[1, ], setNames(c(1L, 0L, 0L), colnames(fit)[-1]))
  some <- discover_families(fit, screen = "F", terms = 3:4)
  expect_equal(some$families$p, limma::topTable(fit, 3:4, Inf, sort.by = "none")$P.Value)
  expect_refusal(discover_families(fit, "contrast", screen = "F"), "argument", '"id"')
  expect_refusal(discover_families(limma::treat(fit), screen = "F"), "argument", "eBayes")
})

test_that("families that share their members make a matrix, and go back into a table of genes", {
  tests <- data.frame(
    gene = rep(c("a", "b"), each = 2),
    tissue = c("liver", "lung"),
    p = c(1e-4, 0.5, 0.3, 0.9)
  )
  expected <- matrix(c(1L, 0L, 0L, 0L), 2, dimnames = list(c("a", "b"), c("liver", "lung")))
  expect_identical(as.matrix(discover_families(tests, "gene")), expected)
  names(tests)[2] <- "contrast"
  genes <- augment(
    discover_families(tests, "gene"),
    data.frame(gene = c("b", "a")),
    columns = "rejected"
  )
  expect_identical(genes$rejected_liver, c(FALSE, TRUE))
})

test_that("one label in two encodings is one family", {
  labels <- c("\u00e9", iconv("\u00e9", "UTF-8", "latin1"), "e")
  expect_identical(discover_families(c(0.1, 0.2, 0.3), labels)$families$size, 2:1)
})

test_that("a family of ones was not made from the results", {
  set.seed(1)
  expect_guarantee(discover_families(
    c(1e-6 * runif(30), runif(1467), 1, 1, 1),
    rep(1:500, each = 3)
  ))
  expect_refusal(discover_families(0.01, 1, screen = "cauchy", n = 5), "argument", "every p-value")
})

test_that("stages say what they do not promise of contrasts, and when nothing is tested", {
  skip_without("limma")
  set.seed(1)
  design <- cbind(Intercept = 1, a = rep(0:1, 6), b = rep(0:1, each = 6))
  values <- matrix(rnorm(2400, 8), 200) + outer(4 * (1:200 <= 20), design[, "a"])
  fit <- limma::eBayes(limma::lmFit(values, design))
  found <- discover_families(fit, screen = "F")
  expect_setequal(found$table$contrast, c("a", "b"))
  expect_lt(sum(found$families$selected), 25)
  expect_says(found, "Nor does it hold for the list of any single contrast")
  expect_match(methods_text(found), "any single contrast")
  expect_no_match(printed(found), "whatever their own p-values")
  all_implied <- discover_families(fit, screen = "F", within = "holm", implied = 2)
  expect_says(all_implied, "rejected whatever their own p-values")
})
