#' Correlogram by distance
#'
#' Moran's I or Geary's C for the pairs of sites in each ring of distance, with binary weights and all n sites. The
#' pairs are never stored, so memory grows with the sites alone.
#'
#' @param x (numeric) A value for each site; sites with a missing value are left out with a message. For the plot, a
#'   result.
#' @param coords (matrix, data frame, sf, sfc or sp) The sites; polygons stand as their centroids.
#' @param breaks (numeric) The edges of the rings, each of which is `(lower, upper]`; or the number of equal rings
#'   up to a third of the map's diagonal. Lon/lat distances are in kilometres.
#' @param statistic (string) `"moran"` or `"geary"`.
#' @param nsim (count) The permutations behind the envelope and the p-values; zero for none.
#' @param alternative (string) `"two.sided"`, `"greater"` for positive autocorrelation, or `"less"`.
#' @param level (number) The coverage of the envelope at each distance.
#' @param p.adjust (string) A method of [stats::p.adjust()], applied over the rings.
#' @inheritParams knearneigh
#' @param ... (any) Passed to the plot.
#' @return A data frame with a row for each ring: `lower`, `upper`, the mean distance `dist`, the number of pairs `np`,
#'   `statistic`, `expectation`, `envelope.low`, `envelope.high`, `p.value` and `p.adjusted`. The plot fills the
#'   points whose adjusted p-value is significant at `1 - level`.
#' @examples
#' nc <- nc_sids()
#' result <- distance_correlogram(nc$nonwhite74 / nc$births74, nc, breaks = seq(0, 400, 40))
#' result
#' plot(result)
#' @export
distance_correlogram <- function(x, coords, breaks = 10, statistic = "moran", nsim = 999, alternative = "two.sided",
                                 level = 0.95, p.adjust = "holm", longlat = NULL) {
  geary <- check_choice(statistic, c("moran", "geary")) == "geary"
  side <- check_alternative(alternative)
  nsim <- check_nsim(nsim, fewest = 0)
  level <- check_number(level, 0, 1, open = TRUE)
  p.adjust <- check_choice(p.adjust, stats::p.adjust.methods)
  sites <- located_values(x, as_points(coords, longlat, "coords", centroids = TRUE))
  edges <- if (length(breaks) == 1 && !inherits(breaks, "units")) {
    seq(0, default_cutoff(sites$points), length.out = check_count(breaks, 1, most_rings) + 1)
  } else {
    check_edges(breaks, 2, "breaks", sites$points)
  }
  structure(
    ring_correlogram(sites$x, sites$points, edges, geary, nsim, side, level, p.adjust),
    variable = label(substitute(x))
  )
}

#' The correlogram from checked arguments
#' @param edges (numeric) The edges of the rings.
#' @param geary (flag) Geary's C, or Moran's I.
#' @noRd
ring_correlogram <- function(x, points, edges, geary, nsim, side, level, p.adjust) {
  scores <- standardise(x, "x")
  term <- if (geary) "squared" else "product"
  rings <- list(edges, all_directions)
  found <- sum_rings(points, rings, scores$z, term)
  if (all(found$np == 0)) refuse_no_pairs(max(edges), "breaks")
  factor <- ifelse(found$np > 0 & !scores$constant, if (geary) (1 - 1 / points$n) / 2 else 1, NA) / found$np
  table <- data.frame(
    lower = edges[-length(edges)], upper = edges[-1], dist = found$dist, np = found$np,
    statistic = factor * found$sums[, 1], expectation = if (geary) 1 else -1 / (points$n - 1),
    envelope.low = NA_real_, envelope.high = NA_real_, p.value = NA_real_
  )
  if (nsim > 0) {
    simulated <- factor * permute_rings(points, rings, term, scores$z, nsim)
    table[c("envelope.low", "envelope.high")] <- envelope(simulated, level)
    ring_p <- function(draws) exact_p(settle_ties(draws), if (geary) opposite_side(side) else side)
    table$p.value <- apply(cbind(simulated, table$statistic), 1, ring_p)
  }
  table$p.adjusted <- stats::p.adjust(table$p.value, p.adjust)
  structure(
    table,
    class = c("distance_correlogram", "data.frame"), statistic = if (geary) "C" else "I", level = level,
    unit = if (points$metric != "planar") "km"
  )
}

#' @rdname distance_correlogram
#' @export
plot.distance_correlogram <- function(x, ...) {
  draw_chart(ring_chart(x), list(...))
  invisible(x)
}

#' The chart of a correlogram by distance
#' @param x (distance_correlogram) The result.
#' @noRd
ring_chart <- function(x) {
  rings <- x[!is.na(x$statistic), ]
  if (nrow(rings) == 0) abort("missing", "The correlogram has no values to plot.")
  hollow <- (rings$p.adjusted > 1 - (attr(x, "level") %||% 0.95)) %in% TRUE
  new_chart(
    points = data.frame(x = rings$dist, y = rings$statistic, hollow),
    band = data.frame(x = rings$dist, low = rings$envelope.low, high = rings$envelope.high),
    level = rings$expectation[1], joined = TRUE, title = attr(x, "variable"), xlab = distance_label(attr(x, "unit")),
    ylab = correlogram_names[[attr(x, "statistic") %||% "corr"]]
  )
}
