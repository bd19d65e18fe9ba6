# Fitted models and the containers of other packages, as plain data frames.

object_classes <- c(
  "data.frame",
  "DataFrame",
  "lm",
  "MArrayLM",
  "TopTags",
  "DGELRT",
  "DGEExact",
  "emmGrid"
)

is_table <- function(x) {
  if (is.matrix(x)) {
    return(is_coefficient_matrix(x))
  }
  if (is.data.frame(x) && length(x) == 1) {
    return(has_known_column(names(x)))
  }
  inherits(x, c(object_classes, "selinf_discoveries")) ||
    (isS4(x) && inherits(x, "DFrame", which = TRUE) > 0)
}

has_known_column <- function(header) {
  !is.null(identify_source(header)$name) ||
    length(find_columns(c(any_source$p, "z"), header)) > 0 ||
    any(loose_name(header) %in% c(already_adjusted, "logp"))
}

# Any other matrix holds one p-value in each cell.
is_coefficient_matrix <- function(x) {
  header <- colnames(x)
  !is.null(header) &&
    length(find_columns(any_source$estimate, header)) > 0 &&
    length(find_columns(c(any_source$se, any_source$p), header)) > 0
}

# The attribute "notes" holds what a printout should tell about the conversion.
as_plain_table <- function(x, arg) {
  if (inherits(x, "selinf_discoveries")) {
    return(x$table)
  }
  if (inherits(x, "lm")) {
    return(model_table(x, arg))
  }
  if (inherits(x, "MArrayLM")) {
    return(limma_table(x, arg))
  }
  if (inherits(x, c("TopTags", "DGELRT", "DGEExact"))) {
    return(x$table)
  }
  if (inherits(x, "emmGrid")) {
    x <- summary(x, infer = c(FALSE, TRUE), adjust = "none")
  }
  if (inherits(x, "summary_emm")) {
    return(emmeans_table(x))
  }
  if (is.data.frame(x)) x else as.data.frame(if (is.matrix(x)) unclass(x) else x, optional = TRUE)
}

model_table <- function(fit, arg) {
  if (inherits(fit, "mlm")) {
    stop_selinf(
      "argument",
      sprintf("`%s` has several responses.", arg),
      "Fit one at a time, or pass `broom::tidy(fit)`."
    )
  }
  summarised <- if (inherits(fit, "aov")) stats::summary.lm(fit) else summary(fit)
  tested <- stats::coef(summarised)
  if (NCOL(tested) != 4) {
    stop_argument(arg, "a fit whose summary has p-values", fit)
  }
  # An aliased coefficient stays, as a missing row.
  id <- as.character(names(summarised$aliased) %||% rownames(tested))
  rows <- unname(tested[match(id, rownames(tested)), , drop = FALSE])
  df <- if (colnames(tested)[4] == "Pr(>|t|)") stats::df.residual(fit) else Inf
  table <- new_table(list(
    id = id,
    estimate = rows[, 1],
    se = rows[, 2],
    df = rep(df, length(id)),
    statistic = rows[, 3],
    p = rows[, 4]
  ))
  structure(table, notes = if ("(Intercept)" %in% id) "The intercept counts as one of the tests.")
}

limma_table <- function(fit, arg, moderated = !is.null(fit$s2.post)) {
  names <- colnames(fit$coefficients) %||% as.character(seq_len(NCOL(fit$coefficients)))
  at <- if (length(names) == 1) 1 else which(names != "(Intercept)")
  if (length(at) != 1) {
    stop_selinf(
      "ambiguous_columns",
      sprintf("`%s` has the coefficients %s.", arg, listed(quoted(names), "and")),
      sprintf("Choose one, as in `fit[, %s]`.", quoted(names[length(names)]))
    )
  }
  chosen <- function(values) unname(as.matrix(values)[, at])
  unscaled <- chosen(fit$stdev.unscaled)
  table <- list(
    id = rownames(fit$coefficients) %||% seq_along(unscaled),
    estimate = chosen(fit$coefficients)
  )
  table <- c(
    table,
    if (moderated) {
      list(
        se = unscaled * sqrt(unname(fit$s2.post)),
        df = fit$df.total,
        p = chosen(fit$p.value),
        se_prior = unscaled * sqrt(unname(fit$s2.prior)),
        df_prior = rep_len(unname(fit$df.prior), length(unscaled))
      )
    } else {
      list(se = unscaled * unname(fit$sigma), df = fit$df.residual, se_unscaled = unscaled)
    }
  )
  structure(
    new_table(table),
    notes = if (length(names) > 1) sprintf("The coefficient is %s.", quoted(names[at]))
  )
}

emmeans_table <- function(summary) {
  table <- as.list(summary)[names(summary)]
  labels <- intersect(c(attr(summary, "pri.vars"), attr(summary, "by.vars")), names(table))
  if (length(labels) > 0) {
    table <- c(list(id = do.call(paste, c(unname(table[labels]), sep = " | "))), table)
  }
  name <- attr(summary, "estName") %||% "estimate"
  notes <- NULL
  if (name %in% c("ratio", "odds.ratio")) {
    table$SE <- table$SE / table[[name]]
    table$estimate <- log(table[[name]])
    notes <- "The estimates are logs of the ratios."
  } else {
    names(table)[names(table) == name] <- "estimate"
  }
  adjustment <- attr(summary, "adjust") %||% "none"
  if (adjustment != "none" && !is.null(table$p.value)) {
    names(table)[names(table) == "p.value"] <- "adj.p.value"
    statistic <- table$t.ratio %||% table$z.ratio
    alternative <- c("less", "two.sided", "greater")[(attr(summary, "side") %||% 0) + 2]
    table$p <- wald_tests(check_estimates(statistic, 1, table[["df"]] %||% Inf), alternative)$p
    notes <- c(
      notes,
      sprintf(
        "emmeans had adjusted its p-values (%s), so the raw ones were recomputed.",
        adjustment
      )
    )
  }
  structure(new_table(table), notes = notes)
}
