#' Specification tests of a spatial regression: LR, Wald, Lagrange multiplier, Hausman and Breusch-Pagan
#'
#' Gives the tests that apply to a fit. Each statistic is compared with a chi-squared distribution.
#'
#' | `test` | Applies to | A small p-value says that |
#' |---|---|---|
#' | `"LR"` | fits with a likelihood | the model is better than least squares |
#' | `"Wald"` | `spatial_lm()` | `rho` or `lambda` is not zero; for `"slx"`, that the lagged covariates matter |
#' | `"residual LM"` | the lag and SLX models | the residuals are still autocorrelated: try `"sac"` or `"error"` |
#' | `"Hausman"` | the error model | least squares gives other coefficients, so something is missing: try `durbin` |
#' | `"Breusch-Pagan"` | all fits | the variances depend on the covariates: see `robust` in [spatial_lm()] |
#'
#' The likelihood-ratio, residual Lagrange multiplier and Hausman tests assume equal variances, so a fit with `robust`
#' errors has none of them. After 2SLS, the residual test is Anselin and Kelejian's. The Breusch-Pagan test is Koenker's
#' version, which does not assume normal errors.
#'
#' For [spatial_gls()], the Breusch-Pagan test uses the residuals after they are made independent. The likelihood-ratio
#' test is only a guide there, because a covariance has no range when the errors are independent.
#'
#' @param fit (spautocor_model) A model from [spatial_lm()] or [spatial_gls()].
#' @return A data frame with the columns `test`, `statistic`, `df` and `p.value`.
#' @references Anselin (1988), Spatial Econometrics: Methods and Models, Kluwer. Anselin and Kelejian (1997),
#'   International Regional Science Review 20, 153-182. Pace and LeSage (2008), Economics Letters 101, 282-284.
#' @seealso [lm.RStests()] for the tests of a least-squares fit, and [anova.spautocor_model()] to compare fits.
#' @concept heteroskedasticity
#' @concept model diagnostics
#' @examples
#' nc <- nc_sids()
#' fit <- spatial_lm(I(100 * nonwhite74 / births74) ~ log(births74) + east, nc, nb2listw(poly2nb(nc)))
#' model_tests(fit)
#' @export
model_tests <- function(fit) {
  check_fit(fit, "for its tests", "fit")
  tests <- rethrow(applicable_tests(fit), "argument", "`fit` is damaged, so refit it")
  data.frame(
    test = names(tests), statistic = vapply(tests, `[[`, 0, 1), df = vapply(tests, `[[`, 0, 2),
    p.value = vapply(tests, test_p_value, 0), row.names = NULL
  )
}

#' The statistic and the degrees of freedom of each test that applies
#' @noRd
applicable_tests <- function(model) {
  plan <- model[["plan"]]
  equal <- is.null(plan$robust)
  ratio <- model$lr_test %||% model[["independence"]]
  tests <- list(
    LR = if (equal) unname(c(ratio$statistic, ratio$parameter)),
    Wald = if (!is.null(plan)) wald_test(model),
    `residual LM` = if (equal && any(plan$model %in% c("lag", "slx"))) residual_score_test(model),
    Hausman = if (equal && identical(plan$model, "error")) hausman_test(model),
    `Breusch-Pagan` = breusch_pagan_test(model)
  )
  Filter(function(test) length(test) == 2 && test[2] > 0, tests)
}

#' The p-value of a chi-squared test
#' @param test (numeric) Its statistic and degrees of freedom.
#' @noRd
test_p_value <- function(test) {
  if (test[2] > 0) stats::pchisq(test[1], test[2], lower.tail = FALSE) else NA_real_
}

#' The test that the spatial parameters, or where there are none the lagged covariates, are zero
#' @noRd
wald_test <- function(model) {
  count <- length(model$coefficients)
  tested <- if (length(model$spatial) > 0) seq_along(model$spatial) else count + 1 - seq_along(model$lagged)
  tested <- tested[!is.na(model$coefficients[tested])]
  covariance <- model$covariance[tested, tested, drop = FALSE]
  if (length(tested) == 0 || anyNA(covariance)) return(c(NA, length(tested)))
  ratios <- model$coefficients[tested] / sqrt(diag(covariance))
  c(sum(ratios * solve(stats::cov2cor(covariance), ratios, tol = 0)), length(tested))
}

#' The score test for autocorrelated errors in a lag or SLX model
#' @noRd
residual_score_test <- function(model) {
  weights <- model$links
  root <- sqrt(model[["weights"]] %||% 1)
  if (length(root) > 1) weights$values <- weights$values * rep(root, diff(weights$offsets)) / root[weights$targets + 1]
  errors <- root * unname(model$residuals) / sigma(model)
  sums <- weight_sums(weights)
  variance <- sums$S1 - 2 * sums$trace^2 / weights$n
  if (model$plan$model == "lag") variance <- variance + variance_from_rho(model, errors, sums)
  score <- sum(errors * lag_values(weights, errors)) / mean(errors^2) - sums$trace
  c(if (isTRUE(variance > 1e-6 * sums$S1)) score^2 / variance else NA, 1)
}

#' What estimating rho adds to the variance of that score; maximum likelihood takes some away
#' @param errors (double) The standardised residuals.
#' @param sums (list) From `weight_sums()`.
#' @noRd
variance_from_rho <- function(model, errors, sums) {
  weights <- model$links
  if (model$plan$method == "ml") {
    shared <- sums$S1 * trace_ratio(weights, model$spread$rho) - 2 * sums$trace * model$spread$mean[1]
    return(-shared^2 * model$covariance[1, 1])
  }
  lagged <- lag_values(weights, unname(model$fitted.values + model$residuals) / sigma(model))
  both_ways <- lag_values(weights, errors) + lag_values(core(wrap__transpose_weights, weights), errors)
  slope <- sum(both_ways * qr.resid(centred_qr(fitted_columns(model)), lagged)) / mean(errors^2)
  slope^2 * model$covariance[1, 1]
}

#' The trace of `(W + W') G` over that of `(W + W') W`, in which the errors of the probes largely cancel
#' @param weights (list) Flat weights.
#' @noRd
trace_ratio <- function(weights, rho) {
  probes <- trace_probes(weights$n)
  lagged <- lag_values(weights, probes)
  both_ways <- lagged + lag_values(core(wrap__transpose_weights, weights), probes)
  sum(both_ways * spread_through(weights, rho, lagged)) / sum(both_ways * lagged)
}

#' Whether least squares and the error model estimate the same coefficients
#' @noRd
hausman_test <- function(model) {
  lambda <- model$spatial[["lambda"]]
  root <- sqrt(model[["weights"]] %||% 1)
  basis <- orthonormal_basis(fitted_columns(model))
  errors <- model$fitted.values + model$residuals - model_trend(model)
  gap <- drop(crossprod(basis, errors)) / sigma(model)
  carried <- spread_through(model$links, lambda, basis, transposed = TRUE) / root
  efficient <- solve(crossprod(root * (basis - lambda * lag_values(model$links, basis))), tol = 0)
  spectrum <- eigen(crossprod(carried) - efficient, symmetric = TRUE)
  # In some directions, such as the intercept on a regular map, the two estimates cannot differ.
  differ <- spectrum$values > 1e-12 * max(diag(efficient))
  c(sum(crossprod(spectrum$vectors, gap)[differ]^2 / spectrum$values[differ]), sum(differ))
}

#' Whether the squared errors depend on the covariates, after both are filtered as the model filters them
#' @noRd
breusch_pagan_test <- function(model) {
  columns <- fitted_columns(model)
  if (has_intercept(columns)) columns <- columns[, -1, drop = FALSE]
  if ("lambda" %in% names(model$spatial)) {
    columns <- columns - model$spatial[["lambda"]] * lag_values(model$links, columns)
  }
  squares <- standard_residuals(model)^2
  regression <- centred_qr(cbind(1, columns))
  excess <- squares - mean(squares)
  c(length(excess) * sum(qr.fitted(regression, excess)^2) / sum(excess^2), regression$rank - 1)
}

#' A fit's residuals as independent values of unit variance
#' @noRd
standard_residuals <- function(model) {
  model[["whitened"]] %||% (unname(model$residuals) * sqrt(model[["weights"]] %||% 1) / sigma(model))
}
