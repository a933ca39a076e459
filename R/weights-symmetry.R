#' Symmetry of raw weights, and the weights of one region
#'
#' These helpers are mostly used by other packages. `is.symmetric.glist()` tells whether every link has a reverse with
#' the same weight. `sym.attr.nb()` records in a neighbour list whether it is symmetric, if it does not say yet.
#' `listw2star()` gives the symmetric weights that join one region to its neighbours, with which local Moran's I takes
#' the form of the global one.
#'
#' @param nb (nb) A neighbour list.
#' @param glist (list) For each region, a weight for each of its neighbours.
#' @param listw (weights) Weights. For the styles `"W"`, `"S"` and `"C"`, give them unstandardised, in style `"B"`.
#' @param ireg (count) The row of the region.
#' @param style (string) The style to scale to. `"W"` multiplies the region's weights by `n * D[ireg] / 2`, `"S"` by
#'   `n^2 * D[ireg] / (2 * a)`, and `"C"` by `n^2 / (2 * a)`. Any other style leaves them as they are.
#' @param n (count) The number of regions.
#' @param D (numeric) For each region, one over the sum of its weights (`"W"`), or over the root of their sum of squares
#'   (`"S"`).
#' @param a (number) The sum of all the weights, for `"S"` after each row is multiplied by its `D`.
#' @param zero.policy (flag or NULL) Allow the region to have no neighbours.
#' @return `is.symmetric.glist()` returns `TRUE` or `FALSE`, with the largest difference between opposite weights as
#'   its attribute `d`. `sym.attr.nb()` returns `nb` with the attribute `sym`. `listw2star()` returns weights of class
#'   `c("listw", "star")`.
#' @references Tiefelsdorf (2002), Geographical Analysis 34, 187-206.
#' @seealso [is.symmetric.nb()], [listw2U()]
#' @examples
#' nb <- cell2nb(3, 3)
#' is.symmetric.glist(nb, nb2listw(nb)$weights)
#' attr(sym.attr.nb(grid2nb(d = 4)), "sym")
#' listw2mat(listw2star(nb2listw(nb, style = "B"), 5, "W", n = 9, D = 1 / card(nb)))
#' @export
is.symmetric.glist <- function(nb, glist) {
  graph <- as_graph(nb)
  raw <- flat_glist(glist, graph)
  gap <- if (core(wrap__graph_is_symmetric, graph)) {
    core(wrap__weight_asymmetry, with_values(graph, raw), ids = graph$ids)
  } else {
    Inf
  }
  structure(gap == 0, d = gap)
}

#' @rdname is.symmetric.glist
#' @export
sym.attr.nb <- function(nb) {
  nb <- as_neighbours(nb)
  attr(nb, "sym") <- is.symmetric.nb(nb, verbose = FALSE)
  nb
}

#' @rdname is.symmetric.glist
#' @export
listw2star <- function(listw, ireg, style, n, D, a, zero.policy = attr(listw, "zero.policy")) {
  weights <- as_weights(listw)
  check_count(n, weights$n, weights$n)
  centre <- as.integer(check_count(ireg, 1, weights$n))
  links <- weights$offsets[centre] + seq_len(weights$offsets[centre + 1] - weights$offsets[centre])
  if (length(links) == 0 && !allows_islands(zero.policy)) refuse_islands(name_rows(centre, weights$ids), FALSE)
  row_factor <- function(D) if (length(links) == 0) 0 else check_number(if (is.atomic(D)) D[centre], name = "D[ireg]")
  scale <- switch(
    check_string(style),
    W = n * row_factor(if (!missing(D)) D) / 2,
    S = n^2 * row_factor(if (!missing(D)) D) / (2 * check_number(a, 0, open = TRUE)),
    C = n^2 / (2 * check_number(a, 0, open = TRUE)),
    1
  )
  rays <- weights$targets[links] + 1L
  values <- scale * weights$values[links]
  nb <- replace(rep(list(0L), weights$n), rays, list(centre))
  rows <- replace(vector("list", weights$n), rays, as.list(values))
  if (length(rays) > 0) {
    nb[[centre]] <- rays
    rows[[centre]] <- values
    attributes(rows) <- attributes(listw[["weights"]])
  }
  structure(
    list(style = style, neighbours = structure(nb, class = "nb"), weights = rows),
    class = c("listw", "star"), region.id = attr(listw, "region.id")
  )
}
