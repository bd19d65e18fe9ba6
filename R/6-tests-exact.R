#' Exact tests on counts, with their supports
#'
#' Fisher's test for each two-by-two table, and the binomial test for each count. The p-values are
#' those of [fisher.test()] and [binom.test()] to a relative 1e-8, and are valid at any sample size.
#' A two-sided p-value sums the outcomes that are no likelier than the observed one.
#'
#' A test on counts can give only certain p-values, and the set of these is called its support. The
#' discrete procedures of [discover()] and [p_discrete_adjust()] use the supports to gain power. The
#' mid-p value is \eqn{\Pr(P < p) + \Pr(P = p) / 2}, which is less conservative but not itself a
#' valid p-value.
#'
#' A table with a row or column total of 0 gets a p-value of 1, and a test with a missing count gets
#' missing results. A p-value below about 1e-320 is reported as 0. A test may have up to 1e10
#' observations, and the distinct supports may hold up to a billion values in all. A support of over
#' 4,096 values takes no memory until its values are read, as they are by the methods that sum over
#' the supports, and by `saveRDS()`.
#'
#' @param x For `fisher_tests()`, a data frame, matrix or file with a row for each table and the
#'   cells `x11`, `x12`, `x21` and `x22`, by name or else in that order; or one two-by-two matrix.
#'   If two columns are named like group totals, there is a warning. For `binomial_tests()`, the
#'   numbers of successes.
#' @param size,prob The number of trials and the chance of success under the null: one value, or one
#'   for each test.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`, for the count `x11` or `x`.
#' @return A data frame for [discover()], with `id`, `p`, `mid_p` and the list `support`. Tests with
#'   the same margins share one support in memory. `write.csv()` joins the values of each support
#'   with `|`. `fisher_tests()` adds `odds_ratio`, the conditional maximum-likelihood estimate of
#'   [fisher.test()], which is missing where a margin is empty.
#' @inherit hospitals references
#' @examples
#' fisher_tests(hospitals, "less")
#' binomial_tests(c(0, 3, 9), size = 10)
#' @export
fisher_tests <- function(x, alternative = "two.sided") {
  if (missing(x)) {
    stop_required("x")
  }
  header <- if (is.matrix(x) && identical(dim(x), c(2L, 2L))) rep(colnames(x), 2)
  x <- cell_matrix(x)
  counts <- lapply(1:4, function(i) check_counts(bare(x[, i]), cell_names[i]))
  check_counts(Reduce(`+`, counts), "rowSums(x)")
  family <- exact_family(counts, rownames(x) %||% seq_len(nrow(x)), alternative)
  family$table$odds_ratio <- native(rs_odds_ratios(counts))
  family <- with_totals_checked(family, header %||% colnames(x))
  warn_about(family$facts, "discoveries")
  tests_table(family)
}

#' @rdname fisher_tests
#' @export
binomial_tests <- function(x, size, prob = 0.5, alternative = "two.sided") {
  x <- as_numbers(x, "x")
  successes <- check_counts(bare(x), "x")
  size <- check_counts(for_each_test(size, names(x), length(x), "size"), "size")
  prob <- for_each_test(prob, names(x), length(x), "prob")
  refuse_first(prob < 0 | prob > 1, prob, "prob", "lie between 0 and 1")
  refuse_first(successes > size, successes, "x", "not exceed `size`", "count")
  refuse_first(
    (prob == 0 & successes > 0) | (prob == 1 & successes < size),
    successes,
    "x",
    "be possible when `prob` is 0 or 1",
    "count"
  )
  tests_table(exact_family(list(successes, size, prob), element_ids(x), alternative))
}

check_counts <- function(x, arg) {
  refuse_first(x > 1e10, x, arg, "be at most 1e10", "limit")
  refuse_first(
    x < 0 | abs(x - round(x)) > 1e-7,
    x,
    arg,
    "hold whole numbers that are not negative",
    "count"
  )
  round(x) + 0
}

cell_names <- c("x11", "x12", "x21", "x22")

cell_matrix <- function(x) {
  x <- number_table(x, "x")
  if (is.data.frame(x) && all(cell_names %in% names(x))) {
    x <- as.data.frame(x)[intersect(c("id", cell_names), names(x))]
  }
  single <- is.matrix(x) && identical(dim(x), c(2L, 2L))
  x <- as_number_matrix(if (single) c(t(x)) else x, "x")
  if (all(cell_names %in% colnames(x))) {
    x <- x[, cell_names, drop = FALSE]
  }
  if (ncol(x) != 4) {
    problem <- "`x` must have the four columns x11, x12, x21 and x22, not %s."
    stop_selinf("argument", sprintf(problem, counted(ncol(x), "column")))
  }
  x
}

# Two of the four columns are named like sizes of groups. Names such as n11 or n_events are cells.
with_totals_checked <- function(family, header) {
  header <- as.character(header)
  totals <- has_word(
    header,
    c("tot(als?)?[0-9]?", "size[0-9]?", "trials[0-9]?", "denom(inator)?", "all")
  )
  if (!any(totals)) {
    totals <- has_word(header, c("n[0-9tce]?", "n(trt|ctl|ctrl)", "n[12]i"))
  }
  if (sum(totals) != 2) {
    return(family)
  }
  with_doubt(family, "totals", columns = unique(header[totals]))
}

exact_family <- function(columns, id, alternative) {
  alternative <- check_alternative(alternative)
  found <- native(rs_exact_tests(columns, alternative))
  support <- found$supports[found$index]
  support[is.na(found$index)] <- list(numeric())
  table <- list(id = id, p = found$p, mid_p = found$mid_p, support = new_supports(support))
  new_family(new_table(table), alternative = alternative, directional = FALSE)
}

# A list column that prints the size of each support, since the values would not fit.
new_supports <- function(supports) structure(supports, class = c("selinf_supports", "AsIs"))

#' @export
format.selinf_supports <- function(x, ...) sprintf("<%d values>", lengths(unclass(x)))

# write.csv() does not quote a list column, so its text must hold no separator.
#' @export
as.character.selinf_supports <- function(x, ...) vapply(unclass(x), paste, "", collapse = "|")

#' @export
`[.selinf_supports` <- function(x, ...) new_supports(NextMethod())
