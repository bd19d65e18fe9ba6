# Sentences with places for values. A value is put in once and never parsed, so braces in a user's
# text stay as they are.
#
#   {name}       A number as a count or to three digits, or text as it is.
#   "{name}"     Text in quotes, with anything unprintable escaped.
#   {name|test}  A count with its noun, as "1 test" or "1,200 tests".
#   {=name}      A number as it would be typed.

# A `template` is some pieces of text, which are joined by spaces, or a function of the values that
# returns such pieces.
filled <- function(template, values) {
  if (is.function(template)) {
    template <- template(values)
  }
  if (length(template) == 0) {
    return(NULL)
  }
  text <- paste(template, collapse = " ")
  found <- gregexpr('"\\{\\w+\\}"|\\{=?\\w+(\\|[a-z ]+)?\\}', text, perl = TRUE)[[1]]
  if (found[1] < 0) {
    return(text)
  }
  ends <- found + attr(found, "match.length")
  around <- substring(text, c(1, ends), c(found - 1, nchar(text)))
  inside <- vapply(substring(text, found, ends - 1), filled_place, "", values)
  paste0(around, c(inside, ""), collapse = "")
}

filled_place <- function(place, values) {
  parts <- strsplit(gsub('["{}=]', "", place, perl = TRUE), "|", fixed = TRUE)[[1]]
  value <- values[[parts[1]]]
  if (is.null(value)) {
    stop_internal(sprintf("A sentence has no value for %s.", place))
  }
  if (startsWith(place, '"')) {
    listed(quoted(value), "and", most = 6)
  } else if (is.character(value)) {
    listed(value, "and")
  } else if (startsWith(place, "{=")) {
    sprintf("%.0f", value)
  } else if (value == round(value)) {
    counted(value, if (length(parts) > 1) parts[2])
  } else {
    rounded(value)
  }
}

capitalised <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))
