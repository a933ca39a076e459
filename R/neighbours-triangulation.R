#' Neighbours by Delaunay triangulation
#'
#' Two points are neighbours if they are corners of one Delaunay triangle, which is to say that their Voronoi cells
#' touch. Two points at the same place are refused.
#'
#' The arithmetic is exact, so regular grids and large coordinates are safe. Points on one straight line are joined in a
#' chain. A link that would pass through a third point is left out. On a grid that follows the axes, each cell gets the
#' diagonal from top left to bottom right.
#'
#' @param coords (matrix, data frame, sf, sfc or sp) Points in the plane.
#' @param row.names (vector or NULL) The region ids.
#' @inheritParams knearneigh
#' @return A neighbour list, of class `nb`.
#' @seealso [gabrielneigh()] for graphs without the long links round the edge, and [voronoi_cells()].
#' @examples
#' nc <- nc_sids()
#' tri2nb(cbind(nc$east, nc$north))
#' @export
tri2nb <- function(coords, row.names = NULL, groups = NULL) {
  points <- as_plane_points(coords)
  if (points$n < 3) abort("geometry", "A triangulation needs at least 3 points, but `coords` has ", points$n, ".")
  ids <- check_ids(row.names, points$n)
  groups <- check_groups(groups, points$n)
  points$ids <- ids
  graph <- graph_of_points(points, groups, function(points) core_run(wrap__delaunay_graph, points, ids = points$ids))
  new_nb(graph, list(class = "nb", sym = TRUE, region.id = ids, tri = TRUE, call = match.call(), groups = groups))
}
