# gstat reads a model's type from its place among these levels.
gstat_levels <- c(
  "Nug", "Exp", "Sph", "Gau", "Exc", "Mat", "Ste", "Cir", "Lin", "Bes", "Pen", "Per", "Wav", "Hol", "Log", "Pow",
  "Spl", "Leg", "Err", "Int"
)
model_names <- c(
  Nug = "nugget",
  Exp = "exponential",
  Sph = "spherical",
  Gau = "gaussian",
  Mat = "matern",
  Lin = "linear",
  Pow = "power",
  Ste = "stein",
  Exc = "stable",
  Cir = "circular",
  Pen = "pentaspherical",
  Bes = "bessel",
  Hol = "hole",
  Wav = "wave",
  Per = "periodic"
)
models_with_kappa <- c("Mat", "Ste", "Exc")

#' Variogram models
#'
#' `variogram_model()` makes a model as `gstat::vgm()` does, for [kriging()], [spatial_gls()] or gstat.
#' `variogram_line()` evaluates a model at given distances. A printed model shows its nugget, its sill and its
#' practical range. That is the distance at which the model, less its nugget, first reaches 95% of its sill; for a
#' model that levels off at its range, such as the spherical one, it is the range.
#'
#' | Model | Share of `psill` at `h = distance / range` |
#' |---|---|
#' | `"Nug"` | 1 at any distance above zero |
#' | `"Exp"` | `1 - exp(-h)` |
#' | `"Sph"` | `1.5 h - 0.5 h^3`, and 1 beyond `h = 1` |
#' | `"Gau"` | `1 - exp(-h^2)` |
#' | `"Mat"` | `1 - 2^(1 - kappa) / gamma(kappa) * h^kappa * besselK(h, kappa)` |
#' | `"Lin"` | `min(h, 1)`; with `range = 0`, the distance itself |
#' | `"Pow"` | `distance^range`, for `range` above 0 and up to 2 |
#' | `"Ste"` | Stein's form of the Matern model: `"Mat"` at `2 * sqrt(kappa) * h` |
#' | `"Bes"` | `1 - h * besselK(h, 1)` |
#' | `"Exc"` | `1 - exp(-h^kappa)`, for `kappa` up to 2 |
#' | `"Cir"` | `2 / pi * (h * sqrt(1 - h^2) + asin(h))`, and 1 beyond `h = 1` |
#' | `"Pen"` | `15/8 h - 5/4 h^3 + 3/8 h^5`, and 1 beyond `h = 1` |
#' | `"Hol"` | `1 - sin(h) / h` |
#' | `"Wav"` | `1 - sin(pi * h) / (pi * h)` |
#' | `"Per"` | `1 - cos(2 * pi * h)` |
#'
#' `"Per"`, and `"Lin"` with a range, are valid along a line only, and `"Cir"` in at most two dimensions. Elsewhere
#' they can make a kriging system singular.
#'
#' @section Anisotropy:
#' Under geometric anisotropy, the range depends on the direction and traces an ellipse. `anis = c(30, 0.4)` says
#' that `range` holds at 30 degrees clockwise from north, and that the range at right angles to it is 0.4 times as
#' long. In three dimensions `anis` has five numbers, as in gstat: the bearing of the major axis, its dip up from
#' level, a roll about it, and the ratios of the two minor ranges to the major one.
#'
#' @param psill (numeric) The partial sill of each structure; `NA` leaves it to [fit_variogram()].
#' @param model (character or variogram model) For `variogram_model()`, the type of each structure, as in the table or
#'   in full (`"spherical"`). For `variogram_line()`, a model from this package or from gstat.
#' @param range (numeric) The range of each structure, as a plain number in the unit of the coordinates. For lon/lat
#'   data that unit is the kilometre.
#' @param nugget (number or NULL) The size of a nugget to add to the model.
#' @param kappa (numeric) The smoothness of a `"Mat"` or `"Ste"` structure, up to 50, or the power of an `"Exc"` one.
#' @param add.to (variogram model or NULL) A model to add these structures to. `+` does the same.
#' @param anis (numeric or NULL) The geometric anisotropy of the structures; see below.
#' @param maxdist (number) The largest distance.
#' @param n (count) The number of distances.
#' @param dist_vector (numeric or NULL) The distances, in place of `maxdist` and `n`.
#' @param covariance (flag) Give the covariance, which needs a sill.
#' @param min (number) The smallest distance.
#' @param dir (numeric) The direction of the distances, as a step east, north and up. It matters only for an
#'   anisotropic model.
#' @return `variogram_model()`: a data frame with a row for each structure. `variogram_line()`: a data frame of `dist`
#'   and `gamma`.
#' @seealso [fit_variogram()] to estimate the parameters, and [variogram_shapes()] for a picture of the types.
#' @concept anisotropy
#' @concept nugget
#' @concept sill
#' @concept Matern covariance
#' @examples
#' model <- variogram_model(0.5, "Sph", 900, nugget = 0.05) + variogram_model(0.1, "Exp", 50)
#' model
#' variogram_line(model, dist_vector = c(10, 100, 1000))
#' variogram_line(variogram_model(1, "Exp", 300, anis = c(45, 0.5)), dist_vector = 300, dir = c(1, 1))
#' @export
variogram_model <- function(psill = NA, model, range = NA, nugget = NULL, kappa = 0.5, add.to = NULL, anis = NULL) {
  if (missing(model) && is.character(psill)) {
    return(variogram_model(NA, psill, range, nugget %||% NA, kappa, add.to, anis))
  }
  if (missing(model) || !inherits(model, c("character", "factor")) || length(model) == 0) {
    refuse("model", "a name such as \"Sph\"", model)
  }
  types <- vapply(as.character(model), check_model_name, "", USE.NAMES = FALSE)
  each <- function(value, name) check_parameter(value, length(types), name)
  range <- model_distance(range, NULL)
  parts <- list(model = types, psill = each(psill, "psill"), range = each(range, "range"), kappa = each(kappa, "kappa"))
  parts <- with_anisotropy(parts, check_anis(anis))
  if (!is.null(nugget)) parts <- with_nugget(parts, check_parameter(nugget, 1, "nugget"))
  if (!is.null(add.to)) parts <- Map(c, as_structures(add.to, "add.to", complete = FALSE, anisotropic = TRUE), parts)
  new_variogram_model(check_structures(parts, FALSE))
}

#' Structures with a nugget before them
#' @param size (number) The nugget, or NA.
#' @noRd
with_nugget <- function(parts, size) {
  Map(c, with_anisotropy(list(model = "Nug", psill = size, range = 0, kappa = 0))[names(parts)], parts)
}

#' A distance in the unit of a model. That is known only for a model that was fitted to data with a CRS.
#' @param distance (any) The argument.
#' @param model (variogram model or NULL) The model.
#' @param name (string) The argument's name.
#' @noRd
model_distance <- function(distance, model, name = label(substitute(distance))) {
  if (missing(distance)) return(NULL)
  if (inherits(distance, "units") && is.na(unit_metres(model))) {
    abort(
      "units", "`", name, "` is in ", unit_name(distance), ", but the model has no unit of its own. Give `", name,
      "` as a plain number in the unit of the coordinates, which is km for lon/lat."
    )
  }
  as_distance(distance, unit_metres(model), name)
}

#' The metres in the unit of a variogram's or a model's distances, or NA
#' @param x (any) The variogram or the model.
#' @noRd
unit_metres <- function(x) {
  if (identical(attr(x, "unit"), "km")) 1000 else one_number(attr(x, "metres"))
}

#' The short name of a model type
#' @param name (string) A short or full name.
#' @noRd
check_model_name <- function(name) {
  found <- names(model_names)[tolower(name) == model_names | tolower(name) == tolower(names(model_names))]
  if (isTRUE(found %in% names(model_names))) found else check_choice(name, names(model_names), "model")
}

#' A number or NA for each structure
#' @param value (any) The argument.
#' @param count (count) The structures.
#' @param name (string) Its name.
#' @noRd
check_parameter <- function(value, count, name) {
  if (!is_number_like(value) || !length(value) %in% c(1, count) || any(is.infinite(value))) {
    refuse(name, "a finite number or NA, for all structures or for each", value)
  }
  rep_len(as.double(value), count)
}

#' Take in a variogram model
#' @param name (string) The argument.
#' @param complete (flag) Whether every parameter must be known.
#' @param anisotropic (flag) Whether the caller heeds anisotropy. If not, an anisotropic model is refused.
#' @return A list of the `model`, `psill`, `range` and `kappa` of its structures; with `anisotropic`, also gstat's
#'   `ang1`, `ang2`, `ang3`, `anis1` and `anis2`.
#' @noRd
as_structures <- function(model, name = "model", complete = TRUE, anisotropic = FALSE) {
  check_class(model, "variogramModel", "a model from variogram_model() or fit_variogram()", name)
  if (!is.list(model) || length(model[["model"]]) == 0) refuse(name, "a model with at least one structure", model)
  types <- vapply(as.character(model[["model"]]), check_model_name, "", USE.NAMES = FALSE)
  numbers <- lapply(c(psill = "psill", range = "range", kappa = "kappa"), function(part) {
    check_parameter(model[[part]], length(types), part)
  })
  parts <- c(list(model = types), numbers)
  oriented <- check_structures(with_anisotropy(parts, model_anisotropy(model, name)), complete)
  if (!anisotropic && any(is_anisotropic(oriented))) {
    abort("argument", "`", name, "` is anisotropic, which is not supported here. Rotate and rescale the coordinates.")
  }
  if (anisotropic) oriented else oriented[names(parts)]
}

#' Check the parameters of each structure
#' @param parts (list) As from `as_structures()`.
#' @noRd
check_structures <- function(parts, complete) {
  parts$range[parts$model == "Nug"] <- parts$kappa[parts$model == "Nug"] <- 0
  if (complete && anyNA(c(parts$psill, parts$range))) {
    abort("argument", "The model has unknown parameters. Give them all, or fit them with fit_variogram().")
  }
  for (index in which(parts$model != "Nug" & !is.na(parts$range))) {
    check_number(parts$range[index], 0, open = parts$model[index] != "Lin", name = "range")
    if (parts$model[index] == "Pow") check_number(parts$range[index], 0, 2, name = "range")
  }
  for (index in which(parts$model %in% models_with_kappa)) {
    check_number(parts$kappa[index], 0.01, if (parts$model[index] == "Exc") 2 else 50, name = "kappa")
  }
  parts
}

#' Make a model that gstat takes
#' @noRd
new_variogram_model <- function(parts) {
  parts <- with_anisotropy(parts)
  parts$model <- factor(parts$model, gstat_levels)
  structure(list2DF(parts), class = c("variogram_model", "variogramModel", "data.frame"))
}

#' @export
`+.variogram_model` <- function(e1, e2) {
  new_variogram_model(Map(c, as_structures(e1, "e1", FALSE, TRUE), as_structures(e2, "e2", FALSE, TRUE)))
}

#' @rdname variogram_model
#' @export
variogram_line <- function(model, maxdist, n = 200, dist_vector = NULL, covariance = FALSE, min = 1e-6 * maxdist,
                           dir = c(1, 0, 0)) {
  parts <- as_structures(model, anisotropic = TRUE)
  dist_vector <- model_distance(dist_vector, model)
  if (length(dist_vector) == 0) {
    maxdist <- check_number(model_distance(maxdist, model), 0, name = "maxdist")
    start <- check_number(model_distance(min, model), 0, maxdist, name = "min")
    dist_vector <- seq(start, maxdist, length.out = check_count(n, 1, 1e7))
  }
  distance <- check_numbers(dist_vector)
  if (any(distance < 0)) abort("argument", "`dist_vector` is negative at ", name_rows(which(distance < 0)), ".")
  gamma <- semivariance(parts, distance, step_heading(dir))
  gamma <- if (check_flag(covariance)) total_sill(parts) - gamma else gamma
  if (is.matrix(dist_vector)) array(gamma, dim(dist_vector)) else list2DF(list(dist = distance, gamma = gamma))
}

#' @export
print.variogram_model <- function(x, digits = 4, ...) {
  if (!all(c("model", "psill", "range", "kappa") %in% names(x)) || nrow(x) == 0) return(print.data.frame(x, ...))
  parts <- as_structures(x, "x", complete = FALSE, anisotropic = TRUE)
  columns <- c("model", "psill", "range", if (any(parts$model %in% models_with_kappa)) "kappa")
  print(list2DF(parts[c(columns, anisotropy_columns(parts))]), digits = digits, ...)
  if (!anyNA(unlist(parts[2:3]))) {
    shown <- function(value) if (is.finite(value)) format(value, digits = digits) else "none"
    sill <- if (any(is_unbounded(parts))) Inf else sum(parts$psill)
    cat(
      "Nugget ",
      shown(sum(parts$psill[parts$model == "Nug"])),
      ", sill ",
      shown(sill),
      ", practical range ",
      sep = ""
    )
    along <- if (any(is_anisotropic(parts))) "along the major axis"
    cat(shown(practical_range(parts)), attr(x, "unit"), along, fill = TRUE)
  }
  invisible(x)
}
