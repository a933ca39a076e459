# Between spdep's `nb` lists and the core's flat graphs: `list(offsets, targets)`, numbered from zero.

#' Take in a neighbour list
#' @param nb (nb or sgbp) The list.
#' @param name (string) The argument.
#' @return The flat graph, with `n`, `ids` and the rows that are `islands`.
#' @noRd
as_graph <- function(nb, name = label(substitute(nb))) {
  force(name)
  nb <- as_neighbours(nb, name)
  n <- length(nb)
  ids <- region_ids(nb, n) %||% default_ids(n)
  c(core(wrap__flatten_nb, nb, ids = ids), list(n = n, ids = ids))
}

#' Insist on a neighbour list, and make one of sf's `sgbp`
#' @noRd
as_neighbours <- function(nb, name = label(substitute(nb))) {
  if (!missing(nb) && inherits(nb, "sgbp") && is.list(nb) && length(nb) > 0) return(nb_from_sgbp(nb, name))
  check_nb(nb, name)
  nb
}

#' A neighbour list from the result of an sf predicate, such as `st_touches()`
#' @param pairs (sgbp) The result.
#' @noRd
nb_from_sgbp <- function(pairs, name) {
  n <- length(pairs)
  if (!isTRUE((attr(pairs, "ncol") %||% n) == n)) {
    abort("argument", "`", name, "` relates two different layers. Neighbours need one, as in sf::st_touches(x).")
  }
  ids <- region_ids(pairs, n) %||% default_ids(n)
  related <- core(wrap__flatten_nb, pairs, ids = ids)
  graph <- core_run(wrap__combine_graphs, related, self_graph(n), "setdiff")
  if (length(graph$targets) < length(related$targets)) {
    inform("self", "`", name, "` relates regions to themselves. Those links are left out; include.self() adds them.")
  }
  new_nb(graph, list(class = "nb", region.id = ids, type = attr(pairs, "predicate")), Inf)
}

#' Insist on the class `nb`
#' @noRd
check_nb <- function(nb, name) {
  if (missing(nb) || !inherits(nb, "nb") || !is.list(nb) || length(nb) == 0) {
    refuse(name, "a neighbour list (class \"nb\"), as from poly2nb() or knn2nb()", nb)
  }
  if (inherits(nb, "listw")) abort("argument", "`", name, "` holds weights. Give its `$neighbours` instead.")
}

#' The region ids of an object, if it has any
#' @param object (any) Neighbours or weights.
#' @param n (number) The number of regions.
#' @noRd
region_ids <- function(object, n) {
  ids <- attr(object, "region.id", exact = TRUE)
  if (!is.null(ids) && (!is.atomic(ids) || length(ids) != n)) {
    abort("weights", "There are ", n, " regions but ", length(ids), " region ids. Mend the \"region.id\" attribute.")
  }
  ids
}

#' The ids of regions that were given none
#' @param n (count) The regions.
#' @noRd
default_ids <- function(n) {
  as.character(seq_len(n))
}

#' Check a flat graph, and add what R code needs to know of it
#' @param graph (list) A flat graph, with or without values.
#' @param ids (vector or NULL) The region ids.
#' @param check (NativeSymbolInfo) The routine that checks it and finds its islands.
#' @noRd
described_graph <- function(graph, ids, check = wrap__find_islands) {
  graph$islands <- core(check, graph, ids = ids)
  graph$n <- length(graph$offsets) - 1L
  graph$ids <- ids %||% default_ids(graph$n)
  graph
}

#' The number of links from each site
#' @param graph (list) A flat graph.
#' @noRd
degrees <- function(graph) {
  graph$offsets[-1L] - graph$offsets[-length(graph$offsets)]
}

#' The row at which each link starts
#' @param graph (list) A flat graph.
#' @noRd
link_sources <- function(graph) {
  rep.int(seq_len(length(graph$offsets) - 1L), degrees(graph))
}

#' A flat graph from its links, and the `origins` that put their values in order
#' @param n (number) The number of sites.
#' @param from,to (integer) The rows at the ends of each link.
#' @param ids (vector or NULL) The region ids.
#' @noRd
graph_from_links <- function(n, from, to, ids = NULL) {
  core(wrap__graph_from_links, n, as.integer(from) - 1L, as.integer(to) - 1L, ids = ids)
}

#' Make a neighbour list
#' @param graph (list) A flat graph.
#' @param attributes (list) Its attributes. `sym` is worked out if absent, and `ncomp` always. `groups` is dropped if
#'   a link joins two of them.
#' @param warn_above (number) Warn if there are more connected parts than this, and than groups.
#' @param advice (string) How to join them.
#' @noRd
new_nb <- function(graph, attributes, warn_above = 1, advice = "n.comp.nb() shows them.") {
  attributes$class <- attributes[["class"]] %||% "nb"
  attributes$sym <- attributes[["sym"]] %||% core(wrap__graph_is_symmetric, graph)
  attributes$ncomp <- if (counts_subgraphs(graph)) components(graph)
  parts <- attributes[["ncomp"]]$nc %||% 1
  attributes$groups <- groups <- groups_kept_apart(graph, attributes[["groups"]])
  if (parts > max(warn_above, nlevels(groups))) {
    within <- if (!is.null(groups)) paste(" in", counted(nlevels(groups), "group"))
    warn("subgraphs", "The neighbour object has ", parts, " sub-graphs", within, ". ", advice)
  }
  nb <- core(wrap__neighbour_rows, graph)
  attributes(nb) <- attributes
  nb
}

#' A neighbour list with other links and the attributes of an old one
#' @param nb (nb) The old list.
#' @param graph (list) The new flat graph.
#' @param ... (any) Attributes to change or, with NULL, to drop.
#' @noRd
relinked_nb <- function(nb, graph, ..., warn_above = Inf) {
  kept <- attributes(nb)
  kept$sym <- core(wrap__graph_is_symmetric, graph)
  changes <- list(...)
  for (name in names(changes)) kept[[name]] <- changes[[name]]
  # The distances of a GWT file belong to the old links.
  if (is.list(kept[["GeoDa"]])) kept[["GeoDa"]]$dist <- NULL
  new_nb(graph, kept, warn_above)
}

#' Whether the options ask for a count of this graph's parts
#' @param graph (list) A flat graph.
#' @noRd
counts_subgraphs <- function(graph) {
  settings$report_subgraphs && settings$subgraph_ceiling > length(graph$offsets) - 1 + length(graph$targets)
}

#' The connected parts of a graph
#' @param graph (list) A flat graph.
#' @noRd
components <- function(graph) {
  membership <- core(wrap__graph_components, graph)
  list(nc = max(membership), comp.id = membership)
}

#' Warn of islands, if the options ask for it
#' @param graph (list) A flat graph.
#' @param ids (vector) The region ids.
#' @param advice (string) What to do.
#' @noRd
warn_of_islands <- function(graph, ids, advice) {
  islands <- if (settings$report_islands) core(wrap__find_islands, graph)
  if (length(islands) > 0) {
    warn("islands", "Some observations have no neighbours: ", name_rows(islands, ids), ". ", advice)
  }
}
