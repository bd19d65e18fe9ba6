# The wording of what the core refuses.

# `values` is the whole input, whose range suggests what it holds instead of p-values.
stop_not_p_value <- function(arg, scale, position, value, values) {
  must <- switch(
    scale,
    p = "hold p-values between 0 and 1",
    neg_log10 = "hold values of -log10(p), which are not negative",
    "hold logs of p-values, which are not positive"
  )
  stop_at("p_value", arg, must, position, value, p_value_advice(values %||% value, scale))
}

p_value_advice <- function(values, scale) {
  ends <- range(values, na.rm = TRUE)
  if (ends[2] <= 1e-8) {
    'If these are logs of p-values, use `scale = "log"` or `scale = "log10"`.'
  } else if (ends[1] < -1e-8 && all(abs(ends) <= 1 + 1e-8)) {
    "They lie between -1 and 1, as correlations do. Pass their p-values, as from `cor.test()`."
  } else if (ends[1] < -1e-8) {
    "They have both signs, as statistics or estimates do. No `scale` makes p-values of them."
  } else if (scale == "p" || ends[2] > 1) {
    'If these are values of -log10(p), use `scale = "neg_log10"`.'
  } else {
    'If these are plain p-values, use `scale = "p"`. For -log10(p), use `scale = "neg_log10"`.'
  }
}

stop_support <- function(kind, arg, position, p) {
  problem <- if (kind == "not_support") {
    sprintf("Element %s of `%s` must be p-values in increasing order.", counted(position), arg)
  } else {
    sprintf(
      "The p-value at position %s, %s, is not in its element of `%s`.",
      counted(position),
      number_text(p, 15),
      arg
    )
  }
  stop_selinf(
    "support",
    problem,
    "Each test needs the p-values that it could have given, for the same alternative.",
    position = position
  )
}

stop_posterior <- function(kind, row, statistic) {
  where <- counted(row)
  switch(
    kind,
    not_selected = stop_selinf(
      "not_selected",
      sprintf(
        "Row %s lies outside `selection`: its estimate / se is %s.",
        where,
        number_text(statistic)
      ),
      c(
        "Nothing can be inferred of it given that selection.",
        "`predict(selection, x)` keeps the selected rows."
      ),
      position = row,
      value = statistic
    ),
    improper = stop_selinf(
      "improper",
      sprintf("The posterior of row %s is improper: its tail does not die away.", where),
      paste(
        "A flat prior with a one-sided selection does that on the threshold, and always under a",
        "t likelihood. Use a proper prior."
      ),
      position = row
    ),
    stop_selinf(
      "inaccurate",
      sprintf("The integral for row %s cannot be computed accurately.", where),
      c(
        "The prior, the estimate and its standard error are too many orders of magnitude apart.",
        "Check their units."
      ),
      position = row
    )
  )
}
