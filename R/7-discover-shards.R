#' Discover in a family too large to hold
#'
#' Works through the tests in pieces, called shards, such as a file for each chromosome. It gives
#' exactly the discoveries and adjusted p-values that [discover()] would give for all the shards
#' together, with the same guarantee. It first counts each shard's p-values in bins, and uses the
#' totals to put an upper bound on the cut-off. It then collects the tests below that bound, which
#' are called the candidates.
#'
#' @section Files:
#' With the default `read`, the shards are paths, and there may be just one. Each file is streamed,
#' in memory that does not grow with it: every row's width and p-value are checked, and only the
#' candidates are read in full. The files share 48 MB of memory equally. A file is read once if its
#' candidates fit in its share, and otherwise twice. Workbooks, and files in UTF-16, are held whole.
#'
#' Any other `read` is called twice for each shard, and each worker holds one shard in memory at a
#' time. The function must return the same values both times, so if it draws random numbers it must
#' set its own seed.
#'
#' @section Workers:
#' The shards run on your `future::plan()`, so one call serves local processes, a cluster or Slurm.
#' Each pass gives each worker one job, which runs in your working directory. Without a plan they
#' run in sequence, on all the threads.
#'
#' A shard that fails, a worker that dies, or a shard that differs between the passes is an error,
#' and there is never a partial result.
#'
#' @param shards A vector or list with an element for each shard, such as file paths.
#' @param read A function that takes one element, and returns p-values or a table: see
#'   [selinf-tables].
#' @param method `"BH"`, `"BY"`, `"STS"`, `"holm"` or `"bonferroni"`: see [p_adjust()].
#' @param lambda The tuning value of STS, by default 0.5.
#' @inheritParams discover
#' @return A `selinf_discoveries` (see [discover()]) whose table holds the discoveries only, with
#'   the position of each one's `shard` and its `row` there. A test without a name has its position
#'   in the whole family as its `id`. Two more fields count all the p-values. `histogram` has forty
#'   equal bins. `p_counts` has sixteen bins between each power of two and the next, and lists them
#'   by their `lower` edges.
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
  lambda = NULL,
  threshold = NULL
) {
  check_no_dots(...)
  check_shards(shards, read)
  procedure <- plain_procedure(method, !missing(method), threshold, methods_with("shards"), lambda)
  alpha <- check_proportion(alpha, "alpha")
  found <- discover_in_shards(shards, read, procedure, alpha, n, columns, scale)
  rejections <- function(table) {
    discover_in(new_family(table, found$family$facts), found$procedure, alpha)$result$table$rejected
  }
  with_guarantee(
    found$result,
    with_harmless_zeros_allowed(found$family, found$rejected, rejections)
  )
}

# As discover_in(). The `family` holds the candidates, and `rejected` says which of them the
# `procedure` rejected.
discover_in_shards <- function(shards, read, procedure, alpha, n, columns, scale) {
  check_family_size(n)
  settings <- shard_settings(shards, read, columns, scale, procedure, alpha)
  visits <- visit_shards(shards, seq_along(shards), read, settings, "Counting")
  whole <- pooled_family(visits, n)
  procedure[c("n", "at_most_lambda")] <- list(
    whole$facts$size,
    shard_total(visits, "at_most_lambda")
  )
  bound <- procedure$threshold %||% cutoff_bound(procedure, shard_total(visits, "counts"), alpha)
  collected <- collected_candidates(visits, bound, shards, read, settings)
  family <- candidate_family(collected, shards, whole$facts)
  result <- discover_in(family, procedure, alpha)$result
  rejected <- result$table$rejected
  result <- with_only_discoveries(result, shard_fields(visits))
  list(result = result, family = family, procedure = procedure, rejected = rejected)
}

# A file keeps its rows up to `keep_up_to` on the first pass, as long as they fit in its `budget` of
# bytes.
shard_settings <- function(shards, read, columns, scale, procedure, alpha) {
  lambda <- procedure$lambda
  are_files <- identical(read, read_results)
  list(
    are_files = are_files,
    columns = columns,
    scale = if (!is.null(scale)) check_scale(scale),
    lambda = lambda,
    describes = TRUE,
    # With a single shard and no tuning value, no method rejects more than BH does on that shard.
    is_alone = length(shards) == 1 && is.na(lambda) && is.null(procedure$threshold),
    keep_up_to = if (are_files) procedure$threshold %||% (alpha * (1 + 1e-8)) else -1,
    budget = max(48e6 / length(shards), 1e4)
  )
}

# A p-value above which nothing is rejected.
cutoff_bound <- function(procedure, counts, alpha) {
  size <- effective_size(procedure, numeric(), alpha)
  formula <- procedure$method$formula
  native(rs_cutoff_bound(counts, formula, procedure[["n"]], procedure$lambda, size, alpha))
}

# Each shard's rows up to the bound. Only a shard that has not kept them is read again.
collected_candidates <- function(visits, bound, shards, read, settings) {
  again <- which(vapply(visits, `[[`, 0, "kept_up_to") < bound)
  settings$keep_up_to <- bound
  visits <- visited_again(visits, again, shards, read, settings)
  lapply(visits, function(visit) {
    below <- rows_at_most(visit$table$p, bound)
    visit[c("table", "candidates")] <- list(table_rows(visit$table, below), visit$candidates[below])
    visit
  })
}

# The `visits`, after reading the shards at the positions `again` a second time.
visited_again <- function(visits, again, shards, read, settings) {
  settings[c("describes", "is_alone", "budget")] <- list(FALSE, FALSE, Inf)
  second <- visit_shards(shards, again, read, settings, "Collecting")
  fingerprints <- function(visits) vapply(visits, `[[`, "", "fingerprint")
  changed <- again[fingerprints(visits[again]) != fingerprints(second)]
  if (length(changed) > 0) {
    advice <- if (!settings$are_files) "`read` must return the same values each time."
    stop_shard(shards, changed[1], "changed between the two passes.", advice)
  }
  replace(visits, again, second)
}

check_shards <- function(shards, read) {
  if (missing(shards)) {
    stop_required("shards")
  }
  refuse_connection(shards, "shards")
  if (!(is.atomic(shards) || is.list(shards)) || is.data.frame(shards) || length(shards) == 0) {
    stop_argument("shards", "a vector or a list with an element for each shard", shards)
  }
  if (!is.function(read)) stop_argument("read", "a function", read)
}
