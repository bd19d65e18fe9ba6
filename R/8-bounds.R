#' How many of any set are true discoveries
#'
#' If you keep only the discoveries with a large effect, or those in a pathway, the FDR no longer
#' holds for what you keep. This function gives a lower bound on the number of real effects in any
#' set of tests. With probability `1 - alpha` the bounds of all sets hold at once, so you may choose
#' the sets after looking, and as many as you like. Only `alpha` must be fixed beforehand.
#'
#' The method is closed testing with Simes's test. Let \eqn{h} be the largest \eqn{i} for which the
#' \eqn{i} largest p-values have a Simes p-value above \eqn{\alpha}. The bound for a set \eqn{S} is
#' \deqn{\max_{1 \le u \le |S|} 1 - u + |\{i \in S: h p_i \le u \alpha\}|.}
#' The bound needs Simes's inequality, which holds for independent or positively dependent (PRDS)
#' tests. With `dependence = "any"`, the Simes p-value and \eqn{h} are multiplied by their harmonic
#' sums, and the bound holds under any dependence. The bounds equal those of the hommel package,
#' except where a Simes p-value is exactly `alpha` and rounding decides.
#'
#' @param x The whole family: p-values, a table, a fit or a result. See [selinf-tables].
#' @param set One set of tests, given as ids in text, as positions, or as a logical value for each
#'   test. For several sets, give a named list of them. A table with the column `id` also works,
#'   with a column `set` if it holds several. The default is the discoveries of a result, and
#'   otherwise all the tests. An id stands for every row that has it. Ids that were not tested are
#'   left out, with a warning.
#' @param dependence `"positive"` or `"any"`.
#' @inheritParams discover
#' @return A data frame with a row for each `set`: its `size`, the lower bound `true`, and
#'   `proportion`, which is the bound divided by the size. `plot()` draws the bound for the \eqn{k}
#'   smallest p-values, against \eqn{k}.
#' @references Goeman JJ, Solari A (2011). Multiple testing for exploratory research. *Statistical
#'   Science* 26, 584-597.
#'
#' Goeman JJ, Meijer RJ, Krebs TJP, Solari A (2019). Simultaneous control of all false discovery
#' proportions in large-scale multiple hypothesis testing. *Biometrika* 106, 841-856.
#' @examples
#' hits <- discover(prostate, alpha = 0.1)
#' bounds <- true_discoveries(hits, list(
#'   found = hits$rejected,
#'   raised = hits$rejected & hits$estimate > 0
#' ))
#' bounds
#' plot(bounds)
#' @export
true_discoveries <- function(
  x,
  set = NULL,
  alpha = 0.05,
  n = NULL,
  ...,
  dependence = "positive",
  columns = NULL,
  scale = NULL
) {
  check_no_dots(...)
  alpha <- check_proportion(alpha, "alpha")
  method <- check_method(dependence, bound_methods, "dependence")
  family <- with_size(as_family(x, columns, scale), n)
  table <- family$table
  sets <- as_sets(set, x, nrow(table))
  if (!is.null(set)) {
    warn_if_numbers_mislead(sets, table$id)
  }
  members <- set_members(sets, table$id)
  bounds_of <- function(table) {
    size <- family$facts$size
    native(rs_true_discoveries(
      table$p,
      size,
      alpha,
      method$penalised,
      members$rows,
      members$owners,
      length(sets)
    ))
  }
  found <- bounds_of(table)
  facts <- with_harmless_zeros_allowed(family, found, bounds_of)$facts
  guarantee <- bound_guarantee(method, alpha, facts)
  phrases <- list(family = family_counted(facts$size, facts, "test"))
  title <- "Lower bounds on the true discoveries in %s, among %s"
  header <- c(
    sprintf(title, counted(length(sets), "set"), phrases$family),
    guarantee_line(guarantee),
    members$note
  )
  warn_about(facts, "discoveries")
  proportion <- ifelse(found$size > 0, found$bound / found$size, NA_real_)
  columns <- list(
    set = as.character(names(sets)),
    size = found$size,
    true = found$bound,
    proportion = proportion
  )
  ranks <- plotted_ranks(length(found$curve))
  curve <- list(k = ranks, true = found$curve[ranks], tests = count_present(table$p), alpha = alpha)
  new_report(
    columns,
    "selinf_bounds",
    header,
    guarantee = guarantee,
    phrases = phrases,
    curve = curve
  )
}

as_sets <- function(set, x, rows) {
  if (is.null(set)) {
    is_result <- inherits(x, "selinf_discoveries")
    return(if (is_result) list(discoveries = x$table$rejected) else list(all = seq_len(rows)))
  }
  if (is.data.frame(set) && !is.null(set[["id"]])) {
    set <- if (is.null(set[["set"]])) id_text(set$id) else split(id_text(set$id), set[["set"]])
  }
  if (!is.list(set)) {
    return(list(set = set))
  }
  if (is.object(set) && !is.data.frame(set)) {
    stop_argument("set", "ids, positions, logicals or a list of those", set)
  }
  names <- names_or_blanks(set)
  stats::setNames(as.list(set), ifelse(nzchar(names), names, seq_along(set)))
}

warn_if_numbers_mislead <- function(sets, ids) {
  is_in_doubt <- is.numeric(ids) && any(vapply(sets, is.numeric, NA))
  if (is_in_doubt && any(ids != seq_along(ids), na.rm = TRUE)) {
    problem <- "The tests' ids are numbers, but numbers in `set` are read as positions."
    warn_selinf("by_position", problem, "Give ids as text, or a logical value for each test.")
  }
}

# Returns the `rows` of all the sets in one vector. `owners` says which set each entry belongs to.
set_members <- function(sets, ids) {
  are_ids <- vapply(unname(sets), is_stored_as_text, NA)
  placed <- lapply(sets[!are_ids], set_rows, ids)
  named <- named_members(lapply(sets[are_ids], as.character), ids)
  list(
    rows = as.integer(c(unlist(placed, use.names = FALSE), named$rows)),
    owners = c(
      rep(which(!are_ids), lengths(placed)),
      which(are_ids)[named$owners],
      use.names = FALSE
    ),
    note = named$note
  )
}

# The Rust core drops repeated rows, so integer positions need only be checked for their range.
set_rows <- function(set, ids) {
  is_plain <- is.integer(set) && !is.object(set) && length(set) > 0 && !anyNA(set)
  if (is_plain && min(set) >= 1 && max(set) <= length(ids)) {
    return(set)
  }
  chosen_rows(if (is.numeric(set)) unique(set) else set %||% integer(), ids, "set")
}

# The ids of all the sets are looked up in one pass over the ids of the family.
named_members <- function(sets, ids) {
  members <- unlist(sets, use.names = FALSE)
  if (length(members) == 0) {
    return(NULL)
  }
  wanted <- unique(members)
  codes <- match(id_text(ids), wanted, incomparables = NA)
  counts <- tabulate(codes, length(wanted))
  rows <- which(!is.na(codes))
  rows <- rows[order(codes[rows])]
  member_codes <- match(members, wanted)
  starts <- (cumsum(counts) - counts + 1)[member_codes]
  list(
    rows = rows[sequence(counts[member_codes], starts)],
    owners = rep(rep(seq_along(sets), lengths(sets)), counts[member_codes]),
    note = untested_ids_note(wanted[counts == 0], ids, length(wanted))
  )
}

untested_ids_note <- function(untested, ids, wanted) {
  if (length(untested) == wanted) {
    problem <- "No id in `set`, such as %s, is that of a test, such as %s."
    stop_selinf("names", sprintf(problem, quoted(untested[1]), quoted(ids[1])))
  }
  if (length(untested) > 0) {
    note <- "The sets leave out %s that had no test. The first is %s."
    note <- sprintf(note, counted(length(untested), "id"), quoted(untested[1]))
    warn_selinf("unknown_ids", note)
    note
  }
}
