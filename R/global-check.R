#' Is the spatial autocorrelation real? A check in one call
#'
#' Tests Moran's I under several reasonable weights, before and after removing a trend, and says in plain words
#' whether the finding survives. It also reports islands, how far the dependence reaches, and the effective sample
#' size.
#'
#' @section The weights:
#' Polygons get queen and rook contiguity. All geometry gets the 4 and the 8 nearest neighbours, and the narrowest
#' distance band that leaves no island, unless that band has over 100 links for each site.
#'
#' @section The test:
#' A few outliers can hide autocorrelation from Moran's I. So each weights is also tried on a resistant form of the
#' values: their ranks, or, once the trend is removed, the values with their outliers pulled in towards the trend.
#'
#' All these tests are two-sided and share the same permutations (see [spautocor-ring]). Their p-values are adjusted
#' together by the method of Westfall and Young (1993). So if `x` is only noise, the chance of any verdict other than
#' `"none"` is at most about `alpha`, however many weights are tried.
#'
#' | Verdict | Meaning |
#' |---|---|
#' | `"none"` | No test is significant. |
#' | `"robust"` | Every weights gives a significant result in the same direction, with and without the trend. |
#' | `"trend"` | Every weights gives a significant result, but none does so in that direction without the trend. |
#' | `"fragile"` | Anything else: the finding depends on the weights. |
#'
#' One map cannot tell a trend from autocorrelation that reaches across the map, nor autocorrelation from a trend that
#' is more wavy than `degree` allows. Which of them to model is a choice that the data do not make for you.
#'
#' @section Reach and effective sample size:
#' The reach is the distance at which the correlogram of the detrended values first falls inside its envelope. Above
#' 5,000 sites it is found from an even sample of them. It is zero unless the test found that neighbours are alike
#' once the trend is removed.
#'
#' The effective sample size is the number of independent values that would estimate the mean equally well. It is that
#' of [mean_test()] under the first weights, or the number of sites if the verdict is `"none"`. Above 24,000 sites it is
#' estimated from patches spread over the map.
#'
#' @param x (numeric, string or autocor_check) A value for each site, or the name of a column of `geometry`. Sites
#'   with a missing value are left out with a message. For the plot, a result.
#' @param geometry (matrix, data frame, sf, sfc or sp) Points or polygons.
#' @param degree (count) The degree of the trend surface; see [detrend()].
#' @param nsim (count) The number of permutations.
#' @param alpha (number) The significance level of the check as a whole.
#' @inheritParams knearneigh
#' @param ... (any) Ignored.
#' @return A list of class `autocor_check`. It holds the `verdict`, its `conclusion` in words, `robust` (whether the
#'   verdict is `"robust"`), the `p.value` of the check as a whole, the `islands` of each weights, the `reach`, its
#'   `correlogram`, and `effective_n`.
#'
#'   Its `tests` are a data frame with two rows for each weights, without and with detrending. `statistic` is Moran's I
#'   of the values, and `p.value` its own unadjusted p-value. `resistant` is Moran's I of their resistant form.
#'   `p.adjusted` is the adjusted p-value of whichever is the more extreme, and `direction` is 1 if that one is above
#'   its expectation and -1 if it is below. The verdict rests on those last two columns.
#' @references Westfall and Young (1993), Resampling-Based Multiple Testing, Wiley.
#' @seealso [moran.test()] for one test, [distance_correlogram()] for the reach in detail, [mean_test()] for an
#'   interval for the mean, and [local_clusters()] to find where the clusters are.
#' @concept sensitivity analysis
#' @concept effective sample size
#' @concept exploratory spatial data analysis
#' @examples
#' nc <- nc_sids()
#' check <- autocor_check(nc$nonwhite74 / nc$births74, nc)
#' check
#' plot(check)
#' @export
autocor_check <- function(x, geometry, degree = 2, nsim = 999, alpha = 0.05, longlat = NULL) {
  name <- label(substitute(x))
  points <- as_points(geometry, longlat, "geometry", centroids = TRUE)
  if (!missing(x) && is_string(x) && x %in% names(geometry)) {
    name <- x
    x <- geometry[[x]]
  }
  sites <- located_values(x, points)
  alpha <- check_number(alpha, 0, 1, open = TRUE)
  nsim <- check_nsim(nsim, fewest = ceiling(2 / alpha))
  trend <- trend_design(sites$points, check_count(degree, 1, 10))
  if (sites$points$n < ncol(trend) + 6) {
    abort("length", "The check needs at least ", ncol(trend) + 6, " sites with a value. Lower `degree`.")
  }
  if (standardise(sites$x)$constant) abort("constant", "`x` is constant, so it has no autocorrelation to check.")
  candidates <- candidate_weights(geometry, sites, points$n)
  tamed <- pull_in_outliers(sites$x, trend)
  tests <- check_tests(candidates, sites$x, tamed, trend, nsim)
  verdict <- judge(tests, alpha)
  correlogram <- reach_correlogram(qr.resid(qr(trend), tamed %||% sites$x), sites$points, name)
  structure(class = "autocor_check", list(
    variable = name, n = sites$points$n, degree = degree, alpha = alpha, tests = tests,
    verdict = verdict, robust = verdict == "robust", conclusion = conclusion(verdict, tests, alpha),
    islands = lapply(candidates, function(weights) sites$rows[weights$islands]), correlogram = correlogram,
    reach = if (alike_without_trend(tests, alpha)) reach_of(correlogram) else 0,
    effective_n = if (verdict == "none") as.double(sites$points$n) else check_effective_n(sites, candidates[[1]]),
    p.value = min(tests$p.adjusted, 1, na.rm = TRUE)
  ))
}

#' Several reasonable flat weights on the sites that have a value
#' @param sites (list) From `located_values()`.
#' @param total (count) The sites before any was dropped.
#' @noRd
candidate_weights <- function(geometry, sites, total) {
  points <- sites$points
  touching <- function(queen) {
    areas <- as_areas(geometry, "geometry")
    snap <- check_snap(NULL, geometry)
    graph <- contiguity_graph(areas, snap, queen, FALSE, geometry_ids(geometry), wraps_round(geometry))
    core(wrap__subset_graph, graph, seq_len(total) %in% sites$rows)$graph
  }
  nearest <- function(k) nearest_graph(nearest_table(points, k), FALSE)
  graphs <- if (is_areal(geometry)) list(queen = touching(TRUE), rook = touching(FALSE))
  for (k in Filter(function(k) k < points$n - 2, c(4, 8))) graphs[[paste(k, "nearest")]] <- nearest(k)
  old <- options(spautocor.max_links = min(max_links(), 100 * points$n, points$n * (points$n - 1) / 2))
  on.exit(options(old))
  widest <- max(link_lengths(nearest(1), points))
  graphs$`distance band` <- tryCatch(band_graph(points, c(0, widest)), spautocor_error_limit = function(error) NULL)
  graphs <- Filter(function(graph) sum(degrees(graph) > 0) > points$n / 2, graphs)
  lapply(graphs, function(graph) styled_weights(graph, NULL, "W", NULL))
}

#' The correlogram from which the reach is read
#' @param residuals (double) The detrended values.
#' @param name (string) The variable.
#' @noRd
reach_correlogram <- function(residuals, points, name) {
  rows <- spread_sample(points$n, 5000)
  sample <- new_points(points$coords[rows, , drop = FALSE], points$metric)
  spacing <- stats::median(link_lengths(nearest_graph(nearest_table(sample, 1), FALSE), sample))
  cutoff <- max(default_cutoff(sample), 3 * spacing)
  # Rings widen with distance, so that a short reach is resolved as well as a long one.
  first <- max(1.5 * spacing, cutoff / 200)
  breaks <- unique(c(0, first + (cutoff - first) * seq(0, 1, length.out = min(12, ceiling(cutoff / first)))^1.5))
  correlogram <- suppressWarnings(ring_correlogram(
    residuals[rows],
    sample,
    breaks,
    FALSE,
    639,
    "two.sided",
    0.95,
    "none"
  ))
  structure(correlogram, variable = paste(name, "less its trend"))
}

#' The upper edge of the last of the first rings that lie above their envelope; infinite if all do
#' @param correlogram (distance_correlogram) The rings.
#' @noRd
reach_of <- function(correlogram) {
  rings <- correlogram[!is.na(correlogram$statistic), ]
  above <- sum(cumprod(rings$statistic > rings$envelope.high))
  if (above > 0 && above == nrow(rings)) Inf else c(0, rings$upper)[above + 1]
}

#' The effective sample size. Its share of the sites depends on the dependence alone, so patches of a large map give it.
#' @param weights (list) Flat weights.
#' @noRd
check_effective_n <- function(sites, weights) {
  keep <- spread_patches(sites$points$coords, 24000)
  sample <- new_compact_weights(if (all(keep)) weights else subset_weights(weights, keep), NULL, TRUE)
  suppressWarnings(mean_test(sites$x[keep], sample)$effective.n) / mean(keep)
}

#' Which sites lie in some compact patches, spread over the map. Each is large, so that it loses few links at its edge.
#' @param coords (matrix) The sites.
#' @param size (count) About how many to take.
#' @noRd
spread_patches <- function(coords, size) {
  n <- nrow(coords)
  if (n <= size) return(rep(TRUE, n))
  side <- ceiling(sqrt(n / 1500))
  across <- coords[, min(2, ncol(coords))]
  strip <- integer(n)
  strip[order(coords[, 1], across)] <- ceiling(seq_len(n) / n * side)
  patch <- integer(n)
  patch[order(strip, across, coords[, 1])] <- ceiling(seq_len(n) / n * side^2)
  patch %in% spread_sample(side^2, ceiling(side^2 * size / n))
}
