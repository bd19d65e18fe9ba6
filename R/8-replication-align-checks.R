# Signs that studies were not lined up as their user meant.

warn_about_repeats <- function(joined, keys) {
  for (study in which(joined$counts$repeated > 0)) {
    problem <- sprintf(
      "Study %s repeats %s, such as %s. None of those rows was used.",
      quoted(names(keys)[study]),
      counted(joined$counts$repeated[study], "id"),
      quoted(id_text(keys[[study]][joined$first_repeat[study]]))
    )
    advice <- "To keep them, name in `by` the columns that tell them apart."
    warn_selinf("repeated_ids", problem, advice)
  }
}

# Mistakes that would otherwise pass for a failure to replicate.
warn_if_unrelated <- function(aligned) {
  names <- aligned$counts$study
  rows <- spaced_rows(length(aligned$id), 1e4)
  shares_some <- function(rows) {
    present <- !is.na(matrix_rows(aligned$p, rows))
    colSums(present[rowSums(present) > 1, , drop = FALSE]) > 0 | colSums(present) == 0
  }
  if (
    sum(aligned$counts$features > 0) > 1 &&
      !all(shares_some(rows)) &&
      !all(shares_some(seq_along(aligned$id)))
  ) {
    alone <- which(!shares_some(seq_along(aligned$id)))
    example <- function(study) quoted(aligned$id[which(!is.na(matrix_column(aligned$p, study)))[1]])
    problem <- "Study %s shares no feature with another. Its ids look like %s."
    advice <- 'Name the columns that match in `by`, such as `c("chromosome", "position")`.'
    last <- alone[length(alone)]
    warn_selinf("nothing_shared", sprintf(problem, quoted(names[last]), example(last)), advice)
  }
  warn_if_reversed(aligned)
}

# A finding counts as shared if its p-value is at most the first of these limits in the first study,
# and at most the second in another. There is a warning if so many opposite signs would have a
# chance below `reversed_level` were each sign a coin toss. Ten out of ten are just enough.
shared_finding_p <- c(1e-4, 1e-3)
reversed_level <- 0.001

warn_if_reversed <- function(aligned) {
  features <- length(aligned$id)
  strong <- rows_at_most(aligned$p, shared_finding_p[1])
  in_first <- strong[strong <= features]
  signs <- sign(matrix_rows(aligned[["sign"]] %||% aligned$estimate, in_first))
  is_shared <- matrix_rows(aligned$p, in_first) <= shared_finding_p[2]
  shared <- colSums(is_shared & !is.na(signs * signs[, 1]), na.rm = TRUE)
  opposed <- colSums(is_shared & signs * signs[, 1] < 0, na.rm = TRUE)
  chances <- stats::pbinom(opposed - 1, shared, 0.5, lower.tail = FALSE)
  for (study in which(chances < reversed_level)) {
    problem <- sprintf(
      "Studies %s have opposite signs for %s of their %s.",
      listed(quoted(aligned$counts$study[c(1, study)]), "and"),
      counted(opposed[[study]]),
      counted(shared[[study]], "strongest shared finding")
    )
    advice <- "Check that each has the right effect allele, or that the contrasts run the same way."
    warn_selinf("opposite_signs", problem, advice)
  }
}

# A one-sided p-value becomes 1 - p for the other allele, but a file has usually rounded away the
# digits that this needs.
refuse_flipped_sides <- function(families, flipped) {
  is_one_sided <- function(family) any(family$facts$alternative %in% c("greater", "less"))
  study <- which(flipped > 0 & vapply(families, is_one_sided, NA))[1]
  if (!is.na(study)) {
    problem <- "Study %s has one-sided p-values, and %s of them are for the other allele."
    stop_selinf(
      "one_sided",
      sprintf(problem, quoted(names(families)[study]), counted(flipped[study])),
      "Give two-sided p-values, or only the estimates and their standard errors."
    )
  }
}
