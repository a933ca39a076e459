geary_mc_method <- "Monte-Carlo simulation of Geary C"

#' Global Geary's C test for spatial autocorrelation
#'
#' Geary's C is below one where neighbours have similar values, and above one where they differ. `geary.test()` compares
#' it with its mean and variance under no autocorrelation. `geary.mc()` is the Monte Carlo permutation test, and
#' `geary()` only computes it.
#' The deviate is `(1 - C) / sd`, so `"greater"` means positive autocorrelation, as it does for Moran's I.
#'
#' @inheritParams moran.test
#' @param n,n1,S0 (number) The number of regions, that number minus one, and the sum of the weights.
#' @param scale (flag) Has no effect, because C does not depend on the scale. It is kept so that spdep's calls run.
#' @return As for [moran.test()]; `geary()` gives a list of `C` and the kurtosis `K`.
#' @inherit moran.test references
#' @seealso [moran.test()], and [localC()] for the local form.
#' @concept global spatial autocorrelation
#' @concept contiguity ratio
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc))
#' share <- nc$nonwhite74 / nc$births74
#' geary.test(share, listw)
#' geary.mc(share, listw, nsim = 999)
#' geary(share, listw, 100, 99, Szero(listw))
#' @export
geary.test <- function(x, listw, randomisation = TRUE, zero.policy = attr(listw, "zero.policy"),
                       alternative = "greater", spChk = NULL, adjust.n = TRUE, na.action = na.fail, scale = TRUE,
                       tail = "normal") {
  alternative <- check_alternative(alternative)
  check_flag(scale)
  randomisation <- check_flag(randomisation)
  skewed <- wants_skewed_tail(tail, if (!randomisation) "randomisation = FALSE")
  sums <- score_sums(x, listw, "squared", zero.policy, na.action, spChk, skewed = skewed)
  n <- tested_count(sums, adjust.n)
  check_moments(sums, n, if (randomisation) 4 else 3)
  moments <- geary_moments(sums, n, randomisation)
  data_name <- paste(
    label(substitute(x)), "\nweights:", label(substitute(listw)), omitted_note(sums$omitted),
    islands_note(sums, adjust.n), "\n"
  )
  test <- normal_test(
    c(`Geary C statistic standard deviate` = geary_deviate(moments)),
    c(`Geary C statistic` = moments$statistic, Expectation = 1, Variance = moments$variance),
    alternative, paste("Geary C test under", null_name(randomisation)), data_name, sums$omitted
  )
  if (alternative != "two.sided") test$alternative <- paste("Expectation", alternative, "than statistic")
  with_skewed_tail(test, sums$skewed, opposite_side(alternative))
}

#' The `statistic`, `expectation` and `variance` of Geary's C (Cliff and Ord 1981, 1.40 to 1.42)
#'
#' With islands, spdep counts all sites in some terms and `n` in the others, and so does this.
#' @noRd
geary_moments <- function(sums, n, randomisation = TRUE) {
  s1 <- sums$S1 / sums$S0^2
  s2 <- sums$S2 / sums$S0^2
  all <- sums$sites
  kurtosis <- sums$kurtosis * n / all
  variance <- if (randomisation) {
    pairs <- (n - 1) * s1 * (n^2 - 3 * all + 3 - (n - 1) * kurtosis)
    margins <- (n - 1) * s2 * (n^2 + 3 * all - 6 - (n^2 - all + 2) * kurtosis) / 4
    (pairs - margins + n^2 - 3 - (n - 1)^2 * kurtosis) / (all * (n - 2) * (n - 3))
  } else {
    ((n - 1) * (2 * s1 + s2) - 4) / (2 * (all + 1))
  }
  list(statistic = (n - 1) / (2 * sums$S0) * sums$cross, expectation = 1, variance = variance)
}

#' The normal deviate of Geary's C, positive for positive autocorrelation
#' @param moments (list) From `geary_moments()`.
#' @noRd
geary_deviate <- function(moments) {
  deviate(moments$expectation - moments$statistic, moments$variance, 0.1)
}

#' @rdname geary.test
#' @export
geary.mc <- function(x, listw, nsim, zero.policy = attr(listw, "zero.policy"), alternative = "greater", spChk = NULL,
                     adjust.n = TRUE, return_boot = FALSE, na.action = na.fail, scale = TRUE) {
  alternative <- check_alternative(alternative)
  check_flag(scale)
  sites <- as_sites(x, listw, zero.policy, na.action, spChk)
  boot <- boot_request(return_boot, structure(sites$x, na.action = sites$omitted), match.call())
  result <- simulate_scores(sites, "squared", function(n) (n - 1) / 2, nsim, adjust.n, boot)
  if (return_boot) return(result)
  data_name <- paste(label(substitute(x)), "\nweights:", label(substitute(listw)), omitted_note(sites$omitted))
  simulation_test(result, alternative, geary_mc_method, data_name, sites$omitted, opposite_side(alternative))
}

#' @rdname geary.test
#' @export
geary <- function(x, listw, n, n1, S0, zero.policy = attr(listw, "zero.policy"), scale = TRUE) {
  factor <- check_number(n1, 0) / (2 * check_total_weight(check_number(S0)))
  sites <- as_sites(x, listw, zero.policy)
  scores <- standardise(sites$x, "x")
  cross <- if (scores$constant) NA_real_ else cross_product(sites$weights, "squared", scores$z) / scores$count
  list(C = factor * cross, K = scores$kurtosis * check_number(n, 0) / scores$count)
}
