#' R-values: which findings did a follow-up study replicate?
#'
#' A primary study tests \eqn{n} features and passes \eqn{R_1} of them to a follow-up study. The
#' r-value of a feature is the least false discovery rate at which it can be said to have an effect
#' in both. With \eqn{c} the `primary_share`, the r-value is \eqn{\min_{j \ge i} Z_{(j)} / j}, an
#' adjustment like that of BH, where
#' \deqn{Z = \max(n p_1 / c, R_1 p_2 / (1 - c)).}
#' With `l00`, the r-value is the fixed point \eqn{x} of that formula when the first \eqn{c} is
#' replaced by \eqn{c / (1 - l_{00} (1 - (1 - c) x))}.
#'
#' Calling the features with r-values up to \eqn{\alpha} replicated keeps the FDR at or below
#' \eqn{\alpha}, if the primary p-values are independent and the features to follow up were chosen
#' from them by a stable rule, such as a threshold. The follow-up p-values must be independent of
#' each other and of the primary study. They should test the direction that the primary study found.
#'
#' Two tables are matched by id and by allele, as [align_studies()] does. Where their estimates have
#' opposite signs, the follow-up p-value counts as 1. The other follow-up p-values are used as they
#' are, so two-sided ones are conservative by up to a factor of two. For another way to match, pass
#' the result of `align_studies()` as `p1`, and no `p2`.
#'
#' @param p1,p2 The p-values, in the primary and in the follow-up study, of all the features that
#'   were followed up. A feature that lacks either p-value gets a missing result, and does not count
#'   as followed up. Where both vectors have names, they are matched by name. You may instead give
#'   the two studies' tables or files, and the first may then hold the whole primary study.
#' @param n The number of features in the primary study.
#' @param primary_share The primary study's share of the error level, chosen in advance. It is one
#'   minus the argument `c2` of the radjust package.
#' @param l00 A lower bound on the share of the `n` features that are null in both studies. 0.8 is
#'   usual for a GWAS.
#' @param dependence `"independent"`, or `"any_primary"` to allow any dependence within the primary
#'   study, which multiplies `n` by \eqn{1 + 1/2 + \dots + 1/n}.
#' @return The r-values, with the names or the ids of `p1`. If `p1` is a result of
#'   [discover_loci()], it supplies `n`, and the result is a data frame with the `id`, `p`,
#'   `p_follow_up`, `r_value` and `replicated` of each lead variant that was followed up. It works
#'   with `plot()` and [methods_text()]. Lead variants are not independent, so control of the FDR is
#'   then not proven. If several cohorts followed the leads up, give their meta-analysis as `p2`.
#' @references Bogomolov M, Heller R (2013). Discovering findings that replicate from a primary
#'   study of high dimension to a follow-up study. *Journal of the American Statistical Association*
#'   108, 1480-1492.
#'
#'   Heller R, Bogomolov M, Benjamini Y (2014). Deciding whether follow-up studies have replicated
#'   findings in a preliminary large-scale omics study. *PNAS* 111, 16262-16267.
#' @examples
#' with(hippocampus, r_values(setNames(primary, gene), follow_up, n = 2.5e6, primary_share = 0.8))
#' @export
r_values <- function(p1, p2, n, primary_share = 0.5, l00 = 0, dependence = "independent") {
  pair <- if (missing(p1)) stop_required("p1") else followed_pair(p1, p2)
  if (has_clumps(p1)) {
    n <- if (missing(n) || is.null(n)) p1$n else n
    found <- r_values(pair$primary, pair$follow_up, n, primary_share, l00, dependence)
    return(replicated_loci(pair, found, p1, mget(c("n", "primary_share", "l00", "dependence"))))
  }
  primary <- p_and_log(pair$primary, "p", "p1")$p
  follow_up <- pair$follow_up
  if (length(follow_up) != length(primary)) {
    stop_length("p2", length(follow_up), length(primary))
  }
  if (missing(n) || is.null(n)) {
    stop_selinf(
      "argument",
      "`n` is required.",
      "It is the number of features in the primary study."
    )
  }
  shaped_like(
    native(rs_r_values(
      primary,
      follow_up,
      family_size(n, count_present(primary)),
      check_proportion(primary_share, "primary_share"),
      check_number(l00, "l00", function(x) x >= 0 && x < 1, "a number in [0, 1)"),
      check_choice(dependence, c("independent", "any_primary"), "dependence") == "any_primary"
    )),
    pair$primary
  )
}

# A row for each lead that was followed up.
replicated_loci <- function(pair, r_values, loci, settings) {
  followed <- which(!is.na(r_values))
  columns <- list(
    id = names(pair$primary),
    p = pair$primary,
    p_follow_up = pair$follow_up,
    r_value = r_values,
    replicated = r_values <= loci$alpha
  )
  columns <- lapply(columns, function(column) unname(column[followed]))
  columns$id <- loci$table$id[match_ids(columns$id, loci$table$id)]
  lacking <- loci$n_rejected - length(followed)
  phrases <- list(
    found = sprintf(
      "%s of the %s that were followed up replicated, with an r-value of at most %s.",
      counted(sum(columns$replicated)),
      counted(length(followed), "locus", "loci"),
      number_text(loci$alpha)
    ),
    lacking = if (lacking > 0) {
      words <- "For %s more, the lead could not be matched to one usable row of the second study."
      sprintf(words, counted(lacking))
    },
    signs = if (isTRUE(pair$has_signs)) {
      "A follow-up estimate of the opposite sign counts as a p-value of 1."
    } else {
      "The signs were not compared, so an effect in the opposite direction counts as replicated."
    }
  )
  guarantee <- new_guarantee("replicated_leads", "FDR", level = loci$alpha)
  header <- c(
    phrases$found,
    guarantee_line(guarantee),
    "An r-value is the least FDR at which a locus replicates.",
    phrases$lacking,
    phrases$signs
  )
  new_report(
    columns,
    "selinf_r_values",
    header,
    guarantee = guarantee,
    phrases = phrases,
    settings = settings
  )
}

# The `primary` p-values with their names, and the `follow_up` ones in the same order.
followed_pair <- function(p1, p2) {
  if (inherits(p1, "selinf_studies")) {
    if (!missing(p2) || ncol(p1$p) != 2) {
      stop_selinf("argument", "Aligned studies in `p1` must be two, and then there is no `p2`.")
    }
    return(aligned_pair(p1))
  }
  if (missing(p2)) {
    stop_required("p2")
  }
  if (has_regions(p1)) {
    advice <- "Pass `as.data.frame()` of the same regions' results in both studies."
    stop_selinf("argument", "`p1` holds regions, which cannot be matched to variants.", advice)
  }
  # A table of one column is treated as a vector of p-values.
  is_study <- function(x) is_table(x) && !(is.data.frame(x) && length(x) == 1)
  if (is_study(p1) || is_study(p2)) {
    return(aligned_pair(align_studies(list(p1 = p1, p2 = p2))))
  }
  p1 <- as_numbers(p1, "p1")
  list(primary = p1, follow_up = follow_up_of(p1, p2))
}

aligned_pair <- function(aligned) {
  counts <- aligned$counts
  lost <- counts$mismatched[2] + counts$unknown_sign[2]
  if (lost > 0) {
    problem <- "The result is missing for %s whose alleles could not be matched."
    warn_selinf(
      "missing_rows",
      sprintf(problem, counted(lost, "variant")),
      "See `align_studies()`."
    )
  }
  has_signs <- vapply(aligned$facts, `[[`, NA, "has_signs")
  if (sum(has_signs) == 1) {
    problem <- "No effects were recognised in study %s, so opposite signs count as replication."
    advice <- "Name their column in `align_studies(columns = )`, or give one-sided p-values."
    warn_selinf("no_signs", sprintf(problem, quoted(counts$study[!has_signs])), advice)
  }
  # The first study's features come first.
  rows <- seq_len(counts$features[1])
  p <- matrix_rows(aligned$p, rows)
  signs <- sign(matrix_rows(aligned[["sign"]] %||% aligned$estimate, rows))
  is_opposed <- !is.na(p[, 2]) & signs[, 1] * signs[, 2] < 0
  list(
    primary = stats::setNames(p[, 1], rownames(aligned$p)[rows]),
    follow_up = replace(p[, 2], which(is_opposed), 1),
    has_signs = all(has_signs)
  )
}

# The follow-up p-values in the order of the primary ones.
follow_up_of <- function(p1, p2) {
  p2 <- as_numbers(p2, "p2")
  follow_up <- p_and_log(p2, "p", "p2")$p
  positions <- paired_positions(names(p2), names(p1), "p2", allow_missing = TRUE)
  if (anyNA(positions)) {
    warn_missing_rows(which(is.na(positions)), "a name that `p2` lacks")
  }
  if (is.null(positions)) follow_up else follow_up[positions]
}
