hits <- discover(prostate)

# The lines of the SVG that some code draws.
drawing <- function(code) {
  vdiffr::write_svg(function() code, path <- withr::local_tempfile(), "")
  readLines(path)
}

test_that("colours, symbols, sizes and the turn of the numbers take effect", {
  skip_without("vdiffr")
  posteriors <- sabayes(hits)
  plots <- list(
    function(...) plot(hits, ...),
    function(...) plot(hits, "volcano", ...),
    function(...) plot(confint(hits), ...),
    function(...) plot(posteriors, ...),
    function(...) plot(q_value(prostate), ...),
    function(...) plot(discover_families(c(1e-4, 0.2, 0.5, 0.7), c(1, 1, 2, 2)), ...)
  )
  for (draw in plots) {
    usual <- drawing(draw())
    expect_match(drawing(draw(col = "#123456")), "#123456", all = FALSE)
    for (setting in list(list(pch = 2), list(cex = 2), list(las = 3))) {
      expect_false(identical(drawing(do.call(draw, setting)), usual))
    }
  }
  expect_refusal(plot(hits, col = "no colour"), "argument", "`col`")
  expect_refusal(plot(hits, pch = 26), "argument", "`pch`")
})

test_that("`xlim` draws the ranks that it asks for", {
  skip_without("vdiffr")
  expect_identical(
    drawing(plot(hits, xlim = c(0, 300))),
    drawing(plot(hits, max_rank = 300))
  )
  zoomed <- drawing(plot(hits, xlim = c(3000, 3100)))
  expect_no_match(zoomed, "Off the scale")
  expect_gte(sum(startsWith(zoomed, "<circle")), 101)
})

test_that("a posterior's plot gives the chance of no effect", {
  skip_without("vdiffr")
  posterior <- sabayes(2, prior_mixture(prior_point(), prior_normal(0, sqrt(3))), se = 1)
  at_zero <- dnorm(2) / (dnorm(2) + dnorm(2, sd = 2))
  expect_match(drawing(plot(posterior)), sprintf("%.0f%% at zero", 100 * at_zero), all = FALSE)
})

test_that("a narrow plot of studies names them all", {
  skip_without("vdiffr")
  names <- c("WTCCC1", "WTCCC2", "DGI", "Fusion")
  narrow <- drawing({
    par(mfrow = c(2, 4))
    plot(replicability(t2d[c("id", names)], n = 4e5))
  })
  for (name in names) {
    expect_match(narrow, name, all = FALSE)
  }
})

test_that("numbers on an axis are plain where they are short", {
  expect_identical(tick_labels(c(0, 2e-4, 1e5)), c("0", "0.0002", "100,000"))
  expect_identical(tick_labels(c(0, 5e-8)), c("0", "5e-08"))
})

test_that("what follows qvalue() works after q_value()", {
  q <- q_value(prostate)
  expect_draws(hist(q))
  expect_draws(plot(q, rng = c(0.05, 0.2)))
  expect_draws(plot(q, c(0, 1e-9)))
  expect_refusal(plot(q, rng = c(0.2, 0.1)), "argument")
  counts <- summary(q, cuts = c(0.03, 0.3))
  expect_equal(counts$q_value, c(sum(q$qvalues <= 0.03), sum(q$qvalues <= 0.3)))
})

test_that("other methods' critical lines are drawn with their counts", {
  right_tail <- discover(pnorm(prostate$z, lower.tail = FALSE), alpha = 0.1)
  rivals <- rival_results(right_tail, "boundary", c("holm", "BY"))
  expect_equal(critical_values(rivals[[1]], 1:50), 0.1 / (6034 - 1:50))
  expect_equal(critical_values(rivals[[2]], 1:50), 0.1 * 1:50 / 6033 / sum(1 / 1:6033))
  expect_refusal(plot(hits, "qq", compare = "holm"), "plot")
  expect_refusal(plot(discover(prostate, weights = rep(1, 6033)), compare = "holm"), "plot")
  expect_refusal(plot(hits, compare = "HSD"), "argument")
  skip_without("vdiffr")
  holm <- sum(p.adjust(right_tail$table$p, "holm") <= 0.1)
  expect_match(
    drawing(plot(right_tail, compare = "holm")),
    paste("holm rejects", holm),
    all = FALSE
  )
})

test_that("true effects are matched by id, and the misses are counted", {
  skip_without("vdiffr")
  truth <- c(a = 0, b = 3, c = 9)
  intervals <- ci_adjust(c(c = 4, b = 3, a = 2.5), 1, "none")
  expect_identical(true_effects(intervals, truth), c(9, 3, 0))
  expect_match(drawing(plot(intervals, truth = truth)), "Missed (2)", fixed = TRUE, all = FALSE)
  wide <- ci_adjust(c(c = 4, b = 3, a = 2.5), 1, "bonferroni", n = 100)
  both <- drawing(plot(wide, which = "coverage", truth = truth, compare = intervals))
  expect_match(both, "bonferroni: 33.3% missed", all = FALSE)
  expect_match(both, "Plain: 66.7% missed", all = FALSE)
  best <- ci_adjust(c(c = 4, b = 3, a = 2.5), 1, "hybrid", selection = select_top())
  expect_identical(forest_scene(best, 0, 40)$rows$id, c("a", "b", "c"))
  expect_draws(plot(best, truth = truth))
  expect_draws(plot(sabayes(hits), truth = numeric(6033)))
  expect_draws(plot(confint(discover(prostate[1, ])), which = "coverage", truth = 0))
  expect_refusal(plot(intervals, truth = unname(truth)), "argument", "by position")
  expect_refusal(plot(intervals, truth = truth[-1]), "argument", '"a"')
  expect_refusal(plot(intervals, which = "forest", compare = wide), "argument", "coverage")
  expect_refusal(plot(intervals, which = "coverage"), "argument", "truth")
})

test_that("the Schweder plot's line follows the points where pi0 was not estimated", {
  skip_without("vdiffr")
  q <- suppressWarnings(q_value(mouse_strains))
  expect_match(drawing(plot(q, "schweder")), "Slope: 4 nulls", all = FALSE)
})

test_that("each method has its own mark, whatever it is drawn with", {
  methods <- c(names(stepwise_methods), "oracle")
  marks <- data.frame(method_marks(methods))
  expect_identical(anyDuplicated(marks), 0L)
  expect_identical(rev(method_marks(rev(methods))$kind), marks$kind)
})

test_that("true effects follow each row's contrast, and keep to the scale of the intervals", {
  skip_without("vdiffr")
  tests <- data.frame(id = "arm", contrast = c("a", "b", "c"), estimate = c(1, 5, 2), se = 1)
  best <- ci_adjust(tests, method = "hybrid", selection = select_top())
  truth <- c(`arm (a)` = 9, `arm (b)` = 5, `arm (c)` = 2)
  expect_match(drawing(plot(best, truth = truth)), "Missed (1)", fixed = TRUE, all = FALSE)
  expect_refusal(plot(best, truth = c(arm = 1)), "argument", "arm (a)")
  ratios <- confint(hits, exponentiate = TRUE)
  expect_draws(plot(ratios, which = "coverage", truth = rep(1, 6033)))
  expect_refusal(plot(ratios, truth = numeric(6033)), "value", "ratios")
  expect_refusal(plot(ratios, truth = rep(1, 6033), compare = confint(hits)), "argument", "ratios")
})
