grid_types <- c("rook", "queen", "bishop")

#' Neighbours on a regular grid
#'
#' The rook, queen or bishop neighbours of each cell of a lattice. Cells are numbered along the first row, then along
#' the second, as in a raster. The region ids are `"column:row"`.
#'
#' @param nrow,ncol (count) The size of the grid.
#' @param type (string) `"rook"` (shared edges), `"bishop"` (shared corners only) or `"queen"` (both).
#' @param torus (flag) Whether opposite edges are joined. A cell that is then reached from both sides counts once.
#' @param legacy (flag) Whether cells are numbered down the columns, as in an R matrix, with ids `"row:column"`.
#' @param x (SpatialGrid, GridTopology or NULL) An sp grid to take the size from.
#' @return A neighbour list of class `nb`: for each region the rows of its neighbours, or `0` if it has none.
#' @seealso [grid_weights()] for rasters, large grids and wider windows.
#' @examples
#' cell2nb(4, 5, type = "queen")
#' @export
cell2nb <- function(nrow, ncol, type = "rook", torus = FALSE, legacy = FALSE, x = NULL) {
  if (!missing(nrow) && isS4(nrow)) x <- nrow
  size <- if (is.null(x)) c(check_count(nrow), check_count(ncol)) else sp_grid_size(x)
  if (check_flag(legacy)) size <- rev(size)
  type <- check_choice(type, grid_types)
  graph <- core_run(wrap__grid_graph, size[1], size[2], type, check_flag(torus), max_links())
  attributes <- list(class = "nb", call = match.call(), region.id = cell_ids(seq_len(prod(size)), size[2]), cell = TRUE)
  attributes[c(type, if (torus) "torus", "sym")] <- TRUE
  `attributes<-`(core(wrap__neighbour_rows, graph), attributes)
}

#' The ids of grid cells
#' @param cells (numeric) Cell numbers.
#' @param columns (number) The width of the grid.
#' @noRd
cell_ids <- function(cells, columns) {
  paste0(as.integer((cells - 1) %% columns + 1), ":", as.integer((cells - 1) %/% columns + 1))
}

#' The rows and columns of an sp grid
#' @param x (SpatialGrid or GridTopology) The grid.
#' @noRd
sp_grid_size <- function(x) {
  check_class(x, c("SpatialGrid", "GridTopology"), "an sp grid")
  as.double(rev((if (inherits(x, "SpatialGrid")) x@grid else x)@cells.dim))
}
