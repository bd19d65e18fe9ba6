# P-values on both scales, so that none is lost for being too small for a double.

# A list of the plain p-values `p` and their natural logs `log_p`, both without attributes.
p_and_log <- function(x, scale, arg) {
  x <- as_numbers(x, arg, keep_log = TRUE)
  checked <- native(rs_p_values(x, scale, NULL, TRUE), arg, scale, x)
  both <- list(p = bare(checked$p), log_p = bare(checked$log_p))
  if (scale == "p") restore_tiny(both, attr(x, "log")) else both
}

# Where `p` is too small for a double, takes its log from a better source.
restore_tiny <- function(both, log_p) {
  if (is.null(log_p) || !has_tiny(both$p)) {
    return(both)
  }
  lost <- which(both$p < least_plain_p & log_p < log(least_plain_p))
  both$log_p[lost] <- log_p[lost]
  both
}

has_tiny <- function(p) min(p, 1, na.rm = TRUE) < least_plain_p
