#' Spatial lag
#'
#' The spatial lag of a region is the weighted sum of its neighbours' values. With weights of style `"W"`, that is their
#' mean.
#'
#' @param x (listw, compact_weights or grid_weights) The weights.
#' @param var (numeric vector or matrix) A value, or a row of values, for each region.
#' @param zero.policy (flag or NULL) `TRUE` gives an island the lag zero, and `FALSE` gives it `NA`. The default is
#'   that of the weights, or else [get.ZeroPolicyOption()].
#' @param NAOK (flag) Allow missing and infinite values; the lags that they enter are `NA`.
#' @param ... (any) Ignored.
#' @return A vector or matrix in the shape of `var`.
#' @seealso [moran.plot()] draws the lag against the value.
#' @examples
#' nc <- nc_sids()
#' head(lag.listw(nb2listw(poly2nb(nc)), nc$nonwhite74 / nc$births74))
#' @method lag listw
#' @importFrom stats lag
#' @export lag.listw
#' @rawNamespace S3method(stats::lag, listw)
lag.listw <- function(x, var, zero.policy = attr(x, "zero.policy"), NAOK = FALSE, ...) {
  weights <- as_weights(x, "x")
  if (missing(var)) refuse("var", "a numeric vector or matrix")
  var <- cell_values(var, x, "var")
  values <- if (length(dim(var)) == 2) unname(as_variables(var, "var")) else as_variable(var, "var")
  check_site_values(values, weights$n, "var")
  if (!check_flag(NAOK)) {
    check_finite(values, "var", weights$ids)
    if (anyNA(values)) {
      rows <- name_rows(which(!stats::complete.cases(values)), weights$ids)
      abort("missing", "`var` is missing at ", rows, ". Set `NAOK = TRUE` to get NA lags there.")
    }
  }
  lagged <- lag_values(weights, values)
  if (NAOK) lagged[!is.finite(lagged)] <- NA
  if (!allows_islands(zero.policy) && length(weights$islands) > 0) lagged[degrees(weights) == 0] <- NA
  if (anyNA(lagged)) warn("missing", "There are NAs in the lagged values, from missing values or from islands.")
  lagged
}
