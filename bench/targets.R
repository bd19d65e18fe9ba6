# A target bounds one figure of a measurement. `figure` takes the measurement, and that at the usual
# size.

target <- function(text, figure, bound, at_least = FALSE, scale = "usual") {
  list(
    text = sprintf(text, bound),
    figure = figure,
    bound = bound,
    at_least = at_least,
    scale = scale
  )
}

speedup <- function(row, usual) row$ratio

faster <- function(times) c(target("%gx faster", speedup, times, at_least = TRUE), ratio = times)

within_times <- function(times) {
  c(target("within %gx of the peer", function(row, usual) 1 / row$ratio, times), ratio = 1 / times)
}

under_seconds <- function(seconds) target("at most %g s", function(row, usual) row$seconds, seconds)

memory_times <- function(times, scale = "usual") {
  target(
    "memory at most %gx the input",
    function(row, usual) row$memory_mb / row$input_mb,
    times,
    scale = scale
  )
}

process_under <- function(mb, scale = "usual") {
  target("process under %g MB", function(row, usual) row$process_mb, mb, scale = scale)
}

share_of_peer_memory <- function(share) {
  target("memory at most %gx the peer's", function(row, usual) row$process_mb / row$peer_mb, share)
}

outside_read <- function(percent) {
  target("under %g%% of the time outside read", function(row, usual) row$outside_percent, percent)
}

growth <- function(column, label, times) {
  per_item <- function(row) row[[column]] / row$size
  text <- paste(label, "per item at most %gx the usual")
  target(text, function(row, usual) per_item(row) / per_item(usual), times, scale = "tenfold")
}

time_growth <- function(times) growth("seconds", "time", times)

memory_growth <- function(times) growth("memory_mb", "memory", times)

# Adds to a measurement its targets, the figures they bound, and whether all are met (NA if one is
# not measured).
judge <- function(row, usual, targets) {
  targets <- Filter(function(target) target$scale == row$scale, targets)
  if (length(targets) == 0) {
    return(row)
  }
  figures <- vapply(targets, function(target) as.numeric(target$figure(row, usual)), 0)
  met <- mapply(
    function(target, x) if (target$at_least) x >= target$bound else x <= target$bound,
    targets,
    figures
  )
  row$target <- paste0(
    vapply(targets, `[[`, "", "text"),
    " (",
    signif(figures, 3),
    ")",
    collapse = "; "
  )
  row$target_ratio <- c(unlist(lapply(targets, `[[`, "ratio")), NA)[1]
  row$met <- all(met)
  row
}
