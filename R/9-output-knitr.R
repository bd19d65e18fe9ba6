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

# The table that as.data.frame() gives to the function that called it.
#
# knitr::kable() rounds every numeric column to seven decimals, so a p-value of 1e-19 would go into
# a report as 0. It is not a generic and takes no hint from its input, and its only call on a result
# is as.data.frame(). Giving the columns a class would stop the rounding, but every other caller is
# promised plain numbers. So this one caller is recognised, and gets the probabilities as text,
# which makes their logs redundant. If kable() ever stops making that call, it gets the plain table.
for_caller <- function(table, caller) {
  table <- owned_table(table)
  if (!isNamespaceLoaded("knitr") || !identical(caller, knitr::kable)) {
    return(table)
  }
  for (name in intersect(c("p", "p_adjusted", "lfsr", "s_value"), names(table))) {
    logs <- paste0("log_", name)
    table[[name]] <- format_log_p(table[[logs]] %||% log(table[[name]]), 3)
    table[[logs]] <- NULL
  }
  table
}
