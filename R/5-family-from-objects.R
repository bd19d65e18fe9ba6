# An adapter for each class of source. It returns a plain data frame, whose attribute "facts" holds
# what the object records but the values cannot show.

source_table <- function(x, arg) UseMethod("source_table")

# Any input as a family, with `p` and `log_p`. with_size() then says how large it is.
as_family <- function(x, columns = NULL, scale = NULL, arg = "x", terms = NULL) {
  if (missing(x)) {
    stop_required(arg)
  }
  if (!is.null(scale)) {
    scale <- check_scale(scale)
  }
  if (is_table(x) || (is.data.frame(x) && !is.null(columns))) {
    return(with_test_facts(source_family(x, columns, scale, arg, terms = terms)))
  }
  refuse_unknown_fit(x, arg)
  refuse_columns(columns, arg)
  refuse_terms(terms, arg)
  x <- owned(as_numbers(x, arg, keep_log = TRUE))
  family <- new_family(new_table(c(list(id = element_ids(x)), p_and_log(x, scale %||% "p", arg))))
  if (is.matrix(x)) with_checks(family, "matrix", x) else family
}

refuse_terms <- function(terms, arg) {
  if (!is.null(terms)) {
    problem <- sprintf("`terms` can be given only when `%s` is a fit or a table.", arg)
    stop_selinf("argument", problem)
  }
}

refuse_columns <- function(columns, arg) {
  if (!is.null(columns)) {
    stop_selinf("argument", sprintf("`columns` can be given only when `%s` is a table.", arg))
  }
}

# The family of anything that is_table() accepts.
source_family <- function(x, columns, scale, arg, need_p = TRUE, terms = NULL) {
  if (is_source_list(x)) {
    return(stacked_family(x, columns, scale, arg, terms))
  }
  if (is_path(x)) {
    table <- read_results(check_path(x, arg), columns, scale = scale)
    columns <- scale <- NULL
  } else if (are_paths(x)) {
    table <- stacked_files(x, columns, scale)
    columns <- scale <- NULL
  } else if (!is.null(terms) && inherits(x, c("MArrayLM", "DESeqDataSet"))) {
    table <- owned_table(coefficients_table(x, terms, arg))
    terms <- NULL
  } else {
    table <- owned_table(source_table(x, arg))
  }
  family <- table_family(table, columns, scale, arg, need_p)
  if (was_chosen_stepwise(x)) {
    family <- with_doubt(family, "selected_model")
  }
  if (is.null(terms)) family else with_terms_picked(family, terms)
}

is_table <- function(x) {
  if (is.matrix(x)) {
    is_table_matrix(x)
  } else if (is.data.frame(x)) {
    length(x) != 1 || has_known_column(names(x))
  } else {
    (is.object(x) || !is.numeric(x)) && is_known_object(x)
  }
}

is_table_matrix <- function(x) {
  names_files(x) || is_source_list(x) || is_coefficient_matrix(x) || has_one_p_column(x)
}

is_known_object <- function(x) {
  refuse_penalised_fit(x)
  names_files(x) || is_source_list(x) || has_adapter(x) || is_test_list(x) || has_tidier(x)
}

has_adapter <- function(x) {
  is.object(x) &&
    any(vapply(paste0("source_table.", .class2(x)), exists, NA, topenv(), inherits = FALSE))
}

is_coefficient_matrix <- function(x) {
  has <- function(names) length(find_columns(names, colnames(x))) > 0
  !is.null(colnames(x)) && has(any_tool$estimate) && has(c(any_tool$se, any_tool$p))
}

# Any other matrix holds one p-value in each cell. A column called P may be about phosphorus, so
# that name counts only beside an adjusted column, a statistic, or an estimate whose name is longer
# than one letter.
has_one_p_column <- function(x) {
  header <- colnames(x)
  found <- unique(find_columns(any_tool$p, header))
  if (length(found) != 1 || all(is_p_name(header)) || identical(header, rownames(x))) {
    return(FALSE)
  }
  signs <- c(any_tool$estimate, unsigned_names, "rho", "cor")
  others <- c(statistic_names, signs[nchar(signs) > 1])
  nchar(header[found], "bytes") > 1 ||
    any(is_adjusted_name(header)) ||
    length(find_columns(others, header)) > 0
}

#' @export
source_table.data.frame <- function(x, arg) {
  refuse_games_howell(x, arg)
  with_groups_pointed_out(without_easystats_adjustment(without_residuals(x)))
}

# An analysis of variance has a row for its residuals or for the model without terms, and a mixed
# model has rows for its variance components. Those were never to be tested.
without_residuals <- function(table) {
  labels <- if (inherits(table, "anova")) rownames(table) else .subset2(table, "term")
  p <- if (is.character(labels)) table[["Pr(>F)"]] %||% table[["Pr(>Chi)"]] %||% table[["p.value"]]
  if (!is.numeric(p) || !anyNA(p)) {
    return(table)
  }
  is_component <- startsWith(as.character(table[["effect"]] %||% ""), "ran_") %in% TRUE
  is_aside <- is.na(p) & (is_component | labels %in% c("Residuals", "NULL", "<none>"))
  if (any(is_aside)) table[!is_aside, , drop = FALSE] else table
}

refuse_games_howell <- function(table, arg) {
  if (inherits(table, "games_howell_test")) {
    problem <- "`%s` has only the p-values of Games and Howell, which are adjusted already."
    advice <- c(
      "selinf does not offer that test, so report the table from rstatix as it is.",
      "For an FDR, pass `rstatix::t_test()` of the same groups, which allows unequal variances too."
    )
    stop_selinf("no_p_values", sprintf(problem, arg), advice)
  }
}

with_groups_pointed_out <- function(table) {
  groups <- if (inherits(table, "grouped_df")) utils::head(names(attr(table, "groups")), -1)
  if (length(groups) == 0) {
    return(table)
  }
  facts <- carried_facts(table)
  names <- if (length(groups) == 1) quoted(groups) else sprintf("c(%s)", toString(quoted(groups)))
  facts$doubts$grouped_table <- new_doubt("grouped_table", list(by = names))
  with_attributes(table, facts = facts)
}

# The easystats packages write adjusted values under the name `p`, and say so only in an attribute.
without_easystats_adjustment <- function(table) {
  adjustment <- attr(table, "p_adjust", exact = TRUE)
  if (!is_string(adjustment) || adjustment == "none" || !"p" %in% names(table)) {
    return(table)
  }
  names(table)[names(table) == "p"] <- "adj.p.value"
  with_known_facts(
    table,
    doubts = doubt_list(new_doubt("adjusted_p_unused", list(adjustment = adjustment)))
  )
}

#' @export
source_table.matrix <- function(x, arg) as.data.frame(unclass(x), optional = TRUE)

#' @export
source_table.DataFrame <- function(x, arg) as.data.frame(x, optional = TRUE)

#' @export
source_table.GRanges <- function(x, arg) {
  table <- as.data.frame(unname(x), optional = TRUE)
  if (!is.null(names(x)) && is.null(table[["id"]])) {
    table$id <- names(x)
  }
  table
}

# lfcShrink() says what it did only in the descriptions of the columns.
#' @export
source_table.DESeqResults <- function(x, arg) {
  description <- x@elementMetadata$description[names(x) == "log2FoldChange"]
  shrunken <- any(grepl("\\((MAP|MMSE)\\)", description))
  is_lrt <- any(grepl("^LRT p-value", x@elementMetadata$description))
  margin <- x@metadata$lfcThreshold
  with_known_facts(
    as.data.frame(x, optional = TRUE),
    estimates = if (shrunken) "shrunken",
    doubts = doubt_list(
      if (isTRUE(margin > 0)) new_doubt("margin", list(margin = margin)),
      if (is_lrt && length(description) == 1) {
        new_doubt("one_estimate", list(effect = sub("^[^:]*: *", "", description)))
      }
    )
  )
}

#' @export
source_table.TopTags <- function(x, arg) x$table

#' @export
source_table.DGELRT <- function(x, arg) {
  with_known_facts(x$table, features = feature_names(rownames(x$table), x$genes))
}

#' @export
source_table.DGEExact <- source_table.DGELRT

#' @export
source_table.selinf_discoveries <- function(x, arg) with_attributes(x$table, facts = facts_of(x))

#' @export
source_table.selinf_q_values <- source_table.selinf_discoveries

#' @export
source_table.selinf_local_fdr <- source_table.selinf_discoveries

#' @export
source_table.selinf_pairwise <- function(x, arg) {
  with_attributes(x, facts = as_pairs(carried_facts(x)))
}

as_pairs <- function(facts) {
  changed_facts(facts, dependence = "pairwise", model = "normality and equal variances")
}

# A pairwise.htest keeps no data, so an adjustment of its p-values cannot be undone.
#' @export
source_table.pairwise.htest <- function(x, arg) {
  adjustment <- check_method(x$p.adjust.method, stepwise_methods, paste0(arg, "$p.adjust.method"))
  if (adjustment$corrects) {
    stop_selinf(
      "already_adjusted",
      sprintf("The p-values of `%s` are already adjusted, by %s.", arg, quoted(adjustment$name)),
      'Run the test with `p.adjust.method = "none"`, or use `pairwise_tests()`.'
    )
  }
  cells <- which(lower.tri(x$p.value, diag = TRUE), arr.ind = TRUE)
  id <- paste(rownames(x$p.value)[cells[, 1]], colnames(x$p.value)[cells[, 2]], sep = " - ")
  table <- new_table(list(id = id, p = x$p.value[cells]))
  with_known_facts(
    table,
    dependence = if (length(id) > 1) "pairwise",
    model = "the tests' own assumptions"
  )
}

#' @export
source_table.emmGrid <- function(x, arg) {
  tested <- summary(x, infer = c(FALSE, TRUE), adjust = "none", cross.adjust = "none")
  source_table(tested, arg)
}

# As `emmeans(fit, pairwise ~ group)` gives. A list of formulas gives several sets of contrasts.
#' @export
source_table.emm_list <- function(x, arg) {
  parts <- tested_grids(x)
  if (length(parts) == 1) {
    return(source_table(parts[[1]], arg))
  }
  tables <- lapply(unname(parts), source_table, arg)
  shared <- intersect(Reduce(intersect, lapply(tables, names)), emmeans_columns)
  facts <- unique(lapply(tables, carried_facts))
  if (length(facts) > 1 || !"estimate" %in% shared) {
    problem <- sprintf("The sets of contrasts in `%s` differ in scale or in kind of test.", arg)
    stop_selinf("argument", problem, "Pass one set at a time.")
  }
  with_attributes(new_table(joined_fields(tables, shared)), facts = facts[[1]])
}

tested_grids <- function(x) {
  is_contrast <- function(part) isS4(part) && any(part@misc$estType %in% c("pairs", "contrast"))
  parts <- Filter(is_contrast, unclass(x))
  if (length(parts) > 0) parts else list(x[[length(x)]])
}

emmeans_columns <- c("id", "estimate", "SE", "df", "null", "t.ratio", "z.ratio", "p.value")

#' @export
source_table.summary_emm <- function(x, arg) {
  table <- as.list(x)[names(x)]
  labels <- intersect(c(attr(x, "pri.vars"), attr(x, "by.vars")), names(table))
  if (length(labels) > 0) {
    table <- c(list(id = do.call(paste, c(unname(table[labels]), sep = " | "))), table)
  }
  name <- attr(x, "estName") %||% "estimate"
  is_ratio <- name %in% c("ratio", "odds.ratio")
  if (is_ratio) {
    table$SE <- table$SE / table[[name]]
    table$estimate <- log(table[[name]])
  } else if (!is.null(table[["SE"]])) {
    names(table)[names(table) == name] <- "estimate"
  }
  notes <- doubt_list(if (is_ratio) new_doubt("logged_ratios"))
  adjustment <- emmeans_adjustment(x)
  if (!is.null(adjustment) && !is.null(table[["p.value"]])) {
    names(table)[names(table) == "p.value"] <- "adj.p.value"
    table$p <- emmeans_raw_p(table, attr(x, "side") %||% 0, attr(x, "delta") %||% 0)
    notes$raw_p_recomputed <- new_doubt("raw_p_recomputed", list(adjustment = adjustment))
  }
  with_known_facts(
    new_table(table),
    doubts = notes,
    estimates = if (is_ratio) "log_ratio",
    tool = all_tools$emmeans$name,
    reader = list(tool = "emmeans")
  )
}

# An adjustment across groups is recorded only in the messages below the table.
emmeans_adjustment <- function(summary) {
  across <- grep("^Cross-group P-value adjustment", attr(summary, "mesg"), value = TRUE)
  adjustments <- setdiff(c(attr(summary, "adjust"), sub(".*: ", "", across)), "none")
  if (length(adjustments) > 0 && !is.null(summary[["t.ratio"]] %||% summary[["z.ratio"]])) {
    adjustments[1]
  }
}

# The summary records the test that was run: its statistic already allows for `null` and `delta`,
# and a test of equivalence is one of the left tail (see ?emmeans::summary.emmGrid).
emmeans_raw_p <- function(table, side, delta) {
  tail <- if (side == 0 && delta != 0) -1 else side
  df <- table[["df"]] %||% Inf
  rows <- check_estimates(
    table[["t.ratio"]] %||% table[["z.ratio"]],
    1,
    replace(df, is.na(df), Inf)
  )
  wald_tests(rows, c("less", "two.sided", "greater")[tail + 2])$p
}
