#' The steps of SKATER: spread within a group, and the gain from a cut
#'
#' `ssw()` measures how unlike the regions of a group are. `prunecost()` gives, for each edge of a tree, how much that
#' measure falls if the edge is cut. `prunemst()` cuts the first edge of a tree, and gives the two parts.
#'
#' As in spdep, and despite its name, `ssw()` is the sum of the distances from the group's mean, not of their squares.
#' Only `method = "mahalanobis"` squares them; with `cov = diag(ncol(data))` it gives the sum of squares.
#'
#' @param data (matrix or data frame) Numeric attributes, with a row for each region and no missing values.
#' @param id (integer) The rows of the group.
#' @param edges (matrix) The two row numbers of each edge of a tree, in the first two columns.
#' @param method (string or function) A method of [stats::dist()], or `"mahalanobis"` for the squared Mahalanobis
#'   distance. A function is called as `method(data, id)`, and returns the spread of those rows.
#' @param only.nodes (flag) Give only the regions of the two parts, without their edges.
#' @inheritParams nbcosts
#' @return `ssw()`: a number. `prunecost()`: a number for each edge. `prunemst()`: a list of the regions `node1` and
#'   `node2`, or, with `only.nodes = FALSE`, two lists of `node` and `edge`. The first part holds `edges[1, 1]`.
#' @seealso [skater()], which takes these steps in turn.
#' @concept regionalisation
#' @concept regionalization
#' @examples
#' values <- cbind(c(1, 2, 1, 8, 9))
#' path <- cbind(1:4, 2:5)
#' ssw(values, 1:5)
#' prunecost(path, values)
#' prunemst(path[c(3, 1, 2, 4), ])
#' @export
prunecost <- function(edges, data,
                      method = c("euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski", "mahalanobis"),
                      p = 2, cov, inverted = FALSE) {
  traits <- as_traits(data, method, p, if (!missing(cov)) cov, inverted)
  pruning_gains(tree_branches(as_tree_edges(edges, traits$n)), traits)
}

#' @rdname prunecost
#' @export
prunemst <- function(edges, only.nodes = TRUE) {
  parts <- cut_tree(as_tree_edges(edges), 1)
  if (check_flag(only.nodes)) list(node1 = parts[[1]]$node, node2 = parts[[2]]$node) else parts
}

#' @rdname prunecost
#' @export
ssw <- function(data, id,
                method = c("euclidean", "maximum", "manhattan", "canberra", "binary", "minkowski", "mahalanobis"),
                p = 2, cov, inverted = FALSE) {
  traits <- as_traits(data, method, p, if (!missing(cov)) cov, inverted)
  group_scatter(check_trait_rows(id, traits, "id"), traits)
}

#' The spread of some sites about their mean
#' @param rows (integer) The sites.
#' @param traits (list) From `as_traits()`.
#' @noRd
group_scatter <- function(rows, traits) {
  if (is.null(traits$method)) return(core(wrap__total_scatter, trait_rows(traits, rows), length(rows), traits$measure))
  check_number(rethrow(traits$method(traits$values, rows), "argument", "`method` failed"), name = "method(data, id)")
}

#' How far the spread falls if each edge is cut
#' @param branches (list) From `tree_branches()`.
#' @param traits (list) From `as_traits()`.
#' @noRd
pruning_gains <- function(branches, traits) {
  sites <- branches$order
  if (is.null(traits$method)) return(core_run(wrap__pruning_gains, trait_rows(traits, sites), branches, traits$measure))
  parted <- function(edge) {
    span <- branch_span(branches, edge)
    group_scatter(sites[span], traits) + group_scatter(sites[-span], traits)
  }
  group_scatter(sites, traits) - vapply(seq_along(branches$start), parted, 0)
}

#' The `node` and `edge` of the two trees that a cut leaves; the first has the first end of the cut edge
#' @param edges (matrix) Two columns.
#' @param cut (count) The edge to cut.
#' @noRd
cut_tree <- function(edges, cut) {
  branches <- tree_branches(edges)
  parted <- edges[, 1] %in% branches$order[branch_span(branches, cut)]
  part <- function(end, rows) {
    kept <- edges[replace(rows, cut, FALSE), , drop = FALSE]
    list(node = unname(edges[cut, end]), edge = kept)
  }
  first <- part(1, parted == parted[cut])
  second <- part(2, parted != parted[cut])
  # The regions come in spdep's order.
  first$node <- unique(c(first$node, first$edge))
  second$node <- unique(c(second$edge[, 1], second$node, second$edge[, 2]))
  list(first, second)
}
