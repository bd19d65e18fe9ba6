#' In how many studies does each finding hold?
#'
#' Gives, for each finding, a lower bound on the number of studies in which it has an effect. The
#' bounds are valid for a table of only the best findings too, if `n` says how many were tested.
#'
#' BH on the combined p-values discovers \eqn{R} of the \eqn{n} features. Each of those is then
#' tested for an effect in at least 2, 3, ... studies, by [partial_conjunction()] at level
#' \eqn{R \alpha / n}, until a test fails. The last number of studies that passed is the lower bound
#' `u_max`. For independent features, the expected share of the discoveries whose bound is too high
#' is at most `alpha`.
#'
#' @inheritParams partial_conjunction
#' @inheritParams discover
#' @param method How to combine studies: see [partial_conjunction()].
#' @param scale How the p-values are written: `"p"`, `"log"`, `"log10"` or `"neg_log10"`.
#' @param n The number of features that were tested, by default the rows that have any p-value.
#' @return A data frame with `id`, `u_max`, `p`, `p_adjusted`, and the natural logs `log_p` and
#'   `log_p_adjusted`. `p` is the p-value for an effect in at least `u_max` studies. A feature that
#'   is not discovered has `u_max` 0, and its `p` is for at least one study. Where `u_max` is above
#'   1, the adjusted value is \eqn{n p / R}, which holds only at this `alpha`. `plot()` draws the
#'   discoveries' p-values in each study.
#' @inherit discover references
#' @examples
#' bounds <- replicability(t2d[c("id", "WTCCC1", "WTCCC2", "DGI", "Fusion")], n = 400000)
#' bounds
#' plot(bounds)
#' @order 1
#' @export
replicability <- function(
  p,
  method = "fisher",
  alpha = 0.05,
  n = NULL,
  ...,
  weights = NULL,
  sign = NULL,
  missing = "drop",
  scale = "p"
) {
  check_no_dots(...)
  studies <- as_studies(p, sign, missing, scale)
  alpha <- check_proportion(alpha, "alpha")
  count <- ncol(studies$p)
  if (count == 0) {
    stop_argument("p", "a matrix with a column for each study", p)
  }
  method <- check_method(method, conjunction_methods)
  settings <- conjunction_settings(studies, seq_len(count), method, weights)
  bounds_for <- function(n) {
    test <- function(values, scale) {
      bounds <- rs_lower_bounds(values, scale, nrow(values), method$formula, settings, n, alpha)
      native(bounds, "p", scale, values)
    }
    on_both_study_scales(studies, test, c("p", "adjusted"))
  }
  bounds <- bounds_for(check_family_size(n))
  facts <- with_studies_size(studies_family(studies, new_table(bounds$p)), studies, n)$facts
  if (facts$size != bounds$n) {
    bounds <- bounds_for(facts$size)
  }
  columns <- list(
    id = studies$id,
    u_max = as.integer(bounds$u_max),
    p = bounds$p$p,
    p_adjusted = bounds$adjusted$p,
    log_p = bounds$p$log_p,
    log_p_adjusted = bounds$adjusted$log_p
  )
  guarantee <- replication_guarantee(method, alpha, facts)
  header <- bounds_header(columns$u_max, method, guarantee, facts, studies)
  warn_about(facts, "discoveries")
  strongest <- strongest_features(columns, studies)
  new_report(
    columns,
    "selinf_replicability",
    header,
    guarantee = guarantee,
    phrases = list(title = header[1]),
    strongest = strongest
  )
}

unsigned_note <- "Effects of opposite sign count alike. `sign` gives the directional test."

bounds_header <- function(u_max, method, guarantee, facts, studies) {
  tally <- tabulate(u_max[which(u_max > 0)])
  bounded <- sprintf("%d with u_max = %d", tally, seq_along(tally))[tally > 0]
  found <- counted(sum(tally), "discovery", "discoveries")
  among <- paste(
    family_counted(facts$size, facts, "feature"),
    "in",
    counted(ncol(studies$p), "study", "studies")
  )
  c(
    sprintf(
      "%s among %s, by %s conjunctions at %s",
      found,
      among,
      capitalised(method$name),
      number_text(guarantee$level)
    ),
    if (sum(tally) > 0) paste0("Discoveries by their bound: ", listed(bounded, "and"), "."),
    guarantee_line(guarantee),
    if (is.null(studies$sign)) unsigned_note,
    effect_alleles_note(studies$alleles),
    if (anyNA(u_max)) sprintf("%s left out of the family.", counted(sum(is.na(u_max)), "empty row"))
  )
}

# What the plot needs: each study's p-value for the strongest discoveries.
strongest_features <- function(columns, studies) {
  found <- which(columns$u_max > 0)
  rows <- utils::head(found[order(-columns$u_max[found], columns$log_p[found])], 200)
  p <- matrix_rows(studies$p, rows)
  is_lost <- studies$scale == "p" && has_tiny(p)
  log_p <- if (is_lost) {
    matrix_rows(studies$logs(), rows)
  } else {
    p_and_log(p, studies$scale, "p")$log_p
  }
  list(
    id = columns$id[rows],
    u_max = as.double(columns$u_max[rows]),
    studies = colnames(studies$p) %||% seq_len(ncol(p)),
    log_p = matrix(log_p, length(rows), ncol(p))
  )
}
