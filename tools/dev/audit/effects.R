# Effect sizes under a fitted prior, and conditional intervals.

source("bench/effect-families.R")

rule_counts <- function(prior, tests) {
  chosen <- predict(sabayes_rule(prior, tests), tests)
  c(false = sum(chosen$truth * chosen$estimate <= 0), chosen = nrow(chosen))
}

fitted_counts <- function(tests) {
  hits <- discover(tests)
  prior <- fit_prior(hits, "adaptive")
  truth <- tests$truth[which(hits$table$rejected)]
  misses <- function(found) sum(truth < found$lower | truth > found$upper)
  found <- sabayes(hits, prior)
  c(
    selected = length(truth),
    missed = misses(found),
    missed_alone = misses(sabayes(discover_shards(list(tests), identity), "adaptive")),
    wrong = sum(truth * found$estimate <= 0),
    claimed = sum(found$prob_wrong_sign),
    rule_counts(prior, tests)
  )
}

# A fitted prior promises only about its level. That is taken to mean at most 0.07 for 0.05.
invisible(lapply(names(effect_families), function(name) {
  audit("Adaptive prior, fitted", function() {
    counts <- replicate(if (short) 3 else 12, fitted_counts(effect_families[[name]]()))
    ratio <- function(count, total) pooled_ratio(counts[count, ], counts[total, ])
    data.frame(
      method = c("intervals", "intervals, from the selected alone", "signs", "rule by statistic"),
      setting = name,
      rate = c("missed", "missed", "wrong over claimed", "risk"),
      level = c(0.07, 0.07, 0.07 / 0.05, 0.07),
      rbind(
        ratio("missed", "selected"),
        ratio("missed_alone", "selected"),
        ratio("wrong", "claimed"),
        ratio("false", "chosen")
      )
    )
  })
}))

audit("A rule from a prior with no point mass, on true zeros", violation = TRUE, function() {
  one_run <- function(tests) rule_counts(fit_prior(tests, "normal_mixture"), tests)
  counts <- replicate(8, one_run(effect_families$`GWAS, bimodal`()))
  risk <- pooled_ratio(counts["false", ], counts["chosen", ])
  data.frame(method = "rule", setting = "GWAS, bimodal", rate = "risk", level = 0.07, t(risk))
})

# Draws from the normal around `effect`, given that it is at most `lower` or at least `upper`.
selected_normals <- function(count, effect, lower, upper) {
  tails <- pnorm(c(lower - effect, effect - upper))
  side <- sample(2, count, replace = TRUE, prob = tails)
  effect + c(1, -1)[side] * qnorm(runif(count) * tails[side])
}

audit("Conditional intervals", function() {
  cases <- expand.grid(effect = c(0, 0.3, 1, 3, 5, 8), limit = c(2, 5.45), sides = 1:2)
  missed <- function(effect, limit, sides) {
    lower <- c(-Inf, -limit)[sides]
    z <- selected_normals(runs, effect, lower, limit)
    found <- ci_adjust(z, 1, "conditional", selection = select_outside(lower, limit))
    mean(effect < found$lower | effect > found$upper)
  }
  data.frame(
    method = c("one-sided", "two-sided")[cases$sides],
    setting = sprintf("effect %g, threshold %g", cases$effect, cases$limit),
    rate = "missed",
    level = 0.05,
    estimate = do.call(mapply, c(missed, cases)),
    se = sqrt(0.05 * 0.95 / runs)
  )
})

audit("Conditional intervals", function() {
  effects <- rep(c(0, 1, 3, 5), c(700, 100, 100, 100))
  one_run <- function() {
    hits <- discover(data.frame(estimate = rnorm(1000, effects), se = 1))
    found <- confint(hits, method = "conditional")
    truth <- effects[found$id]
    group <- factor(truth, unique(effects))
    rbind(table(group[truth < found$lower | truth > found$upper]), table(group))
  }
  counts <- replicate(runs / 10, one_run())
  ratios <- apply(counts, 2, function(of_effect) pooled_ratio(of_effect[1, ], of_effect[2, ]))
  setting <- paste("effect", unique(effects))
  data.frame(method = "after BH", setting, rate = "missed", level = 0.05, t(ratios))
})
