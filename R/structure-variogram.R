#' The sample variogram
#'
#' Estimates the variogram, or semivariogram: half the mean squared difference between the values at two points, as a
#' function of their distance. The arguments, defaults and columns are those of `gstat::variogram()`, and gstat's
#' fitting functions take the result. Only the pairs within the cutoff are visited, and none is stored unless
#' `cloud = TRUE`.
#'
#' Rows with missing values are left out with a message. Lon/lat distances are kilometres on the WGS 84 ellipsoid, as
#' in gstat, and their directions are compass bearings. Any distance may also be given as a `units` value, if the data
#' have a CRS. As in gstat, a cross-variogram counts each pair twice in `np`, and `cressie` applies to direct variograms
#' only.
#'
#' @section Is there any dependence?:
#' With `nsim`, the residuals are shuffled among the sites so many times, which shows what the variogram of independent
#' values looks like. The *global envelope* holds such a variogram at all distances at once with probability `level`, so
#' a variogram that leaves it anywhere is evidence of dependence, and `attr(, "global.p")` is the p-value of that test.
#' The *pointwise envelope* holds it at each distance taken alone, so noise often leaves it somewhere. With several
#' directions, the p-value and the global envelopes allow for all of them by Bonferroni's rule. With several variables,
#' each has its own p-value.
#'
#' @section Directions:
#' `alpha` gives a variogram for each of several directions. `map = TRUE` gives a *variogram map*, which bins the pairs
#' by their step east and north. Under anisotropy, its low values form an ellipse that is longest in the direction of
#' the longest range. [fit_variogram()] estimates that ellipse from either.
#'
#' @section Variables measured at different sites:
#' A cross-variogram needs both variables at both sites of a pair. With `pseudo = TRUE` you get the *pseudo
#' cross-variogram* instead: half the mean square of one variable's residual at one site less the other's at another.
#' Put the two sets of sites in one table, as `dplyr::bind_rows()` does, with `NA` where a variable was not measured.
#' The variables must be in comparable units, so standardise them with [scale()] if they are not. Pairs at distance zero
#' get a row of their own, and a direction takes the pairs that run either way along it.
#'
#' @param formula (formula, matrix or raster) `z ~ 1`, or `z ~ terms` for the residuals of that trend.
#'   `cbind(a, b) ~ ...` gives the variograms of several variables and their cross-variograms. For a matrix or a raster
#'   in its place, see [raster_variograms].
#' @param data (sf, sp, data frame, matrix or raster) The points; polygons stand as their centroids.
#' @param locations (formula, matrix or NULL) For a data frame, its coordinates, as in `~ x + y`.
#' @param cutoff (number or NULL) The largest distance; by default a third of the diagonal of the bounding box.
#' @param width (number or NULL) The width of a bin; by default `cutoff / 15`. There may be up to 10,000 bins.
#' @param alpha,beta (numeric) Directions in degrees, clockwise from north and up from level.
#' @param tol.hor,tol.ver (number) The tolerance on either side of each direction, in degrees.
#' @param cressie (flag) Use the estimator of Cressie and Hawkins, which resists outliers.
#' @param boundaries (numeric or NULL) The upper edges of the bins, in place of `cutoff` and `width`.
#' @param cloud (flag) Return the variogram cloud, which has a row for every pair. The limit is ten million pairs,
#'   and it rises in step with `options(spautocor.max_links)`.
#' @param covariogram (flag) Return covariances. The last row is the one at distance zero.
#' @param correlogram (flag) Return those covariances over the variance.
#' @param PR (flag) Return the pairwise relative variogram of the raw, positive values.
#' @param cross (flag) With several variables, include the cross-variograms.
#' @param trend.beta (numeric or NULL) The coefficients of the trend, where they are known.
#' @param nsim (count) The number of permutations behind the envelopes of the direct variograms; zero for none.
#' @param level (number) The coverage of the envelopes.
#' @param longlat (flag or NULL) Whether the coordinates are degrees; `NULL` follows the CRS.
#' @param ... (any) Nothing else is taken; gstat's `dX` is not supported.
#' @param map (flag) Return a variogram map, with square cells of side `width` out to `cutoff` on either axis.
#' @param pseudo (flag) Return pseudo cross-variograms.
#' @return A data frame with a row for each bin that has pairs: their number `np`, their mean distance `dist`,
#'   `gamma`, `dir.hor`, `dir.ver` and `id`. With `nsim`, it also has the pointwise `envelope.low` and `envelope.high`,
#'   and `global.low` and `global.high`.
#'
#'   A cloud has a row for each pair, whose rows in `data` are `left` and `right`. A map has a row for each cell, with
#'   its centre `dx` and `dy`, `np`, `gamma` (`NA` where there are no pairs) and `id`.
#' @references Cressie (1993), Statistics for Spatial Data, Wiley, section 2.4.
#'
#'   Myllymaki, Mrkvicka, Grabarnik, Seijo and Hahn (2017), Global envelope tests for spatial processes, Journal of the
#'   Royal Statistical Society B 79, 381-404.
#' @seealso [plot.semivariogram()] to draw the result, [fit_variogram()] to fit a model to it, and [kriging()] to
#'   predict with that model. [distance_correlogram()] shows Moran's I by distance.
#' @concept empirical variogram
#' @concept experimental variogram
#' @concept variogram map
#' @concept cross-variogram
#' @concept geostatistics
#' @examples
#' nc <- nc_sids()
#' semivariogram(nonwhite74 / births74 ~ 1, nc)
#' plot(semivariogram(nonwhite74 / births74 ~ east, nc, ~ east + north, alpha = c(0, 90)))
#' plot(
#'   semivariogram(nonwhite74 / births74 ~ 1, nc, ~ east + north, cutoff = 300, width = 50, map = TRUE)
#' )
#' @export
semivariogram <- function(formula, data, locations = NULL, cutoff = NULL, width = NULL, alpha = 0, beta = 0,
                          tol.hor = 90 / length(alpha), tol.ver = 90 / length(beta), cressie = FALSE,
                          boundaries = NULL, cloud = FALSE, covariogram = FALSE, correlogram = FALSE, PR = FALSE,
                          cross = TRUE, trend.beta = NULL, nsim = 0, level = 0.95, longlat = NULL, ...,
                          map = FALSE, pseudo = FALSE) {
  if (...length() > 0) {
    abort("argument", "semivariogram() has no argument `", c(...names(), "...")[1], "`. See its help page.")
  }
  estimator <- variogram_estimator(cressie, covariogram, correlogram, PR)
  nsim <- check_nsim(nsim, fewest = 0)
  directions <- variogram_directions(alpha, beta, tol.hor, tol.ver)
  check_variogram_form(c(
    map = check_flag(map), pseudo = check_flag(pseudo), cloud = check_flag(cloud), nsim = nsim > 0,
    boundaries = length(boundaries) > 0, alpha = !identical(directions, list(all_directions)), estimator$chosen,
    `cross = FALSE` = !check_flag(cross)
  ))
  if (pseudo) {
    read <- function(own) variogram_sites(own, data, locations, longlat)
    bins_of <- function(points) variogram_bins(points, cutoff, width, boundaries, TRUE)
    if (missing(data)) refuse("data", "an sf or sp object, or a data frame with `locations`")
    return(pseudo_variograms(formula, read, trend.beta, bins_of, directions))
  }
  model <- variogram_sites(formula, data, locations, longlat)
  job <- variogram_job(
    model$points, trend_residuals(model, trend.beta, raw = PR), estimator, cross, nsim,
    check_number(level, 0, 1, open = TRUE)
  )
  if (map) return(variogram_map(job, cutoff, width))
  bins <- variogram_bins(model$points, cutoff, width, boundaries, estimator$term == "product")
  if (!cloud) return(sample_variogram(job, bins, directions))
  number_cloud(describe_bins(by_direction(variogram_cloud, job, bins, directions), job, bins, directions), model$rows)
}

#' `located_model()` for points or for a grid
#' @param formula,data,locations,longlat (any) The arguments.
#' @noRd
variogram_sites <- function(formula, data, locations, longlat) {
  if (is_raster_call(formula, data) && is.null(locations)) return(raster_model(formula, data, longlat))
  if (!missing(data) && is_raster(data)) {
    abort("argument", "`data` is a raster, whose cells have their own coordinates. Leave out `locations`.")
  }
  located_model(formula, data, locations, longlat)
}

#' Every combination of the angles, each as `all_directions`
#' @noRd
variogram_directions <- function(alpha, beta, tol.hor, tol.ver) {
  angles <- expand.grid(check_numbers(beta, 1, 360), check_numbers(alpha, 1, 360))
  Map(
    c, alpha = angles[[2]], beta = angles[[1]], tol.hor = check_number(tol.hor, 0, 180),
    tol.ver = check_number(tol.ver, 0, 180)
  )
}

#' Refuse options that a map or a pseudo cross-variogram would have to ignore
#' @param given (named logical) Which options are in use.
#' @noRd
check_variogram_form <- function(given) {
  excluded <- list(
    map = c("pseudo", "cloud", "nsim", "boundaries", "alpha"),
    pseudo = c("cloud", "nsim", "cressie", "covariogram", "correlogram", "PR", "cross = FALSE")
  )
  for (form in names(which(given[names(excluded)]))) {
    clash <- names(which(given[excluded[[form]]]))
    if (length(clash) > 0) abort("argument", "`", form, " = TRUE` cannot be used with `", clash[1], "`. Leave one out.")
  }
}

#' All that the estimators need
#' @param values (matrix) From `trend_residuals()`.
#' @param estimator (list) From `variogram_estimator()`.
#' @noRd
variogram_job <- function(points, values, estimator = variogram_estimator(FALSE, FALSE, FALSE, FALSE), cross = TRUE,
                          nsim = 0, level = 0.95) {
  list(
    points = points, values = values, variables = colnames(values), what = estimator$what, nsim = nsim, level = level,
    pairs = variable_pairs(colnames(values), cross, estimator$term)
  )
}

#' The binned variograms of a job, with any test over all distances
#' @param job (list) From `variogram_job()`.
#' @param bins (list) From `variogram_bins()`.
#' @noRd
sample_variogram <- function(job, bins, directions = list(all_directions)) {
  # Each direction has its own permutations, so the directions share the level.
  job$global_level <- 1 - (1 - job$level) / length(directions)
  table <- by_direction(binned_variogram, job, bins, directions)
  result <- describe_bins(table[names(table) != "global.p"], job, bins, directions)
  if (job$nsim == 0) return(result)
  least <- vapply(job$variables, function(id) min(1, length(directions) * table$global.p[table$id == id]), 0)
  structure(result, global.p = if (length(least) == 1) unname(least) else least)
}

#' The rows that an estimator gives in all directions
#' @param estimate (function) Of the job and the rings of one direction.
#' @noRd
by_direction <- function(estimate, job, bins, directions) {
  table <- do.call(rbind, lapply(directions, function(direction) estimate(job, new_rings(bins$edges, direction))))
  if (!any(table$dist > 0)) refuse_no_pairs(max(bins$edges), "cutoff")
  table
}

#' A table of bins, in gstat's order and with its attributes
#' @noRd
describe_bins <- function(table, job, bins, directions) {
  table <- table[order(match(table$id, job$pairs$id)), , drop = FALSE]
  row.names(table) <- NULL
  tolerance <- directions[[1]][["tol.hor"]]
  structure(
    describe_variogram(table, job, c("semivariogram", "gstatVariogram")),
    direct = data.frame(id = job$pairs$id, is.direct = job$pairs$a == job$pairs$b), boundaries = bins$boundaries,
    pseudo = 0, tol.hor = if (tolerance < 90) tolerance
  )
}

#' A table with its class, and with what plots and fits need to know of its data
#' @param class (character) Its own classes.
#' @noRd
describe_variogram <- function(table, job, class) {
  table$id <- factor(table$id, job$pairs$id)
  planar <- job$points$metric == "planar"
  kurtosis <- function(variable) {
    squares <- (job$values[, variable] - mean(job$values[, variable]))^2
    mean((squares / mean(squares))^2)
  }
  structure(
    table,
    class = c(class, "data.frame"), what = job$what, variables = job$variables, unit = if (!planar) "km",
    metres = if (planar && !is.na(job$points$metres)) job$points$metres, sites = job$points$n,
    kurtosis = if (!is.null(job$values)) vapply(job$variables, kurtosis, 0)
  )
}

#' Which estimator is `chosen`, the core's `term` for it, and `what` it estimates
#' @noRd
variogram_estimator <- function(cressie, covariogram, correlogram, PR) {
  chosen <- c(
    cressie = check_flag(cressie),
    covariogram = check_flag(covariogram) && !isTRUE(correlogram),
    correlogram = check_flag(correlogram),
    PR = check_flag(PR)
  )
  if (sum(chosen) > 1) abort("argument", "Choose only one of `cressie`, `covariogram`, `correlogram` and `PR`.")
  index <- which(c(chosen, TRUE))[1]
  list(
    chosen = chosen,
    term = c("root", "product", "product", "relative", "squared")[index],
    what = c("Cressie's semivariance", "covariance", "correlation", "pairwise relative semivariance", "semivariance")[
      index
    ]
  )
}
