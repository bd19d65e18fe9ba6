# Signs that the p-values are not what the procedures assume.

warn_if_thresholded <- function(
  p,
  always = FALSE,
  present = count_present(p),
  remedy = "Give the number of tests that were run as `n`."
) {
  largest <- max(p, 0, na.rm = TRUE)
  suspect <- if (always) {
    largest < 0.9
  } else {
    largest <= 0.1 && present >= 20 && min(p, na.rm = TRUE) < largest
  }
  if (suspect) {
    warn_selinf(
      "thresholded",
      sprintf(
        "The input looks thresholded: its largest p-value is %s.",
        format(largest, digits = 3)
      ),
      paste(remedy, "Without it, the error rate is not controlled.")
    )
  }
}

warn_if_zeros_on_grid <- function(p, log_p) {
  if (min(log_p, 0, na.rm = TRUE) > -Inf) {
    return(invisible())
  }
  positive <- p[which(p > 0 & p < 1)]
  if (length(positive) < 2) {
    return(invisible())
  }
  draws <- unique(round(seq_len(1000) / min(positive)))
  draws <- draws[draws <= 1e7]
  for (value in unique(utils::head(positive, 500))) {
    draws <- draws[abs(value * draws - round(value * draws)) < 1e-7]
  }
  if (length(draws) > 0) {
    warn_selinf(
      "zero_p_values",
      sprintf(
        "Some p-values are exactly 0, and the others are multiples of 1/%s.",
        counted(draws[1])
      ),
      "A zero survives any correction. With b of B permutations as extreme, use (b + 1) / (B + 1)."
    )
  }
}

warn_if_symmetric <- function(x) {
  if (!is.matrix(x) || nrow(x) != ncol(x) || nrow(x) < 2) {
    return(invisible())
  }
  below <- lower.tri(x)
  pairs <- x[below]
  if (!all(is.na(pairs)) && isTRUE(all.equal(pairs, t(x)[below]))) {
    warn_selinf(
      "symmetric",
      "The matrix is symmetric, so it counts each test twice.",
      "Use `x[lower.tri(x)]`."
    )
  }
}

# For the functions that have no `n`.
warn_about_whole_family <- function(table) {
  warn_if_thresholded(
    table$p,
    remedy = "Give the whole family, with a p-value of 1 for each test that was left out."
  )
  warn_if_zeros_on_grid(table$p, table$log_p)
}
