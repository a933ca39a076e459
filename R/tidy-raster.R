#' A local result as a raster
#'
#' @param result (local result or numeric) From a local test on a grid; masked cells come back as `NA`.
#' @param template (SpatRaster, stars or matrix) The grid that was tested.
#' @return An object like `template`, with a layer for each column of [as.data.frame.localmoran()]. For a matrix, a
#'   list of matrices.
#' @examples
#' result <- localG(volcano, grid_weights(volcano, type = "queen", style = "B"))
#' image(as_raster(result, volcano)$Z.Gi)
#' @export
as_raster <- function(result, template) {
  if (missing(template) || !(is.matrix(template) || is_raster(template))) {
    refuse("template", "a raster or a matrix", template)
  }
  layers <- result_layers(result)
  size <- grid_size(template)
  check_site_count(prod(size), length(layers[[1]]))
  if (inherits(template, "SpatRaster")) return(terra_raster(layers, template))
  by_x_and_y <- lapply(layers, function(values) `dim<-`(unname(values), rev(size)))
  if (is.matrix(template)) return(lapply(by_x_and_y, t))
  stars::st_as_stars(by_x_and_y, dimensions = stars::st_dimensions(template)[stars_axes(template)])
}

#' The columns of a local result, with a row for every cell
#' @noRd
result_layers <- function(result) {
  if (missing(result) || is.object(result) || is.matrix(result)) return(local_frame(result))
  omitted <- attr(result, "na.action")
  list(value = pad_rows(as_variable(result, "result"), if (inherits(omitted, "omit")) omitted, always = TRUE))
}

#' Layers as a terra raster
#' @param layers (list) Vectors or factors.
#' @noRd
terra_raster <- function(layers, template) {
  layer <- function(values) {
    raster <- terra::rast(template, nlyrs = 1, vals = as.double(values))
    if (is.factor(values)) levels(raster) <- data.frame(id = seq_len(nlevels(values)), cluster = levels(values))
    raster
  }
  `names<-`(terra::rast(unname(lapply(layers, layer))), names(layers))
}
