# The stepwise procedures and their intervals, through simulate_errors().

simulated <- function(methods, rate, ..., level = 0.05) {
  force(methods)
  force(rate)
  arguments <- list(...)
  function() {
    found <- do.call(simulate_errors, c(list(methods), arguments, reps = 40000))
    setting <- sprintf("n %d, pi0 %.2f, %s %.1f", found$n, found$pi0, found$dependence, found$rho)
    data.frame(
      method = found$method,
      setting = setting,
      rate = rate,
      level = level,
      estimate = found[[rate]],
      se = found[[paste0(rate, "_se")]]
    )
  }
}

table <- adjust_methods()
table <- table[table$method != "fdr" & table$assumption != "no proven guarantee", ]
sizes <- if (short) c(2, 10) else c(1, 2, 10, 60)
for (rate in unique(table$error_rate)) {
  claimed <- function(pattern) {
    table$method[table$error_rate == rate & grepl(pattern, table$assumption)]
  }
  audit(
    "stepwise",
    simulated(claimed(""), rate, n = sizes, pi0 = c(1, 0.5, 0.1), effect = list(1, 5))
  )
  audit(
    "stepwise",
    simulated(
      claimed("any|PRDS"),
      rate,
      n = 20,
      pi0 = c(1, 0.5),
      dependence = c("equicorrelated", "block", "ar1"),
      rho = c(0.3, 0.9)
    )
  )
  audit(
    "stepwise",
    simulated(claimed("any"), rate, n = c(2, 20), pi0 = c(1, 0.5), dependence = "worst_case")
  )
  audit("stepwise", simulated(claimed("any"), rate, n = 4, pi0 = 1, dependence = "ar1", rho = -0.9))
}

two_sided <- function(...) {
  simulated(..., effect = list(0.01, c(1, -2), 4), alternative = "two.sided")
}
audit("direction", two_sided("BH", "directional_FDR", n = c(2, 20), pi0 = 0, level = 0.025))
audit("direction", two_sided("BH", "directional_FDR", n = 20, pi0 = c(1, 0.5)))
audit(
  "default intervals, by selection",
  two_sided(
    c("BH", "none", "sidak", "bonferroni"),
    "FCR",
    n = c(2, 20),
    pi0 = c(1, 0.5, 0)
  )
)
audit(
  "FCR_BY intervals, by selection",
  two_sided(
    c("BY", "STS"),
    "FCR",
    n = 20,
    pi0 = c(1, 0.5),
    dependence = "ar1",
    rho = c(-0.9, 0.9),
    intervals = "FCR_BY"
  )
)

audit(
  "STS under correlation",
  simulated("STS", "FDR", n = 64, pi0 = 0.75, dependence = "equicorrelated", rho = 0.5),
  TRUE
)
audit(
  "BH in the worst case",
  simulated("BH", "FDR", n = 20, pi0 = 1, dependence = "worst_case"),
  TRUE
)
audit(
  "plain intervals after selection",
  simulated("BH", "FCR", n = 100, pi0 = 0.8, effect = 2, intervals = "none"),
  TRUE
)
