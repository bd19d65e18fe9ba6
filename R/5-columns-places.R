# Where on a genome each row of a table lies.

place_roles <- c("chromosome", "position")

# The positions of the columns that hold the `chromosome`, and the `position` or else the `start`
# and the `end`. `chosen` may name the columns of the chromosome and the position. NULL if the table
# has no such columns.
place_columns <- function(table, chosen = NULL) {
  header <- names(table)
  chosen <- chosen[intersect(place_roles, names(chosen))]
  refuse_first(
    !chosen %in% header,
    unname(chosen),
    "columns",
    "name columns",
    "column",
    has_columns(header)
  )
  first <- function(names) find_columns(names, header)[1]
  at <- c(
    chromosome = first(c(chosen["chromosome"], place_names$chromosome, "seqnames")),
    position = first(c(chosen["position"], place_names$position))
  )
  names(at) <- place_roles
  range <- region_place(table)
  if (!anyNA(at)) {
    at
  } else if (!is.na(at[["chromosome"]]) && !is.null(range)) {
    c(at["chromosome"], start = range[2], end = range[3])
  }
}

# The `chromosome`, `start`, `end` and `position` of each row, which for a range is its middle.
places_of <- function(table, at) {
  numbers <- function(role) bare(as_numbers(table[[at[[role]]]], names(table)[at[[role]]]))
  chromosome <- table[[at[["chromosome"]]]]
  if (!is_plain_column(chromosome) || !is_labels(chromosome)) {
    stop_argument(names(table)[at[["chromosome"]]], "the names of chromosomes", chromosome)
  }
  if ("position" %in% names(at)) {
    position <- numbers("position")
    return(list(chromosome = chromosome, start = position, end = position, position = position))
  }
  ends <- list(start = numbers("start"), end = numbers("end"))
  c(list(chromosome = chromosome), ends, list(position = floor((ends$start + ends$end) / 2)))
}

required_place_columns <- function(table, chosen) {
  at <- place_columns(table, chosen)
  if (is.null(at)) {
    advice <- 'Name them with `columns = c(chromosome = "...", position = "...")`.'
    problem <- "No columns of chromosomes and positions were recognised in `x`."
    stop_selinf("no_positions", problem, c(has_columns(names(table)), advice))
  }
  at
}

# A row without a place could be in any locus. `codes` are those of its chromosomes.
refuse_unplaced <- function(places, codes, ids, what) {
  extents <- lapply(places[c("start", "end")], extent_of)
  is_whole <- function(ends) ends$present == length(codes) && is.finite(ends$least + ends$greatest)
  if (length(codes) == 0 || (!anyNA(codes) && all(vapply(extents, is_whole, NA)))) {
    return(invisible())
  }
  unplaced <- which(is.na(codes) | !is.finite(places$start + places$end))
  problem <- "There is no chromosome or no position for %s, such as %s."
  stop_selinf(
    "no_positions",
    sprintf(problem, counted(length(unplaced), what), quoted(id_text(ids[unplaced[1]]))),
    "Give each its place. To leave one out, make its p-value missing and keep the size in `n`."[
      what != "region"
    ]
  )
}
