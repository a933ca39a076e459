# Tables of local tests.

#' @exportS3Method generics::tidy
tidy.localmoran <- function(x, ...) {
  frame <- local_frame(x)
  as_tidy(data.frame(region = row.names(frame), frame))
}

#' @exportS3Method generics::tidy
tidy.localG <- tidy.localmoran

#' @exportS3Method generics::tidy
tidy.localC <- tidy.localmoran

#' @exportS3Method generics::tidy
tidy.local_jc_uni <- tidy.localmoran

#' @exportS3Method generics::tidy
tidy.local_clusters <- function(x, ...) {
  as_tidy(c(list(region = row.names(x)), unclass(x)))
}
