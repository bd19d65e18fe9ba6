#' Select families, then test within them
#'
#' For tests that come in groups, such as the genes of a pathway or the tissues of a gene. It says
#' which groups have something, and then which tests within those.
#'
#' BH run separately within each group controls nothing overall once you report only the groups that
#' found something. Instead, BH on each family's Simes p-value selects \eqn{R} of the \eqn{m}
#' families, and BH within each of those runs at \eqn{R \alpha / m}.
#'
#' If the families are independent of each other, and the tests within each are independent or
#' positively dependent, then the expected average, over the selected families, of their false
#' discovery proportions is at most `alpha`. That is not the FDR of all the discoveries pooled.
#' The families must be fixed before the results are seen. For runs of small p-values, say, nothing
#' is controlled.
#'
#' @param p P-values or a table: see [selinf-tables].
#' @param family The family of each test, or the name of the table's column that holds it.
#' @inheritParams discover
#' @return A `selinf_discoveries` (see [discover()]), whose table has the columns `family` and
#'   `family_selected`. The field `families` has a row for each family: `family`, `size`, its Simes
#'   `p`, `p_adjusted`, `selected` and `n_rejected`.
#' @references Benjamini Y, Bogomolov M (2014). Selective inference on multiple families of
#'   hypotheses. *Journal of the Royal Statistical Society B* 76, 297-318.
#' @examples
#' p <- c(0.001, 0.004, 0.3, 0.02, 0.5, 0.9, 0.2, 0.7, 0.6)
#' found <- discover_families(p, rep(c("liver", "lung", "skin"), each = 3))
#' found
#' found$families
#' @export
discover_families <- function(p, family, alpha = 0.05, ..., columns = NULL, scale = NULL) {
  check_no_dots(...)
  alpha <- check_proportion(alpha, "alpha")
  grouped <- with_grouping(as_whole_family(as_family(p, columns, scale, "p")), family, "family")
  labels <- grouped$labels
  if (anyNA(labels)) {
    refuse_first(is.na(labels), as.vector(labels), "family", "not be missing", "groups")
  }
  numbered <- numbered_labels(labels)
  codes <- numbered$codes
  count <- length(numbered$labels)
  all_tests <- with_checks(grouped$family, "grouping", numbered)
  adjust <- function(p, scale) native(rs_families(p, scale, codes, count))
  adjusted <- on_both_scales(all_tests$table, adjust)
  selected <- adjusted$simes_adjusted <= alpha
  rejected <- adjusted$adjusted <= alpha
  families <- new_table(list(
    family = numbered$labels,
    size = tabulate(if (anyNA(rejected)) codes[!is.na(rejected)] else codes, count),
    p = adjusted$simes,
    p_adjusted = adjusted$simes_adjusted,
    selected = selected,
    n_rejected = tabulate(codes[which(rejected)], count)
  ))
  fields <- list(families = families, grouped_by = "family")
  added <- list(family = labels, family_selected = selected[codes])
  n <- as.double(sum(families$size))
  result <- new_discoveries(all_tests, adjusted, "families", alpha, n, fields, added, rejected)
  rejections <- function(table) adjust(table$p, "p")$adjusted <= alpha
  with_guarantee(result, with_harmless_zeros_allowed(all_tests, rejected, rejections))
}

# A label for each test, given directly or as the name of a column, which then leaves the table.
with_grouping <- function(family, labels, arg) {
  if (missing(labels)) {
    stop_required(arg)
  }
  if (is.character(labels) && isTRUE(labels %in% setdiff(names(family$table), roles))) {
    name <- labels
    labels <- family$table[[name]]
    family$table[[name]] <- NULL
  }
  if (!is_labels(labels)) {
    stop_argument(arg, "a vector, a factor or a column's name", labels)
  }
  labels <- paired_with(labels, family$table$id, arg)
  if (length(labels) != nrow(family$table)) {
    stop_length(arg, length(labels), nrow(family$table))
  }
  if (!is.null(dim(labels)) || !is.null(names(labels))) {
    labels <- c(unname(labels))
  }
  list(family = family, labels = labels %||% character())
}

# Factors and small integers are their own codes, which saves hashing a million labels.
numbered_labels <- function(x) {
  values <- if (is.factor(x)) as.integer(x) else x
  is_plain <- is.integer(values) && !is.object(values) && length(x) > 0
  if (is_plain && min(values) > 0 && max(values) <= length(x)) {
    used <- tabulate(values) > 0
    labels <- if (is.factor(x)) factor(levels(x)[which(used)], levels(x)) else which(used)
    return(list(labels = labels, codes = cumsum(used)[values]))
  }
  labels <- unique(x)
  list(labels = labels, codes = match(x, labels))
}
