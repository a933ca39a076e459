# The searches behind a fit.

#' For each unknown range or kappa: its `field` and `index`, a `grid` of positions, and the `value` at a position
#' @param distances (numeric) Those of the bins.
#' @noRd
search_axes <- function(parts, distances, anisotropy) {
  steps <- c(120, 28, 11)[min(max(sum(is.na(c(parts$range, parts$kappa))) + 2 * anisotropy, 1), 3)]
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
    most <- if (parts$model[index] == "Exc") 2 else 10
    grid <- seq(log(0.1), log(most), length.out = min(steps, 15))
    list(field = "kappa", index = index, grid = grid, value = function(position) min(exp(position), most))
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
#' @param tries (count) How many of the best points to refine.
#' @noRd
global_minimum <- function(objective, grids, tries = 8) {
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
  starts <- utils::head(starts[!duplicated(signif(values[starts], 9))], tries)
  found <- c(lapply(starts, refine), list(points[starts[1], ]))
  found[[which.min(vapply(found, objective, 0))]]
}
