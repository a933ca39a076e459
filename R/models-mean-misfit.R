# Whether the autoregression behind mean_test() fits. What matters to a mean is the dependence over long distances, so
# these tests look for some of that in the innovations. Each gives a z score: positive where the model misses
# dependence, as it does when a smooth field is measured with noise.

#' Warn where the model misses dependence, or sees too much
#' @param score (number) The z score of the misfit.
#' @param on_map (flag) Whether the values have weights, or are a series.
#' @noRd
warn_of_misfit <- function(score, on_map) {
  if (!isTRUE(score > 2.33 || score < -3.3)) return(invisible())
  warn(
    "misfit", "The ", if (on_map) "SAR" else "AR(1)", " model does not fit: the dependence ",
    if (score > 0) "reaches further" else "fades sooner", " than it allows, so the interval is probably too ",
    if (score > 0) "narrow" else "wide", ". Give ",
    if (on_map) "`coords` in place of `listw`" else "the times, as in `coords = seq_along(x)`,",
    " for an interval that needs no model."
  )
}

#' The misfit of a series: how well an average of the earlier values predicts a value, beyond the last one
#' @param z (double) Standard scores.
#' @noRd
series_misfit <- function(z) {
  n <- length(z)
  if (n < 20) return(NA_real_)
  earlier <- core(wrap__accumulate_series, z, n, 0.8)[seq_len(n - 2)]
  left <- stats::.lm.fit(cbind(1, z[2:(n - 1)]), cbind(z[3:n], earlier))$residuals
  partial <- sum(left[, 1] * left[, 2]) / sqrt(prod(colSums(left^2)))
  partial * sqrt((n - 5) / max(1 - partial^2, 0))
}

#' The misfit of a map: a score test for smooth variation in the innovations, given the estimate of rho
#' @param system (list) From `with_system()`.
#' @noRd
map_misfit <- function(z, rho, system) {
  weights <- system$weights
  n <- weights$n
  if (n < 20) return(NA_real_)
  back <- core(wrap__transpose_weights, weights)
  level <- qr(1 - rho * lag_values(weights, rep(1, n)))
  count <- min(n, max(4, ceiling(1e4 / n)))
  probes <- if (count == n) diag(n) else matrix(core(wrap__random_signs, n * count) / sqrt(count), n)
  columns <- qr.resid(level, cbind(z - rho * lag_values(weights, z), probes))
  smooth <- function(columns, weights) {
    for (step in 1:4) columns <- (columns + system$range[2] * lag_values(weights, columns)) / 2
    columns
  }
  solved <- solve_system(system, rho, lag_values(weights, columns), lag_values(back, columns))
  # Three quadratic forms, each times the columns: the one tested, and the scores of the variance and of rho.
  forms <- list(smooth(smooth(columns, weights), back), columns, solved$plain + solved$transposed)
  forms <- lapply(forms, qr.resid, qr = level)
  probed <- vapply(forms, function(form) c(form[, -1]), numeric(length(probes)))
  free <- qr(probed[, -1])
  slopes <- c(1, -qr.coef(free, probed[, 1]))
  observed <- vapply(forms, function(form) sum(form[, 1] * columns[, 1]), 0) / (sum(columns[, 1]^2) / (n - 1))
  variance <- 2 * sum(qr.resid(free, probed[, 1])^2) * (1 + (count < n) / count)
  if (variance < 1e-12 * sum(probed[, 1]^2)) NA_real_ else sum(slopes * observed) / sqrt(variance)
}
