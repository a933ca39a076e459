# The one way in for a study area.

#' Take in a window
#' @return The `x` and `y` of closed rings with NA between them, and whether it `is_box`.
#' @noRd
as_window <- function(window) {
  is_box <- is.numeric(window) && is.null(dim(window))
  if (is_box) {
    box <- check_numbers(window, 4, 4)
    rings <- list(x = box[c(1, 3, 3, 1, 1)], y = box[c(2, 2, 4, 4, 2)])
  } else if (is_areal(window)) {
    rings <- area_outline(window, "window")
  } else {
    corners <- as_plane_points(window, "window")$coords
    rings <- list(x = c(corners[, 1], corners[1, 1]), y = c(corners[, 2], corners[1, 2]))
  }
  if (!is_box) box <- suppressWarnings(bounding_box(cbind(rings$x, rings$y)))
  sides <- box[3:4] - box[1:2]
  if (!all(is.finite(sides) & sides > 0)) {
    abort("geometry", "`window` has no area. Give `c(xmin, ymin, xmax, ymax)`, in that order, or a polygon.")
  }
  list(x = unname(rings$x), y = unname(rings$y), is_box = is_box)
}
