# The one way in for points.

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
  coords <- if (centroids && is_areal(x)) {
    area_outline(x, name, metric != "planar")$centres
  } else {
    coordinate_matrix(x, name)
  }
  if (metric != "planar" && is_geometry(x)) coords <- coords[, 1:2, drop = FALSE]
  if (nrow(coords) == 0) abort("geometry", "`", name, "` has no points.")
  metres <- attr(coords, "metres")
  if (!is.null(metres)) attr(coords, "metres") <- NULL
  points <- new_points(coords, metric, geometry_ids(x), metres %||% crs$metres)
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

#' The coordinates of points, as doubles; those that came with a unit have its `metres` as an attribute
#' @param x,name (any, string) The argument, and its name.
#' @noRd
coordinate_matrix <- function(x, name) {
  if (is_features(x)) return(sf_coordinates(sf_geometry(x, name), geometry_ids(x)))
  check_not_raster(x, name)
  if (is.data.frame(x)) return(table_coordinates(x, name))
  coords <- if (inherits(x, c("SpatialPoints", "SpatialGrid"))) sp::coordinates(x) else plain_numbers(x)
  if (is.matrix(coords) && is.character(coords)) return(table_coordinates(as.data.frame(coords), name))
  if (!is.matrix(coords) || !is.numeric(coords)) {
    refuse(name, "points: a numeric matrix or data frame with a column for each coordinate, or sf or sp points", x)
  }
  if (inherits(coords, "units")) return(structure(units::drop_units(coords), metres = unit_length(coords)))
  storage.mode(coords) <- "double"
  unclass(coords)
}

#' Refuse a raster where points are needed, and say how to get them
#' @param x,name (any, string) The argument, and its name.
#' @noRd
check_not_raster <- function(x, name) {
  if (!is_raster(x)) return(invisible())
  convert <- if (inherits(x, "stars")) "sf::st_as_sf(x, as_points = TRUE)" else "terra::as.points(x)"
  abort(
    "geometry", "`", name, "` is a raster or a stars object, but points are needed here. Make them with ", convert,
    ", or use grid_weights() for the neighbours of cells."
  )
}

#' The coordinates of sf points, without any measure
#' @param geometry (sfc) The points.
#' @param ids (vector or NULL) Their ids.
#' @noRd
sf_coordinates <- function(geometry, ids) {
  has_height <- length(geometry) > 0 && inherits(.subset2(geometry, 1), c("XYZ", "XYZM"))
  axes <- c("X", "Y", if (has_height) "Z")
  values <- core(wrap__point_coordinates, geometry, length(axes), ids = ids)
  matrix(values, ncol = length(axes), dimnames = list(NULL, axes))
}

#' The geometry column of simple features
#' @param x,name (sf, sfc or SpatVector; string) The argument, and its name.
#' @noRd
sf_geometry <- function(x, name = "x") {
  if (inherits(x, "SpatVector")) {
    need_package("sf", "to read a SpatVector")
    x <- rethrow(sf::st_as_sf(x), "geometry", paste0("`", name, "` cannot be read"))
  }
  column <- attr(x, "sf_column")
  geometry <- if (inherits(x, "sfc")) x else if (is.list(x) && is_string(column)) .subset2(x, column)
  if (!inherits(geometry, "sfc") || !is.list(geometry)) {
    abort("geometry", "`", name, "` has lost its geometry column. Load sf before you subset an sf object.")
  }
  geometry
}

#' Whether an object holds simple features, which `sf_geometry()` gives
#' @param x (any) What to look at.
#' @noRd
is_features <- function(x) {
  inherits(x, c("sf", "sfc", "SpatVector"))
}

#' Whether an object is geometry from sf, terra or sp
#' @param x (any) What to look at.
#' @noRd
is_geometry <- function(x) {
  is_features(x) || inherits(x, "Spatial")
}

#' The row names of an sf or sp object
#' @noRd
geometry_ids <- function(x) {
  if (inherits(x, c("sf", "SpatialPoints", "SpatialPolygons"))) row.names(x)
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
