# What the printout, glance() and methods_text() say of families.

has_families <- function(x) !is.null(x[["families"]])

# As "Selected 3 of 5 families, with 4 discoveries among 9 tests".
families_found <- function(x) {
  discoveries <- counted(x$n_rejected, "discovery", "discoveries")
  sprintf("%s, with %s among %s", selected_words(x$families), discoveries, tests_in_families(x))
}

# How the families were screened, what happened at the inner levels, and what was left out.
stage_notes <- function(x) {
  if (!has_families(x)) {
    return(NULL)
  }
  stages <- stages_of(x)
  screen <- screens[[stages$screen]]$title
  c(
    if (!stages$titles[1] %in% c("", "id")) {
      sprintf("Each family is one %s, screened by %s.", quoted(stages$titles[1]), screen)
    } else {
      sprintf("Each family is screened by %s.", screen)
    },
    inner_level_sentences(x, "Selected"),
    untested_sentence(x),
    left_out_sentence(x, "Left out:")
  )
}

# Where `implied` covers a whole family, Shaffer's step leaves nothing to test within it.
untested_sentence <- function(x) {
  implied <- stages_of(x)$implied %||% 0
  families <- x$families
  count <- sum(
    families$selected & families$size == implied & families$n_rejected == implied,
    na.rm = TRUE
  )
  if (implied > 1 && count > 0) {
    words <- paste(
      "In %s, the %s that were assumed are all the tests,",
      "so those were rejected whatever their own p-values."
    )
    sprintf(
      words,
      counted(count, "selected family", "selected families"),
      counted(implied, "real effect")
    )
  }
}

tests_in_families <- function(x) {
  family_counted(sum(x$families$size[!is.na(x$families$selected)]), x[["facts"]], "test")
}

left_out_sentence <- function(x, opening) {
  count <- sum(is.na(x$families$selected) & x$families$size > 0)
  if (count > 0) {
    why <- if (isTRUE(stages_of(x)$implied > 1)) "no screen or too few tests" else "no screen"
    sprintf("%s %s with %s.", opening, counted(count, "family", "families"), why)
  }
}

inner_level_sentences <- function(x, verb) {
  levels <- x[["levels"]]
  of_level <- function(at) {
    reached <- levels[[at]]$selected[levels[[at - 1]]$selected[levels[[at]]$parent] %in% TRUE]
    name <- if (nzchar(names(levels)[at])) quoted(names(levels)[at]) else paste("level", at)
    counts <- counted(c(sum(reached, na.rm = TRUE), count_present(reached)))
    sprintf("%s %s of the %s within those, by %s.", verb, counts[1], counts[2], name)
  }
  vapply(seq_along(levels)[-1], of_level, "")
}

print_families <- function(x, n, digits) {
  families <- families_of(x)
  selected <- which(families$selected)
  rows <- table_rows(families, utils::head(selected[order(families$log_p[selected])], n))
  shown <- rows[c("family", "size")]
  shown$p <- format_log_p(rows$log_p, digits)
  shown$p_adjusted <- format_log_p(rows$log_p_adjusted, digits)
  shown <- cbind(shown, rows[intersect(c("n_rejected", "lead", "estimate"), names(rows))])
  print_rows(shown, n, digits, length(selected), "x$families")
}

families_glance <- function(x) {
  if (has_families(x)) {
    list(
      n_families = count_present(x$families$selected),
      n_selected = sum(x$families$selected, na.rm = TRUE),
      guarantee_by_level = guarantee_text(guarantee_of(x), "printout")
    )
  }
}

family_sentences <- function(x) {
  stages <- stages_of(x)
  shaffer <- if (isTRUE(stages$implied > 0)) {
    effects <- counted(stages$implied, "real effect")
    sprintf(", given at least %s in a family that is not null (Shaffer 1986)", effects)
  }
  screen <- screens[[stages$screen]]
  families <- counted(count_present(x$families$selected), "family", "families")
  c(
    sprintf("We tested %s, which held %s.", families, tests_in_families(x)),
    left_out_sentence(x, "We left out"),
    if (x$n_missing > 0) {
      sprintf("We left out %s that had no p-value.", counted(x$n_missing, "test"))
    },
    sprintf(
      "We screened them by %s, and selected them with %s at level %s.",
      paste(c(screen$title, screen$cited), collapse = " "),
      method_title(stepwise_methods$BH),
      number_text(x$alpha)
    ),
    if (length(stages$columns) > 1) {
      paste(
        "We selected in the same way at each level below",
        "(Bogomolov, Peterson, Benjamini and Sabatti 2021)."
      )
    },
    paste0(
      "Within each selected family we used ",
      method_title(stepwise_methods[[stages$within]]),
      shaffer,
      ", at the level times the share that was selected (Benjamini and Bogomolov 2014)."
    )
  )
}

family_outcome <- function(x) {
  selected <- counted(sum(x$families$selected, na.rm = TRUE), "family", "families")
  c(
    sprintf("We selected %s.", selected),
    inner_level_sentences(x, "We selected"),
    untested_sentence(x),
    sprintf(
      "Within them we rejected %s.",
      counted(x$n_rejected, "null hypothesis", "null hypotheses")
    )
  )
}
