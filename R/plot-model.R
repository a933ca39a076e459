#' Plot the residuals of a spatial regression
#'
#' Draws up to three panels side by side. In each, the residuals are standardised; those of [spatial_gls()] are also
#' made independent under the fitted covariance.
#'
#' 1. The residuals against the fitted values. A bend shows a missing term, and a funnel shows unequal variances.
#' 2. A normal quantile plot, which shows skewness and outliers.
#' 3. Each residual against its spatial lag, or for `spatial_gls()` against the mean at its six nearest sites. The line
#'    is flat if the model has taken up the autocorrelation.
#'
#' @param x (spautocor_model) A model from [spatial_lm()] or [spatial_gls()].
#' @param which (integer) The panels to draw.
#' @param ... (any) Passed on to [graphics::plot()].
#' @return `x`, invisibly.
#' @seealso [bubble_map()] for a map of `residuals(x)`, and [model_tests()].
#' @concept residual diagnostics
#' @examples
#' nc <- nc_sids()
#' plot(spatial_lm(I(100 * nonwhite74 / births74) ~ east, nc, nb2listw(poly2nb(nc))))
#' @export
plot.spautocor_model <- function(x, which = 1:3, ...) {
  check_residual_panels(which)
  if (missing(which) && is.null(x[["design"]])) which <- 1:2
  if (3 %in% which) check_fit(x, "for the lags of its residuals")
  residuals <- standard_residuals(x)
  if (length(which) > 1) {
    before <- graphics::par(c("mfrow", "cex"))
    on.exit(graphics::par(before))
    graphics::par(mfrow = c(1, length(which)))
  }
  draw <- function(across, up, ...) {
    defaults <- list(pch = if (length(up) > 5000) "." else 20, col = "grey30", las = 1, ...)
    do.call(graphics::plot, c(list(quote(across), quote(up)), utils::modifyList(defaults, style)))
  }
  style <- list(...)
  named <- "Standardised residual"
  for (panel in which) {
    if (panel == 1) {
      draw(x$fitted.values, residuals, xlab = "Fitted value", ylab = named, main = "Residuals and fit")
      graphics::lines(stats::lowess(x$fitted.values, residuals), col = "firebrick")
    } else if (panel == 2) {
      normal <- stats::qnorm(stats::ppoints(length(residuals)))
      draw(normal, sort(residuals), xlab = "Normal quantile", ylab = named, main = "Normality")
      stats::qqline(residuals, col = "firebrick")
    } else {
      lagged <- neighbouring_residuals(x, residuals)
      draw(residuals, lagged, xlab = named, ylab = "Spatial lag of the residual", main = "Autocorrelation left")
      graphics::abline(coef = stats::.lm.fit(cbind(1, residuals), lagged)$coefficients, col = "firebrick")
    }
    graphics::abline(h = 0, lty = 3, col = "grey50")
  }
  invisible(x)
}

#' The spatial lag of residuals, under the fit's weights or among the nearest sites
#' @param model (spautocor_model) A fit.
#' @param residuals (double) A value for each site.
#' @noRd
neighbouring_residuals <- function(model, residuals) {
  if (inherits(model, "spatial_lm")) return(lag_values(model$links, residuals))
  nearest <- suppressWarnings(knearneigh(straight_coordinates(model$points), min(6, length(residuals) - 1)))$nn
  rowMeans(matrix(residuals[nearest], nrow(nearest)))
}

#' Refuse a choice of panels that the residual plot lacks
#' @param which (any) The argument.
#' @noRd
check_residual_panels <- function(which) {
  if (!is.numeric(which) || length(which) == 0 || !all(which %in% 1:3)) refuse("which", "some of 1, 2 and 3", which)
}
