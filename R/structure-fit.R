#' Fit a variogram model
#'
#' Finds the weighted least-squares optimum with gstat's default weights, `np / dist^2`. For any ranges, the best
#' sills that are not negative follow exactly; the ranges are searched on a wide grid and then refined. So starting
#' values and units do not matter. It warns where the variogram shows no sill, or no structure.
#'
#' @param v (sample variogram) Of one variable, from [semivariogram()] or gstat. Directions are pooled.
#' @param model (character or variogram model) A model whose structures are to be fitted, with at most three ranges;
#'   or a name, which gets a nugget; or several names, of which the best fit is returned.
#' @param fixed (character, named numeric or NULL) Parameters to hold: any of `"nugget"`, `"psill"`, `"range"` and
#'   `"kappa"` at the model's values, or at given ones, as in `c(nugget = 0)`.
#' @param fit_kappa (flag) Fit the smoothness of a Matern structure too, between 0.1 and 10.
#' @return A [variogram_model()], with the weighted sum of squares as its attribute `SSErr`.
#' @examples
#' v <- semivariogram(nonwhite74 / births74 ~ east + north, nc_sids())
#' fit <- fit_variogram(v, c("Exp", "Sph", "Gau"))
#' fit
#' plot(v, fit)
#' @export
fit_variogram <- function(v, model = c("Exp", "Sph", "Gau"), fixed = NULL, fit_kappa = FALSE) {
  bins <- as_bins(v)
  if (length(unique(bins$id)) > 1) {
    abort(
      "argument", "`v` holds several variograms. Pick one, as in `v[v$id == \"", bins$id[1], "\", ]`, or use fit_lmc()."
    )
  }
  if (is.character(model) && length(model) == 0) refuse("model", "a model or at least one name", model)
  candidates <- if (is.character(model)) lapply(unique(model), variogram_model) else list(model)
  fits <- lapply(candidates, function(candidate) {
    fit_structures(bins, hold_fixed(candidate, fixed, check_flag(fit_kappa)))
  })
  best <- fits[[which.min(vapply(fits, `[[`, 0, "misfit"))]]
  warn_of_shape(best$parts, bins$dist, chosen = length(fits) > 1)
  structure(new_variogram_model(best$parts), singular = FALSE, SSErr = best$misfit, unit = attr(v, "unit"))
}

#' Take in a sample variogram, without its bins at distance zero
#' @return The `dist`, `gamma`, `weight` and `id` of each bin.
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
  columns <- lapply(c(np = "np", dist = "dist", gamma = "gamma"), function(name) {
    check_numbers(v[[name]], length(v[["np"]]), length(v[["np"]]), paste0("v$", name))
  })
  if (max(abs(unlist(columns))) > 1e300) abort("limit", "`v` has numbers too large to fit. Rescale the data.")
  kept <- columns$dist > 0 & columns$np > 0
  if (!any(kept & columns$gamma != 0)) {
    abort("constant", "`v` has no bin with pairs that differ, so there is nothing to fit.")
  }
  list(
    dist = columns$dist[kept], gamma = columns$gamma[kept], weight = (columns$np / columns$dist^2)[kept],
    id = if (length(v[["id"]]) == length(kept)) paste(v[["id"]])[kept] else "var1"
  )
}

#' The structures of a model, with NA for each parameter that is to be fitted
#' @noRd
hold_fixed <- function(model, fixed, fit_kappa) {
  parts <- as_structures(model, complete = FALSE)
  held <- fixed_values(fixed)
  if ("nugget" %in% names(held) && !"Nug" %in% parts$model) {
    parts <- Map(c, list(model = "Nug", psill = 0, range = 0, kappa = 0), parts)
  }
  nugget <- parts$model == "Nug"
  places <- list(nugget = nugget, psill = !nugget, range = !parts$range %in% 0, kappa = parts$model == "Mat")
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
  values <- if (is.character(fixed)) structure(rep(NA_real_, length(fixed)), names = fixed) else unlist(fixed)
  if (!is.numeric(values) || is.null(names(values)) || any(values < 0 | is.infinite(values), na.rm = TRUE)) {
    refuse("fixed", "names, or named values of zero or more such as `c(nugget = 0)`", fixed)
  }
  `names<-`(values, vapply(names(values), check_choice, "", c("nugget", "psill", "range", "kappa"), "fixed"))
}

#' The best `parts` for a model with NA parameters, and their `misfit`
#' @param bins (list) From `as_bins()`.
#' @noRd
fit_structures <- function(bins, parts) {
  unknown <- sum(is.na(unlist(parts[-1])))
  if (unknown > length(bins$dist)) {
    abort(
      "length", "The model has ", unknown, " parameters, but `v` has only ", counted(length(bins$dist), "bin"),
      ". Use a smaller `width`."
    )
  }
  axes <- search_axes(parts, bins$dist)
  if (length(axes) > 3 || length(parts$model) > 6) {
    abort("limit", "At most six structures, with three free ranges, can be fitted. Fix some.")
  }
  size <- max(abs(bins$gamma))
  root <- sqrt(bins$weight / sum(bins$weight))
  free <- is.na(parts$psill)
  fit_at <- function(position) {
    for (i in seq_along(axes)) parts[[axes[[i]]$field]][axes[[i]]$index] <- axes[[i]]$value(position[i])
    shapes <- vapply(
      seq_along(free),
      function(i) root * unit_variogram(parts$model[i], bins$dist, parts$range[i], parts$kappa[i]),
      root
    )
    shapes <- matrix(shapes, length(root))
    sills <- positive_least_squares(
      shapes[, free, drop = FALSE],
      (root * bins$gamma - shapes[, !free, drop = FALSE] %*% parts$psill[!free]) / size
    )
    parts$psill[free] <- sills$coefficients * size
    list(parts = parts, scaled = sills$misfit, misfit = sills$misfit * size^2 * sum(bins$weight))
  }
  fit_at(global_minimum(function(position) fit_at(position)$scaled, lapply(axes, `[[`, "grid")))
}

#' For each unknown range or kappa: its `field` and `index`, a `grid` of positions, and the `value` at a position
#' @param distances (numeric) Those of the bins.
#' @noRd
search_axes <- function(parts, distances) {
  steps <- c(120, 28, 11)[min(max(sum(is.na(unlist(parts[3:4]))), 1), 3)]
  reach <- max(distances)
  range_axis <- function(index) {
    if (parts$model[index] == "Pow") {
      return(list(field = "range", index = index, grid = seq(0.01, 2, length.out = steps), value = identity))
    }
    grid <- c(seq(log(min(distances) / reach / 10), log(3), length.out = steps), log(c(10, 100, 1e4, 1e6)))
    # A model that reaches its sill has a kink wherever its range passes a bin.
    if (steps > 100 && length(distances) < 200) grid <- sort(unique(c(grid, log(distances / reach))))
    list(field = "range", index = index, grid = grid, value = function(position) reach * exp(position))
  }
  kappa_axis <- function(index) {
    list(field = "kappa", index = index, grid = seq(log(0.1), log(10), length.out = min(steps, 15)), value = exp)
  }
  c(lapply(which(is.na(parts$range)), range_axis), lapply(which(is.na(parts$kappa)), kappa_axis))
}

#' The `coefficients`, none negative, with the least `misfit`. There are few, so every subset is tried.
#' @param design (matrix) The columns.
#' @param target (numeric) What they should sum to.
#' @noRd
positive_least_squares <- function(design, target) {
  count <- ncol(design)
  best <- list(coefficients = numeric(count), misfit = sum(target^2))
  for (subset in seq_len(2^count - 1)) {
    used <- bitwAnd(subset, 2^(seq_len(count) - 1)) > 0
    fit <- stats::.lm.fit(design[, used, drop = FALSE], drop(target))
    misfit <- sum(fit$residuals^2)
    # A tie goes to the earlier subset, so a flat variogram is a nugget rather than a tiny range.
    if (fit$rank == sum(used) && all(fit$coefficients >= 0) && misfit < best$misfit * (1 - 1e-12)) {
      best <- list(coefficients = replace(numeric(count), used, fit$coefficients), misfit = misfit)
    }
  }
  best
}

#' The position of the least value: a grid, then a refinement of its best points
#' @param objective (function) Of a position.
#' @param grids (list) The positions to try along each axis.
#' @noRd
global_minimum <- function(objective, grids) {
  if (length(grids) == 0) return(numeric())
  points <- unname(as.matrix(expand.grid(grids)))
  values <- apply(points, 1, objective)
  if (length(grids) == 1) {
    dips <- which(values <= c(Inf, values[-length(values)]) & values <= c(values[-1], Inf))
    refine <- function(i) {
      stats::optimize(objective, points[c(max(i - 1, 1), min(i + 1, length(values)))], tol = 1e-10)$minimum
    }
  } else {
    dips <- seq_along(values)
    inside <- function(position) pmin(pmax(position, vapply(grids, min, 0)), vapply(grids, max, 0))
    descend <- function(start) {
      inside(stats::optim(start, function(at) objective(inside(at)), control = list(reltol = 1e-12))$par)
    }
    refine <- function(i) descend(descend(points[i, ]))
  }
  starts <- dips[order(values[dips])]
  starts <- utils::head(starts[!duplicated(signif(values[starts], 9))], 8)
  found <- c(lapply(starts, refine), list(points[starts[1], ]))
  found[[which.min(vapply(found, objective, 0))]]
}

#' Warn where a fit shows no sill or no structure
#' @param chosen (flag) Whether the type of model was chosen among several.
#' @noRd
warn_of_shape <- function(parts, distances, chosen) {
  structured <- lapply(parts, `[`, parts$model != "Nug")
  if (length(structured$model) == 0) return(invisible())
  ends <- semivariance(structured, range(distances))
  if (ends[2] - ends[1] <= 1e-6 * semivariance(parts, max(distances))) {
    warn(
      "no_structure",
      "The variogram is flat from its first bin, so the range is not determined. Try a smaller `width`."
    )
  } else if (if (any(is_unbounded(structured))) chosen else ends[2] < 0.8 * sum(structured$psill)) {
    warn(
      "no_sill", "The variogram reaches no sill within the cutoff, so the sill and range are not determined. ",
      "Put a trend in the formula, raise `cutoff`, or use the \"Pow\" model."
    )
  }
}
