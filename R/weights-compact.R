#' Weights for large maps
#'
#' A `listw` spends two R vectors on every region. `compact_weights()` holds the same weights in three flat vectors
#' (12 bytes a link), and builds them straight from points or polygons. `grid_weights()` holds only the size and rule
#' of a grid. Every test takes both wherever it takes a `listw`, and both are plain data that `saveRDS()` keeps.
#'
#' With `grid_weights()`, the variable may be a matrix, a terra `SpatRaster` or a stars object, and
#' `na.action = na.omit` masks its NA cells. [moran.test()], [geary.test()], [globalG.test()], [joincount.test()] and
#' [joincount.multi()] then store no links, and read a `SpatRaster` in blocks, so it may be larger than memory. The
#' other functions build the links for the length of the call, within `options(spautocor.max_links)`.
#'
#' @param x (weights, nb, polygons or points) What to build from. Points need `k` or `d2`; polygons are joined where
#'   they touch, unless `k` or `d2` asks for neighbours by their centroids.
#' @param style (string or NULL) A style of [nb2listw()]. `NULL` means `"W"`, or that of the weights given.
#' @param k (count or NULL) The number of nearest neighbours.
#' @param d1,d2 (number or NULL) The band of distances, both ends included.
#' @inheritParams knearneigh
#' @inheritParams poly2nb
#' @inheritParams nb2listw
#' @param nrow,ncol (count) The size of the grid. `nrow` may be a matrix or a raster instead, to take its size.
#' @param type (string) `"rook"`, `"queen"` or `"bishop"`.
#' @return `compact_weights()`: a list of `offsets` and `targets` (compressed rows, numbered from zero), `values`,
#'   `style` and the format's `version`. `grid_weights()`: a list of `nrow`, `ncol`, `type`, `style` and `version`.
#'   Cells are numbered row by row, as in [cell2nb()] and terra.
#' @seealso [as_raster()]
#' @examples
#' xy <- matrix(runif(20000), ncol = 2)
#' moran.test(xy[, 1] + rnorm(10000), compact_weights(xy, k = 6))
#' moran.test(volcano, grid_weights(volcano, type = "queen"))
#' @export
compact_weights <- function(x, style = NULL, k = NULL, d2 = NULL, d1 = 0, longlat = NULL, sym = FALSE, queen = TRUE,
                            snap = NULL, edges = FALSE, zero.policy = NULL) {
  if (missing(x)) refuse("x", "weights, neighbours, polygons or points")
  if (is_weights(x)) {
    zero.policy <- zero.policy %||% attr(x, "zero.policy")
    weights <- as_weights(x, "x")
    if (!is.null(style)) weights <- styled_weights(weights, weights$values, check_choice(style, styles), weights$ids)
    ids <- attr(x, "region.id")
  } else {
    style <- check_choice(style %||% "W", styles, "style")
    ids <- if (inherits(x, "nb")) attr(x, "region.id") else geometry_ids(x)
    weights <- styled_weights(direct_graph(x, k, d1, d2, longlat, sym, queen, snap, edges), NULL, style, ids)
    check_islands(weights, zero.policy)
  }
  new_compact_weights(weights, ids, zero.policy)
}

#' Make compact weights
#' @param weights (list) Flat weights with a style.
#' @param ids (vector or NULL) The region ids; NULL for row numbers.
#' @noRd
new_compact_weights <- function(weights, ids, zero.policy) {
  structure(
    c(weights[c("offsets", "targets", "values", "style")], version = 1L),
    class = "compact_weights", region.id = ids, zero.policy = if (!is.null(zero.policy)) check_flag(zero.policy)
  )
}

#' The flat graph of neighbours, polygons or points
#' @noRd
direct_graph <- function(x, k, d1, d2, longlat, sym, queen, snap, edges) {
  if (inherits(x, "nb")) return(as_graph(x))
  rules <- sum(!is.null(k), !is.null(d2))
  if (rules == 0 && is_areal(x)) {
    return(contiguity_graph(as_areas(x, "x"), check_snap(snap, x), queen, edges, geometry_ids(x)))
  }
  points <- as_points(x, longlat, centroids = TRUE)
  if (rules != 1) abort("argument", "Give either `k` or `d2`, to say which points are neighbours.")
  if (is.null(k)) band_graph(points, check_band(d1, d2, points)) else nearest_graph(nearest_table(points, k), sym)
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
  described_weights(flat, region_ids(listw, length(flat$offsets) - 1), listw[["style"]])
}

#' @export
print.compact_weights <- function(x, ...) {
  weights <- as_weights(x, "x")
  counts <- c(
    counted(weights$n, "region"),
    counted(length(weights$values), "link"),
    counted(length(weights$islands), "island")
  )
  cat("Compact weights of style ", weights$style, ": ", toString(counts), "\n", sep = "")
  invisible(x)
}
