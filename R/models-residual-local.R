#' Exact and saddlepoint tests of local Moran's I (LISA)
#'
#' Local Moran's I is far from normal even on a large map, so its normal p-values are too small in the tails. These
#' tests use its distribution under normal errors, for the residuals of a linear model. Give `lm(x ~ 1)` to test a
#' variable itself. `localmoran.exact()` finds the p-values by numerical integration, and `localmoran.sad()` by a
#' saddlepoint approximation. They are not adjusted for the number of regions; `hotspot()` does that.
#'
#' With `Omega`, `localmoran.sad()` and `localmoran.exact.alt()` test against errors that are already autocorrelated.
#' That shows local clusters beyond a global process.
#'
#' Without `Omega`, no n by n matrix is formed, and the time grows linearly. With it, each selected region needs the
#' eigenvalues of such a matrix. Then the limit is 5,000 regions, and the number selected times the cube of the number
#' of regions must be at most 1e12: all of 1,000 regions, or 8 of 5,000.
#'
#' @section Tables:
#' `as.data.frame()`, and `summary()` of a `localmoransad`, give a row for each region, with the moments of the
#' statistic and the normal test beside the better one. The moments and the normal test are `NA` under `Omega`, and for
#' `localmoran.exact.alt()`. `broom::tidy()` gives a shorter table with plain column names.
#'
#' @param select (integer or logical) The rows of the regions to test. The default is all that the model has.
#' @param nb (nb) The neighbours. One-way links are made mutual, at half their weight.
#' @param glist (list or NULL) General weights, as in [nb2listw()].
#' @param style (string) A style of [nb2listw()]. It scales each statistic, and does not change its p-value.
#' @param zero.policy (flag or NULL) Allow regions with no neighbours, whose p-values are `NA`. `NULL` means
#'   [get.ZeroPolicyOption()].
#' @param save.Vi (flag) Keep each region's star-shaped weights, from [listw2star()], in its `Vi`.
#' @param save.M (flag) Keep the matrices that describe the model in the attribute `"M"`.
#' @param useTP,truncErr,zeroTreat (flag or number) Accepted for spdep's sake; they change nothing.
#' @param obj (data frame) The table of a result, from `summary()` or `as.data.frame()`, or the result itself.
#' @param Prname (string) The column of p-values. The default is the exact or the saddlepoint one.
#' @inheritParams lm.morantest.exact
#' @inheritParams hotspot
#' @return A list of class `localmoransad` or `localmoranex`, with a test for each selected region like those of
#'   [lm.morantest.exact()]. `hotspot()` gives the quadrant of each region that stays significant, and `NA` elsewhere.
#' @references Tiefelsdorf (2002), Geographical Analysis 34, 187-206.
#'
#'   Bivand, Mueller and Reder (2009), Computational Statistics and Data Analysis 53, 2859-2872.
#' @seealso [localmoran_perm()], which does not assume normal errors, and [lm.morantest.exact()] for the global tests.
#' @concept LISA
#' @concept hot spot
#' @concept residual autocorrelation
#' @examples
#' nc <- nc_sids()
#' nb <- poly2nb(nc, row.names = nc$name)
#' fit <- lm(I(nonwhite74 / births74) ~ 1, nc)
#' localmoran.sad(fit, select = 1:5, nb = nb)
#' exact <- as.data.frame(localmoran.exact(fit, nb = nb))
#' table(hotspot(exact, Prname = "Pr. (exact)", cutoff = 0.05))
#' @export
localmoran.exact <- function(model, select, nb, glist = NULL, style = "W", zero.policy = NULL,
                             alternative = "two.sided", spChk = NULL, resfun = weighted.residuals, save.Vi = FALSE,
                             useTP = FALSE, truncErr = 1e-06, zeroTreat = 0.1) {
  alternative <- check_alternative(alternative)
  stars <- residual_stars(model, if (!missing(select)) select, nb, glist, style, zero.policy, spChk, resfun, save.Vi)
  z <- local_exact_deviates(stars$tested, stars$high, stars$low, stars$df - 2)
  local_exact_tests(stars, z, Map(c, stars$low, stars$high), "Local", alternative)
}

#' @rdname localmoran.exact
#' @export
localmoran.exact.alt <- function(model, select, nb, glist = NULL, style = "W", zero.policy = NULL,
                                 alternative = "two.sided", spChk = NULL, resfun = weighted.residuals, Omega = NULL,
                                 save.Vi = FALSE, save.M = FALSE, useTP = FALSE, truncErr = 1e-06, zeroTreat = 0.1) {
  alternative <- check_alternative(alternative)
  stars <- residual_stars(model, if (!missing(select)) select, nb, glist, style, zero.policy, spChk, resfun, save.Vi)
  basis <- stars$fit$basis
  if (is.null(Omega)) {
    check_size(as.double(nrow(basis)) * length(stars$sites), "The eigenvalues", "Use localmoran.exact()")
    spectra <- Map(stars$high, stars$low, stars$statistic, f = function(high, low, statistic) {
      sort(c(c(high, numeric(stars$df - 2), low) - statistic, numeric(ncol(basis))), TRUE, na.last = TRUE)
    })
    z <- local_exact_deviates(stars$tested, stars$high, stars$low, stars$df - 2)
  } else {
    root <- star_root(stars, Omega)
    spectra <- star_spectra(stars, root)
    z <- vapply(spectra, exact_deviate, 0)
  }
  tests <- local_exact_tests(stars, z, spectra, "Alternative", alternative)
  if (!check_flag(save.M)) return(tests)
  if (is.null(Omega)) root <- diag(check_spectrum_size(nrow(basis), "Leave out `save.M`.")) - tcrossprod(basis)
  structure(tests, M = list(M1 = root, M2 = t(root)))
}

#' @rdname localmoran.exact
#' @export
localmoran.sad <- function(model, select, nb, glist = NULL, style = "W", zero.policy = NULL, alternative = "two.sided",
                           spChk = NULL, resfun = weighted.residuals, save.Vi = FALSE, tol = .Machine$double.eps^0.5,
                           maxiter = 1000, tol.bounds = 0.0001, save.M = FALSE, Omega = NULL) {
  alternative <- check_alternative(alternative)
  search <- saddlepoint_search(tol, maxiter, tol.bounds)
  stars <- residual_stars(model, if (!missing(select)) select, nb, glist, style, zero.policy, spChk, resfun, save.Vi)
  if (is.null(Omega)) {
    spectra <- Map(c, stars$high, stars$low)
    tau <- cbind(stars$high, 0, stars$low) - stars$tested
    found <- saddlepoint_deviates(tau, c(1, stars$df - 2, 1), local_saddlepoint(tau, stars$df - 2))
  } else {
    root <- star_root(stars, Omega)
    spectra <- star_spectra(stars, root)
    found <- t(vapply(spectra, spectrum_saddlepoint, numeric(7), search))
  }
  p_values <- normal_p(found[, 1], alternative)
  tests <- lapply(seq_along(spectra), function(k) {
    test <- list(
      statistic = c(`Saddlepoint approximation` = found[[k, 1]]), p.value = p_values[[k]],
      estimate = c(`Observed Moran Ii` = stars$statistic[k]),
      method = "Saddlepoint approximation for local Moran I (Barndorff-Nielsen formula)", alternative = alternative,
      data.name = stars$data_names[k], internal1 = found[k, 2:4], df = stars$df, tau = spectra[[k]],
      i = stars$labels[k], Vi = stars$weights[[k]]
    )
    `class<-`(test, "moransad")
  })
  saved <- if (check_flag(save.M)) {
    if (is.null(Omega)) saved_design(stars$fit) else list(M1 = root, M2 = t(root), type = "cond")
  }
  structure(tests, quadr = stars$quadrants, class = "localmoransad", M = saved)
}

#' The weighted design, and the inverse of its cross product
#' @param fit (list) From `residual_sites()`.
#' @noRd
saved_design <- function(fit) {
  rank <- fit$model$rank
  inverse <- if (rank > 0) chol2inv(fit$model$qr$qr, rank) else matrix(0, 0, 0)
  list(X = sqrt(fit$prior) * model_design(fit), XtXinv = inverse, type = "null")
}

#' Make a `localmoranex`
#' @param stars (list) From `residual_stars()`.
#' @param z (double) The deviates.
#' @param spectra (list) The eigenvalues of each test.
#' @param type (string) As in `exact_method()`.
#' @noRd
local_exact_tests <- function(stars, z, spectra, type, alternative) {
  p_values <- normal_p(z, alternative)
  method <- exact_method(type)
  tests <- lapply(seq_along(z), function(k) {
    test <- list(
      statistic = c(`Exact standard deviate` = z[[k]]), p.value = p_values[[k]],
      estimate = c(`Observed Moran I` = stars$statistic[k]), method = method, alternative = alternative,
      gamma = spectra[[k]], oType = "E", data.name = stars$data_names[k], df = stars$df, i = stars$labels[k]
    )
    test$Vi <- stars$weights[[k]]
    `class<-`(test, "moranex")
  })
  structure(tests, quadr = stars$quadrants, class = "localmoranex")
}
