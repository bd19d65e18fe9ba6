# What discover_families() is asked to do: its screen, its procedure within, and its families with
# their sizes.

# The `screen` and the procedure `within` name rows of `screens` and `within_methods`.
new_stages <- function(source, within, implied, alpha) {
  is_fit <- inherits(source$x, "MArrayLM")
  offered <- c("simes", "bonferroni", "cauchy", "F"[is_fit])
  word <- if (is_string(source$screen)) tolower(as_valid_text(source$screen))
  screen <- c(offered[tolower(offered) %in% word], "given")[1]
  within <- check_choice(within, names(within_methods), "within")
  if (!within_methods[[within]]$takes_implied) {
    if (!is.null(implied)) {
      stop_selinf("argument", '`implied` is only for `within = "holm"`.')
    }
  } else {
    implied <- check_whole(implied %||% as.double(screen != "given"), "implied", 0, 1e9)
  }
  list(screen = screen, within = within, implied = implied, alpha = alpha)
}

# The tests and their families, for discover_stages(). `by` is the user's `family` argument wrapped
# in a list, or NULL if it was not given.
held_families <- function(source, by, stages) {
  family <- family_beside_screen(source, stages)
  if (is.null(by) && length(key_columns(family$table)) == 0) {
    stop_required("family")
  }
  columns <- label_columns(family, (by %||% "id")[[1]], "family")
  if (stages$screen == "F") {
    source$screen <- limma_screen(source$x, source$terms, names(columns)[1])
  }
  if (isTRUE(stages$implied > 1)) {
    # Two shares that sum to 1 have the same p-value, so repeated rows are expected.
    family <- without_doubt(family, "repeated_rows")
  }
  levels <- numbered_levels(columns)
  stated <- stated_by_family(source, stages, family, levels)
  family <- if (is.null(stated$sizes)) {
    as_whole_family(family, remedy = remedy_for_families)
  } else {
    with_size(family, sum(stated$sizes))
  }
  family <- with_checks(with_doubts(family, stated$doubts), "grouping", levels[[1]])
  levels[[1]]$labels <- stated$labels
  c(list(family = family, columns = columns, levels = levels), stated[c("given", "sizes")])
}

remedy_for_families <- c(
  withholds = "Pass every test that was run, or give the size of each family as `n`.",
  conditional = "If there were more, give the size of each family as `n`."
)

# A column of screens must not be taken for the tests' own p-values, so it is read under another
# name.
family_beside_screen <- function(source, stages) {
  x <- source$x
  is_column <- stages$screen == "given" &&
    is_string(source$screen) &&
    inherits(x, c("data.frame", "DataFrame")) &&
    source$screen %in% setdiff(names(x), c(source$columns, roles))
  if (!is_column) {
    return(as_family(x, source$columns, source$scale, "p", source$terms))
  }
  names(x)[names(x) == source$screen] <- ".screen"
  family <- as_family(x, source$columns, source$scale, "p", source$terms)
  names(family$table)[names(family$table) == ".screen"] <- source$screen
  family
}

# The fit's own F test covers all its coefficients, even the intercept. Subsetting the fit makes
# limma compute the test again for the chosen coefficients.
limma_screen <- function(fit, terms, column) {
  require_package("limma", "for its F test")
  if (!identical(column, "id")) {
    stop_selinf("argument", 'limma\'s F tests each feature, so it needs `family = "id"`.')
  }
  if (is.null(fit$F.p.value) || isTRUE(fit$treat.lfc > 0)) {
    stop_selinf("argument", "This fit has no F test.", "Use a fit from `limma::eBayes()`.")
  }
  rep(fit[, limma_terms(fit, terms)]$F.p.value, length(limma_terms(fit, terms)))
}

check_sizes_allowed <- function(n, stages, levels) {
  if (length(levels) > 1) {
    stop_selinf("argument", "`n` is for one level of families.", "Pass every test that was run.")
  }
  if (stages$screen == "cauchy") {
    problem <- "Cauchy's screen needs every p-value, so it cannot be used with `n`."
    advice <- 'The screens "simes" and "bonferroni" need only the small ones.'
    stop_selinf("argument", problem, advice)
  }
  n
}

# For each of `all` the families, the position of its value in an argument. The families that are
# `needed` must have a value.
rows_for_families <- function(at, all, needed, arg) {
  rows <- if (is.null(at$names)) at$rows[seq_along(all)] else match(all, at$names)
  lacking <- which(is.na(rows) & all %in% needed)
  if (length(lacking) > 0) {
    problem <- sprintf("`%s` has nothing for the family %s.", arg, quoted(all[lacking[1]]))
    stop_selinf("names", problem, if (arg == "screen") "Give `NA` for one that was not screened.")
  }
  rows
}

# The `labels` of all the outermost families, including those that have no row, with any `given`
# screens and stated `sizes`, and the `doubts` that these raise.
stated_by_family <- function(source, stages, family, levels) {
  level <- levels[[1]]
  screen <- if (screens[[stages$screen]]$is_given) screen_values(source$screen, family)
  n <- if (!is.null(source$n)) size_values(check_sizes_allowed(source$n, stages, levels), family)
  if (is.null(screen) && is.null(n)) {
    return(list(labels = level$labels, given = NULL, sizes = NULL))
  }
  own <- id_text(level$labels)
  at_screen <- if (!is.null(screen)) by_family(screen$values, own, level, family$table$id, "screen")
  at_n <- if (!is.null(n)) by_family(n, own, level, family$table$id, "n")
  all <- unique(c(own, at_n$names, at_screen$names))
  sizes <- if (!is.null(n)) {
    checked_sizes(bare(n)[rows_for_families(at_n, all, own, "n")], all, level, family$table)
  }
  given <- if (!is.null(screen)) {
    table_rows(screen$table, rows_for_families(at_screen, all, all, "screen"))
  }
  may_lack_families <- is.null(c(at_n$names, at_screen$names)) &
    sum(sizes) > count_present(family$table$p)
  list(
    labels = if (length(all) > length(own)) all else level$labels,
    given = given,
    sizes = sizes,
    doubts = c(
      if (!is.null(given)) screen_doubts(given, screen),
      doubt_list(if (may_lack_families) new_doubt("absent_families"))
    )
  )
}

# The `table` of the screens' `p` and `log_p`, and the p-values again as `values`, with any names
# that they had.
screen_values <- function(screen, family) {
  column <- if (is_string(screen) && is.null(names(screen))) screen
  if (!is.null(column) && !file_exists(column)) {
    own <- setdiff(names(family$table), roles)
    if (!column %in% own) {
      must <- '"simes", "bonferroni", "cauchy", "F" for a limma fit, a column or p-values'
      stop_argument("screen", must, screen, has_columns(own))
    }
    screen <- family$table[[column]]
  }
  if (!is_table(screen)) {
    table <- new_table(p_and_log(screen, "p", "screen"))
    return(list(table = table, values = stats::setNames(table$p, names(screen)), column = column))
  }
  read <- with_size(as_family(screen, arg = "screen"))
  values <- stats::setNames(read$table$p, id_text(read$table$id))
  refuse_first(duplicated(names(values)), names(values), "screen", "name each family once", "names")
  list(
    table = read$table[c("p", "log_p")],
    values = values,
    is_part = read$facts$coverage == "part"
  )
}

# The screens are a family of tests too, so they are checked as any family is.
screen_doubts <- function(given, screen) {
  facts <- with_size(new_family(given))$facts
  is_adjusted <- !is.null(screen$column) && is_adjusted_name(screen$column)
  zeros <- facts$doubts[intersect(c("zero_p_values", "rounded_zeros"), names(facts$doubts))]
  c(
    # These doubts are renamed, so that they are not lifted when the zeros among the tests' own
    # p-values prove harmless.
    stats::setNames(zeros, sprintf("%s_in_screen", names(zeros))),
    doubt_list(
      if (is_partial(facts) || isTRUE(screen$is_part)) new_doubt("partial_screen"),
      if (is_adjusted) new_doubt("adjusted_column", list(column = screen$column))
    )
  )
}

size_values <- function(n, family) {
  if (is_string(n)) {
    own <- setdiff(names(family$table), roles)
    refuse_first(!n %in% own, n, "n", "name a column of the table", "column", has_columns(own))
    n <- family$table[[n]]
  }
  sizes <- check_numbers(n, "n", function(n) n >= 0 & is.finite(n), "hold numbers of tests")
  stats::setNames(bare(sizes), names(n))
}

# Says how to find each family's value among the `values`. `own` holds the families' labels. The
# result has either the values' `names`, or each family's position among them as `rows`.
by_family <- function(values, own, level, ids, arg) {
  names <- names(values)
  if (!is.null(names) && !anyDuplicated(names) && (any(own %in% names) || length(own) == 0)) {
    refuse_first(is_blank(names), names, arg, "name each family", "names")
    return(list(names = names))
  }
  if (length(values) == 1 && arg == "n") {
    return(list(rows = rep(1, length(own))))
  }
  if (length(values) != length(ids)) {
    problem <- sprintf("`%s` must be named by family, or have a value for each test.", arg)
    stop_selinf("names", problem, sprintf("The first family is %s.", quoted(own[1])))
  }
  rows <- paired_positions(names, ids, arg) %||% seq_along(ids)
  values <- unname(values)[rows]
  firsts <- match(seq_along(own), level$codes)
  first <- values[firsts][level$codes]
  differs <- values != first | is.na(values) != is.na(first)
  refuse_first(differs, values, arg, "be the same throughout a family", "groups")
  list(rows = rows[firsts])
}

# A family that is named only in the screen has no stated size, and so gets a size of 0.
checked_sizes <- function(sizes, labels, level, table) {
  sizes[is.na(sizes)] <- 0
  refuse_small_sizes(sizes, tabulate(level$codes[!is.na(table$p)], length(labels)), labels)
  sizes
}

refuse_small_sizes <- function(sizes, present, labels) {
  at <- which(sizes < present)[1]
  if (!is.na(at)) {
    problem <- "`n` is %s for the family %s, which has %s."
    stop_selinf(
      "family_size",
      sprintf(problem, counted(sizes[at]), quoted(labels[at]), counted(present[at], "test")),
      "`n` is the size of each whole family."
    )
  }
}
