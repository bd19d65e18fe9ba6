# discover() on a table of discrete tests.

discover_discrete <- function(family, procedure, alpha) {
  method <- procedure$method
  n <- procedure[["n"]]
  tests <- on_supports(family$table$p, family$table$support, "support")
  tests <- after_tarone(tests, procedure$tarone, n)
  values <- discrete_values(tests, method)
  result <- if (method$swept) {
    adjusted <- native(rs_discrete_adjust(
      values,
      tests$supports,
      method$formula,
      tests$n,
      alpha,
      1
    ))
    adjusted <- stats::setNames(p_and_log(adjusted, "p", "x"), c("adjusted", "log_adjusted"))
    new_discoveries(family, adjusted, method$name, alpha, n)
  } else {
    ranked <- family
    ranked$table[c("p", "log_p")] <- p_and_log(values, "p", "x")
    procedure[["n"]] <- tests$n
    discover_stepwise(ranked, procedure, alpha)
  }
  result$table[c("p", "log_p")] <- family$table[c("p", "log_p")]
  result$table[verdict_columns] <- discrete_verdicts(
    result$table[verdict_columns],
    tests$dropped,
    method
  )
  fields <- list(
    method = method$name,
    n = n,
    n_missing = sum(is.na(tests$p)),
    n_filtered = length(tests$dropped),
    ranked_values = values
  )
  result[names(fields)] <- fields
  if (method$swept) {
    result$cutoff <- cutoff_of(result)
  }
  result <- with_reach(result, tests$least)
  list(result = result, family = family, notes = reach_notes(result))
}

# Completes the `verdicts`: the adjusted p-values, their logs and the rejections. A test that was
# `dropped` has an adjusted p-value of 1, and a method that depends on the level gives none.
discrete_verdicts <- function(verdicts, dropped, method) {
  verdicts <- Map(replace, verdicts, list(dropped), list(1, 0, FALSE))
  if (!method$any_level) {
    verdicts[[1]][] <- verdicts[[2]][] <- NA
  }
  verdicts
}

# Counts the tests whose smallest attainable p-value is above the cut-off.
with_reach <- function(result, least) {
  method <- method_of(result)
  unreachable <- least / (1 + method$mid_p) > result$cutoff * (1 + 1e-11)
  result$n_unreachable <- if (is.na(result$cutoff)) NA_integer_ else sum(unreachable, na.rm = TRUE)
  if (method$mid_p) {
    result$cutoff <- NA_real_
  }
  result
}

reach_notes <- function(result) {
  method <- method_of(result)
  c(
    if (result$n_filtered > 0) {
      sprintf("Tarone's filter dropped %s.", counted(result$n_filtered, "test"))
    },
    if (result$n_unreachable %in% 0) "Every test could have reached the cut-off.",
    if (isTRUE(result$n_unreachable > 0)) {
      paste(counted(result$n_unreachable, "test"), "could not have reached the cut-off.")
    },
    if (!method$swept && !method$mid_p) {
      '"HSD", "AHSD", "HSU" and "AHSU" use the discreteness, and keep the FDR guarantee.'
    }
  )
}
