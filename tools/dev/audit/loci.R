# Loci and regions on real linkage: snpStats' genotypes of chromosome 10, through plink2.
#
# The genotypes are cut into blocks, and the people are shuffled anew in each. The linkage within a
# block stays real, and a variant is truly null if its block has no cause.

source("tests/testthat/helper-loci.R")

block_size <- 250
block_count <- 100

# It is made once, before the work is shared out.
shuffled_panel <- function(prefix) {
  set.seed(1)
  panel <- write_linked_panel(prefix, block_size * block_count)
  map <- cbind(panel$map, block = rep(seq_len(block_count), each = block_size))
  # Blocks lie too far apart to share a clump or a window.
  map$BP <- map$BP + 2e6 * map$block
  dosages <- panel$dosages
  for (block in seq_len(block_count)) {
    dosages[, map$block == block] <- dosages[sample(nrow(dosages)), map$block == block]
  }
  codes <- array(as.raw(replace(dosages + 1, is.na(dosages), 0)), dim(dosages), dimnames(dosages))
  write_panel(prefix, methods::new("SnpMatrix", codes), map)
  centred <- scale(dosages, scale = FALSE)
  list(prefix = prefix, map = map, centred = replace(centred, is.na(centred), 0))
}

linked <- shuffled_panel(tempfile())

# plink2's file for a trait with so many causes, and each variant's true marginal `effect`.
linked_study <- function(causes, folder) {
  spread <- sqrt(colMeans(linked$centred^2))
  causal <- sample(which(spread > 0.4), causes)
  genetic <- linked$centred[, causal, drop = FALSE] %*%
    (0.2 * sample(c(-1, 1), causes, TRUE) / spread[causal])
  path <- function(name) file.path(folder, name)
  people <- rownames(linked$centred)
  trait <- data.frame(
    `#FID` = people,
    IID = people,
    y = c(genetic) + rnorm(length(people)),
    check.names = FALSE
  )
  write.table(trait, path("trait"), quote = FALSE, row.names = FALSE)
  files <- c("--bfile", linked$prefix, "--pheno", path("trait"), "--out", path("out"))
  options <- "--glm allow-no-covars omit-ref --maf 0.05 --threads 1 --memory 640"
  stopifnot(system2("plink2", c(files, options), stdout = FALSE) == 0)
  effect <- function(ids) {
    of_one <- function(row) {
      own <- causal[linked$map$block[causal] == linked$map$block[row]]
      sizes <- coef(lm.fit(linked$centred[, causal, drop = FALSE], genetic))[match(own, causal)]
      # plink2 counts the first allele, and the dosages count the second.
      -sum(crossprod(linked$centred[, row], linked$centred[, own]) * sizes) /
        sum(linked$centred[, row]^2)
    }
    vapply(match(ids, linked$map$SNP), of_one, 0)
  }
  is_null <- function(ids) {
    !linked$map$block[match(ids, linked$map$SNP)] %in% linked$map$block[causal]
  }
  list(table = read_results(path("out.y.glm.linear")), effect = effect, is_null = is_null)
}

with_linked_study <- function(errors) {
  function(causes) {
    folder <- tempfile()
    dir.create(folder)
    on.exit(unlink(folder, recursive = TRUE))
    errors(linked_study(causes, folder))
  }
}

causes <- list("no cause" = 0, "3 causes" = 3, "10 causes" = 10)

looped(
  "Loci on real linkage",
  "false or missed",
  causes,
  most = 300,
  with_linked_study(function(study) {
    loci <- discover_loci(study$table)
    by_linkage <- discover_loci(study$table, ld = linked$prefix)
    windows <- discover_loci(study$table, regions = c(width = 2e5, step = 1e5))
    missed <- function(found) {
      intervals <- confint(found)
      truth <- study$effect(intervals$id)
      mean_or_zero(truth < intervals$lower | truth > intervals$upper)
    }
    c(
      "BH, by distance" = mean_or_zero(study$is_null(loci$id)),
      "BH, by linkage" = mean_or_zero(study$is_null(by_linkage$id)),
      "BH, on windows" = mean_or_zero(study$is_null(windows$table$lead[windows$rejected])),
      "intervals of the leads" = missed(loci)
    )
  })
)

looped(
  "BH on the variants, and then clumping",
  "FDR of loci",
  causes["10 causes"],
  violation = TRUE,
  most = 300,
  with_linked_study(function(study) {
    loci <- discover_loci(study$table, threshold = discover(study$table)$cutoff)
    c(BH = mean_or_zero(study$is_null(loci$id)))
  })
)

looped(
  "Posteriors of leads on real linkage",
  "missed",
  causes["10 causes"],
  violation = NA,
  most = 150,
  with_linked_study(function(study) {
    posteriors <- sabayes(discover_loci(study$table), "adaptive")
    truth <- study$effect(posteriors$id)
    c(adaptive = mean_or_zero(truth < posteriors$lower | truth > posteriors$upper))
  })
)

hints_at_loci <- function(table) any(grepl("discover_loci", capture.output(discover(table))))

looped(
  "The hint that discoveries are bunched",
  "false alarms",
  list("5 scattered" = 5, "50 scattered" = 50, "1,000 scattered" = 1000),
  level = 0.01,
  most = 1000,
  function(found) {
    places <- list(CHR = sample(22, 2000, TRUE), BP = sample(1.4e8, 2000))
    c(hint = hints_at_loci(data.frame(places, P = replace(runif(2000), seq_len(found), 1e-9))))
  }
)

looped(
  "The hint that discoveries are bunched",
  "not given",
  causes["10 causes"],
  violation = NA,
  most = 150,
  with_linked_study(function(study) c(hint = !hints_at_loci(study$table)))
)
