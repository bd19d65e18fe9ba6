#' Tables and models that selinf reads
#'
#' Every function that takes a table recognises its columns in the same way, and a printed result
#' says which were used. A table is a data frame, a tibble, a data.table, a Bioconductor `DataFrame`
#' or a coefficient matrix. Fits from [lm()], [glm()], limma, edgeR and emmeans are read too, and
#' [read_results()] reads files.
#'
#' The standard columns are `id`, `estimate`, `se`, `df`, `p` and `log_p` (a natural log). Other
#' sources are identified by their whole header:
#'
#' | Source | p | Estimate | Standard error |
#' |---|---|---|---|
#' | broom, emmeans, `coef(summary())` | `p.value`, `Pr(>...)` | `estimate` | `std.error`, `SE`, `Std. Error` |
#' | DESeq2 | `pvalue` | `log2FoldChange` | `lfcSE` |
#' | limma | `P.Value` | `logFC` | `logFC / t`; none for `topTreat()` |
#' | edgeR | `PValue` | `logFC` | none |
#' | GWAS-SSF | `neg_log_10_p_value`, `p_value` | `beta`, `odds_ratio`, `hazard_ratio` | `standard_error` |
#' | PLINK | `LOG10_P` (minus log10), `P` | `BETA`, `OR` | `SE`, `LOG(OR)_SE` |
#' | REGENIE | `LOG10P` (minus log10) | `BETA` | `SE` |
#' | METAL | `log(P)` (log10), `P-value` | `Effect` | `StdErr` |
#' | BOLT-LMM | `P_BOLT_LMM`, `P_BOLT_LMM_INF` | `BETA` | `SE` |
#' | SAIGE | `p.value` | `BETA` | `SE` |
#' | MatrixEQTL | `p-value`, `pvalue` | `beta` | `beta` over the statistic |
#' | tensorQTL | `pval_beta`, `pval_nominal`, `pval` | `slope`, `b` | `slope_se`, `b_se` |
#'
#' * Names are matched exactly first, and then without regard to case or punctuation, except for
#'   `log(P)`, `log_p`, `b` and `B`. Two candidates for the p-value are an error. `columns` settles
#'   any role, as in `columns = c(p = "P_BOLT_LMM_INF", id = "marker")`.
#' * An adjusted column (`padj`, `FDR`, `adj.P.Val`, `qvalue`) is never taken as p. Where emmeans
#'   has adjusted its p-values, the raw ones are recomputed.
#' * Without a p-value column, p is the two-sided Wald value of `estimate / se`.
#' * Odds and hazard ratios become logs.
#' * Where PLINK mixes in rows for covariates, only those with `TEST` equal to `ADD` are kept.
#' * Without a `df` column, the degrees of freedom are recovered from the p-values if those come
#'   from t statistics, and are otherwise infinite.
#' * Where a Wald p-value has underflowed to 0, `log_p` is recomputed from the statistic.
#' * A limma fit must have one coefficient besides the intercept. Choose it with `fit[, "name"]`.
#' * Text and factors are read as numbers, with `"3e-450"` kept on the log scale and `"0,02"` as
#'   0.02. Text such as `"<0.001"` is an error, since dropping it would shrink the family.
#'
#' @examples
#' discover(lm(mpg ~ wt + hp + qsec, mtcars), "holm")
#' discover(data.frame(marker = c("a", "b"), score = c(9.1, 0.4)),
#'   columns = c(id = "marker", p = "score"), scale = "neg_log10"
#' )
#' @name selinf-tables
NULL

# Any input as a list: the `table` in standard columns, with `p` and `log_p`, and what is known
# about it.
as_tests <- function(x, columns = NULL, scale = NULL, arg = "x") {
  if (missing(x)) {
    stop_required(arg)
  }
  if (!is.null(scale)) {
    scale <- check_scale(scale)
  }
  if (is_table(x) || (is.data.frame(x) && !is.null(columns))) {
    return(complete_tests(standard_columns(as_plain_table(x, arg), columns, scale, arg)))
  }
  if (!is.null(columns)) {
    stop_selinf("argument", sprintf("`columns` can be given only when `%s` is a table.", arg))
  }
  x <- as_numbers(x, arg, keep_log = TRUE)
  table <- new_table(c(list(id = element_ids(x)), p_and_log(x, scale %||% "p", arg)))
  list(table = table, alternative = NA_character_, wald = FALSE)
}

# Renames and converts the columns that the table has, and adds none.
standard_columns <- function(table, columns, scale, arg, need_p = TRUE) {
  header <- names(table)
  found <- recognise_columns(header, columns)
  at <- found$at
  has_wald <- !is.null(at$estimate) && !is.null(at[["se"]] %||% at$statistic)
  if (!has_wald) {
    at$df <- NULL
  }
  if (need_p && is.null(at[["p"]] %||% at$log_p) && !has_wald) {
    stop_no_p_values(header, arg)
  }

  columns <- as.list(table)
  standard <- c(
    list(
      id = if (is.null(at$id)) {
        own_row_names(table) %||% seq_len(nrow(table))
      } else {
        as_ids(columns[[at$id]])
      }
    ),
    estimate_columns(columns, at),
    p_columns(columns, at, scale)
  )
  for (role in names(standard)) {
    if (length(standard[[role]]) != nrow(table)) {
      stop_length(role, length(standard[[role]]), nrow(table))
    }
  }
  used <- unlist(lapply(at[intersect(roles, names(at))], unname))
  tests <- list(
    table = with_own_columns(standard, columns[setdiff(seq_along(columns), used)]),
    source = found$source$name,
    t_based = found$source$t_based,
    notes = attr(table, "notes", exact = TRUE),
    columns = attr(table, "columns", exact = TRUE) %||% columns_used(header, at, used),
    alternative = attr(table, "alternative", exact = TRUE) %||% NA_character_
  )
  if (isTRUE(startsWith(tests$source %||% "", "PLINK"))) additive_rows(tests) else tests
}

as_ids <- function(column) if (is.factor(column)) as.character(column) else unname(column)

columns_used <- function(header, at, used) {
  labels <- stats::setNames(header[used], names(used))
  if (identical(names(at$estimate), "ratio")) {
    labels[["estimate"]] <- sprintf("log(%s)", labels[["estimate"]])
  }
  if (is.null(at[["se"]]) && !is.null(at$statistic) && !is.null(at$estimate)) {
    labels[["se"]] <- paste(header[at$estimate], "/", header[at$statistic])
  }
  labels[intersect(roles, names(labels))]
}

estimate_columns <- function(columns, at) {
  if (is.null(at$estimate)) {
    return(list())
  }
  numbers <- function(position) bare(as_numbers(columns[[position]], names(columns)[position]))
  estimate <- numbers(at$estimate)
  if (identical(names(at$estimate), "ratio")) {
    refuse_first(
      estimate < 0,
      estimate,
      names(columns)[at$estimate],
      "hold ratios, which are not negative"
    )
    estimate <- log(estimate)
  }
  se <- if (!is.null(at[["se"]])) {
    numbers(at[["se"]])
  } else if (!is.null(at$statistic)) {
    abs(estimate / numbers(at$statistic))
  }
  if (is.null(se)) {
    return(list(estimate = estimate))
  }
  args <- names(columns)[c(at$estimate, at[["se"]] %||% at$statistic, at$df)]
  checked <- check_estimates(estimate, se, if (is.null(at$df)) Inf else numbers(at$df), args)
  checked[c("estimate", "se", if (!is.null(at$df)) "df")]
}

p_columns <- function(columns, at, scale) {
  read <- function(position, scale) p_and_log(columns[[position]], scale, names(columns)[position])
  if (is.null(at[["p"]])) {
    return(if (!is.null(at$log_p)) read(at$log_p, scale %||% "log"))
  }
  scale <- scale %||% setdiff(c(names(at[["p"]]), "p"), "")[1]
  if (scale == "signed_log10") {
    positive <- any(
      as_numbers(columns[[at[["p"]]]], names(columns)[at[["p"]]]) > 1e-8,
      na.rm = TRUE
    )
    scale <- if (positive) "neg_log10" else "log10"
  }
  both <- read(at[["p"]], scale)
  if (is.null(at$log_p) || !has_tiny(both$p)) {
    both
  } else {
    restore_tiny(both, read(at$log_p, "log")$log_p)
  }
}

additive_rows <- function(tests) {
  additive <- toupper(trimws(tests$table[[find_columns("TEST", names(tests$table))[1]]])) %in% "ADD"
  if (all(additive) || !any(additive)) {
    return(tests)
  }
  tests$table <- table_rows(tests$table, additive)
  tests$notes <- c(
    tests$notes,
    sprintf(
      'Kept the rows with TEST = "ADD", and left out %s.',
      counted(sum(!additive), "other row")
    )
  )
  tests
}

# Adds what the estimates imply: the degrees of freedom, the p-values, and which alternative was
# tested.
complete_tests <- function(tests) {
  table <- as.list(tests$table)
  tests$wald <- FALSE
  if (is.null(table[["se"]])) {
    return(tests)
  }
  if (is.null(table[["p"]])) {
    table[["df"]] <- table[["df"]] %||% rep(Inf, length(table$id))
    table[c("p", "log_p")] <- wald_tests(usable_estimates(table))[c("p", "log_p")]
    tests$notes <- c(tests$notes, "The p-values are the two-sided Wald values of estimate / se.")
    tests[c("alternative", "wald")] <- list("two.sided", TRUE)
  } else {
    table[["df"]] <- table[["df"]] %||% recovered_df(table, tests$t_based, tests$source)
    fitting <- Find(
      function(side) wald_explains(table, table$log_p, side),
      c("two.sided", "greater", "less")
    )
    if (!is.null(fitting)) {
      tests[c("alternative", "wald")] <- list(fitting, TRUE)
      table$log_p <- with_underflow_restored(table, fitting)
    }
  }
  tests$table <- new_table(c(table[roles], table[!names(table) %in% roles]))
  tests
}

with_underflow_restored <- function(table, alternative) {
  lost <- which(table$log_p == -Inf & table[["se"]] > 0)
  exact <- wald_tests(lapply(table[c("estimate", "se", "df")], `[`, lost), alternative)$log_p
  replace(table$log_p, lost, ifelse(!is.na(exact) & exact < log(tiny), exact, -Inf))
}

# Normal intervals around t statistics would be too narrow, so look for the df that gives these
# p-values.
recovered_df <- function(table, t_based, source) {
  statistic <- table$estimate / table[["se"]]
  with_df <- function(df) {
    list(estimate = table$estimate, se = table[["se"]], df = rep_len(df, length(statistic)))
  }
  normal <- with_df(Inf)
  telling <- which.max(ifelse(is.finite(statistic) & is.finite(table$log_p), abs(statistic), NA))
  if (length(telling) == 0 || (!t_based && wald_explains(normal, table$log_p))) {
    return(normal$df)
  }
  common <- with_df(signif(native(rs_recover_df(statistic[telling], table$log_p[telling])), 10))
  if (wald_explains(common, table$log_p)) {
    return(common$df)
  }
  if (!identical(source, "limma")) {
    return(normal$df)
  }
  each <- native(rs_recover_df(statistic, table$log_p))
  replace(each, is.na(each), common$df[1])
}
