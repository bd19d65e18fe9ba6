# Results that are data frames with a header: see new_report().

#' @export
print.selinf_report <- function(x, ..., n = 20, digits = 3) {
  say_header(x)
  print_rows(as.data.frame(x), n, digits)
  explain_columns(names(x))
  invisible(x)
}

picked_rows_header <- "Some rows of a larger result. What was promised of that does not carry over."

# Picking rows is a further selection, which no guarantee covers.
say_header <- function(x) {
  whole <- attr(x, "subset_of")
  say(
    attr(x, "header"),
    if (!is.null(whole) && !attr(x, "header")[1] %in% c(picked_rows_header, edited_header)) {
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

edited_header <- "An edited result. What was promised of the original does not carry over."

# Adding a column or relabelling the rows changes no promise.
after_editing <- function(edited, x) {
  names <- setdiff(names(x), "id")
  is_same <- identical(unclass(edited)[names], unclass(x)[names])
  if (is_same || is.null(attr(x, "header"))) {
    edited
  } else {
    with_attributes(edited, header = edited_header)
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

# The header of the first would not be true of the rest.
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
as.data.frame.selinf_report <- function(x, ...) {
  for_caller(new_table(unclass(x)[seq_along(x)], nrow(x)), sys.function(sys.parent()))
}
