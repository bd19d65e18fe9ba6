#' Prostate cancer: 6033 two-sample t tests
#'
#' Gene expression in 52 men with prostate cancer and 50 healthy men, reduced to one pooled t test
#' for each gene.
#'
#' @format A data frame with 6033 rows: `id` (the gene's number), `estimate` (cancer minus healthy),
#'   `se`, `df`, `statistic`, `z` (the normal value with the same tail) and `p` (two-sided).
#' @source Computed from the expression matrix `singh2002` of the sda package, which is the form
#'   that Efron uses.
#' @references Singh D, Febbo PG, Ross K, et al. (2002). Gene expression correlates of clinical
#'   prostate cancer behavior. *Cancer Cell* 1, 203-209.
#'
#'   Efron B, Hastie T (2016). *Computer Age Statistical Inference*, chapter 15. Cambridge
#'   University Press.
#' @examples
#' discover(prostate, alpha = 0.1)
"prostate"

#' Swirl zebrafish: 8448 one-sample t tests
#'
#' Four two-colour arrays compare zebrafish that have the swirl mutation with the wild type. The log
#' ratios were normalised by print-tip loess, with no scaling between arrays, and reduced to one t
#' test for each spot.
#'
#' @format A data frame with 8448 rows: `id` (the spot's number), `estimate` (the mean log2 ratio of
#'   swirl to wild type), `se`, `df`, `statistic`, `z` and `p`. The tests are ordinary t tests, and
#'   have not been through [moderate()].
#' @source Computed with limma from the arrays in the marray package.
#' @references Dudoit S, Yang YH (2003). Bioconductor R packages for exploratory analysis and
#'   normalization of cDNA microarray data. In *The Analysis of Gene Expression Data*, 73-101.
#'   Springer.
#' @examples
#' discover(moderate(swirl), alpha = 0.1)
"swirl"

#' Type 2 diabetes: ten loci in four studies
#'
#' The ten loci that Zeggini et al. (2007) reported, out of about 400,000 tested. Use `n = 400000`
#' with them.
#'
#' @format A data frame with 10 rows: `id` (the gene; two loci lie near CDKN2B), `odds_ratio` from
#'   the combined studies, its plain 95% limits `lower` and `upper`, and the p-value in each of
#'   `WTCCC1`, `WTCCC2`, `DGI` and `Fusion`. WTCCC2 did not test three of the loci.
#' @source Tables 1 and 2 of Benjamini, Heller and Yekutieli (2009).
#' @references Zeggini E, Weedon MN, Lindgren CM, et al. (2007). Replication of genome-wide
#'   association signals in UK samples reveals risk loci for type 2 diabetes. *Science* 316,
#'   1336-1341.
#'
#'   Benjamini Y, Heller R, Yekutieli D (2009). Selective inference in complex research.
#'   *Philosophical Transactions of the Royal Society A* 367, 4255-4271.
#' @examples
#' discover(t2d, n = 400000, columns = c(p = "WTCCC1"))
"t2d"

#' Mouse strains: 17 measures of behaviour
#'
#' Tests of whether eight inbred strains of mice, observed in three laboratories, differ in how they
#' explore.
#'
#' @format A data frame with 17 rows: `id` (the measure) and `p`.
#' @source Yoav Benjamini's lecture *Selective inference and the false discovery rate*, Simons
#'   Institute, Berkeley.
#' @references Kafkafi N, Benjamini Y, Sakov A, Elmer GI, Golani I (2005). Genotype-environment
#'   interactions in mouse behavior: a way out of the problem. *PNAS* 102, 4619-4624.
#' @examples
#' discover(mouse_strains)
"mouse_strains"

#' Hippocampal volume: five SNPs that were followed up
#'
#' A genome-wide study tested about 2.5 million SNPs, and passed these five on to an independent
#' follow-up study.
#'
#' @format A data frame with 5 rows: `id` (the SNP), `gene`, and the p-values `primary` and
#'   `follow_up`.
#' @source Table 1 of Bis et al. (2012), as given in Ruth Heller's lecture *False discovery rate
#'   control in multiple testing problems*.
#' @references Bis JC, DeCarli C, Smith AV, et al. (2012). Common variants at 12q14 and 12q24 are
#'   associated with hippocampal volume. *Nature Genetics* 44, 545-551.
#' @examples
#' r_values(hippocampus$primary, hippocampus$follow_up, n = 2.5e6, primary_share = 0.8)
"hippocampus"

#' Ten hospitals: treatment and an adverse event
#'
#' A two-by-two table for each of ten hospitals, small enough for the discreteness of Fisher's test
#' to matter.
#'
#' @format A data frame with 10 rows. `x11` and `x12` count the patients with and without the event
#'   in the first treatment group, and `x21` and `x22` those in the second.
#' @source Ruth Heller's lecture *False discovery rate control in multiple testing problems*.
#' @references Heller R, Gur H (2011). False discovery rate controlling procedures for discrete
#'   tests. arXiv:1112.4627.
#' @examples
#' discover(fisher_tests(hospitals, "less"), "HSD")
"hospitals"
