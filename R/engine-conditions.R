#' Raise a classed error
#' @param kind (string) The subclass, as in `spautocor_error_<kind>`.
#' @param ... (character) Pieces of the message. They are pasted, never used as a format.
#' @noRd
abort <- function(kind, ...) {
  stop(new_condition("error", kind, paste0(...)))
}

#' Raise a classed warning
#' @noRd
warn <- function(kind, ...) {
  warning(new_condition("warning", kind, paste0(...)))
}

#' Send a classed message
#' @noRd
inform <- function(kind, ...) {
  message(new_condition("message", kind, paste0(..., "\n")))
}

#' A condition whose call is the one that the user made
#' @param type,kind,message (string) The base class, the subclass and the text.
#' @noRd
new_condition <- function(type, kind, message) {
  frame <- 1
  while (!identical(environment(sys.function(frame)), environment(new_condition))) frame <- frame + 1
  call <- sys.call(frame)
  condition <- list(message = message, call = if (is.language(call[[1]])) call[1])
  family <- paste0("spautocor_", type)
  class(condition) <- c(paste0(family, "_", kind), family, type, "condition")
  condition
}

#' Turn another package's error into ours
#' @param code (any) Code that works on the user's input.
#' @param kind,context (string) The subclass, and what was being done.
#' @noRd
rethrow <- function(code, kind, context) {
  withCallingHandlers(code, error = function(error) {
    if (!inherits(error, "spautocor_error")) abort(kind, context, ": ", conditionMessage(error))
  })
}

#' The first few items, as text
#' @param items (vector) What to list.
#' @param total (number) How many there are in all.
#' @noRd
enumerate <- function(items, total = length(items)) {
  shown <- paste(as_text(items[seq_len(min(5, length(items)))]), collapse = ", ")
  if (total > 5) paste0(shown, " and ", as_text(total - 5), " more") else shown
}

#' Values as text, with round numbers written out
#' @param values (vector) Numbers or anything that `as.character()` takes.
#' @noRd
as_text <- function(values) {
  if (inherits(values, "integer64") && !requireNamespace("bit64", quietly = TRUE)) values <- plain_numbers(values)
  if (is.double(values) && !is.object(values)) sprintf("%.15g", values) else as.character(values)
}

#' Rows by number and, where it differs, by region id
#' @param rows (integer) Row numbers.
#' @param ids (vector or NULL) The region ids of all rows.
#' @param total (number) How many rows are at fault in all.
#' @noRd
name_rows <- function(rows, ids = NULL, total = length(rows)) {
  first <- rows[seq_len(min(5, length(rows)))]
  labels <- as_text(first)
  regions <- if (is.atomic(ids)) as_text(ids[first])
  if (length(regions) > 0 && !identical(regions, labels)) labels <- paste0(labels, " (region \"", regions, "\")")
  paste0(if (total == 1) "row " else "rows ", enumerate(labels, total))
}

#' A short account of a wrong value
#' @param value (any) What the user gave.
#' @noRd
describe <- function(value) {
  if (is.null(value)) {
    "NULL"
  } else if (is.atomic(value) && length(value) == 1 && !is.object(value)) {
    if (is.character(value) && !is.na(value)) paste0("\"", value, "\"") else as_text(value)
  } else {
    paste0("of class \"", class(value)[1], "\" and length ", length(unclass(value)))
  }
}

#' The code that the user wrote for an argument, on one line
#' @param code (language) The result of `substitute()`.
#' @noRd
label <- function(code) {
  if (is.name(code)) as.character(code) else paste(trimws(deparse(code, 500L, nlines = 2L)), collapse = " ")
}

`%||%` <- function(value, fallback) if (is.null(value)) fallback else value

#' A count with its noun
#' @param count (number) How many.
#' @param noun (string) The singular.
#' @noRd
counted <- function(count, noun) {
  paste0(as_text(count), " ", noun, if (count != 1) "s")
}
