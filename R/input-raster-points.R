# Where the cells of a matrix or raster lie, so that they can stand as points.

#' The centres of a raster's columns (`x`) and rows (`y`), and the steps `east` and `north` between them
#'
#' A matrix lies as it prints, with cells of side one.
#' @param x (matrix or raster) The grid.
#' @return NULL where the cells are unequal, turned or curved.
#' @noRd
regular_layout <- function(x) {
  size <- grid_size(x)
  if (inherits(x, "stars")) return(stars_layout(x))
  if (is.matrix(x)) return(list(x = seq_len(size[2]) + 0, y = rev(seq_len(size[1])) + 0, east = 1, north = -1))
  list(
    x = terra::xFromCol(x, seq_len(size[2])), y = terra::yFromRow(x, seq_len(size[1])), east = terra::xres(x),
    north = -terra::yres(x)
  )
}

#' `regular_layout()` of a stars raster
#' @noRd
stars_layout <- function(x) {
  dimensions <- stars::st_dimensions(x)
  if (isTRUE(attr(dimensions, "raster")$curvilinear) || any(attr(dimensions, "raster")$affine != 0)) return(NULL)
  axis <- function(name) {
    centres <- as.double(stars::st_get_dimension_values(x, name, center = TRUE))
    step <- as.double(dimensions[[name]]$delta)
    if (is.na(step)) step <- if (length(centres) > 1) mean(diff(centres)) else 1
    if (isTRUE(step != 0 && all(abs(diff(centres) / step - 1) < 1e-6))) list(centres, step)
  }
  axes <- lapply(stars_axes(x), axis)
  if (any(lengths(axes) == 0)) return(NULL)
  list(x = axes[[1]][[1]], y = axes[[2]][[1]], east = axes[[1]][[2]], north = axes[[2]][[2]])
}

#' Whether a lon/lat raster goes once round the globe, by terra's rule
#' @param x (raster) The raster.
#' @noRd
spans_globe <- function(x) {
  if (!is_longlat(x)) return(FALSE)
  if (inherits(x, "SpatRaster")) return(abs(terra::xmax(x) - terra::xmin(x) - 360) < 0.001)
  # The rows of a climate model's grid are often unevenly spaced.
  if (isTRUE(attr(stars::st_dimensions(x), "raster")$curvilinear)) return(FALSE)
  centres <- as.double(stars::st_get_dimension_values(x, stars_axes(x)[1], center = TRUE))
  isTRUE(abs(diff(range(centres)) * length(centres) / (length(centres) - 1) - 360) < 0.001)
}

#' The centre of every cell, row by row
#' @noRd
cell_centres <- function(x) {
  cells <- prod(grid_size(x))
  if (cells == 0) abort("length", "The grid has no cells. Give a matrix or raster with some rows and columns.")
  check_size(2 * cells, "The coordinates of the cells", "Crop or aggregate the raster")
  layout <- regular_layout(x)
  if (!is.null(layout)) return(cbind(x = rep(layout$x, length(layout$y)), y = rep(layout$y, each = length(layout$x))))
  centres <- rethrow(
    sf::st_coordinates(fill_raster(list(cell = numeric(cells)), x), center = TRUE), "geometry",
    "The cells of the raster cannot be placed"
  )
  cbind(x = as.double(centres[[1]]), y = as.double(centres[[2]]))
}

#' Every cell as a point, as from `as_points()`
#' @param longlat (flag or NULL) TRUE for the ellipsoid, FALSE for the plane, NULL to follow the CRS.
#' @noRd
raster_points <- function(x, longlat = NULL) {
  crs <- read_crs(x)
  if (isTRUE(longlat) && is.matrix(x)) {
    abort("geometry", "A matrix has no longitudes or latitudes. Make it a raster with an extent, or drop `longlat`.")
  }
  metric <- if (is.null(longlat)) metric_of(x, crs) else if (check_flag(longlat)) "ellipsoid" else "planar"
  points <- new_points(cell_centres(x), metric, NULL, crs$metres)
  if (metric != "planar") core(wrap__check_points, points)
  points
}

#' Some of a raster's points, with the `lattice` that the core transforms if the raster is regular
#' @param points (list) From `raster_points()`.
#' @param cells (integer) Those to keep, in increasing order.
#' @noRd
lattice_points <- function(points, cells, x) {
  if (length(cells) < 3) abort("length", "At least 3 cells with a value are needed, but there are ", length(cells), ".")
  if (length(cells) < points$n) points <- subset_points(points, cells)
  layout <- regular_layout(x)
  if (is.null(layout)) return(points)
  points$lattice <- list(
    columns = length(layout$x), heights = layout$y, east = layout$east, north = layout$north,
    wraps = points$metric != "planar" && abs(abs(layout$east) * length(layout$x) - 360) < 1e-9, cells = cells - 1L
  )
  points
}

#' A row for every cell, with a column for each layer, and `x` and `y` unless layers have those names
#' @param centres (matrix) From `cell_centres()`.
#' @noRd
raster_frame <- function(x, centres = cell_centres(x)) {
  layers <- raster_layers(x)
  axes <- c(x = 1, y = 2, if (inherits(x, "stars")) structure(1:2, names = stars_axes(x)))
  axes <- axes[setdiff(names(axes), names(layers))]
  list2DF(c(layers, lapply(axes, function(axis) centres[, axis])))
}

#' Whether a call that takes a formula and its data was given a grid, as either of them
#' @param formula,data (any) The arguments, perhaps missing.
#' @noRd
is_raster_call <- function(formula, data) {
  if (missing(data)) !missing(formula) && is_grid(formula) else is_grid(data)
}

#' `located_model()` for the cells of a grid that have values
#' @param formula (formula or grid) A grid here stands for all its layers, with no trend.
#' @noRd
raster_model <- function(formula, data, longlat = NULL) {
  grid <- read_proxy(if (missing(data)) formula else data)
  points <- raster_points(grid, longlat)
  if (points$metric != "planar") points$metric <- "ellipsoid"
  cells <- raster_frame(grid, points$coords)
  if (missing(data)) {
    layers <- lapply(names(cells)[seq_len(layer_count(grid))], as.name)
    for (layer in layers) check_not_classes(cells[[layer]], as.character(layer))
    response <- if (length(layers) == 1) layers[[1]] else as.call(c(quote(cbind), layers))
    formula <- eval(call("~", response, 1), baseenv())
  }
  if (is.matrix(grid) && inherits(formula, "formula")) check_matrix_formula(formula)
  frame <- model_frame(formula, cells)
  check_site_count(points$n, nrow(frame))
  # Masked cells are the rule in a raster, so they are dropped here, with no message.
  rows <- which(rethrow(stats::complete.cases(frame), "formula", "The variables cannot be used"))
  points <- lattice_points(points, rows, grid)
  if (length(rows) < nrow(frame)) frame <- used_levels(frame_rows(frame, rows))
  check_finite_cells(frame, rows)
  replace(complete_model(frame), c("rows", "points"), list(rows, points))
}

#' Some rows of a model frame, without the row names that would take longer than the variogram
#' @param frame (data frame) A model frame.
#' @param rows (integer) Those to keep.
#' @noRd
frame_rows <- function(frame, rows) {
  of_column <- function(column) if (is.matrix(column)) column[rows, , drop = FALSE] else column[rows]
  `attributes<-`(lapply(frame, of_column), replace(attributes(frame), "row.names", list(.set_row_names(length(rows)))))
}

#' Refuse infinite values in a model frame, by the numbers of their cells
#' @noRd
check_finite_cells <- function(frame, rows) {
  for (column in Filter(function(column) is.double(column) && !is.finite(sum(unclass(column))), frame)) {
    infinite <- which(rowSums(is.infinite(as.matrix(column))) > 0)
    if (length(infinite) > 0) refuse_infinite("data", name_rows(rows[infinite]))
  }
}

#' Refuse a formula that would take a matrix for a table
#' @noRd
check_matrix_formula <- function(formula) {
  if (length(formula) == 3 && !"z" %in% all.vars(formula[[2]])) {
    abort(
      "formula", "`data` is a matrix, so it is read as a grid whose values are `z`, as in `z ~ x + y`. ",
      "If it is a table of points, make it a data frame."
    )
  }
}

#' `located_values()` for the cells of a grid that have values
#' @noRd
raster_sites <- function(x, longlat = NULL) {
  x <- read_proxy(x, pending = TRUE)
  points <- raster_points(x, longlat)
  check_one_layer(x, "x")
  values <- as_variable(raster_layers(x)[[1]], "x")
  check_finite(values, "x")
  rows <- which(!is.na(values))
  list(x = values[rows], points = lattice_points(points, rows, x), rows = rows)
}
