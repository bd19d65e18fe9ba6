# Aligned studies, and what the printout of discover_replicated() says of them.

# What each count means. The printout explains a count only if some study has such a case.
alignment_cases <- c(
  flipped = "the effect was given for the other allele, so its sign was changed.",
  other_strand = "the alleles were written on the other strand.",
  ambiguous = "A/T or C/G variants, whose strand cannot be seen, matched as written.",
  unknown_sign = paste(
    "A/T or C/G variants, now missing there, since the study's strand is not certain.",
    '`ambiguous = "keep"` matches them as written.'
  ),
  mismatched = "the alleles could not be matched, so it is missing there.",
  repeated = "ids on several rows, none of which was used.",
  no_id = "rows without an id, which match no other."
)

#' @rdname align_studies
#' @param x A result of `align_studies()`.
#' @export
print.selinf_studies <- function(x, ...) {
  counts <- x$counts
  has_alleles <- !is.null(x[["effect_allele"]])
  say(
    sprintf(
      "%s in %s, joined by %s. %s a p-value in every study.",
      counted(length(x$id), "feature"),
      counted(nrow(counts), "study", "studies"),
      listed(encodeString(x$by), "and"),
      counted(complete_features(x), "has", "have")
    ),
    if (has_alleles) "Each effect is for the effect allele of the first study that has the variant."
  )
  met <- names(alignment_cases)[colSums(counts[names(alignment_cases)]) > 0]
  always <- c("flipped", "other_strand", "ambiguous", "mismatched")[has_alleles]
  shown <- counts[intersect(names(counts), c("study", "features", always, met))]
  shown[-1] <- lapply(shown[-1], counted)
  print_rows(shown, Inf, 3)
  cat("\n")
  say(
    sprintf("%s: %s", met, alignment_cases[met]),
    unlist(Map(study_origin, utils::head(counts$study, 10), utils::head(x$facts, 10))),
    if (nrow(counts) > 10) effect_alleles_note(effect_allele_columns(x$facts))
  )
  invisible(x)
}

complete_features <- function(x) {
  studies <- lapply(seq_len(ncol(x$p)), matrix_column, x = x$p)
  count_present(Reduce(`+`, studies))
}

study_origin <- function(name, facts) {
  alleles <- encodeString(facts$alleles %||% character())
  facts <- current_facts(facts)
  sentences <- c(
    provenance(family_fields(list(facts = facts))),
    if (length(alleles) > 0) {
      other <- if (length(alleles) > 1) listed(alleles[-1]) else "not given"
      sprintf("The effect allele is %s, and the other is %s.", alleles[1], other)
    },
    doubt_texts(doubts_against(facts, "discoveries"))
  )
  if (length(sentences) > 0) paste(c(sprintf("Study %s.", quoted(name)), sentences), collapse = " ")
}

#' @rdname align_studies
#' @export
as.data.frame.selinf_studies <- function(x, ...) {
  fields <- c("estimate", "se", "p", if (has_tiny(x$p)) "log_p")
  new_table(c(list(id = owned(x$id)), study_columns(x, fields)))
}

#' @export
tidy.selinf_studies <- function(x, ...) tidy_as_it_is(x, ...)

#' @rdname align_studies
#' @export
plot.selinf_studies <- function(x, ...) {
  plot(discover_replicated(x), ...)
  invisible(x)
}

# Picking features here would be a selection that no later analysis could see.
#' @export
subset.selinf_studies <- function(x, ...) {
  advice <- paste(
    "Filter each study before `align_studies()`, and never by its results.",
    "To look at some rows, use `as.data.frame(x)`."
  )
  stop_selinf("argument", "Aligned studies cannot be cut to some of their rows.", advice)
}

#' @export
`[.selinf_studies` <- function(x, ...) if (...length() > 1) subset(x) else NextMethod()

#' @rdname align_studies
#' @export
head.selinf_studies <- function(x, ...) utils::head(as.data.frame(x), ...)

#' @rdname align_studies
#' @export
as.matrix.selinf_studies <- function(x, ...) x$p

#' @export
confint.selinf_studies <- function(object, ...) source_table(object, "object")

alignment_sentences <- function(x) {
  totals <- colSums(x$counts[names(alignment_cases)])
  dropped <- c(
    unknown_sign = "%s of A/T or C/G variants whose strand was not certain",
    mismatched = "%s whose alleles could not be matched",
    repeated = "%s whose id was on several rows"
  )
  dropped <- dropped[totals[names(dropped)] > 0]
  entries <- vapply(totals[names(dropped)], counted, "", "entry", "entries")
  c(
    sprintf(
      "We joined %s by %s, which gave %s.",
      counted(nrow(x$counts), "study", "studies"),
      listed(x$by, "and"),
      counted(length(x$id), "feature")
    ),
    if (!is.null(x[["effect_allele"]])) {
      sentence <- "We stated each effect for one allele, which changed the sign of %s."
      sprintf(sentence, counted(totals[["flipped"]], "estimate"))
    },
    if (totals[["ambiguous"]] > 0) {
      sentence <- "We matched %s of A/T or C/G variants as written."
      sprintf(sentence, counted(totals[["ambiguous"]], "entry", "entries"))
    },
    if (length(dropped) > 0) sprintf("We left out %s.", listed(sprintf(dropped, entries), "and"))
  )
}

claimed_effect <- function(x) {
  studies <- ncol(x$studies$p)
  paste0(
    "an effect ",
    if (!is.null(x$studies$sign)) "of the same sign ",
    if (studies == 2) {
      "in both studies"
    } else if (x$u == studies) {
      sprintf("in all %s studies", counted(studies))
    } else {
      sprintf("in at least %s of the %s studies", counted(x$u), counted(studies))
    }
  )
}

replication_claim <- function(x) sprintf("A discovery is %s.", claimed_effect(x))

replication_notes <- function(x) {
  c(
    if (is.null(x$studies$sign)) unsigned_note,
    if (x$n_missing > 0) {
      sprintf(
        "Left out: %s in fewer than %s studies.",
        counted(x$n_missing, "feature"),
        counted(x$u)
      )
    },
    effect_alleles_note(x$studies$alleles),
    x[["notes"]],
    if (!method_of(x)$any_level) {
      sprintf("The adjusted p-values hold only at %s.", number_text(x$alpha))
    },
    if (x$facts$coverage == "part" && !is_withheld(facts_of(x), "discoveries")) {
      "This assumes that no feature outside the table would have passed the filter."
    }
  )
}

# The estimates of up to three studies fit on a line. With more, only the direction is shown.
shown_study_columns <- function(x) {
  estimates <- intersect(paste0("estimate_", colnames(x$studies$p)), names(x$table))
  c("effect_allele", if (length(estimates) %in% 1:3) estimates else "direction")
}
