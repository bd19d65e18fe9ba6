# One reading of one shard.

# A visit has the counts of rs_shard_summary(), and the `table` of its rows up to `kept_up_to`, with
# their positions as `candidates`. `numbered` says whether the rows have no ids but their positions.
# On the first pass, a visit also has a shard_description(). If the settings name a `family` column,
# it has the tally of those families. If a path has the attribute `rows`, those rows are the
# candidates.
visit_shard <- function(shard, read, settings) {
  if (settings$are_files) {
    settings$wanted <- attr(shard, "rows", exact = TRUE)
    return(visit_file(as.vector(check_string(shard, "path")), settings))
  }
  x <- do.call(read, list(shard), quote = TRUE)
  if (is.null(x)) {
    stop_selinf("argument", "`read` returned NULL.", "An empty shard is `numeric()`.")
  }
  if (is.double(x) && is.null(attributes(x)) && is.null(settings$columns)) {
    return(visit_vector(x, settings))
  }
  visit_family(as_family(x, settings$columns, settings$scale, "read(shard)"), settings)
}

# For a plain vector, this skips making an id for every value and searching for columns.
visit_vector <- function(x, settings) {
  scale <- settings$scale %||% "p"
  p <- native(rs_p_values(x, scale, NULL), "read(shard)", scale, x)$p
  visit <- counted_visit(
    new_family(new_table(list(
      p = p,
      log_p = if (scale == "p") logs_of(p) else x * log_scales[[scale]]
    ))),
    settings
  )
  c(visit, list(table = as_family(x[visit$candidates], scale = scale)$table, numbered = TRUE))
}

visit_family <- function(family, settings) {
  visit <- counted_visit(family, settings)
  numbered <- identical(family$table$id, seq_len(row_count(family$table)))
  c(visit, list(table = table_rows(family$table, visit$candidates), numbered = numbered))
}

counted_visit <- function(family, settings) {
  p <- family$table$p
  summary <- native(rs_shard_summary(p, settings$lambda))
  kept_up_to <- settings$keep_up_to
  rows <- if (kept_up_to >= 0) rows_at_most(p, kept_up_to) else numeric()
  # A row of a table takes about this many bytes.
  most <- floor(settings$budget / 100)
  if (length(rows) > most) {
    kept_up_to <- sort(p[rows])[most] / 2 - .Machine$double.xmin
    rows <- rows[p[rows] <= kept_up_to]
  }
  description <- if (settings$describes) shard_description(family, summary)
  kept <- list(candidates = settings$wanted %||% rows, kept_up_to = kept_up_to)
  kept$families <- if (!is.null(settings[["family"]])) {
    family_tally(family, settings[["family"]], settings$family_level)
  }
  c(summary, description, kept)
}
