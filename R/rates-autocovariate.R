#' Distance-weighted autocovariate
#'
#' For each point, the weighted sum of the response at the other points within some distance. Ecologists add it to a
#' regression as a covariate, which gives the autologistic model when the response is presence or absence.
#'
#' The weights of such a model must be symmetric, so keep `style = "B"`. An autocovariate is made from the response, and
#' can bias the other coefficients; [spatial_lm()] and [spatial_gls()] are sounder for a continuous response.
#'
#' @param z (numeric) The response at each point.
#' @param xy (matrix, data frame, sf, sfc or sp) The points.
#' @param nbs (number) The radius of the neighbourhood, in the unit of the coordinates, or in kilometres for lon/lat. A
#'   value with a unit is converted.
#' @param type (string) The weight at distance `d`: `"one"`, `"inverse"` for `1 / d`, or `"inverse.squared"`.
#' @param zero.policy (flag or NULL) Allow points with no neighbours, whose autocovariate is zero. `NULL` means
#'   [get.ZeroPolicyOption()].
#' @param style (string) A style of [nb2listw()]. `"B"` leaves the weights as they are.
#' @param longlat (flag or NULL) `TRUE` if the coordinates are longitude and latitude; `NULL` follows the CRS. Such
#'   distances are measured on the WGS84 ellipsoid.
#' @return A numeric vector.
#' @references Augustin, Mugglestone and Buckland (1996), Journal of Applied Ecology 33, 339-347.
#'
#'   Bardos, Guillera-Arroita and Wintle (2015), Methods in Ecology and Evolution 6, 1137-1149.
#' @seealso [lag.listw()] for the spatial lag under any weights.
#' @concept autologistic
#' @concept species distribution model
#' @examples
#' nc <- nc_sids()
#' high <- as.numeric(nc$nonwhite74 / nc$births74 > 0.4)
#' around <- autocov_dist(high, cbind(nc$east, nc$north), nbs = 60)
#' coef(glm(high ~ around, family = binomial))
#' @export
autocov_dist <- function(z, xy, nbs = 1, type = "inverse", zero.policy = NULL, style = "B", longlat = NULL) {
  points <- as_points(xy, longlat, "xy")
  if (points$metric == "sphere") points$metric <- "ellipsoid"
  z <- as_variable(z, "z")
  check_site_values(z, points$n, "z")
  check_finite(z, "z", points$ids)
  if (anyNA(z)) refuse_missing("z", name_rows(which(is.na(z)), points$ids), NULL)
  power <- c(one = 0, inverse = 1, inverse.squared = 2)[[check_choice(type, c("one", "inverse", "inverse.squared"))]]
  style <- check_choice(style, styles)
  radius <- check_number(as_distance(nbs, points$metres), 0, finite = FALSE, name = "nbs")
  graph <- described_graph(band_graph(points, c(0, radius)), points$ids)
  check_islands(graph, zero.policy)
  if (length(graph$islands) > 0) {
    warn("islands", "No point lies within `nbs` of ", name_rows(graph$islands, graph$ids), ", so the sum there is 0.")
  }
  lag_values(styled_weights(graph, if (power > 0) inverse_lengths(graph, points, power), style, graph$ids), z)
}

#' The length of each link to a negative power
#' @param graph (list) A described graph.
#' @param points (list) From `as_points()`.
#' @param power (number) One or two.
#' @noRd
inverse_lengths <- function(graph, points, power) {
  values <- 1 / link_lengths(graph, points)
  if (power == 2) values <- values^2
  if (!is.finite(sum(values))) {
    rows <- unique(link_sources(graph)[values > 1e290])
    abort(
      "geometry", "Points coincide at ", name_rows(rows, graph$ids), ", so an inverse distance is infinite. ",
      "Merge those points, or use `type = \"one\"`."
    )
  }
  values
}
