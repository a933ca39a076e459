# The one way in for a fitted model whose residuals are to be tested.

#' Match a fit to weights
#' @return The `residuals`, the orthonormal `basis` of the weighted design, and the `weights` of the sites tested; their
#'   `rows` on the map; which rows of the `model` are `kept`, and their `prior` weights; and whether the fit is by
#'   `least_squares`.
#' @noRd
residual_sites <- function(model, listw, zero.policy, spChk, naSubset, resfun) {
  check_linear_model(model)
  weights <- as_weights(listw)
  check_islands(weights, zero.policy)
  omitted <- if (check_flag(naSubset) && is.numeric(model$na.action)) model$na.action
  check_site_values(c(unname(model$residuals), omitted), weights$n, "residuals(model)")
  strict <- check_flag(spChk %||% settings$check_ids, "spChk")
  if (!strict) check_model_order(model, omitted, weights$ids)
  model$na.action <- NULL
  prior <- as.double(model[["prior.weights"]] %||% model[["weights"]] %||% rep(1, length(model$residuals)))
  rows <- setdiff(seq_len(weights$n), omitted)[prior != 0]
  if (length(rows) < weights$n) {
    ids <- weights$ids
    weights <- subset_weights(weights, seq_len(weights$n) %in% rows)
    check_islands(weights, zero.policy, rows, ids)
  }
  fit <- list(
    model = model, weights = weights, rows = rows, kept = prior != 0, prior = prior[prior != 0],
    residuals = model_residuals(model, resfun, rows, if (strict) weights$ids)
  )
  fit$least_squares <- is_least_squares(fit)
  c(fit, list(basis = design_basis(fit)))
}

#' The residuals that `resfun` gives, or NA for a perfect fit
#' @param rows (integer) The rows on the map that they belong to.
#' @param ids (vector or NULL) The names that they must have.
#' @noRd
model_residuals <- function(model, resfun, rows, ids) {
  check_class(resfun, "function", "a function, such as weighted.residuals")
  residuals <- as_variable(rethrow(resfun(model), "argument", "`resfun` failed"), "resfun(model)")
  check_site_values(residuals, length(rows), "resfun(model)")
  if (!all(is.finite(residuals))) {
    abort("missing", "`resfun` gives no finite residual at ", name_rows(rows[!is.finite(residuals)]), ".")
  }
  if (!is.null(ids)) check_order(names(residuals), ids, TRUE, "residuals(model)")
  # A glm keeps its residuals on the scale of its linear predictor.
  if (max(abs(model$residuals)) <= 1e-13 * max(abs(model[["linear.predictors"]] %||% model$fitted.values))) {
    warn("constant", "The model fits perfectly, so its residuals are rounding error and the result is NA.")
    residuals[] <- NA
  }
  unname(residuals)
}

#' Insist on a linear model of one response, with its QR decomposition
#' @noRd
check_linear_model <- function(model) {
  check_class(model, "lm", "a fit from lm()")
  fields <- c("residuals", "fitted.values", intersect(c("weights", "prior.weights"), names(model)))
  parts <- if (is.list(model)) Filter(Negate(is.null), model[fields])
  whole <- all(fields[1:2] %in% names(parts)) &&
    all(vapply(parts, is_finite_numeric, NA), lengths(parts) == NROW(parts[[1]])) &&
    identical(one_number(model[["rank"]]), as.double(if (inherits(model[["qr"]], "qr")) model[["qr"]]$rank else 0))
  if (!whole) abort("argument", "`model` must have one response and keep its parts. Fit it again with plain lm().")
}

#' Warn where a model's rows carry the region ids in another order: as their names, or in a column of its data
#' @param omitted (integer or NULL) The rows that it dropped, with their names.
#' @param ids (vector) The region ids.
#' @noRd
check_model_order <- function(model, omitted, ids) {
  labels <- attr(model[["model"]], "row.names") %||% names(model$residuals)
  if (length(omitted) > 0 && length(labels) + length(names(omitted)) == length(ids)) {
    labels <- c(labels, names(omitted))[order(c(seq_along(ids)[-omitted], omitted))]
  }
  if (length(labels) != length(ids) || all(labels == seq_along(ids))) return(check_model_data_order(model, ids))
  ids <- as_text(ids)
  first <- which(labels != ids)[1]
  if (is.na(first)) return(invisible())
  if (!all(ids %in% labels)) return(check_model_data_order(model, ids))
  warn(
    "order", "The rows of `model` carry the region ids, but in another order than the weights: ", name_rows(first, ids),
    " is \"", labels[first], "\". Sort the data by attr(listw, \"region.id\"), and fit the model again."
  )
}

#' The same for the columns of the data, where the model names them and they can still be found
#' @noRd
check_model_data_order <- function(model, ids) {
  name <- if (is.call(model[["call"]])) model[["call"]][["data"]]
  home <- attr(model[["terms"]], ".Environment")
  data <- if (is.name(name) && is.environment(home)) get0(as.character(name), home)
  if (!is.data.frame(data)) return(invisible())
  check_row_order(`row.names<-`(plain_table(data), NULL), ids, as.character(name))
}

#' Whether the residuals are those of least squares; with a warning if not
#' @param fit (list) The `model`, with its rows `kept` and their `prior` weights.
#' @noRd
is_least_squares <- function(fit) {
  model <- fit$model
  if (inherits(model, "glm")) {
    if (identical(unname(unlist(model[["family"]][c("family", "link")])), c("gaussian", "identity"))) return(TRUE)
  } else if (class(model)[1] %in% c("lm", "aov", "SlX") || has_normal_equations(fit)) {
    return(TRUE)
  }
  warn(
    "approximate", "The test is only approximate for ", if (inherits(model, "glm")) "a glm" else "this fit",
    ", since its formulas are those of least squares. To be sure, compare the statistic with those of refits to ",
    "simulated responses."
  )
  FALSE
}

#' Whether the weighted residuals are orthogonal to the design
#' @noRd
has_normal_equations <- function(fit) {
  residuals <- sqrt(fit$prior) * fit$model$residuals[fit$kept]
  sum(crossprod(orthonormal_basis(sqrt(fit$prior) * model_design(fit)), residuals)^2) <= 1e-12 * sum(residuals^2)
}

#' Orthonormal columns that span the weighted design
#' @noRd
design_basis <- function(fit) {
  model <- fit$model
  n <- length(fit$rows)
  if (model$rank == 0) return(matrix(0, n, 0))
  if (NROW(model$qr$qr) == n) return(qr.qy(model$qr, diag(1, n, model$rank)))
  orthonormal_basis(sqrt(fit$prior) * model_design(fit))
}

#' The columns of the design that have a coefficient, for the rows that are tested
#' @noRd
model_design <- function(fit) {
  design <- rethrow(stats::model.matrix(fit$model), "argument", "The design of `model` cannot be rebuilt")
  check_site_values(design, length(fit$kept), "model.matrix(model)")
  columns <- fit$model$qr$pivot[seq_len(fit$model$rank)]
  structure(design[fit$kept, columns, drop = FALSE], assign = attr(design, "assign")[columns])
}

#' The design over the triangle of the fit's QR decomposition. For a fit that is not by least squares, spdep's formulas
#' treat these columns as orthonormal.
#' @noRd
whitened_design <- function(fit) {
  rank <- fit$model$rank
  if (rank == 0) fit$basis else t(backsolve(fit$model$qr$qr, t(unname(model_design(fit))), rank, transpose = TRUE))
}

#' The call of a model on one line
#' @noRd
model_call_text <- function(model) {
  gsub("\\s+", " ", paste(deparse(model$call, nlines = 50L), collapse = ""))
}

#' The call of a model, for `data.name`
#' @param text (string or NULL) What to show in its place.
#' @noRd
model_label <- function(model, text = NULL) {
  paste0("\n", paste(strwrap(paste("model:", text %||% model_call_text(model))), collapse = "\n"))
}
