# What a table's own adjusted columns show about the rows that it lacks.
#
# Under BH, the test at rank i of n has p / adjusted >= i / n. So if r is the i-th smallest such
# ratio in any subset of a family's rows, n is at least i / r. The same is true of several families
# together, each adjusted on its own.

# Values may be off by this share, from rounding to a few significant digits. Tukey's and similar
# adjustments get more slack, since they are computed less exactly.
rounding_slack <- 0.02
pairs_slack <- 0.25

# Where adjusted values do not rise with p, their method is less certain, and the bound must exceed
# the number of rows by this factor.
pooled_margin <- 1.5

# A family-wise method multiplies the small p-values by amounts within this factor of each other.
steady_range <- 5

# The adjusted `column` and the `size` of family that it implies, or NULL. The result says if the
# size is `exact`, or if the table seems `pooled` from several. An exact size is preferred to a
# bound.
adjusted_size <- function(profile, family) {
  table <- profile$strongest$table
  if (is.null(table) || "p" %in% family$facts$doubts$unknown_df$about) {
    return(NULL)
  }
  header <- names(table)
  numbers <- function(at) keep_if(lapply(unclass(table)[at], probed_numbers, Inf), could_be_p)
  sources <- numbers(is_p_name(header) & !is_log_name(header))
  may_exceed <- function(values) may_exceed_rows(sources, values, profile)
  adjusted <- keep_if(numbers(holds_adjusted(header)), may_exceed)
  are_pairs <- isTRUE(family$facts$doubts$already_adjusted$values$are_pairs)
  if (length(adjusted) == 0 && !are_pairs) {
    return(NULL)
  }
  own <- c(family$facts$columns, p = "p")[["p"]]
  is_own <- names(adjusted) %in% header[of_same_test(seq_along(header), header, own)]
  found <- Map(
    function(values, is_own) {
      (if (is_own) size_from_column(table$p, values, profile, family)) %||%
        size_from_pooled_column(sources, values, profile)
    },
    adjusted,
    is_own
  )
  if (are_pairs) {
    found[[own]] <- size_from_column(wald_tests(table)$p, table$p, profile, family, pairs_slack)
  }
  preferred_size(without_nulls(found), profile)
}

preferred_size <- function(found, profile) {
  # A column that was adjusted over all the groups makes each group look incomplete.
  is_beyond_groups <- function(one) {
    all <- profile$rows_in_all_groups
    is.null(all) ||
      if (isTRUE(one$exact)) one$size != all else one$size > (1 + rounding_slack) * all
  }
  found <- keep_if(found, is_beyond_groups)
  if (length(found) > 0) {
    best <- which.max(vapply(found, function(one) isTRUE(one$exact), NA))
    c(found[[best]], list(column = names(found)[best], rows = profile$size))
  }
}

size_from_column <- function(p, adjusted, profile, family, slack = rounding_slack) {
  rows <- rounded_limits(p, adjusted, slack)
  if (!exceeds_rows(rows, profile, 1) || !rises_with_p(rows) || is_whole(rows, profile)) {
    return(NULL)
  }
  exact <- revealed_size(rows)
  if (!is.null(exact)) {
    return(if (exact > profile$rows) list(size = exact, exact = TRUE))
  }
  rows <- with_floor_allowed(rows)
  is_tukey_like <- is_for_pairs(family$facts) || tool_of(family$facts)$familywise
  if (is_tukey_like) size_from_pairs(rows, profile, family) else size_from_bh(rows, profile)
}

size_from_bh <- function(rows, profile) {
  is_other <- is_capped(rows) && is_flat_to_one(profile)
  if (!is_other && behaves_as_bh(rows, profile) && exceeds_rows(rows, profile, 1)) {
    size_at_least(rows, seq_along(rows$p), rows$low > 0)
  }
}

# Tukey's and similar adjusted values are below Bonferroni's, except under this p-value, where they
# are numerical noise. Scheffe's values exceed Bonferroni's.
least_tukey_p <- 1e-8

size_from_pairs <- function(rows, profile, family) {
  adjustment <- family$facts$doubts$raw_p_recomputed$values$adjustment
  usable <- rows$adjusted > least_tukey_p & rows$low > 0 & !"scheffe" %in% adjustment
  if (any((rows$low / rows$p_high)[usable] > profile$rows)) size_at_least(rows, 1, usable)
}

size_at_least <- function(rows, ranks, usable) {
  p <- ifelse(rows$p_high > 1.01 * rows$p, rows$p_high, rows$p)
  list(size = ceiling(max((rows$adjusted * ranks / p)[usable]) * (1 - 1e-9)))
}

# The adjusted column may come from any column of p-values that never exceeds it, so every such
# column must show that rows are lacking.
size_from_pooled_column <- function(sources, adjusted, profile) {
  possible <- lapply(sources, function(p) {
    with_floor_allowed(rounded_limits(p, adjusted, rounding_slack))
  })
  possible <- Filter(function(rows) all(rows$high >= rows$p_low), possible)
  lacks_rows <- function(rows, is_own) {
    if (!exceeds_rows(rows, profile, pooled_margin) || is_steady_multiple(rows, profile)) {
      return(FALSE)
    }
    if (!rises_with_p(rows)) {
      return(!is_capped(rows))
    }
    # If only the strongest rows were kept, by another column, no method can be matched to this one.
    !is_own &&
      if (is.finite(profile$strongest$below)) !is_capped(rows) else !is_whole(rows, profile)
  }
  if (length(possible) > 0 && all(mapply(lacks_rows, possible, names(possible) == "p"))) {
    list(size = profile$size, pooled = TRUE)
  }
}

# BH never exceeds the largest p-value. Weights, other methods and a local fdr can give an adjusted
# value of 1 to a p-value that is far below 1.
is_capped <- function(rows) any(rows$adjusted == 1 & rows$p < weak_levels[3])

# A quick screen that clears most whole tables. It ignores rounding and repeats, since allowing for
# them can only lower the bound.
may_exceed_rows <- function(sources, adjusted, profile) {
  for (p in sources) {
    size <- implied_size(adjusted / pmax.int(p, least_plain_p))
    if (size > (1 + rounding_slack / 2) * profile$rows) {
      return(TRUE)
    }
  }
  FALSE
}

# A join with annotations repeats some rows, and so each p-value counts once.
exceeds_rows <- function(rows, profile, margin) {
  implied_size((rows$low / rows$p_high)[!duplicated(rows$p)]) > margin * profile$rows
}

# The lower bound on n that is derived above, from the `multiples` adjusted / p.
implied_size <- function(multiples) {
  sorted <- native(rs_sorted(multiples))
  max(sorted * seq.int(length(sorted), by = -1, length.out = length(sorted)), -Inf)
}

# Values that were adjusted within groups or with weights do not rise with p.
rises_with_p <- function(rows) all(rows$high >= cummax(rows$low) & rows$high >= rows$p_low)

# Under BH, adjusted / p never rises with p. For an FDR from permutations, it goes up and down.
behaves_as_bh <- function(rows, profile) {
  never_rises <- all(rows$low / rows$p_high <= cummin(rows$high / rows$p_low))
  never_rises && !is_steady_multiple(rows, profile)
}

# Whether adjusted / p is nearly constant and at most the number of rows, as under maxT or
# Bonferroni within groups. Such values need no further tests to explain them.
is_steady_multiple <- function(rows, profile) {
  multiples <- (rows$low / rows$p_high)[rows$low > 0 & rows$adjusted < 0.5]
  all(rows$low <= profile$rows * rows$p_high) &&
    max(multiples, 0) <= steady_range * min(multiples, Inf)
}

# Whether some method reproduces the adjusted column from the table's own rows. If `rows` holds only
# the strongest, its weaker half is ignored, since the rows left out may have lowered those values.
is_whole <- function(rows, profile) {
  size <- if (is.finite(profile$strongest$below)) profile$size
  methods <- methods_with("corrects")
  if (!is.null(size)) {
    # Methods with a lambda count the weak p-values, which were left out.
    methods <- Filter(Negate(takes_lambda), methods)
    rows$low[seq_along(rows$low) > length(rows$low) / 2] <- 0
    rows$high[seq_along(rows$high) > length(rows$high) / 2] <- Inf
  }
  fits <- function(method) is_adjustment(rows, method, size)
  !is.null(Find(fits, names(methods)))
}

is_adjustment <- function(rows, method, n = NULL) {
  method <- stepwise_methods[[method]]
  adjusted <- function(p) native(rs_adjust(p, "p", method$formula, n, method$lambda, NULL))
  all(adjusted(rows$p_high) >= rows$low) && all(adjusted(rows$p_low) <= rows$high)
}

# The n for which Bonferroni or Holm gives the column, or NULL. To tell those methods from BH, whose
# first row looks the same, needs two distinct p-values that are known to within the slack.
revealed_size <- function(rows) {
  below_one <- which(rows$adjusted < 1 & rounding_slack * rows$p > rows$p_high - rows$p)
  usable <- c(rows$p[below_one], rows$p[rows$adjusted == 1])
  if (length(below_one) == 0 || max(usable) < (1 + 5 * rounding_slack) * min(usable)) {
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

# With a round number B of permutations, at least `fewest_permutations`, no adjusted value is below
# 1 / B, and those up to `floor_reach` / B are too inexact to use.
fewest_permutations <- 100
floor_reach <- 10

with_floor_allowed <- function(rows) {
  count <- 1 / rows$adjusted[1]
  is_round <- any(abs(count - 0:1 - signif(count, 1)) < 1e-4 * count)
  is_floor <- is_round && count >= fewest_permutations - 1 && rows$adjusted[2] == rows$adjusted[1]
  if (isTRUE(is_floor)) {
    rows$low[rows$adjusted <= floor_reach / count] <- 0
  }
  rows
}

# The rows that have both values, in increasing order, with the least and the greatest that each
# value could have been before rounding. Tools also differ in where their values underflow.
rounded_limits <- function(p, adjusted, slack) {
  paired <- which(!is.na(p) & adjusted >= 0 & adjusted <= 1)
  paired <- paired[order(p[paired], adjusted[paired], method = "radix")]
  p <- p[paired]
  adjusted <- adjusted[paired]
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

# The rounding that the slack does not cover: to two significant digits, or to decimals.
coarse_half_units <- function(values) {
  rounding <- rounding_of(values)
  decimals <- rounding[1]
  last_places <- if (decimals <= 15) abs(round(values, decimals - 1) - values) > 0.1 * 10^-decimals
  is_cut_there <- decimals <= 15 && (any(values == 0) || length(unique(values[last_places])) > 1)
  of_digits <- if (rounding[2] <= 2) 0.05 * 10^floor(log10(values)) else 0
  pmax(if (is_cut_there) 0.5 * 10^-decimals else 0, of_digits)
}

# Annotations repeat a few names. Stacked tables repeat more than this share.
most_repeats <- 0.01

# Tables of one size that were each adjusted by Bonferroni show that size when stacked too. This
# gives the column that tells the tables apart, or NA if none does, or NULL for a single table.
stacking_column <- function(table) {
  columns <- as.list(table)[!names(table) %in% roles[-1]]
  is_label <- function(column) length(unique(column)) %in% seq_len(nrow(table) / 2)[-1]
  labels <- names(Filter(is_label, columns))
  is_named <- has_word(labels, analysis_words) | loose_name(labels) %in% vague_analysis_words
  if (any(is_named)) {
    return(labels[is_named][1])
  }
  features <- columns[find_columns(c(any_tool$id, "id"), names(columns))]
  features <- features[!has_word(names(features), c(analysis_words, "term"))]
  repeats_many <- function(ids) mean(duplicated(ids) & !is_blank(ids)) > most_repeats
  ids <- Find(repeats_many, features)
  completes_ids <- function(label) !repeats_many(paste(ids, columns[[label]]))
  if (!is.null(ids)) Find(completes_ids, labels, nomatch = NA)
}

analysis_words <- c(
  "contrasts?",
  "comparisons?",
  "coef(ficient)?",
  "clusters?",
  "ident",
  "cell ?type",
  "tissue",
  "condition",
  "treatment",
  "time ?(point)?",
  "trait",
  "pheno(type)?",
  "outcome",
  "study",
  "cohort",
  "analysis"
)

# As part of a longer name, these are as likely to describe a gene.
vague_analysis_words <- c("group", "model", "set", "dataset", "file", "source")

found_exact_size <- function(profile, family) if (isTRUE(profile$adjusted$exact)) profile$adjusted

found_stacked_size <- function(profile, family) {
  found <- found_exact_size(profile, family)
  by <- if (!is.null(found)) stacking_column(profile$strongest$table)
  if (!is.null(by)) c(found, list(by = by))
}

# Lost rows are harmless if the filter ignored the results. That is plausible if the weak p-values
# are flat up to 1, unless another column of p-values shows a cut.
found_lost_rows <- function(profile, family) {
  if (!is_flat_to_one(profile) || !is.null(cut_in_other_column(profile))) profile$adjusted
}

found_blind_filter <- function(profile, family) {
  lost <- !is.null(profile$adjusted) || rows_of_parents(profile) > profile$size
  if (lost || !is.null(cut_in_other_column(profile))) list(rows = profile$size)
}
