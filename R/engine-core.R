# The one door to the Rust core.

#' Call the core, and raise the error that it may return
#' @param ... (any) A routine of the binding, then its arguments, already checked and of the right types.
#' @param ids (vector or NULL) Region ids, to name the row of an error.
#' @param prefix (string) Text to put before an error's message.
#' @noRd
core <- function(..., ids = NULL, prefix = "") {
  result <- .Call(...)
  if (is.object(result)) raise_failure(result, ids, prefix) else result
}

#' Call the core with threads, Ctrl-C and progress
#'
#' R must not jump over Rust's frames. So the watcher catches an interrupt or a time limit, the core winds down,
#' and the condition is signalled again here.
#' @noRd
core_run <- function(..., ids = NULL) {
  state <- NULL
  watcher <- function(done) {
    state <<- state %||% new.env(parent = emptyenv())
    watch(state, done)
  }
  result <- .Call(..., list(threads = thread_count(), watcher = watcher))
  if (!is.null(state)) end_watch(state)
  if (is.object(result)) raise_failure(result, ids, "") else result
}

#' Raise the core's error; nothing else that it returns has a class
#' @param failure (list) Its `kind`, `message` and `row`.
#' @noRd
raise_failure <- function(failure, ids, prefix) {
  message <- failure$message
  if (!is.na(failure$row)) {
    message <- paste0("R", substring(name_rows(failure$row, ids), 2), sub("^Row [0-9]+", "", message))
  }
  abort(failure$kind, prefix, message)
}

#' Whether the core should stop
#' @noRd
watch <- function(state, done) {
  halt <- function(condition) {
    state$halted <- condition
    TRUE
  }
  tryCatch(report_progress(state, done), interrupt = halt, error = halt)
}

#' Close the bar, and signal again what stopped the core
#' @noRd
end_watch <- function(state) {
  if (!is.null(state$bar)) close(state$bar)
  if (is.null(state$halted)) return(invisible())
  if (inherits(state$halted, "error")) stop(state$halted)
  signalCondition(state$halted)
  invokeRestart("abort")
}

#' Let R notice an interrupt, and draw a bar once a call has run for two seconds
#' @param state (environment) The start time, the bar, and what has `halted` the call.
#' @param done (number) The fraction done.
#' @noRd
report_progress <- function(state, done) {
  Sys.sleep(0)
  now <- proc.time()[["elapsed"]]
  state$start <- state$start %||% now
  if (now - state$start > 2 && isTRUE(getOption("spautocor.progress", interactive()))) {
    state$bar <- state$bar %||% utils::txtProgressBar(style = 3, file = stderr())
    utils::setTxtProgressBar(state$bar, done)
  }
  FALSE
}

#' The number of threads to use
#' @noRd
thread_count <- function() {
  chosen <- getOption("spautocor.threads") %||% settings$cores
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

.onLoad <- function(libname, pkgname) {
  checking <- any(nzchar(Sys.getenv(c("_R_CHECK_LIMIT_CORES_", "_R_CHECK_PACKAGE_NAME_"))))
  settings$available <- min(core(wrap__available_cores), if (checking) 2L)
}
