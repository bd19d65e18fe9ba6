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
  settings <- conjunction_settings(studies, seq_len(ncol(studies)), method, weights, sign, missing)
  bounds_on <- function(values, scale) {
    native(
      rs_lower_bounds(
        values,
        scale,
        nrow(studies),
        settings$method,
        settings,
        check_family_size(n),
        alpha
      ),
      "p",
      scale
    )
  }
  bounds <- bounds_on(studies, scale)
  values <- lapply(bounds[c("p", "adjusted")], p_and_log, if (scale == "p") "p" else "log", "p")
  if (scale == "p" && has_tiny(bounds$p)) {
    logs <- as_number_matrix(p, "p", function(column, arg) {
      shaped_like(p_and_log(column, "p", arg)$log_p, column)
    })
    values <- Map(restore_tiny, values, bounds_on(logs, "log")[c("p", "adjusted")])
  }
  if (is.null(n)) {
    warn_if_thresholded(values$p$p)
  }
  found <- which(bounds$u_max > 0)
  tally <- tabulate(bounds$u_max[found])
  bounded <- sprintf("%d with u_max = %d", tally, seq_along(tally))
  header <- c(
    sprintf(
      "%s among %s in %s, by %s conjunctions at %s",
      counted(length(found), "discovery", "discoveries"),
      counted(bounds$n, "feature"),
      counted(ncol(studies), "study", "studies"),
      sub("(.)", "\\U\\1", settings$method, perl = TRUE),
      format(alpha)
    ),
    if (length(found) > 0) {
      paste0("Discoveries by their bound: ", listed(bounded[tally > 0], "and"), ".")
    },
    paste(
      sprintf(
        "Guarantee: the expected share of bounds that are too high is at most %s,",
        format(alpha)
      ),
      sprintf(
        "for independent features and studies that are %s.",
        study_assumptions[[settings$method]]
      )
    ),
    if (is.null(sign)) "Effects of opposite sign count alike. `sign` gives the directional test.",
    if (anyNA(bounds$u_max)) {
      sprintf("%s left out of the family.", counted(sum(is.na(bounds$u_max)), "empty row"))
    }
  )
  id <- rownames(studies) %||% seq_len(nrow(studies))
  strongest <- utils::head(found[order(-bounds$u_max[found], values$p$log_p[found])], 200)
  new_report(
    list(
      id = id,
      u_max = as.integer(bounds$u_max),
      p = values$p$p,
      p_adjusted = values$adjusted$p,
      log_p = values$p$log_p,
      log_p_adjusted = values$adjusted$log_p
    ),
    "selinf_replicability",
    header,
    strongest = list(
      id = id[strongest],
      u_max = bounds$u_max[strongest],
      studies = colnames(studies) %||% seq_len(ncol(studies)),
      log_p = matrix(
        p_and_log(studies[strongest, ], scale, "p")$log_p,
        length(strongest),
        ncol(studies)
      )
    )
  )
}
