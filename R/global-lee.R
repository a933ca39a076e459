#' Lee's L: bivariate spatial association
#'
#' Lee's L is large where the smoothed maps of two variables agree. It combines Pearson's correlation with Moran's I: it
#' is roughly the correlation of the two spatial lags, shrunk where either variable has little spatial pattern.
#' `lee.test()` compares it with its exact mean and variance under permutation, `lee.mc()` with its values under random
#' permutations, and `lee()` only computes it, with the part that each region adds.
#'
#' A permutation moves each pair `(x, y)` together. So the null hypothesis is that the pairs are placed at random, with
#' their correlation as it is, and the expectation has the sign of that correlation. These tests do not tell whether two
#' autocorrelated variables are correlated: two unrelated smooth maps are often significant. For that question, use
#' [spatial_cor_test()].
#'
#' The variance in `lee.test()` is that of the permutations. spdep's is larger, by up to about twice, so its p-values
#' are less extreme than those of `lee.mc()`.
#'
#' No n by n matrix is formed. `lee.mc()` links every two regions that are neighbours of the same region, and refuses
#' more such links than `options(spautocor.max_links)`.
#'
#' @param x,y (numeric) Two values for each region.
#' @param n (number) The number of regions.
#' @param S2 (number or NULL) The sum of the squared row sums of the weights; `NULL` computes it.
#' @param NAOK (flag) Allow missing values. The local values that they enter are `NA`, and so is L.
#' @param alternative (string) `"greater"` for an L above its expectation, `"less"` or `"two.sided"`.
#' @param na.action (function) `na.fail` refuses missing values. `na.omit` and `na.exclude` drop the regions where
#'   either variable is missing, and standardise the weights again.
#' @param spChk (flag or NULL) Insist that the names of the variables are the region ids; `NULL` means
#'   [get.spChkOption()].
#' @inheritParams moran.test
#' @return `lee.test()`: an `htest` whose `estimate` holds L, its expectation and its variance. `lee.mc()`: an `htest`
#'   of class `mc.sim`, whose `res` holds the draws and then the observed value. `lee()`: a list of `L` and `localL`.
#' @references Lee (2001), Journal of Geographical Systems 3, 369-385.
#'
#'   Lee (2004), Environment and Planning A 36, 1687-1703.
#' @seealso [moran_bv()] for the bivariate Moran's I, and [pseudo_p()] for the exact permutation p-value.
#' @concept bivariate spatial autocorrelation
#' @concept spatial cross-correlation
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc))
#' nonwhite <- nc$nonwhite74 / nc$births74
#' births <- log(nc$births74)
#' lee.test(nonwhite, births, listw)
#' lee.mc(nonwhite, births, listw, nsim = 999)
#' summary(lee(nonwhite, births, listw, n = 100)$localL)
#' @export
lee.test <- function(x, y, listw, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                     na.action = na.fail, spChk = NULL) {
  alternative <- check_alternative(alternative)
  sites <- lee_sites(x, y, listw, zero.policy, na.action, spChk)
  weights <- unit_weights(sites$weights)
  if (weights$n < 4) abort("length", "The test needs at least 4 regions, but there are ", weights$n, ".")
  total <- lee_total(weights)
  statistic <- sum(lee_terms(weights, sites)) / total
  moments <- lee_moments(lee_weight_sums(weights), lee_value_sums(sites), weights$n)
  estimate <- c(statistic, moments$mean / total, moments$variance / total^2)
  names(estimate) <- c("Lee's L statistic", "Expectation", "Variance")
  z <- deviate(statistic - estimate[[2]], estimate[[3]], estimate[[2]]^2)
  data_name <- paste(lee_label(substitute(x), substitute(y), substitute(listw), sites$omitted), "\n")
  normal_test(
    c(`Lee's L statistic standard deviate` = z), estimate, alternative, "Lee's L statistic randomisation", data_name,
    sites$omitted
  )
}

#' @rdname lee.test
#' @export
lee.mc <- function(x, y, listw, nsim, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                   na.action = na.fail, spChk = NULL, return_boot = FALSE) {
  alternative <- check_alternative(alternative)
  sites <- lee_sites(x, y, listw, zero.policy, na.action, spChk)
  weights <- unit_weights(sites$weights)
  nsim <- check_nsim(nsim, weights$n)
  boot <- boot_request(return_boot, as.data.frame(sites$x), match.call())
  factor <- if (anyNA(sites$zx) || anyNA(sites$zy)) NA else 1 / lee_total(weights)
  shared <- c(core_run(wrap__gram_weights, weights, max_links()), n = weights$n)
  pairs <- bivariate_similarity(sites$zx, sites$zy)
  result <- simulate_statistic(shared, pairs, as.double(seq_len(weights$n)), factor, nsim, boot, prefer_ring = TRUE)
  if (return_boot) return(result)
  data_name <- lee_label(substitute(x), substitute(y), substitute(listw), sites$omitted)
  simulation_test(result, alternative, "Monte-Carlo simulation of Lee's L", data_name, sites$omitted)
}

#' @rdname lee.test
#' @export
lee <- function(x, y, listw, n, S2 = NULL, zero.policy = attr(listw, "zero.policy"), NAOK = FALSE) {
  sites <- lee_sites(x, y, listw, zero.policy, if (check_flag(NAOK)) stats::na.pass, FALSE, pass = TRUE)
  local <- check_number(n, 0) / sites$weights$n * lee_terms(sites$weights, sites)
  local[is.na(local)] <- NA
  list(L = sum(local) / check_number(S2 %||% lee_total(sites$weights), 0, open = TRUE, name = "S2"), localL = local)
}

#' As `as_sites()` for two variables, with their scores `zx` and `zy`, whose squares sum to the number of sites
#' @noRd
lee_sites <- function(x, y, listw, zero.policy, na.action, spChk, pass = FALSE) {
  check_weights_class(listw)
  if (missing(x) || missing(y)) refuse(if (missing(x)) "x" else "y", "a numeric vector")
  columns <- list(x = as_variable(cell_values(x, listw, "x"), "x"), y = as_variable(cell_values(y, listw, "y"), "y"))
  sites <- as_sites(columns, listw, zero.policy, na.action, spChk, "cbind(x, y)", bind_variables, pass)
  # The matrix has the names of `x`, where both have names.
  if (!is.null(names(columns$x)) && !is.null(names(columns$y))) check_order(names(columns$y), sites$ids, spChk, "y")
  score <- function(name) {
    scores <- standardise(sites$x[, name], name)
    scores$z * if (scores$constant) NA else sqrt(sites$weights$n / scores$count)
  }
  c(sites, list(zx = score("x"), zy = score("y")))
}

#' Each site's product of the two lags
#' @param weights (list) Flat weights.
#' @param sites (list) From `lee_sites()`.
#' @noRd
lee_terms <- function(weights, sites) {
  lag_values(weights, sites$zx) * lag_values(weights, sites$zy)
}

#' The divisor of Lee's L: the sum of the squared row sums
#' @param weights (list) Flat weights.
#' @noRd
lee_total <- function(weights) {
  check_total_weight(sum(core(wrap__weight_row_sums, weights)^2))
}

#' The start of `data.name`
#' @param x,y,listw (language) The user's code.
#' @param omitted (integer or NULL) The dropped rows.
#' @noRd
lee_label <- function(x, y, listw, omitted) {
  paste(label(x), ", ", label(y), "\nweights:", label(listw), omitted_note(omitted))
}
