# The one way in for a variable.

#' Take in one numeric variable
#' @param x (any) A vector, or anything with one column.
#' @param name (string) The argument.
#' @return A double vector, with the names that `x` had.
#' @noRd
as_variable <- function(x, name = "x") {
  if (missing(x)) refuse(name, "a numeric vector")
  x <- one_column(x, name)
  if (!is_number_like(x)) {
    hint <- if (is.factor(x) || is.character(x)) " (for classes, see joincount.test())"
    refuse(name, paste0("a numeric vector", hint), x)
  }
  labels <- names(x)
  x <- as.double(plain_numbers(x))
  if (!is.null(labels)) names(x) <- labels
  x
}

#' The numbers that bit64's integers stand for, in the same shape; anything else as it is
#'
#' They are stored as the bits of doubles, and their methods are missing until bit64 loads, as after `readRDS()`.
#' @param x (any) The values.
#' @noRd
plain_numbers <- function(x) {
  if (!inherits(x, "integer64")) return(x)
  numbers <- unclass(x)
  bytes <- writeBin(as.vector(numbers), raw(), endian = "little")
  quarters <- matrix(readBin(bytes, "integer", 4 * length(numbers), 2, FALSE, "little"), 4)
  high <- (quarters[4, ] - 2^16 * (quarters[4, ] >= 2^15)) * 2^16 + quarters[3, ]
  low <- quarters[2, ] * 2^16 + quarters[1, ]
  numbers[] <- ifelse(high == -2^31 & low == 0, NA, high * 2^32 + low)
  numbers
}

#' Whether values can stand as numbers
#' @param x (any) What to look at.
#' @noRd
is_number_like <- function(x) {
  is.numeric(x) || is.logical(x) || inherits(x, c("difftime", "Date", "POSIXct"))
}

#' The vector inside a table or matrix of one column
#' @param x,name (any, string) The argument, and its name.
#' @noRd
one_column <- function(x, name) {
  if (inherits(x, "SpatVector")) x <- terra::values(x)
  x <- plain_numbers(x)
  if (is.data.frame(x)) x <- plain_table(x)
  if (is_raster(x)) {
    abort("variable", "`", name, "` is a raster or a stars object, but a vector is needed here. Give its values.")
  }
  if (length(dim(x)) < 2) return(x)
  if (prod(dim(x)[-1]) != 1) {
    abort(
      "variable", "`", name, "` has ", prod(dim(x)[-1]), " columns, but one variable is needed. Pick one, ",
      "use autocor_screen() to test them all, or give grid_weights() if the matrix is a grid."
    )
  }
  labels <- given_row_names(x)
  x <- if (is.data.frame(x)) one_column(x[[1]], name) else if (isS4(x)) as.vector(x) else c(x)
  if (!is.null(labels)) names(x) <- labels
  x
}

#' Row names, unless they are automatic
#' @param x (matrix or data frame) The table.
#' @noRd
given_row_names <- function(x) {
  if (!is.data.frame(x) || .row_names_info(x) > 0) rownames(x)
}

#' A data frame without its geometry
#' @param table (data frame) Perhaps an sf object or a tibble.
#' @noRd
plain_table <- function(table) {
  columns <- unclass(table)
  columns <- columns[!vapply(columns, inherits, NA, "sfc")]
  structure(columns, class = "data.frame", row.names = .row_names_info(table, 0L))
}

#' Take in several numeric variables
#' @param x (any) A vector, matrix, data frame or list of vectors.
#' @return A double matrix.
#' @noRd
as_variables <- function(x, name = "x") {
  if (missing(x)) refuse(name, "numeric columns")
  if (inherits(x, "SpatVector")) x <- terra::values(x)
  if (is.matrix(x) && is_number_like(x) && ncol(x) > 0) {
    return(matrix(as.double(plain_numbers(x)), nrow(x), ncol(x), FALSE, dimnames(x)))
  }
  if (is.data.frame(x)) x <- plain_table(x)
  columns <- if (is.list(x)) x else list(x)
  labels <- if (is.list(x)) paste0(name, "[[", seq_along(x), "]]") else name
  if (!is.null(names(columns))) labels <- paste0(name, "$", names(columns))
  values <- bind_variables(Map(as_variable, columns, labels), name)
  if (is.data.frame(x)) rownames(values) <- given_row_names(x)
  values
}

#' Variables side by side
#' @param columns (list) Double vectors.
#' @noRd
bind_variables <- function(columns, name) {
  if (length(unique(lengths(columns))) != 1) {
    found <- enumerate(lengths(columns))
    abort("length", "`", name, "` must hold variables of one length, but has lengths (", found, ").")
  }
  do.call(cbind, columns)
}

#' Take in one categorical variable
#' @return A factor.
#' @noRd
as_classes <- function(x, name = "fx") {
  if (missing(x)) refuse(name, "a factor")
  x <- one_column(x, name)
  whole <- is.numeric(x) && all(is.finite(x) & x == round(x) | is.na(x))
  if (!any(is.factor(x), is.character(x), is.logical(x), whole)) {
    refuse(name, "a factor, text, TRUE/FALSE or whole-number codes (cut() makes classes from numbers)", x)
  }
  if (is.ordered(x)) warn("ordered", "Join counts take no account of the order of the levels of `", name, "`.")
  if (!is.factor(x)) x <- factor(x, exclude = c(NA, if (is.numeric(x)) NaN))
  if (any(unclass(x) < 1 | unclass(x) > nlevels(x), na.rm = TRUE)) {
    abort("variable", "`", name, "` has codes that are not among its levels. Make it again with factor().")
  }
  check_class_count(nlevels(x), name)
  x
}

#' Refuse more classes than a table of joins can hold
#' @param count (number) The number of classes.
#' @noRd
check_class_count <- function(count, name) {
  if (count > 2000) abort("limit", "`", name, "` has ", count, " classes, and the limit is 2000. Merge some.")
}

#' Scores with mean zero and mean square one, with the `mean`, `spread`, `kurtosis`, `count` and `constant`
#' @param x (double) The variable; NA stays NA.
#' @param name (string or NULL) The argument to name in a warning if it is constant.
#' @noRd
standardise <- function(x, name = NULL) {
  scores <- core(wrap__standardise, x)
  if (scores$constant && !is.null(name)) warn_of_constant(name)
  scores
}

#' The warning for a constant variable
#' @param name (string) The argument.
#' @noRd
warn_of_constant <- function(name) {
  warn("constant", "`", name, "` is constant, so it has no autocorrelation and the result is NA.")
}

#' Values as doubles, without a copy where they already are
#' @param values (vector or matrix) The values.
#' @noRd
as_doubles <- function(values) {
  if (is.double(values) && !is.object(values)) values else as.double(plain_numbers(values))
}

#' Scores as `scale()` gives them, or NA and a warning for a constant
#' @noRd
sample_scores <- function(x, name) {
  scores <- standardise(x, name)
  scores$z * if (scores$constant) NA else sqrt((scores$count - 1) / scores$count)
}
