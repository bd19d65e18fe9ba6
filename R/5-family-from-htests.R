# R's classical tests: one `htest`, or a list of them.

is_test_list <- function(x) {
  is.list(x) && !is.data.frame(x) && !isS4(x) && any(vapply(unclass(x), inherits, NA, "htest"))
}

# nolint start: object_name_linter. It is an S3 method.
#' @export
source_table.htest <- function(x, arg) test_list_table(list(x), arg)
# nolint end

test_list_table <- function(x, arg) {
  tests <- lapply(seq_along(x), function(i) x[[i]])
  has_p <- function(test) {
    inherits(test, "htest") && is.numeric(test[["p.value"]]) && length(test[["p.value"]]) == 1
  }
  must <- "hold tests that have one p-value each"
  refuse_first(!vapply(tests, has_p, NA), tests, arg, must, "no_p_values")
  number <- function(field) {
    first <- function(test) if (is.numeric(test[[field]])) as.double(test[[field]])[1] else NA_real_
    vapply(tests, first, 0)
  }
  is_t <- vapply(tests, function(htest) identical(names(htest[["statistic"]]), "t"), NA)
  effects <- test_effects(tests, number("null.value"), number("stderr"))
  columns <- c(
    list(id = test_ids(x, tests)),
    effects$columns,
    if (!is.null(effects$columns$se)) list(df = replace(number("parameter"), !is_t, Inf)),
    list(statistic = number("statistic"), p = number("p.value")),
    effects[["null"]]
  )
  sides <- unique(vapply(tests, function(test) c(test[["alternative"]], NA_character_)[1], ""))
  is_known <- length(sides) == 1 && sides %in% c("two.sided", "greater", "less")
  with_known_facts(
    new_table(columns),
    estimates = effects$kind,
    doubts = doubt_list(effects$note),
    alternative = if (is_known) sides,
    directional = all(is_t)
  )
}

# The list's names, or what the tests call their data if that tells them apart.
test_ids <- function(x, tests) {
  if (length(dim(x)) == 2 && !is.null(dimnames(x))) {
    return(element_ids(array(0, dim(x), dimnames(x))))
  }
  data_names <- vapply(tests, function(test) toString(test[["data.name"]]), "")
  fallback <- if (anyDuplicated(data_names)) seq_along(tests) else data_names
  if (is.null(names(x))) fallback else ifelse(nzchar(names(x)), names(x), fallback)
}

# If all the estimates are ratios, they are logged. If only some are, those become NA. Null values
# get a column if any differs from 0, or from 1 for ratios.
test_effects <- function(tests, null, se) {
  # Of two groups, R's statistics take the first minus the second.
  effect <- function(test) {
    values <- if (is.numeric(test[["estimate"]])) as.double(test[["estimate"]])
    if (length(values) %in% 1:2) Reduce(`-`, values) else NA_real_
  }
  estimate <- vapply(tests, effect, 0)
  is_ratio <- function(test) any(grepl("ratio", names(test[["null.value"]]), fixed = TRUE))
  if (all(vapply(tests, is_ratio, NA)) && isTRUE(all(estimate >= 0))) {
    return(list(
      columns = list(estimate = log(estimate)),
      null = if (!all(null %in% c(1, NA))) list(null.value = null),
      kind = "log_ratio",
      note = new_doubt("logged_ratios")
    ))
  }
  estimate[vapply(tests, is_ratio, NA)] <- NA
  has_nulls <- any(!null %in% c(0, NA) & !is.na(estimate))
  columns <- list(estimate = estimate, se = se)
  list(
    columns = if (!all(is.na(estimate))) columns[c(TRUE, !all(is.na(se)))],
    null = if (has_nulls) list(null.value = replace(null, is.na(null), 0)),
    note = if (has_nulls) new_doubt("null_values")
  )
}
