# Geometry made ready to draw, without sf.

#' Take in geometry to draw
#' @param geometry (points, polygons, grid_weights or raster) The sites.
#' @param name (string) The argument.
#' @return The `kind` ("areas", "points" or "grid"), `n`, the `frame`, the `aspect` ratio, and what that kind needs.
#' @noRd
as_map <- function(geometry, name = "geometry") {
  if (missing(geometry)) refuse(name, "points, polygons, a raster or grid_weights()")
  if (is_raster(geometry) || inherits(geometry, "grid_weights")) return(grid_map(geometry))
  if (is_areal(geometry)) {
    map <- c(area_outline(geometry, name), kind = "areas")
    corners <- cbind(map$x, map$y)
  } else {
    corners <- as_points(geometry, FALSE, name)$coords
    if (ncol(corners) < 2) abort("geometry", "`", name, "` needs two columns, x and y.")
    map <- list(centres = corners[, 1:2, drop = FALSE], kind = "points")
  }
  if (!any(is.finite(corners))) abort("geometry", "`", name, "` is empty, so there is nothing to draw.")
  frame <- bounding_box(corners)
  c(map, list(n = nrow(map$centres), frame = frame, aspect = map_aspect(frame, is_longlat(geometry))))
}

#' The ratio of y units to x units that keeps shapes true
#' @param frame (numeric) Left, bottom, right and top.
#' @param longlat (flag) Whether they are degrees.
#' @noRd
map_aspect <- function(frame, longlat) {
  if (longlat) 1 / cospi(min(abs(mean(frame[c(2, 4)])), 80) / 180) else 1
}

#' Start a plot of a map
#' @param map (list) From `as_map()`.
#' @param xlim,ylim (numeric or NULL) The limits.
#' @noRd
open_map <- function(map, xlim = NULL, ylim = NULL) {
  graphics::plot.new()
  graphics::plot.window(xlim %||% map$frame[c(1, 3)], ylim %||% map$frame[c(2, 4)], asp = map$aspect)
}

#' Run drawing code, whose errors come from the user's graphical parameters
#' @param code (any) The code.
#' @noRd
drawing <- function(code) {
  rethrow(code, "plot", "The plot cannot be drawn")
}
