# What the printouts share.

say <- function(...) {
  lines <- c(...)
  if (length(lines) > 0) cat(strwrap(lines, width = min(getOption("width"), 100), exdent = 2), sep = "\n")
}

# Three digits of a probability, from its log, so that 1e-482 does not print as 0.
format_log_p <- function(log_p) {
  text <- formatC(exp(log_p), digits = 3, format = "g", flag = "#")
  lost <- which(is.finite(log_p) & log_p < log(tiny))
  power <- floor(log_p[lost] / log(10) + 2e-4)
  text[lost] <- sprintf("%.2fe%.0f", 10^(log_p[lost] / log(10) - power), power)
  text[log_p %in% -Inf] <- "0"
  trimws(text)
}

rounded <- function(x, digits = 3) format(signif(x, digits), trim = TRUE)

print_rows <- function(table, shown, total = nrow(table)) {
  if (!is.numeric(shown) || length(shown) != 1 || is.na(shown) || shown < 0) stop_argument("n", "a number of rows", shown)
  force(total)
  table <- utils::head(table, shown)
  if (nrow(table) > 0) {
    cat("\n")
    print.data.frame(table, digits = 3, row.names = FALSE)
  }
  if (total > nrow(table)) say(sprintf("... and %s. `as.data.frame()` gives all.", counted(total - nrow(table), "more row")))
}

# Says which columns were used, unless they were the standard ones.
provenance <- function(x) {
  columns <- x[["columns"]]
  source <- setdiff(x[["source"]], "selinf")
  used <- if (any(columns != names(columns))) {
    label <- if (length(source) > 0) sprintf("Columns (%s):", source) else "Columns:"
    paste0(label, " ", paste(names(columns), "=", encodeString(columns), collapse = ", "), ".")
  } else if (length(columns) > 0) {
    paste0("Columns: ", paste(setdiff(columns, "log_p"), collapse = ", "), ".")
  }
  n_missing <- x[["n_missing"]] %||% 0
  c(used, x[["notes"]], if (n_missing > 0) sprintf("%s left out of the family.", counted(n_missing, "missing value")))
}

# A data frame that prints `header` above its first rows. `...` holds what its plots need.
new_report <- function(columns, class, header, ...) {
  structure(
    new_table(columns), class = c(class, "selinf_report", "data.frame"), header = header, ...,
    format_version = format_version
  )
}

#' @export
print.selinf_report <- function(x, ..., n = 20) {
  say(attr(x, "header"))
  print_rows(as.data.frame(x), n)
  invisible(x)
}

#' @export
as.data.frame.selinf_report <- function(x, ...) new_table(unclass(x)[seq_along(x)], nrow(x))

# The rows of a report's attribute `name` that belong to the rows it has now, after any subsetting.
stored_rows <- function(x, name) {
  stored <- attr(x, name, exact = TRUE)
  at <- if (!is.null(stored) && all(c("id", "estimate") %in% names(x))) {
    near <- which(stored$id %in% x$id)
    near[match(paste(x$id, x$estimate), paste(stored$id[near], stored$estimate[near]))]
  }
  if (is.null(at) || anyNA(at)) stop_lost_parts()
  table_rows(stored, at)
}

stop_lost_parts <- function() {
  stop_selinf("argument", "`x` has lost what its plot needs.", "Plot the whole result, or a subset of its rows.")
}

# How many of each set of values lie at or below each level.
level_counts <- function(levels, ...) {
  at_most <- function(values) vapply(levels, function(level) sum(values <= level, na.rm = TRUE), 0)
  new_table(c(list(level = levels), lapply(Filter(Negate(is.null), list(...)), at_most)))
}
