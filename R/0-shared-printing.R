# What the printouts share.

say <- function(...) {
  lines <- c(...)
  if (length(lines) > 0 && isTRUE(rendering$markdown)) {
    cat(paste0(markdown_text(lines), "\n\n"), sep = "")
  } else if (length(lines) > 0) {
    cat(strwrap(lines, width = min(getOption("width"), 100), exdent = 2), sep = "\n")
  }
}

# A probability from its log, so that 1e-482 does not print as 0.
format_log_p <- function(log_p, digits) {
  digits <- check_digits(digits)
  text <- formatC(exp(log_p), digits = digits, format = "g", flag = "#")
  lost <- which(is.finite(log_p) & log_p < log(least_plain_p))
  power <- floor(log_p[lost] / log(10) + 0.2 * 10^-digits)
  text[lost] <- sprintf("%.*fe%.0f", digits - 1, 10^(log_p[lost] / log(10) - power), power)
  text[log_p %in% -Inf] <- "0"
  trimws(text)
}

rounded <- function(x, digits = 3) number_text(signif(x, digits), digits)

check_digits <- function(digits) check_whole(digits %||% 3, "digits", 1, 15)

check_row_count <- function(n) check_number(n, "n", function(n) n >= 0, "a number of rows")

print_rows <- function(table, shown, digits, total = nrow(table), all = "as.data.frame()") {
  force(total)
  table <- utils::head(table, check_row_count(shown))
  # A number that names something must not be rounded.
  labels <- names(table) %in%
    c("id", "family", "parent", "shard", "row", "position") &
    vapply(table, is.double, NA)
  table[labels] <- lapply(table[labels], format, digits = 15, scientific = FALSE)
  if (nrow(table) > 0 && isTRUE(rendering$markdown)) {
    cat(markdown_table(table, check_digits(digits)), "", sep = "\n")
  } else if (nrow(table) > 0) {
    cat("\n")
    print.data.frame(table, digits = check_digits(digits), row.names = FALSE)
  }
  if (total > nrow(table)) {
    say(sprintf("... and %s. `%s` gives all.", counted(total - nrow(table), "more row"), all))
  }
}

by_method <- function(method, name = method$name) {
  if (method$corrects) paste("by", method$label %||% name) else "uncorrected"
}

# Says which columns were used, and what was left out. `origin` is a result, or its family_fields().
# If all the columns have their standard names, they are listed only with `lists_all`, as in a
# summary's `headline`.
provenance <- function(origin, lists_all = FALSE) {
  columns <- origin[["columns"]]
  tool <- setdiff(origin[["source"]], "selinf")
  used <- if (any(columns != names(columns))) {
    label <- if (length(tool) > 0) sprintf("Columns (%s):", tool) else "Columns:"
    paste0(label, " ", paste(names(columns), "=", encodeString(columns), collapse = ", "), ".")
  } else if (length(columns) > 0 && lists_all) {
    paste0("Columns: ", paste(setdiff(columns, "log_p"), collapse = ", "), ".")
  }
  n_missing <- origin[["n_missing"]] %||% 0
  left_out <- sprintf("%s left out of the family.", counted(n_missing, "missing value"))
  c(used, origin[["notes"]], if (n_missing > 0) left_out)
}

# The size of a family in words, which says so if it is only a lower bound.
family_counted <- function(n, facts, noun = NULL) {
  paste0(if (identical(facts$size_basis, "bound")) "at least ", counted(n, noun))
}

# How many of each set of values lie at or below each level.
level_counts <- function(levels, ...) {
  count <- function(values) vapply(levels, function(level) sum(values <= level, na.rm = TRUE), 0)
  new_table(c(list(level = levels), lapply(without_nulls(list(...)), count)))
}

# Below this value, a p-value stored as a double has lost digits, or will in the next step.
least_plain_p <- 1e-290

# Rounds up, so that an upper bound stays true.
rounded_up <- function(x, digits) {
  unit <- 10^(floor(log10(x)) - digits + 1)
  if (x < least_plain_p) x else signif(unit * ceiling(signif(x / unit, 10)), digits)
}
