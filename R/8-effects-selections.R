#' Selections
#'
#' A selection is the rule by which estimates came to be reported, for [sabayes()], [ci_adjust()]
#' and [sabayes_risk()]. Its limits apply to the statistic `estimate / se`, and a statistic that
#' equals a limit is selected.
#'
#' * `select_abs(a)`: the statistic is at least `a` in absolute value.
#' * `select_above(a)` and `select_below(a)`: it is at least, or at most, `a`.
#' * `select_outside(lower, upper)`: it is at most `lower` or at least `upper`.
#' * `select_top(k)`: the estimate is among the `k` largest, or with `side = "less"` the smallest.
#'   It ranks the estimates themselves, and not their statistics. It is for [ci_adjust()], and for
#'   [sabayes()] under random effects. Give these functions all the estimates, and they return the
#'   winners.
#' * `select_loss(a)`: the posterior chance of a false discovery, under random effects, is at most
#'   `a`.
#' * `select_all()`: there was no selection. dplyr has a function of the same name, so write
#'   `selinf::select_all()` if dplyr is attached.
#'
#' `predict()` lists the rows of a table that a selection picks. A selection promises nothing by
#' itself: see [sabayes_rule()] for one with a chosen risk.
#'
#' @param a The threshold. For [sabayes()], limits on the statistic may also be given for each row.
#' @param lower,upper The two thresholds.
#' @param k,side The number of winners, and whether they are the largest estimates (`"greater"`) or
#'   the smallest (`"less"`).
#' @param prior,loss The prior and the loss (`"sign"` or `"zero"`) that define the chance of a false
#'   discovery. By default they are taken from the call that uses the selection. If that call has no
#'   `loss`, the sign loss is used.
#' @param object A selection, or a rule from [sabayes_rule()].
#' @param newdata A table of estimates: see [selinf-tables].
#' @param ... Must be empty.
#' @return A `selinf_selection`, with its `threshold`. `predict()` gives the selected rows in the
#'   standard columns, with their `loss` if the selection is by loss.
#' @inherit sabayes references
#' @examples
#' select_abs(3.111)
#' nrow(predict(select_abs(4.479), moderate(swirl)))
#' @name selections
NULL

new_selection <- function(kind, threshold, ...) {
  structure(
    list(kind = kind, threshold = threshold, ..., format_version = format_version),
    class = "selinf_selection"
  )
}

abs_selection <- function(a) new_selection("abs", a, lower = -a, upper = a)

above_selection <- function(a) new_selection("above", a, lower = -Inf, upper = a)

below_selection <- function(a) new_selection("below", a, lower = a, upper = Inf)

# A limit this small selects nearly every statistic, so it was probably meant as a p-value.
warn_if_like_p <- function(selection) {
  limit <- selection$threshold
  if (all(limit > 0 & limit <= 0.1)) {
    statistic <- rounded(stats::qnorm(limit[1] / 2, lower.tail = FALSE))
    warn_selinf(
      "threshold_like_p",
      sprintf(
        "`a` is %s, which looks like a p-value, but it is a limit on estimate / se.",
        number_text(limit[1])
      ),
      sprintf("A two-sided normal p-value of that size is `select_abs(%s)`.", statistic)
    )
  }
  selection
}

check_limits <- function(x, arg, least = -1e4) {
  check_numbers(
    x,
    arg,
    function(x) x >= least & x <= 1e4,
    sprintf("lie between %s and 10,000", counted(least))
  )
}

#' @rdname selections
#' @export
select_abs <- function(a) warn_if_like_p(abs_selection(check_limits(a, "a", 0)))

#' @rdname selections
#' @export
select_above <- function(a) warn_if_like_p(above_selection(check_limits(a, "a")))

#' @rdname selections
#' @export
select_below <- function(a) warn_if_like_p(below_selection(check_limits(a, "a")))

#' @rdname selections
#' @export
select_outside <- function(lower, upper) {
  lower <- if (!missing(lower) && identical(lower, -Inf)) lower else check_limits(lower, "lower")
  upper <- if (!missing(upper) && identical(upper, Inf)) upper else check_limits(upper, "upper")
  if (length(lower) > 1) {
    upper <- recycled(upper, length(lower), "upper")
  }
  refuse_first(
    upper < lower,
    rep_len(upper, max(length(lower), length(upper))),
    "upper",
    "not be below `lower`",
    "argument"
  )
  if (all(is.infinite(c(lower, upper)))) {
    stop_selinf("argument", "With both limits infinite, nothing is selected.")
  }
  new_selection("outside", c(lower, upper), lower = lower, upper = upper)
}

#' @rdname selections
#' @export
select_loss <- function(a, prior = NULL, loss = NULL) {
  new_selection(
    "loss",
    check_number(a, "a", function(x) x > 0 && x <= 1, "a probability above 0"),
    prior = if (!is.null(prior)) check_prior(prior),
    loss = if (!is.null(loss)) check_loss(loss)
  )
}

#' @rdname selections
#' @export
select_top <- function(k = 1, side = "greater") {
  side <- check_choice(side, c("greater", "less"), "side")
  new_selection("top", check_whole(k, "k", 1, 1e9), side = side)
}

top_words <- function(selection) {
  end <- if (selection$side == "greater") "largest" else "smallest"
  paste(c("the", if (selection$threshold > 1) counted(selection$threshold), end), collapse = " ")
}

#' @rdname selections
#' @export
select_all <- function() new_selection("all", 0, lower = 0, upper = 0)

check_loss <- function(loss) check_choice(loss, c("sign", "zero"), "loss")

check_selection <- function(selection) {
  if (missing(selection)) {
    stop_required("selection")
  }
  if (!inherits(selection, "selinf_selection")) {
    stop_argument("selection", "a selection, such as `select_abs(3)`", selection)
  }
  selection
}

# The form in which Rust takes a selection, for the rows `kept` out of `rows`.
selection_columns <- function(selection, prior, rows, kept = seq_len(rows), loss = "sign") {
  if (is_top(selection)) {
    advice <- "It is for `ci_adjust()`, and for `sabayes()` under random effects."
    stop_selinf("argument", "`selection` must be a threshold here, and not `select_top()`.", advice)
  }
  if (selection$kind != "loss") {
    limits <- function(x) if (length(x) == 1) x else recycled(x, rows, "selection")[kept]
    return(list(lower = limits(selection$lower), upper = limits(selection$upper)))
  }
  prior <- selection[["prior"]] %||% prior
  if (is.null(prior)) {
    stop_selinf("argument", "This selection needs a prior.", "Give one to `select_loss()`.")
  }
  list(
    threshold = selection$threshold,
    prior = prior_columns(prior),
    loss = selection[["loss"]] %||% loss
  )
}

# The limits `lower` and `upper` for each of a table's model_rows(). Stops if a row fails them.
row_limits <- function(selection, table_rows, rows) {
  if (selection$kind == "loss") {
    problem <- "`selection` must be a threshold on estimate / se here, and not on the loss."
    stop_selinf("argument", problem)
  }
  limits <- lapply(selection_columns(selection, NULL, table_rows, rows$row), rep_len, nrow(rows))
  outside <- which(native(rs_apply_selection(rows, limits))$selected == 0)[1]
  if (!is.na(outside)) {
    stop_posterior("not_selected", rows$row[outside], rows$estimate[outside] / rows$se[outside])
  }
  limits
}

is_one_sided <- function(selection) {
  selection$kind != "loss" && any(is.infinite(c(selection$lower, selection$upper)))
}

#' @rdname selections
#' @importFrom stats predict
#' @export
predict.selinf_selection <- function(object, newdata, ...) {
  check_no_dots(...)
  if (missing(newdata)) {
    stop_required("newdata")
  }
  if (!is_table(newdata)) {
    stop_argument("newdata", "a table of estimates", newdata)
  }
  family <- as_estimates(newdata, arg = "newdata")
  handed_out(family, selected_rows(object, family$table))
}

selected_rows <- function(selection, table) {
  if (is_top(selection)) {
    return(table_rows(table, winners_of(selection, usable_estimates(table))$rows))
  }
  rows <- model_rows(table)
  columns <- selection_columns(selection, NULL, nrow(table), rows$row)
  verdict <- native(rs_apply_selection(rows, columns))
  if (any(verdict$too_strong == 1)) {
    warn_selinf(
      "strong_dropped",
      sprintf(
        "The loss rule passes over %s for being too large, starting with row %s.",
        counted(sum(verdict$too_strong), "estimate"),
        counted(rows$row[which.max(verdict$too_strong)])
      ),
      c(
        "Under a t likelihood, a light-tailed prior puts extreme estimates down to noise.",
        "`prior_t()` does not."
      )
    )
  }
  chosen <- verdict$selected == 1
  selected <- table_rows(table, rows$row[chosen])
  if (selection$kind == "loss") {
    selected$loss <- verdict$loss[chosen]
  }
  selected
}

#' @export
format.selinf_selection <- function(x, ...) {
  shown <- function(limits) {
    paste(unique(vapply(range(limits), rounded, "", digits = 4)), collapse = " to ")
  }
  text <- switch(
    x$kind,
    all = "none",
    top = paste(top_words(x), if (x$threshold > 1) "estimates" else "estimate"),
    abs = paste("|estimate / se| >=", shown(x$upper)),
    above = paste("estimate / se >=", shown(x$upper)),
    below = paste("estimate / se <=", shown(x$lower)),
    outside = sprintf("estimate / se <= %s or >= %s", shown(x$lower), shown(x$upper)),
    loss = sprintf("posterior %s loss <= %s", x[["loss"]] %||% "expected", shown(x$threshold))
  )
  if (max(length(x$lower), length(x$upper)) > 1) paste0(text, ", by row") else text
}
