# Printouts of selections, posteriors and priors.

#' @export
print.selinf_selection <- function(x, ...) {
  say(paste("Selection:", format(x)))
  if (!is.null(x[["risk"]])) {
    say(sprintf("Model: %s effects, prior %s.", x$effect, format(x$prior)))
    say(paste("Guarantee:", rule_guarantee(x$loss, x[["risk"]], x[["facts"]])))
  }
  if (!is.null(x$n_selected)) {
    say(sprintf(
      "It selects %s of %s. `predict()` lists them.",
      counted(x$n_selected),
      counted(x$n, "row")
    ))
  }
  invisible(x)
}

#' @export
print.selinf_posteriors <- function(x, ..., n = 20, digits = 3) {
  if (is.null(attr(x, "header"))) {
    return(NextMethod())
  }
  say_header(x)
  hidden <- c("median", "sd", "prob_negative", if (!any(x$prob_zero > 0, na.rm = TRUE)) "prob_zero")
  print_rows(as.data.frame(x)[!names(x) %in% hidden], n, digits)
  invisible(x)
}

#' @export
print.selinf_prior <- function(x, ...) {
  say(
    paste("Prior:", format(x)),
    if (!is.null(x$log_likelihood)) {
      sprintf(
        "Fitted to %s by marginal likelihood (log likelihood %.1f)%s.",
        counted(x$n, "estimate"),
        x$log_likelihood,
        if (x$converged) "" else ", without converging"
      )
    }
  )
  invisible(x)
}
