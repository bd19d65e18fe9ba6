# A list of tables or fits as one family, in which their names are the column `contrast`.

# scran's pseudoBulkDGE() gives Bioconductor's kind of list.
is_source_list <- function(x) {
  is_list <- (is.list(x) && !is.object(x)) ||
    (inherits(x, "SimpleList") && !inherits(x, "DataFrame"))
  is_source <- function(part) {
    (is.object(part) && !is.atomic(part)) || (is.matrix(part) && is_table(part))
  }
  is_list && length(x) > 0 && is_source(x[[1]]) && !is_test_list(x)
}

# Each part is read and checked on its own, since each was adjusted, and may have been cut,
# separately.
stacked_family <- function(x, columns, scale, arg, terms) {
  labels <- names(x) %||% as.character(seq_along(x))
  must <- "be distinct and not empty"
  refuse_first(
    is_blank(labels) | duplicated(labels),
    labels,
    sprintf("names(%s)", arg),
    must,
    "names"
  )
  read <- function(at) {
    part <- x[[at]]
    part_arg <- sprintf("%s[[%s]]", arg, if (is.null(names(x))) at else quoted(labels[at]))
    if (!is_table(part) || is_source_list(part)) {
      refuse_unknown_fit(part, part_arg)
      stop_argument(part_arg, "a table or a fit", part)
    }
    family <- as_family(part, columns, scale, part_arg, terms)
    with_size(family, profile = c(profile_of(family), among = length(x)))
  }
  parts <- lapply(seq_along(x), read)
  each <- lapply(parts, `[[`, "facts")
  sizes <- joined_field(each, "size")
  bases <- joined_field(each, "size_basis")
  tables <- Map(with_contrast, lapply(parts, `[[`, "table"), labels)
  has_own_contrasts <- any(lengths(lapply(parts, function(part) key_columns(part$table))) > 0)
  if_shared <- function(name) if (length(unique(lapply(each, `[[`, name))) == 1) each[[1]][[name]]
  new_family(
    stacked_tables(tables),
    pooled_facts(each, "table", quoted(labels)),
    size = sum(sizes),
    size_basis = intersect(c("bound", "inferred", "stated", "counted"), bases)[1],
    coverage = if ("part" %in% joined_field(each, "coverage")) "part" else "whole",
    checked = unique(joined_field(each, "checked")),
    groups = if (!"bound" %in% bases && !has_own_contrasts) {
      list(name = "contrast", sizes = stats::setNames(sizes, labels))
    },
    averages = if_shared("averages"),
    features = if_shared("features"),
    parent = NULL
  )
}

# A part that has several contrasts of its own keeps them, prefixed by the part's name.
with_contrast <- function(table, label) {
  columns <- as.list(table)
  contrast <- rep(label, nrow(table))
  if (length(key_columns(table)) > 0) {
    contrast <- paste0(contrast, ": ", columns$contrast)
    columns$contrast <- NULL
  }
  is_standard <- names(columns) %in% roles
  with_own_columns(c(columns[is_standard], list(contrast = contrast)), columns[!is_standard])
}

# A column that one table lacks is NA in that table's rows.
stacked_tables <- function(tables) {
  names <- unique(unlist(lapply(tables, names)))
  names <- names[order(match(names, c(roles, "contrast")))]
  joined <- function(name) {
    parts <- lapply(unname(tables), function(table) as.list(table)[[match(name, names(table))]])
    model <- Find(Negate(is.null), parts)
    absent <- lengths(parts) == 0
    rows <- function(table) rep(NA_integer_, nrow(table))
    if (!is.null(dim(model))) {
      parts[absent] <- lapply(tables[absent], function(table) model[rows(table), , drop = FALSE])
      return(do.call(rbind, parts))
    }
    parts[absent] <- lapply(tables[absent], function(table) model[rows(table)])
    do.call(joined_columns, parts)
  }
  new_table(lapply(stats::setNames(nm = names), joined))
}

# What holds of several parts together, given the facts of `each`. A doubt that names a row or a
# size also names its part, which is of some `kind` and has one of the `labels`.
pooled_facts <- function(each, kind, labels) {
  fact <- function(name) unique(joined_field(each, name))
  has_one_side <- length(fact("alternative")) == 1
  changed_facts(
    each[[1]],
    alternative = if (has_one_side) fact("alternative"),
    wald = all(fact("wald")) && has_one_side,
    directional = all(fact("directional")),
    dependence = if ("pairwise" %in% fact("dependence")) "pairwise",
    estimates = if ("shrunken" %in% fact("estimates")) {
      "shrunken"
    } else if (length(fact("estimates")) == 1) {
      fact("estimates")
    },
    doubts = pooled_doubts(each, kind, labels)
  )
}

# One doubt of each kind, whose counts add up. A note whose values differ between the parts is not
# true of the whole, and is dropped.
pooled_doubts <- function(each, kind, labels) {
  all <- unlist(lapply(unname(each), `[[`, "doubts"), recursive = FALSE)
  owners <- rep(labels, lengths(lapply(each, `[[`, "doubts")))
  pooled <- function(at) {
    doubt <- all[[at[1]]]
    values <- lapply(all[at], `[[`, "values")
    is_local <- !is.null(doubt$values[["row"]]) || (kind == "table" && is_about(doubt, "size"))
    if (is_local && !is.null(labels)) {
      others <- if (length(at) > 1) sprintf(", the first of %s like it", counted(length(at)))
      doubt$scope <- list(kind = kind, label = paste0(owners[at[1]], others))
    } else if (!is.null(doubt$values[["count"]])) {
      doubt$values$count <- sum(joined_field(values, "count"))
    } else if (doubt$effect == "notes" && length(unique(values)) > 1) {
      return(NULL)
    }
    doubt
  }
  codes <- factor(names(all), unique(names(all)))
  without_nulls(lapply(split(seq_along(all), codes), pooled))
}
