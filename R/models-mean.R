#' A test and interval for the mean that allow for dependence
#'
#' Estimates the dependence by restricted maximum likelihood, as an AR(1) series or, given weights, as a simultaneous
#' autoregression. The standard error is the exact one of the sample mean under that model. The degrees of freedom are
#' Satterthwaite's, so the interval also allows for the dependence being estimated.
#'
#' @param x (numeric) A series in time order with no gaps, or a value for each region.
#' @param listw (weights or NULL) The weights of a map; `NULL` for a series.
#' @param mu (number) The mean under the null hypothesis.
#' @param conf.level (number) The level of the intervals.
#' @param alternative (string) `"two.sided"`, `"greater"` or `"less"`.
#' @inheritParams moran.test
#' @return An `htest`, with the added fields `rho`; `naive.conf.int` and `naive.p.value`, as from [stats::t.test()];
#'   and `effective.n`, the variance of the values over that of their mean.
#' @examples
#' mean_test(simulate_ar1(200, rho = 0.7, mean = 10), mu = 10)
#' nc <- nc_sids()
#' mean_test(1000 * nc$sids74 / nc$births74, nb2listw(poly2nb(nc)), mu = 2)
#' @export
mean_test <- function(x, listw = NULL, mu = 0, conf.level = 0.95, alternative = "two.sided",
                      zero.policy = attr(listw, "zero.policy"), na.action = na.fail) {
  data_name <- label(substitute(x))
  alternative <- check_alternative(alternative)
  mu <- check_number(mu)
  conf.level <- check_number(conf.level, 0, 1, open = TRUE)
  sites <- if (is.null(listw)) list(x = as_series(x)) else as_sites(x, listw, zero.policy, na.action)
  n <- length(sites$x)
  if (n < 5) abort("length", "The dependence cannot be estimated from under 5 values, and `x` has ", n, ".")
  scores <- standardise(sites$x, "x")
  fit <- if (scores$constant) {
    list(rho = NA_real_, variance = NA_real_, df = NA_real_)
  } else if (is.null(listw)) {
    series_dependence(scores$z)
  } else {
    with_system(sites$weights, function(system) map_dependence(scores$z, system))
  }
  test <- function(variance, df) t_test(scores$mean, scores$spread * sqrt(variance), df, mu, conf.level, alternative)
  naive <- test(if (scores$constant) NA else 1 / (n - 1), n - 1)
  described <- list(
    estimate = c(mean = scores$mean), null.value = c(mean = mu), alternative = alternative,
    method = paste("t-test of a mean under", if (is.null(listw)) "AR(1)" else "spatial (SAR)", "dependence"),
    data.name = data_name, rho = fit$rho, effective.n = n / (n - 1) / fit$variance, n = n,
    naive.conf.int = naive$conf.int, naive.p.value = naive$p.value
  )
  structure(c(test(fit$variance, fit$df), described), class = c("mean_test", "htest"))
}

#' Take in a series
#' @noRd
as_series <- function(x) {
  x <- as_variable(x)
  check_finite(x, "x")
  if (anyNA(x)) {
    abort("missing", "`x` is missing at ", name_rows(which(is.na(x))), ". A series needs every value: fill or trim it.")
  }
  x
}

#' The fields of a t-test
#' @param estimate,error,df (number) The estimate, its standard error and the degrees of freedom.
#' @noRd
t_test <- function(estimate, error, df, mu, conf.level, alternative) {
  t <- (estimate - mu) / error
  reach <- error * stats::qt(if (alternative == "two.sided") (1 + conf.level) / 2 else conf.level, df)
  ends <- estimate + c(if (alternative == "less") -Inf else -reach, if (alternative == "greater") Inf else reach)
  p_value <- switch(alternative, greater = stats::pt(-t, df), less = stats::pt(t, df), 2 * stats::pt(-abs(t), df))
  list(
    statistic = c(t = t),
    parameter = c(df = df),
    p.value = p_value,
    conf.int = structure(ends, conf.level = conf.level),
    stderr = error
  )
}

#' The dependence of a series
#' @param z (double) Its standard scores.
#' @noRd
series_dependence <- function(z) {
  n <- length(z)
  later <- compress_rows(cbind(1, z[-1], 1, z[-n]))
  whiten <- function(rho) rbind(sqrt(1 - rho^2) * c(1, z[1]), later[, 1:2] - rho * later[, 3:4])
  fit_dependence(n, whiten, function(rho) log1p(-rho^2) / 2, c(-1, 1), function(rho) series_mean_variance(n, rho))
}

#' The dependence of a map
#' @noRd
map_dependence <- function(z, system) {
  columns <- compress_rows(cbind(1, z, lag_values(system$weights, cbind(1, z))))
  whiten <- function(rho) columns[, 1:2] - rho * columns[, 3:4]
  fit_dependence(length(z), whiten, function(rho) log_determinants(system, rho), system$range, function(rho) {
    map_mean_variance(rho, system)
  })
}

#' The estimate of `rho`, the `variance` of the mean, and its `df`
#' @param n (count) The values.
#' @param whiten (function) Of rho: the constant and the values, made independent.
#' @param mean_variance (function) Of rho: the variance of the mean under unit innovations.
#' @noRd
fit_dependence <- function(n, whiten, log_determinant, range, mean_variance) {
  innovation <- function(rho) {
    columns <- whiten(rho)
    sum(stats::.lm.fit(columns[, 1, drop = FALSE], columns[, 2])$residuals^2) / (n - 1)
  }
  rest <- function(rho) -((n - 1) * log(innovation(rho)) + log(sum(whiten(rho)[, 1]^2))) / 2
  fit <- maximise_likelihood(log_determinant, range, rest, "rho")
  rho <- fit$estimate[[1]]
  step <- 0.01 * min(abs(rho - range))
  around <- rho + c(-1, 0, 1) * step
  variances <- vapply(around, function(rho) innovation(rho) * mean_variance(rho), 0)
  information <- -fit$curvature - sum(vapply(around, rest, 0) * c(1, -2, 1)) / step^2
  spread <- (diff(log(variances[-2])) / (2 * step))^2 / max(information, 0) + 2 / (n - 1)
  list(rho = rho, variance = variances[2], df = max(2 / spread, 1))
}

#' @export
print.mean_test <- function(x, digits = getOption("digits"), ...) {
  NextMethod()
  shown <- function(values) format(values, digits = max(1, digits - 3), trim = TRUE)
  cat(
    "Estimated dependence: rho = ",
    shown(x$rho),
    "; effective sample size ",
    shown(x$effective.n),
    " of ",
    x$n,
    "\n",
    sep = ""
  )
  cat(
    "Ignoring it would give the interval",
    paste(shown(x$naive.conf.int), collapse = " to "),
    "and p =",
    shown(x$naive.p.value),
    "\n\n"
  )
  invisible(x)
}
