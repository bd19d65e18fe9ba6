genes <- transform(prostate, id = paste0("g", id))
hits <- discover(genes)

test_that("the standard columns are fields, on saved results too", {
  saved <- readRDS(test_path("fixtures", "format-1.rds"))$discoveries
  for (result in list(hits, saved)) {
    for (name in c("id", "rejected", "p_adjusted")) {
      expect_identical(do.call(`$`, list(result, name)), result$table[[name]])
      expect_identical(result[[name]], result$table[[name]])
    }
  }
  expect_null(hits$statistic)
  expect_identical(hits$n_rej, 21L)
})

test_that("a small family prints all its rows, with the rejected marked", {
  expect_snapshot({
    discover(lm(mpg ~ wt + hp + qsec, mtcars), "holm", terms = -1)
    discover(c(a = 0.4, b = NA, c = 0.7))
    discover(prostate[1:41, ])
  })
})

test_that("tidy() adds the adjusted intervals, where there are discoveries", {
  table <- tidy(hits, conf.int = TRUE, conf.level = 0.9)
  expect_identical(names(table), c(names(tidy(hits)), "conf.low", "conf.high"))
  expect_identical(table$conf.low[hits$rejected], confint(hits, level = 0.9)$lower)
  expect_identical(is.na(table$conf.high), !hits$rejected)
  ratios <- tidy(hits, conf.int = TRUE, conf.level = 0.9, exponentiate = TRUE)
  changed <- c("estimate", "conf.low", "conf.high")
  expect_identical(ratios[changed], exp(table[changed]))
  expect_equal(discover(ratios)$estimate, hits$estimate)
  folds <- data.frame(log2FoldChange = 3, lfcSE = 1)
  expect_caution(tidy(discover(folds), exponentiate = TRUE), "log_base")
})

test_that("tidy() says so when it ignores an argument, such as a request for ratios", {
  expect_caution(tidy(hits, exp = TRUE), "unused_argument")
  expect_caution(tidy(hits, TRUE), "unused_argument")
  aligned <- align_studies(list(first = genes[1:200, ], second = genes[200:1, ]))
  for (result in list(confint(hits), q_value(genes), local_fdr(genes), aligned)) {
    expect_caution(table <- tidy(result, exponentiate = TRUE), "unused_argument")
    expect_identical(table, expect_silent(tidy(result)))
  }
})

test_that("augment() matches by id, whatever holds the ids and in whatever order", {
  set.seed(1)
  rows <- sample(6033, 5000)
  own <- data.frame(note = rows, symbol = genes$id[rows])
  for (data in list(own, data.frame(note = rows, row.names = own$symbol), genes[rows, ])) {
    joined <- expect_silent(augment(confint(hits), augment(hits, data)))
    expect_identical(joined[names(data)], data)
    expect_identical(joined$p_adjusted, hits$p_adjusted[rows])
    expect_identical(joined$lower, tidy(hits, conf.int = TRUE)$conf.low[rows])
  }
  expect_identical(augment(q_value(genes), own)$q_value, q_value(genes)$qvalues[rows])
  expect_identical(augment(local_fdr(genes), own)$fdr, unname(local_fdr(genes)$fdr[rows]))
  expect_caution(both <- augment(sabayes(hits), joined), "column_taken")
  expect_identical(both[names(joined)], joined)
  expect_identical(both$lower_1, sabayes(hits)$lower[match(both$id, sabayes(hits)$id)])
  expect_refusal(augment(hits, mtcars), "names")
  expect_identical(nrow(augment(confint(discover(genes[1:50, ], alpha = 1e-4)), own)), 5000L)
})

test_that("rows without names are matched only where their order is clear", {
  data <- prostate[c("estimate", "se", "df", "p")]
  numbered <- discover(data)
  sorted <- data[order(data$p), ]
  expect_identical(augment(numbered, data)$p_adjusted, numbered$p_adjusted)
  expect_identical(augment(numbered, sorted)$p_adjusted, sort(numbered$p_adjusted))
  rownames(sorted) <- NULL
  expect_refusal(augment(numbered, sorted), "names")
  expect_refusal(augment(confint(numbered), sorted), "names")
  expect_refusal(augment(numbered, data.frame(note = 1:10)), "names")
  expect_identical(augment(numbered, cbind(data, id = 6033:1))$rejected, numbered$rejected)
})

test_that("repeated ids are told apart by their values, or refused", {
  probes <- data.frame(id = c("a", "a", "b"), estimate = c(0.1, 9, 7), se = 1)
  found <- discover(probes)
  expect_identical(augment(found, probes[c(2, 1, 3), ])$rejected, c(TRUE, FALSE, TRUE))
  expect_identical(is.na(augment(confint(found), probes)$lower), c(TRUE, FALSE, FALSE))
  expect_refusal(augment(found, data.frame(id = c("b", "a"))), "names", "more than once")
})

test_that("contrasts are matched where the table has them, and spread where it has not", {
  skip_without("limma", "SummarizedExperiment")
  found <- discover(two_contrasts(), by = "contrast")
  long <- tidy(found)[1200:1, c("id", "contrast")]
  expect_identical(augment(found, long)$rejected, rev(found$rejected))
  expect_identical(is.na(augment(confint(found), long)$lower), !rev(found$rejected))
  values <- matrix(0, 600, 1, dimnames = list(paste0("g", 600:1), NULL))
  experiment <- augment(found, SummarizedExperiment::SummarizedExperiment(values))
  wide <- SummarizedExperiment::rowData(augment(confint(found), experiment))
  expect_identical(wide[["rejected_C - A"]], found$rejected[1200:601])
  expect_identical(is.na(wide[["lower_C - A"]]), !found$rejected[1200:601])
})

test_that("as.matrix() takes the sign from whatever has it", {
  expect_identical(c(as.matrix(discover(c(0.001, NA, 0.9)))), c(1L, NA, 0L))
  expect_identical(c(as.matrix(discover(c(0.001, 0.9), alternative = "less"))), c(-1L, 0L))
  sparse <- row_tests(c(rep(1:0, c(12, 28)), numeric(40)), gl(2, 40), "wilcoxon")
  expect_identical(c(sparse$estimate, as.matrix(discover(sparse))), c(0, -1))
})

test_that("the methods paragraph claims what the printout claims", {
  expect_snapshot(
    transform = function(lines) sub(packageVersion("selinf"), "*.*.*", lines, fixed = TRUE),
    {
      methods_text(hits)
      methods_text(discover(genes, "holm", by = seq_len(6033) %% 2, weights = rep(1:3, 2011)))
      methods_text(discover(genes, threshold = 1e-5))
      methods_text(suppressWarnings(discover(genes[genes$p < 0.01, ])))
      methods_text(confint(hits))
      methods_text(sabayes(hits))
      methods_text(pairwise_tests(weight ~ feed, chickwts, "dunnett"))
      methods_text(q_value(genes, pi0 = 0.9))
      methods_text(replicability(t2d[c("id", "WTCCC1", "DGI")], n = 4e5))
    }
  )
  expect_refusal(methods_text(confint(hits)[1:3, ]), "argument")
  for (method in c(testing_methods, interval_methods)) {
    if (method$corrects && method$name != "fdr" && !is.na(method$reference)) {
      expect_match(with_references(method_title(method)), "References", info = method$name)
    }
  }
})

test_that("dplyr's verbs work on results, and keep a guarantee only while it is true", {
  skip_without("dplyr")
  level <- 0.01
  expect_identical(
    suppressMessages(dplyr::filter(hits, p_adjusted < level))$id,
    genes$id[hits$p_adjusted < level]
  )
  expect_identical(dplyr::pull(dplyr::slice_min(hits, p, n = 1), id), "g610")
  expect_identical(dplyr::count(hits, rejected)$n, c(6012L, 21L))
  expect_identical(nrow(dplyr::left_join(hits, confint(hits), by = "id")), 6033L)
  expect_identical(discover(dplyr::filter(hits, rejected))$n, 6033)
  for (result in list(confint(hits), sabayes(hits), pairwise_tests(weight ~ feed, chickwts))) {
    expect_says(dplyr::arrange(result, estimate), "Guarantee")
    expect_says(dplyr::mutate(result, width = upper - lower), "Guarantee")
    void <- list(
      dplyr::filter(result, estimate > 0),
      dplyr::mutate(result, lower = lower + 1),
      dplyr::bind_rows(result, result),
      dplyr::select(result, id, lower),
      dplyr::summarise(result, mean(estimate)),
      dplyr::ungroup(dplyr::slice_head(dplyr::group_by(result, estimate > 0)))
    )
    for (table in void) {
      expect_no_match(printed(table), "Guarantee")
    }
    expect_draws(plot(void[[1]]))
  }
})

test_that("a knitted result keeps its small p-values, and the user's text stays text", {
  skip_without("knitr", "rmarkdown")
  skip_if_not(rmarkdown::pandoc_available())
  ids <- c("<b>x</b>", "a|b", "*s* _t_ `u`", "[l](m) $x$ \\(y\\)", "&amp; --- @z ^1^")
  tests <- data.frame(id = ids, estimate = c(60, 9, 1, 2, 3), se = 1)
  source <- c("```{r, echo = FALSE}", "discover(tests)", "confint(discover(tests))", "```")
  markdown <- withr::local_tempfile(
    lines = knitr::knit(text = source, quiet = TRUE),
    fileext = ".md"
  )
  page <- withr::local_tempfile(fileext = ".html")
  rmarkdown::pandoc_convert(
    markdown,
    "html",
    rmarkdown::from_rmarkdown(),
    page,
    options = "--wrap=none"
  )
  html <- readLines(page, encoding = "UTF-8")
  escaped <- gsub(">", "&gt;", gsub("<", "&lt;", gsub("&", "&amp;", ids)))
  expect_true(all(escaped %in% sub("^<td[^>]*>(.*)</td>$", "\\1", html)))
  expect_match(html, "2.48e-784", all = FALSE)
  expect_match(html, "Guarantee: FCR &lt;= 0.05", all = FALSE)
  expect_identical(format(discover(tests))$p[1], "2.48e-784")
  expect_no_match(printed(discover(tests)), "&lt;")
})

test_that("kable() keeps small p-values, and editing a result ends its guarantee", {
  intervals <- confint(hits)
  intervals$note <- "a"
  expect_says(intervals, "Guarantee")
  expect_no_match(printed(within(intervals, lower <- 0)), "Guarantee")
  intervals[1, "upper"] <- 9
  expect_refusal(methods_text(intervals), "argument")
  expect_caution(augment(discover(prostate$p), data.frame(note = 1:6033)), "by_position")
  expect_says(sabayes(hits, "adaptive", effect = "fixed"), "fitted as if the effects were random")
  expect_identical(
    tidy(hits, conf.int = TRUE, method = "none")$conf.low[hits$rejected],
    confint(hits, method = "none")$lower
  )
  skip_without("knitr")
  expect_match(knitr::kable(discover(c(1e-19, 0.5))), "2.00e-19", all = FALSE)
  expect_no_match(knitr::kable(hits), "log_p")
  expect_match(knitr::kable(pairwise_tests(weight ~ feed, chickwts)), "2.07e-09", all = FALSE)
})

test_that("two indices pick from the table of discoveries, and one from the fields", {
  hits <- discover(prostate, alpha = 0.1)
  expect_identical(hits[hits$rejected, ], subset(hits, rejected))
  expect_identical(hits[, "p"], prostate$p)
  expect_identical(hits[2:3, "id", drop = FALSE], hits$table[2:3, "id", drop = FALSE])
  expect_identical(unclass(hits[c("method", "alpha")]), list(method = "BH", alpha = 0.1))
  expect_message(hits[which(hits$rejected)[1:5], ], class = "selinf_message_subset")
  expect_identical(discover(hits[hits$rejected, ], alpha = 0.1)$n, 6033)
})

test_that("confint() says what to do with a result that it does not take", {
  intervals <- confint(discover(prostate))
  expect_error(confint(intervals), "intervals already", class = "selinf_error_argument")
  expect_error(confint(true_discoveries(prostate)), "ci_adjust", class = "selinf_error_argument")
})

test_that("ratios that join their logs are named as ratios", {
  hits <- discover(prostate)
  logs <- augment(hits, prostate)
  for (ratios in list(
    sabayes(hits, prior_normal(), exponentiate = TRUE),
    confint(hits, exponentiate = TRUE)
  )) {
    both <- expect_silent(augment(ratios, logs))
    expect_equal(both$estimate_ratio[hits$rejected], exp(logs$estimate[hits$rejected]))
    expect_equal(both$lower_ratio[hits$rejected], ratios$lower)
    expect_false(any(c("mean", "lower", "upper") %in% names(both)))
    expect_true("lower" %in% names(augment(ratios, logs["id"])))
  }
})

test_that("fwrite() of a result names the way to its table", {
  skip_if_not_installed("data.table")
  hits <- discover(prostate)
  expect_refusal(data.table::fwrite(hits, withr::local_tempfile()), "argument", "tidy(x)")
  expect_false(is.matrix(hits))
})
