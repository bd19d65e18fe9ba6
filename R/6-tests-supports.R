# The p-values that discrete tests could have given.

# Each p-value matched to its support, with its `mid_p` and the `least` p-value that its test can
# give.
on_supports <- function(p, supports, arg) {
  if (!is.list(supports) || is.data.frame(supports)) {
    stop_argument(arg, "a list with a vector for each test", supports)
  }
  if (length(supports) != length(p)) {
    stop_length(arg, length(supports), length(p))
  }
  supports <- unclass(supports)
  located <- rs_locate(p, supports)
  # A support such as 1L is rare, so it is looked for only after a refusal.
  if (inherits(located, "selinf_failure")) {
    supports <- lapply(supports, function(support) {
      if (is.integer(support)) as.double(support) else support
    })
    located <- rs_locate(p, supports)
  }
  c(native(located, arg), list(supports = supports))
}
