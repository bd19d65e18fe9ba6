# Signs of a cut that the p-values in use do not show: a tool may cut its table by another test.

# `evidence` is that of adjusted_evidence(), and gains a `reason` where the table shows a cut. The
# `family` may be an even sample of so many `rows`, of which `present` have a p-value.
with_other_evidence <- function(evidence, family, present, rows = nrow(family$table)) {
  telling <- if (is.null(evidence[["size"]])) telling_sample(family)
  if (length(telling) == 0) {
    return(evidence)
  }
  left_out <- overlap_reason(telling)
  if (!is.null(left_out)) {
    return(list(size = as.double(present), basis = "bound", reason = left_out))
  }
  columns <- probability_columns(telling)
  reason <- edge_reason(columns, present) %||%
    if (!isTRUE(evidence$whole)) adjusted_apart_reason(columns, rows, nrow(telling) < rows)
  c(evidence, list(reason = reason))
}

# An even sample of the columns that can show such a cut, picked by their names alone.
telling_sample <- function(family, most = 1e4) {
  header <- names(family$table)
  if (all(header %in% roles)) {
    return(NULL)
  }
  own <- family$facts$columns
  is_other <- is_p_name(header) & !header %in% c(roles, own)
  # Findings that are picked on one sample may rightly be tested on another.
  if (any(has_word(c(header[is_other], own[names(own) %in% c("p", "log_p")]), sample_words))) {
    is_other[] <- FALSE
  }
  is_adjusted <- holds_adjusted(header)
  positions <- c(
    find_columns(c("Overlap", "GeneRatio"), header),
    utils::head(which(is_adjusted), 12),
    utils::head(which(is_other), 12),
    which(header == "p" & any(is_adjusted | is_other))
  )
  columns <- family$table[unique(positions)]
  columns <- table_rows(columns, spaced_rows(nrow(columns), most))
  as_text <- function(column) if (is.factor(column)) as.character(column) else column
  new_table(lapply(columns, as_text), nrow(columns))
}

sample_words <- c(
  "disc(overy)?",
  "repl(ication)?",
  "valid(ation)?",
  "follow ?up",
  "stage ?[0-9]?",
  "exposure"
)

# The columns of p-values, plain or adjusted. Logs are taken to base 10, and any other base would
# keep their edge.
probability_columns <- function(table) {
  as_probability <- function(column, is_log) {
    values <- if (is.double(column) && is.null(dim(column))) bare(column)
    if (is_log) {
      values <- 10^-abs(values %||% numeric())
    }
    if (any(!is.na(values)) && all(values >= 0 & values <= 1, na.rm = TRUE)) values
  }
  columns <- as.list(table)[is_p_name(names(table)) | is_adjusted_name(names(table))]
  Filter(Negate(is.null), Map(as_probability, columns, is_log_name(names(columns))))
}

# Enrichr and clusterProfiler list, and adjust for, only the terms that have a gene of the list.
# Where several terms have just one, a whole table would have some with none.
overlap_reason <- function(table) {
  for (at in find_columns(c("Overlap", "GeneRatio"), names(table))) {
    overlaps <- if (is_text_column(table[[at]])) table[[at]]
    begin_with <- function(count) sum(startsWith(overlaps %||% "", count), na.rm = TRUE)
    if (begin_with("1/") >= 3 && begin_with("0/") == 0) {
      reason <- paste(
        "The table looks partial: column %s shows that terms with no gene of the list are left",
        "out, though they were tested too."
      )
      return(sprintf(reason, quoted(names(table)[at])))
    }
  }
}

edge_reason <- function(columns, present) {
  is_adjusted <- is_adjusted_name(names(columns))
  for (at in which(names(columns) != "p")) {
    values <- columns[[at]][!is.na(columns[[at]])]
    edge <- if (is_adjusted[at]) adjusted_edge(values) else p_edge(values)
    if (
      !is.null(edge) &&
        is_filled(columns[[at]], columns[["p"]]) &&
        !ends_with_the_weakest(columns[[at]], columns[["p"]])
    ) {
      reason <- paste(
        "The table looks partial: the p-values in column %s stop short at %s, as if its rows were",
        "picked by them. If that was on other samples than those now tested, give `n = %.0f`."
      )
      return(sprintf(reason, quoted(names(columns)[at]), format(edge, digits = 2), present))
    }
  }
}

# A column that was joined on for some of the rows cannot have picked them all.
is_filled <- function(values, p) isTRUE(mean(is.na(values[!is.na(p)])) <= 0.05)

# Where the rows at a column's edge have the weakest `p` there can be, none was lost beyond it.
ends_with_the_weakest <- function(values, p) {
  largest <- max(values, na.rm = TRUE)
  largest < 0.45 && isTRUE(stats::median(p[which(values > 0.9 * largest)], na.rm = TRUE) > 0.9)
}

# P-values that are one-sided in the direction seen end at 0.5 with no cut.
p_edge <- function(p) {
  if (max(p) >= 0.45) {
    cliff_in(p)
  } else if (ends_abruptly(p)) {
    max(p)
  }
}

# The q-values of a whole family end abruptly too, at its share of nulls.
adjusted_edge <- function(adjusted) {
  largest <- max(adjusted)
  is_just_below <- largest <= customary_thresholds & largest > 0.9 * customary_thresholds
  if (any(is_just_below) && ends_abruptly(adjusted)) largest
}

# Values that are small by their nature, such as each gene's least p-value, thin out instead.
ends_abruptly <- function(values) {
  quarter <- function(to) {
    unique(values[values > (to - 0.25) * max(values) & values <= to * max(values)])
  }
  last <- length(quarter(1))
  last >= 8 && last >= length(quarter(0.75)) / 2
}
