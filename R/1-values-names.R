# What the name of a column says about it.

# The positions in `header` of the `wanted` names, with the order and the names of `wanted`. An
# exact match comes before any loose ones.
find_columns <- function(wanted, header) {
  native(rs_find_columns(wanted, as.character(header), exact_only))
}

# Whether each name has a run of words that matches one of some regular expressions. The name is
# first put in lower case with single spaces, so that "rawP_2" is "raw p 2".
has_word <- function(header, words) native(rs_has_word(as.character(header), words))

p_words <- c(
  "(raw|nom|nominal|unadj|perm|emp|het|(neg|minus|m|n)?(log(10|2|e)?|ln))?p(v|vals?|values?)?",
  "p(raw|nom|unc|wald|lrt|perm)",
  "pr [tzf]",
  "pr chi(sq)?",
  "prob ?[tzf]",
  "prob ?chi(sq|2)?"
)

adjusted_words <- c(
  "p?(vals?|values?)?adj(ust|usted)?p?(vals?|values?)?",
  # As MetaboAnalyst spells it.
  "ajusted",
  "p?fdrp?",
  "q ?(vals?|values?)",
  "p?bonf(erroni)?",
  "holm",
  "bh",
  "benjamini",
  "sidak",
  "tukey",
  "p?corr(ected)?",
  "fwer?"
)

is_log_name <- remembering(function(header) {
  has_word(header, "(neg|minus|m|n)?(log(10|2|e)?|ln)(p.*)?")
})

is_ratio_name <- function(header) has_word(header, "(odds|hazard) ?ratio") & !is_log_name(header)

# A local fdr is no adjusted p-value, and words such as "corr" need a p beside them.
is_adjusted_name <- remembering(function(header) {
  on_its_own <- has_word(
    header,
    c("padj(ust|usted)?", "p?fdrp?", "q ?(vals?|values?)", "adjp.*", "bonf(erroni)?", "benjamini")
  )
  adjusted <- on_its_own | (has_word(header, adjusted_words) & has_word(header, p_words))
  adjusted & !has_word(header, c("loc(al)?", "un", "not?"))
})

# Tests of heterogeneity or of Hardy-Weinberg equilibrium are not about the estimate.
is_p_name <- remembering(function(header) {
  other_test <- has_word(header, c("het(erogeneity|p.*)?", "hwe?(p.*)?", "hardy", "q"))
  named <- has_word(header, p_words) | loose_name(header) %in% c("sig", "sig2tailed")
  named & !other_test & !is_adjusted_name(header)
})

# Words that make a longer name that of an estimate, or of its standard error.
estimate_words <- c(
  "b(eta)?(hat)?",
  "est(imates?)?",
  "eff(ects?|size)?",
  "coef(f|ficients?)?",
  "slope",
  "shift",
  "diff(erence)?",
  "delta",
  "(log(2|10)?|l)?fc",
  "(log|ln)?(or|hr|rr)",
  "(log)?odds",
  "ratio"
)

se_words <- c("(lfc|beta)?sem?(beta)?", "s e", "(st(d|andard)? ?)?err(or)?", "sd")

# The `positions` of the columns whose names do not tie them to a test other than that of `p_name`.
of_same_test <- function(positions, header, p_name) {
  words <- strsplit(native(rs_name_words(c(header, p_name))), " ", fixed = TRUE)
  others <- unlist(words[which(is_p_name(header) & header != p_name)])
  generic <- c("p", "val", "value", "values", "pval", "pvalue", "log", "log10")
  others <- setdiff(others, c(words[[length(words)]], generic))
  Filter(function(at) !any(words[[at]] %in% others), positions)
}

# A column with one of these names is copied to the standard column, and is also kept as it is.
further_names <- list(
  estimate = c(
    "log2FC",
    "avg_log2FC",
    "avg_logFC",
    "logfoldchanges",
    "log_fold_change",
    "lfc",
    "log2(fold_change)",
    "log2ratio",
    "deltaBeta",
    "meth.diff",
    "mean_diff",
    "diff",
    "coefficient",
    "beta_hat",
    "effect_size",
    "log_odds",
    "logOR",
    "yi",
    ratio = "HR"
  ),
  se = c(
    "sebeta",
    "beta_se",
    "sebetahat",
    "se_estimate",
    "logOR_se",
    "sei",
    "beta_std_err",
    "effect_size_sd"
  ),
  df = c("dof", "df_error", "df.residual"),
  id = c(
    "rsids",
    "snps",
    "snpid",
    "MarkerID",
    "marker",
    "variant",
    "rs",
    "test_id",
    "probe",
    "probe_id",
    "protein",
    "protein_ids",
    "gene_name",
    "gene_names",
    "symbol",
    "gene_symbol",
    "names",
    "name",
    "parameter"
  )
)

z_names <- c("z", "Zscore", "z_stat", "z.ratio", "z value")
t_names <- c("t", "t_stat", "t.ratio", "t value", "t_statistic")
statistic_names <- c("statistic", "stat", t_names, z_names)
unsigned_names <- c("F", "F value", "F.ratio", "F_stat", "LR", "LRT", "Chisq", "chi2", "sumsq")

has_known_column <- function(header) {
  !is.null(identify_tool(header)$name) ||
    length(find_columns(c(any_tool$p, z_names), header)) > 0 ||
    any(is_adjusted_name(header) | loose_name(header) == "logp")
}
