#' Empirical Bayes smoothing of rates
#'
#' The raw rate of a small population is mostly noise, so a map of raw rates shows its extremes where few people live.
#' Empirical Bayes smoothing moves each rate towards a mean, and moves it further the smaller its population is.
#' `EBest()` uses the mean of the whole map. `EBlocal()` uses the mean of each region and its neighbours.
#'
#' Both are Marshall's method-of-moments estimators. Where the rates vary no more than Poisson counts would by chance,
#' the estimate is the mean itself. Where a whole neighbourhood has no cases, the formula can give `NaN`, as in spdep,
#' and there is a warning; both the raw rate and the mean are zero there.
#'
#' Smoothed rates are for mapping. `EBlocal()` makes neighbours alike, so do not test its result for autocorrelation:
#' give the counts to [EBImoran.mc()] instead.
#'
#' @param n,ri (numeric) The number of cases in each region.
#' @param x,ni (numeric) The population at risk in each region, above zero.
#' @param family (string) `"poisson"` for rare events, or `"binomial"` for common ones.
#' @param nb (nb) The neighbours. A region with none keeps its raw rate.
#' @param zero.policy (flag or NULL) Accepted for spdep's sake; it changes nothing.
#' @param spChk (flag or NULL) Insist that the names of `ri` and `ni` are the region ids; `NULL` means
#'   [get.spChkOption()].
#' @param geoda (flag) Measure the spread of a neighbourhood's rates about the mean of that neighbourhood, as Marshall
#'   and GeoDa do. By default each rate is compared with the mean of its own neighbourhood, as in Bailey and Gatrell.
#' @return A data frame with the `raw` rate and the smoothed one, which is `estmm` for `EBest()` and `est` for
#'   `EBlocal()`. Its attribute `"parameters"` holds the prior variance `a` and the prior mean, `b` or `m`. For the
#'   binomial family, `a` is the weighted variance of the raw rates.
#' @references Marshall (1991), Applied Statistics 40, 283-294.
#'
#'   Martuzzi and Elliott (1996), Statistics in Medicine 15, 1867-1873.
#'
#'   Bailey and Gatrell (1995), Interactive Spatial Data Analysis, Longman.
#' @seealso [EBImoran.mc()] to test rates for autocorrelation, and [probmap()] for probability maps.
#' @concept empirical Bayes
#' @concept rate smoothing
#' @concept shrinkage
#' @concept disease mapping
#' @examples
#' nc <- nc_sids()
#' global <- EBest(nc$sids74, nc$births74)
#' local <- EBlocal(nc$sids74, nc$births74, poly2nb(nc))
#' summary(1000 * cbind(global, local = local$est))
#' @export
EBest <- function(n, x, family = "poisson") {
  counts <- as_rate_counts(n, x)
  family <- check_choice(family, c("poisson", "binomial"))
  warn_of_swapped_counts(counts)
  prior <- rate_prior(counts)
  trust <- if (family == "poisson") {
    prior$variance / (prior$variance + counts$pooled / counts$population)
  } else {
    binomial_trust(counts, prior$spread)
  }
  smoothed <- counts$pooled + trust * (counts$raw - counts$pooled)
  if (counts$pooled == 0) warn("constant", "There are no cases at all, so the smoothed rates are NaN.")
  structure(
    data.frame(raw = counts$raw, estmm = smoothed),
    family = family, parameters = list(a = if (family == "poisson") prior$variance else prior$spread, b = counts$pooled)
  )
}

#' The weighted `spread` of the raw rates, and the `variance` that is left of it without Poisson noise
#' @param counts (list) From `as_rate_counts()`.
#' @noRd
rate_prior <- function(counts) {
  spread <- sum(counts$population * (counts$raw - counts$pooled)^2) / sum(counts$population)
  list(spread = spread, variance = max(spread - counts$pooled / mean(counts$population), 0))
}

#' The weight of each raw rate under a beta prior (Martuzzi and Elliott 1996)
#' @param counts (list) From `as_rate_counts()`.
#' @param spread (number) The weighted variance of the raw rates.
#' @noRd
binomial_trust <- function(counts, spread) {
  if (max(counts$raw) > 1) {
    abort(
      "variable", "There are more cases than population at ", name_rows(which(counts$raw > 1)),
      ", which binomial counts cannot have. Mend those rows, or use `family = \"poisson\"`."
    )
  }
  single <- counts$pooled * (1 - counts$pooled)
  excess <- counts$population * (spread - single / mean(counts$population))
  if (excess[1] < 0) {
    warn(
      "variance", "The rates vary less than binomial counts would by chance, so the prior variance is negative and ",
      "the smoothed rates are unsound. Use the rate of the whole map, `sum(n) / sum(x)`, for every region."
    )
  }
  excess / (excess + single - spread)
}

#' @rdname EBest
#' @export
EBlocal <- function(ri, ni, nb, zero.policy = NULL, spChk = NULL, geoda = FALSE) {
  graph <- as_graph(nb)
  allows_islands(zero.policy)
  counts <- as_rate_counts(ri, ni, c("ri", "ni"), graph, spChk)
  warn_of_swapped_counts(counts, c("ri", "ni"))
  windows <- with_values(core_run(wrap__combine_graphs, graph, self_graph(graph$n), "union"))
  people <- lag_values(windows, counts$population)
  centre <- lag_values(windows, counts$cases) / people
  spread <- if (check_flag(geoda)) {
    lag_values(windows, counts$population * (counts$raw - counts$pooled)^2) / people - (centre - counts$pooled)^2
  } else {
    lag_values(windows, counts$population * (counts$raw - centre)^2) / people
  }
  variance <- pmax(spread - centre * degrees(windows) / people, 0)
  if (geoda) variance[centre == 0] <- 0
  smoothed <- centre + (counts$raw - centre) * variance / (variance + centre / counts$population)
  if (anyNA(smoothed)) {
    warn(
      "constant", "There are no cases in or around ", name_rows(which(is.na(smoothed)), graph$ids),
      ", so the smoothed rate is NaN there. Read it as zero, or use wider neighbours."
    )
  }
  structure(data.frame(raw = counts$raw, est = smoothed), parameters = list(a = variance, m = centre))
}
