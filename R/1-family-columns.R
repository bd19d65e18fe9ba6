# Finds the column that plays each role in a table.

roles <- c("id", "estimate", "se", "df", "p", "log_p")

loose_name <- function(name) gsub("[^a-z0-9]", "", tolower(iconv(name, to = "ASCII", sub = "")))

# The positions in `header` of the wanted names, in the order wanted, and named as those are. A name
# that is there exactly comes before its loose matches.
find_columns <- function(wanted, header, loose_header = loose_name(header)) {
  loose <- replace(loose_name(wanted), wanted %in% exact_only, NA)
  found <- lapply(seq_along(wanted), function(i) {
    union(which(header == wanted[[i]]), which(loose_header == loose[[i]]))
  })
  kinds <- rep(names(wanted) %||% character(length(wanted)), lengths(found))
  stats::setNames(as.integer(unlist(found)), kinds)
}

# The source of a table, and the position of the column that plays each role.
recognise_columns <- function(header, columns = NULL) {
  chosen <- chosen_columns(columns, header)
  source <- identify_source(header)
  loose_header <- loose_name(header)
  first_of <- function(wanted) {
    found <- if (!is.null(wanted)) find_columns(wanted, header, loose_header)
    if (length(found) > 0) found[1]
  }
  at <- list(
    id = first_of(source$id) %||%
      first_of("id") %||%
      unnamed_first(header) %||%
      first_of(any_source$id),
    estimate = first_of(source$estimate),
    se = first_of(source$se),
    df = first_of("df"),
    p = if (is.null(chosen[["p"]]) && is.null(chosen[["log_p"]])) {
      p_column(source, header, first_of(source$p))
    },
    statistic = if (is.null(chosen[["estimate"]])) first_of(source$statistic)
  )
  if (identical(header[at[["p"]]], "p")) {
    at$log_p <- first_of("log_p")
  }
  for (role in names(chosen)) {
    known <- find_columns(c(source[[role]], any_source[[role]]), header)
    at[[role]] <- c(known[known == chosen[[role]]], chosen[[role]])[1]
  }
  list(source = source, at = Filter(Negate(is.null), at))
}

# write.csv() leaves the row names under an empty heading, which readers then name X or V1.
unnamed_first <- function(header) {
  if (length(header) > 1 && header[1] %in% c("", "X", "V1", "...1")) 1L
}

p_column <- function(source, header, first) {
  candidates <- if (is.null(source$name)) {
    unique(find_columns(source$p, header))
  } else {
    which(header == header[first])
  }
  if ("p" %in% header[candidates]) {
    candidates <- candidates[header[candidates] != "log_p"]
  }
  if (length(candidates) > 1) {
    stop_selinf(
      "ambiguous_columns",
      sprintf("The p-values could be in %s.", listed(quoted(header[candidates]))),
      sprintf("Choose with `columns`, as in `columns = c(p = %s)`.", quoted(header[candidates[1]]))
    )
  }
  unclear <- header[loose_name(header) == "logp"]
  if (is.null(first) && length(unclear) > 0) {
    stop_selinf(
      "ambiguous_columns",
      sprintf("The name of column %s does not say which log it holds.", quoted(unclear[1])),
      sprintf(
        'Say so with `columns = c(p = %s)` and `scale = "log"`, `"log10"` or `"neg_log10"`.',
        quoted(unclear[1])
      )
    )
  }
  first
}

chosen_columns <- function(columns, header) {
  if (is.null(columns)) {
    return(list())
  }
  if (is.list(columns) && all(lengths(unclass(columns)) == 1)) {
    columns <- unlist(unclass(columns))
  }
  if (
    !is.character(columns) ||
      is.null(names(columns)) ||
      !all(names(columns) %in% roles) ||
      anyDuplicated(names(columns))
  ) {
    advice <- sprintf("Its names may be %s.", listed(roles))
    stop_argument(
      "columns",
      'a named character vector, such as `c(p = "P_BOLT_LMM")`',
      columns,
      advice
    )
  }
  at <- match(columns, header)
  refuse_first(
    is.na(at),
    columns,
    "columns",
    "name columns of the table",
    "column",
    has_columns(header)
  )
  as.list(stats::setNames(at, names(columns)))
}

has_columns <- function(header) {
  if (length(header) == 0) {
    "The table has no columns."
  } else {
    sprintf("The columns are %s.", listed(quoted(header), "and"))
  }
}

stop_no_p_values <- function(header, arg) {
  adjusted <- header[loose_name(header) %in% already_adjusted]
  stop_selinf(
    "no_p_values",
    sprintf("`%s` has no column of p-values, and no estimates with standard errors.", arg),
    c(
      has_columns(header),
      if (length(adjusted) > 0) {
        sprintf("%s is already adjusted, so it cannot serve.", quoted(adjusted[1]))
      },
      'Name the column with `columns = c(p = "...")`.'
    )
  )
}
