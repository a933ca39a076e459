#' Hot spots at one spatial scale (local GS)
#'
#' A variant of the Getis-Ord Gi* for data in which processes at several scales overlap. It looks only at pairs of
#' sites whose distance lies in a band. For each site, it sums the values of such pairs among the sites that are within
#' the band of it, and compares that sum with all such pairs on the map. A pair is weighted by the product of the
#' site's weights to its two members.
#'
#' The published variance is derived for binary weights. With other weights, use the scores to rank the sites, and not
#' as normal deviates.
#'
#' @param x (sf or Spatial) Points or polygons, with the variable as a column. Polygons stand as their centroids.
#' @param listw (weights) Spatial weights. A neighbour counts only if it also lies within the band.
#' @param dmin,dmax (number or units) The ends of the band, which both belong to it. Plain numbers are in the unit of
#'   the coordinates, or in kilometres for longitude and latitude.
#' @param attr (string) The name of the column to test.
#' @param longlat (flag or NULL) Whether the coordinates are longitude and latitude. `NULL` reads that from the CRS.
#' @return A z-score for each site: positive for a hot spot, negative for a cold spot, and `NA` where the site has no
#'   pair around it.
#' @references Westerholt, Resch and Zipf (2015), International Journal of Geographical Information Science 29, 868-887.
#' @seealso [localG()], [local_clusters()].
#' @concept hot spot analysis
#' @concept multiscale
#' @examples
#' if (requireNamespace("sf", quietly = TRUE)) {
#'   set.seed(1)
#'   sites <- data.frame(east = runif(300), north = runif(300))
#'   sites$value <- rnorm(300) + 2 * (sites$east < 0.3 & sites$north < 0.3)
#'   sites <- sf::st_as_sf(sites, coords = c("east", "north"))
#'   listw <- nb2listw(dnearneigh(sites, 0, 0.15), style = "B")
#'   summary(localGS(sites, listw, 0.05, 0.15, "value"))
#' }
#' @export
localGS <- function(x, listw, dmin, dmax, attr, longlat = NULL) {
  if (missing(x) || !inherits(x, c("sf", "Spatial"))) refuse("x", "an sf or sp layer", x)
  column <- check_string(attr)
  if (!column %in% names(x)) refuse("attr", paste("one of the columns", enumerate(names(x))), attr)
  # A layer that has a CRS knows how its distances are measured.
  if (!is.null(longlat) && check_flag(longlat) == is_longlat(x)) longlat <- NULL
  points <- as_points(whole_centroids(x), longlat, "x", centroids = TRUE)
  lower <- check_number(as_distance(dmin, points$metres), 0, name = "dmin")
  upper <- check_number(as_distance(dmax, points$metres), lower, open = TRUE, name = "dmax")
  sites <- as_sites(x[[column]], listw, TRUE, name = paste0("x$", column))
  band <- band_graph(points, c(lower, upper))
  pairs <- length(band$targets) / 2
  if (pairs < 2) abort("argument", "Fewer than two pairs of sites lie between `dmin` and `dmax`. Widen the band.")
  scores <- standardise(unname(sites$x), paste0("x$", column))
  if (scores$constant) return(rep(NA_real_, points$n))
  # Each site's value enters as many pairs as it has sites in its band.
  counts <- degrees(band)
  centred <- scores$z - sum(counts * scores$z) / sum(counts)
  around <- lag_values(with_values(band, NULL), centred)
  pair_variance <- sum(centred * (counts * centred + around)) / pairs
  sums <- core_run(wrap__local_pair_sums, sites$weights, band, centred)
  deviate(sums$value, pair_variance * sums$weight * (pairs - sums$weight) / (pairs - 1), abs(sums$weight))
}

#' sf polygons as the centroids of all their parts, which is what spdep measures between; other layers as they are
#' @param x (sf or sp) The layer.
#' @noRd
whole_centroids <- function(x) {
  if (!inherits(x, "sf") || !is_areal(x)) return(x)
  need_package("sf", "for the centroids of polygons")
  rethrow(sf::st_centroid(sf_geometry(x)), "geometry", "The centroids of `x` cannot be found")
}
