# The one way in for polygons.

area_types <- c(
  "POLYGON", "MULTIPOLYGON", "GEOMETRYCOLLECTION",
  "CURVEPOLYGON", "MULTISURFACE", "POLYHEDRALSURFACE", "TIN", "TRIANGLE"
)

#' Whether an object holds polygons
#' @param x (any) What to look at.
#' @noRd
is_areal <- function(x) {
  if (inherits(x, "SpatVector")) return(terra::geomtype(x) == "polygons")
  if (!inherits(x, c("sf", "sfc"))) return(inherits(x, "SpatialPolygons"))
  geometry <- sf_geometry(x)
  length(geometry) > 0 && inherits(.subset2(geometry, 1), area_types)
}

#' Take in polygons
#' @return A list with an sf or sp geometry for each area.
#' @noRd
as_areas <- function(x, name) {
  if (!missing(x) && is_raster(x)) {
    abort("geometry", "`", name, "` is a raster or a stars object, not polygons. For cells, use grid_weights().")
  }
  if (missing(x) || !(is_features(x) || inherits(x, "SpatialPolygons"))) refuse(name, "sf, terra or sp polygons", x)
  areas <- if (inherits(x, "SpatialPolygons")) x@polygons else sf_geometry(x, name)
  if (length(areas) == 0) abort("geometry", "`", name, "` has no polygons.")
  areas
}

#' The rings of polygons, ready to draw, and the `centres` of each area's largest part
#' @param x,name (any, string) The argument, and its name.
#' @param longlat (flag) Whether rings may cross the date line.
#' @noRd
area_outline <- function(x, name, longlat = is_longlat(x)) {
  outline <- core(wrap__outline, as_areas(x, name), longlat, ids = geometry_ids(x))
  outline$hole <- outline$hole == 1L
  outline$centres <- matrix(outline$centres, ncol = 2, dimnames = list(NULL, c("X", "Y")))
  outline
}
