skip_if_not_installed("bit64")

# Each holds the same whole numbers.
number_types <- list(
  integer = as.integer,
  integer64 = bit64::as.integer64,
  protected = I,
  labelled = function(x) structure(x, label = "A label", class = "labelled")
)

# Each takes the function that gives its numbers their type.
set.seed(1)
whole <- data.frame(
  estimate = round(rnorm(1200, c(0, 0, 0, 400), 100)),
  se = sample(80:120, 1200, TRUE) + 0,
  df = sample(20:40, 1200, TRUE) + 0,
  depth = rpois(1200, 30) + 0
)
p <- with(whole, 2 * pt(-abs(estimate / se), df))
counts <- matrix(rpois(240, 9) + 0, 20)
typed_table <- function(type, table = whole) new_table(lapply(table, type))
numeric_calls <- list(
  table = function(type) discover(typed_table(type))$table[1:8],
  recovered = function(type) discover(cbind(typed_table(type, whole[1:2]), p))$table,
  statistic = function(type) discover(typed_table(type, list(z = round(whole$estimate / 99))))$p,
  logs = function(type) discover(type(round(-log10(p))), scale = "neg_log10")$p_adjusted,
  n = function(type) discover(p, n = type(5000))$p_adjusted,
  weights = function(type) discover(p, weights = type(whole$depth))$p_adjusted,
  covariate = function(type) discover(p, covariate = type(whole$depth))$p_adjusted,
  column = function(type) discover(typed_table(type), covariate = "depth")$p_adjusted,
  by = function(type) discover(p, by = type(whole$depth %% 3))$p_adjusted,
  families = function(type) discover_families(p, type(whole$depth))$rejected,
  ids = function(type) {
    hits <- discover(typed_table(type, cbind(whole, id = 1e5 * 1:1200)))
    augment(confint(hits, "400000"), data.frame(id = 1e5 * 1200:1))$lower
  },
  tree = function(type) discover_tree(p[1:7] / 100, type(c(NA, 1, 1, 2, 2, 3, 3)))$rejected,
  set = function(type) true_discoveries(p, type(4 * 1:50))$true,
  terms = function(type) discover(lm(mpg ~ wt + hp, mtcars), terms = type(3))$p,
  intervals = function(type) {
    with(typed_table(type), ci_adjust(estimate, se, df = df, selected = type(c(4, 8))))$upper
  },
  posteriors = function(type) sabayes(typed_table(type)[1:5, ], prior_normal(sd = type(300)))$mean,
  limits = function(type) se_from_ci(type(whole$df), type(whole$se)),
  threshold = function(type) predict(select_abs(type(3)), typed_table(type))$id,
  matrix = function(type) row_tests(typed_table(type, as.data.frame(counts)), gl(2, 6))$p,
  design = function(type) {
    age <- typed_table(type, list(age = whole$depth[1:12]))
    row_tests(counts, type(rep(1:2, 6) + 0), block = type(rep(1:3, 4) + 0), covariates = age)$p
  },
  fisher = function(type) fisher_tests(typed_table(type, as.data.frame(counts[, 1:4])))$p,
  binomial = function(type) binomial_tests(type(counts[, 1]), type(counts[, 1] + counts[, 2]))$p,
  pairs = function(type) pairwise_tests(type(whole$estimate), rep(1:4, 300))$p,
  studies = function(type) {
    study <- cbind(whole, id = 1e5 * 1:1200)
    align_studies(list(typed_table(type, study), study[1200:1, ]))[c("p", "estimate")]
  }
)

test_that("no result depends on the type that holds its numbers", {
  for (call in names(numeric_calls)) {
    expected <- numeric_calls[[call]](identity)
    for (type in names(number_types)) {
      actual <- numeric_calls[[call]](number_types[[type]])
      expect_equal(actual, expected, ignore_attr = TRUE, label = paste(call, "as", type))
    }
  }
})
