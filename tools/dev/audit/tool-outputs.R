# Real tools run on simulated data. Each returns its `object` as the tool made it, the true
# `effects` by id, and the names of its columns `p` and `estimate`. A tool with a format of its own
# says how to `write` it.

tool_output <- function(object, effects, p, estimate, write = write.csv, method = "BH") {
  as.list(environment())
}

# Few effects and weak ones, so that a list of top rows is mostly noise.
sparse_effects <- function(ids, size) {
  stats::setNames(size * rep_len(c(1, -1), length(ids)) * (seq_along(ids) <= 4), ids)
}

limma_output <- function() {
  effects <- sparse_effects(paste0("gene", 1:1000), 1.5)
  group <- rep(0:1, each = 3)
  noise <- matrix(rnorm(6000, sd = sqrt(1 / rchisq(1000, 4))), 1000)
  fit <- limma::eBayes(limma::lmFit(outer(effects, group) + noise, cbind(1, group)))
  tool_output(limma::topTable(fit, 2, Inf), effects, "P.Value", "logFC")
}

# The groups are large, because these tools' own p-values are only asymptotic.
simulated_counts <- function(effects, group) {
  means <- exp(runif(length(effects), 3, 6)) * 2^outer(effects, group == "b")
  matrix(
    rnbinom(length(means), mu = means, size = 10),
    length(effects),
    dimnames = list(names(effects), NULL)
  )
}

# A fit is slow, and costs less for each gene the more it has. So one is made for many families,
# which are then handed out in turn.
deseq2_outputs <- function(shrink, families = 20) {
  waiting <- list()
  function() {
    if (length(waiting) == 0) {
      waiting <<- deseq2_families(shrink, families)
    }
    on.exit(waiting <<- waiting[-1])
    waiting[[1]]
  }
}

deseq2_families <- function(shrink, families) {
  family <- rep(seq_len(families), each = 300)
  effects <- rep(sparse_effects(1:300, 0.6), families)
  names(effects) <- paste0("gene", seq_along(effects))
  samples <- data.frame(group = factor(rep(c("a", "b"), each = 20)))
  fit <- suppressMessages({
    data <- DESeq2::DESeqDataSetFromMatrix(
      simulated_counts(effects, samples$group),
      samples,
      ~group
    )
    DESeq2::DESeq(data, fitType = "mean", quiet = TRUE)
  })
  results <- if (shrink) {
    DESeq2::lfcShrink(fit, 2, type = "normal", quiet = TRUE)
  } else {
    DESeq2::results(fit)
  }
  lapply(split(seq_along(effects), family), function(rows) {
    own <- results[rows, ]
    own$padj <- p.adjust(own$pvalue, "BH")
    tool_output(own, effects[rows], "pvalue", "log2FoldChange")
  })
}

edger_output <- function() {
  effects <- sparse_effects(paste0("gene", 1:400), 0.8)
  group <- factor(rep(c("a", "b"), each = 10))
  design <- model.matrix(~group)
  counts <- edgeR::DGEList(simulated_counts(effects, group))
  fit <- edgeR::glmQLFit(counts, design, dispersion = 0.1, abundance.trend = FALSE)
  tool_output(edgeR::topTags(edgeR::glmQLFTest(fit, 2), Inf), effects, "PValue", "logFC")
}

emmeans_output <- function() {
  means <- stats::setNames(c(2, numeric(11)), LETTERS[1:12])
  data <- data.frame(group = rep(names(means), 4))
  data$y <- rnorm(nrow(data), means[data$group])
  contrasts <- summary(pairs(emmeans::emmeans(lm(y ~ group, data), "group")))
  differences <- combn(means, 2, function(pair) pair[[1]] - pair[[2]])
  effects <- stats::setNames(differences, contrasts$contrast)
  tool_output(contrasts, effects, "p.value", "estimate", method = "holm")
}

# A model for each outcome, with the rows of one term bound together, as users do.
broom_output <- function(ratios = FALSE) {
  effects <- sparse_effects(paste0("outcome", 1:200), if (ratios) 0.6 else 4)
  design <- data.frame(x = rep(0:1, each = if (ratios) 50 else 3))
  tidied <- lapply(effects, function(effect) {
    fit <- if (ratios) {
      glm(rpois(100, exp(1 + effect * x)) ~ x, poisson, design)
    } else {
      lm(rnorm(6, effect * x) ~ x, design)
    }
    broom::tidy(fit, exponentiate = ratios)[2, ]
  })
  table <- do.call(rbind, tidied)
  table$term <- names(effects)
  tool_output(table, effects, "p.value", "estimate")
}

plink2_output <- function() {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  path <- function(name) file.path(folder, name)
  effects <- sparse_effects(paste0("rs", 1:1000), 0.8)
  people <- paste0("id", 1:200)
  alleles <- matrix(rbinom(2e5, 2, runif(1000, 0.2, 0.4)), 1000)
  calls <- matrix(c("0/0", "0/1", "1/1")[alleles + 1], 1000, dimnames = list(NULL, people))
  variants <- cbind(
    `#CHROM` = 1,
    POS = 1:1000,
    ID = names(effects),
    REF = "A",
    ALT = "G",
    QUAL = ".",
    FILTER = ".",
    INFO = ".",
    FORMAT = "GT"
  )
  vcf <- file(path("study.vcf"), "w")
  writeLines("##fileformat=VCFv4.2", vcf)
  write_tabs(cbind(variants, calls), vcf)
  close(vcf)
  age <- rnorm(200)
  trait <- colSums(effects * (alleles > 0)) + age + rnorm(200)
  write_tabs(data.frame(`#IID` = people, trait, check.names = FALSE), path("trait"))
  write_tabs(data.frame(`#IID` = people, age, check.names = FALSE), path("age"))
  files <- rbind(
    c("--vcf", "--pheno", "--covar", "--out"),
    path(c("study.vcf", "trait", "age", "out"))
  )
  status <- system2(
    "plink2",
    c(files, "--glm dominant omit-ref --threads 1 --memory 640"),
    stdout = FALSE
  )
  stopifnot(status == 0)
  table <- read.delim(path("out.trait.glm.linear"), check.names = FALSE)
  tool_output(table, effects, "P", "BETA", write = write_tabs)
}

write_tabs <- function(table, path) {
  write.table(table, path, quote = FALSE, sep = "\t", row.names = FALSE)
}

real_tools <- list(
  limma = limma_output,
  DESeq2 = deseq2_outputs(shrink = FALSE),
  "DESeq2 shrunken" = deseq2_outputs(shrink = TRUE),
  edgeR = edger_output,
  emmeans = emmeans_output,
  broom = broom_output,
  "broom ratios" = function() broom_output(ratios = TRUE),
  plink2 = plink2_output
)
