#' Bivariate Moran's I
#'
#' The slope of the spatial lag of `y` on `x`. Each permutation moves the pairs `(x, y)` together, so the null
#' hypothesis keeps their correlation within sites.
#'
#' @param x,y (numeric) Two values for each region.
#' @param scale (flag) Standardise both variables first.
#' @inheritParams moran.test
#' @return A `boot` object, with the statistic in `t0` and the draws in `t`. [pseudo_p()] gives its p-value.
#' @references Wartenberg (1985), Geographical Analysis 17, 263-283.
#' @examples
#' nc <- nc_sids()
#' result <- moran_bv(nc$sids74 / nc$births74, nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc)))
#' c(result$t0, pseudo_p(result))
#' @export
moran_bv <- function(x, y, listw, nsim = 499, scale = TRUE, zero.policy = attr(listw, "zero.policy")) {
  pair <- as_site_pair(x, y, listw, zero.policy, scale)
  boot <- boot_request(TRUE, as.data.frame(pair$x), match.call())
  factor <- if (anyNA(pair$x) || all(pair$x[, 1] == 0)) NA else 1 / sum(pair$x[, 1]^2)
  simulate_statistic(pair$weights, "bivariate", as.double(pair$rows), factor, check_nsim(nsim), boot, pair$x)
}

#' Match two variables to weights
#' @inheritParams moran_bv
#' @inheritParams as_sites
#' @return As `as_sites()`, with columns `x` and `y`.
#' @noRd
as_site_pair <- function(x, y, listw, zero.policy, scale, na.action = NULL) {
  check_weights_class(listw)
  if (missing(x) || missing(y)) refuse(if (missing(x)) "x" else "y", "a numeric vector")
  columns <- list(x = as_variable(cell_values(x, listw, "x"), "x"), y = as_variable(cell_values(y, listw, "y"), "y"))
  name <- "cbind(x, y)"
  sites <- as_sites(list(bind_variables(columns, name)), listw, zero.policy, na.action, name = name, read = function(x, name) x[[1]])
  if (check_flag(scale)) sites$x[] <- c(sample_scores(sites$x[, 1], "x"), sample_scores(sites$x[, 2], "y"))
  sites
}
