#' Counts, symmetry, connected components and distances of neighbours
#'
#' `card()` counts each region's neighbours. `is.symmetric.nb()` tells whether every link has its reverse.
#' `n.comp.nb()` finds the connected parts, whatever the direction of the links. `nbdists()` measures the links.
#'
#' @param nb,nb.obj (nb) A neighbour list.
#' @param verbose (flag or NULL) List the links that have no reverse; `NULL` means [get.VerboseOption()].
#' @param force (flag) Look at the links, even if the list's `sym` attribute gives an answer.
#' @param coords (matrix, data frame, sf, sfc or sp) A point for each region.
#' @inheritParams knearneigh
#' @return `card()`: an integer vector. `is.symmetric.nb()`: a flag. `n.comp.nb()`: a list of the number of parts,
#'   `nc`, and each region's part, `comp.id`. `nbdists()`: a list with the lengths of each region's links.
#' @seealso [summary.nb()], [is.symmetric.glist()]
#' @examples
#' nc <- nc_sids()
#' nb <- poly2nb(nc)
#' table(card(nb))
#' is.symmetric.nb(nb)
#' n.comp.nb(nb)$nc
#' summary(unlist(nbdists(nb, cbind(nc$lon, nc$lat), longlat = TRUE)))
#' @export
card <- function(nb) {
  core(wrap__count_neighbours, as_neighbours(nb))
}

#' @rdname card
#' @export
is.symmetric.nb <- function(nb, verbose = NULL, force = FALSE) {
  nb <- as_neighbours(nb)
  verbose <- check_flag(verbose %||% settings$verbose, "verbose")
  symmetric <- attr(nb, "sym", exact = TRUE)
  if (check_flag(force) || !(isTRUE(symmetric) || isFALSE(symmetric))) {
    graph <- as_graph(nb)
    symmetric <- core(wrap__graph_is_symmetric, graph)
    if (verbose) list_one_way_links(graph)
  }
  if (verbose && !symmetric) cat("Non-symmetric neighbours list\n")
  symmetric
}

#' Print the links that have no reverse
#' @param graph (list) A flat graph.
#' @noRd
list_one_way_links <- function(graph) {
  reversed <- graph_from_links(graph$n, graph$targets + 1L, link_sources(graph))$graph
  one_way <- core_run(wrap__combine_graphs, graph, reversed, "setdiff")
  cat(sprintf("Non matching contiguities: %d and %d\n", link_sources(one_way), one_way$targets + 1L), sep = "")
}

#' @rdname card
#' @export
n.comp.nb <- function(nb.obj) {
  components(as_graph(nb.obj))
}

#' @rdname card
#' @export
nbdists <- function(nb, coords, longlat = NULL) {
  graph <- as_graph(nb)
  lengths <- link_lengths(graph, as_points(coords, longlat, "coords"))
  rows <- core(wrap__value_rows, graph, lengths)
  attributes(rows) <- list(class = "nbdist", call = match.call())
  rows
}

#' The length of each link
#' @param graph (list) A flat graph.
#' @param points (list) From `as_points()`.
#' @noRd
link_lengths <- function(graph, points) {
  check_site_count(points$n, length(graph$offsets) - 1)
  core_run(wrap__link_lengths, graph, points)
}
