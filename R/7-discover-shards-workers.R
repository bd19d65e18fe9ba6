# Runs one pass over the shards, on the user's plan.

# The visits to the shards at some `positions`.
visit_shards <- function(shards, positions, read, settings, label) {
  if (length(positions) == 0) {
    return(list())
  }
  progress <- new_progress(paste(label, "shards"))
  on.exit(progress$finish())
  work <- shard_work(shards[positions], settings)
  workers <- planned_workers()
  if (workers > 0) {
    batches <- split(positions, batch_numbers(work, workers))
    visit <- batch_visitor(read, settings, threads = if (workers > 1) 1L else thread_count())
    return(on_workers(shards, unname(batches), visit, progress))
  }
  before <- cumsum(work) - work
  visits <- visited_in_turn(length(positions), function(i) {
    report <- function(share) progress$update(before[i] + work[i] * share)
    on.exit(report(1))
    reporting_to(report, tried_visit(shards[[positions[i]]], read, settings))
  })
  checked_visits(visits, shards, positions)
}

# The shards' totals are merged each time this many shards have been read.
shards_pooled_at_once <- 50

# The result of `visit(i)` for each of some shards, up to the first that fails.
visited_in_turn <- function(count, visit) {
  visits <- vector("list", count)
  for (i in seq_len(count)) {
    visits[[i]] <- visit(i)
    if (inherits(visits[[i]], "error")) {
      break
    }
    if (i %% shards_pooled_at_once == 0) {
      run <- union(1, i - shards_pooled_at_once + seq_len(shards_pooled_at_once))
      visits[run] <- pooled_into_first(visits[run])
    }
  }
  visits
}

# Each shard's share of the work, as far as that can be told.
shard_work <- function(shards, settings) {
  bytes <- if (settings$are_files) bytes_of(shards) else rep(0, length(shards))
  cost <- pmax(bytes, 0, na.rm = TRUE) + 1e6
  cost / sum(cost)
}

bytes_of <- function(paths) {
  is_sized <- is.character(paths) && all(validEnc(paths))
  if (is_sized) suppressWarnings(file.size(paths)) else rep(0, length(paths))
}

# The number of workers in the user's plan, or 0 if the shards are to run in this process.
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
  future::nbrOfWorkers()
}

# Gives each worker consecutive shards with about equal work. A batch system may report infinitely
# many workers, which is taken as 100.
batch_numbers <- function(work, workers) {
  workers <- if (is.finite(workers)) workers else 100
  if (length(work) <= workers) seq_along(work) else floor((cumsum(work) - work / 2) * workers)
}

tried_visit <- function(shard, read, settings) {
  tryCatch(visit_shard(shard, read, settings), error = function(refusal) {
    simpleError(conditionMessage(refusal))
  })
}

checked_visits <- function(visits, shards, positions) {
  failed <- Position(function(visit) inherits(visit, "error"), visits)
  if (!is.na(failed)) {
    stop_shard(shards, positions[failed], "failed.", conditionMessage(visits[[failed]]))
  }
  visits
}

# The function lives outside the namespace, so that future looks into `read` for the globals that it
# needs. It stops at the first shard that fails.
batch_visitor <- function(read, settings, threads) {
  folder <- getwd()
  visit <- function(batch) {
    old <- options(selinf.threads = threads, selinf.progress = FALSE)
    on.exit(options(old))
    if (isTRUE(dir.exists(as.character(folder)))) {
      own_folder <- setwd(folder)
      on.exit(setwd(own_folder), add = TRUE)
    }
    visited_in_turn(length(batch), function(i) tried_visit(batch[[i]], read, settings))
  }
  needed <- mget(
    c("visited_in_turn", "tried_visit", "read", "settings", "threads", "folder"),
    inherits = TRUE
  )
  environment(visit) <- list2env(needed, parent = globalenv())
  visit
}

on_workers <- function(shards, batches, visit, progress) {
  guarded <- function(batch, code) {
    tryCatch(code, error = function(refusal) stop_worker(shards, batch, refusal))
  }
  jobs <- lapply(batches, function(batch) guarded(batch, submitted(visit, shards[batch])))
  visits <- vector("list", length(jobs))
  pause <- 0.005
  while (any(lengths(visits) == 0)) {
    for (i in which(lengths(visits) == 0)) {
      found <- guarded(batches[[i]], if (future::resolved(jobs[[i]])) future::value(jobs[[i]]))
      visits[i] <- list(checked_visits(found, shards, batches[[i]]))
    }
    progress$update(mean(lengths(visits) > 0))
    # A scheduler should not be asked many times a second for long.
    pause <- min(1.2 * pause, 5)
    Sys.sleep(if (any(lengths(visits) == 0)) pause else 0)
  }
  unlist(visits, recursive = FALSE)
}

submitted <- function(visit, batch) {
  # The limit on globals is for each shard, and not for all that a worker gets.
  limit <- getOption("future.globals.maxSize", 500 * 2^20)
  largest <- max(vapply(as.list(batch), function(shard) as.double(utils::object.size(shard)), 0))
  old <- options(future.globals.maxSize = limit + as.double(utils::object.size(batch)) - largest)
  on.exit(options(old))
  future::future(visit(batch), seed = NULL)
}

stop_worker <- function(shards, batch, refusal) {
  message <- conditionMessage(refusal)
  if (grepl("future.globals.maxSize", message, fixed = TRUE)) {
    problem <- "A shard, or what `read` uses, is more than future will send to a worker."
    advice <- "Have `read` load its data itself, or raise `options(future.globals.maxSize = )`."
    stop_selinf(c("globals", "shard"), problem, c(message, advice), position = batch)
  }
  which <- if (length(batch) == 1) {
    paste("on shard", shard_label(shards, batch))
  } else {
    sprintf("on one of the shards %d to %d", min(batch), max(batch))
  }
  advice <- "It may have run out of memory or time. Try smaller shards, or fewer workers."
  problem <- sprintf("A worker died or could not start, %s.", which)
  stop_selinf("shard", problem, c(message, advice), position = batch)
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
