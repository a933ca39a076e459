#' A local result as a raster
#'
#' Puts a local result, such as a LISA or Getis-Ord hot spot map, back on the grid that was tested, so that it can be
#' drawn or written to a file.
#'
#' @param result (local result, data frame or vector) The result of [local_clusters()] or of a local test on a grid,
#'   the classes from [hotspot()], or any values in the order of the cells. Where there is a value only for each cell
#'   of `template` that is not `NA`, the values go to those cells.
#' @param template (SpatRaster, stars or matrix) The grid that was tested.
#' @return An object like `template`, or for a matrix a list of matrices. A local test gives a layer for each column of
#'   [as.data.frame.localmoran()], and a data frame one for each of its own. Numbers give the one layer `value`, and
#'   classes the one layer `cluster`. Classes become a categorical layer, and masked cells are `NA`.
#' @seealso [grid_weights()], [local_clusters()], [local_map()].
#' @concept hot spot
#' @examples
#' result <- localG(volcano, grid_weights(volcano, type = "queen", style = "B", self = TRUE))
#' image(as_raster(result, volcano)$Z.Gi)
#' table(as_raster(hotspot(result), volcano)$cluster)
#' @export
as_raster <- function(result, template) {
  if (missing(template) || !is_grid(template)) refuse("template", "a raster or a matrix", template)
  layers <- result_layers(result)
  if (length(layers[[1]]) != prod(grid_size(template))) layers <- on_known_cells(layers, template)
  fill_raster(layers, template)
}

#' The columns of a result, as a list of numbers and factors
#' @param result (any) The argument.
#' @noRd
result_layers <- function(result) {
  if (missing(result) || is.matrix(result) || inherits(result, c("localG", "localC", "local_jc_uni"))) {
    return(local_frame(result))
  }
  layers <- if (is.data.frame(result)) plain_table(result) else list(result)
  if (length(layers) == 0) refuse("result", "a local result, or a value for each cell", result)
  labels <- if (is.data.frame(result)) paste0("result$", names(layers)) else "result"
  layers <- Map(layer_values, layers, labels)
  if (is.data.frame(result)) return(layers)
  names(layers) <- if (is.factor(layers[[1]])) "cluster" else "value"
  omitted <- attr(result, "na.action")
  if (inherits(omitted, "omit")) lapply(layers, pad_rows, omitted, always = TRUE) else layers
}

#' The numbers or classes of one layer
#' @param values (any) A column of the result.
#' @param name (string) What to call it.
#' @noRd
layer_values <- function(values, name) {
  if (is.character(values)) factor(values) else if (is.factor(values)) values else as_variable(values, name)
}

#' Layers that have a value for each known cell of a template, spread over all its cells
#' @param layers (list) Vectors or factors.
#' @noRd
on_known_cells <- function(layers, template) {
  known <- stats::complete.cases(list2DF(raster_layers(template)))
  if (sum(known) != length(layers[[1]])) {
    abort(
      "length", "`result` has ", length(layers[[1]]), " rows, but `template` has ", length(known), " cells",
      if (!all(known)) paste0(", of which ", sum(known), " are not NA"), ". Give the grid that was tested."
    )
  }
  lapply(layers, pad_rows, which(!known), always = TRUE)
}

#' Named layers as a grid like `template`; for a matrix, a list of matrices
#' @param layers (list) Vectors or factors, with a value for each cell.
#' @noRd
fill_raster <- function(layers, template) {
  if (inherits(template, "SpatRaster")) return(terra_raster(layers, template))
  by_x_and_y <- lapply(layers, function(values) `dim<-`(unname(values), rev(grid_size(template))))
  if (is.matrix(template)) return(lapply(by_x_and_y, t))
  axes <- stars_axes(template)
  dimensions <- stars::st_dimensions(template)[axes]
  stars::st_as_stars(by_x_and_y, dimensions = dimensions)
}

#' Layers as a terra raster
#' @noRd
terra_raster <- function(layers, template) {
  layer <- function(values, name) {
    raster <- terra::rast(template, nlyrs = 1, vals = as.double(values))
    if (nlevels(values) > 0) {
      levels(raster) <- structure(data.frame(seq_len(nlevels(values)), levels(values)), names = c("id", name))
    }
    raster
  }
  `names<-`(terra::rast(unname(Map(layer, layers, names(layers)))), names(layers))
}
