#' Local G and G*
#'
#' The share of the total of `x` that lies in each region's neighbourhood, as a normal deviate: positive in a cluster
#' of high values, and negative in one of low values. If every region is its own neighbour (see [include.self()]),
#' the statistic is G*.
#'
#' @inheritParams localmoran
#' @param GeoDa (flag) Leave islands out of the total of `x`, as GeoDa does. The deviate does not change.
#' @param return_internals (flag) Accepted for spdep's sake; the table is always attached.
#' @param fix_i_in_Gstar_permutations (flag) For G*, keep the region's own value in every draw.
#' @inheritSection localmoran Which p-value
#' @return A vector of deviates by formula, of class `localG`. Its attribute `internals` has the statistic, its moments
#'   and the p-values, and `cluster` tells whether each value is above the mean.
#' @references Getis and Ord (1992), Geographical Analysis 24, 189-206. Ord and Getis (1995), Geographical Analysis
#'   27, 286-306.
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(include.self(poly2nb(nc)), style = "B")
#' head(as.data.frame(localG(nc$sids74 / nc$births74, listw)))
#' head(as.data.frame(localG_perm(nc$sids74 / nc$births74, listw, nsim = 999)))
#' @export
localG <- function(x, listw, zero.policy = attr(listw, "zero.policy"), spChk = NULL, GeoDa = FALSE,
                   alternative = "two.sided", return_internals = TRUE, na.action = na.fail) {
  alternative <- check_alternative(alternative)
  sites <- local_g_terms(x, listw, zero.policy, na.action, spChk, check_flag(GeoDa))
  name <- if (sites$star) "G*i" else "Gi"
  table <- cbind(
    sites$as_share(sites$lagged), sites$as_share(sites$mean), sites$variance * sites$unit^2, sites$deviate,
    normal_p(sites$deviate, alternative)
  )
  colnames(table) <- c(name, paste0(c("E(", "V(", "Z("), name, ")"), p_name(name, alternative))
  new_local_g(table, sites, match.call())
}

#' @rdname localG
#' @export
localG_perm <- function(x, listw, nsim = 499, zero.policy = attr(listw, "zero.policy"), spChk = NULL,
                        alternative = "two.sided", iseed = NULL, fix_i_in_Gstar_permutations = TRUE,
                        no_repeat_in_row = FALSE, shared_draws = FALSE, na.action = na.fail) {
  alternative <- check_alternative(alternative)
  plan <- local_plan(nsim, iseed, no_repeat_in_row, shared_draws, check_flag(fix_i_in_Gstar_permutations))
  sites <- local_g_terms(x, listw, zero.policy, na.action, spChk, FALSE)
  draws <- permute_locally(sites$weights, "lag", sites$z, sites$linked & !is.na(sites$lagged), plan)
  # The test is of the lag itself, so that high values are the upper tail even where the total is zero or negative.
  table <- permutation_table(sites$lagged, draws, plan$nsim, alternative, c("Gi", "E.Gi", "Var.Gi", "StdDev.Gi"))
  table[, 1:3] <- c(sites$as_share(sites$lagged), sites$as_share(draws$mean), draws$variance * sites$unit^2)
  new_local_g(table, sites, match.call(), ncpus = 1L)
}

#' The sites, with the `lagged` scores, their `mean`, `variance` and `deviate`, and the way from those to G
#' @noRd
local_g_terms <- function(x, listw, zero.policy, na.action, spChk, GeoDa) {
  sites <- local_sites(x, listw, zero.policy, na.action, spChk)
  star <- all(sites$own)
  if (!star) warn_of_loops(sites)
  x <- unname(sites$x)
  scores <- standardise(x, "x")
  z <- if (scores$constant) x * NA else scores$z
  # G draws from all sites but the region itself, and G* from all.
  pool <- length(x) - !star
  pool_mean <- if (star) 0 else -z / pool
  pool_variance <- if (star) 1 else (length(x) - z^2) / pool - pool_mean^2
  variance <- pool_variance * (pool * sites$squares - sites$sum^2) / (pool - 1)
  lagged <- lag_values(sites$weights, z)
  total <- sum(if (GeoDa) x[sites$linked] else x) - if (star) 0 else x
  c(
    sites,
    list(
      star = star,
      z = z,
      lagged = lagged,
      mean = sites$sum * pool_mean,
      variance = variance,
      deviate = local_deviates(lagged - sites$sum * pool_mean, variance, sites$squares, sites),
      unit = scores$spread / total,
      as_share = function(lag) (scores$mean * sites$sum + scores$spread * lag) / total,
      cluster = low_or_high(x, scores$mean)
    )
  )
}

#' Make a `localG`
#' @param table (matrix) The internals.
#' @param sites (list) From `local_g_terms()`.
#' @noRd
new_local_g <- function(table, sites, call, ...) {
  attached <- list(internals = table, cluster = sites$cluster)
  deviates <- structure(sites$deviate, names = names(sites$x))
  local_vector(deviates, attached, sites, gstari = sites$star, call = call, ..., class = "localG")
}
