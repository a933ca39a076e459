#' Set operations on neighbour lists
#'
#' The links that are in either list, in both, or in the first but not the second.
#'
#' @param nb.obj1,nb.obj2 (nb) Neighbour lists on the same regions.
#' @return An `nb`.
#' @examples
#' queen <- cell2nb(4, 4, "queen")
#' rook <- cell2nb(4, 4)
#' intersect.nb(queen, rook)
#' union.nb(rook, cell2nb(4, 4, "bishop"))
#' suppressWarnings(setdiff.nb(queen, rook))
#' @export
union.nb <- function(nb.obj1, nb.obj2) combine_nb(nb.obj1, nb.obj2, "union", match.call())

#' @rdname union.nb
#' @export
intersect.nb <- function(nb.obj1, nb.obj2) combine_nb(nb.obj1, nb.obj2, "intersect", match.call())

#' @rdname union.nb
#' @export
setdiff.nb <- function(nb.obj1, nb.obj2) combine_nb(nb.obj1, nb.obj2, "setdiff", match.call())

#' One set operation
#' @param operation (string) Its name.
#' @param call (call) The user's call.
#' @noRd
combine_nb <- function(nb.obj1, nb.obj2, operation, call) {
  first <- as_graph(nb.obj1)
  second <- as_graph(nb.obj2)
  graph <- core_run(wrap__combine_graphs, first, second, operation)
  both_named <- !is.null(attr(nb.obj1, "region.id")) && !is.null(attr(nb.obj2, "region.id"))
  differ <- if (both_named && !identical(first$ids, second$ids)) which(as_text(first$ids) != as_text(second$ids))
  if (length(differ) > 0) {
    abort(
      "ids", "The lists have different region ids, first at ", name_rows(differ[1], first$ids),
      ". Build both on the same regions, with the same `row.names`."
    )
  }
  new_nb(graph, list(region.id = attr(nb.obj1, "region.id"), call = call))
}
