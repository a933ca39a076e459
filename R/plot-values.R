# Maps of a number at each site, in a continuous colour with its legend.

#' The colours of a variable
#' @param values (numeric) The variable; NA gets no colour.
#' @param centre (number or NULL) The middle of a diverging scale; NULL for a sequential one.
#' @param limits (numeric or NULL) The ends of the scale. Values beyond them get the colour of the end.
#' @return The `limits`, the `colours` from low to high, the `codes` of the values, and the `ticks` of a legend.
#' @noRd
value_scale <- function(values, centre = NULL, limits = NULL) {
  if (!any(is.finite(values))) abort("missing", "There are no values to map: all are missing.")
  limits <- limits %||% range(values, finite = TRUE)
  if (!is.null(centre)) limits <- centre + c(-1, 1) * max(abs(limits - centre))
  if (diff(limits) <= 1e-12 * max(abs(limits))) limits <- limits + c(-1, 1) * max(0.05 * abs(limits), limits == 0)
  colours <- grDevices::hcl.colors(127, if (is.null(centre)) "viridis" else "Blue-Red 3")
  codes <- findInterval(values, seq(limits[1], limits[2], length.out = 128), all.inside = TRUE)
  ticks <- pretty(limits, 4)
  if (sum(ticks >= limits[1] & ticks <= limits[2]) < 3) ticks <- pretty(limits, 6)
  list(limits = limits, colours = colours, codes = codes, ticks = ticks[ticks >= limits[1] & ticks <= limits[2]])
}

#' Numbers as a legend shows them
#' @noRd
legend_numbers <- function(values) {
  format(values, trim = TRUE, big.mark = ",", scientific = 4, digits = 12, drop0trailing = TRUE)
}

#' Draw a map of values with base graphics
#' @param map (list) From `as_map()`, perhaps through `lattice_map()`.
#' @param title,legend (string or NULL) The titles of the map and of its colour bar.
#' @param axes (character or NULL) The labels of the x and y axes; NULL for no axes.
#' @noRd
draw_values <- function(map, values, title = NULL, legend = NULL, centre = NULL, limits = NULL, axes = NULL) {
  scale <- value_scale(values, centre, limits)
  axis_lines <- if (is.null(axes)) 0 else 3.2
  drawing({
    old <- open_fitted_map(map, c(axis_lines + 2.8 + !is.null(legend), axis_lines + 0.5, 2, 0.5))
    on.exit(graphics::par(old))
    fill_map(map, scale$colours, scale$codes)
    map_title(title, 0.5)
    if (!is.null(axes)) {
      for (side in 1:2) graphics::axis(side, mgp = c(2.1, 0.7, 0))
      graphics::title(xlab = axes[1], ylab = axes[2], line = 2.1)
      graphics::box()
    }
    draw_colour_bar(scale, legend, axis_lines + 0.5)
  })
}

#' Draw a colour bar below the open map
#' @param scale (list) From `value_scale()`.
#' @param top (number) The lines of text between the map and the bar.
#' @noRd
draw_colour_bar <- function(scale, legend, top) {
  width <- min(3, 0.75 * graphics::par("fin")[1])
  across <- function(share) {
    graphics::grconvertX(graphics::grconvertX(0.5, "npc", "inches") + (share - 0.5) * width, "inches", "user")
  }
  edges <- across(seq(0, 1, length.out = length(scale$colours) + 1))
  heights <- below_map(top + c(0, 0.7, 0.9, 1.4, 2.4))
  graphics::rect(
    edges[-length(edges)], heights[2], edges[-1], heights[1],
    col = scale$colours, border = scale$colours, lwd = 0.5, xpd = NA
  )
  ticks <- across((scale$ticks - scale$limits[1]) / diff(scale$limits))
  labels <- legend_numbers(scale$ticks)
  shown <- legible_labels(ticks, rep(heights[4], length(ticks)), labels, 0.85)
  graphics::segments(ticks, heights[2], ticks, heights[3], xpd = NA)
  graphics::text(ticks[shown], heights[4], labels[shown], cex = 0.85, xpd = NA)
  if (!is.null(legend)) graphics::text(across(0.5), heights[5], legend, cex = 0.85, xpd = NA)
}

#' Draw a map of values with ggplot2
#' @noRd
ggplot_values <- function(map, values, title = NULL, legend = NULL, centre = NULL, limits = NULL, axes = NULL) {
  scale <- value_scale(values, centre, limits)
  ggplot_map(map, axes = !is.null(axes), list(
    ggplot_sites(map, pmin(pmax(as.double(values), scale$limits[1]), scale$limits[2])),
    ggplot2::scale_fill_gradientn(
      name = legend, colours = scale$colours, limits = scale$limits, breaks = scale$ticks,
      labels = legend_numbers(scale$ticks), na.value = "transparent",
      guide = ggplot2::guide_colourbar(barwidth = 12, barheight = 0.7, title.position = "bottom", title.hjust = 0.5)
    ),
    ggplot2::labs(title = title, x = axes[1], y = axes[2])
  ))
}
