# Rows that are not the distinct tests that a procedure takes them for.

# Detects tidied fits of many outcomes that were stacked. The guarantee would count their
# intercepts.
found_intercepts <- function(table, family) {
  terms <- .subset2(table, "term") %||% table$id
  count <- if (is_stored_as_text(terms)) {
    sum(first_values(terms, 1000) == "(Intercept)", na.rm = TRUE)
  } else {
    0
  }
  if (count > 1 && is_text_column(terms)) list()
}

# Rounded and discrete p-values can tie by chance. So rows count as copies only if enough of them
# repeat a name, over this share of those repeat its result too, and they have enough distinct
# p-values.
repeated_share <- 0.9
fewest_repeats <- 5
fewest_repeated_values <- 3

# A join to annotations repeats a test for each of its matches.
found_repeats <- function(table, family) {
  p <- .subset2(table, "p") %||% numeric()
  rows <- id_rows(length(p))
  if (length(rows) < length(p)) {
    p <- p[rows]
  }
  if (!has_ties(p)) {
    return(NULL)
  }
  rows <- rows[which(p > 0 & p < 1)]
  results <- table[intersect(c("p", "estimate"), names(table))]
  results <- lapply(results, function(column) match(column[rows], column[rows]))
  shares_results <- function(at) {
    names <- if (is_plain_column(table[[at]])) table[[at]][rows]
    codes <- comparable(names)
    first <- match(codes, codes)
    again <- which(first != seq_along(first) & !is_blank(names))
    is_same <- Reduce(`&`, lapply(results, function(codes) codes[again] == codes[first[again]]))
    length(again) >= fewest_repeats &&
      mean(is_same) > repeated_share &&
      length(unique(results$p[again])) >= fewest_repeated_values
  }
  if (any(vapply(unique(find_columns(c("id", any_tool$id), names(table))), shares_results, NA))) {
    list()
  }
}

# The columns under which a table names the two variables of each correlation.
variable_pairs <- list(c("var1", "var2"), c("parameter1", "parameter2"))

# The positions of each such pair of columns that a header has.
variable_columns <- remembering(function(header) {
  header <- tolower(as_valid_text(header))
  keep_if(lapply(variable_pairs, match, header), Negate(anyNA))
})

# A variable against itself, or a pair in both orders with one p-value.
found_pairs_twice <- function(table, family) {
  for (at in if (!is.null(.subset2(table, "p"))) variable_columns(names(table))) {
    if (are_in_one_order(table[[at[1]]], table[[at[2]]])) {
      next
    }
    tested <- which(!is.na(table$p))
    sides <- lapply(unname(as.list(table)[at]), function(column) as.character(column[tested]))
    keys <- function(sides) paste(sides[[1]], sides[[2]], signif(table$p[tested], 6), sep = "\r")
    if (any(keys(sides) %in% keys(rev(sides)))) {
      return(list(first = names(table)[at[1]], second = names(table)[at[2]]))
    }
  }
}

# Whether each pair's first variable comes earlier in one list of them all. If so, no pair occurs in
# both orders.
are_in_one_order <- function(first, second) {
  sides <- lapply(list(first, second), distinct_text)
  places <- match(sides[[2]]$values, sides[[1]]$values, nomatch = .Machine$integer.max)
  all(sides[[1]]$codes < places[sides[[2]]$codes])
}

# A matrix that is symmetric, or that has the same row and column names and values on both sides of
# its diagonal.
found_square <- function(x, family) {
  if (nrow(x) != ncol(x) || nrow(x) < 2) {
    return(NULL)
  }
  has_same_names <- !is.null(rownames(x)) && identical(rownames(x), colnames(x))
  # One row settles it for nearly every other matrix.
  if (!has_same_names && !isTRUE(all.equal(unname(x[1, -1]), unname(x[-1, 1])))) {
    return(NULL)
  }
  below <- lower.tri(x, diag = has_same_names)
  halves <- list(x[below], t(x)[below])
  is_twice <- has_same_names || isTRUE(all.equal(halves[[1]], halves[[2]]))
  if (is_twice && !all(is.na(halves[[1]] + halves[[2]]))) {
    list(has_unit_diagonal = isTRUE(all(diag(x) == 1)))
  }
}
