#' Plot variograms and their models
#'
#' A sample variogram is drawn with its pair counts, any envelope and any fitted model, in a panel for each direction
#' and each pair of variables. `variogram_shapes()` draws the model types side by side, with unit sill and range.
#'
#' @param x,object (sample variogram, variogram model or variogram_shapes) What to draw.
#' @param model (variogram model, coregionalization or NULL) A fit to draw through the sample.
#' @param counts (flag) Label each bin with its number of pairs.
#' @param maxdist (number or NULL) The end of the axis; by default somewhat past the practical range.
#' @param plot (flag) Whether to draw. `autoplot()` takes the result.
#' @param ... (any) Passed to [graphics::plot.default()].
#' @return `x`, or the shapes, invisibly; `autoplot()` gives a ggplot.
#' @examples
#' v <- semivariogram(nonwhite74 / births74 ~ east + north, nc_sids())
#' plot(v, fit_variogram(v, "Sph"))
#' variogram_shapes()
#' @export
plot.semivariogram <- function(x, model = NULL, counts = TRUE, ...) {
  draw_chart(variogram_chart(x, model, counts), list(...))
  invisible(x)
}

#' @export
plot.semivariogram_cloud <- plot.semivariogram

#' @rdname plot.semivariogram
#' @export
plot.variogram_model <- function(x, maxdist = NULL, ...) {
  draw_chart(model_chart(x, maxdist), list(...))
  invisible(x)
}

#' @rdname plot.semivariogram
#' @export
variogram_shapes <- function(plot = TRUE) {
  models <- list(
    Exponential = variogram_model(1, "Exp", 1), Spherical = variogram_model(1, "Sph", 1),
    Gaussian = variogram_model(1, "Gau", 1), `Matern, kappa 1.5` = variogram_model(1, "Mat", 1, kappa = 1.5),
    Linear = variogram_model(1, "Lin", 1), `Power 0.5` = variogram_model(1, "Pow", 0.5)
  )
  shapes <- structure(Map(model_line, models, 4, names(models)), class = "variogram_shapes")
  if (check_flag(plot)) draw_chart(shapes_chart(shapes), list())
  invisible(shapes)
}

#' The chart of the model shapes
#' @param shapes (variogram_shapes) Their lines.
#' @noRd
shapes_chart <- function(shapes) {
  new_chart(
    line = do.call(rbind, unclass(shapes)),
    level = 1,
    from_zero = TRUE,
    xlab = "Distance / range",
    ylab = "Semivariance"
  )
}

#' The chart of a model
#' @noRd
model_chart <- function(x, maxdist = NULL) {
  reach <- practical_range(as_structures(x, "x"))
  maxdist <- maxdist %||% if (is.finite(reach) && reach > 0) 1.5 * reach else 1
  new_chart(
    line = model_line(x, maxdist, ""),
    from_zero = TRUE,
    xlab = distance_label(attr(x, "unit")),
    ylab = "Semivariance"
  )
}

#' A model's curve in one panel
#' @param panel (string) The panel.
#' @param what (string) What the sample variogram estimates.
#' @noRd
model_line <- function(model, maxdist, panel, what = "semivariance") {
  line <- variogram_line(model, maxdist, covariance = what %in% c("covariance", "correlation"))
  data.frame(panel, x = line$dist, y = line$gamma / if (what == "correlation") sum(model$psill) else 1)
}

#' The chart of a sample variogram
#' @noRd
variogram_chart <- function(x, model = NULL, counts = TRUE) {
  if (!is.data.frame(x) || nrow(x) == 0 || !is.numeric(x$gamma)) refuse("x", "a variogram with at least one row", x)
  panel <- variogram_panels(x)
  what <- attr(x, "what") %||% "semivariance"
  line_of <- function(row) {
    fit <- if (inherits(model, "coregionalization")) model$models[[as.character(x$id[row])]] else model
    model_line(fit, max(x$dist), panel[row], what)
  }
  points <- data.frame(panel, x = x$dist, y = x$gamma, hollow = FALSE)
  if (check_flag(counts) && !inherits(x, "variogramCloud")) points$label <- short_count(x$np)
  new_chart(
    points = points,
    line = if (!is.null(model)) do.call(rbind, lapply(which(!duplicated(panel)), line_of)),
    band = if (!is.null(x[["envelope.low"]])) {
      data.frame(panel, x = x$dist, low = x$envelope.low, high = x$envelope.high)
    },
    from_zero = TRUE,
    free_y = length(unique(x$id)) > 1,
    xlab = distance_label(attr(x, "unit")),
    ylab = paste0(toupper(substr(what, 1, 1)), substring(what, 2))
  )
}

#' The panel of each row: its variables and its direction, where those vary
#' @noRd
variogram_panels <- function(x) {
  part <- function(values, text) if (length(unique(values)) > 1) text else character(nrow(x))
  degrees <- function(angles) paste0(angles, "\u00b0")
  dip <- part(x$dir.ver, paste("dip", degrees(x$dir.ver)))
  trimws(paste(part(x$id, x$id), part(x$dir.hor, degrees(x$dir.hor)), dip))
}

#' Counts in at most four characters or so
#' @param counts (numeric) The counts.
#' @noRd
short_count <- function(counts) {
  power <- ifelse(counts < 1e4, 0, pmin(floor(log10(counts) / 3), 4))
  paste0(signif(counts / 1000^power, ifelse(power == 0, 4, 2)), c("", "k", "M", "G", "T")[power + 1])
}

#' @export
print.semivariogram <- function(x, ..., unit = attr(x, "unit")) {
  if (!is.null(unit)) cat("Distances in ", unit, "\n", sep = "")
  print.data.frame(x, ...)
}

#' @export
print.distance_correlogram <- print.semivariogram
