# The passes of discover_resampled() over the rows of a source.

# The `raw` and the `adjusted` p-values, and any columns to be `added`.
resampled_shares <- function(source, method) {
  count <- source$scheme$count
  tested <- which(!is.na(source$family$table$p))
  for_rows <- function(values, rows = tested) {
    replace(rep(NA_real_, nrow(source$family$table)), rows, values)
  }
  first <- tally_rows(source, tested, if (method$by_raw) "raw" else "observed")
  weakest_first <- order(if (method$by_raw) -first$raw else first$observed, first$observed)
  rows <- tested[weakest_first]
  if (isTRUE(method$pools)) {
    found <- tally_rows(source, rows, method$formula, first$observed[weakest_first], adds_up = TRUE)
    pooled <- for_rows(found$tallied / (count * length(rows)), rows)
    return(list(
      raw = for_rows(found$raw / count, rows),
      adjusted = p_adjust(pooled, "BH"),
      added = list(p_pooled = pooled)
    ))
  }
  found <- tally_rows(source, rows, method$formula, rep(-Inf, count))
  list(
    raw = for_rows(found$raw / count, rows),
    adjusted = for_rows(rev(cummax(rev(found$tallied))) / count, rows)
  )
}

# Runs the core on `rows`, a block at a time. What is `carried` passes from each block to the next,
# unless the tallies are counts of all the rows, which `adds_up`.
tally_rows <- function(source, rows, tally, carried = numeric(), adds_up = FALSE) {
  height <- max(4e6 %/% source$width, 64)
  progress <- new_progress("Resampling")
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
    found[c("observed", "raw", "tallied"[!adds_up])]
  }
  blocks <- lapply(seq(1, by = height, length.out = ceiling(length(rows) / height)), tally_block)
  joined <- function(name) as.double(unlist(lapply(blocks, `[[`, name)))
  list(
    observed = joined("observed"),
    raw = joined("raw"),
    tallied = if (adds_up) total else joined("tallied")
  )
}
