#' Set operations on neighbour lists
#'
#' `union.nb()` gives the links that are in either list, `intersect.nb()` those in both, `setdiff.nb()` those in the
#' first but not the second, and `diffnb()` those in just one. `complement.nb()` gives every link that a list lacks,
#' which includes the link from each region to itself; [remove.self()] takes those out.
#'
#' @param nb.obj1,nb.obj2,x,y (nb) Neighbour lists on the same regions.
#' @param nb.obj (nb) A neighbour list. Its complement must fit within `options(spautocor.max_links)`.
#' @param verbose (flag or NULL) Print the differences; `NULL` means [get.VerboseOption()].
#' @param legacy (flag) `FALSE` only turns `verbose` off, as in spdep.
#' @return A neighbour list, of class `nb`.
#' @seealso [addlinks1()], [droplinks()]
#' @examples
#' queen <- cell2nb(4, 4, "queen")
#' rook <- cell2nb(4, 4)
#' intersect.nb(queen, rook)
#' union.nb(rook, cell2nb(4, 4, "bishop"))
#' suppressWarnings(setdiff.nb(queen, rook))
#' suppressWarnings(diffnb(queen, rook))
#' remove.self(complement.nb(rook))
#' @export
union.nb <- function(nb.obj1, nb.obj2) combine_nb(nb.obj1, nb.obj2, "union", match.call())

#' @rdname union.nb
#' @export
intersect.nb <- function(nb.obj1, nb.obj2) combine_nb(nb.obj1, nb.obj2, "intersect", match.call())

#' @rdname union.nb
#' @export
setdiff.nb <- function(nb.obj1, nb.obj2) combine_nb(nb.obj1, nb.obj2, "setdiff", match.call())

#' @rdname union.nb
#' @export
diffnb <- function(x, y, verbose = NULL, legacy = TRUE) {
  first <- as_graph(x)
  second <- as_graph(y)
  only_in <- function(a, b) core_run(wrap__combine_graphs, a, b, "setdiff")
  graph <- core_run(wrap__combine_graphs, only_in(first, second), only_in(second, first), "union")
  differ <- first_other_id(x, y)
  if (!is.null(differ)) {
    warn("ids", "The lists have different region ids, first at ", differ, ". They are compared row by row.")
  }
  if (check_flag(verbose %||% settings$verbose, "verbose") && check_flag(legacy)) {
    ids <- as_text(first$ids)
    rows <- which(degrees(graph) > 0)
    others <- vapply(split(ids[graph$targets + 1L], link_sources(graph)), paste, "", collapse = " ")
    writeLines(sprintf("Neighbour difference for region id: %s in relation to id: %s ", ids[rows], others))
  }
  new_nb(graph, list(region.id = attr(x, "region.id"), call = match.call()))
}

#' @rdname union.nb
#' @export
complement.nb <- function(nb.obj) {
  nb.obj <- as_neighbours(nb.obj)
  graph <- as_graph(nb.obj)
  check_size(graph$n^2, "The complement", "Use fewer regions")
  complete <- core_run(wrap__expand_blocks, self_graph(1), integer(graph$n), max_links())
  lacking <- core_run(wrap__combine_graphs, complete, graph, "setdiff")
  relinked_nb(nb.obj, lacking, class = "nb", call = match.call(), self.included = NULL, warn_above = 1)
}

#' One set operation
#' @param operation (string) Its name.
#' @param call (call) The user's call.
#' @noRd
combine_nb <- function(nb.obj1, nb.obj2, operation, call) {
  graph <- core_run(wrap__combine_graphs, as_graph(nb.obj1), as_graph(nb.obj2), operation)
  differ <- first_other_id(nb.obj1, nb.obj2)
  if (!is.null(differ)) {
    abort(
      "ids", "The lists have different region ids, first at ", differ,
      ". Build both on the same regions, with the same `row.names`."
    )
  }
  groups <- attr(nb.obj1, "groups") %||% attr(nb.obj2, "groups")
  new_nb(graph, list(region.id = attr(nb.obj1, "region.id"), call = call, groups = groups))
}

#' The first row at which two lists have different region ids, in words, or NULL
#' @param first,second (nb) Lists of one length.
#' @noRd
first_other_id <- function(first, second) {
  ours <- attr(first, "region.id")
  theirs <- attr(second, "region.id")
  differ <- if (!is.null(ours) && !is.null(theirs) && !identical(ours, theirs)) which(as_text(ours) != as_text(theirs))
  if (length(differ) > 0) name_rows(differ[1], ours)
}
