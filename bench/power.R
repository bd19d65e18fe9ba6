# Counts the discoveries with a covariate, beside IHW's, and writes bench/power.csv. Run by
# `make accuracy`. The method was not tuned on any of these studies.

suppressPackageStartupMessages(library(Biobase))

# Each row's standard deviation over all the samples is the covariate.
tests_of <- function(x, group, ...) {
  tests <- suppressWarnings(selinf::row_tests(x, group, ...))
  na.omit(data.frame(p = tests$p, covariate = apply(x, 1, sd)))
}

leukaemia <- get(data("ALL", package = "ALL"))
lineage <- substr(leukaemia$BT, 1, 1)

in_leukaemia <- function(group, levels, among = TRUE, ...) {
  kept <- among & group %in% levels
  tests_of(exprs(leukaemia)[, kept], as.character(group[kept]), ...)
}

data("golub", package = "multtest")
data("singh2002", package = "sda")
studies <- list(
  `ALL, BCR/ABL against NEG` = in_leukaemia(
    leukaemia$mol.biol,
    c("BCR/ABL", "NEG"),
    lineage == "B"
  ),
  `ALL, ALL1/AF4 against NEG` = in_leukaemia(
    leukaemia$mol.biol,
    c("ALL1/AF4", "NEG"),
    lineage == "B"
  ),
  `ALL, E2A/PBX1 against NEG` = in_leukaemia(
    leukaemia$mol.biol,
    c("E2A/PBX1", "NEG"),
    lineage == "B"
  ),
  `ALL, B against T` = in_leukaemia(lineage, c("B", "T")),
  `ALL, four B stages` = in_leukaemia(leukaemia$BT, paste0("B", 1:4), test = "F"),
  Golub = tests_of(golub, golub.cl),
  Prostate = tests_of(t(singh2002$x), singh2002$y)
)

counts_in <- function(tests) {
  hits <- selinf::discover(tests, alpha = 0.1, covariate = "covariate")
  ihw <- function(seed) IHW::rejections(IHW::ihw(tests$p, tests$covariate, 0.1, seed = seed))
  c(
    tests = nrow(tests),
    BH = hits$n_unweighted,
    IHW = mean(sapply(1:5, ihw)),
    selinf = hits$n_rejected
  )
}

counts <- data.frame(study = names(studies), t(sapply(studies, counts_in)), row.names = NULL)
print(counts)
write.csv(counts, "bench/power.csv", row.names = FALSE)
