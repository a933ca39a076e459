# The shapes of variogram models, and what follows from them.

#' The semivariance of a structure with unit sill
#' @param type (string) Its short name.
#' @param distance (numeric) The distances.
#' @param range,kappa (number) Its parameters.
#' @noRd
unit_variogram <- function(type, distance, range, kappa) {
  h <- distance / range
  switch(type,
    Nug = as.double(distance > 0),
    Exp = -expm1(-h),
    Sph = (function(h) h * (1.5 - 0.5 * h * h))(pmin(h, 1)),
    Gau = -expm1(-h * h),
    Mat = unit_matern(h, kappa),
    Lin = if (range == 0) distance else pmin(h, 1),
    Pow = distance^range,
    Ste = unit_matern(2 * sqrt(kappa) * h, kappa),
    Bes = unit_matern(h, 1),
    Exc = -expm1(-h^kappa),
    Cir = (function(h) 2 / pi * (h * sqrt(1 - h * h) + asin(h)))(pmin(h, 1)),
    Pen = (function(h) h * (1.875 + h * h * (0.375 * h * h - 1.25)))(pmin(h, 1)),
    Hol = unit_hole(h),
    Wav = unit_hole(pi * h),
    Per = 2 * sinpi(h)^2
  )
}

#' The hole effect with unit sill
#' @param h (numeric) Distances over the range.
#' @noRd
unit_hole <- function(h) {
  ifelse(h < 1e-3, h * h / 6 * (1 - h * h / 20), 1 - sin(h) / h)
}

#' The Matern semivariance with unit sill
#' @param h (numeric) Distances over the range.
#' @noRd
unit_matern <- function(h, kappa) {
  if (kappa == 0.5) return(-expm1(-h))
  if (kappa == 1.5) return(-expm1(log1p(h) - h))
  if (kappa == 2.5) return(-expm1(log1p(h + h * h / 3) - h))
  inner <- pmin(pmax(h, 1e-300), 1e4)
  log_correlation <- (1 - kappa) * log(2) - lgamma(kappa) + kappa * log(inner) - inner +
    log(suppressWarnings(besselK(inner, kappa, expon.scaled = TRUE)))
  -expm1(pmin(log_correlation, 0)) * (h > 0)
}

#' Which structures have no sill
#' @noRd
is_unbounded <- function(parts) {
  parts$model == "Pow" | parts$model == "Lin" & parts$range %in% 0
}

#' The semivariance of a model
#' @param parts (list) From `as_structures()`.
#' @param headings (list or NULL) From `sector_headings()`, to heed any anisotropy; NULL is along the major axes.
#' @noRd
semivariance <- function(parts, distance, headings = NULL) {
  add <- function(total, i) total + parts$psill[i] * structure_shape(parts, i, distance, headings)
  Reduce(add, seq_along(parts$model), numeric(length(distance)))
}

#' The semivariance of one of the structures with unit sill, averaged over the headings of each distance
#' @param index (count) The structure.
#' @noRd
structure_shape <- function(parts, index, distance, headings) {
  shape <- function(lags) unit_variogram(parts$model[index], lags, parts$range[index], parts$kappa[index])
  if (is.null(headings) || !isTRUE(is_anisotropic(parts)[index])) return(shape(distance))
  rowMeans(matrix(shape(distance * stretch_along(parts, index, headings)), length(distance)))
}

#' The total sill, or an error where there is none
#' @noRd
total_sill <- function(parts) {
  if (any(is_unbounded(parts))) {
    abort("argument", "The model has no sill, so it has no covariance. Use \"Exp\" or \"Sph\".")
  }
  sum(parts$psill)
}

#' The practical range of a model, along its major axes; infinite without a sill
#' @noRd
practical_range <- function(parts) {
  parts <- lapply(parts, `[`, parts$model != "Nug" & parts$psill != 0)
  if (length(parts$model) == 0) return(0)
  if (any(is_unbounded(parts))) return(Inf)
  if (all(parts$model %in% c("Sph", "Lin", "Cir", "Pen"))) return(max(parts$range))
  parts$psill <- abs(parts$psill) / sum(abs(parts$psill))
  short_of <- function(log_distance) semivariance(parts, exp(log_distance)) - 0.95
  # A model with a hole effect passes 95% many times, so the first crossing is bracketed.
  steps <- seq(log(min(parts$range)) - 9, log(max(parts$range)) + 25, by = 0.05)
  first <- match(TRUE, short_of(steps) >= 0)
  if (!isTRUE(first > 1)) return(if (is.na(first)) Inf else 0)
  exp(stats::uniroot(short_of, steps[first - 1:0], tol = 1e-10)$root)
}

#' A model as the core takes it
#' @param parts (list) From `as_structures()`, with every parameter known.
#' @noRd
core_model <- function(parts) {
  parts <- with_anisotropy(parts)
  structured <- which(parts$model != "Nug")
  structures <- lapply(structured, function(index) lapply(parts, `[[`, index))
  list(
    nugget = sum(parts$psill[parts$model == "Nug"]), count = length(structured),
    structures = structure(structures, names = seq_along(structured))
  )
}
