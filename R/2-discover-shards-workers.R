# Runs one pass over the shards, on the user's plan. future.apply does the scheduling; the batches
# here are only for the progress bar, and for stopping soon after a failure.

visit_shards <- function(shards, read, settings, label) {
  workers <- planned_workers()
  visit <- shard_visitor(read, settings, threads = if (workers > 1) 1L else thread_count())
  size <- if (workers == 0) {
    1
  } else {
    min(workers * ceiling(length(shards) / (20 * workers)), length(shards), na.rm = TRUE)
  }
  progress <- new_progress(paste(label, "shards"))
  on.exit(progress$finish())
  visits <- vector("list", length(shards))
  for (start in seq(1, length(shards), by = size)) {
    batch <- seq(start, min(start + size - 1, length(shards)))
    visits[batch] <- if (workers == 0) {
      lapply(shards[batch], visit)
    } else {
      on_workers(shards, batch, visit)
    }
    for (i in batch) {
      if (inherits(visits[[i]], "error")) {
        stop_shard(shards, i, "failed.", conditionMessage(visits[[i]]))
      }
    }
    progress$update(max(batch) / length(shards))
  }
  visits
}

# 0 where the shards are to run in this process.
planned_workers <- function() {
  planned <- isNamespaceLoaded("future") ||
    !is.null(getOption("future.plan")) ||
    nzchar(Sys.getenv("R_FUTURE_PLAN"))
  if (
    !planned ||
      !requireNamespace("future", quietly = TRUE) ||
      inherits(future::plan(), "sequential")
  ) {
    return(0)
  }
  require_package("future.apply", "to run shards on a plan")
  future::nbrOfWorkers()
}

# The function lives outside the namespace, so that future looks into `read` for the globals that it
# needs.
shard_visitor <- function(read, settings, threads) {
  visit <- function(shard) {
    old <- options(selinf.threads = threads, selinf.progress = FALSE)
    on.exit(options(old))
    tryCatch(visit_shard(shard, read, settings), error = function(e) {
      simpleError(conditionMessage(e))
    })
  }
  needed <- list(visit_shard = visit_shard, read = read, settings = settings, threads = threads)
  environment(visit) <- list2env(needed, parent = globalenv())
  visit
}

on_workers <- function(shards, batch, visit) {
  tryCatch(
    future.apply::future_lapply(shards[batch], visit, future.seed = NULL),
    error = function(e) {
      which <- if (length(batch) == 1) {
        shard_label(shards, batch)
      } else {
        sprintf("one of %d to %d", min(batch), max(batch))
      }
      stop_selinf(
        "shard",
        sprintf("A worker died or could not start, on shard %s.", which),
        c(
          conditionMessage(e),
          "It may have run out of memory. Try smaller shards or fewer workers."
        ),
        position = batch
      )
    }
  )
}

shard_label <- function(shards, position) {
  name <- names(shards)[position] %||% if (is.character(shards[[position]])) shards[[position]][1]
  paste0(position, if (length(name) == 1 && nzchar(name)) sprintf(" (%s)", quoted(name)))
}

stop_shard <- function(shards, position, problem, advice = NULL) {
  stop_selinf(
    "shard",
    paste("Shard", shard_label(shards, position), problem),
    advice,
    position = position
  )
}
