#' Neighbours in one direction
#'
#' `tolerance.nb()` links two points if the line between them runs north and south, to within `tolerance`. For another
#' direction, such as that of a wind or a current, give `rot.angle`. `Rotation()` turns points anticlockwise about the
#' origin.
#'
#' @param coords,xy (matrix, data frame, sf, sfc or sp) Points in the plane.
#' @param unit.angle (string) The unit of `tolerance` and `rot.angle`: `"degrees"` or `"radians"`.
#' @param max.dist (number) The longest link. If it is left out, there is no limit, and the number of links grows with
#'   the square of the number of points.
#' @param tolerance (number) The largest angle allowed, to either side of the direction.
#' @param rot.angle (number) The direction, clockwise from north. If it is left out, it is zero.
#' @param plot.sites (flag) Draw the points, turned so that the direction is up.
#' @param angle (number) The angle to turn by, in radians.
#' @inheritParams knearneigh
#' @return `tolerance.nb()` returns a symmetric neighbour list, of class `nb`. `Rotation()` returns a matrix with two
#'   columns.
#' @concept anisotropy
#' @seealso [dnearneigh()] for all directions, and [semivariogram()] to look for a direction.
#' @examples
#' nc <- nc_sids()
#' seats <- cbind(nc$east, nc$north)
#' east_west <- suppressWarnings(tolerance.nb(seats, max.dist = 80, tolerance = 30, rot.angle = 90))
#' plot(east_west, seats)
#' Rotation(cbind(1, 0), pi / 2)
#' @export
tolerance.nb <- function(coords, unit.angle = "degrees", max.dist, tolerance, rot.angle, plot.sites = FALSE,
                         groups = NULL) {
  points <- as_flat_points(coords)
  to_radians <- if (check_choice(unit.angle, c("degrees", "radians")) == "degrees") pi / 180 else 1
  reach <- if (missing(max.dist)) Inf else as_distance(max.dist, points$metres)
  wedge <- list(
    angle = check_number(tolerance, 0) * to_radians,
    reach = check_number(reach, 0, finite = FALSE, name = "max.dist")
  )
  groups <- check_groups(groups, points$n)
  if (!missing(rot.angle)) points$coords <- turn_points(points$coords, check_number(rot.angle) * to_radians)
  if (check_flag(plot.sites)) drawing(plot(points$coords, pch = 19, asp = 1, xlab = "x", ylab = "y"))
  graph <- graph_of_points(points, groups, function(points) core_run(wrap__wedge_graph, points, wedge, max_links()))
  attributes <- list(class = "nb", region.id = points$ids %||% default_ids(points$n), call = NA, groups = groups)
  new_nb(graph, attributes, advice = "A larger `tolerance` or `max.dist` may join them.")
}

#' @rdname tolerance.nb
#' @export
Rotation <- function(xy, angle) {
  coords <- as_points(xy, FALSE, "xy", gaps = TRUE)$coords
  if (ncol(coords) != 2) abort("geometry", "`xy` needs two columns, x and y, but it has ", ncol(coords), ".")
  turn_points(coords, check_number(angle))
}

#' Points turned anticlockwise about the origin
#' @param coords (matrix) Two columns.
#' @param angle (number) In radians.
#' @noRd
turn_points <- function(coords, angle) {
  cbind(coords[, 1] * cos(angle) - coords[, 2] * sin(angle), coords[, 1] * sin(angle) + coords[, 2] * cos(angle))
}
