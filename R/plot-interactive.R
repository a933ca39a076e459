#' An interactive map of clusters, variables or neighbours
#'
#' Draws a web map with leaflet, which you can zoom, pan and click. It shows in the viewer, in R Markdown and in Shiny,
#' and `htmlwidgets::saveWidget()` saves it as a page.
#'
#' What the map shows depends on `x`:
#'
#' | `x` | The colours show | A click shows the site's id and |
#' |---|---|---|
#' | A local result | the clusters or their significance, as in [local_map()] | its value, class and p-values |
#' | Variables | one variable at a time | all its values |
#' | Neighbours or weights | the number of neighbours, under the links | its neighbours, which are outlined |
#'
#' Where there is more than one thing to show, a switch chooses between them. Ids, names and classes are always shown
#' as plain text, even if they look like HTML.
#'
#' Geometry with a coordinate reference system (CRS) is drawn over OpenStreetMap, whose tiles the browser fetches from
#' the internet. Geometry without a CRS is drawn on a blank plane. Every site is stored in the page, so a map is meant
#' for up to about 50,000 sites. More than 250,000 sites, or two million links, are refused.
#'
#' @param x (local result, variables, neighbours or weights) What to show. A local result comes from
#'   [local_clusters()] or any other local test. Variables are a vector, a data frame, a matrix, a raster, or the names
#'   of columns of `geometry`; they may be numbers or classes. A named list may hold several results and variables.
#' @param geometry (polygons, points, raster, matrix or grid_weights) The sites, in the order of `x`. It may be left
#'   out if `x` is an sf object, a SpatVector or a raster.
#' @param id (vector, string or NULL) A name for each site, or the column of `geometry` that holds them. The default is
#'   the region ids, or else the row names.
#' @param values (variables or NULL) More variables to show on a click, given as for `x`.
#' @param tiles (flag) Whether to draw the background map.
#' @param longlat (flag or NULL) `TRUE` if coordinates without a CRS are longitude and latitude. `FALSE` draws on a
#'   blank plane whatever the CRS.
#' @param colours (character or NULL) The colours of a local result's classes, as in [local_map()].
#' @param ... (any) For a local result, `Prname`, `cutoff`, `p.adjust` and `quadrant.type`, as in [local_map()].
#' @return A leaflet widget, to which leaflet's own functions can add more.
#' @seealso [local_map()], [bubble_map()] and [plot.nb()] draw maps for print.
#' @concept LISA
#' @concept hot spot
#' @concept choropleth
#' @concept leaflet
#' @concept web map
#' @examples
#' if (requireNamespace("leaflet", quietly = TRUE) && requireNamespace("sf", quietly = TRUE)) {
#'   nc <- nc_sids()
#'   nb <- poly2nb(nc)
#'   clusters <- local_clusters(nc$nonwhite74 / nc$births74, nb2listw(nb))
#'   maps <- list(
#'     interactive_map(clusters, nc, id = "name"),
#'     interactive_map(c("births74", "births79"), nc, id = "name"),
#'     interactive_map(nb, nc, id = "name")
#'   )
#'   if (interactive()) maps[[1]]
#' }
#' @export
interactive_map <- function(x, geometry, id = NULL, values = NULL, tiles = TRUE, longlat = NULL, colours = NULL, ...) {
  name <- label(substitute(x))
  if (missing(x)) refuse("x", "a local result, variables, neighbours or weights")
  if (missing(geometry)) {
    if (!is_raster(x) && !inherits(x, c("sf", "SpatVector"))) refuse("geometry", "points, polygons or a raster")
    geometry <- x
  }
  tiles <- check_flag(tiles)
  if (!is.null(longlat)) longlat <- check_flag(longlat)
  map <- as_map(geometry, n = shown_count(x, geometry))
  if (map$n > 250000) {
    abort(
      "limit", "The map has ", as_text(map$n), " sites, and a browser can take 250000. Show a part, aggregate the ",
      "sites, or use local_map()."
    )
  }
  content <- web_content(x, name, geometry, map$n, list(colours = colours, test = list(...)))
  if (!is.null(values)) {
    extra <- named_variables(values, label(substitute(values)), geometry, map$n, "values")
    content$fields <- c(lapply(extra, popup_text), content$fields)
  }
  ids <- popup_ids(id, geometry, map$n) %||% content$ids %||% geometry_ids(geometry) %||% seq_len(map$n)
  need_package("leaflet", "for interactive maps")
  web_widget(web_shapes(map, geometry, longlat), content, ids, tiles)
}

#' The number of sites that `x` describes, where that is needed to tell a grid from a matrix of coordinates
#' @noRd
shown_count <- function(x, geometry) {
  if (!is.matrix(geometry)) return(NULL)
  if (ncol(geometry) > 3) return(length(geometry))
  if (is_local_result(x)) return(NROW(x) + length(if (inherits(attr(x, "na.action"), "omit")) attr(x, "na.action")))
  if (inherits(x, "grid_weights")) as_map(x)$n
}

#' The ids that the user chose, or NULL
#' @param n (count) The sites.
#' @noRd
popup_ids <- function(id, geometry, n) {
  if (is_string(id) && id %in% names(geometry) && !is_raster(geometry)) id <- geometry_column(geometry, id)
  if (!is.null(id) && (!is.atomic(id) || length(id) != n)) {
    refuse("id", paste("a column of `geometry`, or a vector with a name for each of", n, "sites"), id)
  }
  id
}
