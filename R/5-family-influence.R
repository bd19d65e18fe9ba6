# The correlations of estimates from fits to the same subjects, and clustered standard errors. Both
# come from each subject's influence on each estimate (Pipper, Ritz and Bisgaard 2012).

# With fewer clusters than these, the audit finds too many errors.
fewest_clusters <- 50

# As with_covariance(), for a list of fits or for one with a `cluster`.
with_influence <- function(family, source, arg) {
  if (!is_fit(source$x) || inherits(source$x, c("glht", "emmGrid", "emm_list"))) {
    problem <- sprintf(
      "This needs the fits themselves in `%s`, or their covariance as `vcov`.",
      arg
    )
    stop_selinf("covariance", problem, "For tables of independent studies, use \"sidak_sd\".")
  }
  require_package("sandwich", "for several fits or for clusters")
  fits <- if (is_source_list(source$x)) as.list(source$x) else list(source$x)
  parts <- lapply(unname(fits), fit_influence, source, arg)
  if (is.null(source$cluster)) {
    refuse_other_subjects(parts, names(fits) %||% seq_along(fits))
  }
  units <- unique(unlist(lapply(parts, function(part) rownames(part$values))))
  for_all_units <- function(part) {
    values <- matrix(0, length(units), ncol(part$values))
    values[match(rownames(part$values), units), ] <- part$values
    values
  }
  correlation <- correlations_of(crossprod(do.call(cbind, lapply(parts, for_all_units))))
  family <- with_standard_errors(family, joined_field(parts, "se"))
  if (!is.null(source$vcov)) {
    family <- with_doubt(family, "given_errors")
  }
  if (!is.null(source$cluster)) {
    counts <- vapply(parts, function(part) nrow(part$values), 0)
    family$table$df <- pmin(family$table$df, rep(counts - 1, lengths(lapply(parts, `[[`, "se"))))
    code <- if (min(counts) < fewest_clusters) "few_clusters" else "clustered"
    family <- with_doubt(
      family,
      code,
      count = min(counts),
      are_equal = length(unique(counts)) == 1,
      fewest = fewest_clusters
    )
  }
  list(family = family, joint = list(correlation = correlation, is_exact = FALSE))
}

# The influence `values` of a fit's tested coefficients, with a row for each subject or cluster. It
# also gives their `se`, the fit's model `frame`, whether its call `names_data`, and that `data`.
fit_influence <- function(fit, source, arg) {
  table <- source_family(fit, source$columns, NULL, arg, FALSE, source$terms)$table
  found <- by_sandwich(arg, {
    frame <- stats::model.frame(fit)
    # The rows that `na.exclude` would put back have no influence.
    if (is.list(fit) && !is.null(fit$na.action)) {
      class(fit$na.action) <- "omit"
    }
    scores <- as.matrix(sandwich::estfun(fit))
    bread <- as.matrix(sandwich::bread(fit))
    dimnames <- list(rownames(frame), colnames(scores) %||% names(stats::coef(fit)))
    list(frame = frame, values = structure(scores %*% bread / nrow(scores), dimnames = dimnames))
  })
  se <- table[["se"]]
  if (!is.null(source$cluster)) {
    clusters <- cluster_labels(source$cluster, fit, rownames(found$frame))
    covariance <- by_sandwich(arg, sandwich::vcovCL(fit, cluster = clusters))
    dimnames(covariance) <- rep(list(colnames(found$values)), 2)
    se <- sqrt(diag(matched_covariance(covariance, table)))
    found$values <- rowsum(found$values, clusters)
  } else if (!is.null(source$vcov)) {
    se <- sqrt(diag(matched_covariance(fit_covariance(fit, source$vcov, arg), table)))
  }
  at <- match(id_text(table$id), colnames(found$values))
  must <- "hold fits whose tests are of their coefficients"
  refuse_first(is.na(at) & !is.na(table$estimate), table$id, arg, must, "covariance")
  found$values <- found$values[, at, drop = FALSE]
  found$values[, is.na(at)] <- 0
  c(found, list(se = se, data = fitted_data(fit), names_data = !is.null(stats::getCall(fit)$data)))
}

by_sandwich <- function(arg, code) {
  tryCatch(code, error = function(e) {
    problem <- sprintf("sandwich cannot work out the subjects' influence on a fit in `%s`.", arg)
    stop_selinf("covariance", problem, c(conditionMessage(e), "Give the covariance as `vcov`."))
  })
}

# The cluster of each of a fit's `rows`, as text.
cluster_labels <- function(cluster, fit, rows) {
  if (is_string(cluster) || inherits(cluster, "formula")) {
    name <- if (is.character(cluster)) cluster else all.vars(cluster)
    if (length(name) != 1) {
      stop_argument(
        "cluster",
        "one variable",
        cluster,
        "Several ways of clustering go through `vcov`."
      )
    }
    data <- fitted_data(fit)
    if (is.null(data[[name]])) {
      problem <- sprintf("The fit's data cannot be found, or has no column %s.", quoted(name))
      stop_selinf(
        "column",
        problem,
        c(
          "Write the formula in the call, as in `function(part) lm(y ~ x, part)`.",
          "Or give `cluster` as a vector, with a value for each row of the data."
        )
      )
    }
    cluster <- stats::setNames(data[[name]], rownames(data))
  }
  if (!is_labels(cluster) || is.null(cluster)) {
    stop_argument("cluster", "a column's name, a formula or a vector", cluster)
  }
  at <- cluster_rows(cluster, fit, rows)
  labels <- unname(cluster[at])
  refuse_first(
    is.na(labels),
    as.vector(labels),
    "cluster",
    "have a value for each subject",
    "groups"
  )
  if (length(unique(labels)) < 2) {
    stop_selinf("groups", "`cluster` must have at least two clusters in each fit.")
  }
  id_text(labels)
}

cluster_rows <- function(cluster, fit, rows) {
  if (all(rows %in% names(cluster)) && !anyDuplicated(names(cluster))) {
    return(match(rows, names(cluster)))
  }
  if (length(cluster) == length(rows)) {
    return(seq_along(rows))
  }
  all_rows <- rownames(fitted_data(fit))
  if (length(cluster) != length(all_rows)) {
    problem <- "`cluster` has %s, but a fit has %s."
    advice <- "Give the name of its column, or name the values as the rows of the data are named."
    counts <- c(counted(length(cluster), "value"), counted(length(rows), "row"))
    stop_selinf("length", sprintf(problem, counts[1], counts[2]), advice)
  }
  match(rows, all_rows)
}

# The data frame that a fit's call names, or NULL. That name may mean other rows by now, as after a
# loop, so the data must still have the fit's own values.
fitted_data <- function(fit) {
  data <- tryCatch(
    eval(stats::getCall(fit)$data, environment(stats::formula(fit))),
    error = function(e) NULL
  )
  frame <- stats::model.frame(fit)
  if (is.data.frame(data) && all(rownames(frame) %in% rownames(data))) {
    if (all(agreeing_columns(frame, data))) data
  }
}

# For each variable of both tables, whether it has the same values in the rows of the same name.
# Terms such as poly(x, 2) depend on the other rows, and are passed over.
agreeing_columns <- function(first, second) {
  at <- match(rownames(first), rownames(second))
  rows <- which(!is.na(at))
  names <- intersect(names(first), names(second))
  agrees <- function(name) {
    values <- list(as.vector(first[[name]][rows]), as.vector(second[[name]][at[rows]]))
    !is.atomic(values[[1]]) || isTRUE(all(values[[1]] == values[[2]], na.rm = TRUE))
  }
  vapply(names[names == make.names(names)], agrees, NA)
}

# The first variable that shows that rows of the same name are different subjects in two fits, or
# NA. The outcome is exempt if both fits use the same rows, since a loop may give several outcomes
# one name.
differing_variable <- function(first, second) {
  agrees <- agreeing_columns(first$frame, second$frame)
  has_data <- !is.null(first$data) && !is.null(second$data)
  has_same_rows <- if (has_data) {
    agrees <- c(agrees, agreeing_columns(first$data, second$data))
    identical(rownames(first$data), rownames(second$data))
  } else {
    !first$names_data && !second$names_data
  }
  c(setdiff(names(which(!agrees)), if (has_same_rows) names(first$frame)[1]), NA)[1]
}

# Subjects are matched by their row names, which tibbles and dplyr number afresh in every subset.
refuse_other_subjects <- function(parts, labels) {
  widest <- which.max(vapply(parts, function(part) nrow(part$frame), 0))
  for (at in seq_along(parts)) {
    for (other in setdiff(c(widest, at - 1), c(0, at))) {
      variable <- differing_variable(parts[[at]], parts[[other]])
      if (!is.na(variable)) {
        problem <- "Rows of the same name are not the same subjects in the fits %s: %s differs."
        fits <- listed(quoted(labels[sort(c(other, at))]), "and")
        advice <- c(
          "Fit each to one data frame, with `subset`, or name the subjects' column as `cluster`.",
          "If the fits are of separate studies, pass their tidied tables."
        )
        stop_selinf(c("subjects", "covariance"), sprintf(problem, fits, quoted(variable)), advice)
      }
    }
  }
}
