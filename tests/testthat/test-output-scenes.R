gwas <- small_gwas()
gwas$average <- seq_len(nrow(gwas)) %% 17
hits <- discover(gwas, threshold = 5e-8)

expect_ggplot <- function(plot) {
  withr::local_pdf(NULL)
  expect_s3_class(plot, "ggplot")
  expect_silent(print(plot))
}

test_that("thinning leaves a point near each test, and names the strongest", {
  scene <- scene_of(hits, "volcano", 3)
  points <- scene$points
  expect_lt(nrow(points), nrow(gwas) / 3)
  expect_equal(points$y, -log10(gwas$p[points$row]))
  expect_identical(points$kind == "found", hits$rejected[points$row])
  cell <- c(diff(scene$frame$xlim), diff(scene$frame$ylim)) / scene_cells
  is_near <- function(row) {
    any(abs(points$x - gwas$beta[row]) <= cell[1] & abs(points$y + log10(gwas$p[row])) <= cell[2])
  }
  expect_true(all(vapply(c(which(hits$rejected), 1:500), is_near, NA)))
  expect_identical(scene$labels$text, gwas$rsid[order(gwas$p)[1:3]])
  zoomed <- scene_of(hits, "volcano", 0, list(ylim = c(0, 8)))$points
  expect_identical(zoomed$beyond, gwas$p[zoomed$row] < 1e-8)
})

test_that("chromosomes come in their natural order, with one label for each peak", {
  shuffled <- gwas[order(gwas$se), ]
  scene <- scene_of(discover(shuffled, threshold = 5e-8), "manhattan", 10)
  expect_identical(scene$ticks$labels, c(1:22, "X"))
  expect_identical(nrow(scene$labels), 3L)
  drawn <- match(shuffled$rsid[scene$points$row], gwas$rsid)
  expect_identical(order(scene$points$x), order(drawn))
  expect_refusal(plot(discover(prostate), "manhattan"), "plot", "chromosome")
  expect_refusal(plot(discover(prostate$p), "volcano"), "plot", "estimates")
  expect_refusal(plot(discover(prostate), "ma"), "plot", "mean")
})

test_that("the MA plot knows the means of row_tests()", {
  study <- paired_study()
  for (test in c("t", "wilcoxon")) {
    tests <- row_tests(study$x, study$samples$arm, test)[24:1, ]
    expect_equal(
      average_axis(discover(tests))$values,
      unname(rowMeans(study$x, na.rm = TRUE)[24:1])
    )
  }
})

test_that("the QQ plot and the inflation follow their definitions, and shards come close", {
  inflation <- median((gwas$beta / gwas$se)^2) / qchisq(0.5, 1)
  expect_equal(summary(hits)$inflation, inflation)
  expect_says(summary(hits), sprintf("Inflation: %.3f", inflation))
  scene <- scene_of(hits, "qq", 5)
  ranks <- round(10^-scene$points$x * 20001)
  expect_equal(scene$points$y, -log10(sort(gwas$p)[ranks]))
  expect_equal(10^-scene$band$high[1], 1 - 0.975^(1 / 20000))
  expect_identical(sum(scene$points$kind == "found"), hits$n_rejected)
  expect_equal(scene$labels[c("x", "y")], scene$points[1:5, c("x", "y")], ignore_attr = TRUE)
  sharded <- discover_shards(split(gwas, gwas$CHR), identity, "bonferroni")
  expect_close(summary(sharded)$inflation, inflation, 0.01)
  expect_close(scene_of(sharded, "qq", 0)$points$y, scene$points$y, absolute = 0.027)
  expect_identical(summary(discover(gwas[1:999, ]))$inflation, NA_real_)
  expect_identical(summary(discover(gwas[gwas$p < 0.1, ], n = 2e4))$inflation, NA_real_)
})

test_that("each plot is drawn by base graphics and by ggplot2, even of nothing", {
  skip_without("ggplot2")
  results <- list(
    hits,
    discover_shards(split(gwas, gwas$CHR), identity),
    discover(gwas[0, ]),
    discover(transform(gwas[1:3, ], p = c(0, NA, 1), se = NULL))
  )
  for (result in results) {
    for (which in setdiff(scene_names, c("locus", "studies"))) {
      expect_draws(plot(result, which))
      expect_ggplot(ggplot2::autoplot(result, which))
    }
  }
  expect_ggplot(ggplot2::autoplot(discover_loci(gwas)))
  expect_ggplot(ggplot2::autoplot(discover_loci(gwas), "locus"))
  expect_identical(ggplot2::autoplot(hits, "qq")$data, scene_of(hits, "qq", 10)$points)
  for (intervals in list(
    confint(hits, exponentiate = TRUE),
    sabayes(hits),
    pairwise_tests(weight ~ feed, chickwts)
  )) {
    expect_ggplot(ggplot2::autoplot(intervals))
  }
})

test_that("the Manhattan plot of one chromosome has its positions as ticks", {
  table <- data.frame(CHR = 7, BP = c(31e6, 40e6, 52e6), p = c(0.5, 1e-9, 0.9))
  scene <- scene_of(discover(table), "manhattan", 1)
  expect_identical(scene$frame$xlab, "Position on chromosome 7 (Mb)")
  expect_equal(scene$ticks$at[scene$ticks$labels == "40"], scene$labels$x)
})

test_that("one tiny p-value is drawn off the scale, unless the limits are given", {
  strengths <- replace(-log10(gwas$p), 1, 350)
  table <- cbind(gwas[names(gwas) != "p"], strength = strengths)
  found <- discover(table, columns = c(p = "strength"), scale = "neg_log10")
  for (which in c("qq", "manhattan", "volcano")) {
    scene <- scene_of(found, which, 3)
    expect_identical(sum(scene$points$beyond), 1L)
    expect_lt(scene$frame$ylim[2], 1.3 * max(strengths[-1]))
    expect_identical(scene$beyond, "Off the scale, up to 350")
    expect_false(any(scene_of(found, which, 3, list(ylim = c(0, 400)))$points$beyond))
    expect_false(any(scene_of(hits, which, 3)$points$beyond))
  }
})

test_that("a label hides no point where there is room beside it", {
  scene <- list(
    points = data.frame(x = c(5, 6, 4), y = 5),
    labels = data.frame(x = 5, y = 5, text = "a")
  )
  placed <- placed_labels(scene, c(0, 10, 0, 10), widths = 2, height = 0.5, gap = 0.1)
  expect_gte(abs(placed$at_y - 5), 0.5)
  expect_identical(nrow(placed_labels(scene, c(0, 10, 0, 10), 20, 0.5, 0.1)), 0L)
})
