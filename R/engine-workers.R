# Work spread over the user's future plan. Every draw and site has its own random stream, so the parts give the same
# bits however they are cut.

#' Cut `0..total` into consecutive ranges of nearly equal length
#' @param total,parts (count) The length, and the most parts.
#' @return A list of `c(first, end)`, numbered from zero with the end excluded.
#' @noRd
split_range <- function(total, parts) {
  parts <- max(1, min(parts, total))
  edges <- floor(total * (0:parts) / parts)
  lapply(seq_len(parts), function(part) edges[part + 0:1])
}

#' The number of workers of the future plan, or zero where work stays in this process
#' @noRd
worker_count <- function() {
  if (
    !isNamespaceLoaded("future") || isFALSE(getOption("spautocor.future")) || inherits(future::plan(), "uniprocess")
  ) {
    return(0)
  }
  # A job scheduler reports no limit, or a nominal one, and each job has a cost.
  min(future::nbrOfWorkers(), 100)
}

#' Run an internal function on parts of `0..total`
#' @param task (string) The function's name; a closure would carry its whole environment to the worker.
#' @param total (count) The draws, sites or columns.
#' @param arguments (function) Gives the task's arguments for one range.
#' @return The results, in order.
#' @noRd
on_workers <- function(task, total, arguments) {
  workers <- worker_count()
  if (workers == 0) return(list(do.call(task, arguments(c(0, total)))))
  ranges <- split_range(total, workers)
  host <- list(
    name = Sys.info()[["nodename"]], threads = max(1L, thread_count() %/% length(ranges)), stop_file = tempfile("stop")
  )
  old <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  pending <- list()
  on.exit({
    options(old)
    call_off(pending, host$stop_file)
  })
  outcomes <- withCallingHandlers(error = blame_worker, {
    for (range in ranges) {
      job <- list(task = task, arguments = arguments(range), host = host)
      pending[[length(pending) + 1]] <- future::future(
        asNamespace("spautocor")$run_job(job),
        globals = list(job = job), envir = baseenv(), seed = NULL
      )
    }
    lapply(pending, await_value)
  })
  pending <- list()
  for (outcome in outcomes) if (inherits(outcome, "spautocor_error")) stop(outcome)
  outcomes
}

#' A future's value. The waiting is done here, because future would hide an interrupt or a time limit.
#' @param part (Future) The future.
#' @noRd
await_value <- function(part) {
  pause <- 0.002
  while (!future::resolved(part, timeout = 0.001)) Sys.sleep(pause <- min(1.5 * pause, 0.1))
  future::value(part)
}

#' Raise an error that came while waiting as a worker's failure, unless it is ours or this process's time limit
#' @param error (condition) The error, in which future may have wrapped the first one.
#' @noRd
blame_worker <- function(error) {
  if (inherits(error, "spautocor_error")) return()
  limits <- gettext(paste("reached", c("elapsed", "CPU", "session elapsed", "session CPU"), "time limit"), domain = "R")
  limit <- Find(function(text) grepl(text, conditionMessage(error), fixed = TRUE), limits)
  if (identical(limit, conditionMessage(error))) return()
  if (!is.null(limit)) stop(limit, call. = FALSE)
  abort(
    "worker", "A worker failed, so there is no result. Check that the workers are alive, have spautocor and have ",
    "enough memory; then set the plan again. The cause: ", conditionMessage(error)
  )
}

#' Free the workers of a call that has ended early
#'
#' Those that share this machine's files see the stop file and stay alive. The others are cancelled, where future can.
#' @param pending (list) The futures.
#' @param stop_file (string) The file that they watch for.
#' @noRd
call_off <- function(pending, stop_file) {
  if (length(pending) == 0) return()
  file.create(stop_file, showWarnings = FALSE)
  is_free <- function(part) tryCatch(future::resolved(part, timeout = 0.001), error = function(error) TRUE)
  for (attempt in 1:40) {
    pending <- pending[!suppressWarnings(vapply(pending, is_free, NA))]
    if (length(pending) == 0) return()
    Sys.sleep(0.05)
  }
  if ("cancel" %in% getNamespaceExports("future")) try(getExportedValue("future", "cancel")(pending), silent = TRUE)
}

#' On a worker, end the job if the process that sent it has stopped waiting
#' @noRd
check_called_off <- function() {
  stop_file <- getOption("spautocor.stop_file")
  if (!is.null(stop_file) && file.exists(stop_file)) abort("interrupted", "The job was called off.")
}

#' Run one part on a worker, within its share of the cores
#' @param job (list) The `task`, its `arguments`, and the `host` that sent it.
#' @noRd
run_job <- function(job) {
  at_home <- identical(Sys.info()[["nodename"]], job$host$name)
  threads <- if (at_home) job$host$threads else unname(parallelly::availableCores())
  old <- options(spautocor.threads = threads, spautocor.stop_file = job$host$stop_file)
  on.exit(options(old))
  tryCatch(do.call(job$task, job$arguments), spautocor_error = identity)
}

#' Join lists of vectors, field by field
#' @param parts (list) The lists, one for each part of a job.
#' @noRd
join_parts <- function(parts) {
  if (length(parts) == 1) parts[[1]] else do.call(Map, c(list(c), parts))
}
