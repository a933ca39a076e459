#' Effective sample size
#'
#' The number of independent values whose mean would be as precise as the mean of these dependent ones: a variance
#' divided by the exact variance of the mean.
#'
#' Two conventions are in use, and they differ in the variance. The **marginal** one is that of a single value, which
#' is what `sd(x)` estimates (averaged over the sites, for a map). It answers "by how much is my naive standard error
#' wrong?", and for a long series tends to `n (1 - rho) / (1 + rho)`. The **innovation** one is that of the
#' independent shocks. Dependence also inflates each value's own variance, so this gives a smaller number, which
#' tends to `n (1 - rho)^2`.
#'
#' On maps above 1,000 regions, the marginal variance comes from the derivative of a sparse log-determinant, and is
#' good to about seven digits. It links every two neighbours of a region, so one region with thousands of neighbours
#' makes it take minutes; the innovation variance stays quick.
#'
#' @param x (count or weights) The length of an AR(1) series, or the weights of a simultaneous autoregression.
#' @param rho (numeric) One or more values of the dependence; see [simulate_ar1()].
#' @param variance (string) `"marginal"` or `"innovation"`.
#' @return A number for each `rho`.
#' @references Griffith (2005), Annals of the Association of American Geographers 95, 740-760.
#' @examples
#' effective_n(100, rho = c(0.3, 0.7))
#' effective_n(nb2listw(poly2nb(nc_sids())), rho = 0.7)
#' @export
effective_n <- function(x, rho, variance = "marginal") {
  marginal <- check_choice(variance, c("marginal", "innovation")) == "marginal"
  rho <- check_numbers(rho)
  if (missing(x) || !is.list(x)) {
    n <- check_count(x, 1, 2^53)
    of_series <- function(rho) {
      (if (marginal) 1 / (1 - rho^2) else 1) / series_mean_variance(n, check_number(rho, -1, 1, open = TRUE))
    }
    return(vapply(rho, of_series, 0))
  }
  with_system(as_weights(x, "x"), function(system) {
    rho <- vapply(rho, check_rho, 0, system)
    (if (marginal) marginal_variances(system, rho) else 1) / vapply(rho, map_mean_variance, 0, system)
  })
}

#' The variance of the mean of an AR(1) series with unit innovations
#' @param n (count) Its length.
#' @param rho (number) Its dependence.
#' @noRd
series_mean_variance <- function(n, rho) {
  # The closed form cancels where the series is shorter than its memory.
  if (n * (1 - rho) < 1 && n <= 1e7) {
    lags <- seq_len(n - 1)
    return((1 + 2 * sum((1 - lags / n) * rho^lags)) / n / (1 - rho^2))
  }
  (1 - 2 * rho * (1 - rho^n) / (n * (1 - rho^2))) / (n * (1 - rho)^2)
}

#' The variance of the mean of an autoregressive map with unit innovations
#' @noRd
map_mean_variance <- function(rho, system) {
  n <- system$weights$n
  sum(solve_system(system, rho, transposed = rep(1 / n, n))$transposed^2)
}

#' The variance of a site's value, averaged over the sites: the mean diagonal of the inverse of `A'A`
#' @noRd
marginal_variances <- function(system, rho) {
  n <- system$weights$n
  if (n <= 1000) return(vapply(rho, function(rho) sum(solve_system(system, rho, diag(n))$plain^2) / n, 0))
  of_rho <- function(rho, square) {
    ridge <- 0.01 * min(1 - rho / system$range)^2
    for (attempt in 1:6) {
      # A ridge fifty times larger must still leave the matrix definite, or the differences are too coarse.
      heights <- log_determinants(square, rep(rho, 5), ridge * c(-2, -1, 1, 2, -50))
      if (!anyNA(heights)) return(2 * sum(heights[1:4] * c(1, -8, 8, -1)) / (12 * ridge * n))
      ridge <- ridge / 10
    }
    abort(
      "argument",
      "`rho` is too near the end of its range for the marginal variance. Use `variance = \"innovation\"`."
    )
  }
  with_system(system$weights, function(square) vapply(rho, of_rho, 0, square), through_square = TRUE)
}
