# Signs that studies are not what the replication procedures assume: whole, and independent.
# `studies` are those of as_studies().

study_label <- function(studies, study) {
  if (is.null(colnames(studies$p))) as.character(study) else quoted(colnames(studies$p)[study])
}

study_profile <- function(values, scale) {
  table <- new_table(p_and_log(values[!is.na(values)], scale, "p"))
  profile_of(list(table = table, facts = list()))
}

# A study is a list of hits only if it lacks at least this share of the features. If it has no weak
# test, it counts as one when the chance that nulls would all be as small is below `hit_list_level`.
least_absent_share <- 0.05
hit_list_level <- 1e-4

# The studies whose values seem to be missing because they were not significant. Dropping a missing
# study is right only if its absence says nothing about its p-value.
hit_lists <- function(studies) {
  p <- studies$p
  if (nrow(p) < 2 || count_present(p) == length(p)) {
    return(integer())
  }
  absent <- colMeans(is.na(matrix_rows(p, spaced_rows(nrow(p), 10 * sampled_rows))))
  gapped <- which(absent >= least_absent_share)
  is_hit_list <- function(study) {
    profile <- study_profile(matrix_column(p, study), studies$scale)
    largest <- largest_p(profile)
    (profile$size > 0 && largest <= weak_levels[1] && largest^profile$size < hit_list_level) ||
      !is.null(cut_at(profile$weakest))
  }
  suspects <- Filter(is_hit_list, gapped)
  # One study with a few gaps among strong features has more likely not measured them.
  if (length(suspects) < 2 && !any(absent[suspects] > 0.5)) {
    suspects <- NULL
  }
  sort(union(suspects, intersect(gapped, partial_studies(studies))))
}

partial_studies <- function(studies) which(joined_field(studies$facts, "coverage") == "part")

found_hit_list <- function(studies, family) {
  if (!studies$missing_is_one && length(studies$lists) > 0) {
    list(study = study_label(studies, studies$lists[1]), is_aligned = !is.null(studies$facts))
  }
}

found_ratio_signs <- function(studies, family) {
  sign <- studies$sign
  ends <- extent_of(sign)
  if (isTRUE(ends$least >= 0 && ends$greatest > 1) && any(sign > 0 & sign < 1, na.rm = TRUE)) list()
}

# Shared effects make the small p-values of two studies agree. Only shared samples make their weak
# p-values correlate above this limit, over at least `fewest_weak_pairs` features. Only the first
# `most_compared_studies` are compared.
most_weak_agreement <- 0.9
fewest_weak_pairs <- 30
most_compared_studies <- 20

# A `filtering` has the `studies`, each feature's `filter`, the `method`, the `claim` and any `n`.
found_shared_samples <- function(filtering, family) {
  studies <- filtering$studies
  rows <- matrix_rows(studies$p, spaced_rows(nrow(studies$p), compared_rows))
  rows <- rows[, seq_len(min(ncol(rows), most_compared_studies)), drop = FALSE]
  p <- matrix(p_and_log(as.vector(rows), studies$scale, "p")$p, nrow(rows), ncol(rows))
  p[which(p < weak_levels[1] | p == 1)] <- NA
  has_enough <- crossprod(!is.na(p)) >= fewest_weak_pairs
  if (!any(has_enough)) {
    return(NULL)
  }
  agreement <- suppressWarnings(stats::cor(p, use = "pairwise.complete.obs"))
  is_copy <- agreement > most_weak_agreement & has_enough & upper.tri(agreement)
  pairs <- which(is_copy, arr.ind = TRUE)
  if (nrow(pairs) > 0) list(studies = vapply(pairs[1, ], study_label, "", studies = studies))
}

# A filter corrects only for the features that pass it, so none of those may be absent.
found_absent_features <- function(filtering, family) {
  studies <- filtering$studies
  # A list of hits, however short, gives valid p-values once its gaps are filled with 1.
  filled <- if (studies$missing_is_one) studies$lists
  is_stated_whole <- !is.null(filtering[["n"]]) && family$facts$coverage == "whole"
  is_all_lists <- length(filled) == ncol(studies$p)
  if (!is_stated_whole && !is_all_lists && length(studies$lists) == length(filled)) {
    picking_study(filtering, filled) %||% absent_near_misses(filtering, family$facts$size)
  }
}

# The study whose p-values are cut, among the features that enough studies tested.
picking_study <- function(filtering, filled) {
  studies <- filtering$studies
  p <- studies$p
  own <- setdiff(seq_len(ncol(p)), filled)
  is_tested <- if (studies$missing_is_one && anyNA(p)) {
    tests <- Reduce(`+`, lapply(own, function(study) !is.na(matrix_column(p, study))))
    tests + length(filled) >= filtering$claim$u
  } else if (anyNA(filtering$filter)) {
    !is.na(filtering$filter)
  }
  tested <- if (is.null(is_tested)) seq_len(nrow(p)) else which(is_tested)
  values <- matrix_rows(p, spaced_values(tested, sampled_rows))
  is_cut <- function(study) {
    !is.null(cut_at(study_profile(values[, study], studies$scale)$weakest, cut_level / length(own)))
  }
  study <- Find(is_cut, own)
  if (!is.null(study)) list(study = study_label(studies, study))
}

# A known share of null features only just pass the filter. The table lacks features if it has
# significantly fewer of those, at this level, than even half the expected number.
near_miss_level <- 0.001

absent_near_misses <- function(filtering, size) {
  claim <- filtering$claim
  left_out <- floor(size - count_present(filtering$filter))
  sides <- if (is.null(filtering$studies$sign)) 1 else 2
  share <- if (filtering$method$screens) sides * min(claim$share, 1 - claim$share) else 1
  reach <- claim$alpha * share
  rest <- ncol(filtering$studies$p) - claim$u + 1
  chance <- function(level) sides * stats::pbeta(level / sides / rest, claim$u - 1, rest + 1)
  expected <- max(left_out, 0) * (chance(reach) - chance(reach / 2))
  near <- if (left_out > 0) {
    sum(filtering$filter > reach / 2 & filtering$filter <= reach, na.rm = TRUE)
  }
  if (left_out > 0 && stats::ppois(near, expected / 2) < near_miss_level) {
    list(size = size, expected = signif(expected, 2), near = near)
  }
}
