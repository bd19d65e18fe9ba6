# The passes of discover_resampled() over the rows of a source.

# The `raw` and the `adjusted` p-values, each row's share of `undefined` statistics, and any columns
# to be `added`.
resampled_shares <- function(source, method) {
  count <- source$scheme$count
  p <- source$family$table$p
  rows <- which(!is.na(p))
  first <- tally_rows(source, rows, if (method$by_raw) "raw" else "observed")
  # A statistic too large to compute counts as infinite, even if it lies on the untested side.
  is_backwards <- first$observed == Inf & p[rows] > 0.5 & source$scheme$kind != "given"
  weakest_first <- order(if (method$by_raw) -first$raw else first$observed, first$observed)
  weakest_first <- weakest_first[!is_backwards[weakest_first]]
  rows <- rows[weakest_first]
  for_rows <- function(values, others = 1) replace(ifelse(is.na(p), NA_real_, others), rows, values)
  pools <- isTRUE(method$pools)
  carried <- if (pools) first$observed[weakest_first] else rep(-Inf, count)
  found <- tally_rows(source, rows, method$formula, carried, adds_up = pools)
  shares <- list(
    raw = for_rows(found$raw / count),
    undefined = for_rows(found$undefined / count, 0)
  )
  if (!pools) {
    return(c(shares, list(adjusted = for_rows(rev(cummax(rev(found$tallied))) / count))))
  }
  pooled <- for_rows(found$tallied / (count * length(rows)))
  c(shares, list(adjusted = p_adjust(pooled, "BH"), added = list(p_pooled = pooled)))
}

# Runs the core on `rows`, a block at a time. What is `carried` passes from each block to the next,
# unless `adds_up` is set. Then every block gets the same `carried`, and the blocks' tallies are
# summed.
tally_rows <- function(source, rows, tally, carried = numeric(), adds_up = FALSE) {
  height <- max(4e6 %/% source$width, 64)
  progress <- new_progress("Relabelling the samples")
  on.exit(progress$finish())
  total <- 0
  tally_block <- function(first) {
    block <- source$read(rows[first:min(first + height - 1, length(rows))])
    report <- function(share) progress$update((first - 1 + share * nrow(block)) / length(rows))
    report(0)
    found <- reporting_to(
      report,
      native(rs_resample(matrix_parts(block), source$scheme, tally, carried, source$alternative))
    )
    if (adds_up) {
      total <<- total + found$tallied
    } else {
      carried <<- found$extremes
    }
    found[c("observed", "raw", "undefined", "tallied"[!adds_up])]
  }
  blocks <- lapply(seq(1, by = height, length.out = ceiling(length(rows) / height)), tally_block)
  joined <- function(name) as.double(joined_field(blocks, name))
  list(
    observed = joined("observed"),
    raw = joined("raw"),
    undefined = joined("undefined"),
    tallied = if (adds_up) total else joined("tallied")
  )
}
