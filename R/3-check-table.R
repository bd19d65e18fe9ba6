# The one table of checks. A row's name is its code, and also the class of its warning unless the
# row gives another. The detectors are in the files of evidence.

size_remedy <- "Pass every test that was run, or give their number as `n`."
permutation_remedy <- paste(
  "If b of your B permutations were at least as extreme as the data,",
  "use p = (b + 1) / (B + 1)."
)

partial_family <- function(basis, says, remedy = size_remedy, ..., needs = "profile") {
  withholding("size", basis, says, remedy, ..., class = c("partial", "thresholded"), needs = needs)
}

# The first of these that finds something decides how large the family is.
size_checks <- list(
  picked = note_row(
    basis = "tested",
    about = "size",
    needs = "profile",
    detect = found_picked_rows,
    reads = "parents",
    sets_n = "counted",
    says = c(
      "These rows were picked from {size|test}, and the others count as p-values of 1.",
      "If they were chosen without regard to the results, give `n = {=rows}`."
    )
  ),
  stacked_size = partial_family(
    "derived",
    detect = found_stacked_size,
    reads = "adjusted",
    sets_n = "bound",
    says = function(found) {
      c(
        'The table is partial, and its size is not known: column "{column}" was adjusted for',
        "{size|test}, but",
        if (is.na(found$by)) "its rows look like those of several tables.",
        if (!is.na(found$by)) 'that may have been done separately for each "{by}".'
      )
    },
    remedy = function(found) {
      by <- if (is.na(found$by)) "`by`," else '`by = "{by}"`,'
      c("Test each apart with", by, "or give the number of all the tests as `n`.")
    }
  ),
  exact_size = note_row(
    basis = "derived",
    about = "size",
    needs = "profile",
    detect = found_exact_size,
    reads = "adjusted",
    sets_n = "inferred",
    says = 'The size of the family is the one for which column "{column}" was adjusted.'
  ),
  lost_rows = partial_family(
    "derived",
    detect = found_lost_rows,
    reads = "adjusted",
    sets_n = "bound",
    says = function(found) {
      more <- if (is.null(found$pooled)) "at least {size}." else "many more."
      c('The table is partial: it has {rows|test}, but column "{column}" was adjusted for', more)
    }
  ),
  no_empty_overlap = partial_family(
    "derived",
    detect = found_no_empty_overlap,
    reads = "overlaps",
    says = c(
      'The table looks partial: column "{column}" shows that terms with no gene of the list are',
      "left out, though they were tested too."
    )
  ),
  thresholding_tool = partial_family(
    "stated",
    detect = found_thresholding_tool,
    says = "The family looks partial, as if thresholded: its largest p-value is {edge}."
  ),
  cut_by_effect = partial_family(
    "tested",
    detect = found_cut_by_effect,
    reads = "effects",
    says = "The family looks partial, as if filtered: hardly any estimate is within {edge} of zero."
  ),
  cut = partial_family(
    "tested",
    detect = found_cut,
    says = c(
      "The family looks partial, as if thresholded or as if each row were the best of several:",
      "its p-values all but stop at {edge}."
    )
  ),
  cut_by_other_test = partial_family(
    "tested",
    detect = found_cut_by_other_test,
    reads = "others",
    says = c(
      'The table looks partial: the p-values in column "{column}" stop short at {edge}, as if its',
      "rows were picked by them."
    ),
    remedy = c(size_remedy, "If they were picked on other samples, give `n = {=rows}`.")
  ),
  cut_parent = partial_family(
    "tested",
    detect = found_cut_parent,
    reads = "parents",
    says = "These rows are from a table that looked partial itself."
  ),
  filtered = conditioning(
    "size",
    "derived",
    needs = "profile",
    detect = found_blind_filter,
    condition = "the rows were chosen without regard to the results",
    says = "These {rows} seem to be from a larger table, and count as a family of their own.",
    remedy = c(
      "A filter on mean expression is fine.",
      "After one on the p-value or the effect, give the number of all the tests as `n`."
    ),
    in_paper = TRUE
  ),
  no_weak_test = conditioning(
    "size",
    "derived",
    needs = "profile",
    detect = found_no_weak_test,
    condition = function(found) {
      if (found$rows > 1) "these {rows} are all the tests that were run" else "no other was run"
    },
    says = function(found) {
      values <- if (is.null(found$column)) "the p-values" else 'the values in column "{column}"'
      c("All", values, "are small, as happens when only the best results are kept.")
    },
    remedy = "If there were more, give `n`."
  ),
  mixed_parents = partial_family(
    "derived",
    needs = "mixed_parents",
    detect = found_mixed_parents,
    sets_n = "bound",
    says = c(
      "The table is partial, and its size is not known: its rows were picked from several results,",
      "or have been changed since."
    )
  ),
  partial = partial_family(
    "stated",
    needs = NULL,
    says = "The family is partial: these are {rows} of its {size|test}."
  ),
  partial_groups = partial_family(
    "stated",
    needs = NULL,
    says = "The table is a part of its family, and the size of each group is not known."
  ),
  partial_study = partial_family(
    "stated",
    needs = NULL,
    says = c(
      "Study {study} seems to hold only a part of its tests, so the number of",
      "features is unknown."
    )
  )
)

row_checks <- list(
  mixed_tests = withholding(
    "rows",
    "derived",
    says = c(
      'Column "{column}" holds "{kinds}", and it is not clear which is the',
      "test that is meant."
    ),
    remedy = "Keep the rows of the one test that you mean."
  ),
  mixed_terms = caution(
    "derived",
    needs = "table",
    detect = found_intercepts,
    says = "The table has the intercepts of several models, and they count as findings too.",
    remedy = "Keep the rows of the term that you mean."
  ),
  repeated_rows = caution(
    "derived",
    needs = "table",
    detect = found_repeats,
    says = c(
      "Some rows repeat the name and the result of another, and each counts as a test.",
      "So the counts and the error rate are those of rows, and not of distinct findings."
    ),
    remedy = "Keep one row for each test, or test first and join afterwards.",
    in_paper = TRUE
  ),
  pairs_twice = withholding(
    "rows",
    "derived",
    class = "symmetric",
    needs = "table",
    detect = found_pairs_twice,
    says = "The table has each pair of variables twice, or a variable against itself.",
    remedy = c(
      "`cor_tests()` tests each pair once. Or keep each once, with",
      "`subset(x, as.character({first}) < as.character({second}))`."
    )
  ),
  symmetric = withholding(
    "rows",
    "derived",
    needs = "matrix",
    detect = found_square,
    says = "The matrix has a cell for each pair in both orders, so it counts each test twice.",
    remedy = function(found) {
      c(
        "Use `x[lower.tri(x)]`, or `as.vector(x)` if every cell is a test of its own.",
        if (found$has_unit_diagonal) "If these are correlations, they are not p-values.",
        "For correlations, `cor_tests()` tests each pair once."
      )
    }
  ),
  missing_p = caution(
    "derived",
    says = c(
      "The p-value is missing beside a valid estimate and se in {count|row}.",
      'The strongest is row {row} ("{id}").'
    ),
    remedy = "Such rows are left out of the family. Find out why the tool gave no p-value."
  )
)

test_checks <- list(
  selected_model = withholding(
    c("p", "estimates"),
    "stated",
    says = "The model was chosen by stepwise selection on these same data, which its tests ignore.",
    remedy = "Split the sample: choose the model on one part, and fit it anew on the other."
  ),
  markers = conditioning(
    c("p", "estimates"),
    "stated",
    needs = "table",
    detect = function(table, family) if (tool_of(family$facts)$markers) list(),
    condition = "the clusters or groups were not found from these same data",
    says = "Clusters that were found from the same data differ even in pure noise.",
    in_paper = TRUE
  ),
  winners = withholding(
    "estimates",
    "stated",
    needs = "table",
    detect = function(table, family) if (tool_of(family$facts)$winners) list(),
    says = "Each estimate is a winner, the best of its feature's variants, and so it is too large.",
    remedy = "Estimate those effects on other samples, or use the table of all the pairs."
  ),
  already_adjusted = caution(
    "derived",
    says = "The p-values look adjusted already, so adjusting them again loses power.",
    remedy = function(found) {
      if (isTRUE(found$are_pairs)) {
        'Ask the tool for unadjusted ones, as with `adjust = "none"` in emmeans.'
      } else {
        "Give the unadjusted ones."
      }
    }
  ),
  tidied_pairs = caution(
    "derived",
    class = "already_adjusted",
    says = "This looks like a tidied `pairwise.t.test()`, which adjusts its p-values by default.",
    remedy = c(
      'Run it with `p.adjust.method = "none"` and pass the test itself,',
      "or use `pairwise_tests()`."
    )
  ),
  unknown_df = withholding(
    c("p", "estimates"),
    "derived",
    says = "The table has t statistics, but neither their df nor their p-values.",
    remedy = "Add a column `df`, or pass the fit itself."
  ),
  unexplained_p = withholding(
    "estimates",
    "derived",
    class = "unknown_df",
    says = function(found) {
      if (found$law == "t") {
        return("The estimates seem to have a t distribution, but no df explain the p-values.")
      }
      c(
        "The p-values are far weaker than estimate / se would give, and no df explain them.",
        "The standard errors may be too small, or the estimates may have a t distribution."
      )
    },
    remedy = "If the standard errors are right, add a column `df`, with Inf for normal estimates."
  ),
  other_test = withholding(
    "p",
    "derived",
    says = c(
      'Column "{column}" is not estimate / se,',
      "so the tool's test is not the one that was computed here."
    ),
    remedy = "Give the tool's own unadjusted p-values."
  ),
  shrunken = withholding(
    "estimates",
    "derived",
    says = "The estimates are already shrunken, so they are not centred on the true effects.",
    remedy = c(
      "Use the estimates as they were before shrinking, such as those of",
      "`DESeq2::results()`."
    )
  ),
  totals = withholding(
    "p",
    "stated",
    says = 'Columns "{columns}" look like the totals of groups, and not like cells of a table.',
    remedy = "Give the events and the non-events of each group, as x11, x12, x21 and x22."
  ),
  approximation = withholding(
    c("p", "estimates"),
    "derived",
    says = function(found) {
      c(
        if (found$has_ties) {
          "With groups of {sizes} and so many ties,"
        } else {
          "With groups of {sizes},"
        },
        "this test gives p-values below {level} about {excess} times too often."
      )
    },
    remedy = function(found) {
      c(
        "Use a permutation test, as in `discover_resampled()`.",
        if (found$has_ties) "Or drop the rows that are nearly constant.",
        if (!found$has_ties) 'If the variances are equal, `test = "t"` is exact.'
      )
    }
  ),
  few_clusters = withholding(
    c("p", "estimates"),
    "derived",
    says = paste(
      "With {count|cluster}, clustered standard errors are too often too small.",
      "It takes about {fewest} clusters to trust them."
    ),
    remedy = "Analyse one summary of each cluster, or fit a mixed model."
  ),
  overlap = withholding(
    "estimates",
    "derived",
    says = paste(
      "The estimates are correlated, as those of overlapping subgroups are,",
      'and "common_mean" takes them as independent.'
    ),
    remedy = '`ci_adjust(x, method = "hybrid", selection = select_top())` allows for that.'
  ),
  approximate_intervals = withholding(
    "estimates",
    "derived",
    class = "approximation",
    says = c(
      "Unlike the relabelling, the intervals rest on a test that is inaccurate",
      "for such groups."
    )
  ),
  rounded_zeros = withholding(
    "procedure",
    "derived",
    class = "zero_p_values",
    needs = "zeros",
    detect = found_rounded_zeros,
    says = "The p-values are rounded to {decimals|decimal}, and a zero survives any correction.",
    remedy = c("Use p-values with their significant digits.", permutation_remedy)
  ),
  zero_p_values = withholding(
    "procedure",
    "derived",
    needs = "zeros",
    detect = found_counted_zeros,
    says = function(found) {
      others <- if (is.null(found$draws)) "look like shares of permutations."
      c("Some p-values are exactly 0, and the others", others %||% "are multiples of 1/{draws}.")
    },
    remedy = c(permutation_remedy, "Do not round p-values.")
  )
)

setting_checks <- list(
  correlated_folds = withholding(
    "procedure",
    "stated",
    needs = "procedure",
    detect = found_correlated_folds,
    says = "The covariate is a position, and neighbouring tests are correlated.",
    remedy = "Give the chromosomes as `folds`."
  ),
  moderated_covariate = withholding(
    "procedure",
    "tested",
    needs = "procedure",
    detect = found_moderated_covariate,
    says = "The covariate follows the rows' variances, on which moderated null p-values depend.",
    remedy = "Use it with plain t tests, or use the rows' means."
  ),
  weights_from_results = withholding(
    "procedure",
    "tested",
    needs = "procedure",
    detect = found_weights_from_results,
    says = 'The weights follow column "{column}", so they come from the results.',
    remedy = "Take them from other data, or from the design."
  ),
  rescaled_weights = withholding(
    "procedure",
    "tested",
    needs = "procedure",
    detect = found_rescaled_weights,
    says = "The weights were rescaled over rows that look picked by their p-values.",
    remedy = "Scale them to mean 1 over the whole family, and give `rescale = FALSE`."
  ),
  groups_from_results = withholding(
    "procedure",
    "tested",
    needs = "grouping",
    detect = found_groups_from_results,
    says = 'Group "{group}" holds exactly the {end} results, so it was made from them.',
    remedy = "Group by what was known before the tests, or do not group."
  ),
  partial_screen = withholding(
    "rows",
    "tested",
    class = c("partial", "thresholded"),
    says = "The screening p-values look like those of only the best families.",
    remedy = "Give the screen of every family that was tested, named by family."
  ),
  absent_families = conditioning(
    "rows",
    "stated",
    condition = "every family that was tested has a row here",
    says = "If the table was filtered by p-value, the families with no small one are missing.",
    remedy = "To count such families, give `n` with a name for each family.",
    in_paper = TRUE
  ),
  cauchy_ones = caution(
    "derived",
    needs = "screened",
    detect = found_families_with_ones,
    says = paste(
      "A p-value of 1 makes Cauchy's screen 1, whatever the others are.",
      "That affects {count} of the families."
    ),
    remedy = 'Use `screen = "simes"` for discrete or rounded p-values.'
  ),
  undefined_statistics = caution(
    "derived",
    says = c(
      "The statistics of {count|row} are often undefined, which weakens every test.",
      'The worst is "{id}".'
    ),
    remedy = "Drop the rows that have few values, or few distinct ones."
  ),
  few_relabellings = caution(
    "derived",
    says = c(
      "With {count|relabelling} no p-value can be below {least}.",
      "They are too few to reject anything."
    ),
    remedy = function(found) {
      if (found$is_complete) "It takes more samples." else "It takes more resamples."
    }
  ),
  raw_p_at_floor = caution(
    "derived",
    class = "few_relabellings",
    says = c(
      "minP rejects nothing here, though some raw p-values are as small as",
      "{count|relabelling} allow."
    ),
    remedy = 'It needs far more relabellings than rows. "maxT" does not.'
  ),
  selected_only = withholding(
    "estimates",
    "tested",
    says = "The estimates look selected, for they are only a part of their family.",
    remedy = c(
      "If they were picked for their size, the prior is too wide to undo the winner's curse.",
      'Fit it to the whole family, or give `fit_prior(x, "adaptive")` their `selection` and `n`.'
    )
  ),
  prior_with_holes = withholding(
    "estimates",
    "tested",
    class = "selected_only",
    says = "The prior's rows look filtered by effect size, so some selected ones are absent.",
    remedy = "Give every row that passes the selection."
  ),
  prior_from_strong = conditioning(
    "estimates",
    "derived",
    condition = "the prior was fitted to all the estimates, and not only to the best",
    says = "All those {rows} have small p-values, as if only the best were kept.",
    in_paper = TRUE
  )
)

study_checks <- list(
  hit_lists = withholding(
    "p",
    "tested",
    needs = "studies",
    detect = found_hit_list,
    says = "Study {study} seems to list only its hits, so its missing values are large p-values.",
    remedy = function(found) {
      c(
        'Give `missing = "one"`.',
        if (found$is_aligned) "But if it followed up the hits of another, use `r_values()`."
      )
    }
  ),
  ratio_signs = withholding(
    "p",
    "derived",
    needs = "studies",
    detect = found_ratio_signs,
    says = "`sign` looks like ratios: none is negative, and they lie on both sides of 1.",
    remedy = "Give their logs."
  ),
  shared_samples = withholding(
    "p",
    "tested",
    needs = "filtering",
    detect = found_shared_samples,
    says = c(
      "Studies {studies} agree even in their large p-values, so they seem to",
      "share their samples."
    ),
    remedy = "A study cannot replicate itself. Leave one out."
  ),
  picked_rows = withholding(
    "rows",
    "tested",
    needs = "filtering",
    detect = found_absent_features,
    says = function(found) {
      if (!is.null(found$study)) {
        return(
          "The features look picked by p-value in study {study}, so the correction is too small."
        )
      }
      c(
        "The table seems to lack features that the correction must count: among {size},",
        "about {expected} would only just pass the filter, and it has {near}."
      )
    },
    remedy = "Give every feature, or use `replicability()` with `n`, or `r_values()`."
  )
)

checks <- c(size_checks, row_checks, test_checks, setting_checks, study_checks)

checks_by_evidence <- split(checks, vapply(checks, function(check) check$needs %||% "none", ""))
