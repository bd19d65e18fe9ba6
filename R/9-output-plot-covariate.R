# Plots of the weights that were learnt from a covariate, and of the p-values along it.

covariate_label <- function(x) as_valid_text(x$covariate_name %||% "Covariate")

# The weights depend only on the covariate's ranks, so the axis shows ranks, labelled with values.
plot_weights <- function(x, ...) {
  rows <- which(!is.na(x$weights))
  rows <- rows[order(x$covariate[rows])]
  covariate <- x$covariate[rows]
  along <- if (is.factor(covariate)) {
    as.integer(covariate)
  } else {
    (rank(covariate) - 0.5) / length(rows)
  }
  style <- open_plot(
    list(
      xlim = if (is.factor(covariate)) c(0.5, nlevels(covariate) + 0.5) else c(0, 1),
      ylim = finite_range(0, 1.15 * x$weights, 1.15),
      xaxt = "n",
      xlab = paste0(covariate_label(x), if (!is.factor(covariate)) ", by rank"),
      kinds = c("line", "rest"),
      ylab = "Weight",
      main = sprintf(
        "%s discoveries, and %s without weights",
        counted(x$n_rejected),
        counted(x$n_unweighted)
      )
    ),
    ...
  )
  if (is.factor(covariate)) {
    draw_axis(style, 1, seq_len(nlevels(covariate)), as_valid_text(levels(covariate)))
  } else if (length(rows) > 0) {
    shares <- seq(0, 1, 0.25)
    draw_axis(
      style,
      1,
      shares,
      vapply(sorted_quantiles(covariate, shares), rounded, "", digits = 2)
    )
  }
  graphics::abline(h = 1, lty = 2, col = style$colours[["rest"]])
  folds <- paste(x$table$fold[rows], if (!is.null(x[["by"]])) x$table[[x$by]][rows])
  shade <- grDevices::adjustcolor(style$colours[["line"]], 0.5)
  for (fold in utils::head(split(seq_along(rows), folds), 200)) {
    fold <- fold[!is.factor(covariate) | !duplicated(along[fold])]
    fold <- spaced_values(fold, 2000)
    graphics::lines(
      along[fold],
      x$weights[rows[fold]],
      type = if (is.factor(covariate)) "p" else "l",
      col = shade,
      pch = style$symbols[["line"]],
      cex = style$size
    )
  }
  add_legend(style, "topleft", c(line = "Each fold", rest = "No weighting"), lty = 1:2)
}

# Up to six ranges of the covariate, or the commonest levels.
covariate_strata <- function(covariate) {
  if (is.factor(covariate)) {
    commonest <- sort(utils::head(order(-tabulate(covariate)), 6))
    return(factor(covariate, levels(covariate)[commonest]))
  }
  ranks <- rank(covariate, ties.method = "min")
  stratum <- factor(ceiling(min(max(length(ranks) %/% 200, 2), 6) * ranks / length(ranks)))
  named <- function(values) paste(unique(vapply(range(values), rounded, "")), collapse = " to ")
  factor(stratum, labels = make.unique(vapply(split(covariate, stratum), named, "")))
}

plot_strata <- function(x, ...) {
  rows <- which(!is.na(x$table$p))
  strata <- split(rows, covariate_strata(x$covariate[rows]))
  old <- graphics::par(
    mfrow = grDevices::n2mfrow(max(length(strata), 1), asp = 1.4),
    mar = c(4, 4, 3.8, 1)
  )
  on.exit(graphics::par(old))
  for (i in seq_along(strata)) {
    title <- list(main = paste(covariate_label(x), as_valid_text(names(strata)[i])))
    own <- list(x$table$p[strata[[i]]], x$table$rejected[strata[[i]]], 1)
    do.call(plot_p_histogram, c(own, list(...), title[!"main" %in% ...names()]), quote = TRUE)
  }
}
