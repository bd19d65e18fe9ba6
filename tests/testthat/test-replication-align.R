# `alleles` are written as "A/G", with the effect allele first.
variants <- function(alleles, beta = 0.2, id = paste0("rs", seq_along(alleles))) {
  data.frame(
    SNP = id,
    effect_allele = sub("/.*", "", alleles),
    other_allele = sub(".*/", "", alleles),
    beta = beta,
    se = 0.1
  )
}

second_study <- function(first, second, ...) {
  unname(align_studies(list(a = first, b = second), ...)$estimate[, "b"])
}

# A whole study, in which the first hundred variants have an effect.
whole_study <- function(rows = 3000) {
  variants(rep("A/G", rows), rnorm(rows, 0.5 * (seq_len(rows) <= 100) * c(1, -1), 0.1))
}

test_that("the join is that of merge(), whatever the ids and their order", {
  set.seed(1)
  pools <- list(1:400, paste0("g", 1:400), paste0(strrep("a long name ", 3), 1:400))
  for (pool in pools) {
    studies <- replicate(3, simplify = FALSE, {
      data.frame(id = sample(pool, 300), estimate = rnorm(300), se = runif(300, 0.9, 1.1))
    })
    aligned <- align_studies(studies)
    expect_identical(aligned$id, unique(unlist(lapply(studies, `[[`, "id"))))
    for (at in 1:3) {
      merged <- merge(data.frame(id = aligned$id, row = seq_along(aligned$id)), studies[[at]])
      expect_identical(unname(aligned$estimate[merged$row, at]), merged$estimate)
      expect_identical(unname(aligned$se[merged$row, at]), merged$se)
      expect_equal(sum(!is.na(aligned$p[, at])), 300)
    }
  }
})

test_that("each way to write a variant gives its sign, and is counted", {
  first <- variants(c(rep("A/G", 6), "A/AT", "AT/A"))
  second <- variants(c("A/G", "g/a", "T/C", "c/T", "A/C", "A/GG", "I/D", "I/D"))
  aligned <- align_studies(list(a = first, b = second))
  expect_equal(unname(aligned$estimate[, "b"]), c(1, -1, 1, -1, NA, NA, -1, 1) * 0.2)
  expect_identical(is.na(aligned$p), is.na(aligned$estimate))
  expect_identical(aligned$effect_allele, first$effect_allele)
  counts <- unlist(aligned$counts[2, c("flipped", "other_strand", "mismatched")])
  expect_equal(counts, c(flipped = 3, other_strand = 2, mismatched = 2))
  expect_says(aligned, "mismatched: the alleles could not be matched")
  expect_match(methods_text(aligned), "changed the sign of 3 estimates")
})

test_that("A/T and C/G variants are matched as written, unless the strands are mixed", {
  first <- variants(c("A/G", "A/T", "C/G"))
  same <- variants(c("A/G", "T/A", "C/G"))
  mixed <- variants(c("T/C", "T/A", "C/G"))
  expect_equal(second_study(first, same), c(0.2, -0.2, 0.2))
  expect_equal(align_studies(list(first, same))$counts$ambiguous[2], 2)
  expect_equal(second_study(first, mixed), c(0.2, NA, NA))
  expect_equal(align_studies(list(first, mixed))$counts$unknown_sign, c(0, 2))
  expect_equal(second_study(first, mixed, ambiguous = "keep"), c(0.2, -0.2, 0.2))
  expect_equal(second_study(first, same, ambiguous = "drop"), c(0.2, NA, NA))
})

test_that("the first study that has a variant sets its effect allele", {
  studies <- list(variants("A/G"), variants(c("G/A", "T/C")), variants(c("A/G", "C/T")))
  aligned <- align_studies(studies)
  expect_identical(aligned$effect_allele, c("A", "T"))
  expect_equal(unname(aligned$estimate), rbind(c(0.2, -0.2, 0.2), c(NA, 0.2, -0.2)))
})

test_that("each tool's effect allele is known", {
  first <- variants(c("A/G", "C/T"))
  effect <- c("A", "T")
  other <- c("G", "C")
  tools <- list(
    plink2 = list(REF = c("A", "C"), ALT = c("G", "T"), A1 = effect),
    regenie = list(ALLELE0 = other, ALLELE1 = effect),
    metal = list(Allele1 = tolower(effect), Allele2 = tolower(other)),
    saige = list(Allele1 = other, Allele2 = effect, AF_Allele2 = 0.3),
    saige_score = list(Allele1 = other, Allele2 = effect, Tstat = 3),
    snptest = list(alleleA = other, alleleB = effect),
    gwama = list(reference_allele = effect, other_allele = other),
    gcta = list(ReferenceAllele = effect, OtherAllele = other),
    finngen = list(ref = other, alt = effect),
    plink1 = list(A1 = effect)
  )
  for (columns in tools) {
    table <- data.frame(SNP = first$SNP, columns, BETA = 0.2, SE = 0.1)
    expect_equal(second_study(first, saved_table(table)), c(0.2, -0.2))
  }
  unknown <- data.frame(SNP = first$SNP, up = effect, down = other, BETA = 0.2, SE = 0.1)
  expect_caution(second_study(first, unknown), "no_alleles")
  expect_equal(second_study(first, unknown, alleles = list(b = c("up", "down"))), c(0.2, -0.2))
})

test_that("odds ratios are flipped as logs, and z statistics give signs", {
  first <- variants(c("A/G", "C/T"))
  ratios <- data.frame(SNP = first$SNP, A1 = c("A", "T"), OR = 1.5, SE = 0.2)
  ratios$P <- 2 * pnorm(-log(1.5) / 0.2)
  expect_equal(second_study(first, ratios), log(1.5) * c(1, -1))
  scores <- data.frame(SNP = first$SNP, A1 = c("A", "T"), A2 = c("G", "C"), Z = c(3, 2.5))
  expect_equal(unname(align_studies(list(first, scores))$sign[, 2]), c(1, -1))
})

test_that("a place in the genome joins studies that name and spell it differently", {
  first <- cbind(variants(rep("A/G", 3)), chromosome = c("1", "11", "X"), position = c(11, 1, 1e5))
  second <- data.frame(
    CHR = c("chr23", "chr1", "chr11"),
    BP = c(100000L, 11L, 1L),
    A1 = "G",
    A2 = "A",
    BETA = 1:3 / 10,
    SE = 0.1
  )
  expect_equal(second_study(first, second, by = c("chromosome", "position")), -c(2, 3, 1) / 10)
})

test_that("no row of a repeated id is chosen, and ids that cannot join are reported", {
  first <- variants(rep("A/G", 3))
  second <- variants(rep("A/G", 4), 1:4 / 10, c("rs1", "rs2", "rs2", "rs3"))
  expect_warning(
    estimates <- second_study(first, second),
    "rs2",
    class = "selinf_warning_repeated_ids"
  )
  expect_equal(estimates, c(0.1, NA, 0.4))
  expect_refusal(second_study(first, first[c("beta", "se")]), "no_ids", 'In study "b"')
  expect_caution(second_study(first, transform(first, SNP = toupper(SNP))), "nothing_shared")
})

test_that("alleles may be numbered, and may tell the variants of one site apart", {
  numbered <- function(first) {
    data.frame(SNP = "rs1", A1 = first, A2 = 3 - first, beta = 0.2, se = 0.1)
  }
  expect_equal(second_study(numbered(1), numbered(2)), -0.2)
  first <- variants(c("A/G", "A/C"), id = "rs1")
  second <- variants(c("c/a", "A/G"), c(0.1, 0.3), "rs1")
  by <- c("SNP", "effect_allele", "other_allele")
  expect_equal(second_study(first, second, by = by), c(0.3, -0.1))
  expect_silent(align_studies(list(first[1, ], first[0, ])))
})

test_that("one-sided p-values are not passed off as those of the other allele", {
  set.seed(1)
  one_sided <- function(study) transform(study, p = pnorm(-beta / se))
  swapped <- transform(whole_study(), effect_allele = "G", other_allele = "A", beta = -beta)
  expect_refusal(second_study(one_sided(whole_study()), one_sided(swapped)), "one_sided")
})

test_that("a study whose signs are all the wrong way round is noticed", {
  set.seed(1)
  expect_caution(
    second_study(whole_study(), transform(whole_study(), beta = -beta)),
    "opposite_signs"
  )
  ten <- variants(rep("A/G", 10), 0.6)
  expect_caution(second_study(ten, transform(ten, beta = -beta)), "opposite_signs")
})

test_that("every printout names each study's effect allele", {
  set.seed(1)
  first <- whole_study()
  munged <- with(whole_study(), data.frame(SNP, A1 = other_allele, A2 = effect_allele, beta, se))
  aligned <- align_studies(list(a = first, b = munged), alleles = list(b = c("A2", "A1")))
  expect_says(aligned, "The effect allele is A2")
  for (result in list(discover_replicated(aligned), replicability(aligned))) {
    expect_says(result, 'The effect allele is effect_allele in "a"; A2 in "b".')
  }
  many <- c(rep(list(first), 10), list(munged[1:50, ]))
  expect_says(suppressWarnings(align_studies(many)), 'A1 in "study11"')
})

test_that("a chosen pair of alleles takes its own estimates", {
  first <- variants(c("A/G", "C/T"))
  both <- cbind(
    variants(c("G/A", "C/T"), c(-0.2, 0.2)),
    hm_effect_allele = c("A", "T"),
    hm_other_allele = c("G", "C"),
    hm_beta = c(0.2, -0.2)
  )
  as_ratios <- transform(both, hm_beta = NA, hm_odds_ratio = exp(hm_beta))
  for (study in list(both, as_ratios, saved_table(both))) {
    for (mark in c("", "hm_")) {
      alleles <- list(b = paste0(mark, c("effect_allele", "other_allele")))
      expect_equal(second_study(first, study, alleles = alleles), c(0.2, 0.2))
    }
  }
  expect_equal(second_study(first, both, columns = list(b = c(estimate = "hm_beta"))), c(0.2, 0.2))
})

test_that("a study that lists only its hits gives no false guarantee", {
  set.seed(1)
  hits <- whole_study()
  hits <- hits[abs(hits$beta) > 0.3, ]
  aligned <- suppressWarnings(align_studies(list(whole_study(), whole_study(), hits)))
  expect_no_guarantee(discover_replicated(aligned), "hit_lists", 'missing = "one"')
  expect_no_guarantee(replicability(aligned), "hit_lists")
  filled <- expect_guarantee(discover_replicated(aligned, missing = "one"))
  by_hand <- discover_replicated(
    replace(aligned$p, is.na(aligned$p), 1),
    sign = replace(aligned$estimate, is.na(aligned$p), 0)
  )
  expect_identical(filled$table$p_adjusted, by_hand$table$p_adjusted)
})

test_that("files keep p-values below 1e-308, and the result can be saved", {
  lines <- function(p) c("SNP A1 A2 BETA P", paste("rs1 A G 0.9", p), "rs2 A G 0.1 0.4")
  aligned <- align_studies(c(
    a = saved(lines("1e-900"), ".txt"),
    b = saved(lines("1e-500"), ".txt")
  ))
  expect_equal(unname(aligned$log_p[1, ]), -c(900, 500) * log(10))
  expect_equal(discover_replicated(aligned)$table$log_p[1], -500 * log(10))
  saveRDS(aligned, path <- withr::local_tempfile())
  expect_identical(readRDS(path), aligned)
  expect_identical(as.data.frame(aligned)$estimate_b, c(0.9, 0.1))
})

test_that("two DESeq2 results are simply joined", {
  skip_without("DESeq2")
  set.seed(1)
  counts <- DESeq2::makeExampleDESeqDataSet(n = 150, m = 12, betaSD = 1)
  result <- function(rows, samples) {
    DESeq2::results(DESeq2::DESeq(counts[rows, samples], fitType = "mean", quiet = TRUE))
  }
  second <- result(150:11, c(FALSE, TRUE))
  aligned <- expect_silent(align_studies(list(result(1:140, c(TRUE, FALSE)), second)))
  expect_null(aligned$effect_allele)
  expect_length(aligned$id, 150)
  expect_equal(unname(aligned$p[rownames(second), 2]), second$pvalue)
  expect_gt(discover_replicated(aligned)$n_rejected, 0)
})

test_that("r_values() matches two tables, and an opposite sign does not replicate", {
  primary <- variants(rep("A/G", 4), c(0.6, 0.55, -0.58, 0.01))
  follow_up <- variants(c("G/A", "A/G", "A/G"), c(0.4, -0.5, 0.35), c("rs3", "rs2", "rs1"))
  p <- function(beta) 2 * pnorm(-abs(beta) / 0.1)
  expected <- r_values(p(primary$beta), c(p(0.35), 1, p(0.4), NA), 1e4)
  expect_equal(r_values(primary, follow_up, 1e4), setNames(expected, primary$SNP))
  expect_equal(expected[2], 1)
  unsigned <- cbind(follow_up[1:3], p = p(follow_up$beta))
  expect_caution(r_values(primary, unsigned, 1e4), "no_signs")
})

test_that("plink2's results for two halves of a study align to what the genotypes say", {
  skip_without("snpStats")
  skip_if(!nzchar(Sys.which("plink2")))
  study <- new.env()
  data("for.exercise", package = "snpStats", envir = study)
  kept <- 1:4000
  map <- study$snp.support[kept, ]
  cases <- study$subject.support$cc
  halves <- split(seq_along(cases), seq_along(cases) %% 2)
  files <- vapply(
    halves,
    function(people) {
      utils::capture.output(snpStats::write.plink(
        out <- tempfile(),
        snps = study$snps.10[people, kept],
        phenotype = cases[people] + 1,
        chromosome = map$chromosome,
        position = map$position,
        allele.1 = map$A1,
        allele.2 = map$A2
      ))
      system2("plink2", c("--silent", "--bfile", out, "--glm", "allow-no-covars", "--out", out))
      Sys.glob(paste0(out, ".*.glm.*"))
    },
    ""
  )
  aligned <- suppressWarnings(align_studies(unname(files)), "selinf_warning_missing_rows")
  # plink2 tests each half's minor allele.
  tested <- lapply(files, function(file) read.delim(file, colClasses = "character")$A1)
  expect_gt(sum(tested[[1]] != tested[[2]]), 30)
  expect_equal(aligned$counts$flipped[2], sum(tested[[1]] != tested[[2]]))

  rows <- which(tested[[1]] != tested[[2]])
  doses <- methods::as(study$snps.10[halves[[2]], rows], "numeric")
  slopes <- apply(doses, 2, function(dose) coef(glm(cases[halves[[2]]] ~ dose, binomial))[[2]])
  expected <- slopes * ifelse(aligned$effect_allele[rows] == map$A2[rows], 1, -1)
  expect_close(aligned$estimate[rows, 2], expected, 1e-3, 1e-4)

  by_place <- suppressWarnings(align_studies(unname(files), c("chromosome", "position")))
  expect_identical(unname(by_place$estimate), unname(aligned$estimate))
  expect_draws(plot(aligned))
})

test_that("aligned studies can be looked at, but not cut or taken for one study", {
  both <- align_studies(list(a = prostate[1:2000, ], b = swirl[1:2000, ]))
  expect_identical(head(both, 3), head(as.data.frame(both), 3))
  expect_identical(as.matrix(both), both$p)
  expect_identical(both["id"]$id, both$id)
  expect_error(both[1:3, ], "cannot be cut", class = "selinf_error_argument")
  expect_error(subset(both, id < 3), "cannot be cut", class = "selinf_error_argument")
  expect_error(confint(both), "several studies", class = "selinf_error_argument")
  found <- discover_replicated(both)
  expect_error(confint(found), "from each study", class = "selinf_error_no_standard_errors")
  expect_error(sabayes(found), "from each study", class = "selinf_error_no_standard_errors")
})
