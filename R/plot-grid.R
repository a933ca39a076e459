# Grids made ready to draw. Their `columns` and `rows` are tables of `low`, `centre` and `high`, in the order of the
# cells, which may run either way.

#' A raster, a matrix or grid weights, made ready to draw
#' @param geometry (raster, matrix or grid_weights) The grid.
#' @noRd
grid_map <- function(geometry) {
  weights <- inherits(geometry, "grid_weights")
  size <- if (weights) unlist(checked_grid(geometry)[1:2], use.names = FALSE) else grid_size(geometry)
  check_size(prod(size), "The map", "Crop or aggregate it")
  if (prod(size) == 0) abort("geometry", "The grid has no cells, so there is nothing to draw.")
  if (inherits(geometry, "stars")) return(stars_map(geometry))
  frame <- if (inherits(geometry, "SpatRaster")) as.vector(terra::ext(geometry)) else c(0, size[2], 0, size[1])
  new_grid_map(
    axis_of_edges(seq(frame[1], frame[2], length.out = size[2] + 1)),
    axis_of_edges(seq(frame[4], frame[3], length.out = size[1] + 1)),
    is_longlat(geometry)
  )
}

#' A grid from its axes
#' @param columns,rows (data frame) The axes.
#' @param longlat (flag) Whether they are degrees.
#' @param cell (integer or NULL) The cell of each site, counted row by row, where only some cells are sites.
#' @noRd
new_grid_map <- function(columns, rows, longlat, cell = NULL) {
  frame <- c(min(columns$low), min(rows$low), max(columns$high), max(rows$high))
  even <- function(axis) diff(range(axis$high - axis$low)) <= 1e-6 * (axis$high[1] - axis$low[1])
  size <- as.double(c(nrow(rows), nrow(columns)))
  list(
    kind = "grid", n = if (is.null(cell)) prod(size) else length(cell), size = size, columns = columns, rows = rows,
    cell = cell, cells = TRUE, regular = even(columns) && even(rows), frame = frame,
    aspect = map_aspect(frame, longlat), longlat = longlat
  )
}

#' An axis from the edges of its cells
#' @param start (numeric) The first edge of each cell, or all the edges.
#' @param end (numeric or NULL) The second edge of each.
#' @noRd
axis_of_edges <- function(start, end = NULL) {
  if (is.null(end)) return(axis_of_edges(start[-length(start)], start[-1]))
  data.frame(low = pmin(start, end), centre = (start + end) / 2, high = pmax(start, end))
}

#' The edges halfway between the rows of a matrix of centres, and as far again at each end
#' @param centres (matrix) At least two rows.
#' @noRd
edges_between <- function(centres) {
  last <- nrow(centres)
  (rbind(2 * centres[1, ] - centres[2, ], centres) + rbind(centres, 2 * centres[last, ] - centres[last - 1, ])) / 2
}

#' A stars raster as a grid or, if it is rotated or curvilinear, as areas
#' @param x (stars) The raster.
#' @noRd
stars_map <- function(x) {
  dimensions <- stars::st_dimensions(x)
  layout <- attr(dimensions, "raster")
  axes <- unclass(dimensions)[stars_axes(x)]
  longlat <- is_longlat(x)
  if (isTRUE(layout$curvilinear)) {
    centres <- lapply(axes, function(axis) matrix(as.double(axis$values), nrow(axis$values)))
    return(curvilinear_map(centres[[1]], centres[[2]], longlat))
  }
  if (any(layout$affine != 0, na.rm = TRUE)) {
    steps <- lapply(axes, function(axis) (axis$from - 1):axis$to)
    corners <- function(axis, by) axes[[axis]]$offset + outer(by[1] * steps[[1]], by[2] * steps[[2]], "+")
    across <- corners(1, c(axes[[1]]$delta, layout$affine[1]))
    return(mesh_map(across, corners(2, c(layout$affine[2], axes[[2]]$delta)), longlat))
  }
  new_grid_map(stars_axis(axes[[1]]), stars_axis(axes[[2]]), longlat)
}

#' One axis of a regular or rectilinear stars raster
#' @param axis (dimension) The dimension.
#' @noRd
stars_axis <- function(axis) {
  steps <- (axis$from - 1):axis$to
  if (!anyNA(c(axis$offset, axis$delta))) return(axis_of_edges(as.double(axis$offset) + steps * as.double(axis$delta)))
  if (inherits(axis$values, "intervals")) {
    return(axis_of_edges(as.double(axis$values$start), as.double(axis$values$end)))
  }
  if (length(axis$values) < 2 || !is_number_like(axis$values)) return(axis_of_edges(steps))
  centres <- as.double(axis$values)
  replace(axis_of_edges(c(edges_between(cbind(centres)))), "centre", list(centres))
}

#' The cells of a curvilinear grid, as areas
#' @param x,y (matrix) Their centres, with a row for each column of the grid.
#' @noRd
curvilinear_map <- function(x, y, longlat) {
  if (min(dim(x)) < 2 || !all(is.finite(x + y))) {
    abort(
      "geometry", "A curvilinear raster needs two rows, two columns and the coordinates of every cell to be drawn. ",
      "Make it regular with stars::st_warp()."
    )
  }
  if (longlat && straddles_date_line(x)) x <- x %% 360
  corners <- function(centres) t(edges_between(t(edges_between(centres))))
  mesh_map(corners(x), corners(y), longlat)
}

#' Areas from the corners of a grid's cells
#' @param x,y (matrix) The corners, with a row for each edge between the columns of the grid.
#' @noRd
mesh_map <- function(x, y, longlat) {
  first <- which(row(x) < nrow(x) & col(x) < ncol(x))
  corner <- outer(c(0, 1, nrow(x) + 1, nrow(x)), first, "+")
  quadrangle_map(matrix(x[c(corner)], 4), matrix(y[c(corner)], 4), longlat)
}

#' Areas with four corners each
#' @param x,y (matrix) The corners in turn, with a column for each area.
#' @noRd
quadrangle_map <- function(x, y, longlat) {
  rings <- function(corners) c(rbind(corners, corners[1, ], NA))
  map <- list(
    kind = "areas", cells = TRUE, x = rings(x), y = rings(y), area = seq_len(ncol(x)), hole = logical(ncol(x)),
    centres = cbind(colMeans(x), colMeans(y))
  )
  framed_map(map, longlat, unwrap = FALSE)
}

#' The `column` and `row` of each site of a grid
#' @param map (list) A grid.
#' @noRd
grid_places <- function(map) {
  cell <- (map[["cell"]] %||% seq_len(map$n)) - 1
  list(column = cell %% map$size[2] + 1, row = cell %/% map$size[2] + 1)
}

#' Some sites of a grid, as areas
#' @param sites (integer) The sites.
#' @noRd
grid_areas <- function(map, sites = seq_len(map$n)) {
  place <- lapply(grid_places(map), `[`, sites)
  corners <- function(axis, at, sides) do.call(rbind, lapply(axis[sides], `[`, at))
  quadrangle_map(
    corners(map$columns, place$column, c("low", "high", "high", "low")),
    corners(map$rows, place$row, c("low", "low", "high", "high")),
    map$longlat
  )
}

#' Points as the cells of a grid, if they lie on one; any other map as it is
#' @param map (list) From `as_map()`.
#' @noRd
lattice_map <- function(map) {
  if (map$kind != "points") return(map)
  x <- lattice_axis(map$centres[, 1])
  y <- lattice_axis(map$centres[, 2])
  if (is.null(x) || is.null(y) || as.double(nrow(x$axis)) * nrow(y$axis) > 20 * map$n) return(map)
  cell <- (y$place - 1) * nrow(x$axis) + x$place
  if (anyDuplicated(cell) > 0) map else new_grid_map(x$axis, y$axis, map$longlat, cell)
}

#' The even `axis` on which coordinates lie, and the `place` of each; NULL if there is none
#' @param values (numeric) The coordinates.
#' @noRd
lattice_axis <- function(values) {
  span <- diff(range(values))
  gaps <- diff(sort(unique(values)))
  steps <- round(span / min(gaps[gaps > 1e-7 * span], Inf))
  if (steps < 1 || steps > length(values)) return(NULL)
  place <- (values - min(values)) / span * steps
  if (any(abs(place - round(place)) > 0.01)) return(NULL)
  list(axis = axis_of_edges(min(values) + (-1:steps + 0.5) * span / steps), place = round(place) + 1)
}
