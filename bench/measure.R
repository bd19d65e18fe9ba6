# Measures one job at one size, in a process of its own. Started by run.R with: job, size, whether to time the peer, output file.

for (file in c("targets.R", "inputs.R", "jobs.R")) source(file.path("bench", file))

status_mb <- function(field) {
  if (!file.exists("/proc/self/status")) return(NA_real_)
  line <- grep(paste0("^", field, ":"), readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
}

reset_peak <- function() {
  tryCatch(is.null(cat("5", file = "/proc/self/clear_refs")), condition = function(e) FALSE)
}

seconds_each <- function(run, x, calls = 1) {
  started <- Sys.time()
  for (i in seq_len(calls)) run(x)
  as.numeric(Sys.time() - started, units = "secs") / calls
}

# The first call stands if it is slow. Otherwise it is a warm-up for batches of at least 20 ms.
typical_seconds <- function(run, x, first = seconds_each(run, x)) {
  if (first > 1) return(first)
  calls <- 1
  if (first < 0.2) {
    while (seconds_each(run, x, calls) * calls < 0.02) calls <- 4 * calls
  }
  median(replicate(if (first < 0.2) 5 else 3, {
    if (calls == 1) gc(full = FALSE)
    seconds_each(run, x, calls)
  }))
}

measure_ours <- function(run, x) {
  gc()
  before <- if (reset_peak()) status_mb("VmRSS") else NA
  first <- system.time(result <- run(x), gcFirst = FALSE)[["elapsed"]]
  peak <- status_mb("VmHWM")
  figures <- if (inherits(result, "figures")) unclass(result)
  rm(result)
  c(figures, seconds = typical_seconds(run, x, first), memory_mb = peak - before, process_mb = peak)
}

measure_peer <- function(peer, x, size) {
  loadNamespace(peer$package)
  gc()
  if (size > peer$limit) typical_seconds(peer$run, head(x, peer$limit)) * size / peer$limit else typical_seconds(peer$run, x)
}

arguments <- commandArgs(trailingOnly = TRUE)
chosen <- jobs[[arguments[1]]]
size <- as.numeric(arguments[2])
library(selinf)
set.seed(1)
x <- chosen$input(size)
figures <- as.list(measure_ours(chosen$ours, x))
figures$input_mb <- if (is.numeric(x)) 8 * length(x) / 1e6 else NA
if (as.logical(arguments[3])) figures$peer_seconds <- measure_peer(chosen$peer, x, size)
saveRDS(figures, arguments[4])
