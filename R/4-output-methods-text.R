#' A paragraph for the methods section
#'
#' Says what was done, in words for a paper: the procedure, the family, the level, the assumption
#' and the references. It claims what the printout claims and no more. Where that gives no
#' guarantee, the paragraph gives the reason.
#'
#' @param x A result of [discover()] or of one of its relatives, [confint()][ci_adjust],
#'   [ci_adjust()], [sabayes()], [pairwise_tests()], [q_value()], [local_fdr()], [align_studies()]
#'   or [replicability()].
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
  isTRUE(attr(x, "header")[1] != edited_header) && is.null(attr(x, "subset_of"))
}

method_sentences <- function(x) UseMethod("method_sentences")

#' @export
method_sentences.default <- function(x) {
  stop_argument("x", "a result of `discover()`, `confint()`, `sabayes()` or a relative", x)
}

#' @export
method_sentences.selinf_discoveries <- function(x) {
  family <- sprintf("The family had %s", tests_counted(x))
  if (!is.null(x[["by"]])) {
    family <- sprintf("%s, in %s", family, counted(nrow(x$groups), "group"))
  }
  lacking <- if (method_of(x)$filters) "were in too few studies" else "had no p-value"
  left_out <- sprintf(", leaving out %s that %s", counted(x$n_missing), lacking)
  cutoff <- if (!is.na(x$cutoff) && x$n_rejected > 0) sprintf(" (p <= %s)", rounded(x$cutoff))
  c(
    paste0(family, if (x$n_missing > 0) left_out, "."),
    if (method_of(x)$filters) sprintf("We tested each for %s.", claimed_effect(x)),
    procedure_sentence(x),
    if (!is.null(x[["test"]])) {
      sprintf(
        "The statistic was %s, and the alternative %s.",
        x$test,
        sub(".", "-", c(stats::na.omit(x$alternative), "any")[1], fixed = TRUE)
      )
    },
    grep("^(The p-values are (exact|from)|Some rows repeat)", x[["notes"]], value = TRUE),
    guarantee_sentences(x$guarantee[1]),
    paste0("We rejected ", counted(x$n_rejected, "null hypothesis", "null hypotheses"), cutoff, ".")
  )
}

procedure_sentence <- function(x) {
  if (!is.null(x[["threshold"]])) {
    return(sprintf("We used a fixed threshold of p <= %s.", format(x$threshold)))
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
    if (!is.null(x$lambda)) sprintf(" with lambda = %s", format(x$lambda)),
    if (!is.null(x[["share"]])) sprintf(" with a share of %s for the first study", format(x$share)),
    weighting_names[x$weighting],
    cited[x$weighting],
    " at level ",
    format(x$alpha),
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

rate_names <- c(
  FDR = "false discovery rate (FDR)",
  `Weighted FDR` = "weighted false discovery rate (FDR)",
  FWER = "family-wise error rate (FWER)",
  PCER = "per-comparison error rate (PCER)",
  FCR = "false coverage rate (FCR)"
)

# A printed guarantee as sentences, without the advice that it gives to whoever ran the analysis.
guarantee_sentences <- function(guarantee) {
  sentences <- strsplit(guarantee, "(?<=\\.) (?=[A-Z\"`])", perl = TRUE)[[1]]
  if (sentences[1] == "none.") {
    return(c("No error rate is guaranteed.", sentences[2]))
  }
  text <- paste(grep('`|"(holm|FCR_BY)"', sentences, value = TRUE, invert = TRUE), collapse = " ")
  for (rate in names(rate_names)) {
    pattern <- sprintf("(^|, )%s <= ", rate)
    text <- sub(pattern, sprintf("\\1this keeps the %s at or below ", rate_names[[rate]]), text)
  }
  openings <- c(
    "^no proven" = "there is no proven",
    "^none after" = "there is no guarantee after",
    "^at most" = "this makes at most",
    "^weak protection" = "this gives weak protection"
  )
  for (pattern in names(openings)) {
    text <- sub(pattern, openings[[pattern]], text)
  }
  sub("^(.)", "\\U\\1", text, perl = TRUE)
}

# The line of a report's header that has this label, without the label.
header_line <- function(x, label) {
  lines <- attr(x, "header")
  substring(lines[startsWith(lines, paste0(label, ": "))], nchar(label) + 3)
}

#' @export
method_sentences.selinf_intervals <- function(x) {
  method <- interval_methods[[attr(x, "method")]]
  reported <- sub("^[^0-9]*", "", attr(x, "header")[1])
  c(
    sprintf("We report %s, with %s.", reported, method_title(method, "adjustment")),
    sprintf("The selection was %s", header_line(x, "Selection")),
    guarantee_sentences(header_line(x, "Guarantee"))
  )
}

#' @export
method_sentences.selinf_posteriors <- function(x) {
  cited <- paste(
    c("Yekutieli 2012", if (is_adaptive(attr(x, "prior"))) "Stephens 2017"),
    collapse = "; "
  )
  c(
    sprintf("We report %s (%s).", sub("^P", "p", attr(x, "header")[1]), cited),
    sprintf("The model had %s", header_line(x, "Model")),
    sprintf("The selection was %s", header_line(x, "Selection")),
    if (identical(attr(x, "effect"), "random")) shrinkage_sentence,
    guarantee_sentences(header_line(x, "Guarantee"))
  )
}

#' @export
method_sentences.selinf_pairwise <- function(x) {
  headline <- attr(x, "header")[1]
  parts <- regmatches(headline, regexec("^(.*) differ, by (.*) at (.*)$", headline))[[1]]
  procedure <- method_title(testing_methods[[parts[3]]])
  c(
    sprintf(
      "We compared means by t tests on a pooled variance, with %s at level %s.",
      procedure,
      parts[4]
    ),
    guarantee_sentences(header_line(x, "Guarantee")),
    sprintf("Here, %s differed.", parts[2])
  )
}

#' @export
method_sentences.selinf_replicability <- function(x) {
  c(
    "We bounded the number of studies in which each feature has an effect, by partial conjunction",
    sprintf("tests (Benjamini, Heller and Yekutieli 2009). We made %s.", attr(x, "header")[1]),
    guarantee_sentences(header_line(x, "Guarantee"))
  )
}

#' @export
method_sentences.selinf_studies <- function(x) alignment_sentences(x)

#' @export
method_sentences.selinf_bounds <- function(x) {
  c(
    "We bounded the number of true discoveries in each set from below, by closed testing",
    "with Simes tests (Goeman and Solari 2011).",
    sprintf("The family had %s.", sub(".* among ", "", attr(x, "header")[1])),
    guarantee_sentences(header_line(x, "Guarantee"))
  )
}

estimate_sentences <- function(x, what, error_rate) {
  caveat <- estimate_caveat(error_rate, x[["facts"]])
  c(
    sprintf("For %s, we estimated %s.", counted(nrow(x$table) - x$n_missing, "test"), what),
    guarantee_sentences(sub("^Guarantee: ", "", caveat))
  )
}

#' @export
method_sentences.selinf_q_values <- function(x) {
  what <- "q-values (Storey and Tibshirani 2003), with a share of true nulls of %s"
  estimate_sentences(x, sprintf(what, rounded(x$pi0)), if (x$pfdr) "positive FDR" else "FDR")
}

#' @export
method_sentences.selinf_local_fdr <- function(x) {
  null <- sub(".*, under", "under", local_fdr_header(x)[1])
  estimate_sentences(x, sprintf("local false discovery rates (Efron 2004), %s", null), "local fdr")
}
