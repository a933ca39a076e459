#' Test and confidence interval for the mean of autocorrelated values
#'
#' Dependent values say less about their mean than as many independent ones, so the interval of [stats::t.test()] is
#' too narrow. There are three ways to allow for that.
#'
#' | Give | The dependence is taken to be | Use it when |
#' |---|---|---|
#' | `coords` | of any form, up to a stated strength | you do not know the model; this is the safest |
#' | `listw` | a simultaneous autoregression (SAR) | that model fits |
#' | neither | a first-order autoregression in time, AR(1) | `x` is such a series |
#'
#' With `coords`, the test is that of spatial correlation principal components (SCPC). It estimates the variance of the
#' mean from a few smooth contrasts of the map, whose number is reported as `df`. Its critical value is larger than
#' Student's: it holds for an exponential covariance of any range up to the one at which two sites have, on average, the
#' correlation `max.correlation`. The interval is too wide for independent values, and too narrow for a field that is
#' smooth across the whole map, whose mean no method can tell. Above 512 places, the sites are pooled in 512 cells.
#'
#' The two autoregressions are fitted by restricted maximum likelihood. The standard error is the exact one of the
#' sample mean under the model, and the degrees of freedom are Satterthwaite's, which allow for the dependence being
#' estimated. Their intervals are shorter, but can be much too short if the model is wrong, as it is for a smooth field
#' that is measured with noise (a nugget). A warning says when the data show such a misfit. On a small map the misfit
#' may go unnoticed.
#'
#' @param x (numeric) A value for each site, or a series in time order with no gaps.
#' @param listw (weights or NULL) The weights of a map.
#' @param mu (number) The mean under the null hypothesis.
#' @param conf.level (number) The level of the intervals.
#' @param alternative (string) `"two.sided"`, `"greater"` or `"less"`.
#' @param na.action (function) With `listw` or `coords`, `na.omit` leaves out the sites whose value is missing.
#' @param coords (matrix, data frame, sf, sp, numeric or NULL) The sites, or the times of a series. Polygons stand for
#'   their centroids.
#' @param max.correlation (number) With `coords`, the largest average correlation between two sites to allow for, from
#'   0.001 to 0.5. The default allows for as much dependence as leaves an effective sample size of about 10. A
#'   smaller value, such as 0.03, gives shorter intervals where you know that the dependence is weaker.
#' @param longlat (flag or NULL) Whether `coords` are longitude and latitude. `NULL` follows their CRS.
#' @inheritParams moran.test
#' @return An `htest`, with these added fields. `rho` is the estimated dependence, and is `NA` with `coords`.
#'   `naive.conf.int` and `naive.p.value` are those of [stats::t.test()]. `effective.n` is the variance of the values
#'   over that of their mean; with `coords`, that variance is first inflated as the 95% critical value is.
#' @references Mueller and Watson (2022), Econometrica 90, 2901-2935.
#' @seealso [effective_n()], [spatial_cor_test()], and [spatial_lm()] for a mean that depends on covariates.
#' @concept effective sample size
#' @concept SCPC
#' @concept spatial HAC standard errors
#' @examples
#' nc <- nc_sids()
#' mean_test(nc$nonwhite74 / nc$births74, coords = nc, mu = 0.25)
#' mean_test(nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc)), mu = 0.25)
#' mean_test(simulate_ar1(200, rho = 0.7, mean = 10), mu = 10)
#' @export
mean_test <- function(x, listw = NULL, mu = 0, conf.level = 0.95, alternative = "two.sided",
                      zero.policy = attr(listw, "zero.policy"), na.action = na.fail, coords = NULL,
                      max.correlation = 0.1, longlat = NULL) {
  data_name <- label(substitute(x))
  alternative <- check_alternative(alternative)
  mu <- check_number(mu)
  conf.level <- check_number(conf.level, 0, 1, open = TRUE)
  max.correlation <- check_number(max.correlation, 0.001, 0.5)
  sites <- mean_sites(x, listw, coords, longlat, zero.policy, na.action)
  n <- length(sites$x)
  if (n < 5) abort("length", "The dependence cannot be estimated from under 5 values, and `x` has ", n, ".")
  scores <- standardise(sites$x, "x")
  fit <- mean_dependence(scores, sites, max.correlation)
  test <- function(variance, df, reference = NULL) {
    t_test(scores$mean, scores$spread * sqrt(variance), df, mu, conf.level, alternative, reference)
  }
  naive <- test(if (scores$constant) NA else 1 / (n - 1), n - 1)
  inflation <- if (is.null(fit$reference)) 1 else (fit$reference$quantile(0.975) / stats::qt(0.975, fit$df))^2
  described <- list(
    estimate = c(mean = scores$mean), null.value = c(mean = mu), alternative = alternative,
    method = paste("t-test of a mean under", sites$dependence), data.name = data_name, rho = fit$rho,
    effective.n = n / (n - 1) / (fit$variance * inflation), n = n,
    naive.conf.int = naive$conf.int, naive.p.value = naive$p.value
  )
  structure(c(test(fit$variance, fit$df, fit$reference), described), class = c("mean_test", "htest"))
}

#' The values `x`, with their `weights` or `points` if they have any, and their kind of `dependence` in words
#' @noRd
mean_sites <- function(x, listw, coords, longlat, zero.policy, na.action) {
  if (is.null(coords)) {
    if (is.null(listw)) return(list(x = as_series(x), dependence = "AR(1) dependence"))
    return(c(as_sites(x, listw, zero.policy, na.action), dependence = "spatial (SAR) dependence"))
  }
  if (!is.null(listw)) abort("argument", "Give `listw` or `coords`, not both. `coords` needs no model.")
  if (is_number_like(coords) && length(dim(coords)) < 2) coords <- cbind(as_variable(coords, "coords"), 0)
  points <- as_points(coords, longlat, "coords", centroids = TRUE)
  x <- as_variable(x)
  check_site_values(x, points$n, "x")
  omitted_rows(x, na.action, FALSE, "x", points$ids)
  c(located_values(x, points, quiet = TRUE), dependence = "spatial dependence of any form (SCPC)")
}

#' The estimate of `rho`, the `variance` of the mean of the scores, its `df`, and any `reference` distribution
#' @param scores (list) From `standardise()`.
#' @param sites (list) From `mean_sites()`.
#' @noRd
mean_dependence <- function(scores, sites, max.correlation) {
  if (scores$constant) return(list(rho = NA_real_, variance = NA_real_, df = NA_real_))
  if (!is.null(sites$points)) return(located_dependence(scores$z, sites$points, max.correlation))
  on_map <- !is.null(sites$weights)
  fit <- if (on_map) {
    with_system(sites$weights, function(system) {
      fit <- map_dependence(scores$z, system)
      c(fit, misfit = map_misfit(scores$z, fit$rho, system))
    })
  } else {
    c(series_dependence(scores$z), misfit = series_misfit(scores$z))
  }
  if (!fit$at_boundary) warn_of_misfit(fit$misfit, on_map)
  fit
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
#' @param reference (list or NULL) The upper `tail` and the `quantile` of a symmetric distribution to use in place of
#'   Student's.
#' @noRd
t_test <- function(estimate, error, df, mu, conf.level, alternative, reference = NULL) {
  reference <- reference %||% list(tail = function(t) stats::pt(-t, df), quantile = function(p) stats::qt(p, df))
  t <- (estimate - mu) / error
  reach <- error * reference$quantile(if (alternative == "two.sided") (1 + conf.level) / 2 else conf.level)
  ends <- estimate + c(if (alternative == "less") -Inf else -reach, if (alternative == "greater") Inf else reach)
  p_value <- switch(alternative, greater = reference$tail(t), less = reference$tail(-t), 2 * reference$tail(abs(t)))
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

#' The estimate of `rho`, the `variance` of the mean, its `df`, and whether rho is `at_boundary`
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
  list(rho = rho, variance = variances[2], df = max(2 / spread, 1), at_boundary = fit$at_boundary)
}

#' @export
print.mean_test <- function(x, digits = getOption("digits"), ...) {
  NextMethod()
  shown <- function(values) format(values, digits = max(1, digits - 3), trim = TRUE)
  opening <- if (is.na(x$rho)) "Effective" else paste0("Estimated dependence: rho = ", shown(x$rho), "; effective")
  cat(opening, " sample size ", shown(x$effective.n), " of ", x$n, "\n", sep = "")
  interval <- paste(shown(x$naive.conf.int), collapse = " to ")
  ignored <- if (is.na(x$rho)) "the dependence" else "it"
  cat("Ignoring", ignored, "would give the interval", interval, "and p =", shown(x$naive.p.value), "\n\n")
  invisible(x)
}
