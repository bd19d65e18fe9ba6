# A streamed file must give what the same file gives in memory.

expect_streams <- function(table, ...) {
  path <- saved_table(table)
  warned <- capture_warnings(whole <- discover(path, ...))
  expect_identical(capture_warnings(found <- discover_shards(path, ...)), warned)
  rows <- which(whole$table$rejected)
  expect_gt(length(rows), 0)
  expect_identical(found$table$row, as.double(rows))
  expect_equal(c(found$table)[names(whole$table)], lapply(whole$table, `[`, rows), tolerance = 0)
  fields <- c("n", "n_rejected", "n_missing", "cutoff", "guarantee")
  expect_equal(found[fields], whole[fields], tolerance = 0)
  invisible(found)
}

set.seed(1)
gwas <- gwas_table()

test_that("each method streams to the in-memory discoveries", {
  table <- gwas
  table$P[c(9, 21000, 24000)] <- c("1e-5000", "0", "3.5e-320")
  table[c(5, 23000), -1] <- NA
  for (method in c("BH", "BY", "STS", "holm", "bonferroni")) {
    expect_streams(table, method = method)
  }
  expect_streams(table, n = 1e6, alpha = 0.2)
})

test_that("p-values are found however the file gives them", {
  z <- gwas$BETA / gwas$SE
  expect_streams(gwas[c("SNP", "BETA", "SE")])
  expect_streams(data.frame(SNP = gwas$SNP, OR = signif(exp(gwas$BETA), 6), SE = gwas$SE))
  expect_streams(data.frame(SNP = gwas$SNP, Z = replace(signif(z, 5), 22000, 60)))
  expect_streams(data.frame(estimate = gwas$BETA, se = gwas$SE, df = 30))
  expect_streams(data.frame(ID = gwas$SNP, LOG10P = replace(-log10(gwas$P), 22000, 900)))
  expect_streams(data.frame(id = gwas$SNP, score = gwas$P), columns = c(p = "score"))
  # The first rows say nothing of the column.
  expect_streams(transform(gwas, P = replace(P, 1:21000, NA))[c("SNP", "P")])
})

test_that("rows that are not tests are left out of a stream too", {
  both <- rbind(cbind(gwas, TEST = "ADD"), transform(gwas, TEST = "age", P = 1e-30))
  found <- expect_streams(both[order(rep(seq_len(nrow(gwas)), 2)), ])
  expect_says(found, "left out 25,000 other rows")
  status <- rep_len(c("OK", "OK", "NOTEST"), nrow(gwas))
  untested <- transform(gwas, status = status, P = ifelse(status == "OK", P, 1))
  expect_says(expect_streams(untested), "8,333 rows had no test")
  expect_says(expect_streams(transform(gwas, P = replace(P, 22001, NA))), "22,001")
})

test_that("a stream is judged partial or whole by its adjusted column", {
  expect_says(expect_streams(transform(gwas, FDR = p.adjust(P, "BH"))), "Guarantee: FDR")
  filtered <- transform(gwas, FDR = p.adjust(P, "BH"))[gwas$P < 0.01 | seq_along(gwas$P) %% 8 > 0, ]
  larger <- transform(gwas, FDR = p.adjust(P, "BH", n = 1e5))
  expect_says(
    expect_streams(filtered),
    "count as a family of their own"
  )
  path <- saved_table(larger[larger$P < 0.9, ])
  expect_caution(found <- discover_shards(path), "partial")
  expect_equal(found$n, 1e5, tolerance = 0.02)
})

test_that("a bad row is refused, though it is no candidate", {
  for (bad in c("1.5", "-0.1", "n.s.")) {
    path <- saved_table(transform(gwas, P = replace(P, 24001, bad)))
    expect_refusal(discover_shards(path), "shard", "row 24,001")
  }
  lines <- readLines(saved_table(gwas))
  expect_refusal(discover_shards(saved(replace(lines, 24002, "rs0\t0.5"))), "shard", "Line 24,002")
})

test_that("a file is read twice only if its candidates do not fit", {
  procedure <- list(lambda = NA_real_)
  # Among 5000 shards a file may keep 10 kB.
  visit <- function(shards) {
    visit_file(path, shard_settings(seq_len(shards), read_results, NULL, NULL, procedure, 0.05))
  }
  table <- transform(gwas, P = signif(P^4, 6))[c("SNP", "P")]
  path <- saved_table(table)
  whole <- discover(path)
  expect_gte(visit(2)$kept_up_to, whole$cutoff)
  first <- visit(5000)
  expect_lt(first$kept_up_to, whole$cutoff)
  settings <- shard_settings(path, read_results, NULL, NULL, procedure, 0.05)
  second <- collected_candidates(list(first), whole$cutoff, path, read_results, settings)[[1]]
  expect_identical(second$table$id, subset(whole, rejected)$id)
  file.copy(saved_table(table[-1, ]), path, overwrite = TRUE)
  expect_refusal(
    collected_candidates(list(first), whole$cutoff, path, read_results, settings),
    "shard",
    "changed between the two passes"
  )
})

test_that("a result keeps the counts of all the p-values", {
  parts <- vapply(split(gwas, seq_len(nrow(gwas)) > 22000), saved_table, "")
  found <- discover_shards(parts)
  expect_identical(found$histogram, discover_shards(list(gwas$P), identity)$histogram)
  expect_close(found$histogram, hist(gwas$P, 0:40 / 40, plot = FALSE)$counts, absolute = 1)
  bins <- findInterval(gwas$P, found$p_counts$lower)
  expect_equal(found$p_counts$count, tabulate(bins))
  expect_draws(plot(found, "histogram"))
})

test_that("workers get one job each, find relative paths, and name the limit on globals", {
  skip_if_not_installed("future")
  output <- in_new_process(quote({
    future::plan("multisession", workers = 2)
    dir.create(folder <- tempfile())
    setwd(folder)
    for (i in 1:12) {
      write.csv(prostate[500 * (i - 1) + 1:500, ], sprintf("%d.csv", i), row.names = FALSE)
    }
    jobs <- 0
    count <- quote(assign("jobs", jobs + 1, globalenv()))
    trace("submitted", count, where = asNamespace("selinf"), print = FALSE)
    found <- discover_shards(sprintf("%d.csv", 1:12))
    cat("jobs", jobs, found$n_rejected == discover(prostate[1:6000, ])$n_rejected, "\n")
    options(future.globals.maxSize = 1e6)
    large <- runif(1e6)
    read <- function(i) large[i]
    cat(tryCatch(discover_shards(1:2, read), selinf_error_globals = function(e) "globals"), "\n")
  }))
  expect_match(output, "jobs 2 TRUE", all = FALSE)
  expect_match(output, "^globals", all = FALSE)
})
