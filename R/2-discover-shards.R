#' Discover in a family too large to hold
#'
#' Gives exactly the discoveries and adjusted p-values that [discover()] would give for all the
#' shards together, with the same guarantee. A first pass adds up small counts from each shard,
#' which bound the cut-off. A second collects the tests below that bound. Memory is one shard for
#' each worker, plus those candidates.
#'
#' The shards run on your `future::plan()`, through future.apply, so one call serves local
#' processes, a cluster or Slurm. Without a plan they run in sequence.
#'
#' A shard that fails, a worker that dies, or a shard that differs between the passes is an error,
#' and there is never a partial result. A `read` that draws random numbers must therefore set its
#' own seed.
#'
#' @param shards A vector or list with an element for each shard, such as file paths.
#' @param read A function that takes one element, and returns p-values or a table: see
#'   [selinf-tables].
#' @param method `"BH"`, `"BY"`, `"STS"`, `"holm"` or `"bonferroni"`: see [p_adjust()].
#' @param lambda The tuning value of STS, by default 0.5.
#' @inheritParams discover
#' @return A `selinf_discoveries` (see [discover()]) whose table holds the discoveries only, with
#'   the position of each one's `shard` and its `row` there. A test without a name has its position
#'   in the whole family as its `id`.
#' @inherit discover references
#' @examples
#' read <- function(shard) {
#'   set.seed(shard)
#'   pnorm(-rnorm(1e5, mean = rep(c(5, 0), c(10, 1e5 - 10))))
#' }
#' discover_shards(1:10, read)
#' @export
discover_shards <- function(
  shards,
  read = read_results,
  method = "BH",
  alpha = 0.05,
  n = NULL,
  ...,
  columns = NULL,
  scale = NULL,
  lambda = NULL
) {
  check_no_dots(...)
  check_shards(shards, read)
  method <- check_method(method, methods_with("shards"))
  alpha <- check_proportion(alpha, "alpha")
  procedure <- new_procedure(method, check_family_size(n), lambda)
  reading <- list(columns = columns, scale = if (!is.null(scale)) check_scale(scale))
  # read_results() needs the columns' names itself, and returns the standard ones.
  settings <- if (identical(read, read_results)) list(reading = reading) else reading
  settings[c("lambda", "sketched")] <- list(procedure$lambda, ceiling(2000 / length(shards)))

  first <- visit_shards(shards, read, settings, "Counting")
  total <- function(field) Reduce(`+`, lapply(first, `[[`, field))
  whole <- pooled_facts(first, n)
  procedure[c("n", "at_most_lambda")] <- list(whole$facts$size, total("at_most_lambda"))
  size <- effective_size(procedure, numeric(), alpha)
  settings$bound <- native(rs_cutoff_bound(
    total("counts"),
    method$formula,
    procedure[["n"]],
    procedure$lambda,
    size,
    alpha
  ))

  second <- visit_shards(shards, read, settings, "Collecting")
  changed <- which(
    vapply(first, `[[`, "", "fingerprint") != vapply(second, `[[`, "", "fingerprint")
  )
  if (length(changed) > 0) {
    advice <- "`read` must return the same values each time."
    stop_shard(shards, changed[1], "changed between the two passes.", advice)
  }
  family <- new_family(pooled_candidates(second, shards), whole$facts, coverage = "part")
  family <- with_note(
    family,
    sprintf("From %s. Only the discoveries are kept.", counted(length(shards), "shard"))
  )
  result <- discover_stepwise(family, procedure, alpha)
  result$table <- discovered_rows(result)
  result[c("n_missing", "shards")] <- list(total("rows") - sum(total("counts")), length(shards))
  with_guarantee(result, with_shard_zeros_checked(family, first, result$cutoff))
}

check_shards <- function(shards, read) {
  if (missing(shards)) {
    stop_required("shards")
  }
  if (!(is.atomic(shards) || is.list(shards)) || is.data.frame(shards) || length(shards) == 0) {
    stop_argument("shards", "a vector or a list with an element for each shard", shards)
  }
  if (!is.function(read)) stop_argument("read", "a function", read)
}

# One shard's counts, or in the second pass its candidates. A plain vector is spared its logs and
# its table.
visit_shard <- function(shard, read, settings) {
  x <- do.call(read, c(list(shard), settings$reading), quote = TRUE)
  if (is.null(x)) {
    stop_selinf("argument", "`read` returned NULL.", "An empty shard is `numeric()`.")
  }
  plain <- is.double(x) && is.null(attributes(x)) && is.null(settings$columns)
  scale <- settings$scale %||% "p"
  family <- if (!plain) as_family(x, settings$columns, settings$scale, "read(shard)")
  p <- family$table$p %||% native(rs_p_values(x, scale, NULL, FALSE), "read(shard)", scale, x)$p
  summary <- c(native(rs_shard_summary(p, settings$lambda)), rows = as.double(length(p)))
  if (is.null(settings$bound)) {
    return(c(
      summary,
      shard_description(family %||% new_family(new_table(list(p = p))), summary, settings$sketched)
    ))
  }
  rows <- native(rs_candidates(p, settings$bound))
  numbered <- plain || identical(family$table$id, seq_along(p))
  table <- if (plain) as_family(x[rows], scale = scale)$table else table_rows(family$table, rows)
  c(summary[c("fingerprint", "rows")], list(table = table, candidates = rows, numbered = numbered))
}
