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
    if (!is.null(points$label)) ggplot2::scale_y_continuous(expand = ggplot2::expansion(c(0.05, 0.12))),
    if (length(chart$panels) > 1) ggplot_panels(chart)
  )
  ggplot2::ggplot() + layers + ggplot2::labs(title = chart$title, x = chart$xlab, y = chart$ylab) + ggplot2::theme_bw()
}

#' The facets of a chart, in the cells of its layout if it has one
#' @noRd
ggplot_panels <- function(chart) {
  wrapped <- ggplot2::facet_wrap("panel", scales = if (chart$free_y) "free_y" else "fixed")
  if (is.null(chart$layout)) return(wrapped)
  # facet_grid() would draw the blank cells, and cannot give each panel its own scale.
  ggplot2::ggproto(NULL, wrapped, compute_layout = function(self, data, params) {
    table <- ggplot2::ggproto_parent(wrapped, self)$compute_layout(data, params)
    cell <- match(as.character(table$panel), chart$layout)
    table$ROW <- row(chart$layout)[cell]
    table$COL <- col(chart$layout)[cell]
    table
  })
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
        # The spaces keep a gap between the labels that are left.
        replace(points, "label", list(paste0(" ", points$label, " "))),
        vjust = -0.9,
        size = 2.4,
        colour = "grey30",
        check_overlap = TRUE
      )
    }
  )
}

#' @rdname sp.correlogram
#' @exportS3Method ggplot2::autoplot
autoplot.spcor <- function(object, ...) ggplot_chart(lag_chart(object))

#' @exportS3Method ggplot2::autoplot
autoplot.variogram_model <- function(object, maxdist = NULL, ...) ggplot_chart(model_chart(object, maxdist))

#' @exportS3Method ggplot2::autoplot
autoplot.variogram_shapes <- function(object, ...) ggplot_chart(shapes_chart(object))
