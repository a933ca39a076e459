# Tables of the exact and saddlepoint tests.

#' @exportS3Method generics::tidy
tidy.moransad <- function(x, ...) {
  as_tidy(lapply(unclass(x)[c("estimate", "statistic", "p.value", "method", "alternative")], as.vector))
}

#' @exportS3Method generics::tidy
tidy.moranex <- tidy.moransad

#' @exportS3Method generics::tidy
tidy.localmoransad <- function(x, ...) {
  frame <- reading_result(local_test_frame(x, NULL))
  as_tidy(c(
    list(
      region = sub("^[0-9]+ ", "", row.names(frame)), estimate = frame[[1]], expectation = frame$Expectation,
      variance = frame$Variance, statistic = frame[[4]], p.value = frame[[5]], p_normal = frame[[3]]
    ),
    if (!is.null(attr(x, "quadr"))) list(cluster = attr(x, "quadr")$mean)
  ))
}

#' @exportS3Method generics::tidy
tidy.localmoranex <- tidy.localmoransad
