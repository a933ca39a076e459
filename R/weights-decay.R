#' Inverse distance and other weights that fall with distance
#'
#' Gives each link of a neighbour list a weight that depends on its length.
#'
#' | Type | The weight at distance `d` |
#' |---|---|
#' | `"idw"` | `d^-alpha`; a link of length zero gets the largest other weight, with a warning |
#' | `"exp"` | `exp(-alpha * d)` |
#' | `"dpd"` | `(1 - (d / dmax)^alpha)^alpha` |
#'
#' As in spdep, lon/lat distances are in **metres** here, and the distance between sf polygons is that between their
#' nearest points, which is zero where they touch. Give centroids for the distance between centres.
#'
#' @inheritParams nb2listw
#' @param x (matrix, data frame, sf, sfc or sp) The geometry of the regions.
#' @param type (string) See the table.
#' @param style (string) `"raw"` for no standardisation, or a style of [nb2listw()]; `"B"` gives ones.
#' @param alpha (number) The rate of decay.
#' @param dmax (number or NULL) The weight is zero beyond this distance. `"dpd"` needs it.
#' @inheritParams knearneigh
#' @return A `listw`, with the added field `type`.
#' @concept IDW
#' @concept distance decay
#' @seealso [nbdists()] and the `glist` of [nb2listw()], for any other function of distance.
#' @examples
#' nc <- nc_sids()
#' nb2listwdist(poly2nb(nc), cbind(nc$east, nc$north), type = "exp", alpha = 1 / 30, style = "W")
#' @export
nb2listwdist <- function(neighbours, x, type = "idw", style = "raw", alpha = 1, dmax = NULL, longlat = NULL,
                         zero.policy = NULL) {
  neighbours <- as_neighbours(neighbours)
  graph <- as_graph(neighbours)
  type <- check_choice(type, c("idw", "exp", "dpd"))
  style <- check_choice(style, c("raw", styles))
  check_islands(graph, zero.policy)
  crs <- read_crs(if (!missing(x)) x)
  on_globe <- if (is.null(longlat)) crs$longlat else check_flag(longlat)
  dmax <- as_distance(dmax, if (on_globe) 1 else crs$metres)
  reach <- if (type == "dpd") {
    check_number(dmax, 0, open = TRUE)
  } else {
    check_number(dmax %||% Inf, finite = FALSE, name = "dmax")
  }
  raw <- decay(geometry_distances(graph, x, longlat), type, check_number(alpha), if (reach > 0) reach else Inf)
  if (type == "idw") raw <- replace_infinite_weights(raw, graph)
  if (style == "B") raw <- as.double(raw > 0)
  listw <- new_listw(neighbours, graph, raw, style, allows_islands(zero.policy), match.call(), mode = "distance")
  fields <- c(listw["style"], type = type, listw[c("neighbours", "weights")])
  `attributes<-`(fields, replace(attributes(listw), "names", list(names(fields))))
}

#' The length of each link, in metres for lon/lat
#' @param graph (list) A described graph.
#' @noRd
geometry_distances <- function(graph, x, longlat) {
  if (!missing(x) && is_features(x) && !inherits(sf_geometry(x), "sfc_POINT")) {
    need_package("sf", "for distances between lines or polygons")
    shapes <- sf_geometry(x)
    check_site_count(length(shapes), graph$n)
    return(rethrow(
      as.double(sf::st_distance(shapes[link_sources(graph)], shapes[graph$targets + 1L], by_element = TRUE)),
      "geometry", "The distances cannot be measured"
    ))
  }
  points <- as_points(x, longlat, centroids = TRUE)
  link_lengths(graph, points) * if (points$metric == "planar") 1 else 1000
}

#' Weights from distances
#' @param distances (double) One for each link.
#' @noRd
decay <- function(distances, type, alpha, dmax) {
  raw <- switch(type, idw = distances^-alpha, exp = exp(-alpha * distances), dpd = (1 - (distances / dmax)^alpha)^alpha)
  raw[distances > dmax] <- 0
  raw
}

#' Inverse distances in which a link of length zero has the largest other weight, as in spdep
#' @param raw (double) One for each link.
#' @param graph (list) The described graph.
#' @noRd
replace_infinite_weights <- function(raw, graph) {
  coincident <- is.infinite(raw)
  if (!any(coincident)) return(raw)
  if (all(coincident)) {
    abort("geometry", "Every link has length zero, so no weight is finite. For polygons, give their centroids.")
  }
  largest <- max(raw[!coincident])
  warn(
    "zero_distance", "The inverse distance is infinite for ", counted(sum(coincident), "link"), " of length zero, ",
    "from ", name_rows(unique(link_sources(graph)[coincident]), graph$ids), ". The largest other weight, ",
    signif(largest, 6), ", takes its place. ",
    "Merge points at one place, give the centroids of polygons, or use `type = \"exp\"`."
  )
  replace(raw, coincident, largest)
}
