#' Draw neighbours on a map
#'
#' Draws the connectivity graph: a line for each link between neighbours, and a ringed cross on each island. Given
#' polygons, it draws their outlines first and joins their centroids.
#'
#' @param x,object (nb or listw) Neighbours or weights.
#' @param coords (matrix, data frame, sf, sfc, sp or raster) A point, polygon or cell for each region. Of a matrix or a
#'   plain data frame, the first two columns are used.
#' @param col (colour) One colour for all links, or one for the links from each region.
#' @param points (flag) Draw the regions as points.
#' @param add (flag) Draw on the current plot.
#' @param arrows (flag) Show the direction of each link, unless the neighbours are symmetric.
#' @param length (number) The length of an arrow's head, in inches.
#' @param xlim,ylim (numeric or NULL) The limits of the map.
#' @param ... (any) Graphical parameters for the links and points. `autoplot()` ignores them.
#' @param island_col (colour) The colour that marks islands; `NA` for no mark.
#' @return `plot()` returns `x`, invisibly. `autoplot()` returns a ggplot.
#' @seealso [poly2nb()], [knearneigh()] and [dnearneigh()] build neighbours. [interactive_map()] shows the neighbours of
#'   the region that you click.
#' @concept connectivity graph
#' @concept contiguity
#' @examples
#' nc <- nc_sids()
#' plot(poly2nb(nc), nc)
#' seats <- cbind(nc$east, nc$north)
#' plot(suppressWarnings(dnearneigh(seats, 0, 25)), seats)
#' if (requireNamespace("ggplot2")) ggplot2::autoplot(poly2nb(nc), nc)
#' @rawNamespace S3method(base::plot, nb)
plot.nb <- function(x, coords, col = "black", points = TRUE, add = FALSE, arrows = FALSE, length = 0.1, xlim = NULL,
                    ylim = NULL, ..., island_col = "#D55E00") {
  graph <- as_graph(x)
  drawing({
    limits <- if (check_flag(add)) graphics::par("usr") else xlim
    # Links must land on the map that the user has drawn or framed, whichever way that counts longitude.
    map <- neighbour_map(coords, graph$n, is.null(limits) || isTRUE(limits[1] > -90 && limits[2] > 180))
    if (!add) {
      open_map(map, xlim, ylim)
      if (map$kind == "areas") graphics::lines(map$x, map$y, col = "grey75", lwd = 0.6)
    }
    links <- drawn_links(graph, map$centres, col, check_flag(arrows))
    ends <- list(links$x, links$y, links$xend, links$yend, col = links$col, ...)
    if (links$directed) do.call(graphics::arrows, c(ends, length = length)) else do.call(graphics::segments, ends)
    if (check_flag(points)) graphics::points(map$centres, ...)
    graphics::points(map$centres[graph$islands, , drop = FALSE], pch = 13, cex = 1.8, lwd = 1.5, col = island_col)
  })
  invisible(x)
}

#' The map under neighbours, with the `centres` to join
#' @param n (count) The regions.
#' @param unwrap (flag) As for `as_map()`.
#' @noRd
neighbour_map <- function(coords, n, unwrap = TRUE) {
  is_table <- !missing(coords) && (is.matrix(coords) || is.data.frame(coords)) && !is_geometry(coords)
  if (is_table && ncol(coords) > 2 && nrow(coords) == n) {
    coords <- if (is.matrix(coords)) coords[, 1:2, drop = FALSE] else list2DF(unclass(coords)[1:2])
  }
  map <- as_map(coords, "coords", n, unwrap)
  check_site_count(map$n, n)
  map$centres <- map_centres(map)
  map
}

#' The ends and the colours of the lines to draw, and whether they are `directed`
#' @param graph (list) A described graph.
#' @param at (matrix) The position of each site.
#' @noRd
drawn_links <- function(graph, at, col, arrows) {
  from <- link_sources(graph)
  to <- graph$targets + 1L
  one_colour <- length(col) < graph$n
  symmetric <- core(wrap__graph_is_symmetric, graph)
  keep <- if (symmetric && one_colour) from < to else from != to
  from <- from[keep]
  to <- to[keep]
  at <- unname(at)
  list(
    x = at[from, 1], y = at[from, 2], xend = at[to, 1], yend = at[to, 2],
    col = if (one_colour) col[1] else col[from], directed = arrows && !symmetric
  )
}

#' @rdname plot.nb
#' @rawNamespace S3method(base::plot, listw)
plot.listw <- function(x, coords, col = "black", points = TRUE, add = FALSE, arrows = FALSE, length = 0.1, xlim = NULL,
                       ylim = NULL, ...) {
  check_weights_class(x, "x")
  plot.nb(x$neighbours, coords, col, points, add, arrows, length, xlim, ylim, ...)
  invisible(x)
}

#' @rdname plot.nb
#' @exportS3Method ggplot2::autoplot
autoplot.nb <- function(object, coords, col = "black", points = TRUE, arrows = FALSE, length = 0.1, ...,
                        island_col = "#D55E00") {
  graph <- as_graph(object)
  map <- neighbour_map(coords, graph$n)
  links <- drawn_links(graph, map$centres, col, check_flag(arrows))
  sites <- data.frame(x = unname(map$centres[, 1]), y = unname(map$centres[, 2]))
  at <- mapping(x = "x", y = "y")
  ggplot_map(map, list(
    ggplot_outlines(map),
    ggplot2::geom_segment(
      mapping(x = "x", y = "y", xend = "xend", yend = "yend"), list2DF(links[c("x", "y", "xend", "yend")]),
      colour = links$col, linewidth = 0.2 * point_size(map$n),
      arrow = if (links$directed) ggplot2::arrow(20, ggplot2::unit(check_number(length, 0), "inches"))
    ),
    if (check_flag(points)) ggplot2::geom_point(at, sites, shape = 16, size = 0.8 * point_size(map$n)),
    if (!anyNA(island_col)) ggplot2::geom_point(at, sites[graph$islands, ], shape = 13, size = 4, colour = island_col)
  ))
}

#' @exportS3Method ggplot2::autoplot
autoplot.listw <- function(object, ...) {
  check_weights_class(object, "object")
  autoplot.nb(object$neighbours, ...)
}
