#' Test down a tree
#'
#' Use this for questions that are asked from coarse to fine, such as an organ and then its regions.
#' A finer question is tested only if the one above it was a discovery.
#'
#' BH at `alpha` tests the top nodes, and then each set of siblings whose parent was rejected. That
#' does not give an FDR of `alpha` over the tree. Suppose that all the p-values are independent,
#' which includes each parent's p-value being independent of its children's. Then the FDR of all the
#' discoveries is at most \eqn{2 \times 1.44 \alpha}, and is about
#' \deqn{\alpha (\mathrm{discoveries} + \mathrm{families\ tested}) / (\mathrm{discoveries} + 1).}
#'
#' If a parent's p-value is computed from those of its children, there is no guarantee here, and the
#' FDR can be several times `alpha`. In that case use [discover_families()], which takes any number
#' of levels.
#'
#' @param p Named p-values, or a table whose `id` names the nodes: see [selinf-tables]. Nothing
#'   below a node with a missing p-value is tested.
#' @param parent The name of each node's parent, with `NA` for a top node, or the name of the
#'   table's column that holds the parents.
#' @inheritParams discover
#' @return A `selinf_discoveries` (see [discover()]), whose table has the columns `tested`, `parent`
#'   and `depth`, and with the fields `n_families_tested`, `fdr_bound` and `fdr_estimate`. A node's
#'   adjusted p-value is the least level at which it would be both reached and rejected. `plot()`
#'   draws the part of the tree that was tested, up to about 400 nodes.
#' @references Yekutieli D (2008). Hierarchical false discovery rate-controlling methodology.
#'   *Journal of the American Statistical Association* 103, 309-316.
#' @examples
#' p <- c(brain = 0.001, liver = 0.4, cortex = 0.002, pons = 0.3, lobe = 0.001, frontal = 0.01)
#' found <- discover_tree(p, parent = c(NA, NA, "brain", "brain", "liver", "cortex"))
#' found
#' plot(found)
#' @export
discover_tree <- function(p, parent, alpha = 0.05, ..., columns = NULL, scale = NULL) {
  check_no_dots(...)
  alpha <- check_proportion(alpha, "alpha")
  family <- as_whole_family(as_family(p, columns, scale, "p"))
  id <- family$table$id
  # Nodes without names are numbered, and `parent` may be named by those numbers.
  if (!missing(parent) && is.numeric(id) && setequal(names(parent), id)) {
    parent <- paired_with(parent, id_text(id), "parent")
  }
  grouped <- with_grouping(family, parent, "parent")
  family <- grouped$family
  above <- parent_positions(id, grouped$labels)
  adjust <- function(p, scale) native(rs_tree(p, scale, above))
  adjusted <- on_both_scales(family$table, adjust)
  rejected <- adjusted$adjusted <= alpha
  tested <- c(rejected, TRUE)[above] %in% TRUE & !is.na(rejected)
  families <- sum(tabulate(above[tested], length(id) + 1L) > 0)
  discoveries <- sum(rejected, na.rm = TRUE)
  fields <- list(
    n_families_tested = families,
    fdr_bound = structured_methods$tree$level_factor * alpha,
    fdr_estimate = if (discoveries > 0) alpha * (discoveries + families) / (discoveries + 1) else 0,
    grouped_by = "parent"
  )
  added <- list(tested = tested, parent = grouped$labels, depth = as.integer(adjusted$depth))
  n <- as.double(count_present(rejected))
  result <- new_discoveries(family, adjusted, "tree", alpha, n, fields, added, rejected)
  rejections <- function(table) adjust(table$p, "p")$adjusted <= alpha
  with_guarantee(result, with_harmless_zeros_allowed(family, rejected, rejections))
}

# The position of each node's parent. A top node gets the number of nodes plus one.
parent_positions <- function(id, parent) {
  refuse_first(is.na(id) | id == "", id, "names(p)", "not be missing", "tree")
  refuse_first(duplicated(id), id, "names(p)", "be distinct", "tree")
  above <- match_ids(parent, id)
  advice <- "`p` must be named, and a node at the top has the parent `NA`."
  refuse_first(
    is.na(above) & !is.na(parent),
    as.vector(parent),
    "parent",
    "hold names of nodes",
    "tree",
    advice
  )
  replace(above, is.na(above), length(id) + 1L)
}
