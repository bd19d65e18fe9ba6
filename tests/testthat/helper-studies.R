# A small study of 12 subjects seen twice, with gaps in half of its rows.
paired_study <- function(rows = 24) {
  set.seed(3)
  samples <- data.frame(
    subject = factor(rep(1:12, 2)),
    arm = rep(c("before", "later"), each = 12),
    dose = rep(c("low", "mid", "high"), 8)[sample(24)],
    age = runif(24, 20, 70),
    site = sample(c("x", "y", "z"), 24, replace = TRUE)
  )[sample(24), ]
  rownames(samples) <- paste0("s", 1:24)
  x <- matrix(rnorm(rows * 24, 5), rows, dimnames = list(paste0("g", 1:rows), rownames(samples)))
  x[runif(length(x)) < 0.15 & row(x) %% 2 == 0] <- NA
  list(x = x, samples = samples)
}

# A limma fit of three groups, with two contrasts of different strength.
two_contrasts <- function(genes = 600) {
  set.seed(4)
  group <- gl(3, 4, labels = c("A", "B", "C"))
  x <- matrix(rnorm(genes * 12, 8, sqrt(4 / rchisq(genes, 8))), genes)
  rownames(x) <- paste0("g", seq_len(genes))
  x[1:150, group == "B"] <- x[1:150, group == "B"] + rnorm(150, 0, 3)
  x[1:25, group == "C"] <- x[1:25, group == "C"] + rnorm(25, 0, 3)
  design <- stats::model.matrix(~ 0 + group)
  colnames(design) <- levels(group)
  contrasts <- limma::makeContrasts(contrasts = c("B - A", "C - A"), levels = design)
  limma::eBayes(limma::contrasts.fit(limma::lmFit(x, design), contrasts))
}

# A genome-wide study with three peaks.
small_gwas <- function(rows = 20000) {
  set.seed(5)
  chromosome <- sort(sample(c(1:22, 23), rows, replace = TRUE, prob = 35:13))
  peaks <- round(rows * c(0.1, 0.5, 0.8))
  signal <- rowSums(9 * exp(-abs(outer(seq_len(rows), peaks, `-`)) / 8)) * c(1, -1)
  tests <- data.frame(
    rsid = paste0("rs", seq_len(rows)),
    CHR = paste0("chr", c(1:22, "X"))[chromosome],
    BP = 1e4 * sequence(table(chromosome)),
    se = runif(rows, 0.01, 0.03)
  )
  tests$beta <- tests$se * rnorm(rows, signal)
  cbind(tests, p = 2 * pnorm(-abs(tests$beta / tests$se)))
}

skip_without <- function(...) invisible(lapply(c(...), testthat::skip_if_not_installed))
