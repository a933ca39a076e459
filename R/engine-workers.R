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
  host <- list(name = Sys.info()[["nodename"]], threads = max(1L, thread_count() %/% length(ranges)))
  old <- options(future.globals.maxSize = getOption("future.globals.maxSize", Inf))
  on.exit(options(old))
  launch <- function(range) {
    job <- list(task = task, arguments = arguments(range), host = host)
    future::future(asNamespace("spautocor")$run_job(job), globals = list(job = job), envir = baseenv(), seed = NULL)
  }
  lost <- function(error) {
    abort(
      "worker", "A worker failed, so there is no result. Check that the workers are alive, have spautocor and have ",
      "enough memory; then set the plan again. The cause: ", conditionMessage(error)
    )
  }
  outcomes <- tryCatch(lapply(lapply(ranges, launch), future::value), error = lost)
  for (outcome in outcomes) if (inherits(outcome, "spautocor_error")) stop(outcome)
  outcomes
}

#' Run one part on a worker, within its share of the cores
#' @param job (list) The `task`, its `arguments`, and the `host` that sent it.
#' @noRd
run_job <- function(job) {
  at_home <- identical(Sys.info()[["nodename"]], job$host$name)
  old <- options(spautocor.threads = if (at_home) job$host$threads else unname(parallelly::availableCores()))
  on.exit(options(old))
  tryCatch(do.call(job$task, job$arguments), spautocor_error = identity)
}
