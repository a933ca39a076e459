# The one way in for coordinates and polygons.

#' Take in points
#' @param x (matrix, data frame, sf, sfc or sp) The points.
#' @param longlat (flag or NULL) TRUE for the ellipsoid, FALSE for the plane, NULL to follow the object's CRS.
#' @param name (string) The argument.
#' @param centroids (flag) Whether polygons may stand as their centroids.
#' @param gaps (flag) Whether the caller deals with missing coordinates.
#' @return `list(coords, dimension, metric)` as the core takes it, with `n`, any `ids`, and the `metres` in a unit
#'   of distance, which is NA where that is unknown.
#' @noRd
as_points <- function(x, longlat = NULL, name = "x", centroids = FALSE, gaps = FALSE) {
  if (missing(x)) refuse(name, "points")
  crs <- read_crs(x)
  metric <- if (is.null(longlat)) metric_of(x, crs) else if (check_flag(longlat)) "ellipsoid" else "planar"
  coords <- if (centroids && is_areal(x)) area_centres(x, name) else coordinate_matrix(x, name)
  if (metric != "planar" && !is.matrix(x) && is_geometry(x)) coords <- coords[, 1:2, drop = FALSE]
  if (nrow(coords) == 0) abort("geometry", "`", name, "` has no points.")
  points <- new_points(coords, metric, geometry_ids(x), crs$metres)
  if (!gaps) core(wrap__check_points, points, ids = points$ids)
  points
}

#' Points as the core takes them
#' @param coords (matrix) Doubles, a row for each point.
#' @param metric (string) "planar", "sphere" or "ellipsoid".
#' @param ids (vector or NULL) The ids.
#' @param metres (number) The metres in a planar unit. Distances on the globe are in kilometres.
#' @noRd
new_points <- function(coords, metric = "planar", ids = NULL, metres = NA_real_) {
  list(
    coords = coords, dimension = ncol(coords), metric = metric, n = nrow(coords), ids = ids,
    metres = if (metric == "planar") metres else 1000
  )
}

#' Some of the points
#' @param points (list) From `as_points()`.
#' @param rows (integer) Those to keep.
#' @noRd
subset_points <- function(points, rows) {
  new_points(points$coords[rows, , drop = FALSE], points$metric, points$ids[rows], points$metres)
}

#' The coordinates of points, with longitudes that have no jump within the map, wherever 180 degrees falls
#' @param points (list) From `as_points()`.
#' @noRd
continuous_coordinates <- function(points) {
  coords <- points$coords
  if (points$metric == "planar" || diff(range(coords[, 1])) <= 180) return(coords)
  around <- sort(coords[, 1] %% 360)
  widest_gap <- which.max(diff(c(around, around[1] + 360)))
  west <- around[widest_gap %% length(around) + 1]
  coords[, 1] <- coords[, 1] %% 360
  coords[, 1] <- coords[, 1] + 360 * (coords[, 1] < west) - 360 * (west >= 180)
  coords
}

#' Take in points for a method of the plane
#' @noRd
as_plane_points <- function(x, name = "coords", centroids = FALSE) {
  points <- as_points(x, NULL, name, centroids)
  if (points$dimension < 2) abort("geometry", "`", name, "` needs two columns, x and y.")
  if (points$metric != "planar") {
    warn("longlat", "`", name, "` is in lon/lat, but is treated as planar. Project it with sf::st_transform().")
  }
  metres <- if (points$metric == "planar") points$metres else NA_real_
  new_points(points$coords[, 1:2, drop = FALSE], "planar", points$ids, metres)
}

#' The coordinates of points, as doubles
#' @noRd
coordinate_matrix <- function(x, name) {
  if (inherits(x, c("sf", "sfc"))) return(sf_coordinates(sf_geometry(x, name), geometry_ids(x)))
  coords <- if (inherits(x, c("SpatialPoints", "SpatialGrid"))) sp::coordinates(x) else x
  if (is.data.frame(coords)) coords <- rethrow(as.matrix(coords), "geometry", paste0("`", name, "` is damaged"))
  if (!is.matrix(coords) || !is.numeric(coords)) {
    refuse(name, "points: a numeric matrix or data frame with a column for each coordinate, or sf or sp points", x)
  }
  if (!is.double(coords)) storage.mode(coords) <- "double"
  unclass(coords)
}

#' The coordinates of sf points, without any measure
#' @param geometry (sfc) The points.
#' @param ids (vector or NULL) Their ids.
#' @noRd
sf_coordinates <- function(geometry, ids) {
  has_height <- length(geometry) > 0 && inherits(.subset2(geometry, 1), c("XYZ", "XYZM"))
  axes <- c("X", "Y", if (has_height) "Z")
  values <- core(wrap__point_coordinates, geometry, length(axes), ids = ids)
  matrix(values, ncol = length(axes), dimnames = list(seq_along(geometry), axes))
}

#' The geometry column of an sf object
#' @noRd
sf_geometry <- function(x, name = "x") {
  column <- attr(x, "sf_column")
  geometry <- if (inherits(x, "sfc")) x else if (is.list(x) && is_string(column)) .subset2(x, column)
  if (!inherits(geometry, "sfc") || !is.list(geometry)) {
    abort("geometry", "`", name, "` has lost its geometry column. Load sf before you subset an sf object.")
  }
  geometry
}

#' Whether an object is from sf or sp
#' @param x (any) What to look at.
#' @noRd
is_geometry <- function(x) {
  inherits(x, c("sf", "sfc", "Spatial"))
}

#' Whether an object holds polygons
#' @noRd
is_areal <- function(x) {
  if (!inherits(x, c("sf", "sfc"))) return(inherits(x, "SpatialPolygons"))
  geometry <- sf_geometry(x)
  length(geometry) > 0 && inherits(.subset2(geometry, 1), c("POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION"))
}

#' The row names of an sf or sp object
#' @noRd
geometry_ids <- function(x) {
  if (inherits(x, c("sf", "SpatialPoints", "SpatialPolygons"))) row.names(x)
}

#' Take in polygons
#' @return A list with an sf or sp geometry for each area.
#' @noRd
as_areas <- function(x, name) {
  if (missing(x) || !inherits(x, c("sf", "sfc", "SpatialPolygons"))) refuse(name, "sf or sp polygons", x)
  areas <- if (inherits(x, "SpatialPolygons")) x@polygons else sf_geometry(x, name)
  if (length(areas) == 0) abort("geometry", "`", name, "` has no polygons.")
  areas
}

#' The rings of polygons, ready to draw, and their `centres`
#' @noRd
area_outline <- function(x, name) {
  outline <- core(wrap__outline, as_areas(x, name), ids = geometry_ids(x))
  outline$centres <- matrix(outline$centres, ncol = 2, dimnames = list(NULL, c("X", "Y")))
  outline
}

#' The centroid of the largest ring of each area
#' @noRd
area_centres <- function(x, name) {
  area_outline(x, name)$centres
}

#' The sides of the bounding box
#' @noRd
extents <- function(points) {
  vapply(seq_len(points$dimension), function(axis) {
    values <- points$coords[(axis - 1) * points$n + seq_len(points$n)]
    max(values) - min(values)
  }, 0)
}

#' Left, bottom, right and top
#' @param coords (matrix) Two columns, perhaps with NA.
#' @noRd
bounding_box <- function(coords) {
  c(rbind(range(coords[, 1], na.rm = TRUE), range(coords[, 2], na.rm = TRUE)))
}
