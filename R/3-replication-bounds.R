#' In how many studies does each finding hold?
#'
#' BH on the combined p-values discovers \eqn{R} of the \eqn{n} features. Each of those is then
#' tested for an effect in at least 2, 3, ... studies, by [partial_conjunction()] at level
#' \eqn{R \alpha / n}, until a test fails. The last success is the lower bound `u_max`. For
#' independent features, the expected share of the discoveries whose bound is too high is at most
#' `alpha`.
#'
#' @inheritParams partial_conjunction
#' @inheritParams discover
#' @param method How to combine studies: see [partial_conjunction()].
#' @param scale How the p-values are written: `"p"`, `"log"`, `"log10"` or `"neg_log10"`.
#' @param n The number of features that were tested, by default the rows that have any p-value.
#' @return A data frame with `id`, `u_max` (0 for a feature that is not discovered), the conjunction
#'   `p` at `u_max` (at 1 where that is 0), its `p_adjusted`, and their natural logs `log_p` and
#'   `log_p_adjusted`. Beyond `u_max = 1` the adjusted value is \eqn{n p / R}, which holds only at
#'   this `alpha`. `plot()` draws the discoveries' p-values in each study.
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
  studies <- as_number_matrix(p, "p")
  alpha <- check_proportion(alpha, "alpha")
  scale <- check_scale(scale)
  if (ncol(studies) == 0) {
    stop_argument("p", "a matrix with a column for each study", p)
  }
  method <- check_method(method, conjunction_methods)
  settings <- conjunction_settings(studies, seq_len(ncol(studies)), method, weights, sign, missing)
  n <- check_family_size(n)
  bounds_on <- function(values, scale) {
    bounds <- rs_lower_bounds(values, scale, nrow(studies), method$formula, settings, n, alpha)
    native(bounds, "p", scale, values)
  }
  bounds <- bounds_on(studies, scale)
  values <- lapply(bounds[c("p", "adjusted")], p_and_log, if (scale == "p") "p" else "log", "p")
  if (scale == "p" && has_tiny(bounds$p)) {
    read_logs <- function(column, arg) shaped_like(p_and_log(column, "p", arg)$log_p, column)
    exact <- bounds_on(as_number_matrix(p, "p", read_logs), "log")
    values <- Map(restore_tiny, values, exact[c("p", "adjusted")])
  }
  columns <- list(
    id = rownames(studies) %||% seq_len(nrow(studies)),
    u_max = as.integer(bounds$u_max),
    p = values$p$p,
    p_adjusted = values$adjusted$p,
    log_p = values$p$log_p,
    log_p_adjusted = values$adjusted$log_p
  )
  known <- studies_family(studies, scale, settings)$facts
  facts <- with_size(new_family(new_table(values$p), known), n)$facts
  header <- bounds_header(
    columns$u_max,
    ncol(studies),
    method,
    alpha,
    facts,
    signed = !is.null(sign)
  )
  warn_about(facts, "discoveries")
  new_report(
    columns,
    "selinf_replicability",
    header,
    strongest = strongest_features(columns, studies, scale)
  )
}

bounds_header <- function(u_max, studies, method, alpha, facts, signed) {
  tally <- tabulate(u_max[which(u_max > 0)])
  bounded <- sprintf("%d with u_max = %d", tally, seq_along(tally))[tally > 0]
  found <- counted(sum(tally), "discovery", "discoveries")
  among <- paste(
    family_counted(facts$size, facts, "feature"),
    "in",
    counted(studies, "study", "studies")
  )
  name <- sub("(.)", "\\U\\1", method$name, perl = TRUE)
  c(
    sprintf("%s among %s, by %s conjunctions at %s", found, among, name, format(alpha)),
    if (sum(tally) > 0) paste0("Discoveries by their bound: ", listed(bounded, "and"), "."),
    paste("Guarantee:", replication_guarantee(method, alpha, facts)),
    if (!signed) "Effects of opposite sign count alike. `sign` gives the directional test.",
    if (anyNA(u_max)) sprintf("%s left out of the family.", counted(sum(is.na(u_max)), "empty row"))
  )
}

# What the plot needs: each study's p-value for the strongest discoveries.
strongest_features <- function(columns, studies, scale) {
  found <- which(columns$u_max > 0)
  rows <- utils::head(found[order(-columns$u_max[found], columns$log_p[found])], 200)
  list(
    id = columns$id[rows],
    u_max = as.double(columns$u_max[rows]),
    studies = colnames(studies) %||% seq_len(ncol(studies)),
    log_p = matrix(p_and_log(studies[rows, ], scale, "p")$log_p, length(rows), ncol(studies))
  )
}
