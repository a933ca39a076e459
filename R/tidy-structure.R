# Tables of correlograms and variograms.

#' @exportS3Method generics::tidy
tidy.spcor <- function(x, ...) as_tidy(correlogram_table(x))

#' @exportS3Method generics::tidy
tidy.distance_correlogram <- function(x, ...) as_tidy(x)

#' @exportS3Method generics::tidy
tidy.semivariogram <- function(x, ...) as_tidy(x)
