# What a matrix of studies contradicts.

# A family without rows, that has the doubts about the studies.
studies_family <- function(p, scale, settings) {
  family <- new_family(NULL)
  if (settings$missing_is_one == 0 && anyNA(p)) {
    family <- with_hit_lists_checked(family, p, scale)
  }
  sign <- settings$sign
  ends <- if (!is.null(sign) && !all(is.na(sign))) range(sign, na.rm = TRUE)
  if (isTRUE(ends[1] >= 0 && ends[2] > 1) && any(sign > 0 & sign < 1, na.rm = TRUE)) {
    reason <- "`sign` looks like ratios: none is negative, and they lie on both sides of 1."
    family <- with_doubt(family, "ratio_signs", "p", reason, "Give their logs.")
  }
  family
}

# Dropping a missing study is right only if its absence says nothing about its p-value.
with_hit_lists_checked <- function(family, p, scale) {
  absent <- colMeans(is.na(p))
  gapped <- which(absent >= 0.05 & absent < 1 & nrow(p) > 1)
  suspects <- Filter(function(study) is_hit_list(p[, study], scale), gapped)
  # One study with a few gaps among strong features has more likely not measured them.
  if (length(suspects) < 2 && !any(absent[suspects] > 0.5)) {
    return(family)
  }
  name <- if (is.null(colnames(p))) suspects[1] else quoted(colnames(p)[suspects[1]])
  reason <- "Study %s seems to list only its hits, so its missing values are large p-values."
  with_doubt(family, "hit_lists", "p", sprintf(reason, name), 'Give `missing = "one"`.')
}

is_hit_list <- function(values, scale) {
  sketch <- sketch_of(new_table(p_and_log(values[!is.na(values)], scale, "p")))
  all_small <- sketch$largest <= 0.1 && sketch$largest^sketch$size < 1e-4
  all_small || !is.null(selection_signs(sketch))
}
