#' Plot a permutation distribution
#'
#' The simulated values, with a line at the observed one.
#'
#' @param x (mc.sim) The result of a permutation test.
#' @param xlim,xlab,main,sub (numeric or string) As in [graphics::plot.default()].
#' @param ... (any) Passed to the plot.
#' @param ptype (string) `"density"` or `"hist"`.
#' @return `x`, invisibly.
#' @examples
#' nc <- nc_sids()
#' plot(moran.mc(nc$sids74 / nc$births74, nb2listw(poly2nb(nc)), nsim = 999))
#' @export
plot.mc.sim <- function(x, xlim, xlab, main, sub, ..., ptype = "density") {
  simulated <- simulated_values(x)
  if (anyNA(simulated)) abort("missing", "The test has no simulated values to plot, because its variable is constant.")
  draws <- simulated[-length(simulated)]
  smooth <- identical(ptype, "density") && length(draws) > 1
  shape <- if (smooth) stats::density(draws) else graphics::hist(draws, plot = FALSE)
  if (missing(xlim)) xlim <- range(simulated, shape[["x"]], shape[["breaks"]])
  if (missing(xlab)) xlab <- base::sub("\\s*\n.*", "", x$data.name)
  if (missing(main)) main <- paste(if (smooth) "Density plot" else "Histogram", "of permutation outcomes")
  if (missing(sub)) sub <- x$method
  drawing(plot(shape, xlim = xlim, xlab = xlab, main = main, sub = sub, ...))
  graphics::abline(v = simulated[length(simulated)], lwd = 2)
  invisible(x)
}
