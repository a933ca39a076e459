#' Neighbours of polygons that touch
#'
#' Only the coordinates are used, so invalid and lon/lat polygons work, and an empty geometry is an island. The time
#' grows with the vertices, and with the pairs of boundary stretches whose bounding boxes overlap: thousands of long,
#' slanting strips side by side are slow.
#'
#' @param pl (sf, sfc or SpatialPolygons) The polygons.
#' @param row.names (vector or NULL) The region ids; by default the row names of `pl`.
#' @param snap (number or NULL) Points at most this far apart count as one. The default is spdep's: 0.01 in a metric
#'   CRS, 10 mm in other units of length, 9e-8 degrees for lon/lat, and about 1.5e-8 for sp objects or with no CRS.
#' @param queen (flag) `TRUE`: one shared point is enough. `FALSE` (rook): it takes two shared vertices or, with
#'   `edges`, a shared length above `snap`.
#' @param useC (flag) Accepted for spdep's sake; it changes nothing.
#' @param foundInBox (list or NULL) For each area but the last, the later rows that may be its neighbours. The search
#'   is indexed without it, so it serves only to rule pairs out.
#' @param edges (flag) Let boundaries meet anywhere, and not only at a vertex of both. Use it for parcels, brick
#'   patterns, and maps joined from several sources.
#' @return An `nb`.
#' @examples
#' nc <- nc_sids()
#' poly2nb(nc, row.names = nc$name)
#' poly2nb(nc, queen = FALSE, edges = TRUE)
#' @export
poly2nb <- function(pl, row.names = NULL, snap = NULL, queen = TRUE, useC = TRUE, foundInBox = NULL, edges = FALSE) {
  areas <- as_areas(pl, "pl")
  ids <- if (is.null(row.names)) geometry_ids(pl) %||% check_ids(NULL, length(areas)) else row.names
  if (!is.null(row.names)) check_ids(ids, length(areas))
  snap <- check_snap(snap, pl)
  graph <- contiguity_graph(areas, snap, queen, edges, ids)
  if (!is.null(foundInBox)) {
    graph <- core_run(wrap__combine_graphs, graph, candidate_graph(foundInBox, ids), "intersect")
  }
  advice <- "If that is unexpected, try a larger `snap` or `edges = TRUE`."
  warn_of_islands(graph, ids, advice)
  attributes <- list(
    class = "nb", region.id = ids, call = match.call(), type = if (queen) "queen" else "rook", snap = snap, sym = TRUE
  )
  new_nb(graph, attributes, advice = advice)
}

#' The flat graph of touching areas
#' @param areas (list) From `as_areas()`.
#' @param ids (vector or NULL) The region ids.
#' @noRd
contiguity_graph <- function(areas, snap, queen, edges, ids) {
  core_run(wrap__contiguity_graph, areas, snap, check_flag(queen), check_flag(edges), max_links(), ids = ids)
}

#' The symmetric graph of spdep's list of candidates
#' @noRd
candidate_graph <- function(foundInBox, ids) {
  if (!is.list(foundInBox) || length(foundInBox) != length(ids) - 1) {
    refuse("foundInBox", paste("a list of", length(ids) - 1, "integer vectors"), foundInBox)
  }
  core_run(wrap__symmetrise_graph, core(wrap__flatten_nb, c(foundInBox, list(0L)), ids = ids), ids = ids)
}
