#' When a result has no guarantee
#'
#' A guarantee, such as that at most 5% of the discoveries are false on average, rests on the input
#' as much as on the method. Where the input contradicts it, the call warns with class
#' `selinf_warning_no_guarantee`, and the printout gives the reason and the way out in the
#' guarantee's place. What is known stays with a result through `subset()`, [saveRDS()] and any
#' selinf function that takes it next.
#'
#' | Input | Withheld for | Way out |
#' |---|---|---|
#' | Only the top rows, or rows picked by effect size | All | Give every row, or `n` |
#' | Only the terms that overlap a gene list, as from Enrichr | All | Count all the terms in `n` |
#' | Several kinds of test, with no main one | All | Keep the rows of one |
#' | Rows picked from several results, and bound together | All | Give `n` |
#' | Weights, or groups in `by`, that are made from the results | All | Use what was known before |
#' | Weights that are rescaled on a partial family | All | `rescale = FALSE` |
#' | P-values of 0 that come from rounding or permutations | All | Give exact p-values |
#' | Welch's or a tied test, on very unequal groups | All | [discover_resampled()] |
#' | A variance as the `covariate` of moderated tests | All | Plain t tests |
#' | A position as `covariate`, without `folds` | All | Give the chromosomes as `folds` |
#' | Totals where cells belong, in [fisher_tests()] | Tests | Give the four cells |
#' | Shrunken estimates, as from `lfcShrink()` | Effect sizes | Give the raw ones |
#' | t statistics whose `df` cannot be recovered | Effect sizes | Add a column `df` |
#' | Studies that list only their hits | Replication | `missing = "one"` |
#' | Only the best features, in [discover_replicated()] | Replication | Give every feature |
#' | Ratios as `sign` | Replication | Give their logs |
#'
#' Pairwise contrasts have a guarantee only under the methods that are proven for them, and F tests
#' have none about signs.
#'
#' @section Partial tables:
#' A stated `n` always wins. Otherwise a table's own adjusted column \eqn{a} is the best witness.
#' With 2% or its rounding allowed, the first of these that applies decides:
#'
#' 1. \eqn{a} is a method of [p_adjust()] on these rows. The table is whole.
#' 2. \eqn{a} is Bonferroni's or Holm's adjustment for more tests. That size is used.
#' 3. \eqn{a} does not rise with p, or is nowhere above BH's values, or is a steady multiple of p
#'    within Bonferroni's, as maxT's is. It shows nothing.
#' 4. The table is partial, and the largest \eqn{a_{(i)} i / p_{(i)}} bounds its size from below.
#'    That bound is used, with no guarantee. BH then finds nothing that the column itself does not.
#'
#' A size from step 2 is only a bound where the table stacks several analyses, since each may have
#' been adjusted apart. A column such as `cluster` shows that, as do ids that repeat and p-values
#' that rise in runs. Use `by`, or give `n`.
#'
#' If that column does not decide, these signs withhold the guarantee:
#'
#' * The p-values crowd against a threshold, or the estimates avoid zero.
#' * Another column of p-values stops short, as when a tool has cut its table by another test. A
#'   column whose name speaks of another sample, such as `p_discovery`, is no sign.
#' * An adjusted column is too far above its p-values. Under BH, at most a share \eqn{s} of the rows
#'   have \eqn{p / a \le s}, in a whole table and in any pool of them. Half as many again is a sign.
#' * An enrichment table has terms with one gene of the list, but none with no gene.
#'
#' A few strong tests can be a whole family, so a small table that was cut may pass unnoticed. So
#' may one that has lost the column by which it was cut, or cut tables that are pooled with whole
#' ones. If a whole table is taken for a part, give its number of tests as `n`.
#'
#' @examples
#' top <- head(prostate[order(prostate$p), c("id", "p")], 10)
#' suppressWarnings(discover(top))
#' discover(top, n = nrow(prostate))
#' @name selinf-guarantees
NULL
