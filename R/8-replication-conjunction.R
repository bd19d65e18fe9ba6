#' Test that at least u studies have an effect
#'
#' A small combined p-value can come from one study alone. The partial conjunction p-value tests the
#' null that fewer than `u` of the \eqn{n} studies have an effect. It sets the \eqn{u - 1} smallest
#' p-values aside, and combines the \eqn{k = n - u + 1} others. With `u = 1` it is the usual
#' combined p-value.
#'
#' | Method | Combination | Valid for studies that are |
#' |---|---|---|
#' | `fisher` | \eqn{\Pr(\chi^2_{2k} \ge -2 \sum \log p)} | independent |
#' | `stouffer` | \eqn{1 - \Phi(\sum z / \sqrt{k})} | independent |
#' | `simes` | \eqn{\min_i k p_{(i)} / i} | positively dependent |
#' | `bonferroni` | \eqn{k p_{(1)}} | dependent in any way |
#'
#' No study is ever dropped because its p-value is extreme. So a p-value of 0 makes Fisher's result
#' 0, and a p-value of 1 makes Stouffer's result 1.
#'
#' With `weights`, the result is the largest p-value over all subsets of \eqn{k} studies. Fisher's
#' method then uses the exact distribution of \eqn{\prod p^w}, and stays accurate even when weights
#' are equal or close. The limits are 50 studies and 10,000 subsets.
#'
#' @param p A result of [align_studies()]. Or a matrix, data frame or file of p-values, with a row
#'   for each feature and a column for each study. A vector is one feature. A column `id` names the
#'   features.
#' @param u How many studies must have an effect: one value or several.
#' @param method One of the methods below.
#' @param weights A positive weight for each study, chosen in advance, for `"fisher"` and
#'   `"stouffer"`.
#' @param sign A matrix of the estimates, or of their signs, laid out like `p`. The two-sided `p`
#'   are then turned into one-sided ones, each direction is tested, and the result is twice the
#'   smaller of the two p-values. Effects of opposite sign then do not count as replication. Rows
#'   and columns with names are matched by name. A result of [align_studies()] supplies the signs if
#'   every study has them, and `FALSE` ignores them.
#' @param missing `"drop"` leaves a missing study out of its row, and `"one"` counts it as a p-value
#'   of 1.
#' @inheritParams p_adjust
#' @return A p-value for each feature, or a matrix with a column for each of several `u`. It is
#'   missing where fewer than `u` studies are present.
#' @references Benjamini Y, Heller R (2008). Screening for partial conjunction hypotheses.
#'   *Biometrics* 64, 1215-1222.
#' @seealso [replicability()], which chooses `u` for each feature.
#' @examples
#' studies <- t2d[c("id", "WTCCC1", "WTCCC2", "DGI", "Fusion")]
#' signif(partial_conjunction(studies, u = 1:4), 2)
#' @export
partial_conjunction <- function(
  p,
  u = 1,
  method = "fisher",
  ...,
  weights = NULL,
  sign = NULL,
  missing = "drop",
  scale = "p"
) {
  check_no_dots(...)
  studies <- as_studies(p, sign, missing, scale)
  p <- studies$p
  u <- check_numbers(
    u,
    "u",
    function(u) u %in% seq_len(ncol(p)),
    sprintf("be a whole number from 1 to %s, the number of studies", ncol(p))
  )
  if (length(u) > ncol(p)) {
    stop_argument("u", "at most one value for each study", u)
  }
  method <- check_method(method, conjunction_methods)
  settings <- conjunction_settings(studies, u, method, weights)
  scale <- studies$scale
  combined <- native(rs_conjunctions(p, scale, nrow(p), method$formula, settings, u), "p", scale, p)
  warn_about(studies_family(studies)$facts, "discoveries")
  if (length(u) == 1) {
    names(combined) <- rownames(p)
  } else {
    attributes(combined) <- list(
      dim = c(nrow(p), length(u)),
      dimnames = list(rownames(p), paste0("u", u))
    )
  }
  combined
}

conjunction_settings <- function(studies, u, method, weights) {
  weights <- if (!is.null(weights)) study_weights(weights, studies$p, u, method)
  c(study_settings(studies), list(weights = weights))
}

study_weights <- function(weights, p, u, method) {
  if (!method$weights) {
    allowed <- listed(quoted(names(methods_with("weights", conjunction_methods))), "and")
    stop_selinf("weights", sprintf("`weights` works with %s only.", allowed))
  }
  if (length(weights) != ncol(p)) {
    stop_length("weights", length(weights), ncol(p))
  }
  weights <- paired_with(weights, colnames(p), "weights")
  weights <- check_numbers(
    weights,
    "weights",
    function(w) w > 0 & is.finite(w),
    "be finite and positive"
  )
  weights <- weights / max(weights)
  refuse_first(weights < 1e-9, weights, "weights", "be at least 1e-9 of the largest", "limit")
  subsets <- max(choose(ncol(p), u - 1))
  if (subsets > 1e4 || ncol(p) > 50) {
    stop_selinf(
      "limit",
      sprintf(
        "Weighting %s studies takes %s subsets of them, and the limits are 50 and 10,000.",
        ncol(p),
        counted(subsets)
      ),
      "Leave out `weights`, or use `partial_conjunction()` with a smaller `u`."
    )
  }
  weights
}
