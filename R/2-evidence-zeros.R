# P-values of exactly 0 survive any correction. That is right for one that has underflowed, and
# wrong for one that was rounded, or counted from permutations. The smallest of the others show
# which.

# No study runs more permutations than this, and its least p-value above 0 is at most so many.
most_draws <- 1e7
most_least_count <- 1000

# The number of draws of which all these p-values are shares, or NULL.
common_draws <- function(positive) {
  draws <- if (length(positive) >= 2) unique(round(seq_len(most_least_count) / positive[1]))
  draws <- draws[draws <= most_draws]
  for (value in positive) {
    draws <- draws[abs(value * draws - round(value * draws)) < 1 / most_draws]
  }
  if (length(draws) > 0) draws[1]
}

# Tools round such shares, so the five least may only be near small multiples of the first. Others
# give each test its own number of draws, and then several long values are 1, 2 or 3 over a count.
looks_counted <- function(positive) {
  least <- utils::head(positive, 10)
  if (length(least) < 5 || least[1] < 1 / most_draws) {
    return(FALSE)
  }
  is_whole <- function(x, relative) abs(x - round(x)) < relative * x
  multiples <- least[1:5] / least[1]
  long <- least[least > 2e-4 & signif(least, 5) != least]
  are_shares <- rowSums(is_whole(outer(1 / long, 1:3), 2e-7)) > 0
  (all(is_whole(multiples, 1e-3)) && multiples[5] < 30) || sum(are_shares) >= 3
}

positive_values <- function(smallest) smallest[smallest > 0 & smallest < 1]

# `hidden` is the largest value that rounds to 0.
found_rounded_zeros <- function(smallest, family) {
  positive <- positive_values(smallest)
  decimals <- if (!is.null(common_draws(positive))) rounding_of(positive)[1]
  if (isTRUE(10^decimals <= most_draws)) list(decimals = decimals, hidden = 0.5 * 10^-decimals)
}

found_counted_zeros <- function(smallest, family) {
  positive <- positive_values(smallest)
  draws <- common_draws(positive)
  if (!is.null(draws) || looks_counted(positive)) list(draws = draws)
}
