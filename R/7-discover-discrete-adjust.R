#' Adjust the p-values of discrete tests
#'
#' A test on small counts can give only a few p-values, and many such tests could never be
#' significant. These methods allow for that, and so find more than BH does.
#'
#' This function replaces `discreteMTP::p.discrete.adjust()`. It adds HSD, AHSD and Tarone's filter,
#' and its running time is not quadratic. Under the null, a discrete p-value falls below \eqn{t}
#' with a chance \eqn{F_i(t)} that can be far less than \eqn{t}, which makes BH conservative. These
#' methods use the \eqn{F_i}.
#'
#' At rank \eqn{k} of \eqn{m}, with \eqn{t = p_{(k)}}:
#'
#' | Method | Adjusted value or rule | FDR under independence |
#' |---|---|---|
#' | `BH`, `BL` | As [p_adjust()] | proven |
#' | `BHmidp`, `BLmidp` | The same on mid-p values | not proven |
#' | `DBH` | step-up on \eqn{\sum F_i(t) / k} | not proven |
#' | `DBL` | step-down on \eqn{(m - k + 1) / m \cdot (1 - \prod_{i \ge k} (1 - F_i(t)))} | proven |
#' | `HSD` | step-down on \eqn{\sum F_i(t) / (1 - F_i(t)) / k} | proven |
#' | `AHSD` | the same, over the \eqn{m - k + 1} largest terms | proven |
#' | `HSU` | step-up on \eqn{\sum F_i(t) / (1 - F_i(\tau)) / k}, for \eqn{t \le \tau} | proven |
#' | `AHSU` | the same, over the \eqn{m - k + 1} largest terms | proven |
#'
#' \eqn{\tau} is the largest attainable \eqn{t} at which the mean of \eqn{F_i / (1 - F_i)} is at
#' most \eqn{\alpha}. So HSU and AHSU depend on the level, have no adjusted values, and are offered
#' only by [discover()].
#'
#' @section Differences from discreteMTP:
#' `n` takes effect: the tests that it adds count as continuous. A test's support is the set of
#' p-values that it can give. A missing p-value does not put the later tests out of step with their
#' supports. A p-value is silently matched to a value of its support that agrees to seven digits or
#' to within 1e-14. If there is no such value, that is an error. Support values within a relative
#' 1e-10 count as equal, whereas discreteMTP's results can depend on the last binary digit of those
#' values.
#'
#' @param p P-values, or a table from [fisher_tests()] or [binomial_tests()].
#' @param pCDF For a vector `p`, a list of each test's attainable p-values, in increasing order.
#' @param method One of the methods below, or `"none"`.
#' @param cutoff For DBH, DBL, HSD and AHSD, p-values above this value are not considered, and get
#'   an adjusted value of 1. As in discreteMTP, the other methods ignore it. You do not need to
#'   lower it for speed.
#' @param tarone A threshold, often `alpha`. The tests whose smallest attainable p-value exceeds it
#'   are first dropped from the family, and get an adjusted value of 1. The method keeps whatever
#'   guarantee it has.
#' @inheritParams p_adjust
#' @return The adjusted p-values, with the names of `p`.
#' @references Heller R, Gur H (2011). False discovery rate controlling procedures for discrete
#'   tests. arXiv:1112.4627.
#'
#'   Doehler S, Durand G, Roquain E (2018). New FDR bounds for discrete and heterogeneous tests.
#'   *Electronic Journal of Statistics* 12, 1867-1900.
#'
#' Heyse JF (2011). A false discovery rate procedure for categorical data. In *Recent Advances in
#' Biostatistics*, 43-58. World Scientific.
#'
#' Tarone RE (1990). A modified Bonferroni method for discrete data. *Biometrics* 46, 515-522.
#' @examples
#' tests <- fisher_tests(hospitals, "less")
#' methods <- c("BH", "BHmidp", "DBH", "HSD")
#' round(sapply(methods, function(method) p_discrete_adjust(tests, method = method)), 3)
#' @export
p_discrete_adjust <- function(
  p,
  pCDF = NULL, # nolint: object_name_linter.
  method = "BH",
  cutoff = 1,
  n = NULL,
  ...,
  tarone = NULL
) {
  check_no_dots(...)
  if (missing(p)) {
    stop_required("p")
  }
  method <- check_adjusting_method(method)
  cutoff <- check_number(cutoff, "cutoff", function(x) x >= 0 && x <= 1, "a number between 0 and 1")
  family <- as_family(p, arg = "p")
  table <- family$table
  # As in p_adjust(), bare p-values are taken to be the whole family.
  if (is_table(p)) {
    family <- with_size(family, n)
  }
  needs_supports <- method$swept || method$mid_p || !is.null(tarone)
  size <- family_size(n %||% family$facts[["size"]], count_present(table$p))
  tests <- after_tarone(located_tests(table, pCDF, needs_supports), tarone, size)
  values <- discrete_values(tests, method)
  adjusted <- if (method$swept) {
    native(rs_discrete_adjust(values, tests$supports, method$formula, tests$n, 1, cutoff))
  } else {
    p_adjust(values, method$formula, tests$n)
  }
  adjusted[tests$dropped] <- 1
  warn_about(family$facts, "discoveries")
  if ((is_table(p) && !is.matrix(p)) || is.data.frame(p)) adjusted else shaped_like(adjusted, p)
}

check_adjusting_method <- function(name) {
  offered <- c(methods_with("discrete_mtp"), methods_with("any_level", discrete_methods))
  # discreteMTP's default is the list of all its methods, which means the first.
  if (
    is.character(name) &&
      length(name) > 1 &&
      setequal(name, names(methods_with("discrete_mtp", offered)))
  ) {
    name <- name[1]
  }
  level_bound <- setdiff(names(discrete_methods), names(offered))
  advice <- if (is_one_of(name, level_bound)) "It depends on the level: use `discover()`."
  check_method(name, offered, advice = advice)
}

located_tests <- function(table, supports, required) {
  if (!is.null(supports)) {
    return(on_supports(table$p, paired_with(supports, table$id, "pCDF"), "pCDF"))
  }
  if (!is.null(table[["support"]])) {
    return(on_supports(table$p, table$support, "support"))
  }
  if (required) stop_required("pCDF") else table
}

after_tarone <- function(located, tarone, n) {
  if (!is.null(tarone)) {
    tarone <- check_number(tarone, "tarone", function(x) x > 0 && x <= 1, "a number in (0, 1]")
  }
  dropped <- if (is.null(tarone)) integer() else which(located$least > tarone * (1 + 1e-10))
  c(located, list(dropped = dropped, n = n - length(dropped)))
}

# The p-values or mid-p values that a method ranks, with NA for the tests that were dropped.
discrete_values <- function(tests, method) {
  replace(tests[[if (method$mid_p) "mid_p" else "p"]], tests$dropped, NA)
}
