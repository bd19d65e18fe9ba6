# P-values are validated in Rust, by every function that takes them. The wording is here.

stop_not_p_value <- function(arg, scale, position, value) {
  must <- switch(
    scale,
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
  if (is.null(log_p) || !has_tiny(both$p)) {
    return(both)
  }
  lost <- which(both$p < tiny & log_p < log(tiny))
  both$log_p[lost] <- log_p[lost]
  both
}

has_tiny <- function(p) min(p, 1, na.rm = TRUE) < tiny

count_present <- function(x) if (anyNA(x)) sum(!is.na(x)) else length(x)
