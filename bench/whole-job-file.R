# A GWAS-SSF file of ten columns, with a distinct id in each row. One variant in 500 has an effect,
# and a few have p-values below 1e-308.

gwas_rows <- function(rows, first, total) {
  z <- rnorm(rows, 4 * (runif(rows) < 0.002))
  z[seq_len(rows) %% 2e5 == 1] <- 45
  se <- runif(rows, 0.005, 0.1)
  row <- first + seq_len(rows)
  log10_p <- (log(2) + pnorm(-abs(z), log.p = TRUE)) / log(10)
  power <- floor(log10_p)
  p <- ifelse(
    power < -300,
    sprintf("%.3fe%.0f", 10^(log10_p - power), power),
    sprintf("%.4g", 10^log10_p)
  )
  list(
    chromosome = as.integer(ceiling(22 * row / total)),
    base_pair_location = as.integer(10 * row %% 2e7 + 10000),
    effect_allele = sample(c("A", "C"), rows, replace = TRUE),
    other_allele = sample(c("G", "T"), rows, replace = TRUE),
    beta = signif(z * se, 6),
    standard_error = signif(se, 6),
    effect_allele_frequency = signif(runif(rows, 0.01, 0.99), 6),
    p_value = p,
    rsid = sprintf("rs%.0f", 1e6 + row),
    n = sample(4e5:45e4, rows, replace = TRUE)
  )
}

write_gwas_file <- function(path, rows) {
  set.seed(1)
  for (first in seq(0, rows - 1, by = 1e6)) {
    part <- gwas_rows(min(1e6, rows - first), first, rows)
    data.table::fwrite(part, path, append = first > 0, sep = "\t")
  }
}

# Copies of a file's rows, each with ids of its own.
write_copies <- function(path, original, copies) {
  writeLines(readLines(original, 1), path)
  for (copy in seq_len(copies)) {
    command <- sprintf("sed '1d; s/rs/rs%d_/' %s >> %s", copy, shQuote(original), shQuote(path))
    stopifnot(system(command) == 0)
  }
}

# The files take minutes to make, so they are kept.
gwas_file <- function(rows, packed = FALSE) {
  path <- file.path(".build", "bench", sprintf("gwas-%.0f.tsv", rows))
  if (!file.exists(path)) {
    dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
    unlink(unfinished <- paste0(path, ".part"))
    if (rows > 1e7) {
      write_copies(unfinished, gwas_file(1e7), rows / 1e7)
    } else {
      write_gwas_file(unfinished, rows)
    }
    file.rename(unfinished, path)
  }
  if (packed && !file.exists(paste0(path, ".gz"))) {
    stopifnot(system2("bgzip", c("--keep", "--threads=2", shQuote(path))) == 0)
  }
  if (packed) paste0(path, ".gz") else path
}

# Three studies of `rows` variants each. Each lacks a twentieth of the variants, lists the rest in
# an order of its own, and states a tenth of its effects for the other allele.
study_files <- function(rows) {
  paths <- file.path(".build", "bench", sprintf("study-%d-%.0f.tsv", 1:3, rows))
  if (!all(file.exists(paths))) {
    dir.create(dirname(paths[1]), showWarnings = FALSE, recursive = TRUE)
    set.seed(1)
    total <- round(rows / 0.95)
    variants <- gwas_rows(total, 0, total)
    for (path in paths) {
      study <- lapply(variants, `[`, sample(total, rows))
      swapped <- which(runif(rows) < 0.1)
      alleles <- c("effect_allele", "other_allele")
      study[alleles] <- Map(
        replace,
        study[alleles],
        list(swapped),
        lapply(study[rev(alleles)], `[`, swapped)
      )
      study$beta[swapped] <- -study$beta[swapped]
      data.table::fwrite(study, unfinished <- paste0(path, ".part"), sep = "\t")
      file.rename(unfinished, path)
    }
  }
  paths
}

# The prefix of a panel of 2,000 people, and of a GWAS file of its variants. Those lie 3 kb apart,
# and one in a hundred is in a peak of twenty.
panel_files <- function(variants) {
  prefix <- file.path(".build", "bench", sprintf("panel-%.0f", variants))
  if (!file.exists(paste0(prefix, ".assoc"))) {
    dir.create(dirname(prefix), showWarnings = FALSE, recursive = TRUE)
    options <- sprintf("--dummy 2000 %.0f acgt --seed 1 --memory 2000 --make-bed --out", variants)
    stopifnot(system2("plink2", c(options, prefix), stdout = FALSE) == 0)
    map <- data.table::fread(paste0(prefix, ".bim"))
    map$V1 <- as.integer(ceiling(22 * seq_len(variants) / variants))
    map$V4 <- 3000L * sequence(tabulate(map$V1))
    data.table::fwrite(map, paste0(prefix, ".bim"), sep = "\t", col.names = FALSE)
    set.seed(1)
    z <- rnorm(variants, 5 * (seq_len(variants) %% 2000 < 20))
    tests <- list(
      CHR = map$V1,
      SNP = map$V2,
      BP = map$V4,
      BETA = signif(z / 50, 6),
      SE = rep(0.02, variants)
    )
    data.table::fwrite(
      c(tests, list(P = signif(2 * pnorm(-abs(z)), 6))),
      paste0(prefix, ".assoc"),
      sep = "\t"
    )
  }
  prefix
}

# tensorQTL's pairs: 5,000 variants for each gene, of which twenty have an effect in one gene of
# five.
pairs_file <- function(rows) {
  path <- file.path(".build", "bench", sprintf("pairs-%.0f.tsv", rows))
  if (!file.exists(path)) {
    dir.create(dirname(path), showWarnings = FALSE, recursive = TRUE)
    set.seed(1)
    for (first in seq(0, rows - 1, by = 5e6)) {
      row <- first + seq_len(min(5e6, rows - first)) - 1
      z <- rnorm(length(row), 6 * (row %% 25000 < 20))
      pairs <- list(
        phenotype_id = sprintf("ENSG%011.0f", unique(row %/% 5000))[1 + (row - first) %/% 5000],
        variant_id = as.integer(row %% 1e7),
        pval_nominal = signif(2 * pnorm(-abs(z)), 6),
        slope = signif(z / 20, 6),
        slope_se = rep(0.05, length(row))
      )
      data.table::fwrite(pairs, paste0(path, ".part"), append = first > 0, sep = "\t")
    }
    file.rename(paste0(path, ".part"), path)
  }
  path
}
