#' Adjust p-values for multiple testing
#'
#' A faster and stricter [stats::p.adjust()], with eight more methods, weights and the log scale. An
#' adjusted p-value is the smallest level at which the procedure rejects that test.
#'
#' @section Methods:
#' Sort the \eqn{m} p-values, and let \eqn{k = m + 1 - i} at rank \eqn{i}. At level \eqn{a}, a
#' step-up procedure rejects up to the last rank whose p-value is at or below its critical value. A
#' step-down procedure stops at the first rank whose p-value is above its critical value.
#'
#' | Method | Critical value | Guarantee |
#' |---|---|---|
#' | `bonferroni` | \eqn{a / m} | FWER, any dependence |
#' | `holm` | step-down, \eqn{a / k} | FWER, any dependence |
#' | `hochberg` | step-up, \eqn{a / k} | FWER, PRDS |
#' | `hommel` | closed testing with Simes's test | FWER, PRDS |
#' | `sidak` | \eqn{1 - (1 - a)^{1/m}} | FWER, independence |
#' | `sidak_sd` | step-down, \eqn{1 - (1 - a)^{1/k}} | FWER, independence |
#' | `BH`, `fdr` | step-up, \eqn{i a / m} | FDR, PRDS |
#' | `BY` | BH at \eqn{a / (1 + 1/2 + \dots + 1/m)} | FDR, any dependence |
#' | `BL` | step-down, \eqn{1 - (1 - \min(1, m a / k))^{1/k}} | FDR, independence |
#' | `ABH` | if BH rejects any, BH at \eqn{a m / m_0} | none proven |
#' | `BKY` | BH at \eqn{a' m / (m - r)} | FDR, independence |
#' | `GBS` | step-down, \eqn{a i / (k + a i)} | FDR, independence |
#' | `STS` | step-up, \eqn{\min(\lambda, i a / m_0)} | FDR, independence |
#' | `BR` | step-up, \eqn{\min(\lambda, (1 - \lambda) a i / k)} | FDR, independence |
#' | `none` | \eqn{a} | per comparison only |
#'
#' For ABH, go up the ranks until the slope \eqn{(1 - p_{(i)}) / k} first falls. Then \eqn{m_0} is
#' one more than the whole part of that slope's reciprocal, and at most \eqn{m}.
#'
#' For BKY, \eqn{a' = a / (1 + a)}, and \eqn{r} is the number that BH rejects at \eqn{a'}.
#'
#' For STS, \eqn{m_0} is \eqn{(1 + W) / (1 - \lambda)}, where \eqn{W} is the number of p-values
#' above \eqn{\lambda}. BR is usually run with `lambda` equal to the level. The values for BKY are
#' exact, and are what economists call sharpened q-values. The adaptive methods and BL can give an
#' adjusted value below the raw one.
#'
#' PRDS, positive regression dependence, covers independent tests and one-sided tests of positively
#' correlated normal statistics. It covers neither correlated two-sided tests nor pairwise
#' comparisons. For those, the case for BH rests on simulation and on partial results (Reiner-Benaim
#' 2007).
#'
#' @section Differences from `p.adjust()`:
#' BH, Holm, Hochberg and Bonferroni give exactly the same numbers, and BY and Hommel agree to
#' 1e-13. A value outside \[0, 1\] is an error, except for rounding noise (up to 1e-8 above, 1e-12
#' below), which is moved to 1 or 0. A factor is read by its labels, text that is not a number is an
#' error, and a matrix keeps its dimensions. A symmetric matrix gives a warning, since it counts
#' each test twice.
#'
#' @param p P-values: a vector, a matrix, text or a one-column table. Missing ones stay missing, and
#'   do not count.
#' @param method One of the methods below, or the beginning of its name, in any letter case.
#' @param n The size of the whole family, by default the number of p-values that are not missing.
#'   The tests that a larger `n` adds count as p-values of 1.
#' @param ... Must be empty.
#' @param weights Prior weights, chosen without looking at these p-values. Bonferroni, BH and BY run
#'   on `p / weights`, and Holm shares the level among the tests not yet rejected, in proportion to
#'   their weights. A test with weight 0 is never rejected. Weights with names are matched to the
#'   tests by name.
#' @param importance The worth \eqn{w} of each discovery, for BH. The critical values become the
#'   level times the share of the total weight up to each rank. That controls the weighted FDR,
#'   \eqn{E(\sum w V / \sum w R)}, and not the FDR.
#' @param rescale Both kinds of weight are rescaled to mean 1. When `n` adds tests you must choose:
#'   `TRUE` gives the added tests weight 1, and `FALSE` takes your weights as they are, as part of a
#'   set with mean 1 over all `n`.
#' @param covariate,folds A value for each test from which to learn weights, and any blocks of
#'   correlated tests: see [covariates].
#' @param lambda The tuning value of STS (0.5 by default) and of BR (0.05).
#' @param scale How p-values are written, in the input and in the result: `"p"`, `"log"`, `"log10"`
#'   or `"neg_log10"`.
#' @return The adjusted p-values, with the names and dimensions of `p`.
#' @references Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and
#' powerful approach to multiple testing. *Journal of the Royal Statistical Society B* 57, 289-300.
#'
#' Benjamini Y, Krieger AM, Yekutieli D (2006). Adaptive linear step-up procedures that control the
#' false discovery rate. *Biometrika* 93, 491-507.
#'
#' Genovese CR, Roeder K, Wasserman L (2006). False discovery control with p-value weighting.
#' *Biometrika* 93, 509-524.
#'
#' Meijer RJ, Krebs TJP, Goeman JJ (2019). Hommel's procedure in linear time. *Biometrical Journal*
#' 61, 73-82.
#'
#' Reiner-Benaim A (2007). FDR control by the BH procedure for two-sided correlated tests with
#' implications to gene expression data analysis. *Biometrical Journal* 49, 107-126.
#' @seealso [discover()] for a full result, and [adjust_methods()] for the source of each method.
#' @examples
#' p_adjust(c(0.0130, 0.0142, 0.0191, 0.1986), "BH")
#'
#' # The best ten of 400,000 tests
#' p_adjust(t2d$DGI, "BH", n = 400000)
#'
#' # Far below what a double can hold
#' p_adjust(c(5000, 12, 1), "holm", scale = "neg_log10")
#' @export
p_adjust <- function(
  p,
  method = "holm",
  n = NULL,
  ...,
  weights = NULL,
  importance = NULL,
  rescale = NULL,
  lambda = NULL,
  scale = "p",
  covariate = NULL,
  folds = NULL
) {
  check_no_dots(...)
  p <- as_numbers(p, "p")
  # match.arg() takes both of these to mean the first method.
  if (is.null(method) || identical(method, stats::p.adjust.methods)) {
    method <- "holm"
  }
  method <- check_method(method, stepwise_methods)
  scale <- check_scale(scale)
  procedure <- new_procedure(method, check_family_size(n), lambda)
  procedure <- with_weights(
    procedure,
    weights,
    importance,
    rescale,
    names(p) %||% if (NCOL(p) == 1) rownames(p)
  )
  if (!is.null(covariate) || !is.null(folds)) {
    procedure <- with_covariate(procedure, covariate, folds, as_family(p, scale = scale, arg = "p"))
    return(shaped_like(adjusted_with_covariate(procedure, p, scale), p))
  }
  adjusted <- run_procedure(procedure, p, scale, "p")$adjusted
  # As in p.adjust(), the values are taken to be what they are said to be.
  if (is.matrix(p)) {
    warn_about(with_checks(new_family(NULL), "matrix", p)$facts, "discoveries")
  }
  if (isTRUE(procedure$rescale)) {
    family <- new_family(new_table(p_and_log(p, scale, "p")), size_basis = "stated")
    warn_about(with_checks(family, "procedure", procedure)$facts, "discoveries")
  }
  shaped_like(adjusted, p)
}
