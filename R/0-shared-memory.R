# How much memory this process may still take. Linux grants any request and kills the process later,
# so the free memory must be looked up beforehand.

available_memory <- function() {
  free <- grep("^(MemAvailable|SwapFree):", system_lines("/proc/meminfo"), value = TRUE)
  system <- if (length(free) == 2) 1024 * sum(as.double(gsub("[^0-9]", "", free)))
  min(2^20 * mem.maxVSize(), system, group_limits())
}

system_lines <- function(path) {
  if (file.access(path, 4) == 0) readLines(path, warn = FALSE) else character()
}

# Containers and batch systems limit a control group, or one of the groups above it.
group_limits <- function() {
  groups <- grep("^[0-9]+:(memory)?:", system_lines("/proc/self/cgroup"), value = TRUE)
  steps <- strsplit(sub("^[^:]*:[^:]*:", "", groups), "/", fixed = TRUE)
  folders <- unique(unlist(lapply(steps, function(step) {
    Reduce(file.path, step, accumulate = TRUE)
  })))
  files <- c(
    sprintf("/sys/fs/cgroup%s/memory.max", folders),
    sprintf("/sys/fs/cgroup/memory%s/memory.limit_in_bytes", folders)
  )
  as.double(grep("^[0-9]+$", unlist(lapply(files, system_lines)), value = TRUE))
}

memory_text <- function(bytes) {
  if (bytes < 1e9) {
    sprintf("%s MB", counted(max(ceiling(bytes / 1e6), 1)))
  } else {
    sprintf("%s GB", counted(signif(bytes / 1e9, 2)))
  }
}

# A small request says nothing of how much more the work would need.
shortage_text <- function(bytes) {
  if (bytes < 1e7) {
    "memory ran out"
  } else {
    sprintf("a further %s of memory was refused", memory_text(bytes))
  }
}
