#' When a guarantee is conditional or withheld
#'
#' A guarantee, such as that at most 5% of the discoveries are false on average, rests on the input
#' as much as on the method. So selinf checks the input, and `glance()$status` says what came of it:
#'
#' * `"proven"`: the method's guarantee holds under the assumption that is printed.
#' * `"conditional"`: it also rests on something that only you can know, which the printout names.
#' * `"unproven"`: the method has no proven guarantee for such tests.
#' * `"withheld"`: the input contradicts it. The call warns with class
#'   `selinf_warning_no_guarantee`, and the printout gives the reason and the way out.
#'
#' `summary()$checks` lists the checks that ran. What is known stays with a result through
#' `subset()`, [saveRDS()] and any selinf function that takes it next.
#'
#' | Input | Withheld for | Way out |
#' |---|---|---|
#' | Only the top rows, or rows picked by effect size | All | Give every row, or `n` |
#' | Only the terms that overlap a gene list, as from Enrichr | All | Count all the terms in `n` |
#' | Each row the best of many, as a gene's least p-value | All | Give every row, or `n` |
#' | A fit from `step()` or `stepAIC()` | All | Split the sample |
#' | Correlations with each pair in both orders | All | Keep each pair once |
#' | Several kinds of test, with no main one | All | Keep the rows of one |
#' | Rows picked from several results, and bound together | All | Give `n` |
#' | Weights, groups or families that are made from the results | All | Use what was known before |
#' | Weights that are rescaled on a partial family | All | `rescale = FALSE` |
#' | Zeros from permutations, or from rounding that matters | All | Give exact p-values |
#' | Welch's or a tied test, on very unequal groups | All | [discover_resampled()] |
#' | A variance as the `covariate` of moderated tests | All | Plain t tests |
#' | A position as `covariate`, without `folds` | All | Give the chromosomes as `folds` |
#' | Totals where cells belong, in [fisher_tests()] | Tests | Give the four cells |
#' | Shrunken estimates, as from `lfcShrink()` | Effect sizes | Give the raw ones |
#' | Each gene's best variant, as from tensorQTL | Effect sizes | Use other samples |
#' | t statistics whose `df` cannot be recovered | Effect sizes | Add a column `df` |
#' | Studies that list only their hits | Replication | `missing = "one"` |
#' | Only the best features, in [discover_replicated()] | Replication | Give every feature |
#' | Ratios as `sign` | Replication | Give their logs |
#'
#' Pairwise contrasts have a guarantee only under the methods that are proven for them, and F tests
#' have none about signs. Only the fit itself shows that it was chosen stepwise, and its `summary()`
#' or `anova()` does not.
#'
#' @section Is the table the whole family?:
#' Ten strong tests and the best ten of a million can be the same ten numbers, so no check can
#' always tell. A stated `n` always wins, and so does what a fit or a result has recorded. Otherwise
#' the first of these that applies decides.
#'
#' 1. **The rows were picked from a table of selinf's own**, and a blind choice would be as strong
#'    less than once in 1,000 times. They take that table's size.
#' 2. **An adjusted column is Bonferroni's or Holm's for more tests.** That size is used. If a
#'    column such as `cluster`, or names that repeat, show that several analyses were stacked, it is
#'    only a bound: use `by`, or give `n`.
#' 3. **An adjusted column \eqn{a} behaves as BH's, and rows are lost.** The largest
#'    \eqn{a_{(i)} i / p_{(i)}} bounds the size from below, and that bound is used with no
#'    guarantee. A steady multiple of p, or an FDR from permutations, shows nothing.
#' 4. **The weak end is cut.** Noise blurs the smallest \eqn{|z|} of a whole family, and a cut
#'    leaves them sharp. One test looks for that in the p-values, in the sizes of the estimates, and
#'    in any other column of p-values that is not named for another sample, as `p_discovery` is. It
#'    withholds the guarantee, and changes no number.
#' 5. **Rows are lost, but the weak p-values lie flat up to 1**, as after a filter on mean
#'    expression. The table is a family of its own, on the condition that the filter was blind to
#'    the results.
#' 6. **No test is weak**: five or more p-values are all at most 0.1, or fewer are all at most
#'    0.001. The condition is that there were no more. The printout says how many more there could
#'    have been, and so does `summary()$n_limit`.
#'
#' The test for a cut doubts at most 1% of whole families, and catches nine in ten lists of the top
#' 20 or more of a large family with few effects. Shorter lists, and lists of real effects that vary
#' widely, get the condition of step 6. A milder cut of a short table, such as the best 10 of 60 or
#' the 30 largest estimates of 200, can pass unnoticed. And t tests on 2 or 3 df that are all strong
#' can look cut. In either case, give the number of all the tests as `n`.
#'
#' Markers of clusters, from Seurat or scanpy, have a condition too: the clusters must not come from
#' the same data.
#'
#' @examples
#' top <- head(prostate[order(prostate$p), c("id", "p")], 10)
#' suppressWarnings(discover(top))
#' discover(top, n = nrow(prostate))
#' discover(c(0.001, 0.002, 0.004, 0.009, 0.012, 0.018, 0.021, 0.034, 0.041, 0.048), "holm")
#' @name selinf-guarantees
NULL
