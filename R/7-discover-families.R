#' Select families, then test within them
#'
#' Use this when you report genes, and then the contrasts, transcripts, variants or tissues within
#' them. An FDR of 5% among the rows can be 20% among the genes, and BH within each gene controls
#' nothing once you report only the genes that found something.
#'
#' Each of the \eqn{G} families gets one p-value, called its screen. BH on the screens selects
#' \eqn{R} families, and the tests within each selected family are run at the level
#' \eqn{R \alpha / G}. If the families are independent of each other, the FDR among the selected
#' families is at most `alpha`. The families must be fixed before the results are seen. If you form
#' them from runs of small p-values, say, no error rate is controlled.
#'
#' @section The screen:
#' * `"simes"` needs the tests of a family to be independent or positively dependent.
#' * `"bonferroni"` holds under any dependence within a family.
#' * `"cauchy"` (Liu and Xie 2020) gains from many weak tests. It is only approximate under
#'   dependence, so it has no proven guarantee. A single p-value of 1 makes the family's screen 1,
#'   with a warning.
#' * `"F"` is limma's moderated F test of the contrasts in use, for a fit from `eBayes()`.
#' * A screen of your own can be the name of a column, p-values named by family, or a table or a fit
#'   with a row for each family, such as a likelihood-ratio test. Its p-values must be plain and
#'   unadjusted, whatever `scale` is. A family whose screen is missing is left out of \eqn{G}, and
#'   is not tested.
#'
#' @section Within a family:
#' With `"BH"`, the expected share of false discoveries, averaged over the selected families, is at
#' most `alpha`, for independent or positively dependent tests. With `"holm"`, the expected share of
#' the selected families that hold any false discovery is at most `alpha`, under any dependence
#' within them (Heller and others 2009). Neither is the FDR of all the discoveries pooled.
#'
#' A family that is rightly selected has some real effect, so Holm's method need not allow for all
#' its tests being null (Shaffer 1986). `implied` is the least number of real effects that such a
#' family must have. It is 2 for shares that sum to 1, as in transcript usage, since one share
#' cannot change alone. A family with fewer than `implied` rows is left out. A row whose p-value is
#' missing may be one of the real effects, and the correction of the other rows allows for that.
#'
#' With `within = "BH"` and a single level of families, an adjusted p-value is the least level that
#' rejects the test. Otherwise it can be compared only with the `alpha` of this call, and is 1 in a
#' family that was not selected.
#'
#' @section Several levels:
#' With `family = c("gene", "variant")` and a row for each tissue, BH selects genes, then variants
#' within those genes, and then tissues (Bogomolov and others 2021). Each step runs at the error
#' level of the step before, multiplied by the share that the step before selected. A screen of your
#' own applies to the outermost families, and the families within them get Simes's screen.
#'
#' @section Thresholded output, and large files:
#' MatrixEQTL and others write only the small p-values. Give each family's full size as `n`, named
#' by family, and include the families that have no row, since they count in \eqn{G}.
#'
#' Files of over 50 MB in all are streamed twice, as in [discover_shards()], and memory holds only
#' each family's size and its rows with p-values up to `alpha`. The result then keeps only the
#' discoveries. A family's `p` is exact up to `alpha`, and above that it may be too large. Streaming
#' needs a single level of families, named by a column. It does not work with Cauchy's screen, with
#' `terms`, with `implied` above 1, or with a `screen` or `n` that is a column. Other calls read the
#' files whole.
#'
#' @section Intervals:
#' [confint()][ci_adjust] gives each selected family the error rate \eqn{R (1 - level) / G}. After
#' BH, the intervals keep the FCR among the family's discoveries to that rate. After Holm's method,
#' they are Bonferroni intervals at that rate. Like the guarantee for the tests, this one holds on
#' average over the selected families.
#'
#' @param p P-values, a table, a fit, a named list of tables or fits, or the paths of files: see
#'   [selinf-tables].
#' @param family The family of each test, or the name of the column that holds it, which may be the
#'   id column. Several names, or a list of label vectors, give nested levels of families, with the
#'   outermost first. For several contrasts of the same features, the default is the feature.
#' @param screen How the families are tested: see below.
#' @param within `"BH"` or `"holm"`.
#' @param implied For `"holm"`: the least number of real effects in a family that is rightly
#'   selected. The default is 0 for a screen of your own, and otherwise 1.
#' @param n The full size of each family, if the rows are only some of its tests: numbers named by
#'   family, the name of a column, or one number for all. It works only with a single level of
#'   families.
#' @param stream Whether to stream files. The default is to stream large ones, where that can be
#'   done.
#' @inheritParams discover
#' @return A `selinf_discoveries` (see [discover()]), whose table has the columns `family` and
#'   `family_selected`. The field `families` has a row for each outermost family:
#'
#'   * `family`, its `size`, its screen `p` and `log_p`, `p_adjusted`, `selected` and `n_rejected`;
#'   * the `level` at which its members were tested;
#'   * the id or the contrast of its strongest test as `lead`, that test's `lead_row` in the table,
#'     and its `estimate`. A lead was picked for being the strongest, so its estimate tends to be
#'     too large.
#'
#'   With several levels, the field `levels` has such a table for each of them, in which `parent` is
#'   a row number in the table of the level above. `as.matrix()` gives a matrix of families by
#'   contrasts.
#' @references Benjamini Y, Bogomolov M (2014). Selective inference on multiple families of
#'   hypotheses. *Journal of the Royal Statistical Society B* 76, 297-318.
#'
#'   Bogomolov M, Peterson CB, Benjamini Y, Sabatti C (2021). Hypotheses on a tree: new error rates
#'   and testing strategies. *Biometrika* 108, 575-590.
#'
#'   Heller R, Manduchi E, Grant GR, Ewens WJ (2009). A flexible two-stage procedure for identifying
#'   gene sets that are differentially expressed. *Bioinformatics* 25, 1019-1025.
#'
#'   Liu Y, Xie J (2020). Cauchy combination test: a powerful test with analytic p-value calculation
#'   under arbitrary dependency structures. *Journal of the American Statistical Association* 115,
#'   393-402.
#'
#'   Shaffer JP (1986). Modified sequentially rejective multiple test procedures. *Journal of the
#'   American Statistical Association* 81, 826-831.
#'
#'   Van den Berge K, Soneson C, Robinson MD, Clement L (2017). stageR: a general stage-wise method
#'   for controlling the gene-level false discovery rate in differential expression and differential
#'   transcript usage. *Genome Biology* 18, 151.
#' @examples
#' tests <- data.frame(
#'   gene = rep(c("TP53", "MYC", "EGFR"), each = 3),
#'   contrast = c("day 1", "day 7", "change"),
#'   p = c(0.001, 0.004, 0.3, 0.02, 0.5, 0.9, 0.2, 0.7, 0.6)
#' )
#' found <- discover_families(tests, "gene")
#' found
#' as.matrix(found)
#'
#' # A screen of your own, and Holm's method within
#' discover_families(tests, "gene", screen = c(TP53 = 1e-4, MYC = 0.01, EGFR = 0.6),
#'   within = "holm"
#' )
#'
#' # Only the small p-values were written, and none of one gene's
#' sizes <- c(TP53 = 3, MYC = 3, EGFR = 3)
#' discover_families(subset(tests, p < 0.05), "gene", n = sizes)$families
#' @export
discover_families <- function(
  p,
  family,
  alpha = 0.05,
  ...,
  columns = NULL,
  scale = NULL,
  screen = "simes",
  within = "BH",
  implied = NULL,
  n = NULL,
  terms = NULL,
  stream = NULL
) {
  check_no_dots(...)
  if (missing(p)) {
    stop_required("p")
  }
  by <- if (!missing(family)) list(family)
  source <- list(x = p, columns = columns, scale = scale, terms = terms, screen = screen, n = n)
  stages <- new_stages(source, within, implied, check_proportion(alpha, "alpha"))
  gather <- if (is_streamed(source, by[[1]], stages, stream)) streamed_families else held_families
  discover_stages(gather(source, by, stages), stages)
}

# `gathered` has the `family` of all the tests, its `columns` of labels and their `levels`, and any
# `given` screen, stated `sizes`, `unlisted` members and `shard_fields`.
discover_stages <- function(gathered, stages) {
  family <- gathered$family
  levels <- gathered$levels
  stages$columns <- names(gathered$columns) %||% character(length(levels))
  id_title <- c(family$facts$columns, id = "id")[["id"]]
  stages$titles <- replace(stages$columns, stages$columns == "id", id_title)
  if (stages$screen == "cauchy") {
    family <- with_checks(family, "screened", levels[[length(levels)]])
  }
  test <- function(table, are_logs = FALSE) run_stages(table, are_logs, gathered, stages)
  found <- test(family$table)
  logs <- if (has_tiny(family$table$p) || has_tiny(gathered$given$p %||% 1)) {
    test(family$table, TRUE)
  }
  found <- on_both_scales(family$table, NULL, found, function(rows) logs$adjusted[rows])
  rejected <- rejected_rows(family$table, found$adjusted, stages$alpha)
  tables <- Map(
    function(level, own, in_logs) {
      level_table(level, own, in_logs, rejected, gathered, stages$alpha)
    },
    levels,
    rev(found$levels),
    rev(logs$levels %||% vector("list", length(levels)))
  )
  top <- levels[[1]]$codes
  added <- list(family = gathered$columns[[1]], family_selected = tables[[1]]$selected[top])
  if (length(levels) > 1) {
    stages$found_in <- levels[[length(levels)]]$codes[which(rejected)]
  } else if (!stages$columns %in% c("id", "")) {
    family$table[[stages$columns]] <- NULL
  }
  fields <- list(families = with_leads(tables[[1]], family$table, top), grouped_by = "family")
  fields$stages <- stages
  fields$levels <- if (length(levels) > 1) stats::setNames(tables, stages$titles)
  n <- as.double(sum(tables[[1]]$size))
  result <- new_discoveries(family, found, "families", stages$alpha, n, fields, added, rejected)
  rejections <- function(table) rejected_rows(table, test(table)$adjusted, stages$alpha)
  family <- with_harmless_zeros_allowed(family, rejected, rejections)
  with_guarantee(with_only_discoveries(result, gathered$shard_fields), family)
}

run_stages <- function(table, are_logs, gathered, stages) {
  levels <- rev(gathered$levels)
  codes <- c(list(levels[[1]]$codes), lapply(levels[-length(levels)], `[[`, "parent"))
  design <- list(
    counts = as.double(lengths(lapply(levels, `[[`, "labels"))),
    combine = screens[[stages$screen]]$formula,
    implied = stages$implied,
    sizes = gathered$sizes,
    unlisted = gathered$unlisted,
    alpha = stages$alpha
  )
  scale <- if (are_logs) "log_p" else "p"
  native(rs_stages(table[[scale]], are_logs, gathered$given[[scale]], codes, design))
}

# A test in a family that was left out has no adjusted p-value, and is not rejected.
rejected_rows <- function(table, adjusted, alpha) {
  rejected <- at_most(adjusted, alpha)
  if (count_present(adjusted) < count_present(table$p)) {
    rejected[is.na(rejected) & !is.na(table$p)] <- FALSE
  }
  rejected
}

# A row for each family of a `level`, from the core's results on the plain scale (`found`) and on
# the log scale (`in_logs`).
level_table <- function(level, found, in_logs, rejected, gathered, alpha) {
  count <- length(level$labels)
  # anyNA() reads a packed vector one element at a time, whereas max() reads it in blocks.
  tested <- if (is.na(max(rejected, 0))) level$codes[!is.na(rejected)] else level$codes
  new_table(c(
    list(
      family = level$labels,
      size = gathered$sizes %||% tabulate(tested, count),
      p = found$p,
      p_adjusted = found$adjusted,
      selected = found$adjusted <= alpha,
      n_rejected = tabulate(level$codes[which(rejected)], count),
      log_p = in_logs$p %||% log(found$p),
      log_p_adjusted = in_logs$adjusted %||% log(found$adjusted),
      level = replace(alpha / found$factor, is.infinite(found$factor), NA)
    ),
    if (!is.null(level$parent)) level["parent"]
  ))
}

# Adds each family's strongest test. `codes` give the family of each row of the `table`.
with_leads <- function(families, table, codes) {
  rows <- native(rs_least_rows(table$p, codes, nrow(families)))
  keys <- as.list(table)[c("id", key_columns(table))]
  if (anyDuplicated(codes[rows])) {
    # Names break the ties, so that the order of the rows does not.
    ranks <- lapply(unname(c(list(table$log_p), keys)), `[`, rows)
    rows <- rows[do.call(order, c(ranks, decreasing = TRUE, method = "radix"))]
  }
  # Where a family has tied rows, the last one assigned becomes its lead.
  leads <- replace(rep(NA_integer_, nrow(families)), codes[rows], as.integer(rows))
  is_named_by_id <- length(keys) > 1 && identical(table$id[rows], families$family[codes[rows]])
  families$lead <- keys[[1 + is_named_by_id]][leads]
  families$lead_row <- leads
  families$estimate <- table[["estimate"]][leads]
  families
}

# A saved result may have no `stages`, which means Simes's screen with BH within families.
stages_of <- function(x) {
  x[["stages"]] %||%
    list(screen = "simes", within = "BH", alpha = x$alpha, columns = "", titles = "")
}

# The table of families. A saved result without `stages` lacks the logs, levels and leads, so they
# are filled in.
families_of <- function(x) {
  families <- x[["families"]]
  if (is.null(x[["stages"]])) {
    families[c("log_p", "log_p_adjusted")] <- lapply(families[c("p", "p_adjusted")], log)
    families$level <- x$alpha * mean(families$selected, na.rm = TRUE)
    families <- with_leads(families, x$table, match(x$table$family, families$family))
  }
  families
}

# For each discovery: the size `n` of its innermost family, that family's `n_rejected`, and the
# level at which it was tested, as a `share` of alpha.
counts_within_families <- function(x) {
  families <- utils::tail(x[["levels"]], 1)[[1]] %||% families_of(x)
  at <- stages_of(x)$found_in %||%
    match_ids(x$table$family[which(x$table$rejected)], families$family)
  new_table(list(
    n = families$size[at],
    n_rejected = families$n_rejected[at],
    share = families$level[at] / x$alpha
  ))
}
