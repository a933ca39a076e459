# Checks of simple arguments. Each returns the value in the type that the core takes.

#' Refuse an argument
#' @param name,wanted (string) The argument, and what it must be.
#' @param value (any) What it is.
#' @noRd
refuse <- function(name, wanted, value) {
  if (missing(value)) abort("argument", "`", name, "` is missing. It must be ", wanted, ".")
  abort("argument", "`", name, "` must be ", wanted, ", but it is ", describe(value), ".")
}

#' TRUE or FALSE; a number counts as it does in `if`
#' @param value (any) The argument.
#' @param name (string) Its name.
#' @noRd
check_flag <- function(value, name = label(substitute(value))) {
  if (!missing(value) && is.logical(value) && length(value) == 1 && !is.na(value)) return(value[[1]])
  number <- if (!missing(value)) one_number(value) else NA_real_
  if (is.na(number)) refuse(name, "TRUE or FALSE", value)
  if (!number %in% 0:1) {
    warn("flag", "`", name, "` is ", as_text(number), ", which counts as TRUE. Name the arguments if that is a slip.")
  }
  number != 0
}

#' One number in a range
#' @param lower,upper (number) The ends of the range.
#' @param open (flag) Whether the ends are excluded.
#' @param finite (flag) Whether infinity is excluded.
#' @noRd
check_number <- function(value, lower = -Inf, upper = Inf, open = FALSE, finite = TRUE,
                         name = label(substitute(value))) {
  number <- if (!missing(value)) one_number(value) else NA_real_
  inside <- if (open) number > lower & number < upper else number >= lower & number <= upper
  if (!isTRUE(inside) || (finite && is.infinite(number))) refuse(name, range_in_words(lower, upper, open), value)
  number
}

#' The value as a plain number, or NA
#' @param value (any) The argument.
#' @noRd
one_number <- function(value) {
  if (is.numeric(value) && length(value) == 1) as.double(plain_numbers(value)) else NA_real_
}

#' A range, for a message
#' @noRd
range_in_words <- function(lower, upper, open) {
  ends <- paste(if (open) c("above", "below") else c("at least", "at most"), signif(c(lower, upper), 6))
  trimws(paste("a number", paste(ends[is.finite(c(lower, upper))], collapse = " and ")))
}

#' One whole number in a range
#' @noRd
check_count <- function(value, lower = 1, upper = .Machine$integer.max, name = label(substitute(value))) {
  number <- if (!missing(value)) one_number(value) else NA_real_
  if (!isTRUE(number >= lower && number <= upper && number == round(number))) {
    refuse(name, paste("a whole number from", as_text(lower), "to", as_text(upper)), value)
  }
  number
}

#' Finite numbers
#' @param fewest,most (number) The limits on their count.
#' @noRd
check_numbers <- function(value, fewest = 1, most = Inf, name = label(substitute(value))) {
  if (missing(value) || !is_finite_numeric(value) || length(value) < fewest || length(value) > most) {
    count <- if (fewest == most) fewest else paste(fewest, if (is.finite(most)) paste("to", most) else "or more")
    refuse(name, paste(count, "finite numbers"), value)
  }
  as.double(plain_numbers(value))
}

#' Whether all of a value is finite numbers
#' @param value (any) The argument.
#' @noRd
is_finite_numeric <- function(value) {
  is.numeric(value) && all(is.finite(plain_numbers(value)))
}

#' One piece of text
#' @noRd
check_string <- function(value, name = label(substitute(value))) {
  if (missing(value) || !is_string(value)) refuse(name, "one piece of text", value)
  as.vector(value)
}

#' Whether a value is one piece of text
#' @param value (any) The argument.
#' @noRd
is_string <- function(value) {
  is.character(value) && length(value) == 1 && !is.na(value) && nzchar(value)
}

#' One of some choices, perhaps abbreviated
#' @param choices (character) What is allowed. The whole vector stands for its first entry.
#' @noRd
check_choice <- function(value, choices, name = label(substitute(value))) {
  found <- if (missing(value)) {
    NA
  } else if (identical(value, choices)) {
    1
  } else if (is_string(value)) {
    pmatch(value, choices)
  }
  if (!isTRUE(found > 0)) refuse(name, paste("one of", paste0("\"", choices, "\"", collapse = ", ")), value)
  choices[found]
}

#' The side of a test
#' @param alternative (string) The argument.
#' @noRd
check_alternative <- function(alternative) {
  check_choice(alternative, c("greater", "less", "two.sided"))
}

#' An object of some class
#' @param class (character) The classes allowed.
#' @param wanted (string) What to ask for.
#' @noRd
check_class <- function(value, class, wanted, name = label(substitute(value))) {
  if (missing(value) || !inherits(value, class)) refuse(name, wanted, value)
  invisible(value)
}

#' Region ids: one for each region, all different
#' @param ids (vector or NULL) The ids; NULL means the row numbers.
#' @param n (number) The number of regions.
#' @param name (string) The argument.
#' @noRd
check_ids <- function(ids, n, name = "row.names") {
  if (is.null(ids)) return(default_ids(n))
  if (!is.atomic(ids) || length(ids) != n) refuse(name, paste("a vector with an id for each of", n, "regions"), ids)
  faulty <- if (anyNA(ids)) which(is.na(ids))[1] else anyDuplicated(as.vector(ids))
  if (faulty > 0) {
    abort("argument", "`", name, "` is missing or repeated at ", name_rows(faulty, ids), ". Give each its own id.")
  }
  ids
}

#' Insist on a suggested package
#' @param package,purpose (string) The package, and what it is needed for.
#' @noRd
need_package <- function(package, purpose) {
  if (!requireNamespace(package, quietly = TRUE)) {
    abort("package", "The ", package, " package is needed ", purpose, ". Run install.packages(\"", package, "\").")
  }
}

#' Refuse a result with too many numbers
#' @param cells (number) How many numbers it would hold.
#' @param what,remedy (string) The result, and the way out.
#' @noRd
check_size <- function(cells, what, remedy) {
  limit <- max_links()
  if (cells > limit) {
    abort(
      "limit", what, " would hold ", as_text(cells), " numbers, more than the limit of ", as_text(limit), ". ",
      remedy, ", or raise `options(spautocor.max_links)` if the memory allows."
    )
  }
}
