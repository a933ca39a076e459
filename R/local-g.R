#' Getis-Ord Gi and Gi* (hot spot analysis)
#'
#' The Getis-Ord local G is the share of the total of `x` that lies among each region's neighbours. It is returned as a
#' z-score, which is positive in a hot spot of high values and negative in a cold spot of low ones. If every region is
#' its own neighbour, the statistic is Gi*: use [include.self()], or `self = TRUE` in [grid_weights()].
#'
#' `localG()` tests it by formula, and `localG_perm()` by conditional permutation. Both give spdep's tables. To find
#' where the hot spots are, use [local_clusters()] with `statistic = "g_star"`, which controls the false discovery rate
#' and returns classes that can be mapped as they are.
#'
#' @inheritParams localmoran
#' @param GeoDa (flag) Whether regions with no neighbours are left out of the total of `x`, as in GeoDa. The z-scores do
#'   not change.
#' @param return_internals (flag) It is accepted because spdep has it. The table is always attached.
#' @param fix_i_in_Gstar_permutations (flag) For Gi*, whether the region keeps its own value in every draw.
#' @inheritSection localmoran Which p-value
#' @return A vector of class `localG`, with the z-score of each region by formula. Its attribute `internals` is a table
#'   of the statistic, its expectation, its variance and the p-values. Its attribute `cluster` tells only whether the
#'   region's own value is above the mean; a hot spot is told by the sign of the z-score.
#' @references Getis and Ord (1992), Geographical Analysis 24, 189-206. Ord and Getis (1995), Geographical Analysis
#'   27, 286-306.
#' @seealso [local_clusters()], [hotspot()], [local_map()] and [as_raster()] for what to do next; [globalG.test()] for
#'   the whole map; [localmoran()].
#' @concept Getis-Ord
#' @concept Gi*
#' @concept hot spot
#' @concept hotspot analysis
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(include.self(poly2nb(nc)), style = "B")
#' head(as.data.frame(localG(nc$nonwhite74 / nc$births74, listw)))
#' head(as.data.frame(localG_perm(nc$nonwhite74 / nc$births74, listw, nsim = 999)))
#'
#' # On a grid, within two cells
#' range(localG(volcano, grid_weights(volcano, radius = 2, self = TRUE)))
#' @export
localG <- function(x, listw, zero.policy = attr(listw, "zero.policy"), spChk = NULL, GeoDa = FALSE,
                   alternative = "two.sided", return_internals = TRUE, na.action = na.fail) {
  alternative <- check_alternative(alternative)
  sites <- local_g_terms(x, listw, zero.policy, na.action, spChk, check_flag(GeoDa))
  by_formula <- local_g_by_formula(sites, alternative)
  new_local_g(by_formula$table, by_formula, sites, match.call(), lag_shape = lag_shape(sites$z, sites))
}

#' @rdname localG
#' @export
localG_perm <- function(x, listw, nsim = 499, zero.policy = attr(listw, "zero.policy"), spChk = NULL,
                        alternative = "two.sided", iseed = NULL, fix_i_in_Gstar_permutations = TRUE,
                        no_repeat_in_row = FALSE, shared_draws = FALSE, na.action = na.fail) {
  alternative <- check_alternative(alternative)
  plan <- local_plan(nsim, iseed, no_repeat_in_row, shared_draws, check_flag(fix_i_in_Gstar_permutations))
  sites <- local_g_terms(x, listw, zero.policy, na.action, spChk, FALSE)
  draws <- permute_windows(sites$weights, "lag", sites$z, sites$linked & !is.na(sites$lagged), plan)
  # The test is of the lag itself, so that high values are the upper tail even where the total is zero or negative.
  table <- permutation_table(sites$lagged, draws, plan$nsim, alternative, c("Gi", "E.Gi", "Var.Gi", "StdDev.Gi"))
  total <- sites$total - if (sites$star) 0 else unname(sites$x)
  as_share <- function(lag) (sites$mean * sites$sum + sites$spread * lag) / total
  table[, 1:3] <- c(as_share(sites$lagged), as_share(draws$mean), draws$variance * (sites$spread / total)^2)
  new_local_g(table, local_g_by_formula(sites, alternative), sites, match.call(), ncpus = 1L)
}

#' The sites, with the `mean`, `spread` and `total` of the values, their scores `z` and the `lagged` scores
#' @noRd
local_g_terms <- function(x, listw, zero.policy, na.action, spChk, GeoDa) {
  sites <- window_sites(x, listw, zero.policy, na.action, spChk)
  star <- all(sites$own)
  if (!star) warn_of_loops(sites)
  x <- unname(sites$x)
  scores <- standardise(x, "x")
  z <- if (scores$constant) x * NA else scores$z
  c(sites, list(
    star = star, z = z, lagged = window_lag(sites$weights, z), mean = scores$mean, spread = scores$spread,
    total = sum(if (GeoDa) x[sites$linked] else x)
  ))
}

#' The `table` of G or G* by formula, its `deviates`, and the `sides` of the mean that the values are on
#' @param sites (list) From `local_g_terms()`.
#' @param alternative (string) A checked side.
#' @noRd
local_g_by_formula <- function(sites, alternative) {
  terms <- list(
    values = sites$x, scores = sites$z, lags = sites$lagged, mean = sites$mean, spread = sites$spread,
    total = sites$total, sums = sites$sum, squares = sites$squares, linked = sites$linked, star = sites$star,
    side = alternative
  )
  name <- if (sites$star) "G*i" else "Gi"
  columns <- c(name, paste0(c("E(", "V(", "Z("), name, ")"), p_name(name, alternative))
  found <- core_run(wrap__local_g_table, terms)
  attributes(found$table) <- list(dim = c(length(sites$x), 5L), dimnames = list(NULL, columns))
  found
}

#' Make a `localG`
#' @param table (matrix) The internals.
#' @param by_formula (list) From `local_g_by_formula()`.
#' @noRd
new_local_g <- function(table, by_formula, sites, call, ...) {
  attached <- list(internals = table, cluster = coded_factor(by_formula$sides, c("Low", "High")))
  deviates <- structure(by_formula$deviates, names = names(sites$x))
  local_vector(deviates, attached, sites, gstari = sites$star, call = call, ..., class = "localG")
}
