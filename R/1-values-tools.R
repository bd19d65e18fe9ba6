# The tools whose tables users bring. A tool is listed only if its table has conventions that the
# values cannot reveal: any other tool's table is understood from its names and values.

# A tool is recognised if the header has all the names in `has`, and one of its p-value columns.
# Within a role, the first name that has values wins. The names of `p` give each column's scale, and
# an estimate named "ratio" is logged. With `statistic`, the standard error is the estimate over
# that column.
#
# A row's name in the list is its key, and the `name` within it is what users see. All that selinf
# knows of a tool is in its row.
tool_traits <- list(
  # The distribution of estimate / se: "t", "normal" or "either".
  law = "either",
  statistic = NULL,
  # The column of a score test's SD. The standard error is its reciprocal.
  score_sd = NULL,
  # The columns of the `effect` allele and the `other`, where they are not the usual ones.
  alleles = NULL,
  # Whether its estimates may be of any kind, so that their values decide how they are read. With
  # `exponentiates`, the only question is whether they are ratios.
  open = FALSE,
  exponentiates = FALSE,
  # Whether it writes only its strongest tests, or leaves out p-values on purpose.
  thresholded = FALSE,
  withholds = FALSE,
  # Whether it writes rows for other tests too, as of covariates, and says which in `test_column`.
  # `own_tests` are the values of that column for the wanted tests, if they differ from the usual
  # ones for a variant.
  lists_covariates = FALSE,
  test_column = "TEST",
  own_tests = NULL,
  # Whether its tables are often stacked, with leading columns that tell them apart.
  stacked = FALSE,
  # Whether its variances are moderated, or its estimates may have been shrunk after the tests.
  moderated = FALSE,
  may_shrink = FALSE,
  # Whether it tests against a margin around zero.
  margin = FALSE,
  # Whether its adjusted values are family-wise ones such as Tukey's, and never an FDR.
  familywise = FALSE,
  # Whether each row is the best variant of its feature, or a marker of a cluster.
  winners = FALSE,
  markers = FALSE
)

with_traits <- function(tool, ...) {
  require_among(names(list(...)), c(names(tool_traits), "name", "has"))
  utils::modifyList(tool, list(...), keep.null = TRUE)
}

tool_row <- function(name, has, p, estimate = NULL, se = NULL, id = NULL, ...) {
  columns <- list(name = name, has = has, p = p, estimate = estimate, se = se, id = id)
  with_traits(c(columns, tool_traits), ...)
}

known_tools <- list(
  selinf = tool_row(
    "selinf",
    c("id", "log_p"),
    c(p = "p"),
    "estimate",
    "se",
    "id",
    exponentiates = TRUE
  ),
  deseq2 = tool_row(
    "DESeq2",
    c("baseMean", "log2FoldChange"),
    c(p = "pvalue"),
    "log2FoldChange",
    "lfcSE",
    withholds = TRUE,
    may_shrink = TRUE
  ),
  limma = tool_row(
    "limma",
    c("logFC", "t", "B"),
    c(p = "P.Value"),
    "logFC",
    statistic = "t",
    law = "t",
    moderated = TRUE
  ),
  limma_treat = tool_row(
    "limma",
    c("logFC", "t"),
    c(p = "P.Value"),
    "logFC",
    moderated = TRUE,
    margin = TRUE
  ),
  edger_treat = tool_row(
    "edgeR",
    c("unshrunk.logFC", "logCPM"),
    c(p = "PValue"),
    "logFC",
    margin = TRUE
  ),
  edger = tool_row("edgeR", c("logFC", "logCPM"), c(p = "PValue"), "logFC"),
  # The hurdle test combines those of the continuous and the discrete component.
  mast = tool_row(
    "MAST",
    c("primerid", "component"),
    c(p = "Pr(>Chisq)"),
    "coef",
    id = "primerid",
    lists_covariates = TRUE,
    test_column = "component",
    own_tests = "H"
  ),
  gwas_ssf = tool_row(
    "GWAS-SSF",
    c("chromosome", "base_pair_location"),
    c(neg_log10 = "neg_log_10_p_value", p = "p_value"),
    c("beta", ratio = "odds_ratio", ratio = "hazard_ratio"),
    "standard_error",
    c("rsid", "variant_id")
  ),
  gwas_vcf = tool_row("GWAS-VCF", c("POS", "FILTER"), c(neg_log10 = "LP"), "ES", "SE", "ID"),
  plink2 = tool_row(
    "PLINK 2",
    c("TEST", "OBS_CT"),
    c(neg_log10 = "LOG10_P", neg_log10 = "NEG_LOG10_P", p = "P"),
    c("BETA", ratio = "OR"),
    c("LOG(OR)_SE", "SE"),
    "ID",
    lists_covariates = TRUE
  ),
  plink1 = tool_row(
    "PLINK 1",
    c("TEST", "NMISS"),
    c(p = "P"),
    c("BETA", ratio = "OR"),
    "SE",
    "SNP",
    statistic = "STAT",
    lists_covariates = TRUE
  ),
  plink_adjust = tool_row("PLINK --adjust", "FDR_BH", c(p = "UNADJ"), id = c("ID", "SNP")),
  plink_adjust_log10 = tool_row(
    "PLINK --adjust",
    "LOG10_FDR_BH",
    c(neg_log10 = "LOG10_UNADJ"),
    id = "ID"
  ),
  plink_adjust_neg_log10 = tool_row(
    "PLINK --adjust",
    "NEG_LOG10_FDR_BH",
    c(neg_log10 = "NEG_LOG10_UNADJ"),
    id = "ID"
  ),
  regenie = tool_row(
    "REGENIE",
    "GENPOS",
    c(neg_log10 = "LOG10P"),
    "BETA",
    "SE",
    "ID",
    law = "normal",
    lists_covariates = TRUE
  ),
  metal = tool_row(
    "METAL",
    "MarkerName",
    c(log10 = "log(P)", log10 = "log.P.", p = "P-value"),
    "Effect",
    "StdErr",
    "MarkerName"
  ),
  bolt = tool_row(
    "BOLT-LMM",
    character(),
    c(p = "P_BOLT_LMM", p = "P_BOLT_LMM_INF"),
    "BETA",
    "SE",
    "SNP",
    law = "normal"
  ),
  saige = tool_row(
    "SAIGE",
    "p.value.NA",
    c(p = "p.value"),
    "BETA",
    "SE",
    c("MarkerID", "rsid", "SNPID"),
    alleles = list(effect = "Allele2", other = "Allele1"),
    law = "normal"
  ),
  rvtests = tool_row(
    "rvtests",
    "SQRT_V_STAT",
    c(p = "PVALUE"),
    "ALT_EFFSIZE",
    score_sd = "SQRT_V_STAT"
  ),
  snptest = tool_row(
    "SNPTEST",
    "alleleB",
    c(p = "frequentist_add_pvalue"),
    "frequentist_add_beta_1",
    "frequentist_add_se_1",
    "rsid"
  ),
  pyseer = tool_row(
    "pyseer",
    "filter-pvalue",
    c(p = "lrt-pvalue"),
    "beta",
    "beta-std-err",
    "variant"
  ),
  fusion = tool_row("FUSION", "MODELCV.PV", c(p = "TWAS.P"), id = "ID"),
  # Its plain p-values are cut to a power of ten.
  homer_motifs = tool_row("HOMER", "Motif Name", c(log = "Log P-value"), id = "Motif Name"),
  homer_terms = tool_row(
    "HOMER",
    c("Enrichment", "Target Genes in Term"),
    c(log = "logP"),
    id = "TermID"
  ),
  matrixeqtl_file = tool_row(
    "MatrixEQTL",
    c("gene", "t-stat"),
    c(p = "p-value"),
    "beta",
    id = "SNP",
    statistic = "t-stat",
    law = "t",
    thresholded = TRUE
  ),
  matrixeqtl_object = tool_row(
    "MatrixEQTL",
    c("snps", "gene", "statistic"),
    c(p = "pvalue"),
    "beta",
    id = "snps",
    statistic = "statistic",
    law = "t",
    thresholded = TRUE
  ),
  tensorqtl_cis = tool_row(
    "tensorQTL",
    "pval_beta",
    c(p = "pval_beta", p = "pval_nominal"),
    "slope",
    "slope_se",
    c("phenotype_id", "gene_id", "gene", "gene_name"),
    winners = TRUE
  ),
  tensorqtl_pairs = tool_row(
    "tensorQTL",
    character(),
    c(p = "pval_nominal"),
    "slope",
    "slope_se",
    "phenotype_id"
  ),
  qtltools = tool_row(
    "QTLtools",
    "nom_pval",
    c(p = "adj_beta_pval"),
    "slope",
    "slope_se",
    "phe_id",
    winners = TRUE
  ),
  tensorqtl_trans = tool_row("tensorQTL", "b_se", c(p = "pval"), "b", "b_se", "phenotype_id"),
  broom = tool_row(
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
  coefficients = tool_row(
    "coefficient table",
    "t value",
    c(p = "Pr(>|t|)"),
    "Estimate",
    "Std. Error",
    law = "t"
  )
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

# Enrichr and clusterProfiler count the genes of a list that are in each term.
any_tool$overlap <- c("Overlap", "GeneRatio")

# Cuffdiff gives a p-value of 1 to what it did not test, and says so in the column `status`.
any_tool$untested <- c("NOTEST", "LOWDATA", "HIDATA", "FAIL")

# The variant's own test under each genetic model, as `TEST` names it, the main ones first.
any_tool$own_tests <- c(
  "ADD",
  "TREND",
  "DOM",
  "REC",
  "ADD-CONDTL",
  "DOM-CONDTL",
  "REC-CONDTL",
  "GENO_2DF",
  "HET",
  "HOM"
)

# Tools whose columns are found as any table's are. A tool whose `has` is NA is recognised only by
# its class.
other_tools <- list(
  seurat = with_traits(any_tool, has = c("p_val", "pct.1", "pct.2"), markers = TRUE),
  scanpy = with_traits(any_tool, has = c("pvals", "logfoldchanges"), markers = TRUE),
  emmeans = with_traits(any_tool, name = "emmeans", has = NA, familywise = TRUE)
)

all_tools <- Map(
  function(tool, key) c(tool, key = key),
  c(known_tools, other_tools),
  c(names(known_tools), names(other_tools))
)

# Loose matching would confuse these: the two logs differ in base, limma's B is a log odds, and `hr`
# may be hours.
exact_only <- c("log(P)", "log.P.", "log_p", "b", "B", "HR")

# Every column name that identifies a tool, and flags for the names in each tool's `has` and `p`.
tool_names <- unique(unlist(lapply(known_tools, `[`, c("has", "p")), use.names = FALSE))
tool_marks <- lapply(c(has = "has", p = "p"), function(field) {
  vapply(known_tools, function(tool) tool_names %in% tool[[field]], logical(length(tool_names)))
})

# The position of the first tool that has all its names among those `present`, and one of its
# p-value columns among those `offered`. Both are flags for the `tool_names`.
first_tool <- function(present, offered = present) {
  match(TRUE, (!present) %*% tool_marks$has == 0 & offered %*% tool_marks$p > 0)
}

# The row of a header's tool, as with_columns_found() gives it.
identify_tool <- remembering(function(header) {
  at <- first_tool(tool_names %in% header)
  if (is.na(at)) {
    at <- first_tool(tool_names %in% names(find_columns(stats::setNames(nm = tool_names), header)))
  }
  is_shown <- function(tool) all(tool$has %in% header)
  tool <- if (is.na(at)) Find(is_shown, all_tools[names(other_tools)]) else all_tools[[at]]
  with_columns_found(tool %||% any_tool, header)
})

# Of several tools whose tables were merged, the one whose column of p-values was `chosen`, or NULL.
chosen_tool <- function(header, chosen) {
  at <- first_tool(tool_names %in% header, tool_names %in% chosen)
  if (!is.na(at)) with_columns_found(all_tools[[at]], header)
}

# Adds the positions in the header that are `found` for each role, in order of preference.
with_columns_found <- function(tool, header) {
  wanted <- list(
    id = c(tool$id[!is.null(tool$name)], "id"),
    any_id = any_tool$id,
    estimate = tool$estimate,
    se = tool$se %||% if (is.null(tool$statistic)) "se",
    df = "df",
    statistic = tool$statistic,
    p = tool$p,
    test = tool$test_column
  )
  c(tool, list(found = lapply(wanted, find_columns, header)))
}

# The row of the tool that a family came from.
tool_of <- function(facts) {
  if (is.null(facts$reader$tool)) any_tool else all_tools[[facts$reader$tool]]
}

# Every tool's names for a role.
tools_names <- function(role) unique(c(any_tool[[role]], joined_field(known_tools, role)))
