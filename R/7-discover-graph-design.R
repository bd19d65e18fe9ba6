# A graph of hypotheses, checked and matched to the tests.

# Rounding may put a sum of weights such as thirds or tenths this much over 1.
sum_tolerance <- 1e-12

# The `weights` and the `transitions` in the order of the tests, under their `names`. It also has
# the `order` in which they were planned, and the `kind` of the transitions.
new_graph <- function(weights, transitions, names) {
  refuse_first(duplicated(names), names, "x", "have a different name for each test", "names")
  kind <- if (is.character(transitions)) {
    check_choice(transitions, c("chain", "holm"), "transitions")
  }
  count <- length(names)
  if (is.null(weights) && is.null(kind)) {
    stop_required("weights")
  }
  weights <- weights %||%
    if (kind == "chain") as.double(seq_len(count) == 1) else rep(1 / count, count)
  at <- graph_positions(names(weights), length(weights), names, "weights")
  is_share <- function(x) x >= 0 & x <= 1
  weights <- stats::setNames(
    check_numbers(weights, "weights", is_share, "be from 0 to 1")[at],
    names
  )
  if (sum(weights) > 1 + sum_tolerance || sum(weights) == 0) {
    problem <- "`weights` must sum to more than 0 and at most 1, not %s."
    stop_selinf(c("graph", "weights"), sprintf(problem, number_text(sum(weights), 15)))
  }
  edges <- switch(
    kind %||% "matrix",
    chain = 1 * outer(at, at, function(from, to) to == from + 1),
    holm = holm_edges(weights),
    matrix = checked_edges(transitions, names)
  )
  graph <- list(
    weights = weights,
    transitions = with_attributes(edges, dimnames = list(names, names))
  )
  warn_if_unreachable(graph)
  c(graph, list(order = order(at), kind = kind %||% "matrix"))
}

# The position of each test among some `given` names. Tests without names go by position.
graph_positions <- function(given, count, names, arg) {
  is_numbered <- identical(names, as.character(seq_along(names)))
  if (is.null(given) || (is_numbered && !setequal(given, names))) {
    if (count != length(names)) {
      stop_length(arg, count, length(names))
    }
    return(seq_along(names))
  }
  given <- as_valid_text(given)
  advice <- sprintf("The tests are %s.", listed(quoted(names), "and"))
  must <- "be the names of the tests, once each"
  refuse_first(
    !given %in% names | duplicated(given),
    given,
    sprintf("names(%s)", arg),
    must,
    c("graph", "names"),
    advice
  )
  if (count < length(names)) {
    problem <- sprintf("`%s` has nothing for %s.", arg, quoted(setdiff(names, given)[1]))
    stop_selinf(c("graph", "names"), problem, "`terms` picks the coefficients of a fit.")
  }
  match(names, given)
}

holm_edges <- function(weights) {
  edges <- matrix(weights, length(weights), length(weights), byrow = TRUE)
  diag(edges) <- 0
  edges / pmax(rowSums(edges), .Machine$double.xmin)
}

checked_edges <- function(transitions, names) {
  if (!is.matrix(transitions) || !is.numeric(transitions)) {
    stop_argument("transitions", 'a matrix, "chain" or "holm"', transitions)
  }
  sides <- list(
    rownames(transitions) %||% colnames(transitions),
    colnames(transitions) %||% rownames(transitions)
  )
  at <- Map(graph_positions, sides, dim(transitions), list(names), "transitions")
  edges <- transitions[at[[1]], at[[2]], drop = FALSE] + 0
  refuse_row <- function(is_bad, fault) {
    row <- which(is_bad)[1]
    if (!is.na(row)) {
      problem <- sprintf(
        "Row %s of `transitions` (%s) %s.",
        at[[1]][row],
        quoted(names[row]),
        fault(row)
      )
      stop_selinf("graph", problem, position = at[[1]][row])
    }
  }
  refuse_row(rowSums(!is.finite(edges) | edges < 0) > 0, function(row) {
    "has a missing or negative value"
  })
  refuse_row(diag(edges) != 0, function(row) {
    "passes its level to itself, but the diagonal must be 0"
  })
  sums <- rowSums(edges)
  refuse_row(sums > 1 + sum_tolerance, function(row) {
    sprintf("sums to %s, which is over 1", number_text(sums[[row]], 15))
  })
  edges
}

warn_if_unreachable <- function(graph) {
  is_reached <- is_new <- graph$weights > 0
  while (any(is_new)) {
    is_new <- !is_reached & colSums(graph$transitions[is_new, , drop = FALSE]) > 0
    is_reached <- is_reached | is_new
  }
  if (!all(is_reached)) {
    names <- listed(quoted(names(graph$weights)[!is_reached]), "and", most = 6)
    problem <- sprintf("No share of `alpha` ever reaches %s, which cannot be rejected.", names)
    warn_selinf(
      "unreachable",
      problem,
      "A hypothesis needs a weight, or an edge from one that is reached."
    )
  }
}
