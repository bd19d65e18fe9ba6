# What a table's own adjusted column shows about the rows that it lacks.

# `whole`; or a `size` with its `basis`, "inferred" or "bound"; or nothing. `tests` is for a table
# that has only the strongest of so many.
adjusted_evidence <- function(family, tests = NULL) {
  table <- family$table
  header <- names(table)
  has_nothing_else <- all(header %in% roles) && !is_for_pairs(family$facts)
  if (has_nothing_else || "p" %in% family$facts$doubts$unknown_df$about) {
    return(NULL)
  }
  own <- c(family$facts$columns, p = "p")[["p"]]
  positions <- of_same_test(which(holds_adjusted(header)), header, own)
  positions <- Filter(function(at) could_be_p(table[[at]]), positions)
  verdicts <- lapply(positions, function(at) {
    values <- table[[at]]
    if (!is.numeric(values)) {
      values <- native(rs_read_numbers(as_valid_text(values)))$value
    }
    column_evidence(family, table$p, bare(as.double(values)), header[at], tests = tests)
  })
  raw <- if (is_for_pairs(family$facts)) raw_p_of_pairs(family)
  if (!is.null(raw)) {
    verdicts <- c(
      verdicts,
      list(column_evidence(family, raw, table$p, family$facts$columns[["p"]], slack = 0.25))
    )
  }
  first_with <- function(test) Find(test, verdicts)
  first_with(function(verdict) isTRUE(verdict$whole)) %||%
    first_with(function(verdict) identical(verdict$basis, "inferred")) %||%
    first_with(function(verdict) !is.null(verdict[["size"]])) %||%
    only_rejected_evidence(table)
}

# The column `fdr` of local_fdr() is a local one.
holds_adjusted <- function(header) {
  is_adjusted_name(header) & !is_log_name(header) & !(header == "fdr" & "z" %in% header)
}

# Values that were adjusted within groups or with weights show nothing, but the verdicts beside them
# do.
only_rejected_evidence <- function(table) {
  rejected <- if (!is.null(table[["p_adjusted"]])) table[["rejected"]]
  if (is.logical(rejected) && length(rejected) >= 10 && isTRUE(all(rejected))) {
    reason <- "The table looks partial: it holds only the discoveries of an earlier result."
    list(size = as.double(length(rejected)), basis = "bound", reason = reason)
  }
}

# So many of the strongest rows show as much as all would, and need no long sort.
judged_rows <- 1e5

# `slack` allows for rounding to a few significant digits.
column_evidence <- function(family, p, adjusted, name, slack = 0.02, tests = NULL) {
  considered <- seq_along(p)
  if (count_present(p) > 2 * judged_rows) {
    tests <- tests %||% as.double(min(count_present(p), count_present(adjusted)))
    considered <- rows_at_most(p, order_statistics(p, judged_rows))
  }
  is_paired <- !is.na(p[considered]) & adjusted[considered] >= 0 & adjusted[considered] <= 1
  paired <- considered[which(is_paired)]
  # Rows that tie in p, as rounded ones do, are taken in the order of their adjusted values.
  paired <- paired[order(p[paired], adjusted[paired], method = "radix")]
  rows <- rounded_limits(p[paired], adjusted[paired], slack)
  if (length(paired) == 0 || is_whole_by(rows, "BH", tests)) {
    return(list(whole = length(paired) > 0))
  }
  if (!follows_p_upwards(rows)) {
    return(NULL)
  }
  if (is_whole_otherwise(rows, family$table, paired, tests)) {
    return(list(whole = TRUE))
  }
  evidence <- size_evidence(with_floor_allowed(rows), family, name, tests %||% length(paired))
  if (!isTRUE(evidence$size <= 1.02 * tests)) evidence
}

size_evidence <- function(rows, family, name, tests) {
  inferred <- revealed_size(rows)
  if (!is.null(inferred)) {
    return(list(size = inferred, basis = "inferred", column = name))
  }
  evidence <- bound_evidence(rows, family, name)
  if (!isTRUE(evidence$size > 3 * tests) || !looks_familywise(rows, name, tests)) evidence
}

is_whole_otherwise <- function(rows, table, paired, tests) {
  is_whole_by_any_method(rows, table, paired, tests) ||
    is_whole_with_repeats(rows) ||
    is_whole_stepping_down(rows, tests %||% length(paired))
}

# HOMER makes BH's ratios monotone from the first row on, and not from the last.
is_whole_stepping_down <- function(rows, tests) {
  adjusted <- function(p) pmin(cummax(p * tests / seq_along(p)), 1)
  all(adjusted(rows$p_high) >= rows$low) && all(adjusted(rows$p_low) <= rows$high)
}

# A merge with annotations repeats some rows.
is_whole_with_repeats <- function(rows) {
  is_first <- !duplicated(rows$p)
  !all(is_first) && is_adjustment(lapply(rows, `[`, is_first), "BH")
}

# Permutations give nothing below one over their number, and little that is exact just above it.
with_floor_allowed <- function(rows) {
  count <- 1 / rows$adjusted[1]
  is_round <- any(abs(count - 0:1 - signif(count, 1)) < 1e-4 * count)
  if (isTRUE(is_round && count >= 99 && rows$adjusted[2] == rows$adjusted[1])) {
    rows$low[rows$adjusted <= 10 / count] <- 0
  }
  rows
}

# As maxT's, or Bonferroni's within groups: a steady multiple of p that these rows can account for.
looks_familywise <- function(rows, name, tests) {
  multiples <- (rows$low / rows$p_high)[rows$low > 0 & rows$adjusted < 0.5]
  !has_word(name, c("p?fdrp?", "q ?(vals?|values?)", "bh")) &&
    all(rows$low <= 1.2 * tests * rows$p_high) &&
    max(multiples, 0) <= 5 * min(multiples, Inf)
}

# Where the rows are the strongest of `tests`, those that follow may have lowered the last values.
is_whole_by <- function(rows, method, tests) {
  if (!is.null(tests)) {
    rows$high[seq_along(rows$high) > length(rows$high) / 2] <- Inf
  }
  is_adjustment(rows, method, tests)
}

# The values, with the least and the greatest that each could have been before rounding.
rounded_limits <- function(p, adjusted, slack) {
  # Tools differ in where their values underflow.
  p_unit <- pmax(coarse_half_units(p), least_plain_p)
  adjusted_unit <- coarse_half_units(adjusted)
  list(
    p = p,
    p_low = pmax(p - p_unit, 0),
    p_high = pmin(p + p_unit, 1),
    adjusted = adjusted,
    low = pmax(adjusted - adjusted_unit, 0) / (1 + slack),
    high = (adjusted + pmax(adjusted_unit, 1e20 * least_plain_p)) * (1 + slack)
  )
}

# The rounding that the slack does not cover: to decimals, or to two significant digits.
coarse_half_units <- function(values) {
  of_digits <- if (rounding_of(values)[2] <= 2) 0.05 * 10^floor(log10(values)) else 0
  pmax(decimal_half_unit(values), of_digits)
}

# Half the last decimal place, for a column that is cut there, and not to significant digits.
decimal_half_unit <- function(values) {
  values <- values[spaced_rows(length(values), 500)]
  decimals <- rounding_of(values)[1]
  if (decimals > 15) {
    return(0)
  }
  uses_last_place <- abs(round(values, decimals - 1) - values) > 0.1 * 10^-decimals
  if (any(values == 0) || length(unique(values[uses_last_place])) > 1) 0.5 * 10^-decimals else 0
}

adjusted_by <- function(p, method, n = NULL) {
  method <- stepwise_methods[[method]]
  native(rs_adjust(p, "p", method$formula, n, method$lambda, NULL))
}

is_adjustment <- function(rows, method, n = NULL) {
  all(adjusted_by(rows$p_high, method, n) >= rows$low) &&
    all(adjusted_by(rows$p_low, method, n) <= rows$high)
}

# Values that were adjusted within groups or with weights do not rise with p, and q-values can lie
# below it. Neither kind says anything about the size of the family.
follows_p_upwards <- function(rows) {
  all(rows$high >= cummax(rows$low)) && all(rows$high >= rows$p_low)
}

is_whole_by_any_method <- function(rows, table, paired, tests) {
  methods <- names(methods_with("corrects"))
  if (!is.null(Find(function(method) is_whole_by(rows, method, tests), methods))) {
    return(TRUE)
  }
  # In a small table, values that were adjusted within groups can rise with p by chance.
  is_grouping <- function(column) {
    is_plain_column(column) && anyDuplicated(column) > 0
  }
  groupings <- if (length(paired) <= 100) {
    Filter(is_grouping, as.list(table_rows(table, paired))[!names(table) %in% roles[-1]])
  }
  by_groups <- function(grouping, method) {
    groups <- split(seq_along(grouping), grouping, drop = TRUE)
    is_adjusted <- function(group) is_adjustment(lapply(rows, `[`, group), method)
    length(groups) > 1 && is.null(Find(Negate(is_adjusted), groups))
  }
  usual <- names(methods_with("weights"))
  any(vapply(
    groupings,
    function(grouping) any(vapply(usual, by_groups, NA, grouping = grouping)),
    NA
  ))
}

# Bonferroni's or Holm's n. It takes two distinct rows to tell those from the first row of BH.
revealed_size <- function(rows) {
  below_one <- which(rows$adjusted < 1 & rows$p > 50 * (rows$p_high - rows$p))
  telling <- c(rows$p[below_one], rows$p[rows$adjusted == 1])
  if (length(below_one) == 0 || max(telling) < 1.1 * min(telling)) {
    return(NULL)
  }
  ratios <- rows$adjusted[below_one] / rows$p[below_one]
  # Holm's n shows in the first row only. The median evens out any rounding of Bonferroni's.
  is_whole_number <- abs(ratios[1] - round(ratios[1])) < 1e-6
  for (n in unique(round(c(ratios[1][is_whole_number], stats::median(ratios), ratios[1])))) {
    fits <- function(method) n > length(rows$p) && is_adjustment(rows, method, n)
    if (any(vapply(names(methods_with("reveals_n")), fits, NA))) {
      return(n)
    }
  }
}

# BH's value at a rank is at most n p / rank. Tukey's and its relatives are only below Bonferroni's.
bound_evidence <- function(rows, family, name) {
  is_pairwise <- is_for_pairs(family$facts) || identical(family$facts$tool, "emmeans")
  ranks <- if (is_pairwise) 1 else seq_along(rows$p)
  # Tukey's values are noise far out, and Scheffe's exceed even Bonferroni's.
  usable <- !is_pairwise | (rows$adjusted > 1e-8 & !any(grepl("scheffe", family$facts$notes)))
  certain <- max((rows$low * ranks / rows$p_high)[usable], 0)
  # Some tools count the rows without a p-value too.
  if (certain <= length(rows$p) || abs(certain / nrow(family$table) - 1) <= 0.02) {
    return(NULL)
  }
  p <- ifelse(rows$p_high > 1.01 * rows$p, rows$p_high, rows$p)
  size <- ceiling(max((rows$adjusted * ranks / p)[usable & rows$low > 0]) * (1 - 1e-9))
  reason <- sprintf(
    "The table is partial: it has %s, but column %s was adjusted for at least %s.",
    counted(count_present(family$table$p), "test"),
    quoted(name),
    counted(size)
  )
  list(size = size, basis = "bound", reason = reason)
}
