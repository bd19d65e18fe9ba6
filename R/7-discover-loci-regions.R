# Regions that were fixed beforehand, each tested by the Simes p-value of its tests. The help is in
# ?discover_loci.

discover_regions <- function(source, procedure, alpha, regions) {
  variants <- as_whole_family(as_family(source$x, source$columns, source$scale))
  table <- variants$table
  at <- required_place_columns(table, source$places)
  tested <- if (count_present(table$p) < nrow(table)) which(!is.na(table$p))
  of_tested <- function(values) if (is.null(tested)) values else values[tested]
  places <- lapply(places_of(table, at), of_tested)
  are_windows <- is.numeric(regions) && is.null(dim(regions))
  regions <- if (are_windows) moving_windows(regions, places) else given_regions(regions)
  codes <- numbered_chromosomes(list(places$chromosome, regions$chromosome))
  refuse_unplaced(places, codes[[1]], of_tested(table$id), "test")
  refuse_unplaced(regions, codes[[2]], regions$id %||% seq_along(codes[[2]]), "region")
  refuse_first(regions$end < regions$start, regions$end, "regions", "not end before they start")
  if (min(lengths(codes)) > 0 && !any(tabulate(codes[[1]], max(codes[[2]]))[codes[[2]]] > 0)) {
    stop_other_chromosomes(places$chromosome, regions$chromosome, "`regions`")
  }
  tests <- tests_in_order(places, codes[[1]], tested)
  found <- combined_regions(tests, table, replace(regions, "chromosome", codes[2]))
  kept <- if (are_windows) which(found$size > 0) else seq_along(found$size)
  regions <- lapply(c(regions, found[names(found) != "outside"]), `[`, kept)
  leads <- table_rows(table, tests$row[regions$lead])
  lead <- list(
    lead = leads$id,
    chromosome = regions$chromosome,
    position = places_of(leads, at)$position
  )
  leads[c("id", "p", "log_p")] <- c(list(region_ids(regions)), regions[c("p", "log_p")])
  size <- as.double(sum(regions$size > 0))
  family <- new_family(leads, variants$facts, size = size, wald = FALSE, directional = FALSE)
  result <- discover_in(family, procedure, alpha)$result
  added <- c(lead, regions[c("start", "end")], list(size = as.integer(regions$size)))
  result$table <- loci_table(result$table, added, names(table)[at])
  members <- region_members(regions, which(result$table$rejected), tests)
  result$members <- new_table(list(id = table$id[members$row], locus = leads$id[members$region]))
  result$n_missing <- nrow(table) - length(tests$row)
  result$loci <- list(kind = "regions", columns = source$places, n_outside = found$outside)
  variants <- c(variants, n = variants$facts$size)
  with_guarantee(with_variants(result, variants, members$row, tests$row[regions$lead]), family)
}

# The `chromosome` code, `start`, `end` and `row` of each test, along the genome.
tests_in_order <- function(places, codes, rows) {
  order <- order(codes, places$start, method = "radix")
  is_sorted <- !is.unsorted(order)
  sorted <- function(values) if (is_sorted) values else values[order]
  start <- sorted(places$start)
  end <- if (identical(places$start, places$end)) start else sorted(places$end)
  list(chromosome = sorted(codes), start = start, end = end, row = rows[order] %||% order)
}

# Combines the p-values on the plain scale, which is quicker, and again on the log scale for the
# regions where that underflows.
combined_regions <- function(tests, table, regions) {
  is_whole <- length(tests$row) == nrow(table) && !is.unsorted(tests$row)
  combined <- function(values, are_logs, regions) {
    native(rs_combine_regions(
      tests,
      if (is_whole) values else values[tests$row],
      are_logs,
      regions
    ))
  }
  found <- combined(table$p, FALSE, regions)
  found$log_p <- log(found$p)
  lost <- tiny_rows(found$p)
  if (length(lost) > 0) {
    exact <- combined(
      table$log_p,
      TRUE,
      lapply(regions[c("chromosome", "start", "end")], `[`, lost)
    )
    found$log_p[lost] <- exact$p
    found$p[lost] <- exp(exact$p)
    found$lead[lost] <- exact$lead
  }
  found
}

# Pairs each of the `picked` regions with each of its tests, as a `region` and a `row`.
region_members <- function(regions, picked, tests) {
  counts <- regions$last[picked] - regions$first[picked] + 1
  among <- sequence(counts, regions$first[picked])
  region <- rep(picked, counts)
  is_member <- tests$end[among] >= regions$start[region]
  list(row = tests$row[among[is_member]], region = region[is_member])
}

region_ids <- function(regions) {
  if (!is.null(regions[["id"]])) {
    return(regions$id)
  }
  parts <- lapply(unname(regions[c("chromosome", "start", "end")]), id_part)
  native(rs_joined_text(parts, FALSE))
}

# The `chromosome`, `start`, `end` and any `id` of each region.
given_regions <- function(regions) {
  table <- if (is_path(regions)) {
    read_bed(check_path(regions, "regions"))
  } else if (is.data.frame(regions) || inherits(regions, c("GRanges", "DataFrame"))) {
    owned_table(source_table(regions, "regions"))
  } else {
    must <- "a table, a GRanges, the path of a BED file, or `c(width = , step = )`"
    stop_argument("regions", must, regions)
  }
  at <- region_place(table)
  if (is.null(at)) {
    problem <- "`regions` needs the columns `chromosome`, `start` and `end`."
    stop_selinf("no_positions", problem, has_columns(names(table)))
  }
  named <- c(find_columns(c("id", "name", "gene_id", "gene"), names(table)))
  named <- Find(function(at) is_plain_column(table[[at]]) && identifies(table[[at]]), named)
  row_names <- attr(table, "row.names")
  id <- if (!is.null(named)) {
    pasted_ids(table, named)
  } else if (is.character(row_names)) {
    row_names
  }
  places <- places_of(table, c(chromosome = at[1], start = at[2], end = at[3]))
  c(places[c("chromosome", "start", "end")], if (!is.null(id)) list(id = id))
}

# More windows than this would take gigabytes.
most_windows <- 5e7

moving_windows <- function(sizes, places) {
  if (!setequal(names(sizes), c("width", "step")) || length(sizes) != 2) {
    stop_argument("regions", "`c(width = , step = )`, if it is numbers", sizes)
  }
  is_size <- function(x) x >= 1 && x < 1e15 && x == floor(x)
  width <- check_number(sizes[["width"]], "width", is_size, "a whole number of bases")
  step <- check_number(sizes[["step"]], "step", is_size, "a whole number of bases")
  codes <- numbered_chromosomes(list(places$chromosome))[[1]]
  count <- max(codes, 0, na.rm = TRUE)
  first <- native(rs_group_ranges(places$start, codes, count))$least
  last <- native(rs_group_ranges(places$end, codes, count))$greatest
  skipped <- pmax(ceiling((first - width) / step), 0)
  counts <- pmax(floor((last - 1) / step) - skipped + 1, 0)
  counts[!is.finite(counts)] <- 0
  if (sum(counts) > most_windows) {
    made <- counted(sum(counts), "window")
    problem <- sprintf("That makes %s, and the limit is %s.", made, counted(most_windows))
    stop_selinf("limit", problem, "Take a larger `step`.")
  }
  start <- 1 + step * (rep(skipped, counts) + sequence(counts) - 1)
  names <- places$chromosome[match(seq_len(count), codes)]
  list(chromosome = rep(names, counts), start = start, end = start + width - 1)
}
