#' Maps of kriging and of its cross-validation
#'
#' `kriging_map()` draws the predictions of [kriging()] beside their standard errors, which show where the map is
#' least certain. Targets that lie on a regular grid are drawn as its cells. `plot()` does the same for a result that is
#' a data frame or an sf object.
#'
#' The plot of [kriging_cv()] has three views. In `"fit"`, the observed values should scatter evenly about the line of
#' equality with their predictions. In `"quantiles"`, the z-scores follow the line if the kriging variances are right
#' and the errors are normal; a steeper rise means that the variances are too small. In `"map"`, the z-scores should
#' show no pattern.
#'
#' @param x,object (data frame, sf, sp or raster) A result of [kriging()] or, for the plot, of [kriging_cv()].
#' @param type (character) The views to draw: `"prediction"` and `"error"` for kriging, and `"fit"`, `"quantiles"` and
#'   `"map"` for a cross-validation. `autoplot()` draws one view.
#' @param plot (flag) Whether to draw. `autoplot()` takes the result.
#' @param ... (any) For the charts of a cross-validation, passed to [graphics::plot.default()].
#' @return `kriging_map()` gives its picture and `plot()` gives `x`, both invisibly. `autoplot()` gives a ggplot.
#' @seealso [kriging()], [kriging_cv()].
#' @examples
#' nc <- nc_sids()
#' model <- variogram_model(0.04, "Sph", 250, nugget = 0.002)
#' cells <- expand.grid(
#'   east = seq(min(nc$east), max(nc$east), 10), north = seq(min(nc$north), max(nc$north), 10)
#' )
#' kriging_map(kriging(nonwhite74 / births74 ~ 1, nc, cells, model, ~ east + north))
#' plot(kriging_cv(nonwhite74 / births74 ~ 1, nc, model, ~ east + north))
#' @export
kriging_map <- function(x, type = c("prediction", "error"), plot = TRUE) {
  columns <- if (!missing(x)) result_columns(x)
  if (!is_kriged(columns)) refuse("x", "a result of kriging(), with `var1.pred` and `var1.var`", x)
  type <- check_views(type, c("prediction", "error"))
  picture <- structure(
    list(
      map = result_map(x), variable = attr(x, "variable"),
      prediction = list(values = columns$var1.pred, title = "Prediction"),
      error = list(values = sqrt(pmax(columns$var1.var, 0)), title = "Standard error")
    ),
    class = "kriging_map"
  )
  check_site_count(picture$map$n, length(columns$var1.pred))
  if (check_flag(plot)) {
    side_by_side(map_panels(picture$map, length(type)), {
      for (view in picture[type]) draw_values(picture$map, view$values, view$title, picture$variable)
    })
  }
  invisible(picture)
}

#' The columns or the layers of a result of any kind, as a list
#' @noRd
result_columns <- function(x) {
  if (is_raster(x)) return(raster_layers(x))
  if (inherits(x, "SpatVector")) return(terra::values(x))
  if (inherits(x, "Spatial")) as.data.frame(x) else if (is.data.frame(x)) x
}

#' Whether columns hold predictions and their variances
#' @param columns (any) What to look at.
#' @noRd
is_kriged <- function(columns) {
  is.list(columns) && is.numeric(.subset2(columns, "var1.pred")) && is.numeric(.subset2(columns, "var1.var"))
}

#' The places of a result, ready to draw. In a plain data frame they are the columns before the predictions.
#' @noRd
result_map <- function(x) {
  if (is_raster(x) || is_geometry(x)) return(lattice_map(as_map(x, "x")))
  axes <- match("var1.pred", names(x)) - 1
  if (axes < 2) {
    abort("geometry", "`x` has ", counted(axes, "coordinate"), " before `var1.pred`, but a map needs two.")
  }
  lattice_map(as_map(plain_table(x)[1:2], "x"))
}

#' Some of a picture's views
#' @param type (any) The argument.
#' @param views (character) All of them.
#' @noRd
check_views <- function(type, views) {
  if (!is.character(type) || length(type) == 0) check_choice(type, views)
  unique(vapply(type, check_choice, "", views, "type", USE.NAMES = FALSE))
}

#' Draw panels on one page. A lone panel takes its place in the user's own layout.
#' @param shape (numeric) The rows and columns.
#' @param code (any) The drawing.
#' @noRd
side_by_side <- function(shape, code) {
  if (prod(shape) > 1) {
    old <- graphics::par(mfrow = shape, mar = c(3.5, 3.5, 2, 1), mgp = c(2.2, 0.7, 0), cex = 0.85)
    on.exit(graphics::par(old))
  }
  code
}

#' @rdname kriging_map
#' @export
plot.kriging <- function(x, ..., type = c("prediction", "error")) {
  if (!is_kriged(x)) return(NextMethod())
  kriging_map(x, type)
  invisible(x)
}

#' @rdname kriging_map
#' @exportS3Method ggplot2::autoplot
autoplot.kriging_map <- function(object, type = "prediction", ...) {
  view <- object[[check_choice(type, c("prediction", "error"))]]
  ggplot_values(object$map, view$values, view$title, object$variable)
}

#' @exportS3Method ggplot2::autoplot
autoplot.kriging <- function(object, type = "prediction", ...) {
  autoplot.kriging_map(kriging_map(object, plot = FALSE), type)
}

#' @rdname kriging_map
#' @export
plot.kriging_cv <- function(x, ..., type = c("fit", "quantiles", "map")) {
  if (!is_cross_validation(x)) return(NextMethod())
  views <- check_views(type, c("fit", "quantiles", "map"))
  located <- any(is_geometry(x), match("var1.pred", names(x)) >= 3)
  if (missing(type) && !located) views <- setdiff(views, "map")
  page <- grDevices::dev.size()
  shape <- if (length(views) < 3 || page[1] > 1.8 * page[2]) c(1, length(views)) else c(2, 2)
  side_by_side(shape, for (view in views) {
    if (view == "map") {
      draw_values(result_map(x), x$zscore, "Errors by site", "z-score", centre = 0)
    } else {
      draw_chart(validation_chart(x, view), list(...))
    }
  })
  invisible(x)
}

#' @rdname kriging_map
#' @exportS3Method ggplot2::autoplot
autoplot.kriging_cv <- function(object, type = "fit", ...) {
  if (!is_cross_validation(object)) refuse("object", "a result of kriging_cv(), with all its columns", object)
  view <- check_choice(type, c("fit", "quantiles", "map"))
  if (view != "map") return(ggplot_chart(validation_chart(object, view)))
  ggplot_values(result_map(object), object$zscore, "Errors by site", "z-score", centre = 0)
}

#' A chart of a cross-validation, with the line of equality
#' @param view (string) "fit" or "quantiles".
#' @noRd
validation_chart <- function(x, view) {
  known <- !is.na(x$zscore)
  if (!any(known)) abort("missing", "No site could be predicted, so there is nothing to plot.")
  fit <- view == "fit"
  across <- if (fit) x$var1.pred[known] else stats::qnorm(stats::ppoints(sum(known)))
  up <- if (fit) x$observed[known] else sort(x$zscore)
  new_chart(
    points = data.frame(x = across, y = up, hollow = TRUE), line = data.frame(x = range(across), y = range(across)),
    title = if (fit) attr(x, "variable") %||% "Fit" else "Errors", xlab = if (fit) "Predicted" else "Normal quantile",
    ylab = if (fit) "Observed" else "z-score"
  )
}
