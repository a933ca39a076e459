# What spatial_lm() and spatial_gls() share.

#' A model's terms, with its one response as `y`
#' @noRd
one_response <- function(terms) {
  if (ncol(terms$response) != 1) {
    abort("formula", "The formula must have one response, but it has ", ncol(terms$response), ".")
  }
  c(terms, list(y = as.vector(terms$response)))
}

#' A design as an orthonormal `basis` times a `triangle`, with the `names` of all its columns and those `kept`
#'
#' Fitting in the basis makes the scales of the covariates irrelevant.
#' @param extra (count) The model's other parameters, apart from the variance.
#' @noRd
full_rank_design <- function(design, extra) {
  decomposition <- centred_qr(design)
  rank <- decomposition$rank
  if (rank == 0) abort("formula", "The formula needs an intercept or a covariate.")
  if (nrow(design) <= rank + extra + 1) {
    abort(
      "length", "The model has ", rank + extra + 1, " parameters, but only ", nrow(design),
      " complete rows. Use fewer terms."
    )
  }
  kept <- decomposition$pivot[seq_len(rank)]
  if (rank < ncol(design)) {
    warn(
      "collinear", "Dropping columns that are collinear with earlier ones: ", enumerate(colnames(design)[-kept]), "."
    )
  }
  triangle <- qr.R(decomposition)[seq_len(rank), seq_len(rank), drop = FALSE]
  triangle[1, ] <- triangle[1, ] + triangle[1, 1] * decomposition$centres[kept]
  list(
    basis = qr.qy(decomposition, diag(1, nrow(design), rank)),
    triangle = triangle,
    kept = kept,
    names = colnames(design)
  )
}

#' Make a fitted model
#' @param fit (list) Any `spatial` parameters; the `coefficients` in the basis; the `covariance` of both; and the
#'   `residuals`, `sigma2`, `loglik`, `df` and any `df.residual`.
#' @param design (list) From `full_rank_design()`.
#' @param terms (list) From `one_response()`.
#' @param call (call) The user's call.
#' @param class (string) The subclass.
#' @noRd
new_model <- function(fit, design, terms, call, class) {
  spatial <- seq_along(fit$spatial)
  linear <- length(spatial) + seq_along(design$kept)
  back <- diag(max(linear))
  back[linear, linear] <- backsolve(design$triangle, diag(length(linear)))
  names <- c(names(fit$spatial), design$names)
  kept <- c(spatial, length(spatial) + design$kept)
  coefficients <- structure(
    replace(rep(NA_real_, length(names)), kept, back %*% c(fit$spatial, fit$coefficients)),
    names = names
  )
  covariance <- matrix(NA_real_, length(names), length(names), dimnames = list(names, names))
  covariance[kept, kept] <- back %*% fit$covariance %*% t(back)
  residuals <- structure(fit$residuals, names = row.names(terms$frame))
  structure(class = c(class, "spautocor_model"), list(
    coefficients = coefficients, covariance = covariance, spatial = fit$spatial, sigma2 = fit$sigma2,
    loglik = fit$loglik, df = fit$df, df.residual = fit$df.residual, residuals = residuals,
    fitted.values = terms$y - residuals, na.action = terms$omitted, terms = attr(terms$frame, "terms"), call = call,
    frame = terms$frame, recipe = design_recipe(terms), design = terms$design, offset = terms$offset
  ))
}

#' Insist on a fit that has kept its data, as those of the first release did not
#' @param model (any) The argument.
#' @param purpose (string) What the data are needed for.
#' @param name (string) The argument's name.
#' @noRd
check_fit <- function(model, purpose, name = "object") {
  check_class(model, "spautocor_model", "a model from spatial_lm() or spatial_gls()", name)
  if (!is.list(model) || !is.matrix(model[["design"]])) {
    abort(
      "refit", "This model was saved by an earlier version, without the data that are needed ", purpose,
      ". Refit it: `update(fit)` repeats its call."
    )
  }
}

#' A fit's trend, `X b` and the offset, for some rows
#' @param design (matrix) The rows of the design, with any lagged columns.
#' @noRd
model_trend <- function(model, design = model$design, offset = model$offset) {
  coefficients <- model$coefficients[length(model$spatial) + seq_len(ncol(design))]
  drop(design[, !is.na(coefficients), drop = FALSE] %*% coefficients[!is.na(coefficients)]) + offset
}

#' The columns of a fit's design that have a coefficient
#' @noRd
fitted_columns <- function(model) {
  model$design[, !is.na(utils::tail(model$coefficients, ncol(model$design))), drop = FALSE]
}

#' The squared correlation of the response with the fitted values
#' @noRd
pseudo_r_squared <- function(model) {
  fitted <- model$fitted.values
  response <- standardise(fitted + model$residuals)
  if (diff(range(fitted)) <= 1e-10 * response$spread) 0 else mean(standardise(fitted)$z * response$z)^2
}
