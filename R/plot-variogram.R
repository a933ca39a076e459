#' Plot variograms and their models
#'
#' A sample variogram is drawn with its pair counts, any envelope and any fitted model. Each direction has a panel, in
#' which an anisotropic model is averaged over that direction's tolerance, as the sample was. The variograms of several
#' variables lie in a triangle, with the direct ones on its diagonal. A variogram map is drawn as an image, beside
#' the image of any model. An anisotropic model alone is drawn along its longest and its shortest range.
#' `variogram_shapes()` draws the model types side by side, with unit sill and range.
#'
#' @param x,object (sample variogram, variogram map, variogram model or variogram_shapes) What to draw.
#' @param model (variogram model, coregionalization or NULL) A fit to draw through the sample.
#' @param counts (flag) Label each bin with its number of pairs.
#' @param envelope (string) The envelope to draw, if the variogram has one: `"global"`, `"pointwise"` or `"none"`.
#' @param threshold (count) Leave blank the cells of a map that have fewer pairs than this.
#' @param maxdist (number or NULL) The end of the axis; by default somewhat past the practical range.
#' @param plot (flag) Whether to draw. `autoplot()` takes the result.
#' @param ... (any) Passed to [graphics::plot.default()].
#' @return `x`, or the shapes, invisibly; `autoplot()` gives a ggplot.
#' @seealso [semivariogram()], [fit_variogram()], [variogram_model()].
#' @examples
#' v <- semivariogram(nonwhite74 / births74 ~ east + north, nc_sids())
#' plot(v, fit_variogram(v, "Sph"))
#' variogram_shapes()
#' @export
plot.semivariogram <- function(x, model = NULL, counts = TRUE, ..., envelope = "global") {
  draw_chart(variogram_chart(x, model, counts, envelope), list(...))
  invisible(x)
}

#' @export
plot.semivariogram_cloud <- plot.semivariogram

#' @rdname plot.semivariogram
#' @exportS3Method ggplot2::autoplot
autoplot.semivariogram <- function(object, model = NULL, counts = TRUE, ..., envelope = "global") {
  ggplot_chart(variogram_chart(object, model, counts, envelope))
}

#' @exportS3Method ggplot2::autoplot
autoplot.semivariogram_cloud <- autoplot.semivariogram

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
    Linear = variogram_model(1, "Lin", 1), `Power 0.5` = variogram_model(1, "Pow", 0.5),
    `Stein, kappa 1.5` = variogram_model(1, "Ste", 1, kappa = 1.5), Bessel = variogram_model(1, "Bes", 1),
    `Stable, kappa 1.5` = variogram_model(1, "Exc", 1, kappa = 1.5), Circular = variogram_model(1, "Cir", 1),
    Pentaspherical = variogram_model(1, "Pen", 1), Hole = variogram_model(1, "Hol", 1),
    Wave = variogram_model(1, "Wav", 1), Periodic = variogram_model(1, "Per", 1)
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
  parts <- as_structures(x, "x", anisotropic = TRUE)
  reach <- practical_range(parts)
  maxdist <- model_distance(maxdist, x) %||% if (is.finite(reach) && reach > 0) 1.5 * reach else 1
  maxdist <- check_number(maxdist, 0, name = "maxdist")
  bearings <- (parts$ang1[is_anisotropic(parts)][1] + c(0, 90)) %% 180
  along <- function(bearing) {
    model_line(x, maxdist, paste0(round(bearing), "\u00b0"), headings = function(count) {
      sector_headings(rep(bearing, count), 0, 0)
    })
  }
  new_chart(
    line = if (anyNA(bearings)) model_line(x, maxdist, "") else do.call(rbind, lapply(bearings, along)),
    from_zero = TRUE,
    xlab = distance_label(attr(x, "unit")),
    ylab = "Semivariance"
  )
}

#' A model's curve in one panel
#' @param panel (string) The panel.
#' @param what (string) What the sample variogram estimates.
#' @param headings (function) Gives the panel's `sector_headings()` for a number of distances.
#' @noRd
model_line <- function(model, maxdist, panel, what = "semivariance", headings = function(count) NULL) {
  x <- seq(1e-6 * maxdist, maxdist, length.out = 200)
  data.frame(panel, x, y = model_values(model, x, headings(length(x)), what))
}

#' What a model gives in the place of a sample variogram's estimates
#' @param distance (numeric) The distances.
#' @param headings (list or NULL) From `sector_headings()`.
#' @noRd
model_values <- function(model, distance, headings, what) {
  parts <- as_structures(model, anisotropic = TRUE)
  values <- semivariance(parts, distance, headings)
  if (what %in% c("covariance", "correlation")) values <- total_sill(parts) - values
  values / if (what == "correlation") sum(parts$psill) else 1
}

#' The model of one variogram
#' @param model (variogram model or coregionalization) The fit.
#' @param id (string) The variogram.
#' @noRd
model_of_id <- function(model, id) {
  if (inherits(model, "coregionalization")) model$models[[as.character(id)]] else model
}

#' The chart of a sample variogram
#' @noRd
variogram_chart <- function(x, model = NULL, counts = TRUE, envelope = "global") {
  if (!is.data.frame(x) || nrow(x) == 0 || !is.numeric(x$gamma)) refuse("x", "a variogram with at least one row", x)
  panel <- variogram_panels(x)
  what <- attr(x, "what") %||% "semivariance"
  line_of <- function(row) {
    headings <- function(count) variogram_headings(x, rep(row, count))
    model_line(model_of_id(model, x$id[row]), max(x$dist), panel[row], what, headings)
  }
  points <- data.frame(panel, x = x$dist, y = x$gamma, hollow = FALSE)
  if (check_flag(counts) && !inherits(x, "variogramCloud")) points$label <- short_count(x$np)
  band <- envelope_band(x, envelope)
  new_chart(
    points = points,
    line = if (!is.null(model)) do.call(rbind, lapply(which(!duplicated(panel)), line_of)),
    band = if (!is.null(band)) cbind(panel, band),
    from_zero = TRUE,
    free_y = length(unique(x$id)) > 1,
    xlab = distance_label(attr(x, "unit")),
    ylab = estimate_label(what),
    layout = variogram_triangle(x, panel)
  )
}

#' What a variogram estimates, as a label
#' @noRd
estimate_label <- function(what) {
  paste0(toupper(substr(what, 1, 1)), substring(what, 2))
}

#' The panels of direct and cross-variograms as a lower triangle; NULL for any other set of panels
#' @param panel (character) The panel of each row.
#' @noRd
variogram_triangle <- function(x, panel) {
  variables <- attr(x, "variables")
  if (!is.character(variables) || length(variables) < 2) return(NULL)
  pairs <- variable_pairs(variables, TRUE, "squared")
  if (!setequal(panel, pairs$id)) return(NULL)
  replace(matrix(NA_character_, length(variables), length(variables)), cbind(pairs$b, pairs$a), pairs$id)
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
  print_global_p(x)
  invisible(x)
}

#' @export
print.distance_correlogram <- print.semivariogram

#' @export
print.semivariogram_map <- print.semivariogram
