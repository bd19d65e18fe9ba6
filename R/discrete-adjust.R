discrete_methods <- rbind(
  method_row("BHmidp", "FDR", unproven, "Heller and Gur (2011)"),
  method_row("BLmidp", "FDR", unproven, "Heller and Gur (2011)"),
  method_row("DBH", "FDR", unproven, "Heyse (2011)"),
  method_row("DBL", "FDR", "independence", "Heller and Gur (2011)"),
  do.call(rbind, lapply(c("HSD", "AHSD", "HSU", "AHSU"), method_row, "FDR", "independence", "Doehler, Durand and Roquain (2018)"))
)

# The methods that sum over the supports, and those of them that have no adjusted p-values.
swept_methods <- setdiff(discrete_methods$method, c("BHmidp", "BLmidp"))
level_bound_methods <- c("HSU", "AHSU")

#' Adjust the p-values of discrete tests
#'
#' A replacement for `discreteMTP::p.discrete.adjust()`, with three more methods and without its quadratic cost. Under the null,
#' a discrete p-value falls below \eqn{t} with a chance \eqn{F_i(t)} that can be far less than \eqn{t}, which makes BH
#' conservative. These methods use the \eqn{F_i}.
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
#' \eqn{\tau} is the largest attainable \eqn{t} at which the mean of \eqn{F_i / (1 - F_i)} is at most \eqn{\alpha}. So HSU and
#' AHSU depend on the level, have no adjusted values, and are offered only by [discover()].
#'
#' @section Differences from discreteMTP:
#' `n` takes effect: the tests that it adds count as continuous. A missing p-value keeps the supports aligned. A p-value is
#' matched to its support silently to seven digits, or to 1e-14, and is otherwise an error.
#'
#' @param p P-values, or a table from [fisher_tests()] or [binomial_tests()].
#' @param pCDF For a vector `p`, a list of each test's attainable p-values, in increasing order.
#' @param method One of the methods below, or `"none"`.
#' @param cutoff For DBH, DBL, HSD and AHSD, p-values above it are not considered, and get an adjusted value of 1. As in
#'   discreteMTP, the other methods ignore it. It is not needed for speed.
#' @param tarone A threshold, often `alpha`. The tests whose smallest attainable p-value exceeds it are first dropped from the
#'   family, and get an adjusted value of 1. That keeps any guarantee.
#' @inheritParams p_adjust
#' @return The adjusted p-values, with the names of `p`.
#' @references Heller R, Gur H (2011). False discovery rate controlling procedures for discrete tests. arXiv:1112.4627.
#'
#'   Doehler S, Durand G, Roquain E (2018). New FDR bounds for discrete and heterogeneous tests. *Electronic Journal of
#'   Statistics* 12, 1867-1900.
#' @examples
#' tests <- fisher_tests(hospitals, "less")
#' round(sapply(c("BH", "BHmidp", "DBH", "HSD"), function(m) p_discrete_adjust(tests, method = m)), 3)
#' @export
p_discrete_adjust <- function(p, pCDF = NULL, # nolint: object_name_linter.
                              method = "BH", cutoff = 1, n = NULL, ..., tarone = NULL) {
  check_no_dots(...)
  if (missing(p)) stop_required("p")
  choices <- c("BH", "BL", setdiff(discrete_methods$method, level_bound_methods), "none")
  if (identical(method, setdiff(choices, c("HSD", "AHSD")))) method <- "BH"
  method <- check_choice(
    method, choices, "method", if (is_one_of(method, level_bound_methods)) "It depends on the level: use `discover()`."
  )
  cutoff <- check_number(cutoff, "cutoff", function(x) x >= 0 && x <= 1, "a number between 0 and 1")
  table <- as_tests(p, arg = "p")$table
  supports <- pCDF %||% table[["support"]]
  if (is.null(supports) && (!method %in% stepwise_names || !is.null(tarone))) stop_required("pCDF")
  located <- if (is.null(supports)) table else on_supports(table$p, supports, if (is.null(pCDF)) "support" else "pCDF")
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

# The p-values as they lie on their supports, with `mid_p` and the `least` attainable.
on_supports <- function(p, supports, arg) {
  if (!is.list(supports) || is.data.frame(supports)) stop_argument(arg, "a list with a vector for each test", supports)
  if (length(supports) != length(p)) stop_length(arg, length(supports), length(p))
  supports <- unclass(supports)
  located <- rs_locate(p, supports)
  # A support such as 1L is rare, so it is looked for only after a refusal.
  if (inherits(located, "selinf_failure")) {
    supports <- lapply(supports, function(support) if (is.integer(support)) as.double(support) else support)
    located <- rs_locate(p, supports)
  }
  c(native(located, arg), list(supports = supports))
}

stop_support <- function(kind, arg, position, p) {
  problem <- if (kind == "not_support") {
    sprintf("Element %s of `%s` must be p-values in increasing order.", counted(position), arg)
  } else {
    sprintf("The p-value at position %s, %s, is not in its element of `%s`.", counted(position), format(p, digits = 15), arg)
  }
  stop_selinf(
    "support", problem, "Each test needs the p-values that it could have given, for the same alternative.", position = position
  )
}

after_tarone <- function(located, tarone, n) {
  if (!is.null(tarone)) tarone <- check_number(tarone, "tarone", function(x) x > 0 && x <= 1, "a number in (0, 1]")
  dropped <- if (is.null(tarone)) integer() else which(located$least > tarone * (1 + 1e-10))
  c(located, list(dropped = dropped, n = n - length(dropped)))
}

# What a method ranks, with the dropped tests missing.
discrete_values <- function(family, method) replace(family[[if (endsWith(method, "midp")) "mid_p" else "p"]], family$dropped, NA)

discover_discrete <- function(tests, procedure, alpha, tarone) {
  method <- procedure$method
  n <- procedure[["n"]]
  family <- after_tarone(on_supports(tests$table$p, tests$table$support, "support"), tarone, n)
  values <- discrete_values(family, method)
  result <- if (method %in% swept_methods) {
    adjusted <- p_and_log(native(rs_discrete_adjust(values, family$supports, method, family$n, alpha, 1)), "p", "x")
    new_discoveries(tests, list(adjusted = adjusted$p, log_adjusted = adjusted$log_p), method, alpha, n, NULL)
  } else {
    ranked <- tests
    ranked$table[c("p", "log_p")] <- p_and_log(values, "p", "x")
    procedure[c("method", "n")] <- list(sub("midp", "", method, fixed = TRUE), family$n)
    discover_stepwise(ranked, procedure, alpha)
  }
  result$table[c("p", "log_p")] <- tests$table[c("p", "log_p")]
  result$table[family$dropped, c("p_adjusted", "log_p_adjusted", "rejected")] <- list(1, 0, FALSE)
  if (method %in% level_bound_methods) result$table[c("p_adjusted", "log_p_adjusted")] <- list(values * NA, values * NA)
  result[c("method", "n", "n_missing", "n_filtered", "ranked_values")] <- list(
    method, n, sum(is.na(family$p)), length(family$dropped), values
  )
  if (method %in% discrete_methods$method) result$guarantee <- guarantee_of(method, alpha, discrete_methods)
  if (method %in% swept_methods) result$cutoff <- critical_values(result, max(result$n_rejected, 1))
  with_reach(result, family$least)
}

# Says how many tests were out of the running before any data were seen.
with_reach <- function(result, least) {
  mid <- endsWith(result$method, "midp")
  unreachable <- least / (1 + mid) > result$cutoff * (1 + 1e-10)
  result$n_unreachable <- if (is.na(result$cutoff)) NA_integer_ else sum(unreachable, na.rm = TRUE)
  result$notes <- c(
    result$notes, if (result$n_filtered > 0) sprintf("Tarone's filter dropped %s.", counted(result$n_filtered, "test")),
    if (!is.na(result$n_unreachable)) sprintf("%s could not have reached the cut-off.", counted(result$n_unreachable, "test")),
    if (result$method %in% stepwise_names) '"HSD", "AHSD", "HSU" and "AHSU" use the discreteness, and keep the FDR guarantee.'
  )
  if (mid) result$cutoff <- NA_real_
  result
}

discrete_critical_values <- function(x, ranks) {
  supports <- on_supports(x$table$p, x$table$support, "support")$supports
  native(rs_discrete_critical_values(x$ranked_values, supports, x$method, x$n - x$n_filtered, x$alpha, as.double(ranks)))
}
