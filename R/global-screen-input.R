# The variables and the covariates of a screen.

#' Take in the variables of a screen, as a matrix or a `dgCMatrix`
#' @param weights (list) Flat weights.
#' @noRd
screen_columns <- function(x, weights) {
  if (is.data.frame(x)) {
    x <- plain_table(x)
    check_id_columns(x, weights$ids, "x")
    usable <- vapply(x, is_number_like, NA)
    if (!any(usable)) abort("variable", "`x` has no numeric column.")
    if (!all(usable)) inform("columns", "Leaving out columns that are not numeric: ", enumerate(names(x)[!usable]), ".")
    x <- x[usable]
  }
  if (inherits(x, "Matrix")) {
    x <- rethrow(general_sparse(x), "variable", "`x` is damaged")
    rethrow(methods::validObject(x), "variable", "`x` is damaged")
  } else if (!is.matrix(x) || is.object(x) || !is_number_like(x)) {
    x <- as_variables(x)
  }
  if (nrow(x) != weights$n && ncol(x) == weights$n) {
    abort("length", "`x` has a column for each of the ", weights$n, " regions, but needs a row for each. Give t(x).")
  }
  check_site_values(x, weights$n, "x")
  if (ncol(x) == 0) abort("variable", "`x` has no column.")
  check_order(rownames(x), weights$ids, FALSE, "x")
  x
}

#' Some columns, without a copy if that is all of them
#' @param columns (matrix or dgCMatrix) The variables.
#' @param chosen (integer) The columns.
#' @noRd
take_columns <- function(columns, chosen) {
  if (length(chosen) == ncol(columns)) columns else columns[, chosen, drop = FALSE]
}

#' The design matrix of covariates, with an intercept, and NA in its incomplete rows
#' @noRd
covariate_design <- function(covariates, weights) {
  if (!is.atomic(covariates) && !is.data.frame(covariates)) refuse("covariates", "a data frame or matrix", covariates)
  labels <- if (length(dim(covariates)) == 2) given_row_names(covariates) else names(covariates)
  if (is.matrix(covariates) && is.object(covariates)) covariates <- as_variables(covariates, "covariates")
  table <- if (is.data.frame(covariates)) plain_table(covariates) else as.data.frame(covariates)
  check_site_values(table, weights$n, "covariates")
  check_order(labels, weights$ids, FALSE, "covariates")
  frame <- model_frame(~., structure(table, names = paste0("v", seq_along(table))))
  design <- rethrow(stats::model.matrix(attr(frame, "terms"), frame), "variable", "`covariates` cannot be used")
  check_finite(design, "covariates", weights$ids)
  unname(design)
}

#' Warn where a column of a table holds the region ids, but in another order than the weights
#' @param table (data frame) The variables or the covariates.
#' @param ids (vector) The region ids.
#' @param name (string) The argument.
#' @noRd
check_id_columns <- function(table, ids, name) {
  text <- Filter(function(column) is.character(column) || is.factor(column), table)
  if (length(text) == 0) return(invisible())
  ids <- as_text(ids)
  # Any numbering of the rows would match ids that are only row numbers.
  if (identical(ids, as.character(seq_along(ids)))) return(invisible())
  holders <- Filter(function(column) length(column) == length(ids) && all(ids %in% column), text)
  if (length(holders) == 0 || any(vapply(holders, function(column) all(column == ids), NA))) return(invisible())
  column <- paste0(name, "$", names(holders)[1])
  warn(
    "order", "`", column, "` holds the region ids, but in another order than the weights. Sort the rows with ",
    name, "[match(attr(listw, \"region.id\"), ", column, "), ]."
  )
}
