# discover() within each group.

# With up to this many groups, each is checked for signs of missing tests. With more, only the whole
# table is checked.
judged_groups <- 100

discover_by <- function(family, by, n, procedure, alpha) {
  grouping <- as_grouping(family, by)
  if (!is.null(procedure$weights) && length(procedure$weights) != nrow(family$table)) {
    stop_length(procedure$weighting, length(procedure$weights), nrow(family$table))
  }
  whole <- with_size(family)
  earlier <- if (whole$facts$coverage == "part") family$facts$groups
  sizes <- stated_group_sizes(n, grouping, earlier)
  is_whole <- !is.null(family$facts[["size"]]) && family$facts$coverage == "whole"
  family <- with_checks(with_groups_known(whole, grouping, is.null(sizes)), "grouping", grouping)
  # If the whole table has either doubt, checking each group would only repeat it.
  is_explained <- any(c("filtered", "groups_from_results") %in% names(family$facts$doubts))
  is_judged <- all(
    is.null(sizes),
    length(grouping$labels) <= judged_groups,
    !is_whole,
    !is_explained
  )
  each <- if (is_judged) judged_sizes(family, grouping) else counted_sizes(family, grouping, sizes)
  each <- with_settings_checked(each, family, grouping, procedure)
  found <- run_in_groups(family, c(grouping, list(sizes = each$size)), procedure, alpha)
  family <- with_weights_checked(with_group_facts(family, each, grouping), grouping, procedure)
  list(result = grouped_result(found, family, grouping, each$size, alpha), family = family)
}

# The family of some `rows`, with the facts that `each` has for their `group`.
group_family <- function(family, rows, each, group) {
  family$table <- table_rows(family$table, rows)
  family$facts[group_facts] <- lapply(each[group_facts], `[[`, group)
  family
}

# Checks each group's weights or covariate, as discover_in() does those of a whole family.
with_settings_checked <- function(each, family, grouping, procedure) {
  if (is.null(procedure$weighting)) {
    return(each)
  }
  members <- group_members(grouping)
  # The checks of weights pass any group that is short and lacks no test, so those are skipped. The
  # first group always runs, so that the checks are recorded as having run.
  may_fail <- procedure$weighting == "covariate" |
    lengths(members) >= fewest_judged_rows |
    each$size > count_by_group(!is.na(family$table$p), grouping)
  for (group in union(1, which(may_fail))) {
    own <- group_procedure(procedure, members[[group]], each$size[group])
    facts <- with_checks(
      group_family(family, members[[group]], each, group),
      "procedure",
      own
    )$facts
    each$checked[group] <- list(facts$checked)
    each$doubts[group] <- list(facts$doubts)
  }
  each
}

# Weights that come from the results may show that only when the groups are taken together.
# Weights that are constant within each group favour none of its tests, and are not checked.
with_weights_checked <- function(family, grouping, procedure) {
  weights <- procedure[["weights"]]
  needs_check <- !is.null(weights) &&
    is.null(family$facts$doubts$weights_from_results) &&
    !is_fixed_within(bare(weights), grouping$codes)
  found <- if (needs_check) found_weights_from_results(procedure, family)
  with_doubts(family, doubt_list(if (!is.null(found)) new_doubt("weights_from_results", found)))
}

# The distinct `labels`, each row's number among them in `codes`, and the `name` of the column. If
# the labels are not a column of the table, `added` holds them as a new one.
as_grouping <- function(family, by) {
  columns <- label_columns(family, by, "by")
  labels <- if (length(columns) == 1) {
    columns[[1]]
  } else {
    do.call(paste, c(unname(columns), sep = ", "))
  }
  if (length(labels) == 0) {
    stop_selinf("groups", "`by` needs at least one test.")
  }
  is_column <- length(names(columns)) == 1
  name <- if (is_column) names(columns) else "group"
  added <- if (!is_column) list(group = labels)
  c(numbered_labels(labels), list(name = name, added = added))
}

# The sizes of the groups, as the user stated them or as an earlier result with the same groups
# recorded them. NULL if neither gives them.
stated_group_sizes <- function(n, grouping, earlier) {
  if (is.null(n %||% earlier)) {
    return(NULL)
  }
  labels <- id_text(grouping$labels)
  if (is.null(n)) {
    is_same <- identical(earlier$name, grouping$name) && all(labels %in% names(earlier$sizes))
    return(if (is_same) unname(earlier$sizes[labels]))
  }
  n <- stats::setNames(check_numbers(n, "n"), names(n))
  recycled(bare(paired_with(n, labels, "n")), length(labels), "n")
}

# Keeps the facts about the `whole` table, except for its size, which is not the size of any one
# group.
with_groups_known <- function(whole, grouping, needs_sizes) {
  if (!needs_sizes) {
    whole$facts <- without_doubts_about(whole$facts, "size")
  }
  contrasts <- whole$table[["contrast"]]
  has_one_each <- !is.null(contrasts) && is_fixed_within(contrasts, grouping$codes)
  with_facts(
    without_doubt(whole, c("grouped_table", "picked", "exact_size")),
    dependence = if (has_one_each) "unknown" else whole$facts$dependence,
    size = NULL,
    parent = NULL
  )
}

# The facts that are kept for each group. Its `doubts` leave out those about the whole table.
group_facts <- c("size", "size_basis", "coverage", "checked", "doubts")

joined_facts <- function(each) {
  lists <- lapply(c(checked = "checked", doubts = "doubts"), function(name) {
    lapply(each, `[[`, name)
  })
  c(joined_fields(each, setdiff(group_facts, names(lists))), lists)
}

judged_sizes <- function(family, grouping) {
  judged <- function(rows) {
    group <- new_family(table_rows(family$table, rows), family$facts, doubts = NULL)
    profile <- group_profile(group, length(grouping$labels), nrow(family$table))
    with_size(group, profile = profile)$facts
  }
  joined_facts(lapply(group_members(grouping), judged))
}

# The sizes are the `stated` ones, or else the numbers of p-values.
counted_sizes <- function(family, grouping, stated) {
  present <- count_by_group(!is.na(family$table$p), grouping)
  size <- stated %||% as.double(present)
  short <- match(TRUE, size < present)
  if (!is.na(short)) {
    family_size(size[short], present[short])
  }
  list(
    size = size,
    size_basis = rep(if (is.null(stated)) "counted" else "stated", length(size)),
    coverage = c("whole", "part")[1 + (size > present)],
    checked = vector("list", length(size)),
    doubts = vector("list", length(size))
  )
}

# The other columns were checked in the whole table, and may have been adjusted over all of it. They
# can still reveal a group's exact size, or a size larger than the `rows` of all the groups
# together.
group_profile <- function(group, among, rows) {
  profile <- profile_of(group)
  profile[c("others", "overlaps", "smallest")] <- NULL
  c(profile, list(among = among, rows_in_all_groups = rows))
}

is_partial <- function(facts) length(size_doubts(facts, "withholds")) > 0

# Adds the groups' doubts to the family. Each kind of doubt names one group that has it, unless the
# whole family already has that doubt.
with_group_doubts <- function(family, doubts, labels) {
  doubted <- which(lengths(doubts) > 0)
  codes <- unlist(lapply(doubts[doubted], names))
  for (i in doubted) {
    own <- list(doubts = doubts[[i]])
    own <- if (is_partial(family$facts)) without_doubts_about(own, "size") else own
    own <- with_effect(own$doubts, setdiff(doubt_effects, "notes"))
    for (code in setdiff(names(own), names(family$facts$doubts))) {
      others <- sum(codes == code) - 1
      label <- paste(
        c(quoted(labels[i]), if (others > 0) sprintf("(and %s more)", counted(others))),
        collapse = " "
      )
      family <- with_doubts(family, in_scope(own[code], "group", label))
    }
  }
  family
}

with_group_facts <- function(family, each, grouping) {
  labels <- id_text(grouping$labels)
  is_known <- all(each$size_basis %in% c("stated", "inferred"))
  if (is_known) {
    family$facts <- without_doubts_about(family$facts, "size")
  } else if (family$facts$coverage == "part" && !is_partial(family$facts)) {
    family <- with_doubt(family, "partial_groups")
  }
  family <- with_group_doubts(family, each$doubts, labels)
  is_bound <- is_partial(family$facts)
  with_facts(
    family,
    size = sum(each$size),
    size_basis = if (is_bound) "bound" else each$size_basis[1],
    coverage = if (is_bound || "part" %in% each$coverage) "part" else "whole",
    checked = union(family$facts$checked, unlist(each$checked)),
    by = grouping$name,
    groups = list(name = grouping$name, sizes = if (!is_bound) stats::setNames(each$size, labels))
  )
}

# Every result within groups has these fields, even if they are NULL.
group_fields <- c(
  "lambda",
  "weighting",
  "weights",
  "threshold",
  "covariate",
  "covariate_name",
  "cutoffs",
  "n_unweighted"
)

grouped_result <- function(found, family, grouping, sizes, alpha) {
  groups <- list(
    group = grouping$labels,
    n = sizes,
    n_rejected = count_by_group(found$rejected, grouping),
    cutoff = found$cutoff
  )
  fields <- c(
    stats::setNames(found$fields[group_fields], group_fields),
    list(by = grouping$name, grouped_by = grouping$name, groups = new_table(groups))
  )
  result <- new_discoveries(
    family,
    found$adjusted,
    found$method,
    alpha,
    family$facts$size,
    fields,
    c(grouping$added, found$added),
    found$rejected
  )
  result$cutoff <- fields$threshold %||% NA_real_
  result
}

# The row of `x$groups` to which each row of a table of its tests belongs.
group_of <- function(x, table) match(table[[x$by]], x$groups$group)

# The results of some groups, each as if it had been the only one.
group_results <- function(x, groups) {
  members <- split(seq_len(nrow(x$table)), factor(group_of(x, x$table), groups))
  result_of <- function(group, rows) {
    counts <- as.list(x$groups[group, c("n", "n_rejected", "cutoff")])
    x[c(names(counts), "table")] <- c(counts, list(table_rows(x$table, rows)))
    x[c("weights", "by", "groups")] <- list(x[["weights"]][rows], NULL, NULL)
    is_part <- x$facts$size_basis == "bound" || x$n > count_present(x$table$p)
    x$facts[c("size", "coverage", "by")] <- list(x$n, if (is_part) "part" else "whole", NULL)
    x
  }
  Map(result_of, groups, members)
}
