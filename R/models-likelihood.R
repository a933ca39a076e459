# The lag, error and combined models by maximum likelihood.

#' A model with a lagged response, correlated errors, or both
#' @param terms (list) From `one_response()`, with the `root` of the case weights.
#' @param basis (matrix) Orthonormal columns that span the design.
#' @param system (list) From `with_system()`.
#' @param size (number) A typical size of the errors.
#' @param plan (list) From `estimation_plan()`.
#' @noRd
fit_autoregression <- function(terms, basis, system, size, plan) {
  n <- nrow(basis)
  names <- spatial_models[[plan$model]]
  own <- cbind(terms$y - terms$offset, lag_values(system$weights, terms$y), basis * size) / size
  both <- cbind(own, lag_values(system$weights, own)) * terms$root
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
  covariance <- autoregression_covariance(fit, optimum, system, terms$root, plan$robust)
  scale <- c(rep(1, length(names)), rep(size, ncol(basis)))
  list(
    spatial = optimum$estimate, coefficients = fit$coefficients * size, residuals = fit$residuals * size / terms$root,
    sigma2 = fit$sigma2 * size^2, loglik = optimum$loglik - n * log(size), df = length(scale) + 1,
    covariance = covariance * outer(scale, scale),
    spread = if (names[1] == "rho") {
      lagged_spread(system, optimum$estimate[[1]], optimum$slope[1], optimum$curvature[1])
    } else {
      plain_spread(system$weights)
    }
  )
}

#' The inverse of the expected information (Anselin 1988, section 6.3), without the variance's row
#' @param fit (list) The final regression, with `sigma2` and the `signal` X b.
#' @param optimum (list) From `maximise_likelihood()`.
#' @param root (numeric) The square roots of the case weights, which scale the rows of G up and its columns down.
#' @param robust (string or NULL) With one, that inverse is the bread of a sandwich.
#' @noRd
autoregression_covariance <- function(fit, optimum, system, root, robust) {
  weights <- system$weights
  probes <- trace_probes(weights$n)
  lagged <- lag_values(weights, cbind(fit$signal, probes / root))
  led <- lag_values(core(wrap__transpose_weights, weights), probes * root)
  # With G = W (I - rho W)^-1, the information needs G X b, and the traces of GG and G'G. Those differ only by a
  # trace in G - G', which is small and is all that the probes must find.
  parts <- lapply(optimum$estimate, function(value) {
    solved <- solve_system(system, value, lagged, led)
    list(signal = solved$plain[, 1], probes = c(solved$plain[, -1] * root - solved$transposed / root))
  })
  moved <- vapply(names(parts), function(name) if (name == "rho") parts$rho$signal else numeric(weights$n), fit$signal)
  moved <- moved - fit$values[["lambda"]] * lag_values(weights, moved)
  information <- crossprod(cbind(moved, fit$design)) / fit$sigma2
  spatial <- seq_along(parts)
  traces <- crossprod(vapply(parts, `[[`, numeric(length(probes)), "probes")) / 2 + 2 * product_traces(optimum)
  traces <- traces - 2 * tcrossprod(optimum$slope) / weights$n
  information[spatial, spatial] <- information[spatial, spatial] + traces
  scale <- tcrossprod(1 / sqrt(abs(diag(information))))
  inverse <- tryCatch(chol2inv(chol(information * scale)) * scale, error = function(error) NULL)
  if (is.null(inverse)) {
    warn("convergence", "The parameters cannot be told apart, so there are no standard errors. Add a covariate.")
    return(information * NA)
  }
  if (is.null(robust)) return(inverse)
  scores <- crossprod(cbind(moved, fit$design) * unshrunk_residuals(fit$design, fit$residuals, robust) / fit$sigma2)
  inflation <- mapply(score_inflation, optimum$estimate, optimum$slope, MoreArgs = list(fit, system, root))
  scores[spatial, spatial] <- scores[spatial, spatial] + traces * tcrossprod(sqrt(inflation))
  inverse %*% scores %*% inverse
}

#' The variance of a spatial parameter's score under the errors' own variances, over that under one variance
#'
#' This is the part of the score that is a quadratic form in the errors. Its matrix is `G + G'` less the mean diagonal.
#' @param value,slope (number) The parameter, and the slope of the log-determinant there.
#' @noRd
score_inflation <- function(value, slope, fit, system, root) {
  weights <- system$weights
  probes <- trace_probes(weights$n)
  back <- core(wrap__transpose_weights, weights)
  variance <- function(sizes) {
    columns <- probes * sizes
    solved <- solve_system(system, value, lag_values(weights, columns / root), lag_values(back, columns * root))
    sum((sizes * (solved$plain * root + solved$transposed / root + 2 * slope / weights$n * columns))^2)
  }
  variance(abs(fit$residuals) / sqrt(fit$sigma2)) / variance(1)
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
