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

#' @exportS3Method knitr::knit_print
knit_print.selinf_studies <- knit_print.selinf_discoveries
# nolint end

# kable() is no generic, and would round a small p-value to 0. It calls as.data.frame() first, so
# that is where it gets them as text.
for_caller <- function(table, caller) {
  table <- owned_table(table)
  if (!isNamespaceLoaded("knitr") || !identical(caller, knitr::kable)) {
    return(table)
  }
  for (name in intersect(c("p", "p_adjusted", "lfsr", "s_value"), names(table))) {
    table[[name]] <- format_log_p(table[[paste0("log_", name)]] %||% log(table[[name]]), 3)
  }
  table
}
