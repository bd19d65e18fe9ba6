# The tools whose tables users bring, and their names for the columns.

# A source is known by having all of `has`, and one of its p-value columns. Within a role, the first
# name present wins. The names of `p` give each column's scale, and an estimate named "ratio" is
# logged. With `statistic`, the standard error is the estimate over that column.
table_source <- function(
  name,
  has,
  p,
  estimate = NULL,
  se = NULL,
  id = NULL,
  statistic = NULL,
  t_based = FALSE
) {
  as.list(environment())
}

table_sources <- list(
  table_source("selinf", c("id", "log_p"), c(p = "p"), "estimate", "se", "id"),
  table_source(
    "DESeq2",
    c("baseMean", "log2FoldChange"),
    c(p = "pvalue"),
    "log2FoldChange",
    "lfcSE"
  ),
  table_source(
    "limma",
    c("logFC", "t", "B"),
    c(p = "P.Value"),
    "logFC",
    statistic = "t",
    t_based = TRUE
  ),
  table_source("limma", c("logFC", "t"), c(p = "P.Value"), "logFC"),
  table_source("edgeR", c("logFC", "logCPM"), c(p = "PValue"), "logFC"),
  table_source(
    "GWAS-SSF",
    c("chromosome", "base_pair_location"),
    c(neg_log10 = "neg_log_10_p_value", p = "p_value"),
    c("beta", ratio = "odds_ratio", ratio = "hazard_ratio"),
    "standard_error",
    c("rsid", "variant_id")
  ),
  table_source(
    "PLINK 2",
    c("TEST", "OBS_CT"),
    c(neg_log10 = "LOG10_P", neg_log10 = "NEG_LOG10_P", p = "P"),
    c("BETA", ratio = "OR"),
    c("LOG(OR)_SE", "SE"),
    "ID"
  ),
  table_source("PLINK 1", c("TEST", "NMISS"), c(p = "P"), c("BETA", ratio = "OR"), "SE", "SNP"),
  table_source("REGENIE", "GENPOS", c(neg_log10 = "LOG10P"), "BETA", "SE", "ID"),
  table_source(
    "METAL",
    "MarkerName",
    c(log10 = "log(P)", log10 = "log.P.", p = "P-value"),
    "Effect",
    "StdErr",
    "MarkerName"
  ),
  table_source(
    "BOLT-LMM",
    character(),
    c(p = "P_BOLT_LMM", p = "P_BOLT_LMM_INF"),
    "BETA",
    "SE",
    "SNP"
  ),
  table_source(
    "SAIGE",
    "p.value.NA",
    c(p = "p.value"),
    "BETA",
    "SE",
    c("MarkerID", "rsid", "SNPID")
  ),
  table_source(
    "MatrixEQTL",
    c("gene", "t-stat"),
    c(p = "p-value"),
    "beta",
    id = "SNP",
    statistic = "t-stat",
    t_based = TRUE
  ),
  table_source(
    "MatrixEQTL",
    c("snps", "gene", "statistic"),
    c(p = "pvalue"),
    "beta",
    id = "snps",
    statistic = "statistic",
    t_based = TRUE
  ),
  table_source(
    "tensorQTL",
    character(),
    c(p = "pval_beta", p = "pval_nominal"),
    "slope",
    "slope_se",
    "phenotype_id"
  ),
  table_source("tensorQTL", "b_se", c(p = "pval"), "b", "b_se", "phenotype_id"),
  table_source(
    "broom",
    c("term", "std.error"),
    c(p = "p.value"),
    "estimate",
    "std.error",
    "term",
    t_based = TRUE
  ),
  table_source(
    "coefficient table",
    "t value",
    c(p = "Pr(>|t|)"),
    "Estimate",
    "Std. Error",
    t_based = TRUE
  )
)

# For a table from elsewhere. Tools disagree on the sign of a log10 column, so its values decide.
any_source <- table_source(
  NULL,
  character(),
  p = c(
    p = "p",
    p = "p.value",
    p = "pval",
    p = "Pr(>|t|)",
    p = "Pr(>|z|)",
    p = "Pr(>F)",
    p = "Pr(>Chi)",
    p = "Pr(>Chisq)",
    neg_log10 = "neg_log10_p",
    neg_log10 = "neg_log_10_p_value",
    neg_log10 = "mlog10p",
    signed_log10 = "log10_p",
    log10 = "log(P)",
    log = "log_p"
  ),
  estimate = c(
    "estimate",
    "beta",
    "effect",
    "logFC",
    "log2FoldChange",
    "slope",
    "coef",
    "b",
    ratio = "odds_ratio",
    ratio = "hazard_ratio",
    ratio = "OR"
  ),
  se = c(
    "se",
    "std.error",
    "standard_error",
    "StdErr",
    "lfcSE",
    "slope_se",
    "b_se",
    "LOG(OR)_SE",
    "se(coef)"
  ),
  id = c(
    "id",
    "term",
    "contrast",
    "rsid",
    "SNP",
    "MarkerName",
    "variant_id",
    "gene_id",
    "gene",
    "feature"
  )
)

# Loose matching would confuse these: the two logs differ in base, and limma's B is a log odds.
exact_only <- c("log(P)", "log.P.", "log_p", "b", "B")
already_adjusted <- c(
  "padj",
  "fdr",
  "adjpval",
  "adjpvalue",
  "qvalue",
  "qval",
  "padjust",
  "padjusted"
)

# Every name that identifies a source, with its loose form.
source_names <- unique(unlist(lapply(table_sources, `[`, c("has", "p")), use.names = FALSE))
loose_source_names <- replace(loose_name(source_names), source_names %in% exact_only, NA)

identify_source <- function(header) {
  for (present in list(
    header,
    c(header, source_names[loose_source_names %in% setdiff(loose_name(header), NA)])
  )) {
    for (source in table_sources) {
      if (all(source$has %in% present) && any(source$p %in% present)) return(source)
    }
  }
  any_source
}
