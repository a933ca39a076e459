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
