# Which columns of a study hold the effect allele and the other allele.

# The first entry that fits a table is used. An entry fits if the table has one of the columns in
# `effect`, and one of those in `has` if that is given. The other allele is in the first column of
# `other` that the table has, or else in one of REF and ALT.
allele_rows <- list(
  list(
    effect = c("effect_allele", "EA", "tested_allele", "coded_allele"),
    other = c(
      "other_allele",
      "non_effect_allele",
      "NEA",
      "OA",
      "noncoded_allele",
      "reference_allele"
    )
  ),
  # Beside an "other" allele, the reference allele is the one that the effects are for.
  list(effect = "reference_allele", other = "other_allele", has = "other_allele"),
  # A table gives the frequency of the allele that its effects are for. `Tstat` is SAIGE's score.
  list(effect = "Allele2", other = "Allele1", has = c("AF_Allele2", "AC_Allele2", "Tstat")),
  list(effect = "Allele1", other = c("Allele0", "Allele2")),
  list(effect = "alleleB", other = "alleleA"),
  list(effect = "A1", other = c("A2", "A0", "AX", "OMITTED")),
  list(effect = "ALT", other = "REF", has = "REF")
)

# The position of the effect allele's column, and of up to two that may hold the other allele.
allele_positions <- function(family) {
  table <- family$table
  if (!is.null(family$facts$reader$mark)) {
    names(table) <- without_mark(names(table), family$facts$reader$mark)
  }
  first_of <- function(names) {
    holds_alleles <- function(at) {
      is_text_column(table[[at]]) || is_all_thymine(table[[at]]) || is_allele_code(table[[at]])
    }
    Find(holds_alleles, unname(find_columns(names, names(table))))
  }
  fits <- function(row) {
    has_sign <- is.null(row$has) || length(find_columns(row$has, names(table))) > 0
    has_sign && !is.null(first_of(row$effect))
  }
  row <- Find(fits, c(Filter(length, list(tool_of(family$facts)$alleles)), allele_rows))
  if (!is.null(row)) {
    either <- c(first_of("REF"), first_of(c("ALT", "ALT1")))
    c(first_of(row$effect), first_of(row$other) %||% if (length(either) == 2) either)
  }
}

# read.table() takes a column of nothing but T for logical.
is_all_thymine <- function(column) {
  is.logical(column) && !all(is.na(column)) && all(column, na.rm = TRUE)
}

# PLINK can number the alleles, and writes 0 for an unknown one.
is_allele_code <- function(column) {
  is.numeric(column) && holds_numbers(column) && all(probed_numbers(column) %in% c(0:4, NA))
}

# The allele columns as a named list, empty if the study has none. `chosen` is the user's `alleles`.
allele_columns <- function(family, chosen) {
  table <- as.list(family$table)
  if (is.null(chosen) || isFALSE(chosen)) {
    return(table[if (is.null(chosen)) allele_positions(family)])
  }
  if (!is.character(chosen) || !length(chosen) %in% 1:2) {
    must <- "the names of the effect allele's column and the other allele's, or FALSE"
    stop_argument("alleles", must, chosen)
  }
  if (setequal(names(chosen), c("effect", "other"))) {
    chosen <- chosen[c("effect", "other")]
  }
  usable <- names(Filter(function(column) is_labels(column) && is.null(dim(column)), table))
  advice <- c(has_columns(names(table)), "A list gives each study its own `alleles`.")
  refuse_first(!chosen %in% usable, unname(chosen), "alleles", "name columns", "column", advice)
  table[chosen]
}

# The name of the column of estimates that goes with the `chosen` alleles, as `hm_beta` goes with
# `hm_effect_allele`. Returns NULL if there is none, or if that column is already in use.
own_estimates <- function(family, chosen) {
  table <- family$table
  header <- as_valid_text(names(table))
  known <- unlist(lapply(allele_rows, `[`, c("effect", "other")), use.names = FALSE)
  name <- if (is.character(chosen)) intersect(chosen, header)[1]
  mark <- if (isTRUE(nzchar(name, keepNA = TRUE))) mark_in(name, setdiff(header, name), known)
  if (is.null(mark) || identical(mark, family$facts$reader$mark)) {
    return(NULL)
  }
  found <- find_columns(known_names("estimate"), without_mark(header, mark))
  position <- first_filled(found[has_mark(header[found], mark)], table)
  if (!is.null(position)) names(table)[position]
}

# The name of the effect allele's column in each study that has one, named by study.
effect_allele_columns <- function(facts) {
  unlist(lapply(facts, function(study) utils::head(unname(study$alleles), 1)))
}

# No header says which allele its effects are for, so only the user can check the choice.
effect_alleles_note <- function(columns) {
  if (length(columns) == 0) {
    return(NULL)
  }
  studies <- split(quoted(names(columns)), factor(columns, unique(columns)))
  each <- sprintf("%s in %s", encodeString(names(studies)), vapply(studies, listed, "", "and"))
  sprintf("The effect allele is %s.", paste(each, collapse = "; "))
}

allele_text <- function(columns) {
  lapply(columns, function(column) {
    if (is.logical(column)) ifelse(column, "T", NA_character_) else id_part(column)
  })
}

warn_about_lacking_alleles <- function(alleles) {
  lacking <- lengths(alleles) == 0
  if (any(lacking) && !all(lacking)) {
    problem <- "No alleles were recognised in %s, so the signs there are taken as written."
    advice <- "Name the columns in `alleles`, or give `alleles = FALSE` if the signs already agree."
    warn_selinf(
      "no_alleles",
      sprintf(problem, listed(quoted(names(alleles)[lacking]), "and")),
      advice
    )
  }
}
