# The one door to the Rust core.

#' Call the core, and raise the error that it may return
#' @param ... (any) A routine of the binding, then its arguments, already checked and of the right types.
#' @param ids (vector or NULL) Region ids, to name the row of an error.
#' @param prefix (string) Text to put before an error's message.
#' @noRd
core <- function(..., ids = NULL, prefix = "") {
  result <- withCallingHandlers(.Call(...), error = class_failed_allocation)
  if (is.object(result)) raise_failure(result, ids, prefix) else result
}

#' Call the core with threads, Ctrl-C and progress
#' @param ... (any) As for `core()`; the routine's last argument is added here.
#' @param ids (vector or NULL) Region ids, to name the row of an error.
#' @noRd
core_run <- function(..., ids = NULL) {
  state <- NULL
  watcher <- function(done) {
    state <<- state %||% new.env(parent = emptyenv())
    check_called_off()
    report_progress(state, done)
  }
  on.exit(if (!is.null(state$bar)) close(state$bar))
  core(..., list(threads = thread_count(), watcher = watcher), ids = ids)
}

#' Give R's error a class of ours if it is a failed allocation for the core's result
#' @param error (condition) What R has signalled.
#' @noRd
class_failed_allocation <- function(error) {
  if (.Call(wrap__failed_allocation)) {
    abort(
      "limit", "There is not enough memory for the result (", conditionMessage(error), "). ",
      "Use a smaller input, or remove objects that you no longer need."
    )
  }
}

#' Raise the core's error; nothing else that it returns has a class
#'
#' The kind "jump" is an interrupt or an error of R's that the core held while it freed its memory. It goes on here.
#' @param failure (list) Its `kind`, `message` and `row`.
#' @param ids,prefix (vector, string) As for `core()`.
#' @noRd
raise_failure <- function(failure, ids, prefix) {
  if (failure$kind == "jump") .Call(wrap__resume_jump)
  message <- failure$message
  if (!is.na(failure$row)) {
    message <- paste0("R", substring(name_rows(failure$row, ids), 2), sub("^Row [0-9]+", "", message))
  }
  abort(failure$kind, prefix, message)
}

#' Draw a bar once a call has run for two seconds
#' @param state (environment) The `start` time and the `bar`.
#' @param done (number) The fraction done.
#' @noRd
report_progress <- function(state, done) {
  now <- proc.time()[["elapsed"]]
  state$start <- state$start %||% now
  if (now - state$start > 2 && isTRUE(getOption("spautocor.progress", interactive()))) {
    state$bar <- state$bar %||% utils::txtProgressBar(style = 3, file = stderr())
    utils::setTxtProgressBar(state$bar, done)
  }
}

#' The number of threads to use
#' @noRd
thread_count <- function() {
  chosen <- getOption("spautocor.threads") %||% if (!is.null(settings$cores)) max(settings$cores, 1L)
  if (!is.null(chosen)) return(as.integer(check_count(chosen, 1, 1024, "options(spautocor.threads)")))
  cap <- getOption("mc.cores")
  if (is.null(cap)) settings$available else as.integer(max(1, min(settings$available, one_number(cap), na.rm = TRUE)))
}

#' The most links, or numbers, that one result may hold
#' @noRd
max_links <- function() {
  limit <- getOption("spautocor.max_links", 2e8)
  floor(min(check_number(limit, 1, finite = FALSE, name = "options(spautocor.max_links)"), .Machine$integer.max))
}
