#' A bubble map of values or residuals
#'
#' Each site gets a circle whose area shows how far its value is from `centre`. Circles are red above the centre and
#' blue below it, so patches of one colour suggest positive autocorrelation. The legend shows round values that lie
#' within the range of the data.
#'
#' @param x (numeric or model) A value for each site, or a fitted model whose residuals to show. For a `glm`, those are
#'   the deviance residuals.
#' @param coords (matrix, data frame, sf, sfc or sp) Points, or polygons, which are drawn underneath.
#' @param centre (number) The value whose circle has no area.
#' @param size (number or NULL) The size of the largest circle, as a multiple of a plotting symbol.
#' @param main (string or NULL) The title.
#' @param plot (flag) Whether to draw. `autoplot()` draws the result with ggplot2.
#' @return Invisibly, an object of class `bubble_map`.
#' @seealso [moran.test()] and [lm.morantest()] test what the map suggests. [interactive_map()] shows values in colour.
#' @concept proportional symbols
#' @concept residual map
#' @examples
#' nc <- nc_sids()
#' bubble_map(lm(I(nonwhite74 / births74) ~ east + north, nc), nc, main = "Residuals")
#' @export
bubble_map <- function(x, coords, centre = 0, size = NULL, main = NULL, plot = TRUE) {
  is_model <- !missing(x) && inherits(x, c("lm", "spautocor_model")) && is.list(x)
  title <- check_titles(main) %||% paste0(if (is_model) "Residuals of ", label(substitute(x)))
  if (is_model) x <- site_residuals(x)
  values <- as_variable(x)
  centre <- check_number(centre)
  map <- as_map(coords, "coords")
  if (isTRUE(map$cells)) refuse("coords", "points or polygons", coords)
  check_site_values(values, map$n, "x")
  check_finite(values - centre, "x")
  if (!any(values != centre, na.rm = TRUE)) {
    abort("constant", "`x` never differs from `centre`, so there are no bubbles to draw.")
  }
  turn <- order(-abs(values - centre), na.last = NA)
  bubbles <- structure(
    list(
      map = map,
      sites = data.frame(x = map$centres[turn, 1], y = map$centres[turn, 2], value = unname(values[turn]) - centre),
      keys = bubble_keys(values[turn], centre) - centre,
      centre = centre,
      title = title,
      size = check_number(size %||% (2.5 * point_size(map$n)), 0, open = TRUE, name = "size")
    ),
    class = "bubble_map"
  )
  if (check_flag(plot)) drawing(draw_bubbles(bubbles))
  invisible(bubbles)
}

#' A model's residuals, with NA at the sites that it dropped
#' @param fit (lm, glm or spautocor_model) The model.
#' @noRd
site_residuals <- function(fit) {
  residuals <- fit$residuals
  if (inherits(fit, "glm")) {
    residuals <- rethrow(stats::residuals(replace(fit, "na.action", list(NULL))), "argument", "`x` is damaged")
  }
  pad_rows(residuals, fit$na.action, always = TRUE)
}

#' A few round values for a legend: within the range of the data, and on each side of the centre that has any
#' @param values (numeric) The data, without NA.
#' @noRd
bubble_keys <- function(values, centre) {
  whole <- all(values == round(values))
  reach <- max(abs(values - centre))
  round_values <- function(ends, count) {
    keys <- pretty(ends, count)
    keys[keys >= ends[1] & keys <= ends[2] & abs(keys - centre) > 0.02 * reach & (!whole | keys == round(keys))]
  }
  keys <- round_values(range(values), 4)
  if (length(keys) < 3) keys <- round_values(range(values), 7)
  for (side in split(values, sign(values - centre))) {
    if (any(sign(keys - centre) == sign(side[1] - centre))) next
    candidates <- round_values(range(side), 2)
    keys <- c(keys, candidates[which.max(abs(candidates - centre))])
  }
  if (length(keys) > 0) sort(keys) else values[which.max(abs(values - centre))]
}

bubble_colours <- c(below = "#2166ACA0", above = "#B2182BA0")

#' What the colours of a bubble map mean
#' @param bubbles (bubble_map) The map.
#' @noRd
bubble_caption <- function(bubbles) {
  paste("The area of a circle shows the difference from", legend_numbers(signif(bubbles$centre, 6)))
}

#' Draw a bubble map with base graphics
#' @noRd
draw_bubbles <- function(bubbles) {
  sites <- bubbles$sites
  size_of <- function(values) bubbles$size * sqrt(abs(values / sites$value[1]))
  colour_of <- function(values) bubble_colours[1 + (values > 0)]
  # A plotting symbol is three eighths of a line wide.
  key_lines <- max(1, 0.375 * size_of(bubbles$keys))
  overhang <- min(0.19 * bubbles$size, 2)
  old <- open_fitted_map(bubbles$map, c(overhang + key_lines + 1.6, overhang, 2.8 + overhang, overhang))
  on.exit(graphics::par(old))
  if (bubbles$map$kind == "areas") graphics::lines(bubbles$map$x, bubbles$map$y, col = "grey75", lwd = 0.6)
  graphics::points(sites$x, sites$y, pch = 16, cex = size_of(sites$value), col = colour_of(sites$value), xpd = NA)
  map_title(bubbles$title, 1.3 + overhang)
  map_title(bubble_caption(bubbles), 0.2 + overhang, cex = 0.85, font = 1)
  labels <- legend_numbers(bubbles$keys + bubbles$centre)
  step <- max(graphics::strwidth(labels, "inches", 0.85), key_lines * line_height()) + line_height()
  step <- min(step, 0.9 * graphics::par("fin")[1] / length(labels))
  inches <- graphics::grconvertX(0.5, "npc", "inches") + step * (seq_along(labels) - (length(labels) + 1) / 2)
  across <- graphics::grconvertX(inches, "inches", "user")
  heights <- lapply(below_map(overhang + c(0.2 + key_lines / 2, 0.8 + key_lines)), rep, length(labels))
  shown <- legible_labels(across, heights[[2]], labels, 0.85)
  keys <- bubbles$keys[shown]
  graphics::points(across[shown], heights[[1]][shown], pch = 16, cex = size_of(keys), col = colour_of(keys), xpd = NA)
  graphics::text(across[shown], heights[[2]][shown], labels[shown], cex = 0.85, xpd = NA)
}

#' @exportS3Method ggplot2::autoplot
autoplot.bubble_map <- function(object, ...) {
  side_of <- function(values) names(bubble_colours)[1 + (values > 0)]
  sites <- cbind(object$sites, side = side_of(object$sites$value))
  keys <- list(colour = unname(bubble_colours[side_of(object$keys)]))
  sizes <- ggplot2::scale_size_area(
    name = NULL, max_size = 2 * object$size, breaks = object$keys, limits = range(sites$value, object$keys),
    labels = legend_numbers(object$keys + object$centre),
    guide = ggplot2::guide_legend(nrow = 1, label.position = "bottom", override.aes = keys)
  )
  sizes$rescaler <- function(x, ...) abs(x / sites$value[1])
  ggplot_map(object$map, list(
    ggplot_outlines(object$map),
    ggplot2::geom_point(mapping(x = "x", y = "y", size = "value", colour = "side"), sites, shape = 16),
    sizes,
    ggplot2::scale_colour_manual(values = bubble_colours, guide = "none"),
    ggplot2::labs(title = object$title, subtitle = bubble_caption(object))
  ))
}
