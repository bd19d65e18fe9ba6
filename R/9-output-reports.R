# Results that are data frames with a header: see new_report().

#' @export
print.selinf_report <- function(x, ..., n = 20, digits = 3) {
  say_header(x)
  print_rows(as.data.frame(x), n, digits)
  explain_columns(names(x))
  invisible(x)
}

changed_headers <- c(
  picked = "Some rows of a larger result. What was promised of that does not carry over.",
  edited = "An edited result. What was promised of the original does not carry over."
)

# A report whose header and guarantee are no longer true of it.
as_changed <- function(x, how) {
  with_attributes(x, header = changed_headers[[how]], changed = how, guarantee = NULL)
}

# Picking rows is a further selection, which no guarantee covers.
say_header <- function(x) {
  whole <- attr(x, "subset_of")
  parts <- report_parts(x)
  say(
    parts$header,
    if (!is.null(whole) && is.null(parts$changed)) {
      sprintf(
        "The above is about the whole result, of %s. This is a subset of %s.",
        counted(whole, "row"),
        counted(nrow(x))
      )
    }
  )
}

#' @export
`[.selinf_report` <- function(x, ...) {
  part <- NextMethod()
  if (!is.data.frame(part)) {
    return(part)
  }
  if (!identical(names(part), names(x))) {
    return(with_attributes(part, facts = if (holds_tests(part)) attr(x, "facts", exact = TRUE)))
  }
  extras <- setdiff(names(attributes(x)), c("names", "row.names"))
  attributes(part)[extras] <- attributes(x)[extras]
  if (nrow(part) != nrow(x) && !is.null(attr(x, "header"))) {
    attr(part, "subset_of") <- attr(x, "subset_of") %||% nrow(x)
  }
  part
}

# Adding a column or relabelling the rows changes no promise.
after_editing <- function(edited, x) {
  names <- setdiff(names(x), "id")
  is_same <- identical(unclass(edited)[names], unclass(x)[names])
  if (is_same || is.null(attr(x, "header"))) {
    edited
  } else {
    as_changed(edited, "edited")
  }
}

#' @export
`[<-.selinf_report` <- function(x, ..., value) after_editing(NextMethod(), x)

#' @export
`[[<-.selinf_report` <- function(x, ..., value) after_editing(NextMethod(), x)

# nolint start: object_name_linter. It is an S3 method.
#' @export
`$<-.selinf_report` <- function(x, name, value) after_editing(NextMethod(), x)
# nolint end

# The header of the first report would not be true of the other reports' rows, so it is dropped.
#' @export
rbind.selinf_report <- function(...) {
  do.call(
    rbind,
    lapply(list(...), function(part) {
      if (inherits(part, "selinf_report")) as.data.frame(part) else part
    })
  )
}

#' @export
confint.selinf_report <- function(object, ...) {
  advice <- if (all(c("lower", "upper") %in% names(object))) {
    "This one has its intervals already, in the columns `lower` and `upper`."
  } else {
    "For estimates that were picked in another way, use `ci_adjust()`."
  }
  stop_selinf("argument", "`object` must be a result of `discover()` or of a relative.", advice)
}

tidy_as_it_is <- function(x, ...) {
  advice <- "This result is tidied as it is. Its scale and level are set by the call that makes it."
  warn_of_dots(..., .advice = advice)
  as.data.frame(x)
}

#' @export
tidy.selinf_report <- function(x, ...) tidy_as_it_is(x, ...)

#' @export
glance.selinf_report <- function(x, ...) {
  guarantee <- if (is_whole_report(x)) report_parts(x)$guarantee
  new_table(list(
    rows = nrow(x),
    guarantee = if (is.null(guarantee)) NA_character_ else guarantee_text(guarantee, "field"),
    status = guarantee$status %||% NA_character_
  ))
}

#' @export
as.data.frame.selinf_report <- function(x, ...) {
  for_caller(new_table(unclass(x)[seq_along(x)], nrow(x)), sys.function(sys.parent()))
}

column_meanings <- c(
  mle = "the likeliest effect, given its selection",
  prob_zero = "the chance of no effect",
  prob_wrong_sign = "the chance that the effect has the other sign",
  lfsr = "the chance of no effect or the other sign",
  s_value = "the mean lfsr of the rows that are at least as sure",
  true = "how many of the set, at least, are true discoveries",
  u_max = "how many studies, at least, have an effect"
)

explain_columns <- function(names) {
  names <- intersect(names, names(column_meanings))
  if (length(names) > 0) say(paste0(names, ": ", column_meanings[names], ".", collapse = " "))
}

# fwrite() is not a generic, and would take a result's fields for columns. It first calls
# is.matrix() on its input, so this method is the only place to stop it.
#' @export
is.matrix.selinf_discoveries <- function(x) {
  caller <- sys.function(sys.parent())
  if (isNamespaceLoaded("data.table") && identical(caller, data.table::fwrite)) {
    stop_selinf("argument", "A result is not a table.", "Write its table with `fwrite(tidy(x))`.")
  }
  FALSE
}
