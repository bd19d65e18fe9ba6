# The lead of each variant, by the definition, with every variant clumped.
leads_by_definition <- function(study, distance) {
  lead <- rep(NA_character_, nrow(study))
  for (row in order(study$P, study$BP, study$SNP, na.last = NA, method = "radix")) {
    if (is.na(lead[row])) {
      is_near <- study$CHR == study$CHR[row] & abs(study$BP - study$BP[row]) <= distance
      lead[is_near & is.na(lead)] <- study$SNP[row]
    }
  }
  lead
}

test_that("the loci are those of the definition, for each method and in any order of the rows", {
  set.seed(1)
  for (method in rep(c("BH", "BY", "holm", "bonferroni"), 3)) {
    study <- peaked_study()
    distance <- sample(c(0, 1e5, 5e5, Inf), 1)
    study$lead_of <- leads_by_definition(study, distance)
    leads <- subset(study, SNP == lead_of & !is.na(P))
    leads$adjusted <- p.adjust(leads$P, method, n = nrow(study) - 1)
    leads <- subset(leads, adjusted <= 0.05)
    members <- subset(study, p.adjust(P, method) <= 0.05 & lead_of %in% leads$SNP)
    loci <- discover_loci(study[sample(nrow(study)), 1:6], method, distance = distance)
    expect_setequal(loci$id, leads$SNP)
    expect_equal(loci$p_adjusted, leads$adjusted[match(loci$id, leads$SNP)])
    expect_setequal(paste(loci$members$id, loci$members$locus), paste(members$SNP, members$lead_of))
    of_members <- function(summary) as.vector(tapply(members$BP, members$lead_of, summary)[loci$id])
    expect_equal(
      as.list(tidy(loci)[c("start", "end", "size")]),
      list(start = of_members(min), end = of_members(max), size = of_members(length))
    )
    expect_equal(tidy(discover_loci(study[1:6], method, distance = distance)), tidy(loci))
    expect_equal(c(loci$n, loci$n_missing), c(599, 1))
  }
})

test_that("a table, a file, a file for each chromosome and a GRanges give the same loci", {
  set.seed(2)
  study <- peaked_study()
  paths <- vapply(split(study, study$CHR), saved_table, "")
  shared <- c("id", "estimate", "p", "p_adjusted", "lead", "position", "start", "end", "size")
  for (settings in list(list("BH"), list(threshold = 1e-5))) {
    run <- function(x, ...) do.call(discover_loci, c(list(x), settings, list(...)))
    expected <- run(study)
    renamed <- stats::setNames(study, c("SNP", "contig", "at", "BETA", "SE", "P"))
    places <- c(chromosome = "contig", position = "at", p = "P")
    for (found in list(run(saved_table(study)), run(paths), run(renamed, columns = places))) {
      expect_equal(tidy(found)[shared], tidy(expected)[shared])
      expect_equal(found[c("members", "n", "guarantee")], expected[c("members", "n", "guarantee")])
    }
  }
  expect_equal(discover(paths)$n_rejected, discover(study)$n_rejected)
  expect_setequal(discover_shards(paths, threshold = 1e-5)$id, study$SNP[which(study$P <= 1e-5)])
  skip_if_not_installed("GenomicRanges")
  ranges <- GenomicRanges::makeGRangesFromDataFrame(
    study,
    TRUE,
    start.field = "BP",
    end.field = "BP"
  )
  expect_equal(tidy(discover_loci(ranges))[shared], tidy(discover_loci(study))[shared])
})

test_that("p-values that underflow still pick the lead", {
  study <- data.frame(
    id = letters[1:3],
    chr = 1,
    pos = c(10, 20, 9e6),
    p = c("1e-400", "1e-500", "0.5")
  )
  loci <- discover_loci(study)
  expect_identical(loci$id, "b")
  expect_equal(loci$log_p_adjusted, log(3) - 500 * log(10))
  regions <- discover_loci(study, regions = c(width = 100, step = 100))
  expect_identical(regions$table$lead, c("b", "c"))
  expect_equal(regions$log_p[1], log(2) - 500 * log(10))
})

test_that("the guarantee names the loci, and BH's is not proven", {
  set.seed(3)
  study <- peaked_study()
  loci <- discover_loci(study)
  expect_says(loci, sprintf("%d loci among 599 tests, by BH", loci$n_rejected))
  expect_identical(glance(loci)$status, "unproven")
  expect_says(expect_guarantee(discover_loci(study, "BY")), "FDR <= 0.05 among the loci")
  expect_says(discover_loci(study, threshold = 1e-5), "false loci on average")
  expect_match(methods_text(loci), "Brzyski D, .*Genetics")
  expect_says(discover(study), "the guarantee is not for loci")
  expect_no_match(printed(discover(transform(study, BP = 1e7 * seq_along(BP)))), "loci")
  expect_not_proven(discover_loci(subset(study, P < 0.01), "holm"))
  expect_equal(discover_loci(subset(study, P < 0.05), n = 599)$id, loci$id)
  none <- discover_loci(transform(study, BETA = NULL, P = runif(600, 0.01)))
  expect_says(summary(none), "0 loci among 600 tests")
})

test_that("the rest of the job works on the leads", {
  set.seed(4)
  study <- peaked_study()
  loci <- unserialize(serialize(discover_loci(study), NULL))
  count <- loci$n_rejected
  expect_equal(confint(loci)$upper, loci$estimate + qnorm(1 - count * 0.05 / 599 / 2))
  expect_guarantee(confint(loci, method = "FCR_BY"))
  effects <- sabayes(loci, "adaptive")
  expect_equal(effects$mean, sabayes(study, "adaptive")$mean[match(loci$id, study$SNP)])
  expect_equal(nrow(plan_follow_up(effects)), count)
  added <- augment(loci, study)
  expect_identical(added$locus, loci$members$locus[match(study$SNP, loci$members$id)])
  expect_setequal(study$SNP[which(added$is_lead)], loci$id)

  second <- study[study$SNP != loci$id[1], ]
  second$BETA <- second$BETA * ifelse(second$SNP == loci$id[2], -1, 1)
  replicated <- r_values(loci, saved_table(second))
  expect_identical(replicated$id, loci$id[-1])
  expect_equal(replicated$r_value, r_values(loci$p[-1], c(1, loci$p[-(1:2)]), n = 599))
  expect_says(replicated, "For 1 more, the lead could not be matched")
  expect_says(replicated, "opposite sign counts as a p-value of 1")
  expect_identical(replicated$replicated, replicated$r_value <= loci$alpha)
  expect_identical(glance(replicated)$status, "unproven")
  expect_match(methods_text(replicated), "computed r-values .* for 599 variants")
  expect_draws(plot(replicated))
  expect_draws(plot(replicated[0, ]))
  expect_says(suppressWarnings(r_values(loci, second[c("SNP", "P")])), "signs were not compared")

  for (result in list(loci, discover_loci(saved_table(study)))) {
    for (which in c("manhattan", "locus", "qq", "volcano")) {
      expect_draws(plot(result, which))
    }
    expect_setequal(scene_of(result, "manhattan", 20)$labels$text, loci$id)
    points <- scene_of(result, "locus", 1, locus = loci$id[2])$points
    expect_equal(sum(points$kind == "found"), loci$table$size[2])
  }
})

test_that("a variant without a place, and a wrong setting, are refused", {
  set.seed(5)
  study <- peaked_study()
  top <- which.min(study$P)
  expect_refusal(discover_loci(study[-3]), "no_positions", "columns")
  for (column in c("CHR", "BP")) {
    unplaced <- replace(study, column, list(replace(study[[column]], top, NA)))
    expect_refusal(discover_loci(unplaced), "no_positions", study$SNP[top])
    expect_refusal(discover_loci(saved_table(unplaced)), "no_positions", study$SNP[top])
  }
  expect_refusal(discover_loci(study, "hochberg"), "argument")
  expect_refusal(discover_loci(study, r2 = 0.5), "argument", "`ld`")
  expect_refusal(discover_loci(study, regions = c(width = 9, step = 9), n = 1e4), "argument")
})

test_that("clumps by linkage are plink's, and a panel that does not fit is refused", {
  skip_if_not_installed("snpStats")
  skip_if(!nzchar(Sys.which("plink1.9")), "plink1.9 is not installed")
  withr::local_dir(withr::local_tempdir())
  panel <- write_linked_panel("panel")
  set.seed(6)
  study <- cbind(panel$map, P = runif(3000)^4)
  write.table(study, "study", quote = FALSE, row.names = FALSE)
  for (r2 in c(0.1, 0.5)) {
    options <- "--bfile panel --clump study --clump-p1 0.01 --clump-p2 0.01 --clump-kb 250"
    system2("plink1.9", c(options, "--memory 640 --clump-r2", r2), stdout = FALSE, stderr = FALSE)
    theirs <- read.table("plink.clumped", header = TRUE)
    loci <- discover_loci("study", threshold = 0.01, ld = "panel", distance = 2.5e5, r2 = r2)
    expect_setequal(loci$id, theirs$SNP)
    others <- strsplit(gsub("[(]1[)]|NONE", "", theirs$SP2), ",")
    pairs <- paste(c(theirs$SNP, unlist(others)), c(theirs$SNP, rep(theirs$SNP, lengths(others))))
    expect_setequal(paste(loci$members$id, loci$members$locus), pairs)
  }
  run <- function(x, ld = "panel") {
    discover_loci(x, threshold = 0.01, ld = ld, distance = 2.5e5, r2 = 0.5)
  }
  by_place <- run(transform(study, SNP = paste0("v", SNP), CHR = "chr10"))
  expect_identical(by_place$id, paste0("v", loci$id))
  absent <- run(rbind(study, list("new", 10, 9e8, 1e-9)))
  expect_says(absent, "For 1 significant variant the panel has no LD")
  expect_true("new" %in% absent$id)
  file.copy(paste0("panel.", c("bed", "fam")), paste0("odd.", c("bed", "fam")))
  writeLines(replace(readLines("panel.bim"), 4, "10 rs4 0 1e+05 A C"), "odd.bim")
  expect_refusal(run(study, "odd"), "file", "whole number, in line 4")

  expect_refusal(run(transform(study, BP = BP + 1000)), "panel", "another build")
  expect_refusal(run(transform(study, CHR = "NC_10")), "chromosomes", '"NC_10"')
  expect_refusal(run(study, "none"), "panel", "does not exist")
  file.copy(paste0("panel.", c("bed", "bim", "fam")), paste0("cut.", c("bed", "bim", "fam")))
  writeLines(readLines("panel.bim")[-1], "cut.bim")
  expect_refusal(run(study, "cut"), "panel", "2,999 variants")
  file.copy("panel.bim", "cut.bim", overwrite = TRUE)
  writeBin(readBin("panel.bed", "raw", 5000), "cut.bed")
  expect_refusal(run(study, "cut"), "panel", "truncated")
})

test_that("variants without a name are told apart", {
  set.seed(1)
  study <- data.frame(CHR = 1, BP = 1:2000 * 1e4, SNP = paste0("rs", 1:2000), P = runif(2000))
  study$P[c(100, 120, 1500)] <- c(1e-12, 1e-8, 1e-9)
  study$SNP[seq(20, 2000, 20)] <- "."
  loci <- discover_loci(study)
  expect_identical(loci$id, c("1:1000000", "1:15000000"))
  joined <- augment(loci, study)
  expect_identical(which(joined$is_lead), c(100L, 1500L))
  expect_identical(which(!is.na(joined$locus)), c(100L, 120L, 1500L))
  expect_identical(sum(scene_of(loci, "locus", 1)$points$kind == "found"), 2L)
})
