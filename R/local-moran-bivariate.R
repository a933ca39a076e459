#' Bivariate local Moran's I
#'
#' Each region's `x` times the spatial lag of `y`, tested by conditional permutation of `y`.
#'
#' @param x,y (numeric) The value at each region, and the variable that is averaged over its neighbours.
#' @inheritParams localmoran
#' @inheritParams moran_bv
#' @inheritSection localmoran Which p-value
#' @return A matrix of class `localmoran`.
#' @references Anselin, Syabri and Smirnov (2002), Visualizing multivariate spatial correlation with dynamically
#'   linked windows.
#' @examples
#' nc <- nc_sids()
#' head(localmoran_bv(nc$sids74 / nc$births74, nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc))))
#' @export
localmoran_bv <- function(x, y, listw, nsim = 199, scale = TRUE, alternative = "two.sided", iseed = 1L,
                          no_repeat_in_row = FALSE, zero.policy = attr(listw, "zero.policy"), shared_draws = FALSE,
                          na.action = na.fail) {
  alternative <- check_alternative(alternative)
  plan <- local_plan(nsim, iseed, no_repeat_in_row, shared_draws)
  sites <- with_row_totals(as_site_pair(x, y, listw, zero.policy, na.action))
  raw <- unname(sites$x)
  pair <- scaled_pair(raw, scale)
  lagged <- lag_values(sites$weights, pair[, 2])
  sites$quadrants <- quadrants(raw[, 1], lag_values(sites$weights, raw[, 2]), pair[, 1], lagged)
  statistic <- pair[, 1] * lagged
  scores <- standardise(pair[, 2])
  draws <- permute_locally(sites$weights, "lag", scores$z, sites$linked & !is.na(statistic), plan)
  draws <- multiply_draws(draws, pair[, 1] * scores$spread, plan$nsim)
  draws$mean <- draws$mean + pair[, 1] * scores$mean * sites$sum
  table <- permutation_table(statistic, draws, plan$nsim, alternative, c("Ibvi", "E.Ibvi", "Var.Ibvi", "Z.Ibvi"))
  new_localmoran(table[, 1:7], sites, match.call(), ncpus = 1L)
}
