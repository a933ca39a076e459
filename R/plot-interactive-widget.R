# The leaflet widget of an interactive map. Its script is inst/htmlwidgets/sites/sites.js.

#' Sites as the page takes them, in millionths of a degree or, on a blank plane, of a pixel
#' @param map (list) From `as_map()`.
#' @return Whether they lie `on_earth`, their `bounds`, their `centres`, and for areas the `vertices` of all rings,
#'   with the `ring_sizes` and the `ring_sites`, counted from zero.
#' @noRd
web_shapes <- function(map, geometry, longlat) {
  if (map$kind == "grid") map <- grid_areas(map)
  corners <- if (map$kind == "areas") cbind(map$x, map$y)[!is.na(map$x), , drop = FALSE]
  places <- rbind(unname(map$centres), corners)
  degrees <- if (!isFALSE(longlat)) web_degrees(places, geometry, isTRUE(longlat) || map$longlat)
  places <- degrees %||% (sweep(places, 2, map$frame[1:2]) * 256 / max(map$frame[3:4] - map$frame[1:2], 1e-300))
  packed <- function(rows) I(as.integer(round(1e6 * t(places[rows, , drop = FALSE]))))
  shapes <- list(
    on_earth = !is.null(degrees), bounds = bounding_box(places), centres = packed(seq_len(map$n)),
    radius = max(2, 4.5 * point_size(map$n)), cells = isTRUE(map$cells)
  )
  if (is.null(corners)) return(shapes)
  c(shapes, list(
    vertices = packed(-seq_len(map$n)), ring_sizes = I(diff(c(0L, which(is.na(map$x)))) - 1L),
    ring_sites = I(as.integer(map$area) - 1L)
  ))
}

#' Coordinates as longitude and latitude, or NULL if their place on the Earth is unknown
#' @param places (matrix) Two columns, perhaps with NA.
#' @param longlat (flag) Whether they are degrees already.
#' @noRd
web_degrees <- function(places, geometry, longlat) {
  crs <- crs_text(geometry)
  if (longlat && any(abs(places[, 1]) > 540 | abs(places[, 2]) > 90.5, na.rm = TRUE)) {
    abort("geometry", "`geometry` is said to be in lon/lat, but its coordinates are not degrees. Mend its CRS.")
  }
  on_earth <- grepl("PROJCR?S\\[|GEOGCR?S\\[|\\+proj=", crs) & !grepl("^\\w+\\[\"Undefined", crs)
  if (!on_earth) return(if (longlat) places)
  if (longlat && !is_longlat(geometry)) return(places)
  known <- which(!is.na(places[, 1]))
  degrees <- wgs84_coordinates(places[known, , drop = FALSE], crs)
  # A change of datum must not throw a vertex at 180 degrees to the other side of the map.
  if (longlat) degrees[, 1] <- degrees[, 1] + 360 * round((places[known, 1] - degrees[, 1]) / 360)
  if (straddles_date_line(degrees[, 1])) degrees[, 1] <- degrees[, 1] %% 360
  places[known, ] <- degrees
  places
}

#' Transform coordinates to WGS 84
#' @param places (matrix) Two columns, without NA.
#' @param crs (string) Their CRS.
#' @noRd
wgs84_coordinates <- function(places, crs) {
  need_package("sf", "to place geometry with a CRS on a web map")
  # PROJ may be set to download datum grids, which fails offline and gains only a few metres. sf warns instead of
  # answering where only terra has asked for that.
  if (tryCatch(isTRUE(sf::sf_proj_network()), warning = function(warning) FALSE)) {
    sf::sf_proj_network(FALSE)
    on.exit(sf::sf_proj_network(TRUE))
  }
  failure <- "`geometry` cannot be turned into longitude and latitude. Mend its CRS, or set `longlat = FALSE`"
  moved <- rethrow(sf::st_transform(sf::st_sfc(sf::st_multipoint(places), crs = crs), "OGC:CRS84"), "geometry", failure)
  degrees <- unclass(moved[[1]])
  if (NROW(degrees) != nrow(places) || !all(is.finite(degrees))) abort("geometry", failure, ".")
  degrees
}

#' Put the widget together. Sites are drawn by our own script, which holds each shape once for all the layers.
#' @param shapes (list) From `web_shapes()`.
#' @param content (list) From `web_content()`.
#' @param ids (vector) A name for each site.
#' @noRd
web_widget <- function(shapes, content, ids, tiles) {
  options <- leaflet::leafletOptions(preferCanvas = TRUE, zoomSnap = 0.25)
  if (!shapes$on_earth) options[c("crs", "minZoom")] <- list(leaflet::leafletCRS("L.CRS.Simple"), -2)
  widget <- leaflet::leaflet(options = options)
  tiles <- tiles && shapes$on_earth
  if (tiles) widget <- leaflet::addTiles(widget)
  widget$dependencies <- c(widget$dependencies, list(htmltools::htmlDependency(
    "spautocor-sites", as.character(utils::packageVersion("spautocor")), "htmlwidgets/sites",
    package = "spautocor", script = "sites.js", stylesheet = "sites.css"
  )))
  for (layer in content$layers) widget <- web_legend(widget, layer)
  layers <- lapply(content$layers, function(layer) {
    list(
      name = web_text(layer$name), colours = I(web_colours(layer$colours)), codes = I(layer$codes - 1L),
      quiet = I(as.integer(layer$quiet) - 1L)
    )
  })
  fields <- Map(function(name, text) list(name = web_text(name), text = I(text)), names(content$fields), content$fields)
  widget <- leaflet::invokeMethod(widget, NULL, "addSpautocorSites", list(
    shapes = shapes, layers = unname(layers), fields = unname(fields), ids = I(web_text(as_text(ids))),
    graph = content$graph, opacity = if (tiles) 0.8 else 1
  ))
  margin <- max(0.03 * (shapes$bounds[3:4] - shapes$bounds[1:2]), 1e-4)
  bounds <- shapes$bounds + c(-1, -1, 1, 1) * margin
  leaflet::fitBounds(widget, bounds[1], bounds[2], bounds[3], bounds[4])
}

#' Add the legend of one layer
#' @param layer (list) One of the layers of `web_content()`.
#' @noRd
web_legend <- function(widget, layer) {
  note <- if (!is.null(layer$note)) paste0("<br><span class=\"spautocor-note\">", web_text(layer$note), "</span>")
  common <- list(
    widget, "bottomright",
    title = paste0(web_text(layer$title), note), opacity = 1, className = "info legend spautocor-legend"
  )
  keys <- if (is.null(layer$limits)) {
    list(colors = web_colours(layer$colours), labels = web_text(layer$labels))
  } else {
    # leaflet puts low values at the top, so it is given the scale upside down.
    list(
      pal = leaflet::colorNumeric(rev(layer$colours), -rev(layer$limits)), values = -layer$limits, bins = 5,
      labFormat = function(type, cuts) legend_numbers(0 - cuts)
    )
  }
  do.call(leaflet::addLegend, c(common, keys))
}

#' Text that a page will show as it is
#' @param text (character) The text, in any encoding.
#' @noRd
web_text <- function(text) {
  text <- iconv(as_utf8_text(unname(as.character(text))), "UTF-8", "UTF-8", sub = "?")
  entities <- c(`&` = "&amp;", `<` = "&lt;", `>` = "&gt;", `"` = "&quot;", `'` = "&#39;")
  for (mark in names(entities)) text <- gsub(mark, entities[[mark]], text, fixed = TRUE)
  replace(text, is.na(text), "NA")
}

#' R's colours as a page names them
#' @noRd
web_colours <- function(colours) {
  channels <- t(grDevices::col2rgb(unname(colours), alpha = TRUE))
  sub("FF$", "", grDevices::rgb(channels, alpha = channels[, 4], maxColorValue = 255))
}
