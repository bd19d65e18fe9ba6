# Streams a file. Its first rows show where the p-values are. The core then counts them all, and
# returns the text of the candidates and of a sample, which is read as any other table is.

visit_file <- function(path, settings) {
  file <- opened_file(path)
  layout <- file_layout(file, settings$columns)
  family_of <- function(table) {
    with_test_facts(file_family(table, file, settings$columns, settings$scale))
  }
  top <- reporting_to(function(share) NULL, file_table(file, layout, 2 * sampled_rows))
  if (row_count(top) < 2 * sampled_rows || !is.null(file$table)) {
    return(visit_family(family_of(top), settings))
  }
  plan <- scan_plan(top, settings)
  if (!is.null(settings[["family"]])) {
    # A wrong name is refused before the whole file is read in search of it.
    label_columns(family_of(top), settings[["family"]], "family")
  }
  scan <- if (!is.null(plan)) scanned_file(file, layout, plan, settings)
  family <- if (!is.null(scan)) kept_family(scan, file, family_of)
  # The first rows can mislead, as when a column is empty there. Then the whole file must be read as
  # a table.
  if (is.null(family) || !are_same_values(family$table$p, scan$p)) {
    return(visit_family(family_of(file_table(file, layout)), settings))
  }
  visit_scan(scan, with_scan_counts(family, scan, plan), settings)
}

are_same_values <- function(x, y) identical(is.na(x), is.na(y)) && all(x == y, na.rm = TRUE)

# The positions of the columns that the core must read, or NULL if none gives p-values.
scan_plan <- function(top, settings) {
  tests <- test_rows(top)
  table <- unclass(tests$table)
  reading <- find_roles(table, settings$columns, settings$scale)
  source <- p_source(reading, table)
  status <- match("status", names(table))
  plan <- c(
    list(p = source$position, scale = source$scale),
    statistic_plan(reading, table, has_p = !is.null(source)),
    list(test = tests$own_test$position, own_test = tests$own_test$word),
    list(test_column = tests$own_test$column),
    if (!is.na(status)) list(status = status, untested = any_tool$untested)
  )
  plan$family <- if (!is.null(settings[["family"]])) match(settings[["family"]], names(table))
  positions <- vapply(plan, is.numeric, NA)
  plan[positions] <- lapply(plan[positions], as.integer)
  if (!is.null(plan[["p"]] %||% plan$estimate) && !anyNA(plan$family)) plan
}

statistic_plan <- function(reading, table, has_p) {
  at <- reading$at
  if (has_p && reading$tool$withholds) {
    list()
  } else if (!is.null(at$estimate) && !is.null(at[["se"]])) {
    list(estimate = at$estimate, ratio = is_ratio(at$estimate), se = at[["se"]], df = at[["df"]])
  } else if (has_p) {
    list(estimate = at$statistic)
  } else {
    stats::setNames(statistic_source(table), c("estimate", "df"))
  }
}

scanned_file <- function(file, layout, plan, settings) {
  keeping <- c(settings[c("lambda", "keep_up_to", "budget")], sample = sampled_rows)
  keeping$is_alone <- settings$is_alone
  keeping$wanted <- as.double(settings$wanted)
  keeping$family_level <- settings$family_level
  keeping$strongest <- if (settings$describes && any(holds_adjusted(layout$header))) {
    judged_rows
  } else {
    0
  }
  scan <- with_either_escape(layout, function(tried) {
    layout <<- tried
    rs_scan_file(file, tried, plan, keeping)
  })
  scan <- from_file(scan, file, layout)
  if (!is.null(scan$refused_row)) {
    column <- quoted(layout$header[plan[["p"]] %||% plan$estimate])
    problem <- sprintf("has no valid p-value from %s in row %s.", column, counted(scan$refused_row))
    stop_file(file$path, problem, sprintf("The row is %s.", quoted(scan$line)))
  }
  c(scan, list(layout = utils::modifyList(layout, list(skipped_lines = 0))))
}

# An error must give the row's number in the file, and not its number among the kept rows.
kept_family <- function(scan, file, family_of) {
  table <- file_table(list(path = file$path, bytes = scan$text), scan$layout)
  withCallingHandlers(family_of(table), selinf_error = function(refusal) {
    if (!is.null(refusal$must)) {
      row <- counted(scan$rows[refusal$position])
      problem <- "`%s` must %s, but row %s is %s."
      stop_selinf(
        "file",
        sprintf(problem, refusal$arg, refusal$must, row, described(refusal$value))
      )
    }
  })
}

# The family's doubts have counts from the kept rows only. This replaces them with the scan's counts
# for the whole file.
with_scan_counts <- function(family, scan, plan) {
  if (scan$left_out > 0) {
    left_out <- own_test_note(list(word = plan$own_test, column = plan$test_column), scan$left_out)
    family$facts$doubts <- c(doubt_list(left_out), without_doubt(family, "own_test")$facts$doubts)
  }
  if (scan$untested > 0) {
    family <- with_doubt(family, "untested", count = scan$untested)
  }
  if (is.null(family$facts$doubts$missing_p)) {
    family
  } else {
    with_lost_p_pointed_out(family, scan$rows, scan$lost)
  }
}

visit_scan <- function(scan, family, settings) {
  table <- family$table
  candidates <- if (is.null(settings$wanted)) {
    rows_at_most(table$p, scan$kept_up_to)
  } else {
    match(settings$wanted, scan$rows)
  }
  held <- list(
    sample = which((scan$rows - 1) %% scan$stride == 0),
    strong_below = scan$strong_below
  )
  description <- if (settings$describes) shard_description(family, c(scan$summary, held))
  kept <- list(
    candidates = scan$rows[candidates],
    kept_up_to = scan$kept_up_to,
    table = table_rows(table, candidates),
    numbered = identical(table$id, seq_len(nrow(table))),
    families = scan$families
  )
  c(scan$summary, description, kept)
}
