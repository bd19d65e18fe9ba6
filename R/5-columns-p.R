# Which column holds the p-values, and on what scale. Each position is named by its scale.

with_p_column <- function(reading, table) {
  header <- names(table)
  known <- known_p_columns(reading$tool, table)
  if (is.null(reading$tool$name)) {
    known <- without_adjusted_logs(known, table)
  }
  candidates <- if (length(known) > 0) known else likely_p_columns(reading, table)
  all_logs <- likely_logs(table)
  logs <- log_companions(c(candidates, all_logs), table)
  if (!is.null(logs) && logs$p %in% candidates) {
    candidates <- candidates[candidates != logs$log_p]
  }
  chosen <- settled_p_column(candidates, reading, table)
  finer <- finer_form(chosen, all_logs, reading, table)
  if (!is.null(finer)) {
    reading$at[names(finer)] <- finer
    return(reading)
  }
  reading$at[["p"]] <- chosen
  if (length(known) > 0) {
    reading$named <- list(p = chosen)
  }
  if (identical(header[chosen], "p") && "log_p" %in% header) {
    reading$at$log_p <- reading$named$log_p <- c(log = match("log_p", header))
  } else if (isTRUE(logs$p == chosen)) {
    reading$at$log_p <- logs$log_p
  }
  reading
}

known_p_columns <- function(tool, table) {
  header <- names(table)
  found <- tool$found$p
  if (length(found) < 2) {
    return(found)
  }
  found <- found[!duplicated(found)]
  if (!is.null(tool$name)) {
    return(found[header[found] == header[first_filled(found, table)]])
  }
  if ("p" %in% header[found]) found[header[found] != "log_p"] else found
}

# Columns that are named like p-values.
likely_p_columns <- function(reading, table) {
  header <- names(table)
  unused <- setdiff(which(!is_adjusted_name(header)), unlist(reading$at))
  plain <- Filter(function(at) could_be_p(table[[at]]), unused[!is_log_name(header[unused])])
  named <- unused[is_p_name(header[unused]) & !is_log_name(header[unused])]
  # Text such as "<0.001" must be refused, and not passed over.
  named <- named[named %in% plain | vapply(named, function(at) has_bounds(table[[at]]), NA)]
  found <- c(stats::setNames(named, rep("p", length(named))), likely_logs(table))
  found <- without_adjusted_logs(found, table)
  if (length(found) == 0 && is.null(reading$at[["df"]])) {
    refuse_unnamed_t_tests(plain, reading, table)
  }
  found
}

# A column is never used for a role that its name does not suggest. But ignoring the p-values of t
# tests would replace them by normal ones, which are too small, so that case is an error.
refuse_unnamed_t_tests <- function(positions, reading, table) {
  for (position in positions) {
    reading$at[["p"]] <- c(p = position)
    if (any(is.finite(wald_df(reading, table, least_rows = 3)))) {
      name <- quoted(names(table)[position])
      problem <- "Column %s seems to hold the p-values of t tests, but its name does not say so."
      advice <- "If it does, give `columns = c(p = %s)`. If not, add a column `df`."
      stop_selinf("ambiguous_columns", sprintf(problem, name), sprintf(advice, name))
    }
  }
}

has_bounds <- function(column) {
  !is.numeric(column) && any(grepl("^ *< *[0-9.]", column, useBytes = TRUE))
}

# A column named as minus log p is to base 10 by custom. Any other log must state its base, or its
# values must show it.
likely_logs <- function(table) {
  keep_if(named_logs(names(table)), function(at) holds_numbers(table[[at]]))
}

named_logs <- remembering(function(header) {
  named <- which(is_p_name(header) & is_log_name(header))
  minus <- has_pattern(header[named], "(?i)^ ?(-|X\\.|neg|minus|m|n)[ _.]?log")
  base_ten <- has_word(header[named], ".*log ?10.*")
  other_base <- has_word(header[named], c(".*log[2e].*", ".*ln.*"))
  stats::setNames(named, c("unclear", "signed_log10")[1 + (base_ten | (minus & !other_base))])
})

log_scales <- c(neg_log10 = -log(10), log10 = log(10), log = 1)

# A plain column and a column of its logs, which holds what underflowed in the first.
log_companions <- function(candidates, table) {
  is_plain <- names(candidates) == "p"
  for (plain in candidates[is_plain]) {
    for (logs in candidates[!is_plain]) {
      scale <- scale_of_logs(probed_numbers(table[[plain]]), probed_numbers(table[[logs]]))
      if (!is.null(scale)) {
        return(list(p = plain, log_p = stats::setNames(logs, scale)))
      }
    }
  }
}

# How far the natural logs of two forms of one p-value may differ, since either may be rounded.
log_tolerance <- 0.06

# Values that differ by less than this share are the same number, written twice.
copy_tolerance <- 1e-9

scale_of_logs <- function(p, logs) {
  usable <- which(p > least_plain_p & !is.na(logs))
  if (length(usable) == 0) {
    return(NULL)
  }
  scales_within <- function(slack) {
    agrees <- function(factor) {
      implied <- factor * logs[usable]
      all(abs(implied - log(p[usable])) < log_tolerance | abs(exp(implied) - p[usable]) < slack)
    }
    names(Filter(agrees, log_scales))
  }
  agreeing <- scales_within(0)
  if (length(agreeing) == 0) {
    agreeing <- scales_within(half_units(p[usable], rounding_of(p)))
  }
  if (length(agreeing) == 1) agreeing
}

# If the `chosen` column has lost digits that its log or plain form has kept, the positions to use
# instead. For a known tool, the table of tools has already settled this.
finer_form <- function(chosen, logs, reading, table) {
  if (is.null(chosen) || !is.null(reading$tool$name) || !is.null(reading$scale)) {
    return(NULL)
  }
  is_plain <- names(chosen) == "p"
  others <- if (is_plain) logs else plain_forms(table)
  forms <- log_companions(c(chosen, others), table)
  best <- if (!is.null(forms)) more_exact(forms, table)
  if (is.null(best) || forms[[best]] == chosen) {
    return(NULL)
  }
  if (is_plain) list(p = forms$log_p) else list(p = c(p = forms$p), log_p = forms$log_p)
}

plain_forms <- function(table) {
  found <- which(is_p_name(names(table)) & !is_log_name(names(table)))
  stats::setNames(found, rep("p", length(found)))
}

# Which of two `forms` has more digits, and no gap where the other has a value: "p", "log_p" or
# NULL.
more_exact <- function(forms, table) {
  columns <- lapply(forms, function(at) table[[at]])
  p <- probed_numbers(columns$p)
  logs <- probed_numbers(columns$log_p)
  usable <- which(p > least_plain_p & is.finite(logs))
  factor <- log_scales[[names(forms$log_p)]]
  errors <- list(
    p = half_units(p[usable], rounding_of(p)) / p[usable],
    log_p = abs(factor) * half_units(logs[usable], rounding_of(logs))
  )
  ranked <- names(errors)[order(vapply(errors, max, 0))]
  gaps <- abs(factor * logs[usable] - log(p[usable]))
  is_whole <- function() !any(is_blank(columns[[ranked[1]]]) & !is_blank(columns[[ranked[2]]]))
  if (any(gaps > errors[[ranked[1]]] + copy_tolerance) && is_whole()) ranked[1]
}

# The logs of an adjusted column are no raw p-values, whatever they are called. A table of one test
# is exempt, since its adjusted and raw p-values are equal.
without_adjusted_logs <- function(candidates, table) {
  if (all(names(candidates) == "p") || row_count(table) < 2) {
    return(candidates)
  }
  adjusted <- which(is_adjusted_name(names(table)))
  adjusted <- stats::setNames(adjusted, rep("p", length(adjusted)))
  is_raw <- function(i) {
    names(candidates)[i] == "p" ||
      is.null(log_companions(c(adjusted, candidates[i]), table))
  }
  candidates[vapply(seq_along(candidates), is_raw, NA)]
}

# augment() adds a column `p` that copies all or part of the user's own. Of those two, one that has
# all the values is kept. Columns with other names count as different tests, even if they agree.
without_copies <- function(candidates, table) {
  is_copy <- function(at, of) {
    copy <- table[[at]]
    original <- table[[of]]
    is.numeric(copy) &&
      is.numeric(original) &&
      isTRUE(all(is.na(copy) | abs(copy - original) <= copy_tolerance * abs(copy)))
  }
  plain <- candidates[names(candidates) == "p"]
  added <- plain[names(table)[plain] == "p"]
  if (length(added) != 1) {
    return(candidates)
  }
  own <- setdiff(plain, added)
  copies <- Filter(function(at) is_copy(at, added), own)
  is_part <- length(copies) == 0 && any(vapply(own, is_copy, NA, at = added))
  candidates[!candidates %in% if (is_part) added else copies]
}

# Of several candidates, the one that the values single out.
settled_p_column <- function(candidates, reading, table) {
  header <- names(table)
  is_filled <- function(at) !is_all_missing(table[[at]])
  filled <- if (length(candidates) > 1) vapply(candidates, is_filled, NA)
  if (any(filled)) {
    candidates <- without_copies(candidates[filled], table)
  }
  if (length(candidates) == 0) {
    return(NULL)
  }
  unclear <- names(candidates) == "unclear" & is.null(reading$scale)
  if (length(candidates) == 1 && !unclear) {
    return(candidates)
  }
  each_base <- stats::setNames(
    rep(candidates[unclear], each = 3),
    rep(names(log_scales), sum(unclear))
  )
  readings <- c(candidates[!unclear], each_base)
  agreeing <- readings[agrees_with_estimates(readings, reading, table)]
  if (length(agreeing) == 1) {
    return(agreeing)
  }
  stop_ambiguous_p(header[candidates])
}

stop_ambiguous_p <- function(names) {
  choice <- sprintf("`columns = c(p = %s)`", quoted(names[1]))
  if (length(names) > 1) {
    problem <- sprintf("The p-values could be in %s.", listed(quoted(names)))
    advice <- 'Name the one that tests your question, with `columns = c(p = "...")`.'
    stop_selinf("ambiguous_columns", problem, advice)
  }
  stop_selinf(
    "ambiguous_columns",
    sprintf("The name of column %s does not say which log it holds.", quoted(names)),
    sprintf('Say so with %s and `scale = "log"`, `"log10"` or `"neg_log10"`.', choice)
  )
}

# For each candidate, whether it holds the p-values of the table's estimates.
agrees_with_estimates <- function(candidates, reading, table) {
  agrees <- function(i) {
    reading$at[["p"]] <- candidates[i]
    is_wald_reading(reading, table, least_rows = 2)
  }
  vapply(seq_along(candidates), agrees, NA)
}

# The scale of the column at a position, unless the user has stated it.
scale_of <- function(position, table, stated = NULL) {
  named <- c(names(position), "p")
  scale <- stated %||% named[nzchar(named)][1]
  if (scale != "signed_log10") {
    return(scale)
  }
  values <- as_numbers(table[[position]], names(table)[position])
  if (any(values > 1e-8, na.rm = TRUE)) "neg_log10" else "log10"
}

# The position of the p-values, and their scale.
p_source <- function(reading, table) {
  at <- reading$at
  if (!is.null(at[["p"]])) {
    list(position = unname(at[["p"]]), scale = scale_of(at[["p"]], table, reading$scale))
  } else if (!is.null(at$log_p)) {
    list(position = unname(at$log_p), scale = reading$scale %||% "log")
  }
}
