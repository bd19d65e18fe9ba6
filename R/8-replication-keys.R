# What each row of a study is joined on.

# Returns a key of numbers or text for each study. `by` holds the names of each study's columns.
study_keys <- function(families, by) {
  parts <- Map(function(...) in_study(..1, key_parts(..2, ..3)), names(families), families, by)
  if (length(unique(lengths(parts))) > 1) {
    stop_selinf("argument", "`by` must name as many columns for each study.")
  }
  for (at in seq_along(parts[[1]])) {
    if (any(vapply(by, function(names) is_place_name(names[at], "chromosome"), NA))) {
      chromosomes <- common_chromosomes(lapply(parts, `[[`, at))
      parts <- Map(replace, parts, at, lapply(chromosomes, list))
    }
  }
  lapply(parts, joined_key)
}

key_parts <- function(family, by) {
  if (!is.character(by) || !length(by) %in% 1:20 || anyNA(by)) {
    stop_argument("by", "the names of one or more columns", by)
  }
  parts <- lapply(by, function(name) {
    column <- if (name == "id") own_ids(family) else key_column(family, name)
    if (!is_labels(column) || !is.null(dim(column))) {
      stop_argument("by", "the name of a column of text or numbers", name)
    }
    if (is.object(column)) id_part(column) else column
  })
  pair <- match(
    setdiff(names(family$table)[allele_positions(family)], c("REF", "ALT", "ref", "alt")),
    by
  )
  if (length(pair) == 2 && !anyNA(pair)) {
    # Studies differ in which of the two is the effect allele.
    alleles <- lapply(allele_text(parts[pair]), function(column) toupper(id_text(column)))
    parts[pair] <- list(do.call(pmin, alleles), do.call(pmax, alleles))
  }
  parts
}

key_column <- function(family, name) {
  table <- family$table
  header <- replace(names(table), names(table) == "id", id_label(family) %||% "id")
  kind <- Find(function(kind) is_place_name(name, kind), names(place_names))
  position <- find_columns(c(name, unlist(place_names[kind])), header)[1]
  if (is.na(position)) {
    problem <- sprintf("`by` names the column %s, which is not there.", quoted(name))
    stop_selinf("column", problem, has_columns(setdiff(header, "log_p")))
  }
  table[[position]]
}

is_place_name <- function(name, kind) length(find_columns(place_names[[kind]], name)) > 0

id_label <- function(family) {
  if ("id" %in% names(family$facts$columns)) family$facts$columns[["id"]]
}

# Row numbers would join any two tables, whatever their order.
own_ids <- function(family) {
  table <- family$table
  if (is.null(id_label(family)) && is.numeric(table$id)) {
    advice <- "Name the columns that say which feature a row is, in `by`."
    stop_selinf("no_ids", "No column of ids was recognised.", advice)
  }
  table[[passed_over_ids(family) %||% "id"]]
}

# The position of a column of variant names that was not made the id because a few names repeat or
# are blank. It is still the best key, because the other studies use those names.
passed_over_ids <- function(family) {
  table <- family$table
  usual <- c(tool_of(family$facts)$id, "rsid", "SNP", "MarkerName", "rsids", "rs", "snpid")
  header <- replace(names(table), names(table) == "id", id_label(family) %||% "")
  mostly_identifies <- function(position) {
    values <- table[[position]][id_rows(nrow(table))]
    is_text_column(values) && mean(is_blank(values) | duplicated(values)) < 0.5
  }
  is_variants <- length(allele_positions(family)) > 0 && !identical(id_label(family), "id")
  if (is_variants && nrow(table) > 0) Find(mostly_identifies, unname(find_columns(usual, header)))
}

# The studies' columns of chromosomes, in one spelling.
common_chromosomes <- function(columns) {
  if (all(vapply(columns, is.numeric, NA))) {
    return(columns)
  }
  lapply(respelt_chromosomes(columns), function(coded) coded$names[coded$codes])
}

# A key with a missing part is missing.
joined_key <- function(parts) {
  if (length(parts) == 1) {
    return(parts[[1]])
  }
  native(rs_joined_text(lapply(parts, id_part), TRUE))
}
