#' The terms, in plain words
#'
#' What the words in selinf's printouts and help pages mean. `vignette("choosing")` helps to pick an
#' error rate and a method.
#'
#' @section Tests:
#' * The **family** is every test that could have been reported: all the genes, or all the outcomes
#'   of a trial, and not only those that looked good. Its size is `n`.
#' * A test is **null** if there is no real effect. \eqn{\pi_0} (`pi0`) is the share of such tests.
#' * A **discovery** is a test that is reported, or *rejected*. It is **false** if the test is null.
#' * A test's **adjusted p-value** is the smallest `alpha` at which it would be a discovery.
#'
#' @section Error rates:
#' Each rate is an average over repeats of the whole study, so a single list of discoveries can do
#' better or worse.
#'
#' | Term | In full | At 0.05, it says that |
#' |---|---|---|
#' | FDR | False discovery rate | On average, at most 5% of the discoveries are false |
#' | FWER | Family-wise error rate | At most 5% of studies report any false discovery |
#' | PCER | Per-comparison error rate | Each null test has a 5% chance to pass: no correction |
#' | FCR | False coverage rate | On average, at most 5% of the reported intervals miss |
#' | q-value | | An estimated 5% of this test and all stronger ones are null |
#' | local fdr | Local false discovery rate | This one test has an estimated 5% chance to be null |
#' | lfsr | Local false sign rate | This effect has a 5% chance to be zero or of opposite sign |
#'
#' The **FDP**, or false discovery proportion, is the share of false discoveries in one list. The
#' **pFDR** is the average FDP over only the studies that find something. A guarantee is
#' **asymptotic** if it is proven only for very many tests.
#'
#' @section How tests depend on each other:
#' * **Independence**: one test's noise says nothing about another's.
#' * **Positive dependence**: a small p-value in one test makes small ones in the others no less
#'   likely. The exact condition is called PRDS: see [p_adjust()].
#' * **Any dependence**: nothing is assumed, at some cost in discoveries.
#'
#' @section Effect sizes:
#' * The **winner's curse**: estimates that were picked for being large are, on average, too large.
#' * A **prior** describes the true effects of the whole family. A **posterior** is what can be said
#'   of one effect, given the prior and its estimate.
#' * An estimate is **shrunken** if it has been pulled towards zero, as a posterior mean is.
#' * A **Wald** p-value is one that comes from `estimate / se`.
#'
#' @section Replication:
#' * A **feature** is what each study tests: a gene, a variant or an outcome.
#' * A feature **replicates** if it has an effect in at least `u` studies, where `u` is 2 or more.
#'   The test of that is a **partial conjunction**. A meta-analysis does not show replication, since
#'   one study alone can make it significant.
#'
#' @name selinf-terms
NULL
