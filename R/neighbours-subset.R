#' Subset neighbours or weights
#'
#' The links to the other regions are dropped and the rest renumbered. Weights of any kind are standardised again in
#' their style.
#'
#' @param x (nb or listw) Neighbours or weights.
#' @param subset (logical) `TRUE` for each region to keep.
#' @param zero.policy (flag or NULL) Allow regions with no neighbours. If subsetting makes some, it is set to `TRUE`
#'   with a warning.
#' @param ... (any) Ignored.
#' @return An object of the same class.
#' @examples
#' nc <- nc_sids()
#' subset(nb2listw(poly2nb(nc)), nc$east < 300)
#' @rawNamespace S3method(base::subset, nb)
subset.nb <- function(x, subset, ...) {
  subset_links(x, subset)$nb
}

#' The kept part of a neighbour list, with its flat graph and the `origins` of its links
#' @noRd
subset_links <- function(x, subset) {
  x <- as_neighbours(x)
  graph <- as_graph(x)
  keep <- check_region_flags(subset, graph$n, "subset")
  if (!any(keep)) abort("argument", "`subset` keeps no region.")
  part <- core(wrap__subset_graph, graph, keep)
  before <- if (counts_subgraphs(graph)) components(graph)$nc else Inf
  part$nb <- relinked_nb(
    x, part$graph,
    region.id = graph$ids[keep], names = names(x)[keep], groups = subset_groups(region_groups(x, graph$n), keep),
    warn_above = before
  )
  part
}

#' @rdname subset.nb
#' @rawNamespace S3method(base::subset, listw)
subset.listw <- function(x, subset, zero.policy = attr(x, "zero.policy"), ...) {
  weights <- as_weights(x, "x")
  part <- subset_links(structure(x$neighbours, region.id = weights$ids), subset)
  graph <- described_graph(part$graph, attr(part$nb, "region.id"))
  zero.policy <- allows_islands(zero.policy)
  if (!zero.policy && length(graph$islands) > 0) {
    rows <- name_rows(which(subset)[graph$islands], weights$ids)
    warn("islands", "Subsetting leaves no neighbours for ", rows, ", so `zero.policy` is set to TRUE.")
    zero.policy <- TRUE
  }
  new_listw(part$nb, graph, raw_values(x, weights)[part$origins], weights$style, zero.policy, match.call())
}

#' The weights before their style was applied, or NULL for binary ones
#'
#' The attributes are trusted only if they still give the weights, which a user may have changed by hand.
#' @param listw (listw) The weights.
#' @param weights (list) Their flat form.
#' @noRd
raw_values <- function(listw, weights) {
  if (!weights$style %in% styles) return(weights$values)
  glist <- attr(listw$weights, "glist", exact = TRUE)
  raw <- if (!is.null(glist)) core(wrap__flatten_values, weights, glist, ids = weights$ids)
  restyled <- core(wrap__style_weights, with_values(weights, raw), weights$style)$values
  if (all(abs(restyled - weights$values) <= 1e-12 * abs(restyled))) raw else weights$values
}
