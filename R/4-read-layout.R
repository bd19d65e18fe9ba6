# Where a file's header is, and how its rows are written.

separators <- c("\t", ",", ";", "|", " ")
most_columns <- 1e5

# How many lines are searched for a header, step by step, and how many rows confirm one.
searched_lines <- c(1, 100, 5000)
confirming_rows <- 20

# The core's `Layout` describes these fields. `header` holds the names of the columns.
new_layout <- function(separator, backslash = FALSE) {
  list(separator = separator, backslash = backslash, line_end = "\n", skipped_lines = 0, width = 0)
}

fields_of <- function(lines, layout) native(rs_fields(lines, layout))

widths_of <- function(lines, layout) native(rs_widths(lines, layout))

# The header is the first line that names p-values or estimates, and is about as wide as the rows
# below it. For a table of `any_numbers`, any names will do.
file_layout <- function(file, columns = NULL, any_numbers = FALSE) {
  if (!is.null(file$table)) {
    return(list(header = names(file$table)))
  }
  for (most in searched_lines) {
    top <- from_file(rs_first_lines(file, most + confirming_rows), file)
    lines <- top$lines
    if (length(lines) == 0) {
      stop_file(file$path, "is empty.")
    }
    check_width(lines, file$path)
    layout <- searched_layout(lines, most, columns, any_numbers)
    # A possible title in the first line waits until the lines below it have been searched too.
    if (!is.null(layout) && (layout$heads_rows || most > 1)) {
      layout$line_end <- top$line_end
      layout$skipped_lines <- top$numbers[layout$skipped_lines]
      return(with_vcf_fields(layout, file$path))
    }
  }
  stop_no_header(file, lines, top$numbers, columns)
}

searched_layout <- function(lines, most, columns, any_numbers) {
  searched <- first_values(lines, most)
  if (any_numbers) {
    return(first_layout(lines, seq_along(searched), plain_layout))
  }
  layout_of <- function(line, below) results_layout(line, below, columns)
  first_layout(lines, possible_headers(searched, columns), layout_of)
}

# A title such as "P values by gene" can pass for a header. It gives way to a better one below it.
# The field `heads_rows` is FALSE if the layout may be only that of a title.
first_layout <- function(lines, candidates, layout_of) {
  title <- NULL
  for (i in candidates) {
    below <- lines[i + seq_len(min(confirming_rows, length(lines) - i))]
    layout <- layout_of(lines[i], below)
    if (is.null(layout) || (!is.null(title) && !is_better_header(layout, title))) {
      next
    }
    layout$skipped_lines <- as.double(i)
    layout$heads_rows <- heads_rows(layout, below)
    if (layout$heads_rows) {
      return(layout)
    }
    title <- layout
  }
  title
}

# A line of a preamble may be as wide as a few of those below it, by chance.
heads_rows <- function(layout, below) {
  is_padded <- layout$width > 1 && !any(nzchar(layout$header[-1]))
  if (is_padded || length(below) == 0) {
    return(!is_padded)
  }
  2 * sum((widths_of(below, layout) - layout$width) %in% 0:1) >= length(below) &&
    !startsWith(below[1], "# ") &&
    has_number(fields_of(below[1], layout)[[1]])
}

is_better_header <- function(layout, title) {
  is_fuller <- sum(nzchar(layout$header)) > sum(nzchar(title$header))
  is_remark <- title$header[1] == "#"
  !has_number(layout$header) && (is_fuller || is_remark || layout$separator != title$separator)
}

is_number_field <- function(fields) {
  has_pattern(fields, "^[-+<]? ?[.,]?[0-9][-+.,0-9eE]*$|^#?NA$")
}

has_number <- function(fields) any(is_number_field(fields))

# Whether a line is a row of data. An id such as "k__Bacteria;p__Firmicutes" reads like a name for
# p-values, but its line has numbers, and no names, above the numbers of the next line.
is_row <- function(line, below) {
  is_row_by <- function(separator) {
    fields <- fields_of(c(line, first_values(below, 1)), new_layout(separator))
    own <- fields[[1]]
    if (length(below) == 0) {
      return(separator != " " && has_number(own))
    }
    above <- if (length(own) == length(fields[[2]])) own[is_number_field(fields[[2]])]
    has_number(above) && all(is_number_field(above) | !nzchar(above))
  }
  # Most headers have nothing that could be a number, and need not be split.
  has_pattern(line, "[0-9]|NA") && any(vapply(separators_in(line), is_row_by, NA))
}

check_width <- function(lines, path) {
  for (line in lines[nchar(lines, "bytes") > most_columns]) {
    bytes <- tabulate(as.integer(charToRaw(line)), 255)
    counts <- bytes[utf8ToInt(paste(separators, collapse = ""))]
    # A long comment has many spaces too, so they count only where nothing else separates.
    columns <- 1 + if (any(counts[1:4] > 0)) max(counts[1:4]) else counts[5] / 2
    if (columns > most_columns) {
      problem <- sprintf("has over %s columns, which is the limit.", counted(most_columns))
      stop_file(path, problem, "It needs a row for each test, and may be transposed.", "limit")
    }
  }
}

# A quick screen of all the lines at once: a header has some word that could name a result.
possible_headers <- function(lines, columns) {
  # A wide matrix has millions of cells in these lines, so only the first 2 MB are searched.
  lines <- lines[cumsum(c(0, nchar(lines, "bytes")))[seq_along(lines)] < 2e6]
  found <- lines_naming_results(lines)
  for (name in if (is.character(columns)) columns[!is.na(columns)]) {
    found[grep(name, lines, fixed = TRUE, useBytes = TRUE)] <- TRUE
  }
  which(found)
}

lines_naming_results <- remembering(function(lines) {
  cells <- strsplit(gsub('"', "", lines, fixed = TRUE), "[\t,;]", perl = TRUE)
  line <- rep(seq_along(lines), lengths(cells))
  cells <- as.character(unlist(cells))
  has_letter <- grepl("[A-Za-z]", cells, perl = TRUE) &
    !grepl("^[-+.0-9eE ]*$", cells, perl = TRUE)
  line <- line[has_letter]
  cells <- cells[has_letter]
  distinct <- unique(cells)
  words <- strsplit(distinct, "[ |]+", perl = TRUE)
  known <- loose_name(c(
    tool_names,
    any_tool$p,
    any_tool$se,
    further_names$se,
    z_names,
    "logp",
    "pr"
  ))
  could_name <- has_word(distinct, c(p_words, adjusted_words, "sig")) |
    loose_name(distinct) %in% known
  could_name[rep(seq_along(words), lengths(words))[loose_name(unlist(words)) %in% known]] <- TRUE
  seq_along(lines) %in% line[cells %in% distinct[could_name]]
})

# Runs of spaces and tabs may separate the rows even if the header has only tabs.
separators_in <- remembering(function(line) {
  present <- vapply(separators, grepl, NA, line, fixed = TRUE)
  unique(c(separators[present], if (present[[1]]) " ", "\t"))
})

results_layout <- function(line, below, columns) {
  for (separator in separators_in(line)) {
    header <- fields_of(line, new_layout(separator))[[1]]
    is_named <- is.character(columns) && any(columns %in% header)
    layout <- if (is_named || names_results(header)) fitted_layout(header, below, separator, any)
    if (!is.null(layout)) {
      return(if (is_named || !is_row(line, below)) layout)
    }
  }
}

plain_layout <- function(line, below) {
  for (separator in separators_in(line)) {
    header <- fields_of(line, new_layout(separator))[[1]]
    is_header <- length(header) > 1 && native(rs_read_numbers(header[-1]))$first_text > 0
    most_fit <- function(fits) mean(fits) > 0.5 && fits[1]
    layout <- if (is_header) fitted_layout(header, below, separator, most_fit)
    if (!is.null(layout)) {
      return(layout)
    }
  }
}

names_results <- remembering(function(header) {
  has <- function(names) length(find_columns(names, header)) > 0
  has_known_column(header) ||
    identical(header[seq_along(vcf_header)], vcf_header) ||
    any(is_p_name(header)) ||
    (has(c(any_tool$estimate, further_names$estimate)) && has(c(any_tool$se, further_names$se)))
})

# The layout of the rows below a header, or NULL unless `enough` of them are about as wide.
fitted_layout <- function(header, below, separator, enough) {
  layout <- new_layout(separator, backslash = has_escapes(below, separator))
  widths <- widths_of(below, layout)
  if (length(below) == 0) {
    return(replace(layout, c("header", "width"), list(header, as.double(length(header)))))
  }
  if (!nzchar(header[length(header)]) && all(widths == length(header) - 1)) {
    header <- header[-length(header)]
  }
  if (!enough((widths - length(header)) %in% 0:1)) {
    return(NULL)
  }
  is_wider <- all(widths == length(header) + 1)
  layout$trailing_separator <- is_wider && separator != " " && all(endsWith(below, separator))
  # write.table() gives the row names no heading.
  layout$header <- c(if (is_wider && !layout$trailing_separator) "", header)
  layout$width <- as.double(length(layout$header))
  layout$decimal_comma <- separator != "," && has_decimal_commas(below)
  layout
}

# write.table() puts a backslash before a quote, whereas a path may simply end in one.
has_escapes <- function(lines, separator) {
  escape <- '\\\\"([^%s\\s"]|"(%1$s|$))'
  any(grepl('\\"', lines, fixed = TRUE)) &&
    any(grepl(sprintf(escape, paste0("\\", separator)), lines, perl = TRUE))
}

has_decimal_commas <- function(lines) {
  any(grepl(",", lines, fixed = TRUE)) &&
    any(grepl("[0-9],[0-9]", lines, perl = TRUE)) &&
    !any(grepl("[0-9]\\.[0-9]", lines, perl = TRUE))
}

vcf_header <- c("#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT")

# GWAS-VCF packs a study's results into one field, which the reader takes apart.
with_vcf_fields <- function(layout, path) {
  if (!identical(layout$header[seq_along(vcf_header)], vcf_header)) {
    return(layout)
  }
  studies <- layout$header[-seq_along(vcf_header)]
  if (length(studies) != 1) {
    problem <- sprintf(
      "is a VCF file of %s, and not of one study.",
      counted(length(studies), "sample")
    )
    stop_file(path, problem, "Pick one with `bcftools view --samples`.")
  }
  utils::modifyList(layout, list(vcf = TRUE, header = c(layout$header, "ES", "SE", "LP")))
}

stop_no_header <- function(file, lines, numbers, columns) {
  is_remark <- grepl("^#( |$)", lines, useBytes = TRUE)
  if (!all(is_remark)) {
    lines <- lines[!is_remark]
    numbers <- numbers[!is_remark]
  }
  first <- lapply(separators, function(separator) fields_of(lines[1], new_layout(separator))[[1]])
  # Names may hold spaces, so any other separator is the likelier one.
  best <- if (any(lengths(first)[1:4] > 1)) which.max(lengths(first)[1:4]) else 5
  header <- first[[best]]
  width <- widths_of(c(lines, "")[2], new_layout(separators[best]))
  if (length(lines) > 1 && best < 5 && width != length(header) && names_results(header)) {
    wording <- ragged_wording(counted(numbers[2]), width, length(header))
    stop_file(file$path, wording[1], wording[-1])
  }
  chosen_columns(columns, header)
  stop_no_p_values(header, "path", doubt_texts(file$note))
}
