# The guarantees that simulate_errors() does not reach, through the functions that users call.

p_of <- function(means) pnorm(-means - rnorm(length(means)))
share <- function(wrong, among, worth = 1) {
  if (any(among)) sum(worth * (wrong & among)) / sum(worth * among) else 0
}
families <- list(
  "complete null" = numeric(8),
  "two tests" = c(4, 0),
  "pi0 near 0" = c(rep(4, 9), 0)
)

looped("weights", "FWER", families, function(means) {
  p <- p_of(means)
  wrong <- function(method) any(p_adjust(p, method, weights = seq_along(p)^2) <= 0.05 & means == 0)
  vapply(c(bonferroni = "bonferroni", holm = "holm"), wrong, 0)
})

looped("weights", "FDR", families, function(means) {
  p <- p_of(means)
  vapply(
    c(BH = "BH", BY = "BY"),
    function(m) share(means == 0, p_adjust(p, m, weights = seq_along(p)^2) <= 0.05),
    0
  )
})

looped("importance", "weighted FDR", families, function(means) {
  worth <- seq_along(means)^2
  c(BH = share(means == 0, p_adjust(p_of(means), "BH", importance = worth) <= 0.05, worth))
})

looped("intervals", "FWER", list("all selected" = 5), function(n) {
  z <- rnorm(n)
  missed <- function(method) with(ci_adjust(z, 1, method), any(lower > 0 | upper < 0))
  vapply(c(bonferroni = "bonferroni", sidak = "sidak"), missed, 0)
})

trials <- c(30, 41, 3, 57, 80, 12)
looped(
  "discrete",
  "FDR",
  list("complete null" = rep(0.5, 6), "pi0 near 0" = c(rep(0.9, 5), 0.5)),
  function(prob) {
    tests <- binomial_tests(rbinom(6, trials, prob), trials, alternative = "greater")
    adjusted <- function(method, ...) {
      share(prob == 0.5, p_discrete_adjust(tests$p, tests$support, method, ...) <= 0.05)
    }
    c(
      vapply(c(DBL = "DBL", HSD = "HSD", AHSD = "AHSD"), adjusted, 0),
      Tarone = adjusted("BH", tarone = 0.05),
      vapply(
        c(HSU = "HSU", AHSU = "AHSU"),
        function(m) share(prob == 0.5, discover(tests, m)$table$rejected),
        0
      )
    )
  }
)

# Each row of a matrix is a run of its own. The hardest null has u - 1 studies with huge effects.
audit("partial conjunction", function() {
  cases <- expand.grid(
    method = c("fisher", "simes", "bonferroni", "stouffer", "weighted", "signed"),
    u = 1:3
  )
  estimate <- mapply(
    function(method, u) {
      z <- matrix(rnorm(4 * 40000, rep(c(9, 0), 40000 * c(u - 1, 5 - u))), ncol = 4)
      mean(
        0.05 >=
          switch(
            method,
            weighted = partial_conjunction(pnorm(-z), u, weights = c(1, 2, 2, 5)),
            signed = partial_conjunction(2 * pnorm(-abs(z)), u, sign = z),
            partial_conjunction(pnorm(-z), u, method)
          )
      )
    },
    as.character(cases$method),
    cases$u
  )
  se <- sqrt(estimate * (1 - estimate) / 40000)
  data.frame(
    method = cases$method,
    setting = paste("u =", cases$u),
    rate = "size",
    level = 0.05,
    estimate = estimate,
    se = se
  )
})

truths <- list("complete null" = numeric(5), "every feature real" = c(1, 1, 2, 2, 1))
looped("replicability", "bounds too high", truths, function(k) {
  u_max <- replicability(matrix(p_of(7 * outer(k, 1:3, ">=")), 5))$u_max
  c(u_max = share(u_max > k, u_max > 0))
})

# Bits say in which study a feature has an effect: 1 in the primary, 2 in the follow-up.
looped(
  "r-values",
  "FDR",
  list("one study only" = rep(0:2, c(16, 2, 2)), mixed = rep(0:3, c(16, 2, 1, 1))),
  function(bits) {
    p1 <- p_of(6 * bits %% 2)
    kept <- p1 < 0.05
    p2 <- p_of(6 * (bits[kept] >= 2))
    fdp <- function(...) share(bits[kept] < 3, r_values(p1[kept], p2, 20, ...) <= 0.05)
    c(plain = fdp(), l00 = fdp(l00 = 0.8), any_primary = fdp(dependence = "any_primary"))
  }
)

looped("r-values", "FDR", list("correlated primary" = 0.7), function(rho) {
  bits <- rep(0:3, c(12, 2, 5, 1))
  p1 <- pnorm(-6 * bits %% 2 - sqrt(rho) * rnorm(1) * c(1, -1) - sqrt(1 - rho) * rnorm(20))
  kept <- p1 < 0.05
  r <- r_values(p1[kept], p_of(6 * (bits[kept] >= 2)), 20, dependence = "any_primary")
  c(any_primary = share(bits[kept] < 3, r <= 0.05))
})

grouped <- list("complete null" = numeric(12), "one effect each" = rep(c(5, 0, 0), 4))
looped("families", "average FDP", grouped, function(means) {
  family <- rep(1:4, each = 3)
  hits <- discover_families(p_of(means), family)$table$rejected
  c(
    families = sum(vapply(1:4, function(f) share(means == 0, hits & family == f), 0)) /
      max(length(unique(family[hits])), 1)
  )
})

parents <- c(NA, NA, rep(1:6, each = 2))
looped(
  "tree",
  "FDR",
  list("complete null" = numeric(14), "null leaves" = rep(c(5, 0), c(6, 8))),
  function(means) {
    c(tree = share(means == 0, discover_tree(p_of(means), parents)$table$rejected))
  },
  level = 2 * 1.44 * 0.05
)

looped(
  "pairwise",
  "FWER",
  list("equal means, unbalanced" = rep(1:4, c(2, 3, 5, 9))),
  function(group) {
    y <- rnorm(length(group))
    vapply(
      c(tukey = "tukey", lsd = "lsd", sidak_sd = "sidak_sd"),
      function(m) any(pairwise_tests(y, group, m)$rejected),
      0
    )
  }
)

for (df in c(Inf, 5)) {
  audit(
    "saBayes, random effects",
    local({
      df <- df
      function() {
        prior <- prior_mixture(prior_laplace(3), prior_normal(0, 3), weights = c(0.7, 0.3))
        effect <- ifelse(
          runif(10 * runs) < 0.7,
          rexp(10 * runs, 3) * sign(rnorm(10 * runs)),
          rnorm(10 * runs, 0, 3)
        )
        table <- data.frame(estimate = effect + rt(10 * runs, df), se = 1, df = df, effect = effect)
        wrong <- function(rows) rows$effect * rows$estimate <= 0
        chosen <- predict(sabayes_rule(prior, table[1, ]), table)
        errors <- list(
          coverage = with(sabayes(chosen, prior), chosen$effect < lower | chosen$effect > upper),
          "rule by statistic" = wrong(chosen),
          "rule by loss" = wrong(predict(sabayes_rule(prior, table[1, ], by = "loss"), table))
        )
        data.frame(
          method = names(errors),
          setting = paste("df", df),
          rate = "risk",
          level = 0.05,
          estimate = sapply(errors, mean),
          se = sapply(errors, function(x) sd(x) / sqrt(length(x)))
        )
      }
    })
  )
}

# Each experiment is repeated until it is selected, drawing anew what the model says is drawn anew.
audit("saBayes, given selection", function() {
  size <- min(2 * runs, 40000)
  prior <- prior_mixture(prior_normal(0, 0.5), prior_normal(0, 3))
  missed <- sapply(c(fixed = "fixed", mixed = "mixed"), function(model) {
    spread <- sample(c(0.5, 3), size, replace = TRUE)
    effect <- rnorm(size, 0, spread)
    estimate <- numeric(size)
    while (length(again <- which(abs(estimate) < 2)) > 0) {
      if (model == "mixed") {
        effect[again] <- rnorm(length(again), 0, spread[again])
      }
      estimate[again] <- rnorm(length(again), effect[again])
    }
    with(
      sabayes(estimate, prior, select_abs(2), se = 1, effect = model),
      effect < lower | effect > upper
    )
  })
  data.frame(
    method = paste(colnames(missed), "effects"),
    setting = "threshold 2",
    rate = "FCR",
    level = 0.05,
    estimate = colMeans(missed),
    se = apply(missed, 2, sd) / sqrt(size)
  )
})
