# Maps in ggplot2.

#' The vertices of a map's polygons, with their `ring` and `area`
#' @param map (list) From `as_map()`.
#' @noRd
ring_vertices <- function(map) {
  ring <- cumsum(is.na(map$x))[!is.na(map$x)] + 1
  data.frame(x = map$x[!is.na(map$x)], y = map$y[!is.na(map$x)], ring, area = map$area[ring])
}

#' The frame of a ggplot map
#' @param layers (list) What to draw.
#' @param axes (flag) Whether to keep the axes.
#' @noRd
ggplot_map <- function(map, layers, axes = FALSE) {
  ggplot2::ggplot() + layers + ggplot2::coord_fixed(map$aspect) +
    (if (axes) ggplot2::theme_bw() else ggplot2::theme_void()) +
    ggplot2::theme(
      legend.position = "bottom",
      plot.margin = ggplot2::margin(6, 6, 6, 6),
      plot.title = ggplot2::element_text(hjust = 0.5, margin = ggplot2::margin(b = 4)),
      plot.subtitle = ggplot2::element_text(hjust = 0.5)
    )
}

#' The layer of a map's outlines, if it has any
#' @noRd
ggplot_outlines <- function(map) {
  if (map$kind != "areas") return(NULL)
  ggplot2::geom_path(mapping(x = "x", y = "y", group = "ring"), ring_vertices(map), colour = "grey75", linewidth = 0.2)
}

#' The layers that colour the sites of a map. The first holds every site, and makes the legend.
#' @param fill (factor or numeric) The class or the value of each.
#' @param leading (logical) The sites to draw on top of the others.
#' @param border (colour or NULL) The colour of all borders; NULL for those that suit each site.
#' @noRd
ggplot_sites <- function(map, fill, leading = !is.na(fill), border = NULL) {
  if (map$kind == "areas") return(ggplot_areas(map, fill, leading, border))
  centres <- map_centres(map)
  sites <- data.frame(x = centres[, 1], y = centres[, 2])
  sites[[fill_name(fill)]] <- fill
  filled <- mapping(x = "x", y = "y", fill = fill_name(fill))
  # Without show.legend, ggplot2 3.5 and later give no key to a class that has no site.
  if (map$kind == "points") {
    return(ggplot2::geom_point(
      filled, sites[order(leading), ],
      shape = 21, size = 2 * point_size(map$n), stroke = 0.2, show.legend = TRUE,
      colour = point_border(map, border)
    ))
  }
  if (all(map$regular, is.na(border), is.null(map[["cell"]]), map$size > 1)) {
    return(ggplot2::geom_raster(filled, sites, show.legend = TRUE))
  }
  place <- grid_places(map)
  sites[c("left", "right")] <- lapply(map$columns[c("low", "high")], `[`, place$column)
  sites[c("bottom", "top")] <- lapply(map$rows[c("low", "high")], `[`, place$row)
  cell <- mapping(xmin = "left", xmax = "right", ymin = "bottom", ymax = "top", fill = fill_name(fill))
  bordered(ggplot2::geom_rect, cell, sites, border, linewidth = 0.15, show.legend = TRUE)
}

#' The name of the column that fills a ggplot map
#' @noRd
fill_name <- function(fill) {
  if (is.factor(fill)) "class" else "value"
}

#' The border of ggplot's points, which it would drop if that were NA
#' @noRd
point_border <- function(map, border) {
  colour <- border %||% if (is_crowded(map)) NA else "grey40"
  if (is.na(colour)) "transparent" else colour
}

#' A filled layer with a border: by default in the colour of the fill, which leaves no seam between neighbours
#' @param geom (function) Makes the layer.
#' @param aesthetics,data,... (any) Its arguments.
#' @noRd
bordered <- function(geom, aesthetics, data, border, ...) {
  if (!is.null(border)) return(geom(aesthetics, data, colour = border, ...))
  geom(do.call(ggplot2::aes, c(unclass(aesthetics), colour = str2lang("ggplot2::after_scale(fill)"))), data, ...)
}

#' The layers that fill polygons, as `fill_areas()` does
#' @noRd
ggplot_areas <- function(map, fill, leading, border) {
  vertices <- ring_vertices(map)
  name <- fill_name(fill)
  vertices[[name]] <- fill[vertices$area]
  # One path for each class is far quicker than one for each area.
  shape <- mapping(x = "x", y = "y", fill = name, group = if (is.factor(fill)) name else "area", subgroup = "ring")
  sites <- bordered(ggplot2::geom_polygon, shape, vertices, border, linewidth = 0.15, show.legend = TRUE)
  if (!is.null(border) || isTRUE(map$cells)) return(sites)
  small <- small_areas(map)
  on_top <- vertices[(small & leading)[vertices$area], ]
  list(
    sites,
    if (!all(small)) {
      outline <- mapping(x = "x", y = "y", group = "ring")
      ggplot2::geom_path(outline, vertices[!small[vertices$area], ], colour = border_grey, linewidth = 0.15)
    },
    if (nrow(on_top) > 0) {
      width <- if (is_crowded(map)) 0.15 else 0.5
      bordered(ggplot2::geom_polygon, shape, on_top, NULL, linewidth = width, show.legend = FALSE)
    }
  )
}
