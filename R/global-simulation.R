#' The exact p-value of a permutation test
#'
#' (Draws at least as extreme as the observed value + 1) / (nsim + 1). A test that rejects when this is at most
#' `alpha` has a level of at most `alpha`. The `p.value` of [moran.mc()] and its kin is spdep's, which counts one
#' draw fewer in the upper tail and gives ties half weight. The two-sided value is twice the smaller tail.
#'
#' @param result (mc.sim, jclist or boot) The result of a global permutation test, ours or spdep's.
#' @param alternative (string or NULL) `"greater"`, `"less"` or `"two.sided"`; by default that of the test, and
#'   `"greater"` for a `boot` object.
#' @return A number, or one for each class of a join-count test.
#' @references Phipson and Smyth (2010), Statistical Applications in Genetics and Molecular Biology 9, article 39.
#' @examples
#' nc <- nc_sids()
#' test <- moran.mc(nc$sids79 / nc$births79, nb2listw(poly2nb(nc)), nsim = 999)
#' c(test$p.value, pseudo_p(test))
#' @export
pseudo_p <- function(result, alternative = NULL) {
  check_class(result, c("mc.sim", "jclist", "boot"), "the result of a permutation test, such as moran.mc()")
  if (inherits(result, "jclist")) return(vapply(result, pseudo_p, 0, alternative))
  simulated <- simulated_values(result)
  side <- check_alternative(alternative %||% result[["alternative"]] %||% "greater")
  if (identical(result[["method"]], geary_mc_method)) side <- opposite_side(side)
  if (anyNA(result[["p.value"]])) NA_real_ else exact_p(settle_ties(simulated), side)
}

#' The draws of a result, then its observed value
#' @noRd
simulated_values <- function(result) {
  simulated <- if (!missing(result) && is.list(result)) result[["res"]] %||% c(result[["t"]], result[["t0"]])
  if (!is.numeric(simulated) || any(is.infinite(simulated)) || length(simulated) < 2) {
    abort("argument", "The result holds no simulated values. Run the test again, with `nsim` above zero.")
  }
  simulated
}
