#' Change the links of a neighbour list
#'
#' `include.self()` makes each region its own neighbour, as the local G* statistic needs, and `remove.self()` undoes
#' that. `make.sym.nb()` adds the reverse of every link. `droplinks()` cuts regions off from their neighbours.
#' `addlinks1()` links one region to some others, for example an island to the ports that serve it.
#'
#' @param nb (nb) A neighbour list.
#' @param drop (logical, integer or character) The regions to cut off: a flag for each, row numbers, or region ids.
#' @param from (integer or character) One region, by its row number or its region id.
#' @param to (integer or character) The regions to link it to, by row number or region id.
#' @param sym (flag) Also drop or add the links in the other direction. This applies only if `nb` is symmetric.
#' @return A neighbour list, of class `nb`.
#' @seealso [union.nb()], [subset.nb()]
#' @examples
#' nc <- nc_sids()
#' nb <- poly2nb(nc, row.names = nc$name)
#' card(include.self(nb)) - card(nb)
#' make.sym.nb(knn2nb(knearneigh(cbind(nc$east, nc$north), k = 4)))
#' suppressWarnings(droplinks(nb, "Dare"))
#' addlinks1(nb, "Hyde", "Carteret")
#' @export
include.self <- function(nb) {
  nb <- as_neighbours(nb)
  graph <- as_graph(nb)
  if (includes_self(nb)) abort("argument", "`nb` already includes each region as its own neighbour.")
  relinked_nb(nb, core_run(wrap__combine_graphs, graph, self_graph(graph$n), "union"), self.included = TRUE)
}

#' @rdname include.self
#' @export
remove.self <- function(nb) {
  nb <- as_neighbours(nb)
  graph <- as_graph(nb)
  relinked_nb(nb, core_run(wrap__combine_graphs, graph, self_graph(graph$n), "setdiff"), self.included = NULL)
}

#' Whether a list is marked as including each region
#' @noRd
includes_self <- function(nb) {
  isTRUE(attr(nb, "self.included", exact = TRUE))
}

#' The flat graph that links each site to itself
#' @param n (count) The number of sites.
#' @noRd
self_graph <- function(n) {
  list(offsets = 0:n, targets = seq_len(n) - 1L)
}

#' @rdname include.self
#' @export
make.sym.nb <- function(nb) {
  nb <- as_neighbours(nb)
  graph <- as_graph(nb)
  symmetric <- core_run(wrap__symmetrise_graph, graph)
  if (length(symmetric$targets) == length(graph$targets)) return(`attr<-`(nb, "sym", TRUE))
  relinked_nb(nb, symmetric, `knn-k` = NULL)
}

#' @rdname include.self
#' @export
droplinks <- function(nb, drop, sym = TRUE) {
  nb <- as_neighbours(nb)
  graph <- as_graph(nb)
  dropped <- chosen_regions(drop, graph)
  if (check_flag(sym) && !core(wrap__graph_is_symmetric, graph)) {
    warn("asymmetric", "`nb` is not symmetric, so `sym` is taken as FALSE and links to those regions stay.")
    sym <- FALSE
  }
  from <- link_sources(graph)
  to <- graph$targets + 1L
  keep <- !dropped[from] & !(sym & dropped[to])
  remaining <- graph_from_links(graph$n, from[keep], to[keep])$graph
  warn_of_islands(remaining, graph$ids, "Weights on them need `zero.policy = TRUE`.")
  relinked_nb(nb, remaining, warn_above = 1)
}

#' @rdname include.self
#' @export
addlinks1 <- function(nb, from, to, sym = TRUE) {
  nb <- as_neighbours(nb)
  graph <- as_graph(nb)
  from <- region_rows(from, graph, "from")
  if (length(from) != 1) abort("argument", "`from` must name one region, but it names ", length(from), ".")
  to <- unique(region_rows(to, graph, "to"))
  added <- graph_from_links(graph$n, rep(from, length(to)), to)$graph
  if (check_flag(sym)) {
    if (core(wrap__graph_is_symmetric, graph)) {
      added <- core_run(wrap__symmetrise_graph, added)
    } else {
      warn("asymmetric", "`nb` is not symmetric, so `sym` is taken as FALSE and no links are added in reverse.")
    }
  }
  relinked_nb(nb, core_run(wrap__combine_graphs, graph, added, "union"), warn_above = 1)
}

#' A flag for each region, from flags, row numbers or ids
#' @param graph (list) A described graph.
#' @noRd
chosen_regions <- function(drop, graph) {
  if (missing(drop) || !is.atomic(drop)) refuse("drop", "flags, row numbers or region ids", drop)
  if (is.logical(drop)) return(check_region_flags(drop, graph$n, "drop"))
  seq_len(graph$n) %in% region_rows(drop, graph, "drop")
}

#' The rows of regions that are named by number or id
#' @param regions (any) The argument.
#' @param name (string) Its name.
#' @noRd
region_rows <- function(regions, graph, name) {
  if (missing(regions) || !is.atomic(regions)) refuse(name, "row numbers or region ids", regions)
  rows <- if (is.numeric(regions)) {
    match(as_doubles(regions), seq_len(graph$n))
  } else {
    match(as.character(regions), as_text(graph$ids))
  }
  if (anyNA(rows)) {
    unknown <- enumerate(regions[is.na(rows)])
    abort("argument", "`", name, "` names ", unknown, ", but there is no such row or region id.")
  }
  rows
}

#' TRUE or FALSE for each region
#' @param flags (logical) The argument.
#' @param n (count) The number of regions.
#' @param name (string) Its name.
#' @noRd
check_region_flags <- function(flags, n, name) {
  if (missing(flags) || !is.logical(flags) || length(flags) != n) {
    refuse(name, paste("TRUE or FALSE for each of", n, "regions"), flags)
  }
  if (anyNA(flags)) {
    abort("missing", "`", name, "` is NA at ", name_rows(which(is.na(flags))), ". Make it TRUE or FALSE.")
  }
  as.vector(flags)
}
