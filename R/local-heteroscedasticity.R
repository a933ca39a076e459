#' Local spatial heteroscedasticity (LOSH)
#'
#' LOSH finds neighbourhoods where the values vary more than they do elsewhere, such as the edges of clusters. Each
#' region's residual is its value less the weighted mean of its neighbours' values. `Hi` is the weighted mean of the
#' neighbours' absolute residuals, raised to the power `a`, over the mean for the whole map. So it is above 1 where the
#' neighbourhood is unusually uneven.
#'
#' `LOSH.cs()` tests `Hi` by a chi-squared approximation, whose p-values are too small for skewed data. `LOSH.mc()`
#' tests it by conditional permutation: the region keeps its value, and all other values are shuffled. As in spdep, its
#' p-value is the number of draws at or above the observed value, or 1 if there is none, divided by `nsim + 1`. One
#' shuffle serves all regions, so the time grows in proportion to their number.
#'
#' @inheritParams localmoran
#' @param a (number) The power of the residuals. 2 measures variance, and 1 mean deviation.
#' @param var_hi (flag) Add the moments of `Hi` and its chi-squared statistic.
#' @param na.action (function) `na.fail`, `na.omit` or `na.exclude`.
#' @param p.adjust.method (string) A method of [p.adjustSP()], which adjusts only for the tests in each neighbourhood.
#' @param nsim (count) The number of shuffles.
#' @param adjust.n (flag) Accepted for spdep's sake. Regions with no neighbours are always left out of the mean.
#' @return A matrix with a row for each region: `Hi`, the neighbours' mean `x_bar_i`, and the powered residual `ei`.
#'   `LOSH()` and `LOSH.cs()` add the expectation `E.Hi`, the variance `Var.Hi` and the chi-squared statistic `Z.Hi`.
#'   The two tests add the p-value `Pr()` and the class `LOSH`. A region with no neighbours has `NA`.
#' @references Ord and Getis (2012), The Annals of Regional Science 48, 529-539. Xu, Mei and Yan (2014), The Annals of
#'   Regional Science 52, 697-710.
#' @seealso [localG()] and [local_clusters()], for neighbourhoods with a high or low mean.
#' @concept local variance
#' @concept heteroskedasticity
#' @examples
#' nc <- nc_sids()
#' listw <- nb2listw(poly2nb(nc, row.names = nc$name))
#' share <- nc$nonwhite74 / nc$births74
#' head(LOSH.cs(share, listw))
#' head(LOSH.mc(share, listw, nsim = 999))
#' @export
LOSH <- function(x, listw, a = 2, var_hi = TRUE, zero.policy = attr(listw, "zero.policy"), na.action = na.fail,
                 spChk = NULL) {
  sites <- local_sites(x, listw, zero.policy, na.action, spChk)
  table <- losh_table(sites, check_number(a, 0, open = TRUE), check_flag(var_hi))
  structure(pad_rows(table, sites$omitted), na.action = sites$omitted)
}

#' @rdname LOSH
#' @export
LOSH.cs <- function(x, listw, zero.policy = attr(listw, "zero.policy"), na.action = na.fail, p.adjust.method = "none",
                    spChk = NULL) {
  method <- check_choice(p.adjust.method, stats::p.adjust.methods)
  sites <- local_sites(x, listw, zero.policy, na.action, spChk)
  table <- losh_table(sites, 2, TRUE)
  p_value <- stats::pchisq(table[, "Z.Hi"], 2 / table[, "Var.Hi"], lower.tail = FALSE)
  new_losh(table, p_value, method, sites, call = match.call(), class = c("LOSH", "matrix", "array"))
}

#' @rdname LOSH
#' @export
LOSH.mc <- function(x, listw, a = 2, nsim = 99, zero.policy = attr(listw, "zero.policy"), na.action = na.fail,
                    spChk = NULL, adjust.n = TRUE, p.adjust.method = "none") {
  method <- check_choice(p.adjust.method, stats::p.adjust.methods)
  a <- check_number(a, 0, open = TRUE)
  check_flag(adjust.n)
  sites <- local_sites(x, listw, zero.policy, na.action, spChk)
  nsim <- check_nsim(nsim)
  table <- losh_table(sites, a, FALSE)
  tested <- !is.na(table[, "Hi"])
  p_value <- rep(NA_real_, nrow(table))
  if (any(tested)) {
    scores <- standardise(unname(sites$x))$z
    shared <- list(sites$weights[c("offsets", "targets", "values")], scores / max(abs(scores)))
    plan <- list(exponent = a, key = new_key())
    part_of <- function(range) c(shared, list(c(plan, first = range[1], end = range[2])))
    at_least <- Reduce(`+`, on_workers("count_losh_draws", nsim, part_of))
    p_value[tested] <- pmax(at_least[tested], 1) / (nsim + 1)
  }
  new_losh(table, p_value, method, sites, class = c("LOSH", "mc.sim", "matrix", "array"))
}

#' The draws of one worker
#' @param plan (list) The `exponent`, the `key`, and the `first` and `end` of its draws.
#' @noRd
count_losh_draws <- function(weights, scores, plan) {
  core_run(wrap__losh_counts, weights, scores, plan)
}

#' The statistic and its parts, for the sites kept
#' @param sites (list) From `local_sites()`.
#' @param moments (flag) Whether to add the moments.
#' @noRd
losh_table <- function(sites, a, moments) {
  x <- unname(sites$x)
  sums <- replace(sites$sum, sites$sum == 0, NA)
  local_mean <- lag_values(sites$weights, x) / sums
  spread <- abs(x - local_mean)^a
  if (any(is.infinite(spread))) abort("variable", "The residuals to the power `a` overflow. Rescale `x`, or lower `a`.")
  relative <- spread / if (standardise(x, "x")$constant) NA else mean(spread, na.rm = TRUE)
  statistic <- lag_values(sites$weights, replace(relative, is.na(sums), 0)) / sums
  if (!moments) return(cbind(Hi = statistic, x_bar_i = local_mean, ei = spread))
  n <- sum(!is.na(sums))
  variance <- mean((relative - 1)^2, na.rm = TRUE) * (n * sites$squares / sums^2 - 1) / (n - 1)
  z <- 2 * statistic / replace(variance, which(variance <= 1e-20), NA)
  cbind(Hi = statistic, E.Hi = sums / sums, Var.Hi = variance, Z.Hi = z, x_bar_i = local_mean, ei = spread)
}

#' Make the result of a LOSH test
#' @param table (matrix) From `losh_table()`.
#' @param method (string) A checked adjustment.
#' @param ... (any) Attributes.
#' @noRd
new_losh <- function(table, p_value, method, sites, ...) {
  table <- cbind(table, `Pr()` = adjusted_in_neighbourhoods(p_value, degrees(sites$weights) + 1, method))
  table <- pad_rows(table, sites$omitted)
  rownames(table) <- as_text(if (nrow(table) == length(sites$ids)) sites$ids else sites$weights$ids)
  structure(table, na.action = sites$omitted, ...)
}
