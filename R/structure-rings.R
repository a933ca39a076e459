# What variograms and distance correlograms share: sums over the pairs of points in rings of distance.

all_directions <- c(0, 0, 90, 90)
most_rings <- 10000

#' The pairs (`np`), their mean distance (`dist`) and the `sums` of some terms, by ring
#' @param points (list) From `as_points()`.
#' @param rings (list) The edges, and the four angles of a direction.
#' @param columns (double vector or matrix) The variables.
#' @param terms (character) "squared", "product", "root" or "relative".
#' @param a,b (integer) The two variables of each term.
#' @noRd
sum_rings <- function(points, rings, columns, terms, a = 1L, b = 1L) {
  check_size(length(rings[[1]]) * length(terms), "The variograms", "Use fewer variables")
  sums <- t(matrix(core_run(wrap__sum_rings, points, rings, columns, terms, a, b), 2 + length(terms)))
  list(np = sums[, 1], dist = sums[, 2] / sums[, 1], sums = sums[, -(1:2), drop = FALSE])
}

#' A term's sums under permutations: a row for each ring and a column for each draw
#' @param values (double) One variable.
#' @param nsim (count) The draws.
#' @noRd
permute_rings <- function(points, rings, term, values, nsim) {
  check_size(nsim * length(rings[[1]]), "The simulated values", "Lower `nsim`")
  parts <- draw_in_parts("permute_ring_part", list(points, rings, term, values), points$n, nsim)
  matrix(unlist(parts), ncol = nsim)
}

#' The draws of one worker
#' @noRd
permute_ring_part <- function(points, rings, term, values, draws) {
  core_run(wrap__permute_rings, points, rings, term, values, draws)
}

#' The pointwise envelope of simulated values, by order statistics so that it keeps its level
#' @param simulated (matrix) A row for each ring.
#' @param level (number) The coverage.
#' @noRd
envelope <- function(simulated, level) {
  nsim <- ncol(simulated)
  rank <- max(1, floor((nsim + 1) * (1 - level) / 2 + 1e-9))
  ends <- apply(simulated, 1, function(draws) sort(draws, na.last = TRUE)[c(rank, nsim + 1 - rank)])
  list(envelope.low = ends[1, ], envelope.high = ends[2, ])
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
