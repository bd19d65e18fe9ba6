#' A paragraph for the methods section
#'
#' Says what was done, in words for a paper: the procedure, the family, the level, the assumption
#' and the references. It claims what the printout claims and no more. Where the printout gives no
#' guarantee, the paragraph gives the reason.
#'
#' @param x A result of [discover()] or of one of its relatives, [confint()][ci_adjust],
#'   [ci_adjust()], [sabayes()], [pairwise_tests()], [q_value()], [local_fdr()], [align_studies()],
#'   [replicability()], [plan_study()], or [r_values()] on loci.
#' @return One string, which prints wrapped. In R Markdown, use it inline.
#' @examples
#' hits <- discover(prostate, alpha = 0.1)
#' methods_text(hits)
#' methods_text(confint(hits))
#' @export
methods_text <- function(x) {
  if (missing(x)) {
    stop_required("x")
  }
  if (is.data.frame(x) && inherits(x, "selinf_report") && !is_whole_report(x)) {
    stop_selinf("argument", "`x` has been cut or edited.", "Describe the whole result.")
  }
  sentences <- method_sentences(x)
  version <- getNamespaceVersion("selinf")
  text <- paste(c(sentences, sprintf("We used the R package selinf %s.", version)), collapse = " ")
  structure(with_references(text), class = c("selinf_text", "character"))
}

#' @export
print.selinf_text <- function(x, ...) {
  cat(strwrap(unclass(x), width = min(getOption("width"), 100)), sep = "\n")
  invisible(x)
}

is_whole_report <- function(x) {
  parts <- report_parts(x)
  !is.null(parts$header) && is.null(parts$changed) && is.null(attr(x, "subset_of"))
}

method_sentences <- function(x) UseMethod("method_sentences")

#' @export
method_sentences.default <- function(x) {
  stop_argument("x", "a result of `discover()`, `confint()`, `sabayes()` or a relative", x)
}

#' @export
method_sentences.selinf_discoveries <- function(x) {
  facts <- facts_of(x)
  remarks <- with_effect(facts$doubts, c("warns", "notes"))
  claims <- c(
    doubt_texts(Filter(function(doubt) row_of(doubt$code)$in_paper, remarks)),
    guarantee_text(guarantee_of(x, facts), "paper")
  )
  if (has_families(x)) {
    return(c(family_sentences(x), claims, family_outcome(x)))
  }
  family <- sprintf("The family had %s", tests_counted(x))
  if (!is.null(x[["by"]])) {
    family <- sprintf("%s, in %s", family, counted(nrow(x$groups), "group"))
  }
  lacking <- if (method_of(x)$filters) "were in too few studies" else "had no p-value"
  left_out <- sprintf(", leaving out %s that %s", counted(x$n_missing), lacking)
  cutoff <- if (!is.na(x$cutoff) && x$n_rejected > 0) sprintf(" (p <= %s)", rounded(x$cutoff))
  c(
    paste0(family, if (x$n_missing > 0 && !has_regions(x)) left_out, "."),
    if (method_of(x)$filters) sprintf("We tested each for %s.", claimed_effect(x)),
    loci_sentences(x),
    procedure_sentence(x),
    graph_sentences(x),
    if (!is.null(x[["test"]])) {
      sprintf(
        "The statistic was %s, and the alternative %s.",
        x$test,
        sub(".", "-", c(stats::na.omit(x$alternative), "any")[1], fixed = TRUE)
      )
    },
    claims,
    paste0(outcome_words(x), cutoff, ".")
  )
}

outcome_words <- function(x) {
  switch(
    method_of(x)$unit,
    loci = paste("We found", counted(x$n_rejected, "locus", "loci")),
    regions = paste("We found", counted(x$n_rejected, "region")),
    paste("We rejected", counted(x$n_rejected, "null hypothesis", "null hypotheses"))
  )
}

procedure_sentence <- function(x) {
  if (!is.null(x[["threshold"]])) {
    return(sprintf("We used a fixed threshold of p <= %s.", number_text(x$threshold)))
  }
  cited <- c(
    weights = " (Genovese, Roeder and Wasserman 2006)",
    importance = " (Benjamini and Hochberg 1997)",
    covariate = sprintf(
      " (Ignatiadis and Huber 2021), from %s,",
      c(x$covariate_name, "a covariate")[1]
    )
  )
  paste0(
    "We used ",
    method_title(method_of(x)),
    if (!is.null(x$lambda)) sprintf(" with lambda = %s", number_text(x$lambda)),
    if (!is.null(x[["share"]])) {
      sprintf(" with a share of %s for the first study", number_text(x$share))
    },
    weighting_names[x$weighting],
    cited[x$weighting],
    " at level ",
    number_text(x$alpha),
    if (!is.null(x[["by"]])) ", in each group separately",
    if (isTRUE(x[["n_filtered"]] > 0)) {
      sprintf(", after a filter (Tarone 1990) had dropped %s", counted(x$n_filtered, "test"))
    },
    "."
  )
}

# As "the BH procedure (Benjamini and Hochberg 1995)".
method_title <- function(method, noun = "procedure") {
  if (!method$corrects) {
    return("no adjustment for multiplicity")
  }
  cited <- gsub(" \\(([0-9]+)\\)", " \\1", sub("), ", "); ", method$reference, fixed = TRUE))
  sprintf("the %s %s (%s)", method$title %||% method$name, noun, cited)
}

report_guarantee <- function(x) guarantee_text(report_parts(x)$guarantee, "paper")

#' @export
method_sentences.selinf_intervals <- function(x) {
  method <- c(interval_methods, by_name(graph_interval_method))[[attr(x, "method")]]
  phrases <- report_parts(x)$phrases
  c(
    sprintf("We report %s, with %s.", phrases$intervals, method_title(method, "adjustment")),
    sprintf("We adjusted %s (Benjamini and Bogomolov 2014).", phrases[["within"]]),
    sprintf("The selection was %s.", phrases$selection),
    report_guarantee(x)
  )
}

#' @export
method_sentences.selinf_posteriors <- function(x) {
  prior <- attr(x, "prior")
  cited <- c(
    "Rubin 1981"[has_common_mean(prior)],
    "Yekutieli 2012",
    "Stephens 2017"[is_adaptive(prior)]
  )
  cited <- paste(cited, collapse = "; ")
  phrases <- report_parts(x)$phrases
  c(
    sprintf("We report %s (%s).", tolower(phrases$title), cited),
    sprintf("The model had %s.", phrases$model),
    sprintf("The selection was %s.", phrases$selection),
    if (identical(attr(x, "effect"), "random")) shrinkage_sentence,
    report_guarantee(x)
  )
}

#' @export
method_sentences.selinf_pairwise <- function(x) {
  phrases <- report_parts(x)$phrases
  procedure <- method_title(testing_methods[[phrases$method]])
  c(
    sprintf(
      "We compared means by t tests on a pooled variance, with %s at level %s.",
      procedure,
      phrases$level
    ),
    report_guarantee(x),
    sprintf("Here, %s differed.", phrases$found)
  )
}

#' @export
method_sentences.selinf_replicability <- function(x) {
  c(
    "We bounded the number of studies in which each feature has an effect, by partial conjunction",
    sprintf(
      "tests (Benjamini, Heller and Yekutieli 2009). We made %s.",
      report_parts(x)$phrases$title
    ),
    report_guarantee(x)
  )
}

#' @export
method_sentences.selinf_studies <- function(x) alignment_sentences(x)

#' @export
method_sentences.selinf_plan <- function(x) plan_sentences(x)

#' @export
method_sentences.selinf_r_values <- function(x) r_value_sentences(x)

#' @export
method_sentences.selinf_bounds <- function(x) {
  c(
    "We bounded the number of true discoveries in each set from below, by closed testing",
    "with Simes tests (Goeman and Solari 2011).",
    sprintf("The family had %s.", report_parts(x)$phrases$family),
    report_guarantee(x)
  )
}

estimate_sentences <- function(x, what, error_rate) {
  c(
    sprintf("For %s, we estimated %s.", counted(nrow(x$table) - x$n_missing, "test"), what),
    guarantee_text(estimate_guarantee(error_rate, current_facts(x[["facts"]])), "paper")
  )
}

#' @export
method_sentences.selinf_q_values <- function(x) {
  what <- "q-values (Storey and Tibshirani 2003), with a share of true nulls of %s"
  estimate_sentences(x, sprintf(what, rounded(x$pi0)), if (x$pfdr) "positive FDR" else "FDR")
}

#' @export
method_sentences.selinf_local_fdr <- function(x) {
  null <- sprintf("under the %s null", null_labels[[x$nulltype]])
  estimate_sentences(x, sprintf("local false discovery rates (Efron 2004), %s", null), "local fdr")
}
