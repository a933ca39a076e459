# What the analytic global tests share.

#' The p-value of a normal deviate
#' @param z (numeric) The deviates.
#' @param alternative (string) A checked side.
#' @noRd
normal_p <- function(z, alternative) {
  switch(alternative,
    greater = stats::pnorm(z, lower.tail = FALSE),
    less = stats::pnorm(z),
    two.sided = 2 * stats::pnorm(-abs(z))
  )
}

#' Deviates, or NA where the variance is lost in rounding or is not positive
#' @param deviation,variance (numeric) The statistic less its expectation, and its variance.
#' @param size (numeric) The size of the terms that cancel in the variance.
#' @noRd
deviate <- function(deviation, variance, size) {
  variance[!is.finite(variance) | variance <= 1e-13 * size] <- NA
  deviation / sqrt(variance)
}

#' Warn that a statistic has no p-value although its variable is not constant
#' @noRd
warn_of_no_variance <- function() {
  warn(
    "variance", "The variance of the statistic is not positive, so there is no p-value. That happens where every ",
    "region neighbours every other, or with many islands (try `adjust.n = FALSE`)."
  )
}

#' Refuse or warn of weights for which the moment formulas fail
#' @param sums (list) From `weight_sums()`.
#' @param n,fewest (number) The regions in the formulas, and how many they need.
#' @noRd
check_moments <- function(sums, n, fewest = 4) {
  check_total_weight(sums$S0)
  if (n < fewest) {
    abort("length", "The test needs at least ", fewest, " regions with neighbours, but there are ", n, ".")
  }
  if (sums$trace != 0) {
    warn("self", "Some regions are their own neighbours, which the test's moments do not allow for. See remove.self().")
  }
}

#' The line of `data.name` that lists dropped rows
#' @param omitted (integer or NULL) The rows.
#' @noRd
omitted_note <- function(omitted) {
  if (is.null(omitted)) return("")
  total <- attr(omitted, "total") %||% length(omitted)
  paste("\nomitted:", if (total > 1000) enumerate(omitted[1:5], total) else toString(omitted))
}

#' The line of `data.name` that tells of islands
#' @noRd
islands_note <- function(sums, adjust.n) {
  if (adjust.n && sums$islands > 0) "\nn reduced by no-neighbour observations" else ""
}

#' Make the `htest` of a normal deviate
#' @param z (named number) The deviate.
#' @param estimate (named numeric) The statistic, its expectation and its variance.
#' @param alternative,method,data_name (string) As in any `htest`.
#' @param omitted (integer or NULL) The dropped rows.
#' @noRd
normal_test <- function(z, estimate, alternative, method, data_name, omitted = NULL) {
  if (is.na(z) && !is.na(estimate[1])) warn_of_no_variance()
  structure(
    list(
      statistic = z, p.value = normal_p(z[[1]], alternative), estimate = estimate, alternative = alternative,
      method = method, data.name = data_name
    ),
    na.action = if (is.null(attr(omitted, "total"))) omitted, class = "htest"
  )
}

#' All that Moran's and Geary's tests need to know of a variable and its weights
#' @return That of `weight_sums()`, with the `cross` product of the scores over their sum of squares, their
#'   `kurtosis` over all sites, the `omitted` rows, and if asked for the `skewed` deviate.
#' @noRd
score_sums <- function(x, listw, similarity, zero.policy, na.action, spChk, pass = FALSE, skewed = FALSE) {
  check_weights_class(listw)
  if (!skewed && can_stream(x, listw, na.action, spChk)) {
    return(grid_score_sums(x, listw, similarity, zero.policy, na.action))
  }
  sites <- as_sites(x, listw, zero.policy, na.action, spChk, pass = pass && !skewed)
  if (anyNA(sites$x)) warn_of_passed_gaps(sites)
  weights <- unit_weights(sites$weights)
  scores <- standardise(sites$x, "x")
  cross <- if (scores$constant) NA_real_ else cross_product(weights, similarity, scores$z) / scores$count
  kurtosis <- scores$kurtosis * weights$n / scores$count
  sums <- c(weight_sums(weights), list(cross = cross, kurtosis = kurtosis, omitted = sites$omitted))
  if (skewed) {
    sums$skewed <- skewed_deviate(third_moment_sums(weights, sums$trace), similarity, scores$z, cross * weights$n)
  }
  sums
}

#' Warn that `na.pass` has let missing values into a test
#' @param sites (list) From `as_sites()`.
#' @noRd
warn_of_passed_gaps <- function(sites) {
  warn(
    "missing", "`x` is missing at ", name_rows(which(is.na(sites$x)), sites$ids), ". `na.pass` leaves out those ",
    "regions and their neighbours, but the moments still count them, so the test is only approximate. ",
    "Use `na.action = na.omit`."
  )
}
