#' @section Lee's L:
#' spdep's [lee.test()] applies formulas for a symmetric matrix to the outer product of the two variables, which is not
#' symmetric. Its variance is therefore too large, by up to about twice, unless the variables are perfectly correlated.
#' Ours is the variance over all permutations, so it agrees with [lee.mc()]. The statistic and its expectation are
#' spdep's.
#' @name spautocor-differences
NULL
