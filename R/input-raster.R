# Matrices, terra rasters and stars objects as variables. Cells are numbered row by row.

#' Whether an object is a terra or stars raster
#' @param x (any) What to look at.
#' @noRd
is_raster <- function(x) {
  inherits(x, c("SpatRaster", "stars"))
}

#' Whether an object is a matrix or a raster
#' @noRd
is_grid <- function(x) {
  is.matrix(x) || is_raster(x)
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
    abort("variable", "The stars object has no x and y dimensions, so it is not a raster. Try sf::st_as_sf() on it.")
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

#' Warn where a raster spans the globe, but its weights were made without seeing it
#' @param listw (weights) The weights.
#' @noRd
warn_of_date_line <- function(x, listw, name) {
  if (is_raster(x) && inherits(listw, "grid_weights") && is.na(checked_grid(listw)$wrap) && spans_globe(x)) {
    warn(
      "longlat", "`", name, "` spans the globe, but the weights do not join its first and last columns. ",
      "Build them with grid_weights(", name, "), or set `wrap`."
    )
  }
}

#' A variable in the order of the cells, with a column for each layer if there are several
#' @noRd
cell_values <- function(x, listw, name) {
  if (!is_laid_out(x, listw, name)) return(x)
  warn_of_date_line(x, listw, name)
  layers <- raster_layers(x)
  if (length(layers) == 1) layers[[1]] else list2DF(layers)
}

#' The layers of a grid, as a named list of vectors in the order of the cells. Those of classes are factors.
#' @param x (matrix or raster) The grid. A matrix is the layer `z`.
#' @noRd
raster_layers <- function(x) {
  if (inherits(x, "stars")) stars_layers(x) else if (is.matrix(x)) list(z = row_by_row(x, 2:1)) else terra_layers(x)
}

#' The number of layers of a grid
#' @noRd
layer_count <- function(x) {
  prod(dim(x)) / prod(grid_size(x)) * if (inherits(x, "stars")) length(names(x)) else 1
}

#' Insist on one layer
#' @noRd
check_one_layer <- function(x, name) {
  if (layer_count(x) != 1) {
    example <- if (!inherits(x, "stars")) "[[1]]" else if (length(dim(x)) > 2) "[1, , , 1]" else "[1]"
    abort("variable", "`", name, "` has ", layer_count(x), " layers. Pick one, as in ", name, example, ".")
  }
}

#' An array's values with its axes in a given order. A factor stays one, with equal labels merged.
#' @param values (array) The values.
#' @param axes (integer) The axes, fastest first.
#' @noRd
row_by_row <- function(values, axes) {
  if (identical(axes, 2:1) && is.double(values) && !is.object(values)) {
    return(core_run(wrap__cells_by_row, values, nrow(values)))
  }
  flat <- aperm(unclass(values), axes)
  attributes(flat) <- if (inherits(values, "integer64")) list(class = "integer64")
  if (!is.factor(values)) return(flat)
  labels <- labels_or_codes(levels(values), seq_len(nlevels(values)))
  coded_factor(match(labels, unique(labels))[flat], unique(labels))
}

#' Labels, or the code itself where there is none
#' @param labels (character) Perhaps missing or empty.
#' @param codes (numeric) One for each label.
#' @noRd
labels_or_codes <- function(labels, codes) {
  as.character(ifelse(is.na(labels) | !nzchar(labels), as_text(codes), labels))
}

#' The layers of a stars raster, as a list of vectors
#' @noRd
stars_layers <- function(x) {
  cells <- prod(grid_size(x))
  check_size(cells * layer_count(x), "The raster", "Use a SpatRaster, which the analytic global tests read in blocks")
  x <- read_proxy(x)
  axes <- match(stars_axes(x), names(dim(x)))
  bands <- function(values) {
    flat <- row_by_row(values, c(axes, seq_along(dim(x))[-axes]))
    # A colour table can give hundreds of classes that no cell has.
    if (is.factor(flat)) flat <- droplevels(flat)
    if (length(flat) == cells) return(list(flat))
    lapply(seq_len(length(flat) / cells) - 1, function(band) flat[band * cells + seq_len(cells)])
  }
  unlist(lapply(unclass(x), bands), recursive = FALSE)
}

#' A stars proxy read into memory, or anything else as it is
#' @param x (any) What to read.
#' @param pending (flag) Read only a proxy with calls still to run, whose layers are unknown until then.
#' @noRd
read_proxy <- function(x, pending = FALSE) {
  if (!inherits(x, "stars_proxy") || (pending && length(attr(x, "call_list")) == 0)) return(x)
  check_size(prod(dim(x)), "The raster", "Use a SpatRaster, which the analytic global tests read in blocks")
  whole <- rethrow(stars::st_as_stars(x), "variable", "The stars proxy cannot be read")
  if (any(grid_size(whole) != grid_size(x))) {
    abort("variable", "The stars proxy changes its size when it is read. Read it first, with stars::st_as_stars().")
  }
  whole
}

#' The layers of a terra raster, as a list of vectors
#' @param x (SpatRaster) The raster.
#' @noRd
terra_layers <- function(x) {
  need_package("terra", "to read a SpatRaster")
  check_size(prod(dim(x)), "The raster", "Crop or aggregate it")
  layer <- function(index) {
    values <- terra_reader(x[[index]])(c(0, dim(x)[1]))
    if (!terra::is.factor(x)[index]) return(values)
    codes <- sort(unique(values))
    coded_factor(match(values, codes), raster_labels(x[[index]], codes))
  }
  structure(lapply(seq_len(dim(x)[3]), layer), names = make.unique(names(x)))
}

#' A function that reads a range of rows of one terra layer, with one code for all codes that share a label
#' @noRd
terra_reader <- function(x) {
  if (!terra::hasValues(x)) abort("variable", "The raster has no values. Give it some, or read it from a file.")
  table <- class_table(x)
  first_codes <- table$code[match(table$label, table$label)]
  function(range) {
    values <- rethrow(
      terra::values(x, mat = FALSE, row = range[1] + 1, nrows = diff(range)), "variable", "The raster cannot be read"
    )
    if (!anyDuplicated(first_codes)) return(values)
    merged <- first_codes[match(values, table$code)]
    ifelse(is.na(merged), values, merged)
  }
}

#' The `code` and `label` of each class of one terra layer, or NULL if it is not categorical
#' @noRd
class_table <- function(x) {
  table <- if (inherits(x, "SpatRaster") && terra::is.factor(x)) terra::levels(x)[[1]]
  if (is.data.frame(table)) list(code = table[[1]], label = labels_or_codes(as.character(table[[2]]), table[[1]]))
}

#' The labels of a raster's codes
#' @param x (raster) One layer.
#' @param codes (numeric) The codes.
#' @noRd
raster_labels <- function(x, codes) {
  table <- class_table(x)
  make.unique(labels_or_codes(as.character(table$label)[match(codes, table$code)], codes))
}
