# What is fixed before the data: graphs of hypotheses, and the size of a study.

# Two doses against one control, on two endpoints that are correlated at 0.6.
dose_correlation <- (0.6 + diag(0.4, 2)) %x% (0.5 + diag(0.5, 2))
dose_edges <- rbind(c(0, 0.5, 0.5, 0), c(0.5, 0, 0, 0.5), c(0, 1, 0, 0), c(1, 0, 0, 0))
dose_effects <- list(
  "complete null" = numeric(4),
  "primaries real" = c(4, 4, 0, 0),
  "one null" = c(4, 4, 4, 0),
  "all real" = rep(3, 4)
)

looped("Graphs", "FWER", dose_effects, most = 2000, function(truth) {
  table <- data.frame(estimate = truth + c(rnorm(4) %*% chol(dose_correlation)), se = 1)
  tested <- function(...) {
    discover_graph(table, c(0.5, 0.5, 0, 0), dose_edges, alternative = "greater", ...)
  }
  is_wrong <- function(found) any(found$rejected & truth == 0)
  plain <- tested()
  c(
    bonferroni = is_wrong(plain),
    bounds = any(confint(plain)$lower > truth),
    simes = is_wrong(tested(test = "simes")),
    mvt = is_wrong(tested(test = "mvt", vcov = dose_correlation))
  )
})

# How far BH's power on simulated t tests is from the plan's, in each of some `settings`.
power_gaps <- function(settings) {
  function() {
    gap <- function(n, real, effect, power) {
      plan <- plan_study(n, 1 - real / n, effect, power = power)
      df <- 2 * plan$size - 2
      found <- replicate(if (short) 100 else 1000, {
        t <- c(rt(real, df, effect * sqrt(plan$size / 2)), rt(n - real, df))
        mean(p_adjust(2 * pt(-abs(t), df), "BH")[seq_len(real)] <= 0.05)
      })
      c(estimate = abs(mean(found) - plan$power), se = sd(found) / sqrt(length(found)))
    }
    setting <- do.call(sprintf, c("%2$d of %1$d real, effect %3$g, power %4$g", unname(settings)))
    gaps <- t(do.call(mapply, c(gap, settings)))
    data.frame(method = "BH", setting, rate = "gap in power", level = 0.02, gaps)
  }
}

planned <- function(n, real) {
  expand.grid(n = n, real = real, effect = c(0.5, 2), power = c(0.3, 0.8))
}

audit("Planned power", power_gaps(planned(c(1000, 10000), c(100, 500))))
audit(
  "Planned power with few real effects",
  power_gaps(planned(1000, c(5, 20, 50))),
  violation = NA
)

audit("Forecast from a third of the ALL study", violation = NA, function() {
  study <- new.env()
  data("ALL", package = "ALL", envir = study)
  patients <- Biobase::pData(study$ALL)
  kept <- which(
    startsWith(as.character(patients$BT), "B") & patients$mol.biol %in% c("BCR/ABL", "NEG")
  )
  fusion <- factor(patients$mol.biol[kept])
  values <- Biobase::exprs(study$ALL)[, kept]
  found <- function(at) discover(row_tests(values[, at], fusion[at]))
  ratios <- replicate(if (short) 5 else 50, {
    at <- unlist(lapply(split(seq_along(kept), fusion), function(own) {
      sample(own, round(length(own) / 3))
    }))
    plan_study(found(at), size = length(kept) / length(at))$discoveries /
      found(seq_along(kept))$n_rejected
  })
  shares <- c("10th percentile" = 0.1, median = 0.5, "90th percentile" = 0.9)
  estimate <- quantile(ratios, shares, names = FALSE)
  data.frame(
    method = names(shares),
    setting = "26 of 79 patients",
    rate = "forecast / found",
    level = 1,
    estimate,
    se = NA
  )
})
