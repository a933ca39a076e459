#' Predict from a geostatistical regression, by kriging
#'
#' Without `newdata`, gives the fitted trend. With it, gives the trend plus the kriged residual, which is the best
#' linear unbiased prediction: universal kriging under the fitted covariance, as in [kriging()]. A fit by Vecchia's
#' approximation keeps its fitted trend, and kriges the residuals from the nearest sites.
#'
#' Standard errors and intervals are for a new observation, so they include the nugget and the uncertainty of the
#' coefficients. They take the covariance as known. A target that lies exactly on a site gets that site's value.
#'
#' @param object (spatial_gls) A model from [spatial_gls()].
#' @param newdata (sf, sp, data frame, raster or NULL) The targets and their covariates, with coordinates given in the
#'   same way as those of the fit. A row with a missing value gets `NA`.
#' @param se.fit (flag) Give standard errors too.
#' @param interval (string) `"none"`, or `"prediction"` for prediction intervals.
#' @param level (number) Their level.
#' @param nmax (count or NULL) Krige the residuals from so many of the nearest sites. `NULL` uses all the sites after
#'   an exact fit, and otherwise twice the fit's `neighbours`.
#' @param ... (any) Not used. Other arguments are refused.
#' @return As for [stats::predict.lm()]: a value for each row or cell of `newdata`, or with `interval` a matrix with
#'   the columns `fit`, `lwr` and `upr`. With `se.fit`, a list of that `fit` and the `se.fit`.
#' @seealso [kriging()], which returns a map, and [kriging_cv()] to check the fitted `variogram`.
#' @concept regression kriging
#' @concept BLUP
#' @examples
#' nc <- nc_sids()
#' nc$share <- 100 * nc$nonwhite74 / nc$births74
#' fit <- spatial_gls(share ~ log(births74), nc[-(1:3), ], "Sph", ~ east + north)
#' cbind(predict(fit, nc[1:3, ], interval = "prediction"), observed = nc$share[1:3])
#' @export
predict.spatial_gls <- function(object, newdata = NULL, se.fit = FALSE, interval = "none", level = 0.95, nmax = NULL,
                                ...) {
  refuse_other_arguments(...)
  with_interval <- check_choice(interval, c("none", "prediction")) == "prediction"
  with_errors <- check_flag(se.fit) || with_interval
  level <- check_number(level, 0, 1, open = TRUE)
  if (is.null(newdata) && !with_errors) return(stats::fitted(object))
  check_fit(object, "to predict")
  if (is.null(newdata)) refuse("newdata", "the places to predict, to have standard errors or intervals")
  targets <- as_targets(newdata, object$siting$crs, object$siting$locations, object$siting$longlat, object$points)
  new <- new_design(object$recipe, targets$table)
  nmax <- nmax %||% (2 * (object[["neighbours"]] %||% Inf))
  found <- krige_from_fit(object, targets$points, new, check_neighbourhood(nmax, 0, Inf, object$points), with_errors)
  labels <- if (!is_raster(newdata)) rownames(new$design)
  fit <- structure(found$var1.pred, names = labels)
  errors <- structure(sqrt(pmax(found$var1.var, 0)), names = labels)
  if (with_interval) {
    reach <- errors * stats::qt((1 + level) / 2, object$df.residual)
    fit <- cbind(fit, lwr = fit - reach, upr = fit + reach)
  }
  if (se.fit) list(fit = fit, se.fit = errors) else fit
}

#' How the sites of a fit were placed, so that targets can be placed in the same way
#' @param data,locations,longlat (any) The arguments of the fit.
#' @param points (list) Its sites.
#' @return The formula of the `locations` or NULL, `longlat`, and an empty geometry with their `crs`.
#' @noRd
site_description <- function(data, locations, longlat, points) {
  if (inherits(data, "formula")) return(site_description(locations, data, longlat, points))
  list(
    locations = if (inherits(locations, "formula")) locations,
    longlat = if (points$metric != "planar") TRUE else longlat,
    crs = structure(list(), class = "sfc", crs = list(wkt = crs_text(locations %||% data)))
  )
}

#' The predictions `var1.pred` and their variances `var1.var`
#' @param model (spatial_gls) The fit.
#' @param points (list) The targets.
#' @param new (list) Their design, from `new_design()`.
#' @param near (list) From `check_neighbourhood()`.
#' @param with_errors (flag) Whether the variances are wanted.
#' @noRd
krige_from_fit <- function(model, points, new, near, with_errors) {
  parts <- as_structures(model$variogram, anisotropic = TRUE)
  known <- !is.na(model$coefficients)
  krige <- function(values, terms = FALSE) {
    system <- kriging_system(model$points, unname(values), model$design[, known & terms, drop = FALSE], parts)
    settle_kriging(krige_at(system, points, new$design[, known & terms, drop = FALSE], near))
  }
  global <- near$nmax >= nobs(model)
  found <- krige(model$residuals, terms = global)
  found$var1.pred <- found$var1.pred + unname(model_trend(model, new$design, new$offset))
  if (with_errors && !global) {
    # The error of the coefficients matters only for what the neighbours' covariates do not predict.
    kriged <- apply(fitted_columns(model), 2, function(column) krige(column)$var1.pred)
    left <- new$design[, known, drop = FALSE] - kriged
    found$var1.var <- found$var1.var + unname(rowSums(left * (left %*% model$covariance[known, known])))
  }
  found$var1.var[is.na(found$var1.pred)] <- NA
  found
}
