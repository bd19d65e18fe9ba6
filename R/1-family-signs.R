# Signs that the p-values are not what the procedures assume.

# Most families have no zero, and their least value is the quickest way to see that.
has_zeros <- function(table) {
  !isTRUE(extent_of(table[["p"]])$least > 0) && length(zero_rows(table)) > 0
}

# The number of draws of which all the p-values are shares, or NULL.
common_draws <- function(table) {
  positive <- table$p[spaced_rows(length(table$p), 1e5)]
  positive <- positive[which(positive > 0 & positive < 1)]
  if (length(positive) < 2) {
    return(NULL)
  }
  draws <- unique(round(seq_len(1000) / min(positive)))
  draws <- draws[draws <= 1e7]
  for (value in unique(utils::head(positive, 500))) {
    draws <- draws[abs(value * draws - round(value * draws)) < 1e-7]
  }
  if (length(draws) > 0) draws[1]
}

# Whether the smallest positive p-values are counts of a few permutations.
# Tools round those shares, and some give each test its own number of permutations.
looks_counted <- function(table) {
  positive <- table$p[spaced_rows(length(table$p), 1e5)]
  least <- utils::head(sort(unique(positive[which(positive > 0)])), 10)
  if (length(least) < 5 || least[1] < 1e-7) {
    return(FALSE)
  }
  is_whole <- function(x, relative) abs(x - round(x)) < relative * x
  multiples <- least[1:5] / least[1]
  long <- least[least > 2e-4 & signif(least, 5) != least]
  are_shares <- rowSums(is_whole(outer(1 / long, 1:3), 2e-7)) > 0
  (all(is_whole(multiples, 1e-3)) && multiples[5] < 30) || sum(are_shares) >= 3
}

permutation_remedy <-
  "With b of B permutations as extreme, use (b + 1) / (B + 1). Do not round p-values."

# A zero survives any correction. One that was rounded is harmless if what it hides would too.
with_zeros_checked <- function(family, cutoff = NA) {
  if (!has_zeros(family$table)) {
    return(family)
  }
  draws <- common_draws(family$table)
  if (is.null(draws) && looks_counted(family$table)) {
    reason <- "Some p-values are exactly 0, and the others look like shares of permutations."
    return(with_doubt(family, "zero_p_values", "procedure", reason, permutation_remedy))
  }
  if (is.null(draws)) {
    return(family)
  }
  decimals <- family$facts$written[["p"]][1]
  if (is.null(family$table[["estimate"]]) || !isTRUE(10^decimals %% draws == 0)) {
    reason <- sprintf(
      "Some p-values are exactly 0, and the others are multiples of 1/%s.",
      counted(draws)
    )
    return(with_doubt(family, "zero_p_values", "procedure", reason, permutation_remedy))
  }
  if (isTRUE(cutoff >= 0.5 * 10^-decimals)) {
    return(family)
  }
  reason <- sprintf(
    "The p-values are rounded to %.0f decimals, and a zero survives any correction.",
    decimals
  )
  with_doubt(
    family,
    "zero_p_values",
    "procedure",
    reason,
    "Use p-values with their significant digits."
  )
}

is_symmetric <- function(x) {
  if (!is.matrix(x) || nrow(x) != ncol(x) || nrow(x) < 2) {
    return(FALSE)
  }
  # One row settles it for nearly every other matrix.
  if (!isTRUE(all.equal(unname(x[1, -1]), unname(x[-1, 1])))) {
    return(FALSE)
  }
  below <- lower.tri(x)
  !all(is.na(x[below])) && isTRUE(all.equal(x[below], t(x)[below]))
}

with_symmetry_checked <- function(family, x) {
  if (!is_symmetric(x)) {
    return(family)
  }
  remedy <- c(
    "Use `x[lower.tri(x)]`.",
    if (isTRUE(all(diag(x) == 1))) "If these are correlations, pass their p-values instead."
  )
  reason <- "The matrix is symmetric, so it counts each test twice."
  with_doubt(family, "symmetric", character(), reason, remedy)
}

# Rescaling to mean 1 over rows that were picked by p makes each weight depend on the other
# p-values.
with_rescaling_checked <- function(family, procedure) {
  if (!isTRUE(procedure$rescale) || length(unique(stats::na.omit(procedure$weights))) < 2) {
    return(family)
  }
  sketch <- sketch_of(family$table)
  size <- procedure[["n"]] %||% sketch$size
  signs <- c(
    family$facts$size_basis != "stated",
    sketch$largest <= 0.1 & size > 2 * sketch$size,
    !is.null(selection_signs(sketch))
  )
  if (size <= sketch$size || !any(signs)) {
    return(family)
  }
  reason <- "The weights were rescaled over rows that look picked by their p-values."
  remedy <- "Scale them to mean 1 over the whole family, and give `rescale = FALSE`."
  with_doubt(family, "rescaled_weights", "procedure", reason, remedy)
}
