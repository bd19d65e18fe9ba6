# Recognises comparisons of groups in pairs, which are neither independent nor positively dependent.

with_pairs_recognised <- function(family) {
  if (is_one_contrast(family$table[["contrast"]])) {
    return(with_facts(family, dependence = "unknown"))
  }
  if (!is_for_pairs(family$facts) && !are_pairs(compared_groups(family$table))) {
    return(family)
  }
  family <- with_facts(family, dependence = "pairwise")
  own <- setdiff(names(family$table), roles)
  if (
    setequal(own, c("group1", "group2")) && identical(unname(family$facts$columns["p"]), "p.value")
  ) {
    return(with_doubt(family, "tidied_pairs"))
  }
  if (has_adjusted_pairs(family)) {
    return(with_doubt(family, "already_adjusted", are_pairs = TRUE))
  }
  family
}

is_one_contrast <- function(contrasts) {
  length(contrasts) > 1 && is.atomic(contrasts) && isTRUE(all(contrasts == contrasts[1]))
}

# The two groups that each row compares, from its label or from a column for each.
compared_groups <- function(table) {
  if (all(c("group1", "group2") %in% names(table))) {
    first_labels <- function(column) as_valid_text(first_values(column, 2e4))
    return(lapply(table[c("group1", "group2")], first_labels))
  }
  labels <- table[["contrast"]] %||% table$id
  if (
    is_stored_as_text(labels) &&
      has_pattern(as.character(labels[1]), "[-/]") &&
      is_text_column(labels)
  ) {
    # Stacked contrasts each take many rows.
    some <- if (is.null(table[["contrast"]])) first_values else spaced_values
    groups_in_labels(as_valid_text(some(labels, 2e4)), has_se = !is.null(table[["se"]]))
  }
}

groups_in_labels <- function(labels, has_se) {
  labels <- sub(" \\| .*", "", labels)
  spaced <- strsplit(labels, " [-/] ")
  if (all(lengths(spaced) == 2)) {
    return(first_and_second(spaced))
  }
  # A hyphen alone is in many names, so it counts only in a full set of estimated differences.
  tight <- strsplit(labels, "-", fixed = TRUE)
  is_full <- all(lengths(tight) == 2) && choose(length(unique(unlist(tight))), 2) == length(labels)
  if (is_full && has_se) first_and_second(tight)
}

first_and_second <- function(pairs) list(vapply(pairs, `[`, "", 1), vapply(pairs, `[`, "", 2))

# Comparisons that share no group are independent, and those with one control positively correlated.
are_pairs <- function(groups) {
  if (is.null(groups)) {
    return(FALSE)
  }
  distinct <- !duplicated(paste(groups[[1]], groups[[2]], sep = "\r"))
  shared <- vapply(groups, function(side) anyDuplicated(side[distinct]) > 0, NA)
  length(intersect(groups[[1]], groups[[2]])) > 0 || all(shared)
}

# Whether the table's statistic is estimate / se, but its p-values differ from Wald's and, within
# rounding, are never smaller.
has_adjusted_pairs <- function(family) {
  table <- family$table
  comparable <- !family$facts$wald && identical(family$facts$df, "given") && !is.null(table[["p"]])
  comparable &&
    isTRUE(shows_wald_statistic(family)) &&
    all(table$p > 0.9 * wald_tests(table)$p - 5e-4, na.rm = TRUE)
}
