#' Weights for large maps
#'
#' A `listw` holds two R vectors for every region, which takes much time and memory on a large map. `compact_weights()`
#' holds the same weights in three long vectors, at 12 bytes a link, and can build them straight from points or
#' polygons. Every test takes them wherever it takes a `listw`. They are plain data, so `saveRDS()` keeps them.
#'
#' @param x (weights, nb, polygons or points) What to build from. Points need `k` or `d2`. Polygons are joined where
#'   they touch, unless `k` or `d2` asks for neighbours by their centroids. If `x` is neighbours or weights, `groups`
#'   removes the links that join different groups.
#' @param style (string or NULL) A style of [nb2listw()]. `NULL` means `"W"`, or the style of the weights given.
#' @param k (count or NULL) The number of nearest neighbours.
#' @param d1,d2 (number or NULL) The band of distances, both ends included.
#' @inheritParams knearneigh
#' @inheritParams poly2nb
#' @inheritParams nb2listw
#' @return A list of class `compact_weights`. `offsets` and `targets` are the links as compressed sparse rows, numbered
#'   from zero, and `values` are their weights. It also has the `style` and the `version` of the format.
#' @seealso [grid_weights()] for rasters, and [as_sparse()] for a sparse matrix.
#' @examples
#' xy <- matrix(runif(20000), ncol = 2)
#' moran.test(xy[, 1] + rnorm(10000), compact_weights(xy, k = 6))
#' compact_weights(xy, k = 6, groups = rep(c("slide 1", "slide 2"), each = 5000))
#' @export
compact_weights <- function(x, style = NULL, k = NULL, d2 = NULL, d1 = 0, longlat = NULL, sym = FALSE, queen = TRUE,
                            snap = NULL, edges = FALSE, zero.policy = NULL, groups = NULL) {
  if (missing(x)) refuse("x", "weights, neighbours, polygons or points")
  is_built <- is_weights(x) || inherits(x, c("nb", "sgbp"))
  ids <- if (is_built) attr(x, "region.id") else geometry_ids(x)
  if (is_weights(x)) {
    zero.policy <- zero.policy %||% attr(x, "zero.policy")
    weights <- as_weights(x, "x")
    if (is.null(style) && is.null(groups)) return(new_compact_weights(weights, ids, zero.policy))
    links <- cut_between_groups(weights, groups)
  } else if (is_built) {
    links <- cut_between_groups(c(as_graph(x), list(groups = region_groups(x, length(x)))), groups)
  } else {
    links <- direct_graph(x, k, d1, d2, longlat, sym, queen, snap, edges, groups)
  }
  style <- if (is.null(style)) links[["style"]] %||% "W" else check_choice(style, styles)
  weights <- styled_weights(links, links[["values"]], style, ids)
  if (!is_weights(x) || !is.null(groups)) check_islands(weights, zero.policy)
  weights$groups <- links[["groups"]]
  new_compact_weights(weights, ids, zero.policy)
}

#' A flat graph or weights without the links that join different groups
#' @param links (list) The flat graph or weights, with `n`.
#' @param groups (any) The argument; NULL changes nothing.
#' @noRd
cut_between_groups <- function(links, groups) {
  if (is.null(groups)) return(links)
  groups <- check_groups(groups, links$n)
  keep <- stays_in_group(links, groups)
  list(
    offsets = c(0L, cumsum(keep))[links$offsets + 1L], targets = links$targets[keep], values = links[["values"]][keep],
    style = links[["style"]], groups = groups
  )
}

#' Make compact weights
#' @param weights (list) Flat weights with a style.
#' @param ids (vector or NULL) The region ids; NULL for row numbers.
#' @noRd
new_compact_weights <- function(weights, ids, zero.policy) {
  structure(
    c(weights[c("offsets", "targets", "values", "style")], version = 1L),
    class = "compact_weights", region.id = ids, zero.policy = if (!is.null(zero.policy)) check_flag(zero.policy),
    groups = weights[["groups"]]
  )
}

#' The flat graph of polygons or points, with its `groups`
#' @noRd
direct_graph <- function(x, k, d1, d2, longlat, sym, queen, snap, edges, groups) {
  rules <- sum(!is.null(k), !is.null(d2))
  if (rules == 0 && is_areal(x)) {
    areas <- as_areas(x, "x")
    groups <- check_groups(groups, length(areas))
    graph <- contiguity_graph(areas, check_snap(snap, x), queen, edges, geometry_ids(x), wraps_round(x), groups)
  } else {
    points <- as_points(x, longlat, centroids = TRUE)
    if (rules != 1) abort("argument", "Give either `k` or `d2`, to say which points are neighbours.")
    groups <- check_groups(groups, points$n)
    ends <- if (is.null(k)) check_band(d1, d2, points)
    graph <- if (is.null(k)) {
      graph_of_points(points, groups, function(points) band_graph(points, ends))
    } else {
      nearest_graph(nearest_table(points, whole_k(k), groups), sym)
    }
  }
  c(graph, list(groups = groups))
}

#' Refuse weights saved by a later version
#' @param listw (compact_weights or grid_weights) The weights.
#' @noRd
check_version <- function(listw) {
  if (!isTRUE(listw[["version"]] == 1)) {
    abort("weights", "These weights are damaged, or come from a later spautocor. Update it, or build them again.")
  }
}

#' The flat form of compact weights
#' @param listw (compact_weights) The weights.
#' @noRd
open_compact_weights <- function(listw) {
  check_version(listw)
  flat <- unclass(listw)[c("offsets", "targets", "values")]
  if (length(flat$offsets) < 2) abort("weights", "These weights have lost their `offsets`. Build them again.")
  flat$groups <- region_groups(listw, length(flat$offsets) - 1)
  described_weights(flat, region_ids(listw, length(flat$offsets) - 1), listw[["style"]])
}

#' @export
print.compact_weights <- function(x, ...) {
  weights <- as_weights(x, "x")
  counts <- c(
    counted(weights$n, "region"),
    counted(length(weights$values), "link"),
    counted(length(weights$islands), "island"),
    if (!is.null(weights[["groups"]])) counted(nlevels(weights$groups), "group")
  )
  cat("Compact weights of style ", weights$style, ": ", toString(counts), "\n", sep = "")
  invisible(x)
}
