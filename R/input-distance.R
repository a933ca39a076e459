# The one way in for a distance.

metres_per_degree <- 111319.49

#' A distance in the unit of the data
#'
#' Every argument that is a distance passes through here before it is checked as a number.
#' @param distance (any) The argument. Anything without a unit comes back as it is.
#' @param metres (number) The metres in the data's unit, such as `points$metres`; NA where that is unknown.
#' @param name (string) The argument's name.
#' @noRd
as_distance <- function(distance, metres, name = label(substitute(distance))) {
  if (missing(distance)) return(NULL)
  if (!inherits(distance, "units")) return(distance)
  length <- in_metres(distance)
  if (is.null(length)) abort("units", "`", name, "` must be a length, but its unit is ", unit_name(distance), ".")
  if (is.na(metres)) {
    abort(
      "units", "`", name, "` is in ", unit_name(distance), ", but the unit of the coordinates is unknown. ",
      "Give the data a CRS, or give `", name, "` as a plain number in the unit of the coordinates."
    )
  }
  length / metres
}

#' Values with a unit as plain metres, or NULL if they are not lengths
#' @param values (units) The values.
#' @noRd
in_metres <- function(values) {
  need_package("units", "to convert a value with a unit")
  metres <- tryCatch(units::set_units(values, "m", mode = "standard"), error = function(error) NULL)
  if (!is.null(metres)) units::drop_units(metres)
}

#' The metres in the unit of some values, or NA if they have no unit of length
#' @param values (any) The values.
#' @noRd
unit_length <- function(values) {
  if (!inherits(values, "units")) return(NA_real_)
  in_metres(structure(1, units = attr(values, "units"), class = "units")) %||% NA_real_
}

#' The name of a value's unit
#' @param values (units) The values.
#' @noRd
unit_name <- function(values) {
  as.character(attr(values, "units"))
}

#' The ends of a band of distances
#' @param d1,d2 (any) The arguments.
#' @param points (list) From `as_points()`.
#' @noRd
check_band <- function(d1, d2, points) {
  lower <- max(check_number(as_distance(d1, points$metres), finite = FALSE, name = "d1"), 0)
  c(lower, check_number(as_distance(d2, points$metres), lower, finite = FALSE, name = "d2"))
}

#' Increasing distances
#' @param edges (any) The argument.
#' @param fewest (count) How many are needed.
#' @param name (string) Its name.
#' @param points (list) From `as_points()`.
#' @noRd
check_edges <- function(edges, fewest, name, points) {
  edges <- check_numbers(as_distance(edges, points$metres, name), fewest, most_rings, name)
  if (is.unsorted(edges, strictly = TRUE)) abort("argument", "`", name, "` must increase. Sort it, and remove repeats.")
  edges
}

#' The snap distance in the unit of the coordinates: the one given, or spdep's default for the CRS
#' @param snap (any) The argument.
#' @param pl (sf, sfc or sp) The polygons.
#' @noRd
check_snap <- function(snap, pl) {
  crs <- read_crs(pl)
  if (!is.null(snap)) {
    return(abs(check_number(as_distance(snap, if (crs$longlat) metres_per_degree else crs$metres), name = "snap")))
  }
  rounding <- sqrt(.Machine$double.eps)
  if (inherits(pl, "Spatial")) return(rounding)
  if (crs$longlat) return(9e-8)
  if (!is.na(crs$metres)) return(0.01 / crs$metres)
  # spdep takes an unknown unit for metres. That guess is followed only where it is far below the size of an area.
  sides <- stored_box(pl)[3:4] - stored_box(pl)[1:2]
  if (crs$present && isTRUE(sqrt(prod(sides) / NROW(pl)) > 50 * 0.01)) 0.01 else rounding
}

#' gstat's default cutoff: a third of the diagonal of the bounding box
#' @param points (list) From `as_points()`.
#' @noRd
default_cutoff <- function(points) {
  corners <- apply(unname(continuous_coordinates(points)), 2, range)
  from_first <- function(coords) {
    star <- list(offsets = c(0L, rep(nrow(coords), nrow(coords))), targets = seq_len(nrow(coords)) - 1L)
    link_lengths(star, new_points(coords, points$metric))
  }
  # The corners of a box that wraps round the globe say nothing of its size.
  wraps <- points$metric != "planar" && diff(corners[, 1]) > 180
  if (points$metric != "planar" && corners[2, 1] > 360) corners[, 1] <- corners[, 1] - 360
  diagonal <- if (wraps) {
    max(from_first(points$coords[c(which.max(from_first(points$coords)), seq_len(points$n)), ]))
  } else {
    from_first(corners)[2]
  }
  if (diagonal == 0) abort("geometry", "All points are at the same place, so there are no distances to compare.")
  0.33333 * diagonal
}
