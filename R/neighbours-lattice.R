#' Neighbours on a grid of any number of dimensions
#'
#' `grid2nb()` links the cells of a line, a grid or a block of voxels. The cells are numbered as in an R array, so the
#' first dimension varies fastest. `vi2mrc()` gives the row and column of such a number in a matrix.
#'
#' @param grid (GridTopology or SpatialGrid) An sp grid to take `d` from.
#' @param d (integer) The number of cells along each dimension, for up to 12 dimensions.
#' @param queen (flag) `TRUE` links cells that share a face, an edge or a corner. `FALSE` links only those that share a
#'   face, which on a flat grid is rook contiguity.
#' @param nb (flag) `FALSE` asks for a matrix rather than a neighbour list.
#' @param self (flag) Make each cell its own neighbour too.
#' @param i (integer) Cell numbers.
#' @param nrow,ncol (count) The size of the matrix.
#' @return `grid2nb()` returns a neighbour list, of class `nb`. With `nb = FALSE` it returns a matrix with a row for
#'   each cell and a column for each direction, which holds `0` where there is no neighbour. `vi2mrc()` returns a matrix
#'   with the columns `row` and `col`.
#' @concept voxel
#' @seealso [cell2nb()], and [grid_weights()] for large rasters.
#' @examples
#' grid2nb(d = c(4, 3, 2), queen = FALSE)
#' vi2mrc(7, nrow = 4, ncol = 3)
#' @export
grid2nb <- function(grid, d = grid@cells.dim, queen = TRUE, nb = TRUE, self = FALSE) {
  if (missing(d)) {
    if (missing(grid)) abort("argument", "Give the size of the grid as `d`, or an sp grid as `grid`.")
    check_class(grid, c("SpatialGrid", "GridTopology"), "an sp grid (give a size as `d`)")
    d <- (if (inherits(grid, "SpatialGrid")) grid@grid else grid)@cells.dim
  }
  d <- check_numbers(d, 1, 12)
  if (!are_rows(d, Inf)) abort("argument", "`d` must hold whole numbers of cells, but it is (", enumerate(d), ").")
  steps <- lattice_steps(length(d), check_flag(queen), check_flag(self))
  check_size(prod(d) * nrow(steps), "The table of neighbours", "Use a smaller grid")
  table <- lattice_table(d, steps)
  if (!check_flag(nb)) return(table)
  by_cell <- t(table)
  graph <- list(offsets = c(0L, as.integer(cumsum(rowSums(table > 0L)))), targets = by_cell[by_cell > 0L] - 1L)
  structure(core(wrap__neighbour_rows, graph), class = "nb", self.included = if (self) TRUE)
}

#' The steps from a cell to its neighbours, one in each row, in spdep's order
#' @param dimensions (count) The number of dimensions.
#' @noRd
lattice_steps <- function(dimensions, queen, self) {
  steps <- if (queen) as.matrix(expand.grid(rep(list(-1:1), dimensions))) else rbind(0, diag(dimensions) %x% c(-1, 1))
  steps[self | rowSums(steps != 0) > 0, , drop = FALSE]
}

#' The cell that each step leads to from each cell, or zero
#' @param steps (matrix) From `lattice_steps()`.
#' @noRd
lattice_table <- function(d, steps) {
  cells <- seq_len(prod(d))
  strides <- cumprod(c(1, d))[seq_along(d)]
  after_step <- function(step) {
    stays <- Map(function(size, move) seq_len(size) != (move < 0) + size * (move > 0), d, step)
    as.integer((cells + sum(step * strides)) * Reduce(outer, stays))
  }
  matrix(unlist(lapply(seq_len(nrow(steps)), function(row) after_step(steps[row, ]))), length(cells))
}

#' @rdname grid2nb
#' @export
vi2mrc <- function(i, nrow, ncol) {
  nrow <- check_count(nrow)
  cells <- nrow * check_count(ncol)
  if (missing(i) || !are_rows(i, cells)) refuse("i", paste("cell numbers from 1 to", as_text(cells)), i)
  cbind(row = (c(i) - 1) %% nrow + 1, col = (c(i) - 1) %/% nrow + 1)
}
