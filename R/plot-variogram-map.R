# Pictures of variogram maps.

#' @rdname plot.semivariogram
#' @export
plot.semivariogram_map <- function(x, model = NULL, threshold = 5, ...) {
  picture <- variogram_map_picture(x, model, threshold)
  side_by_side(map_panels(picture$map, length(picture$panels)), for (panel in picture$panels) {
    draw_values(picture$map, panel$values, panel$title, picture$legend, limits = panel$limits, axes = picture$axes)
  })
  invisible(x)
}

#' @rdname plot.semivariogram
#' @exportS3Method ggplot2::autoplot
autoplot.semivariogram_map <- function(object, model = NULL, threshold = 5, ...) {
  picture <- variogram_map_picture(object, model, threshold)
  panels <- picture$panels
  limits <- range(unlist(lapply(panels, `[[`, "limits")))
  figure <- ggplot_values(picture$map, panels[[1]]$values, NULL, picture$legend, limits = limits, axes = picture$axes)
  if (length(panels) == 1) return(figure)
  titles <- vapply(panels, `[[`, "", "title")
  layers <- c(figure$layers[1], lapply(panels[-1], function(panel) ggplot_sites(picture$map, panel$values)))
  # A layer is an environment, so this reaches the first one in the figure too.
  for (index in seq_along(layers)) layers[[index]]$data$panel <- factor(titles[index], titles)
  figure + layers[-1] + ggplot2::facet_wrap("panel")
}

#' The `map` of cells, its `axes` and `legend`, and `panels` for each variogram and for any model of it
#' @param x (semivariogram_map) The result.
#' @noRd
variogram_map_picture <- function(x, model, threshold) {
  if (!is.data.frame(x) || nrow(x) == 0 || !all(c("dx", "dy", "np", "gamma", "id") %in% names(x))) {
    refuse("x", "a variogram map, with all its columns", x)
  }
  what <- attr(x, "what") %||% "semivariance"
  shown <- x$np >= check_count(threshold, 0) & !is.na(x$gamma)
  if (!any(shown)) abort("missing", "No cell has ", threshold, " pairs. Lower `threshold`, or use a larger `width`.")
  place <- paste(x$dx, x$dy)
  cells <- which(!duplicated(place))
  ids <- unique(as.character(x$id))
  panels_of <- function(id) {
    rows <- which(x$id == id & shown)
    values <- list(Sample = x$gamma[rows][match(place[cells], place[rows])])
    if (!is.null(model)) {
      distance <- sqrt(x$dx[cells]^2 + x$dy[cells]^2)
      values$Model <- model_values(model_of_id(model, id), distance, variogram_headings(x, cells), what)
    }
    titles <- if (length(ids) > 1) paste0(c("", "Model of "), id)[seq_along(values)] else names(values)
    if (length(ids) == 1 && length(values) == 1) titles <- "Variogram map"
    limits <- range(unlist(values), na.rm = TRUE)
    Map(function(own, title) list(values = own, title = title, limits = limits), values, titles)
  }
  unit <- if (!is.null(attr(x, "unit"))) paste0(" (", attr(x, "unit"), ")")
  list(
    map = lattice_map(as_map(cbind(x$dx, x$dy)[cells, , drop = FALSE], "x")), legend = estimate_label(what),
    axes = paste0(c("Step east", "Step north"), unit), panels = unname(do.call(c, lapply(ids, panels_of)))
  )
}
