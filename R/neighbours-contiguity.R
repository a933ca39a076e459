#' Queen and rook contiguity: neighbours of polygons that touch
#'
#' Two polygons are neighbours if their boundaries share a point (queen contiguity) or an edge (rook contiguity). Only
#' the coordinates are used, so invalid polygons work. An empty geometry has no neighbours.
#'
#' In lon/lat, polygons that meet at 180 degrees are neighbours, and longitudes may run from -180 to 180 or from 0 to
#' 360. As in sf, the side of a polygon takes the shorter way round the globe. The exception is a band that goes right
#' round it, whose sides run from -180 to 180.
#'
#' The time is about proportional to the number of vertices. It is longer where the bounding boxes of many sides
#' overlap, as with thousands of long, slanting strips side by side.
#'
#' @param pl (sf, sfc or SpatialPolygons) The polygons.
#' @param row.names (vector or NULL) The region ids; by default the row names of `pl`.
#' @param snap (number or NULL) Points at most this far apart count as one. The default is spdep's: 0.01 in a metric
#'   CRS, 10 mm in other units of length, 9e-8 degrees for lon/lat, and about 1.5e-8 for sp objects or with no CRS.
#'   If the CRS has no known unit, it is 0.01 where a typical area is over 50 times as wide, and 1.5e-8 otherwise.
#' @param queen (flag) `TRUE`: one shared point is enough. `FALSE` (rook): it takes two shared vertices or, with
#'   `edges`, a shared length above `snap`.
#' @param useC (flag) Accepted for spdep's sake; it changes nothing.
#' @param foundInBox (list or NULL) For each area but the last, the later rows that may be its neighbours. The search
#'   is indexed without it, so it serves only to rule pairs out.
#' @param edges (flag) Let boundaries meet anywhere, and not only at a vertex of both. Use it for parcels, brick
#'   patterns, and maps joined from several sources.
#' @inheritParams knearneigh
#' @return A neighbour list, of class `nb`.
#' @concept adjacency
#' @concept contiguity
#' @seealso [nb2listw()] to make weights, [plot.nb()] to draw the links, and [spautocor-columns] for use with dplyr.
#' @examples
#' nc <- nc_sids()
#' poly2nb(nc, row.names = nc$name)
#' poly2nb(nc, queen = FALSE, edges = TRUE)
#' @export
poly2nb <- function(pl, row.names = NULL, snap = NULL, queen = TRUE, useC = TRUE, foundInBox = NULL, edges = FALSE,
                    groups = NULL) {
  areas <- as_areas(pl, "pl")
  ids <- if (is.null(row.names)) geometry_ids(pl) %||% check_ids(NULL, length(areas)) else row.names
  if (!is.null(row.names)) check_ids(ids, length(areas))
  snap <- check_snap(snap, pl)
  queen <- check_flag(queen)
  groups <- check_groups(groups, length(areas))
  graph <- contiguity_graph(areas, snap, queen, edges, ids, wraps_round(pl), groups)
  if (!is.null(foundInBox)) {
    graph <- core_run(wrap__combine_graphs, graph, candidate_graph(foundInBox, ids), "intersect")
  }
  advice <- "If that is unexpected, try a larger `snap` or `edges = TRUE`."
  warn_of_islands(graph, ids, advice)
  attributes <- list(
    class = "nb", region.id = ids, call = match.call(), type = if (queen) "queen" else "rook", snap = snap, sym = TRUE,
    groups = groups
  )
  new_nb(graph, attributes, advice = advice)
}

#' The flat graph of touching areas
#' @param areas (list) From `as_areas()`.
#' @param ids (vector or NULL) The region ids.
#' @param longlat (flag) From `wraps_round()`.
#' @param groups (factor or NULL) From `check_groups()`.
#' @noRd
contiguity_graph <- function(areas, snap, queen, edges, ids, longlat = FALSE, groups = NULL) {
  rule <- list(snap = snap, queen = check_flag(queen), edges = check_flag(edges), longlat = longlat)
  build <- function(areas, ids) core_run(wrap__contiguity_graph, areas, rule, max_links(), ids = ids)
  if (is.null(groups)) return(build(areas, ids))
  graph_within_groups(groups, function(rows) build(.subset(areas, rows), ids[rows]))
}

#' Whether the x of some polygons is a longitude. Projected maps are often labelled lon/lat by mistake.
#' @param x (sf, sfc or sp) The polygons.
#' @noRd
wraps_round <- function(x) {
  read_crs(x)$longlat && if (inherits(x, "Spatial")) all(abs(x@bbox) <= c(360.1, 90.1)) else lies_within_degrees(x)
}

#' The symmetric graph of spdep's list of candidates
#' @noRd
candidate_graph <- function(foundInBox, ids) {
  if (!is.list(foundInBox) || length(foundInBox) != length(ids) - 1) {
    refuse("foundInBox", paste("a list of", length(ids) - 1, "integer vectors"), foundInBox)
  }
  core_run(wrap__symmetrise_graph, core(wrap__flatten_nb, c(foundInBox, list(0L)), ids = ids), ids = ids)
}
