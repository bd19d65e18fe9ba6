# Signed z-values, from a vector or from any table of tests.

# As as_tests(), with the z-values in the column `z`.
as_z_values <- function(x, columns, arg) {
  if (missing(x)) {
    stop_required(arg)
  }
  if (!is_table(x)) {
    if (!is.null(columns)) {
      stop_selinf("argument", sprintf("`columns` can be given only when `%s` is a table.", arg))
    }
    x <- as_numbers(x, arg)
    return(list(table = new_table(list(id = element_ids(x), z = bare(x)))))
  }
  tests <- standard_columns(as_plain_table(x, arg), columns, NULL, arg, need_p = FALSE)
  at <- if (is.null(columns)) find_columns(c("z", "Zscore"), names(tests$table))[1] else NA
  if (!is.na(at)) {
    name <- names(tests$table)[at]
    tests$columns <- c(tests$columns[names(tests$columns) == "id"], z = name)
    tests$table$z <- bare(as_numbers(tests$table[[at]], name))
    return(tests)
  }
  tests <- complete_tests(tests)
  table <- tests$table
  if (is.null(table[["estimate"]]) || is.null(table[["p"]])) {
    stop_selinf(
      "unsigned",
      sprintf("`%s` has no z-values, and no estimates to give its p-values a sign.", arg),
      "Add a column `z` or `estimate`. For p-values alone, `q_value()` gives a local fdr."
    )
  }
  z <- if (tests$wald) {
    wald_tests(table)$z
  } else {
    sign(table$estimate) * native(rs_normal_quantiles(table$log_p - log(2)))
  }
  if (!tests$wald) {
    tests$notes <- c(
      tests$notes,
      "The z-values are from two-sided p-values and the signs of the estimates."
    )
  }
  tests$table$z <- replace(z, is.na(table$p), NA)
  tests
}

# The quantiles of sorted values, as quantile() defines them.
sorted_quantiles <- function(sorted, shares) {
  at <- 1 + (length(sorted) - 1) * shares
  low <- sorted[floor(at)]
  ifelse(low == sorted[ceiling(at)], low, low + (at - floor(at)) * (sorted[ceiling(at)] - low))
}

robust_sd <- function(sorted) {
  diff(sorted_quantiles(sorted, c(0.25, 0.75))) / (2 * stats::qnorm(0.75))
}

# Refuses sorted values that cannot be a large family of z-values.
check_z_shape <- function(sorted) {
  n <- length(sorted)
  if (n < 30) {
    stop_selinf(
      "too_few",
      sprintf("A density cannot be fitted to %s.", counted(n, "z-value")),
      "`local_fdr()` needs at least 30, and works well from about 1000. Use `discover()` for a small family."
    )
  }
  centre <- sorted_quantiles(sorted, 0.5)
  spread <- robust_sd(sorted)
  middle <- sorted[round(seq(1, n, length.out = min(n, 1000)))]
  ties <- rle(middle)
  degenerate <- !is.finite(spread) ||
    spread < 1e-8 * abs(centre) ||
    spread < 1e-100 ||
    spread > 1e100
  if (degenerate || max(ties$lengths) > 0.2 * length(middle)) {
    stop_selinf(
      "null_fit",
      sprintf(
        "The z-values are not continuous around their centre: about %s%% of them equal %s.",
        round(100 * max(ties$lengths) / length(middle)),
        rounded(ties$values[which.max(ties$lengths)])
      ),
      "The null must be close to normal. Drop the features that could not be tested, or use `discover()`."
    )
  }
  if ((sorted[1] >= 0 || sorted[n] <= 0) && abs(centre) < 3 * spread) {
    stop_selinf(
      "unsigned",
      "The values are unsigned: they all lie on one side of zero.",
      "`local_fdr()` needs signed z-values. Restore the signs, or give p-values to `q_value()`."
    )
  }
  if (n < 200) {
    warn_selinf(
      "too_few",
      sprintf("%s are too few for a reliable density.", counted(n, "z-value")),
      "Prefer `discover()`."
    )
  }
}
