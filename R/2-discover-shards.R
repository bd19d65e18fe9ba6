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
  if (missing(shards)) {
    stop_required("shards")
  }
  if (!(is.atomic(shards) || is.list(shards)) || is.data.frame(shards) || length(shards) == 0) {
    stop_argument("shards", "a vector or a list with an element for each shard", shards)
  }
  if (!is.function(read)) {
    stop_argument("read", "a function", read)
  }
  method <- check_choice(method, c("BH", "BY", "STS", "holm", "bonferroni", "fdr"), "method")
  alpha <- check_proportion(alpha, "alpha")
  procedure <- new_procedure(method, check_family_size(n), lambda)
  settings <- list(
    columns = columns,
    scale = if (!is.null(scale)) check_scale(scale),
    lambda = procedure$lambda
  )
  # read_results() needs the columns' names itself, and returns the standard ones.
  if (identical(read, read_results)) {
    settings <- list(reading = settings[c("columns", "scale")], lambda = procedure$lambda)
  }

  first <- visit_shards(shards, read, settings, "Counting")
  total <- function(field) Reduce(`+`, lapply(first, `[[`, field))
  present <- sum(total("counts"))
  procedure[c("n", "at_most_lambda")] <- list(family_size(n, present), total("at_most_lambda"))
  size <- native(rs_effective_size(
    numeric(),
    method,
    procedure[["n"]],
    procedure$lambda,
    procedure$at_most_lambda,
    alpha
  ))
  settings$bound <- native(rs_cutoff_bound(
    total("counts"),
    method,
    procedure[["n"]],
    procedure$lambda,
    size,
    alpha
  ))
  if (is.null(n)) {
    warn_if_thresholded(unlist(lapply(first, `[[`, "range")), present = present)
  }

  second <- visit_shards(shards, read, settings, "Collecting")
  changed <- which(
    vapply(first, `[[`, "", "fingerprint") != vapply(second, `[[`, "", "fingerprint")
  )
  if (length(changed) > 0) {
    stop_shard(
      shards,
      changed[1],
      "changed between the two passes.",
      "`read` must return the same values each time."
    )
  }
  result <- discover_stepwise(pooled_candidates(second, shards), procedure, alpha)
  result[c("table", "n_missing", "shards")] <- list(
    discovered_rows(result),
    total("rows") - present,
    length(shards)
  )
  result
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
  tests <- if (!plain) as_tests(x, settings$columns, settings$scale, "read(shard)")
  p <- if (plain) {
    native(rs_p_values(x, scale, NULL, FALSE), "read(shard)", scale)$p
  } else {
    tests$table$p
  }
  summary <- c(native(rs_shard_summary(p, settings$lambda)), rows = as.double(length(p)))
  if (is.null(settings$bound)) {
    return(summary)
  }
  rows <- native(rs_candidates(p, settings$bound))
  numbered <- plain || identical(tests$table$id, seq_along(p))
  if (plain) {
    tests <- as_tests(x[rows], scale = scale)
  } else {
    tests$table <- table_rows(tests$table, rows)
  }
  c(summary[c("fingerprint", "rows")], list(tests = tests, candidates = rows, numbered = numbered))
}

pooled_candidates <- function(visits, shards) {
  sizes <- vapply(visits, function(visit) length(visit$candidates), 0)
  rows <- vapply(visits, `[[`, 0, "rows")
  used <- if (any(sizes > 0)) which(sizes > 0) else which.max(rows)
  tables <- lapply(used, function(i) {
    table <- as.list(visits[[i]]$tests$table)
    if (visits[[i]]$numbered) {
      table$id <- sum(rows[seq_len(i - 1)]) + visits[[i]]$candidates
    }
    table
  })
  different <- which(
    !vapply(tables, function(table) identical(names(table), names(tables[[1]])), NA)
  )
  if (length(different) > 0) {
    stop_shard(shards, used[different[1]], sprintf("has other columns than shard %d.", used[1]))
  }
  columns <- do.call(Map, c(list(f = c), tables))
  standard <- names(columns) %in% roles
  place <- list(
    shard = rep(seq_along(visits), sizes),
    row = unlist(lapply(visits, `[[`, "candidates"))
  )
  tests <- visits[[used[1]]]$tests
  alternatives <- unique(vapply(visits[used], function(visit) visit$tests$alternative, ""))
  tests$wald <- length(alternatives) == 1 &&
    all(vapply(visits[used], function(visit) visit$tests$wald, NA))
  tests$alternative <- if (length(alternatives) == 1) alternatives else NA_character_
  tests$table <- with_own_columns(c(columns[standard], place), columns[!standard])
  tests$notes <- c(
    sub("left out [0-9,]+ other rows?", "left out the others", tests$notes),
    sprintf("From %s. Only the discoveries are kept.", counted(length(shards), "shard"))
  )
  tests
}
