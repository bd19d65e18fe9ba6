# Tests that are accurate at 0.05 can be far off at 0.05 / m, where a large family needs them. With
# groups of unequal size, this works out how often a null row would really get such a p-value.

with_approximation_checked <- function(family, x, samples, test, se_unscaled) {
  if (count_present(family$table$p) < 2 || is_surely_balanced(x, samples, se_unscaled)) {
    return(family)
  }
  tested <- which(!is.na(family$table$p))
  level <- 0.05 / length(tested)
  # Fewer rows are probed where each is long.
  probed <- spaced_values(tested, min(max(6e5 %/% ncol(x), 12), 60))
  probe <- unname(as.matrix(read_rows(x, probed)))
  groups <- lapply(seq_len(nrow(probe)), function(row) {
    values <- probe[row, ]
    lapply(samples, function(columns) values[columns[!is.na(values[columns])]])
  })
  sizes <- if (test$pools) {
    vapply(groups, tied_row_size, 0, level, test$ranks)
  } else {
    designs <- lapply(groups, lengths)
    vapply(unique(designs), welch_size, 0, level)[match(designs, unique(designs))]
  }
  # One odd row among those probed must not decide it.
  excess <- mean(pmin(sizes, sort(sizes, decreasing = TRUE)[min(3, length(sizes))])) / level
  if (excess <= if (test$pools) 3 else 2) {
    return(family)
  }
  with_doubt(
    family,
    "approximation",
    sizes = as.character(lengths(samples)),
    has_ties = test$pools,
    level = signif(level, 2),
    excess = signif(excess, 1)
  )
}

# Missing values can unbalance a row. They raise its `se_unscaled`, where the test has one.
# Otherwise only a plain matrix is quick to search for them.
is_surely_balanced <- function(x, samples, se_unscaled) {
  sizes <- lengths(samples)
  unscaled <- extent_of(se_unscaled)
  has_all <- unscaled$present > 0 && unscaled$greatest <= sqrt(2 / sizes[1])
  sizes[1] == sizes[2] && (has_all || (is.matrix(x) && !anyNA(x)))
}

# The true size of Welch's test on normal data with equal variances. Given the first group's share
# of the sum of squares, Welch's statistic is a multiple of the pooled t statistic, which is
# independent of that share.
welch_size <- function(sizes, level) {
  df <- sizes - 1
  logits <- seq(-30, 30, by = 0.05)
  share <- stats::plogis(logits)
  weight <- stats::dbeta(share, df[1] / 2, df[2] / 2) * stats::dlogis(logits)
  first <- share / (df[1] * sizes[1])
  second <- (1 - share) / (df[2] * sizes[2])
  used <- which(weight > 1e-6 * level * max(weight))
  welch_df <- ((first + second)^2 / (first^2 / df[1] + second^2 / df[2]))[used]
  stretch <- sqrt((first + second) * sum(df) / sum(1 / sizes))[used]
  critical <- stats::qt(level / 2, welch_df, lower.tail = FALSE) * stretch
  sum(weight[used] * 2 * stats::pt(-critical, sum(df))) / sum(weight)
}

# The share of a row's relabellings that the t or the rank test would reject. Only ties make it far
# larger than the level, and only in unequal groups.
tied_row_size <- function(groups, level, ranks) {
  values <- unlist(groups, use.names = FALSE)
  total <- as.double(length(values))
  smaller <- min(lengths(groups))
  runs <- rle(sort(values[values != 0], method = "radix"))
  in_order <- order(c(runs$values, 0))
  counts <- c(runs$lengths, total - sum(runs$lengths))[in_order]
  if (2 * smaller == total || max(counts) < total / 2) {
    return(0)
  }
  scores <- if (ranks) cumsum(counts) - counts / 2 else c(runs$values, 0)[in_order]
  scores <- scores - sum(counts * scores) / total
  scores <- scores / sqrt(sum(counts * scores^2) / (total - 1))
  critical <- if (ranks) {
    stats::qnorm(level / 2, lower.tail = FALSE)
  } else {
    t <- stats::qt(level / 2, total - 2, lower.tail = FALSE)
    sqrt((total - 1) * t^2 / (total - 2 + t^2))
  }
  limit <- critical * sqrt(smaller * (total - smaller) / total)
  sample_sum_tail(scores, counts, smaller, limit) +
    sample_sum_tail(-rev(scores), rev(counts), smaller, limit)
}

# The chance that `size` of the scores, drawn without replacement, sum to `limit` or more, from the
# signed root of the double saddlepoint approximation (Skovgaard 1987).
# The `distinct` scores increase, and each occurs `counts` times.
sample_sum_tail <- function(distinct, counts, size, limit) {
  larger <- sum(counts) - cumsum(counts)
  if (!isTRUE(sum(distinct * pmin(pmax(size - larger, 0), counts)) > limit)) {
    return(0)
  }
  share <- size / sum(counts)
  tilted_logits <- function(tilt) stats::qlogis(share) + tilt[1] + tilt[2] * distinct
  exponent <- function(tilt) {
    cumulants <- log1p(-share) - stats::plogis(-tilted_logits(tilt), log.p = TRUE)
    sum(counts * cumulants) - sum(tilt * c(size, limit))
  }
  slope <- function(tilt) {
    drawn <- counts * stats::plogis(tilted_logits(tilt))
    c(sum(drawn) - size, sum(drawn * distinct) - limit)
  }
  least <- stats::optim(c(0, 0), exponent, slope, method = "BFGS")$value
  stats::pnorm(-sqrt(max(-2 * least, 0)))
}
