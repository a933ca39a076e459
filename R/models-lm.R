spatial_models <- list(lag = "rho", error = "lambda", sac = c("rho", "lambda"), slx = character())

#' Spatial regression by maximum likelihood
#'
#' | `model` | Equation |
#' |---|---|
#' | `"lag"` | `y = rho W y + X b + e` |
#' | `"error"` | `y = X b + u`, with `u = lambda W u + e` |
#' | `"sac"` | `y = rho W y + X b + u`, with `u` as above |
#' | `"slx"` | `y = X b + W X t + e` |
#'
#' `durbin` adds `W X t` to any of them. All the algebra is sparse, for asymmetric weights too. Standard errors come
#' from the expected information, as spatialreg's do. Its traces are exact up to 1,000 regions; on larger maps a small
#' part of them is estimated from a fixed set of random probes, which moves a standard error by about 0.1%.
#'
#' With a lagged response, a coefficient is not an effect, because a change spreads through the neighbours and back.
#' The summary gives the mean *direct* impact of a covariate on its own region, the *indirect* impact on all others,
#' and their total, with standard errors by the delta method. Its likelihood-ratio test is against least squares on
#' the same terms, or for `"slx"` on the unlagged ones.
#'
#' @param formula (formula) The model. Collinear columns are named in a warning and get `NA` coefficients.
#' @param data (data frame, sf or sp) A row for each region, in the order of the weights.
#' @param model (string) See the table.
#' @param durbin (flag or formula) Add the spatial lags of all covariates, or of those in a one-sided formula. Unless
#'   the weights are of style `"W"`, `TRUE` lags the intercept too.
#' @param na.action (function) `na.omit` drops incomplete regions and standardises the weights again, `na.exclude`
#'   also pads the residuals and fitted values, and `na.fail` refuses.
#' @inheritParams moran.test
#' @return A model with the methods in [spautocor-models], and the fields `impacts`, `lr_test` and `sigma2`. The
#'   coefficients start with `rho` and `lambda`. The residuals are the innovations `e`, and the fitted values are the
#'   response less those, as in spatialreg.
#' @references Ord (1975), Journal of the American Statistical Association 70, 120-126. LeSage and Pace (2009),
#'   Introduction to Spatial Econometrics, CRC Press.
#' @examples
#' nc <- nc_sids()
#' nc$rate <- 1000 * nc$sids79 / nc$births79
#' nc$nonwhite <- nc$nonwhite79 / nc$births79
#' summary(spatial_lm(rate ~ nonwhite, nc, nb2listw(poly2nb(nc)), model = "lag"))
#' @importFrom stats na.omit
#' @export
spatial_lm <- function(formula, data, listw, model = "lag", durbin = FALSE, zero.policy = attr(listw, "zero.policy"),
                       na.action = na.omit) {
  type <- check_choice(model, names(spatial_models))
  weights <- as_weights(listw)
  check_islands(weights, zero.policy)
  frame <- model_frame(formula, data)
  check_site_values(frame, weights$n, "data")
  if (!missing(data)) check_row_order(data, weights$ids)
  terms <- one_response(complete_model(frame, na.action = na.action))
  if (!is.null(terms$omitted)) {
    ids <- weights$ids
    weights <- subset_weights(weights, seq_len(weights$n) %in% terms$rows)
    check_islands(weights, zero.policy, terms$rows, ids)
  }
  lagged <- durbin_columns(if (type == "slx" && isFALSE(durbin)) TRUE else durbin, terms, weights)
  design <- full_rank_design(cbind(terms$design, lagged), length(spatial_models[[type]]))
  plain <- least_squares(terms$y, terms$offset, if (type == "slx") orthonormal_basis(terms$design) else design$basis)
  fit <- if (type == "slx") {
    fit_lagged_covariates(terms, design$basis, weights)
  } else {
    with_system(weights, function(system) fit_autoregression(terms, design$basis, system, spatial_models[[type]]))
  }
  result <- new_model(fit, design, terms, match.call(), "spatial_lm")
  result$title <- paste0(
    "Spatial ",
    if (type != "slx" && ncol(lagged) > 0) "Durbin ",
    type,
    " model, by maximum likelihood"
  )
  result$impacts <- model_impacts(result, colnames(terms$design), colnames(lagged), fit$spread)
  result$lr_test <- ratio_test(fit$loglik - plain$loglik, result$df - plain$df, formula)
  result
}

#' The spatial lags of the chosen covariates
#' @param terms (list) From `complete_model()`.
#' @param weights (list) Flat weights.
#' @noRd
durbin_columns <- function(durbin, terms, weights) {
  origins <- attr(terms$design, "assign")
  if (inherits(durbin, "formula") || (is_string(durbin) && grepl("~", durbin, fixed = TRUE))) {
    chosen <- origins %in% match_terms(as_formula(durbin, "durbin"), attr(terms$frame, "terms"), "durbin")
  } else {
    if (!isTRUE(durbin) && !isFALSE(durbin)) refuse("durbin", "TRUE, FALSE or a one-sided formula", durbin)
    chosen <- durbin & (origins > 0 | !weights$style %in% "W")
  }
  lagged <- lag_values(weights, terms$design[, chosen, drop = FALSE])
  `colnames<-`(lagged, sprintf("lag.%s", colnames(terms$design)[chosen]))
}

#' The `loglik` of normal errors, at their maximum-likelihood variance
#' @param squares (number) Their sum of squares.
#' @param n (count) Their number.
#' @noRd
normal_loglik <- function(squares, n) {
  -n / 2 * (log(2 * pi * squares / n) + 1)
}

#' A least-squares fit on orthonormal columns
#' @param y,offset (numeric) The response and its known part.
#' @param basis (matrix) The columns.
#' @noRd
least_squares <- function(y, offset, basis) {
  coefficients <- drop(crossprod(basis, y - offset))
  residuals <- drop(y - offset - basis %*% coefficients)
  if (max(abs(residuals)) <= 1e-13 * max(abs(y))) {
    abort(
      "constant",
      "The response is constant or is fitted perfectly, so there are no errors to model. Check the formula."
    )
  }
  size <- max(abs(residuals))
  loglik <- normal_loglik(sum((residuals / size)^2), length(y)) - length(y) * log(size)
  list(coefficients = coefficients, residuals = residuals, size = size, loglik = loglik, df = ncol(basis) + 1)
}

#' The model with lagged covariates only, whose variance is the unbiased one, as in `lm()`
#' @noRd
fit_lagged_covariates <- function(terms, basis, weights) {
  fit <- least_squares(terms$y, terms$offset, basis)
  free <- weights$n - ncol(basis)
  sigma2 <- sum(fit$residuals^2) / free
  c(
    fit,
    list(sigma2 = sigma2, covariance = diag(sigma2, ncol(basis)), df.residual = free, spread = plain_spread(weights))
  )
}

#' A model with a lagged response, correlated errors, or both
#' @param names (character) "rho", "lambda" or both.
#' @noRd
fit_autoregression <- function(terms, basis, system, names) {
  n <- nrow(basis)
  size <- least_squares(terms$y, terms$offset, basis)$size
  own <- cbind(terms$y - terms$offset, lag_values(system$weights, terms$y), basis * size) / size
  both <- cbind(own, lag_values(system$weights, own))
  first <- seq_len(ncol(own))
  regress <- function(columns, parameters) {
    values <- replace(c(rho = 0, lambda = 0), names, parameters)
    filtered <- columns[, first, drop = FALSE] - values[["lambda"]] * columns[, -first, drop = FALSE]
    design <- filtered[, -(1:2), drop = FALSE]
    c(
      stats::.lm.fit(design, filtered[, 1] - values[["rho"]] * filtered[, 2], tol = 1e-14),
      list(design = design, values = values)
    )
  }
  few <- compress_rows(both)
  rest <- function(parameters) normal_loglik(sum(regress(few, parameters)$residuals^2), n)
  optimum <- maximise_likelihood(function(rho) log_determinants(system, rho), system$range, rest, names)
  fit <- regress(both, optimum$estimate)
  fit$sigma2 <- mean(fit$residuals^2)
  fit$signal <- drop(basis %*% fit$coefficients) + terms$offset / size
  scale <- c(rep(1, length(names)), rep(size, ncol(basis)))
  list(
    spatial = optimum$estimate, coefficients = fit$coefficients * size, residuals = fit$residuals * size,
    sigma2 = fit$sigma2 * size^2, loglik = optimum$loglik - n * log(size), df = length(scale) + 1,
    covariance = autoregression_covariance(fit, optimum, system) * outer(scale, scale),
    spread = if (names[1] == "rho") lagged_spread(optimum, system) else plain_spread(system$weights)
  )
}

#' The inverse of the expected information (Anselin 1988, section 6.3), without the variance's row
#' @param fit (list) The final regression, with `sigma2` and the `signal` X b.
#' @param optimum (list) From `maximise_likelihood()`.
#' @noRd
autoregression_covariance <- function(fit, optimum, system) {
  weights <- system$weights
  probes <- trace_probes(weights$n)
  lagged <- lag_values(weights, cbind(fit$signal, probes))
  led <- lag_values(core(wrap__transpose_weights, weights), probes)
  # With G = W (I - rho W)^-1, the information needs G X b, and the traces of GG and G'G. Those differ only by a
  # trace in G - G', which is small and is all that the probes must find.
  parts <- lapply(optimum$estimate, function(value) {
    solved <- solve_system(system, value, lagged, led)
    list(signal = solved$plain[, 1], probes = c(solved$plain[, -1] - solved$transposed))
  })
  moved <- vapply(names(parts), function(name) if (name == "rho") parts$rho$signal else numeric(weights$n), fit$signal)
  moved <- moved - fit$values[["lambda"]] * lag_values(weights, moved)
  information <- crossprod(cbind(moved, fit$design)) / fit$sigma2
  spatial <- seq_along(parts)
  traces <- crossprod(vapply(parts, `[[`, numeric(length(probes)), "probes")) / 2 + 2 * product_traces(optimum)
  information[spatial, spatial] <- information[spatial, spatial] + traces - 2 * tcrossprod(optimum$slope) / weights$n
  scale <- tcrossprod(1 / sqrt(abs(diag(information))))
  inverse <- tryCatch(chol2inv(chol(information * scale)) * scale, error = function(error) NULL)
  if (is.null(inverse)) {
    warn("convergence", "The parameters cannot be told apart, so there are no standard errors. Add a covariate.")
  }
  inverse %||% (information * NA)
}

#' The traces of the products of the G of each two parameters, from the derivatives of the log-determinant
#' @noRd
product_traces <- function(optimum) {
  if (length(optimum$estimate) == 1) return(-optimum$curvature)
  gap <- diff(optimum$estimate)[[1]]
  across <- if (abs(gap) > 1e-4) diff(optimum$slope) / gap else mean(optimum$curvature)
  -matrix(c(optimum$curvature[1], across, across, optimum$curvature[2]), 2)
}

#' A likelihood-ratio test against least squares
#' @param gain (number) The gain in log-likelihood.
#' @param df (count) The added parameters.
#' @noRd
ratio_test <- function(gain, df, formula) {
  statistic <- max(2 * gain, 0)
  structure(class = "htest", list(
    statistic = c(LR = statistic), parameter = c(df = df),
    p.value = if (df > 0) stats::pchisq(statistic, df, lower.tail = FALSE) else NA_real_,
    method = "Likelihood-ratio test against least squares", data.name = label(formula)
  ))
}
