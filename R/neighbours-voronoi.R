#' Voronoi cells (Thiessen polygons)
#'
#' A point's cell is the part of the window that is nearer to it than to any other point. The cells come in the order of
#' the points.
#'
#' Neighbouring cells share their corners exactly, so [poly2nb()] joins them. A corner where four or more cells meet, as
#' on a grid, can differ between them by rounding. That matters only for a map that has no CRS and spans over ten
#' million units; give `poly2nb()` a larger `snap` there.
#'
#' @inheritParams tri2nb
#' @param window (numeric, matrix, sf, sfc or NULL) `c(xmin, ymin, xmax, ymax)` as from `sf::st_bbox()`, a
#'   two-column matrix of a polygon's corners, or polygons. The default is the points' bounding box, widened by 5%
#'   of its longer side. Only a polygon window needs the sf package.
#' @return An `sfc` of polygons with the CRS of `coords`. A cell that misses the window is empty.
#' @seealso [tri2nb()]
#' @examples
#' nc <- nc_sids()
#' cells <- voronoi_cells(cbind(nc$east, nc$north))
#' plot(poly2nb(cells), cells)
#' @export
voronoi_cells <- function(coords, window = NULL) {
  points <- as_plane_points(coords)
  margin <- max(extents(points), if (points$n == 1) 1) * 0.05
  region <- as_window(window %||% (bounding_box(points$coords) + c(-1, -1, 1, 1) * margin))
  frame <- bounding_box(cbind(region$x, region$y))
  names(frame) <- c("xmin", "ymin", "xmax", "ymax")
  rings <- core_run(wrap__voronoi_rings, points, as.list(frame), ids = points$ids)
  crs <- if (is_features(coords)) attr(sf_geometry(coords), "crs")
  cells <- new_polygons(rings, frame, crs)
  if (region$is_box) cells else clip_cells(cells, window, region)
}

#' An sf geometry column, made without sf
#' @param rings (list) For each polygon the x and then the y of its ring, or NULL.
#' @param frame (numeric) The bounding box, with sf's names.
#' @param crs (crs or NULL) The CRS.
#' @noRd
new_polygons <- function(rings, frame, crs) {
  crs <- crs %||% structure(list(input = NA_character_, wkt = NA_character_), class = "crs")
  polygon <- function(ring) {
    `class<-`(if (is.null(ring)) list() else list(matrix(ring, ncol = 2)), c("XY", "POLYGON", "sfg"))
  }
  structure(
    lapply(rings, polygon),
    class = c("sfc_POLYGON", "sfc"), precision = 0, crs = crs, n_empty = sum(lengths(rings) == 0),
    bbox = structure(frame, class = "bbox")
  )
}

#' Cut cells to a polygon, keeping one geometry for each point
#' @param cells (sfc) The cells in the window's bounding box.
#' @param region (list) From `as_window()`.
#' @noRd
clip_cells <- function(cells, window, region) {
  need_package("sf", "to cut cells to a polygon")
  rethrow(kind = "geometry", context = "The cells cannot be cut to `window`", {
    shape <- if (is_areal(window)) sf::st_as_sf(window) else sf::st_sfc(sf::st_polygon(list(cbind(region$x, region$y))))
    pieces <- sf::st_intersection(sf::st_set_crs(cells, NA), sf::st_union(sf::st_set_crs(sf::st_geometry(shape), NA)))
    clipped <- rep(list(sf::st_polygon()), length(cells))
    has_area <- sf::st_area(pieces) > 0
    clipped[attr(pieces, "idx")[has_area, 1]] <- pieces[has_area]
    sf::st_sfc(clipped, crs = sf::st_crs(cells))
  })
}
