# P-values of exactly 0 survive any correction. That is right for one that has underflowed, and
# wrong for one that was rounded, or counted from permutations. The smallest positive p-values show
# which kind the zeros are.

# No study runs more permutations than this, and its smallest positive p-value counts at most
# `most_least_count` of them.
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

# Tools round such shares, so the five smallest need only be within this relative slack of multiples
# of the first. Those multiples must be below `most_multiple`.
rounded_multiple_slack <- 1e-3
most_multiple <- 30

# Other tools give each test its own number of draws. That is detected if three of the ten smallest
# p-values exceed `least_own_draws_p`, and equal 1, 2 or 3 over a whole number within this relative
# slack.
own_draws_slack <- 2e-7
least_own_draws_p <- 2e-4

# Of 100,000 simulated families of 10,000 uniform p-values, one was mistaken for permutation
# p-values.
looks_counted <- function(positive) {
  least <- utils::head(positive, 10)
  if (length(least) < 5 || least[1] < 1 / most_draws) {
    return(FALSE)
  }
  is_whole <- function(x, slack) abs(x - round(x)) < slack * x
  multiples <- least[1:5] / least[1]
  long <- least[least > least_own_draws_p & signif(least, 5) != least]
  are_shares <- rowSums(is_whole(outer(1 / long, 1:3), own_draws_slack)) > 0
  (all(is_whole(multiples, rounded_multiple_slack)) && multiples[5] < most_multiple) ||
    sum(are_shares) >= 3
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
