#' Neighbours and weights for BUGS, NIMBLE and INLA
#'
#' `nb2WB()` and `listw2WB()` give the three vectors that the conditional autoregressive (CAR) priors of WinBUGS,
#' OpenBUGS and NIMBLE take. `nb2INLA()` writes the graph file that R-INLA takes for its Besag and BYM models. All of
#' those models need symmetric neighbours, so one-way links draw a warning.
#'
#' @param nb (nb) A neighbour list.
#' @param listw (weights) Weights. A CAR prior needs symmetric ones, such as those of style `"B"`.
#' @param file (string) The path to write to.
#' @return `nb2WB()` and `listw2WB()` return a list. `adj` holds the neighbours of all the regions in turn, `weights`
#'   holds their weights, and `num` holds each region's number of neighbours. `nb2INLA()` returns `NULL`, invisibly.
#' @concept CAR
#' @concept disease mapping
#' @seealso [make.sym.nb()], [write.nb.gal()], [as_sparse()]
#' @examples
#' nb <- poly2nb(nc_sids())
#' str(nb2WB(nb))
#' path <- tempfile(fileext = ".adj")
#' nb2INLA(path, nb)
#' readLines(path, 3)
#' @export
nb2WB <- function(nb) {
  car_vectors(with_values(as_graph(nb)))
}

#' @rdname nb2WB
#' @export
listw2WB <- function(listw) {
  car_vectors(as_weights(listw))
}

#' @rdname nb2WB
#' @export
nb2INLA <- function(file, nb) {
  graph <- as_graph(nb)
  warn_unless_car_graph(graph)
  write_bytes(core(wrap__format_gal, as_text(graph$n), graph, default_ids(graph$n), " "), file)
}

#' The arguments of a CAR prior
#' @param weights (list) Flat weights.
#' @noRd
car_vectors <- function(weights) {
  warn_unless_car_graph(weights)
  list(adj = weights$targets + 1L, weights = weights$values, num = degrees(weights))
}

#' Warn of one-way links
#' @param graph (list) A flat graph.
#' @noRd
warn_unless_car_graph <- function(graph) {
  if (!core(wrap__graph_is_symmetric, graph)) {
    warn("asymmetric", "Some links have no reverse, but a CAR model needs symmetric neighbours. Use make.sym.nb().")
  }
}
