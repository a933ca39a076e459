#' The sample variogram
#'
#' Half the mean squared difference between the values at two points, by their distance. The arguments, defaults and
#' columns are those of `gstat::variogram()`, and gstat's fitting functions take the result. Only the pairs within
#' the cutoff are visited, and none is stored unless `cloud = TRUE`.
#'
#' Rows with missing values are left out with a message. Lon/lat distances are kilometres on the WGS 84 ellipsoid, as
#' in gstat, and their directions are compass bearings. As in gstat, a cross-variogram counts each pair twice in
#' `np`, and `cressie` applies to direct variograms only.
#'
#' @param formula (formula) `z ~ 1`, or `z ~ terms` for the residuals of that trend. `cbind(a, b) ~ ...` gives the
#'   variograms of several variables and their cross-variograms.
#' @param data (sf, sp or data frame) The points; polygons stand as their centroids.
#' @param locations (formula, matrix or NULL) For a data frame, its coordinates, as in `~ x + y`.
#' @param cutoff (number or NULL) The largest distance; by default a third of the diagonal of the bounding box.
#' @param width (number or NULL) The width of a bin; by default `cutoff / 15`. There may be 10,000 bins.
#' @param alpha,beta (numeric) Directions in degrees, clockwise from north and up from level.
#' @param tol.hor,tol.ver (number) The tolerance on either side of each direction, in degrees.
#' @param cressie (flag) Use the estimator of Cressie and Hawkins, which resists outliers.
#' @param boundaries (numeric or NULL) The upper edges of the bins, in place of `cutoff` and `width`.
#' @param cloud (flag) Return every pair, up to a twentieth of `options(spautocor.max_links)`: ten million.
#' @param covariogram (flag) Return covariances. The last row is the one at distance zero.
#' @param correlogram (flag) Return those covariances over the variance.
#' @param PR (flag) Return the pairwise relative variogram of the raw, positive values.
#' @param cross (flag) With several variables, include the cross-variograms.
#' @param trend.beta (numeric or NULL) The coefficients of the trend, where they are known.
#' @param nsim (count) Permutations of the residuals, for an envelope of the direct variograms under no dependence.
#' @inheritParams distance_correlogram
#' @param longlat (flag or NULL) Whether the coordinates are degrees; `NULL` follows the CRS.
#' @param ... (any) Nothing else is taken; gstat's `map` and `dX` are not supported.
#' @return A data frame with a row for each bin that has pairs: their number `np`, their mean distance `dist`,
#'   `gamma`, `dir.hor`, `dir.ver` and `id`; with `nsim`, also `envelope.low` and `envelope.high`. A cloud has a row
#'   for each pair, whose rows in `data` are `left` and `right`.
#' @references Cressie (1993), Statistics for Spatial Data, Wiley, section 2.4.
#' @seealso [fit_variogram()], [plot.semivariogram()].
#' @examples
#' nc <- nc_sids()
#' semivariogram(nonwhite74 / births74 ~ 1, nc)
#' plot(semivariogram(nonwhite74 / births74 ~ east, nc, ~ east + north, alpha = c(0, 90)))
#' @export
semivariogram <- function(formula, data, locations = NULL, cutoff = NULL, width = NULL, alpha = 0, beta = 0,
                          tol.hor = 90 / length(alpha), tol.ver = 90 / length(beta), cressie = FALSE,
                          boundaries = NULL, cloud = FALSE, covariogram = FALSE, correlogram = FALSE, PR = FALSE,
                          cross = TRUE, trend.beta = NULL, nsim = 0, level = 0.95, longlat = NULL, ...) {
  if (...length() > 0) {
    abort("argument", "semivariogram() has no argument `", c(...names(), "...")[1], "`. See its help page.")
  }
  estimator <- variogram_estimator(cressie, covariogram, correlogram, PR)
  model <- located_model(formula, data, locations, longlat)
  values <- trend_residuals(model, trend.beta, raw = PR)
  bins <- variogram_bins(model$points, cutoff, width, boundaries, estimator$term == "product")
  angles <- expand.grid(check_numbers(beta, 1, 360), check_numbers(alpha, 1, 360))
  directions <- Map(c, angles[[2]], angles[[1]], check_number(tol.hor, 0, 180), check_number(tol.ver, 0, 180))
  job <- list(
    points = model$points, values = values, pairs = variable_pairs(colnames(values), check_flag(cross), estimator$term),
    nsim = check_nsim(nsim, fewest = 0), level = check_number(level, 0, 1, open = TRUE), correlogram = correlogram
  )
  of_direction <- if (check_flag(cloud)) variogram_cloud else binned_variogram
  table <- do.call(rbind, lapply(directions, function(direction) of_direction(job, list(bins$edges, direction))))
  if (!any(table$dist > 0)) refuse_no_pairs(max(bins$edges), "cutoff")
  table <- table[order(match(table$id, job$pairs$id)), , drop = FALSE]
  table$id <- factor(table$id, job$pairs$id)
  row.names(table) <- NULL
  if (cloud) table <- number_cloud(table, model$rows)
  structure(
    table,
    class = c(
      if (cloud) c("semivariogram_cloud", "variogramCloud") else c("semivariogram", "gstatVariogram"),
      "data.frame"
    ),
    direct = data.frame(id = job$pairs$id, is.direct = job$pairs$a == job$pairs$b),
    boundaries = bins$boundaries,
    pseudo = 0,
    what = estimator$what,
    variables = colnames(values),
    unit = if (model$points$metric != "planar") "km"
  )
}

#' The core's `term` for the estimator chosen, and `what` it estimates
#' @noRd
variogram_estimator <- function(cressie, covariogram, correlogram, PR) {
  chosen <- c(
    check_flag(cressie),
    check_flag(covariogram) && !isTRUE(correlogram),
    check_flag(correlogram),
    check_flag(PR)
  )
  if (sum(chosen) > 1) abort("argument", "Choose only one of `cressie`, `covariogram`, `correlogram` and `PR`.")
  index <- which(c(chosen, TRUE))[1]
  list(
    term = c("root", "product", "product", "relative", "squared")[index],
    what = c("Cressie's semivariance", "covariance", "correlation", "pairwise relative semivariance", "semivariance")[
      index
    ]
  )
}

#' The residuals of each response, as named columns
#' @param model (list) From `located_model()`.
#' @param raw (flag) Whether the values themselves are wanted.
#' @noRd
trend_residuals <- function(model, trend.beta, raw) {
  values <- model$response - model$offset
  labels <- paste0("var", seq_len(ncol(values)))
  if (ncol(values) > 1 && !is.null(colnames(values))) {
    labels <- ifelse(nzchar(colnames(values)), colnames(values), labels)
  }
  if (raw && any(values < 0)) abort("variable", "`PR = TRUE` needs values of zero or more.")
  centred <- values - rep(colMeans(values), each = nrow(values))
  residuals <- if (raw) {
    values
  } else if (!is.null(trend.beta)) {
    values - drop(model$design %*% check_numbers(trend.beta, ncol(model$design), ncol(model$design)))
  } else {
    # Row names are made lazily, and a copy would write them all out.
    qr.resid(centred_qr(unname(model$design)), if (has_intercept(model$design)) centred else values)
  }
  size <- function(columns) apply(columns, 2, function(column) max(column) - min(column))
  flat <- size(values) == 0 | size(residuals) <= 1e-12 * size(values)
  if (any(flat)) {
    name <- if (ncol(values) == 1) names(model$frame)[1] else labels[flat][1]
    abort("constant", "`", name, "` is constant, or is all trend, so it has no variogram. Check the formula.")
  }
  `dimnames<-`(residuals, list(NULL, make.unique(labels)))
}

#' The `edges` of the bins for the core, and the `boundaries` as gstat reports them
#' @param points (list) From `as_points()`.
#' @param zero_apart (flag) Whether distance zero has a bin of its own.
#' @noRd
variogram_bins <- function(points, cutoff, width, boundaries, zero_apart) {
  if (length(boundaries) > 0) {
    upper <- check_edges(boundaries, 1, "boundaries", points)
    check_number(upper[1], 0, name = "boundaries[1]")
  } else {
    cutoff <- as_distance(cutoff, points$metres)
    width <- as_distance(width, points$metres)
    cutoff <- if (is.null(cutoff)) default_cutoff(points) else check_number(cutoff, 0, open = TRUE)
    width <- check_number(width %||% (cutoff / 15), cutoff / most_rings, name = "width")
    # gstat bins by `distance / width`. These are the last doubles in each of its bins, which matters on a lattice.
    last_in_bin <- function(bin) {
      near <- bin * width + (-4:4) * 2^(floor(log2(bin * width)) - 53)
      max(near[near / width <= bin])
    }
    inner <- vapply(seq_len(floor(cutoff / width)), last_in_bin, 0)
    upper <- c(inner[inner < cutoff], cutoff)
    boundaries <- unique(c(seq(0, cutoff, width), cutoff))
  }
  list(edges = unique(c(-1, if (zero_apart) 0, upper)), boundaries = boundaries)
}

#' The variables `a` and `b`, the `id` and the `term` of each variogram, in gstat's order
#' @param names (character) The variables.
#' @param term (string) The term of the direct variograms.
#' @noRd
variable_pairs <- function(names, cross, term) {
  check_size(length(names)^2 * 1000, "The variograms", "Use fewer variables")
  b <- if (cross) rep(rev(seq_along(names)), rev(seq_along(names))) else seq_along(names)
  a <- if (cross) sequence(rev(seq_along(names))) else b
  list(
    a = a, b = b, id = make.unique(ifelse(a == b, names[a], paste0(names[a], ".", names[b]))),
    term = ifelse(a == b | term == "product", term, "squared")
  )
}

#' An estimate from a term's sum
#' @param sums (numeric vector or matrix) The sums, with a row for each bin.
#' @param np (numeric) The pairs in each bin.
#' @noRd
variogram_estimate <- function(sums, np, term) {
  switch(term, root = (sums / np)^4 / (2 * (0.457 + 0.494 / np)), product = sums / np, sums / (2 * np))
}

#' The variograms of all variables in one direction
#' @param job (list) The checked arguments.
#' @noRd
binned_variogram <- function(job, rings) {
  pairs <- job$pairs
  found <- sum_rings(job$points, rings, job$values, pairs$term, pairs$a, pairs$b)
  of_pair <- function(index) {
    a <- job$values[, pairs$a[index]]
    b <- job$values[, pairs$b[index]]
    term <- pairs$term[index]
    direct <- pairs$a[index] == pairs$b[index]
    both_ways <- !direct & (term != "product" | rings[[2]][3] >= 90 | seq_along(found$np) == 1)
    np <- found$np * (1 + both_ways)
    sums <- found$sums[, index] * (1 + both_ways)
    if (job$nsim > 0) sums <- cbind(sums, if (direct) permute_rings(job$points, rings, term, a, job$nsim) else NA)
    sums <- as.matrix(sums)
    shown <- which(np > 0)
    if (term == "product") {
      np[1] <- np[1] + length(a)
      sums[1, ] <- sums[1, ] + sum(a * b)
      shown <- c(setdiff(shown, 1), 1)
    }
    gamma <- variogram_estimate(sums, np, term) / if (job$correlogram) sqrt(mean(a^2)) * sqrt(mean(b^2)) else 1
    table <- variogram_rows(np, replace(found$dist, found$np == 0, 0), gamma[, 1], rings, pairs$id[index])
    if (job$nsim > 0) table[c("envelope.low", "envelope.high")] <- envelope(gamma[, -1, drop = FALSE], job$level)
    table[shown, , drop = FALSE]
  }
  do.call(rbind, lapply(seq_along(pairs$id), of_pair))
}

#' gstat's columns
#' @param np,dist,gamma (numeric) One for each row.
#' @param id (string) The variogram.
#' @noRd
variogram_rows <- function(np, dist, gamma, rings, id) {
  constant <- lapply(list(dir.hor = rings[[2]][1], dir.ver = rings[[2]][2], id = id), rep, length(np))
  list2DF(c(list(np = np, dist = dist, gamma = gamma), constant))
}
