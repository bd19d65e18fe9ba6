# discover() within each group.

# Up to this many groups, each is searched for signs that it is partial. Beyond, only the whole is.
judged_groups <- 100

discover_by <- function(family, by, n, procedure, alpha) {
  grouping <- as_grouping(family, by)
  members <- unname(split(seq_along(grouping$codes), grouping$codes))
  if (!is.null(procedure$weights) && length(procedure$weights) != nrow(family$table)) {
    stop_length(procedure$weighting, length(procedure$weights), nrow(family$table))
  }
  whole <- with_size(family)
  earlier <- if (whole$facts$coverage == "part") family$facts$groups
  sizes <- stated_group_sizes(n, grouping, earlier)
  is_whole <- !is.null(family$facts[["size"]]) && family$facts$coverage == "whole"
  family <- with_checks(with_groups_known(whole, grouping, is.null(sizes)), "grouping", grouping)
  # Each group would only repeat what these say of them all.
  is_explained <- any(c("filtered", "groups_from_results") %in% names(family$facts$doubts))
  is_judged <- is.null(sizes) && length(members) <= judged_groups && !is_whole && !is_explained
  progress <- new_progress("Testing the groups")
  on.exit(progress$finish())
  in_group <- function(i) {
    progress$update(i / length(members))
    by_row <- intersect(c("weights", "covariate", "folds"), names(procedure))
    procedure[by_row] <- lapply(procedure[by_row], `[`, members[[i]])
    group <- sized_group(family, members[[i]], sizes[i], if (is_judged) length(members))
    found <- discover_in(group, procedure, alpha)
    list(result = unclass(found$result), facts = found$family$facts)
  }
  parts <- lapply(seq_along(members), in_group)
  family <- with_group_facts(family, lapply(parts, `[[`, "facts"), grouping)
  results <- lapply(parts, `[[`, "result")
  list(result = joined_groups(results, members, family, grouping), family = family)
}

# The distinct `labels`, each row's number among them in `codes`, and the `name` of the column.
# Unless the table has that column, it is `added`.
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

# What the user has stated, or what an earlier result by the same groups knew of the sizes.
# NULL if neither says anything.
stated_group_sizes <- function(n, grouping, earlier) {
  labels <- id_text(grouping$labels)
  if (is.null(n)) {
    is_same <- identical(earlier$name, grouping$name) && all(labels %in% names(earlier$sizes))
    return(if (is_same) unname(earlier$sizes[labels]))
  }
  n <- stats::setNames(check_numbers(n, "n"), names(n))
  recycled(bare(paired_with(n, labels, "n")), length(labels), "n")
}

# What the `whole` table shows. A size that it implies is not that of any one group.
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

# A group's facts hold only its own doubts. It is checked if it is `among` a number of groups.
sized_group <- function(family, rows, size, among) {
  table <- family$table
  used <- !is.null(among) | names(table) %in% c(roles, "support")
  group <- new_family(table_rows(table[used], rows), family$facts, doubts = NULL)
  present <- count_present(group$table$p)
  if (!is.null(size)) {
    with_stated_size(group, size, present)
  } else if (is.null(among)) {
    with_found_size(group, present)
  } else {
    with_size(group, profile = group_profile(group, among, nrow(table)))
  }
}

# Other columns were judged in the whole table, where they may have been adjusted too. Of a group
# they can still show an exact size, or one beyond all the `rows`.
group_profile <- function(group, among, rows) {
  profile <- profile_of(group)
  profile[c("others", "overlaps", "smallest")] <- NULL
  c(profile, list(among = among, rows_in_all_groups = rows))
}

is_partial <- function(facts) length(size_doubts(facts, "withholds")) > 0

# One group is named for each kind of doubt, and none if the whole has it.
with_group_doubts <- function(family, each, labels) {
  codes <- unlist(lapply(each, function(facts) names(facts$doubts)))
  for (i in which(lengths(lapply(each, `[[`, "doubts")) > 0)) {
    facts <- if (is_partial(family$facts)) without_doubts_about(each[[i]], "size") else each[[i]]
    own <- with_effect(facts$doubts, setdiff(doubt_effects, "notes"))
    own <- own[setdiff(names(own), names(family$facts$doubts))]
    for (code in names(own)) {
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
  fact <- function(name) joined_field(each, name)
  labels <- id_text(grouping$labels)
  is_known <- all(fact("size_basis") %in% c("stated", "inferred"))
  if (is_known) {
    family$facts <- without_doubts_about(family$facts, "size")
  } else if (family$facts$coverage == "part" && !is_partial(family$facts)) {
    family <- with_doubt(family, "partial_groups")
  }
  family <- with_group_doubts(family, each, labels)
  is_bound <- is_partial(family$facts)
  with_facts(
    family,
    size = sum(fact("size")),
    size_basis = if (is_bound) "bound" else fact("size_basis")[1],
    coverage = if (is_bound || "part" %in% fact("coverage")) "part" else "whole",
    checked = union(family$facts$checked, fact("checked")),
    by = grouping$name,
    groups = list(
      name = grouping$name,
      sizes = if (!is_bound) stats::setNames(fact("size"), labels)
    )
  )
}

joined_groups <- function(results, members, family, grouping) {
  in_order <- order(unlist(members), method = "radix")
  field <- function(name) joined_field(results, name)
  column <- function(name) {
    unlist(lapply(results, function(result) result$table[[name]]), use.names = FALSE)[in_order]
  }
  first <- results[[1]]
  groups <- lapply(stats::setNames(nm = c("n", "n_rejected", "cutoff")), field)
  fields <- list(
    lambda = first[["lambda"]],
    weighting = first[["weighting"]],
    weights = field("weights")[in_order],
    threshold = first[["threshold"]],
    covariate = field("covariate")[in_order],
    covariate_name = first[["covariate_name"]],
    cutoffs = field("cutoffs")[in_order],
    n_unweighted = if (!is.null(first[["n_unweighted"]])) sum(field("n_unweighted")),
    by = grouping$name,
    grouped_by = grouping$name,
    groups = new_table(c(list(group = grouping$labels), groups))
  )
  adjusted <- list(adjusted = column("p_adjusted"), log_adjusted = column("log_p_adjusted"))
  result <- new_discoveries(
    family,
    adjusted,
    first$method,
    first$alpha,
    family$facts$size,
    fields,
    c(
      grouping$added,
      if (!is.null(fields$cutoffs)) list(weight = fields$weights, fold = column("fold"))
    ),
    column("rejected")
  )
  result$cutoff <- first[["threshold"]] %||% NA_real_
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
