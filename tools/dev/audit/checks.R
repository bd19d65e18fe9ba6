# The checks of the input: how often they doubt a whole family, and how often they miss a cut.

source("tests/testthat/helper-generators.R")

status_of <- function(x, ...) glance(discover(x, ...))$status

# Two-sided p-values of effects with noise that has this correlation, and t statistics on these df.
whole_family <- function(effects, correlation = 0, df = Inf) {
  function(rows) {
    noise <- sqrt(correlation) * rnorm(1) + sqrt(1 - correlation) * rnorm(rows)
    scale <- if (is.finite(df)) sqrt(rchisq(rows, df) / df) else 1
    estimate <- rep_len(effects, rows) + noise
    data.frame(estimate, p = 2 * pt(-abs(estimate / scale), df))
  }
}

whole_families <- list(
  "all null" = whole_family(0),
  "half real" = whole_family(c(3, 0, -3, 0)),
  "all at z = 2" = whole_family(2),
  "all at z = 4" = whole_family(c(4, -4)),
  "null, correlation 0.6" = whole_family(0, 0.6),
  "all at z = 4, correlation 0.6" = whole_family(4, 0.6),
  "all at t = 5, on 10 df" = whole_family(5, df = 10),
  "all at t = 4, on 4 df" = whole_family(4, df = 4)
)

top_of_nulls <- function(rows) cumsum(rexp(rows)) / 2e4

cut_families <- list(
  "top rows of 20,000 nulls" = top_of_nulls,
  "top rows of 20,000, a tenth at z = 3" = function(rows) {
    head(sort(c(top_of_nulls(rows) / 0.9, 2 * pnorm(-abs(rnorm(2000, 3))))), rows)
  },
  "nulls with p <= 0.05" = function(rows) runif(rows, 0, 0.05)
)

# So many runs put twice the level more than four standard errors above it.
check_runs <- 2000

at_sizes <- function(topic, rate, sizes, families, errs, level, ...) {
  for (rows in sizes) {
    local({
      name <- paste(rows, "rows")
      size <- rows
      one_run <- function(family) stats::setNames(errs(family(size)), name)
      looped(topic, rate, families, one_run, level, ...)
    })
  }
}

is_withheld <- function(x) status_of(x) == "withheld"
is_missed <- function(x) !is_withheld(x)
is_plain <- function(x) status_of(x) == "proven"

# The checks ignore the order of the rows, as the tests of the package show.
p_alone <- lapply(whole_families, function(family) function(rows) family(rows)$p)
sizes <- c(6, 10, 20, 50, 100, 1000)
at_sizes("Whole families", "false alarms", sizes, p_alone, is_withheld, 0.01, most = check_runs)
at_sizes(
  "Whole families with estimates",
  "false alarms",
  c(20, 100),
  whole_families[c(4, 6, 7)],
  is_withheld,
  0.01,
  most = check_runs
)
at_sizes("Cut families", "missed", c(20, 50, 100, 1000), cut_families, is_missed, 0.1, most = 1000)
at_sizes(
  "Cut families",
  "plain guarantee",
  c(1, 4, 10),
  cut_families[1:2],
  is_plain,
  0.001,
  most = 1000
)

best_of_many <- list("each the best of 1,000 nulls" = function(rows) rbeta(rows, 1, 1000))
at_sizes("Winners", "missed", c(300, 2000), best_of_many, is_missed, 0.1, most = 1000)
at_sizes("Few winners", "missed", 20, best_of_many, is_missed, 0.1, most = 1000, violation = TRUE)

# Such z-values bunch more than the test allows for.
bunched <- list("all at t = 8, on 2 df" = function(rows) whole_family(8, df = 2)(rows)$p)
at_sizes(
  "Bunched families",
  "false alarms",
  100,
  bunched,
  is_withheld,
  0.01,
  most = check_runs,
  violation = TRUE
)

blind <- list("10 rows of 500, drawn blindly" = handed_tests(z_tests(500)))
looped("Rows of a result", "took its size", blind, level = 0.001, most = 16000, function(table) {
  c(picked = discover(table[sample(500, 10), ])$n != 10)
})

# Each check that rests on a test, on the inputs that it should and should not doubt.
generated <- c(
  lapply(table_generators, function(case) {
    function(bad) discover(if (bad) case$fires() else case$passes())
  }),
  call_generators
)
tested <- names(Filter(function(check) check$basis == "tested", asNamespace("selinf")$checks))
for (code in c(intersect(tested, names(generated)), "filtered")) {
  local({
    code <- code
    errs <- function(bad) stats::setNames(has_fired(generated[[code]](bad), code) != bad, code)
    looped("Each check", "false alarms", list("should pass" = FALSE), errs, 0.01, most = check_runs)
    looped("Each check", "missed", list("should fire" = TRUE), errs, 0.1, most = 300)
  })
}
