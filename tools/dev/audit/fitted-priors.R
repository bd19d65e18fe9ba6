# Every fitted prior from 10 rows up, a common mean from 3, and the intervals of winners.

small_families <- list(
  "N(0, 2^2)" = function(rows) rnorm(rows, 0, 2),
  sparse = function(rows) rnorm(rows, 0, 3) * (runif(rows) < 0.2),
  "t on 3 df" = function(rows) rt(rows, 3),
  bimodal = function(rows) rnorm(rows, sample(c(-2.5, 2.5), rows, TRUE), 0.3),
  "N(2, 0.5^2)" = function(rows) rnorm(rows, 2, 0.5)
)

estimates_of <- function(truth, se = 1, df = Inf) {
  tests <- data.frame(estimate = truth + se * rt(length(truth), df), se, df, truth)
  cbind(tests, p = 2 * pt(-abs(tests$estimate / se), df))
}

unequal_se <- function(rows) exp(runif(rows, log(0.4), log(2.5)))

is_outside <- function(truth, found) truth < found$lower | truth > found$upper

# Each measure is a count and the total of which it is a share.
coverage_counts <- function(tests, found) {
  missed <- is_outside(tests$truth, found)
  selected <- p.adjust(tests$p, "BH") <= 0.05
  cbind(
    "discoveries missed" = c(sum(missed[selected]), sum(selected)),
    "largest missed" = c(missed[which.max(abs(tests$estimate))], 1)
  )
}

decision_counts <- function(tests, found) {
  is_wrong <- tests$truth * tests$estimate <= 0
  sure <- found$s_value <= 0.05
  rule <- tryCatch(sabayes_rule(attr(found, "prior"), 1), selinf_error = function(none) NULL)
  chosen <- abs(tests$estimate) >= c(rule$threshold, Inf)[1]
  # A plan costs more than a posterior, so it is made for a few discoveries, picked blindly.
  planned <- head(which(p.adjust(tests$p, "BH") <= 0.05), 5)
  power <- pnorm(sign(tests$estimate) * tests$truth - qnorm(0.975))[planned]
  cbind(
    "wrong signs at s <= 0.05" = c(sum((tests$truth * found$mean <= 0)[sure]), sum(sure)),
    "risk of a rule" = c(sum(is_wrong[chosen]), sum(chosen)),
    "power overstated" = c(sum(plan_follow_up(found[planned, ])$power - power), length(planned))
  )
}

# "About 95%" is held to 0.93, and for the largest estimate to 0.90.
fitted_levels <- c(
  "discoveries missed" = 0.07,
  "largest missed" = 0.1,
  "wrong signs at s <= 0.05" = 0.07,
  "risk of a rule" = 0.07,
  "power overstated" = 0.05
)

# Pools the counts of `one_run` in each of the `families`. `judged(rate, family)` gives FALSE for a
# rate that is promised, TRUE for a known violation, and NA where nothing is promised.
audit_counts <- function(topic, method, families, times, one_run, judged) {
  force(list(topic, method, times, one_run, judged))
  lapply(names(families), function(name) {
    audit(topic, violation = NULL, function() {
      counts <- replicate(ceiling(times / if (short) 10 else 1), one_run(families[[name]]))
      ratios <- t(apply(counts, 2, function(pair) pooled_ratio(pair[1, ], pair[2, ])))
      rate <- rownames(ratios)
      rows <- data.frame(method, setting = name, rate, level = fitted_levels[rate], ratios)
      cbind(rows, violation = judged(rate, name))[is.finite(rows$estimate), ]
    })
  })
}

# An estimate beyond a narrow mode is shrunk too little, since no component is as narrow as the
# mode.
for_coverage <- function(rate, family) {
  ifelse(rate == "largest missed" & family == "bimodal", NA, FALSE)
}

for (rows in c(10, 30, 100, 300, 1000)) {
  local({
    rows <- rows
    times <- max(3e4 / rows, 600) / (1 + (rows >= 1000))
    topic <- "Adaptive prior, few rows"
    with_prior <- function(label, times, make) {
      one_run <- function(family) {
        tests <- make(family(rows))
        coverage_counts(tests, sabayes(tests[c("estimate", "se", "df")], "adaptive"))
      }
      method <- paste0(rows, " rows", label)
      audit_counts(topic, method, small_families, times, one_run, for_coverage)
    }
    with_prior("", times / 2, estimates_of)
    if (rows %in% c(10, 100)) {
      with_prior(", unequal se", times / 3, function(truth) estimates_of(truth, unequal_se(rows)))
      with_prior(", t on 12 df", times / 3, function(truth) estimates_of(truth, 1, 12))
    }
  })
}

# Each group is from another family, and the last has the family that is named.
audit_counts(
  "Adaptive prior, few rows",
  "3 groups of 20 rows",
  small_families[c(2, 3, 5)],
  300,
  function(family) {
    tests <- estimates_of(c(small_families[[1]](20), numeric(20), family(20)))
    found <- sabayes(discover(tests, by = rep(1:3, each = 20)), "adaptive")
    cbind("discoveries missed" = c(sum(is_outside(tests$truth[found$id], found)), nrow(found)))
  },
  for_coverage
)

rare_effects <- list("30 real" = function(rows) c(rnorm(30, 0, 4), numeric(rows - 30)))
audit_counts(
  "Adaptive prior, few rows",
  "20,000 rows",
  rare_effects,
  200,
  function(family) {
    tests <- estimates_of(family(2e4))
    coverage_counts(tests, sabayes(tests, fit_prior(tests, "adaptive")))
  },
  for_coverage
)

# A prior promises nothing of effects that it cannot describe, so each is tried on those that it
# can.
laplace_effects <- list(Laplace = function(rows) rexp(rows, 0.7) - rexp(rows, 0.7))
fitted_priors <- list(
  "adaptive" = list(small_families, "adaptive"),
  "adaptive, normal" = list(small_families[1:3], "adaptive", shape = "normal"),
  "adaptive, uniform" = list(small_families[1:3], "adaptive", shape = "uniform"),
  "adaptive, halfuniform" = list(small_families[1:3], "adaptive", shape = "halfuniform"),
  "laplace_mixture" = list(laplace_effects, "laplace_mixture"),
  "laplace" = list(laplace_effects, "laplace"),
  "normal_mixture" = list(small_families[1], "normal_mixture"),
  "t" = list(small_families[3], "t"),
  "common_mean" = list(small_families[c(1, 5)], "common_mean")
)

for (name in names(fitted_priors)) {
  for (rows in c(10, 100, 1000)) {
    local({
      rows <- rows
      settings <- fitted_priors[[name]][-1]
      is_uniform <- endsWith(name, "uniform")
      allows_for_fit <- name %in% c("adaptive", "common_mean")
      one_run <- function(family) {
        tests <- estimates_of(family(rows))
        found <- sabayes(tests, do.call(fit_prior, c(list(tests), settings)))
        cbind(if (!allows_for_fit) coverage_counts(tests, found), decision_counts(tests, found))
      }
      audit_counts(
        "Each fitted prior",
        sprintf("%s, %d rows", name, rows),
        fitted_priors[[name]][[1]],
        c(200, 100, 60)[log10(rows)],
        one_run,
        function(rate, family) {
          is_cut_short <- is_uniform & endsWith(rate, "missed")
          ifelse(rows < 1000 | is_cut_short, NA, FALSE)
        }
      )
    })
  }
}

spreads <- lapply(c(0, 0.5, 1, 2, 5), function(spread) function(rows) rnorm(rows, 2, spread))
names(spreads) <- paste("spread", c(0, 0.5, 1, 2, 5))
for (rows in c(3, 10, 30, 100)) {
  local({
    rows <- rows
    one_run <- function(family) {
      tests <- estimates_of(family(rows), unequal_se(rows))
      coverage_counts(tests, sabayes(tests$estimate, "common_mean", se = tests$se))
    }
    audit_counts("Common mean", paste(rows, "rows"), spreads, 600, one_run, for_coverage)
  })
}

races <- list(
  "ten equal" = numeric(10),
  "two ahead of eight" = rep(c(2, 0), c(2, 8)),
  "a clear winner" = c(6, numeric(9)),
  "a hundred, evenly spread" = seq(0, 3, length.out = 100)
)
looped("Winners' intervals", "missed", races, most = 3000, function(truth) {
  se <- rep_len(c(1, 0.7, 1.4), length(truth))
  estimate <- rnorm(length(truth), truth, se)
  missed <- function(method, k) {
    found <- ci_adjust(estimate, se, method, selection = select_top(k))
    mean(is_outside(truth[found$id], found))
  }
  c(hybrid = missed("hybrid", 1), "hybrid, 3 winners" = missed("hybrid", 3), FCR = missed("FCR", 1))
})
