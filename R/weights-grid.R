#' Weights for a raster or a regular grid
#'
#' `grid_weights()` describes the neighbours of a grid's cells by a moving window (also called a focal window or a
#' kernel), and stores no links. Every test takes the result wherever it takes a `listw`. It is plain data, which
#' `saveRDS()` keeps.
#'
#' @section The window:
#' | Arguments | A cell's neighbours |
#' |---|---|
#' | `type` | The cells that share an edge with it (`"rook"`), only a corner (`"bishop"`), or either (`"queen"`). |
#' | `radius` | The cells whose centres are within `radius` cells of its own: a circle. |
#' | `radius` and `type` | The cells within `radius` moves: a square for `"queen"`, and a diamond for `"rook"`. |
#' | `window` | The cells under the positive entries of a matrix that is centred on it, with those weights. |
#'
#' The first row of `window` lies towards the first row of the grid, which is the top of a printed matrix and the north
#' of most rasters. The result of `terra::focalMat()` can be used as it is. At the edge of the grid and beside masked
#' cells, the window loses those neighbours before `style` is applied.
#'
#' With `self = TRUE`, each cell is its own neighbour, so that [localG()] gives the Getis-Ord Gi*. Moran's I and the
#' other tests need weights without it.
#'
#' @section The variable:
#' The variable may be a vector in the order of the cells, a matrix, a terra `SpatRaster` or a stars object. Cells are
#' numbered row by row, as in [cell2nb()] and terra. `na.action = na.omit` masks the cells that are `NA`. A categorical
#' raster is a factor, in which codes that share a label are one class, so it suits the join count tests only. A stars
#' proxy is read into memory.
#'
#' @section Memory:
#' [moran.test()], [geary.test()], [globalG.test()], [joincount.test()] and [joincount.multi()] read a `SpatRaster` in
#' blocks, so it may be larger than memory. [local_clusters()], [localmoran()], [localG()], [localC()] and their
#' permutation tests need memory in proportion to their result, however wide the window is. Other functions build all
#' the links for the length of the call, and refuse to build more than `options(spautocor.max_links)`.
#'
#' @param nrow,ncol (count) The size of the grid. Give a matrix or a raster as `nrow`, and no `ncol`, to take its size.
#' @param type (string) `"rook"`, `"queen"` or `"bishop"`.
#' @param style (string) A style of [nb2listw()].
#' @param zero.policy (flag or NULL) `TRUE` lets the tests accept cells that have no neighbours.
#' @param radius (number or NULL) The reach of the window, in cells. With a projected raster it may instead be a length
#'   with a unit, such as `units::set_units(500, "m")`.
#' @param window (matrix or NULL) Weights of zero or more, with an odd number of rows and of columns. `NA` counts as
#'   zero. It replaces `type` and `radius`.
#' @param self (flag or NULL) Whether each cell is its own neighbour. `NULL` means no, unless `window` has a weight at
#'   its centre. Where it has none, `TRUE` puts its largest weight there.
#' @param wrap (flag or NULL) Whether the first and the last column are neighbours. `NULL` means yes for a lon/lat
#'   raster that spans the globe, as in terra, and otherwise no.
#' @return A list of class `grid_weights`, with `nrow`, `ncol`, `type`, `style`, the format's `version`, `radius`,
#'   `window`, `self` and `wrap`.
#' @seealso [as_raster()] to map a local result, [local_clusters()] for hot spots, [raster_variograms], and
#'   [compact_weights()] for large sets of points or polygons.
#' @concept focal window
#' @concept Getis-Ord Gi*
#' @examples
#' moran.test(volcano, grid_weights(volcano, type = "queen"))
#'
#' # Gi* within three cells
#' circle <- grid_weights(volcano, radius = 3, self = TRUE, style = "B")
#' circle
#' image(as_raster(localG(volcano, circle), volcano)$Z.Gi)
#'
#' # Only along the rows, and less at two cells' distance
#' grid_weights(volcano, window = rbind(c(0.5, 1, 0, 1, 0.5)))
#' @export
grid_weights <- function(nrow, ncol, type = "rook", style = "W", zero.policy = NULL, radius = NULL, window = NULL,
                         self = NULL, wrap = NULL) {
  raster <- if (missing(ncol) && !missing(nrow) && is_grid(nrow)) nrow
  size <- if (is.null(raster)) c(check_count(nrow), check_count(ncol)) else grid_size(raster)
  rule <- window_rule(if (!missing(type)) check_choice(type, grid_types), radius, window, self, raster)
  wrap <- if (!is.null(wrap)) check_flag(wrap) else if (is_raster(raster)) spans_globe(raster) else NA
  grid <- c(list(nrow = size[1], ncol = size[2], style = style %||% "W", version = 2L, wrap = wrap), rule)
  structure(
    checked_grid(grid),
    class = "grid_weights",
    zero.policy = if (!is.null(zero.policy)) check_flag(zero.policy)
  )
}

#' The fields of grid weights, checked and in the present format
#' @param grid (list) The fields.
#' @return Those fields. The `radius` is in rows and in columns, and `wrap` is NA where nothing has said.
#' @noRd
checked_grid <- function(grid) {
  grid <- migrated_grid(unclass(grid))
  size <- c(check_count(grid[["nrow"]], name = "nrow"), check_count(grid[["ncol"]], name = "ncol"))
  type <- check_choice(grid[["type"]], c(grid_types, "circle", "window"), "type")
  list(
    nrow = size[1], ncol = size[2], type = type, style = check_choice(grid[["style"]], styles, "style"), version = 2L,
    radius = if (type != "window") check_reach(grid[["radius"]], size),
    window = if (type == "window") check_window(grid[["window"]]),
    self = check_flag(grid[["self"]], "self"),
    wrap = if (identical(grid[["wrap"]], NA)) NA else check_flag(grid[["wrap"]], "wrap")
  )
}

#' Grid weights of any version in the format of version 2
#' @param grid (list) The fields.
#' @noRd
migrated_grid <- function(grid) {
  if (isTRUE(grid[["version"]] == 2)) return(grid)
  if (!isTRUE(grid[["version"]] == 1)) {
    abort("weights", "These weights are damaged, or come from a later spautocor. Update it, or build them again.")
  }
  c(grid, list(radius = c(1, 1), self = FALSE, wrap = NA))
}

#' The flat form of grid weights
#' @param listw (grid_weights) The weights.
#' @noRd
expand_grid_weights <- function(listw) {
  grid <- checked_grid(listw)
  check_size(grid$nrow * grid$ncol, "The links of the grid", "Use an analytic global test, which stores no links")
  raw <- stencil_links(new_stencil(grid, style = "B"))
  styled_weights(raw, raw$values, grid$style, NULL)
}

#' @export
print.grid_weights <- function(x, ...) {
  grid <- checked_grid(x)
  neighbours <- if (grid$type %in% grid_types && all(grid$radius == 1)) {
    paste(grid$type, "neighbours")
  } else {
    window <- window_matrix(grid)
    sides <- paste(dim(window), collapse = " by ")
    shape <- switch(grid$type, rook = "diamond", queen = "square", grid$type)
    paste0(counted(sum(window > 0) - grid$self, "neighbour"), " in a ", shape, " of ", sides)
  }
  notes <- c(neighbours, if (grid$self) "and the cell itself", if (isTRUE(grid$wrap)) "joined east to west")
  cat("Grid weights of style ", grid$style, ": ", as_text(grid$nrow), " by ", as_text(grid$ncol), " cells, ", sep = "")
  cat(toString(notes), "\n", sep = "")
  invisible(x)
}
