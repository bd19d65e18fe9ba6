# A doubt is the code of a check or a note, the values that it found, and its scope. It is worded
# only when it is shown.

row_of <- function(code) {
  checks[[code]] %||%
    note_rows[[code]] %||%
    stop_internal(sprintf("No check is called `%s`.", code))
}

# A `scope` is the `kind` and the `label` of the group, shard, table or study that the doubt is
# about.
new_doubt <- function(code, values = list(), scope = NULL) {
  require_among(scope$kind, c("group", "shard", "table", "study"))
  c(list(code = code, values = values, scope = scope), row_of(code)[c("effect", "about")])
}

# A list of doubts named by their codes, so that a later doubt with the same code replaces the
# first.
doubt_list <- function(...) {
  all <- list()
  for (doubt in list(...)) {
    if (!is.null(doubt)) {
      all[[doubt$code]] <- doubt
    }
  }
  all
}

with_doubts <- function(family, added) {
  family$facts$doubts[names(added)] <- added
  family
}

# The dots in the names stop R from partially matching a value called `c` or `f` to these arguments.
with_doubt <- function(.family, .code, ...) {
  with_doubts(.family, doubt_list(new_doubt(.code, list(...))))
}

without_doubt <- function(family, codes) {
  family$facts$doubts <- family$facts$doubts[!names(family$facts$doubts) %in% codes]
  family
}

is_about <- function(doubt, about) any(doubt$about %in% about)

without_doubts_about <- function(facts, about) {
  require_among(about, aspects)
  if (length(facts$doubts) > 0) {
    facts$doubts <- keep_if(facts$doubts, function(doubt) !is_about(doubt, about))
  }
  facts
}

with_effect <- function(doubts, effects) keep_if(doubts, function(doubt) doubt$effect %in% effects)

in_scope <- function(doubts, kind, label) {
  lapply(doubts, function(doubt) {
    replace(doubt, "scope", list(list(kind = kind, label = label)))
  })
}

# What each kind of claim rests on.
claims <- list(
  discoveries = c("size", "rows", "p", "procedure"),
  # Neither of these depends on how a procedure treats the smallest p-values.
  share_of_nulls = c("size", "rows", "p"),
  picked_intervals = c("size", "rows", "estimates"),
  intervals = c("size", "rows", "estimates", "procedure"),
  posteriors = "estimates",
  # These take the selection to be what the procedure's cut-off says.
  selected_posteriors = c("size", "rows", "estimates", "procedure")
)

doubts_against <- function(facts, claim, effect = "withholds") {
  require_among(claim, names(claims))
  keep_if(with_effect(facts$doubts, effect), function(doubt) is_about(doubt, claims[[claim]]))
}

is_withheld <- function(facts, claim) length(doubts_against(facts, claim)) > 0

# The `part` is "says", "remedy" or "condition". A doubt's own `words` override those of its row in
# the table of checks.
doubt_text <- function(doubt, part) {
  text <- doubt$words[[part]] %||% filled(row_of(doubt$code)[[part]], doubt$values)
  scope <- doubt$scope
  if (is.null(scope) || is.null(text) || part == "remedy") {
    text
  } else if (part == "condition") {
    sprintf("in %s %s, %s", scope$kind, scope$label, text)
  } else {
    opening <- if (scope$kind == "study") "In study" else capitalised(scope$kind)
    sprintf("%s %s: %s", opening, scope$label, text)
  }
}

doubt_texts <- function(doubts, parts = "says") {
  texts <- lapply(doubts, function(doubt) lapply(parts, doubt_text, doubt = doubt))
  unlist(texts, use.names = FALSE)
}

# What a result has as its `notes`.
notes_of <- function(facts) {
  if (length(facts$doubts) > 0) doubt_texts(with_effect(facts$doubts, c("warns", "notes")))
}

# A warning for each doubt that withholds the claim, and for each caution about the tests.
warn_about <- function(facts, claim, further_class = NULL) {
  if (length(facts$doubts) == 0) {
    return(invisible())
  }
  warn <- function(doubt, class = NULL, advice = NULL) {
    class <- c(row_of(doubt$code)$class %||% doubt$code, class)
    warn_selinf(class, doubt_text(doubt, "says"), c(doubt_text(doubt, "remedy"), advice))
  }
  for (doubt in doubts_against(facts, claim)) {
    warn(doubt, c(further_class, "no_guarantee"), "As it stands, the result has no guarantee.")
  }
  for (doubt in if ("p" %in% claims[[claim]]) with_effect(facts$doubts, "warns")) {
    warn(doubt)
  }
}
