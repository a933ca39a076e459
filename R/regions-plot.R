#' Draw a spanning tree, or the groups cut from it
#'
#' Each region is a labelled circle, and each edge of the tree is a line. The groups of [skater()] differ in colour.
#'
#' @param x (mst or skater) The result of [mstree()] or [skater()].
#' @param coords (matrix, data frame, sf, sfc or sp) The place of each region. Polygons are drawn behind the tree.
#' @param label.areas (character or NULL) The labels. The default is the row numbers, on maps of up to 200 regions.
#' @param groups.colors (character) A colour for each group.
#' @param cex.circles (number) The radius of the circles, in the unit of the coordinates. If it is not given, it is
#'   chosen to suit the map.
#' @param cex.labels (number) The size of the labels.
#' @param add (flag) Draw on the current plot.
#' @param ... (any) Graphical parameters for the circles and the lines, such as `col`, `fg` and `lwd`.
#' @return `NULL`, invisibly.
#' @seealso [plot.nb()] to draw all links.
#' @concept regionalisation
#' @examples
#' nc <- nc_sids()
#' nb <- poly2nb(nc)
#' traits <- scale(nc$nonwhite74 / nc$births74)
#' tree <- mstree(nb2listw(nb, nbcosts(nb, traits), style = "B"), ini = 1)
#' plot(tree, nc, cex.labels = 0.5)
#' plot(skater(tree, traits, ncuts = 3), nc, cex.labels = 0.5)
#' @method plot mst
#' @export plot.mst
#' @rawNamespace S3method(base::plot, mst)
plot.mst <- function(x, coords, label.areas = NULL, cex.circles = 1, cex.labels = 1, add = FALSE, ...) {
  map <- as_map(coords, "coords")
  edges <- as_tree_edges(x, map$n, "x")
  check_site_count(map$n, nrow(edges) + 1)
  style <- list(labels = label.areas, radius = if (!missing(cex.circles)) cex.circles, size = cex.labels)
  draw_tree(map, edges, NULL, style, list(add = add, ...))
}

#' @rdname plot.mst
#' @method plot skater
#' @export plot.skater
#' @rawNamespace S3method(base::plot, skater)
plot.skater <- function(x, coords, label.areas = NULL, groups.colors, cex.circles = 1, cex.labels = 1, ...) {
  check_skater(x, "x")
  map <- as_map(coords, "coords")
  check_site_count(map$n, length(x$groups))
  count <- length(x$edges.groups)
  if (missing(groups.colors)) {
    groups.colors <- if (count < length(okabe_ito)) okabe_ito else grDevices::hcl.colors(count, "Dark 3")
  }
  if (!is.atomic(groups.colors) || length(groups.colors) < count) {
    refuse("groups.colors", paste("a colour for each of", counted(count, "group")), groups.colors)
  }
  edges <- do.call(rbind, lapply(x$edges.groups, `[[`, "edge"))
  style <- list(labels = label.areas, radius = if (!missing(cex.circles)) cex.circles, size = cex.labels)
  draw_tree(map, edges, drawing(unname(groups.colors)[x$groups]), style, list(...))
}

#' Draw sites as labelled circles, and edges as lines
#' @param map (list) From `as_map()`.
#' @param edges (matrix) The two ends of each edge.
#' @param colours (vector or NULL) A colour for each site.
#' @param style (list) The `labels`, their `size`, and the `radius` of the circles or NULL.
#' @param parameters (list) The user's graphical parameters, perhaps with `add`.
#' @noRd
draw_tree <- function(map, edges, colours, style, parameters) {
  at <- map$centres
  box <- bounding_box(at)
  radius <- check_number(style$radius %||% (0.2 * mean(box[3:4] - box[1:2]) / sqrt(map$n)), 0, name = "cex.circles")
  size <- check_number(style$size, 0, name = "cex.labels")
  labels <- style$labels %||% if (map$n <= 200) seq_len(map$n)
  lines <- parameters[intersect(names(parameters), c("col", "lty", "lwd"))]
  circles <- parameters[intersect(names(parameters), c("fg", "bg", "lty", "lwd"))]
  if (!is.null(colours)) {
    lines$col <- colours[edges[, 1]]
    circles$fg <- colours
  }
  circles$bg <- circles$bg %||% if (is.null(labels)) circles$fg else "white"
  drawing({
    if (!check_flag(parameters[["add"]] %||% FALSE, "add")) {
      open_map(map, parameters[["xlim"]], parameters[["ylim"]])
      if (map$kind == "areas") graphics::lines(map$x, map$y, col = "grey75", lwd = 0.6)
      do.call(graphics::title, parameters[intersect(names(parameters), c("main", "sub"))], quote = TRUE)
    }
    ends <- list(at[edges[, 1], 1], at[edges[, 1], 2], at[edges[, 2], 1], at[edges[, 2], 2])
    do.call(graphics::segments, c(ends, lines))
    do.call(graphics::symbols, c(list(at[, 1], at[, 2], rep(radius, map$n), inches = FALSE, add = TRUE), circles))
    if (!is.null(labels)) graphics::text(at[, 1], at[, 2], labels, cex = size)
  })
  invisible()
}
