#' Mantel's permutation test
#'
#' The statistic is the weighted sum, over all pairs of neighbours, of the product
#' (`"moran"`), the squared difference (`"geary"`) or the absolute difference (`"sokal"`) of the standardised values.
#' The two differences are *small* under positive autocorrelation, so test them with `alternative = "less"`.
#'
#' @param var (numeric) A value for each region.
#' @param type (string) `"moran"`, `"geary"` or `"sokal"`.
#' @param alternative (string) The tail of the statistic: `"greater"`, `"less"` or `"two.sided"`.
#' @inheritParams moran.test
#' @return An `htest` of class `mc.sim`.
#' @references Mantel (1967), Cancer Research 27, 209-220.
#' @seealso [cross_product_test()] for any other measure of similarity, and [moran.mc()].
#' @concept Mantel test
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc))
#' sp.mantel.mc(nc$nonwhite74 / nc$births74, listw, nsim = 999, type = "sokal", alternative = "less")
#' @export
sp.mantel.mc <- function(var, listw, nsim, type = "moran", zero.policy = attr(listw, "zero.policy"),
                         alternative = "greater", spChk = NULL, return_boot = FALSE) {
  alternative <- check_alternative(alternative)
  similarities <- c(moran = "product", geary = "squared", sokal = "absolute")
  type <- check_choice(type, names(similarities))
  sites <- as_sites(var, listw, zero.policy, spChk = spChk, name = "var")
  nsim <- check_nsim(nsim, sites$weights$n)
  values <- sample_scores(sites$x, "var")
  boot <- boot_request(return_boot, matrix(values), match.call())
  result <- simulate_statistic(sites$weights, similarities[[type]], values, if (anyNA(values)) NA else 1, nsim, boot)
  if (return_boot) return(result)
  data_name <- paste(label(substitute(var)), "\nweights:", label(substitute(listw)))
  test <- simulation_test(result, alternative, paste("Mantel permutation test for", type, "measure"), data_name)
  draws <- result[seq_len(nsim)]
  test$estimate <- c(`mean of permutations` = mean(draws), `sd of permutations` = stats::sd(draws))
  fields <- c("statistic", "parameter", "alternative", "method", "data.name", "p.value", "res", "estimate")
  structure(test[fields], class = class(test))
}
