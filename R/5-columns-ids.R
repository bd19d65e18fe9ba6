# What to call each row: as many columns as it takes to tell the rows apart.

# The `id` of each row, and the `positions` of the columns that it was made of.
identify_rows <- function(table, reading, settled) {
  named <- reading$at$id
  from <- function(positions) list(id = pasted_ids(table, positions), positions = positions)
  if (!is.null(named) && (settled || is_final_id(table, reading))) {
    return(from(named))
  }
  labelled <- (if (!settled) comparison_ids(table)) %||% row_name_ids(table, named)
  if (!is.null(labelled)) {
    return(labelled)
  }
  best <- if (!settled) identifying_columns(table, reading) %||% varying(named, table)
  if (length(best) > 0) {
    return(from(best))
  }
  list(id = own_row_names(table) %||% seq_len(nrow(table)))
}

# The `positions` of the columns that are not constant.
varying <- function(positions, table) {
  rows <- id_rows(nrow(table))
  Filter(function(at) length(rows) < 2 || length(unique(table[[at]][rows])) > 1, positions)
}

row_name_ids <- function(table, named) {
  row_names <- attr(table, "row.names")
  if (is.character(row_names) && is_poor_id(table, named) && !has_stacked_row_names(table)) {
    list(id = row_names)
  }
}

# The columns in which rstatix and easystats name the two things compared, and what joins those.
compared_columns <- list(
  ` - ` = c("group1", "group2"),
  ` - ` = c("Level1", "Level2"),
  ` ~ ` = c("var1", "var2"),
  ` ~ ` = c("Parameter1", "Parameter2")
)

compared_pair <- remembering(function(header) {
  Position(function(names) all(names %in% header), compared_columns)
})

# Ids such as "OJ - VC | 0.5". These tables start with their grouping columns.
comparison_ids <- function(table) {
  header <- names(table)
  pair <- compared_pair(header)
  sides <- if (!is.na(pair)) match(compared_columns[[pair]], header)
  last <- c(sides[1], match(c(".y.", "Effect"), header)[inherits(table, "rstatix_test")])
  last <- last[!is.na(last)]
  if (length(last) == 0 || nrow(table) == 0) {
    return(NULL)
  }
  has_two <- !is.null(sides) && !all(table[[sides[2]]] %in% "null model")
  varies <- function(at) is.atomic(table[[at]]) && length(unique(table[[at]])) > 1
  leading <- setdiff(seq_len(last[1]), c(sides, grep("^estimate[12]?$", header)))
  leading <- Filter(varies, leading)
  parts <- lapply(unname(as.list(table)[leading]), id_part)
  if (has_two) {
    compared <- lapply(unname(as.list(table)[sides]), id_part)
    label <- paste(compared[[1]], compared[[2]], sep = names(compared_columns)[pair])
    parts <- c(list(label), if (anyDuplicated(label)) parts)
    leading <- c(sides, if (anyDuplicated(label)) leading)
  }
  if (length(parts) > 0) list(id = do.call(paste, c(parts, sep = " | ")), positions = leading)
}

# rbind() of each contrast's table numbers the row names that repeat, so that "TP5" may become
# "TP51".
has_stacked_row_names <- function(table) {
  rows <- id_rows(nrow(table))
  begins_them <- function(column) {
    is_text_column(column) &&
      repeats(column) &&
      isTRUE(all(startsWith(attr(table, "row.names")[rows], as.character(column[rows]))))
  }
  !is.null(.subset2(table, "contrast")) && any(vapply(table, begins_them, NA))
}

is_poor_id <- function(table, position) {
  is.null(position) || is_all_missing(table[[position]]) || repeats(table[[position]])
}

# The user's own choice stands, as does a column that is called exactly `id`.
is_final_id <- function(table, reading) {
  named <- reading$at$id
  column <- .subset2(table, named)
  if ("id" %in% reading$chosen || !is.atomic(column)) {
    return(TRUE)
  }
  if (names(table)[named] == "id") {
    return(!is_all_missing(column))
  }
  identifies(column) && !is_row_numbers(table, named)
}

# Row names that write.csv() has saved. Other whole numbers there may be the numbers of genes.
is_row_numbers <- function(table, position) {
  column <- table[[position]]
  unnamed <- isTRUE(unnamed_first(names(table)) == position) && is.numeric(column)
  named_ids <- find_columns(c(any_tool$id, "ID"), names(table))
  counts_up <- function() {
    isTRUE(max(column, 0) <= length(column)) || identical(column[1:100], 1:100)
  }
  unnamed && (length(named_ids) > 0 || counts_up())
}

identifies <- function(column) {
  column <- column[id_rows(length(column))]
  !any(is_blank(column)) && !anyDuplicated(comparable(column))
}

pasted_ids <- function(table, positions, rows = NULL) {
  columns <- unname(unclass(table)[positions])
  if (!is.null(rows)) {
    columns <- lapply(columns, `[`, rows)
  }
  if (length(columns) == 1) {
    return(if (is.factor(columns[[1]])) as.character(columns[[1]]) else unname(columns[[1]]))
  }
  native(rs_joined_text(lapply(columns, id_part), FALSE))
}

# Integers, or text. A round position must not become 1e+05.
id_part <- function(column) {
  if (!is_plain_number(column)) {
    return(as_valid_text(declared_text(column)))
  }
  is_whole <- is.integer(column) || all(column == round(column) & abs(column) < 2^31, na.rm = TRUE)
  if (is_whole) as.integer(column) else replace(sprintf("%.15g", column), is.na(column), NA)
}

# The fewest columns that tell the rows apart, or else the likeliest one.
identifying_columns <- function(table, reading) {
  named <- reading$at$id
  preferred <- find_columns(c(reading$tool$id, any_tool$id, further_names$id), names(table))
  preferred <- Filter(
    function(at) is.atomic(table[[at]]) && !is_all_missing(table[[at]]),
    unname(preferred)
  )
  is_text <- vapply(table, is_text_column, NA)
  may_be_numbers <- preferred %in% named | names(table)[preferred] == "id"
  candidates <- setdiff(
    union(preferred[is_text[preferred] | may_be_numbers], which(is_text)),
    c(unlist(reading$at[names(reading$at) != "id"]), winning_variants(table, reading))
  )
  candidates <- varying(candidates, table)
  likeliest <- utils::head(intersect(candidates, preferred), 1)
  # A column of ids with gaps is still preferred to a column that tells a few rows apart by chance.
  gaps_only <- length(likeliest) == 1 && !repeats(table[[likeliest]])
  options <- if (gaps_only) {
    as.list(intersect(candidates, preferred))
  } else {
    c(id_options(table, candidates, likeliest), grouped_id_option(table, reading))
  }
  rows <- id_rows(nrow(table))
  Find(function(at) identifies(pasted_ids(table, at, rows)), options) %||%
    (if (!gaps_only) combined_columns(table, candidates, rows)) %||%
    most_distinct(table, intersect(candidates, preferred), rows)
}

# Where each row is a gene's best variant, the gene is what was tested.
winning_variants <- function(table, reading) {
  if (reading$tool$winners) setdiff(find_columns(variant_id_names, names(table)), reading$at$id)
}

# No more columns than these are tried as parts of an id.
most_id_candidates <- 12

has_gaps <- function(positions, table) {
  vapply(positions, function(at) any(is_blank(table[[at]][id_rows(nrow(table))])), NA)
}

# Adds the column that tells the most rows apart until none are alike, or gives NULL. A column with
# gaps comes in only when the others can do no more.
combined_columns <- function(table, candidates, rows) {
  candidates <- utils::head(candidates, most_id_candidates)
  gaps <- has_gaps(candidates, table)
  coded <- function(values) match(values, unique(values))
  codes <- lapply(candidates, function(at) coded(table[[at]][rows]))
  groups <- rep(1, length(rows))
  taken <- integer()
  while (anyDuplicated(groups)) {
    finer <- lapply(codes, function(code) coded(as.double(groups) * length(rows) + code))
    gains <- vapply(finer, max, 0) - max(groups)
    if (!any(gains > 0)) {
      return(NULL)
    }
    best <- order(gains == 0, gaps, -gains)[1]
    taken <- c(taken, best)
    groups <- finer[[best]]
  }
  if (!all(gaps[taken])) candidates[taken[order(gaps[taken], taken)]]
}

most_distinct <- function(table, positions, rows) {
  counts <- vapply(positions, function(at) length(unique(table[[at]][rows])), 0)
  # A preferred column is passed over only for one with far more distinct values, as a gene has
  # compared with a contrast.
  if (length(positions) > 0) positions[counts >= max(counts) / 10][1]
}

id_options <- function(table, candidates, likeliest) {
  candidates <- utils::head(candidates, most_id_candidates)
  place <- variant_place(table)
  alleles <- unlist(lapply(allele_names, function(names) {
    utils::head(find_columns(names, names(table)), 1)
  }))
  variants <- if (length(place) == 2) list(place, c(place, unname(alleles)))
  region <- region_place(table)
  whole <- candidates[!has_gaps(candidates, table)]
  several <- c(
    if (!is.null(region)) list(region),
    if (length(whole) > 1) utils::combn(whole, 2, simplify = FALSE)
  )
  # A variant's position is a better id than its alleles, even where the alleles happen to be
  # unique.
  if (length(likeliest) == 0) {
    return(c(variants, as.list(candidates), several))
  }
  c(as.list(candidates[!candidates %in% alleles]), several, variants)
}

# A table of several fits starts with its grouping columns, which may be numbers.
grouped_id_option <- function(table, reading) {
  named <- unname(reading$at$id)
  if (!isTRUE(reading$tool$stacked) || is.null(named)) {
    return(NULL)
  }
  is_group <- function(at) {
    is_plain_column(table[[at]]) && length(unique(table[[at]])) > 1
  }
  groups <- Filter(is_group, setdiff(seq_len(named), unlist(reading$at)))
  if (length(groups) > 0) list(c(named, groups))
}
