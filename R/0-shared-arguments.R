# Checks of arguments that are single settings. The checks of data are in the `1-values` files.

stop_required <- function(arg) stop_selinf("argument", sprintf("`%s` is required.", arg))

stop_argument <- function(arg, must, x, advice = NULL) {
  stop_selinf("argument", sprintf("`%s` must be %s, not %s.", arg, must, described(x)), advice)
}

unused_arguments <- function(...) {
  given <- c(...names(), character(...length()))[seq_len(...length())]
  labels <- ifelse(is.na(given) | !nzchar(given), "one without a name", paste0("`", given, "`"))
  sprintf("Unused argument: %s.", listed(labels, "and"))
}

spelling_advice <- "Check the spelling. Arguments that come after `...` need their full names."

check_no_dots <- function(...) {
  if (...length() > 0) {
    stop_selinf("unused_argument", unused_arguments(...), spelling_advice)
  }
}

# Other packages pass their own arguments to tidy(), so it cannot refuse them. It warns, so that a
# user who asked for ratios does not mistake logs for them.
warn_of_dots <- function(..., .advice = spelling_advice) {
  if (...length() > 0) {
    warn_selinf("unused_argument", unused_arguments(...), .advice)
  }
}

check_number <- function(x, arg, valid = is.finite, must = "a finite number") {
  if (missing(x)) {
    stop_required(arg)
  }
  number <- if (is.numeric(x) && length(x) == 1 && !is.na(x)) as_doubles(x)
  if (is.null(number) || !valid(number)) {
    stop_argument(arg, must, x)
  }
  number
}

# As check_number(), for one or more numbers.
check_numbers <- function(x, arg, valid = is.finite, must = "be finite") {
  if (missing(x)) {
    stop_required(arg)
  }
  if (!is.numeric(x) || length(x) == 0) {
    stop_argument(arg, "one or more numbers", x)
  }
  x <- as_doubles(x)
  refuse_first(is.na(x) | !valid(x), x, arg, must, "argument")
  x
}

check_proportion <- function(x, arg) {
  check_number(x, arg, function(x) x > 0 && x < 1, "a number strictly between 0 and 1")
}

check_positive <- function(x, arg) {
  check_number(x, arg, function(x) x > 0 && is.finite(x), "a finite positive number")
}

check_whole <- function(x, arg, low, high) {
  valid <- function(x) x >= low && x <= high && x == floor(x)
  check_number(x, arg, valid, sprintf("a whole number from %s to %s", counted(low), counted(high)))
}

check_flag <- function(x, arg) {
  if (!isTRUE(x) && !isFALSE(x)) {
    stop_argument(arg, "TRUE or FALSE", x)
  }
  isTRUE(x)
}

is_string <- function(x) is.character(x) && length(x) == 1 && !is.na(x)

check_string <- function(x, arg) {
  if (missing(x)) {
    stop_required(arg)
  }
  if (!is_string(x)) {
    stop_argument(arg, "a single string", x)
  }
  x
}

# As in match.arg(), a unique beginning is enough. If that finds no match, letter case is ignored.
check_choice <- function(x, choices, arg, advice = NULL) {
  position <- choice_position(x, choices)
  if (is.na(position)) {
    stop_argument(arg, paste("one of", listed(quoted(choices), most = 30)), x, advice)
  }
  choices[position]
}

choice_position <- function(x, choices) {
  if (!is.character(x) || length(x) != 1 || !validEnc(x)) {
    return(NA)
  }
  position <- pmatch(x, choices)
  if (is.na(position)) pmatch(tolower(x), tolower(choices)) else position
}

# Safe on an argument that has not been checked yet.
is_one_of <- function(x, choices) !is.na(choice_position(x, choices))

check_alternative <- function(alternative) {
  check_choice(alternative, c("two.sided", "greater", "less"), "alternative")
}

check_scale <- function(scale) check_choice(scale, c("p", "log", "log10", "neg_log10"), "scale")

# `n` need not be a whole number: an effective number of tests rarely is.
check_family_size <- function(n) {
  if (!is.null(n)) {
    check_number(n, "n", function(n) n >= 0 && is.finite(n), "the number of tests in the family")
  }
}

stop_family_size <- function(present) {
  stop_selinf(
    "family_size",
    sprintf("`n` must be at least %s, the number of tests given.", counted(present)),
    "`n` is the size of the whole family. Leave it out if these are all the tests."
  )
}

family_size <- function(n, present) {
  n <- check_family_size(n) %||% as.double(present)
  if (n < present) {
    stop_family_size(present)
  }
  n
}

# One value, or one for each row.
recycled <- function(x, rows, arg) {
  if (length(x) == rows) {
    return(x)
  }
  if (length(x) != 1) {
    stop_length(arg, length(x), rows, "1 or ")
  }
  rep_len(x, rows)
}

stop_length <- function(arg, given, wanted, or = "") {
  stop_selinf(
    "length",
    sprintf("`%s` must have length %s%s, not %s.", arg, or, counted(wanted), counted(given))
  )
}

require_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    problem <- sprintf("The %s package is needed %s.", package, purpose)
    stop_selinf("package", problem, sprintf('Install it with `install.packages("%s")`.', package))
  }
}

check_choices <- function(x, choices, arg) {
  if (missing(x)) {
    stop_required(arg)
  }
  if (!is.character(x) || !length(x) %in% 1:100) {
    stop_argument(arg, paste("some of", listed(quoted(choices))), x)
  }
  unique(vapply(x, check_choice, "", choices, arg, USE.NAMES = FALSE))
}

refuse_connection <- function(x, arg) {
  if (inherits(x, "connection")) {
    problem <- sprintf("`%s` is a connection, which selinf does not read.", arg)
    advice <- "Give the file's path, even if it is packed, or the table from `read.delim()`."
    stop_selinf(c("argument", "file"), problem, advice)
  }
}
