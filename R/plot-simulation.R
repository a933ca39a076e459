#' Plot the reference distribution of a permutation test
#'
#' Draws the values that the statistic took when the data were shuffled, with a vertical line at the observed value.
#' The further that line lies from the bulk of the distribution, the stronger is the evidence of autocorrelation.
#'
#' @param x,object (mc.sim) The result of a Monte Carlo test, such as [moran.mc()].
#' @param xlim,xlab,main,sub (numeric or string) As in [graphics::plot.default()].
#' @param ... (any) Passed to the plot. `autoplot()` ignores them.
#' @param ptype (string) `"density"` for a smooth curve, or `"hist"` for a histogram.
#' @return `plot()` returns `x`, invisibly. `autoplot()` returns a ggplot.
#' @seealso [moran.mc()], [geary.mc()] and [joincount.mc()].
#' @concept Monte Carlo
#' @concept permutation test
#' @examples
#' nc <- nc_sids()
#' test <- moran.mc(nc$nonwhite74 / nc$births74, nb2listw(poly2nb(nc)), nsim = 999)
#' plot(test)
#' if (requireNamespace("ggplot2")) ggplot2::autoplot(test, ptype = "hist")
#' @rawNamespace S3method(base::plot, mc.sim)
plot.mc.sim <- function(x, xlim, xlab, main, sub, ..., ptype = "density") {
  picture <- simulation_picture(x, ptype)
  shape <- picture$shape
  if (missing(xlim)) xlim <- range(picture$range, shape[["x"]], shape[["breaks"]])
  if (missing(xlab)) xlab <- picture$xlab
  if (missing(main)) main <- picture$title
  if (missing(sub)) sub <- x$method
  drawing(plot(shape, xlim = xlim, xlab = xlab, main = main, sub = sub, ...))
  graphics::abline(v = picture$observed, lwd = 2)
  invisible(x)
}

#' The `shape` of a test's draws, a density or a histogram, with the `observed` value and the labels
#' @noRd
simulation_picture <- function(x, ptype) {
  simulated <- simulated_values(x)
  if (anyNA(simulated)) abort("missing", "The test has no simulated values to plot, because its variable is constant.")
  draws <- simulated[-length(simulated)]
  smooth <- identical(ptype, "density") && length(draws) > 1
  list(
    shape = drawing(if (smooth) stats::density(draws) else graphics::hist(draws, plot = FALSE)),
    observed = simulated[length(simulated)], range = range(simulated), xlab = sub("\\s*\n.*", "", x$data.name),
    title = paste(if (smooth) "Density plot" else "Histogram", "of permutation outcomes")
  )
}

#' @rdname plot.mc.sim
#' @exportS3Method ggplot2::autoplot
autoplot.mc.sim <- function(object, ptype = "density", ...) {
  picture <- simulation_picture(object, ptype)
  shape <- picture$shape
  smooth <- inherits(shape, "density")
  draws <- if (smooth) {
    curve <- data.frame(x = shape$x, y = shape$y, base = 0)
    ggplot2::geom_ribbon(mapping(x = "x", ymin = "base", ymax = "y"), curve, fill = "grey80", colour = "grey40")
  } else {
    bars <- cbind(axis_of_edges(shape$breaks), base = 0, count = shape$counts)
    ends <- mapping(xmin = "low", xmax = "high", ymin = "base", ymax = "count")
    ggplot2::geom_rect(ends, bars, fill = "grey80", colour = "grey40")
  }
  found <- paste0(
    "Observed value ", format(picture$observed, digits = 3), ", p = ",
    format(object$p.value, digits = 2, scientific = 2)
  )
  ggplot2::ggplot() + draws +
    ggplot2::geom_vline(xintercept = picture$observed, colour = okabe_ito[["vermilion"]], linewidth = 0.8) +
    ggplot2::labs(
      title = object$method, subtitle = found, x = paste("Statistic of", picture$xlab),
      y = if (smooth) "Density" else "Permutations"
    ) +
    ggplot2::theme_bw()
}
