# A progress bar that costs nothing until the work has lasted as long as cli waits before showing
# one.
new_progress <- function(label) {
  started <- Sys.time()
  bar <- NULL
  home <- environment()
  update <- function(share) {
    waited <- as.double(Sys.time()) - as.double(started) >= getOption("cli.progress_show_after", 2)
    if (
      is.null(bar) &&
        waited &&
        !isFALSE(getOption("selinf.progress", !isTRUE(getOption("knitr.in.progress"))))
    ) {
      format <- paste(label, "{cli::pb_bar} {cli::pb_percent}")
      bar <<- cli::cli_progress_bar(
        total = 100,
        format = format,
        auto_terminate = FALSE,
        .auto_close = FALSE,
        .envir = home
      )
      cli::cli_progress_update(id = bar, set = floor(100 * share), force = TRUE)
    } else if (!is.null(bar)) {
      cli::cli_progress_update(id = bar, set = floor(100 * share))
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
