# discover_families() on files that are too large to hold. The first pass counts each family and
# notes where its small p-values are. The second reads the few rows that can matter.

# Smaller files are read whole, so that their result has every row.
least_streamed_bytes <- 50e6

# A call can be streamed only if its screens and sizes can be matched to the families without
# reading the rows of the files.
can_be_streamed <- function(source, by, stages) {
  is_by_family <- function(values) !is.character(values) & !is.null(names(values))
  all(
    names_files(source$x),
    is_string(by),
    is.null(source$terms),
    !isTRUE(stages$implied > 1),
    any(screens[[stages$screen]]$streams, is_by_family(source$screen), is.object(source$screen)),
    any(is.null(source$n), is_by_family(source$n), is.numeric(source$n) & length(source$n) == 1)
  )
}

is_streamed <- function(source, by, stages, stream) {
  can_stream <- can_be_streamed(source, by, stages)
  if (is.null(stream)) {
    return(can_stream && isTRUE(sum(bytes_of(source$x)) > least_streamed_bytes))
  }
  if (check_flag(stream, "stream") && !can_stream) {
    advice <- "`?discover_families` says which can be. Without `stream`, files are read whole."
    stop_selinf("argument", "With these arguments, the files cannot be read in pieces.", advice)
  }
  isTRUE(stream)
}

# As held_families(), with only the rows that can be rejected, and each family's strongest.
streamed_families <- function(source, by, stages) {
  paths <- source$x
  check_shards(paths, read_results)
  procedure <- new_procedure(stepwise_methods$BH, NULL)
  settings <- shard_settings(paths, read_results, source$columns, source$scale, procedure, 0)
  settings[c("is_alone", "keep_up_to", "family")] <- list(FALSE, -1, by[[1]])
  settings$family_level <- stages$alpha * (1 + 1e-8)
  visits <- visit_shards(paths, seq_along(paths), read_results, settings, "Counting")
  tally <- pooled_tally(lapply(visits, `[[`, "families"))
  # An outline with one row for each family stands in for the full table.
  level <- list(labels = tally$labels, codes = seq_along(tally$labels))
  outline <- new_family(new_table(list(id = tally$labels, p = rep(NA_real_, length(level$codes)))))
  stated <- stated_by_family(source, stages, outline, list(level))
  padded <- function(counts) c(counts, numeric(length(stated$labels) - length(counts)))
  sizes <- stated$sizes %||% padded(tally$size)
  refuse_small_sizes(sizes, padded(tally$size), stated$labels)
  if (sum(sizes) == sum(tally$size)) {
    stated$doubts$absent_families <- NULL
  }

  kept <- deciding_candidates(tally, sizes, settings$family_level)
  rows <- split(tally$row[kept], factor(tally$shard[kept], seq_along(paths)))
  wanted <- Map(function(path, rows) structure(path, rows = rows), paths, rows)
  settings$family <- settings$family_level <- NULL
  collected <- visited_again(visits, seq_along(paths), wanted, read_results, settings)
  whole <- pooled_family(visits, if (!is.null(source$n)) sum(sizes))
  if (is.null(source$n)) {
    whole <- with_part_doubted(whole, sum(tally$size), remedy_for_families)
  }
  family <- with_doubts(candidate_family(collected, paths, whole$facts), stated$doubts)
  codes <- tally$code[kept]
  column <- stats::setNames(list(stated$labels[codes]), by[[1]])
  list(
    family = family,
    columns = column,
    levels = list(list(labels = stated$labels, codes = codes)),
    given = stated$given,
    sizes = sizes,
    unlisted = padded(tally$missing),
    shard_fields = shard_fields(visits)
  )
}

# The `labels` of a table's families, with their `size` and how many of their p-values are
# `missing`. It also has the `row`, `p` and family `code` of each candidate, which is a test with a
# p-value up to `level` or the strongest of its family. The core makes the same tally for a file
# that it streams.
family_tally <- function(family, name, level) {
  numbered <- numbered_labels(label_columns(family, name, "family")[[1]])
  p <- family$table$p
  count <- function(rows) as.double(tabulate(numbered$codes[rows], length(numbered$labels)))
  leads <- native(rs_least_rows(p, numbered$codes, length(numbered$labels)))
  rows <- sort(union(rows_at_most(p, level), leads))
  list(
    labels = id_text(numbered$labels),
    size = count(!is.na(p)),
    missing = count(is.na(p)),
    row = rows,
    p = p[rows],
    code = numbered$codes[rows]
  )
}

# One tally of several shards, in which each candidate has its `shard` too.
pooled_tally <- function(tallies) {
  all <- joined_fields(tallies, c("labels", "size", "missing", "row", "p"))
  if (any(is_blank(all$labels))) {
    # A missing family in a file's first rows fails that shard, so this error has that class too.
    problem <- "`family` must not be missing, but it is in some rows of the files."
    stop_selinf(c("groups", "shard"), problem)
  }
  labels <- unique(all$labels)
  total <- function(counts) as.vector(rowsum(counts, match(all$labels, labels)))
  recoded <- function(tally) match(tally$labels, labels)[tally$code]
  c(
    list(labels = labels, size = total(all$size), missing = total(all$missing)),
    all[c("row", "p")],
    list(
      code = unlist(lapply(tallies, recoded)),
      shard = rep(seq_along(tallies), lengths(lapply(tallies, `[[`, "row")))
    )
  )
}

# In each round of deciding_candidates(), the bound on BH's cut-off shrinks about twentyfold. It is
# valid after any number of rounds.
bounding_rounds <- 8

# The positions of the candidates that decide everything at or below the `level`. They are the tests
# that BH would reject in a family on its own, those that Shaffer's step might reject, and each
# family's strongest test.
deciding_candidates <- function(tally, sizes, level) {
  kept <- which(tally$p <= level)
  for (round in seq_len(bounding_rounds)) {
    codes <- tally$code[kept]
    bounds <- level * pmax(tabulate(codes, length(sizes)) / sizes, 1 / pmax(sizes - 1, 1))
    kept <- kept[tally$p[kept] <= bounds[codes]]
  }
  sort(union(kept, native(rs_least_rows(tally$p, tally$code, length(sizes)))))
}
