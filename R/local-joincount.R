#' Local join counts
#'
#' For each region in the chosen class, counts its neighbours in that class, and tests the count by conditional
#' permutation. The test suits a class that fewer than half of the regions have.
#'
#' As in spdep, only regions with at least one join get a p-value. An adjustment for many tests then counts only those
#' regions, and so finds too many clusters. `local_clusters(fx, listw, "joincount")` counts every region of the class.
#'
#' @param fx (factor) Two classes; text and flags are taken as classes too.
#' @param chosen (string) The class to look for.
#' @param listw (weights) Binary weights, of style `"B"`.
#' @param na.action (function) `na.fail`, `na.omit` or `na.exclude`.
#' @param ties.method (string) How `sim_rank` treats ties, as in [rank()]. The p-value counts them in both tails.
#' @inheritParams localmoran
#' @return A data frame of class `local_jc_uni`, with the count `BB`, its p-value, and its rank among the draws,
#'   `sim_rank`. The other columns are spdep's, for comparing with PySAL. `olargereq` is the number of draws at or above
#'   the observed count, and `olarger` the number above it. `largereq`, `larger` and the two `p_sim_pysal` columns take
#'   the smaller tail and ignore ties, so do not test with them.
#' @references Anselin and Li (2019), Journal of Geographical Systems 21, 189-210.
#' @seealso [local_clusters()], [local_joincount_bv()], [licd_multi()], [joincount.test()].
#' @concept LISA
#' @concept binary data
#' @examples
#' nc <- nc_sids()
#' share <- ifelse(nc$nonwhite74 / nc$births74 > 0.45, "high", "low")
#' binary <- nb2listw(poly2nb(nc), style = "B")
#' result <- local_joincount_uni(share, "high", binary, alternative = "greater")
#' table(hotspot(result))
#' @export
local_joincount_uni <- function(fx, chosen, listw, alternative = "two.sided", nsim = 199, iseed = NULL,
                                ties.method = "average", no_repeat_in_row = FALSE, shared_draws = FALSE,
                                zero.policy = attr(listw, "zero.policy"), na.action = na.fail) {
  alternative <- check_alternative(alternative)
  ties.method <- check_choice(ties.method, tie_methods)
  plan <- local_plan(nsim, iseed, no_repeat_in_row, shared_draws)
  sites <- window_sites(fx, listw, zero.policy, na.action, name = "fx", read = as_classes)
  check_binary_style(sites$weights)
  present <- chosen_class(sites$x, chosen)
  joins <- present * window_lag(sites$weights, present)
  draws <- permute_windows(sites$weights, "lag", present, sites$linked & joins > 0 & !all(present == 1), plan)
  nsim <- plan$nsim
  above <- cbind(as.integer(draws$at_least), as.integer(nsim - draws$at_most))
  folded <- array(as.integer(pmin(above, nsim - above)), dim(above))
  table <- list(
    BB = joins, counted_p(draws$at_least, draws$at_most, nsim, alternative),
    sim_rank = with_seed(plan$iseed, tied_rank(nsim - draws$at_least + 1, draws$at_most + 1, ties.method)),
    p_sim_pysal_ge = (folded[, 1] + 1) / (nsim + 1), p_sim_pysal_gt = (folded[, 2] + 1) / (nsim + 1),
    largereq = folded[, 1], larger = folded[, 2], olargereq = above[, 1], olarger = above[, 2]
  )
  names(table)[2] <- p_name("BBi", alternative)
  structure(
    pad_rows(list2DF(table), sites$omitted),
    class = c("local_jc_uni", "data.frame"), ncpus = 1L, nsim = nsim, chosen = chosen, ties.method = ties.method,
    probs = structure(counted_p(nsim:0, 0:nsim, nsim, alternative), Prname = names(table)[2]), na.action = sites$omitted
  )
}

tie_methods <- c("average", "first", "last", "random", "max", "min")

#' Insist on weights of style B
#' @noRd
check_binary_style <- function(weights) {
  if (!weights$style %in% "B") abort("weights", "Local join counts need binary weights. Use `style = \"B\"`.")
}

#' One where a site has the chosen class, and zero elsewhere
#' @param classes (factor) The classes.
#' @noRd
chosen_class <- function(classes, chosen) {
  if (nlevels(classes) != 2) {
    abort("variable", "`fx` must have two levels, but it has ", nlevels(classes), ". Merge some.")
  }
  if (missing(chosen) || !is.atomic(chosen) || !isTRUE(as.character(chosen) %in% levels(classes))) {
    refuse("chosen", paste("one of the levels", enumerate(levels(classes))), chosen)
  }
  present <- as.double(as.integer(classes) == match(as.character(chosen), levels(classes)))
  if (all(present == present[1])) {
    warn_of_constant("fx")
  } else if (mean(present) > 0.5) {
    warn(
      "common", "The chosen level is in ", round(100 * mean(present), 1), "% of regions. The test suits the rarer one."
    )
  }
  present
}

#' The rank of the observed value, which comes last, among its ties
#' @param lowest,highest (numeric) The ranks that the ties span.
#' @noRd
tied_rank <- function(lowest, highest, ties.method) {
  as.integer(switch(ties.method,
    average = (lowest + highest) / 2,
    random = lowest + stats::runif(length(lowest)) * (highest - lowest + 1),
    first = ,
    max = highest,
    lowest
  ))
}
