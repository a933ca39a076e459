# What the local statistics share.

#' Match a variable to weights for a local statistic
#' @param ... (any) Passed to `as_sites()`.
#' @noRd
local_sites <- function(x, listw, zero.policy, na.action = NULL, spChk = FALSE, ...) {
  with_row_totals(as_sites(x, listw, zero.policy, na.action, spChk, ...))
}

#' Add each site's `sum` of weights, their `squares`, whether it is its `own` neighbour, and whether it is `linked`
#' @param sites (list) From `as_sites()`.
#' @noRd
with_row_totals <- function(sites) {
  check_local_count(sites$weights$n)
  totals <- core(wrap__local_row_totals, sites$weights)
  c(sites, totals, list(linked = degrees(sites$weights) > totals$own & totals$squares > 0))
}

#' Insist on enough sites for a local test
#' @param n (count) The sites.
#' @noRd
check_local_count <- function(n) {
  if (n < 3) abort("length", "A local test needs at least 3 regions, but there are ", n, ".")
}

#' Warn that analytic moments ignore links from a site to itself
#' @param sites (list) From `local_sites()`.
#' @noRd
warn_of_loops <- function(sites) {
  if (any(sites$own)) {
    rows <- name_rows(sites$rows[sites$own], sites$ids)
    warn("self", "The moments do not allow for regions that are their own neighbours: ", rows, ". See remove.self().")
  }
}

#' Local deviates, or NA for an island or a variance that is lost in rounding
#' @noRd
local_deviates <- function(deviation, variance, size, sites) {
  replace(deviate(deviation, variance, size), !sites$linked, NA)
}

#' The name of a p-value column
#' @param statistic (string) Such as "Ii".
#' @param alternative (string) A checked side.
#' @noRd
p_name <- function(statistic, alternative) {
  paste0("Pr(z ", switch(alternative, two.sided = "!=", greater = ">", less = "<"), " E(", statistic, "))")
}

#' A factor from its codes, without the matching that `factor()` does
#' @param codes (integer) Positions among the levels.
#' @param levels (character) The levels.
#' @noRd
coded_factor <- function(codes, levels) {
  attributes(codes) <- list(levels = levels, class = "factor")
  codes
}

#' The quadrants of the Moran scatterplot, split at the means, at the medians, and at zero
#' @param x,lagged (numeric) The values and their lags.
#' @param centred,centred_lag (numeric) The same after centring.
#' @param centre (number) The mean of `x`.
#' @noRd
quadrants <- function(x, lagged, centred, centred_lag, centre = mean(x, na.rm = TRUE)) {
  quadrant <- function(high, high_lag) {
    coded_factor(1L + high + 2L * high_lag, c("Low-Low", "High-Low", "Low-High", "High-High"))
  }
  above_median <- function(values) values > core(wrap__median_of, values)
  list2DF(list(
    mean = quadrant(x > centre, lagged > mean(if (anyNA(lagged)) lagged[!is.na(lagged)] else lagged)),
    median = quadrant(above_median(x), above_median(lagged)), pysal = quadrant(centred > 0, centred_lag > 0)
  ))
}

#' Put NA in the place of rows that `na.exclude` dropped
#' @param values (vector, matrix or data frame) A value or row for each site kept.
#' @param omitted (integer or NULL) The dropped rows.
#' @param always (flag) Do so after `na.omit` too.
#' @noRd
pad_rows <- function(values, omitted, always = FALSE) {
  if (is.null(omitted) || !(always || inherits(omitted, "exclude"))) return(values)
  index <- rep(NA_integer_, NROW(values) + length(omitted))
  index[-omitted] <- seq_len(NROW(values))
  if (is.data.frame(values)) return(list2DF(lapply(values, `[`, index)))
  if (is.matrix(values)) values[index, , drop = FALSE] else values[index]
}

#' Make a local result that is a vector with a table attached
#' @param values (numeric) The statistic.
#' @param attached (list) Attributes with a value or row for each site.
#' @param ... (any) Other attributes.
#' @noRd
local_vector <- function(values, attached, sites, ...) {
  values <- pad_rows(values, sites$omitted)
  attached <- lapply(attached, pad_rows, sites$omitted)
  attributes(values) <- c(attributes(values), attached, list(..., na.action = sites$omitted))
  values
}
