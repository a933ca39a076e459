#' A bubble map of values or residuals
#'
#' Each site gets a circle whose area shows how far its value is from the centre, red above and blue below.
#'
#' @param x (numeric or model) A value for each site, or a fitted model whose residuals to show.
#' @param coords (matrix, data frame, sf, sfc or sp) Points, or polygons, which are drawn underneath.
#' @param centre (number) The value that gets no area.
#' @param size (number or NULL) The size of the largest circle, as a multiple of a plotting symbol.
#' @param main (string or NULL) The title.
#' @param plot (flag) Whether to draw. `autoplot()` takes the result.
#' @return Invisibly, an object of class `bubble_map`.
#' @examples
#' nc <- nc_sids()
#' bubble_map(lm(I(1000 * sids74 / births74) ~ I(nonwhite74 / births74), nc), nc, main = "Residuals")
#' @export
bubble_map <- function(x, coords, centre = 0, size = NULL, main = NULL, plot = TRUE) {
  title <- main %||% label(substitute(x))
  if (!missing(x) && inherits(x, c("lm", "spautocor_model")) && is.list(x)) {
    x <- pad_rows(x$residuals, x$na.action, always = TRUE)
  }
  values <- as_variable(x) - check_number(centre)
  map <- as_map(coords, "coords")
  if (map$kind == "grid") refuse("coords", "points or polygons", coords)
  check_site_values(values, map$n, "x")
  check_finite(values, "x")
  if (!any(values != 0, na.rm = TRUE)) {
    abort("constant", "`x` never differs from `centre`, so there are no bubbles to draw.")
  }
  turn <- order(-abs(values), na.last = NA)
  keys <- setdiff(pretty(values, 4), 0)
  bubbles <- structure(
    list(
      map = map,
      sites = data.frame(x = map$centres[turn, 1], y = map$centres[turn, 2], value = unname(values[turn])),
      keys = keys,
      centre = centre,
      title = title,
      size = check_number(size %||% (2.5 * point_size(map$n)), 0, open = TRUE)
    ),
    class = "bubble_map"
  )
  if (check_flag(plot)) drawing(draw_bubbles(bubbles))
  invisible(bubbles)
}

bubble_colours <- c(below = "#2166ACA0", above = "#B2182BA0")

#' Draw a bubble map with base graphics
#' @param bubbles (bubble_map) What to draw.
#' @noRd
draw_bubbles <- function(bubbles) {
  old <- graphics::par(mar = c(3.5, 0.5, 2.5, 0.5))
  on.exit(graphics::par(old))
  open_map(bubbles$map)
  if (bubbles$map$kind == "areas") graphics::lines(bubbles$map$x, bubbles$map$y, col = "grey75", lwd = 0.6)
  sites <- bubbles$sites
  size_of <- function(values) bubbles$size * sqrt(abs(values / sites$value[1]))
  colour_of <- function(values) bubble_colours[1 + (values > 0)]
  graphics::points(sites$x, sites$y, pch = 16, cex = size_of(sites$value), col = colour_of(sites$value))
  graphics::title(bubbles$title)
  limits <- graphics::par("usr")
  graphics::legend(
    mean(limits[1:2]), limits[3], format(bubbles$keys + bubbles$centre, trim = TRUE),
    pch = 16, pt.cex = size_of(bubbles$keys), col = colour_of(bubbles$keys), horiz = TRUE, xjust = 0.5, bty = "n",
    xpd = NA, x.intersp = 1.6, text.width = graphics::strwidth("0000000")
  )
}
