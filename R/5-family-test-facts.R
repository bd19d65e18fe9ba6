# What the values show about the tests: what they are tests of, and how they depend on each other.

# Adds the df and the p-values that the estimates imply, and the facts that follow.
with_test_facts <- function(family, need_p = TRUE) {
  family$facts$wald <- FALSE
  family$table <- unclass(family$table)
  has_p <- !is.null(family$table[["p"]])
  if (!is.null(family$table[["se"]])) {
    family <- if (has_p) with_p_compared(family) else with_wald_p(family, need_p)
    family$table <- in_standard_order(family$table)
  } else if (!has_p) {
    stop_shrunken()
  }
  family <- with_stated_side(with_shrinkage_recognised(family))
  family <- with_pairs_recognised(with_direction(family))
  family$table <- new_table(family$table)
  family
}

# Tidied tests give their alternative in a column.
with_stated_side <- function(family) {
  column <- family$table[["alternative"]]
  sides <- if (is.character(column) && is.na(family$facts$alternative)) unique(column)
  is_one_sided <- length(sides) == 1 && sides %in% c("greater", "less")
  if (is_one_sided) with_facts(family, alternative = sides) else family
}

with_wald_p <- function(family, need_p) {
  table <- family$table
  facts <- family$facts
  has_df <- !is.null(table[["df"]])
  table$df <- table[["df"]] %||% repeated(Inf, row_count(table))
  family <- with_facts(
    list(table = table, facts = facts),
    df = facts$df %||% if (has_df) "given" else "assumed"
  )
  if (facts$estimates == "shrunken") {
    return(if (need_p) stop_shrunken() else family)
  }
  usable <- if (need_p) usable_estimates(table) else suppressWarnings(usable_estimates(table))
  family$table[c("p", "log_p")] <- wald_tests(usable)[c("p", "log_p")]
  # Programs may read a repeated column of such a table under its numbered name.
  names(family$table) <- make.unique(names(family$table))
  family <- with_facts(family, alternative = "two.sided", wald = TRUE)
  family <- with_doubt(family, "p_from_estimates")
  # broom's table of multcomp's tests has only their adjusted p-values, and never their df.
  is_multcomp <- all(c("null.value", "adj.p.value") %in% names(table))
  if (!has_df && (is_multcomp || law_of(family) == "t")) {
    family <- with_doubt(family, "unknown_df")
  }
  with_statistic_compared(family)
}

# Whether the table's column of statistics, under one of `names`, is estimate / se. NA without one.
shows_wald_statistic <- function(family, names = statistic_names, ...) {
  position <- statistic_column(family$table, names)
  if (is.null(position)) {
    return(NA)
  }
  rows <- lapply(family$table[c("estimate", "se")], probed_numbers)
  is_statistic_of(rows, probed_numbers(family$table[[position]]), family$facts$reader$written, ...)
}

# The tool may have tested something else than an effect of zero, as in a test of equivalence.
with_statistic_compared <- function(family) {
  position <- statistic_column(family$table)
  statistic <- if (!is.null(position)) probed_numbers(family$table[[position]])
  if (!any(statistic < 0, na.rm = TRUE) || !isFALSE(shows_wald_statistic(family))) {
    return(family)
  }
  with_doubt(family, "other_test", column = names(family$table)[position])
}

law_of <- function(family) {
  if (isTRUE(shows_wald_statistic(family, t_names))) "t" else tool_of(family$facts)$law
}

with_p_compared <- function(family) {
  table <- family$table
  facts <- family$facts
  # Tests against other values than zero give the df too, but are not those of estimate / se.
  null <- if (facts$estimates == "raw") null_values(table)
  is_shifted <- any(null != 0, na.rm = TRUE)
  if (is_shifted) {
    table$estimate <- table$estimate - null
  }
  fit <- if (is.null(table[["df"]])) {
    recovered_df(table, facts$reader$written, law_of(family))
  } else {
    list(df = table$df, alternative = wald_alternative(table, facts$reader$written))
  }
  basis <- if (!is.null(table[["df"]])) {
    "given"
  } else if (is.null(fit)) {
    "assumed"
  } else {
    "recovered"
  }
  family$table$df <- fit$df %||% repeated(Inf, row_count(table))
  family <- with_lost_p_pointed_out(with_facts(family, df = facts$df %||% basis))
  if (is.null(fit$alternative)) {
    return(
      if (holds_adjusted_p(family)) {
        with_doubt(family, "already_adjusted")
      } else {
        with_df_doubted(family)
      }
    )
  }
  if (is_shifted) {
    return(with_facts(family, alternative = fit$alternative))
  }
  family$table$log_p <- with_underflow_restored(family$table, fit$alternative)
  with_facts(family, alternative = fit$alternative, wald = TRUE)
}

# A longer table would take too long to adjust again by each method.
most_readjusted_rows <- 2e5

# Whether the p-values are a usual adjustment of those of estimate / se.
holds_adjusted_p <- function(family) {
  table <- family$table
  if (row_count(table) < 10 || row_count(table) > most_readjusted_rows) {
    return(FALSE)
  }
  raw <- wald_tests(suppressWarnings(usable_estimates(table)))$p
  rows <- rounded_limits(raw, table$p, slack = 0.05)
  length(rows$p) >= 10 &&
    any(rows$low > 2 * rows$p_high) &&
    any(vapply(names(methods_with("weights")), is_adjustment, NA, rows = rows))
}

with_underflow_restored <- function(table, alternative) {
  lost <- zero_rows(table)
  lost <- lost[which(table[["se"]][lost] > 0)]
  if (length(lost) == 0) {
    return(table$log_p)
  }
  exact <- wald_tests(lapply(table[c("estimate", "se", "df")], `[`, lost), alternative)$log_p
  tiny <- tiny_rows(table$p)
  logs <- table$log_p[tiny]
  logs[match(lost, tiny)] <- ifelse(!is.na(exact) & exact < log(least_plain_p), exact, -Inf)
  logs_of(table$p, tiny, logs)
}

# Normal intervals are too narrow if the statistics are t, or if the p-values are far weaker.
with_df_doubted <- function(family) {
  tool <- tool_of(family$facts)
  rows <- informative_rows(family$table)
  size <- abs(rows$estimate / rows$se)
  strong <- which(size > 2 & is.finite(size) & is.finite(rows$log_p))
  weaker <- rows$log_p[strong] > log(3) + stats::pnorm(-size[strong], log.p = TRUE)
  law <- law_of(family)
  suspect <- switch(
    law,
    t = any(is.finite(size)),
    either = !tool$withholds && length(strong) > 0 && mean(weaker) > 0.5,
    normal = FALSE
  )
  # The p-value of a gene's best variant is not that of its estimate, and the check "winners" covers
  # it.
  is_doubted <- suspect && family$facts$df == "assumed" && !tool$winners
  if (is_doubted) with_doubt(family, "unexplained_p", law = law) else family
}

# A claim about signs needs p-values from a signed statistic.
with_direction <- function(family) {
  table <- family$table
  facts <- family$facts
  if (is.list(table[["support"]])) {
    return(with_facts(family, directional = FALSE))
  }
  if (facts$wald || !is.na(facts$alternative)) {
    return(family)
  }
  position <- statistic_column(table, c("statistic", "stat"))
  never_negative <- !is.null(position) && !any(probed_numbers(table[[position]]) < 0, na.rm = TRUE)
  unsigned <- c(
    never_negative,
    !is.null(statistic_column(table, unsigned_names)),
    grepl("^pr(f|chi)", loose_name(facts$columns["p"])),
    !is.null(table[["se"]]) && tool_of(facts)$law != "normal"
  )
  with_facts(family, directional = facts$directional && !any(unsigned))
}
