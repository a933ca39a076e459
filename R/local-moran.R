#' Local Moran's I (LISA)
#'
#' Anselin's local indicator of spatial association (LISA) is each region's share of Moran's I. It is positive where
#' a region is like its neighbours, as in a hot spot or a cold spot, and negative where it is an outlier among them.
#' `localmoran()` tests it by formula. `localmoran_perm()` tests it by conditional permutation: the region keeps its
#' value, and its neighbours' values are drawn from those of all the other regions.
#'
#' These functions give spdep's tables. To find where the clusters are, use [local_clusters()], which controls the false
#' discovery rate and returns classes that can be mapped as they are.
#'
#' @section Which p-value:
#' A table from a permutation test has three p-values, named here as they are for local Moran's I. A test by formula has
#' only the first.
#'
#' | Column | Meaning |
#' |---|---|
#' | `Pr(z != E(Ii))` | It comes from a normal curve, and is too small for skewed data, counts and rare events. |
#' | `Pr(z != E(Ii)) Sim` | It counts the draws that are as extreme, by `alternative`. **Use this one.** |
#' | `Pr(folded) Sim` | It is the smaller tail, as in GeoDa and PySAL, so 0.05 here is a two-sided 0.10. |
#'
#' A draw that ties with the observed value counts as extreme in both tails. A region with no neighbours, or with a
#' missing statistic, has no p-value.
#'
#' A p-value that counts draws is never below `1 / (nsim + 1)`, or twice that if it is two-sided. On a large map that is
#' often too high to survive the adjustment for many tests in [hotspot()], so that real clusters are missed. The
#' p-values of [local_clusters()] have no such floor.
#'
#' @section Shared draws:
#' With `shared_draws = TRUE`, all regions use one table of draws, as GeoDa's lookup method does. Each p-value is
#' still valid by itself. But their simulation errors are shared and do not average out over the map: a table that
#' happens to be short of extreme draws flags too many regions at once. So the number of significant regions, and the
#' share of them that are false, vary more from seed to seed. Use it to explore, or with a larger `nsim`.
#'
#' @inheritParams moran.test
#' @param conditional (flag) Whether the expectation and variance hold the region's own value fixed (Sokal et al. 1998).
#' @param alternative (string) `"two.sided"`, or `"greater"` or `"less"` for that tail of the statistic.
#' @param mlvar (flag) Whether the variance of `x` is divided by n rather than by n - 1.
#' @param adjust.x (flag) Whether regions with no neighbours are left out of the mean and variance of `x`.
#' @param nsim (count) The number of draws for each region, up to ten million.
#' @param sample_Ei (flag) Whether the expectation is the mean of the draws, rather than that of the formula.
#' @param iseed (number or NULL) A seed for this call alone. It leaves your own stream of random numbers where it was.
#' @param no_repeat_in_row (flag) Whether a region's neighbours are drawn without replacement, which is the exact
#'   conditional test. The default is spdep's. The two differ only where a region neighbours much of the map.
#' @param shared_draws (flag) Whether all regions use one table of draws, which is several times faster. See "Shared
#'   draws" in [localmoran()].
#' @return A matrix of class `localmoran`, with a row for each region: the statistic, its expectation, its variance, its
#'   z-score, and the p-values. Its `quadr` attribute gives every region's quadrant of the Moran scatterplot, such as
#'   High-High, whether or not the region is significant.
#' @references Anselin (1995), Geographical Analysis 27, 93-115. Sokal, Oden and Thomson (1998), Geographical
#'   Analysis 30, 331-354.
#' @seealso [local_clusters()], [hotspot()], [local_map()] and [as.data.frame.localmoran()] for what to do next;
#'   [localG()] and [localC()] for other local statistics; [grid_weights()] for rasters.
#' @concept LISA
#' @concept hot spot
#' @concept spatial outlier
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc, row.names = nc$name))
#' head(localmoran(nc$nonwhite74 / nc$births74, listw))
#' head(localmoran_perm(nc$nonwhite74 / nc$births74, listw, nsim = 999, iseed = 1))
#' @export
localmoran <- function(x, listw, zero.policy = attr(listw, "zero.policy"), na.action = na.fail, conditional = TRUE,
                       alternative = "two.sided", mlvar = TRUE, spChk = NULL, adjust.x = FALSE) {
  alternative <- check_alternative(alternative)
  sites <- local_moran_terms(x, listw, zero.policy, na.action, spChk, mlvar, adjust.x)
  warn_of_loops(sites)
  moments <- if (check_flag(conditional)) conditional_moran_moments(sites) else total_moran_moments(sites)
  z <- local_deviates(sites$statistic - moments$mean, moments$variance, moments$size, sites)
  table <- cbind(sites$statistic, moments$mean, moments$variance, z, normal_p(z, alternative))
  colnames(table) <- c("Ii", "E.Ii", "Var.Ii", "Z.Ii", p_name("Ii", alternative))
  new_localmoran(table, sites, match.call(), lag_shape = lag_shape(sites$z, sites))
}

#' @rdname localmoran
#' @export
localmoran_perm <- function(x, listw, nsim = 499L, zero.policy = attr(listw, "zero.policy"), na.action = na.fail,
                            alternative = "two.sided", mlvar = TRUE, spChk = NULL, adjust.x = FALSE, sample_Ei = TRUE,
                            iseed = NULL, no_repeat_in_row = FALSE, shared_draws = FALSE) {
  alternative <- check_alternative(alternative)
  plan <- local_plan(nsim, iseed, no_repeat_in_row, shared_draws)
  check_flag(sample_Ei)
  sites <- local_moran_terms(x, listw, zero.policy, na.action, spChk, mlvar, adjust.x)
  draws <- permute_windows(sites$weights, "lag", sites$z, sites$linked & !is.na(sites$statistic), plan)
  draws <- multiply_draws(draws, sites$z / sites$second, plan$nsim)
  expected <- if (sample_Ei) draws$mean else conditional_moran_moments(sites)$mean
  table <- permutation_table(
    sites$statistic, draws, plan$nsim, alternative, c("Ii", "E.Ii", "Var.Ii", "Z.Ii"), expected
  )
  new_localmoran(table, sites, match.call(), ncpus = 1L)
}

#' The sites, with their scores `z`, the `second` moment and `kurtosis` of those, the `statistic` and the `quadrants`
#' @noRd
local_moran_terms <- function(x, listw, zero.policy, na.action, spChk, mlvar, adjust.x) {
  sites <- window_sites(x, listw, zero.policy, na.action, spChk, pass = TRUE)
  if (includes_self(listw[["neighbours"]])) {
    abort("weights", "Local Moran's I needs weights in which no region is its own neighbour. See remove.self().")
  }
  if (is_stencil(sites$weights) && sites$own[1]) {
    abort("weights", "Local Moran's I needs weights in which no cell is its own neighbour. Set `self = FALSE`.")
  }
  x <- unname(sites$x)
  scores <- standardise(if (check_flag(adjust.x)) x[sites$linked] else x, "x")
  z <- if (adjust.x) (x - scores$mean) / scores$spread else scores$z
  if (scores$constant) z[] <- NA
  divisor <- (if (adjust.x) sum(sites$linked) else length(x)) - !check_flag(mlvar)
  second <- scores$count / divisor
  lagged <- window_lag(sites$weights, z)
  c(sites, list(
    z = z, second = second, kurtosis = scores$kurtosis / second, statistic = z / second * lagged,
    quadrants = quadrants(x, window_lag(sites$weights, x), z, lagged, scores$mean)
  ))
}

#' The moments with each site's own value fixed (Sokal et al. 1998, A7 and A8)
#' @param sites (list) From `local_moran_terms()`.
#' @noRd
conditional_moran_moments <- function(sites) {
  n <- length(sites$z)
  share <- sites$z^2 / (sum(sites$z^2, na.rm = TRUE) / n)
  size <- share * n / (n - 2) * sites$squares
  variance <- share * n / (n - 2) * (sites$squares - sites$sum^2 / (n - 1)) * (1 - share / (n - 1))
  list(mean = -share * sites$sum / (n - 1), variance = variance, size = size)
}

#' The moments over all permutations (Sokal et al. 1998, A3 and A4)
#' @noRd
total_moran_moments <- function(sites) {
  n <- length(sites$z)
  mean <- -sites$sum / (n - 1)
  pairs <- (sites$sum^2 - sites$squares) * (2 * sites$kurtosis - n) / falling(n - 1, 2)
  list(mean = mean, variance = sites$squares * (n - sites$kurtosis) / (n - 1) + pairs - mean^2, size = sites$squares)
}

#' Make a `localmoran`
#' @param table (matrix) A row for each site kept.
#' @param call (call) The user's call.
#' @param ... (any) Other attributes.
#' @noRd
new_localmoran <- function(table, sites, call, ...) {
  table <- pad_rows(table, sites$omitted)
  ids <- if (nrow(table) == length(sites$ids)) sites$ids else sites$weights$ids
  attributes(table) <- list(
    dim = dim(table), dimnames = list(as_text(ids), colnames(table)), call = call, na.action = sites$omitted,
    quadr = pad_rows(sites$quadrants, sites$omitted), ..., class = c("localmoran", "matrix", "array")
  )
  table
}
