contrast_tables <- function() {
  set.seed(1)
  one <- function(effect) {
    estimate <- rnorm(300, effect * (1:300 <= 30))
    data.frame(gene = paste0("g", 1:300), estimate, se = 1, p = 2 * pnorm(-abs(estimate)))
  }
  lapply(c(early = 4, late = -4), one)
}

test_that("a named list is its tables stacked, with the names as contrasts", {
  tables <- contrast_tables()
  tables$late <- cbind(tables$late[300:1, ], symbol = factor(paste0("S", 300:1)))
  p <- c(tables$early$p, tables$late$p)
  found <- discover(tables)
  expect_identical(found$table$contrast, rep(c("early", "late"), each = 300))
  expect_equal(found$p_adjusted, p.adjust(p, "BH"))
  expect_identical(is.na(found$table$symbol), found$table$contrast == "early")
  expect_guarantee(found)
  expect_equal(
    discover(tables, by = "contrast")$p_adjusted,
    ave(p, rep(1:2, each = 300), FUN = function(p) p.adjust(p, "BH"))
  )
  expected <- discover_families(p, c(tables$early$gene, tables$late$gene))$p_adjusted
  expect_identical(discover_families(tables)$p_adjusted, expected)
  expect_identical(discover_families(tables, "gene")$p_adjusted, expected)
  expect_identical(colnames(as.matrix(found)), names(tables))
  expect_identical(unique(discover(unname(tables))$table$contrast), c("1", "2"))
})

test_that("a part that was cut is found, and named", {
  tables <- contrast_tables()
  tables$late <- subset(tables$late, p < 0.3)
  expect_no_guarantee(discover(tables), "partial")
  expect_says(suppressWarnings(discover(tables)), 'Table "late"')
  expect_guarantee(discover(tables, n = 600))
  expect_no_guarantee(discover(tables, by = "contrast"), "partial")
})

test_that("lists of fits take terms, and other lists are refused", {
  fits <- lapply(c(mpg = "mpg", hp = "hp"), function(y) lm(reformulate(c("wt", "am"), y), mtcars))
  found <- discover(fits, "holm", terms = "am")
  expect_equal(found$p, vapply(unname(fits), function(fit) coef(summary(fit))["am", 4], 0))
  expect_identical(found$table$contrast, names(fits))
  expect_refusal(discover(c(fits, other = 0.1)), "argument", 'x[["other"]]')
  expect_refusal(discover(fits[c(1, 1)]), "names", "distinct")
})

test_that("edgeR's contrasts go in as a list, and back into the DGEList", {
  skip_if_not_installed("edgeR")
  skip_if_not_installed("S4Vectors")
  set.seed(2)
  means <- matrix(50, 200, 9, dimnames = list(paste0("g", 1:200), NULL))
  means[1:20, 4:6] <- 300
  counts <- edgeR::DGEList(array(rnbinom(1800, mu = means, size = 20), dim(means), dimnames(means)))
  counts$genes <- data.frame(symbol = paste0("S", 1:200))
  fit <- edgeR::glmFit(counts, model.matrix(~ gl(3, 3)), dispersion = 0.05)
  tests <- list(B = edgeR::glmLRT(fit, 2), C = edgeR::glmLRT(fit, 3))
  found <- discover_families(tests, screen = edgeR::glmLRT(fit, 2:3), within = "holm")
  expect_equal(found$families$p, edgeR::glmLRT(fit, 2:3)$table$PValue)
  genes <- augment(found, counts[200:1, ], columns = c("estimate", "rejected"))$genes
  expect_match(scene_of(found, "volcano", "symbol")$labels$text, "^S[0-9]+")
  expect_named(genes, c("symbol", "estimate_B", "rejected_B", "estimate_C", "rejected_C"))
  expect_equal(genes$estimate_C, rev(tests$C$table$logFC))
  frames <- S4Vectors::List(lapply(tests, function(test) S4Vectors::DataFrame(test$table)))
  expect_identical(discover(frames)$p_adjusted, discover(tests)$p_adjusted)
  expect_no_guarantee(discover(lapply(tests, edgeR::topTags)), "partial")
})

test_that("a GRanges takes the results by name or by place", {
  skip_if_not_installed("GenomicRanges")
  ranges <- GenomicRanges::GRanges(
    "chr1",
    IRanges::IRanges(100 * 1:4, width = 10),
    p = c(0.001, 0.5, 0.9, 0.2)
  )
  for (names in list(NULL, letters[1:4])) {
    names(ranges) <- names
    joined <- augment(discover(ranges), rev(ranges), columns = "p_adjusted")
    expect_s4_class(joined, "GRanges")
    expect_equal(joined$p_adjusted, rev(p.adjust(ranges$p, "BH")))
  }
  expect_refusal(augment(discover(ranges), ranges, columns = "padj"), "column", "p_adjusted")
})

test_that("each contrast gets a panel, and labels come from a column", {
  tables <- lapply(contrast_tables(), transform, symbol = replace(toupper(gene), 1, NA))
  found <- discover(tables)
  scenes <- scenes_of(found, "volcano", NULL, c(symbol = 200), list())
  expect_identical(scenes[[1]]$frame$xlim, scenes[[2]]$frame$xlim)
  late <- found$table[found$rejected & found$table$contrast == "late", ]
  expect_setequal(scenes[[2]]$labels$text, ifelse(is.na(late$symbol), late$id, late$symbol))
  expect_identical(scenes[[2]]$frame$main, sprintf("late: %d of 300", nrow(late)))
  expect_length(scenes_of(found, "volcano", FALSE, 1, list()), 1)
  expect_draws(plot(found, "qq", labels = "symbol", main = "Both"))
  expect_match(forest_scene(confint(found), 0, 3, "symbol")$labels, "^G[0-9]+ [(]")
  expect_refusal(plot(found, "volcano", labels = "name"), "column", "symbol")
  expect_refusal(plot(discover(tables[[1]]), "volcano", panels = TRUE), "plot", "contrast")
  skip_if_not_installed("ggplot2")
  expect_identical(nrow(ggplot2::ggplot_build(ggplot2::autoplot(found))$layout$layout), 2L)
})
