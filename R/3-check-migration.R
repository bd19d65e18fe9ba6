# Brings what was saved in formats 1 and 2 up to date. Those formats stored sentences, so this is
# the only file that parses sentences.

# Format 1 kept the few facts that it had in a table's attributes, or in a result's fields.
format_1_table_facts <- function(table) {
  stored <- attributes(table)
  stored[names(stored) %in% c("columns", "notes", "alternative")]
}

format_1_result_facts <- function(result) {
  names <- c(tool = "source", columns = "columns", notes = "notes", alternative = "alternative")
  lapply(names, function(name) result[[name]])
}

current_facts <- function(facts) {
  if (!is.null(facts[["reader"]])) {
    return(facts)
  }
  facts <- without_nulls(facts)
  if (length(facts) == 0) {
    return(default_facts)
  }
  key <- names(Filter(function(tool) identical(tool$name, facts[["tool"]] %||% NA), all_tools))
  facts$reader <- list(
    tool = if (length(key) > 0) key[1],
    written = facts$written,
    mark = facts$mark
  )
  facts$doubts <- current_doubts(facts$doubts, facts$notes)
  facts[c("written", "mark", "notes")] <- NULL
  replace(default_facts, names(facts), facts)
}

# The notes that later steps replace, drop or quote.
saved_note_patterns <- c(
  picked = "^These rows were picked",
  exact_size = "^The size of the family",
  grouped_table = "^The table is grouped",
  intercept = "^The intercept counts",
  p_from_estimates = "^The p-values are the two-sided Wald",
  resampled = "^The p-values are (exact|from)",
  shards = "^From [0-9,]+ shard"
)

# A saved doubt keeps its own words. One that only warned was among the `notes` too.
current_doubts <- function(doubts, notes = NULL) {
  from_doubt <- function(saved) {
    if (!is.null(saved$code)) {
      return(saved)
    }
    code <- saved$kind[1]
    doubt <- new_doubt(if (code == "unknown_df" && !"p" %in% saved$about) "unexplained_p" else code)
    doubt[c("effect", "about")] <- list(
      if (length(saved$about) > 0) "withholds" else "warns",
      saved$about
    )
    c(doubt, list(words = list(says = saved$reason, remedy = paste(saved$remedy, collapse = " "))))
  }
  from_note <- function(note) {
    code <- names(Filter(
      function(pattern) grepl(pattern, note, useBytes = TRUE),
      saved_note_patterns
    ))
    c(new_doubt(c(code, "saved")[1]), list(words = list(says = note)))
  }
  notes <- setdiff(notes, joined_field(doubts, "reason"))
  all <- c(lapply(notes, from_note), lapply(unname(doubts), from_doubt))
  stats::setNames(all, make.unique(vapply(all, `[[`, "", "code")))
}

rephrased <- function(lines, phrases) {
  for (phrase in names(phrases)) {
    lines <- gsub(phrase, phrases[[phrase]], lines)
  }
  lines
}

saved_guarantee_phrases <- c(
  "positive regression dependence \\(PRDS\\)" = "positive dependence",
  "with PRDS within" = "with independence or positive dependence within",
  "average FDP (over the selected families)" = "share of false discoveries, averaged \\1,",
  "PCER <= (\\S+) under any dependence" = "a test with no real effect passes with chance <= \\1"
)

saved_model_phrases <- c(
  "^Model: random effects" = "Model: the true effects are random draws from the prior",
  "^Model: fixed effects" = "Model: each true effect is a fixed number",
  ", ((moderated )?t|normal) likelihood," = ", and the estimates have \\1 errors,",
  ", prior " = ". Prior: "
)

# A saved header or headline, as it is printed. The `alternative` is that of a summary's tests.
saved_printout <- function(lines, alternative = NA) {
  for (at in grep("^Model: (random|fixed|mixed) effects, ", lines, useBytes = TRUE)) {
    lines[at] <- rephrased(lines[at], saved_model_phrases)
  }
  for (at in grep("^Guarantee: ", lines, useBytes = TRUE)) {
    is_named <- function(rate) grepl(sprintf("(?<!Weighted) %s <= ", rate), lines[at], perl = TRUE)
    is_two_sided <- alternative %in% "two.sided" && grepl("(PRDS)", lines[at], fixed = TRUE)
    added <- c(
      if (is_two_sided) guarantee_remarks$two_sided$says,
      rate_meanings[vapply(names(rate_meanings), is_named, NA)]
    )
    lines[at] <- paste(c(rephrased(lines[at], saved_guarantee_phrases), added), collapse = " ")
  }
  lines[!grepl("^Columns: [a-z, ]+[.]$", lines, useBytes = TRUE)]
}

saved_paper_phrases <- c(
  "^none\\." = "no error rate is guaranteed.",
  "^no proven" = "there is no proven",
  "^none after" = "there is no guarantee after",
  "^weak protection" = "this gives weak protection"
)

# A guarantee that is known only by its `text`.
saved_guarantee <- function(text) {
  sentences <- strsplit(text, "(?<=\\.) (?=[A-Z\"`])", perl = TRUE)[[1]]
  claims <- grep('`|"(holm|FCR_BY)"', sentences, value = TRUE, invert = TRUE)
  rates <- sprintf("\\1this keeps the %s at or below ", rate_names)
  names(rates) <- sprintf("(^|, )%s <= ", names(rate_names))
  paper <- capitalised(rephrased(paste(claims, collapse = " "), c(rates, saved_paper_phrases)))
  printout <- sub("^Guarantee: ", "", saved_printout(paste("Guarantee:", text)))
  is_unproven <- grepl("no proven|^none after", text)
  list(
    status = if (startsWith(text, "none.")) {
      "withheld"
    } else if (is_unproven) {
      "unproven"
    } else {
      "proven"
    },
    saved = list(field = text, printout = printout, paper = paper)
  )
}

# The attributes of a report that new_report() sets, whatever its format.
report_parts <- function(x) {
  names <- c("header", "guarantee", "phrases", "changed", "format_version")
  parts <- lapply(stats::setNames(nm = names), function(name) attr(x, name, exact = TRUE))
  header <- parts$header
  if (isTRUE(parts$format_version >= 3) || is.null(header)) {
    return(parts)
  }
  line <- function(label) {
    sub("^[A-Za-z]+: ", "", grep(paste0("^", label, ": "), header, value = TRUE))
  }
  pairs <- regmatches(
    header[1],
    regexec("^(.*) differ, (by (.*)|uncorrected) at (.*)$", header[1])
  )[[1]]
  changes <- c(picked = "Some rows of a larger", edited = "An edited result")
  list(
    header = saved_printout(header),
    guarantee = if (length(line("Guarantee")) > 0) saved_guarantee(line("Guarantee")[1]),
    changed = parts$changed %||% Find(nzchar, names(changes)[startsWith(header[1], changes)]),
    phrases = list(
      title = header[1],
      intervals = sub("^[^0-9]*", "", header[1]),
      family = sub(".* among ", "", header[1]),
      selection = sub("[.]$", "", line("Selection")),
      model = sub("[.]$", "", line("Model")),
      found = pairs[2],
      method = if (identical(pairs[4], "")) "none" else pairs[4],
      level = pairs[5]
    )
  )
}
