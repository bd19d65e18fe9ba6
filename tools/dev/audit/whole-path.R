# The whole path, from what a real tool wrote to what is printed. Each output is taken whole, cut to
# its top rows, filtered by effect size and rounded, as an object and through a file. An error
# counts only under a printed guarantee, and an intact output must keep its guarantee.
#
# It reads nothing but printouts and released fields, so it runs on any release.

source("tools/dev/audit/tool-outputs.R")

path_runs <- if (short) 8 else 40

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

promises <- function(result) {
  text <- paste(capture.output(print(result)), collapse = " ")
  grepl("Guarantee: (FDR <=|FWER <=|FCR <=|all cover)", text)
}

unless_refused <- function(result) tryCatch(result, selinf_error = function(refusal) NULL)

# The errors of one analysis. A row that is no test of the family, such as a covariate's, is false.
path_errors <- function(input, output) {
  hits <- unless_refused(discover(input, output$method))
  intervals <- if (!is.null(hits)) unless_refused(confint(hits))
  truth_of <- function(ids) unname(output$effects[match(ids, names(output$effects))])
  worst <- if (output$method == "BH") function(wrong) sum(wrong) / max(length(wrong), 1) else any
  found <- truth_of(hits$table$id[which(hits$table$rejected)])
  truth <- truth_of(intervals$id)
  is_promised <- !is.null(hits) && promises(hits)
  c(
    "false findings" = is_promised * worst(found %in% c(0, NA)),
    "missed effects" = (!is.null(intervals) && promises(intervals)) *
      worst(!(intervals$lower <= truth & truth <= intervals$upper) %in% TRUE),
    "false alarms" = !is_promised
  )
}

path_cases <- expand.grid(
  route = names(routes),
  treatment = names(treatments),
  stringsAsFactors = FALSE
)

audit_path <- function(tool) {
  one_run <- function() {
    output <- real_tools[[tool]]()
    errors_of <- function(route, treatment) {
      path_errors(routes[[route]](treatments[[treatment]](output), output), output)
    }
    mapply(errors_of, path_cases$route, path_cases$treatment)
  }
  errors <- replicate(path_runs, one_run())
  rates <- data.frame(
    method = tool,
    setting = rep(paste0(path_cases$treatment, ", ", path_cases$route), each = 3),
    rate = rownames(errors),
    level = ifelse(rownames(errors) == "false alarms", 0.01, 0.05),
    estimate = c(apply(errors, 1:2, mean)),
    se = c(apply(errors, 1:2, sd)) / sqrt(path_runs)
  )
  rates[rates$rate != "false alarms" | grepl("^(whole|3 digits)", rates$setting), ]
}

for (tool in names(real_tools)) {
  local({
    tool <- tool
    audit("whole path", function() audit_path(tool))
  })
}
