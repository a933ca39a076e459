# The mean impacts of a covariate (LeSage and Pace 2009, section 2.7). With G = W (I - rho W)^-1, a coefficient b and
# its lagged one t have the impacts b I + (rho b + t) G. A "spread" holds the mean diagonal and the mean row sum of G,
# and their derivatives in rho.

#' The spread of a model with no lagged response
#' @param weights (list) Flat weights.
#' @noRd
plain_spread <- function(weights) {
  sums <- weight_sums(weights)
  list(rho = 0, mean = c(sums$trace, sums$S0) / weights$n, slope = c(0, 0))
}

#' The spread of a model with a lagged response
#' @noRd
lagged_spread <- function(optimum, system) {
  weights <- system$weights
  rho <- optimum$estimate[["rho"]]
  ones <- rep(1, weights$n)
  sums <- solve_system(system, rho, lag_values(weights, ones), lag_values(core(wrap__transpose_weights, weights), ones))
  list(
    rho = rho, mean = c(-optimum$slope[1], sum(sums$plain)) / weights$n,
    slope = c(-optimum$curvature[1], sum(sums$plain * sums$transposed)) / weights$n
  )
}

#' The table of impacts and their standard errors
#' @param model (spautocor_model) The fit.
#' @param plain,lagged (character) The names of the covariates, and of the lagged ones.
#' @param spread (list) From `plain_spread()` or `lagged_spread()`.
#' @noRd
model_impacts <- function(model, plain, lagged, spread) {
  coefficients <- model$coefficients
  before <- length(model$spatial)
  known <- !is.na(coefficients)
  of_term <- function(index) {
    own <- as.double(seq_along(coefficients) == before + index)[known]
    beside <- as.double(
      seq_along(coefficients) %in% (before + length(plain) + match(paste0("lag.", plain[index]), lagged))
    )[known]
    carried <- sum((spread$rho * own + beside) * coefficients[known])
    gradient <- outer(own, c(1, 1)) + outer(spread$rho * own + beside, spread$mean)
    impacts <- drop(coefficients[known] %*% gradient)
    if ("rho" %in% names(model$spatial)) {
      gradient[1, ] <- sum(own * coefficients[known]) * spread$mean + carried * spread$slope
    }
    parts <- cbind(c(1, 0), c(-1, 1), c(0, 1))
    gradient <- gradient %*% parts
    c(impacts %*% parts, sqrt(pmax(colSums(gradient * (model$covariance[known, known] %*% gradient)), 0)))
  }
  terms <- which(plain != "(Intercept)" & known[before + seq_along(plain)])
  table <- t(vapply(terms, of_term, numeric(6)))
  dimnames(table) <- list(plain[terms], paste0(c("direct", "indirect", "total"), rep(c("", ".se"), each = 3)))
  as.data.frame(table)
}
