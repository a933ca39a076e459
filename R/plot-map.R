# Maps in base graphics.

border_grey <- "grey65"

#' Start a plot of a map
#' @param map (list) From `as_map()`.
#' @param xlim,ylim (numeric or NULL) The limits.
#' @noRd
open_map <- function(map, xlim = NULL, ylim = NULL) {
  graphics::plot.new()
  graphics::plot.window(xlim %||% map$frame[c(1, 3)], ylim %||% map$frame[c(2, 4)], asp = map$aspect)
}

#' Start a plot of a map whose margins fit it closely, so that titles and legends lie next to it
#' @param lines (numeric) The least margins in lines of text: bottom, left, top and right.
#' @return The graphical parameters to restore.
#' @noRd
open_fitted_map <- function(map, lines) {
  old <- graphics::par(mar = c(0, 0, 0, 0))
  graphics::plot.new()
  page <- graphics::par("fin")
  margins <- lines * line_height()
  room <- page - c(sum(margins[c(2, 4)]), sum(margins[c(1, 3)]))
  if (any(room <= 0)) {
    graphics::par(old)
    abort("plot", "The page is too small for the map and its legend. Make the window or the figure larger.")
  }
  sides <- map_sides(map)
  spare <- if (all(sides > 0)) pmax(room - sides * min(room / sides), 0) else c(0, 0)
  graphics::par(mai = margins + spare[c(2, 1, 2, 1)] / 2, new = TRUE)
  open_map(map)
  old
}

#' The height of a line of text, in inches
#' @noRd
line_height <- function() {
  graphics::par("cin")[2] * graphics::par("cex")
}

#' The height in the plot's units of a place below the map
#' @param lines (numeric) How far below, in lines of text.
#' @noRd
below_map <- function(lines) {
  graphics::grconvertY(graphics::grconvertY(0, "npc", "inches") - lines * line_height(), "inches", "user")
}

#' Write a title above a map, smaller if it would run off the page
#' @param title (string or NULL) The title.
#' @param line (number) Its line in the margin.
#' @param cex,font (number) Its usual size, and its face.
#' @param outer (flag) Whether it is the title of the whole page.
#' @noRd
map_title <- function(title, line, cex = 1.1, font = 2, outer = FALSE) {
  if (is.null(title)) return(invisible())
  room <- 0.94 * graphics::par(if (outer) "din" else "fin")[1]
  cex <- min(cex, room / graphics::strwidth(title, "inches", font = font))
  graphics::mtext(title, line = line, cex = cex * graphics::par("cex"), font = font, outer = outer)
}

#' The rows and columns of panels that make several copies of a map largest
#' @param count (count) The panels.
#' @noRd
map_panels <- function(map, count) {
  rows <- seq_len(count)
  columns <- ceiling(count / rows)
  page <- grDevices::dev.size()
  sides <- pmax(map_sides(map), 1e-12)
  best <- which.max(pmin(page[1] / columns / sides[1], (page[2] / rows - 1) / sides[2]))
  c(rows[best], columns[best])
}

#' Colour every site of a map
#' @param colours (character) The palette.
#' @param codes (integer) Each site's place in it; NA for no colour.
#' @param background (integer) The codes of the sites to draw first, under the others.
#' @param border (colour or NULL) The colour of all borders; NULL for those that suit each site.
#' @noRd
fill_map <- function(map, colours, codes, background = NULL, border = NULL) {
  fills <- unname(colours)[codes]
  leading <- !codes %in% c(background, NA)
  if (map$kind == "points") {
    fill_points(map, fills, leading, border)
  } else if (map$kind == "areas") {
    fill_areas(map, fills, leading, border)
  } else if (map$regular && all(is.na(border))) {
    fill_grid(map, fills)
  } else {
    fill_areas(grid_areas(map), fills, leading, border)
  }
}

#' Draw a regular grid as one image
#' @param fills (character) A colour for each site.
#' @noRd
fill_grid <- function(map, fills) {
  if (!is.null(map[["cell"]])) fills <- replace(rep(NA_character_, prod(map$size)), map$cell, fills)
  image <- matrix(fills, map$size[1], byrow = TRUE)[order(-map$rows$centre), order(map$columns$centre), drop = FALSE]
  frame <- map$frame
  graphics::rasterImage(grDevices::as.raster(image), frame[1], frame[2], frame[3], frame[4], interpolate = FALSE)
}

#' Draw points
#' @param leading (logical) The sites to draw last, on top of the others.
#' @noRd
fill_points <- function(map, fills, leading, border) {
  turn <- order(leading)
  bare <- is.null(border) && is_crowded(map)
  style <- if (bare) list(pch = 15, col = fills[turn]) else list(pch = 21, bg = fills[turn], col = border %||% "grey40")
  do.call(graphics::points, c(list(map$centres[turn, , drop = FALSE], cex = point_size(map$n), lwd = 0.5), style))
}

#' A point size that keeps a map of so many points legible
#' @param n (count) The points.
#' @noRd
point_size <- function(n) {
  min(1.4, max(0.3, 45 / sqrt(n)))
}

#' Fill polygons. A border would hide a small one, so that is outlined in its own colour, and drawn last if it leads.
#' @noRd
fill_areas <- function(map, fills, leading, border) {
  if (!is.null(border)) return(draw_areas(map, rep(TRUE, map$n), fills, rep(border, map$n), 0.5))
  small <- small_areas(map)
  draw_areas(map, small & !leading, fills, fills, 0.5)
  draw_areas(map, !small, fills, rep(border_grey, map$n), 0.5)
  draw_areas(map, small & leading, fills, fills, if (is_crowded(map)) 0.5 else 1.5)
}

#' Draw some polygons
#' @param chosen (logical) Which.
#' @param borders (character) A border for each area.
#' @param width (number) The width of the borders.
#' @noRd
draw_areas <- function(map, chosen, fills, borders, width) {
  owner <- vertex_areas(map)
  holed <- chosen & seq_len(map$n) %in% map$area[map$hole]
  for (at in split(which(holed[owner]), owner[holed[owner]])) {
    area <- owner[at[1]]
    at <- at[-length(at)]
    graphics::polypath(map$x[at], map$y[at], col = fills[area], border = borders[area], rule = "evenodd", lwd = width)
  }
  plain <- chosen & !holed
  rings <- map$area[plain[map$area]]
  if (length(rings) == 0) return(invisible())
  graphics::polygon(map$x[plain[owner]], map$y[plain[owner]], col = fills[rings], border = borders[rings], lwd = width)
}
