# Fitted models and tests. Most are read through their tidy() method, and an adapter is only for one
# whose tidier loses something.

# The tidiers of most fits are in these packages, which register them when they are loaded.
tidier_packages <- c("broom", "broom.mixed")

has_tidier <- function(x) {
  if (!is.object(x) || is.atomic(x) || any(startsWith(class(x), "selinf_"))) {
    return(FALSE)
  }
  is_registered <- function(class) !is.null(utils::getS3method("tidy", class, optional = TRUE))
  classes <- setdiff(.class2(x), c("list", "default", "character", "numeric", "logical"))
  is_known <- function() any(vapply(classes, is_registered, NA))
  loads_it <- function(package) requireNamespace(package, quietly = TRUE) && is_known()
  is_known() || !is.null(Find(loads_it, tidier_packages))
}

refuse_unknown_fit <- function(x, arg) {
  if (is.object(x) && !is.atomic(x) && !is.data.frame(x)) {
    absent <- Filter(function(package) !nzchar(system.file(package = package)), tidier_packages)
    advice <- c(
      "A fit is read through its `tidy()` method, and this class has none.",
      if (length(absent) > 0) sprintf("Installing %s may give it one.", listed(absent, "and"))
    )
    stop_argument(arg, "numbers, a table or a fitted model", x, advice)
  }
}

refuse_penalised_fit <- function(x) {
  if (inherits(x, c("glmnet", "cv.glmnet"))) {
    problem <- "The coefficients of a lasso or an elastic net have no valid p-values."
    advice <- "Choose the variables on one part of the sample, and fit `lm()` to them on the other."
    stop_selinf("no_p_values", problem, advice)
  }
}

# nolint start: object_name_linter. It is an S3 method.
#' @export
source_table.default <- function(x, arg) {
  # nolint end
  if (is_test_list(x)) test_list_table(x, arg) else tidied_table(x, arg)
}

tidied_table <- function(fit, arg) {
  tidied <- tryCatch(tidy(fit), error = function(e) {
    stop_selinf("argument", sprintf("`tidy()` failed on `%s`.", arg), conditionMessage(e))
  })
  if (!is.data.frame(tidied)) {
    stop_argument(arg, "a fit whose `tidy()` method gives a data frame", fit)
  }
  table <- new_table(as.list(tidied)[seq_along(tidied)], nrow(tidied))
  if (!any(is_p_name(names(table)))) {
    stop_untested_fit(fit, names(table), arg)
  }
  table <- without_residuals(table)
  rownames(table) <- NULL
  fit_table(with_term_ids(with_residual_df(table, fit)), if (inherits(fit, "gam")) "smooth_terms")
}

# Weak tests cannot reveal their df, but they can confirm the fit's own.
with_residual_df <- function(table, fit) {
  df <- tryCatch(stats::df.residual(fit), error = function(e) NULL)
  columns <- c("std.error", "statistic", "p.value")
  if (!isTRUE(df > 0) || !all(columns %in% names(table)) || any(c("df", "edf") %in% names(table))) {
    return(table)
  }
  if (isTRUE(all.equal(table$p.value, 2 * stats::pt(-abs(table$statistic), df), 1e-10))) {
    table$df <- rep(as.double(df), nrow(table))
  }
  table
}

# A fit with several outcomes has each term several times.
with_term_ids <- function(table) {
  outcome <- intersect(c("y.level", "response", "component", "stratum"), names(table))
  if (length(outcome) > 0 && anyDuplicated(table[["term"]])) {
    rownames(table) <- make.unique(paste(table$term, table[[outcome[1]]], sep = ":"))
  }
  table
}

stop_untested_fit <- function(fit, header, arg) {
  problem <- "`%s` is a fit without %sp-values in its `tidy()` table: %s."
  is_adjusted <- any(is_adjusted_name(header))
  advice <- if (is_adjusted) {
    "Its own are adjusted already. `pairwise_tests()` and emmeans give the raw ones."
  } else if (inherits(fit, "merMod")) {
    "Fit it with `lmerTest::lmer()`, which gives them."
  } else {
    "For Wald tests, pass `tidy(fit)` with a column `df`, which is Inf for normal statistics."
  }
  problem <- sprintf(problem, arg, if (is_adjusted) "raw " else "", described(fit))
  stop_selinf("no_p_values", problem, advice)
}

# step() and stepAIC() leave the path that they took on the fit, and glht() keeps the fit.
was_chosen_stepwise <- function(x) {
  fit <- if (inherits(x, "glht")) x[["model"]] else x
  is_fit <- is.object(fit) && is.list(fit) && !is.data.frame(fit)
  path <- if (is_fit) .subset2(fit, "anova") else attr(fit, "anova", exact = TRUE)
  is.data.frame(path) && "Step" %in% names(path)
}

# A fit's rows are the whole of its family, however strong they are.
fit_table <- function(table, note = NULL) {
  has_intercept <- any(c("(Intercept)", "intercept") %in% (table[["term"]] %||% table[["id"]]))
  p <- table[["p.value"]] %||% table[["p"]]
  with_known_facts(
    table,
    doubts = doubt_list(
      if (has_intercept) new_doubt("intercept"),
      if (!is.null(note)) new_doubt(note)
    ),
    size = if (!is.null(p)) as.double(count_present(p))
  )
}

# nolint start: object_name_linter. It is an S3 method.
#' @export
source_table.lm <- function(x, arg) {
  # nolint end
  summarised <- if (inherits(x, "aov") && !inherits(x, "mlm")) stats::summary.lm(x) else summary(x)
  tested <- stats::coef(summarised)
  if (!is.matrix(tested) || ncol(tested) != 4) {
    if (has_tidier(x)) {
      return(tidied_table(x, arg))
    }
    stop_argument(arg, "a fit whose summary has p-values", x)
  }
  # An aliased coefficient is kept, as a missing row.
  id <- as.character(names(summarised$aliased) %||% rownames(tested))
  rows <- unname(tested[match(id, rownames(tested)), , drop = FALSE])
  df <- if (colnames(tested)[4] == "Pr(>|t|)") stats::df.residual(x) else Inf
  table <- new_table(list(
    id = id,
    estimate = rows[, 1],
    se = rows[, 2],
    df = rep(df, length(id)),
    statistic = rows[, 3],
    p = rows[, 4]
  ))
  fit_table(table, if (inherits(x, "aov")) "aov_coefficients")
}

# The tidier of a glht gives adjusted p-values, from random numbers, and no degrees of freedom.
# nolint start: object_name_linter. It is an S3 method.
#' @export
source_table.glht <- function(x, arg) {
  # nolint end
  estimate <- drop(x$linfct %*% x$coef)
  se <- sqrt(rowSums((x$linfct %*% as.matrix(x$vcov)) * x$linfct))
  rows <- check_estimates(unname(estimate - x$rhs), unname(se), if (x$df > 0) x$df else Inf)
  tests <- wald_tests(usable_estimates(rows), x$alternative)
  id <- rownames(x$linfct) %||% seq_along(estimate)
  columns <- c(list(id = id), tests[c("estimate", "se", "df", "statistic", "p")])
  if (any(x$rhs != 0)) {
    columns[c("estimate", "null.value")] <- list(unname(estimate), unname(x$rhs))
  }
  fit_table(new_table(columns), if (any(x$rhs != 0)) "null_values")
}

# nolint start: object_name_linter. It is an S3 method.
#' @export
source_table.summary.aov <- function(x, arg) {
  # nolint end
  if (length(x) != 1) {
    stop_selinf("argument", sprintf("`%s` has several responses.", arg), "Test one at a time.")
  }
  without_residuals(with_attributes(x[[1]], row.names = trimws(rownames(x[[1]]))))
}

# The positions among `names` that `terms` picks, or that its negative positions leave.
chosen_terms <- function(terms, names) {
  if (is.factor(terms)) {
    terms <- as.character(terms)
  }
  if (!(is.character(terms) || is.numeric(terms)) || length(terms) == 0) {
    stop_argument("terms", "names or positions", terms)
  }
  terms <- if (is.numeric(terms)) as_doubles(terms) else as.vector(terms)
  drops <- is.numeric(terms) && isTRUE(terms[1] < 0)
  positions <- match(
    if (drops) -terms else terms,
    if (is.numeric(terms)) seq_along(names) else names
  )
  advice <- sprintf("The terms are %s.", listed(quoted(names), "and"))
  must <- "hold terms of the fit, or positions of one sign"
  refuse_first(is.na(positions), terms, "terms", must, "argument", advice)
  positions <- if (drops) setdiff(seq_along(names), positions) else unique(positions)
  if (length(positions) == 0) {
    stop_selinf("argument", "`terms` drops every term.", advice)
  }
  positions
}

with_terms_picked <- function(family, terms) {
  table <- family$table
  labels <- id_text(table[["term"]] %||% table$id)
  names <- unique(labels)
  kept <- labels %in% names[chosen_terms(terms, names)]
  facts <- family$facts
  if (!any(c("(Intercept)", "intercept") %in% labels[kept])) {
    facts <- without_doubt(family, c("intercept", "mixed_terms"))$facts
  }
  table <- table_rows(table, which(kept))
  is_whole <- !is.null(facts[["size"]]) && facts$coverage == "whole"
  size <- if (is_whole) as.double(count_present(table[["p"]])) else facts[["size"]]
  new_family(table, facts, size = size, parent = NULL)
}
