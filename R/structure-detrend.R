#' Remove a polynomial trend
#'
#' Fits a polynomial trend surface in the coordinates by least squares, and returns the residuals. The coordinates are
#' rescaled first, so eastings in the millions lose no precision. Residuals are correlated by the fit itself, so test
#' them with [lm.morantest()] or `autocor_screen(covariates = )`, which allow for that, rather than with [moran.test()].
#'
#' @param x (numeric) A value for each site; missing ones stay missing.
#' @param coords (matrix, data frame, sf, sfc or sp) The sites, with up to three coordinates; polygons stand as their
#'   centroids.
#' @param degree (count) 0 for the mean, 1 for a plane, 2 for a quadratic surface, and so on up to 10.
#' @return The residuals.
#' @seealso [semivariogram()] and [kriging()], which take a trend in their formulas.
#' @concept trend surface
#' @examples
#' nc <- nc_sids()
#' bubble_map(detrend(nc$nonwhite74 / nc$births74, nc, degree = 2), nc)
#' @export
detrend <- function(x, coords, degree = 1) {
  if (!missing(coords) && is.numeric(coords) && is.null(dim(coords))) coords <- matrix(coords)
  x <- as_variable(x)
  sites <- located_values(x, as_points(coords, NULL, "coords", centroids = TRUE), quiet = TRUE)
  decomposition <- qr(trend_design(sites$points, check_count(degree, 0, 10)))
  if (decomposition$rank >= sites$points$n) {
    abort("length", "A surface of degree ", degree, " passes through all ", sites$points$n, " values. Lower `degree`.")
  }
  replace(x, sites$rows, qr.resid(decomposition, sites$x - mean(sites$x)))
}

#' Products of Chebyshev polynomials in the coordinates, up to a total degree
#' @param points (list) From `as_points()`.
#' @noRd
trend_design <- function(points, degree) {
  if (points$dimension > 3) {
    abort("geometry", "A trend takes at most three coordinates, but there are ", points$dimension, ".")
  }
  coords <- continuous_coordinates(points)
  angle <- function(values) acos(pmin(2 * (values - min(values)) / max(diff(range(values)), 1e-300) - 1, 1))
  angles <- apply(coords, 2, angle)
  orders <- as.matrix(expand.grid(rep(list(0:degree), ncol(coords))))
  orders <- orders[rowSums(orders) <= degree & drop(orders %*% (extents(points) == 0)) == 0, , drop = FALSE]
  check_size(nrow(orders) * as.double(points$n), "The trend", "Lower `degree`")
  column <- function(order) Reduce(`*`, lapply(seq_along(order), function(axis) cos(order[axis] * angles[, axis])))
  apply(orders[order(rowSums(orders)), , drop = FALSE], 1, column)
}
