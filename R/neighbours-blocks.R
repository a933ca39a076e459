#' Neighbours of smaller or larger units
#'
#' `nb2blocknb()` goes from regions to the observations within them, such as houses within tracts. Two observations are
#' neighbours if they are in the same region or in neighbouring ones. `aggregate()` goes the other way, from regions to
#' larger ones, such as from counties to states. Two of those are neighbours if any of their parts are.
#'
#' @param nb (nb or NULL) The neighbours of the regions. `NULL` links only observations in the same region.
#' @param ID (vector) The region id of each observation. A region may have no observations.
#' @param row.names (vector or NULL) The ids of the observations.
#' @param x (nb) A neighbour list.
#' @param IDs (vector) The larger region that each region of `x` belongs to. `NA` leaves a region out.
#' @param remove.self (flag) `FALSE` makes a larger region its own neighbour if any two of its parts are neighbours.
#' @param ... (any) Ignored.
#' @return A neighbour list, of class `nb`. That of `aggregate()` is in the order of `levels(factor(IDs))`. As in spdep,
#'   it leaves out larger regions that have no neighbours, and a warning names them.
#' @concept block weights
#' @seealso The `groups` argument of [knearneigh()] and the other builders.
#' @examples
#' nc <- nc_sids()
#' nb <- poly2nb(nc, row.names = nc$name)
#' nb2blocknb(nb, rep(nc$name, each = 2))
#' aggregate(nb, cut(nc$east, 4, labels = c("west", "piedmont", "plain", "coast")))
#' @export
nb2blocknb <- function(nb = NULL, ID, row.names = NULL) {
  if (missing(ID) || !is.atomic(ID) || length(ID) == 0) refuse("ID", "the region id of each observation", ID)
  if (anyNA(ID)) abort("missing", "`ID` is missing at ", name_rows(which(is.na(ID))), ". Drop those observations.")
  regions <- if (!is.null(nb)) as_graph(nb)
  ids <- regions$ids %||% unique(ID)
  blocks <- match(as_text(ID), as_text(ids))
  # as.character() writes 100000 as "1e+05", and ids are often made with it.
  blocks[is.na(blocks)] <- match(as.character(ID[is.na(blocks)]), as.character(ids))
  if (anyNA(blocks)) {
    abort(
      "ids", "`ID` has ", enumerate(unique(ID[is.na(blocks)])), ", but `nb` has no such region id. ",
      "Build `nb` with those ids as its `row.names`."
    )
  }
  reached <- self_graph(length(ids))
  if (!is.null(nb)) reached <- core_run(wrap__combine_graphs, regions, reached, "union")
  graph <- core_run(wrap__expand_blocks, reached, blocks - 1L, max_links())
  graph <- core_run(wrap__combine_graphs, graph, self_graph(length(ID)), "setdiff")
  new_nb(graph, list(region.id = check_ids(row.names, length(ID)), class = "nb", block = TRUE, call = match.call()))
}

#' @rdname nb2blocknb
#' @importFrom stats aggregate
#' @rawNamespace export(aggregate.nb)
#' @method aggregate nb
#' @rawNamespace S3method(stats::aggregate, nb)
aggregate.nb <- function(x, IDs, remove.self = TRUE, ...) {
  graph <- as_graph(x)
  if (missing(IDs) || !is.atomic(IDs) || is.raw(IDs) || length(IDs) != graph$n) {
    refuse("IDs", paste("a vector with the larger region of each of", graph$n, "regions"), IDs)
  }
  known <- !is.na(IDs) & !is.na(as.character(IDs))
  blocks <- check_groups(IDs[known], sum(known))
  parts <- core(wrap__subset_graph, graph, known)$graph
  merged <- core_run(wrap__contract_blocks, parts, as.integer(blocks) - 1L, nlevels(blocks))
  if (check_flag(remove.self)) merged <- core_run(wrap__combine_graphs, merged, self_graph(nlevels(blocks)), "setdiff")
  linked <- degrees(merged) > 0
  if (!any(linked)) abort("islands", "None of the regions in `IDs` has a neighbour. Use smaller regions.")
  if (!all(linked)) {
    warn(
      "islands", "These regions of `IDs` have no neighbours, and are left out: ", enumerate(levels(blocks)[!linked]),
      ". Match your data to the \"region.id\" attribute of the result."
    )
  }
  new_nb(core(wrap__subset_graph, merged, linked)$graph, list(region.id = levels(blocks)[linked], class = "nb"), Inf)
}
