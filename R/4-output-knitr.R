# Results in a knitted document: the printout, with a real table.

# nolint start: object_name_linter, object_length_linter. lintr does not know the generic.
#' @exportS3Method knitr::knit_print
knit_print.selinf_discoveries <- function(x, ...) {
  if (!identical(knitr::opts_knit$get("out.format") %||% "markdown", "markdown")) {
    return(print(x))
  }
  rendering$markdown <- TRUE
  on.exit(rendering$markdown <- FALSE)
  knitr::asis_output(paste(c("", utils::capture.output(print(x)), ""), collapse = "\n"))
}

#' @exportS3Method knitr::knit_print
knit_print.selinf_report <- knit_print.selinf_discoveries
# nolint end
