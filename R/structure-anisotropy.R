# Geometric anisotropy: a range that depends on the direction, in gstat's five numbers.

no_anisotropy <- list(ang1 = 0, ang2 = 0, ang3 = 0, anis1 = 1, anis2 = 1)

#' The five numbers of an `anis` argument
#' @param anis (any) The argument.
#' @noRd
check_anis <- function(anis) {
  if (is.null(anis)) return(no_anisotropy)
  if (!is_finite_numeric(anis) || !length(anis) %in% c(2, 5)) {
    refuse("anis", "an angle and a ratio, such as `c(30, 0.4)`, or three angles and two ratios", anis)
  }
  numbers <- as.double(if (length(anis) == 2) c(anis[1], 0, 0, anis[2], 1) else anis)
  if (any(numbers[4:5] < 1e-6 | numbers[4:5] > 1)) {
    abort(
      "argument", "A ratio in `anis` is the minor range over the major one, so it must be above 0 and at most 1. ",
      "Give the angle of the longest range."
    )
  }
  structure(as.list(c(numbers[1:3] %% 360, numbers[4:5])), names = names(no_anisotropy))
}

#' The anisotropy columns of a model, which may lack them
#' @param model (variogram model) The model.
#' @param name (string) The argument.
#' @noRd
model_anisotropy <- function(model, name) {
  read <- function(column, usual) {
    values <- check_parameter(model[[column]] %||% usual, length(model[["model"]]), column)
    replace(values, is.na(values), usual)
  }
  columns <- Map(read, names(no_anisotropy), no_anisotropy)
  if (any(c(columns$anis1, columns$anis2) < 1e-6)) {
    abort("argument", "`", name, "` has an anisotropy ratio of zero or less. Make it again with variogram_model().")
  }
  columns
}

#' Structures with all five anisotropy columns. A nugget has no direction.
#' @param parts (list) From `as_structures()`.
#' @param columns (list or NULL) The columns to set. By default those that are there stay.
#' @noRd
with_anisotropy <- function(parts, columns = NULL) {
  for (name in names(no_anisotropy)) {
    values <- rep_len(columns[[name]] %||% parts[[name]] %||% no_anisotropy[[name]], length(parts$model))
    parts[[name]] <- replace(values, parts$model == "Nug", no_anisotropy[[name]])
  }
  parts
}

#' Which structures are anisotropic
#' @noRd
is_anisotropic <- function(parts) {
  parts$anis1 != 1 | parts$anis2 != 1
}

#' The anisotropy columns that are worth printing
#' @noRd
anisotropy_columns <- function(parts) {
  if (!any(is_anisotropic(parts))) return(NULL)
  if (any(parts$ang2 != 0 | parts$ang3 != 0 | parts$anis2 != 1)) names(no_anisotropy) else c("ang1", "anis1")
}

#' How many times longer a distance counts along each heading than along a structure's major axis
#' @param index (count) The structure.
#' @param headings (list) The `east`, `north` and `up` parts of unit steps.
#' @noRd
stretch_along <- function(parts, index, headings) {
  angles <- c(parts$ang1[index], parts$ang2[index], parts$ang3[index]) / 180
  sines <- sinpi(angles)
  cosines <- cospi(angles)
  ahead <- headings$east * sines[1] + headings$north * cosines[1]
  side <- headings$north * sines[1] - headings$east * cosines[1]
  above <- headings$up * cosines[2] - ahead * sines[2]
  sqrt(
    (ahead * cosines[2] + headings$up * sines[2])^2 +
      ((side * cosines[3] + above * sines[3]) / parts$anis1[index])^2 +
      ((above * cosines[3] - side * sines[3]) / parts$anis2[index])^2
  )
}

#' The heading of a step
#' @param dir (any) The argument: a step east, north and perhaps up.
#' @noRd
step_heading <- function(dir) {
  step <- c(check_numbers(dir, 2, 3), 0)[1:3]
  if (all(step == 0)) abort("argument", "`dir` has no length, so it points nowhere. For north, use `c(0, 1, 0)`.")
  step <- step / max(abs(step))
  structure(as.list(step / sqrt(sum(step^2))), names = c("east", "north", "up"))
}

#' Headings spread evenly over sectors: matrices with a row for each sector
#'
#' A directional variogram averages over its tolerance, which hides part of any anisotropy. A model that is averaged in
#' the same way can be compared with it.
#' @param bearings,dips (numeric) The middle of each sector, in degrees.
#' @param tolerance (number) The degrees on either side of each bearing.
#' @noRd
sector_headings <- function(bearings, dips, tolerance) {
  count <- max(1, ceiling(min(tolerance, 90) / 4))
  turns <- outer(bearings, min(tolerance, 90) * ((2 * seq_len(count) - 1) / count - 1), `+`) / 180
  level <- cospi(dips / 180)
  list(east = sinpi(turns) * level, north = cospi(turns) * level, up = sinpi(dips / 180) + 0 * turns)
}

#' The headings of some rows of a sample variogram or a variogram map
#' @param v (data frame) The variogram.
#' @param rows (integer) The rows.
#' @noRd
variogram_headings <- function(v, rows) {
  column <- function(name) check_numbers(v[[name]] %||% numeric(nrow(v)), nrow(v), nrow(v), paste0("v$", name))
  if (!is.null(v[["dx"]])) return(sector_headings(atan2(column("dx"), column("dy"))[rows] * 180 / pi, 0, 0))
  sector_headings(column("dir.hor")[rows], column("dir.ver")[rows], variogram_tolerance(v))
}

#' The tolerance of a variogram's directions
#'
#' gstat does not record it. Its directions are taken as exact, unless there is only the default one.
#' @noRd
variogram_tolerance <- function(v) {
  tolerance <- one_number(attr(v, "tol.hor"))
  if (isTRUE(tolerance >= 0)) tolerance else if (all(v[["dir.hor"]] %in% 0)) 90 else 0
}
