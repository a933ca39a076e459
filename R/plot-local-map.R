#' LISA cluster maps, hot spot maps and significance maps
#'
#' Maps the result of a local test. The cluster map colours each significant region by its class, such as High-High
#' or hot spot. The significance map shades the same regions by their adjusted p-values. The legends count the regions
#' in each class, and the default colours stay distinct under colour blindness.
#'
#' The result of [local_clusters()] is mapped as it is, because it has already decided which regions are significant.
#' For the other local tests, `Prname`, `cutoff` and `p.adjust` decide, as in [hotspot()].
#'
#' A Getis-Ord Gi or Gi* is mapped as a hot spot where its z-score is positive, and as a cold spot where that is
#' negative. ([hotspot()] follows spdep, and goes by the region's own value.)
#'
#' By default, large regions have a thin grey border. Small regions are outlined in their own colour, and significant
#' ones are drawn last, so that a cluster of city tracts can be seen on the map of a state.
#'
#' @param result,object (local result) From [local_clusters()] or any other local test.
#' @param geometry (polygons, points, raster, matrix or grid_weights) The regions, in the order of the result. A matrix
#'   is either the coordinates of points, or the grid that was tested, which is drawn with its first row at the top.
#' @param type (character) `"cluster"`, `"significance"`, or both. `autoplot()` draws one.
#' @param Prname (string or NULL) The column of p-values; see [hotspot()].
#' @param cutoff (number) A region is significant if its adjusted p-value is below this.
#' @param p.adjust (string) A method of [stats::p.adjust()].
#' @param quadrant.type (string) Where local Moran's I divides high from low: `"mean"`, `"median"` or `"pysal"`.
#' @param main (character or NULL) A title for each map, or one title above both.
#' @param colours (character or NULL) Colours named by class, such as `c("High-High" = "red")`. Colours without names
#'   go to the classes in the order of the first legend. The other classes keep their default colours.
#' @param border (colour or NULL) One colour for the borders of all regions, or `NA` for no borders.
#' @param ... (any) For `autoplot()`, the other arguments of `local_map()`.
#' @return `local_map()` invisibly returns a data frame with each region's class on each map. `autoplot()` returns a
#'   ggplot.
#' @seealso [local_clusters()] finds the clusters, [interactive_map()] puts them on a web map, and [moran.plot()] shows
#'   the quadrants that name them.
#' @concept LISA
#' @concept cluster map
#' @concept hot spot
#' @concept Getis-Ord
#' @concept Gi*
#' @examples
#' nc <- nc_sids()
#' clusters <- local_clusters(nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc)))
#' local_map(clusters, nc)
#' local_map(
#'   clusters, nc, "cluster", colours = c("High-High" = "red", "Low-Low" = "blue"), border = "white"
#' )
#' if (requireNamespace("ggplot2")) ggplot2::autoplot(clusters, nc)
#' @export
local_map <- function(result, geometry, type = c("cluster", "significance"), Prname = NULL, cutoff = 0.05,
                      p.adjust = "fdr", quadrant.type = "mean", main = NULL, colours = NULL, border = NULL) {
  if (!is.character(type) || !length(type) %in% 1:2) refuse("type", "\"cluster\", \"significance\" or both", type)
  picture <- local_picture(
    result, geometry, type, Prname, if (!missing(cutoff)) cutoff, if (!missing(p.adjust)) p.adjust,
    if (!missing(quadrant.type)) quadrant.type, main, colours, border
  )
  drawing(draw_local_picture(picture))
  layers <- picture$layers
  invisible(list2DF(structure(lapply(layers, `[[`, "classes"), names = vapply(layers, `[[`, "", "type"))))
}

#' All that a picture of a local test needs: the `map`, its `layers`, the `border`, `subtitle` and any `heading`
#' @noRd
local_picture <- function(result, geometry, type, Prname = NULL, cutoff = NULL, p.adjust = NULL, quadrant.type = NULL,
                          main = NULL, colours = NULL, border = NULL) {
  findings <- local_findings(result, Prname, cutoff, p.adjust, quadrant.type)
  layers <- recoloured_layers(lapply(type, map_layer, findings), colours)
  main <- check_titles(main, length(layers))
  if (length(main) == length(layers)) for (i in seq_along(layers)) layers[[i]]$title <- main[i]
  map <- as_map(geometry, n = length(findings$class))
  check_site_count(map$n, length(findings$class))
  list(
    map = map, layers = layers, border = if (!is.null(border)) check_colours(border, "border", 1),
    subtitle = findings$subtitle, heading = if (length(main) < length(layers)) main
  )
}

#' Draw the maps of a local test, all at one scale
#' @param picture (list) From `local_picture()`.
#' @noRd
draw_local_picture <- function(picture) {
  if (length(picture$layers) > 1) {
    heading_lines <- if (is.null(picture$heading)) 0 else 2
    old <- graphics::par(mfrow = map_panels(picture$map, 2), oma = c(0, 0, heading_lines, 0), cex = 0.85)
    on.exit(graphics::par(old))
  }
  legend_rows <- max(vapply(picture$layers, function(layer) legend_shape(layer$labels)$rows, 0))
  for (layer in picture$layers) draw_classes(picture, layer, legend_rows)
  map_title(picture$heading, 0.3, cex = 1.25, outer = TRUE)
}

#' The fewest `rows` in which a legend fits the figure, and the `widths` of its columns in inches
#' @param labels (character) Its entries.
#' @noRd
legend_shape <- function(labels) {
  inches <- graphics::strwidth(labels, "inches", cex = 0.85) + 0.3 * line_height()
  for (columns in rev(seq_along(labels))) {
    rows <- ceiling(length(labels) / columns)
    widths <- vapply(split(inches, (seq_along(labels) - 1) %/% rows), max, 0)
    if (length(widths) == columns && sum(widths + 1.5 * line_height()) < 0.96 * graphics::par("fin")[1]) break
  }
  list(rows = rows, widths = unname(widths))
}

#' Draw a map of classes, with its legend below
#' @param layer (list) From `map_layer()`.
#' @param legend_rows (count) The rows to leave for the legend.
#' @noRd
draw_classes <- function(picture, layer, legend_rows) {
  old <- open_fitted_map(picture$map, c(0.9 + 0.85 * legend_rows, 0.5, 2.8, 0.5))
  on.exit(graphics::par(old))
  quiet <- which(names(layer$colours) %in% quiet_classes)
  fill_map(picture$map, layer$colours, as.integer(layer$classes), quiet, picture$border)
  map_title(layer$title, 1.3)
  map_title(picture$subtitle, 0.2, cex = 0.85, font = 1)
  widths <- graphics::xinch(legend_shape(layer$labels)$widths)
  graphics::legend(
    graphics::grconvertX(0.5, "npc"), below_map(0), layer$labels,
    fill = layer$colours, border = "grey50", ncol = length(widths), text.width = widths, xjust = 0.5, bty = "n",
    cex = 0.85, x.intersp = 0.6, xpd = NA
  )
}

#' @rdname local_map
#' @exportS3Method ggplot2::autoplot
autoplot.localmoran <- function(object, geometry, type = "cluster", ...) {
  picture <- rethrow(local_picture(object, geometry, check_string(type), ...), "argument", "The map cannot be drawn")
  layer <- picture$layers[[1]]
  key <- if (picture$map$kind == "points") list(size = 4, colour = "grey40") else list(colour = "grey50")
  ggplot_map(picture$map, list(
    ggplot_sites(picture$map, layer$classes, !layer$classes %in% quiet_classes, picture$border),
    ggplot2::scale_fill_manual(
      name = NULL, values = layer$colours, limits = names(layer$colours), labels = layer$labels, drop = FALSE
    ),
    ggplot2::guides(fill = ggplot2::guide_legend(ncol = 3, override.aes = key)),
    ggplot2::labs(title = layer$title, subtitle = picture$subtitle)
  ))
}

#' @rdname local_map
#' @exportS3Method ggplot2::autoplot
autoplot.local_clusters <- autoplot.localmoran

#' @exportS3Method ggplot2::autoplot
autoplot.localG <- autoplot.localmoran

#' @exportS3Method ggplot2::autoplot
autoplot.localC <- autoplot.localmoran

#' @exportS3Method ggplot2::autoplot
autoplot.local_jc_uni <- autoplot.localmoran
