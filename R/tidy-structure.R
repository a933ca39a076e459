# Tables of correlograms and variograms.

#' @exportS3Method generics::tidy
tidy.spcor <- function(x, ...) as_tidy(correlogram_table(x))

#' @exportS3Method generics::tidy
tidy.distance_correlogram <- function(x, ...) as_tidy(x)

#' @exportS3Method generics::tidy
tidy.semivariogram <- function(x, ...) as_tidy(x)

#' @exportS3Method generics::tidy
tidy.semivariogram_map <- function(x, ...) as_tidy(x)

#' @exportS3Method generics::tidy
tidy.variogram_model <- function(x, ...) as_tidy(as_structures(x, "x", complete = FALSE, anisotropic = TRUE))

#' @exportS3Method generics::glance
glance.kriging_cv <- function(x, ...) {
  if (!is_cross_validation(x)) refuse("x", "the result of kriging_cv(), with all its columns", x)
  as_tidy(unclass(summary.kriging_cv(x)))
}
