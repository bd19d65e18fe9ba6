#' selinf: multiple testing and selective inference
#'
#' selinf takes a family of tests to honest conclusions: which findings to report ([discover()]),
#' how large they really are ([confint()][confint.selinf_discoveries], [sabayes()]), and whether
#' they replicate ([discover_replicated()]). Start with `vignette("selinf")`. [selinf-terms]
#' explains the words.
#'
#' @section Conventions:
#' * `n` is the size of the whole family. It defaults to the number of tests that are not missing. A
#'   larger `n` acts as if the other tests had p-values of 1, and takes no more time or memory.
#' * `alpha` is an error level, and `level` a confidence level.
#' * Results are in input order, and a missing input gives a missing result.
#' * In tables, `p` is a plain probability and `log_p` its natural log, which can hold a p-value as
#'   small as 1e-5000.
#' * An argument with a value for each test is matched by name, if both it and the tests have names.
#' * No guarantee is printed that the input contradicts: see [selinf-guarantees].
#' * Results are plain R data, which [saveRDS()] stores whole.
#' * A result that is a data frame prints its guarantee above its first rows, as in
#'   `print(x, n = 5, digits = 4)`. That guarantee is for the whole result. `as.data.frame()`,
#'   `tidy()` and `rbind()` give plain data frames.
#' * Errors have class `selinf_error` and warnings `selinf_warning`, each with a more specific
#'   subclass.
#'
#' @section Memory:
#' Running out of memory is an error. It has the class `selinf_error_memory` in the compiled code,
#' and is R's own error elsewhere. Without a cap such as `ulimit -v`, Linux may kill the process
#' instead.
#'
#' @section Options:
#' * `selinf.threads`: the number of threads, from 1 to 1024. The default is the number of cores
#'   that R may use, limited by `SLURM_CPUS_PER_TASK`, `NSLOTS` and `OMP_THREAD_LIMIT`, and at most
#'   2 under `R CMD check`. Results are exactly the same on any number of threads. It is safe to
#'   fork, as [parallel::mclapply()] does, after using selinf.
#' * `selinf.progress`: whether a call shows a progress bar after two seconds. By default it does
#'   only in an interactive session.
#'
#' @examples
#' hits <- discover(prostate, alpha = 0.1)
#' hits
#' confint(hits)
#' @useDynLib selinf, .registration = TRUE
"_PACKAGE"

#' @importFrom generics tidy
#' @export
generics::tidy

#' @importFrom generics augment
#' @export
generics::augment

#' @importFrom generics glance
#' @export
generics::glance

# Stored in every result, so that a later release can tell which fields to expect.
format_version <- 3L

# ggplot2 supplies `.data`. Importing it would load rlang, which takes several times as long as
# loading selinf, and is otherwise needed only to raise a condition.
utils::globalVariables(".data")

`%||%` <- function(x, fallback) if (is.null(x)) fallback else x
