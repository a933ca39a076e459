#' Bivariate local join counts
#'
#' Finds places where two binary variables go together. Which count is made depends on the data.
#'
#' * If both variables are 1 in some region, it is the co-location count. For each such region, this is the number of
#'   its neighbours where both are 1 too.
#' * Otherwise, for each region where `x` is 1, it is the number of its neighbours where `z` is 1.
#'
#' The test is by conditional permutation, without replacement. Only regions with at least one join get a p-value. A
#' draw that ties with the observed count is extreme in both tails.
#'
#' @param x,z (logical or numeric) Two variables of zeros and ones.
#' @param listw (weights) Binary weights, of style `"B"`.
#' @param alternative (string) `"greater"` looks for more joins than chance would give, `"less"` for fewer, and
#'   `"two.sided"` for either.
#' @param na.action (function) `na.fail`, `na.omit` or `na.exclude`.
#' @inheritParams localmoran
#' @return A data frame with the `join_count` and the p-value `p_sim` of each region.
#' @references Anselin and Li (2019), Journal of Geographical Systems 21, 189-210.
#' @seealso [local_joincount_uni()] for one variable. `local_clusters(x & z, listw, "joincount")` tests co-location
#'   with the false discovery rate controlled.
#' @concept colocation
#' @examples
#' nc <- nc_sids()
#' high_share <- nc$nonwhite74 / nc$births74 > 0.4
#' few_births <- nc$births74 < 2000
#' result <- local_joincount_bv(
#'   high_share, few_births, nb2listw(poly2nb(nc), style = "B"), alternative = "greater"
#' )
#' head(na.omit(result))
#' @export
local_joincount_bv <- function(x, z, listw, nsim = 199, alternative = "two.sided", iseed = NULL,
                               zero.policy = attr(listw, "zero.policy"), na.action = na.fail) {
  alternative <- check_alternative(alternative)
  plan <- local_plan(nsim, iseed, TRUE, FALSE)
  check_weights_class(listw)
  columns <- list(x = as_indicator(x, listw, "x"), z = as_indicator(z, listw, "z"))
  sites <- window_sites(columns, listw, zero.policy, na.action, name = "cbind(x, z)", read = bind_variables)
  check_binary_style(sites$weights)
  centre <- unname(sites$x[, 1])
  around <- unname(sites$x[, 2])
  if (any(centre * around == 1)) centre <- around <- centre * around
  joins <- centre * window_lag(sites$weights, around)
  draws <- permute_windows(sites$weights, "lag", around, sites$linked & joins > 0, plan)
  table <- list2DF(list(join_count = joins, p_sim = counted_p(draws$at_least, draws$at_most, plan$nsim, alternative)))
  `attr<-`(pad_rows(table, sites$omitted), "na.action", sites$omitted)
}

#' Take in a variable of zeros and ones
#' @param values (any) The argument.
#' @param name (string) Its name.
#' @noRd
as_indicator <- function(values, listw, name) {
  if (missing(values)) refuse(name, "zeros and ones, or TRUE and FALSE")
  values <- as_variable(cell_values(values, listw, name), name)
  other <- which(values != 0 & values != 1)
  if (length(other) > 0) {
    abort("variable", "`", name, "` must hold only 0 and 1, or TRUE and FALSE, but does not at ", name_rows(other), ".")
  }
  values
}
