#' @section gstat:
#' The functions for variograms and kriging have names of their own, so that they can be used beside gstat's. They give
#' gstat's numbers, with these differences.
#' * [semivariogram()] lacks `dX`, and takes lon/lat directions as compass bearings. Its variogram map is a data frame,
#'   and its pseudo cross-variogram takes the pairs that run either way along a direction.
#' * [variogram_model()] lacks the types `"Log"`, `"Spl"`, `"Leg"`, `"Int"` and `"Err"`. [variogram_line()] scales `dir`
#'   to unit length.
#' * [fit_variogram()] needs no starting values, never gives a negative sill, and can estimate an anisotropy.
#' * [kriging()] takes the coordinates as `locations`, after the model. With no model it fits one, where gstat weights
#'   by inverse distance. It kriges from repeated sites if the model has a nugget, and a singular system is an error;
#'   gstat gives `NA` for both. Polygons in `newdata` stand as their centroids, where gstat predicts their means, and a
#'   `block` of one number is a square. Co-kriging and conditional simulation are left to gstat.
#' @name spautocor-differences
NULL
