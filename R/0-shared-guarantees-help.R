#' When a guarantee is conditional or withheld
#'
#' A guarantee, such as that at most 5% of the discoveries are false on average, rests on the input
#' as much as on the method. So selinf checks the input, and `glance()$status` gives the outcome:
#'
#' * `"proven"`: the method's guarantee holds under the assumption that is printed.
#' * `"conditional"`: the guarantee also rests on something that only you can know, which the
#'   printout names.
#' * `"unproven"`: the method has no proven guarantee for such tests.
#' * `"withheld"`: the input contradicts the guarantee. The call warns with class
#'   `selinf_warning_no_guarantee`, and the printout gives the reason and the way out.
#'
#' `summary()$checks` lists the checks that ran. Their findings stay with a result through
#' `subset()`, [saveRDS()] and any selinf function that takes it next. This table lists the inputs
#' for which a guarantee is withheld, and which results lose it.
#'
#' | Input | Withheld for | Way out |
#' |---|---|---|
#' | Only the top rows, or rows picked by effect size | All | Give every row, or `n` |
#' | Only the terms that overlap a gene list, as from Enrichr | All | Count all the terms in `n` |
#' | Each row is the best of many, such as a gene's top SNP | All | Give every row, or `n` |
#' | A fit from `step()` or `stepAIC()` | All | Split the sample |
#' | Correlations with each pair in both orders | All | Keep each pair once |
#' | Several kinds of test, with no main one | All | Keep the rows of one |
#' | Rows picked from several results, and bound together | All | Give `n` |
#' | Weights, groups or families that are made from the results | All | Use what was known before |
#' | Weights that are rescaled on a partial family | All | `rescale = FALSE` |
#' | P-values of 0 from permutations, or from rounding that matters | All | Give exact p-values |
#' | Welch's test, or many ties, in very unequal groups | All | [discover_resampled()] |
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
#' Pairwise contrasts have a guarantee only under the methods that are proven for them. F tests have
#' no guarantee about the signs of effects. Stepwise selection is detected only if you pass the fit
#' itself, because its `summary()` and `anova()` do not record it.
#'
#' @section Is the table the whole family?:
#' Ten strong tests and the best ten of a million can be the same ten numbers, so no check can
#' always tell whether rows were left out. If you give `n`, or a fit or a result has recorded the
#' number of tests, that number is used. Otherwise the first of these rules that applies decides.
#'
#' 1. **The rows were picked from a table of selinf's own**, and a random choice of rows would give
#'    results as strong less than once in 1,000 times. The size of the family is then that of the
#'    original table.
#' 2. **A column holds Bonferroni's or Holm's adjusted p-values for more tests than the table has.**
#'    That number of tests is used. If a column such as `cluster`, or names that repeat, show that
#'    several analyses were stacked, the number is only a lower bound: use `by`, or give `n`.
#' 3. **A column \eqn{a} looks like BH's adjusted p-values for more tests than the table has.** The
#'    family then has at least as many tests as the largest \eqn{a_{(i)} i / p_{(i)}}. That number
#'    is used, with no guarantee. A column that is a nearly constant multiple of p, or an FDR from
#'    permutations, is not taken as evidence.
#' 4. **The weakest results have been cut off.** In a whole family, noise makes the smallest
#'    \eqn{|z|} tail off gradually, but after a cut they stop sharply. A statistical test looks for
#'    such a stop in the p-values, in the sizes of the estimates, and in other columns of p-values,
#'    unless their names point to another sample, as `p_discovery` does. If it finds one, the
#'    guarantee is withheld, but no number changes.
#' 5. **Rows were removed, but the large p-values are spread evenly up to 1**, as after a filter on
#'    mean expression. The table counts as a family of its own, on the condition that the filter was
#'    blind to the results.
#' 6. **No test is weak**: there are five or more p-values and none is above 0.1, or there are fewer
#'    and none is above 0.001. The guarantee holds on the condition that no other tests were run.
#'    The printout and `summary()$n_limit` say how large the family could be before discoveries are
#'    lost.
#'
#' The test in rule 4 raises a false alarm for at most 1% of whole families. Given only the top 20
#' or more rows of a large family with few real effects, it detects the cut nine times in ten.
#' Shorter lists, and lists of real effects that vary widely, get the condition of rule 6. A milder
#' cut of a short table, such as the best 10 of 60 or the 30 largest estimates of 200, can pass
#' unnoticed. And t tests on 2 or 3 df that are all strong can look cut. In either case, give the
#' number of all the tests as `n`.
#'
#' For marker genes of clusters, from Seurat or scanpy, the guarantee holds only on the condition
#' that the clusters were not found from the same data.
#'
#' @examples
#' top <- head(prostate[order(prostate$p), c("id", "p")], 10)
#' suppressWarnings(discover(top))
#' discover(top, n = nrow(prostate))
#' discover(c(0.001, 0.002, 0.004, 0.009, 0.012, 0.018, 0.021, 0.034, 0.041, 0.048), "holm")
#' @name selinf-guarantees
NULL
