#' @section gstat:
#' [semivariogram()] lacks variogram maps and `dX`, and takes lon/lat directions as compass bearings.
#' [variogram_model()] has seven of gstat's types, and no anisotropy. Kriging is left to gstat.
#' @name spautocor-differences
NULL
