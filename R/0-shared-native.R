# The R half of the boundary with Rust.

# Passes a result through, and raises a failure.
native <- function(result, ...) {
  if (is.object(result) && inherits(result, "selinf_failure")) stop_native(result, ...) else result
}

# `arg`, `scale` and `values` describe the input for the message.
stop_native <- function(result, arg = "x", scale = "p", values = NULL) {
  at <- result$position
  value <- result$value
  switch(
    result$kind,
    condition = signal_again(value),
    p_value = stop_not_p_value(arg, scale, at, value, values),
    family_size = stop_family_size(value),
    weight = stop_at("weights", arg, "be finite and not negative for every test", at, value),
    weights_all_zero = stop_selinf("weights", sprintf("`%s` must not all be zero.", arg)),
    weights_too_large = stop_selinf(
      "weights",
      sprintf(
        "With `rescale = FALSE`, `%s` must sum to at most `n`, not %s.",
        arg,
        number_text(value)
      ),
      c(
        "They must have mean 1 over the whole family.",
        "`rescale = TRUE` gives the added tests weight 1."
      )
    ),
    not_selected = ,
    improper = ,
    inaccurate = stop_posterior(result$kind, at, value),
    cycle = stop_selinf(
      "tree",
      sprintf("`parent` has a cycle: the node at position %s is its own ancestor.", counted(at)),
      "Every path must lead up to a node whose parent is `NA`.",
      position = at
    ),
    not_covariance = stop_not_covariance(
      "some combination of the estimates would have a negative variance"
    ),
    not_support = ,
    off_support = stop_support(result$kind, arg, at, value),
    memory = stop_selinf(
      "memory",
      sprintf("This is too large to work out: %s.", shortage_text(value)),
      "Remove the objects that are no longer needed, or give R more memory."
    ),
    stop_selinf(
      "internal",
      "selinf failed internally.",
      "This is a bug. Please report it with the call."
    )
  )
}

stop_not_covariance <- function(reason) {
  advice <- paste(
    "Rounding can cause this, and so can computing each entry from different subjects.",
    "Use the unrounded matrix of the fit."
  )
  stop_selinf("covariance", sprintf("`vcov` is not a covariance matrix: %s.", reason), advice)
}

# Raises a condition that was caught while Rust was working, once Rust has returned.
signal_again <- function(condition) {
  if (inherits(condition, "error")) {
    stop(condition)
  }
  rlang::interrupt()
}

thread_count <- function() {
  chosen <- getOption("selinf.threads")
  if (!is.null(chosen)) {
    return(as.integer(check_whole(chosen, "options(selinf.threads)", 1, 1024)))
  }
  checking <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_")) ||
    !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  as.integer(min(rs_available_cores(), granted_threads(), if (checking) 2L))
}

# Slurm and Grid Engine may grant fewer cores than the process can see.
granted_threads <- function() {
  limits <- Sys.getenv(c("SLURM_CPUS_PER_TASK", "NSLOTS", "OMP_THREAD_LIMIT"))
  as.double(limits[has_pattern(limits, "^ *0*[1-9][0-9]* *$")])
}

# The binding calls the three job_*() functions around a large job. They return conditions as
# values, since a jump would skip Rust's destructors and leave its threads running.

running <- new.env(parent = emptyenv())

as_value <- function(expr) tryCatch(expr, interrupt = identity, error = identity)

job_started <- function() {
  running$progress <- if (is.null(running$report)) {
    new_progress(job_label())
  } else {
    list(update = running$report, finish = function() NULL)
  }
  as_value(thread_count())
}

job_polled <- function(share) {
  as_value({
    # Sleeping makes R look for Ctrl-C and at its time limits. Windows counts whole milliseconds,
    # and skips those checks if the sleep rounds to zero.
    Sys.sleep(if (.Platform$OS.type == "windows") 1e-3 else 1e-6)
    running$progress$update(share)
  })
}

job_ended <- function() as_value(running$progress$finish())
