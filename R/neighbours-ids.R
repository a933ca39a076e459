#' Check that data are in the order of the regions
#'
#' `spNamedVec()` takes a column from a table and names its values by the table's row names. The tests compare such
#' names with the region ids, and warn if the order differs. `chkIDs()` makes that comparison by itself.
#'
#' @param x (vector, matrix or data frame) Data with names or row names.
#' @param listw (nb or weights) Neighbours or weights that have region ids.
#' @param var (string or count) The name or number of a column.
#' @param data (matrix or data frame) The table. It may be a tibble or an sf object.
#' @return `chkIDs()` returns `TRUE` if the names are the region ids, in their order, and `FALSE` otherwise.
#'   `spNamedVec()` returns a named vector.
#' @seealso [set.spChkOption()] makes the tests insist on the names.
#' @examples
#' nc <- nc_sids()
#' births <- spNamedVec("births74", nc)
#' chkIDs(births, poly2nb(nc))
#' chkIDs(sort(births), poly2nb(nc))
#' @export
chkIDs <- function(x, listw) {
  labels <- if (!missing(x)) (if (is.array(x) || is.data.frame(x)) rownames(x) else names(x))
  if (is.null(labels)) refuse("x", "a vector with names, or a table with row names", x)
  check_class(listw, c("nb", "listw", "compact_weights", "sgbp"), "neighbours or weights")
  ids <- attr(listw, "region.id", exact = TRUE)
  if (is.null(ids) || !is.atomic(ids)) abort("ids", "`listw` has no region ids. Build it with `row.names`.")
  if (length(labels) != length(ids)) {
    abort("length", "`x` has ", length(labels), " names, but there are ", length(ids), " regions. Give one for each.")
  }
  isTRUE(all(labels == as_text(ids) | labels == as.character(ids)))
}

#' @rdname chkIDs
#' @export
spNamedVec <- function(var, data) {
  if (missing(data) || !(is.matrix(data) || is.data.frame(data))) refuse("data", "a matrix or a data frame", data)
  column <- named_vec_column(var, data)
  values <- if (is.data.frame(data)) .subset2(data, column) else data[, column]
  labels <- rownames(data) %||% default_ids(nrow(data))
  if (length(values) != length(labels)) refuse("var", "a column with one value for each row", var)
  stats::setNames(values, labels)
}

#' The number of a column that is given by name or number
#' @noRd
named_vec_column <- function(var, data) {
  if (missing(var) || !is_string(var)) return(check_count(var, 1, ncol(data)))
  if (!var %in% colnames(data)) {
    abort("argument", "`data` has no column \"", var, "\". Its columns are: ", enumerate(colnames(data)), ".")
  }
  match(var, colnames(data))
}
