#' Discover by resampling, under any dependence
#'
#' Relabels the samples, and so learns from the data how the tests depend on each other. It needs
#' no normality, and where the tests are correlated it finds more than Holm's procedure does.
#'
#' The groups are shuffled, within each `block` if there is one. Without `group`, or with pairs,
#' signs are flipped. If there are at most `B` distinct relabellings, all are used. Otherwise the
#' function takes the observed labelling and `B - 1` random ones, which follow [set.seed()]. A row's
#' raw `p` is the share of relabellings in which its statistic is at least as extreme as the
#' observed one. An undefined statistic counts as infinite.
#'
#' * `"maxT"` adjusts a row's p-value to the share of relabellings in which the largest statistic,
#'   among this row and the weaker ones, reaches this row's observed statistic. The values are then
#'   made monotone.
#' * `"minP"` does the same with raw p-values. It is fairer to rows whose distributions differ, but
#'   needs `B` far above the number of rows.
#' * `"pooled"` runs BH on `p_pooled`, the share of the relabelled statistics of all the rows that
#'   reach this row's observed statistic.
#'
#' maxT and minP control the FWER under any dependence, if relabelling leaves the joint distribution
#' of the null rows as it is. Equal means are not enough: groups of unequal size and unequal
#' variance break that condition. Sign flips need joint symmetry. Pooling aims at the FDR, with no
#' proven guarantee.
#'
#' The statistics are those of [row_tests()]. Wilcoxon's is standardised as if there were no ties.
#' With all the relabellings, the results equal those of multtest, whose `"t"` is `"welch"` here.
#' Covariates are refused, since shuffling the groups does not hold them fixed. A covariate that is
#' a factor can be given as `block`.
#'
#' Memory grows with the number of rows plus `B` times the number of samples, and not with the rows
#' times `B`. `B` may be up to 1e7. The stored relabellings may take up to 2 GB. Each needs one bit
#' per sample for every group after the first.
#'
#' @param x Any data that [row_tests()] accepts. With `resampled`, the observed statistics.
#' @param method `"maxT"`, `"minP"` or `"pooled"`.
#' @param B The largest number of relabellings to use.
#' @param resampled Your own statistics, with a row for each element of `x` and a column for each
#'   resample. The observed statistics are added as one more resample. If the resamples come from a
#'   bootstrap, the guarantee is only asymptotic.
#' @inheritParams row_tests
#' @inheritParams discover
#' @return A `selinf_discoveries` (see [discover()]), with the number of `resamples`. Its intervals
#'   are those of t tests, and so do assume normal data.
#' @references Westfall PH, Young SS (1993). *Resampling-Based Multiple Testing*. Wiley.
#'
#' Romano JP, Wolf M (2005). Exact and approximate stepdown methods for multiple hypothesis testing.
#' *Journal of the American Statistical Association* 100, 94-108.
#' @examples
#' set.seed(1)
#' outcomes <- t(mtcars[c("mpg", "disp", "hp", "drat", "wt", "qsec", "carb")])
#' discover_resampled(outcomes, mtcars$am)
#' @export
discover_resampled <- function(
  x,
  group = NULL,
  method = "maxT",
  alpha = 0.05,
  ...,
  test = "t",
  alternative = "two.sided",
  block = NULL,
  assay = NULL,
  B = 10000, # nolint: object_name_linter. It is the usual name.
  resampled = NULL
) {
  if ("covariates" %in% ...names()) {
    problem <- "Shuffling the groups does not hold `covariates` fixed, so it would not be valid."
    stop_selinf(
      "design",
      problem,
      "Give a factor as `block`, or use `row_tests()` and `discover()`."
    )
  }
  check_no_dots(...)
  method <- check_method(method, resampling_methods)
  alpha <- check_proportion(alpha, "alpha")
  source <- if (is.null(resampled)) {
    test <- check_method(test, row_test_methods, "test")
    most <- check_whole(B, "B", 2, 1e7)
    relabelled_source(as_features(x, assay), group, block, test, alternative, most)
  } else {
    unused <- !c(
      group = is.null(group),
      block = is.null(block),
      assay = is.null(assay),
      test = missing(test),
      B = missing(B)
    )
    given_source(x, resampled, alternative, names(which(unused)))
  }
  shares <- resampled_shares(source, method)
  family <- with_shares(source, shares)
  adjusted <- stats::setNames(p_and_log(shares$adjusted, "p", "x"), c("adjusted", "log_adjusted"))
  fields <- list(resamples = source$scheme$count, test = if (is.null(resampled)) test$name)
  result <- new_discoveries(
    family,
    adjusted,
    method$name,
    alpha,
    family$facts$size,
    fields,
    shares$added
  )
  family <- with_undefined_checked(family, replace(shares$undefined, result$rejected, 0), alpha)
  with_guarantee(result, with_reach_checked(family, result, source$scheme))
}

# A source has the `family` of the observed tests, the `scheme` of relabellings, the `alternative`,
# and a function to `read` some rows, each with `width` columns.
relabelled_source <- function(features, group, block, test, alternative, most) {
  alternative <- check_test_alternative(alternative, test$joint)
  design <- row_design(features, group, block, NULL, test)
  scheme <- relabelling_scheme(design, test, alternative, most)
  list(
    family = row_family(features, design, test, alternative),
    scheme = scheme,
    alternative = alternative,
    width = ncol(features$values),
    read = function(rows) read_rows(features$values, rows)
  )
}

given_source <- function(x, resampled, alternative, unused) {
  if (length(unused) > 0) {
    stop_selinf("argument", sprintf("`%s` cannot be given with `resampled`.", unused[1]))
  }
  x <- as_numbers(x, "x")
  resampled <- as_number_matrix(resampled, "resampled")
  order <- paired_positions(rownames(resampled), names(x), "resampled") %||%
    seq_len(nrow(resampled))
  if (length(order) != length(x) || ncol(resampled) == 0) {
    problem <- "`resampled` must have a row for each of the %s, and a column for each resample."
    stop_selinf("length", sprintf(problem, counted(length(x), "statistic")))
  }
  alternative <- check_alternative(alternative)
  table <- new_table(list(
    id = element_ids(x),
    statistic = bare(x),
    p = ifelse(is.na(bare(x)), NA_real_, 1)
  ))
  none <- integer()
  scheme <- list(statistic = "given", kind = "given", count = ncol(resampled) + 1, ties = 1)
  list(
    family = new_family(table, alternative = alternative),
    scheme = c(scheme, list(columns = none, partners = none, blocks = none)),
    alternative = alternative,
    width = scheme$count,
    read = function(rows) cbind(bare(x)[rows], resampled[order[rows], , drop = FALSE])
  )
}

# The family with the raw p-values of the resampling in place of its own.
with_shares <- function(source, shares) {
  table <- source$family$table
  table[c("p", "log_p")] <- p_and_log(shares$raw, "p", "x")
  table <- table[c(intersect(roles, names(table)), setdiff(names(table), c(roles, "z")))]
  size <- as.double(count_present(table$p))
  scheme <- source$scheme
  family <- new_family(
    table,
    source$family$facts,
    size = size,
    df = "given",
    relabelling = scheme$kind
  )
  if (!is.null(family$facts$doubts$approximation)) {
    family <- with_doubt(without_doubt(family, "approximation"), "approximate_intervals")
  }
  what <- c(groups = "relabelling", signs = "sign flip", pairs = "sign flip", given = "resample")
  draws <- counted(scheme$count, what[[scheme$kind]])
  with_doubt(family, "resampled", draws = draws, is_complete = isTRUE(scheme$is_complete))
}

# An undefined statistic counts as infinite, so one such row can hide every other.
with_undefined_checked <- function(family, undefined, alpha) {
  if (sum(undefined, na.rm = TRUE) <= alpha / 5) {
    return(family)
  }
  worst <- family$table$id[which.max(undefined)]
  with_doubt(family, "undefined_statistics", count = sum(undefined > 0, na.rm = TRUE), id = worst)
}

# If nothing was rejected, adds a doubt when there were too few relabellings to reject anything, or
# when minP met raw p-values at their smallest possible value.
with_reach_checked <- function(family, result, scheme) {
  method <- method_of(result)
  least <- scheme$ties / scheme$count
  at_floor <- any(result$table$p <= least * (1 + 1e-9), na.rm = TRUE)
  if (result$n_rejected > 0) {
    family
  } else if (least > result$alpha) {
    is_complete <- isTRUE(scheme$is_complete)
    with_doubt(
      family,
      "few_relabellings",
      count = scheme$count,
      least = least,
      is_complete = is_complete
    )
  } else if (method$by_raw && at_floor) {
    with_doubt(family, "raw_p_at_floor", count = scheme$count)
  } else {
    family
  }
}
