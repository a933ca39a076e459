#' Test a point pattern for complete spatial randomness (CSR)
#'
#' Compares the mean distance from each point to its nearest neighbour with that of as many uniform points in the
#' same window. The simulation carries the edge effect, so no correction is needed.
#'
#' The result depends on the window. Points that are random within a lake or a county look clustered within the
#' rectangle round it, so give the study area as `window` unless it is a rectangle. If no window is given and the
#' points leave the corners of their bounding box plainly empty, there is a warning.
#'
#' @param coords (matrix, data frame, sf, sfc or sp) Points in the plane.
#' @param window (numeric, matrix, sf, sfc or NULL) Where points could have been: `c(xmin, ymin, xmax, ymax)`, a
#'   two-column matrix of a polygon's corners, or polygons that do not overlap. The default is an unknown upright
#'   rectangle: each simulated pattern is fitted to the points' bounding box.
#' @param nsim (count) The number of simulated patterns.
#' @param alternative (string) `"two.sided"`, `"less"` (clustered) or `"greater"` (regular).
#' @return An `htest` of class `mc.sim`. Its `estimate` has the simulated mean, and the ratio of the observed mean
#'   to it, which is below one for a clustered pattern.
#' @references Clark and Evans (1954), Ecology 35, 445-453.
#' @seealso [knearneigh()] for the nearest neighbours themselves.
#' @concept Clark-Evans
#' @concept average nearest neighbor
#' @concept point pattern analysis
#' @examples
#' trees <- cbind(runif(100), runif(100))
#' csr_test(trees, window = c(0, 0, 1, 1), nsim = 199)
#' @export
csr_test <- function(coords, window = NULL, nsim = 999, alternative = "two.sided") {
  alternative <- check_alternative(alternative)
  points <- as_plane_points(coords)
  if (points$n < 3) abort("geometry", "The test needs at least 3 points, but `coords` has ", points$n, ".")
  nsim <- check_nsim(nsim)
  region <- as_window(window %||% bounding_box(points$coords))
  if (is.null(window)) check_box_filled(points$coords)
  key <- new_key()
  part_of <- function(range) list(points, region, is.null(window), stream_draws(key, range))
  simulated <- join_draws(on_workers("simulate_patterns", nsim, part_of))[, 1]
  observed <- simulated[nsim + 1]
  expected <- mean(simulated[seq_len(nsim)])
  structure(
    list(
      statistic = c(`mean nearest-neighbour distance` = observed), parameter = c(simulations = nsim),
      p.value = exact_p(simulated, alternative), alternative = alternative,
      estimate = c(Expectation = expected, Ratio = observed / expected),
      method = "Monte-Carlo test of complete spatial randomness", data.name = label(substitute(coords)), res = simulated
    ),
    class = c("htest", "mc.sim")
  )
}

#' Warn where points leave more of their bounding box empty than uniform points would
#'
#' The share of a rectangle outside the convex hull of n uniform points has a mean of about `8 log(n) / (3 n)`, and a
#' standard deviation that grows as `sqrt(log(n)) / n` (Renyi and Sulanke 1963).
#' @param coords (matrix) The points.
#' @noRd
check_box_filled <- function(coords) {
  n <- nrow(coords)
  unit <- apply(coords, 2, function(values) (values - min(values)) / diff(range(values)))
  hull <- unit[grDevices::chull(unit), , drop = FALSE]
  following <- hull[c(seq_len(nrow(hull))[-1], 1), , drop = FALSE]
  covered <- abs(sum(hull[, 1] * following[, 2] - hull[, 2] * following[, 1])) / 2
  if (n * (1 - covered) > 8 / 3 * log(n) - 3 + 4 * sqrt(log(n))) {
    warn(
      "window", "The points span only ", floor(100 * covered), "% of their bounding box, which is the default ",
      "window. If they could not have lain in the rest of it, the test will find clustering that is not there. ",
      "Give the study area as `window`."
    )
  }
}

#' The patterns of one worker
#' @param points,region (list) From `as_points()` and `as_window()`.
#' @param stretch (flag) Whether to fit each pattern to the bounding box.
#' @param draws (list) From `stream_draws()`.
#' @noRd
simulate_patterns <- function(points, region, stretch, draws) {
  core_run(wrap__simulate_patterns, points, region, stretch, draws, ids = points$ids)
}
