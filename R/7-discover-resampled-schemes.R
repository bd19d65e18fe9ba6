# The relabellings of a design of row_tests(), as the core takes them.

# The scheme's `kind` says what is relabelled, and so what must be assumed. `ties` counts the
# relabellings that give the observed statistic whatever the data, such as the one that swaps two
# equal groups.
relabelling_scheme <- function(design, test, alternative, most) {
  scheme <- if (is_one_sample(design)) flipping(design, test) else shuffling(design, test)
  scheme$is_complete <- scheme$log_distinct < log(most) + 1e-9
  scheme$count <- if (scheme$is_complete) round(exp(scheme$log_distinct)) else most
  if (!scheme$is_complete || alternative != "two.sided") {
    scheme$ties <- 1
  }
  if (length(scheme$columns) == 0) {
    stop_selinf("design", "`x` has no samples.")
  }
  bytes <- ceiling(length(scheme$columns) / 8) * max(scheme$groups - 1, 1) * scheme$count
  if (bytes > 2e9) {
    problem <- sprintf("The relabellings would take %.1f GB, and the limit is 2.", bytes / 1e9)
    stop_selinf("limit", problem, "Lower `B`.")
  }
  seed <- if (!scheme$is_complete) sum(floor(stats::runif(2) * 2^26) * c(1, 2^26))
  scheme$masks <- native(rs_relabellings(scheme$groups, scheme$blocks, scheme$count, seed))
  scheme
}

flipping <- function(design, test) {
  columns <- design$groups[[2]]
  list(
    kind = if (design$paired) "pairs" else "signs",
    statistic = test$resampled[1],
    columns = columns,
    partners = design$groups[[1]],
    groups = integer(),
    blocks = seq_along(columns),
    log_distinct = length(columns) * log(2),
    ties = 2
  )
}

shuffling <- function(design, test) {
  members <- design$groups[lengths(design$groups) > 0]
  columns <- unlist(members)
  groups <- rep(seq_along(members), lengths(members))
  blocks <- design$model$blocks[columns] %||% rep(1, length(columns))
  blocks <- match(blocks, unique(blocks))
  counts <- table(blocks, groups)
  # Groups with the same counts in every block can trade places.
  alike <- table(apply(counts, 2, paste, collapse = " "))
  list(
    kind = "groups",
    statistic = test$resampled[if (is.null(design$model)) 2 else 3],
    columns = columns,
    partners = integer(),
    groups = groups,
    blocks = blocks,
    log_distinct = sum(lfactorial(rowSums(counts))) - sum(lfactorial(counts)),
    ties = prod(factorial(alike))
  )
}
