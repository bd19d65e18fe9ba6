#' Exact tests on counts, with their supports
#'
#' Fisher's test for each two-by-two table, and the binomial test for each count. The p-values are
#' those of [fisher.test()] and [binom.test()] to a relative 1e-8, and are valid at any sample size.
#' A two-sided p-value sums the outcomes that are no likelier than the observed one.
#'
#' A test on counts can give only some p-values, its support. The discrete procedures of
#' [discover()] and [p_discrete_adjust()] use the supports to gain power. The mid-p value is
#' \eqn{\Pr(P < p) + \Pr(P = p) / 2}, which is less conservative but not itself a valid p-value.
#'
#' An empty margin gives a p-value of 1, and a missing count a missing row. A p-value below about
#' 1e-320 is 0. A test may have up to 1e10 observations, and the distinct supports may hold up to a
#' billion values in all.
#'
#' @param x For `fisher_tests()`, a data frame or matrix with a row for each table and the columns
#'   `x11`, `x12`, `x21` and `x22`, by name or else in that order; or one two-by-two matrix. For
#'   `binomial_tests()`, the numbers of successes.
#' @param size,prob The number of trials and the chance of success under the null: one value, or one
#'   for each test.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`, for the count `x11` or `x`.
#' @return A data frame for [discover()], with `id`, `p`, `mid_p` and the list `support`. Tests with
#'   the same margins share one support in memory. `write.csv()` joins the values of each with `|`.
#' @inherit hospitals references
#' @examples
#' fisher_tests(hospitals, "less")
#' binomial_tests(c(0, 3, 9), size = 10)
#' @export
fisher_tests <- function(x, alternative = "two.sided") {
  cells <- c("x11", "x12", "x21", "x22")
  if (missing(x)) {
    stop_required("x")
  }
  if (is.data.frame(x) && all(cells %in% names(x))) {
    x <- as.data.frame(x)[intersect(c("id", cells), names(x))]
  }
  single <- is.matrix(x) && identical(dim(x), c(2L, 2L))
  x <- as_number_matrix(if (single) c(t(x)) else x, "x")
  if (all(cells %in% colnames(x))) {
    x <- x[, cells, drop = FALSE]
  }
  if (ncol(x) != 4) {
    stop_selinf(
      "argument",
      sprintf(
        "`x` must have the four columns x11, x12, x21 and x22, not %s.",
        counted(ncol(x), "column")
      )
    )
  }
  counts <- lapply(1:4, function(i) check_counts(bare(x[, i]), cells[i]))
  check_counts(Reduce(`+`, counts), "rowSums(x)")
  exact_tests(counts, rownames(x) %||% seq_len(nrow(x)), alternative)
}

#' @rdname fisher_tests
#' @export
binomial_tests <- function(x, size, prob = 0.5, alternative = "two.sided") {
  x <- as_numbers(x, "x")
  successes <- check_counts(bare(x), "x")
  size <- recycled(check_counts(bare(as_numbers(size, "size")), "size"), length(x), "size")
  prob <- recycled(bare(as_numbers(prob, "prob")), length(x), "prob")
  refuse_first(prob < 0 | prob > 1, prob, "prob", "lie between 0 and 1")
  refuse_first(successes > size, successes, "x", "not exceed `size`", "count")
  refuse_first(
    (prob == 0 & successes > 0) | (prob == 1 & successes < size),
    successes,
    "x",
    "be possible when `prob` is 0 or 1",
    "count"
  )
  exact_tests(list(successes, size, prob), element_ids(x), alternative)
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

exact_tests <- function(columns, id, alternative) {
  alternative <- check_alternative(alternative)
  found <- native(rs_exact_tests(columns, alternative))
  support <- found$supports[found$index]
  support[is.na(found$index)] <- list(numeric())
  table <- list(
    id = id,
    p = found$p,
    mid_p = native(rs_locate(found$p, support))$mid_p,
    support = new_supports(support)
  )
  structure(new_table(table), alternative = alternative)
}

# A list column that prints the size of each support, since the values would not fit.
new_supports <- function(supports) structure(supports, class = c("selinf_supports", "AsIs"))

#' @export
format.selinf_supports <- function(x, ...) sprintf("<%d values>", lengths(unclass(x)))

# write.csv() does not quote a list column, so its text must hold no separator.
#' @export
as.character.selinf_supports <- function(x, ...) vapply(unclass(x), paste, "", collapse = "|")

#' @export
`[.selinf_supports` <- function(x, ...) new_supports(unclass(x)[...])
