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

#' Colour every site of a map
#' @param colours (character) The palette.
#' @param codes (integer) Each site's place in it.
#' @param background (count) The code of the points to draw first, under the others.
#' @noRd
fill_map <- function(map, colours, codes, background) {
  fills <- unname(colours)[codes]
  if (map$kind == "grid") {
    image <- grDevices::as.raster(matrix(fills, map$size[1], byrow = TRUE)[map$rows_from_top, , drop = FALSE])
    graphics::rasterImage(image, map$frame[1], map$frame[2], map$frame[3], map$frame[4], interpolate = FALSE)
  } else if (map$kind == "points") {
    turn <- order(codes != background)
    style <- if (map$n > 2000) list(pch = 15, col = fills[turn]) else list(pch = 21, bg = fills[turn], col = "grey40")
    do.call(graphics::points, c(list(map$centres[turn, , drop = FALSE], cex = point_size(map$n), lwd = 0.5), style))
  } else {
    fill_areas(map, fills)
  }
}

#' A point size that keeps a map of so many points legible
#' @param n (count) The points.
#' @noRd
point_size <- function(n) {
  min(1.4, max(0.3, 45 / sqrt(n)))
}

#' Fill polygons. Borders would hide the fill of many small ones, so those get their own colour.
#' @param fills (character) A colour for each area.
#' @noRd
fill_areas <- function(map, fills) {
  borders <- if (map$n > 2000) fills else rep("grey45", map$n)
  vertex_area <- rep(map$area, diff(c(0, which(is.na(map$x)))))
  holed <- unique(map$area[map$hole])
  is_holed <- vertex_area %in% holed
  for (at in split(which(is_holed), vertex_area[is_holed])) {
    area <- vertex_area[at[1]]
    at <- at[-length(at)]
    graphics::polypath(map$x[at], map$y[at], col = fills[area], border = borders[area], rule = "evenodd", lwd = 0.5)
  }
  plain <- map$area[!map$area %in% holed]
  graphics::polygon(map$x[!is_holed], map$y[!is_holed], col = fills[plain], border = borders[plain], lwd = 0.5)
}

#' A raster or grid weights, made ready to draw
#' @param geometry (raster or grid_weights) The grid.
#' @noRd
grid_map <- function(geometry) {
  size <- if (is_raster(geometry)) grid_size(geometry) else unlist(checked_grid(geometry)[1:2], use.names = FALSE)
  check_size(prod(size), "The map", "Crop or aggregate it")
  map <- list(kind = "grid", n = prod(size), size = size, frame = c(0, 0, rev(size)), rows_from_top = seq_len(size[1]))
  longlat <- FALSE
  if (inherits(geometry, "SpatRaster")) {
    map$frame <- as.vector(terra::ext(geometry))[c(1, 3, 2, 4)]
    longlat <- isTRUE(terra::is.lonlat(geometry, warn = FALSE))
  } else if (inherits(geometry, "stars")) {
    map$frame <- as.vector(sf::st_bbox(geometry))
    longlat <- isTRUE(sf::st_is_longlat(geometry))
    y <- stars::st_get_dimension_values(geometry, stars_axes(geometry)[2])
    map$rows_from_top <- order(y, decreasing = TRUE)
  }
  c(map, aspect = map_aspect(map$frame, longlat))
}
