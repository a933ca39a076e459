# The one way in for a formula and its data.

#' The model frame of a formula, with its incomplete rows kept
#' @param formula (formula) The model.
#' @param data (data frame, sf, sp or NULL) Where to find its variables.
#' @noRd
model_frame <- function(formula, data) {
  check_class(formula, "formula", "a formula, such as `y ~ x`")
  if (missing(data)) data <- NULL
  if (inherits(data, "Spatial")) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data)) refuse("data", "a data frame, or an sf or sp object", data)
  rethrow(
    stats::model.frame(formula, if (is.data.frame(data)) plain_table(data) else data, na.action = stats::na.pass),
    "formula", "The formula cannot be evaluated in `data`"
  )
}

#' The complete rows of a model frame, with a message about the rest
#' @param frame (data frame) From `model_frame()`.
#' @param complete (logical) Rows to drop for another reason are FALSE.
#' @param na.action (function or string) na.omit, na.exclude or na.fail.
#' @return The `frame`, its `response` matrix and `design`, the `rows` kept and the `omitted` ones.
#' @noRd
complete_model <- function(frame, complete = TRUE, na.action = stats::na.omit) {
  terms <- attr(frame, "terms")
  if (attr(terms, "response") == 0) abort("formula", "The formula needs a response, as in `y ~ x` or `y ~ 1`.")
  complete <- complete & rethrow(stats::complete.cases(frame), "formula", "The variables cannot be used")
  rows <- which(complete)
  omitted <- omitted_rows(structure(ifelse(complete, 0, NA), names = row.names(frame)), na.action, FALSE, "data", NULL)
  if (length(rows) == 0) abort("missing", "The data have no rows, so there is nothing to fit.")
  if (!is.null(omitted)) {
    inform("missing", "Leaving out ", name_rows(as.integer(omitted)), ", with missing values.")
    frame <- droplevels(frame[rows, , drop = FALSE])
  }
  response <- as_variables(frame[[1]], names(frame)[1])
  design <- rethrow(stats::model.matrix(terms, frame), "formula", "The formula cannot be used")
  offset <- stats::model.offset(frame) %||% 0
  infinite <- which(!is.finite(rowSums(response * 0) + rowSums(design * 0) + offset))
  if (length(infinite) > 0) refuse_infinite("data", name_rows(rows[infinite]))
  list(frame = frame, response = response, design = design, offset = offset, rows = rows, omitted = omitted)
}

#' The QR decomposition of a design, which keeps covariates that lie far from zero
#'
#' `qr()` takes a column such as a northing of 5,000,000 +/- 0.1 for a copy of the intercept unless it is centred.
#' The result has the `centres` that were taken off.
#' @param design (matrix) The design.
#' @noRd
centred_qr <- function(design) {
  centres <- if (has_intercept(design)) c(0, colMeans(design)[-1]) else numeric(ncol(design))
  centred <- design - rep(centres, each = nrow(design))
  # What is left of a constant column is rounding error.
  centred[, colMeans(abs(centred)) <= 1e-13 * abs(centres)] <- 0
  structure(c(qr(centred), list(centres = centres)), class = "qr")
}

#' Whether a design starts with a column of ones
#' @noRd
has_intercept <- function(design) {
  ncol(design) > 0 && all(design[, 1] == 1)
}

#' Orthonormal columns that span a design
#' @noRd
orthonormal_basis <- function(design) {
  decomposition <- centred_qr(design)
  qr.qy(decomposition, diag(1, nrow(design), decomposition$rank))
}
