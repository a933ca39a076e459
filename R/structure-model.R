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
  Pow = "power"
)

#' Variogram models
#'
#' `variogram_model()` makes a model as `gstat::vgm()` does, and `gstat::krige()` takes it. `variogram_line()`
#' evaluates one. Printing gives the nugget, the sill and the practical range, at which the structured part reaches
#' 95% of its sill (or all of it, for a model that gets there).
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
#'
#' @param psill (numeric) The partial sill of each structure; `NA` leaves it to [fit_variogram()].
#' @param model (character or variogram model) For `variogram_model()`, the type of each structure, as in the table or
#'   in full (`"spherical"`). Otherwise a model, ours or an isotropic one from gstat.
#' @param range (numeric) The range of each structure.
#' @param nugget (number or NULL) Adds a nugget.
#' @param kappa (numeric) The smoothness of a Matern structure, up to 50.
#' @param add.to (variogram model or NULL) A model to add these structures to. `+` does the same.
#' @param maxdist (number) The largest distance.
#' @param n (count) The number of distances.
#' @param dist_vector (numeric or NULL) The distances, in place of `maxdist` and `n`.
#' @param covariance (flag) Give the covariance, which needs a sill.
#' @param min (number) The smallest distance.
#' @return `variogram_model()`: a data frame with a row for each structure. `variogram_line()`: a data frame of `dist`
#'   and `gamma`.
#' @examples
#' model <- variogram_model(0.5, "Sph", 900, nugget = 0.05) + variogram_model(0.1, "Exp", 50)
#' model
#' variogram_line(model, dist_vector = c(10, 100, 1000))
#' @export
variogram_model <- function(psill = NA, model, range = NA, nugget = NULL, kappa = 0.5, add.to = NULL) {
  if (missing(model) && is.character(psill)) return(variogram_model(NA, psill, range, nugget %||% NA, kappa, add.to))
  if (missing(model) || !inherits(model, c("character", "factor")) || length(model) == 0) {
    refuse("model", "a name such as \"Sph\"", model)
  }
  types <- vapply(as.character(model), check_model_name, "", USE.NAMES = FALSE)
  each <- function(value, name) check_parameter(value, length(types), name)
  parts <- list(model = types, psill = each(psill, "psill"), range = each(range, "range"), kappa = each(kappa, "kappa"))
  if (!is.null(nugget)) parts <- Map(c, list("Nug", check_parameter(nugget, 1, "nugget"), 0, 0), parts)
  if (!is.null(add.to)) parts <- Map(c, as_structures(add.to, "add.to", complete = FALSE), parts)
  new_variogram_model(check_structures(structure(parts, names = c("model", "psill", "range", "kappa")), FALSE))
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
#' @return A list of the `model`, `psill`, `range` and `kappa` of its structures.
#' @noRd
as_structures <- function(model, name = "model", complete = TRUE) {
  check_class(model, "variogramModel", "a model from variogram_model() or fit_variogram()", name)
  if (!is.list(model) || length(model[["model"]]) == 0) refuse(name, "a model with at least one structure", model)
  if (any(c(model[["anis1"]], model[["anis2"]]) != 1, na.rm = TRUE)) {
    abort(
      "argument", "`", name, "` is anisotropic, which is not supported. Rotate and rescale the coordinates instead."
    )
  }
  types <- vapply(as.character(model[["model"]]), check_model_name, "", USE.NAMES = FALSE)
  numbers <- lapply(c(psill = "psill", range = "range", kappa = "kappa"), function(part) {
    check_parameter(model[[part]], length(types), part)
  })
  check_structures(c(list(model = types), numbers), complete)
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
  for (kappa in parts$kappa[parts$model == "Mat"]) check_number(kappa, 0.01, 50)
  parts
}

#' Make a model that gstat takes
#' @noRd
new_variogram_model <- function(parts) {
  parts$model <- factor(parts$model, gstat_levels)
  isotropic <- lapply(list(ang1 = 0, ang2 = 0, ang3 = 0, anis1 = 1, anis2 = 1), rep, length(parts$model))
  structure(list2DF(c(parts, isotropic)), class = c("variogram_model", "variogramModel", "data.frame"))
}

#' @export
`+.variogram_model` <- function(e1, e2) {
  new_variogram_model(Map(c, as_structures(e1, "e1", FALSE), as_structures(e2, "e2", FALSE)))
}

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
    Pow = distance^range
  )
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
#' @noRd
semivariance <- function(parts, distance) {
  add <- function(total, i) {
    total + parts$psill[i] * unit_variogram(parts$model[i], distance, parts$range[i], parts$kappa[i])
  }
  Reduce(add, seq_along(parts$model), numeric(length(distance)))
}

#' The total sill, or an error where there is none
#' @noRd
total_sill <- function(parts) {
  if (any(is_unbounded(parts))) {
    abort("argument", "The model has no sill, so it has no covariance. Use \"Exp\" or \"Sph\".")
  }
  sum(parts$psill)
}

#' @rdname variogram_model
#' @export
variogram_line <- function(model, maxdist, n = 200, dist_vector = NULL, covariance = FALSE, min = 1e-6 * maxdist) {
  parts <- as_structures(model)
  if (length(dist_vector) == 0) {
    end <- check_number(maxdist, 0)
    dist_vector <- seq(check_number(min, 0, end), end, length.out = check_count(n, 1, 1e7))
  }
  distance <- check_numbers(dist_vector)
  if (any(distance < 0)) abort("argument", "`dist_vector` is negative at ", name_rows(which(distance < 0)), ".")
  gamma <- semivariance(parts, distance)
  gamma <- if (check_flag(covariance)) total_sill(parts) - gamma else gamma
  if (is.matrix(dist_vector)) array(gamma, dim(dist_vector)) else list2DF(list(dist = distance, gamma = gamma))
}

#' The practical range of a model; infinite without a sill
#' @noRd
practical_range <- function(parts) {
  parts <- lapply(parts, `[`, parts$model != "Nug" & parts$psill != 0)
  if (length(parts$model) == 0) return(0)
  if (any(is_unbounded(parts))) return(Inf)
  if (all(parts$model %in% c("Sph", "Lin"))) return(max(parts$range))
  parts$psill <- abs(parts$psill) / sum(abs(parts$psill))
  exp(
    stats::uniroot(
      function(log_distance) semivariance(parts, exp(log_distance)) - 0.95,
      log(range(parts$range)) + c(-9, 5),
      tol = 1e-10
    )$root
  )
}

#' @export
print.variogram_model <- function(x, digits = 4, ...) {
  if (!all(c("model", "psill", "range", "kappa") %in% names(x)) || nrow(x) == 0) return(print.data.frame(x, ...))
  parts <- as_structures(x, "x", complete = FALSE)
  print(list2DF(parts[c(1:3, if (any(parts$model == "Mat")) 4)]), digits = digits, ...)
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
    cat(shown(practical_range(parts)), attr(x, "unit"), fill = TRUE)
  }
  invisible(x)
}
