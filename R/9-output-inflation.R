# How far the bulk of the p-values lies from the null.

inflation_of <- function(x) {
  x <- as_variants(x)
  facts <- facts_of(x)
  present <- sum(x[["p_counts"]]$count %||% count_present(x$table$p))
  # For a null feature, the p-value of a replication test is far from uniform, and so is that of a
  # test against a margin.
  has_margin <- !is.null(facts$doubts[["margin"]]) || tool_of(facts)$margin
  is_uniform <- !method_of(x)$filters && !has_margin
  if (present < max(1000, x$n) || facts$size_basis == "bound" || !is_uniform) {
    return(NA_real_)
  }
  middle <- c(floor((present + 1) / 2), ceiling((present + 1) / 2))
  log_p <- if (is.null(x[["p_counts"]])) {
    smallest_log_p(x$table, middle)
  } else {
    log(counted_quantiles(x$p_counts, middle))
  }
  mean(stats::qchisq(log_p, 1, lower.tail = FALSE, log.p = TRUE)) / stats::qchisq(0.5, 1)
}

inflation_text <- function(inflation) {
  if (!isTRUE(inflation >= 0)) {
    return(NULL)
  }
  meaning <- if (inflation > 1.05) {
    "Many real effects raise it, and so do confounding and batch effects. It cannot tell which."
  } else if (inflation < 0.95) {
    "Below 1, the tests may be conservative, as those on small counts are, or strongly correlated."
  } else {
    "Near 1, most tests behave as nulls should. Real effects or confounding would raise it."
  }
  paste(sprintf("Inflation: %.3f.", inflation), meaning)
}

# The logs of the p-values at some ranks, without working out the logs of all.
smallest_log_p <- function(table, ranks) {
  log_p <- log(order_statistics(table$p, ranks))
  tiny <- sort(table$log_p[tiny_rows(table$p)])
  replace(log_p, ranks <= length(tiny), tiny[ranks[ranks <= length(tiny)]])
}

# The p-values at some ranks, from the counts of discover_shards(), spread evenly within each bin.
counted_quantiles <- function(counts, ranks) {
  before <- cumsum(counts$count) - counts$count
  bin <- findInterval(ranks, before, left.open = TRUE)
  lower <- counts$lower[bin]
  width <- 2^floor(log2(pmax(lower, 2^-128))) / 16
  pmin(lower + width * (ranks - before[bin] - 0.5) / counts$count[bin], 1)
}
