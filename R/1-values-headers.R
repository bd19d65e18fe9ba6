# Checks and look-ups on a header, whether it is a file's or a table's.

# write.csv() leaves the row names under an empty heading, which readers then name X or V1.
unnamed_first <- function(header) {
  if (length(header) > 1 && header[1] %in% c("", "X", "V1", "...1")) 1L
}

check_columns <- function(columns, roles) {
  if (is.list(columns) && all(lengths(unclass(columns)) == 1)) {
    columns <- unlist(unclass(columns))
  }
  if (!is_role_vector(columns, roles)) {
    must <- 'a named character vector, such as `c(p = "P_BOLT_LMM")`'
    stop_argument("columns", must, columns, sprintf("Its names may be %s.", listed(roles)))
  }
  columns
}

chosen_columns <- function(columns, header) {
  if (is.null(columns)) {
    return(list())
  }
  columns <- check_columns(columns, roles)
  at <- match(columns, header)
  must <- "name columns of the table"
  refuse_first(is.na(at), columns, "columns", must, "column", has_columns(header))
  as.list(stats::setNames(at, names(columns)))
}

is_role_vector <- function(columns, roles) {
  named <- names(columns)
  is.character(columns) && !is.null(named) && all(named %in% roles) && !anyDuplicated(named)
}

has_columns <- function(header) {
  if (length(header) == 0) {
    "The table has no columns."
  } else {
    sprintf("The columns are %s.", listed(quoted(header), "and"))
  }
}

stop_no_p_values <- function(header, arg, note = NULL) {
  adjusted <- header[is_adjusted_name(header)]
  problem <- "`%s` has no column of p-values, and no estimates with standard errors."
  advice <- c(
    has_columns(header),
    if (length(adjusted) > 0) {
      sprintf("%s is already adjusted, so it cannot serve.", quoted(adjusted[1]))
    },
    'If another column has the raw p-values, name it with `columns = c(p = "...")`.',
    note
  )
  stop_selinf("no_p_values", sprintf(problem, arg), advice)
}
