#' Moran's I
#'
#' Moran's I is large where neighbours have like values. `moran.test()` compares it with its mean and variance under
#' no autocorrelation, `moran.mc()` with its values under random permutations, and `moran()` only computes it.
#'
#' A constant variable gives `NA` and a warning. See [pseudo_p()] for the exact permutation p-value, and
#' [spautocor-options] for threads and random numbers.
#'
#' @param x (numeric) A value for each region: a vector, or anything with one column. With [grid_weights()], also a
#'   matrix, a terra `SpatRaster` or a stars object.
#' @param listw (listw, compact_weights or grid_weights) The weights.
#' @param randomisation (flag) Take the variance over all permutations of the values. `FALSE` assumes that they are
#'   normal.
#' @param zero.policy (flag or NULL) Allow regions with no neighbours. The default is that of the weights, or else
#'   [get.ZeroPolicyOption()].
#' @param alternative (string) `"greater"` for positive autocorrelation, `"less"` or `"two.sided"`.
#' @param rank (flag) `x` holds ranks, so use their kurtosis.
#' @param na.action (function) `na.fail` refuses missing values. `na.omit` and `na.exclude` drop those regions and
#'   standardise the weights again. `moran.test()` and the local Moran tests also take `na.pass`, which leaves out
#'   the terms that a missing value enters.
#' @param spChk (flag or NULL) Insist that the names of `x` are the region ids; `NULL` means [get.spChkOption()].
#' @param adjust.n (flag) Count only the regions that have neighbours.
#' @param drop.EI2 (flag) Do not subtract the squared expectation in the variance, as old CrimeStat did not.
#' @param nsim (count) The number of permutations, up to ten million.
#' @param return_boot (flag) Return a `boot` object. Its `t` holds the draws; `boot::boot.array()` can recover their
#'   permutations only under `options(spautocor.rng = "R")`.
#' @param n,S0 (number) The number of regions and the sum of the weights, as from [spweights.constants()].
#' @param NAOK (flag) Leave out the terms that a missing value enters.
#' @return `moran.test()`: an `htest` whose `estimate` holds I, its expectation and its variance. `moran.mc()`: an
#'   `htest` of class `mc.sim`, whose `res` holds the draws and then the observed value. `moran()`: a list of `I` and
#'   the kurtosis `K`.
#' @references Cliff and Ord (1981), Spatial Processes, Pion.
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc))
#' rate <- nc$sids74 / nc$births74
#' moran.test(rate, listw)
#' moran.mc(rate, listw, nsim = 999)
#' moran(rate, listw, 100, Szero(listw))
#' @export
moran.test <- function(x, listw, randomisation = TRUE, zero.policy = attr(listw, "zero.policy"),
                       alternative = "greater", rank = FALSE, na.action = na.fail, spChk = NULL, adjust.n = TRUE,
                       drop.EI2 = FALSE) {
  alternative <- check_alternative(alternative)
  sums <- score_sums(x, listw, "product", zero.policy, na.action, spChk, pass = TRUE)
  n <- tested_count(sums, adjust.n)
  check_moments(sums, n, if (check_flag(randomisation)) 4 else 3)
  if (check_flag(rank)) sums$kurtosis <- 3 * (3 * n^2 - 7) / (5 * (n^2 - 1))
  moments <- moran_moments(sums, n, randomisation)
  if (check_flag(drop.EI2)) moments$variance <- moments$variance + moments$expectation^2
  data_name <- paste(
    label(substitute(x)), if (rank) "using rank correction" else "", "\nweights:", label(substitute(listw)),
    omitted_note(sums$omitted), islands_note(sums, adjust.n), if (drop.EI2) "\nEI^2 term dropped in VI" else "", "\n"
  )
  normal_test(
    c(`Moran I statistic standard deviate` = moran_deviate(moments)),
    c(`Moran I statistic` = moments$statistic, Expectation = moments$expectation, Variance = moments$variance),
    alternative, paste("Moran I test under", null_name(randomisation)), data_name, sums$omitted
  )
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
  boot <- boot_request(return_boot, sites$x, match.call())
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
