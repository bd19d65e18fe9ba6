simes_of <- function(p) if (length(p) > 0) min(sort(p) * length(p) / seq_along(p)) else NA

random_regions <- function(count) {
  start <- sample(2e7, count)
  data.frame(
    chromosome = sample(c(2, 10, 23, 5), count, TRUE),
    start,
    end = start + sample(c(0, 1e5, 3e6), count, TRUE)
  )
}

test_that("each region has the Simes p-value of the tests that overlap it", {
  set.seed(1)
  for (widths in list(0, c(0, 2e4, 4e6))) {
    study <- peaked_study()[sample(600), ]
    tests <- with(study, data.frame(id = SNP, seqnames = CHR, start = BP, p = P))
    tests$end <- tests$start + widths
    regions <- random_regions(200)
    codes <- c(chr2 = 2, chr10 = 10, chrX = 23)[tests$seqnames]
    is_in <- outer(codes, regions$chromosome, `==`) &
      outer(tests$start, regions$end, `<=`) &
      outer(tests$end, regions$start, `>=`) &
      !is.na(tests$p)
    expected <- apply(is_in, 2, function(own) simes_of(tests$p[own]))
    found <- expect_guarantee(discover_loci(tests, regions = regions))
    expect_equal(found$p, expected)
    expect_equal(found$p_adjusted, p.adjust(expected, "BH"))
    expect_equal(found$table$size, colSums(is_in))
    least <- apply(is_in, 2, function(own) c(sort(tests$p[own]), NA)[1])
    expect_equal(tests$p[match(found$table$lead, tests$id)], least)
    pairs <- which(is_in & rep(found$rejected, each = 600), arr.ind = TRUE)
    expect_setequal(
      paste(found$members$id, found$members$locus),
      paste(tests$id[pairs[, 1]], found$id[pairs[, 2]])
    )
    expect_says(found, "FDR <= 0.05 among the regions")
    left_out <- "Left out: %d regions with no test and %d tests in no region"
    expect_says(found, sprintf(left_out, sum(is.na(expected)), sum(rowSums(is_in) == 0) - 1))
  }
})

test_that("a BED file counts from 0 and leaves out its end", {
  tests <- data.frame(chr = 1, pos = c(10, 11, 20, 21), p = c(0.1, 0.2, 0.3, 0.9))
  lines <- c("track name=genes", "# a remark", "chr1\t10\t20\tgene one\t0\t+")
  found <- discover_loci(tests, regions = withr::local_tempfile(lines = lines))
  expect_equal(
    tidy(found)[c("id", "p", "start", "end", "size")],
    data.frame(id = "gene one", p = 0.3, start = 11, end = 20, size = 2)
  )
  headed <- withr::local_tempfile(lines = c("chr start end", "1 10 20"))
  expect_refusal(discover_loci(tests, regions = headed), "file", "line 1")
  skip_if_not_installed("GenomicRanges")
  genes <- GenomicRanges::GRanges(c(`gene one` = "chr1:11-20"))
  expect_equal(discover_loci(tests, regions = genes)$table[1:3], found$table[1:3])
})

test_that("moving windows are all those from 1 on that hold a test", {
  set.seed(2)
  study <- peaked_study()
  all <- expand.grid(start = seq(1, 2e7, 3e5), chr = unique(study$CHR))
  all$end <- all$start + 1e6 - 1
  expected <- subset(tidy(discover_loci(study, regions = all)), size > 0)
  paths <- vapply(split(study, study$CHR), saved_table, "")
  for (x in list(study, paths)) {
    found <- discover_loci(x, regions = c(width = 1e6, step = 3e5))
    expect_equal(tidy(found)[1:10], expected[1:10], ignore_attr = TRUE)
  }
  expect_match(methods_text(found), "Benjamini Y, Heller R (2007)", fixed = TRUE)
  expect_says(confint(found), "region's lead")
  expect_equal(nrow(sabayes(found, "adaptive")), found$n_rejected)
  expect_equal(sum(!is.na(augment(found, study)$locus)), length(unique(found$members$id)))
  expect_draws(plot(found))
  expect_draws(plot(found, "locus"))
})

test_that("regions and tests that cannot be placed are refused, and a cut table has no guarantee", {
  set.seed(3)
  study <- peaked_study()
  regions <- random_regions(20)
  run <- function(regions, x = study) discover_loci(x, regions = regions)
  expect_refusal(run(transform(regions, chromosome = "scaffold")), "chromosomes", '"scaffold"')
  expect_refusal(run(transform(regions, end = start - 1)), "value", "not end before")
  expect_refusal(run(transform(regions, end = NA)), "no_positions", "20 regions")
  expect_refusal(run(regions, transform(study, BP = replace(BP, 1:2, NA))), "no_positions")
  expect_refusal(run(regions[1:2]), "no_positions")
  expect_refusal(run(c(1e6, 1e5)), "argument", "width")
  expect_refusal(run(c(width = 1, step = 1)), "limit")
  expect_not_proven(run(regions, subset(study, P < 0.05)))
})
