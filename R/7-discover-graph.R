#' Test hypotheses in a planned order
#'
#' Use this for a trial with several doses, or with primary and secondary endpoints. Each hypothesis
#' starts with a share of `alpha`, its weight. Once it is rejected, its share passes along the
#' graph's edges to the others (Bretz and others 2009). The FWER is at most `alpha` under any
#' dependence, provided that the graph was fixed before the results were seen.
#'
#' | Procedure | `weights` | `transitions` |
#' |---|---|---|
#' | Fixed sequence | All on the first, which is the default | `"chain"` |
#' | Fallback | Any | `"chain"` |
#' | Holm's | Equal, which is the default | `"holm"` |
#' | Weighted Holm | Any | `"holm"` |
#'
#' A chain follows the order of the names of `weights`, or the order of the tests if there are no
#' names. `"holm"` shares a rejected hypothesis's level among the others in proportion to their
#' weights. A test whose p-value is missing is never rejected, and so passes nothing on.
#'
#' Interim analyses, and the simulation of whole trials, are out of scope. For those, see the
#' packages gsDesign, rpact and graphicalMCP.
#'
#' @section More powerful tests:
#' `test = "simes"` and `"mvt"` test every set of the hypotheses, with the weights that the graph
#' gives it (Bretz and others 2011). Simes's test needs independent or positively dependent
#' p-values, and takes up to 22 hypotheses. `"mvt"` uses the correlations, as in
#' [selinf-correlated], and takes up to 12 hypotheses. Its p-values are simulated from fixed random
#' draws, and are accurate to about 0.0001 near 0.05. If you give only p-values, `vcov` must be the
#' correlation or covariance matrix of their normal test statistics, and `alternative` must say
#' which side was tested.
#'
#' @section Bounds:
#' After one-sided Bonferroni tests, [confint()][ci_adjust] gives each hypothesis a confidence
#' bound. The bounds all hold at once, and agree with the decisions (Strassburger and Bretz 2008).
#' The price is that, unless every hypothesis is rejected, the bound for a rejected one is just its
#' null value, since its level has gone to the others. For two-sided intervals that ignore the
#' graph, use `confint(x, method = "bonferroni", all = TRUE)`.
#'
#' @param x P-values, a table, a fit or a list of fits: see [selinf-tables]. It must hold all the
#'   hypotheses, and there may be up to 1,000.
#' @param weights Each hypothesis's share of `alpha`. They sum to at most 1, and are matched by
#'   name.
#' @param transitions `"chain"`, `"holm"`, or a matrix whose row for a hypothesis has the shares of
#'   its level that go to each of the others. A row sums to at most 1. Rows and columns are matched
#'   by name. Tiny edges, such as 1e-9, keep their accuracy.
#' @param test `"bonferroni"`, `"simes"` or `"mvt"`.
#' @inheritParams discover
#' @return A `selinf_discoveries` (see [discover()]). Its table has each test's initial `weight`,
#'   and the `step` at which it was rejected. After Bonferroni tests it also has the `level` at
#'   which each test was rejected or, if it was not rejected, the level that it had at the end. The
#'   field `graph` has the `weights` and the `transitions`, which `plot()` draws.
#' @references Bretz F, Maurer W, Brannath W, Posch M (2009). A graphical approach to sequentially
#'   rejective multiple test procedures. *Statistics in Medicine* 28, 586-604.
#'
#'   Bretz F, Posch M, Glimm E, Klinglmueller F, Maurer W, Rohmeyer K (2011). Graphical approaches
#'   for multiple comparison procedures using weighted Bonferroni, Simes, or parametric tests.
#'   *Biometrical Journal* 53, 894-913.
#'
#'   Strassburger K, Bretz F (2008). Compatible simultaneous lower confidence bounds for the Holm
#'   procedure and other Bonferroni-based closed tests. *Statistics in Medicine* 27, 4914-4927.
#' @examples
#' # Two doses. Each one's secondary endpoint follows its primary, and then helps the other dose.
#' p <- c(high = 0.005, low = 0.01, high_pain = 0.022, low_pain = 0.04)
#' edges <- matrix(0, 4, 4, dimnames = list(names(p), names(p)))
#' edges[cbind(names(p), c("high_pain", "low_pain", "low", "high"))] <- 1
#' hits <- discover_graph(p, c(0.5, 0.5, 0, 0), edges, alpha = 0.025)
#' hits
#' plot(hits)
#'
#' # A fixed sequence, with its bounds
#' fit <- lm(weight ~ group, PlantGrowth)
#' order <- c(grouptrt2 = 1, grouptrt1 = 0)
#' confint(discover_graph(fit, order, "chain", terms = -1, alternative = "greater"))
#' @export
discover_graph <- function(
  x,
  weights,
  transitions,
  alpha = 0.05,
  ...,
  test = "bonferroni",
  vcov = NULL,
  cluster = NULL,
  null = NULL,
  alternative = NULL,
  terms = NULL,
  columns = NULL,
  scale = NULL
) {
  check_no_dots(...)
  for (arg in c("x", "transitions")[c(missing(x), missing(transitions))]) {
    stop_required(arg)
  }
  alpha <- check_proportion(alpha, "alpha")
  method <- graph_methods[[check_choice(test, names(graph_methods), "test")]]
  source <- mget(c("x", "columns", "scale", "terms", "vcov", "cluster", "null", "alternative"))
  has_only_p <- method$is_joint && is.atomic(x) && !is_table(x)
  read <- if (has_only_p) correlated_p_values(source) else tested_family(source, method$is_joint)
  table <- read$family$table
  if (!nrow(table) %in% seq_len(method$most)) {
    problem <- sprintf(
      "This test takes from 1 to %s, not %s.",
      counted(method$most, "hypothesis", "hypotheses"),
      counted(nrow(table))
    )
    stop_selinf("limit", problem)
  }
  graph <- new_graph(if (!missing(weights)) weights, transitions, hypothesis_names(table))
  # The graph defines the family, so the tests in the table are taken to be all of it.
  family <- with_size(read$family, count_present(table$p))
  run <- function(table) {
    graph_tests(table, graph, method, alpha, read$joint, family$facts$alternative)
  }
  found <- run(table)
  added <- c(list(weight = unname(graph$weights)), found$columns)
  fields <- list(graph = graph, joint = read$joint)
  result <- new_discoveries(family, found, method$name, alpha, family$facts$size, fields, added)
  rejections <- function(table) at_most(run(table)$adjusted, alpha)
  with_guarantee(result, with_harmless_zeros_allowed(family, result$table$rejected, rejections))
}

# As tested_family(), for p-values and the covariance of their normal statistics.
correlated_p_values <- function(source) {
  if (!is_matrix_like(source$vcov) || is.null(source$alternative)) {
    advice <- paste(
      "Give the statistics' correlations as `vcov`,",
      'and `alternative = "greater"` or `"two.sided"`.'
    )
    stop_selinf(
      "covariance",
      'With p-values alone, "mvt" needs to know more of their tests.',
      advice
    )
  }
  family <- tested_family(replace(source, "vcov", list(NULL)), is_needed = FALSE)$family
  covariance <- matched_covariance(
    source$vcov,
    new_table(list(id = family$table$id, estimate = family$table$p))
  )
  list(family = family, joint = list(correlation = correlations_of(covariance), is_exact = FALSE))
}

# The `adjusted` p-values with their logs, and the further `columns` of the result.
graph_tests <- function(table, graph, method, alpha, joint = NULL, alternative = NA) {
  is_missing <- is.na(table$p)
  # Ties are then broken in the planned order, whatever the order of the rows.
  at <- graph$order
  weights <- unname(graph$weights)[at]
  rows <- t(graph$transitions[at, at])
  adjust <- function(p, scale) {
    are_logs <- scale == "log"
    p <- replace(p, is_missing, 1 - are_logs)[at]
    found <- if (method$has_bounds) {
      native(rs_graph_steps(p, are_logs, weights, rows, alpha))
    } else if (method$is_joint) {
      logs <- joint_graph_logs(table, at, weights, rows, joint, alternative)
      list(adjusted = if (are_logs) logs else exp(logs))
    } else {
      list(adjusted = native(rs_graph_simes(p, are_logs, weights, rows)))
    }
    found <- lapply(found, `[`, order(at))
    found$adjusted[is_missing] <- NA
    found
  }
  found <- on_both_scales(table, adjust)
  rejected <- which(found$adjusted <= alpha)
  # A closed test has no steps of its own, so its steps are the order in which the hypotheses would
  # be rejected as the level rises.
  in_order <- rejected[order(found$log_adjusted[rejected], order(at)[rejected])]
  step <- as.integer(found[["step"]] %||% match(seq_along(at), in_order))
  c(
    found,
    list(
      columns = c(
        list(step = step),
        if (!is.null(found[["weight"]])) list(level = alpha * found$weight)
      )
    )
  )
}

joint_graph_logs <- function(table, at, weights, rows, joint, alternative) {
  must <- 'have a test in every row, for "mvt"'
  refuse_first(is.na(table$p) | is.na(diag(joint$correlation)), table$id, "x", must, "too_few")
  df <- joint_values(table, joint)$df
  log_p <- table$log_p
  if (any(table[["df"]] > df)) {
    # Each statistic is referred to the smallest degrees of freedom.
    log_tail <- log_p - log(1 + (alternative == "two.sided"))
    statistic <- native(rs_t_quantiles(log_tail, table$df))
    log_p <- wald_tests(
      check_estimates(statistic, 1, df),
      sub("less", "greater", alternative)
    )$log_p
  }
  correlation <- joint$correlation[at, at]
  native(rs_graph_joint(log_p[at], weights, rows, correlation, df, alternative == "two.sided"))
}
