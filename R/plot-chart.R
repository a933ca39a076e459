# A chart is described once, and drawn by base graphics here or by ggplot2 in plot-ggplot.R.

#' Describe a chart
#' @param points (data frame or NULL) `x`, `y`, whether each is `hollow`, and perhaps a `label`.
#' @param line (data frame or NULL) `x` and `y`.
#' @param band (data frame or NULL) `x`, `low` and `high`. Each of the three may have a `panel`.
#' @param level (number or NULL) The height of a reference line.
#' @param joined,from_zero,free_y (flag) Join the points; show the origin; give each panel its own vertical scale.
#' @param breaks (numeric or NULL) The ticks of the horizontal axis.
#' @param title,xlab,ylab (string or NULL) The labels.
#' @param layout (character matrix or NULL) The panel in each cell of the page, with NA for a blank cell.
#' @noRd
new_chart <- function(points = NULL, line = NULL, band = NULL, level = NULL, joined = FALSE, from_zero = FALSE,
                      free_y = FALSE, breaks = NULL, title = NULL, xlab = "", ylab = "", layout = NULL) {
  panels <- unique(c(points$panel, line$panel)) %||% ""
  if (!is.null(layout)) {
    layout[!layout %in% panels] <- NA
    stopifnot(panels %in% layout)
  }
  in_panels <- function(layer) {
    if (is.null(layer)) return(NULL)
    layer$panel <- factor(layer$panel %||% "", panels)
    layer[stats::complete.cases(layer[names(layer) != "hollow"]), , drop = FALSE]
  }
  if (!is.null(band)) band <- band[order(band$x), ]
  list(
    points = in_panels(points), line = in_panels(line), band = in_panels(band), panels = panels, level = level,
    joined = joined, from_zero = from_zero, free_y = free_y, breaks = breaks, title = title, xlab = xlab, ylab = ylab,
    layout = layout
  )
}

#' Draw a chart with base graphics
#' @param chart (list) From `new_chart()`.
#' @param parameters (list) The user's graphical parameters.
#' @noRd
draw_chart <- function(chart, parameters) {
  force(chart)
  drawing({
    cells <- chart$panels
    if (length(cells) > 1) {
      shape <- grDevices::n2mfrow(length(cells))
      if (diff(grDevices::dev.size()) < 0) shape <- sort(shape)
      if (!is.null(chart$layout)) cells <- t(chart$layout)
      old <- graphics::par(mfrow = dim(chart$layout) %||% shape, mar = c(3.5, 3.5, 2, 1), mgp = c(2.2, 0.7, 0))
      on.exit(graphics::par(old))
    }
    for (panel in cells) if (is.na(panel)) graphics::plot.new() else draw_panel(chart, panel, parameters)
  })
}

#' Draw one panel
#' @param panel (string) Its name.
#' @noRd
draw_panel <- function(chart, panel, parameters) {
  own <- lapply(chart[c("points", "line", "band")], function(layer) if (!is.null(layer)) layer[layer$panel == panel, ])
  scope <- if (chart$free_y) own else chart
  origin <- if (chart$from_zero) 0
  heights <- range(origin, scope$points$y, scope$line$y, scope$band$low, scope$band$high, chart$level)
  if (!is.null(own$points$label)) heights[2] <- heights[2] + 0.06 * diff(heights)
  defaults <- list(
    type = "n", xlim = range(origin, chart$points$x, chart$line$x), ylim = heights, xlab = chart$xlab,
    ylab = chart$ylab, main = if (nzchar(panel)) panel else chart$title, xaxt = if (is.null(chart$breaks)) "s" else "n"
  )
  plot_with(NA, NA, defaults, parameters)
  if (!is.null(chart$breaks)) graphics::axis(1, chart$breaks)
  if (NROW(own$band) > 0) {
    graphics::polygon(
      c(own$band$x, rev(own$band$x)),
      c(own$band$low, rev(own$band$high)),
      col = "grey88",
      border = "grey88"
    )
  }
  graphics::abline(h = chart$level, lty = 2, col = "grey40")
  if (!is.null(own$line)) graphics::lines(own$line$x, own$line$y, col = okabe_ito[["vermilion"]], lwd = 2)
  if (NROW(own$points) > 0) draw_points(own$points, chart$joined, parameters)
}

#' Draw the points of a panel
#' @noRd
draw_points <- function(points, joined, parameters) {
  colour <- parameters[["col"]] %||% okabe_ito[["blue"]]
  if (nrow(points) > 1000) {
    return(graphics::points(points$x, points$y, pch = ".", cex = 2, col = grDevices::adjustcolor(colour, 0.4)))
  }
  if (joined) graphics::lines(points$x, points$y, col = colour)
  fill <- ifelse(points$hollow %in% TRUE, "white", colour)
  graphics::points(points$x, points$y, pch = parameters[["pch"]] %||% 21, col = colour, bg = fill)
  if (!is.null(points$label)) {
    shown <- points[legible_labels(points$x, points$y, points$label, 0.65), ]
    graphics::text(shown$x, shown$y, shown$label, pos = 3, cex = 0.65, col = "grey30", xpd = TRUE)
  }
}

#' Which labels to write on the open plot, so that none overprints an earlier one
#' @param x,y (numeric) Their places.
#' @param labels (character) Their text, the most important first.
#' @param cex (number) Their size.
#' @param side (numeric) Where each lies: -1 to the left of its place, 0 centred on it, 1 to the right.
#' @noRd
legible_labels <- function(x, y, labels, cex, side = 0) {
  gap <- graphics::strwidth("n", "inches", cex)
  width <- graphics::strwidth(labels, "inches", cex) + gap
  height <- 1.3 * graphics::strheight("M", "inches", cex)
  x <- graphics::grconvertX(x, "user", "inches") + side * (width / 2 + gap)
  y <- graphics::grconvertY(y, "user", "inches")
  shown <- logical(length(labels))
  for (i in which(is.finite(x + y))) {
    shown[i] <- !any(abs(x[shown] - x[i]) < (width[shown] + width[i]) / 2 & abs(y[shown] - y[i]) < height)
  }
  shown
}
