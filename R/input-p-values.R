# P-values are validated in Rust, by every function that takes them. The wording is here.

stop_not_p_value <- function(arg, scale, position, value) {
  must <- switch(scale,
    p = "hold p-values between 0 and 1",
    neg_log10 = "hold values of -log10(p), which are not negative",
    "hold logs of p-values, which are not positive"
  )
  advice <- if (value < 0) {
    'If these are logs of p-values, use `scale = "log"` or `scale = "log10"`.'
  } else if (scale == "p" || value > 1) {
    'If these are values of -log10(p), use `scale = "neg_log10"`.'
  } else {
    'If these are plain p-values, use `scale = "p"`. For -log10(p), use `scale = "neg_log10"`.'
  }
  stop_at("p_value", arg, must, position, value, advice)
}

# Below this a plain double has lost digits, or will in the next step.
tiny <- 1e-290

# A list of the plain p-values `p` and their natural logs `log_p`, both without attributes.
p_and_log <- function(x, scale, arg) {
  x <- as_numbers(x, arg, keep_log = TRUE)
  checked <- native(rs_p_values(x, scale, NULL, TRUE), arg, scale)
  both <- list(p = bare(checked$p), log_p = bare(checked$log_p))
  if (scale == "p") restore_tiny(both, attr(x, "log")) else both
}

# Where `p` is too small for a double, takes its log from a better source.
restore_tiny <- function(both, log_p) {
  if (is.null(log_p) || !has_tiny(both$p)) return(both)
  lost <- which(both$p < tiny & log_p < log(tiny))
  both$log_p[lost] <- log_p[lost]
  both
}

has_tiny <- function(p) min(p, 1, na.rm = TRUE) < tiny

count_present <- function(x) if (anyNA(x)) sum(!is.na(x)) else length(x)

# Signs that the p-values are not what the procedures assume.

warn_if_thresholded <- function(p, always = FALSE) {
  largest <- max(p, 0, na.rm = TRUE)
  suspect <- if (always) largest < 0.9 else largest <= 0.1 && count_present(p) >= 20 && min(p, na.rm = TRUE) < largest
  if (suspect) {
    warn_selinf(
      "thresholded", sprintf("The input looks thresholded: its largest p-value is %s.", format(largest, digits = 3)),
      "Give the number of tests that were run as `n`. Without it, the error rate is not controlled."
    )
  }
}

warn_if_zeros_on_grid <- function(p, log_p) {
  if (min(log_p, 0, na.rm = TRUE) > -Inf) return(invisible())
  positive <- p[which(p > 0 & p < 1)]
  if (length(positive) < 2) return(invisible())
  draws <- unique(round(seq_len(1000) / min(positive)))
  draws <- draws[draws <= 1e7]
  for (value in unique(utils::head(positive, 500))) draws <- draws[abs(value * draws - round(value * draws)) < 1e-7]
  if (length(draws) > 0) {
    warn_selinf(
      "zero_p_values", sprintf("Some p-values are exactly 0, and the others are multiples of 1/%s.", counted(draws[1])),
      "A zero survives any correction. With b of B permutations as extreme, use (b + 1) / (B + 1)."
    )
  }
}

warn_if_symmetric <- function(x) {
  if (!is.matrix(x) || nrow(x) != ncol(x) || nrow(x) < 2) return(invisible())
  below <- lower.tri(x)
  pairs <- x[below]
  if (!all(is.na(pairs)) && isTRUE(all.equal(pairs, t(x)[below]))) {
    warn_selinf("symmetric", "The matrix is symmetric, so it counts each test twice.", "Use `x[lower.tri(x)]`.")
  }
}
