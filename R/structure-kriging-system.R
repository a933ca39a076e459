# Kriging from checked points, values and designs: what kriging(), kriging_cv() and spatial_gls() share.

most_global_sites <- 10000
most_local_sites <- 2000
all_sites <- list(nmax = Inf, nmin = 0, maxdist = Inf)
# What the core says of each target.
kriging_outcomes <- c(found = 1L, few = 2L, many = 3L, trend = 4L, singular = 5L)

#' Observations that are ready to krige from
#' @param points (list) From `as_points()`.
#' @param values (double) A value for each point.
#' @param design (matrix) The unknown trend. With no columns, the mean is known to be zero.
#' @param parts (list) From `as_structures()`.
#' @param rows (integer) The row of each point in the user's data, for messages.
#' @return The `points`, what the core takes as `observed`, and the `level`, `centres` and `scales` that were taken
#'   out of the values and the design.
#' @noRd
kriging_system <- function(points, values, design, parts, rows = seq_len(points$n)) {
  if (points$dimension > 3) {
    abort("geometry", "Kriging takes at most three coordinates, but there are ", points$dimension, ".")
  }
  design <- unname(design)
  intercept <- has_intercept(design)
  check_kriging_model(parts, points, intercept)
  if (sum(parts$psill[parts$model == "Nug"]) == 0) refuse_repeated_sites(points, rows)
  centres <- if (intercept) c(0, colMeans(design)[-1]) else numeric(ncol(design))
  design <- design - rep(centres, each = nrow(design))
  scales <- vapply(seq_along(centres), function(term) max(abs(design[, term])), 0)
  # What is left of a constant column is rounding error.
  flat <- scales <= 1e-13 * abs(centres)
  design[, flat] <- 0
  scales[flat] <- pmax(abs(centres[flat]), 1e-300)
  level <- if (intercept) mean(values) else 0
  observed <- list(
    values = as.vector(values) - level, design = design / rep(scales, each = nrow(design)), has_intercept = intercept,
    model = core_model(parts)
  )
  list(points = bare_points(points), observed = observed, level = level, centres = centres, scales = scales)
}

#' Points with nothing but what the core reads, since they may travel to workers
#' @param rows (integer or NULL) Those to keep; NULL for all.
#' @noRd
bare_points <- function(points, rows = NULL) {
  coords <- unname(points$coords)
  new_points(if (is.null(rows)) coords else coords[rows, , drop = FALSE], points$metric, NULL, points$metres)
}

#' Refuse a model that cannot serve
#' @param intercept (flag) Whether the trend has an unknown intercept.
#' @noRd
check_kriging_model <- function(parts, points, intercept) {
  if (any(parts$psill < 0) || sum(parts$psill) == 0) {
    abort("argument", "The sills of `model` must not be negative, nor all zero. Fit it with fit_variogram().")
  }
  if (!intercept && any(is_unbounded(parts))) {
    abort(
      "argument", "The model has no sill, so the mean must be unknown. Keep the formula's intercept and leave out ",
      "`beta`, or use a model such as \"Exp\"."
    )
  }
  if (points$metric != "planar" && any(is_anisotropic(parts))) {
    abort("longlat", "An anisotropic model needs planar coordinates. Project the data with sf::st_transform().")
  }
}

#' For each point, the first point that is at the same place
#' @noRd
first_at_place <- function(points) {
  coords <- unname(points$coords)
  if (points$metric != "planar") coords[, 1] <- coords[, 1] %% 360 * (abs(coords[, 2]) < 90)
  turn <- do.call(order, lapply(seq_len(ncol(coords)), function(axis) coords[, axis]))
  moves <- c(TRUE, rowSums(coords[turn[-1], , drop = FALSE] != coords[turn[-points$n], , drop = FALSE]) > 0)
  replace(turn, turn, turn[moves][cumsum(moves)])
}

#' Refuse repeated sites, which a model with no nugget cannot explain
#' @noRd
refuse_repeated_sites <- function(points, rows) {
  first <- first_at_place(points)
  again <- match(TRUE, first != seq_along(first))
  if (is.na(again)) return(invisible())
  abort(
    "singular", "The data have repeated sites, such as ", name_rows(rows[c(first[again], again)]), ", and the model ",
    "has no nugget, so the system is singular. Add a nugget, or average the values at each site."
  )
}

#' Whether a neighbourhood holds every site; an error if those are too many for one system
#' @param near (list) `nmax`, `nmin` and `maxdist`.
#' @param sites (count) The sites.
#' @param usable (count) The most of them that one target may use.
#' @noRd
is_global_kriging <- function(near, sites, usable = sites) {
  global <- near$nmax >= usable && is.infinite(near$maxdist)
  if (global && sites > most_global_sites) {
    abort(
      "limit", "There are ", as_text(sites), " sites, and kriging from all of them takes at most ",
      as_text(most_global_sites), ". Use the nearest ones, as with `nmax = 50`."
    )
  }
  global
}

#' Krige some targets
#' @param system (list) From `kriging_system()`.
#' @param points (list) The targets, on the same metric. Their coordinates may be NA.
#' @param design (matrix) Their trend, perhaps with NA.
#' @param block (list or NULL) From `as_block()`.
#' @return The `mean`, the `variance` and the `outcome` of each target; all are NA where its input is.
#' @noRd
krige_at <- function(system, points, design, near = all_sites, block = NULL) {
  global <- is_global_kriging(near, system$points$n)
  rows <- which(!is.na(rowSums(points$coords) + rowSums(design)))
  design <- t((t(unname(design)[rows, , drop = FALSE]) - system$centres) / system$scales)
  found <- krige_in_parts(system, length(rows), if (!global) near, function(part) {
    list(points = bare_points(points, rows[part]), design = design[part, , drop = FALSE], block = block)
  })
  lapply(found, function(column) replace(rep(column[NA_integer_], points$n), rows, column))
}

#' Krige on the workers, in parts that hold whole batches of the core's so that the results do not depend on the plan
#' @param count (count) The targets.
#' @param near (list or NULL) The neighbourhood; NULL for all sites.
#' @param targets_of (function) Gives the `points`, the `design` and any `block` or `folds` of some of the targets.
#' @noRd
krige_in_parts <- function(system, count, near, targets_of) {
  if (count == 0) return(list(mean = numeric(), variance = numeric(), outcome = integer()))
  parts <- on_workers("krige_part", ceiling(count / 256), function(range) {
    list(system, targets_of(seq(256 * range[1] + 1, min(256 * range[2], count))), near)
  })
  join_parts(unname(parts))
}

#' The targets of one worker
#' @param targets (list) As from `targets_of()`.
#' @noRd
krige_part <- function(system, targets, near) {
  found <- if (is.null(near)) {
    core_run(wrap__krige_globally, system$points, system$observed, targets$points, targets)
  } else {
    core_run(wrap__krige_locally, system$points, system$observed, targets$points, targets, near)
  }
  found$mean <- found$mean + system$level
  found
}

#' `var1.pred` and `var1.var`, after an error or a warning for the targets that have none
#' @param found (list) From `krige_at()`.
#' @param rows (integer) The row of each target in the user's input.
#' @noRd
settle_kriging <- function(found, rows = seq_along(found$outcome)) {
  with_outcome <- function(name) sort(rows[which(found$outcome == kriging_outcomes[[name]])])
  if (length(with_outcome("many")) > 0) {
    abort(
      "limit", "A neighbourhood holds more than ", most_local_sites, " sites, which is the limit. ",
      "Use the nearest ones, as with `nmax = 50`."
    )
  }
  if (length(with_outcome("singular")) > 0) {
    abort(
      "singular", "The kriging system is singular for ", name_rows(with_outcome("singular")), ". Sites lie too close ",
      "together for so smooth a model, or the model is not valid in these dimensions. Add a nugget, or use \"Exp\"."
    )
  }
  if (length(with_outcome("few")) > 0) {
    warn(
      "few_neighbours", "There are too few neighbours to predict at ", name_rows(with_outcome("few")),
      ", so the result there is NA. Raise `maxdist` or lower `nmin`."
    )
  }
  if (length(with_outcome("trend")) > 0) {
    warn(
      "unknown_trend", "The sites in use do not determine the trend at ", name_rows(with_outcome("trend")),
      ", so the result there is NA. Widen the neighbourhood, merge rare classes or drop a covariate."
    )
  }
  lapply(list(var1.pred = found$mean, var1.var = found$variance), function(values) replace(values, is.na(values), NA))
}
