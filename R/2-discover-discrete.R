# discover() on a table of discrete tests.

discover_discrete <- function(tests, procedure, alpha, tarone) {
  method <- procedure$method
  n <- procedure[["n"]]
  family <- after_tarone(on_supports(tests$table$p, tests$table$support, "support"), tarone, n)
  values <- discrete_values(family, method)
  result <- if (method %in% swept_methods) {
    adjusted <- p_and_log(
      native(rs_discrete_adjust(values, family$supports, method, family$n, alpha, 1)),
      "p",
      "x"
    )
    new_discoveries(
      tests,
      list(adjusted = adjusted$p, log_adjusted = adjusted$log_p),
      method,
      alpha,
      n,
      NULL
    )
  } else {
    ranked <- tests
    ranked$table[c("p", "log_p")] <- p_and_log(values, "p", "x")
    procedure[c("method", "n")] <- list(sub("midp", "", method, fixed = TRUE), family$n)
    discover_stepwise(ranked, procedure, alpha)
  }
  result$table[c("p", "log_p")] <- tests$table[c("p", "log_p")]
  result$table[family$dropped, c("p_adjusted", "log_p_adjusted", "rejected")] <- list(1, 0, FALSE)
  if (method %in% level_bound_methods) {
    result$table[c("p_adjusted", "log_p_adjusted")] <- list(values * NA, values * NA)
  }
  result[c("method", "n", "n_missing", "n_filtered", "ranked_values")] <- list(
    method,
    n,
    sum(is.na(family$p)),
    length(family$dropped),
    values
  )
  if (method %in% discrete_methods$method) {
    result$guarantee <- guarantee_of(method, alpha, discrete_methods)
  }
  if (method %in% swept_methods) {
    result$cutoff <- critical_values(result, max(result$n_rejected, 1))
  }
  with_reach(result, family$least)
}

# Says how many tests were out of the running before any data were seen.
with_reach <- function(result, least) {
  mid <- endsWith(result$method, "midp")
  unreachable <- least / (1 + mid) > result$cutoff * (1 + 1e-11)
  result$n_unreachable <- if (is.na(result$cutoff)) NA_integer_ else sum(unreachable, na.rm = TRUE)
  result$notes <- c(
    result$notes,
    if (result$n_filtered > 0) {
      sprintf("Tarone's filter dropped %s.", counted(result$n_filtered, "test"))
    },
    if (result$n_unreachable %in% 0) "Every test could have reached the cut-off.",
    if (isTRUE(result$n_unreachable > 0)) {
      paste(counted(result$n_unreachable, "test"), "could not have reached the cut-off.")
    },
    if (result$method %in% stepwise_names) {
      '"HSD", "AHSD", "HSU" and "AHSU" use the discreteness, and keep the FDR guarantee.'
    }
  )
  if (mid) {
    result$cutoff <- NA_real_
  }
  result
}

discrete_critical_values <- function(x, ranks) {
  supports <- on_supports(x$table$p, x$table$support, "support")$supports
  native(rs_discrete_critical_values(
    x$ranked_values,
    supports,
    x$method,
    x$n - x$n_filtered,
    x$alpha,
    as.double(ranks)
  ))
}
