# Matrices, terra rasters and stars objects as variables. Cells are numbered row by row.

#' Whether an object is a terra or stars raster
#' @param x (any) What to look at.
#' @noRd
is_raster <- function(x) {
  inherits(x, c("SpatRaster", "stars"))
}

#' The rows and columns of a matrix or raster
#' @param x (matrix or raster) The grid.
#' @noRd
grid_size <- function(x) {
  if (inherits(x, "stars")) return(as.double(dim(x)[rev(stars_axes(x))]))
  if (is_raster(x)) need_package("terra", "to read a SpatRaster")
  as.double(rethrow(dim(x), "variable", "The raster cannot be read")[1:2])
}

#' The names of the x and y dimensions of a stars raster
#' @param x (stars) The raster.
#' @noRd
stars_axes <- function(x) {
  need_package("stars", "to read a stars object")
  axes <- attr(attr(x, "dimensions"), "raster")$dimensions
  if (length(axes) != 2 || anyNA(axes)) {
    abort("variable", "The stars object is not a raster: it has no x and y dimensions.")
  }
  axes
}

#' Whether a variable is laid out as a grid; an error if it is the wrong size for its grid weights
#' @noRd
is_laid_out <- function(x, listw, name) {
  if (!inherits(listw, "grid_weights")) return(is_raster(x))
  grid <- checked_grid(listw)
  if (!is_raster(x) && (!is.matrix(x) || nrow(x) == grid$nrow * grid$ncol)) return(FALSE)
  size <- grid_size(x)
  if (any(size != c(grid$nrow, grid$ncol))) {
    abort(
      "length", "`", name, "` has ", as_text(size[1]), " rows and ", as_text(size[2]), " columns, but the grid has ",
      as_text(grid$nrow), " and ", as_text(grid$ncol), ". Build the weights with grid_weights(", name, ")."
    )
  }
  TRUE
}

#' A variable in the order of the cells, with a column for each layer if there are several
#' @noRd
cell_values <- function(x, listw, name) {
  if (!is_laid_out(x, listw, name)) return(x)
  if (is.matrix(x)) return(row_by_row(x, 2:1))
  layers <- if (inherits(x, "stars")) stars_layers(x) else terra_layers(x)
  if (length(layers) == 1) layers[[1]] else list2DF(layers)
}

#' An array's values with its axes in a given order, keeping the levels of a factor
#' @param values (array) The values.
#' @param axes (integer) The axes, fastest first.
#' @noRd
row_by_row <- function(values, axes) {
  flat <- as.vector(aperm(unclass(values), axes))
  if (is.factor(values)) structure(flat, levels = levels(values), class = "factor") else flat
}

#' The layers of a stars raster, as a list of vectors
#' @noRd
stars_layers <- function(x) {
  axes <- match(stars_axes(x), names(dim(x)))
  cells <- prod(dim(x)[axes])
  check_size(prod(dim(x)) * length(x), "The raster", "Use a SpatRaster, which the analytic global tests read in blocks")
  bands <- function(values) {
    flat <- row_by_row(values, c(axes, seq_along(dim(x))[-axes]))
    lapply(seq_len(length(flat) / cells) - 1, function(band) flat[band * cells + seq_len(cells)])
  }
  unlist(lapply(unclass(stars::st_as_stars(x)), bands), recursive = FALSE)
}

#' The layers of a terra raster, as a list of vectors
#' @param x (SpatRaster) The raster.
#' @noRd
terra_layers <- function(x) {
  need_package("terra", "to read a SpatRaster")
  check_size(prod(dim(x)), "The raster", "Crop or aggregate it")
  layer <- function(index) {
    values <- rethrow(terra::values(x[[index]], mat = FALSE), "variable", "The raster cannot be read")
    if (!terra::is.factor(x)[index]) return(values)
    codes <- sort(unique(values))
    factor(values, codes, raster_labels(x[[index]], codes))
  }
  structure(lapply(seq_len(dim(x)[3]), layer), names = names(x))
}

#' The labels of a raster's codes
#' @param x (raster) One layer.
#' @param codes (numeric) The codes.
#' @noRd
raster_labels <- function(x, codes) {
  table <- if (inherits(x, "SpatRaster") && terra::is.factor(x)) terra::levels(x)[[1]]
  labels <- if (is.data.frame(table)) as.character(table[[2]])[match(codes, table[[1]])] else rep(NA, length(codes))
  make.unique(ifelse(is.na(labels), as_text(codes), labels))
}
