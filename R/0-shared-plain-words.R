# A result keeps its guarantee in the terms that a paper needs. A printout says it plainly.

plain_phrases <- c(
  "positive regression dependence \\(PRDS\\)" = "positive dependence",
  "with PRDS within" = "with independence or positive dependence within",
  "average FDP (over the selected families)" = "share of false discoveries, averaged \\1,",
  "PCER <= (\\S+) under any dependence" = "a test with no real effect passes with chance <= \\1"
)

rate_meanings <- c(
  FDR = "the expected share of the discoveries that are false",
  FWER = "the chance of any false discovery",
  FCR = "the expected share of the intervals that miss"
)

model_phrases <- c(
  "^Model: random effects" = "Model: the true effects are random draws from the prior",
  "^Model: fixed effects" = "Model: each true effect is a fixed number",
  ", ((moderated )?t|normal) likelihood," = ", and the estimates have \\1 errors,",
  ", prior " = ". Prior: "
)

rephrased <- function(line, phrases) {
  for (phrase in names(phrases)) {
    line <- gsub(phrase, phrases[[phrase]], line)
  }
  line
}

in_plain_words <- function(lines) {
  for (at in grep("^Model: (random|fixed|mixed) effects, ", lines, useBytes = TRUE)) {
    lines[at] <- rephrased(lines[at], model_phrases)
  }
  for (at in grep("^Guarantee: ", lines, useBytes = TRUE)) {
    lines[at] <- rephrased(lines[at], plain_phrases)
    for (rate in names(rate_meanings)) {
      if (grepl(sprintf("(?<!Weighted) %s <= ", rate), lines[at], perl = TRUE)) {
        lines[at] <- sprintf("%s The %s is %s.", lines[at], rate, rate_meanings[[rate]])
      }
    }
  }
  # A summary's `headline` also lists the columns that kept their names, which is no news.
  lines[!grepl("^Columns: [a-z, ]+[.]$", lines, useBytes = TRUE)]
}

column_meanings <- c(
  mle = "the likeliest effect, given its selection",
  prob_zero = "the chance of no effect",
  prob_wrong_sign = "the chance that the effect has the other sign",
  lfsr = "the chance of no effect or the other sign",
  s_value = "the mean lfsr of the rows that are at least as sure",
  true = "how many of the set, at least, are true discoveries",
  u_max = "how many studies, at least, have an effect"
)

explain_columns <- function(names) {
  names <- intersect(names, names(column_meanings))
  if (length(names) > 0) say(paste0(names, ": ", column_meanings[names], ".", collapse = " "))
}
