# Signed z-values, from a vector or from any table of tests.

# As as_family(), with the z-values in the column `z`.
as_z_values <- function(x, columns, arg) {
  if (missing(x)) {
    stop_required(arg)
  }
  if (!is_table(x)) {
    refuse_columns(columns, arg)
    x <- owned(as_numbers(x, arg))
    return(with_z_coverage(new_family(new_table(list(id = element_ids(x), z = bare(x))))))
  }
  family <- source_family(x, columns, NULL, arg, need_p = FALSE)
  position <- if (is.null(columns)) find_columns(c("z", "Zscore"), names(family$table))[1] else NA
  if (is.na(position)) {
    return(with_z_from_p(family, arg))
  }
  name <- names(family$table)[position]
  used <- family$facts$columns
  family$table$z <- bare(as_numbers(family$table[[position]], name))
  family <- with_facts(family, columns = c(used[names(used) == "id"], z = name))
  if (is.null(family$table[["p"]])) with_z_coverage(family) else as_whole_family(family)
}

# The p-values of the z-values nearest to zero are all that the checks need.
with_z_coverage <- function(family) {
  weakest <- edge_of(family$table$z)
  weakest$values <- 2 * stats::pnorm(-weakest$values)
  profile <- list(rows = weakest$size, size = weakest$size, weakest = weakest)
  with_facts(as_whole_family(family, profile), size = NULL)
}

with_z_from_p <- function(family, arg) {
  if (
    is.null(family$table[["estimate"]]) || is.null(family$table[["p"]] %||% family$table[["se"]])
  ) {
    stop_selinf(
      "unsigned",
      sprintf("`%s` has no z-values, and no estimates to give its p-values a sign.", arg),
      "Add a column `z` or `estimate`. For p-values alone, `q_value()` gives a local fdr."
    )
  }
  family <- as_whole_family(with_test_facts(family))
  table <- family$table
  if (family$facts$wald) {
    z <- wald_tests(table)$z
  } else {
    z <- sign(test_signs(family) %||% table$estimate) *
      native(rs_normal_quantiles(table$log_p - log(2)))
    family <- with_doubt(family, "z_from_p")
  }
  family$table$z <- replace(z, is.na(table$p), NA)
  family
}
