# Which column is which, for the tools whose tables users bring.

# A source is known by having all of `has`, and one of its p-value columns. Within a role, the first
# name present wins. The names of `p` give each column's scale, and an estimate named "ratio" is logged.
# With `statistic`, the standard error is the estimate over that column.
table_source <- function(name, has, p, estimate = NULL, se = NULL, id = NULL, statistic = NULL, t_based = FALSE) {
  as.list(environment())
}

table_sources <- list(
  table_source("selinf", c("id", "log_p"), c(p = "p"), "estimate", "se", "id"),
  table_source("DESeq2", c("baseMean", "log2FoldChange"), c(p = "pvalue"), "log2FoldChange", "lfcSE"),
  table_source("limma", c("logFC", "t", "B"), c(p = "P.Value"), "logFC", statistic = "t", t_based = TRUE),
  table_source("limma", c("logFC", "t"), c(p = "P.Value"), "logFC"),
  table_source("edgeR", c("logFC", "logCPM"), c(p = "PValue"), "logFC"),
  table_source(
    "GWAS-SSF", c("chromosome", "base_pair_location"), c(neg_log10 = "neg_log_10_p_value", p = "p_value"),
    c("beta", ratio = "odds_ratio", ratio = "hazard_ratio"), "standard_error", c("rsid", "variant_id")
  ),
  table_source(
    "PLINK 2", c("TEST", "OBS_CT"), c(neg_log10 = "LOG10_P", neg_log10 = "NEG_LOG10_P", p = "P"),
    c("BETA", ratio = "OR"), c("LOG(OR)_SE", "SE"), "ID"
  ),
  table_source("PLINK 1", c("TEST", "NMISS"), c(p = "P"), c("BETA", ratio = "OR"), "SE", "SNP"),
  table_source("REGENIE", "GENPOS", c(neg_log10 = "LOG10P"), "BETA", "SE", "ID"),
  table_source("METAL", "MarkerName", c(log10 = "log(P)", log10 = "log.P.", p = "P-value"), "Effect", "StdErr", "MarkerName"),
  table_source("BOLT-LMM", character(), c(p = "P_BOLT_LMM", p = "P_BOLT_LMM_INF"), "BETA", "SE", "SNP"),
  table_source("SAIGE", "p.value.NA", c(p = "p.value"), "BETA", "SE", c("MarkerID", "rsid", "SNPID")),
  table_source("MatrixEQTL", c("gene", "t-stat"), c(p = "p-value"), "beta", id = "SNP", statistic = "t-stat", t_based = TRUE),
  table_source(
    "MatrixEQTL", c("snps", "gene", "statistic"), c(p = "pvalue"), "beta",
    id = "snps", statistic = "statistic", t_based = TRUE
  ),
  table_source("tensorQTL", character(), c(p = "pval_beta", p = "pval_nominal"), "slope", "slope_se", "phenotype_id"),
  table_source("tensorQTL", "b_se", c(p = "pval"), "b", "b_se", "phenotype_id"),
  table_source("broom", c("term", "std.error"), c(p = "p.value"), "estimate", "std.error", "term", t_based = TRUE),
  table_source("coefficient table", "t value", c(p = "Pr(>|t|)"), "Estimate", "Std. Error", t_based = TRUE)
)

# For a table from elsewhere. Tools disagree on the sign of a log10 column, so its values decide.
any_source <- table_source(
  NULL, character(),
  p = c(
    p = "p", p = "p.value", p = "pval", p = "Pr(>|t|)", p = "Pr(>|z|)", p = "Pr(>F)", p = "Pr(>Chi)", p = "Pr(>Chisq)",
    neg_log10 = "neg_log10_p", neg_log10 = "neg_log_10_p_value", neg_log10 = "mlog10p", signed_log10 = "log10_p",
    log10 = "log(P)", log = "log_p"
  ),
  estimate = c(
    "estimate", "beta", "effect", "logFC", "log2FoldChange", "slope", "coef", "b",
    ratio = "odds_ratio", ratio = "hazard_ratio", ratio = "OR"
  ),
  se = c("se", "std.error", "standard_error", "StdErr", "lfcSE", "slope_se", "b_se", "LOG(OR)_SE", "se(coef)"),
  id = c("id", "term", "contrast", "rsid", "SNP", "MarkerName", "variant_id", "gene_id", "gene", "feature")
)

# Loose matching would confuse these: the two logs differ in base, and limma's B is a log odds.
exact_only <- c("log(P)", "log.P.", "log_p", "b", "B")
already_adjusted <- c("padj", "fdr", "adjpval", "adjpvalue", "qvalue", "qval", "padjust", "padjusted")

loose_name <- function(name) gsub("[^a-z0-9]", "", tolower(iconv(name, to = "ASCII", sub = "")))

# The positions in `header` of the wanted names, in the order wanted, and named as those are. A name that
# is there exactly comes before its loose matches.
find_columns <- function(wanted, header, loose_header = loose_name(header)) {
  loose <- replace(loose_name(wanted), wanted %in% exact_only, NA)
  found <- lapply(seq_along(wanted), function(i) union(which(header == wanted[[i]]), which(loose_header == loose[[i]])))
  kinds <- rep(names(wanted) %||% character(length(wanted)), lengths(found))
  stats::setNames(as.integer(unlist(found)), kinds)
}

# Every name that identifies a source, with its loose form.
source_names <- unique(unlist(lapply(table_sources, `[`, c("has", "p")), use.names = FALSE))
loose_source_names <- replace(loose_name(source_names), source_names %in% exact_only, NA)

identify_source <- function(header) {
  for (present in list(header, c(header, source_names[loose_source_names %in% setdiff(loose_name(header), NA)]))) {
    for (source in table_sources) {
      if (all(source$has %in% present) && any(source$p %in% present)) return(source)
    }
  }
  any_source
}

roles <- c("id", "estimate", "se", "df", "p", "log_p")

# The source of a table, and the position of the column that plays each role.
recognise_columns <- function(header, columns = NULL) {
  chosen <- chosen_columns(columns, header)
  source <- identify_source(header)
  loose_header <- loose_name(header)
  first_of <- function(wanted) {
    found <- if (!is.null(wanted)) find_columns(wanted, header, loose_header)
    if (length(found) > 0) found[1]
  }
  at <- list(
    id = first_of(source$id) %||% first_of("id") %||% unnamed_first(header) %||% first_of(any_source$id),
    estimate = first_of(source$estimate), se = first_of(source$se), df = first_of("df"),
    p = if (is.null(chosen[["p"]]) && is.null(chosen[["log_p"]])) p_column(source, header, first_of(source$p)),
    statistic = if (is.null(chosen[["estimate"]])) first_of(source$statistic)
  )
  if (identical(header[at[["p"]]], "p")) at$log_p <- first_of("log_p")
  for (role in names(chosen)) {
    known <- find_columns(c(source[[role]], any_source[[role]]), header)
    at[[role]] <- c(known[known == chosen[[role]]], chosen[[role]])[1]
  }
  list(source = source, at = Filter(Negate(is.null), at))
}

# write.csv() leaves the row names under an empty heading, which readers then name X or V1.
unnamed_first <- function(header) if (length(header) > 1 && header[1] %in% c("", "X", "V1", "...1")) 1L

p_column <- function(source, header, first) {
  candidates <- if (is.null(source$name)) {
    unique(find_columns(source$p, header))
  } else {
    which(header == header[first])
  }
  if ("p" %in% header[candidates]) candidates <- candidates[header[candidates] != "log_p"]
  if (length(candidates) > 1) {
    stop_selinf(
      "ambiguous_columns", sprintf("The p-values could be in %s.", listed(quoted(header[candidates]))),
      sprintf("Choose with `columns`, as in `columns = c(p = %s)`.", quoted(header[candidates[1]]))
    )
  }
  unclear <- header[loose_name(header) == "logp"]
  if (is.null(first) && length(unclear) > 0) {
    stop_selinf(
      "ambiguous_columns", sprintf("The name of column %s does not say which log it holds.", quoted(unclear[1])),
      sprintf('Say so with `columns = c(p = %s)` and `scale = "log"`, `"log10"` or `"neg_log10"`.', quoted(unclear[1]))
    )
  }
  first
}

chosen_columns <- function(columns, header) {
  if (is.null(columns)) return(list())
  if (is.list(columns) && all(lengths(unclass(columns)) == 1)) columns <- unlist(unclass(columns))
  if (!is.character(columns) || is.null(names(columns)) || !all(names(columns) %in% roles) || anyDuplicated(names(columns))) {
    advice <- sprintf("Its names may be %s.", listed(roles))
    stop_argument("columns", 'a named character vector, such as `c(p = "P_BOLT_LMM")`', columns, advice)
  }
  at <- match(columns, header)
  refuse_first(is.na(at), columns, "columns", "name columns of the table", "column", has_columns(header))
  as.list(stats::setNames(at, names(columns)))
}

has_columns <- function(header) {
  if (length(header) == 0) "The table has no columns." else sprintf("The columns are %s.", listed(quoted(header), "and"))
}

stop_no_p_values <- function(header, arg) {
  adjusted <- header[loose_name(header) %in% already_adjusted]
  stop_selinf("no_p_values", sprintf("`%s` has no column of p-values, and no estimates with standard errors.", arg), c(
    has_columns(header),
    if (length(adjusted) > 0) sprintf("%s is already adjusted, so it cannot serve.", quoted(adjusted[1])),
    'Name the column with `columns = c(p = "...")`.'
  ))
}
