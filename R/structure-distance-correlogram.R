#' Correlogram by distance
#'
#' Shows how far autocorrelation reaches. For each ring of distance, it gives Moran's I or Geary's C with a weight of 1
#' for every pair of sites in that ring. The pairs are never stored, so memory grows with the number of sites alone.
#'
#' The values are shuffled among the sites `nsim` times, which shows what the correlogram of independent values looks
#' like. The *global envelope* holds such a correlogram at all distances at once with probability `level`. So a
#' correlogram that leaves it anywhere is evidence of autocorrelation, and `attr(, "global.p")` is the p-value of that
#' one test. The *pointwise envelope* and the `p.value` of a ring take each distance alone, so with ten rings, noise
#' leaves that envelope somewhere about four times in ten.
#'
#' @param x (numeric, matrix or raster) A value for each site; sites with a missing value are left out with a message.
#'   For a matrix or a raster, leave out `coords` and see [raster_variograms]. For the plot, a result.
#' @param coords (matrix, data frame, sf, sfc or sp) The sites; polygons stand as their centroids.
#' @param breaks (numeric) The edges of the rings, each of which is `(lower, upper]`; or the number of equal rings
#'   up to a third of the map's diagonal. Lon/lat distances are in kilometres. A `units` value is converted to the unit
#'   of the data.
#' @param statistic (string) `"moran"` or `"geary"`.
#' @param nsim (count) The number of permutations behind the envelopes and the p-values; zero for none.
#' @param alternative (string) `"two.sided"`, `"greater"` for positive autocorrelation, or `"less"`.
#' @param level (number) The coverage of the envelopes.
#' @param p.adjust (string) A method of [stats::p.adjust()], applied over the rings.
#' @inheritParams knearneigh
#' @param envelope (string) The envelope to draw: `"global"`, `"pointwise"` or `"none"`.
#' @param object (distance_correlogram) A result.
#' @param ... (any) Passed to the plot.
#' @return A data frame with a row for each ring: `lower`, `upper`, the mean distance `dist`, the number of pairs `np`,
#'   `statistic`, `expectation`, the pointwise `envelope.low` and `envelope.high`, `p.value`, `p.adjusted`, and
#'   `global.low` and `global.high`. The plot fills the points that lie outside the global envelope; with any other
#'   `envelope`, it fills those whose adjusted p-value is significant at `1 - level`.
#' @references Myllymaki, Mrkvicka, Grabarnik, Seijo and Hahn (2017), Global envelope tests for spatial processes,
#'   Journal of the Royal Statistical Society B 79, 381-404.
#' @seealso [sp.correlogram()] for a correlogram by order of neighbours, and [semivariogram()].
#' @concept spatial correlogram
#' @concept Moran's I by distance
#' @concept global envelope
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
  usual_draws <- missing(nsim)
  nsim <- check_nsim(nsim, fewest = 0)
  level <- check_number(level, 0, 1, open = TRUE)
  p.adjust <- check_choice(p.adjust, stats::p.adjust.methods)
  if (missing(coords) && !missing(x) && is_grid(x)) {
    sites <- raster_sites(x, longlat)
    if (usual_draws) nsim <- raster_nsim(sites$points)
  } else {
    sites <- located_values(x, as_points(coords, longlat, "coords", centroids = TRUE))
  }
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
  rings <- new_rings(edges)
  found <- sum_rings(points, rings, scores$z, term)
  if (all(found$np == 0)) refuse_no_pairs(max(edges), "breaks")
  factor <- ifelse(found$np > 0 & !scores$constant, if (geary) (1 - 1 / points$n) / 2 else 1, NA) / found$np
  table <- data.frame(
    lower = edges[-length(edges)], upper = edges[-1], dist = found$dist, np = found$np,
    statistic = factor * found$sums[, 1], expectation = if (geary) 1 else -1 / (points$n - 1),
    envelope.low = NA_real_, envelope.high = NA_real_, p.value = NA_real_
  )
  global <- list(global.low = NA_real_, global.high = NA_real_, p.value = NA_real_)
  if (nsim > 0) {
    side <- if (geary) opposite_side(side) else side
    simulated <- factor * permute_rings(points, rings, term, scores$z, nsim)
    table[c("envelope.low", "envelope.high")] <- envelope(simulated, level)
    ring_p <- function(draws) exact_p(settle_ties(draws), side)
    table$p.value <- apply(cbind(simulated, table$statistic), 1, ring_p)
    global <- global_envelope(table$statistic, simulated, level, side)
  }
  table$p.adjusted <- stats::p.adjust(table$p.value, p.adjust)
  table[c("global.low", "global.high")] <- global[c("global.low", "global.high")]
  structure(
    table,
    class = c("distance_correlogram", "data.frame"), statistic = if (geary) "C" else "I", level = level,
    unit = if (points$metric != "planar") "km", global.p = global$p.value
  )
}

#' @rdname distance_correlogram
#' @export
plot.distance_correlogram <- function(x, ..., envelope = "global") {
  draw_chart(ring_chart(x, envelope), list(...))
  invisible(x)
}

#' @rdname distance_correlogram
#' @exportS3Method ggplot2::autoplot
autoplot.distance_correlogram <- function(object, ..., envelope = "global") {
  ggplot_chart(ring_chart(object, envelope))
}

#' The chart of a correlogram by distance
#' @param x (distance_correlogram) The result.
#' @noRd
ring_chart <- function(x, envelope = "global") {
  rings <- x[!is.na(x$statistic), ]
  if (nrow(rings) == 0) abort("missing", "The correlogram has no values to plot.")
  band <- envelope_band(rings, envelope)
  hollow <- if (startsWith("global", envelope[1]) && !is.null(rings[["global.low"]])) {
    rings$statistic >= band$low & rings$statistic <= band$high
  } else {
    rings$p.adjusted > 1 - (attr(x, "level") %||% 0.95)
  }
  new_chart(
    points = data.frame(x = rings$dist, y = rings$statistic, hollow = hollow %in% TRUE), band = band,
    level = rings$expectation[1], joined = TRUE, title = attr(x, "variable"), xlab = distance_label(attr(x, "unit")),
    ylab = correlogram_names[[attr(x, "statistic") %||% "corr"]]
  )
}
