#' Kriging: predict a variable between its sites
#'
#' Predicts a variable at new places, with a variance for each prediction, from its values at the sites and a variogram
#' model. The numbers and the names of the columns are those of `gstat::krige()`.
#'
#' | Kind | Call |
#' |---|---|
#' | Ordinary kriging, with an unknown constant mean | `kriging(z ~ 1, data, newdata, model)` |
#' | Universal kriging, or kriging with external drift | `kriging(z ~ elevation, data, newdata, model)` |
#' | Simple kriging, with a known mean | `kriging(z ~ 1, data, newdata, model, beta = 6)` |
#' | Local kriging, from the nearest sites | `kriging(z ~ 1, data, newdata, model, nmax = 50)` |
#' | Block kriging, of the mean over each square | `kriging(z ~ 1, data, newdata, model, block = c(40, 40))` |
#'
#' The variances take the model as known, so check it with [kriging_cv()] first. The targets are shared among threads,
#' and among the workers of a `future` plan if you have set one.
#'
#' @section Limits:
#' By default every site is used for every target. That system is factorised once (once in each worker, under a
#' `future` plan), and may have up to 10,000 sites, which take 800 MB. With `nmax` or `maxdist` there may be any number
#' of sites, and up to 2,000 in one neighbourhood. Neighbours are chosen by plain distance, even under anisotropy, and
#' of two that are equally far the earlier row is taken.
#'
#' @section Awkward data:
#' * Rows of `data` with missing values are left out, with a message.
#' * A target with a missing coordinate or covariate gets `NA`. So does, with a warning, one that has too few
#'   neighbours, or whose neighbours say nothing of its trend, as when none of them is in its class.
#' * A raster in `newdata` is also a mask, as in gstat: a cell that is `NA` in every layer stays `NA`. To predict every
#'   cell, give a raster with no values at all. To fill the gaps of a raster, give it as both `data` and `newdata`.
#' * A target that lies exactly on a site gets that site's value, with a variance of zero.
#' * Repeated sites need a model with a nugget. They then count as separate measurements, and a target at such a place
#'   is predicted as one more measurement there.
#' * If `data` and `newdata` have different coordinate reference systems, that is an error.
#'
#' @param formula (formula) `z ~ 1`, or `z ~ terms` for a trend in covariates that both `data` and `newdata` have.
#' @param data (sf, sp, data frame or raster) The sites, with up to three coordinates. Polygons stand as their
#'   centroids.
#' @param newdata (sf, sp, data frame, matrix or raster) The targets: points, a table with the columns named in
#'   `locations`, a matrix of coordinates, or a terra or stars raster, whose layers are the covariates and whose cell
#'   centres are `x` and `y`. Polygons stand as their centroids.
#' @param model (variogram model or NULL) The variogram of the residuals from the trend, from [fit_variogram()],
#'   [variogram_model()] or gstat. With `NULL`, the better of an exponential and a spherical model is fitted to the
#'   default [semivariogram()] of up to 20,000 of the sites, and a message says which.
#' @param locations (formula, matrix or NULL) For a data frame, its coordinates, as in `~ x + y`.
#' @param nmax (count) Use only so many of the nearest sites for each target.
#' @param nmin (count) Give `NA` for a target that has fewer sites than this within `maxdist`. With `beta`, such a
#'   target gets the known mean instead.
#' @param maxdist (number) Use only the sites within this distance of each target. For lon/lat it is in kilometres.
#' @param beta (numeric or NULL) The coefficients of the trend, where they are known.
#' @param block (numeric, matrix, data frame or NULL) Predict the mean over a block that is centred on each target.
#'   Give the lengths of its sides, or one length for a square or a cube. For another shape, give a row for each of
#'   some points that cover it, as steps from the centre. The covariates of a target are taken as its block's means.
#' @param longlat (flag or NULL) Whether the coordinates are degrees; `NULL` follows the CRS of `data`.
#' @return An object of the same kind as `newdata` (a data frame for a matrix), with the predictions `var1.pred` and
#'   their variances `var1.var`. Its attribute `model` is the variogram model. A prediction plus or minus
#'   `1.96 * sqrt(var1.var)` is a 95% prediction interval, if the errors are normal.
#' @references Chiles and Delfiner (2012), Geostatistics: Modeling Spatial Uncertainty, 2nd edition, Wiley, chapter 3.
#' @seealso [kriging_map()] to draw the result, [kriging_cv()] to check the model, and [spatial_gls()] for inference
#'   about the trend.
#' @concept interpolation
#' @concept geostatistics
#' @concept ordinary kriging
#' @concept universal kriging
#' @concept block kriging
#' @concept BLUP
#' @examples
#' cells <- data.frame(x = c(row(volcano)), y = c(col(volcano)), height = c(volcano))
#' set.seed(1)
#' sites <- cells[sample(nrow(cells), 150), ]
#' model <- fit_variogram(
#'   semivariogram(height ~ 1, sites, ~ x + y), variogram_model("Mat", kappa = 1.5)
#' )
#' surface <- kriging(height ~ 1, sites, cells, model, ~ x + y)
#' head(surface)
#' plot(surface)
#' @export
kriging <- function(formula, data, newdata, model = NULL, locations = NULL, nmax = Inf, nmin = 0, maxdist = Inf,
                    beta = NULL, block = NULL, longlat = NULL) {
  sites <- kriging_sites(formula, data, locations, longlat, beta)
  near <- check_neighbourhood(nmax, nmin, maxdist, sites$points)
  is_global_kriging(near, sites$points$n)
  block <- as_block(block, sites$points)
  targets <- as_targets(newdata, data, locations, longlat, sites$points)
  trend <- known_trend(new_design(design_recipe(sites), targets$table), sites$beta)
  model <- kriging_model(model, sites)
  found <- krige_at(system_of_sites(sites, model), targets$points, trend$design, near, block)
  found$mean <- found$mean + trend$offset
  found$variance[is.na(found$mean)] <- NA
  gaps <- which(is.na(found$outcome) | is.na(trend$offset))
  # Masked cells are the rule in a raster, so they get no message.
  if (length(gaps) > 0 && !is_raster(newdata)) {
    inform("missing", "`newdata` has missing values at ", name_rows(gaps), ", so the result there is NA.")
  }
  if (is.null(block) && is_areal(newdata)) {
    inform("centroids", "`newdata` holds polygons, so the predictions are for their centroids, not for their means.")
  }
  result <- located_result(settle_kriging(found), newdata, targets$points$coords, "kriging")
  attr(result, "model") <- model
  attr(result, "variable") <- names(sites$frame)[1]
  result
}

#' Take in the sites of kriging
#' @return As `located_model()`, with the checked `beta`.
#' @noRd
kriging_sites <- function(formula, data, locations, longlat, beta) {
  if (!missing(data) && inherits(data, "formula")) {
    abort("argument", "`data` is a formula. Give the data second, and the coordinates as in `locations = ~ x + y`.")
  }
  if (missing(data)) refuse("data", "an sf or sp object, a raster, or a data frame with `locations`")
  sites <- variogram_sites(formula, data, locations, longlat)
  if (ncol(sites$response) > 1) {
    abort("formula", "Kriging takes one variable at a time. To co-krige, give the result of fit_lmc() to gstat.")
  }
  if (!is.null(beta)) sites$beta <- check_numbers(beta, ncol(sites$design), ncol(sites$design))
  sites
}

#' The `design` that is left to estimate, and an `offset` that includes any known trend
#' @param model (list) A `design` and an `offset`.
#' @param beta (numeric or NULL) The known coefficients.
#' @noRd
known_trend <- function(model, beta) {
  if (is.null(beta)) return(list(design = model$design, offset = model$offset))
  list(design = model$design[, 0, drop = FALSE], offset = model$offset + drop(unname(model$design) %*% beta))
}

#' `kriging_system()` for the user's sites
#' @param sites (list) From `kriging_sites()`.
#' @noRd
system_of_sites <- function(sites, model) {
  trend <- known_trend(sites, sites$beta)
  values <- drop(unname(sites$response)) - trend$offset
  kriging_system(sites$points, values, trend$design, as_structures(model, anisotropic = TRUE), sites$rows)
}

#' Take in a neighbourhood
#' @param points (list) The sites.
#' @noRd
check_neighbourhood <- function(nmax, nmin, maxdist, points) {
  nmax <- if (identical(one_number(nmax), Inf)) Inf else check_count(nmax)
  maxdist <- check_number(as_distance(maxdist, points$metres), 0, finite = FALSE, name = "maxdist")
  list(nmax = nmax, nmin = check_count(nmin, 0, min(nmax, points$n)), maxdist = maxdist)
}

#' The model that was given, if it is in the unit of the sites, or else one that is fitted to them
#' @noRd
kriging_model <- function(model, sites) {
  if (is.null(model)) return(automatic_model(sites))
  as_structures(model, anisotropic = TRUE)
  if (isTRUE(abs(unit_metres(model) / sites$points$metres - 1) > 1e-4)) {
    abort(
      "units", "`model` was fitted to distances in units of ", signif(unit_metres(model), 6), " m, but those of ",
      "`data` are in units of ", signif(sites$points$metres, 6), " m. Fit it again, to these coordinates."
    )
  }
  model
}

#' Fit a model to the residuals of the sites, and say which
#' @noRd
automatic_model <- function(sites) {
  residuals <- trend_residuals(sites, sites$beta, raw = FALSE)
  rows <- spread_sample(sites$points$n, 20000)
  points <- bare_points(sites$points, rows)
  job <- variogram_job(points, residuals[rows, , drop = FALSE])
  v <- tryCatch(
    sample_variogram(job, variogram_bins(points, NULL, NULL, NULL, FALSE)),
    spautocor_error_geometry = function(error) NULL
  )
  if (sum(v$dist > 0) < 4) {
    abort("length", "There are too few close pairs of sites to fit a variogram. Give a `model` of your own.")
  }
  model <- fit_variogram(v, c("Exp", "Sph"), fixed = nugget_of_repeats(sites$points, residuals))
  shown <- signif(c(model$psill, model$range[2]), 3)
  inform(
    "model", "No `model` was given, so one was fitted: ", model_names[[as.character(model$model[2])]], ", with nugget ",
    shown[1], ", partial sill ", shown[2], " and range ", shown[3], if (!is.null(attr(v, "unit"))) " km", "."
  )
  model
}

#' The variance among the values at repeated sites, as a `fixed` nugget; NULL if they never differ
#' @param values (matrix) One column.
#' @noRd
nugget_of_repeats <- function(points, values) {
  place <- first_at_place(points)
  if (all(values == values[place])) return(NULL)
  c(nugget = sum((values - stats::ave(c(values), place))^2) / sum(place != seq_along(place)))
}
