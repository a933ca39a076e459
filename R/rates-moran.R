#' Moran's I for rates: the empirical Bayes index
#'
#' Rates from small populations vary more than rates from large ones, so a test of raw rates rejects too often where
#' populations differ. This permutation test first standardises each rate by its own variance, which is estimated as in
#' [EBest()], and then computes Moran's I. GeoDa calls it Moran's I with EB rate.
#'
#' @param n (numeric) The number of cases in each region.
#' @param x (numeric) The population at risk in each region, above zero.
#' @param spChk (flag or NULL) Insist that the names of `n` and `x` are the region ids; `NULL` means
#'   [get.spChkOption()].
#' @param subtract_mean_in_numerator (flag) Centre the standardised rates before their cross product is taken, as
#'   Moran's I does. `FALSE` gives the formula as it was first published.
#' @inheritParams moran.test
#' @return An `htest` of class `mc.sim`. Its `res` holds the draws and then the observed value, and its `z` holds the
#'   standardised rates.
#' @references Assuncao and Reis (1999), Statistics in Medicine 18, 2147-2162.
#' @seealso [EBest()] to smooth rates for a map, [moran.mc()] for other variables, and [pseudo_p()] for the exact
#'   permutation p-value.
#' @concept empirical Bayes
#' @concept disease clustering
#' @examples
#' nc <- nc_sids()
#' EBImoran.mc(nc$sids74, nc$births74, nb2listw(poly2nb(nc)), nsim = 999)
#' @export
EBImoran.mc <- function(n, x, listw, nsim, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                        spChk = NULL, return_boot = FALSE, subtract_mean_in_numerator = TRUE) {
  alternative <- check_alternative(alternative)
  weights <- unit_weights(as_weights(listw))
  check_islands(weights, zero.policy)
  if (missing(n) || missing(x)) refuse(if (missing(n)) "n" else "x", "a numeric vector")
  counts <- as_rate_counts(cell_values(n, listw, "n"), cell_values(x, listw, "x"), graph = weights, spChk = spChk)
  warn_of_swapped_counts(counts)
  nsim <- check_nsim(nsim, weights$n)
  z <- standardised_rates(counts)
  scores <- standardise(z, "n / x")
  values <- if (check_flag(subtract_mean_in_numerator)) scores$z else unname(z) / scores$spread
  factor <- if (scores$constant) NA else 1 / check_total_weight(sum(weights$values))
  boot <- boot_request(return_boot, z, match.call())
  result <- simulate_statistic(weights, "product", values, factor, nsim, boot, prefer_ring = TRUE)
  if (return_boot) return(result)
  method <- "Monte-Carlo simulation of Empirical Bayes Index"
  if (subtract_mean_in_numerator) method <- paste(method, "(mean subtracted)")
  test <- simulation_test(result, alternative, method, "")
  test$data.name <- paste0(
    "cases: ", label(substitute(n)), ", risk population: ", label(substitute(x)), "\nweights: ",
    label(substitute(listw)), "\nnumber of simulations + 1: ", nsim + 1, "\n"
  )
  test$z <- z
  test
}

#' Rates less their mean, over their standard deviations (Assuncao and Reis 1999); zeros if the rates are all equal
#' @param counts (list) From `as_rate_counts()`.
#' @noRd
standardised_rates <- function(counts) {
  deviation <- counts$raw - counts$pooled
  # Rounding errors, divided by unequal deviations, would pass for a pattern.
  if (max(abs(deviation)) <= 1e-14 * counts$pooled) return(0 * deviation)
  deviation / sqrt(rate_prior(counts)$variance + counts$pooled / counts$population)
}
