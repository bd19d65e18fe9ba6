# P-values on both scales, so that none is lost for being too small for a double.

# A list of the plain p-values `p` and their natural logs `log_p`, both without attributes. `known`
# has the `rows` and the `logs` of values that have underflowed. If `beside` already holds the logs
# of `x`, the logs of tiny p-values are taken from it.
p_and_log <- function(x, scale, arg, known = NULL, beside = NULL) {
  x <- as_numbers(x, arg, keep_log = TRUE)
  checked <- native(rs_p_values(x, scale, NULL), arg, scale, x)
  p <- bare(checked$p)
  if (scale != "p") {
    return(list(p = p, log_p = bare(checked$log_p)))
  }
  if (is.null(c(known, attr(x, "log")[1])) && are_logs_of(p, beside)) {
    # A lazy column of logs would go on reading the p-values of the table that it came from.
    tiny <- tiny_rows(p)
    return(list(p = p, log_p = logs_of(p, tiny, beside[tiny])))
  }
  restore_tiny(list(p = p, log_p = logs_of(p, known$rows, known$logs)), attr(x, "log"))
}

are_logs_of <- function(p, logs) {
  is_plain <- is.double(logs) && is.null(attributes(logs)) && length(logs) == length(p)
  is_plain && native(rs_are_logs(p, logs, least_plain_p))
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

has_tiny <- function(p) extent_of(p)$least < least_plain_p

tiny_rows <- function(p) rows_at_most(p, least_plain_p * (1 - 1e-15))

# The rows whose p-value is exactly 0, and not merely too small for a double.
zero_rows <- function(table) {
  rows <- rows_at_most(table$p, 0)
  rows[table$log_p[rows] == -Inf]
}

wald_tests <- function(rows, alternative = "two.sided") {
  native(rs_wald_tests(rows$estimate, rows$se, rows$df, alternative))
}
