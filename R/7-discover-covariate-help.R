#' Find more with a covariate
#'
#' Some tests have more power than others, and something that is known beforehand often says which:
#' a gene's mean count, or a variant's frequency. `discover(x, covariate = )` and [p_adjust()] learn
#' a weight for each test from such a covariate, by cross-weighting (Ignatiadis and Huber 2021). The
#' method needs no seed, and the adjusted p-values do not depend on the level. It works with BH,
#' STS, Bonferroni and BY.
#'
#' @section What the covariate must satisfy:
#' Given the covariates, each null p-value must still be uniform, or larger. A sample size
#' qualifies. So does a row's overall mean or standard deviation, where groups are compared, but not
#' where one sample or differences within pairs are tested against zero. The estimate, the statistic
#' and the standard error of a t test never qualify, and a covariate that is plainly one of them is
#' refused. `plot(hits, "strata")` shows the p-values by stratum: each histogram should be flat on
#' its right. Moderated t tests cannot take the standard deviation either, since their null p-values
#' depend on it (Bourgon, Gentleman and Huber 2010).
#'
#' BH and STS then control the FDR if each null p-value is independent of all the others. For
#' Bonferroni and BY it is enough that the folds are independent. Tests that are correlated *along*
#' the covariate, as variants are along the genome, can double the FDR or worse. Give their blocks,
#' such as chromosomes, as `folds`.
#'
#' Every test of the family must be present, with its covariate.
#'
#' @section Method:
#' 1. The \eqn{m} tests are sorted by the covariate and dealt into ten folds, unless `folds` gives
#'    them. If it gives over 100 blocks, they are dealt into 100 folds. The tests are also divided
#'    into strata. For a factor these are its levels, up to 1,000. Otherwise they are from 2 to 100
#'    equal ranges of ranks, each with at least 50 tests if there are enough.
#' 2. For fold \eqn{k}, BH at 0.5 rejects \eqn{r} of the other folds' \eqn{m'} tests, and
#'    \eqn{\tau_k = \min(1/2, (r + 1) / (2 m'))}.
#' 3. In those other folds, each stratum has a share \eqn{f} of p-values at or below \eqn{\tau_k}.
#'    The shares are smoothed across strata, and cross-validation over the same folds chooses how
#'    much.
#' 4. The weights follow \eqn{\max(f - \tau_k, 0)^{1.25}}, with a floor of 0.05 and a mean of 1 in
#'    the fold. STS divides them by the fold's weighted estimate of the share of nulls.
#' 5. The procedure runs on \eqn{p / w}. BH and STS reject no p-value above the least \eqn{\tau_k}.
#'
#' @section Why the FDR holds:
#' The published proof fixes \eqn{\tau}, whereas here it adapts. A rejected p-value is at most every
#' \eqn{\tau_k}, so it is among the \eqn{r} that BH rejects in step 2 for every fold but its own.
#' Setting it to zero therefore leaves every \eqn{\tau_k}, every count, every weight and the number
#' of discoveries unchanged. Let \eqn{w_i} be the weight of test \eqn{i} and \eqn{R_i} the number of
#' discoveries, when \eqn{p_i} is set to zero. Both are independent of \eqn{p_i}, so null \eqn{i}
#' adds at most \eqn{E(\Pr(p_i \le \alpha w_i R_i / m) / R_i) \le \alpha E(w_i) / m} to the FDR.
#'
#' For BH, a fold's weights do not depend on its own p-values and have mean 1, so the \eqn{w_i} sum
#' to \eqn{m}. STS adds a fold's largest weight to the sum of the weights of its tests with
#' \eqn{p > 1/2}, divides the total by half the fold's size, and divides the fold's weights by the
#' result. Given the other folds, that divisor is the weighted form of Storey's estimate, under
#' which the expected \eqn{w_i} of the fold's nulls sum to at most the fold's size (Ignatiadis and
#' Huber 2021).
#'
#' @section The result:
#' The result's table gains `weight` and `fold`, and the field `n_unweighted` counts what the
#' procedure finds without the covariate. With a covariate, FCR intervals and random-effect
#' posteriors have no proven guarantee, since the covariate may carry information about the effects.
#' `confint(hits, method = "FCR_BY")` does have a guarantee.
#' @references Bourgon R, Gentleman R, Huber W (2010). Independent filtering increases detection
#'   power for high-throughput experiments. *PNAS* 107, 9546-9551.
#'
#'   Ignatiadis N, Huber W (2021). Covariate powered cross-weighted multiple testing.
#'   *Journal of the Royal Statistical Society B* 83, 720-751.
#' @examples
#' set.seed(1)
#' depth <- rexp(5000)
#' z <- rnorm(5000, 2.5 * sqrt(depth) * (runif(5000) < 0.2))
#' hits <- discover(data.frame(depth, p = 2 * pnorm(-abs(z))), covariate = "depth")
#' print(hits, n = 3)
#' plot(hits, "weights")
#' plot(hits, "strata")
#' @name covariates
NULL
