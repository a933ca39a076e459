# Least squares: plain, on lagged covariates, and in two stages.

#' The `loglik` of normal errors, at their maximum-likelihood variance
#' @param squares (number) Their sum of squares.
#' @param n (count) Their number.
#' @noRd
normal_loglik <- function(squares, n) {
  -n / 2 * (log(2 * pi * squares / n) + 1)
}

#' A least-squares fit on orthonormal columns, with the `size` of its largest residual
#' @param y,offset (numeric) The response and its known part.
#' @param basis (matrix) The columns.
#' @param root (numeric) The square roots of case weights whose geometric mean is one.
#' @noRd
least_squares <- function(y, offset, basis, root = 1) {
  coefficients <- if (length(root) == 1) {
    drop(crossprod(basis, y - offset))
  } else {
    stats::.lm.fit(basis * root, (y - offset) * root, tol = 1e-14)$coefficients
  }
  residuals <- drop(y - offset - basis %*% coefficients)
  if (max(abs(residuals)) <= 1e-13 * max(abs(y))) {
    abort(
      "constant",
      "The response is constant or is fitted perfectly, so there are no errors to model. Check the formula."
    )
  }
  size <- max(abs(residuals))
  loglik <- normal_loglik(sum((root * residuals / size)^2), length(y)) - length(y) * log(size)
  list(coefficients = coefficients, residuals = residuals, size = size, loglik = loglik, df = ncol(basis) + 1)
}

#' The covariance of least-squares coefficients, under one variance or by White's sandwich
#' @param design (matrix) Columns of full rank.
#' @param residuals (numeric) The errors.
#' @param robust (string or NULL) "HC0", "HC1" or "HC3" (MacKinnon and White 1985).
#' @noRd
least_squares_covariance <- function(design, residuals, robust) {
  bread <- chol2inv(qr.R(qr(design, tol = 0)))
  if (is.null(robust)) return(bread * sum(residuals^2) / (nrow(design) - ncol(design)))
  crossprod(design %*% bread * unshrunk_residuals(design, residuals, robust, bread))
}

#' Residuals that are scaled up for what the fit has taken out of them
#' @param bread (matrix) The inverse of the design's cross product.
#' @noRd
unshrunk_residuals <- function(design, residuals, robust, bread = chol2inv(qr.R(qr(design, tol = 0)))) {
  residuals * switch(robust,
    HC0 = 1,
    HC1 = sqrt(nrow(design) / (nrow(design) - ncol(design))),
    HC3 = 1 / pmax(1 - rowSums(design %*% bread * design), 1e-6)
  )
}

#' The model with lagged covariates only, whose variance is the unbiased one, as in `lm()`
#' @param terms (list) From `one_response()`, with the `root` of the case weights.
#' @param weights (list) Flat weights.
#' @noRd
fit_lagged_covariates <- function(terms, basis, weights, robust) {
  fit <- least_squares(terms$y, terms$offset, basis, terms$root)
  free <- weights$n - ncol(basis)
  errors <- terms$root * fit$residuals
  c(fit, list(
    sigma2 = sum(errors^2) / free, covariance = least_squares_covariance(basis * terms$root, errors, robust),
    df.residual = free, spread = plain_spread(weights)
  ))
}

#' The lag model by two-stage least squares (Kelejian and Prucha 1998)
#' @param columns (matrix) The design's columns that `basis` spans.
#' @param size (number) A typical size of the errors.
#' @noRd
fit_two_stages <- function(terms, basis, columns, weights, size, robust) {
  if (!any(weights$values != 0)) check_total_weight(0)
  lagged <- lag_values(weights, terms$y) / size
  response <- (terms$y - terms$offset) / size
  projected <- cbind(first_stage(lagged, basis, columns, terms$offset, weights), basis)
  estimate <- stats::.lm.fit(projected, response, tol = 0)$coefficients
  residuals <- drop(response - estimate[1] * lagged - basis %*% estimate[-1])
  scale <- c(1, rep(size, ncol(basis)))
  list(
    spatial = c(rho = estimate[1]), coefficients = estimate[-1] * size, residuals = residuals * size,
    sigma2 = sum(residuals^2) / (weights$n - length(estimate)) * size^2, loglik = NA_real_, df = length(estimate) + 1,
    covariance = least_squares_covariance(projected, residuals, robust) * outer(scale, scale),
    spread = spread_at(weights, estimate[1])
  )
}

#' The lagged response as the covariates and their first two lags predict it, with a warning if they hardly do
#' @param lagged (numeric) The lagged response.
#' @noRd
first_stage <- function(lagged, basis, columns, offset, weights) {
  constant <- has_intercept(columns) && weights$style %in% "W"
  sources <- cbind(if (constant) columns[, -1, drop = FALSE] else columns, if (length(offset) > 1) offset)
  once <- lag_values(weights, sources)
  instruments <- centred_qr(cbind(columns, once, lag_values(weights, once)))
  added <- instruments$rank - ncol(basis)
  predicted <- qr.fitted(instruments, lagged)
  gain <- sum((predicted - basis %*% crossprod(basis, predicted))^2)
  if (added < 1 || gain <= 1e-20 * sum(lagged^2)) {
    abort(
      "formula", "2SLS needs a covariate whose spatial lags can stand in for the lagged response, and there is none. ",
      "Add a covariate, or use `method = \"ml\"`."
    )
  }
  strength <- gain / added / (sum((lagged - predicted)^2) / (weights$n - instruments$rank))
  if (!isTRUE(strength >= 10)) {
    warn(
      "instruments", "The instruments are weak (the first stage has F = ", signif(strength, 2), ", under 10), so ",
      "`rho` may be biased and its interval too narrow. Add a covariate that matters, or use `method = \"ml\"`."
    )
  }
  predicted
}
