#' The pseudo p-value of a permutation test
#'
#' Counts the draws that are at least as extreme as the observed statistic, adds one, and divides by `nsim + 1`. If
#' there is no autocorrelation, this p-value is at most `alpha` with a probability of at most `alpha`. The two-sided
#' value is twice that of the smaller tail.
#'
#' [moran.mc()] and the other Monte Carlo tests report spdep's p-value, which is slightly smaller. For example, if 4
#' of 999 draws exceed the observed value, spdep gives 4 / 1000 and `pseudo_p()` gives 5 / 1000. spdep also counts a
#' draw that equals the observed value as only half a draw, which matters for counts and classes.
#'
#' @param result (mc.sim, jclist or boot) The result of a global permutation test, ours or spdep's.
#' @param alternative (string or NULL) `"greater"`, `"less"` or `"two.sided"`; by default that of the test, and
#'   `"greater"` for a `boot` object.
#' @return A number, or one for each class of a join-count test.
#' @references Phipson and Smyth (2010), Statistical Applications in Genetics and Molecular Biology 9, article 39.
#' @seealso [moran.mc()], [spautocor-ring].
#' @concept Monte Carlo
#' @examples
#' nc <- nc_sids()
#' test <- moran.mc(nc$births79, nb2listw(poly2nb(nc)), nsim = 999)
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
