# Messages are finished strings by the time they get here. Nothing interpolates them, so a user's
# text is never evaluated.

stop_selinf <- function(kind, problem, advice = NULL, ...) {
  class <- c(paste0("selinf_error_", kind), "selinf_error")
  # There may be no memory left in which to load rlang.
  if ("memory" %in% kind && !isNamespaceLoaded("rlang")) {
    message <- paste(c(problem, advice), collapse = "\n")
    stop(errorCondition(message, ..., class = class, call = user_call()))
  }
  rlang::abort(c(problem, as_advice(advice)), class = class, call = user_call(), ...)
}

warn_selinf <- function(kinds, problem, advice = NULL) {
  class <- c(paste0("selinf_warning_", kinds), "selinf_warning")
  rlang::warn(c(problem, as_advice(advice)), class = class)
}

stop_internal <- function(problem) stop_selinf("internal", problem, "This is a bug in selinf.")

# A misspelt name in selinf's own code must not pass for another.
require_among <- function(values, known) {
  if (anyNA(match(values, known))) {
    problem <- "%s is not one of %s."
    stop_internal(sprintf(problem, quoted(setdiff(values, known)[1]), listed(quoted(known))))
  }
}

as_advice <- function(advice) stats::setNames(as.character(advice), rep("i", length(advice)))

# The outermost call into the package, without its arguments, which may be a million numbers.
user_call <- function() {
  for (frame in seq_len(sys.nframe())) {
    if (identical(environment(sys.function(frame)), environment(user_call))) {
      name <- sys.call(frame)[[1]]
      return(if (!is.function(name)) as.call(list(name)))
    }
  }
}

quoted <- function(text) {
  text <- encodeString(as.character(text), quote = '"')
  ifelse(nchar(text) > 120, paste0(substr(text, 1, 117), "..."), text)
}

listed <- function(items, last = "or", most = 20) {
  if (length(items) > most) {
    items <- c(items[seq_len(most - 1)], paste(length(items) - most + 1, "more"))
  }
  if (length(items) < 2) {
    return(paste(items, collapse = ""))
  }
  paste(paste(items[-length(items)], collapse = ", "), last, items[length(items)])
}

# What the user passed, in a few words.
described <- function(x) {
  if (is.null(x)) {
    return("NULL")
  }
  if (is.atomic(x) && length(x) == 1 && !is.object(x)) {
    return(if (is.character(x)) quoted(x) else number_text(unname(x), 15))
  }
  if (is.vector(x)) {
    return(sprintf("a %s vector of length %s", class(x)[1], counted(length(x))))
  }
  sprintf("an object of class %s", quoted(class(x)[1]))
}

# What selinf says of a number must not depend on the user's options for printing.
number_text <- function(x, digits = 7, scientific = 0L, ...) {
  format(x, digits = digits, scientific = scientific, decimal.mark = ".", trim = TRUE, ...)
}

percent_text <- function(share, digits = 10) paste0(number_text(100 * share, digits), "%")

counted <- function(n, noun = NULL, plural = paste0(noun, "s")) {
  number <- number_text(n, scientific = any(n >= 1e15), big.mark = ",")
  if (is.null(noun)) number else paste(number, if (n == 1) noun else plural)
}

# Raises an error about the first element of `x` for which `bad` is TRUE. NA does not count.
refuse_first <- function(bad, x, arg, must, kind = "value", advice = NULL) {
  if (!any(bad, na.rm = TRUE)) {
    return(invisible())
  }
  at <- which(bad)[1]
  stop_at(kind, arg, must, at, x[[at]], advice)
}

stop_at <- function(kind, arg, must, position, value, advice = NULL) {
  problem <- sprintf(
    "`%s` must %s, but position %s is %s.",
    arg,
    must,
    counted(position),
    described(value)
  )
  stop_selinf(kind, problem, advice, position = position, value = value, arg = arg, must = must)
}
