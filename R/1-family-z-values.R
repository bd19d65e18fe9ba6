# Signed z-values, from a vector or from any table of tests.

# As as_family(), with the z-values in the column `z`.
as_z_values <- function(x, columns, arg) {
  if (missing(x)) {
    stop_required(arg)
  }
  if (!is_table(x)) {
    refuse_columns(columns, arg)
    x <- as_numbers(x, arg)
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

# Judges bare z-values by the p-values of a spread of them.
with_z_coverage <- function(family) {
  z <- family$table$z
  p <- 2 * stats::pnorm(-abs(z[spaced_rows(length(z), 1000)]))
  reason <- selection_signs(sketch_of(new_table(list(p = p))))
  # One-sided z-values may simply have an empirical null far from zero.
  if (is.null(reason) || length(unique(stats::na.omit(z > 0))) < 2) {
    return(family)
  }
  with_partial_doubt(family, reason, "Pass every test that was run.")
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
    z <- sign(table$estimate) * native(rs_normal_quantiles(table$log_p - log(2)))
    note <- "The z-values are from two-sided p-values and the signs of the estimates."
    family <- with_note(family, note)
  }
  family$table$z <- replace(z, is.na(table$p), NA)
  family
}
