# Printouts as Markdown, for knitr.

# While `markdown` is set, say() and print_rows() write Markdown.
rendering <- new.env(parent = emptyenv())

# Escapes text so that every dialect of Markdown shows it literally. A backslash before a bracket
# can start mathematics, so brackets become entities.
markdown_text <- function(text) {
  text <- gsub("[[:cntrl:]]", " ", as_valid_text(text))
  text <- gsub("([\\\\`*_{}#$~^@\"']|-(?=-)|(?<=-)-|:(?=[/a-z_]))", "\\\\\\1", text, perl = TRUE)
  entities <- c(
    `&` = "&amp;",
    `<` = "&lt;",
    `>` = "&gt;",
    `[` = "&#91;",
    `]` = "&#93;",
    `|` = "&#124;"
  )
  for (symbol in names(entities)) {
    text <- gsub(symbol, entities[[symbol]], text, fixed = TRUE)
  }
  text
}

# Numbers keep their significant digits, however small they are.
markdown_table <- function(table, digits) {
  as_cells <- function(column) {
    text <- if (is.double(column)) vapply(column, format, "", digits = digits) else format(column)
    markdown_text(trimws(if (is.character(column)) paste(as_valid_text(column)) else text))
  }
  line <- function(cells) paste("|", do.call(paste, c(unname(cells), sep = " | ")), "|")
  is_number <- vapply(table, is.numeric, NA) | names(table) %in% c("p", "p_adjusted")
  c(
    line(as.list(markdown_text(names(table)))),
    line(as.list(ifelse(is_number, "--:", ":--"))),
    line(lapply(table, as_cells))
  )
}
