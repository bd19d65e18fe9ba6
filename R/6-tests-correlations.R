#' Test many correlations
#'
#' Tests the correlation of each pair of variables once, as [cor.test()] would, on the subjects that
#' have both values. The table is ready for [discover()].
#'
#' Spearman's p-values are those of `cor.test(exact = FALSE)`. A pair with fewer than three rows, or
#' in which one variable is constant, has missing results.
#'
#' [confint()][ci_adjust] makes the intervals on Fisher's z, and gives them back as correlations.
#' The variance of z is \eqn{1 / (n - 3)}, and for Spearman's it is \eqn{1 + r^2 / 2} times that
#' (Bonett and Wright 2000). `plot()` of the discoveries draws the correlation matrix, and marks the
#' discoveries in it.
#'
#' Correlations that share a variable are dependent, and not always positively. `"BY"` and `"holm"`
#' hold whatever that dependence is. The limit is 50 million pairs, which is 10,000 variables.
#'
#' @param x A matrix or a data frame of numbers, with a column for each variable and a row for each
#'   subject.
#' @param y An optional second matrix or data frame, with the same subjects. Each variable of `x` is
#'   then paired with each of `y`.
#' @param test `"pearson"` or `"spearman"`.
#' @param alternative `"two.sided"`, `"greater"` or `"less"`.
#' @return A data frame with a row for each pair: its `id`, Fisher's z as `estimate` with its `se`
#'   and `df`, `p` and `log_p`, the variables `var1` and `var2`, the correlation `r`, and the number
#'   of rows `n`.
#' @references Bonett DG, Wright TA (2000). Sample size requirements for estimating Pearson, Kendall
#'   and Spearman correlations. *Psychometrika* 65, 23-28.
#' @examples
#' hits <- discover(cor_tests(airquality), "holm")
#' hits
#' confint(hits)
#' plot(hits)
#'
#' discover(cor_tests(mtcars["mpg"], mtcars[c("wt", "qsec", "gear")], "spearman"))
#' @export
cor_tests <- function(x, y = NULL, test = "pearson", alternative = "two.sided") {
  if (missing(x)) {
    stop_required("x")
  }
  by_ranks <- check_choice(test, c("pearson", "spearman"), "test") == "spearman"
  alternative <- check_alternative(alternative)
  check_pair_count(if (is.null(y)) choose(NCOL(x), 2) else as.double(NCOL(x)) * NCOL(y))
  x <- as_variables(x, "x")
  y <- if (!is.null(y)) with_same_subjects(as_variables(y, "y"), x)
  names <- list(colnames(x), colnames(y) %||% colnames(x))
  found <- native(rs_cor_tests(x, y, names[[1]], names[[2]], by_ranks, alternative))
  counts <- if (is.null(y)) ncol(x) - seq_len(ncol(x)) else rep(ncol(y), ncol(x))
  table <- new_table(c(
    found[c("id", "estimate", "se")],
    list(df = repeated(Inf, sum(counts))),
    found[c("p", "log_p")],
    list(
      var1 = rep(names[[1]], counts),
      var2 = names[[2]][sequence(counts, length(names[[2]]) - counts + 1)],
      r = found$r,
      n = as.integer(found$n)
    )
  ))
  family <- new_family(
    table,
    size = as.double(count_present(table$p)),
    alternative = alternative,
    estimates = "fisher_z",
    df = "given",
    tool = "selinf",
    columns = stats::setNames(nm = roles)
  )
  with_attributes(handed_out(family), alternative = alternative)
}

# A table of this many pairs takes about 4 GB.
most_variable_pairs <- 5e7

check_pair_count <- function(count) {
  if (count < 1) {
    stop_selinf("too_few", "There is no pair of variables.", "Give two columns or more, or `y`.")
  }
  if (count > most_variable_pairs) {
    problem <- sprintf(
      "That makes %s, and the limit is %s.",
      counted(count, "pair"),
      counted(most_variable_pairs)
    )
    stop_selinf(
      "limit",
      problem,
      "The variables must be the columns. If they are the rows, use `t()`."
    )
  }
}

# A matrix of doubles, whose columns have distinct names.
as_variables <- function(x, arg) {
  if (!is.data.frame(x) && !(is.atomic(x) && length(dim(x)) %in% c(0, 2))) {
    stop_argument(arg, "a matrix or a data frame of numbers", x)
  }
  names <- as_valid_text(colnames(x) %||% paste0(arg, seq_len(NCOL(x))))
  must <- "be distinct and not empty"
  refuse_first(
    names %in% c("", NA) | duplicated(names),
    names,
    sprintf("colnames(%s)", arg),
    must,
    "names"
  )
  parts <- if (is.data.frame(x)) as.list(x) else list(x)
  is_number <- function(part) {
    (is.numeric(part) || is.logical(part)) && (!is.data.frame(x) || is.null(dim(part)))
  }
  refuse_first(!vapply(parts, is_number, NA), names, arg, "have only columns of numbers", "column")
  if (NROW(x) < 3) {
    stop_selinf("too_few", sprintf("`%s` must have at least three rows.", arg))
  }
  values <- unlist(lapply(parts, as_doubles), use.names = FALSE)
  refuse_first(is.infinite(values), values, arg, "be finite or missing")
  subjects <- if (is.data.frame(x)) attr(x, "row.names") else rownames(x) %||% names(x)
  matrix(values, NROW(x), dimnames = list(if (is.character(subjects)) subjects, names))
}

with_same_subjects <- function(y, x) {
  if (nrow(y) != nrow(x)) {
    problem <- sprintf("`x` has %s, and `y` has %s.", counted(nrow(x), "row"), counted(nrow(y)))
    stop_selinf("length", problem, "Each needs a row for every subject.")
  }
  y[paired_positions(rownames(y), rownames(x), "y") %||% TRUE, , drop = FALSE]
}
