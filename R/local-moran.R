#' Local Moran's I
#'
#' Each region's share of Moran's I: positive where it is like its neighbours, and negative where it is an outlier
#' among them. `localmoran()` tests it by formula. `localmoran_perm()` tests it by conditional permutation: the region
#' keeps its value, and its neighbours' values are drawn from those of all the other regions.
#'
#' @section Which p-value:
#' | Column | Meaning |
#' |---|---|
#' | `Pr(z != E(Ii))` | From a normal curve. Too small for skewed data, counts and rare events. |
#' | `Pr(z != E(Ii)) Sim` | From counting draws, on the side(s) of `alternative`. **Use this one.** |
#' | `Pr(folded) Sim` | The smaller tail, as in GeoDa and PySAL. A folded 0.05 is a two-sided 0.10. |
#'
#' A draw that ties with the observed value counts as extreme in both tails. An island or a missing statistic has no
#' p-value. No counted p-value is below `1 / (nsim + 1)`, or twice that if two-sided, so raise `nsim` before you
#' adjust for many tests with [hotspot()].
#'
#' @section Shared draws:
#' With `shared_draws = TRUE`, all regions use one table of draws, as GeoDa's lookup method does. Each p-value is
#' still valid by itself. But their simulation errors are shared and do not average out over the map: a table that
#' happens to be short of extreme draws flags too many regions at once. So the number of significant regions, and the
#' false discovery proportion, vary more from seed to seed. Use it to explore, or with a larger `nsim`.
#'
#' @inheritParams moran.test
#' @param conditional (flag) Take the moments with the region's own value held fixed (Sokal et al. 1998).
#' @param alternative (string) `"two.sided"`, or `"greater"` or `"less"` for that tail of the statistic.
#' @param mlvar (flag) Divide the variance of `x` by n rather than n - 1.
#' @param adjust.x (flag) Leave islands out of the mean and variance of `x`.
#' @param nsim (count) The draws for each region, up to ten million.
#' @param sample_Ei (flag) Take the expectation from the draws rather than the formula.
#' @param iseed (number or NULL) A seed for this call alone; the caller's random stream is left where it was.
#' @param no_repeat_in_row (flag) Draw a region's neighbours without replacement, which is the exact conditional
#'   test. The default, with replacement, is spdep's, and differs only where the neighbours are many of the regions.
#' @param shared_draws (flag) Use one table of draws for all regions, which is several times faster.
#' @return A matrix of class `localmoran`, with a row for each region: the statistic, its expectation, variance and
#'   deviate, and the p-values. Its `quadr` attribute has each region's quadrant of the Moran scatterplot.
#' @references Anselin (1995), Geographical Analysis 27, 93-115. Sokal, Oden and Thomson (1998), Geographical
#'   Analysis 30, 331-354.
#' @seealso [hotspot()], [local_map()], [as.data.frame.localmoran()].
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc, row.names = nc$name))
#' head(localmoran(nc$sids74 / nc$births74, listw))
#' head(localmoran_perm(nc$sids74 / nc$births74, listw, nsim = 999, iseed = 1))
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
  new_localmoran(table, sites, match.call())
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
  draws <- permute_locally(sites$weights, "lag", sites$z, sites$linked & !is.na(sites$statistic), plan)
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
  sites <- local_sites(x, listw, zero.policy, na.action, spChk, pass = TRUE)
  if (includes_self(listw[["neighbours"]])) {
    abort("weights", "Local Moran's I needs weights in which no region is its own neighbour. See remove.self().")
  }
  x <- unname(sites$x)
  scores <- standardise(if (check_flag(adjust.x)) x[sites$linked] else x, "x")
  z <- if (adjust.x) (x - scores$mean) / scores$spread else scores$z
  if (scores$constant) z[] <- NA
  divisor <- (if (adjust.x) sum(sites$linked) else length(x)) - !check_flag(mlvar)
  second <- scores$count / divisor
  lagged <- lag_values(sites$weights, z)
  c(sites, list(
    z = z, second = second, kurtosis = scores$kurtosis / second, statistic = z / second * lagged,
    quadrants = quadrants(x, lag_values(sites$weights, x), z, lagged, scores$mean)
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
