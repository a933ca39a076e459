#' Bivariate local Moran's I (bivariate LISA)
#'
#' Each region's `x` times the spatial lag of `y`. It is positive where a high `x` lies among high values of `y`, or a
#' low `x` among low ones.
#'
#' @section What is tested:
#' The null hypothesis is that **`y` is arranged at random**: a region keeps its `x`, and its neighbours' values of `y`
#' are drawn from those of all the other regions. So a small p-value says that `y` is unusually high or low around the
#' region. It does not say that `x` and `y` are related. If `y` is autocorrelated, many regions are significant even
#' when `x` is independent of it, and the two-sided p-values are the same for any `x`.
#'
#' To ask whether two variables are related, use [spatial_cor_test()], which allows for the autocorrelation of both.
#'
#' @param x,y (numeric) The value at each region, and the variable that is averaged over its neighbours.
#' @param scale (flag) Whether both variables are first given a mean of zero and a standard deviation of one.
#' @inheritParams localmoran
#' @inheritSection localmoran Which p-value
#' @return A matrix of class `localmoran`, with a row for each region: the statistic `Ibvi`, the mean and the variance
#'   of its draws, its z-score, and the p-values.
#' @references Anselin, Syabri and Smirnov (2002), Visualizing multivariate spatial correlation with dynamically
#'   linked windows.
#' @seealso [spatial_cor_test()], [moran_bv()] for the whole map, and [local_clusters()] for the clusters of one
#'   variable.
#' @concept LISA
#' @concept BiLISA
#' @examples
#' nc <- nc_sids()
#' head(localmoran_bv(nc$east, nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc))))
#' @export
localmoran_bv <- function(x, y, listw, nsim = 199, scale = TRUE, alternative = "two.sided", iseed = 1L,
                          no_repeat_in_row = FALSE, zero.policy = attr(listw, "zero.policy"), shared_draws = FALSE,
                          na.action = na.fail) {
  alternative <- check_alternative(alternative)
  plan <- local_plan(nsim, iseed, no_repeat_in_row, shared_draws)
  check_weights_class(listw)
  if (missing(x) || missing(y)) refuse(if (missing(x)) "x" else "y", "a numeric vector")
  columns <- list(x = as_variable(cell_values(x, listw, "x"), "x"), y = as_variable(cell_values(y, listw, "y"), "y"))
  sites <- window_sites(columns, listw, zero.policy, na.action, name = "cbind(x, y)", read = bind_variables)
  raw <- unname(sites$x)
  pair <- scaled_pair(raw, scale)
  lagged <- window_lag(sites$weights, pair[, 2])
  sites$quadrants <- quadrants(raw[, 1], window_lag(sites$weights, raw[, 2]), pair[, 1], lagged)
  statistic <- pair[, 1] * lagged
  scores <- standardise(pair[, 2])
  draws <- permute_windows(sites$weights, "lag", scores$z, sites$linked & !is.na(statistic), plan)
  draws <- multiply_draws(draws, pair[, 1] * scores$spread, plan$nsim)
  draws$mean <- draws$mean + pair[, 1] * scores$mean * sites$sum
  table <- permutation_table(statistic, draws, plan$nsim, alternative, c("Ibvi", "E.Ibvi", "Var.Ibvi", "Z.Ibvi"))
  new_localmoran(table[, 1:7], sites, match.call(), ncpus = 1L)
}
