discrete_methods <- rbind(
  method_row("BHmidp", "FDR", unproven, "Heller and Gur (2011)"),
  method_row("BLmidp", "FDR", unproven, "Heller and Gur (2011)"),
  method_row("DBH", "FDR", unproven, "Heyse (2011)"),
  method_row("DBL", "FDR", "independence", "Heller and Gur (2011)"),
  do.call(
    rbind,
    lapply(
      c("HSD", "AHSD", "HSU", "AHSU"),
      method_row,
      "FDR",
      "independence",
      "Doehler, Durand and Roquain (2018)"
    )
  )
)

# The methods that sum over the supports, and those of them that have no adjusted p-values.
swept_methods <- setdiff(discrete_methods$method, c("BHmidp", "BLmidp"))
level_bound_methods <- c("HSU", "AHSU")

#' Adjust the p-values of discrete tests
#'
#' A replacement for `discreteMTP::p.discrete.adjust()`, with HSD, AHSD and Tarone's filter added,
#' and no quadratic cost. Under the null, a discrete p-value falls below \eqn{t} with a chance
#' \eqn{F_i(t)} that can be far less than \eqn{t}, which makes BH conservative. These methods use
#' the \eqn{F_i}.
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
#' | `HSU` | step-up over \eqn{t \le \tau} on \eqn{\sum F_i(t) / (1 - F_i(\tau)) \le \alpha k} | proven |
#' | `AHSU` | the same, over the \eqn{m - k + 1} largest terms | proven |
#'
#' \eqn{\tau} is the largest attainable \eqn{t} at which the mean of \eqn{F_i / (1 - F_i)} is at
#' most \eqn{\alpha}. So HSU and AHSU depend on the level, have no adjusted values, and are offered
#' only by [discover()].
#'
#' @section Differences from discreteMTP:
#' `n` takes effect: the tests that it adds count as continuous. A missing p-value keeps the
#' supports aligned. A p-value is matched to its support silently to seven digits, or to 1e-14, and
#' is otherwise an error. Support values within a relative 1e-10 count as equal, whereas
#' discreteMTP's results can turn on their last bit.
#'
#' @param p P-values, or a table from [fisher_tests()] or [binomial_tests()].
#' @param pCDF For a vector `p`, a list of each test's attainable p-values, in increasing order.
#' @param method One of the methods below, or `"none"`.
#' @param cutoff For DBH, DBL, HSD and AHSD, p-values above it are not considered, and get an
#'   adjusted value of 1. As in discreteMTP, the other methods ignore it. It is not needed for
#'   speed.
#' @param tarone A threshold, often `alpha`. The tests whose smallest attainable p-value exceeds it
#'   are first dropped from the family, and get an adjusted value of 1. That keeps any guarantee.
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
#' round(sapply(c("BH", "BHmidp", "DBH", "HSD"), function(m) p_discrete_adjust(tests, method = m)), 3)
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
  choices <- c("BH", "BL", setdiff(discrete_methods$method, level_bound_methods), "none")
  if (identical(method, setdiff(choices, c("HSD", "AHSD")))) {
    method <- "BH"
  }
  method <- check_choice(
    method,
    choices,
    "method",
    if (is_one_of(method, level_bound_methods)) "It depends on the level: use `discover()`."
  )
  cutoff <- check_number(cutoff, "cutoff", function(x) x >= 0 && x <= 1, "a number between 0 and 1")
  table <- as_tests(p, arg = "p")$table
  supports <- pCDF %||% table[["support"]]
  if (is.null(supports) && (!method %in% stepwise_names || !is.null(tarone))) {
    stop_required("pCDF")
  }
  located <- if (is.null(supports)) {
    table
  } else {
    on_supports(table$p, supports, if (is.null(pCDF)) "support" else "pCDF")
  }
  family <- after_tarone(located, tarone, family_size(n, count_present(table$p)))
  values <- discrete_values(family, method)
  adjusted <- if (method %in% swept_methods) {
    native(rs_discrete_adjust(values, family$supports, method, family$n, 1, cutoff))
  } else {
    p_adjust(values, sub("midp", "", method, fixed = TRUE), family$n)
  }
  adjusted[family$dropped] <- 1
  if (is.data.frame(p)) adjusted else shaped_like(adjusted, p)
}

after_tarone <- function(located, tarone, n) {
  if (!is.null(tarone)) {
    tarone <- check_number(tarone, "tarone", function(x) x > 0 && x <= 1, "a number in (0, 1]")
  }
  dropped <- if (is.null(tarone)) integer() else which(located$least > tarone * (1 + 1e-10))
  c(located, list(dropped = dropped, n = n - length(dropped)))
}

# What a method ranks, with the dropped tests missing.
discrete_values <- function(family, method) {
  replace(family[[if (endsWith(method, "midp")) "mid_p" else "p"]], family$dropped, NA)
}
