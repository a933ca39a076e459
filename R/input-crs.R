# The one place that reads a CRS.

#' The well-known text of an sf object's CRS, or ""
#' @noRd
crs_text <- function(x) {
  crs <- if (inherits(x, c("sf", "sfc"))) unclass(attr(sf_geometry(x), "crs"))
  if (!is.list(crs)) return("")
  # Objects saved before sf 0.9 have a PROJ string only.
  Find(is_string, list(crs[["wkt"]], crs[["proj4string"]])) %||% ""
}

#' Whether an object's CRS says lon/lat
#' @noRd
is_longlat <- function(x) {
  if (inherits(x, "Spatial")) return(isFALSE(sp::is.projected(x)))
  text <- crs_text(x)
  kind <- regmatches(text, regexpr("\\b(GEOGCR?S|PROJCR?S|ENGCRS|GEODCRS)\\[|\\+proj=longlat", text, perl = TRUE))
  any(kind %in% c("GEOGCRS[", "GEOGCS[", "+proj=longlat"))
}

#' The metric that spdep would use for an object
#' @noRd
metric_of <- function(x) {
  if (!is_geometry(x) || !is_longlat(x)) return("planar")
  if (inherits(x, "Spatial") || (isNamespaceLoaded("sf") && !sf::sf_use_s2())) "ellipsoid" else "sphere"
}
