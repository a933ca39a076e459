# The moving window of grid weights.

most_window_cells <- 1001^2

#' The `type`, `radius`, `window` and `self` that the arguments of `grid_weights()` ask for
#' @param type (string or NULL) NULL where none was given.
#' @param raster (matrix, raster or NULL) What the grid was taken from.
#' @noRd
window_rule <- function(type, radius, window, self, raster) {
  if (!is.null(self)) check_flag(self)
  if (!is.null(window)) {
    if (!is.null(c(type, radius))) abort("argument", "`window` replaces `type` and `radius`. Give it, or them.")
    window <- check_window(window)
    return(list(type = "window", window = window, self = self %||% (window[centre_of(window)] > 0)))
  }
  if (is.null(radius)) return(list(type = type %||% "rook", radius = c(1, 1), self = isTRUE(self)))
  if (identical(type, "bishop")) abort("argument", "Bishop neighbours take no `radius`. Give a `window` instead.")
  list(type = type %||% "circle", radius = radius_in_cells(radius, raster), self = isTRUE(self))
}

#' A radius as a number of rows and a number of columns
#' @param radius (any) The argument.
#' @noRd
radius_in_cells <- function(radius, raster) {
  if (!inherits(radius, "units")) return(rep(check_number(radius, 1), 2))
  layout <- if (is_raster(raster)) regular_layout(raster)
  if (is.null(layout) || is_longlat(raster)) {
    abort(
      "units", "`radius` has a unit, which needs a projected raster whose cells are all of one size. ",
      "Give `radius` as a plain number of cells."
    )
  }
  sides <- abs(c(layout$north, layout$east))
  check_number(as_distance(radius, read_crs(raster)$metres), min(sides) * (1 - 1e-9), name = "radius") / sides
}

#' A stored radius, whose window must not be too large on its grid
#' @param radius (any) The rows and columns.
#' @param size (numeric) Those of the grid.
#' @noRd
check_reach <- function(radius, size) {
  radius <- check_numbers(radius, 2, 2)
  check_number(min(radius), 0, open = TRUE, name = "radius")
  check_window_size(prod(2 * whole_reach(radius, size) + 1))
  radius
}

#' The whole rows and columns that a radius spans on a grid
#' @noRd
whole_reach <- function(radius, size) {
  pmin(floor(radius * (1 + 1e-9)), size - 1)
}

#' Refuse a window that is too large
#' @param cells (number) Its rows times its columns.
#' @noRd
check_window_size <- function(cells) {
  if (cells > most_window_cells) {
    abort(
      "limit", "The window would have ", as_text(cells), " cells, and the limit is 1001 by 1001. ",
      "`radius` counts cells, not map units. Use a smaller window, or aggregate the raster."
    )
  }
}

#' A window as a plain matrix of doubles
#' @param window (any) The argument.
#' @noRd
check_window <- function(window) {
  if (!is.matrix(window) || !(is.numeric(window) || is.logical(window))) refuse("window", "a numeric matrix", window)
  if (any(dim(window) %% 2 == 0)) {
    abort(
      "argument", "`window` has ", nrow(window), " rows and ", ncol(window), " columns, so it has no centre. ",
      "Give it an odd number of each."
    )
  }
  check_window_size(length(window))
  window <- matrix(replace(as.double(window), is.na(window), 0), nrow(window))
  if (min(window) < 0 || max(window) > 1e50) {
    abort("argument", "`window` has a negative, infinite or huge weight. Its weights must lie from 0 to 1e50.")
  }
  if (max(0, window[-centre_of(window)]) < 1e-50) {
    abort("argument", "`window` has no weight beside its centre, so no cell has a neighbour. Give it some.")
  }
  # The squares of the far tail of a kernel would underflow.
  replace(window, window < 1e-100, 0)
}

#' The position of a window's centre
#' @param window (matrix) With odd sides.
#' @noRd
centre_of <- function(window) {
  (length(window) + 1) / 2
}

#' The raw weights around a cell, as a matrix that reaches no farther than the grid
#' @param grid (list) From `checked_grid()`.
#' @noRd
window_matrix <- function(grid) {
  size <- c(grid$nrow, grid$ncol)
  radius <- grid$radius %||% ((dim(grid$window) - 1) / 2)
  steps <- lapply(whole_reach(radius, size), function(reach) -reach:reach)
  down <- abs(steps[[1]]) / radius[1]
  right <- abs(steps[[2]]) / radius[2]
  window <- 1 * switch(grid$type,
    window = grid$window[radius[1] + 1 + steps[[1]], radius[2] + 1 + steps[[2]], drop = FALSE],
    rook = outer(down, right, `+`) <= 1 + 1e-9,
    circle = outer(down^2, right^2, `+`) <= 1 + 2e-9,
    queen = outer(down, right, pmax) <= 1 + 1e-9,
    bishop = outer(down, right, `==`)
  )
  centre <- centre_of(window)
  replace(window, centre, if (!grid$self) 0 else if (window[centre] > 0) window[centre] else max(grid$window, window))
}

#' A window as the core takes it
#' @param by_columns (flag) Whether the grid will be read column by column, so that its columns stand as rows.
#' @noRd
core_window <- function(grid, by_columns = FALSE) {
  window <- if (by_columns) window_matrix(grid) else t(window_matrix(grid))
  list(
    weights = as.vector(window), width = nrow(window), columns = if (by_columns) grid$nrow else grid$ncol,
    wraps = isTRUE(grid$wrap)
  )
}
