# Which column holds the p-values, and on what scale. Each position is named by its scale.

with_p_column <- function(reading, table) {
  header <- names(table)
  known <- known_p_columns(reading$tool, table)
  candidates <- if (length(known) > 0) known else likely_p_columns(reading, table)
  logs <- log_companions(c(candidates, likely_logs(table)), table)
  if (!is.null(logs) && logs$p %in% candidates) {
    candidates <- candidates[candidates != logs$log_p]
  }
  chosen <- settled_p_column(candidates, reading, table)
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
  found <- find_columns(tool$p, header)
  found <- found[!duplicated(found)]
  if (!is.null(tool$name)) {
    return(found[header[found] == header[first_filled(found, table)]])
  }
  if ("p" %in% header[found]) found[header[found] != "log_p"] else found
}

# Columns that are named like p-values, or else that hold the p-values of the estimates.
likely_p_columns <- function(reading, table) {
  header <- names(table)
  unused <- setdiff(which(!is_adjusted_name(header)), unlist(reading$at))
  plain <- Filter(function(at) could_be_p(table[[at]]), unused[!is_log_name(header[unused])])
  named <- unused[is_p_name(header[unused]) & !is_log_name(header[unused])]
  # Text such as "<0.001" must be refused, and not passed over.
  named <- named[named %in% plain | vapply(named, function(at) has_bounds(table[[at]]), NA)]
  found <- c(stats::setNames(named, rep("p", length(named))), likely_logs(table))
  if (length(found) > 0) {
    return(found)
  }
  plain <- stats::setNames(as.integer(plain), rep("p", length(plain)))
  plain[agrees_with_estimates(plain, reading, table, least_rows = 3)]
}

has_bounds <- function(column) {
  !is.numeric(column) && any(grepl("^ *< *[0-9.]", column, useBytes = TRUE))
}

# Minus a log is to base 10 by custom. Any other log must state its base, or its values must show
# it.
likely_logs <- function(table) {
  header <- names(table)
  named <- which(is_p_name(header) & is_log_name(header))
  named <- named[vapply(named, function(at) holds_numbers(table[[at]]), NA)]
  minus <- grepl("^ ?(-|X\\.|neg|minus|m|n)[ _.]?log", header[named], ignore.case = TRUE)
  base_ten <- grepl("log ?10", name_words(header[named]))
  other_base <- has_word(header[named], c(".*log[2e].*", ".*ln.*"))
  stats::setNames(named, c("unclear", "signed_log10")[1 + (base_ten | (minus & !other_base))])
}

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

scale_of_logs <- function(p, logs) {
  usable <- which(p > least_plain_p & !is.na(logs))
  agrees <- function(factor) all(abs(factor * logs[usable] - log(p[usable])) < 0.06)
  agreeing <- names(Filter(agrees, log_scales))
  if (length(agreeing) == 1) agreeing
}

# Of several candidates, the one that the values single out.
settled_p_column <- function(candidates, reading, table) {
  header <- names(table)
  filled <- !vapply(candidates, function(at) is_all_missing(table[[at]]), NA)
  if (any(filled)) {
    candidates <- candidates[filled]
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
  agreeing <- readings[agrees_with_estimates(readings, reading, table, least_rows = 2)]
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
agrees_with_estimates <- function(candidates, reading, table, least_rows) {
  agrees <- function(i) {
    reading$at[["p"]] <- candidates[i]
    is_wald_reading(reading, table, least_rows)
  }
  vapply(seq_along(candidates), agrees, NA)
}

# The scale of the column at a position, unless the user has stated it.
scale_of <- function(position, table, stated = NULL) {
  scale <- stated %||% setdiff(c(names(position), "p"), "")[1]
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
