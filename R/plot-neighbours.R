#' Draw neighbours on a map
#'
#' Draws a line for each link, and marks each island with a ringed cross. Given polygons, it draws their outlines
#' first and joins their centroids.
#'
#' @param x (nb or listw) Neighbours or weights.
#' @param coords (matrix, data frame, sf, sfc or sp) A point or polygon for each region.
#' @param col (colour) One colour for all links, or one for the links from each region.
#' @param points (flag) Draw the regions as points.
#' @param add (flag) Draw on the current plot.
#' @param arrows (flag) Show the direction of each link.
#' @param length (number) The length of an arrow's head, in inches.
#' @param xlim,ylim (numeric or NULL) The limits of the map.
#' @param ... (any) Graphical parameters for the links and points.
#' @param island_col (colour) The colour that marks islands; `NA` for no mark.
#' @return `x`, invisibly.
#' @examples
#' nc <- nc_sids()
#' plot(poly2nb(nc), nc)
#' seats <- cbind(nc$east, nc$north)
#' plot(suppressWarnings(dnearneigh(seats, 0, 25)), seats)
#' @export
plot.nb <- function(x, coords, col = "black", points = TRUE, add = FALSE, arrows = FALSE, length = 0.1, xlim = NULL,
                    ylim = NULL, ..., island_col = "#D55E00") {
  graph <- as_graph(x)
  map <- as_map(coords, "coords")
  check_site_count(map$n, graph$n)
  drawing({
    if (!check_flag(add)) {
      open_map(map, xlim, ylim)
      if (map$kind == "areas") graphics::lines(map$x, map$y, col = "grey75", lwd = 0.6)
    }
    draw_links(graph, map$centres, col, if (check_flag(arrows)) length, ...)
    if (check_flag(points)) graphics::points(map$centres, ...)
    graphics::points(map$centres[graph$islands, , drop = FALSE], pch = 13, cex = 1.8, lwd = 1.5, col = island_col)
  })
  invisible(x)
}

#' Draw the links of a graph
#' @param graph (list) A described graph.
#' @param at (matrix) The position of each site.
#' @param head (number or NULL) The length of arrow heads; NULL for plain lines.
#' @noRd
draw_links <- function(graph, at, col, head, ...) {
  from <- link_sources(graph)
  to <- graph$targets + 1L
  one_colour <- length(col) < graph$n
  once <- is.null(head) && one_colour && core(wrap__graph_is_symmetric, graph)
  keep <- if (once) from < to else from != to
  from <- from[keep]
  to <- to[keep]
  ends <- list(at[from, 1], at[from, 2], at[to, 1], at[to, 2], col = if (one_colour) col[1] else col[from], ...)
  if (is.null(head)) do.call(graphics::segments, ends) else do.call(graphics::arrows, c(ends, length = head))
}

#' @rdname plot.nb
#' @export
plot.listw <- function(x, coords, col = "black", points = TRUE, add = FALSE, arrows = FALSE, length = 0.1, xlim = NULL,
                       ylim = NULL, ...) {
  check_weights_class(x, "x")
  plot.nb(x$neighbours, coords, col, points, add, arrows, length, xlim, ylim, ...)
  invisible(x)
}
