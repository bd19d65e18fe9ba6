# Simulates every guarantee that selinf prints, under the assumption that it states. Run by
# `make audit`.
#
# A guarantee fails if its rate exceeds its level by more than four standard errors. A known
# violation fails if it does not. With 40,000 runs, four standard errors are under 0.005, so 0.055
# shows against 0.05. `SIZE=short` makes fewer runs of the checks that loop in R, and `PART=` picks
# some of the parts. At full size, it rewrites their rows of results.csv, and docs/audit.md.

library(selinf)
options(selinf.threads = 1, selinf.progress = FALSE, width = 200)
all_parts <- c(
  "stepwise",
  "structured",
  "effects",
  "fitted-priors",
  "power",
  "designs",
  "filtering",
  "loci",
  "stages",
  "joint",
  "planned",
  "checks",
  "whole-path"
)
arguments <- commandArgs(trailingOnly = TRUE)
stopifnot(all(arguments %in% c("short", all_parts)))
short <- "short" %in% arguments
parts <- if (any(all_parts %in% arguments)) intersect(all_parts, arguments) else all_parts
runs <- if (short) 1000 else 40000

checks <- list()
# `rates()` returns a data frame of `method`, `setting`, `rate`, `level`, `estimate` and `se`.
# `violation` is NA for a rate that is only measured, and NULL if the rows have their own.
audit <- function(topic, rates, violation = FALSE) {
  force(rates)
  checks[[length(checks) + 1]] <<- function() {
    rows <- cbind(topic = topic, rates())
    if (is.null(violation)) rows else cbind(rows, violation)
  }
}

# Of each column's mean. That of a count is taken at the level, since a rate that is too high must
# not widen its own allowance.
standard_errors <- function(errors, level) {
  spread <- apply(errors, 2, sd)
  if (is.logical(errors)) {
    spread <- pmin(spread, sqrt(level * (1 - level)))
  }
  spread / sqrt(nrow(errors))
}

mean_or_zero <- function(values) if (length(values) > 0) mean(values) else 0

# Counts are pooled over the runs, and the standard error of their ratio is taken between runs.
pooled_ratio <- function(counts, totals) {
  ratio <- sum(counts) / sum(totals)
  c(estimate = ratio, se = sd(counts - ratio * totals) / mean(totals) / sqrt(length(totals)))
}

# Audits each setting of `one_run`, which returns an error for each method, by name. Where a run
# is slow, `most` limits their number.
looped <- function(topic, rate, settings, one_run, level = 0.05, violation = FALSE, most = Inf) {
  runs <- min(runs, if (short) most / 5 else most)
  lapply(names(settings), function(name) {
    audit(topic, violation = violation, function() {
      errors <- do.call(rbind, replicate(runs, one_run(settings[[name]]), simplify = FALSE))
      data.frame(
        method = sub(":.", ": ", colnames(errors), fixed = TRUE),
        setting = name,
        rate = rate,
        level = level,
        estimate = colMeans(errors),
        se = standard_errors(errors, level)
      )
    })
  })
}

for (part in parts) {
  source(sprintf("tools/dev/audit/%s.R", part))
}

results <- parallel::mclapply(
  seq_along(checks),
  function(i) {
    set.seed(i)
    suppressWarnings(checks[[i]]())
  },
  mc.cores = 2,
  mc.preschedule = FALSE
)
for (result in results) {
  if (!is.data.frame(result)) stop(result)
}
results <- do.call(rbind, results)
results$passed <- (results$estimate > results$level + 4 * results$se) == results$violation
results[c("estimate", "se")] <- signif(results[c("estimate", "se")], 3)

# For each guarantee, the setting that comes closest to its level.
ordered <- results[order(results$passed, -results$estimate / results$level), ]
closest <- ordered[!duplicated(ordered[c("topic", "method", "rate", "violation")]), ]
closest <- closest[order(closest$violation, closest$topic, closest$method), ]
print(closest, row.names = FALSE, right = FALSE)
if (!short) {
  path <- "tools/dev/audit/results.csv"
  others <- if (!identical(parts, all_parts)) read.csv(path)
  stored <- rbind(others[!others$topic %in% closest$topic, ], closest)
  write.csv(stored[order(stored$violation, stored$topic, stored$method), ], path, row.names = FALSE)
  source("tools/dev/audit/report.R")
}
passed <- na.omit(results$passed)
cat(sprintf("Audit: %d of %d checks as expected\n", sum(passed), length(passed)))
quit(status = !all(passed))
