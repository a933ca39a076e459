#' Neighbours within a band of distances
#'
#' Two points are neighbours if the distance between them is from `d1` to `d2`. ArcGIS and GeoDa call this a fixed
#' distance band, or a distance threshold.
#'
#' Distances are computed exactly as in [nbdists()] and, in the plane, as in [stats::dist()]. So if you take `d2` from
#' one of those, the pair of points that gave it is always linked. A band that would have more links than
#' `options(spautocor.max_links)` is refused before it is built.
#'
#' @inheritParams knearneigh
#' @param d1,d2 (number) The lower and upper bound, in the units of the coordinates, or in kilometres for lon/lat.
#'   A value from the units package is converted.
#' @param bounds (character) `"GE"` or `"GT"` for the lower bound, then `"LE"` or `"LT"` for the upper.
#' @param use_s2 (flag) `FALSE` puts lon/lat sf points on the ellipsoid rather than the sphere.
#' @param use_kd_tree,symtest,k,dwithin (flag or count) Accepted for spdep's sake; they change nothing.
#' @return A neighbour list, of class `nb`.
#' @concept distance threshold
#' @seealso [knearneigh()], [tolerance.nb()] for one direction, and [nb2listw()] to make weights.
#' @examples
#' nc <- nc_sids()
#' seats <- cbind(nc$east, nc$north)
#' widest <- max(unlist(nbdists(knn2nb(knearneigh(seats, k = 4)), seats)))
#' dnearneigh(seats, 0, widest)
#' @export
dnearneigh <- function(x, d1, d2, row.names = NULL, longlat = NULL, bounds = c("GE", "LE"), use_kd_tree = TRUE,
                       symtest = FALSE, use_s2 = TRUE, k = 200, dwithin = TRUE, groups = NULL) {
  points <- as_points(x, longlat)
  if (!check_flag(use_s2) && points$metric == "sphere") points$metric <- "ellipsoid"
  ids <- if (is.null(row.names)) points$ids %||% check_ids(NULL, points$n) else check_ids(row.names, points$n)
  ends <- check_band(d1, d2, points)
  groups <- check_groups(groups, points$n)
  graph <- graph_of_points(points, groups, function(points) band_graph(points, ends, bounds))
  if (points$metric == "planar") ends[2] <- min(ends[2], sqrt(sum(extents(points)^2) + .Machine$double.eps^0.25))
  attributes <- list(
    class = "nb", region.id = ids, call = match.call(), dnn = ends, bounds = bounds, nbtype = "distance", sym = TRUE,
    groups = groups
  )
  new_nb(graph, attributes, advice = "A larger `d2` may join them.")
}

#' The flat graph of a band
#' @param ends (numeric) The two bounds.
#' @noRd
band_graph <- function(points, ends, bounds = c("GE", "LE")) {
  if (!is.character(bounds) || length(bounds) != 2) refuse("bounds", "\"GE\" or \"GT\", then \"LE\" or \"LT\"", bounds)
  with_lower <- check_choice(bounds[[1]], c("GE", "GT")) == "GE"
  with_upper <- check_choice(bounds[[2]], c("LE", "LT")) == "LE"
  band <- list(lower = ends[[1]], upper = ends[[2]], with_lower = with_lower, with_upper = with_upper)
  core_run(wrap__band_graph, points, band, max_links())
}
