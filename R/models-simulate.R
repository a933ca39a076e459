#' Simulate dependent data
#'
#' `simulate_ar1()` gives a stationary series in which each deviation from the mean is `rho` times the last, plus an
#' innovation. `simulate_sar()` gives a map in which each deviation is `rho` times its spatial lag, plus an
#' innovation; it uses a sparse factorisation. Both draw from R's generator, so `set.seed()` fixes them.
#'
#' @param n (count) The length of the series.
#' @param rho (number) The dependence: between -1 and 1 for a series, and between the reciprocals of the extreme
#'   eigenvalues of the weights for a map.
#' @param mean (numeric) The mean, or one for each site.
#' @param sd (number) The standard deviation of the normal innovations.
#' @param nsim (count) The number of series or maps.
#' @inheritParams moran.test
#' @return A matrix with a row for each site and `nsim` columns.
#' @examples
#' plot(simulate_ar1(200, rho = 0.7), type = "l")
#' image(matrix(simulate_sar(grid_weights(40, 40), rho = 0.9), 40))
#' @export
simulate_ar1 <- function(n, rho, mean = 0, sd = 1, nsim = 1) {
  rho <- check_number(rho, -1, 1, open = TRUE)
  series <- innovations(check_count(n), sd, nsim)
  mean <- check_mean(mean, n)
  series[1, ] <- series[1, ] / sqrt(1 - rho^2)
  mean + matrix(core(wrap__accumulate_series, series, n, rho), n)
}

#' @rdname simulate_ar1
#' @export
simulate_sar <- function(listw, rho, mean = 0, sd = 1, nsim = 1) {
  weights <- as_weights(listw)
  rho <- check_number(rho)
  mean <- check_mean(mean, weights$n)
  with_system(weights, function(system) {
    mean + solve_system(system, check_rho(rho, system), innovations(weights$n, sd, nsim))$plain
  })
}

#' Independent normal values
#' @noRd
innovations <- function(n, sd, nsim) {
  check_size(n * check_count(nsim), "The simulation", "Lower `nsim`")
  matrix(stats::rnorm(n * as.double(nsim), sd = check_number(sd, 0)), n)
}

#' One mean, or one for each site
#' @noRd
check_mean <- function(mean, n) {
  if (length(mean) == 1) check_number(mean) else check_numbers(mean, n, n)
}
