# The tools whose tables users bring. This list is for what values cannot show: any other tool's
# table is understood from its names and values.

# A tool is known by having all of `has`, and one of its p-value columns. Within a role, the first
# name that has values wins. The names of `p` give each column's scale, and an estimate named
# "ratio" is logged. With `statistic`, the standard error is the estimate over that column.
#
# `law` is that of estimate / se: "t", "normal" or "either". A tool is `thresholded` if it writes
# only its strongest tests, and `withholds` if it leaves out p-values on purpose. The estimates of
# an `open` tool may be of any kind, so the values have the last word. The tables of a `stacked`
# tool are often bound together, behind the columns that tell them apart.
tool_row <- function(
  name,
  has,
  p,
  estimate = NULL,
  se = NULL,
  id = NULL,
  statistic = NULL,
  law = "either",
  thresholded = FALSE,
  withholds = FALSE,
  open = FALSE,
  stacked = FALSE
) {
  as.list(environment())
}

known_tools <- list(
  tool_row("selinf", c("id", "log_p"), c(p = "p"), "estimate", "se", "id"),
  tool_row(
    "DESeq2",
    c("baseMean", "log2FoldChange"),
    c(p = "pvalue"),
    "log2FoldChange",
    "lfcSE",
    withholds = TRUE
  ),
  tool_row("limma", c("logFC", "t", "B"), c(p = "P.Value"), "logFC", statistic = "t", law = "t"),
  tool_row("limma", c("logFC", "t"), c(p = "P.Value"), "logFC"),
  tool_row("edgeR", c("logFC", "logCPM"), c(p = "PValue"), "logFC"),
  tool_row(
    "GWAS-SSF",
    c("chromosome", "base_pair_location"),
    c(neg_log10 = "neg_log_10_p_value", p = "p_value"),
    c("beta", ratio = "odds_ratio", ratio = "hazard_ratio"),
    "standard_error",
    c("rsid", "variant_id")
  ),
  tool_row("GWAS-VCF", c("POS", "FILTER"), c(neg_log10 = "LP"), "ES", "SE", "ID"),
  tool_row(
    "PLINK 2",
    c("TEST", "OBS_CT"),
    c(neg_log10 = "LOG10_P", neg_log10 = "NEG_LOG10_P", p = "P"),
    c("BETA", ratio = "OR"),
    c("LOG(OR)_SE", "SE"),
    "ID"
  ),
  tool_row("PLINK 1", c("TEST", "NMISS"), c(p = "P"), c("BETA", ratio = "OR"), "SE", "SNP", "STAT"),
  tool_row("PLINK --adjust", "FDR_BH", c(p = "UNADJ"), id = c("ID", "SNP")),
  tool_row("PLINK --adjust", "LOG10_FDR_BH", c(neg_log10 = "LOG10_UNADJ"), id = "ID"),
  tool_row("PLINK --adjust", "NEG_LOG10_FDR_BH", c(neg_log10 = "NEG_LOG10_UNADJ"), id = "ID"),
  tool_row("REGENIE", "GENPOS", c(neg_log10 = "LOG10P"), "BETA", "SE", "ID", law = "normal"),
  tool_row(
    "METAL",
    "MarkerName",
    c(log10 = "log(P)", log10 = "log.P.", p = "P-value"),
    "Effect",
    "StdErr",
    "MarkerName"
  ),
  tool_row(
    "BOLT-LMM",
    character(),
    c(p = "P_BOLT_LMM", p = "P_BOLT_LMM_INF"),
    "BETA",
    "SE",
    "SNP",
    law = "normal"
  ),
  tool_row(
    "SAIGE",
    "p.value.NA",
    c(p = "p.value"),
    "BETA",
    "SE",
    c("MarkerID", "rsid", "SNPID"),
    law = "normal"
  ),
  tool_row("rvtests", "SQRT_V_STAT", c(p = "PVALUE"), "ALT_EFFSIZE"),
  tool_row(
    "SNPTEST",
    "alleleB",
    c(p = "frequentist_add_pvalue"),
    "frequentist_add_beta_1",
    "frequentist_add_se_1",
    "rsid"
  ),
  tool_row("pyseer", "filter-pvalue", c(p = "lrt-pvalue"), "beta", "beta-std-err", "variant"),
  tool_row("FUSION", "MODELCV.PV", c(p = "TWAS.P"), id = "ID"),
  # Its plain p-values are cut to a power of ten.
  tool_row("HOMER", "Motif Name", c(log = "Log P-value"), id = "Motif Name"),
  tool_row("HOMER", c("Enrichment", "Target Genes in Term"), c(log = "logP"), id = "TermID"),
  tool_row(
    "MatrixEQTL",
    c("gene", "t-stat"),
    c(p = "p-value"),
    "beta",
    id = "SNP",
    statistic = "t-stat",
    law = "t",
    thresholded = TRUE
  ),
  tool_row(
    "MatrixEQTL",
    c("snps", "gene", "statistic"),
    c(p = "pvalue"),
    "beta",
    id = "snps",
    statistic = "statistic",
    law = "t",
    thresholded = TRUE
  ),
  tool_row(
    "tensorQTL",
    character(),
    c(p = "pval_beta", p = "pval_nominal"),
    "slope",
    "slope_se",
    "phenotype_id"
  ),
  tool_row("QTLtools", "nom_pval", c(p = "adj_beta_pval"), "slope", "slope_se", "phe_id"),
  tool_row("tensorQTL", "b_se", c(p = "pval"), "b", "b_se", "phenotype_id"),
  tool_row(
    "broom",
    c("term", "std.error"),
    c(p = "p.value"),
    "estimate",
    c("robust.se", "std.error"),
    "term",
    law = "t",
    open = TRUE,
    stacked = TRUE
  ),
  tool_row("coefficient table", "t value", c(p = "Pr(>|t|)"), "Estimate", "Std. Error", law = "t")
)

# For a table from elsewhere. Tools disagree on the sign of a log10 column, so its values decide.
any_tool <- tool_row(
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
    "robust.se",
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
  ),
  open = TRUE
)

# Loose matching would confuse these: the two logs differ in base, limma's B is a log odds, and `hr`
# may be hours.
exact_only <- c("log(P)", "log.P.", "log_p", "b", "B", "HR")

# Every name that identifies a tool, with its loose form.
tool_names <- unique(unlist(lapply(known_tools, `[`, c("has", "p")), use.names = FALSE))
loose_tool_names <- replace(loose_name(tool_names), tool_names %in% exact_only, NA)

identify_tool <- function(header) {
  loosely_present <- tool_names[loose_tool_names %in% setdiff(loose_name(header), NA)]
  for (present in list(header, c(header, loosely_present))) {
    for (tool in known_tools) {
      if (all(tool$has %in% present) && any(tool$p %in% present)) return(tool)
    }
  }
  any_tool
}

# Of several tools whose tables were merged, the one whose column of p-values was `chosen`, or NULL.
chosen_tool <- function(header, chosen) {
  Find(function(tool) any(chosen %in% tool$p) && all(tool$has %in% header), known_tools)
}

# The row of the tool that a family came from.
tool_of <- function(facts) {
  Find(function(tool) identical(tool$name, facts$tool), known_tools) %||% any_tool
}

# Every tool's names for a role.
tools_names <- function(role) unique(c(any_tool[[role]], joined_field(known_tools, role)))
