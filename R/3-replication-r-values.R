#' R-values: which findings did a follow-up study replicate?
#'
#' A primary study tests \eqn{n} features and passes \eqn{R_1} of them to a follow-up study. The
#' r-value of a feature is the least false discovery rate at which it can be said to have an effect
#' in both. With \eqn{c} the `primary_share`, it is the BH-style adjustment,
#' \eqn{\min_{j \ge i} Z_{(j)} / j}, of
#' \deqn{Z = \max(n p_1 / c, R_1 p_2 / (1 - c)).}
#' With `l00`, the r-value is the fixed point \eqn{x} of that formula when the first \eqn{c} is
#' replaced by \eqn{c / (1 - l_{00} (1 - (1 - c) x))}.
#'
#' Calling the features with r-values up to \eqn{\alpha} replicated keeps the FDR at or below
#' \eqn{\alpha}, if the primary p-values are independent and chose the follow-up by a stable rule,
#' such as a threshold. The follow-up p-values must be independent of each other and of the primary
#' study. They should test the direction that the primary study found.
#'
#' @param p1,p2 The p-values, in the primary and in the follow-up study, of all the features that
#'   were followed up. A feature that lacks either is missing, and does not count as followed up.
#'   Where both have names, they are matched by name.
#' @param n The number of features in the primary study.
#' @param primary_share The primary study's share of the error level, chosen in advance. It is one
#'   minus radjust's `c2`.
#' @param l00 A lower bound on the share of the `n` features that are null in both studies. 0.8 is
#'   usual for a GWAS.
#' @param dependence `"independent"`, or `"any_primary"` to allow any dependence within the primary
#'   study, which multiplies `n` by \eqn{1 + 1/2 + \dots + 1/n}.
#' @return The r-values, with the names of `p1`.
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
  p1 <- as_numbers(p1, "p1")
  primary <- p_and_log(p1, "p", "p1")$p
  follow_up <- follow_up_of(p1, p2)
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
    p1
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
