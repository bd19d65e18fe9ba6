# Compares the accuracy of sabayes(hits, "adaptive") with ashr's, and writes bench/effects.csv. Run
# by `make accuracy`. The split study needs the sda package, for the prostate arrays.

source("bench/effect-families.R")

ash_means <- function(tests, shape) {
  df <- if (!is.null(tests[["df"]])) median(tests$df)
  ashr::get_pm(ashr::ash(tests$estimate, tests$se, mixcompdist = shape, df = df))
}

# The sums, over the `rows` that were selected, of what is averaged over the runs.
sums_among <- function(tests, rows, ours) {
  truth <- tests$truth[rows]
  error <- function(values) sum((values - truth)^2)
  c(
    selected = length(rows),
    raw = error(tests$estimate[rows]),
    selinf = error(ours$mean),
    uniform = error(ash_means(tests, "uniform")[rows]),
    halfuniform = error(ash_means(tests, "halfuniform")[rows]),
    covered = sum(ours$lower <= truth & truth <= ours$upper),
    wrong_signs = sum(sign(truth) != sign(tests$estimate[rows])),
    claimed = sum(ours$prob_wrong_sign)
  )
}

simulated_sums <- function(seed, family) {
  set.seed(seed)
  tests <- family()
  hits <- selinf::discover(tests)
  sums_among(tests, which(hits$table$rejected), selinf::sabayes(hits, "adaptive"))
}

# One half of the samples selects and estimates, and the other half stands in for the truth.
split_sums <- function(seed, study) {
  set.seed(seed)
  halves <- ave(seq_along(study$y), study$y, FUN = function(i) sample(seq_along(i) %% 2))
  tested <- function(half) selinf::row_tests(t(study$x[halves == half, ]), study$y[halves == half])
  tests <- tested(0)
  tests$truth <- tested(1)$estimate
  rows <- which(tests$p <= 0.005)
  sums <- sums_among(tests, rows, selinf::sabayes(tests, "adaptive")[rows, ])
  replace(sums, c("covered", "wrong_signs", "claimed"), NA)
}

pooled <- function(name, seeds, sums_of, input) {
  sums <- Reduce(`+`, parallel::mclapply(seeds, sums_of, input, mc.cores = 2))
  errors <- sums[c("selinf", "uniform", "halfuniform")] / sums[["raw"]]
  shares <- sums[c("covered", "wrong_signs", "claimed")] / sums[["selected"]]
  figures <- c(selected = sums[["selected"]] / length(seeds), errors, shares)
  print(data.frame(family = name, t(signif(figures, 4))))
}

options(selinf.progress = FALSE, selinf.threads = 1)
rows <- Map(pooled, names(effect_families), list(1:6), list(simulated_sums), effect_families)
data("singh2002", package = "sda")
rows <- c(rows, list(pooled("Prostate, split", 1:8, split_sums, singh2002)))
write.csv(do.call(rbind, rows), "bench/effects.csv", row.names = FALSE)
