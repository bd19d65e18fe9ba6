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
  parsed <- parsed_template(template)
  text <- parsed$text
  for (place in parsed$places) {
    text[place$at] <- filled_place(place, values[[place$name]])
  }
  paste(text, collapse = "")
}

# The pieces of `text` that make up a template, and the `places` among them.
parsed_template <- remembering(function(template) {
  text <- paste(template, collapse = " ")
  found <- gregexpr('"\\{\\w+\\}"|\\{=?\\w+(\\|[a-z ]+)?\\}', text, perl = TRUE)
  pieces <- regmatches(text, found, invert = NA)[[1]]
  parsed_place <- function(at) {
    words <- strsplit(gsub('["{}=]', "", pieces[at]), "|", fixed = TRUE)[[1]]
    list(
      at = at,
      name = words[1],
      noun = if (length(words) > 1) words[2],
      is_quoted = startsWith(pieces[at], '"'),
      is_typed = startsWith(pieces[at], "{=")
    )
  }
  list(text = pieces, places = lapply(2 * seq_len(length(pieces) %/% 2), parsed_place))
})

filled_place <- function(place, value) {
  if (is.null(value)) {
    stop_internal(sprintf("A sentence has no value for {%s}.", place$name))
  }
  if (place$is_quoted) {
    listed(quoted(value), "and", most = 6)
  } else if (is.character(value)) {
    if (length(value) == 1) value else listed(value, "and")
  } else if (place$is_typed) {
    sprintf("%.0f", value)
  } else if (value == round(value)) {
    counted(value, place$noun)
  } else {
    rounded(value)
  }
}

capitalised <- function(text) paste0(toupper(substr(text, 1, 1)), substring(text, 2))
