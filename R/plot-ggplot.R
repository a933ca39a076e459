# ggplot2 versions of the pictures. The methods are registered when ggplot2 loads.

#' A ggplot2 mapping from column names
#' @param ... (string) Named columns.
#' @noRd
mapping <- function(...) {
  do.call(ggplot2::aes, lapply(list(...), as.name))
}

#' Draw a chart with ggplot2
#' @noRd
ggplot_chart <- function(chart) {
  blue <- okabe_ito[["blue"]]
  points <- chart$points
  at <- mapping(x = "x", y = "y")
  layers <- list(
    if (NROW(chart$band) > 0) {
      ggplot2::geom_ribbon(mapping(x = "x", ymin = "low", ymax = "high"), chart$band, fill = "grey88")
    },
    if (!is.null(chart$level)) ggplot2::geom_hline(yintercept = chart$level, linetype = 2, colour = "grey40"),
    if (!is.null(chart$line)) ggplot2::geom_line(at, chart$line, colour = okabe_ito[["vermilion"]]),
    if (chart$joined) ggplot2::geom_line(at, points, colour = blue),
    ggplot_points(points, blue),
    if (chart$from_zero) ggplot2::expand_limits(x = 0, y = 0),
    if (!is.null(chart$breaks)) ggplot2::scale_x_continuous(breaks = chart$breaks),
    if (length(chart$panels) > 1) ggplot2::facet_wrap("panel", scales = if (chart$free_y) "free_y" else "fixed")
  )
  ggplot2::ggplot() + layers + ggplot2::labs(title = chart$title, x = chart$xlab, y = chart$ylab) + ggplot2::theme_bw()
}

#' The layers of a chart's points
#' @param colour (string) Their colour.
#' @noRd
ggplot_points <- function(points, colour) {
  at <- mapping(x = "x", y = "y")
  if (NROW(points) == 0) return(NULL)
  if (nrow(points) > 1000) return(ggplot2::geom_point(at, points, shape = ".", colour = colour, alpha = 0.4))
  list(
    ggplot2::geom_point(
      at,
      points,
      shape = 21,
      size = 2,
      colour = colour,
      fill = ifelse(points$hollow %in% TRUE, "white", colour)
    ),
    if (!is.null(points$label)) {
      ggplot2::geom_text(
        mapping(x = "x", y = "y", label = "label"),
        points,
        vjust = -0.9,
        size = 2.4,
        colour = "grey30"
      )
    }
  )
}

#' The vertices of a map's polygons, with their `ring` and `area`
#' @noRd
ring_vertices <- function(map) {
  ring <- cumsum(is.na(map$x))[!is.na(map$x)] + 1
  data.frame(x = map$x[!is.na(map$x)], y = map$y[!is.na(map$x)], ring, area = map$area[ring])
}

#' The frame of a ggplot map
#' @param layers (list) What to draw.
#' @noRd
ggplot_map <- function(map, layers) {
  ggplot2::ggplot() + layers + ggplot2::coord_fixed(map$aspect) + ggplot2::theme_void() +
    ggplot2::theme(legend.position = "bottom", plot.margin = ggplot2::margin(6, 6, 6, 6))
}

#' The layer that colours the sites of a map
#' @param class (factor) The class of each.
#' @noRd
ggplot_classes <- function(map, class) {
  filled <- mapping(x = "x", y = "y", fill = "class")
  if (map$kind == "grid") {
    centres <- function(axis) {
      map$frame[axis] + (seq_len(rev(map$size)[axis]) - 0.5) / rev(map$size)[axis] * diff(map$frame[axis + c(0, 2)])
    }
    cells <- expand.grid(x = centres(1), y = rev(centres(2))[order(map$rows_from_top)])
    return(ggplot2::geom_raster(filled, cbind(cells, class)))
  }
  if (map$kind == "points") {
    sites <- data.frame(x = map$centres[, 1], y = map$centres[, 2], class)[order(class != "Not significant"), ]
    outline <- if (map$n > 2000) "transparent" else "grey40"
    return(ggplot2::geom_point(filled, sites, shape = 21, size = 2 * point_size(map$n), stroke = 0.2, colour = outline))
  }
  vertices <- ring_vertices(map)
  vertices$class <- class[vertices$area]
  # One path for each class is far quicker than one for each area.
  shape <- mapping(x = "x", y = "y", fill = "class", group = "class", subgroup = "ring")
  ggplot2::geom_polygon(shape, vertices, colour = if (map$n > 2000) NA else "grey45", linewidth = 0.15)
}

#' @rdname local_map
#' @exportS3Method ggplot2::autoplot
autoplot.localmoran <- function(object, geometry, type = "cluster", ...) {
  layer <- map_layer(type, object, ...)
  map <- as_map(geometry)
  check_site_count(map$n, length(layer$classes))
  ggplot_map(map, list(
    ggplot_classes(map, layer$classes),
    ggplot2::scale_fill_manual(NULL, values = layer$colours, limits = names(layer$colours), labels = layer$labels),
    ggplot2::guides(fill = ggplot2::guide_legend(ncol = 3, override.aes = list(size = 4, colour = "grey45"))),
    ggplot2::labs(title = layer$title, subtitle = layer$subtitle)
  ))
}

#' @exportS3Method ggplot2::autoplot
autoplot.localG <- autoplot.localmoran

#' @exportS3Method ggplot2::autoplot
autoplot.localC <- autoplot.localmoran

#' @exportS3Method ggplot2::autoplot
autoplot.local_jc_uni <- autoplot.localmoran

#' @exportS3Method ggplot2::autoplot
autoplot.bubble_map <- function(object, ...) {
  sites <- cbind(
    object$sites,
    distance = abs(object$sites$value),
    side = names(bubble_colours)[1 + (object$sites$value > 0)]
  )
  outline <- if (object$map$kind == "areas") ring_vertices(object$map)
  ggplot_map(
    object$map,
    list(
      if (!is.null(outline)) {
        ggplot2::geom_path(mapping(x = "x", y = "y", group = "ring"), outline, colour = "grey75", linewidth = 0.2)
      },
      ggplot2::geom_point(mapping(x = "x", y = "y", size = "distance", colour = "side"), sites, shape = 16),
      ggplot2::scale_size_area(paste("Distance from", object$centre), max_size = 2 * object$size),
      ggplot2::scale_colour_manual(NULL, values = bubble_colours),
      ggplot2::labs(title = object$title)
    )
  )
}

#' @rdname sp.correlogram
#' @exportS3Method ggplot2::autoplot
autoplot.spcor <- function(object, ...) ggplot_chart(lag_chart(object))

#' @exportS3Method ggplot2::autoplot
autoplot.distance_correlogram <- function(object, ...) ggplot_chart(ring_chart(object))

#' @rdname plot.semivariogram
#' @exportS3Method ggplot2::autoplot
autoplot.semivariogram <- function(object, model = NULL, counts = TRUE, ...) {
  ggplot_chart(variogram_chart(object, model, counts))
}

#' @exportS3Method ggplot2::autoplot
autoplot.semivariogram_cloud <- autoplot.semivariogram

#' @exportS3Method ggplot2::autoplot
autoplot.variogram_model <- function(object, maxdist = NULL, ...) ggplot_chart(model_chart(object, maxdist))

#' @exportS3Method ggplot2::autoplot
autoplot.variogram_shapes <- function(object, ...) ggplot_chart(shapes_chart(object))
