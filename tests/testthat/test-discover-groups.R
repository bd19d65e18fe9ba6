halves <- cbind(prostate, half = rep(c("odd", "even"), length.out = nrow(prostate)))
halves$half[1:1500] <- "odd"
alone <- function(half, ...) discover(halves[halves$half == half, ], alpha = 0.2, ...)

expect_as_if_alone <- function(derive, ...) {
  joint <- as.data.frame(derive(discover(halves, alpha = 0.2, by = "half", ...)))
  for (half in c("odd", "even")) {
    own <- as.data.frame(derive(alone(half, ...)))
    expect_gt(nrow(own), 0)
    expect_equal(joint[joint$half == half, names(own)], own, ignore_attr = TRUE, tolerance = 1e-9)
  }
}

test_that("pooled and separate contrasts equal limma's decideTests()", {
  skip_without("limma")
  fit <- two_contrasts()
  decided <- function(method) unname(limma::decideTests(fit, method)@.Data)
  pooled <- expect_silent(discover(fit))
  separate <- expect_silent(discover(fit, by = "contrast"))
  expect_equal(unname(as.matrix(pooled)), decided("global"))
  expect_equal(unname(as.matrix(separate)), decided("separate"))
  expect_false(identical(decided("global"), decided("separate")))
  expect_identical(dimnames(as.matrix(pooled)), list(rownames(fit), c("B - A", "C - A")))
  expect_identical(discover(fit, terms = "C - A")$p_adjusted, discover(fit[, 2])$p_adjusted)
  expect_says(separate, 'within each group of "contrast", FDR <= 0.05')
  expect_says(separate, "not hold for the pooled list")
  expect_says(separate, "discover_families()")
  expect_identical(confint(pooled)$contrast, subset(pooled, rejected)$contrast)
  stacked <- lapply(1:2, function(i) {
    cbind(
      gene = rownames(fit),
      contrast = colnames(fit)[i],
      limma::topTable(fit, i, Inf, sort.by = "none")
    )
  })
  expect_identical(
    as.matrix(discover(do.call(rbind, stacked), by = "contrast")),
    as.matrix(separate)
  )
})

test_that("each group is tested as if it were alone", {
  for (method in c("BH", "holm", "STS", "BKY")) {
    expect_as_if_alone(tidy, method = method)
  }
  counts <- fisher_tests(seeded_tables(60, 2))
  found <- discover(counts, "HSD", by = rep(1:2, each = 30))
  expect_identical(found$p_adjusted[31:60], discover(counts[31:60, ], "HSD")$p_adjusted)
  expect_identical(found$table$group, rep(1:2, each = 30))
  many <- rep(1:500, length.out = nrow(prostate))
  expect_equal(
    discover(prostate, by = many)$p_adjusted,
    ave(prostate$p, many, FUN = function(p) p.adjust(p, "BH"))
  )
})

test_that("intervals and posteriors use each group's own counts, cut-off and prior", {
  expect_as_if_alone(confint)
  expect_as_if_alone(confint, method = "holm")
  expect_as_if_alone(function(hits) confint(hits, method = "conditional"))
  expect_as_if_alone(sabayes)
  expect_as_if_alone(function(hits) sabayes(hits, "adaptive"))
  expect_as_if_alone(function(hits) plan_follow_up(sabayes(hits, "adaptive")))
  hits <- discover(halves, alpha = 0.2, by = "half")
  expect_says(confint(hits), "within each group")
  expect_draws(plot(sabayes(hits, "adaptive")[1:3, ]))
  expect_draws(plot(hits))
})

test_that("weights are rescaled within each group, which has its own cut-offs", {
  weights <- 1 + seq_len(nrow(halves)) %% 3
  joint <- sabayes(discover(halves, alpha = 0.2, by = "half", weights = weights))
  own <- sabayes(alone("even", weights = weights[halves$half == "even"]))
  expect_equal(joint$mean[joint$half == "even"], own$mean)
})

test_that("a group that is partial has no guarantee until its size is given", {
  top <- halves[halves$half == "odd" | halves$p < 0.05, ]
  expect_caution(hits <- discover(top, by = "half"), "partial")
  expect_says(hits, 'Guarantee: none. Group "even"')
  sizes <- c(table(halves$half))
  hits <- expect_silent(discover(top, alpha = 0.2, by = "half", n = sizes))
  expect_identical(hits$groups$n_rejected, c(alone("odd")$n_rejected, alone("even")$n_rejected))
  expect_identical(discover(hits, "holm", by = "half")$groups$n, hits$groups$n)
  expect_identical(discover(hits)$n, 6033)
  expect_no_match(printed(discover(hits)), "within each")
  expect_caution(discover(subset(discover(halves), p < 0.01), by = "half"), "partial")
  expect_refusal(discover(halves, by = "third"), "column")
  expect_refusal(discover(halves, by = replace(halves$half, 3, NA)), "groups")
})

test_that("a grouped tibble is one family, with a note that names `by`", {
  skip_without("dplyr")
  grouped <- dplyr::group_by(halves, half)
  expect_identical(discover(grouped)$p_adjusted, discover(halves)$p_adjusted)
  expect_says(discover(grouped), '`by = "half"`')
  expect_no_match(printed(discover(grouped, by = "half")), "one family")
})

test_that("a fixed threshold bounds the false findings, and selects for later intervals", {
  hits <- discover(prostate, threshold = 1e-4, alpha = 0.1)
  expect_identical(hits$rejected, prostate$p <= 1e-4)
  expect_says(hits, "at most 0.6033 false findings on average")
  expect_equal(
    confint(hits)$lower,
    ci_adjust(prostate, selected = hits$rejected, level = 0.9)$lower
  )
  selection <- select_abs(qt(5e-5, 100, lower.tail = FALSE))
  expect_equal(sabayes(hits)$mean, sabayes(prostate[hits$rejected, ], selection = selection)$mean)
  expect_draws(plot(hits))
  top <- prostate[prostate$p < 0.01, ]
  expect_caution(discover(top, threshold = 1e-4), "partial")
  expect_says(discover(top, threshold = 5e-8, n = 1e6), "at most 0.05 false")
  expect_refusal(discover(prostate, "holm", threshold = 1e-4), "argument", "not both")
  expect_refusal(discover(prostate, threshold = 7.3), "argument")
})

test_that("rows that were picked from several contrasts keep or lose their guarantee rightly", {
  skip_without("limma")
  hits <- discover(two_contrasts(), by = "contrast")
  table <- tidy(hits)
  expect_caution(discover(table[table$rejected, ], "holm"), "partial")
  expect_not_proven(discover(table[table$p < 0.001, c("id", "contrast", "p")], "holm"))
  expect_identical(discover(subset(hits, rejected), by = "contrast")$groups, hits$groups)
  expect_caution(confint(hits, exponentiate = TRUE), "log_base")
})

test_that("a column that was adjusted over the whole table does not make its groups look partial", {
  table <- cbind(halves, padj = p.adjust(halves$p, "BH"))
  hits <- expect_silent(discover(table, by = "half"))
  expect_identical(hits$groups, discover(halves, by = "half")$groups)
})

test_that("every method gives each of many groups what it gives that group alone", {
  withr::local_seed(33)
  group <- sample(120, 900, TRUE)
  log_p <- replace(log(runif(900)) * 4, 1:30, c(NA, -2000, -800))
  sizes <- tabulate(group)[sort(unique(group))] + 3
  for (method in setdiff(names(stepwise_methods), "fdr")) {
    found <- discover(log_p, method, 0.1, n = sizes, scale = "log", by = group)
    for (at in c(1:6, match(group[1:3], found$groups$group))) {
      rows <- group == found$groups$group[at]
      alone <- discover(log_p[rows], method, 0.1, n = sizes[at], scale = "log")
      expect_equal(found$log_p_adjusted[rows], alone$log_p_adjusted, tolerance = 1e-13)
      expect_identical(
        as.list(found$groups[at, -1]),
        unclass(alone)[c("n", "n_rejected", "cutoff")]
      )
    }
  }
})

test_that("groups that share a prior still have their own s-values", {
  withr::local_seed(34)
  tests <- data.frame(estimate = rnorm(400, 0, 3), se = 1, batch = sample(4, 400, TRUE))
  found <- sabayes(discover(tests, by = "batch"), prior_normal(0, 3))
  running_mean <- function(lfsr) vapply(lfsr, function(own) mean(lfsr[lfsr <= own]), 0)
  expect_equal(found$s_value, ave(found$lfsr, tests$batch[found$id], FUN = running_mean))
})

# The fields of one group's result, as if it were alone.
verdicts_of <- function(x, rows = TRUE) {
  c(as.list(x$table[rows, verdict_columns]), list(weights = x[["weights"]][rows]))
}

expect_each_as_if_alone <- function(x, group, weights = NULL, ...) {
  found <- discover(x, weights = weights, by = group, ...)
  for (at in 1:4) {
    rows <- group == found$groups$group[at]
    alone <- suppressWarnings(discover(x[rows, ], weights = weights[rows], ...))
    expect_identical(verdicts_of(found, rows), verdicts_of(alone))
    expect_identical(as.list(found$groups[at, -1]), unclass(alone)[c("n", "n_rejected", "cutoff")])
  }
}

test_that("weights and discrete tests give each of many groups what they give it alone", {
  withr::local_seed(35)
  group <- sample(120, 900, TRUE)
  counts <- fisher_tests(seeded_tables(900, 2))
  for (method in c("BH", "STS", names(discrete_methods))) {
    expect_each_as_if_alone(counts, group, method = method, alpha = 0.3)
    expect_each_as_if_alone(counts, group, method = method, alpha = 0.3, tarone = 0.05, n = 40)
  }
  tests <- data.frame(id = 1:900, log_p = replace(log(runif(900)) * 2, 1:3, c(NA, -2000, -800)))
  for (method in names(methods_with("weights"))) {
    expect_each_as_if_alone(tests, group, rexp(900), method = method)
    expect_each_as_if_alone(tests, group, runif(900), method = method, n = 40, rescale = FALSE)
    expect_each_as_if_alone(counts, group, rexp(900), method = method, tarone = 0.05)
  }
})

test_that("weights from the results lose the guarantee, however short the groups", {
  withr::local_seed(36)
  p <- runif(2000)
  group <- rep(1:100, each = 20)
  expect_no_guarantee(discover(p, weights = 1 / p, by = group), "weights_from_results")
  expect_identical(glance(discover(p, weights = rexp(2000), by = group))$status, "proven")
})

test_that("a wrong weight is named by its row in the table, and not in its group", {
  weights <- replace(rep(1, 6033), 777, -1)
  expect_refusal(discover(halves, weights = weights, by = "half"), "weights", "position 777 is")
  expect_refusal(
    discover(halves, weights = abs(weights), by = "half", n = 1e4),
    "weights",
    "rescale"
  )
})
