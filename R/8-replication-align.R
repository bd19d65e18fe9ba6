#' Line up the results of several studies
#'
#' Each study comes as its own table or file, with its rows in its own order and, in genetics, its
#' effects stated for its own choice of allele. This function joins the studies, and states all the
#' effects of a variant for the same allele. Pass the result to [discover_replicated()],
#' [replicability()] or [partial_conjunction()], which then use the signs of the estimates.
#'
#' @section Features:
#' Every feature of any study is kept, in the order of first appearance, and is missing in the
#' studies that lack it. If a study repeats an id, none of those rows is used, and a warning says
#' so. A row without an id matches no other.
#'
#' `by = c("chromosome", "position")` joins on the place in the genome, under whatever names each
#' tool gives those columns. `chr1` matches `1`, and `23` matches `X` if another study writes `X`.
#' The studies must use the same build of the genome.
#'
#' @section Alleles:
#' The first study that has a variant sets its effect allele. Letter case does not matter.
#'
#' | Against A/G (effect allele first) | Counted as | Its entry |
#' |---|---|---|
#' | G/A | `flipped` | Has its estimate's sign changed |
#' | T/C | `other_strand` | Is kept |
#' | C/T | `other_strand` and `flipped` | Has its estimate's sign changed |
#' | A/C, or no allele | `mismatched` | Is missing |
#'
#' In an A/T or C/G variant, a change of strand looks just like a swap of the two alleles. Such a
#' variant is matched as written, and counted as `ambiguous`. But if any other variant shows that
#' the study uses the other strand, the sign of the effect cannot be known. The variant is then
#' missing in that study, and counted as `unknown_sign`. If the study with mixed strands is the one
#' that set the variant's effect allele, the variant is missing in the other studies instead, so put
#' your cleanest study first. The codes `I` and `D` match the longer and the shorter allele.
#'
#' To keep apart the variants of one site, add the alleles to `by`, as in `c("SNP", "A1", "A2")`.
#' The two alleles match in either order. But `REF` and `ALT` in `by` must match as written, which
#' is the only way to tell an insertion from a deletion at one place.
#'
#' | Source | Effect allele | Other allele |
#' |---|---|---|
#' | GWAS-SSF | `effect_allele` | `other_allele` |
#' | PLINK 2 | `A1` | Whichever of `REF` and `ALT` is not `A1` |
#' | REGENIE, BOLT-LMM, GEMMA | `ALLELE1` | `ALLELE0` |
#' | METAL | `Allele1` | `Allele2` |
#' | SAIGE | `Allele2` | `Allele1` |
#' | SNPTEST | `alleleB` | `alleleA` |
#' | GWAS-VCF, FinnGen | `ALT` | `REF` |
#' | PLINK 1, GCTA, LDSC and others | `A1`, `EA` | `A2`, `NEA`, `OA`, if there is one |
#'
#' MungeSumstats writes `A1` and `A2` too, but its effects are for `A2`: give
#' `alleles = c("A2", "A1")` for such a study. If you name allele columns with a prefix or suffix,
#' such as `hm_effect_allele` and `hm_other_allele`, the estimates are taken from the column with
#' the same prefix or suffix, such as `hm_beta`.
#'
#' The printout names the columns that were used. Tables without alleles are simply joined. If two
#' studies disagree on the sign of most of their strongest shared findings, a warning says so, since
#' an allele column or a contrast is then probably the wrong way round.
#'
#' @param studies A named list of two to 1,000 tables, paths, fits or results: see [selinf-tables].
#'   Or a vector of paths. Without names, the studies are named after their files, or numbered.
#' @param by The column that names a feature, or several that do so together. `"id"` is whichever
#'   column is recognised as the id.
#' @param ... Must be empty.
#' @param alleles The names of the columns of the effect allele and of the other allele, where they
#'   are not recognised. `FALSE` ignores alleles.
#' @param ambiguous What to do with A/T and C/G variants: `"auto"` is described below, `"keep"`
#'   always matches them as written, and `"drop"` never matches them.
#' @param columns,scale As in [discover()]. If the studies need different values, give a list that
#'   is named by study. `by` and `alleles` may be such lists too.
#' @return A `selinf_studies`, with the fields
#'   * `id`, and `effect_allele` and `other_allele` where there are alleles;
#'   * `p`, `log_p`, `estimate` and `se`: matrices with a row for each feature and a column for each
#'     study. Odds ratios have become logs;
#'   * `counts`, the table in the printout;
#'   * `facts`, what is known about each study. If a study lists only its hits, the later analyses
#'     have no guarantee unless you give them `missing = "one"`.
#'
#'   `as.data.frame()` gives one wide table, `head()` its first rows, and `as.matrix()` the
#'   p-values. `plot()` runs [discover_replicated()] and draws its result.
#' @examples
#' first <- data.frame(
#'   SNP = c("rs1", "rs2", "rs3"), A1 = c("A", "C", "A"), A2 = c("G", "T", "T"),
#'   beta = c(0.30, -0.02, 0.25), se = 0.05
#' )
#' second <- data.frame(
#'   rsid = c("rs3", "rs1", "rs4"), effect_allele = c("a", "g", "c"),
#'   other_allele = c("t", "a", "a"), beta = c(0.22, -0.28, 0.01), se = 0.06
#' )
#' both <- align_studies(list(first = first, second = second))
#' both
#' both$estimate
#' discover_replicated(both)
#' @export
align_studies <- function(
  studies,
  by = "id",
  ...,
  alleles = NULL,
  ambiguous = "auto",
  columns = NULL,
  scale = NULL
) {
  check_no_dots(...)
  studies <- named_studies(studies)
  ambiguous <- check_choice(ambiguous, c("auto", "keep", "drop"), "ambiguous")
  names <- names(studies)
  by <- for_each_study(by, names, "by", "id")
  alleles <- for_each_study(alleles, names, "alleles")
  columns <- for_each_study(columns, names, "columns")
  scale <- for_each_study(scale, names, "scale")
  families <- Map(study_family, studies, names, columns, scale, alleles)
  aligned <- aligned_families(families, by, alleles, ambiguous)
  warn_if_unrelated(aligned)
  aligned
}

named_studies <- function(studies) {
  if (missing(studies)) {
    stop_required("studies")
  }
  is_several <- (is.list(studies) || is.character(studies)) && !is.object(studies)
  if (!is_several || !length(studies) %in% 2:1000) {
    stop_argument("studies", "a list of 2 to 1,000 tables or paths", studies)
  }
  studies <- as.list(studies)
  # basename() fails on text that is invalid or very long.
  file_name <- function(study) {
    if (is_path(study)) sub("[.].*", "", sub(".*[/\\\\]", "", as_valid_text(study))) else ""
  }
  usual <- vapply(studies, file_name, "", USE.NAMES = FALSE)
  if (anyDuplicated(usual) || !all(nzchar(usual))) {
    usual <- paste0("study", seq_along(studies))
  }
  given <- names_or_blanks(studies)
  names <- as_valid_text(ifelse(nzchar(given), given, usual))
  refuse_first(duplicated(names), names, "studies", "have distinct names", "names")
  stats::setNames(studies, names)
}

# Returns a list with a setting for each study. `setting` is one value for them all, or a list of
# values for the studies that differ from the `default`.
for_each_study <- function(setting, studies, arg, default = NULL) {
  is_list <- is.list(setting) && !is.object(setting) && length(setting) > 0
  if (!is_list || (arg == "columns" && is_role_vector(unlist(setting), roles))) {
    return(rep(list(setting), length(studies)))
  }
  if (is.null(names(setting)) && length(setting) != length(studies)) {
    stop_length(arg, length(setting), length(studies))
  }
  names <- names(setting) %||% studies
  advice <- sprintf("The studies are %s.", listed(quoted(studies), "and"))
  refuse_first(!names %in% studies, names, arg, "be named after the studies", "names", advice)
  lapply(match(studies, names), function(at) if (is.na(at)) default else setting[[at]] %||% default)
}

study_family <- function(study, name, columns, scale, alleles) {
  read <- function(columns) in_study(name, with_size(as_family(study, columns, scale, "studies")))
  family <- read(columns)
  estimates <- if (!"estimate" %in% names(columns)) own_estimates(family, alleles)
  if (is.null(estimates)) family else read(c(unlist(columns), estimate = estimates))
}

# Says which study an error is about.
in_study <- function(name, code) {
  withCallingHandlers(code, selinf_error = function(error) {
    error$message[1] <- sprintf("In study %s: %s", quoted(name), error$message[1])
    stop(error)
  })
}

aligned_families <- function(families, by, alleles, ambiguous) {
  names <- names(families)
  rows <- vapply(families, function(family) nrow(family$table), 0)
  if (sum(rows) > .Machine$integer.max) {
    problem <- "The studies have %s rows in all, and the limit is 2,147,483,647."
    stop_selinf("limit", sprintf(problem, counted(sum(rows))))
  }
  keys <- study_keys(families, by)
  alleles <- Map(function(...) in_study(..1, allele_columns(..2, ..3)), names, families, alleles)
  joined <- native(rs_join_studies(lapply(keys, id_part), lapply(alleles, allele_text), ambiguous))
  warn_about_repeats(joined, keys)
  warn_about_lacking_alleles(alleles[rows > 0])
  refuse_flipped_sides(families, joined$counts$flipped)
  id <- if (all(vapply(keys, is_plain_number, NA))) {
    as.vector(joined$id, numeric_mode(keys))
  } else {
    joined$id
  }
  has_alleles <- any(lengths(alleles) > 0)
  matrices <- study_matrices(families, joined$places, list(joined$id, names))
  counts <- c(list(study = names), joined$counts)
  structure(
    class = "selinf_studies",
    c(
      list(id = id),
      if (has_alleles) joined[c("effect_allele", "other_allele")],
      matrices,
      list(
        counts = new_table(counts),
        by = by[[1]],
        facts = Map(study_facts, families, alleles),
        format_version = format_version
      )
    )
  )
}

numeric_mode <- function(keys) if (all(vapply(keys, is.integer, NA))) "integer" else "double"

study_facts <- function(family, alleles) {
  facts <- family_fields(family)$facts
  c(facts, list(alleles = names(alleles), has_signs = !is.null(test_signs(family))))
}

# The matrix `sign` is included only if the tests' signs are not simply the estimates.
study_matrices <- function(families, places, dimnames) {
  tables <- lapply(families, `[[`, "table")
  gathered <- function(columns, are_signed = FALSE) {
    native(rs_gathered(lapply(columns, `%||%`, numeric()), places, are_signed))
  }
  column <- function(name) lapply(tables, `[[`, name)
  p <- gathered(column("p"))
  features <- length(dimnames[[1]])
  tiny <- tiny_rows(p)
  tiny_logs <- lapply(seq_along(tables), function(study) {
    cells <- tiny[ceiling(tiny / features) == study]
    tables[[study]]$log_p[abs(places[[study]][cells - (study - 1) * features])]
  })
  signs <- lapply(families, test_signs)
  values <- list(
    p = p,
    log_p = logs_of(p, tiny, unlist(tiny_logs)),
    estimate = gathered(column("estimate"), TRUE),
    se = gathered(column("se")),
    sign = if (!identical(signs, column("estimate"))) sign(gathered(signs, TRUE))
  )
  shape <- c(features, length(tables))
  lapply(without_nulls(values), with_attributes, dim = shape, dimnames = dimnames)
}
