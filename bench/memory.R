# The memory of this process, on Linux.

status_mb <- function(field) {
  if (!file.exists("/proc/self/status")) {
    return(NA_real_)
  }
  line <- grep(paste0("^", field, ":"), readLines("/proc/self/status"), value = TRUE)
  as.numeric(gsub("\\D", "", line)) * 1024 / 1e6
}

reset_peak <- function() {
  tryCatch(is.null(cat("5", file = "/proc/self/clear_refs")), condition = function(e) FALSE)
}
