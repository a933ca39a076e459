#' Gabriel, relative neighbour and sphere of influence graphs
#'
#' These graphs link points to those around them, without a distance or a count to choose, and without the long links
#' that a triangulation has round the edge of the map. `graph2nb()` turns any of them into a neighbour list.
#'
#' | Function | Two points are linked if |
#' |---|---|
#' | `gabrielneigh()` | no third point lies inside the circle that has them as its diameter |
#' | `relativeneigh()` | no third point is nearer to both than they are to each other |
#' | `soi.graph()` | `tri.nb` links them, and the circles that reach from each to its nearest point overlap |
#'
#' `gabrielneigh()` and `relativeneigh()` list each link once, from the earlier row to the later. So use
#' `graph2nb(..., sym = TRUE)` unless you want one-way links. A third point exactly on the circle does not prevent a
#' link, so the Gabriel graph of a square grid has both diagonals of each cell. Points at the same place are linked.
#'
#' The time is about proportional to the number of points. It grows with its square only if tens of thousands of them
#' are evenly spaced on one circle.
#'
#' @inheritParams tri2nb
#' @param nnmult (number) Accepted for spdep's sake; the memory needed is found without it.
#' @param tri.nb (nb) The neighbours from [tri2nb()]. If they were built within groups, so is the graph.
#' @param quadsegs (count) As in spdep, each circle is a polygon with this many sides to a quarter. `Inf` gives true
#'   circles.
#' @param gob,x (Graph) The result of one of the three graph functions.
#' @param sym (flag) Add the reverse of every link.
#' @param show.points (flag) Draw the points.
#' @param add (flag) Draw on the current plot.
#' @param linecol (colour) The colour of the links.
#' @param ... (any) Graphical parameters.
#' @return The graph functions return a list of class `Graph`, with the number of points `np`, the number of links
#'   `nedges`, and the rows `from` and `to` at their ends. `graph2nb()` returns a neighbour list, of class `nb`.
#' @references Gabriel and Sokal (1969), Systematic Zoology 18, 259-278. Toussaint (1980), Pattern Recognition 12,
#'   261-268.
#' @concept proximity graph
#' @seealso [tri2nb()], [knearneigh()], [dnearneigh()]
#' @examples
#' nc <- nc_sids()
#' seats <- cbind(nc$east, nc$north)
#' graph2nb(gabrielneigh(seats), sym = TRUE)
#' plot(relativeneigh(seats), show.points = TRUE, asp = 1)
#' suppressWarnings(graph2nb(soi.graph(tri2nb(seats), seats)))
#' @export
gabrielneigh <- function(coords, nnmult = 3, groups = NULL) {
  empty_zone_graph(coords, nnmult, groups, "circle", "Gabriel", match.call())
}

#' @rdname gabrielneigh
#' @export
relativeneigh <- function(coords, nnmult = 3, groups = NULL) {
  empty_zone_graph(coords, nnmult, groups, "lune", "relative", match.call())
}

#' A `Graph` of the pairs of points that have no third between them
#' @param zone (string) "circle" or "lune".
#' @param class (string) The second class of the result.
#' @param call (call) The user's call.
#' @noRd
empty_zone_graph <- function(coords, nnmult, groups, zone, class, call) {
  points <- as_flat_points(coords)
  room <- as.integer(min(points$n * check_number(nnmult, 0), .Machine$integer.max))
  groups <- check_groups(groups, points$n)
  graph <- graph_of_points(points, groups, function(points) core_run(wrap__proximity_graph, points, zone, max_links()))
  structure(
    list(
      np = points$n, from = link_sources(graph), to = graph$targets + 1L, nedges = length(graph$targets),
      ngaballoc = room, x = points$coords[, 1], y = points$coords[, 2]
    ),
    call = call, class = c("Graph", class), groups = groups
  )
}

#' Take in points that must have just two coordinates
#' @noRd
as_flat_points <- function(coords) {
  points <- as_plane_points(coords)
  if (!is_geometry(coords) && isTRUE(ncol(coords) > 2)) {
    abort("geometry", "`coords` has ", ncol(coords), " columns, but this graph lies in a plane. Give only x and y.")
  }
  points
}

#' @rdname gabrielneigh
#' @export
soi.graph <- function(tri.nb, coords, quadsegs = 10) {
  graph <- as_graph(tri.nb)
  points <- as_flat_points(coords)
  lengths <- link_lengths(graph, points)
  groups <- region_groups(tri.nb, graph$n)
  if (points$n < 2) abort("geometry", "`coords` has one point, which has no nearest point to measure to.")
  radii <- link_lengths(nearest_graph(nearest_table(points, 1, groups), FALSE), points)
  from <- link_sources(graph)
  to <- graph$targets + 1L
  reach <- radii[from] + radii[to]
  if (!identical(quadsegs, Inf)) {
    # Two regular polygons that are turned alike meet if one's centre is within a polygon of both radii round the other.
    sector <- pi / 2 / check_count(quadsegs)
    step <- points$coords[to, , drop = FALSE] - points$coords[from, , drop = FALSE]
    reach <- reach * cos(sector / 2) / cos(atan2(abs(step[, 2]), abs(step[, 1])) %% sector - sector / 2)
  }
  keep <- lengths <= reach * (1 + 1e-12)
  structure(
    list(np = graph$n, nedges = sum(keep), from = from[keep], to = to[keep], circles = radii),
    call = match.call(), class = c("Graph", "SOI"), groups = groups
  )
}

#' @rdname gabrielneigh
#' @export
graph2nb <- function(gob, row.names = NULL, sym = FALSE) {
  graph <- graph_of_pairs(gob, "gob")
  if (check_flag(sym)) graph <- core_run(wrap__symmetrise_graph, graph)
  new_nb(graph, list(
    region.id = check_ids(row.names, gob[["np"]]), call = attr(gob, "call"), type = attr(gob, "type"), class = "nb",
    groups = attr(gob, "groups")
  ))
}

#' The flat form of a `Graph`
#' @param name (string) The argument.
#' @noRd
graph_of_pairs <- function(gob, name) {
  wanted <- "a graph from gabrielneigh(), relativeneigh() or soi.graph()"
  if (!is.list(check_class(gob, "Graph", wanted, name))) refuse(name, wanted, gob)
  n <- check_count(gob[["np"]], 1, max_links(), paste0(name, "$np"))
  from <- gob[["from"]] %||% integer()
  to <- gob[["to"]] %||% integer()
  if (!are_rows(from, n) || !are_rows(to, n) || length(from) != length(to)) {
    abort("weights", "The links of `", name, "` are not pairs of rows from 1 to ", as_text(n), ". Build it again.")
  }
  graph_from_links(n, from, to)$graph
}

#' Whether all of some values are row numbers
#' @param rows (any) The values.
#' @param n (count) The number of rows.
#' @noRd
are_rows <- function(rows, n) {
  is.numeric(rows) && isTRUE(all(rows >= 1 & rows <= n)) && (is.integer(rows) || all(rows == round(rows)))
}

#' @rdname gabrielneigh
#' @rawNamespace export(plot.Gabriel, plot.relative)
#' @rawNamespace S3method(base::plot, Gabriel)
plot.Gabriel <- function(x, show.points = FALSE, add = FALSE, linecol = graphics::par("col"), ...) {
  graph <- graph_of_pairs(x, "x")
  from <- link_sources(graph)
  to <- graph$targets + 1L
  drawing({
    if (!check_flag(add)) plot_with(x$x, x$y, list(type = "n", xlab = "x", ylab = "y"), list(...))
    graphics::segments(x$x[from], x$y[from], x$x[to], x$y[to], col = linecol)
    marks <- list(...)[intersect(...names(), c("pch", "cex", "col", "bg"))]
    if (check_flag(show.points)) do.call(graphics::points, c(list(x$x, x$y), marks))
  })
  invisible()
}

#' @rdname gabrielneigh
#' @rawNamespace S3method(base::plot, relative)
plot.relative <- plot.Gabriel
