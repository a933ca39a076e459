#' Moran's I for regression residuals
#'
#' Tests whether the errors of a linear model are spatially autocorrelated. Residuals are correlated even where the
#' errors are not, so [moran.test()] does not suit them. This test uses the exact mean and variance of Moran's I of
#' residuals under independent normal errors, and never forms an n by n matrix.
#'
#' The rows of the model must be the regions of the weights, in the same order. There is a warning if they carry the
#' region ids in another order.
#'
#' A [glm()], or another fit that is not by least squares, gives spdep's numbers with a warning. The formulas are those
#' of least squares, so the test is then only approximate, and it can be far off for binary data or small counts.
#'
#' @param model (lm) A least-squares fit, with or without weights, with a row for each region.
#' @param resfun (function) Takes the model and gives the residuals to test.
#' @param naSubset (flag) Drop from the weights the regions that the model left out for missing values.
#' @param spChk (flag or NULL) Insist that the names of the residuals are the region ids; `NULL` means
#'   [get.spChkOption()].
#' @inheritParams moran.test
#' @return An `htest` whose `estimate` holds I, its expectation and its variance.
#' @references Cliff and Ord (1981), Spatial Processes, Pion, section 8.3.
#' @seealso [lm.morantest.exact()] for an exact p-value on a small map, [lm.RStests()] to choose a spatial model, and
#'   [spatial_lm()] to fit it.
#' @concept residual autocorrelation
#' @concept regression diagnostics
#' @examples
#' nc <- nc_sids()
#' fit <- lm(I(nonwhite74 / births74) ~ east + north, nc)
#' lm.morantest(fit, nb2listw(poly2nb(nc)))
#' @importFrom stats weighted.residuals
#' @export
lm.morantest <- function(model, listw, zero.policy = attr(listw, "zero.policy"), alternative = "greater",
                         spChk = NULL, resfun = weighted.residuals, naSubset = TRUE) {
  alternative <- check_alternative(alternative)
  fit <- residual_sites(model, listw, zero.policy, spChk, naSubset, resfun)
  basis <- if (fit$least_squares) fit$basis else sqrt(fit$prior) * whitened_design(fit)
  test <- residual_moran(unit_weights(fit$weights), basis, fit$residuals)
  data_name <- paste0(model_label(model), "\nweights: ", label(substitute(listw)), "\n")
  test <- normal_test(test$z, test$estimate, alternative, "Global Moran I for regression residuals", data_name)
  # spdep's deviate and p-value are one-by-one matrices.
  test[1:2] <- list(structure(matrix(test$statistic), names = names(test$statistic)), matrix(test$p.value))
  structure(test[c(1:3, 5, 4, 6)], class = "htest")
}

#' The deviate `z` and the `estimate` of Moran's I for residuals
#' @param residuals (double) The residuals; NA for a perfect fit.
#' @noRd
residual_moran <- function(weights, basis, residuals) {
  sums <- weight_sums(weights)
  check_moments(sums, sums$sites - sums$islands, ncol(basis) + 2)
  residuals <- residuals / max(abs(residuals))
  sums$cross <- if (anyNA(residuals)) NA_real_ else cross_product(weights, "product", residuals) / sum(residuals^2)
  moments <- residual_moments(residual_form(weights, basis, FALSE), sums)
  list(
    z = c(`Moran I statistic standard deviate` = moran_deviate(moments)),
    estimate = c(`Observed Moran I` = moments$statistic, Expectation = moments$expectation, Variance = moments$variance)
  )
}

#' What the moments of residuals need to know of the matrix A of a quadratic form
#' @param weights (list) Flat weights.
#' @param basis (matrix) Orthonormal columns U that span the design.
#' @param geary (flag) Whether A is Geary's matrix, or Moran's: the symmetric part of the weights.
#' @return The `probes` U and AU, the `rank`, and what the traces of A and its square lose to the design.
#' @noRd
residual_form <- function(weights, basis, geary) {
  reversed <- core(wrap__transpose_weights, weights)
  image <- (lag_values(weights, basis) + lag_values(reversed, basis)) / 2
  if (geary) image <- (core(wrap__weight_row_sums, weights) + core(wrap__weight_row_sums, reversed)) * basis - 2 * image
  gram <- crossprod(basis, image)
  list(
    probes = c(basis, image), rank = ncol(basis), geary = geary, trace_loss = sum(diag(gram)),
    square_loss = 2 * sum(image^2) - sum(gram^2)
  )
}

#' The `statistic`, `expectation` and `variance` of a ratio of quadratic forms in residuals
#' @param form (list) From `residual_form()`.
#' @param sums (list) From `weight_sums()`, with the `cross` product over the sum of squares.
#' @noRd
residual_moments <- function(form, sums) {
  n <- sums$sites - sums$islands
  free <- n - form$rank
  trace <- (if (form$geary) 2 * sums$S0 else 0) - form$trace_loss
  square <- (if (form$geary) sums$S2 + 2 * sums$S1 else sums$S1 / 2) - form$square_loss
  factor <- if (form$geary) (n - 1) / (2 * sums$S0) else n / sums$S0
  list(
    statistic = factor * sums$cross, expectation = factor * trace / free,
    variance = factor^2 * 2 * (square - trace^2 / free) / (free * (free + 2))
  )
}
