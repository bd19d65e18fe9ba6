# Reads the studies for the replication procedures, and checks them against what those assume.

# Takes a matrix, a table, a file or a result of align_studies(). Returns the matrix `p` on its
# `scale`, a function `logs` that gives its natural logs, any `sign`, the `facts` of each study
# where known, and `lists`, the positions of the studies that list only their hits.
as_studies <- function(p, sign, missing, scale) {
  if (base::missing(p)) {
    stop_required("p")
  }
  studies <- if (inherits(p, "selinf_studies")) {
    aligned_studies(p, check_scale(scale))
  } else {
    matrix_studies(p, check_scale(scale))
  }
  if (!is.null(sign)) {
    studies["sign"] <- list(if (!isFALSE(sign)) study_signs(sign, studies$p))
  }
  studies$missing_is_one <- check_choice(missing, c("drop", "one"), "missing") == "one"
  c(studies, list(lists = hit_lists(studies)))
}

matrix_studies <- function(x, scale) {
  p <- as_number_matrix(x, "p")
  read_logs <- function(column, arg) shaped_like(p_and_log(column, "p", arg)$log_p, column)
  logs <- function() as_number_matrix(x, "p", read_logs)
  list(p = p, scale = scale, logs = logs, id = rownames(p) %||% seq_len(nrow(p)), sign = NULL)
}

# Signs are used only if every study is two-sided, since they serve to halve its p-values.
aligned_studies <- function(x, scale) {
  is_signed <- function(facts) facts$has_signs && facts$alternative %in% c("two.sided", NA)
  list(
    p = if (scale == "p") x$p else x$log_p / log_scales[[scale]],
    scale = scale,
    logs = function() x$log_p,
    id = x$id,
    sign = if (all(vapply(x$facts, is_signed, NA))) x[["sign"]] %||% x$estimate,
    facts = lapply(x$facts, current_facts),
    alleles = effect_allele_columns(x$facts)
  )
}

study_signs <- function(sign, p) {
  sign <- paired_matrix(as_number_matrix(sign, "sign"), p, "sign")
  if (!identical(dim(sign), dim(p))) {
    problem <- "`sign` must be a %s by %s matrix, like `p`."
    stop_selinf("length", sprintf(problem, counted(nrow(p)), counted(ncol(p))))
  }
  if (anyNA(sign)) {
    refuse_first(is.na(sign) & !is.na(p), sign, "sign", "not be missing beside a p-value")
  }
  sign
}

# The studies' settings, in the form in which Rust takes them.
study_settings <- function(studies) {
  list(
    studies = as.double(ncol(studies$p)),
    sign = studies$sign,
    missing_is_one = as.double(studies$missing_is_one)
  )
}

# Runs `test`, and returns each of the `fields` of its result as both `p` and `log_p`. If a p-value
# was too small for a double, the test runs again on the logs.
on_both_study_scales <- function(studies, test, fields) {
  result <- test(studies$p, studies$scale)
  is_plain <- studies$scale == "p"
  both <- lapply(result[fields], p_and_log, if (is_plain) "p" else "log", "p")
  if (is_plain && has_tiny(result$p)) {
    both <- Map(restore_tiny, both, test(studies$logs(), "log")[fields])
  }
  replace(result, fields, both)
}

# A family with the doubts about the studies, and with the `table` of their combined p-values.
studies_family <- function(studies, table = NULL) {
  family <- new_family(table)
  for (study in seq_along(studies$facts)) {
    own <- doubts_against(without_doubts_about(studies$facts[[study]], "size"), "discoveries")
    own <- lapply(in_scope(own, "study", study_label(studies, study)), replace, "about", "p")
    # The doubts are renamed. Otherwise a check that the combined p-values pass would lift the doubt
    # of the same name about a study.
    family <- with_doubts(family, stats::setNames(own, sprintf("%s_%d", names(own), study)))
  }
  with_checks(family, "studies", studies)
}

# As with_size(), for a family of combined p-values. The union of the studies' rows counts as the
# whole family if one study is complete, and every partial study is a list of hits among those rows.
with_studies_size <- function(family, studies, n) {
  partial <- partial_studies(studies)
  if (!is.null(n) || length(partial) == 0) {
    return(with_size(family, n))
  }
  facts <- studies$facts[partial]
  present <- as.double(count_present(family$table$p))
  size <- max(present, joined_field(Filter(is_known_part, facts), "size"))
  are_lists <- all(partial %in% studies$lists) && length(partial) < ncol(studies$p)
  if (are_lists && size <= nrow(studies$p)) {
    return(with_size(family, present))
  }
  unsized <- partial[joined_field(facts, "size_basis") == "bound"]
  if (length(unsized) == 0) {
    return(with_size(family, size))
  }
  family <- with_facts(family, size = size, size_basis = "bound", coverage = "part")
  with_doubt(family, "partial_study", study = study_label(studies, unsized[1]))
}
