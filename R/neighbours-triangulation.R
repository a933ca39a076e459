#' Neighbours by Delaunay triangulation
#'
#' The geometric predicates are exact, so grids and far origins are safe. Collinear points are joined in a chain. An
#' edge that passes through a third point, as far as rounding can tell, is left out. Repeated points are refused.
#' On a grid along the axes, each cell gets the diagonal from top left to bottom right.
#'
#' @param coords (matrix, data frame, sf, sfc or sp) Points in the plane.
#' @param row.names (vector or NULL) The region ids.
#' @return An `nb`.
#' @examples
#' nc <- nc_sids()
#' tri2nb(cbind(nc$east, nc$north))
#' @export
tri2nb <- function(coords, row.names = NULL) {
  points <- as_plane_points(coords)
  if (points$n < 3) abort("geometry", "A triangulation needs at least 3 points, but `coords` has ", points$n, ".")
  ids <- check_ids(row.names, points$n)
  graph <- core_run(wrap__delaunay_graph, points, ids = ids)
  new_nb(graph, list(class = "nb", sym = TRUE, region.id = ids, tri = TRUE, call = match.call()))
}
