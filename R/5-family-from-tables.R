#' Tables and models that selinf reads
#'
#' Every function that takes a table recognises its columns in the same way, and a printed result
#' says which were used. A table is a data frame, a tibble, a data.table, a Bioconductor
#' `DataFrame`, a matrix with a column of p-values, the path of a file for [read_results()], or a
#' result of selinf.
#'
#' @section Fits and tests:
#' * Any fit with a `tidy()` method is read through it. broom and broom.mixed are loaded if they are
#'   needed and installed. Variance components are left out, and a robust standard error is
#'   preferred.
#' * [lm()], [glm()], [aov()] and multcomp's `glht()` need neither package. An `aov` fit gives a
#'   test of each coefficient, and its [anova()] table gives a test of each term.
#' * The result of a test such as [t.test()] (an `htest`), or a list of them, gives a row for each
#'   test. The estimate is the test's own, except that a ratio becomes its log. The direction of an
#'   effect is judged against the null value. A [pairwise.t.test()] must be unadjusted.
#' * limma fits, edgeR tests, a `DESeqDataSet` and emmeans' objects are read as they are.
#' * `terms`, in [discover()], picks coefficients. By default a limma fit gives all but its
#'   intercept, and a `DESeqDataSet` gives the same test as `DESeq2::results()`. With several
#'   coefficients, there is a row for each feature and `contrast`.
#' * A list of tables or fits, such as several edgeR tests or the result of scran's
#'   `pseudoBulkDGE()`, is stacked into one table, and the list's names become the column
#'   `contrast`. Each part is read and checked on its own. The parts then form one family, unless
#'   you give `by = "contrast"` or use [discover_families()].
#'
#' @section Known tools:
#' The standard columns are `id`, `estimate`, `se`, `df`, `p` and `log_p` (a natural log). These
#' sources are identified by their whole header:
#'
#' | Source | p | Estimate | Standard error |
#' |---|---|---|---|
#' | broom, emmeans | `p.value` | `estimate` | `std.error`, `SE` |
#' | `coef(summary())` | `Pr(>...)` | `Estimate` | `Std. Error` |
#' | DESeq2 | `pvalue` | `log2FoldChange` | `lfcSE` |
#' | limma | `P.Value` | `logFC` | `logFC / t`; none for `topTreat()` |
#' | edgeR | `PValue` | `logFC` | none |
#' | MAST | `Pr(>Chisq)` | `coef` | none |
#' | GWAS-SSF | `neg_log_10_p_value`, `p_value` | `beta`, or a ratio | `standard_error` |
#' | GWAS-VCF | `LP` (minus log10) | `ES` | `SE` |
#' | PLINK | `LOG10_P` (minus log10), `P` | `BETA`, `OR` | `SE`, `LOG(OR)_SE`, or from `STAT` |
#' | REGENIE | `LOG10P` (minus log10) | `BETA` | `SE` |
#' | METAL | `log(P)` (log10), `P-value` | `Effect` | `StdErr` |
#' | BOLT-LMM | `P_BOLT_LMM`, `P_BOLT_LMM_INF` | `BETA` | `SE` |
#' | SAIGE | `p.value` | `BETA` | `SE` |
#' | SNPTEST | `frequentist_add_pvalue` | `frequentist_add_beta_1` | `frequentist_add_se_1` |
#' | rvtests | `PVALUE` | `ALT_EFFSIZE` | `1 / SQRT_V_STAT`, if that gives p |
#' | pyseer | `lrt-pvalue` | `beta` | `beta-std-err` |
#' | FUSION | `TWAS.P` | none | none |
#' | HOMER | `Log P-value`, `logP` (natural logs) | none | none |
#' | QTLtools | `adj_beta_pval` | `slope` | `slope_se` |
#' | MatrixEQTL | `p-value`, `pvalue` | `beta` | `beta` over the statistic |
#' | tensorQTL | `pval_beta`, `pval_nominal`, `pval` | `slope`, `b` | `slope_se`, `b_se` |
#'
#' In any other table, a column is used for what its name says, and never because its values happen
#' to fit. A longer name such as `se (B - A)` is accepted if the p-values agree with it. You can
#' name any column yourself with `columns`, as in
#' `columns = c(p = "P_BOLT_LMM_INF", id = "marker")`. In tables that were merged side by side,
#' naming `pvalue_B` also picks the other columns that end in `_B`, alleles included.
#'
#' @section P-values:
#' * Names are matched exactly first, and then without regard to case or punctuation, except for
#'   `log(P)`, `log_p`, `b`, `B` and `HR`. Of several candidates, the one that agrees with
#'   `estimate / se` is taken. If that does not settle it, the error lists them.
#' * An adjusted column (`padj`, `FDR`, `adj.P.Val`, `qvalue`) is never taken as p, and nor is a
#'   column of its logs. Where emmeans has adjusted its p-values, the raw ones of the same test are
#'   recomputed.
#' * The column `p` that [augment()] adds is recognised as a copy, and causes no ambiguity. If a
#'   table has both p-values and their logs, the less rounded column is used, unless the table is
#'   from a known tool.
#' * If no column looks like p-values, two-sided ones are computed from `estimate / se`, or from z.
#' * Where a p-value was too small to store and became 0, `log_p` comes from a column of logs, or
#'   from the Wald statistic.
#' * Text and factors are read as numbers, with `"3e-450"` kept on the log scale and `"0,02"` as
#'   0.02. Text such as `"<0.001"` is an error, since dropping it would shrink the family. A bound
#'   of 1e-300 or less, as in `"<1e-300"`, is read as that value.
#'
#' @section Estimates:
#' * Odds and hazard ratios become logs, as do estimates whose statistic is `log(estimate) / se`.
#' * Without a `df` column, the degrees of freedom are recovered from the p-values, within the
#'   table's rounding. This works if one value fits every row, or a whole number fits each row, or a
#'   column `t` or the tool shows that these are t tests. Otherwise the p-values are taken to come
#'   from another kind of test, such as a saddlepoint or Firth test, and the estimates are taken to
#'   be normal. A `df` of 1 that counts parameters, as in SAS and SPSS, is ignored.
#'
#' @section Rows:
#' * The id is made of as many columns as it takes to tell the rows apart, as "rs1:TP53:liver" or
#'   "chr1:1000:1500". Failing that, it is the likeliest column that varies, or the row names or
#'   numbers. A column that is called exactly `id` is used even if its values repeat. Tables of
#'   intervals and posteriors keep the columns from which the id was made.
#' * In a table of each gene's best variant, the id is the gene.
#' * In broom's tables of several fits, the id is the term and its group, as "dose:liver".
#' * Comparisons from rstatix and easystats are named by their two sides, as "casein - linseed".
#' * Where PLINK or REGENIE mixes in rows for covariates, only the variant's own test is kept. Of
#'   MAST's components, only the hurdle test is kept.
#' * A last row of totals is left out, and a row that Cuffdiff did not test gets a missing p-value.
#' * Rows that a join has repeated each count as a test, with a warning. Test first, and then join.
#' * A table may be only a part of its family: see [selinf-guarantees].
#'
#' @examples
#' discover(lm(mpg ~ wt + hp + qsec, mtcars), "holm")
#' discover(data.frame(marker = c("a", "b"), score = c(9.1, 0.4)),
#'   columns = c(id = "marker", p = "score"), scale = "neg_log10"
#' )
#' @name selinf-tables
NULL

# The family of a plain table. It renames and converts the columns that the table has.
table_family <- function(table, columns, scale, arg, need_p = TRUE) {
  carried <- carried_facts(table)
  settled <- !is.null(carried$columns)
  tests <- if (settled) list(table = table) else test_rows(table)
  table <- unclass(tests$table)
  reading <- find_roles(table, columns, scale, carried$columns)
  read <- read_numbers_as(reading, table, tests$underflows)
  ids <- identify_rows(tests$table, reading, settled)
  own <- with_underflows_as_text(
    table,
    tests$underflows,
    used = unlist(reading$renamed),
    is_p = is_p_name(names(table)) | names(table) %in% columns
  )
  family <- list(
    table = standard_table(own, reading, ids, read$columns),
    facts = origin_facts(carried, reading, read, column_labels(names(table), reading, ids))
  )
  family <- with_rows_checked(with_doubts(family, c(tests$doubts, reading_notes(reading, table))))
  with_untested_missing(if (need_p) with_some_test(family, names(table), arg) else family)
}

standard_table <- function(table, reading, ids, numbers) {
  standard <- c(list(id = ids$id), numbers)
  is_own <- rep(TRUE, length(table))
  for (role in names(standard)) {
    if (length(standard[[role]]) != row_count(table)) {
      stop_length(role, length(standard[[role]]), row_count(table))
    }
    position <- reading$renamed[[role]]
    if (role != "id" || is_whole_id(position, ids$positions, names(table))) {
      is_own[position] <- FALSE
    }
  }
  with_own_columns(standard, table[is_own])
}

# A column of ids that was not `used` as the whole id is kept, unless it had no name.
is_whole_id <- function(position, used, header) {
  (length(used) == 1 && any(used == position)) || any(unnamed_first(header) == position)
}

# The standard `columns` of numbers that a reading gives, and how they were `written`.
read_numbers_as <- function(reading, columns, underflows = NULL) {
  estimates <- estimate_columns(columns, reading$at)
  p_values <- p_columns(columns, reading, underflows)
  list(
    columns = c(estimates$columns, p_values$columns),
    written = c(list(), estimates$written, p_values$written)
  )
}

# The name of a column's position says how its values are to be taken.
is_ratio <- function(position) identical(names(position), "ratio")
is_inverse <- function(position) identical(names(position), "inverse")

estimate_columns <- function(columns, at) {
  if (is.null(at$estimate)) {
    return(list())
  }
  numbers <- function(position) bare(as_numbers(columns[[position]], names(columns)[position]))
  estimate <- numbers(at$estimate)
  written <- list(
    estimate = rounding_of(estimate),
    estimate_as_ratio = as.double(is_ratio(at$estimate))
  )
  ratio <- estimate
  if (is_ratio(at$estimate)) {
    refuse_first(
      ratio < 0,
      ratio,
      names(columns)[at$estimate],
      "hold ratios, which are not negative"
    )
    estimate <- log(ratio)
  }
  source <- at[["se"]] %||% at$statistic
  if (is.null(source)) {
    return(list(columns = list(estimate = estimate), written = written))
  }
  se <- numbers(source)
  written[[if (is.null(at[["se"]])) "statistic" else "se"]] <- rounding_of(se)
  written$se_of_ratio <- as.double(is_ratio(source))
  if (is_ratio(source)) {
    se <- se / ratio
  }
  if (is_inverse(source)) {
    se <- 1 / se
    # A reciprocal has one significant digit fewer, and no fixed number of decimals.
    written$se <- c(Inf, written$se[2] - 1)
  }
  if (is.null(at[["se"]])) {
    se <- abs(estimate / se)
  }
  args <- names(columns)[c(at$estimate, source, at[["df"]])]
  checked <- check_estimates(estimate, se, if (!is.null(at[["df"]])) numbers(at[["df"]]), args)
  list(columns = checked, written = written)
}

p_columns <- function(columns, reading, underflows) {
  source <- p_source(reading, columns)
  if (is.null(source)) {
    return(list())
  }
  read <- function(position, scale, ...) {
    p_and_log(columns[[position]], scale, names(columns)[position], ...)
  }
  companion <- if (!is.null(reading$at[["p"]])) reading$at$log_p
  values <- read(
    source$position,
    source$scale,
    known = underflow_logs(underflows[[source$position]]),
    beside = if (!is.null(companion)) columns[[companion]]
  )
  tiny <- if (!is.null(companion)) tiny_rows(values$p)
  if (length(tiny) > 0 && !identical(values$log_p[tiny], columns[[companion]][tiny])) {
    log_scale <- c(intersect(names(companion), names(log_scales)), "log")[1]
    values <- restore_tiny(values, read(companion, log_scale)$log_p)
  }
  written <- list(p = rounding_of(probed_numbers(columns[[source$position]]) %||% numeric()))
  written$ln_base <- if (source$scale != "p") abs(log_scales[[source$scale]])
  list(columns = values, written = written)
}

# Without p-values or standard errors, a column of z or t statistics gives the p-values.
with_some_test <- function(family, header, arg) {
  table <- family$table
  if (!is.null(.subset2(table, "p"))) {
    return(family)
  }
  if (family$facts$estimates == "shrunken" || has_posterior_columns(header)) {
    return(with_facts(family, estimates = "shrunken"))
  }
  if (!is.null(table[["se"]])) {
    return(family)
  }
  at <- statistic_source(table)
  if (is.null(at$statistic)) {
    logs <- likely_logs(table)
    logs <- names(table)[setdiff(logs, without_adjusted_logs(logs, table))]
    notes <- c(
      sprintf("%s holds the logs of adjusted values.", quoted(logs)),
      paste(
        "`columns` can also name the `estimate` and its `se`, which is not a variance.",
        "From an interval, `se_from_ci()` gives one."
      )
    )
    stop_no_p_values(header, arg, notes)
  }
  df <- if (is.null(at$df)) Inf else table[[at$df]]
  args <- names(table)[c(at$statistic, at$statistic, at$df)]
  rows <- check_estimates(table[[at$statistic]], 1, df, args)
  standard <- names(table) %in% roles
  p_values <- wald_tests(rows)[c("p", "log_p")]
  family$table <- new_table(c(as.list(table)[standard], p_values, as.list(table)[!standard]))
  with_doubt(with_facts(family, alternative = "two.sided"), "p_from_statistic", column = args[1])
}

# The position of a column of z statistics, or of t statistics and their `df`.
statistic_source <- function(table) {
  df <- statistic_column(table, c("df", "df_input", further_names$df))
  statistic <- statistic_column(table, c(z_names, if (!is.null(df)) t_names))
  is_t <- any(statistic %in% find_columns(t_names, names(table)))
  list(statistic = statistic, df = if (is_t) df)
}

# The facts that a table carries are about the columns that it was first read from, until the user
# picks others.
origin_facts <- function(carried, reading, read, labels) {
  is_standard <- labels == names(labels)
  picked <- names(labels)[!is_standard & names(labels) %in% reading$chosen]
  facts <- if (length(picked) > 0) without_picked(carried, picked) else carried
  if (!is.null(facts$columns)) {
    inherited <- intersect(names(labels)[is_standard], names(facts$columns))
    labels[inherited] <- facts$columns[inherited]
  }
  # A file's log_p was worked out from its p, and is no column that the user gave.
  if (!is.null(carried$columns) && (!is.null(carried$parent) || any(labels != names(labels)))) {
    labels <- labels[names(labels) %in% c(names(carried$columns), picked)]
  }
  tool <- if (is.null(facts$reader$tool)) reading$tool else tool_of(facts)
  changed_facts(
    facts,
    columns = labels,
    tool = facts$tool %||% reading$tool$name,
    estimates = if (is_ratio(reading$at$estimate)) "log_ratio" else facts$estimates,
    reader = list(
      tool = tool[["key"]],
      written = facts$reader$written %||% read$written,
      mark = reading[["mark"]] %||% if (all(picked == "id")) facts$reader$mark
    )
  )
}

without_picked <- function(facts, picked) {
  if (any(picked != "id")) {
    facts <- changed_facts(facts, df = NULL, alternative = NULL, directional = NULL)
    facts$reader$written <- NULL
  }
  if (any(c("estimate", "se") %in% picked)) {
    facts <- without_doubts_about(changed_facts(facts, estimates = NULL), "estimates")
  }
  if (any(c("p", "log_p") %in% picked)) {
    facts <- without_doubts_about(changed_facts(facts, parent = NULL), "p")
  }
  facts
}

column_labels <- function(header, reading, ids) {
  at <- reading$at
  named <- roles[-1][match(roles[-1], names(at), 0L) > 0]
  labels <- header[unlist(at[named], use.names = FALSE)]
  names(labels) <- named
  if (is_ratio(at[["se"]])) {
    labels[["se"]] <- paste(labels[["se"]], "/", labels[["estimate"]])
  }
  if (is_inverse(at[["se"]])) {
    labels[["se"]] <- paste("1 /", labels[["se"]])
  }
  if (is_ratio(at$estimate)) {
    labels[["estimate"]] <- sprintf("log(%s)", labels[["estimate"]])
  }
  if (is.null(at[["se"]]) && !is.null(at$statistic) && !is.null(at$estimate)) {
    labels[["se"]] <- paste(labels[["estimate"]], "/", header[at$statistic])
  }
  if (!"se" %in% names(labels)) {
    labels <- labels[names(labels) != "df"]
  }
  if (any(nzchar(header[ids$positions]))) {
    labels[["id"]] <- paste(header[ids$positions], collapse = ":")
  }
  if (length(labels) > 0) labels[roles[roles %in% names(labels)]] else character()
}

# What was concluded from the values, where the names alone would not tell a reader.
reading_notes <- function(reading, table) {
  at <- reading$at
  ratio_names <- any_tool$estimate[names(any_tool$estimate) == "ratio"]
  is_guessed_ratio <- is_ratio(at$estimate) &&
    !at$estimate %in% find_columns(ratio_names, names(table))
  guessed_scale <- !is.null(at[["p"]]) && is.null(reading$renamed[["p"]]) && is.null(reading$scale)
  scale <- if (guessed_scale) scale_of(at[["p"]], table) else "p"
  logs <- c(neg_log10 = "-log10(p)", log10 = "log10(p)", log = "log(p)")
  doubt_list(
    if (is_guessed_ratio) new_doubt("logged_ratios"),
    if (scale != "p") {
      new_doubt("log_scale", list(column = names(table)[at[["p"]]], scale = logs[[scale]]))
    },
    if (!is.null(at[["p"]])) p_column_note(reading, table)
  )
}

p_column_note <- function(reading, table) {
  position <- reading$at[["p"]]
  name <- names(table)[position]
  if (is_adjusted_name(names(table))[position] && !name %in% reading$tool$p) {
    new_doubt("adjusted_column", list(column = name))
  } else if (name != "p" && row_count(table) > 0 && is_all_missing(table[[position]])) {
    new_doubt("empty_column", list(column = name))
  }
}
