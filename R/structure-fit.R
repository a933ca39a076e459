#' Fit a variogram model
#'
#' Fits a model to a sample variogram by weighted least squares, with gstat's default weights, `np / dist^2`. For any
#' ranges, the best sills that are not negative follow exactly; the ranges are searched on a wide grid and then refined.
#' So starting values and units do not matter.
#'
#' It warns where the variogram reaches no sill, and where a nugget alone explains it. The second means that the
#' variogram rises no more than one of independent values often would, so the fitted structure may be noise. That is a
#' rough guide; `semivariogram(nsim = )` gives a test.
#'
#' @section Anisotropy:
#' With `anisotropy = TRUE`, the direction of the longest range and the ratio of the shortest to it are estimated too,
#' in the horizontal plane and as one ellipse for all structures. That needs a variogram in three or more directions, or
#' a variogram map. Otherwise, any anisotropy that `model` has is kept as it is, as in gstat. Either way, the model is
#' averaged over the tolerance of each direction, as the sample was, so that wide sectors do not shrink the ellipse
#' towards a circle.
#'
#' @param v (sample variogram) The variogram or variogram map of one variable, from [semivariogram()] or gstat. An
#'   isotropic model is fitted to all its directions together.
#' @param model (character or variogram model) A model whose structures are to be fitted, with at most three ranges.
#'   A name, such as `"Sph"`, stands for that structure and a nugget. Of several names, the best fit is returned.
#' @param fixed (character, named numeric or NULL) Parameters to hold: any of `"nugget"`, `"psill"`, `"range"` and
#'   `"kappa"` at the model's values, or at given ones, as in `c(nugget = 0)`.
#' @param fit_kappa (flag) Fit `kappa` too, between 0.1 and 10 (or 2, for an `"Exc"` structure).
#' @param anisotropy (flag) Estimate the angle and the ratio of a geometric anisotropy.
#' @return A [variogram_model()], with the weighted sum of squares as its attribute `SSErr`.
#' @seealso [kriging()] to predict with the model, [kriging_cv()] to check it, and [fit_lmc()] for several variables.
#' @concept anisotropy
#' @concept geostatistics
#' @examples
#' v <- semivariogram(nonwhite74 / births74 ~ east + north, nc_sids())
#' fit <- fit_variogram(v, c("Exp", "Sph", "Gau"))
#' fit
#' plot(v, fit)
#'
#' # The direction of the longest range, and the ratio of the shortest range to it.
#' v <- semivariogram(
#'   nonwhite74 / births74 ~ east, nc_sids(), ~ east + north, cutoff = 350, alpha = 45 * 0:3
#' )
#' plot(v, fit_variogram(v, "Sph", anisotropy = TRUE))
#' @export
fit_variogram <- function(v, model = c("Exp", "Sph", "Gau"), fixed = NULL, fit_kappa = FALSE, anisotropy = FALSE) {
  bins <- as_bins(v)
  if (length(unique(bins$id)) > 1) {
    abort(
      "argument", "`v` holds several variograms. Pick one, as in `v[v$id == \"", bins$id[1], "\", ]`, or use fit_lmc()."
    )
  }
  if (is.character(model) && length(model) == 0) refuse("model", "a model or at least one name", model)
  candidates <- if (is.character(model)) lapply(unique(model), variogram_model) else list(model)
  candidates <- lapply(candidates, hold_fixed, fixed, check_flag(fit_kappa))
  if (check_flag(anisotropy)) check_directions(v, bins$rows)
  if (anisotropy || any(is_anisotropic(candidates[[1]]))) bins$headings <- variogram_headings(v, bins$rows)
  fits <- lapply(candidates, function(parts) fit_structures(bins, parts, anisotropy))
  best <- fits[[which.min(vapply(fits, `[[`, 0, "misfit"))]]
  warn_of_shape(best$parts, bins, chosen = length(fits) > 1, noise = sampling_noise(v, bins$id[1], anisotropy))
  structure(
    new_variogram_model(best$parts),
    singular = FALSE, SSErr = best$misfit, unit = attr(v, "unit"), metres = attr(v, "metres")
  )
}

#' Refuse a variogram whose directions cannot show an ellipse
#' @param rows (integer) The rows in use.
#' @noRd
check_directions <- function(v, rows) {
  if (!is.null(v[["dx"]])) return(invisible())
  bearings <- if (is.numeric(v[["dir.hor"]])) unique(v[["dir.hor"]][rows] %% 180)
  if (length(bearings) < 3 || variogram_tolerance(v) >= 90) {
    abort(
      "argument", "An anisotropy needs a variogram in at least three directions. Use semivariogram() with ",
      "`alpha = c(0, 45, 90, 135)`, or with `map = TRUE`."
    )
  }
}

#' Take in a sample variogram, without its bins at distance zero
#' @return The `np`, `dist`, `gamma`, `weight` and `id` of each bin, and its place among the `rows` of `v`.
#' @noRd
as_bins <- function(v) {
  if (missing(v) || !is.data.frame(v) || !is.list(v) || inherits(v, "variogramCloud")) {
    refuse("v", "a binned variogram, from semivariogram()", v)
  }
  if (any(attr(v, "what") %in% c("covariance", "correlation"))) {
    abort(
      "argument",
      "`v` holds covariances, but the fit needs semivariances. Leave out `covariogram` and `correlogram`."
    )
  }
  columns <- bin_columns(v)
  if (max(abs(unlist(columns))) > 1e300) abort("limit", "`v` has numbers too large to fit. Rescale the data.")
  kept <- columns$dist > 0 & columns$np > 0
  if (!any(kept & columns$gamma != 0)) {
    abort("constant", "`v` has no bin with pairs that differ, so there is nothing to fit.")
  }
  list(
    dist = columns$dist[kept], gamma = columns$gamma[kept], weight = (columns$np / columns$dist^2)[kept],
    id = if (length(v[["id"]]) == length(kept)) paste(v[["id"]])[kept] else "var1", np = columns$np[kept],
    rows = which(kept)
  )
}

#' The `np`, `dist` and `gamma` of a variogram or a variogram map
#' @noRd
bin_columns <- function(v) {
  column <- function(name, values = v[[name]]) {
    check_numbers(values, length(v[["np"]]), length(v[["np"]]), paste0("v$", name))
  }
  np <- column("np")
  if (is.null(v[["dx"]])) return(list(np = np, dist = column("dist"), gamma = column("gamma")))
  # A map holds each pair twice, and has no value in its empty cells.
  gamma <- column("gamma", if (is.numeric(v[["gamma"]])) replace(v[["gamma"]], np == 0, 0))
  list(np = np / 2, dist = sqrt(column("dx")^2 + column("dy")^2), gamma = gamma)
}

#' The structures of a model, with NA for each parameter that is to be fitted
#' @noRd
hold_fixed <- function(model, fixed, fit_kappa) {
  parts <- as_structures(model, complete = FALSE, anisotropic = TRUE)
  held <- fixed_values(fixed)
  if ("nugget" %in% names(held) && !"Nug" %in% parts$model) parts <- with_nugget(parts, 0)
  nugget <- parts$model == "Nug"
  places <- list(
    nugget = nugget, psill = !nugget, range = !parts$range %in% 0, kappa = parts$model %in% models_with_kappa
  )
  field <- function(name) sub("nugget", "psill", name)
  for (name in names(held)) {
    if (!is.na(held[[name]])) parts[[field(name)]][places[[name]]] <- held[[name]]
    if (anyNA(parts[[field(name)]][places[[name]]])) {
      abort("argument", "`", name, "` is fixed but has no value. Give one, as in `fixed = c(", name, " = 1)`.")
    }
  }
  parts <- check_structures(parts, FALSE)
  for (name in setdiff(names(places), c(names(held), if (!fit_kappa) "kappa"))) {
    parts[[field(name)]][places[[name]]] <- NA
  }
  parts
}

#' The value of each fixed parameter by name; NA where it is the model's
#' @noRd
fixed_values <- function(fixed) {
  if (length(fixed) == 0) return(numeric())
  for (value in if (is.list(fixed)) fixed else list(fixed)) model_distance(value, NULL, "fixed")
  values <- if (is.character(fixed)) structure(rep(NA_real_, length(fixed)), names = fixed) else unlist(fixed)
  if (!is.numeric(values) || is.null(names(values)) || any(values < 0 | is.infinite(values), na.rm = TRUE)) {
    refuse("fixed", "names, or named values of zero or more such as `c(nugget = 0)`", fixed)
  }
  `names<-`(values, vapply(names(values), check_choice, "", c("nugget", "psill", "range", "kappa"), "fixed"))
}

#' The best `parts` for a model with NA parameters, and their `misfit`
#' @param bins (list) From `as_bins()`, with any `headings`.
#' @param anisotropy (flag) Whether to fit an ellipse too.
#' @noRd
fit_structures <- function(bins, parts, anisotropy = FALSE) {
  unknown <- sum(is.na(unlist(parts[-1]))) + 2 * anisotropy
  if (unknown > length(bins$dist)) {
    abort(
      "length", "The model has ", unknown, " parameters, but `v` has only ", counted(length(bins$dist), "bin"),
      ". Use a smaller `width`."
    )
  }
  axes <- search_axes(parts, bins$dist, anisotropy)
  if (length(axes) + anisotropy > 3 || length(parts$model) > 6) {
    abort("limit", "At most six structures can be fitted, with three free ranges, or two under anisotropy. Fix some.")
  }
  stretched <- is.na(parts$range) & parts$model != "Pow"
  size <- max(abs(bins$gamma))
  root <- sqrt(bins$weight / sum(bins$weight))
  free <- is.na(parts$psill)
  fit_at <- function(position) {
    for (i in seq_along(axes)) parts[[axes[[i]]$field]][axes[[i]]$index] <- axes[[i]]$value(position[i])
    if (anisotropy) parts <- with_ellipse(parts, position[length(axes) + 1:2], stretched)
    shapes <- vapply(seq_along(free), function(i) root * structure_shape(parts, i, bins$dist, bins$headings), root)
    shapes <- matrix(shapes, length(root))
    sills <- positive_least_squares(
      shapes[, free, drop = FALSE],
      (root * bins$gamma - shapes[, !free, drop = FALSE] %*% parts$psill[!free]) / size
    )
    parts$psill[free] <- sills$coefficients * size
    list(parts = parts, scaled = sills$misfit, misfit = sills$misfit * size^2 * sum(bins$weight))
  }
  grids <- c(lapply(axes, `[[`, "grid"), rep(list(c(-4, -0.8, 0, 0.8, 4)), 2 * anisotropy))
  fit_at(global_minimum(function(position) fit_at(position)$scaled, grids, tries = if (anisotropy) 4 else 8))
}

#' Structures with the anisotropy at a position of the search
#'
#' The position is the log of the ratio, pointing along twice the angle. That is smooth through the circle, where the
#' angle means nothing, and has no seam at 180 degrees.
#' @param position (numeric) Two numbers.
#' @param stretched (logical) The structures whose range was given as the geometric mean of the two axes.
#' @noRd
with_ellipse <- function(parts, position, stretched) {
  ratio <- exp(-sqrt(sum(position^2)))
  structured <- parts$model != "Nug"
  parts$range[stretched] <- parts$range[stretched] / sqrt(ratio)
  parts$ang1[structured] <- (atan2(position[2], position[1]) * 90 / pi) %% 180
  parts$anis1[structured] <- ratio
  parts
}
