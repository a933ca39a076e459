# The one place that reads a CRS.

#' What an object's CRS says of its coordinates
#' @param x (any) An sf, sp, terra or stars object, or anything else, which has no CRS.
#' @return `longlat`, and the `metres` in one unit of planar coordinates: NA where that is unknown.
#'   `present` tells whether there is a CRS at all, however little it says.
#' @noRd
read_crs <- function(x) {
  text <- crs_text(x)
  kind <- first_match("\\b(GEOGCR?S|PROJCR?S|ENGCRS|LOCAL_CS|GEODCRS)\\[|\\+proj=(longlat|latlong|lonlat)", text)
  # GDAL gives this name to the CRS of a GeoPackage that was saved with none, whatever its coordinates are.
  undefined <- grepl("^\\w+\\[\"Undefined (Cartesian|geographic|SRS)", text)
  longlat <- isTRUE(grepl("^GEOG|^\\+proj", kind[1])) && (!undefined || lies_within_degrees(x))
  list(longlat = longlat, metres = if (longlat || undefined) NA_real_ else crs_unit(text), present = nzchar(text))
}

#' The groups of a pattern's first match, after the match itself; empty where there is none
#' @param pattern,text (string) A Perl pattern, and where to look.
#' @noRd
first_match <- function(pattern, text) {
  if (nzchar(text)) regmatches(text, regexec(pattern, text, perl = TRUE))[[1]] else character()
}

#' The well-known text or the PROJ string of an object's CRS, or ""
#' @param x (any) What to look at.
#' @noRd
crs_text <- function(x) {
  texts <- if (inherits(x, c("sf", "sfc"))) {
    crs <- unclass(attr(sf_geometry(x), "crs"))
    # Objects saved before sf 0.9 have a PROJ string only.
    if (is.list(crs)) crs[c("wkt", "proj4string")]
  } else if (inherits(x, "Spatial")) {
    list(comment(x@proj4string), x@proj4string@projargs)
  } else if (inherits(x, c("SpatRaster", "SpatVector"))) {
    list(terra::crs(x))
  } else if (inherits(x, "stars")) {
    list(sf::st_crs(x)$wkt)
  }
  text <- Find(is_string, texts) %||% ""
  if (grepl("^\\s*(\\+init=)?epsg:", text, ignore.case = TRUE)) resolved_crs(text) else text
}

#' The well-known text of a CRS that is given by its EPSG code alone, as old sp objects have it
#' @param code (string) Such as "+init=epsg:28992".
#' @noRd
resolved_crs <- function(code) {
  if (grepl("+proj=", code, fixed = TRUE) || !requireNamespace("sf", quietly = TRUE)) return(code)
  number <- as.integer(first_match("(?i)epsg:([0-9]+)", code)[2])
  Find(is_string, list(tryCatch(suppressWarnings(sf::st_crs(number)$wkt), error = function(error) NULL))) %||% code
}

proj_units <- c(m = 1, km = 1000, cm = 0.01, mm = 0.001, ft = 0.3048, `us-ft` = 1200 / 3937, yd = 0.9144, mi = 1609.344)

#' The metres in a planar CRS's unit of length, or NA
#' @param text (string) From `crs_text()`.
#' @noRd
crs_unit <- function(text) {
  number <- "([0-9.eE+-]+)"
  # In well-known text, the unit of the coordinates follows the first axis or, in version 1, comes just before it.
  # Earlier units belong to the datum and the projection.
  found <- first_match(paste0("(?s)\\bCS\\[.*?AXIS\\[.*?UNIT\\[\"([^\"]*)\",\\s*", number), text)
  if (length(found) == 0) found <- first_match(paste0("(?s)^(?:PROJCS|LOCAL_CS).*UNIT\\[\"([^\"]*)\",", number), text)
  metres <- if (length(found) > 0) {
    suppressWarnings(as.double(found[3]))
  } else if (grepl("+to_meter=", text, fixed = TRUE)) {
    suppressWarnings(as.double(first_match(paste0("\\+to_meter=", number), text)[2]))
  } else {
    unname(proj_units[first_match("\\+units=(\\S+)", text)[2]])
  }
  if (is.finite(metres) && metres >= 1e-9 && metres <= 1e6) metres else NA_real_
}

#' The bounding box that sf keeps with an object; empty for anything else
#' @param x (any) The object.
#' @noRd
stored_box <- function(x) {
  as.double(if (inherits(x, c("sf", "sfc"))) unclass(attr(sf_geometry(x), "bbox")))
}

#' Whether an object's coordinates could be degrees
#' @param x (sf, sfc or other) The object; only sf's bounding box is looked at.
#' @noRd
lies_within_degrees <- function(x) {
  box <- stored_box(x)
  length(box) != 4 || !any(abs(box) > c(360.1, 90.1, 360.1, 90.1), na.rm = TRUE)
}

#' Whether an object's CRS says lon/lat
#' @param x (any) What to look at.
#' @noRd
is_longlat <- function(x) {
  read_crs(x)$longlat
}

#' The metric that spdep would use for an object
#' @param x (any) The object.
#' @param crs (list) From `read_crs()`.
#' @noRd
metric_of <- function(x, crs = read_crs(x)) {
  if (!crs$longlat) return("planar")
  if (inherits(x, "Spatial") || (isNamespaceLoaded("sf") && !sf::sf_use_s2())) "ellipsoid" else "sphere"
}
