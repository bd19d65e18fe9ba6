# snpStats' teaching study as a PLINK fileset: real linkage on chromosome 10, in 1,000 people.
write_linked_panel <- function(prefix, variants = 3000) {
  suppressMessages(loadNamespace("snpStats"))
  study <- new.env()
  suppressMessages(utils::data("for.exercise", package = "snpStats", envir = study))
  kept <- seq_len(variants)
  genotypes <- study$snps.10[, kept]
  map <- study$snp.support[kept, ]
  places <- data.frame(SNP = rownames(map), CHR = map$chromosome, BP = map$position)
  write_panel(prefix, genotypes, places, as.character(map$A1), as.character(map$A2))
  list(dosages = methods::as(genotypes, "numeric"), map = places)
}

# Unrelated people's `genotypes` as a PLINK fileset.
write_panel <- function(prefix, genotypes, map, first = "A", second = "C") {
  utils::capture.output(snpStats::write.plink(
    prefix,
    snps = genotypes,
    pedigree = rownames(genotypes),
    id = rownames(genotypes),
    father = rep(0, nrow(genotypes)),
    mother = rep(0, nrow(genotypes)),
    chromosome = map$CHR,
    position = map$BP,
    allele.1 = rep_len(first, nrow(map)),
    allele.2 = rep_len(second, nrow(map))
  ))
}

# Variants on three chromosomes, with peaks, ties and a missing p-value.
peaked_study <- function(rows = 600) {
  peaks <- sample(rows, 6)
  signal <- rowSums(6 * exp(-abs(outer(seq_len(rows), peaks, `-`)) / 4))
  study <- data.frame(
    SNP = paste0("rs", seq_len(rows)),
    CHR = rep(c("chr2", "chr10", "chrX"), each = rows / 3),
    BP = c(replicate(3, sort(sample(2e4, rows / 3, replace = TRUE)) * 1000)),
    BETA = round(rnorm(rows, signal), 1),
    SE = 1
  )
  study$P <- 2 * pnorm(-abs(study$BETA))
  study[sample(rows, 1), c("BETA", "P")] <- NA
  study
}
