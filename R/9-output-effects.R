# Printouts of selections, posteriors and priors.

#' @export
print.selinf_selection <- function(x, ...) {
  say(paste("Selection:", format(x)))
  if (!is.null(x[["risk"]])) {
    say(model_line(x$effect, NULL, prior_words(x$prior)))
    say(guarantee_line(rule_guarantee(x)), zeros_left_out(x$prior, "risk"))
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
  prior <- attr(x, "prior")
  shown <- as.data.frame(x)
  # In a fitted prior without a point mass, a narrow component stands in for the zeros. Its spike
  # can be the posterior's highest point even when it lies outside the interval.
  is_spike <- lacks_fitted_zeros(prior) & (shown$mode < shown$lower | shown$mode > shown$upper)
  shown$mode[which(is_spike)] <- NA_real_
  say_header(x)
  say(
    if (identical(attr(x, "effect"), "random")) shrinkage_sentence,
    if (prior$family == "flat") {
      '`prior = "adaptive"` learns a prior from the family, and usually errs less.'
    },
    zeros_left_out(prior, "chance of a wrong sign"),
    if (any(utils::head(is_spike, check_row_count(n)), na.rm = TRUE)) {
      "A mode outside its interval is only the spike of the prior, and is not shown."
    }
  )
  shown <- shown[!names(x) %in% hidden_columns(x, prior)]
  print_rows(shown, n, digits)
  explain_columns(names(shown))
  invisible(x)
}

shrinkage_sentence <- "Shrinking the estimates towards the prior is what corrects for selection."

hidden_columns <- function(x, prior) {
  others <- if (is_adaptive(prior)) {
    c("mode", "prob_wrong_sign")
  } else {
    c("lfsr", "s_value", if (!any(x$prob_zero > 0, na.rm = TRUE)) "prob_zero")
  }
  c("median", "sd", "prob_negative", others)
}

zeros_left_out <- function(prior, what) {
  if (lacks_fitted_zeros(prior) && !has_common_mean(prior)) {
    sprintf(
      'This prior has no point mass, so the %s leaves out true zeros. "adaptive" has one.',
      what
    )
  }
}

#' @export
print.selinf_prior <- function(x, ...) {
  say(
    paste("Prior:", prior_words(x)),
    if (!is.null(x[["log_likelihood"]])) {
      converged <- if (x$converged) "" else ", but the search did not converge"
      sprintf("Its log likelihood is %.1f%s.", x$log_likelihood, converged)
    },
    fitted_selection_note(x),
    zeros_left_out(x, "chance of a wrong sign"),
    one_sign_note(x),
    doubt_texts(prior_facts(x)$doubts, c("says", "remedy"))
  )
  if (is_adaptive(x)) {
    heaviest <- order(x$weights, decreasing = TRUE)
    parts <- list(weight = x$weights, component = vapply(x$components, format, ""))
    print_rows(table_rows(new_table(parts), heaviest), 8, 3, length(heaviest), "x$components")
  }
  invisible(x)
}
