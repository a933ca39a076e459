# The likelihood of a covariance model, exact or by Vecchia's approximation, and the search for its maximum.

#' The sites and their columns, in the order in which their covariance is factorised
#' @param points (list) From `as_points()`.
#' @param parts (list) From `as_structures()`. Only its anisotropy matters here.
#' @param neighbours (count or NULL) Those of Vecchia's approximation; NULL is exact.
#' @param columns (matrix) A row for each site.
#' @return The `points`, the `columns`, their `order`, and the conditioning `sets` of an approximation.
#' @noRd
covariance_problem <- function(points, parts, neighbours, columns) {
  if (is.null(neighbours)) return(list(points = points, columns = columns, order = seq_len(points$n)))
  parts[c("psill", "range")] <- lapply(parts[c("psill", "range")], function(values) replace(values, is.na(values), 1))
  found <- core_run(wrap__conditioning_sets, points, core_model(parts), neighbours)
  list(
    points = subset_points(points, found$order), columns = columns[found$order, , drop = FALSE], order = found$order,
    sets = list(neighbours = found$neighbours, width = neighbours, used = neighbours)
  )
}

#' The error for a singular covariance
#' @noRd
refuse_singular <- function() {
  abort("singular", "The covariance matrix is singular: sites are repeated, or the model is too smooth. Add a nugget.")
}

#' The fit under some structures, or NULL if their matrix is singular
#' @param problem (list) From `covariance_problem()`, with the response and the design as its columns, and whether the
#'   likelihood is `restricted`.
#' @param sigma2 (number or NULL) The total sill, where it is known.
#' @noRd
correlated_fit <- function(problem, parts, sigma2 = NULL) {
  n <- nrow(problem$columns)
  parts$psill <- parts$psill / sum(parts$psill)
  whitened <- core_run(wrap__whiten_columns, problem$points, core_model(parts), problem$sets, problem$columns)
  if (is.null(whitened)) return(NULL)
  columns <- matrix(whitened$columns, n)
  fit <- stats::.lm.fit(columns[, -1, drop = FALSE], columns[, 1], tol = 1e-14)
  triangle <- fit$qr[seq_len(fit$rank), , drop = FALSE]
  squares <- sum(fit$residuals^2)
  count <- n - problem$restricted * fit$rank
  variance <- sigma2 %||% (squares / count)
  list(
    coefficients = fit$coefficients, residuals = fit$residuals, sigma2 = variance, count = count,
    covariance = chol2inv(triangle) * (sigma2 %||% (squares / (n - fit$rank))),
    loglik = -(count * log(2 * pi * variance) + squares / variance) / 2 - whitened$log_determinant -
      problem$restricted * sum(log(abs(diag(triangle))))
  )
}

#' The structures with the most likely range and share of nugget
#'
#' A position is the logarithm of the range over the largest distance, then any share of nugget.
#' @noRd
estimate_covariance <- function(problem, parts) {
  scales <- distance_scales(problem)
  is_nugget <- parts$model == "Nug"
  free <- seq_along(is_nugget)
  at <- function(position) {
    share <- c(position, 0)[2]
    parts$psill <- ifelse(is_nugget, share, 1 - share)
    parts$range <- ifelse(is_nugget, 0, scales$reach * exp(position[1]))
    parts
  }
  depth <- function(position, problem) {
    if (anyNA(position)) Inf else -(correlated_fit(problem, at(position))$loglik %||% -Inf)
  }
  lower <- c(log(scales$least / scales$reach / 10), 0)[free]
  upper <- c(log(20), 0.999)[free]
  descend <- function(start, problem, ...) {
    stats::nlminb(start, depth, problem = problem, lower = lower, upper = upper, control = list(rel.tol = 1e-9), ...)
  }
  rough <- rough_problem(problem, parts)
  small <- problem$points$n <= 1000
  shortest <- min(if (any(is_nugget)) 0.003 else 1e-4, scales$typical / scales$reach)
  ranges <- seq(max(lower[1], log(shortest)), 0.5, length.out = if (small) 16 else 8)
  grid <- unname(as.matrix(expand.grid(list(ranges, if (small) c(0.05, 0.3, 0.7) else c(0.1, 0.6))[free])))
  depths <- apply(grid, 1, depth, rough)
  if (all(is.infinite(depths))) refuse_singular()
  starts <- utils::head(order(depths), min(sum(is.finite(depths)), if (small) 3 else 1))
  scale_at <- function(at) if (small) 1 else curvature_scale(function(position) depth(position, rough), at, upper)
  runs <- lapply(starts, function(start) descend(grid[start, ], rough, scale = scale_at(grid[start, ])))
  best <- runs[[which.min(vapply(runs, `[[`, 0, "objective"))]]
  if (!identical(rough$sets, problem$sets)) {
    # A smooth model that few neighbours can bear may be singular with more, until its range is shorter.
    for (attempt in 1:20) if (is.finite(depth(best$par, problem))) break else best$par[1] <- best$par[1] - 0.3
    best <- descend(best$par, problem, scale = scale_at(best$par))
  }
  values <- c(`the range` = scales$reach * exp(best$par[1]), `the nugget's share` = best$par[2])[free]
  warn_of_optimum(
    best$iterations < 150 && best$evaluations[[1]] < 200,
    values[best$par <= lower + 1e-6 | best$par >= upper - 1e-6]
  )
  at(best$par)
}

#' A cheap stand-in for a large problem, whose optimum is a good start for the real one
#' @noRd
rough_problem <- function(problem, parts) {
  if (problem$points$n <= 1000 || problem$points$dimension > 3) return(problem)
  if (is.null(problem$sets)) {
    return(c(covariance_problem(problem$points, parts, 30, problem$columns), problem["restricted"]))
  }
  problem$sets$used <- min(problem$sets$used, 10)
  problem
}

#' The root of a function's curvature along each axis, which tells `nlminb()` how far to step
#' @param depth (function) Of a position.
#' @param position,upper (numeric) A point near its minimum, and the upper bounds.
#' @noRd
curvature_scale <- function(depth, position, upper) {
  along <- function(axis) {
    step <- (seq_along(position) == axis) * if (position[axis] + 0.01 < upper[axis]) 0.002 else -0.002
    sum(vapply(0:2, function(count) depth(position + count * step), 0) * c(1, -2, 1)) / 0.002^2
  }
  curvatures <- vapply(seq_along(position), along, 0)
  if (all(is.finite(curvatures))) sqrt(pmax(abs(curvatures), 1)) else 1
}

#' The `least` distance above zero, a `typical` one between near sites, and the largest as the `reach`
#' @noRd
distance_scales <- function(problem) {
  points <- problem$points
  if (is.null(problem$sets)) {
    distances <- core_run(wrap__all_distances, points)
  } else {
    # Each site and its nearest earlier one. The first sites are far apart, and the last are close.
    nearest <- problem$sets$neighbours[problem$sets$width * (seq_len(points$n) - 1) + 1]
    distances <- link_lengths(list(offsets = 0:points$n, targets = nearest), points)
  }
  if (max(distances) == 0) abort("geometry", "All points are at the same place, so there is no range to estimate.")
  distances <- distances[distances > 0]
  if (is.null(problem$sets)) return(list(least = min(distances), typical = Inf, reach = max(distances)))
  list(least = min(distances), typical = stats::median(distances), reach = 3 * default_cutoff(points))
}

#' Errors with the covariance of a fit
#' @param model (spatial_gls) The fit.
#' @param errors (matrix) Independent values with its variance, a row for each site.
#' @noRd
correlated_errors <- function(model, errors) {
  parts <- as_structures(model$variogram, anisotropic = TRUE)
  parts$psill <- parts$psill / sum(parts$psill)
  problem <- covariance_problem(model$points, parts, model[["neighbours"]], errors)
  coloured <- core_run(wrap__colour_columns, problem$points, core_model(parts), problem$sets, problem$columns)
  errors[problem$order, ] <- coloured$columns %||% refuse_singular()
  errors
}
