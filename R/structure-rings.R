# What variograms and distance correlograms share: sums over the pairs of points in rings of distance.

all_directions <- c(alpha = 0, beta = 0, tol.hor = 90, tol.ver = 90)
most_rings <- 10000

#' Rings of distance in one direction, as the core takes them
#' @param edges (double) Each ring runs from above one edge up to the next.
#' @param direction (named double) As `all_directions`.
#' @noRd
new_rings <- function(edges, direction = all_directions) {
  list(edges = edges, direction = as.list(direction))
}

#' The pairs (`np`), their mean distance (`dist`) and the `sums` of some terms, by ring
#' @param points (list) From `as_points()`.
#' @param rings (list) From `new_rings()`.
#' @param columns (double vector or matrix) The variables.
#' @param terms (character) "squared", "product", "root" or "relative".
#' @param a,b (integer) The two variables of each term.
#' @noRd
sum_rings <- function(points, rings, columns, terms, a = 1L, b = 1L) {
  if (can_use_fft(points, terms)) {
    return(raster_ring_sums(points, rings$edges, unlist(rings$direction), columns, terms, a, b))
  }
  check_size(length(rings$edges) * length(terms), "The variograms", "Use fewer variables")
  sums <- t(matrix(core_run(wrap__sum_rings, points, rings, columns, terms, a, b), 2 + length(terms)))
  list(np = sums[, 1], dist = sums[, 2] / sums[, 1], sums = sums[, -(1:2), drop = FALSE])
}

#' A term's sums under permutations: a row for each ring and a column for each draw
#' @param values (double) One variable.
#' @param nsim (count) The draws.
#' @noRd
permute_rings <- function(points, rings, term, values, nsim) {
  if (can_use_fft(points, term)) {
    return(raster_ring_draws(points, rings$edges, unlist(rings$direction), term, values, nsim))
  }
  check_size(nsim * length(rings$edges), "The simulated values", "Lower `nsim`")
  parts <- draw_in_parts("permute_ring_part", list(points, rings, term, values), points$n, nsim)
  matrix(unlist(parts), ncol = nsim)
}

#' The draws of one worker
#' @noRd
permute_ring_part <- function(points, rings, term, values, draws) {
  core_run(wrap__permute_rings, points, rings, term, values, draws)
}

#' The error for rings that are all empty
#' @param reach (number) The largest distance.
#' @param name (string) The argument to raise.
#' @noRd
refuse_no_pairs <- function(reach, name) {
  abort(
    "geometry", "No pair of points lies within the cutoff of ", signif(reach, 4), ". Raise `", name,
    "`; for lon/lat it is in km."
  )
}

#' The label of a distance axis
#' @param unit (string or NULL) The unit, if known.
#' @noRd
distance_label <- function(unit) {
  paste0("Distance", if (!is.null(unit)) paste0(" (", unit, ")"))
}
