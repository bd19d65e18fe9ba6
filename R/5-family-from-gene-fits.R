# Fits of one model to many features. Several coefficients give a row for each feature and contrast.

# nolint start: object_name_linter. It is an S3 method.
#' @export
source_table.MArrayLM <- function(x, arg) coefficients_table(x, NULL, arg)
# nolint end

# nolint start: object_name_linter. It is an S3 method.
#' @export
source_table.DESeqDataSet <- source_table.MArrayLM
# nolint end

coefficients_table <- function(fit, terms, arg) {
  if (inherits(fit, "MArrayLM")) limma_table(fit, terms, arg) else deseq_table(fit, terms, arg)
}

# `tables` has a table for each coefficient that was `chosen` from the `names`.
stacked_coefficients <- function(tables, names, chosen, ...) {
  table <- if (length(tables) == 1) tables[[1]] else do.call(Map, c(list(f = c), tables))
  if (length(tables) > 1) {
    table$contrast <- rep(names[chosen], each = length(tables[[1]]$id))
  }
  note <- if (length(tables) == 1) {
    new_doubt("coefficient", list(name = names[chosen]))
  } else if (any(is_intercept(names[-chosen]))) {
    new_doubt("intercept_left_out")
  }
  with_known_facts(new_table(table), doubts = doubt_list(if (length(names) > 1) note), ...)
}

# The fact `features`, from a fit's table of `genes`.
feature_names <- function(id, genes) {
  texts <- Filter(is_text_column, as.list(genes))
  if (length(texts) > 0 && NROW(genes) == length(id) && !anyDuplicated(id)) {
    lapply(c(list(id = id), texts[names(texts) != "id"]), owned)
  }
}

limma_names <- function(fit) {
  colnames(fit$coefficients) %||% as.character(seq_len(NCOL(fit$coefficients)))
}

# limma::makeContrasts() needs valid names, so users rename this column by hand or by make.names().
is_intercept <- function(names) tolower(names) %in% c("(intercept)", "intercept", "x.intercept.")

# The positions of the coefficients that are tested.
limma_terms <- function(fit, terms) {
  names <- limma_names(fit)
  if (is.null(terms)) {
    which(!is_intercept(names) | length(names) == 1)
  } else {
    chosen_terms(terms, names)
  }
}

limma_table <- function(fit, terms, arg, moderated = !is.null(fit$s2.post)) {
  names <- limma_names(fit)
  chosen <- limma_terms(fit, terms)
  id <- rownames(fit$coefficients) %||% seq_len(NROW(fit$coefficients))
  table_of <- function(position) c(list(id = id), limma_columns(fit, position, moderated))
  averages <- if (!is.null(fit$Amean)) list(id = id, average = unname(fit$Amean))
  table <- stacked_coefficients(
    lapply(chosen, table_of),
    names,
    chosen,
    averages = averages,
    features = feature_names(id, fit$genes),
    log_base = 2
  )
  if (isTRUE(fit$treat.lfc > 0)) {
    attr(table, "facts")$doubts$margin <- new_doubt("margin", list(margin = fit$treat.lfc))
  }
  table
}

limma_columns <- function(fit, position, moderated) {
  chosen <- function(values) unname(as.matrix(values)[, position])
  unscaled <- chosen(fit$stdev.unscaled)
  for_rows <- function(values) rep_len(unname(values), length(unscaled))
  errors <- if (moderated) {
    list(
      se = unscaled * sqrt(unname(fit$s2.post)),
      df = for_rows(fit$df.total),
      p = chosen(fit$p.value),
      se_prior = unscaled * sqrt(unname(fit$s2.prior)),
      df_prior = for_rows(fit$df.prior)
    )
  } else {
    list(se = unscaled * unname(fit$sigma), df = for_rows(fit$df.residual), se_unscaled = unscaled)
  }
  c(list(estimate = chosen(fit$coefficients)), errors)
}

# Stacked coefficients would count each feature's variance several times.
unmoderated_limma_table <- function(fit, arg) {
  table <- limma_table(fit, NULL, arg, moderated = FALSE)
  names <- limma_names(fit)
  if (!is.null(table[["contrast"]])) {
    stop_selinf(
      "ambiguous_columns",
      sprintf("`%s` has the coefficients %s.", arg, listed(quoted(names), "and")),
      sprintf("Choose one, as in `fit[, %s]`, or use `limma::eBayes()`.", quoted(rev(names)[1]))
    )
  }
  table
}

# By default the test is the one that DESeq2::results() gives: the last variable's last level
# against its first.
deseq_table <- function(fit, terms, arg) {
  require_package("DESeq2", sprintf("to read `%s`", arg))
  names <- DESeq2::resultsNames(fit)
  if (length(names) == 0) {
    advice <- "Run `DESeq2::DESeq()` on it first."
    stop_selinf(
      "no_p_values",
      sprintf("`%s` has not been fitted, so it has no p-values.", arg),
      advice
    )
  }
  features <- feature_names(rownames(fit), SummarizedExperiment::rowData(fit))
  if (is.null(terms)) {
    results <- DESeq2::results(fit)
    tested <- sub("^[^:]*: *", "", results@elementMetadata$description[names(results) == "pvalue"])
    table <- source_table(results, arg)
    attr(table, "facts")$doubts$tested_effect <- new_doubt("tested_effect", list(effect = tested))
    attr(table, "facts")$features <- features
    return(table)
  }
  chosen <- chosen_terms(terms, names)
  if (length(chosen) > 1 && identical(attr(fit, "test"), "LRT")) {
    problem <- "A likelihood-ratio fit has one test for each gene, so `terms` must pick one."
    stop_selinf("argument", problem, "Fit it with Wald tests to test each coefficient.")
  }
  table_of <- function(name) {
    results <- as.list(DESeq2::results(fit, name = name))
    c(list(id = rownames(fit) %||% seq_len(nrow(fit))), results)
  }
  shrunken <- if (isTRUE(attr(fit, "betaPrior"))) "shrunken"
  stacked_coefficients(
    lapply(names[chosen], table_of),
    names,
    chosen,
    estimates = shrunken,
    features = features
  )
}
