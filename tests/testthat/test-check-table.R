test_that("every detector has its generators", {
  detected <- names(Filter(function(check) !is.null(check$detect), checks))
  expect_setequal(c(names(table_generators), names(call_generators)), detected)
})

for (code in names(table_generators)) {
  test_that(paste("the check", code, "has one verdict, however the table is given"), {
    case <- table_generators[[code]]
    set.seed(1)
    tables <- list(fires = case$fires(), passes = case$passes())
    for (way in names(ways_to_give)) {
      results <- suppressWarnings(lapply(tables, ways_to_give[[way]]))
      status <- if (way == "grouped") case$grouped else case$status
      expect_identical(glance(results$fires)$status, status, label = way)
      expect_false(has_fired(results$passes, code), label = way)
      # Each group has its own size, so a size that was found for them all is not recorded.
      if (way != "grouped" || checks[[code]]$effect != "notes") {
        expect_true(has_fired(results$fires, code), label = way)
      }
      expect_no_match(printed(results$fires), "[{}]")
    }
  })
}

test_that("the checks of other arguments fire on bad input alone", {
  set.seed(2)
  for (code in names(call_generators)) {
    fired <- suppressWarnings(call_generators[[code]](bad = TRUE))
    expect_true(has_fired(fired, code), label = code)
    expect_identical(glance(fired)$status == "withheld", checks[[code]]$effect == "withholds")
    expect_false(
      has_fired(suppressWarnings(call_generators[[code]](bad = FALSE)), code),
      label = code
    )
  }
})

test_that("a test changes no number, but for rows that were picked from selinf's own table", {
  sets_n <- Filter(function(check) check$basis == "tested" && !is.null(check$sets_n), checks)
  expect_named(sets_n, "picked")
  p <- c(1:5 / 1000, 5:9 / 100)
  expect_equal(expect_silent(estimate_pi0(p, "two_stage")), 0.525)
  set.seed(3)
  cut <- runif(300, 0, 0.3)^2
  hits <- expect_no_guarantee(discover(cut), "partial")
  expect_identical(hits$p_adjusted, p.adjust(cut, "BH"))
  found <- sum(p.adjust(cut, "BH") <= 0.05 / 1.05)
  expect_caution(pi0 <- estimate_pi0(cut, "two_stage"), "partial")
  expect_equal(pi0, 1.05 * (300 - found) / 300)
})

test_that("a fit that was chosen stepwise has no guarantee, whatever `n` is", {
  chosen <- step(lm(mpg ~ ., mtcars), trace = 0)
  hits <- expect_no_guarantee(
    discover(chosen, "holm", n = 11),
    "selected_model",
    "Split the sample"
  )
  expect_no_guarantee(confint(hits), "selected_model")
  expect_no_guarantee(discover(chosen, terms = "wt"), "selected_model")
  expect_guarantee(discover(lm(formula(chosen), mtcars)))
  skip_if_not_installed("MASS")
  expect_no_guarantee(
    discover(MASS::stepAIC(glm(am ~ wt + hp + qsec, data = mtcars), trace = 0)),
    "selected_model"
  )
})

test_that("a table of correlations counts each pair once, by the way that it names", {
  skip_if_not_installed("rstatix")
  x <- rstatix::cor_test(attitude)
  hits <- expect_no_guarantee(discover(x), "symmetric")
  way_out <- sub(".*`(subset.*)`.*", "\\1", hits$guarantee)
  once <- expect_guarantee(discover(eval(str2lang(way_out))))
  expect_equal(c(once$n_rejected, once$n), c(12, 21))
  square <- rstatix::cor_pmat(attitude)
  square <- as.matrix(data.frame(square[-1], row.names = square$rowname))
  expect_no_guarantee(discover(square), "symmetric", "lower.tri")
  square[upper.tri(square, diag = TRUE)] <- NA
  expect_equal(expect_guarantee(discover(square))$n_rejected, 12)
})

test_that("the best variant of each gene has a winner's estimate, and no fault in its df", {
  set.seed(4)
  least <- rbeta(200, 1, 300)
  z <- qnorm(least / 2) * c(-1, 1)
  genes <- data.frame(phenotype_id = paste0("g", 1:200), pval_nominal = least, slope = z / 10)
  genes <- cbind(genes, slope_se = 0.1, pval_beta = pbeta(least, 1, 300))
  intervals <- expect_no_guarantee(
    confint(expect_guarantee(discover(genes))),
    "winners",
    "a winner"
  )
  expect_no_match(printed(intervals), "df")
  expect_no_guarantee(
    discover(genes, columns = c(p = "pval_nominal")),
    "partial",
    "best of several"
  )
})

test_that("markers have a guarantee only for clusters from other data", {
  hits <- expect_guarantee(discover(test_path("fixtures/results/awkward/scanpy.csv")))
  expect_identical(glance(hits)$status, "conditional")
  expect_match(methods_text(hits), "were not found from these same data")
})

test_that("a printed zero is kept where the most that it can hide changes no decision", {
  expect_equal(expect_guarantee(discover(c(0, 0.012, 0.3), "holm"))$n_rejected, 2)
  # The second p-value's critical value is above 0.0005, but that of the first is not.
  p <- c(0, 0, round(1:99 / 103, 3))
  expect_no_guarantee(discover(p, "holm"), "zero_p_values", "3 decimals")
  expect_no_guarantee(
    discover_shards(split(p, seq_along(p) > 2), identity, "holm"),
    "zero_p_values"
  )
  expect_guarantee(discover(p))
  expect_guarantee(discover_shards(split(p, seq_along(p) > 2), identity))
})

test_that("the ALL study has one printout as an object, a file and two shards", {
  skip_if_not_installed("ALL")
  skip_if_not_installed("limma")
  study <- get(utils::data("ALL", package = "ALL", envir = environment()))
  study <- study[,
    startsWith(as.character(study$BT), "B") & study$mol.biol %in% c("BCR/ABL", "NEG")
  ]
  fit <- limma::eBayes(limma::lmFit(study, cbind(1, study$mol.biol == "BCR/ABL")))
  whole <- limma::topTable(fit, 2, Inf)
  tables <- list(whole, limma::topTable(fit, 2), whole[whole$AveExpr > 5, ])
  statuses <- c("proven", "withheld", "conditional")
  for (i in seq_along(tables)) {
    table <- cbind(probe = rownames(tables[[i]]), tables[[i]])
    halves <- split(table, seq_len(nrow(table)) %% 2)
    results <- suppressWarnings(list(
      discover(tables[[i]]),
      discover(saved_table(table)),
      discover_shards(vapply(halves, saved_table, ""))
    ))
    for (result in results) {
      expect_identical(glance(result)$status, statuses[i])
      expect_identical(headline(result)[1:3], headline(results[[1]])[1:3])
    }
    if (i != 2) expect_equal(results[[1]]$p_adjusted, p.adjust(table$P.Value, "BH"))
  }
})

test_that("a few strong rows that make their own families show in a long table, in any order", {
  set.seed(5)
  for (p in replicate(3, runif(2e5), simplify = FALSE)) {
    expect_no_guarantee(discover_families(p, cumsum(p < 1e-4) * (p < 1e-4)), "groups_from_results")
  }
})

test_that("the copies of a test are seen though they are in different shards", {
  set.seed(6)
  pairs <- transform(subset(variable_pairs_table(), var1 != var2), p = p^6)
  expect_no_guarantee(discover_shards(split(pairs, pairs$var1 < pairs$var2), identity), "symmetric")
  tests <- z_tests(300)
  expect_caution(discover_shards(list(tests, tests), identity), "repeated_rows")
})

test_that("a harmless zero is so for every procedure, and bounds the size", {
  p <- c(0, 0.012, 0.3, 0.5)
  expect_guarantee(discover_families(p, c(1, 1, 2, 2)))
  expect_guarantee(discover_tree(p, c(NA, 1, 1, 1)))
  expect_silent(true_discoveries(p))
  expect_says(discover(c(0, 0.021, 0.033, 0.042, 0.051), "holm"), "among up to 100 tests")
})

test_that("whole tables with a local fdr, small q-values or odd names are plainly whole", {
  set.seed(7)
  p <- z_tests(5000, 0.1, 3)$p
  strong <- z_tests(1000, 0.92)$p
  rates <- runif(500, 0.01, 0.2)
  events <- rpois(500, rates)
  tables <- list(
    data.frame(p, fdr = q_value(p)$lfdr),
    data.frame(p = strong, qvalue = q_value(strong)$qvalues),
    data.frame(p = ppois(events, rates, FALSE) + dpois(events, rates) / 2),
    setNames(data.frame(p, p.adjust(p, "BH"), 1), c("p", "padj", NA)),
    data.frame(p = c(1:5 * 5e-324, 0.5), padj = c(rep(3e-322, 5), 0.5))
  )
  for (table in tables) {
    expect_identical(glance(discover(table))$status, "proven")
  }
  expect_not_proven(discover(data.frame(p = 1:5 * 5e-324, padj = 3e-322)))
  unnamed <- setNames(tables[[4]], c("p", "padj", ""))
  expect_guarantee(discover_shards(split(unnamed, 1:2), identity))
})
