#' The residuals of each response, as named columns
#' @param model (list) From `located_model()`.
#' @param raw (flag) Whether the values themselves are wanted.
#' @noRd
trend_residuals <- function(model, trend.beta, raw) {
  values <- model$response - model$offset
  labels <- paste0("var", seq_len(ncol(values)))
  if (ncol(values) > 1 && !is.null(colnames(values))) {
    labels <- ifelse(nzchar(colnames(values)), colnames(values), labels)
  }
  if (raw && any(values < 0)) abort("variable", "`PR = TRUE` needs values of zero or more.")
  centred <- values - rep(colMeans(values), each = nrow(values))
  residuals <- if (raw) {
    values
  } else if (!is.null(trend.beta)) {
    values - drop(model$design %*% check_numbers(trend.beta, ncol(model$design), ncol(model$design)))
  } else {
    # Row names are made lazily, and a copy would write them all out.
    qr.resid(centred_qr(unname(model$design)), if (has_intercept(model$design)) centred else values)
  }
  size <- function(columns) apply(columns, 2, function(column) max(column) - min(column))
  flat <- size(values) == 0 | size(residuals) <= 1e-12 * size(values)
  if (any(flat)) {
    name <- if (ncol(values) == 1) names(model$frame)[1] else labels[flat][1]
    abort("constant", "`", name, "` is constant, or is all trend, so it has no variogram. Check the formula.")
  }
  `dimnames<-`(residuals, list(NULL, make.unique(labels)))
}
