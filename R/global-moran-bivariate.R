#' Bivariate Moran's I
#'
#' Measures how `x` in each region goes with `y` in its neighbours. It is the slope of the spatial lag of `y` on `x`.
#'
#' **This is not a test of whether `x` and `y` are related.** Each permutation moves the pairs `(x, y)` together, so
#' the null hypothesis is that those pairs lie on the map at random, with no spatial pattern in either variable. Two
#' unrelated variables that are each autocorrelated break that hypothesis, and are often found significant. To ask
#' whether two autocorrelated variables are related, use [spatial_cor_test()].
#'
#' @param x,y (numeric) Two values for each region.
#' @param scale (flag) Standardise both variables first.
#' @inheritParams moran.test
#' @return A `boot` object, with the statistic in `t0` and the draws in `t`. [pseudo_p()] gives its p-value.
#' @references Wartenberg (1985), Geographical Analysis 17, 263-283.
#' @seealso [spatial_cor_test()], [lee.mc()] for Lee's L, and [localmoran_bv()] for the local form.
#' @concept spatial cross-correlation
#' @examples
#' nc <- nc_sids()
#' result <- moran_bv(log(nc$births74), nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc)))
#' c(result$t0, pseudo_p(result))
#' @export
moran_bv <- function(x, y, listw, nsim = 499, scale = TRUE, zero.policy = attr(listw, "zero.policy")) {
  sites <- as_site_pair(x, y, listw, zero.policy)
  pair <- scaled_pair(sites$x, scale)
  boot <- boot_request(TRUE, as.data.frame(pair), match.call())
  factor <- if (anyNA(pair)) NA else 1 / sum(pair[, 1]^2)
  similarity <- bivariate_similarity(pair[, 1], pair[, 2])
  simulate_statistic(sites$weights, similarity, as.double(sites$rows), factor, check_nsim(nsim), boot)
}

#' Match two variables to weights
#' @return As `as_sites()`, with columns `x` and `y`.
#' @noRd
as_site_pair <- function(x, y, listw, zero.policy, na.action = NULL) {
  check_weights_class(listw)
  if (missing(x) || missing(y)) refuse(if (missing(x)) "x" else "y", "a numeric vector")
  columns <- list(x = as_variable(cell_values(x, listw, "x"), "x"), y = as_variable(cell_values(y, listw, "y"), "y"))
  as_sites(columns, listw, zero.policy, na.action, name = "cbind(x, y)", read = bind_variables)
}

#' Two columns, standardised if asked; a constant one is NA either way
#' @param pair (matrix) The columns.
#' @noRd
scaled_pair <- function(pair, scale) {
  scores <- cbind(x = sample_scores(pair[, 1], "x"), y = sample_scores(pair[, 2], "y"))
  if (check_flag(scale)) scores else pair + 0 * scores
}
