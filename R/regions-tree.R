#' Minimum spanning tree
#'
#' The cheapest set of links that joins all regions, found by Prim's algorithm. [skater()] cuts this tree into
#' contiguous groups of like regions.
#'
#' @param nbw (listw or compact_weights) Weights that hold the cost of each link, as from
#'   `nb2listw(nb, nbcosts(nb, data), style = "B")`. A link must cost the same in both directions.
#' @param ini (count or NULL) The region to start from; `NULL` draws one at random. It decides the order of the edges,
#'   and changes the tree only where costs are tied.
#' @return A matrix of class `mst`, with a row for each edge: the rows of its two regions, and its cost.
#' @references Prim (1957), Bell System Technical Journal 36, 1389-1401.
#' @seealso [nbcosts()] for the costs, [skater()] for the groups, and [plot.mst()] to draw the tree.
#' @concept regionalisation
#' @concept regionalization
#' @concept MST
#' @examples
#' nc <- nc_sids()
#' nb <- poly2nb(nc)
#' costs <- nbcosts(nb, scale(cbind(nc$nonwhite74 / nc$births74, log(nc$births74))))
#' tree <- mstree(nb2listw(nb, costs, style = "B"), ini = 1)
#' head(tree)
#' @export
mstree <- function(nbw, ini = NULL) {
  costs <- as_weights(nbw, "nbw")
  root <- if (is.null(ini)) sample.int(costs$n, 1) else check_count(ini, 1, costs$n)
  tree <- core_run(wrap__spanning_tree, costs, root - 1)
  if (length(tree$to) < costs$n - 1) {
    abort(
      "islands", "A spanning tree must reach every region, but no path leads from ", name_rows(root, costs$ids), " to ",
      name_rows(seq_len(costs$n)[-c(root, tree$to)], costs$ids), ". Add links, as with make.sym.nb() or addlinks1()."
    )
  }
  if (core(wrap__weight_asymmetry, costs) > 1e-10 * max(abs(costs$values), 0)) {
    warn(
      "asymmetric", "Some links run one way, or cost more in one direction, so the tree need not be the cheapest. ",
      "Use make.sym.nb(), and `style = \"B\"` in nb2listw()."
    )
  }
  structure(cbind(tree$from, tree$to, tree$costs), class = c("mst", "matrix"))
}

#' Take in the edges of a tree
#' @param edges (any) The argument.
#' @param n (number) The highest site allowed.
#' @param name (string) The argument's name.
#' @return A plain matrix of two columns.
#' @noRd
as_tree_edges <- function(edges, n = .Machine$integer.max, name = "edges") {
  wanted <- "a matrix with the two row numbers of each edge, such as mstree() gives"
  if (missing(edges)) refuse(name, wanted)
  table <- if (is.data.frame(edges)) as.matrix(plain_table(edges)) else edges
  if (!is.matrix(table) || !is.numeric(table) || ncol(table) < 2 || nrow(table) == 0) refuse(name, wanted, edges)
  ends <- unclass(table)[, 1:2, drop = FALSE]
  faulty <- which(rowSums(is.na(ends) | ends < 1 | ends > n | ends != trunc(ends)) > 0)
  if (length(faulty) > 0) {
    abort("argument", "`", name, "` must join regions numbered 1 to ", n, ", but does not at ", name_rows(faulty), ".")
  }
  ends
}

#' A tree in depth-first order, in which each edge parts one run of sites from the rest
#' @param edges (matrix) From `as_tree_edges()`.
#' @return The sites in that `order`, and for each edge the positions after `start` and up to `end`.
#' @noRd
tree_branches <- function(edges) {
  sites <- unique(as.integer(edges))
  branches <- core(wrap__tree_branches, match(edges[, 1], sites) - 1L, match(edges[, 2], sites) - 1L)
  branches$order <- sites[branches$order]
  branches
}

#' The positions of the sites that one edge parts from the rest
#' @param branches (list) From `tree_branches()`.
#' @param edge (count) The edge.
#' @noRd
branch_span <- function(branches, edge) {
  (branches$start[edge] + 1L):branches$end[edge]
}
