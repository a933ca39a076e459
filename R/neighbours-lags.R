#' Neighbours of higher order
#'
#' The neighbours of order `k` are the regions that a shortest path reaches in exactly `k` links. `nblag_cumul()`
#' merges the orders into one list.
#'
#' @param neighbours (nb) A neighbour list in which no region is its own neighbour.
#' @param maxlag (count) The highest order, from 2 to 10,000.
#' @param nblags (list) Neighbour lists on the same regions, as from `nblag()`.
#' @return `nblag()`: a list of `maxlag` neighbour lists. `nblag_cumul()`: an `nb`.
#' @seealso [sp.correlogram()]
#' @examples
#' lags <- nblag(poly2nb(nc_sids()), 3)
#' sapply(lags, function(nb) mean(card(nb)))
#' nblag_cumul(lags)
#' @export
nblag <- function(neighbours, maxlag) {
  neighbours <- as_neighbours(neighbours)
  graph <- as_graph(neighbours)
  graphs <- lag_graphs(neighbours, graph, check_count(maxlag, 2, 10000))
  symmetric <- if (core(wrap__graph_is_symmetric, graph)) TRUE
  groups <- region_groups(neighbours, graph$n)
  as_nb <- function(lag) {
    new_nb(lag, list(class = "nb", region.id = attr(neighbours, "region.id"), sym = symmetric, groups = groups), Inf)
  }
  if (counts_subgraphs(graph)) attr(neighbours, "ncomp") <- components(graph)
  lags <- c(list(neighbours), lapply(graphs[-1], as_nb))
  if (length(lags) < maxlag) {
    lags[(length(lags) + 1):maxlag] <- list(as_nb(list(offsets = integer(graph$n + 1), targets = integer())))
  }
  split <- which(vapply(lags[-1], function(nb) isTRUE(attr(nb, "ncomp")$nc > max(1, nlevels(groups))), NA)) + 1
  if (length(split) > 0) warn("subgraphs", "The neighbours of order ", enumerate(split), " have several sub-graphs.")
  structure(lags, call = match.call())
}

#' The flat graphs of the orders that have links
#' @param graph (list) The flat form of `neighbours`.
#' @noRd
lag_graphs <- function(neighbours, graph, maxlag) {
  if (includes_self(neighbours)) {
    abort("argument", "`neighbours` includes each region as its own neighbour. Call remove.self() first.")
  }
  core_run(wrap__lag_graphs, graph, maxlag, max_links())
}

#' @rdname nblag
#' @export
nblag_cumul <- function(nblags) {
  if (missing(nblags) || !is.list(nblags) || inherits(nblags, "nb") || length(nblags) < 2) {
    refuse("nblags", "a list of two or more neighbour lists, as from nblag()", nblags)
  }
  graphs <- Map(as_graph, nblags, paste0("nblags[[", seq_along(nblags), "]]"))
  merged <- Reduce(function(a, b) core_run(wrap__combine_graphs, a, b, "union"), graphs)
  first <- nblags[[1]]
  new_nb(merged, list(region.id = attr(first, "region.id"), call = match.call(), groups = attr(first, "groups")))
}
