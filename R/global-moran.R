#' Global Moran's I test for spatial autocorrelation
#'
#' Moran's I is large where neighbouring regions have similar values, and negative where they differ. `moran.test()`
#' compares it with its mean and variance under no autocorrelation. `moran.mc()` is the Monte Carlo permutation test,
#' which compares it with its values when `x` is shuffled over the map. `moran()` only computes it.
#'
#' A constant variable gives `NA` and a warning. Do not test raw rates whose populations differ, because small places
#' then look extreme: use [EBImoran.mc()]. For the residuals of a regression, use [lm.morantest()].
#'
#' @section Skewed variables:
#' By default the p-value comes from the normal distribution, as in spdep. For rare events, counts with many zeros or
#' a few very large values, the statistic has a long upper tail, and small p-values are then much too small.
#'
#' `tail = "skewed"` computes the exact mean, variance and skewness of the statistic over all permutations of the
#' values, and reads the p-value from the Pearson type III (gamma) distribution that has them (Mielke 1979). Only the
#' p-value changes, and the skewness is added as the test's `parameter`. Neither tail is taken to be thinner than the
#' normal one. The permutations include any islands, whatever `adjust.n` is. On a raster this builds all the links.
#'
#' @param x (numeric) A value for each region: a vector, or anything with one column. With [grid_weights()], also a
#'   matrix, a terra `SpatRaster` or a stars object.
#' @param listw (listw, compact_weights or grid_weights) The weights.
#' @param randomisation (flag) `TRUE` takes the variance of the statistic over all permutations of the values. `FALSE`
#'   assumes that the values are normally distributed.
#' @param zero.policy (flag or NULL) Allow regions with no neighbours. The default is that of the weights, or else
#'   [get.ZeroPolicyOption()].
#' @param alternative (string) `"greater"` for positive autocorrelation, `"less"` or `"two.sided"`.
#' @param rank (flag) Whether `x` holds the ranks 1 to n. If so, the variance uses the kurtosis of such ranks.
#' @param na.action (function) `na.fail` refuses missing values. `na.omit` and `na.exclude` drop those regions and
#'   standardise the weights again. `moran.test()` and the local Moran tests also take `na.pass`, which keeps all
#'   the regions but skips those with a missing value or a missing neighbour; `moran.test()` then warns.
#' @param spChk (flag or NULL) Insist that the names of `x` are the region ids; `NULL` means [get.spChkOption()].
#' @param adjust.n (flag) Leave regions with no neighbours out of the n in the formulas.
#' @param drop.EI2 (flag) Leave the squared expectation in the variance, to reproduce early versions of CrimeStat.
#' @param tail (string) `"normal"` gives spdep's p-value. `"skewed"` allows for the skewness of the statistic, and is
#'   more accurate for rare events and skewed values; see [moran.test()].
#' @param nsim (count) The number of permutations, up to ten million.
#' @param return_boot (flag) Return a `boot` object. Its `t` holds the draws; `boot::boot.array()` can recover their
#'   permutations only under `options(spautocor.rng = "R")`.
#' @param n,S0 (number) The number of regions and the sum of the weights, as from [spweights.constants()].
#' @param NAOK (flag) Allow missing values, and skip the regions that have one or neighbour one.
#' @return `moran.test()`: an `htest` whose `estimate` holds I, its expectation and its variance. `moran.mc()`: an
#'   `htest` of class `mc.sim`, whose `res` holds the draws and then the observed value. `moran()`: a list of `I` and
#'   the kurtosis `K`.
#' @references Cliff and Ord (1981), Spatial Processes, Pion.
#'
#'   Mielke (1979), Communications in Statistics: Theory and Methods 8, 1541-1550.
#' @seealso [geary.test()] and [globalG.test()] for other global tests; [local_clusters()] and [localmoran()] to find
#'   where the clusters are; [moran.plot()] for the scatterplot; [autocor_check()] to see whether a finding depends on
#'   the weights; [pseudo_p()] and [spautocor-ring] for more on permutations.
#' @concept global spatial autocorrelation
#' @concept Moran's index
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc))
#' share <- nc$nonwhite74 / nc$births74
#' moran.test(share, listw)
#' moran.mc(share, listw, nsim = 999)
#' moran.test(nc$births74, listw, tail = "skewed")
#' moran(share, listw, 100, Szero(listw))
#' @export
moran.test <- function(x, listw, randomisation = TRUE, zero.policy = attr(listw, "zero.policy"),
                       alternative = "greater", rank = FALSE, na.action = na.fail, spChk = NULL, adjust.n = TRUE,
                       drop.EI2 = FALSE, tail = "normal") {
  alternative <- check_alternative(alternative)
  randomisation <- check_flag(randomisation)
  skewed <- wants_skewed_tail(tail, if (!randomisation) "randomisation = FALSE")
  sums <- score_sums(x, listw, "product", zero.policy, na.action, spChk, pass = TRUE, skewed = skewed)
  n <- tested_count(sums, adjust.n)
  check_moments(sums, n, if (randomisation) 4 else 3)
  rank <- check_flag(rank)
  if (rank) sums$kurtosis <- 3 * (3 * n^2 - 7) / (5 * (n^2 - 1))
  moments <- moran_moments(sums, n, randomisation)
  if (check_flag(drop.EI2)) moments$variance <- moments$variance + moments$expectation^2
  data_name <- paste(
    label(substitute(x)), if (rank) "using rank correction" else "", "\nweights:", label(substitute(listw)),
    omitted_note(sums$omitted), islands_note(sums, adjust.n), if (drop.EI2) "\nEI^2 term dropped in VI" else "", "\n"
  )
  test <- normal_test(
    c(`Moran I statistic standard deviate` = moran_deviate(moments)),
    c(`Moran I statistic` = moments$statistic, Expectation = moments$expectation, Variance = moments$variance),
    alternative, paste("Moran I test under", null_name(randomisation)), data_name, sums$omitted
  )
  with_skewed_tail(test, sums$skewed, alternative)
}

#' The name of the null hypothesis
#' @noRd
null_name <- function(randomisation) {
  if (randomisation) "randomisation" else "normality"
}

#' The `statistic`, `expectation` and `variance` of Moran's I (Cliff and Ord 1981, 1.37 to 1.39)
#' @param sums (list) From `score_sums()`; `cross` and `kurtosis` may be vectors.
#' @param n (number) The regions counted.
#' @noRd
moran_moments <- function(sums, n, randomisation = TRUE) {
  s1 <- sums$S1 / sums$S0^2
  s2 <- sums$S2 / sums$S0^2
  mean_square <- if (randomisation) {
    (n * ((n^2 - 3 * n + 3) * s1 - n * s2 + 3) - sums$kurtosis * ((n^2 - n) * s1 - 2 * n * s2 + 6)) /
      ((n - 1) * (n - 2) * (n - 3))
  } else {
    (n^2 * s1 - n * s2 + 3) / (n^2 - 1)
  }
  list(statistic = n / sums$S0 * sums$cross, expectation = -1 / (n - 1), variance = mean_square - 1 / (n - 1)^2)
}

#' The normal deviate of Moran's I
#' @param moments (list) From `moran_moments()`.
#' @noRd
moran_deviate <- function(moments) {
  deviate(moments$statistic - moments$expectation, moments$variance, abs(moments$expectation))
}

#' @rdname moran.test
#' @export
moran.mc <- function(x, listw, nsim, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                     na.action = na.fail, spChk = NULL, return_boot = FALSE, adjust.n = TRUE) {
  alternative <- check_alternative(alternative)
  sites <- as_sites(x, listw, zero.policy, na.action, spChk)
  boot <- boot_request(return_boot, structure(sites$x, na.action = sites$omitted), match.call())
  result <- simulate_scores(sites, "product", function(n) n, nsim, adjust.n, boot)
  if (return_boot) return(result)
  data_name <- paste(label(substitute(x)), "\nweights:", label(substitute(listw)), omitted_note(sites$omitted))
  simulation_test(result, alternative, "Monte-Carlo simulation of Moran I", data_name, sites$omitted)
}

#' Simulate Moran's I or Geary's C
#' @param sites (list) From `as_sites()`.
#' @param numerator (function) Of n: the statistic is that over `S0`, times the cross product over the sum of squares.
#' @noRd
simulate_scores <- function(sites, similarity, numerator, nsim, adjust.n, boot) {
  weights <- unit_weights(sites$weights)
  nsim <- check_nsim(nsim, weights$n)
  n <- tested_count(list(sites = weights$n, islands = length(weights$islands)), adjust.n)
  factor <- numerator(n) / check_total_weight(sum(weights$values)) / weights$n
  scores <- standardise(sites$x, "x")
  simulate_statistic(weights, similarity, scores$z, if (scores$constant) NA else factor, nsim, boot)
}

#' @rdname moran.test
#' @export
moran <- function(x, listw, n, S0, zero.policy = attr(listw, "zero.policy"), NAOK = FALSE) {
  factor <- check_number(n, 0) / check_total_weight(check_number(S0))
  sites <- as_sites(x, listw, zero.policy, if (check_flag(NAOK)) stats::na.pass, pass = TRUE)
  scores <- standardise(sites$x, "x")
  cross <- if (scores$constant) NA_real_ else cross_product(sites$weights, "product", scores$z) / scores$count
  list(I = factor * cross, K = scores$kurtosis * length(sites$x) / scores$count)
}
