# The whole path, from what a real tool wrote to what is printed. Each output is taken whole, cut to
# its top rows, filtered by effect size and rounded, by turns as an object and through a file. An
# error counts only under a guarantee without a condition, and an intact output must keep one.

source("tools/dev/audit/tool-outputs.R")

# So many runs put an FDR of twice its level four standard errors above it.
path_runs <- if (short) 20 else 300

# Their p-values and standard errors are only asymptotic, which no adjustment can mend.
liberal_tools <- c("DESeq2", "DESeq2 shrunken")

strongest_rows <- function(output, strength, count) {
  output$object[sort(head(order(strength, decreasing = TRUE), count)), ]
}

rounded_columns <- function(output, rounding) {
  table <- output$object
  values <- as.data.frame(table)
  for (name in names(values)[vapply(values, is.double, NA)]) {
    if (inherits(table, "TopTags")) {
      table$table[[name]] <- rounding(values[[name]], 3)
    } else {
      table[[name]] <- rounding(values[[name]], 3)
    }
  }
  table
}

column_of <- function(output, role) as.data.frame(output$object)[[output[[role]]]]

treatments <- list(
  whole = function(output) output$object,
  "top rows" = function(output) {
    top <- head(order(column_of(output, "p")), 10)
    output$object[top, ]
  },
  "filtered by effect" = function(output) {
    estimate <- column_of(output, "estimate")
    size <- abs(if (all(estimate > 0)) log(estimate) else estimate)
    strongest_rows(output, size, round(0.15 * length(output$effects)))
  },
  "3 digits" = function(output) rounded_columns(output, signif),
  "3 decimals" = function(output) rounded_columns(output, round)
)

routes <- list(
  object = function(table, output) table,
  file = function(table, output) {
    path <- tempfile()
    on.exit(unlink(path))
    output$write(as.data.frame(table), path)
    read_results(path)
  }
)

unless_refused <- function(result) tryCatch(result, selinf_error = function(refusal) NULL)

# The share of some findings that are `wrong`, or under a family-wise method whether any is.
error_of <- function(wrong, output) {
  if (output$method == "BH") sum(wrong) / max(length(wrong), 1) else any(wrong)
}

# A row that is no test of the family, such as a covariate's, has no true effect.
truth_of <- function(ids, output) unname(output$effects[match(ids, names(output$effects))])

path_errors <- function(input, output) {
  hits <- unless_refused(discover(input, output$method))
  intervals <- if (!is.null(hits)) unless_refused(confint(hits))
  status <- if (is.null(hits)) "withheld" else glance(hits)$status
  found <- truth_of(hits$table$id[which(hits$table$rejected)], output)
  truth <- truth_of(intervals$id, output)
  is_missed <- !(intervals$lower <= truth & truth <= intervals$upper) %in% TRUE
  c(
    "false findings" = (status == "proven") * error_of(found %in% c(0, NA), output),
    "missed effects" = identical(attr(intervals, "guarantee")$status, "proven") *
      error_of(is_missed, output),
    "false alarms" = status == "withheld"
  )
}

# Each run's errors, by rate and by treatment.
path_errors_of <- function(tool) {
  one_run <- function(run) {
    output <- real_tools[[tool]]()
    route <- routes[[1 + run %% length(routes)]]
    vapply(
      treatments,
      function(treat) path_errors(route(treat(output), output), output),
      numeric(3)
    )
  }
  sapply(seq_len(path_runs / (1 + tool %in% liberal_tools)), one_run, simplify = "array")
}

# Where a tool's own whole table exceeds the level, that is listed as a known violation. What is
# held to the level is then what a treatment adds to it.
audit_path <- function(tool) {
  errors <- path_errors_of(tool)
  rows <- function(rate, settings, level, less = 0, name = rate) {
    values <- t(matrix(errors[rate, settings, ], length(settings))) - less
    se <- standard_errors(if (rate == "false alarms") values > 0 else values, level)
    data.frame(
      method = tool,
      setting = settings,
      rate = name,
      level,
      estimate = colMeans(values),
      se
    )
  }
  alarms <- rows("false alarms", c("whole", "3 digits"), 0.01)
  rates <- c("false findings", "missed effects")
  if (!tool %in% liberal_tools) {
    return(do.call(rbind, c(lapply(rates, rows, names(treatments), 0.05), list(alarms))))
  }
  added <- lapply(rates, function(rate) {
    rows(rate, names(treatments)[-1], 0.005, errors[rate, "whole", ], paste(rate, "beyond its own"))
  })
  do.call(rbind, c(added, list(alarms)))
}

# A short audit has too few runs to show it.
if (!short) {
  looped(
    "DESeq2's own p-values",
    "FDR",
    list("40 samples" = real_tools$DESeq2),
    violation = TRUE,
    most = 800,
    function(tool) {
      output <- tool()
      found <- which(p.adjust(column_of(output, "p"), "BH") <= 0.05)
      c("p.adjust()" = error_of(output$effects[found] == 0, output))
    }
  )
}

for (tool in names(real_tools)) {
  local({
    tool <- tool
    audit("whole path", function() audit_path(tool))
  })
}
