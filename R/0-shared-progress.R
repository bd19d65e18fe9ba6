# A progress bar that costs nothing until the work has lasted as long as cli waits before showing
# one.
new_progress <- function(label) {
  started <- as.double(Sys.time())
  bar <- NULL
  done <- 0
  home <- environment()
  update <- function(share) {
    done <<- max(done, share)
    elapsed <- as.double(Sys.time()) - started
    is_due <- is.null(bar) && elapsed >= getOption("cli.progress_show_after", 2) && shows_progress()
    if (is_due) {
      bar <<- cli::cli_progress_bar(
        total = 100,
        format = paste(label, "{cli::pb_bar} {cli::pb_percent} {cli::pb_status}"),
        auto_terminate = FALSE,
        .auto_close = FALSE,
        .envir = home
      )
    }
    if (!is.null(bar)) {
      status <- time_left(elapsed, done)
      cli::cli_progress_update(id = bar, set = floor(100 * done), status = status, force = is_due)
    }
    NULL
  }
  finish <- function() {
    if (!is.null(bar)) {
      cli::cli_progress_done(id = bar)
    }
    NULL
  }
  list(update = update, finish = finish)
}

# Unless it is asked for, a bar is only for someone who is watching.
shows_progress <- function() {
  !isFALSE(getOption("selinf.progress", interactive() && !isTRUE(getOption("knitr.in.progress"))))
}

# cli's own estimate would count from when the bar appeared, and not from when the work began.
time_left <- function(elapsed, share) {
  if (share <= 0) {
    return("")
  }
  seconds <- elapsed * (1 - share) / share
  unit <- findInterval(seconds, c(100, 6000)) + 1
  sprintf("about %.0f %s left", ceiling(seconds / c(1, 60, 3600)[unit]), c("s", "min", "h")[unit])
}

# The core's jobs in `code` report the share of their work that is done to `update`, and show no
# bars of their own.
reporting_to <- function(update, code) {
  outer <- running$report
  on.exit(running$report <- outer)
  running$report <- update
  code
}

# Runs `code` under a bar with this `label`, unless a larger job already shows one.
with_progress <- function(label, code) {
  if (!is.null(running$report)) {
    return(code)
  }
  progress <- new_progress(label)
  on.exit(progress$finish())
  reporting_to(progress$update, code)
}

# What the core is doing, by how the name of its function starts.
job_labels <- c(
  "posterior|follow_up" = "Computing posteriors",
  "fit_adaptive|log_marginals|condense" = "Fitting the prior",
  "df_ranges|wald_explains" = "Comparing p-values with estimates",
  "risk|rule|apply_selection|loss" = "Computing the risk of the rule",
  "conditional|half_widths" = "Computing intervals",
  "exact|odds" = "Running exact tests",
  "discrete|locate" = "Adjusting discrete tests",
  "row_tests|linear_tests|wald_tests|f_tails|moderate" = "Testing the rows",
  "dunnett|range_tails" = "Comparing the groups",
  "graph" = "Testing the graph",
  "joint" = "Working out the joint distribution",
  "cor_tests" = "Testing the correlations",
  "learn_weights" = "Learning weights",
  "join|gathered" = "Aligning the studies",
  "conjunctions|lower_bounds|r_values|replicated" = "Testing for replication",
  "true_discoveries" = "Bounding the true discoveries",
  "adjust|stages|tree|q_values|critical" = "Adjusting p-values",
  "read_table|scan_file|first_lines|file_bytes" = "Reading the file"
)

# Called only when a bar is about to show, from inside the core's function.
job_label <- function(calls = sys.calls()) {
  called <- vapply(
    calls,
    function(call) if (is.name(call[[1]])) as.character(call[[1]]) else "",
    ""
  )
  name <- utils::tail(c("", grep("^rs_", called, value = TRUE)), 1)
  fits <- vapply(sprintf("^rs_(%s)", names(job_labels)), grepl, NA, name)
  unname(c(job_labels[fits], "Going through the values")[1])
}
