# Geometry made ready to draw, without sf.

#' Take in geometry to draw
#' @param geometry (points, polygons, grid_weights or raster) The sites.
#' @param name (string) The argument.
#' @param n (count or NULL) The number of sites, where a matrix with so many cells may stand for a grid.
#' @param unwrap (flag) Whether to move longitudes by 360 degrees, so that the date line does not split the map.
#' @return The `kind` ("areas", "points" or "grid"), `n`, the `frame`, the `aspect` ratio, `longlat`, and what that
#'   kind needs.
#' @noRd
as_map <- function(geometry, name = "geometry", n = NULL, unwrap = TRUE) {
  if (missing(geometry)) refuse(name, "points, polygons, a raster or grid_weights()")
  if (is_grid_geometry(geometry, n)) return(grid_map(geometry))
  if (is_areal(geometry)) {
    map <- c(area_outline(geometry, name), kind = "areas")
  } else {
    coords <- as_points(geometry, FALSE, name)$coords
    if (ncol(coords) < 2) abort("geometry", "`", name, "` needs two columns, x and y.")
    map <- list(centres = coords[, 1:2, drop = FALSE], kind = "points")
  }
  if (!any(is.finite(map$centres))) abort("geometry", "`", name, "` is empty, so there is nothing to draw.")
  framed_map(map, is_longlat(geometry), unwrap)
}

#' Whether geometry is a grid. A matrix of coordinates has a row for each site, and a grid has a cell.
#' @noRd
is_grid_geometry <- function(geometry, n) {
  if (is_raster(geometry) || inherits(geometry, "grid_weights")) return(TRUE)
  is.matrix(geometry) && !is.null(n) && (length(geometry) == n || (nrow(geometry) != n && ncol(geometry) > 3))
}

#' Areas or points, with their number, frame and aspect
#' @param map (list) The `centres` and, for areas, the vertices `x` and `y`.
#' @param longlat (flag) Whether they are degrees.
#' @noRd
framed_map <- function(map, longlat, unwrap = TRUE) {
  if (longlat && unwrap && straddles_date_line(map[["x"]] %||% map$centres[, 1])) {
    map$centres[, 1] <- map$centres[, 1] %% 360
    if (map$kind == "areas") map$x <- map$x %% 360
  }
  map$n <- nrow(map$centres)
  map$frame <- bounding_box(if (map$kind == "areas") cbind(map$x, map$y) else map$centres)
  map$aspect <- map_aspect(map$frame, longlat)
  map$longlat <- longlat
  map
}

#' Whether longitudes gather round 180 degrees, as those of Fiji or Alaska do
#' @param x (numeric) The longitudes, perhaps with NA.
#' @noRd
straddles_date_line <- function(x) {
  span <- function(x) diff(range(x, na.rm = TRUE))
  span(x) > 180 && span(x %% 360) < min(span(x) - 1, 240)
}

#' The ratio of y units to x units that keeps shapes true
#' @param frame (numeric) Left, bottom, right and top.
#' @param longlat (flag) Whether they are degrees.
#' @noRd
map_aspect <- function(frame, longlat) {
  if (longlat) 1 / cospi(min(abs(mean(frame[c(2, 4)])), 80) / 180) else 1
}

#' The width and height of a map, in units of x
#' @param map (list) From `as_map()`.
#' @noRd
map_sides <- function(map) {
  (map$frame[3:4] - map$frame[1:2]) * c(1, map$aspect)
}

#' The area of each vertex of a map's polygons, the NA after each ring included
#' @noRd
vertex_areas <- function(map) {
  rep(map$area, diff(c(0, which(is.na(map$x)))))
}

#' Whether each area is so small on the page that a border would hide its colour
#' @noRd
small_areas <- function(map) {
  if (is_crowded(map)) return(rep(TRUE, map$n))
  x <- map$x - map$frame[1]
  y <- (map$y - map$frame[2]) * map$aspect
  ring <- cumsum(is.na(x)) + !is.na(x)
  rings <- abs(rowsum(x * c(y[-1], NA) - c(x[-1], NA) * y, ring, na.rm = TRUE)) / 2
  largest <- tapply(rings, factor(map$area, seq_len(map$n)), max, default = 0)
  as.vector(sqrt(largest) < 0.012 * max(map_sides(map)))
}

#' Whether a map's sites are too many for borders, or are the cells of a raster
#' @noRd
is_crowded <- function(map) {
  map$n > 2000 || isTRUE(map$cells)
}

#' The centre of each site, as two columns
#' @noRd
map_centres <- function(map) {
  if (map$kind != "grid") return(map$centres)
  place <- grid_places(map)
  cbind(map$columns$centre[place$column], map$rows$centre[place$row])
}
